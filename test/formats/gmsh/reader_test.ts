import { Buffer } from "node:buffer";
import * as fc from "npm:fast-check@^5";
import { elementType } from "../../../formats/gmsh/elements.ts";
import { read, readSeries } from "../../../formats/read.ts";
import { parseGmsh } from "../../../formats/sync.ts";
import { deepEqual, equal, match, rejects } from "../../assert.ts";
import { binaryGmsh, GMSH_2, GMSH_4 } from "../solver_samples.ts";

const valuesOf = ({ fields }) => Object.fromEntries(fields.map((f) => [f.name, [...f.values]]));
const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));

Deno.test("both versions give the cells, groups, names and views, with any line ends", async () => {
  for (const text of [GMSH_2, GMSH_4, GMSH_4.replaceAll("\n", "\r\n")]) {
    const series = await readSeries(text), volume = await series.at(1.5);
    deepEqual(series.times, [0.5, 2.5]);
    deepEqual([...volume.layout.positions], [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
    deepEqual([...volume.layout.cellTypes, ...volume.layout.cells.indices], [
      5,
      10,
      0,
      1,
      3,
      0,
      1,
      2,
      3,
    ]);
    deepEqual(valuesOf(volume), {
      "heat flow": [3, 4, 5, 6],
      v: [NaN, NaN, NaN, 1, 2, 3],
      physical: [3, 6],
    });
    deepEqual(volume.notes.map(({ name, values }) => [name, ...values]), [["the lid", 3, 2], [
      "steel",
      6,
      3,
    ]]);
  }
});

Deno.test("binary files of either byte order read alike, in any chunks", async () => {
  const versions = fc.constantFrom("2.2", "4.1");
  await fc.assert(
    fc.asyncProperty(
      versions,
      fc.boolean(),
      fc.integer({ min: 1, max: 99 }),
      async (version, little, n) => {
        const bytes = bytesOf(binaryGmsh(version, little));
        const volume = await read(Array.from(bytes, (_, i) => bytes.subarray(n * i, n * i + n)));
        deepEqual([...volume.layout.positions], [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]);
        deepEqual(valuesOf(volume), { f: [0, 0.1, 0.2, 0.3], physical: [6] });
      },
    ),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("quadratic solids have the order of nodes that meshio gives them", () => {
  const hexahedron = [0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15];
  deepEqual(elementType(11).nodes, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]);
  deepEqual(elementType(17).nodes, hexahedron);
  deepEqual(elementType(12).nodes, [...hexahedron, 22, 23, 21, 24, 20, 25, 26]);
  deepEqual(elementType(18).nodes, [0, 1, 2, 3, 4, 5, 6, 9, 7, 12, 14, 13, 8, 10, 11]);
});

Deno.test("a complete element of a higher order is a Lagrange cell with each node once", () => {
  for (
    const [number, vtk, size] of [[28, 68, 6], [25, 69, 21], [37, 70, 25], [31, 71, 56], [
      93,
      72,
      125,
    ], [91, 73, 75]]
  ) {
    const type = elementType(number);
    equal(type.vtk, vtk);
    deepEqual(type.nodes.toSorted((a, b) => a - b), [...Array(size).keys()]);
  }
});

Deno.test("an element that version 2 repeats for a second group counts once", async () => {
  const text = GMSH_2.replace("$Elements\n2", "$Elements\n3")
    .replace("$EndElements", "13 4 2 8 1 9 7 5000000000 2\n$&");
  const warnings = [], volume = await read(text, { time: 0.5, onWarning: (w) => warnings.push(w) });
  deepEqual(valuesOf(volume).physical, [3, 6]);
  match(`${warnings}`, /several physical groups/);
});

Deno.test("values at the nodes of elements are averaged", () => {
  const view =
    `$ElementNodeData\n1\n"s"\n0\n3\n0\n1\n2\n11 3 1 2 3\n12 4 3 4 5 7\n$EndElementNodeData`;
  deepEqual(valuesOf(parseGmsh(GMSH_2 + view)).s, [2, 3, 5, 5]);
});

Deno.test("a fault is named with its line", async () => {
  for (
    const [from, to, message] of [
      ["2.2 0", "4 0", /a:2:.*versions 2 and 4.1 are read, but this is 4;/],
      ["3 1 9 7 2", "3 1 9 7 8", /a:18:.*element 11 names the node 8/],
      ["11 2 2", "11 999 2", /a:18:.*999 is no known type/],
      ["$Nodes\n4", "$Nodes\n5", /a:15:1: expected a number of \$Nodes, found "\$EndNodes"/],
      ["$Nodes\n4", "$Nodes\n3", /a:14:1: expected \$EndNodes/],
      ["12 1 2 3", "14 1 2 3", /"v" has a value for the missing element 14/],
    ]
  ) await rejects(read(GMSH_2.replace(from, to), { source: "a" }), message);
});
