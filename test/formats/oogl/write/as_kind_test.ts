import { writeOff } from "../../../../formats/oogl/write/converted.ts";
import { deepEqual, equal, match, throws } from "../../../assert.ts";
import { concatenate } from "../../../../core/lists.ts";
import { readOogl } from "../../../../formats/oogl/read/reader.ts";
import {
  writeBez,
  writeMesh,
  writeQuad,
  writeSkel,
  writeVect,
} from "../../../../formats/oogl/write/as_kind.ts";
import { parseWith } from "../../../../formats/stream/parse.ts";
import { latin1 } from "../../../../formats/stream/text.ts";
import { uniformCells } from "../../../../geometry/model/cells.ts";

const read = (data) => parseWith(readOogl, data, {});
const TRIANGLE = "OFF 3 1 0  0 0 0  1 0 0  0 1 0  3 0 1 2 255 0 0\n";
const mirrored = (body) => `INST transform -1 0 0 0 0 1 0 0 0 0 1 0 0 0 5 1 geom { ${body} }`;

function convert(writer, source) {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  const bytes = concatenate(
    writer(typeof source === "string" ? read(source) : source, { onWarning }),
  );
  return { text: latin1(bytes), geom: read(bytes), warnings };
}

Deno.test("OFF starts with its keyword, whatever wraps the faces", () => {
  const source =
    "{ define a appearance { material { diffuse 0 0 1 } } QUAD 0 0 0 1 0 0 1 1 0 0 1 0 }";
  match(convert(writeOff, source).text, /^OFF\n4 1 0\n[^]*\n4 0 1 2 3 0 0 255 255\n$/);
});

Deno.test("OFF has w only if the source has", () => {
  match(convert(writeOff, "4QUAD 0 0 0 2  1 0 0 2  1 1 0 2  0 1 0 2").text, /^4OFF\n/);
  match(convert(writeOff, "SPHERE 1 0 0 0").text, /^N?OFF\n/);
});

Deno.test("OFF holds a polyline as a face for each segment", () => {
  const { geom } = convert(writeOff, "SKEL 3 1  0 0 0  1 0 0  0 1 0  3 0 1 2 0 1 0\n");
  deepEqual([...geom.faces.indices], [0, 1, 1, 2]);
  deepEqual([...geom.faceColors], [0, 1, 0, 1, 0, 1, 0, 1]);
});

Deno.test("OFF keeps its vertex count at a seam, and warns", () => {
  const faces = uniformCells(Uint32Array.of(0, 1, 2, 0, 2, 1), 3);
  const cornerUvs = new Float64Array(12).map((_, i) => i);
  const mesh = { kind: "mesh", positions: read(TRIANGLE).positions, faces, cornerUvs };
  const { geom, warnings } = convert(writeOff, mesh);
  equal(geom.positions.length, 9);
  deepEqual(warnings, ["left out what OFF cannot hold: corner texture coordinates"]);
});

Deno.test("QUAD repeats a triangle's last vertex, and colours its corners", () => {
  const { geom } = convert(writeQuad, TRIANGLE);
  deepEqual([...geom.positions], [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0]);
  deepEqual([...geom.colors], Array(4).fill([1, 0, 0, 1]).flat());
});

Deno.test("VECT and SKEL keep the outlines of faces, and warn", () => {
  const { geom, warnings } = convert(writeVect, TRIANGLE);
  deepEqual([[...geom.counts], [...geom.palette]], [[-3], [1, 0, 0, 1]]);
  deepEqual(warnings, ["left out what VECT cannot hold: faces"]);
  deepEqual([...convert(writeSkel, TRIANGLE).geom.lines.indices], [0, 1, 2, 0]);
});

Deno.test("a mirrored grid or patch is moved and turned over, so that it keeps its front", () => {
  const points = "1 0 0  2 0 0  1 1 0  2 1 0", moved = [-2, 0, 5, -1, 0, 5, -2, 1, 5, -1, 1, 5];
  deepEqual([...convert(writeMesh, mirrored(`MESH 2 2 ${points}`)).geom.positions], moved);
  const [patch] = convert(writeBez, mirrored(`BEZ113 ${points}`)).geom.patches;
  deepEqual([...patch.points], [-1, 0, 5, -1, 1, 5, -2, 0, 5, -2, 1, 5]);
});

Deno.test("MESH and BEZ refuse polygons", () => {
  throws(() => convert(writeMesh, TRIANGLE), /MESH holds only one rectangular grid/);
  throws(() => convert(writeBez, TRIANGLE), /BEZ holds only Bézier patches/);
});
