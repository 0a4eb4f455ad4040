import { write } from "../../../mod.ts";
import { parseOogl } from "../../../formats/sync.ts";
import { equal, match } from "../../assert.ts";
import { TETRAHEDRON } from "../../samples.ts";
import { oogl } from "../../support.ts";

const solid = parseOogl(TETRAHEDRON);

Deno.test("a filter keeps a scene's cameras, or says that it does not", async () => {
  const scene = { kind: "list", items: [solid], cameras: [{}] };
  const stdin = await write(scene, { format: "glb" });
  const [moved, welded] = await Promise.all(
    ["normalize", "weld"].map((name) => oogl([name, "--to", "gltf"], { stdin })),
  );
  match(moved.stdout, /"cameras"/);
  equal(moved.stderr, "");
  match(welded.stderr, /left out the scene's cameras/);
});
