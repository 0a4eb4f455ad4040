import * as fc from "npm:fast-check@^5";
import { NearestSearch } from "../../../geometry/spatial/nearest.ts";
import { deepEqual, equal, throws } from "../../assert.ts";

function bruteForce(points, at) {
  const squared = points.map((p) => p.reduce((sum, x, k) => sum + (x - at[k]) * (x - at[k]), 0));
  return squared.indexOf(Math.min(...squared.filter(Number.isFinite)));
}

const whole = fc.integer({ min: -3, max: 3 });
const COORDINATES = {
  "with many ties": whole,
  "that mostly coincide": fc.constantFrom(0, 0, 0, 0, 0, 0, 0, 0, 0, 2),
  "over many magnitudes": fc.tuple(whole, fc.integer({ min: -30, max: 30 }))
    .map(([digit, power]) => digit * 10 ** power),
};

for (const [name, x] of Object.entries(COORDINATES)) {
  Deno.test(`the search agrees with brute force on points ${name}`, async () => {
    const points = fc.array(fc.tuple(x, x, x), { minLength: 1, maxLength: 300, size: "max" });
    const y = fc.oneof(x, whole.map((n) => n / 2));
    await fc.assert(
      fc.property(points, fc.array(fc.tuple(y, y, y)), (points, queries) => {
        const search = new NearestSearch(Float64Array.from(points.flat()));
        for (const at of queries) equal(search.find(at).index, bruteForce(points, at));
      }),
      { seed: 1, numRuns: 60 },
    );
  });
}

Deno.test("points that are not finite keep their numbers and are never found", () => {
  const positions = Float32Array.of(NaN, 0, 0, 9, 9, 9, Infinity, 0, 0, 3, 4, 0);
  const before = positions.slice();
  deepEqual(new NearestSearch(positions).find([0, 0, 0]), {
    index: 3,
    point: [3, 4, 0],
    distance: 5,
  });
  deepEqual(positions, before);
});

Deno.test("a search needs whole points, and a finite position", () => {
  throws(() => new NearestSearch(new Float64Array(0)), /no points/);
  throws(() => new NearestSearch(new Float64Array(4)), /three numbers/);
  throws(() => new NearestSearch(new Float64Array(3)).find([NaN, 0, 0]), /not a position/);
});
