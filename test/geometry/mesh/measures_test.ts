import { deepEqual, equal, ok } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { measureLines, measureSurface } from "../../../geometry/mesh/measures.ts";
import { cellsOf, meshOf, prism, U_SHAPE } from "../solids.ts";

const [points, faces] = prism(U_SHAPE, 2);

Deno.test("a concave prism measures the same however far from the origin", async () => {
  const property = fc.property(fc.tuple(fc.integer(), fc.integer(), fc.integer()), (shift) => {
    const moved = (point) => point.map((x, axis) => x + shift[axis]);
    const { area, volume, centroid } = measureSurface(meshOf(points.map(moved), faces));
    deepEqual([area, volume], [46, 14]);
    moved([1.5, 19 / 14, 1]).forEach((x, axis) => ok(Math.abs(centroid[axis] - x) < 1e-6));
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("area scales with the square, over 200 orders of magnitude", () => {
  for (const scale of [1e-100, 1e-9, 1e9, 1e100]) {
    const { area } = measureSurface(meshOf(points.map((p) => p.map((x) => x * scale)), faces));
    ok(Math.abs(area / scale ** 2 - 46) < 1e-12);
  }
});

Deno.test("inward faces give a negative volume, and a two-sided sheet has no centre", () => {
  equal(measureSurface(meshOf(points, faces.map((face) => face.toReversed()))).volume, -14);
  const tilted = points.map(([x, y]) => [x / 3, y / 7, 0.1 * x + 0.3 * y]);
  equal(measureSurface(meshOf(tilted, [faces[0], faces[0].toReversed()])).centroid, null);
});

Deno.test("faces of two vertices are polylines, and points are not", () => {
  const mesh = meshOf(points, [[0, 1], [2], [0, 1, 2]], { lines: cellsOf([[0, 1, 2, 7, 0], [4]]) });
  deepEqual(measureLines(mesh), { polylines: 2, segments: 5, length: 15 });
});
