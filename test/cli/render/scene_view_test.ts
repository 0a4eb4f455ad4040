import { write } from "../../../mod.ts";
import { parseOogl } from "../../../formats/sync.ts";
import { equal, match } from "../../assert.ts";
import { TETRAHEDRON } from "../../samples.ts";
import { oogl } from "../../support.ts";

const solid = parseOogl(TETRAHEDRON);

Deno.test("a filter keeps a scene's cameras, or says that it does not", async () => {
  const scene = { kind: "list", items: [solid], cameras: [{}] };
  const stdin = await write(scene, { format: "glb" });
  const [moved, kept, welded] = await Promise.all(
    ["normalize --to gltf", "weld --to gltf", "weld"].map((line) =>
      oogl(line.split(" "), { stdin })
    ),
  );
  for (const { stdout, stderr } of [moved, kept]) match(stdout, /"cameras"/), equal(stderr, "");
  match(welded.stderr, /left out the scene's cameras/);
});
