/** Every geometry format. Detection, the help text and `oogl formats` follow from this table. */

import type { Format, Part } from "./format.ts";
import {
  beginsWith,
  sniffObj,
  sniffOogl,
  sniffPcd,
  sniffStl,
  sniffXmlVtk,
} from "./detect/sniff.ts";
import { sniff3mf, sniffZip } from "./detect/sniff_archives.ts";
import { sniffUcd } from "./detect/sniff_ucd.ts";
import { sniffTable } from "./detect/sniff_tables.ts";

const readOogl: Part = ["oogl/read/reader", "readOogl"];

/** One kind of OOGL object. Its keyword decides how it is read, so all kinds share a reader. */
function ooglKind(
  name: string,
  writer: Part,
  description: string,
  suffixes: string[],
): Format {
  return {
    name,
    description,
    suffixes,
    encodings: ["text", "binary"],
    sniff: sniffOogl,
    reader: readOogl,
    writer,
  };
}

/** One kind of VTK's XML files. The root element names it, so all kinds share a reader. */
function xmlVtk(
  name: string,
  writer: string,
  type: string,
  description: string,
): Format {
  return {
    name,
    description,
    suffixes: [`.${name}`],
    encodings: ["text", "binary"],
    sniff: sniffXmlVtk(type),
    reader: ["vtk/xml/reader", "readXmlVtk"],
    writer: ["vtk/xml/writer", writer],
  };
}

const readCsv: Part = ["points/csv_reader", "readCsv"];

/** Where several formats are equally sure of an input, the earlier one wins. */
export const FORMATS: readonly Format[] = [
  {
    name: "stl",
    description: "Separate triangles, for 3-D printing",
    suffixes: [".stl", ".stla", ".stlb"],
    mediaTypes: ["model/stl", "model/x.stl-binary", "model/x.stl-ascii", "application/sla"],
    encodings: ["binary", "text"],
    sniff: sniffStl,
    reader: ["stl/reader", "readStl"],
    writer: ["stl/writer", "writeStlMesh"],
    flat: "cartesian",
  },
  {
    name: "ply",
    description: "Polygons or points with any properties",
    suffixes: [".ply"],
    mediaTypes: ["model/x-ply", "application/ply", "application/vnd.ply"],
    encodings: ["binary", "text"],
    sniff: beginsWith(/^\s*ply\s/i),
    reader: ["ply/reader", "readPly"],
    writer: ["ply/writer", "writePlyMesh"],
    flat: "cartesian",
  },
  {
    name: "obj",
    description: "Wavefront polygons and lines, with an MTL file for materials",
    suffixes: [".obj"],
    mediaTypes: ["model/obj"],
    encodings: ["text"],
    sniff: sniffObj,
    reader: ["obj/reader", "readObj"],
    writer: ["obj/writer", "writeObjMesh"],
    flat: "cartesian",
  },
  {
    name: "oogl",
    description: "Any Geomview object, with its hierarchy and appearances",
    suffixes: ".oogl .list .inst .grp .prj .tlist .dgp .sph .bbox .geom".split(" "),
    mediaTypes: ["object/x-oogl", "application/x-geomview"],
    encodings: ["text", "binary"],
    streams: true,
    scenes: true,
    sniff: sniffOogl,
    reader: readOogl,
    writer: ["oogl/write/writer", "writeOogl"],
  },
  {
    ...ooglKind(
      "off",
      ["oogl/write/converted", "writeOffMesh"],
      "OOGL polygons over shared vertices",
      [".off", ".coff", ".noff"],
    ),
    flat: "homogeneous",
  },
  ooglKind("quad", ["oogl/write/as_kind", "writeQuad"], "OOGL separate quadrilaterals", [
    ".quad",
    ".poly",
  ]),
  ooglKind("mesh", ["oogl/write/as_kind", "writeMesh"], "OOGL rectangular net", [".mesh"]),
  ooglKind("vect", ["oogl/write/as_kind", "writeVect"], "OOGL separate polylines", [".vect"]),
  ooglKind("skel", ["oogl/write/as_kind", "writeSkel"], "OOGL polylines over shared vertices", [
    ".skel",
  ]),
  ooglKind("bez", ["oogl/write/as_kind", "writeBez"], "OOGL Bézier patches", [".bez", ".bbp"]),
  {
    name: "vtk",
    description: "Legacy VTK: any cells, with fields",
    suffixes: [".vtk"],
    encodings: ["text", "binary"],
    sniff: ({ text }) => /^\s*#\s*vtk\s+DataFile/i.test(text) ? "yes" : "no",
    reader: ["vtk/legacy/reader", "readLegacyVtk"],
    writer: ["vtk/legacy/writer", "writeLegacyVtk"],
  },
  xmlVtk("vtu", "writeVtu", "UnstructuredGrid", "VTK XML: any cells, with fields"),
  xmlVtk("vtp", "writeVtp", "PolyData", "VTK XML: polygons, lines and points, with fields"),
  xmlVtk("vti", "writeVti", "ImageData", "VTK XML: a uniform grid, with fields"),
  xmlVtk("vtr", "writeVtr", "RectilinearGrid", "VTK XML: a grid with uneven steps, with fields"),
  xmlVtk("vts", "writeVts", "StructuredGrid", "VTK XML: a bent grid, with fields"),
  {
    name: "glb",
    description: "glTF 2.0 scene in one binary file",
    suffixes: [".glb"],
    mediaTypes: ["model/gltf-binary"],
    encodings: ["binary"],
    scenes: true,
    sniff: beginsWith(/^glTF[^ -~]/),
    reader: ["gltf/read/reader", "readGltf"],
    writer: ["gltf/write/writer", "writeGlb"],
  },
  {
    name: "gltf",
    description: "glTF 2.0 scene as JSON",
    suffixes: [".gltf"],
    mediaTypes: ["model/gltf+json"],
    encodings: ["text"],
    scenes: true,
    sniff: beginsWith(/^\s*\{\s*"/),
    reader: ["gltf/read/reader", "readGltf"],
    writer: ["gltf/write/writer", "writeGltf"],
  },
  {
    name: "3mf",
    description: "3-D Manufacturing Format: coloured parts for printing",
    suffixes: [".3mf"],
    mediaTypes: ["model/3mf"],
    encodings: ["binary"],
    sniff: sniff3mf,
    reader: ["3mf/reader", "read3mf"],
    writer: ["3mf/writer", "write3mf"],
  },
  {
    name: "zip",
    description: "An archive of geometry with the files that it names",
    suffixes: [".zip"],
    mediaTypes: ["application/zip"],
    encodings: ["binary"],
    sniff: sniffZip,
    reader: ["zip/reader", "readZip"],
  },
  {
    name: "vrml",
    description: "VRML 2.0; 1.0 is read too",
    suffixes: [".wrl", ".vrml", ".wrz"],
    mediaTypes: ["model/vrml", "x-world/x-vrml"],
    encodings: ["text"],
    sniff: beginsWith(/^\s*#VRML V/),
    reader: ["vrml/reader", "readVrml"],
    writer: ["vrml/writer", "writeVrml2"],
  },
  {
    name: "vrml1",
    description: "VRML 1.0",
    suffixes: [],
    encodings: ["text"],
    reader: ["vrml/reader", "readVrml"],
    writer: ["vrml/writer", "writeVrml1"],
  },
  {
    name: "rib",
    description: "RenderMan scene",
    suffixes: [".rib"],
    encodings: ["text"],
    scenes: true,
    writer: ["rib/writer", "writeRib"],
  },
  {
    name: "ucd",
    description: "AVS UCD: cells with fields",
    suffixes: [".inp", ".ucd", ".avs"],
    encodings: ["text"],
    sniff: sniffUcd,
    reader: ["ucd/reader", "readUcd"],
    writer: ["ucd/writer", "writeUcd"],
  },
  {
    name: "mathematica",
    description: "Mathematica graphics",
    suffixes: [".m", ".wl"],
    encodings: ["text"],
    sniff: beginsWith(
      /^(\s*\(\*([^*]|\*(?!\)))*\*\))*(\s*[A-Za-z$][\w$`/[\]]*\s*=)?[\s({]*(Graphics3D|SurfaceGraphics|MeshGraphics|BezierPatch)\b/,
    ),
    reader: ["mathematica/reader", "readMathematica"],
  },
  {
    name: "pcd",
    description: "Point Cloud Library points, with fields",
    suffixes: [".pcd"],
    encodings: ["text", "binary"],
    sniff: sniffPcd,
    reader: ["points/pcd_reader", "readPcd"],
    writer: ["points/pcd_writer", "writePcd"],
  },
  {
    name: "csv",
    description: "A table of points and fields, with a header",
    suffixes: [".csv", ".tsv"],
    mediaTypes: ["text/csv", "text/tab-separated-values"],
    encodings: ["text"],
    sniff: sniffTable(/[;\t]/, /,/),
    reader: readCsv,
    writer: ["points/csv_writer", "writeCsv"],
  },
  {
    name: "xyz",
    description: "Points as rows of numbers",
    suffixes: [".xyz"],
    encodings: ["text"],
    sniff: sniffTable(/\s+/),
    reader: readCsv,
    writer: ["points/csv_writer", "writeXyz"],
  },
];
