/** A synchronous parser and serializer for each format that needs no lazily loaded library. */

import { concatenate } from "../core/lists.ts";
import { warningOnce } from "../core/warnings.ts";
import type { Geom, Mesh } from "../geometry/model/geom.ts";
import type { Volume } from "../geometry/volume/volume.ts";
import { read3mf } from "./3mf/package.ts";
import { write3mf } from "./3mf/writer.ts";
import type { SerializeOptions, Writer } from "./format.ts";
import { readMathematica } from "./mathematica/reader.ts";
import { readObj } from "./obj/reader.ts";
import { writeObj } from "./obj/writer.ts";
import { readPly } from "./ply/reader.ts";
import { writePly } from "./ply/writer.ts";
import { readStl } from "./stl/reader.ts";
import { writeStl } from "./stl/writer.ts";
import { readOogl } from "./oogl/read/reader.ts";
import { writeOff } from "./oogl/write/converted.ts";
import { writeOogl } from "./oogl/write/writer.ts";
import { parseWith } from "./stream/parse.ts";
import type { ParseOptions } from "./stream/parsing.ts";
import { readCsv } from "./points/csv_reader.ts";
import { writeCsv, writeXyz } from "./points/csv_writer.ts";
import { readPcd } from "./points/pcd_reader.ts";
import { writePcd } from "./points/pcd_writer.ts";
import { writeRib } from "./rib/writer.ts";
import { writeSvg } from "./svg/writer.ts";
import { readGmsh } from "./gmsh/reader.ts";
import { readMedit } from "./medit/reader.ts";
import { readUcd } from "./ucd/reader.ts";
import { writeUcd } from "./ucd/writer.ts";
import { readVrml } from "./vrml/reader.ts";
import { writeVrml1, writeVrml2 } from "./vrml/writer.ts";
import { readLegacyVtk } from "./vtk/legacy/reader.ts";
import { writeLegacyVtk } from "./vtk/legacy/writer.ts";
import { readXmlVtk } from "./vtk/xml/reader.ts";
import { writeVti, writeVtp, writeVtr, writeVts, writeVtu } from "./vtk/xml/writer.ts";

function serializeWith(writer: Writer, geom: Geom, options: SerializeOptions): Uint8Array {
  return concatenate(writer(geom, warningOnce(options)));
}

/**
 * Any OOGL object, in text or binary: OFF, MESH, LIST and the rest.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const triangle = parseOogl("OFF 3 1 0  0 0 0  1 0 0  0 1 0  3 0 1 2");
 * strictEqual(serializeStl(triangle).length, 84 + 50);
 * ```
 */
export function parseOogl(data: string | Uint8Array, options: ParseOptions = {}): Geom {
  return parseWith(readOogl, data, options);
}

/** OOGL, with its kinds of object and its hierarchy kept. */
export function serializeOogl(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeOogl, geom, options);
}

/** The geometry flattened into one OFF. */
export function serializeOff(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeOff, geom, options);
}

/** STL, in text or binary. Each triangle has three vertices of its own. */
export function parseStl(data: string | Uint8Array, options: ParseOptions = {}): Mesh {
  return parseWith(readStl, data, options) as Mesh;
}

/** The geometry flattened into STL's triangles. */
export function serializeStl(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeStl, geom, options);
}

/** PLY, in text or either byte order. */
export function parsePly(data: string | Uint8Array, options: ParseOptions = {}): Mesh {
  return parseWith(readPly, data, options) as Mesh;
}

/** The geometry flattened into PLY. */
export function serializePly(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writePly, geom, options);
}

/** Wavefront OBJ. Its material libraries and textures come from the option `resolve`. */
export function parseObj(data: string | Uint8Array, options: ParseOptions = {}): Mesh {
  return parseWith(readObj, data, options) as Mesh;
}

/** The geometry flattened into OBJ. Its material library goes to the option `onFile`. */
export function serializeObj(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeObj, geom, options);
}

/** Legacy VTK, in text or binary. Polygon data gives a mesh if that loses nothing. */
export function parseVtk(data: string | Uint8Array, options: ParseOptions = {}): Mesh | Volume {
  return parseWith(readLegacyVtk, data, options) as Mesh | Volume;
}

/** Legacy VTK: a volume as its own kind of data set, other geometry as polygon data. */
export function serializeVtk(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeLegacyVtk, geom, options);
}

/** Any of VTK's five XML formats. Without `node:zlib`, compressed data needs `read` instead. */
export function parseVtkXml(data: string | Uint8Array, options: ParseOptions = {}): Mesh | Volume {
  return parseWith(readXmlVtk, data, options) as Mesh | Volume;
}

/** Any geometry as VTK XML. Without `node:zlib`, `binary` needs `write` instead. */
export function serializeVtu(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVtu, geom, options);
}

/** Polygons, lines and points as VTK XML. Without `node:zlib`, `binary` needs `write` instead. */
export function serializeVtp(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVtp, geom, options);
}

/** A uniform grid as VTK XML. Without `node:zlib`, `binary` needs `write` instead. */
export function serializeVti(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVti, geom, options);
}

/** A grid along the axes as VTK XML. Without `node:zlib`, `binary` needs `write` instead. */
export function serializeVtr(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVtr, geom, options);
}

/** Any grid as VTK XML. Without `node:zlib`, `binary` needs `write` instead. */
export function serializeVts(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVts, geom, options);
}

/** A CSV or XYZ table, with any separator, as points. Its other numeric columns are fields. */
export function parseCsv(data: string | Uint8Array, options: ParseOptions = {}): Mesh {
  return parseWith(readCsv, data, options) as Mesh;
}

/** The points and their fields as rows with commas, under a header. */
export function serializeCsv(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeCsv, geom, options);
}

/** The points and their fields as rows with spaces. */
export function serializeXyz(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeXyz, geom, options);
}

/** PCD in text, binary or compressed, as points with fields. */
export function parsePcd(data: string | Uint8Array, options: ParseOptions = {}): Mesh {
  return parseWith(readPcd, data, options) as Mesh;
}

/** The points and their fields as PCD: text, `binary`, or with `compress` packed. */
export function serializePcd(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writePcd, geom, options);
}

/** VRML 1.0 or 2.0. Its inlined files and textures come from the option `resolve`. */
export function parseVrml(data: string | Uint8Array, options: ParseOptions = {}): Geom {
  return parseWith(readVrml, data, options);
}

/** VRML 2.0, with the hierarchy kept. */
export function serializeVrml(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVrml2, geom, options);
}

/** VRML 1.0, with the hierarchy kept. */
export function serializeVrml1(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeVrml1, geom, options);
}

/** Gmsh's `.msh`, version 2 or 4.1. Of data at several times, the option `time` picks one. */
export function parseGmsh(data: string | Uint8Array, options: ParseOptions = {}): Volume {
  return parseWith(readGmsh, data, options) as Volume;
}

/** Medit's `.mesh`, in text. */
export function parseMedit(data: string | Uint8Array, options: ParseOptions = {}): Volume {
  return parseWith(readMedit, data, options) as Volume;
}

/** AVS UCD: cells with fields. */
export function parseUcd(data: string | Uint8Array, options: ParseOptions = {}): Geom {
  return parseWith(readUcd, data, options);
}

/** Any geometry as the cells and fields of AVS UCD. */
export function serializeUcd(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeUcd, geom, options);
}

/** A 3MF package. Without `node:zlib`, it needs `read` instead. */
export function parse3mf(data: Uint8Array, options: ParseOptions = {}): Geom {
  return parseWith(read3mf, data, options);
}

/** Coloured parts as a 3MF package. Without `node:zlib`, it needs `write` instead. */
export function serialize3mf(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(write3mf, geom, options);
}

/** Polylines that lie in parallel planes as SVG, in true size: a unit to a millimetre. */
export function serializeSvg(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeSvg, geom, options);
}

/** A RenderMan scene, with a camera that frames the geometry. */
export function serializeRib(geom: Geom, options: SerializeOptions = {}): Uint8Array {
  return serializeWith(writeRib, geom, options);
}

/** Mathematica's `Graphics3D[…]` in InputForm, or the text that `math2oogl` takes. */
export function parseMathematica(data: string | Uint8Array, options: ParseOptions = {}): Geom {
  return parseWith(readMathematica, data, options);
}
