import { counted, OoglError } from "../../../core/error.ts";
import type { Mesh } from "../../../geometry/model/geom.ts";
import { LF, wholeInput } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { Scanner } from "../../stream/scanner.ts";
import { readCells } from "./cells.ts";
import { asBigEndian, isLittleEndian } from "./little_endian.ts";
import { fillLines, readCount, skipNumbersInLine } from "./numbers.ts";
import {
  actualFormat,
  readVertexFormat,
  readVertices,
  standOneALine,
  type VertexFormat,
  vertexFormatOf,
} from "./vertices.ts";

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
  const place = scan.place(), standard = asBigEndian(yield* scan.takeRest(), announced);
  if (!standard) {
    throw new OoglError("the counts look little-endian, but the data does not fit them", place);
  }
  const swapped = new Scanner(wholeInput(standard.bytes, scan.options));
  swapped.binary = true;
  try {
    return yield* readBody(swapped, standard.format, prefix);
  } catch (error) {
    throw error instanceof OoglError ? new OoglError(error.reason, place) : error;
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
