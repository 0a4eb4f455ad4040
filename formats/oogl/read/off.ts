import { counted, OoglError } from "../../../core/error.ts";
import type { Mesh } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { readCells } from "./cells.ts";
import { readCount, skipNumbersInLine } from "./numbers.ts";
import { actualFormat, readVertexFormat, readVertices, type VertexFormat } from "./vertices.ts";

/** Programs for 4-D polytopes end the line of counts with a fourth: that of the 3-D cells. */
function* readSolidCount(scan: Scanner): Parsing<number> {
  const further = yield* scan.lookAhead(skipNumbersInLine(scan));
  return further === 1 ? yield* scan.integer("the count of cells") : 0;
}

/** Whether the next two counts look far more like little-endian numbers than big-endian ones. */
function* seemsLittleEndian(scan: Scanner): Parsing<boolean> {
  if (!scan.binary || !(yield* scan.has(8))) return false;
  const { view, pos } = scan,
    isHuge = (at: number, little: boolean) => view.getUint32(at, little) >= 2 ** 24;
  return (isHuge(pos, false) || isHuge(pos + 4, false)) && !isHuge(pos, true) &&
    !isHuge(pos + 4, true);
}

/** Takes what follows the keyword of an OFF, whose letters before `OFF` are `prefix`. */
export function* readOff(scan: Scanner, prefix: string): Parsing<Mesh> {
  const announced = yield* readVertexFormat(scan, prefix);
  const swappedAt = (yield* seemsLittleEndian(scan)) ? scan.place() : undefined;
  try {
    return yield* readBody(scan, prefix, announced);
  } catch (error) {
    if (!swappedAt || !(error instanceof OoglError)) throw error;
    const hint =
      "the counts look little-endian, as in OpenMesh's own binary OFF: save it as text or PLY";
    throw new OoglError(`${error.reason}; ${hint}`, swappedAt);
  }
}

function* readBody(scan: Scanner, prefix: string, announced: VertexFormat): Parsing<Mesh> {
  const vertices = yield* readCount(scan, "the count of vertices");
  const count = yield* readCount(scan, "the count of faces");
  yield* readCount(scan, "the count of edges", -(2 ** 31));
  const solids = prefix.endsWith("4") && !scan.binary ? yield* readSolidCount(scan) : 0;

  const format = yield* actualFormat(scan, announced, vertices, count);
  const points = yield* readVertices(scan, format, vertices);
  const { cells: faces, colors } = yield* readCells(scan, { count, vertices, noun: "face" });
  if (solids > 0) {
    yield* readCells(scan, { count: solids, vertices: count, noun: "cell", members: "faces" });
    scan.warn("off-cells", `kept the faces of the 4OFF, but not its ${counted(solids, "cell")}`);
  }
  return { kind: "mesh", ...points, faces, ...colors && { faceColors: colors } };
}
