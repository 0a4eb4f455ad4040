/** The WebAssembly that reads and prints numbers. Its source, in `kernels/text/`, describes each part. */

import { fromBase64, type NumberArray } from "../../core/lists.ts";
import { formatNumber, latin1 } from "./text.ts";
import { WASM } from "./wasm.ts";

/** How many items each array of the kernels holds. */
export const BLOCK = 1 << 14;

interface Functions {
  countLineEnds(from: number, to: number, previous: number): number;
  markStops(from: number, to: number): void;
  scanDecimal(start: number, out: number, mark: number): number;
  takeNumbers(pos: number, most: number, blanks: number): number;
  takeRows(
    pos: number,
    most: number,
    columns: number,
    stride: number,
    separator: number,
    mark: number,
  ): number;
  takeCells(pos: number, most: number, vertices: number, base: number): number;
  takeBinaryCells(pos: number, end: number, most: number, vertices: number, base: number): number;
  takeStatements(pos: number, base: number): number;
  takeFacets(pos: number, count: number): void;
  forgetCorners(): void;
  dropRepeats(count: number, first: number): number;
  shortestFloat32(value: number): number;
  fitsFloat32(count: number): number;
  putInteger(at: number, value: number): number;
  putNumber(at: number, value: number): number;
  putNumbers(at: number, first: number, count: number, single: number, separator: number): number;
  printRows(rows: number, arrays: number, separator: number, head: number): number;
  putFaceColor(at: number, from: number, single: number): number;
  printStatements(
    count: number,
    from: number,
    to: number,
    letter: number,
    uvs: number,
    normals: number,
  ): number;
  printCells(count: number, colored: number, single: number): number;
}

/** The functions, and views of their memory. All callers share it, so no result outlasts a `yield`. */
export interface Kernels {
  readonly call: Functions;
  /** All of the memory. */
  readonly view: DataView;
  readonly text: Uint8Array;
  readonly printed: Uint8Array;
  readonly word: Uint8Array;
  readonly syntax: Uint8Array;
  readonly marks: Uint8Array;
  readonly numbers: Float64Array;
  readonly colors: Float64Array;
  readonly indices: Uint32Array;
  readonly offsets: Uint32Array;
  readonly counts: Int32Array;
}

function searchShortest(value: number): number {
  if (!Number.isFinite(value)) return value;
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return value;
}

function instantiate(): Kernels {
  const host = {
    searchShortest,
    readExactly: (start: number, end: number): number =>
      Number(latin1(bytes.subarray(start, end)).replace(",", ".")),
    putExactly(at: number, value: number): number {
      const text = formatNumber(value);
      for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
      return at;
    },
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fromBase64(WASM)), { host });
  const { buffer } = exports.memory as WebAssembly.Memory, bytes = new Uint8Array(buffer);
  const valueOf = (name: string): number => (exports[name] as WebAssembly.Global).value;
  return {
    call: exports as unknown as Functions,
    view: new DataView(buffer),
    text: new Uint8Array(buffer, valueOf("TEXT"), valueOf("TEXT_BYTES")),
    printed: new Uint8Array(buffer, valueOf("PRINTED"), 32 * BLOCK),
    word: new Uint8Array(buffer, valueOf("WORD"), 48),
    syntax: new Uint8Array(buffer, valueOf("SYNTAX"), 256),
    marks: new Uint8Array(buffer, valueOf("MARKS"), BLOCK),
    numbers: new Float64Array(buffer, valueOf("NUMBERS"), 3 * BLOCK),
    colors: new Float64Array(buffer, valueOf("COLORS"), BLOCK),
    indices: new Uint32Array(buffer, valueOf("INDICES"), 3 * BLOCK),
    offsets: new Uint32Array(buffer, valueOf("OFFSETS"), BLOCK),
    counts: new Int32Array(buffer, valueOf("COUNTS"), 16),
  };
}

let instance: Kernels | undefined;

/** They are compiled on first use. */
export function kernels(): Kernels {
  return instance ??= instantiate();
}

/** Copies `count` numbers from `source[from]` on to `target[to]` on. */
export function copyNumbers(
  source: ArrayLike<number>,
  from: number,
  count: number,
  target: NumberArray,
  to: number,
): void {
  // To make a view takes as long as to copy a few dozen.
  if (count > 24 && ArrayBuffer.isView(source)) {
    target.set((source as NumberArray).subarray(from, from + count), to);
  } else for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}
