import { triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { sample } from "../../../../geometry/mesh/sample.ts";
import { distanceBetween } from "../../../../geometry/solid/distance/between.ts";
import { buildTarget, measure } from "../../../../geometry/solid/distance/target.ts";
import { TriangleHit } from "../../../../geometry/spatial/bvh.ts";
import { deepEqual, ok, throws } from "../../../assert.ts";
import { near, placed, shift } from "../../shapes.ts";
import { meshOf } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

const polygon = (...points) => meshOf(points, [points.map((_, i) => i)]);

Deno.test("distanceBetween() two boxes has the maxima and means of the closed forms", () => {
  const { hausdorff, forward, backward } = distanceBetween(box(), box([-1, -1, -1], [3, 3, 3]));
  near([hausdorff, forward.max, forward.mean, forward.rms], [Math.sqrt(3), 1, 1, 1], 1e-9);
  // Over a side, the square is 1 + x² + y², where each overhang is 0 on half and even in 0..1 on half.
  near([backward.rms], [Math.sqrt(4 / 3)], 1e-4);
  ok(backward.at.every((x) => x === -1 || x === 3));
});

Deno.test("distanceBetween() finds a maximum inside a face: the centre of the circumcircle", () => {
  const corners = [[0, 0, 0], [6, 0, 0], [1, 5, 0]];
  const pins = joined(...corners.map(([x, y]) => polygon([x, y, 0], [x, y, -1], [x, y, -2])));
  for (const far of [0, 1e6]) {
    const { max, at } =
      distanceBetween(placed(polygon(...corners), shift(far)), placed(pins, shift(far))).forward;
    near([max, ...at], [Math.sqrt(13), far + 3, 2, 0], 2e-6);
  }
});

Deno.test("distanceBetween() finds a ridge of maxima between two walls", () => {
  const wall = (x) => polygon([x, -9, -9], [x, 9, -9], [x, 9, 9], [x, -9, 9]);
  const plate = polygon([0.1, -5, 0], [2.9, -4, 1], [2, 7, 2]);
  near([distanceBetween(plate, joined(wall(0), wall(3))).forward.max], [1.5], 1e-9);
});

Deno.test("distanceBetween() finds a pinhole that no sample hits, and nothing between two cuttings of a shape", () => {
  const square = (r) => [[-r, -r, 0], [r, -r, 0], [r, r, 0], [-r, r, 0]];
  const frame = [0, 1, 2, 3].map((i) => [i, (i + 1) % 4, 4 + (i + 1) % 4, 4 + i]);
  const holed = meshOf(
    [...square(1), ...square(1e-6).map(([x, y]) => [x + 0.3, y + 0.1, 0])],
    frame,
  );
  const { forward, backward } = distanceBetween(polygon(...square(1)), holed);
  near([forward.max, backward.max], [1e-6, 0], 1e-12);
  near([distanceBetween(torus(9), triangulate(torus(9))).hausdorff], [0], 1e-13);
});

Deno.test("no point of a surface is farther than the maximum, and the mean is that of random points", () => {
  const a = torus(7), b = torus(11, 2.1, 0.4), { forward } = distanceBetween(a, b);
  const target = buildTarget(b), hit = new TriangleHit();
  const distanceAt = (points, at) => (measure(target, points, at, hit), hit.distance);
  const { positions } = sample(a, { count: 20000 });
  const distances = Array.from({ length: 20000 }, (_, i) => distanceAt(positions, 3 * i));
  ok(distances.every((distance) => distance <= forward.max));
  near([distanceAt(Float64Array.from(forward.at), 0)], [forward.max]);
  near([distances.reduce((sum, x) => sum + x) / 20000], [forward.mean], 0.003);
});

Deno.test("distanceBetween() refuses what it cannot measure", () => {
  throws(() => distanceBetween(box(), meshOf([[0, 0, 0]], [])), /cloud of 1 point/);
  throws(() => distanceBetween(box(), placed(box(), shift(1e200))), /too large/);
});

Deno.test("distanceBetween() a surface and itself is 0", () => {
  const { hausdorff, forward: { mean, rms } } = distanceBetween(torus(15), torus(15));
  deepEqual([hausdorff, mean, rms], [0, 0, 0]);
});

Deno.test("distanceBetween() finds a narrow dent, and a missing face, in a finer sheet", () => {
  const points = [], faces = [], n = 40, plate = polygon([2, 2, 0], [37, 3, 0], [20, 37, 0]);
  for (let i = 0; i < n * n; i++) {
    points.push([i % n, Math.floor(i / n), 1e-3]);
    if (i > n && i % n) faces.push([i, i - 1, i - n - 1, i - n]);
  }
  const dented = meshOf(points.with(20 * n + 20, [20, 20, 2e-3]), faces);
  near([distanceBetween(plate, dented).forward.max], [2e-3], 1e-8);
  const holed = meshOf(points, faces.filter(([first]) => first !== 20 * n + 20));
  near([distanceBetween(plate, holed).forward.max], [Math.hypot(0.5, 1e-3)], 1e-6);
});
