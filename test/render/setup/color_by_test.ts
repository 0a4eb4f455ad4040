import { read } from "../../../formats/read.ts";
import { noCells, uniformCells } from "../../../geometry/model/cells.ts";
import { translation } from "../../../geometry/transform/motions.ts";
import { colormapTable, parseColormap } from "../../../options/colormap.ts";
import { colorByField, defaultField } from "../../../render/setup/color_by.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const RED_GREEN_BLUE = [0, 1, 0, 0, 0.5, 0, 1, 0, 1, 0, 0, 1];
const field = (name, on, components, ...values) => (
  { name, on, components, values: Float64Array.from(values) }
);
const square = {
  kind: "mesh",
  positions: Float64Array.of(0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0),
  faces: uniformCells(Uint32Array.of(0, 1, 2, 0, 2, 3), 3),
  colors: new Float64Array(16),
  fields: [
    field("heat", "points", 1, 10, 30, 20, 10),
    field("gaps", "points", 1, 0, 1, 2, NaN),
    field("flow", "cells", 2, 3, -4, 5, 12),
  ],
};
const by = (geom, name, more) =>
  colorByField(geom, { field: name, colormap: RED_GREEN_BLUE, ...more });

function texel({ appearance }, s, t) {
  const { width, height, data } = appearance.texture.image.decoded;
  const at = 3 * (Math.floor(t * height) * width + Math.floor(s * width));
  return [...data.subarray(at, at + 3)];
}

Deno.test("halfway between the ends of the range lies the middle of the map", () => {
  const before = structuredClone(square), { geom, range, label } = by(square, "heat");
  deepEqual([range, label, geom.colors], [[10, 30], "heat", undefined]);
  const [s0, t, s1] = geom.uvs;
  deepEqual([s0, (s0 + s1) / 2, s1].map((s) => texel(geom, s, t)), [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
  ]);
  deepEqual(square, before);
});

Deno.test("a vector counts by its length, or by one component", () => {
  deepEqual(by(square, "flow").range, [5, 13]);
  deepEqual(by(square, "flow:1").range, [-4, 12]);
  const { faceColors } = by(square, "flow", { range: [0, 10] }).geom;
  deepEqual([...faceColors], [0, 1, 0, 1, 0, 0, 1, 1]);
});

Deno.test("NaN is grey, and is left out of the range", () => {
  const { geom, range } = by(square, "gaps"), uvs = geom.cornerUvs;
  deepEqual(range, [0, 2]);
  deepEqual(texel(geom, uvs[0], uvs[1]), [255, 0, 0]);
  for (const at of [6, 8, 10]) equal(new Set(texel(geom, uvs[at], uvs[at + 1])).size, 1);
  const { colors } = by({ ...square, faces: noCells() }, "gaps").geom;
  deepEqual([...colors.subarray(4, 8)], [0, 1, 0, 1]);
  ok(colors[12] > 0 && colors[12] === colors[13] && colors[13] === colors[14]);
});

Deno.test("names, appearances and sharing stay; coordinates are the world's", () => {
  const shared = { ...square, name: "tile", appearance: { edge: true } };
  const moved = { kind: "instance", geom: shared, transform: { matrix: translation([5, 0, 0]) } };
  const scene = { kind: "list", items: [shared, moved] };
  const [first, second] = by(scene, "heat").geom.items;
  equal(first, second.geom);
  deepEqual([first.name, first.appearance.edge, first.appearance.texturing], ["tile", true, true]);
  deepEqual(by(scene, "x").range, [0, 7]);
  deepEqual(by({ ...square, fields: [field("x", "cells", 1, 8, 9)] }, "x").range, [8, 9]);
});

Deno.test("an unknown field is refused with the list of those there are", () => {
  throws(() => by(square, "haet"), /"heat", "gaps", "flow", "x", "y", "z"; did you mean "heat"/);
  throws(() => by(square, "flow:2"), /no component 2/);
  throws(() => by(square, "heat", { range: [0, Infinity] }), /finite/);
});

Deno.test("stops may come in any order, and the outer ones extend to the ends", () => {
  const table = colormapTable([0.75, 1, 1, 1, 0.25, 0, 0, 0], 5);
  deepEqual([...table.filter((_, i) => i % 3 === 0)], [0, 0, 0.5, 1, 1]);
});

Deno.test("viridis follows Matplotlib's table between its stops", () => {
  const table = colormapTable(parseColormap("viridis"), 256);
  const rows = [[20, 0.2832, 0.1157, 0.4361], [100, 0.1666, 0.4637, 0.5581], [
    243,
    0.8762,
    0.8911,
    0.0953,
  ]];
  for (const [row, ...color] of rows) {
    color.forEach((channel, k) => ok(Math.abs(table[3 * row + k] - channel) < 2 / 255));
  }
});

Deno.test("a volume is coloured by its active scalars", async () => {
  const array = (name, n) =>
    `<DataArray type="Float32" Name="${name}" NumberOfComponents="${n}" format="ascii">${
      "1 ".repeat(8 * n)
    }</DataArray>`;
  for (const active of ["a", "b"]) {
    const volume = await read(
      `<VTKFile type="ImageData"><ImageData WholeExtent="0 1 0 1 0 1"><Piece Extent="0 1 0 1 0 1">
      <PointData Scalars="${active}">${
        array("flow", 3) + array("a", 1) + array("b", 1)
      }</PointData></Piece></ImageData></VTKFile>`,
    );
    equal(defaultField(volume, {}), active);
  }
});
