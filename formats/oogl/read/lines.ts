/** VECT and SKEL. */

import type { Polylines, Skeleton } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { readCells } from "./cells.ts";
import { readCount, readFloats } from "./numbers.ts";
import { actualFormat, readVertexFormat, readVertices } from "./vertices.ts";

interface VectHeader {
  readonly lines: number;
  readonly vertices: number;
  readonly colors: number;
}

/** What is wrong with the vertex counts, followed by the colour counts, of a VECT's polylines. */
function faultIn(counts: ArrayLike<number>, header: VectHeader): string | undefined {
  let vertices = 0, colors = 0;
  for (let line = 0; line < header.lines; line++) {
    const size = Math.abs(counts[line]), given = counts[header.lines + line];
    if (size === 0 || !Number.isInteger(size)) {
      return `polyline ${line + 1} cannot have a vertex count of ${counts[line]}`;
    }
    if (given !== 0 && given !== 1 && given !== size) {
      return `the colour count of polyline ${line + 1} must be 0, 1 or one for each of its ` +
        `${size} vertices, but is ${given}`;
    }
    vertices += size;
    colors += given;
  }
  if (vertices !== header.vertices) {
    return `the vertex counts add up to ${vertices}, but the header says ${header.vertices}`;
  }
  if (colors !== header.colors) {
    return `the colour counts add up to ${colors}, but the header says ${header.colors}`;
  }
}

const COUNTS = "the polylines' vertex and colour counts";

function* readTextCounts(scan: Scanner, header: VectHeader): Parsing<Int32Array> {
  const counts = yield* readFloats(scan, 2 * header.lines, COUNTS);
  const fault = faultIn(counts, header);
  if (fault) throw scan.error(fault);
  return new Int32Array(counts);
}

/** Geomview has 16-bit counts where its manual has 32-bit ones. */
function* readBinaryCounts(scan: Scanner, header: VectHeader): Parsing<Int32Array> {
  const length = 2 * header.lines;
  yield* scan.require(2 * length, COUNTS);
  const counts = new Int32Array(length);
  for (let i = 0; i < length; i++) counts[i] = scan.view.getInt16(scan.pos + 2 * i);
  const fault = faultIn(counts, header);
  if (fault) {
    if (!(yield* scan.has(4 * length))) throw scan.error(fault);
    for (let i = 0; i < length; i++) counts[i] = scan.view.getInt32(scan.pos + 4 * i);
    if (faultIn(counts, header)) throw scan.error(fault);
  }
  scan.pos += (fault ? 4 : 2) * length;
  return counts;
}

/** Takes what follows the keyword of a VECT. */
export function* readVect(scan: Scanner, prefix: string): Parsing<Polylines> {
  const format = yield* readVertexFormat(scan, prefix);
  const header = {
    lines: yield* readCount(scan, "the count of polylines"),
    vertices: yield* readCount(scan, "the count of vertices"),
    colors: yield* readCount(scan, "the count of colours"),
  };
  const counts = yield* (scan.binary ? readBinaryCounts : readTextCounts)(scan, header);
  return {
    kind: "polylines",
    ...yield* readVertices(scan, format, header.vertices),
    counts: counts.slice(0, header.lines),
    colorCounts: counts.slice(header.lines),
    palette: yield* readFloats(scan, 4 * header.colors, "the polylines' RGBA colours"),
  };
}

/** Takes what follows the keyword of a SKEL. */
export function* readSkel(scan: Scanner, prefix: string): Parsing<Skeleton> {
  const format = yield* readVertexFormat(scan, prefix);
  const vertices = yield* readCount(scan, "the count of vertices");
  const count = yield* readCount(scan, "the count of polylines");
  const points = yield* readVertices(scan, yield* actualFormat(scan, format, vertices), vertices);
  const { cells: lines, colors } = yield* readCells(scan, { count, vertices, noun: "polyline" });
  return { kind: "skeleton", ...points, lines, ...colors && { lineColors: colors } };
}
