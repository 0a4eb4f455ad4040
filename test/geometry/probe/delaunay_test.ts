import * as fc from "npm:fast-check@^5";
import { asVolume } from "../../../geometry/volume/layout.ts";
import { prepareDelaunay } from "../../../geometry/probe/methods.ts";
import { deepEqual, ok } from "../../assert.ts";
import { cloud, lattice, scattered, surveyed, turned } from "../delaunay/clouds.ts";

const ramp = ([x, y, z]) => 3 + 2 * x - y + z / 2;
const same = (point) => point;

function valuesAt(points, field, positions, place = same, Type = Float64Array) {
  const values = Float64Array.from(points, field), count = positions.length;
  const fields = [{ name: "f", on: "points", components: 1, values }];
  const batch = { found: new Uint8Array(count), values: [new Float64Array(count).fill(NaN)] };
  prepareDelaunay(asVolume(cloud(points.map(place), Type)).layout, { fields })(
    Float64Array.from(positions.flatMap(place)),
    batch,
  );
  return [...batch.values[0]];
}

function assertRamp(points, positions, tolerance, place = same, Type = Float64Array) {
  valuesAt(points, ramp, positions, place, Type).forEach((value, i) =>
    ok(Math.abs(value - ramp(positions[i])) <= tolerance, `${value} at ${positions[i]}`)
  );
}

Deno.test("a linear field is reproduced among random points", async () => {
  const holds = (seed) =>
    assertRamp([...scattered(60, seed), ...lattice(2, 2, 2)], scattered(100, seed + 1), 1e-12);
  await fc.assert(fc.property(fc.nat(), holds), { seed: 1, numRuns: 30 });
});

for (const [name, ny, nz] of [["solid", 5, 4], ["plane", 5, 1], ["line", 1, 1]]) {
  Deno.test(`a ${name} lattice holds its faces, edges and corners, and nothing beyond`, () => {
    const points = lattice(6, ny, nz, 0.3), inside = lattice(16, 3 * ny - 2, 3 * nz - 2, 0.1);
    const outside = [[-0.001, 0, 0], [1.501, 0, 0], [0.5, -0.001, 0], [0.5, 0, -0.001], [
      1e300,
      0,
      0,
    ]];
    for (const place of [same, turned, surveyed, (point) => surveyed(turned(point))]) {
      assertRamp(points, inside, 1e-6, place);
      deepEqual(valuesAt(points, ramp, outside, place), outside.map(() => NaN));
    }
    assertRamp(points, inside, 1e-5, same, Float32Array);
    assertRamp(points, inside, 1e-5, turned, Float32Array);
  });
}

Deno.test("each sample gives its own value, and the first of repeated ones wins", () => {
  const points = scattered(200), numbers = points.map((_, i) => i);
  deepEqual(valuesAt([...points, ...points], (_, i) => i, points), numbers);
});

Deno.test("a tight cluster is resolved beside a far point", () => {
  const points = [...scattered(200), ...lattice(2, 2, 2), [1e9, 2e9, 3e9]];
  assertRamp(points, [...scattered(200, 2), [1e3, 2e3, 3e3]], 1e-4);
});

Deno.test("one point is found only where it is", () => {
  deepEqual(valuesAt([[1, 2, 4]], ramp, [[1, 2, 4], [1, 2, 4.001]]), [5, NaN]);
});
