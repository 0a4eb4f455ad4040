import { write } from "../../../mod.ts";
import { sceneView } from "../../../cli/render/scene_view.ts";
import { parseOogl } from "../../../formats/sync.ts";
import { inheritAppearance } from "../../../geometry/model/appearance.ts";
import { equal, match } from "../../assert.ts";
import { TETRAHEDRON } from "../../samples.ts";
import { oogl } from "../../support.ts";

const solid = parseOogl(TETRAHEDRON);

Deno.test("a one-sided glTF material is culled only in a view that somebody chose", () => {
  const culls = (options) =>
    inheritAppearance(sceneView(solid, options, {})[0].appearance ?? {}, { backcull: true })
      .backcull;
  equal(culls({ format: "glb" }), false);
  equal(culls({ format: "glb", direction: [0, 0, 1] }), true);
  equal(culls({ format: "oogl" }), true);
});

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
