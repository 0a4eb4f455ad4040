import * as fc from "npm:fast-check@^5";
import { IDENTITY } from "../../geometry/math/matrix.ts";
import { convertPoint } from "../../geometry/spaces/models.ts";
import { distance } from "../../geometry/spaces/space.ts";
import { itemOf, longestEdge, mapConformally, subdivided } from "../../page/conformal.ts";
import { deepEqual, equal, ok } from "../assert.ts";

const coordinate = fc.integer({ min: -55, max: 55 }).map((n) => n / 100 + 0.001);
const point = fc.tuple(coordinate, coordinate, coordinate);
const MODELS = [[-1, "hyperbolic", "klein", "poincare"], [
  1,
  "spherical",
  "sphere",
  "stereographic",
]];

const partOf = (corners) => ({
  indices: { width: corners.length, values: Uint32Array.from(corners.keys()) },
  positions: { width: 3, values: Float32Array.from(corners.flat()) },
  fields: [{ name: "id", on: "cells", width: 1, values: Int32Array.of(5) }],
});

Deno.test("the script's conformal map is the library's", async () => {
  await fc.assert(
    fc.property(point, fc.constantFrom(1, -1, 7), (xyz, w) => {
      for (const [k, , from, to] of MODELS) {
        const p = Float64Array.from([...xyz, 1], (x) => w * x);
        const expected = convertPoint([...p], { from, to });
        mapConformally(p, 0, k);
        ok(expected.every((x, i) => Math.abs(x - p[i]) < 1e-8 * (1 + Math.abs(x))), `${p}`);
      }
    }),
    { seed: 1 },
  );
});

Deno.test("a segment is measured by the library's distance, and cut in the middle of its geodesic", async () => {
  await fc.assert(
    fc.property(point, point, (p, q) => {
      for (const [k, space] of MODELS) {
        const part = partOf([p, q]), length = distance(p, q, { space });
        ok(Math.abs(longestEdge(part, IDENTITY, k) - Math.min(length, 3)) < 1e-4);
        const middle = itemOf(subdivided(part, 2, 1, IDENTITY, k).positions, 1);
        for (const end of [p, q]) {
          ok(Math.abs(distance(end, middle, { space }) - length / 2) < 1e-4);
        }
      }
    }),
    { seed: 1 },
  );
});

Deno.test("the pieces of a triangle cover it once, facing its way, and keep its values", () => {
  const part = partOf([[0, 0, 0], [0.8, 0, 0], [0, 0.5, 0]]);
  const { indices, positions, fields } = subdivided(part, 4, 2, IDENTITY, -1);
  const areas = Array.from({ length: 16 }, (_, piece) => {
    const [a, b, c] = itemOf(indices, piece).map((vertex) => itemOf(positions, vertex));
    return ((b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1])) / 2;
  });
  ok(areas.every((area) => area > 0));
  equal(areas.reduce((a, b) => a + b).toFixed(6), "0.200000");
  deepEqual([...fields[0].values], new Array(16).fill(5));
});
