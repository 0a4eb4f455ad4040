import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { IDENTITY } from "../../../geometry/math/matrix.ts";
import {
  compose,
  inverse,
  rotation,
  scaling,
  translation,
} from "../../../geometry/transform/motions.ts";
import { deepEqual, ok, throws } from "../../assert.ts";

function near(a: readonly number[], b: readonly number[]) {
  ok(a.every((value, i) => Math.abs(value - b[i]) < 1e-11), `${a} is not ${b}`);
}

Deno.test("rotation() is right-handed, and exact at right angles however many", () => {
  for (const degrees of [90, -270, 90 + 360e6]) {
    deepEqual(rotation("z", degrees), [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
  }
  deepEqual(rotation([0, 7, 0], 180), scaling([-1, 1, -1]));
  near(rotation("x", 210).slice(4, 7), [0, -Math.sqrt(3) / 2, -0.5]);
  near(rotation([1, 1, 1], 120), [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1]);
  throws(() => rotation([0, 0, 0], 10), OoglError);
});

Deno.test("translations along one line add up, in each space", async () => {
  const length = fc.integer({ min: -20, max: 20 }).map((n) => n / 10);
  const space = fc.constantFrom("euclidean", "hyperbolic", "spherical");
  const property = fc.property(length, length, space, (a, b, space) => {
    const by = (d: number) => translation([0.6 * d, 0, -0.8 * d], { space });
    near(compose(by(a), by(b)), by(a + b));
    near(inverse(by(a)), by(-a));
    const [x, , , w] = by(a).slice(12);
    const reach = { euclidean: a, hyperbolic: Math.tanh(a), spherical: Math.tan(a) }[space];
    near([x / w], [0.6 * reach]);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("compose() applies its first matrix first", () => {
  deepEqual(compose(translation([1, 0, 0]), scaling(2)).slice(12), [2, 0, 0, 1]);
  deepEqual(compose(), IDENTITY);
});

Deno.test("inverse() tells a singular matrix from a small one", () => {
  near(compose(scaling(1e-30), inverse(scaling(1e-30))), IDENTITY);
  const flat = compose(rotation([1, 2, 3], 31), scaling([1, 1, 0]), rotation([3, 1, 2], 47));
  throws(() => inverse(flat), OoglError);
});
