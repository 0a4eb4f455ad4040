import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, ok } from "../../assert.ts";
import { read } from "../../../formats/read.ts";
import { write } from "../../../formats/write.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { bounds } from "../../../geometry/model/extent.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { asVolume, surfaceData } from "../../../geometry/volume/layout.ts";
import { positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { transform } from "../../../geometry/transform/transform.ts";
import { colorByField } from "../../../render/setup/color_by.ts";
import { render } from "../../../render/render.ts";

const near = (a, b) => ok(Math.abs(a - b) < 1e-9, `${a} is not ${b}`);
const field = (name, on, values) => ({
  name,
  on,
  components: 1,
  values: Float64Array.from(values),
});
const grid = (size, spacing = [1, 1, 1]) => ({
  kind: "volume",
  layout: { type: "uniform", size, origin: [0, 0, 0], spacing },
});

/** `list` holds a type and then points for each cell. */
function cells(points, list) {
  const offsets = [0];
  for (const cell of list) offsets.push(offsets.at(-1) + cell.length - 1);
  const indices = Uint32Array.from(list.flatMap((cell) => cell.slice(1)));
  const layout = {
    type: "unstructured",
    positions: Float64Array.from(points.flat()),
    cells: { offsets: Uint32Array.from(offsets), indices },
    cellTypes: Uint8Array.from(list, ([type]) => type),
  };
  return { kind: "volume", layout };
}

const digits = (text) => text.split(" ").map((word) => [...word].map(Number));
const withMeans = (points, groups) => [
  ...points,
  ...digits(groups).map((group) =>
    [0, 1, 2].map((k) => group.reduce((sum, i) => sum + points[i][k], 0) / group.length)
  ),
];
const prism = (base) => [0, 1].flatMap((z) => digits(base).map(([x, y]) => [x, y, z]));
const TETRAHEDRON = digits("000 100 010 001"), CUBE = prism("00 10 11 01");
const WEDGE = prism("00 10 01"), PYRAMID = digits("000 100 110 010 001");
const CUBE_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37";
const SOLIDS = [
  ["tetrahedron", TETRAHEDRON, 1 / 6],
  ["hexahedron", CUBE, 1],
  ["voxel", prism("00 10 01 11"), 1],
  ["wedge", WEDGE, 1 / 2],
  ["pyramid", PYRAMID, 1 / 3],
  ["pentagonalPrism", prism("00 20 21 12 01"), 3],
  ["hexagonalPrism", prism("10 21 22 13 02 01"), 4],
  ["quadraticTetrahedron", withMeans(TETRAHEDRON, "01 12 20 03 13 23"), 1 / 6],
  ["quadraticHexahedron", withMeans(CUBE, CUBE_EDGES), 1],
  ["triquadraticHexahedron", withMeans(CUBE, `${CUBE_EDGES} 07 16 05 36 02 46 06`), 1],
  ["quadraticWedge", withMeans(WEDGE, "01 12 20 34 45 53 03 14 25"), 1 / 2],
  ["quadraticPyramid", withMeans(PYRAMID, "01 12 23 30 04 14 24 34"), 1 / 3],
];
const MIRROR = [-1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

Deno.test("every solid cell has a closed outward surface, in either handedness", () => {
  for (const [name, points, volume] of SOLIDS) {
    const list = [[CELL[name], ...points.keys()]], solid = cells(points, list);
    const left = cells(points.map(([x, y, z]) => [-x, y, z]), list);
    for (const geom of [solid, left, transform(solid, MIRROR)]) {
      near(describe(geom).volume, volume);
      near(describe(geom).area, describe(solid).area);
    }
  }
});

Deno.test("a grid has the surface of its listed cells, and fields follow", async () => {
  const sizes = fc.tuple(...Array(3).fill(fc.integer({ min: 2, max: 5 })));
  await fc.assert(
    fc.property(sizes, fc.constantFrom(1, -1), (size, step) => {
      const { layout } = grid(size, [step, 1, 1]), listed = unstructured(layout);
      const xyz = positionsOf(layout), count = listed.cellTypes.length;
      const fields = [
        field("z", "points", xyz.filter((_, i) => i % 3 === 2)),
        field("id", "cells", Array(count).keys()),
      ];
      const [a, b] = [layout, listed].map((layout) => flatten({ kind: "volume", layout, fields }));
      const faces = ({ faces, fields }) =>
        [...fields[1].values].map((id, i) =>
          `${id} ${faces.indices.slice(4 * i, 4 * i + 4).sort()}`
        ).sort();
      deepEqual(a.positions, b.positions);
      deepEqual(faces(a), faces(b));
      deepEqual(a.fields[0].values, a.positions.filter((_, i) => i % 3 === 2));
      near(describe(a).volume, count);
      near(describe(b).volume, count);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("faces between solids go, as do flat cells that lie on a solid", () => {
  const points = [...TETRAHEDRON, [0, 0, -1]];
  const list = [[5, 0, 1, 2], [10, 0, 1, 2, 3], [5, 1, 2, 3], [12, 0, 1, 2, 2, 4, 4, 4, 4]];
  const found = describe(cells(points, list));
  deepEqual([found.cells, found.faces, found.topology.closed], [2, 6, true]);
  near(found.volume, 1 / 3);
});

Deno.test("a strip faces one way, and the same way in a mirror", () => {
  for (const count of [4, 5]) {
    const points = digits("000 100 010 110 020").slice(0, count);
    const strip = cells(points, [[CELL.strip, ...points.keys()]]);
    for (const geom of [strip, transform(strip, MIRROR)]) {
      const { positions: p, faces: { indices } } = flatten(geom);
      equal(indices.length, 3 * (count - 2));
      for (let at = 0; at < indices.length; at += 3) {
        const [a, b, c] = indices.subarray(at, at + 3).map((i) => 3 * i);
        equal((p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]), 1);
      }
    }
  }
});

const hot = {
  ...grid([3, 3, 3]),
  fields: [field("heat", "points", Array(27).fill(1).with(13, 9))],
};

Deno.test("counts and ranges include the inside", () => {
  const { vertices, cells, faces, fields } = describe({ kind: "list", items: [hot, hot] });
  deepEqual([vertices, cells, faces, fields[0].max], [54, 16, 48, 9]);
  deepEqual(colorByField(hot, { field: "heat" }).range, [1, 9]);
  deepEqual(bounds(grid([2001, 2001, 2001])).max, [2000, 2000, 2000]);
});

Deno.test("a volume is drawn by its first field", () => {
  const size = [200, 120];
  deepEqual(render(hot, { size }).data, render(hot, { size, field: "heat" }).data);
});

Deno.test("surface formats take the outside, with one warning", async () => {
  for (const format of ["oogl", "off", "stl", "ply", "obj"]) {
    const warnings = [];
    const bytes = await write(hot, { format, onWarning: (w) => warnings.push(`${w}`) });
    near(describe(await read(bytes)).volume, 8);
    equal(warnings.length, 1);
    ok(warnings[0].includes("volume cells"));
  }
});

Deno.test("a uniform grid stays uniform unless it is sheared", () => {
  const turn = [0, 2, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 5, 0, 0, 1];
  for (const [m, type] of [[turn, "uniform"], [MIRROR.with(4, 1), "structured"]]) {
    const { layout } = transform(hot, m);
    equal(layout.type, type);
    const points = transform({ ...flatten(hot), positions: positionsOf(hot.layout) }, m);
    positionsOf(layout).forEach((value, i) => near(value, points.positions[i]));
  }
});

Deno.test("a coloured mesh with lines survives being a volume", async () => {
  const mesh = flatten(
    await read(
      "{LIST {OFF 3 1 0 0 0 0 1 0 0 0 1 0 3 0 1 2 1 0 0 1\n} {VECT 1 2 1 2 1 0 0 0 0 0 1 0 1 0 1}}",
    ),
  );
  deepEqual([...asVolume(mesh).layout.cellTypes], [CELL.triangle, CELL.line]);
  deepEqual(surfaceData(asVolume(mesh)), mesh);
});

Deno.test("several volumes are joined where they are placed", () => {
  const mirrored = { kind: "instance", geom: hot, transform: { matrix: MIRROR } };
  const { cells, bounds } = describe(asVolume({ kind: "list", items: [hot, mirrored] }));
  deepEqual([cells, bounds.min, bounds.max], [16, [-2, 0, 0], [2, 2, 2]]);
});
