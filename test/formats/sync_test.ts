import * as sync from "../../formats/sync.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import { area } from "../../geometry/mesh/measures.ts";
import { resample } from "../../geometry/probe/resample.ts";
import { deepEqual, equal, match } from "../assert.ts";

const heat = { name: "heat", on: "points", components: 1, values: Float64Array.of(1, 2, 3, 4.5) };
const SQUARE = {
  kind: "volume",
  layout: { type: "uniform", size: [2, 2, 1], origin: [0, 0, 0], spacing: [1, 1, 1] },
  fields: [heat],
};
const PARSERS = { Vtk: "Vtk", Csv: "Csv", Xyz: "Csv", Pcd: "Pcd" };
const text = (bytes) => new TextDecoder().decode(bytes);
const roles = ({ fields }) => fields.map(({ role }) => role);
const legacy = (arrays) =>
  "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\n" +
  `POINT_DATA 2\n${arrays}\n`;

function warningsOf(act) {
  const warnings = [];
  act({ onWarning: ({ message }) => warnings.push(message) });
  return warnings.join("\n");
}

Deno.test("a field survives each synchronous pair for VTK and samples", () => {
  for (const name of ["Vtk", "Vtu", "Vtp", "Vti", "Vtr", "Vts", "Csv", "Xyz", "Pcd"]) {
    for (const binary of [false, true]) {
      const bytes = sync[`serialize${name}`](SQUARE, { binary });
      deepEqual(sync[`parse${PARSERS[name] ?? "VtkXml"}`](bytes).fields, [heat], name);
    }
  }
});

Deno.test("VTK's marks stay on their arrays between legacy and XML", () => {
  const volume = sync.parseVtk(legacy(`FIELD f 2 a 1 2 int 1 2 b 3 2 float 1 2 3 4 5 6
    SCALARS c float LOOKUP_TABLE default 1 2
    VECTORS d float 1 2 3 4 5 6 NORMALS e float 0 0 1 0 0 1`));
  deepEqual(roles(volume), [undefined, undefined, "scalars", "vectors", "normals"]);
  const xml = sync.serializeVti(volume);
  match(text(xml), /<PointData Scalars="c" Normals="e" Vectors="d">/);
  match(text(sync.serializeVtk(sync.parseVtkXml(xml))), /SCALARS c [^]*VECTORS d [^]*NORMALS e /);
});

Deno.test("a volume's COLOR_SCALARS are colours under any name", () => {
  const volume = sync.parseVtk(legacy("COLOR_SCALARS paint 3 1 0 0 0 0 1"));
  deepEqual([...flatten(volume).colors], [1, 0, 0, 1, 0, 0, 1, 1]);
  for (const binary of [false, true]) {
    match(text(sync.serializeVtk(volume, { binary })), /COLOR_SCALARS paint 3/);
  }
  deepEqual(roles(resample(volume, { size: [3, 1, 1] })), ["colors"]);
});

Deno.test("names of components, a cloud's rows and a data set's own arrays go with a warning", () => {
  const xml = text(sync.serializeVti(SQUARE)).replace('Name="heat"', '$& ComponentName0="K"');
  match(warningsOf((options) => sync.parseVtkXml(xml, options)), /names of components/);
  const pcd = text(sync.serializePcd(SQUARE));
  const organized = pcd.replace("WIDTH 4\nHEIGHT 1", "WIDTH 2\nHEIGHT 2");
  equal(warningsOf((options) => sync.parsePcd(pcd, options)), "");
  match(warningsOf((options) => sync.parsePcd(organized, options)), /rows and columns/);
  const timed = { ...SQUARE, notes: [{ name: "time", components: 1, values: Int8Array.of(1) }] };
  match(warningsOf((options) => sync.serializeCsv(timed, options)), /whole data set/);
});

Deno.test("binary PLY and PCD keep coordinates past the range of float32", () => {
  for (const far of [2 ** 128, -1e39, 1e300]) {
    const cloud = sync.parseCsv(`x,y,z\n${far},0,0\n`);
    equal(sync.parsePly(sync.serializePly(cloud)).positions[0], far);
    equal(sync.parsePcd(sync.serializePcd(cloud, { binary: true })).positions[0], far);
  }
});

Deno.test("a triangle's area survives each synchronous form of the interchange formats", () => {
  const triangle = sync.parseOogl("OFF 3 1 0  0 0 0  2 0 0  0 3 0  3 0 1 2");
  for (const name of ["Vrml", "Vrml1", "Ucd", "3mf"]) {
    const parse = sync[`parse${name.replace("1", "")}`];
    equal(area(parse(sync[`serialize${name}`](triangle))), 3, name);
  }
  equal(area(sync.parseMathematica("Graphics3D[Polygon[{{0,0,0},{2,0,0},{0,3,0}}]]")), 3);
  match(text(sync.serializeRib(triangle)), /WorldBegin[^]*Polygon[^]*WorldEnd/);
  match(text(sync.serializeSvg(sync.parseOogl("SKEL 2 1  0 0 0  3 4 0  2 0 1"))), /M 0 4 L 3 0/);
});
