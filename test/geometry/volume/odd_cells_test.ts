import { describe, outerSurface, probe, transform } from "../../../geometry/mod.ts";
import { contour, integrate, threshold } from "../../../geometry/fields/mod.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";
import { ELL, oneCell, prismFaces, prismOn, volumeOf } from "./records.ts";

const near = (a, b, by = 1e-12) => ok(Math.abs(a - b) <= by, `${a} is not ${b}`);

function warningsOf(run) {
  const warnings = [];
  run({ onWarning: ({ message }) => warnings.push(message) });
  return warnings.join();
}

/** One cell that fills the unit square or cube, with its far side along y bent to y = 1 + 4x(1 − x). */
function arch(type, hand = 1) {
  const points = type.nodes.map(([x, y, z]) => [x, y * (1 + 4 * x * (1 - x)), hand * z]);
  const { layout, ...rest } = volumeOf(points, []);
  return { ...rest, layout: { ...layout, ...oneCell(type) } };
}

const ARCHES = {
  "quadratic hexahedron": cellType(CELL.quadraticHexahedron),
  "triquadratic hexahedron": cellType(CELL.triquadraticHexahedron),
  "Lagrange hexahedron": cellType(CELL.lagrangeHexahedron).variant(24, Uint32Array.of(3, 1, 2)),
};
const ARC = Math.sqrt(17) / 2 + Math.asinh(4) / 8;

for (const [name, type] of Object.entries(ARCHES)) {
  Deno.test(`a bent ${name} of either hand is measured by its shape functions, and diced finely`, () => {
    for (const hand of [1, -1]) {
      const volume = arch(type, hand), exact = describe(volume), mesh = outerSurface(volume);
      near(exact.volume, 5 / 3);
      near(exact.area, 10 / 3 + 3 + ARC, 3e-3); // No Gauss rule has a square root exactly.
      near(describe(mesh).volume, 5 / 3, 3e-3);
      const p = mesh.positions;
      mesh.fields[0].values.forEach((f, i) =>
        near(f, 1 + 2 * p[3 * i] + 3 * p[3 * i + 1] - p[3 * i + 2])
      );
    }
  });
}

Deno.test("a bent flat cell has its own area, also when stretched", () => {
  const geom = arch(cellType(CELL.quadraticQuad));
  near(describe(geom).area, 5 / 3);
  const stretch = [2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  near(describe(transform(geom, stretch)).area, 10);
});

const CUBE = [0, 1].flatMap((z) => [[0, 0, z], [1, 0, z], [1, 1, z], [0, 1, z]]);
const EIGHT = [...CUBE.keys()];

/** Three cubes in a row, of which the last is mirrored. */
const row = (vtk, faces) =>
  volumeOf(
    [0, 2, 4].flatMap((dx) => CUBE.map(([x, y, z]) => [x + dx, y, dx < 4 ? z : 1 - z])),
    [0, 8, 16].map((first) => [vtk, EIGHT.map((k) => k + first), faces]),
  );

Deno.test("probing warns of an inverted cell if that gives a value", () => {
  for (const volume of [row(CELL.hexahedron), row(CELL.polyhedron, prismFaces(4))]) {
    const at = (x) =>
      warningsOf((options) => probe(volume, [[x, 0.5, 0.5], [x, 0.2, 0.2]], options));
    match(at(4.5), /1 inverted cell/);
    equal(at(2.5), "");
  }
});

Deno.test("polyhedra whose faces are listed either way round are never called inverted", () => {
  const faces = prismFaces(4).map((face, i) => i === 3 ? face.toReversed() : face);
  equal(warningsOf((options) => describe(row(CELL.polyhedron, faces), options)), "");
});

Deno.test("cutting a U warns that it is inexact, and cutting an L does not", () => {
  const you = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
  const cutting = (outline) =>
    warningsOf((options) =>
      threshold(prismOn(outline), { ...options, field: "y", range: [0, 2], cut: true })
    );
  match(cutting(you), /inexact at 1 cell/);
  equal(cutting(ELL), "");
});

const COLLAPSES = {
  wedge: [([r, s, t]) => [r * (1 - s), s, t], 1 / 2, 0.15],
  pyramid: [([r, s, t]) => [r * (1 - t), s * (1 - t), t], 1 / 3, (1 - 0.7 ** 3) / 3],
  tetrahedron: [([r, s, t]) => [r * (1 - s) * (1 - t), s * (1 - t), t], 1 / 6, (1 - 0.7 ** 3) / 6],
};

for (const [name, [place, whole, below]] of Object.entries(COLLAPSES)) {
  Deno.test(`a ${name} that is stored as a quadratic brick is cut as a ${name}`, () => {
    const nodes = cellType(CELL.triquadraticHexahedron).nodes.map(place), keys = nodes.map(String);
    const cell = [CELL.triquadraticHexahedron, keys.map((key) => keys.indexOf(key))];
    const volume = volumeOf(nodes, [cell], ([x, y, z]) => x * x + y * y + z * z);
    near(integrate(volume).measure, whole);
    near(integrate(threshold(volume, { field: "z", range: [-1, 0.3], cut: true })).measure, below);
    // An eighth of a ball of radius 1/2
    near(integrate(contour(volume, { field: "f", values: [0.25] })).measure, Math.PI / 8, 3e-3);
  });
}

Deno.test("colours in bytes stay colours on a contour", () => {
  const volume = volumeOf(CUBE, [[CELL.hexahedron, EIGHT]]);
  const values = Uint8Array.from(CUBE.flatMap(([x]) => [255 * x, 0, 255]));
  volume.fields.push({ name: "RGB", on: "points", components: 3, values });
  deepEqual([...contour(volume, { field: "x", values: [0.2] }).colors.subarray(0, 4)], [
    0.2,
    0,
    1,
    1,
  ]);
});

Deno.test("no wall stands between a curved cell that is cut and one that is not", () => {
  const type = cellType(CELL.quadraticHexahedron);
  const points = [0, 1].flatMap((dx) => type.nodes.map(([x, y, z]) => [x + dx, y, z])),
    keys = points.map(String);
  const numbers = keys.map((key) => keys.indexOf(key));
  const volume = volumeOf(points, [[type.vtk, numbers.slice(0, 20)], [
    type.vtk,
    numbers.slice(20),
  ]]);
  near(describe(threshold(volume, { field: "x", range: [-1, 1.25], cut: true })).area, 7);
});
