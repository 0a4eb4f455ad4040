/** Every geometry format. Detection, the help text and `oogl formats` follow from this table. */

import { prepareDeflate } from "../core/deflate.ts";
import {
  afterComments,
  beginsWith,
  sniff3mf,
  sniffNpz,
  sniffObj,
  sniffOogl,
  sniffPcd,
  sniffStl,
  sniffXmlVtk,
  sniffZip,
} from "./detect/sniff.ts";
import { sniffPts, sniffTable, sniffUcd } from "./detect/sniff_tables.ts";
import type { Format } from "./format.ts";

const readOogl: Format["reader"] = () => import("./oogl/read/reader.ts").then((m) => m.readOogl);

/** One kind of OOGL object. Its keyword decides how it is read, so all kinds share a reader. */
function ooglKind(
  name: string,
  writer: `write${"Off" | "Quad" | "Mesh" | "Vect" | "Skel" | "Bez"}`,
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
    writer: writer === "writeOff"
      ? () => import("./oogl/write/converted.ts").then((m) => m.writeOff)
      : () => import("./oogl/write/as_kind.ts").then((m) => m[writer]),
  };
}

/** One kind of VTK's XML files. The root element names it, so all kinds share a reader. */
function xmlVtk(
  name: string,
  writer: `writeVt${"u" | "p" | "i" | "r" | "s"}`,
  type: string,
  description: string,
): Format {
  return {
    name,
    description,
    suffixes: [`.${name}`],
    encodings: ["text", "binary"],
    sniff: sniffXmlVtk(type),
    deflates: true,
    reader: () => import("./vtk/xml/reader.ts").then((m) => m.readXmlVtk),
    writer: () => import("./vtk/xml/writer.ts").then((m) => m[writer]),
  };
}

/** The list of the pieces that a parallel run writes. */
function parallelVtk(kind: string, type: string): Format {
  const row = xmlVtk(`p${kind}`, "writeVtu", `P${type}`, `VTK XML: a list of ${kind} pieces`);
  return { ...row, encodings: ["text"], writer: undefined };
}

const readCollection: Format["reader"] = () =>
  import("./vtk/xml/collections.ts").then((m) => m.readCollection);

const readCsv: Format["reader"] = () => import("./points/csv_reader.ts").then((m) => m.readCsv);

/** Where several formats are equally sure of an input, the earlier one wins. */
export const FORMATS: readonly Format[] = [
  {
    name: "stl",
    description: "Separate triangles, for 3-D printing",
    suffixes: [".stl", ".stla", ".stlb"],
    mediaTypes: ["model/stl", "model/x.stl-binary", "model/x.stl-ascii", "application/sla"],
    encodings: ["binary", "text"],
    sniff: sniffStl,
    reader: () => import("./stl/reader.ts").then((m) => m.readStl),
    writer: () => import("./stl/writer.ts").then((m) => m.writeStl),
  },
  {
    name: "ply",
    description: "Polygons or points with any properties",
    suffixes: [".ply"],
    mediaTypes: ["model/x-ply", "application/ply", "application/vnd.ply"],
    encodings: ["binary", "text"],
    sniff: beginsWith(/^\s*ply\s/i),
    reader: () => import("./ply/reader.ts").then((m) => m.readPly),
    writer: () => import("./ply/writer.ts").then((m) => m.writePly),
  },
  {
    name: "obj",
    description: "Wavefront polygons and lines, with an MTL file for materials",
    suffixes: [".obj"],
    mediaTypes: ["model/obj"],
    encodings: ["text"],
    sniff: sniffObj,
    reader: () => import("./obj/reader.ts").then((m) => m.readObj),
    writer: () => import("./obj/writer.ts").then((m) => m.writeObj),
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
    writer: () => import("./oogl/write/writer.ts").then((m) => m.writeOogl),
  },
  ooglKind("off", "writeOff", "OOGL polygons over shared vertices", [".off", ".coff", ".noff"]),
  ooglKind("quad", "writeQuad", "OOGL separate quadrilaterals", [".quad", ".poly"]),
  ooglKind("mesh", "writeMesh", "OOGL rectangular net", [".mesh"]),
  ooglKind("vect", "writeVect", "OOGL separate polylines", [".vect"]),
  ooglKind("skel", "writeSkel", "OOGL polylines over shared vertices", [".skel"]),
  ooglKind("bez", "writeBez", "OOGL Bézier patches", [".bez", ".bbp"]),
  {
    name: "vtk",
    description: "Legacy VTK: any cells, with fields",
    suffixes: [".vtk"],
    encodings: ["text", "binary"],
    sniff: ({ text }) => /^\s*#[\s\xc2]*vtk[\s\xc2]+DataFile/i.test(text) ? "yes" : "no",
    reader: () => import("./vtk/legacy/reader.ts").then((m) => m.readLegacyVtk),
    writer: () => import("./vtk/legacy/writer.ts").then((m) => m.writeLegacyVtk),
  },
  xmlVtk("vtu", "writeVtu", "UnstructuredGrid", "VTK XML: any cells, with fields"),
  xmlVtk("vtp", "writeVtp", "PolyData", "VTK XML: polygons, lines and points, with fields"),
  xmlVtk("vti", "writeVti", "ImageData", "VTK XML: a uniform grid, with fields"),
  xmlVtk("vtr", "writeVtr", "RectilinearGrid", "VTK XML: a grid with uneven steps, with fields"),
  xmlVtk("vts", "writeVts", "StructuredGrid", "VTK XML: a bent grid, with fields"),
  parallelVtk("vtu", "UnstructuredGrid"),
  parallelVtk("vtp", "PolyData"),
  parallelVtk("vti", "ImageData"),
  parallelVtk("vtr", "RectilinearGrid"),
  parallelVtk("vts", "StructuredGrid"),
  {
    name: "vtm",
    description: "VTK XML: a list of named blocks",
    suffixes: [".vtm", ".vtpd", ".vtpc"],
    encodings: ["text"],
    sniff: sniffXmlVtk(
      "vtkMultiBlockDataSet",
      "vtkMultiPieceDataSet",
      "vtkPartitionedDataSet",
      "vtkPartitionedDataSetCollection",
    ),
    deflates: true,
    reader: readCollection,
  },
  {
    name: "pvd",
    description: "ParaView's list of files by time",
    suffixes: [".pvd"],
    encodings: ["text"],
    sniff: sniffXmlVtk("Collection"),
    reader: readCollection,
  },
  {
    name: "series",
    description: "ParaView's list of files by time, as JSON",
    suffixes: [".series"],
    encodings: ["text"],
    sniff: beginsWith(/^\s*\{\s*"(file-series-version|files)"/),
    reader: () => import("./series.ts").then((m) => m.readFileSeries),
  },
  {
    name: "glb",
    description: "glTF 2.0 scene in one binary file",
    suffixes: [".glb"],
    mediaTypes: ["model/gltf-binary"],
    encodings: ["binary"],
    scenes: true,
    sniff: beginsWith(/^glTF[^ -~]/),
    reader: () => import("./gltf/read/reader.ts").then((m) => m.readGltf),
    writer: () => import("./gltf/write/writer.ts").then((m) => m.writeGlb),
  },
  {
    name: "gltf",
    description: "glTF 2.0 scene as JSON",
    suffixes: [".gltf"],
    mediaTypes: ["model/gltf+json"],
    encodings: ["text"],
    scenes: true,
    sniff: beginsWith(/^\s*\{\s*"/),
    reader: () => import("./gltf/read/reader.ts").then((m) => m.readGltf),
    writer: () => import("./gltf/write/writer.ts").then((m) => m.writeGltf),
  },
  {
    name: "3mf",
    description: "3-D Manufacturing Format: coloured parts for printing",
    suffixes: [".3mf"],
    mediaTypes: ["model/3mf"],
    encodings: ["binary"],
    sniff: sniff3mf,
    deflates: true,
    reader: () => import("./3mf/package.ts").then((m) => m.read3mf),
    writer: () => import("./3mf/writer.ts").then((m) => m.write3mf),
  },
  {
    name: "npz",
    description: "NumPy arrays: points, triangles or a grid, with fields",
    suffixes: [".npz"],
    encodings: ["binary"],
    sniff: sniffNpz,
    deflates: true,
    reader: () => import("./numpy/reader.ts").then((m) => m.readNpz),
    writer: () => import("./numpy/writer.ts").then((m) => m.writeNpz),
  },
  {
    name: "npy",
    description: "One NumPy array: points, or the values of a grid",
    suffixes: [".npy"],
    encodings: ["binary"],
    sniff: beginsWith(/^\x93NUMPY/),
    reader: () => import("./numpy/reader.ts").then((m) => m.readNpy),
    writer: () => import("./numpy/writer.ts").then((m) => m.writeNpy),
  },
  {
    name: "zip",
    description: "An archive of geometry with the files that it names",
    suffixes: [".zip"],
    mediaTypes: ["application/zip"],
    encodings: ["binary"],
    sniff: sniffZip,
    deflates: true,
    reader: () => import("./zip/reader.ts").then((m) => m.readZip),
  },
  {
    name: "vrml",
    description: "VRML 2.0; 1.0 is read too",
    suffixes: [".wrl", ".vrml", ".wrz"],
    mediaTypes: ["model/vrml", "x-world/x-vrml"],
    encodings: ["text"],
    sniff: beginsWith(/^\s*#VRML V/),
    reader: () => import("./vrml/reader.ts").then((m) => m.readVrml),
    writer: () => import("./vrml/writer.ts").then((m) => m.writeVrml2),
  },
  {
    name: "vrml1",
    description: "VRML 1.0",
    suffixes: [],
    encodings: ["text"],
    reader: () => import("./vrml/reader.ts").then((m) => m.readVrml),
    writer: () => import("./vrml/writer.ts").then((m) => m.writeVrml1),
  },
  {
    name: "rib",
    description: "RenderMan scene",
    suffixes: [".rib"],
    encodings: ["text"],
    scenes: true,
    writer: () => import("./rib/writer.ts").then((m) => m.writeRib),
  },
  {
    name: "svg",
    description: "Flat outlines in true size, such as sections for a laser cutter",
    suffixes: [".svg"],
    encodings: ["text"],
    writer: () => import("./svg/writer.ts").then((m) => m.writeSvg),
  },
  {
    name: "ucd",
    description: "AVS UCD: cells with fields",
    suffixes: [".inp", ".ucd", ".avs"],
    encodings: ["text"],
    sniff: sniffUcd,
    reader: () => import("./ucd/reader.ts").then((m) => m.readUcd),
    writer: () => import("./ucd/writer.ts").then((m) => m.writeUcd),
  },
  {
    name: "gmsh",
    description: "Gmsh mesh: cells with physical groups and data",
    suffixes: [".msh"],
    encodings: ["text", "binary"],
    sniff: ({ text }) => /^\s*\$(MeshFormat|Comments?)\s/.test(text) ? "yes" : "no",
    reader: () => import("./gmsh/reader.ts").then((m) => m.readGmsh),
  },
  {
    name: "medit",
    description: "Medit mesh: cells with references",
    suffixes: [".mesh"],
    encodings: ["text"],
    sniff: (head) => /^MeshVersionFormatted\s/i.test(afterComments(head)) ? "yes" : "no",
    reader: () => import("./medit/reader.ts").then((m) => m.readMedit),
  },
  {
    name: "mathematica",
    description: "Mathematica graphics",
    suffixes: [".m", ".wl"],
    encodings: ["text"],
    sniff: beginsWith(
      /^(\s*\(\*([^*]|\*(?!\)))*\*\))*(\s*[A-Za-z$][\w$`/[\]]*\s*=)?[\s({]*(Graphics3D|SurfaceGraphics|MeshGraphics|BezierPatch)\b/,
    ),
    reader: () => import("./mathematica/reader.ts").then((m) => m.readMathematica),
  },
  {
    name: "pcd",
    description: "Point Cloud Library points, with fields",
    suffixes: [".pcd"],
    encodings: ["text", "binary"],
    sniff: sniffPcd,
    reader: () => import("./points/pcd_reader.ts").then((m) => m.readPcd),
    writer: () => import("./points/pcd_writer.ts").then((m) => m.writePcd),
  },
  {
    name: "pts",
    description: "Leica laser scans: points with intensities and colours",
    suffixes: [".pts"],
    encodings: ["text"],
    tabular: true,
    sniff: sniffPts,
    reader: () => import("./points/csv_reader.ts").then((m) => m.readPts),
  },
  {
    name: "csv",
    description: "A table of points and fields, with a header",
    suffixes: [".csv"],
    mediaTypes: ["text/csv"],
    encodings: ["text"],
    tabular: true,
    sniff: sniffTable(/[;\t]/, /,/),
    reader: readCsv,
    writer: () => import("./points/csv_writer.ts").then((m) => m.writeCsv),
  },
  {
    name: "tsv",
    description: "A table of points and fields, with a header and tabs",
    suffixes: [".tsv"],
    mediaTypes: ["text/tab-separated-values"],
    encodings: ["text"],
    tabular: true,
    reader: readCsv,
    writer: () => import("./points/csv_writer.ts").then((m) => m.writeTsv),
  },
  {
    name: "xyz",
    description: "Points as rows of numbers",
    suffixes: [".xyz"],
    encodings: ["text"],
    tabular: true,
    sniff: sniffTable(/\s+/),
    reader: readCsv,
    writer: () => import("./points/csv_writer.ts").then((m) => m.writeXyz),
  },
];

/** To import a loaded module again would cost each job of a batch a turn of the event loop. */
const loaded = new Map<unknown, unknown>();

/** What `load`, which is the reader or the writer of `format`, gives; ready to be called. */
export async function loadPart<T>(format: Format, load: () => Promise<T>): Promise<T> {
  if (format.deflates) await prepareDeflate();
  if (!loaded.has(load)) loaded.set(load, await load());
  return loaded.get(load) as T;
}
