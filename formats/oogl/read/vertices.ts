/** The vertices of a primitive, in the form that the prefix of its keyword announces. */

import { counted } from "../../../core/error.ts";
import type { List } from "../../../core/lists.ts";
import type { Draft, Floats, Grid, Vertices } from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import {
  acceptBinary,
  appendFloats,
  countLinesOf,
  cutShort,
  fillLines,
  floatList,
  readCount,
  skipNumbersInLine,
} from "./numbers.ts";

/** How many numbers a vertex has in the file for each purpose. */
export interface VertexFormat {
  /** Without w. */
  readonly coordinates: number;
  /** `"N"`: any number of them, after w. `"Z"`: only the third. */
  readonly form: "xyz" | "N" | "Z";
  readonly w: number;
  readonly normal: number;
  readonly color: number;
  readonly texture: number;
  /** Ignored, at the end. */
  readonly surplus: number;
}

type VertexArrays = Vertices & Pick<Grid, "textureDepth">;

/** Numbers `from` up to before `from + count` of a vertex go `at` this index in `width` of them. */
interface VertexSlice {
  readonly key: Exclude<keyof VertexArrays, "dimension">;
  readonly from: number;
  readonly count: number;
  readonly at: number;
  readonly width: number;
}

/** Numbers that are read at a time, before they are dealt out to their arrays. */
const BLOCK_SIZE = 1 << 13;

/** The format for the letters before a keyword. `dimension` is for N-dimensional points. */
export function vertexFormatOf(prefix: string, dimension?: number): VertexFormat {
  const has = (letters: string): boolean => prefix.includes(letters);
  return {
    coordinates: dimension ?? (has("Z") ? 1 : 3),
    form: dimension ? "N" : has("Z") ? "Z" : "xyz",
    w: has("4") ? 1 : 0,
    normal: has("N") ? 3 : 0,
    color: has("C") ? 4 : 0,
    texture: has("ST") ? 2 : has("U") ? 3 : 0,
    surplus: 0,
  };
}

/** Takes the dimension and the word `BINARY`, in either order, where there are any. */
export function* readVertexFormat(scan: Scanner, prefix: string): Parsing<VertexFormat> {
  yield* acceptBinary(scan);
  if (!prefix.includes("n")) return vertexFormatOf(prefix);
  const dimension = yield* readCount(scan, "the dimension", 1);
  if (!scan.binary) yield* acceptBinary(scan);
  return vertexFormatOf(prefix, dimension);
}

export function widthOf({ coordinates, w, normal, color, texture, surplus }: VertexFormat): number {
  return coordinates + w + normal + color + texture + surplus;
}

function columnsOf({ coordinates, form, w, normal, color, texture }: VertexFormat): VertexSlice[] {
  const columns: VertexSlice[] = [];
  let from = 0;
  const add = (key: VertexSlice["key"], count: number, width = count, at = 0): void => {
    if (count <= 0) return;
    columns.push({ key, from, count, at, width });
    from += count;
  };
  if (form === "N") add("w", w);
  add("positions", Math.min(coordinates, 3), 3, form === "Z" ? 2 : 0);
  add("higher", coordinates - 3);
  if (form !== "N") add("w", w);
  add("normals", normal);
  add("colors", color, 4);
  add("uvs", Math.min(texture, 2));
  add("textureDepth", texture - 2);
  return columns;
}

/** Whether `count` vertices stand one a line, each of `width` numbers, with `after` lines to come. */
export function* standOneALine(
  scan: Scanner,
  width: number,
  count: number,
  after: number,
): Parsing<boolean> {
  const lines = yield* countLinesOf(scan, width, count);
  if (count === Infinity) return lines > 0 && lines % 4 === 0;
  if (lines !== count) return false;
  // Several vertices a line, followed by faces of as many numbers, leave too few lines.
  for (let line = 0; line < after; line++) {
    yield* scan.peek();
    if ((yield* skipNumbersInLine(scan)) === 0) return false;
  }
  return true;
}

/**
 * The format that `count` text vertices really have (`Infinity`: those of quads). Their colours may
 * lack alpha and, if the number of `faces` after them is given, they may have surplus numbers, no
 * colours at all, or only x and y.
 */
export function* actualFormat(
  scan: Scanner,
  format: VertexFormat,
  count: number,
  faces?: number,
): Parsing<VertexFormat> {
  const mayLackAlpha = format.color === 4 && format.texture !== 3;
  if (scan.binary || count === 0 || !mayLackAlpha && faces === undefined) return format;
  yield* scan.peek();
  const width = widthOf(format), found = yield* scan.lookAhead(skipNumbersInLine(scan));
  const mayLackColor = mayLackAlpha && faces && count > 2 && found === width - 4;
  if (mayLackColor && (yield* scan.lookAhead(fillLines(scan, found, count)))) {
    // OpenMesh writes COFF for colours on faces too.
    scan.warn(
      "no-vertex-colors",
      "the keyword announces vertex colours, but the vertices have none",
    );
    return { ...format, color: 0 };
  }
  const mayLackZ = format.form === "xyz" && width === 3 && found === 2 && count > 1;
  if (mayLackZ && (yield* scan.lookAhead(fillLines(scan, found, count)))) {
    scan.warn("no-z", "the vertices have only x and y; took z as 0");
    return { ...format, coordinates: 2 };
  }
  const lacksAlpha = mayLackAlpha && found === width - 1;
  if (!lacksAlpha && (found <= width || faces === undefined)) return format;
  const after = found % width === 0 || count === 1 ? faces ?? 0 : 0;
  if (!(yield* scan.lookAhead(standOneALine(scan, found, count, after)))) return format;
  if (lacksAlpha) return { ...format, color: 3 };
  const surplus = found - width;
  scan.warn(
    "surplus-numbers",
    `ignored ${counted(surplus, "extra number")} on each vertex line: the keyword announces ` +
      `${width} numbers (colours need COFF, normals NOFF)`,
  );
  return { ...format, surplus };
}

/** Like `appendFloats`, for vertices whose last number may be left off at the end of a line. */
function* appendOpenEnded(
  scan: Scanner,
  list: List<Floats>,
  count: number,
  width: number,
): Parsing<number> {
  for (let taken = 0; taken < count; taken += width) {
    const found = yield* appendFloats(scan, list, width - 1);
    if (found < width - 1) return taken + found;
    list.push((yield* scan.numberInLine()) ?? 0);
  }
  return count;
}

function deal(
  block: Floats,
  rows: number,
  stride: number,
  column: VertexSlice,
  to: List<Floats>,
): void {
  const { from, count, at, width } = column, out = to.reserve(rows * width);
  for (let row = 0; row < rows; row++) {
    const source = row * stride + from, target = to.length + row * width + at;
    for (let k = 0; k < count; k++) out[target + k] = block[source + k];
  }
  to.length += rows * width;
}

function vertexName(index: number, count: number): string {
  return `vertex ${Math.floor(index) + 1}${count === Infinity ? "" : ` of ${count}`}`;
}

/** Takes `count` vertices, or with `Infinity` whole vertices until the numbers stop. */
export function* readVertices(
  scan: Scanner,
  format: VertexFormat,
  count: number,
): Parsing<VertexArrays> {
  const columns = columnsOf(format), width = widthOf(format);
  const room = count === Infinity ? 4 : scan.plausible(count, 2 * width);
  const lists = columns.map((column) => floatList(scan, room * column.width));
  const direct = format.coordinates === 3 && width === 3;
  const block = direct ? lists[0] : floatList(scan, Math.min(room * width, BLOCK_SIZE + width));
  const rowsAtOnce = direct ? count : Math.ceil(BLOCK_SIZE / width);
  for (let done = 0; done < count; done += rowsAtOnce) {
    const wanted = Math.min(rowsAtOnce, count - done) * width;
    const taken = format.texture === 3 && !scan.binary
      ? yield* appendOpenEnded(scan, block, wanted, width)
      : yield* appendFloats(scan, block, wanted);
    if (taken < wanted && (count < Infinity || taken % width !== 0)) {
      throw cutShort(scan, vertexName(done + taken / width, count));
    }
    if (direct) break;
    columns.forEach((column, i) => deal(block.array, taken / width, width, column, lists[i]));
    block.length = 0;
    if (taken < wanted) break;
  }
  const vertices = {} as Draft<VertexArrays>;
  columns.forEach(({ key }, i) => vertices[key] = lists[i].toArray());
  if (format.form === "N") vertices.dimension = format.coordinates;
  if (vertices.textureDepth?.every((depth) => depth === 0)) delete vertices.textureDepth;
  if (vertices.colors) normalizeColors(scan, vertices.colors, format.color === 4);
  return vertices;
}

/** Brings colours in 0..255 down to 0..1. Up to 1.01, an excess over 1 is taken for rounding. */
function normalizeColors(scan: Scanner, colors: Floats, hasAlpha: boolean): void {
  let most = 0;
  for (let i = 0; i < colors.length; i++) if (colors[i] > most) most = colors[i];
  if (most >= 1.01) { for (let i = 0; i < colors.length; i++) colors[i] /= 255; }
  if (most >= 1.01 && most < 2) {
    scan.warn(
      "byte-colors",
      "read vertex colours as 0..255, so nearly black, because one exceeds 1",
    );
  }
  if (!hasAlpha) { for (let i = 3; i < colors.length; i += 4) colors[i] = 1; }
}
