/** Small results, as solvers write them. */

/** A tetrahedron and one of its faces, with sparse tags, a view of two steps and one on elements. */
const GMSH_DATA =
  `$NodeData\n1\n"heat flow"\n1\n0.5\n3\n0\n1\n4\n9 1\n7 2\n5000000000 3\n2 4\n$EndNodeData
$NodeData\n1\n"heat flow"\n1\n2.5\n3\n1\n1\n4\n2 8\n9 5\n7 6\n5000000000 7\n$EndNodeData
$ElementData\n1\n"v"\n0\n3\n0\n3\n1\n12 1 2 3\n$EndElementData\n`;
const GMSH_NAMES = `$PhysicalNames\n2\n2 3 "the lid"\n3 6 "steel"\n$EndPhysicalNames\n`;

export const GMSH_2 = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${GMSH_NAMES}$Nodes\n4
9 0 0 0\n7 1 0 0\n5000000000 0 1 0\n2 0 0 1\n$EndNodes
$Elements\n2\n11 2 2 3 1 9 7 2\n12 4 2 6 1 9 7 5000000000 2\n$EndElements\n${GMSH_DATA}`;

export const GMSH_4 = `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n${GMSH_NAMES}$Entities\n0 0 1 1
1 0 0 0 1 0 1 1 3 0\n1 0 0 0 1 1 1 1 6 1 1\n$EndEntities
$Nodes\n2 4 2 5000000000\n2 1 1 2\n9\n7\n0 0 0 0.5 0.5\n1 0 0 0.5 0.5
3 1 0 2\n5000000000\n2\n0 1 0\n0 0 1\n$EndNodes
$Elements\n2 2 11 12\n2 1 2 1\n11 9 7 2\n3 1 4 1\n12 9 7 5000000000 2\n$EndElements\n${GMSH_DATA}`;

/** A tetrahedron in group 6 with a view, one character a byte. */
export function binaryGmsh(version, little = true) {
  const pack = (setter, size, convert = Number) => (...values) => {
    const view = new DataView(new ArrayBuffer(size * values.length));
    values.forEach((value, i) => view[setter](size * i, convert(value), little));
    return String.fromCharCode(...new Uint8Array(view.buffer));
  };
  const int = pack("setInt32", 4), real = pack("setFloat64", 8);
  const size = pack("setBigUint64", 8, BigInt),
    section = (name, body) => `$${name}\n${body}\n$End${name}\n`;
  const points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const mesh = version === "2.2"
    ? section("Nodes", `4\n${points.map((p, i) => int(i + 10) + real(...p)).join("")}`) +
      section("Elements", `1\n${int(4, 1, 2, 1, 6, 1, 10, 11, 12, 13)}`)
    : section(
      "Entities",
      size(0, 0, 0, 1) + int(1) + real(0, 0, 0, 1, 1, 1) + size(1) + int(6) + size(0),
    ) +
      section(
        "Nodes",
        size(1, 4, 10, 13) + int(3, 1, 0) + size(4, 10, 11, 12, 13) + real(...points.flat()),
      ) +
      section("Elements", size(1, 1, 1, 1) + int(3, 1, 4) + size(1, 1, 10, 11, 12, 13));
  const view = `1\n"f"\n0\n3\n0\n1\n4\n${
    points.map((_, i) => int(i + 10) + real(i / 10)).join("")
  }`;
  return section("MeshFormat", `${version} 1 8\n${int(1)}`) + mesh + section("NodeData", view);
}

export const MEDIT = `# A corner\nMeshVersionFormatted 2\nDimension\n3\nVertices 4
0 0 0 0\n1 0 0 0\n0 1 0 0\n0 0 1 5\nTriangles\n1\n1 2 4 3\nTetrahedra\n1\n1 2 3 4 7\nEnd\n`;

export const vtkFile = (type, body, set = "") =>
  `<VTKFile type="${type}">\n<${type} ${set}>\n${body}</${type}></VTKFile>`;

const array = (name, values, type = "Float64") =>
  `<DataArray type="${type}" Name="${name}">${values.join(" ")}</DataArray>`;
const arrays = (fields) =>
  Object.entries(fields).map(([name, values]) =>
    array(name, values, name === "vtkGhostType" ? "UInt8" : undefined)
  ).join("");

/** A unit cube from `x` on, whose field `f` is `base` + x. */
export function cubeVtu(x, base = 0, notes = {}) {
  const points = Array.from({ length: 8 }, (_, i) => [x + (i & 1), i >> 1 & 1, i >> 2]);
  const cells = array("connectivity", [...points.keys()]) + array("offsets", [8]) +
    array("types", [11]);
  return vtkFile(
    "UnstructuredGrid",
    `<FieldData>${arrays(notes)}</FieldData><Piece NumberOfPoints="8" NumberOfCells="1">
<Points>${array("p", points.flat())}</Points><Cells>${cells}</Cells>
<PointData>${array("f", points.map(([x]) => base + x))}</PointData></Piece>`,
  );
}

/** Cells `from` up to `to` of a grid along x. */
export const rodVti = (from, to, cellData) =>
  vtkFile(
    "ImageData",
    `<Piece Extent="${from} ${to} 0 0 0 0"><CellData>${arrays(cellData)}</CellData></Piece>`,
  );

export const piecesOf = (type, ...names) =>
  vtkFile(`P${type}`, names.map((name) => `<Piece Source="${name}"/>\n`).join(""));

export const pvdOf = (...steps) =>
  vtkFile(
    "Collection",
    steps.map(([time, file]) => `<DataSet timestep="${time}" file="${file}"/>\n`).join(""),
  );

export const VTM = vtkFile(
  "vtkMultiBlockDataSet",
  `<DataSet name="inlet" file="a"/><DataSet name="absent"/>
<Block name="rest"><Piece name="pipe"><DataSet file="a"/><DataSet file="b"/></Piece></Block>`,
);

/** The 600 bytes that `PACKED` holds. */
export const UNPACKED = Uint8Array.from(
  { length: 600 },
  (_, i) => i < 450 ? Math.floor(i * i / 40) % 7 + Math.floor(i / 150) : i % 75 * 3,
);

/** As VTK 9.7 packs them, in base 64 with their header. */
export const PACKED = {
  LZ4:
    "AQAAAACAAABYAgAA3AEAAA==EgABAPJwAQECAgMDBAQFBgABAgMEBQYAAQIEBQABAwQGAAIEBgEDBQACBAYBAwYBBAYCBAACBQEEAAMGAgUBBAADAAMAAwADAAMABAEFAgYDAAQBBQIABAIGBAEGAwEGBAIABQMBBgQCAAYEAwEABQQCAQAGBQQDAgEABgUEBAMDAgIBAYUAAwIA8iABAQIDBAQFBQYHAQIDBAUGBwECAwUGAQIEBQcBAwUHAgQGAQMFBwIEBwIFBwMFAYcAEgcHAAUCAFIFAgYDBwcA9CUBBQMHBQIHBAIHBQMBBgQCBwUDAQcFBAIBBgUDAgEHBgUEAwIBBwYFBQQEAwMCAgEBAQEBBQADFgECjADyGgUGBwgCAwQGBwIDBQYIAgQGCAMFBwIEBggDBQgDBggEBgIEBwMGAgUIjgAFAgAAigASCAcA9CUCBgQIBgMIBQMIBgQCBwUDCAYEAggGBQMCBwYEAwIIBwYFBAMCCAcGBgUFBAQDAwICAgICBQByAwMEBAUFBoUABowA/zwAAwYJDA8SFRgbHiEkJyotMDM2OTw/QkVIS05RVFdaXWBjZmlsb3J1eHt+gYSHio2Qk5aZnJ+ipairrrG0t7q9wMPGyczP0tXY295LADNQ0tXY294=",
  LZMA:
    "AQAAAACAAABYAgAATAEAAA==/Td6WFoAAAFpIt42A8CTAtgEIQEWAAAAWZ3dDOACVwELXQAAaf7IBPW3kqnG6QC5WyAY/535mLqWitZfUdvJz1wupNW2K+S8i54/meVM0CKN0ZtcQ7+FGxuCGxidHCOoES+BTLOObeaLuuDHicl7Mj8bhtfkdTPLc4kKGw9dVIgF7dQvBDCBLIguVdmLyHJqTlFJ+P3xkF9eOH5sRLsFf7XwuabIfDMif5tM0hFe+9tzwwxS6ttn6e2BpKc5XFGhXVrd/wL/Ll4YWGboGp1dcCHuIC9nDpkyJSUMnY6jrBiQdWOBAEvCI/wOUlFyhJsfafUvvpvVEX3MKEtsKEr6AV13beEMWep+HiFCjhm1J9im2Sn30gA4maacBouPABdYi96R5lfly92GgyJSswAAADSgoj8AAacC2AQAAEGfZVk+MA2LAgAAAAABWVo=",
};

export const packedVti = (compressor) =>
  `<VTKFile type="ImageData" compressor="vtk${compressor}DataCompressor"><ImageData>
<Piece Extent="0 599 0 0 0 0"><PointData><DataArray type="UInt8" Name="f" format="binary">
${PACKED[compressor]}</DataArray></PointData></Piece></ImageData></VTKFile>`;
