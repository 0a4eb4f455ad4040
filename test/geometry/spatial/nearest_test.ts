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

  Deno.test(`the k nearest within a radius agree with brute force on points ${name}`, async () => {
    const points = fc.array(fc.tuple(x, x, x), { minLength: 1, maxLength: 200, size: "max" });
    const law = (points, at, count, radius) => {
      const squared = points.map((p) =>
        p.reduce((sum, x, k) => sum + (x - at[k]) * (x - at[k]), 0)
      );
      const expected = [...points.keys()].filter((i) =>
        Math.sqrt(squared[i]) <= (radius ?? Infinity)
      )
        .sort((a, b) => squared[a] - squared[b]).slice(0, count);
      const found = new NearestSearch(Float64Array.from(points.flat())).findAll(at, {
        count,
        radius,
      });
      deepEqual(found.map(({ index }) => index), expected);
    };
    const limits = [
      fc.constantFrom(1, 2, 5, 40, undefined),
      fc.constantFrom(0, 1, Math.sqrt(3), 4, undefined),
    ];
    await fc.assert(fc.property(points, fc.tuple(x, x, x), ...limits, law), { seed: 1 });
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
  throws(() => new NearestSearch(new Float64Array(3)).findAll([0, 0, 0], { count: 0 }), /count/);
  throws(() => new NearestSearch(new Float64Array(4)), /three numbers/);
  throws(() => new NearestSearch(new Float64Array(3)).find([NaN, 0, 0]), /not a position/);
});
