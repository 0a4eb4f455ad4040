import { equal, ok } from "../../assert.ts";
import { multiplyPoint, subtract, unit } from "../../../geometry/math/vector.ts";
import { ATTRIBUTES } from "../../../geometry/model/attributes.ts";
import { noCells } from "../../../geometry/model/cells.ts";
import { moveDirections } from "../../../geometry/transform/apply_matrix.ts";

Deno.test("a tangent follows the image of a short step, and a mirror turns its handedness", () => {
  const mesh = { kind: "mesh", positions: Float64Array.of(1, 2, 3), faces: noCells() };
  const values = Float64Array.of(0.6, 0, 0.8, 1), out = new Float64Array(4);
  const column = { ...ATTRIBUTES.normals, width: 4, moves: "tangent", values };
  for (const [mirror, slant] of [[1, 0], [-1, 0], [1, 0.1], [-1, 0.1]]) {
    const m = [2 * mirror, 1, 0, slant, 0, 3, 0, 0, 1, 0, 1, slant, 0, 0, 0, 1];
    const imageAt = (s) => {
      const [x, y, z, w] = multiplyPoint([1 + 0.6 * s, 2, 3 + 0.8 * s], m);
      return [x / w, y / w, z / w];
    };
    moveDirections(mesh, column, m, out, 0);
    ok(Math.hypot(...subtract(out, unit(subtract(imageAt(1e-3), imageAt(0))))) < 1e-9);
    equal(out[3], mirror);
  }
});
