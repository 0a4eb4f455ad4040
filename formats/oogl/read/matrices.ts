/** Matrices and lists of them: TLIST, GROUP, and how they differ from an OFF when neither has a keyword. */

import { List } from "../../../core/lists.ts";
import type {
  Draft,
  Geom,
  NTransform,
  Transform,
  TransformList,
} from "../../../geometry/model/geom.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { isDigit, type Scanner } from "../../stream/scanner.ts";
import type { Context } from "./context.ts";
import { acceptBinary } from "./numbers.ts";
import { acceptWord, COLON, LESS_THAN, quickPeek, startsNumber } from "./words.ts";
import { readValue } from "./value.ts";

/** The `count` numbers of a matrix. */
export function* readMatrix(scan: Scanner, count: number = 16): Parsing<number[]> {
  const list = new List(Float64Array, Math.min(count, 16));
  const found = yield* scan.numbers(list, count);
  if (found < count) throw scan.expected(`number ${found + 1} of the ${count} of a matrix`);
  const values: number[] = [];
  for (let i = 0; i < count; i++) values.push(list.array[i]);
  return values;
}

function* transformContent(scan: Scanner): Parsing<Transform> {
  return { matrix: yield* readMatrix(scan) };
}

function* ntransformContent(scan: Scanner): Parsing<NTransform> {
  const rows = yield* scan.integer("the number of rows", 1);
  const columns = yield* scan.integer("the number of columns", 1);
  return { rows, columns, values: yield* readMatrix(scan, rows * columns) };
}

/** Reads a 4×4 transform. */
export function readTransform(scan: Scanner, context: Context): Parsing<Transform> {
  return readValue(scan, context, "transform", transformContent);
}

/** Reads an N-dimensional transform. */
export function readNTransform(scan: Scanner, context: Context): Parsing<NTransform> {
  return readValue(scan, context, "ntransform", ntransformContent);
}

const MATRIX_BYTES = 64;

/** The manual's int32, or Geomview's digits, which the first float follows without a break. */
function* readBinaryCount(scan: Scanner): Parsing<number> {
  yield* scan.require(1, "a binary TLIST");
  if (!isDigit(scan.bytes[scan.pos])) {
    yield* scan.require(4, "a binary TLIST");
    return scan.view.getUint32((scan.pos += 4) - 4);
  }
  let count = scan.bytes[scan.pos++] - 48;
  while (count > 0 && (yield* scan.has(1)) && isDigit(scan.bytes[scan.pos])) {
    const longer = 10 * count + scan.bytes[scan.pos] - 48;
    // A small float begins with the byte of a digit; then the longer count has no data to match.
    if (!(yield* scan.has(1 + longer * MATRIX_BYTES))) break;
    count = longer;
    scan.pos++;
  }
  return count;
}

function* readBinaryMatrices(scan: Scanner, into: Transform[]): Parsing<void> {
  const count = yield* readBinaryCount(scan);
  yield* scan.require(count * MATRIX_BYTES, `a binary TLIST of ${count} matrices`);
  for (let i = 0; i < count; i++) {
    const matrix: number[] = [];
    for (; matrix.length < 16; scan.pos += 4) matrix.push(scan.view.getFloat32(scan.pos));
    into.push({ matrix });
  }
  scan.binary = false;
}

/** Reads what follows TLIST or GROUP. With a `unit`, that is an instance. */
export function* readTransformList(
  scan: Scanner,
  context: Context,
  readObject: () => Parsing<Geom>,
): Parsing<Geom> {
  const transforms: Transform[] = [];
  const list: Draft<TransformList> = { kind: "transforms", transforms };
  let geom: Geom | undefined;
  yield* acceptBinary(scan);
  if (scan.binary) yield* readBinaryMatrices(scan, transforms);
  while (true) {
    const byte = quickPeek(scan) ?? (yield* scan.peek());
    if (startsNumber(byte)) transforms.push({ matrix: yield* readMatrix(scan) });
    else if (byte === COLON || byte === LESS_THAN || (yield* acceptWord(scan, "transform"))) {
      transforms.push(yield* readTransform(scan, context));
    } else if (yield* acceptWord(scan, "tlist")) list.inner = yield* readObject();
    else if (yield* acceptWord(scan, "unit")) geom = yield* readObject();
    else return geom ? { kind: "instance", geom, transforms: list } : list;
  }
}

/** Whether the numbers that come next are an OFF rather than matrices. Call it in a look-ahead. */
export function* numbersAreOff(scan: Scanner): Parsing<boolean> {
  if (!/^\+?\d+$/.test(yield* scan.peekWord())) return false;
  const list = new List(Float64Array);
  if ((yield* scan.numbers(list, 3)) < 3) return true;
  const [vertices, faces] = list.array;
  if (!list.array.subarray(0, 3).every(Number.isInteger) || faces < 0) return false;
  // The usual header, alone on its line, spares a large file from being read twice.
  if (!startsNumber(yield* scan.peekInLine())) return true;
  const total = 3 + (yield* scan.numbers(list, Infinity)), firstFace = 3 + 3 * vertices;
  if (faces === 0) return total === firstFace;
  if (total % 16 !== 0) return true;
  const numbers = list.toArray(), size = numbers[firstFace];
  const isIndex = (value: number): boolean => value >>> 0 === value && value < vertices;
  return size >= 1 && firstFace + size + 2 * faces - 1 <= total &&
    numbers.subarray(firstFace + 1, firstFace + 1 + size).every(isIndex);
}
