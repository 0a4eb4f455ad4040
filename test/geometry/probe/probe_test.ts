import * as fc from "npm:fast-check@^5";
import { noCells } from "../../../geometry/model/cells.ts";
import { positionsOf } from "../../../geometry/volume/layout_parts.ts";
import { probe, Prober } from "../../../geometry/probe/probe.ts";
import { resample } from "../../../geometry/probe/resample.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";

const near = (a, b) => ok(Math.abs(a - b) < 1e-9, `${a} is not ${b}`);
const plane = ([x, y, z]) => 1 + 2 * x - 3 * y + 5 * z;
const triples = (xyz) =>
  Array.from({ length: xyz.length / 3 }, (_, i) => [...xyz.subarray(3 * i, 3 * i + 3)]);
const field = (name, values, on = "points", components = 1) => (
  { name, on, components, values: Float64Array.from(values) }
);
const uniform = (size, more = {}) => (
  { type: "uniform", size, origin: [0, 0, 0], spacing: [1, 1, 1], ...more }
);
const filled = (layout, f) => (
  { kind: "volume", layout, fields: [field("f", triples(positionsOf(layout)).map(f))] }
);
const cloud = (xyz, ...fields) => (
  { kind: "mesh", positions: Float64Array.from(xyz), faces: noCells(), fields }
);
const axes = (...lists) => ({
  type: "rectilinear",
  size: lists.map(({ length }) => length),
  axes: lists.map((list) => Float64Array.from(list)),
});
const TURN = [0.6, -0.8, 0, 0.8, 0.6, 0, 0, 0, 1];
const GRIDS = {
  plain: uniform([4, 3, 5], { origin: [1, -2, 3], spacing: [0.1, 2, 0.7] }),
  descending: uniform([4, 3, 2], { spacing: [-1, 2, -0.5] }),
  turned: uniform([4, 3, 2], { origin: [5, 6, 7], direction: TURN }),
  skewed: uniform([4, 3, 2], { direction: [2, 3, 0, 0, 1, 0, 0, 1, 1] }),
  flat: uniform([3, 1, 4], { direction: TURN }),
  rectilinear: axes([0, 0.01, 1, 5], [3, 1, -4], [2, 2.5]),
  line: axes([7], [1], [4, 2, 1]),
};
const share = fc.integer({ min: 0, max: 997 }).map((n) => n / 997);

for (const [name, layout] of Object.entries(GRIDS)) {
  const points = triples(positionsOf(layout)), volume = filled(layout, plane);

  Deno.test(`linear reproduces a linear field in a ${name} grid`, async () => {
    const prober = new Prober(volume), point = fc.constantFrom(...points);
    await fc.assert(
      fc.property(point, point, share, (a, b, t) => {
        const at = a.map((x, k) => x + t * (b[k] - x));
        near(prober.at(at).values.f, plane(at));
      }),
      { seed: 1 },
    );
    deepEqual(prober.at([50, 0, 0]), { at: [50, 0, 0], found: false, values: null });
  });

  Deno.test(`nearest in a ${name} grid is as near as any point`, async () => {
    const prober = new Prober(volume, { method: "nearest" }), x = share.map((t) => 14 * t - 5);
    await fc.assert(
      fc.property(fc.tuple(x, x, x), (at) => {
        const distances = points.map((p) => Math.hypot(...p.map((x, k) => x - at[k])));
        const { index, point, distance, values } = prober.at(at);
        near(distance, Math.min(...distances));
        near(distance, distances[index]);
        near(values.f, plane(point));
      }),
      { seed: 1 },
    );
  });
}

Deno.test("the lowest index wins a tie in a grid, rising or falling", () => {
  for (const s of [1, -1]) {
    const grid = filled(uniform([3, 3, 3], { spacing: [s, s, s] }), plane);
    equal(probe(grid, [[1.5 * s, 0.5 * s, 1.5 * s]], { method: "nearest" })[0].index, 10);
  }
});

Deno.test("linear allows a thousandth of a cell's diagonal off a flat grid", () => {
  const sheet = filled(uniform([2, 2, 1], { spacing: [3, 4, 100] }), plane);
  const results = probe(sheet, [[1, 1, 0.0049], [1, 1, -0.0051], [3.0049, 1, 0], [3.0051, 1, 0]]);
  deepEqual(results.map(({ found }) => found), [true, false, true, false]);
});

Deno.test("a missing value spoils only the positions at which it has weight", () => {
  const row = { kind: "volume", layout: uniform([3, 1, 1]), fields: [field("f", [1, NaN, 3])] };
  for (const method of ["linear", "cubic"]) {
    const results = probe(row, [[0, 0, 0], [0.5, 0, 0], [2, 0, 0]], { method });
    deepEqual(results.map(({ values }) => values.f), [1, NaN, 3]);
  }
});

Deno.test("cubic reproduces a quadratic inside, and repeats the samples at the border", () => {
  const f = ([x, y, z]) => x * x - 2 * x * y + y * z * z, at = [1.3, 2.9, 1.5];
  near(probe(filled(uniform([5, 5, 5]), f), [at], { method: "cubic" })[0].values.f, f(at));
  const step = filled(uniform([1, 3, 1]), ([, y]) => y === 2 ? 16 : 0);
  const results = probe(step, [[0, 0.5, 0], [0, 1.5, 0], [0, 2.001, 0]], { method: "cubic" });
  deepEqual(results.map(({ values }) => values), [{ f: -1 }, { f: 8 }, null]);
  throws(() => new Prober(filled(GRIDS.rectilinear, f), { method: "cubic" }), /uniform grid/);
});

Deno.test("shepard weighs by 1/d² at any scale, and passes over missing values", () => {
  for (const s of [1, 1e-200, 1e200]) {
    const samples = cloud([0, 0, 0, 3 * s, 0, 0, s, s, 0], field("f", [10, 20, NaN]));
    const [between, on] = probe(samples, [[s, 0, 0], [3 * s, 0, 0]], { method: "shepard" });
    near(between.values.f, 12);
    equal(on.values.f, 20);
  }
});

Deno.test("fields on cells come from the containing cell, and lose a clash of names", () => {
  const grid = filled(uniform([3, 1, 3]), plane);
  grid.fields.unshift(field("f", [0, 0, 0, 0], "cells"), field("id", [0, 1, 2, 3], "cells"));
  deepEqual(probe(grid, [[0.5, 0, 1.5]])[0].values, { f: 9.5, id: 2 });
  deepEqual(probe(grid, [[0, 0, 0]], { method: "nearest" })[0].values, { f: 1 });
  throws(() => new Prober(grid, { method: "nearest", fields: ["id"] }), /on cells/);
  throws(() => new Prober(grid, { fields: ["F"] }), /no field is named "F"; there are "f", "id"/);
});

Deno.test("auto goes by the cells and the number of points", () => {
  const data = [cloud([0, 0, 0]), cloud([0, 0, 0, 1, 0, 0]), filled(GRIDS.line, plane)];
  deepEqual(data.map((geom) => new Prober(geom).method), ["nearest", "delaunay", "linear"]);
  throws(() => new Prober(cloud([])), /no points/);
  throws(() => new Prober(data[1], { method: "linear" }), /needs cells/);
  throws(() => new Prober(data[1], { method: "toString" }), /there are auto, nearest/);
});

Deno.test("a long batch keeps its order, and finds nothing at positions that are not finite", () => {
  const xs = Array.from({ length: 5000 }, (_, i) => i % 2100 === 7 ? NaN : i);
  for (const method of ["linear", "nearest"]) {
    const prober = new Prober(filled(uniform([5000, 1, 1]), ([x]) => x), { method });
    const { found, values } = prober.probe(Float64Array.from(xs.flatMap((x) => [x, 0, 0])));
    deepEqual([[...values[0]], [...found]], [xs, xs.map((x) => +(x >= 0))]);
  }
  throws(() => probe(cloud([0, 0, 0]), [1, 2, 3]), /position 0 must be three numbers/);
});

Deno.test("vertex colours are probed, and resampled as colours", () => {
  const colors = Float64Array.of(1, 0, 0, 1, 0, 0, 1, 1);
  const source = { ...cloud([0, 0, 0, 2, 0, 0]), colors }, options = { method: "shepard" };
  deepEqual(probe(source, [[1, 0, 0]], options)[0].values, { RGBA: [0.5, 0, 0.5, 1] });
  deepEqual([...resample(source, cloud([1, 0, 0]), options).colors], [0.5, 0, 0.5, 1]);
});

Deno.test("resampling gives texture coordinates to a target without any, but never normals", () => {
  const uvs = Float64Array.of(0, 0, 1, 0.5), normals = Float64Array.of(0, 0, 1, 0, 1, 0);
  const source = { ...cloud([0, 0, 0, 2, 0, 0]), uvs, normals }, options = { method: "shepard" };
  const bare = resample(source, cloud([1, 0, 0]), options), own = Float64Array.of(7, 8);
  deepEqual([[...bare.uvs], bare.normals], [[0.5, 0.25], undefined]);
  deepEqual(bare.fields.map(({ name }) => name), ["Normals", "TCoords"]);
  equal(resample(source, { ...cloud([1, 0, 0]), uvs: own }, options).uvs, own);
});

Deno.test("resampling keeps the target's other fields, and warns of points outside", () => {
  const warnings = [], target = cloud([1, 1, 1, 9, 9, 9], field("f", [0, 0]), field("g", [7, 8]));
  const { fields } = resample(filled(uniform([3, 3, 3]), plane), target, {
    onWarning: ({ message }) => warnings.push(message),
  });
  deepEqual(fields, [field("g", [7, 8]), field("f", [5, NaN])]);
  match(warnings.join(), /1 of 2 points/);
});

Deno.test("a grid or a slice fills the source's box with its field", () => {
  const source = filled(uniform([5, 3, 2]), plane), slice = { axis: "z", at: 0.25 };
  const targets = [[{ size: [3, 1, 4] }, [3, 1, 4]], [{ slice }, [256, 129, 1]]];
  for (const [target, size] of targets) {
    const { layout, fields } = resample(source, target), points = triples(positionsOf(layout));
    deepEqual(layout.size, size);
    near(points.at(-1)[0], 4);
    points.forEach((point, i) => near(fields[0].values[i], plane(point)));
  }
  throws(() => resample(source, { size: [1e4, 1e4, 1e4] }), /exceed the limit/);
  throws(() => resample(source, { size: [2, 0, 2] }), /whole numbers/);
  throws(() => resample(source, { bounds: { min: [1, 0, 0], max: [0, 1, 1] } }), /bounds/);
});

Deno.test("grids that are collapsed or double back still reproduce a linear field", () => {
  const grids = [
    [axes([0, 1, 1, 3], [0, 2], [0, 1]), [[1, 1, 0.5], [2.5, 0.5, 1]]],
    [axes([0, 3, 1], [0, 2], [0, 1]), [[0.5, 1, 0.5], [2.5, 0.5, 1]]],
    [uniform([3, 3, 1], { spacing: [1, 1, 0] }), [[0.5, 1.5, 0]]],
    [uniform([3, 3, 2], { spacing: [1, 1, 0] }), [[0.5, 1.5, 0]]],
  ];
  for (const [layout, inside] of grids) {
    for (const method of ["linear", "delaunay"]) {
      const prober = new Prober(filled(layout, plane), { method });
      for (const at of inside) near(prober.at(at).values?.f, plane(at));
      equal(prober.at([1, 1, 2]).found, false);
    }
    equal(probe(filled(layout, plane), [[0, 0, -1]], { method: "nearest" })[0].index, 0);
  }
  throws(() => new Prober(filled(grids[3][0], plane), { method: "cubic" }), /collapsed/);
});

Deno.test("a prober that is asked often answers alike before and after it builds its index", () => {
  for (const [thickness, slant] of [[1, 0], [1e-4, 1]]) {
    const size = [3, 3, 200], flat = triples(positionsOf(uniform(size)));
    const bend = ([x, y, z]) => [x, y, thickness * z + slant * (x + y)];
    const layout = { type: "structured", size, positions: Float64Array.from(flat.flatMap(bend)) };
    const volume = filled(layout, plane), prober = new Prober(volume);
    for (let round = 0; round < 12; round++) {
      const inside = Array.from({ length: 10 }, (_, i) => bend([i / 5, round / 6, 19 * i + 0.5]));
      const { found, values } = prober.probe(Float64Array.from([...inside, [5, 5, 5]].flat()));
      deepEqual([...found], [...inside.map(() => 1), 0]);
      inside.forEach((at, i) => near(values[0][i], plane(at)));
    }
  }
});
