import { describe, probe, read, write } from "../../../mod.ts";
import { recordOf } from "../../../geometry/volume/cell_types.ts";
import { deepEqual, equal, match, ok, rejects } from "../../assert.ts";
import {
  ELL,
  oneCell,
  prismOn,
  RECORDS,
  straightNodes,
  volumeOf,
} from "../../geometry/volume/records.ts";

const near = (a, b) => ok(Math.abs(a - b) <= 1e-9, `${a} is not ${b}`);
const array = (name, values, more = "") =>
  `<DataArray type="Int32" Name="${name}" ${more} format="ascii">${values}</DataArray>`;
const CORNER = "0 0 0  3 0 0  0 2 0  0 0 1  9 9 9";

const xml = (cells, data = "", points = CORNER) =>
  `<VTKFile type="UnstructuredGrid"><UnstructuredGrid>
  <Piece NumberOfPoints="${points.split(/ +/).length / 3}" NumberOfCells="${
    cells.types.split(" ").length
  }">
  <Points>${array("p", points, 'NumberOfComponents="3"')}</Points>${data}
  <Cells>${Object.entries(cells).map(([name, values]) => array(name, values)).join("")}</Cells>
  </Piece></UnstructuredGrid></VTKFile>`;

const legacy = (type, cell, points = CORNER) =>
  `# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS ${points.split(/ +/).length / 3} double\n${points}
CELLS 1 ${cell.split(/ +/).length + 1}\n${
    cell.split(/ +/).length
  } ${cell}\nCELL_TYPES 1\n${type}\n`;

const STREAM = "4  3 0 2 1  3 0 1 3  3 1 2 3  3 2 0 3";
const CELLS = { connectivity: "4 3 2 1 0", offsets: "1 5", types: "1 42" };
const OLDER = { ...CELLS, faces: STREAM, faceoffsets: "-1 17" };
const NEWER = {
  ...CELLS,
  face_connectivity: "0 2 1 0 1 3 1 2 3 2 0 3",
  face_offsets: "3 6 9 12",
  polyhedron_to_faces: "3 1 2 0",
  polyhedron_offsets: "0 4",
};

Deno.test("a polyhedron is read from a legacy file and from both layouts of XML", async () => {
  for (const text of [legacy(42, STREAM), xml(OLDER), xml(NEWER)]) {
    near(describe(await read(text)).volume, 1);
  }
});

Deno.test("a polyhedron without proper faces is refused", async () => {
  const faults = [
    [legacy(42, STREAM.replace("4", "5")), /cell 0 is a polyhedron, but has no proper list/],
    [legacy(42, `${STREAM.slice(0, -1)}7`), /names point 7/],
    [xml(CELLS), /no array "faceoffsets"/],
    [xml({ ...OLDER, faceoffsets: "-1 -1" }), /cell 1 is a polyhedron/],
    [xml({ ...OLDER, faces: `${STREAM.slice(0, -1)}7` }), /names point 7, but there are only 5/],
    [xml({ ...NEWER, polyhedron_to_faces: "0 1 2 4" }), /cell 1 names face 4/],
  ];
  for (const [text, reason] of faults) await rejects(read(text), reason);
});

Deno.test("every type of cell comes back from VTK's formats, and fills the same space in UCD", async () => {
  const volumes = RECORDS.map(([, type]) => {
    const { layout, ...rest } = volumeOf(straightNodes(type), []);
    return { ...rest, layout: { ...layout, ...oneCell(type) } };
  });
  for (
    const volume of [...volumes, prismOn([[0, 0], [2, 0], [3, 1], [1, 3], [0, 1]]), prismOn(ELL)]
  ) {
    const { area } = describe(volume), type = recordOf(volume.layout, 0);
    for (
      const [format, binary] of [["vtk", false], ["vtk", true], ["vtu", false], ["ucd", false]]
    ) {
      const back = await read(await write(volume, { format, binary }), { format });
      near(describe(back).area, area);
      if (format === "ucd" || !type.shapeFunctions) continue;
      deepEqual(back.layout.cells, volume.layout.cells);
      equal(recordOf(back.layout, 0), type);
    }
  }
});

Deno.test("the degrees of a Lagrange cell come from the array that is marked so", async () => {
  const points = "0 0 0  1 0 0  1 2 0  0 2 0  1 1 0  0 1 0";
  const cells = { connectivity: "0 1 2 3 4 5", offsets: "6", types: "70" };
  const data = (degrees) =>
    `<CellData HigherOrderDegrees="d">${array("d", degrees, 'NumberOfComponents="3"')}</CellData>`;
  near(describe(await read(xml(cells, data("1 2 0"), points))).area, 2);
  await rejects(read(xml(cells, data("2 2 0"), points)), /6 points, .* degrees 2, 2, 0/);
  await rejects(read(xml(cells, "", points)), /cell 0 has 6 points, .* at no order/);
});

Deno.test("a Lagrange hexahedron is read with its last upright edges in either order", async () => {
  const [, { nodes }] = RECORDS.find(([name]) => name === "lagrangeHexahedron of 64 nodes");
  const order = [...nodes.keys()], older = order.toSpliced(28, 4, 30, 31, 28, 29);
  const values = `POINT_DATA 64\nSCALARS f double\nLOOKUP_TABLE default\n${
    nodes.map(([x, , z]) => x ** 3 * z).join(" ")
  }`;
  for (const cell of [order, older]) {
    const volume = await read(legacy(72, cell.join(" "), nodes.flat().join(" ")) + values);
    near(probe(volume, [[0.8, 0.9, 0.5]])[0].values.f, 0.8 ** 3 * 0.5);
  }
});

Deno.test("a linear cell keeps its corners if it lists a curved one's nodes; other counts are refused", async () => {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  near(describe(await read(legacy(10, "0 1 2 3 4 4 4 4 4 4"), { onWarning })).volume, 1);
  match(warnings.join(), /only the corners of 1 linear cell /);
  await rejects(read(legacy(10, "0 1 2 3 4")), /5 points, but its type 10 needs 4/);
  await rejects(read(legacy(36, "0 1 2 3 4")), /needs an even number/);
});

Deno.test("ghosts are left out under their present name and their old one", async () => {
  for (
    const [name, mark, cells] of [["vtkGhostType", 1, 0], ["vtkGhostType", 2, 1], [
      "vtkGhostLevels",
      2,
      0,
    ]]
  ) {
    const marks = `CELL_DATA 1\nFIELD f 1\n${name} 1 1 unsigned_char\n${mark}\n`;
    equal(describe(await read(legacy(10, "0 1 2 3") + marks)).cells, cells);
  }
});

Deno.test("32-bit floats come back from our own legacy text with every bit", async () => {
  const positions = Float32Array.of(0.1, 0, 0, 1, 0.3, 0, 0, 1, 1 / 3),
    values = Float32Array.of(0.1, 1e-9, 2 / 3);
  const { layout } = volumeOf([], [[5, [0, 1, 2]]]);
  const fields = [{ name: "f", on: "points", components: 1, values }];
  const back = await read(
    await write({ kind: "volume", layout: { ...layout, positions }, fields }, { format: "vtk" }),
  );
  deepEqual([back.layout.positions, back.fields[0].values], [positions, values]);
});
