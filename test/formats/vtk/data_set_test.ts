import { read } from "../../../formats/read.ts";
import { deepEqual, equal, rejects } from "../../assert.ts";

const grid = (size, rest = "", encoding = "ASCII") =>
  `# vtk DataFile Version 3.0\nx\n${encoding}\nDATASET STRUCTURED_POINTS\nDIMENSIONS ${size}\n${rest}`;
const image = (extent, data = "") =>
  `<VTKFile type="ImageData"><ImageData><Piece Extent="${extent}"/>${data}</ImageData></VTKFile>`;

Deno.test("a huge grid without data is refused, and a modest one read", async () => {
  for (
    const text of [grid("14000 14000 1"), grid("7000 7000 2"), image("0 13999 0 13999 0 0")]
  ) {
    await rejects(read(text), /without data.*limit/);
  }
  for (const size of [[512, 512, 512], [2048, 2048, 1]]) {
    deepEqual((await read(grid(size.join(" ")))).layout.size, size);
  }
});

Deno.test("an array with very many components and no values is left out", async () => {
  const legacy = grid("0 0 0", "POINT_DATA 0\nFIELD f 2\na 150000000 0 float\nb 3 0 float\n");
  deepEqual((await read(legacy)).fields.map(({ name }) => name), ["b"]);
  const array = '<DataArray type="Float32" NumberOfComponents="150000000" NumberOfTuples="0"/>';
  equal((await read(image("0 1 0 1 0 1", `<FieldData>${array}</FieldData>`))).notes, undefined);
});

Deno.test("variants are numbers if all of them are, and else text", async () => {
  const rest =
    "FIELD f 1\nn 1 3 variant\n6 3\n13 a%20b\n13 \nPOINT_DATA 2\nFIELD f 1\nv 1 2 variant\n6 3\n11 0.5\n";
  for (const encoding of ["ASCII", "BINARY"]) {
    const { notes, fields } = await read(grid("2 1 1", rest, encoding));
    deepEqual([notes[0].values, [...fields[0].values]], [["3", "a b", ""], [3, 0.5]]);
  }
});

Deno.test("points of two components lie in the plane z = 0", async () => {
  const { layout } = await read(`<VTKFile type="StructuredGrid"><StructuredGrid>
    <Piece Extent="0 1 0 0 0 0"><Points><DataArray type="Float64" NumberOfComponents="2">1 2 3 4</DataArray>
    </Points></Piece></StructuredGrid></VTKFile>`);
  deepEqual([...layout.positions], [1, 2, 0, 3, 4, 0]);
  const start = grid("2 1 1").replace("_POINTS", "_GRID") + "POINTS 2 float\n";
  for (const rows of ["1 2\n3 4\nPOINT_DATA 2", "1 2\n0 3\n4 0\n"]) {
    deepEqual((await read(start + rows)).layout.positions, layout.positions);
  }
});
