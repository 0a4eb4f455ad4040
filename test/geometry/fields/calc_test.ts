import { calc } from "../../../geometry/fields/calc.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import {
  joinTypedCells,
  positionsOf,
  unstructured,
} from "../../../geometry/volume/layout_parts.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import { near } from "../shapes.ts";
import { RECORDS } from "../volume/records.ts";
import { asSimplices } from "./cell_meshes.ts";
import {
  cube,
  ell,
  mappedCell,
  onCells,
  sampled,
  shaken,
  triples,
  watched,
  withFields,
} from "./samples.ts";

const valuesOf = (geom, formula, options?) =>
  calc(geom, `it=${formula}`, options).fields.at(-1).values;

/** Checks that `formula` is `f` of the position at every point. */
function expect(volume, formula, f, tolerance = 1e-11) {
  const expected = triples(positionsOf(volume.layout)).flatMap((p) => f(...p));
  near(valuesOf(volume, formula), expected, tolerance);
}

const FLOW = { U: (x, y, z) => [2 * x - y + z, 3 * x + 5 * y, 7 * y - z + 1] };
const bend = (x, y, z) => [x + 0.1 * y * y, y + 0.1 * x * z, z + 0.1 * Math.sin(x + y)];
const shear = (x, y, z) => [2 * x + y + 100, y - z, x + 3 * z];

function expectLinearFlow(layout) {
  const volume = sampled(layout, FLOW);
  expect(volume, "grad(U)", () => [2, -1, 1, 3, 5, 0, 0, 7, -1], 1e-10);
  expect(volume, "[div(U), curl(U)]", () => [6, 7, 1, 4], 1e-10);
}

for (const [name, type] of RECORDS.filter(([, { dimension }]) => dimension > 0)) {
  Deno.test(`the gradient in a ${name} is exact for the fields that it represents`, () => {
    if (type.dimension === 3) expectLinearFlow(mappedCell(type, bend));
    const order = type.degrees?.length ? Math.min(...type.degrees.filter(Boolean)) : type.order;
    // These have more nodes than corners, and yet lack some terms of degree 2.
    const n = /^quadratic(Linear|Pyramid)/.test(name) ? 1 : Math.min(order, 2);
    const slope = [1, 2, 3].map((k) => k <= type.dimension ? k : 0);
    // The nodes of a pyramid's record are those of a cube whose top has yet to shrink.
    const place = /pyramid/i.test(name) ? (r, s, t) => [r * (1 - t), s * (1 - t), t] : (...p) => p;
    const height = (x, y, z) => x + 2 * y + 3 * z;
    const volume = sampled(mappedCell(type, place), { f: (...p) => height(...p) ** n });
    expect(volume, "grad(f)", (...p) => slope.map((k) => n * k * height(...p) ** (n - 1)), 1e-9);
  });
}

Deno.test("linear fields have exact derivatives in every kind of grid and mesh", () => {
  const size = [3, 4, 2],
    axes = [[0, 1, 5], [3, 2, 0.5, 0], [1, 2]].map((a) => Float64Array.from(a));
  const uniform = { type: "uniform", size, origin: [1, 2, 3], spacing: [0.5, -2, 3] };
  const positions = Float64Array.from(triples(positionsOf(uniform)).flatMap((p) => bend(...p)));
  const polar = triples(positionsOf(cube(3))).flatMap((
    [r, a, z],
  ) => [r * Math.cos(a), r * Math.sin(a), z]);
  [
    uniform,
    { ...uniform, direction: [0, 0.6, 0.8, 0, -0.8, 0.6, 1, 0, 0] },
    { type: "rectilinear", size, axes },
    { type: "structured", size, positions },
    { type: "structured", size: [4, 4, 4], positions: Float64Array.from(polar) },
    shaken(3, 1),
    asSimplices(sampled(shaken(3, 2))).layout,
    ell(9),
  ].forEach(expectLinearFlow);
});

Deno.test("a grid's differences are those of its cells, and a flat grid has none across it", () => {
  const f = { f: (x, y, z) => Math.sin(3 * x) * y * y + Math.exp(z * x) };
  for (
    const layout of [cube(4), { ...cube(4), size: [5, 1, 5] }, { ...cube(4), size: [1, 5, 1] }]
  ) {
    const listed = sampled(unstructured(layout), f);
    near(valuesOf(sampled(layout, f), "grad(f)"), valuesOf(listed, "grad(f)"));
  }
});

Deno.test("on a surface the gradient lies within it, and a mesh stays a mesh", () => {
  const positions = Float64Array.of(0, 0, 0, 2, 0, 2, 2, 1, 2, 1, 0.5, 1, 0, 1, 0);
  const mesh = { kind: "mesh", positions, faces: uniformCells(Uint32Array.of(0, 1, 2, 3, 4), 5) };
  const result = calc(mesh, ["g = grad(z)", "c = cells(x)"]);
  deepEqual([result.kind, result.fields.map(({ on }) => on)], ["mesh", ["points", "cells"]]);
  near(result.fields[0].values, Array(5).fill([0.5, 0, 0.5]).flat());
  near(result.fields[1].values, [1]);
});

Deno.test("the faces that a mesh lists beside its solids do not bend the gradient", () => {
  const solids = shaken(2, 3), cells = uniformCells(Uint32Array.of(0, 1, 3), 3);
  const face = { cells, cellTypes: Uint8Array.of(CELL.triangle) };
  expectLinearFlow({ ...solids, ...joinTypedCells([face, solids]) });
});

Deno.test("a linear field on cells has its exact gradient, in a single layer too", () => {
  const sheared = (layout) => ({
    ...layout,
    positions: Float64Array.from(triples(layout.positions).flatMap((p) => shear(...p))),
  });
  const cases = [
    [shaken(3, 4), [1, 2, 3]],
    [sheared(asSimplices(sampled(shaken(2, 5))).layout), [1, 2, 3]],
    [{ type: "structured", size: [4, 4, 4], positions: shaken(3, 6).positions }, [1, 2, 3]],
    [{ type: "rectilinear", size: [3, 3, 3], axes: Array(3).fill(Float64Array.of(0, 1, 5)) }, [
      1,
      2,
      3,
    ]],
    [{ ...cube(3), size: [4, 4, 2] }, [1, 2, 0]],
    [unstructured({ ...cube(3), size: [4, 4, 2] }), [1, 2, 0]],
    [unstructured({ ...cube(3), size: [1, 4, 4] }), [0, 2, 3]],
    [{ ...cube(3), size: [1, 4, 4] }, [0, 2, 3]],
  ];
  for (const [layout, slope] of cases) {
    const found = triples(valuesOf(sampled(layout), "grad(cells(x + 2*y + 3*z))"));
    for (const gradient of found) near(gradient, slope, 1e-10);
  }
});

Deno.test("later formulas see earlier ones, a name is replaced, and mixed fields meet on cells", () => {
  const bar = withFields(sampled({ ...cube(1), size: [3, 1, 1] }), onCells("rho", [2, 4]));
  const { fields } = calc(bar, [
    "a = x^2",
    "a = a + 1",
    "m = rho*a",
    "r = points(rho)",
    "v = x, 1",
  ]);
  deepEqual(fields.slice(1).map(({ name, on, values }) => [name, on, ...values]), [
    ["a", "points", 1, 2, 5],
    ["m", "cells", 3, 14],
    ["r", "points", 2, 3, 4],
    ["v", "points", 0, 1, 1, 1, 2, 1],
  ]);
  const twice = withFields(
    sampled(bar.layout, { p: () => 1 }),
    onCells("p", [5, 6]),
    ...bar.fields,
  );
  deepEqual([[...valuesOf(twice, "p")], [...valuesOf(twice, "p*rho")]], [[1, 1, 1], [10, 24]]);
});

Deno.test("the divergence of a tensor is that of each row", () => {
  const volume = sampled(cube(2));
  expect(volume, "div([x, y, z, 2*x, 0, 0, 0, y, 4*z])", () => [3, 2, 5]);
  expect(volume, "div([x, y, z, 10*y, 100*z, 0])", () => [11, 101, 1]);
});

Deno.test("a hidden cell lends nothing to a gradient or a mean, and the grid stays a grid", () => {
  const layout = { ...cube(1), size: [4, 1, 1] }, f = { f: (x) => x < 3 ? 2 * x : 1e9 };
  const ghosts = onCells("vtkGhostType", [0, 0, 32], Uint8Array);
  const volume = withFields(sampled(layout, f), ghosts, onCells("c", [1, 2, 1e9]));
  const formulas = ["g = grad(f)_0", "p = points(c)", "h = grad(c)_0"];
  const [result, warnings] = watched((options) => calc(volume, formulas, options));
  const [g, p, h] = result.fields.slice(-3).map(({ values }) => values);
  deepEqual([[...g], [...p], warnings], [[2, 2, 2, NaN], [1, 1.5, 2, NaN], []]);
  near(h.subarray(0, 2), [1, 1]);
  equal(result.layout, layout);
});

Deno.test("what has no value is NaN, with one counted warning", () => {
  const formulas = ["a = sqrt(x - 0.5)", "b = a > 0", "c = x"];
  const [result, warnings] = watched((options) => calc(sampled(cube(1)), formulas, options));
  equal(result.fields[1].values[0], NaN);
  deepEqual(warnings, ['there is no finite value for "a" at 4 of 8 points, "b" at 4 of 8 points']);
  const cloud = {
    kind: "mesh",
    positions: Float64Array.of(1, 2, 3),
    faces: uniformCells(new Uint32Array(0), 1),
  };
  ok(valuesOf(cloud, "grad(x)").every(Number.isNaN));
});

Deno.test("an inverted cell is counted, and what cannot be computed is refused", () => {
  const { layout } = asSimplices(sampled(cube(1)));
  layout.cells.indices.subarray(0, 2).reverse();
  const volume = sampled(layout, FLOW);
  match(watched((options) => valuesOf(volume, "grad(x)", options))[1].join(), /1 inverted cell/);
  const refusals = [
    ["a = curl(x)", /curl cannot take a scalar/],
    ["a = grad(U, U)", /takes 1 argument/],
    ["a = pressure", /"pressure".*"U", "x"/],
    ["mag(U)", /expected NAME=FORMULA/],
    [`a = ${"grad(".repeat(9)}U${")".repeat(9)}`, /grad cannot take 243 components/],
    [`a = ${"cells(".repeat(900)}U${")".repeat(900)}`, /more than 32 deep/],
  ];
  for (const [text, message] of refusals) {
    throws(() => calc(volume, text), { name: "OoglError", message });
  }
  throws(() => calc(withFields(volume, onCells("c", [1])), "a=1"), /has 1 numbers, not 6/);
  throws(() => calc(sampled(cube(1)), "a=1", { limits: { elements: 7 } }), /exceed the limit/);
});

Deno.test("a formula for RGBA recolours a mesh", () => {
  const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0),
    colors = new Float64Array(12).fill(1);
  const mesh = { kind: "mesh", positions, colors, faces: uniformCells(Uint32Array.of(0, 1, 2), 3) };
  deepEqual([...calc(mesh, "RGBA = RGBA * [x, y, z, 1]").colors], [
    0,
    0,
    0,
    1,
    1,
    0,
    0,
    1,
    0,
    1,
    0,
    1,
  ]);
});
