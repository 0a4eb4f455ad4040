import {
  contour,
  cutVolume,
  integrate,
  sliceVolume,
  threshold,
} from "../../../geometry/fields/mod.ts";
import { Random } from "../../../geometry/math/random.ts";
import { measureSurface } from "../../../geometry/mesh/measures.ts";
import { cellCount, sequence } from "../../../geometry/model/cells.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { check } from "../../../geometry/solid/check/check.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { cellTotal } from "../../../geometry/volume/layout_parts.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";
import { oneCell, RECORDS } from "../volume/records.ts";
import { cube, cubes, sampled } from "./cell_meshes.ts";

const HEXAGON = 3 * Math.sqrt(3) / 4, sum = (x, y, z) => x + y + z;
const radius2 = (x, y, z) => (x - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2;
const isInside = (...xyz) => xyz.every((x) => x > 1e-9 && x < 1 - 1e-9);

function near(actual, expected, tolerance, label = "") {
  ok(Math.abs(actual - expected) <= tolerance, `${label}: ${actual} is not ${expected}`);
}

function warningsOf(run) {
  const messages = [];
  run({ onWarning: ({ message }) => messages.push(message) });
  return messages;
}

function withCellField(volume, name, value, type = Float64Array) {
  const values = type.from(sequence(cellTotal(volume.layout)), value);
  return { ...volume, fields: [...volume.fields, { name, on: "cells", components: 1, values }] };
}

Deno.test("a linear field's contour and a slice are the same hexagon, with the other fields", () => {
  for (const [name, layout] of [...cubes(3), ...cubes(4)]) {
    const volume = sampled(layout, { f: sum, g: (x, y) => 2 * x - y });
    const plane = { point: [0.5, 0.5, 0.5], normal: [1, 1, 1] };
    for (
      const mesh of [contour(volume, { field: "f", values: [1.5] }), sliceVolume(volume, { plane })]
    ) {
      const { measure, means } = integrate(mesh);
      near(measure, HEXAGON, 1e-12, name),
        near(means.f, 1.5, 1e-12, name),
        near(means.g, 0.5, 1e-12, name);
    }
  }
});

Deno.test("noise inside a high border gives a solid that faces outward, even with values on the level", () => {
  const random = new Random(1);
  for (const [name, layout] of cubes(5)) {
    for (const steps of [1e9, 3, 3, 3, 2]) {
      const noise = (...p) => isInside(...p) ? Math.floor(random.next() * steps) / steps : 2;
      const mesh = contour(sampled(layout, { noise }), { values: [Math.floor(steps / 2) / steps] });
      const single = { ...mesh, positions: Float32Array.from(mesh.positions) };
      ok(
        check(mesh).solid && check(single).solid,
        `${name} ${steps}: ${JSON.stringify(check(single))}`,
      );
      ok(measureSurface(mesh).volume > 0, name);
    }
  }
});

Deno.test("a plane through a layer of nodes, the base or the top gives each face once", () => {
  for (const [name, layout] of cubes(2)) {
    for (const z of [0, 0.5, 1]) {
      const mesh = sliceVolume({ kind: "volume", layout }, {
        plane: { point: [0, 0, z], normal: [0, 0, 1] },
      });
      near(integrate(mesh).measure, 1, 1e-12, `${name} at ${z}`);
      if (name === "uniform") deepEqual([mesh.positions.length / 3, cellCount(mesh.faces)], [9, 4]);
    }
  }
});

Deno.test("each face has the values of the cell that it lies in", () => {
  for (
    const [name, layout] of cubes(3).filter(([name]) => /uniform|turned|structured/.test(name))
  ) {
    const volume = withCellField(sampled(layout, {}), "id", (cell) => cell);
    const mesh = sliceVolume(volume, { plane: { normal: [0, 0, 1] }, count: 3 });
    deepEqual([...mesh.fields[0].values].sort((a, b) => a - b), [...sequence(27)], name);
  }
});

Deno.test("the halves of a cut are solids, and their integrals add up", () => {
  const random = new Random(2), next = () => random.next() - 0.5;
  for (const [name, layout] of cubes(4)) {
    const volume = sampled(layout, { f: sum });
    for (const normal of [[0, 0, 1], [1, 1, 0], [1, 1, 1], [1, 1, 3], [next(), next(), next()]]) {
      const [below, above] = ["below", "above"].map((keep) => {
        const half = cutVolume(volume, { plane: { point: [0.5, 0.5, 0.5], normal }, keep });
        ok(check(flatten(half)).solid, `${name} ${normal} ${keep}`);
        if (name !== "mixed") {
          deepEqual(warningsOf((options) => integrate(half, options)), [], name);
        }
        return integrate(half);
      });
      near(below.measure, 0.5, 1e-12, name), near(above.measure, 0.5, 1e-12, name);
      near(below.integrals.f + above.integrals.f, 1.5, 1e-12, name);
    }
  }
});

Deno.test("a cut leaves whole cells as they are", () => {
  const plane = { point: [0, 0, 0.6], normal: [0, 0, 1] };
  const { cellTypes } = cutVolume({ kind: "volume", layout: cube(4) }, { plane }).layout;
  equal(cellTypes.filter((vtk) => vtk === CELL.hexahedron).length, 32);
});

Deno.test("threshold() keeps whole cells, or cuts them at both ends", () => {
  for (const [name, layout] of [...cubes(1), ...cubes(3)]) {
    const part = threshold(sampled(layout, { f: sum }), { range: [1, 2], cut: true });
    near(integrate(part).measure, 2 / 3, 1e-12, name);
  }
  const volume = withCellField(sampled(cube(4), {}), "c", (cell) => cell % 4 / 10, Float32Array);
  equal(cellTotal(threshold(volume, { field: "z", range: [0.25, 0.8] }).layout), 32);
  equal(cellTotal(threshold(volume, { range: [0.1, 0.1] }).layout), 16);
});

Deno.test("every type of cell is cut into parts that add up", () => {
  for (const [name, type] of RECORDS.filter(([, { dimension }]) => dimension > 0)) {
    // The apex of a pyramid is its whole top.
    const taper = (t) => type.dimension === 3 && type.corners.length === 5 ? 1 - t : 1;
    const positions = Float64Array.from(
      type.nodes.flatMap(([r, s, t]) => [r * taper(t), s * taper(t), t]),
    );
    const volume = sampled({ ...oneCell(type), positions }, { f: (x, y, z) => x + 2 * y + 3 * z });
    const plane = { point: [0.4, 0.1, 0.1], normal: [3, 1, 2] }, whole = integrate(volume);
    const [a, b] = ["below", "above"].map((keep) => integrate(cutVolume(volume, { plane, keep })));
    near(a.measure + b.measure, whole.measure, 1e-12, name);
    near(a.integrals.f + b.integrals.f, whole.integrals.f, 1e-12, name);
    ok(a.measure > 0 && b.measure > 0, name);
  }
});

Deno.test("a ball inside one quadratic cell is found, though no node lies in it", () => {
  const [, type] = RECORDS.find(([name]) => name === "quadraticHexahedron");
  const volume = sampled({ ...oneCell(type), positions: Float64Array.from(type.nodes.flat()) }, {
    radius2,
  });
  const ball = contour(volume, { values: [0.16] }), exact = 4 / 3 * Math.PI * 0.4 ** 3;
  ok(check(ball).solid);
  near(measureSurface(ball).volume / exact, 1, 0.02);
  near(integrate(threshold(volume, { range: [-1, 0.16], cut: true })).measure / exact, 1, 0.02);
});

Deno.test("the contours of a surface are joined lines", () => {
  const square = sampled({ ...cube(40), size: [41, 41, 1], origin: [0, 0, 0.5] }, { radius2 });
  for (const geom of [square, flatten(square)]) {
    const circles = contour(geom, { values: [0.16, 0.04] });
    equal(cellCount(circles.lines), 2);
    near(integrate(circles).measure, 2 * Math.PI * 0.6, 0.01);
  }
});

Deno.test("hidden cells and those with NaN count for nothing", () => {
  const layout = cube(4), options = { field: "f", values: [0.6] };
  const hidden = withCellField(
    sampled(layout, { f: (x) => x }),
    "vtkGhostType",
    (c) => c < 16 ? 32 : 0,
    Uint8Array,
  );
  const holed = sampled(layout, { f: (x, _, z) => z ? x : NaN });
  for (const volume of [hidden, holed]) {
    near(integrate(contour(volume, options)).measure, 0.75, 1e-12);
    near(integrate(threshold(volume, { range: [0.6, 1], cut: true })).measure, 0.3, 1e-12);
  }
  deepEqual(warningsOf((more) => contour(holed, { ...options, ...more })), [
    'left out 16 cells where "f" is NaN or infinite',
  ]);
});

Deno.test("a field may be a component, or on cells", () => {
  const { fields: [{ values }], ...rest } = sampled(cube(4), { f: sum });
  const U = {
    name: "U",
    on: "points",
    components: 2,
    values: Float64Array.from([...values].flatMap((f) => [0, f])),
  };
  const volume = withCellField({ ...rest, fields: [U] }, "c", (cell) => cell % 4);
  near(integrate(contour(volume, { field: "U_1", values: [1.5] })).measure, HEXAGON, 1e-12);
  ok(contour(volume, { field: "c", values: [1] }).positions.every((x, i) => i % 3 || x === 0.375));
  throws(
    () => contour(volume, { field: "U", values: [1] }),
    /2 components: name one, from U_0 to U_1/,
  );
  throws(
    () => contour(volume, { field: "p", values: [1] }),
    /no field is named "p"; the fields are "U", "c"/,
  );
});

Deno.test("a value or a range that misses is told with the field's range", () => {
  const volume = sampled(cube(2), { f: sum });
  deepEqual(warningsOf((options) => contour(volume, { ...options, values: [1, 7] })), [
    'there is no level set at 7: "f" runs from 0 to 3',
  ]);
  deepEqual(warningsOf((options) => threshold(volume, { ...options, range: [4, 5] })), [
    'no whole cell lies within 4 to 5: "f" runs from 0 to 3',
  ]);
});

Deno.test("a grid with a coordinate twice is contoured in the right place", () => {
  const ends = Float64Array.of(0, 1), axes = [Float64Array.of(0, 0.5, 0.5, 1), ends, ends];
  const volume = sampled({ type: "rectilinear", size: [4, 2, 2], axes }, { f: sum });
  near(integrate(contour(volume, { values: [1.5] })).measure, HEXAGON, 1e-12);
});

Deno.test("a concave polyhedron is sliced and cut along its true outline", () => {
  const outline = [[0, 0], [3, 0], [3, 1], [1, 1], [1, 3], [0, 3]], around = [0, 1, 2, 3, 4, 5];
  const sides = around.map((k) => [k, (k + 1) % 6, (k + 1) % 6 + 6, k + 6]);
  const faces = [around.toReversed(), around.map((k) => k + 6), ...sides];
  const details = Uint32Array.from(faces.flatMap((face) => [face.length, ...face]));
  const layout = {
    ...oneCell({ vtk: CELL.polyhedron, size: 12 }),
    positions: Float64Array.from([0, 1].flatMap((z) => outline.flatMap((xy) => [...xy, z]))),
    details: { offsets: Uint32Array.of(0, details.length), indices: details },
  };
  for (
    const [normal, level, area, below] of [[[0, 0, 1], 0.25, 5, 1.25], [
      [1, 1, 0],
      3,
      2 * Math.SQRT2,
      4,
    ]]
  ) {
    const plane = { normal, point: normal[2] ? [0, 0, level] : [level, 0, 0] },
      volume = { kind: "volume", layout };
    near(integrate(sliceVolume(volume, { plane })).measure, area, 1e-12);
    near(integrate(cutVolume(volume, { plane })).measure, below, 1e-12);
  }
});

Deno.test("curved cells of two types meet without a crack, and a quadratic field's halves add up", () => {
  const record = (wanted) => RECORDS.find(([name]) => name === wanted)[1];
  const hexahedron = record("quadraticHexahedron"), pyramid = record("quadraticPyramid");
  const places = [
    ...hexahedron.nodes,
    ...pyramid.nodes.map(([r, s, t]) => [r + t * (0.5 - r), s + t * (0.5 - s), 1 + t]),
  ].map(String);
  const distinct = [...new Set(places)];
  const layout = {
    type: "unstructured",
    positions: Float64Array.from(distinct.join().split(","), Number),
    cells: {
      offsets: Uint32Array.of(0, 20, 33),
      indices: Uint32Array.from(places, (place) => distinct.indexOf(place)),
    },
    cellTypes: Uint8Array.of(hexahedron.vtk, pyramid.vtk),
  };
  const volume = sampled(layout, { f: (x, y, z) => radius2(x, y, z - 0.4) });
  ok(check(contour(volume, { values: [0.09] })).solid);
  const plane = { point: [0.4, 0.5, 1], normal: [3, 1, 1] };
  const [a, b] = ["below", "above"].map((keep) => integrate(cutVolume(volume, { plane, keep })));
  near((a.integrals.f + b.integrals.f) / integrate(volume).integrals.f, 1, 5e-3);
});

Deno.test("normals are left out of contours and slices with a warning", () => {
  const [[, layout]] = cubes(3), plain = sampled(layout, { f: sum });
  const values = new Float64Array(3 * plain.fields[0].values.length).map((_, at) =>
    +(at % 3 === 0)
  );
  const fields = [...plain.fields, { name: "Normals", on: "points", components: 3, values }];
  const where = { values: [1.4], plane: { point: [0.4, 0.4, 0.4], normal: [1, 1, 1] } };
  for (const find of [contour, sliceVolume]) {
    const messages = warningsOf((options) => {
      equal(find({ ...plain, fields }, { ...options, ...where }).normals, undefined);
    });
    deepEqual(messages.map((text) => text.split(":")[0]), ['left out "Normals"']);
    deepEqual(warningsOf((options) => find(plain, { ...options, ...where })), []);
  }
});
