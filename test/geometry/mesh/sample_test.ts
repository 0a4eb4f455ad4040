import { OoglError } from "../../../core/error.ts";
import { sample } from "../../../geometry/mesh/sample.ts";
import { deepEqual, equal, notDeepEqual, ok, throws } from "../../assert.ts";
import { list, near, placed, scale, shift } from "../shapes.ts";
import { meshOf, SQUARE, U_SHAPE } from "../solids.ts";

const flat = (outline, more) =>
  meshOf(outline.map(([x, y]) => [x, y, 0]), [outline.map((_, i) => i)], more);
const rows = (values, width) =>
  Array.from(
    { length: values.length / width },
    (_, i) => [...values.slice(i * width, (i + 1) * width)],
  );

Deno.test("points fill a concave face evenly, and none is outside it", () => {
  const count = 56_000,
    bins = Map.groupBy(
      rows(sample(flat(U_SHAPE), { count, seed: 1 }).positions, 3),
      ([x, y]) => {
        ok(x >= 0 && x <= 3 && y >= 0 && y <= 3 && !(x > 1 && x < 2 && y > 1));
        return `${Math.floor(4 * x)} ${Math.floor(4 * y)}`;
      },
    );
  equal(bins.size, 7 * 16);
  const mean = count / bins.size;
  const chiSquare = [...bins.values()].reduce(
    (sum, bin) => sum + (bin.length - mean) ** 2 / mean,
    0,
  );
  // With 111 degrees of freedom the mean is 111 and the deviation 14.9.
  ok(Math.abs(chiSquare - 111) < 4 * 14.9, `${chiSquare}`);
});

Deno.test("an instance gets its share by its area as placed", () => {
  const square = flat(SQUARE),
    scene = list(placed(square, shift(0, 0, 1)), placed(square, scale(3)));
  const high = rows(sample(scene, { count: 10_000 }).positions, 3).filter(([, , z]) => z === 1);
  ok(Math.abs(high.length - 1000) < 4 * 30, `${high.length}`);
});

Deno.test("the seed decides the points, and more points begin with the same", () => {
  const points = (count, seed) => sample(flat(SQUARE), { count, seed }).positions;
  deepEqual(points(20, 5).slice(0, 30), points(10, 5));
  for (const other of [6, -5, 5 + 2 ** 32]) notDeepEqual(points(10, other), points(10, 5));
});

Deno.test("colours, texture coordinates and fields are interpolated, and labels are not", () => {
  const of = (f) => Float64Array.from(SQUARE.flatMap(f));
  const field = (name, on, values) => ({ name, on, components: 1, values });
  const mesh = flat(SQUARE, {
    colors: of(([x, y]) => [x, y, 0, 1]),
    cornerUvs: of(([x, y]) => [y, x]),
    fields: [
      field("heat", "points", of(([x, y]) => [2 * x - y])),
      field("label", "points", Uint8Array.of(10, 20, 30, 40)),
      field("part", "cells", Int32Array.of(7)),
    ],
  });
  const { positions, colors, uvs, fields } = sample(mesh, { count: 200 }), at = rows(positions, 3);
  near(colors, at.flatMap(([x, y]) => [x, y, 0, 1]));
  near(uvs, at.flatMap(([x, y]) => [y, x]));
  near(fields[0].values, at.map(([x, y]) => 2 * x - y));
  deepEqual(new Set(fields[1].values), new Set([10, 20, 30, 40]));
  deepEqual(fields[2], field("part", "points", new Int32Array(200).fill(7)));
});

Deno.test("normals are the surface's own, else the face's; so are colours", () => {
  const ball = sample({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { count: 200 });
  near(
    ball.normals,
    rows(ball.positions, 3).flatMap((p) => p.map((x) => x / Math.hypot(...p))),
    1e-6,
  );
  const faceColors = Float64Array.of(1, 0, 0, 1), colors = new Float64Array(16).fill(NaN);
  const point = sample(flat(SQUARE, { faceColors, colors }), { count: 1 });
  deepEqual([...point.normals, ...point.colors], [0, 0, 1, 1, 0, 0, 1]);
});

Deno.test("no area, too many points and bad numbers are refused", () => {
  for (const geom of [list(), flat([[0, 0], [1, 1], [2, 2]])]) {
    throws(
      () => sample(geom, { count: 1 }),
      (e) => e instanceof OoglError && /area/.test(e.message),
    );
  }
  throws(() => sample(flat(SQUARE), { count: 1e12 }), /exceed the limit/);
  for (const options of [{ count: -1 }, { count: 1.5 }, { count: 1, seed: NaN }]) {
    throws(() => sample(flat(SQUARE), options), OoglError);
  }
});
