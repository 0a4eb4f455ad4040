import * as fc from "npm:fast-check@^5";
import { determinant } from "../../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import { facePlane, planeMatrix } from "../../../geometry/spaces/planes.ts";
import { equal, ok } from "../../assert.ts";

const numbers = (length) =>
  fc.array(fc.integer({ min: -9, max: 9 }), { minLength: length, maxLength: length });
const dot4 = (a, b) => a.reduce((sum, x, k) => sum + x * b[k], 0);
const faces = { offsets: Uint32Array.of(0, 3), indices: Uint32Array.of(0, 1, 2) };

Deno.test("a face's plane holds its corners, whatever their w, and after any matrix", async () => {
  const property = fc.property(
    numbers(9),
    numbers(3),
    numbers(16),
    fc.boolean(),
    (xyz, w, m, isAffine) => {
      if (isAffine) m = m.map((value, i) => i % 4 < 3 ? value : +(i === 15));
      const plane = new Float64Array(4), toPlanes = new Float64Array(16);
      facePlane({ positions: Float64Array.from(xyz), w: Float64Array.from(w), faces }, 0, plane);
      equal(planeMatrix(m, toPlanes), determinant(m) < 0);
      for (let i = 0; i < 3; i++) {
        const corner = [...xyz.slice(3 * i, 3 * i + 3), w[i]];
        ok(dot4(corner, plane) === 0);
        ok(Math.abs(dot4(multiplyPoint(corner, m), multiplyPoint(plane, toPlanes))) < 1e-6);
      }
    },
  );
  await fc.assert(property, { seed: 1 });
});

Deno.test("the plane of a counter-clockwise triangle is positive above it", () => {
  const plane = new Float64Array(4);
  facePlane({ positions: Float64Array.of(0, 0, 2, 1, 0, 2, 0, 1, 2), faces }, 0, plane);
  equal(plane.join(), "0,0,1,-2");
});
