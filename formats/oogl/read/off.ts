/** OFF, and the little-endian kind that PMP and OpenMesh write, as a rule without counts of colours. */

import { counted, OoglError } from "../../../core/error.ts";
import type { Mesh } from "../../../geometry/model/geom.ts";
import { LF, wholeInput } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { Scanner } from "../../stream/scanner.ts";
import { readCells } from "./cells.ts";
import { fillLines, readCount, skipNumbersInLine } from "./numbers.ts";
import {
  actualFormat,
  readVertexFormat,
  readVertices,
  standOneALine,
  type VertexFormat,
  vertexFormatOf,
  widthOf,
} from "./vertices.ts";

const COUNTS = 3;

/** Whether the two counts that come next are too large for the input unless they are swapped. */
function* isLittleEndian(scan: Scanner): Parsing<boolean> {
  if (!scan.binary || !(yield* scan.has(8))) return false;
  const [big, little] = [false, true].map((order) =>
    4 * (scan.view.getUint32(scan.pos, order) + scan.view.getUint32(scan.pos + 4, order))
  );
  if (little >= big) return false;
  const { size } = scan.options;
  return size === undefined ? !(yield* scan.has(big)) : scan.offset + big > size;
}

/**
 * A whole little-endian OFF from its counts on, as Geomview would have written it. Whether colours
 * have three numbers, and whether faces count theirs, shows in which reading uses all the bytes.
 */
function asBigEndian(
  bytes: Uint8Array,
  announced: VertexFormat,
): { bytes: Uint8Array; format: VertexFormat } | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const color of announced.color ? [4, 3, 0] : [0]) {
    const format = { ...announced, color };
    const swapped = swap(view, format, false) ?? swap(view, format, true);
    if (swapped) return { bytes: swapped, format };
  }
}

function swap(from: DataView, format: VertexFormat, hasColors: boolean): Uint8Array | undefined {
  const length = from.byteLength >>> 2, width = widthOf(format);
  const vertices = from.getUint32(0, true), faces = from.getUint32(4, true);
  if (COUNTS + vertices * width + 2 * faces > length) return undefined;
  const to = new DataView(new ArrayBuffer(4 * (length + faces)));
  let at = 0, end = 0;
  const next = (): number => at < length ? from.getUint32(4 * at, true) : Infinity;
  const copy = (count: number, isColor = false): boolean => {
    if (at + count > length) return false;
    for (; count > 0; count--, at++, end += 4) {
      // OpenMesh's colours may be whole numbers, whose bits are those of no sensible float.
      if (isColor && next() < 256) to.setFloat32(end, next());
      else to.setUint32(end, next());
    }
    return true;
  };
  copy(COUNTS);
  for (let vertex = 0; vertex < vertices; vertex++) {
    copy(width - format.color - format.texture);
    copy(format.color, true);
    copy(format.texture);
  }
  for (let face = 0; face < faces; face++) {
    if (next() === 0 || !copy(1 + next())) return undefined;
    const given = next();
    if (!hasColors) end += 4;
    else if (given > 4 || !copy(1) || !copy(given, true)) return undefined;
  }
  return at === length ? new Uint8Array(to.buffer, 0, end) : undefined;
}

/** Programs for 4-D polytopes end the line of counts with a fourth: that of the 3-D cells. */
function* readSolidCount(scan: Scanner): Parsing<number> {
  const further = yield* scan.lookAhead(skipNumbersInLine(scan));
  return further === 1 ? yield* scan.integer("the count of cells") : 0;
}

/** Whether the line of counts ends after that of faces, and the next one is already a vertex. */
function* lacksEdgeCount(scan: Scanner, vertices: number): Parsing<boolean> {
  if (scan.binary || (yield* scan.peekInLine()) > LF) return false;
  yield* scan.peek();
  const width = yield* scan.lookAhead(skipNumbersInLine(scan));
  if (width < 2) return width === 0 && vertices === 0;
  // Text that is merely wrapped goes on in lines of the same width.
  return yield* scan.lookAhead(
    width > 3 ? standOneALine(scan, width, vertices, 0) : fillLines(scan, width, vertices),
  );
}

/** Takes what follows the keyword of an OFF, whose letters before `OFF` are `prefix`. */
export function* readOff(scan: Scanner, prefix: string): Parsing<Mesh> {
  const announced = yield* readVertexFormat(scan, prefix);
  if (!(yield* isLittleEndian(scan))) return yield* readBody(scan, announced, prefix);
  const location = scan.location(), standard = asBigEndian(yield* scan.takeRest(), announced);
  if (!standard) {
    throw new OoglError("the counts look little-endian, but the data does not fit them", location);
  }
  const swapped = new Scanner(wholeInput(standard.bytes, scan.options));
  swapped.binary = true;
  try {
    return yield* readBody(swapped, standard.format, prefix);
  } catch (error) {
    throw error instanceof OoglError ? new OoglError(error.reason, location) : error;
  }
}

/** Takes an OFF that has no keyword, from its first count on. Only three counts make it one. */
export function* readBareOff(scan: Scanner): Parsing<Mesh> {
  return yield* readBody(scan, vertexFormatOf(""));
}

function* readBody(scan: Scanner, announced: VertexFormat, prefix?: string): Parsing<Mesh> {
  const vertices = yield* readCount(scan, "the count of vertices");
  const count = yield* readCount(scan, "the count of faces");
  if (prefix === undefined || !(yield* lacksEdgeCount(scan, vertices))) {
    yield* readCount(scan, "the count of edges", -(2 ** 31));
  }
  const solids = prefix?.endsWith("4") && !scan.binary ? yield* readSolidCount(scan) : 0;

  const format = yield* actualFormat(scan, announced, vertices, count);
  const points = yield* readVertices(scan, format, vertices);
  const { cells: faces, colors } = yield* readCells(scan, { count, vertices, noun: "face" });
  if (solids > 0) {
    yield* readCells(scan, { count: solids, vertices: count, noun: "cell", members: "faces" });
    scan.warn("off-cells", `kept the faces of the 4OFF, but not its ${counted(solids, "cell")}`);
  }
  return { kind: "mesh", ...points, faces, ...colors && { faceColors: colors } };
}
