import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { weldMap } from "../../../geometry/spatial/nearby.ts";
import { deepEqual, equal, throws } from "../../assert.ts";

/** Floods from each point in turn, trying every pair. */
function bruteForce(points, precision) {
  const map = points.map(() => -1), firsts = [];
  const near = (p, q) => Math.sqrt(p.reduce((sum, x, k) => sum + (x - q[k]) ** 2, 0)) <= precision;
  points.forEach((_, first) => {
    if (map[first] >= 0) return;
    const reached = [first], place = map[first] = firsts.push(first) - 1;
    for (const i of reached) {
      points.forEach((q, j) => {
        if (map[j] >= 0 || !near(points[i], q)) return;
        map[j] = place;
        reached.push(j);
      });
    }
  });
  return { map, firsts };
}

function randomFrom(seed) {
  return () => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32;
}

function welded(points, precision, dimension = 3) {
  const { map, firsts } = weldMap(Float64Array.from(points.flat()), precision, dimension);
  return { map: [...map], firsts: [...firsts] };
}

const COORDINATES = {
  even: (random) => 12 * random(),
  lattice: (random) => Math.floor(7 * random()),
  far: (random) => 2 ** 52 + Math.floor(7 * random()),
  clusters: (random) => 1.1 * Math.floor(2 * random()) + 0.11 * random(),
  magnitudes: (random) => 2 ** (40 * random() - 30),
  holes: (random) => random() < 0.05 ? NaN : Math.floor(3 * random()),
};

Deno.test("weldMap() agrees with a search of every pair, in any dimension and at any scale", async () => {
  const property = fc.property(
    fc.nat(),
    fc.constantFrom(...Object.values(COORDINATES)),
    fc.constantFrom(1, 2, 3, 3, 3, 5),
    fc.constantFrom(0, 0.01, 0.5, 1, Math.SQRT2, Math.sqrt(3), 3),
    fc.constantFrom(1, 2 ** -900, 2 ** 900),
    (seed, coordinate, length, precision, scale) => {
      const random = randomFrom(seed),
        point = () => Array.from({ length }, () => coordinate(random));
      const points = Array.from({ length: seed % 300 }, point);
      const scaled = points.map((p) => p.map((x) => x * scale));
      deepEqual(welded(scaled, precision * scale, length), bruteForce(points, precision));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 400 });
});

Deno.test("weldMap() keeps slanted sheets apart until one pair is near enough", () => {
  const random = randomFrom(1), lift = 1.000001 / Math.sqrt(3);
  const points = Array.from({ length: 40_000 }, (_, i) => {
    const u = random() / 10, v = random() / 10;
    return [u, v, -u - v].map((x) => x + i % 2 * lift);
  });
  deepEqual(welded(points, 1).firsts, [0, 1]);
  deepEqual(welded([...points, points[0].map((x) => x + 0.999998 * lift)], 1).firsts, [0]);
});

Deno.test("weldMap() takes the least and the greatest precisions", () => {
  const { MIN_VALUE: least, MAX_VALUE: most } = Number;
  const points = [0, least, 3 * least, most, -most, Infinity].map((x) => [x, 0, 0]);
  deepEqual(welded(points, least).map, [0, 0, 1, 2, 3, 4]);
  deepEqual(welded(points, most).map, [0, 0, 0, 0, 0, 1]);
  equal(welded(points.slice(3), Infinity).firsts.length, 2);
});

Deno.test("weldMap() refuses a precision that is no distance", () => {
  for (const bad of [-1, NaN]) throws(() => weldMap(new Float64Array(3), bad), OoglError);
});
