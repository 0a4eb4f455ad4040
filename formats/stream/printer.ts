import type { Cells, Floats } from "../../geometry/model/geom.ts";
import { CHUNK_SIZE } from "./input.ts";
import { BLOCK, copyNumbers, kernels } from "./kernels.ts";
import { toBytes } from "./text.ts";

export { formatNumber } from "./text.ts";

/** The most bytes that `putNumber` or `putInteger` touches, with room for a separator. */
export const NUMBER_BYTES = 32;

/** An array that gives so many `components` to each row of a table. */
export interface Columns {
  readonly values: ArrayLike<number>;
  readonly components: number;
}

/** What else the rows of a table have. */
export interface RowOptions {
  /** Where this has 0, only the first array has values. */
  readonly filled?: Uint8Array;
  /** Up to four ASCII characters that begin each line. */
  readonly head?: string;
}

/** The rows of a table from `first` up to before `count`, which any `Printer` can print. */
export interface Rows extends RowOptions {
  readonly arrays: readonly Columns[];
  readonly first: number;
  readonly count: number;
  readonly separator: number;
  /** A guess at the length of a row's text. */
  readonly rowBytes: number;
}

/** The first chunk of a long table offers the `rest`. Whoever deletes that must print it next. */
export type OfferingChunk = Uint8Array & { rest?: Rows };

/** With less text than this, a second thread gains too little. */
const LONG_TABLE = 2e8;

/** About how many numbers are printed between two checks for a full buffer. */
const NUMBERS_AT_ONCE = 4096, CELLS_AT_ONCE = 2048;

/** Copies what the kernels have printed, up to their address `end`, to `at`, and perhaps 3 bytes more. */
function putPrinted(view: DataView, at: number, end: number): number {
  const { view: memory, printed } = kernels(), start = printed.byteOffset, length = end - start;
  if (length > 256) {
    new Uint8Array(view.buffer, view.byteOffset + at, length).set(printed.subarray(0, length));
  } else {
    for (let i = 0; i < length; i += 4) {
      view.setInt32(at + i, memory.getInt32(start + i, true), true);
    }
  }
  return at + length;
}

/** Writes a whole number from 0 to 2³¹ − 1 at `at`, and gives the position after it. */
export function putInteger(view: DataView, at: number, value: number): number {
  const { call, printed } = kernels();
  return putPrinted(view, at, call.putInteger(printed.byteOffset, value));
}

/** Writes the shortest text that reads back as `value` at `at`, and gives the position after it. */
export function putNumber(view: DataView, at: number, value: number): number {
  const { call, printed } = kernels();
  return putPrinted(view, at, call.putNumber(printed.byteOffset, value));
}

/**
 * A reused buffer for a writer's output. Put things in, and `yield out.flush()` whenever it is `full`
 * and at the end. A hot loop calls `reserve`, writes through `view` from `length` on, and sets `length`.
 */
export class Printer {
  bytes: Uint8Array = new Uint8Array(1024);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;
  /** The byte that follows each number. */
  separator = 32;

  get full(): boolean {
    return this.length >= CHUNK_SIZE;
  }

  /** What has been put in. It is valid only until something more is. */
  flush(): Uint8Array {
    const chunk = this.bytes.subarray(0, this.length);
    this.length = 0;
    return chunk;
  }

  /** Makes room for `extra` more bytes, and gives the view to write them through. */
  reserve(extra: number): DataView {
    if (this.length + extra > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.length + extra, 2 * this.bytes.length));
      larger.set(this.bytes.subarray(0, this.length));
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    return this.view;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Puts in text as UTF-8. */
  text(text: string): void {
    this.reserve(text.length);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) return this.raw(toBytes(text.slice(i)));
      this.bytes[this.length++] = code;
    }
  }

  /** Puts in a number and a separator. */
  number(value: number): void {
    this.length = putNumber(this.reserve(NUMBER_BYTES), this.length, value);
    this.bytes[this.length++] = this.separator;
  }

  /** Puts in `count` numbers from `values[start]` on, each with a separator; float32 ones as such. */
  numbers(values: ArrayLike<number>, start: number = 0, count: number = values.length): void {
    const { call, numbers, printed } = kernels(), single = +(values instanceof Float32Array);
    for (let done = 0; done < count; done += BLOCK) {
      const some = Math.min(count - done, BLOCK);
      copyNumbers(values, start + done, some, numbers, 0);
      this.takePrinted(call.putNumbers(printed.byteOffset, 0, some, single, this.separator));
    }
  }

  /** Puts in what a kernel has printed, up to its address `end`. */
  takePrinted(end: number): void {
    const view = this.reserve(end - kernels().printed.byteOffset + 3);
    this.length = putPrinted(view, this.length, end);
  }

  /** Ends the line, in place of the separator after a number. */
  endLine(): void {
    if (this.length > 0 && this.bytes[this.length - 1] === this.separator) this.length--;
    this.reserve(1).setUint8(this.length++, 10);
  }

  /** Prints all of `values` as lines of `width` numbers. */
  *table(values: ArrayLike<number>, width: number): Generator<Uint8Array> {
    const count = Math.floor(values.length / width) || 0, rest = values.length - count * width;
    yield* this.rows([{ values, components: width }], count);
    if (rest > 0) this.numbers(values, count * width, rest);
  }

  /** Prints `count` lines of arrays side by side. */
  *rows(
    arrays: readonly Columns[],
    count: number,
    options: RowOptions = {},
  ): Generator<Uint8Array> {
    const width = arrays.reduce((sum, { components }) => sum + components, 0);
    if (width === 0 || width > BLOCK || arrays.length > BLOCK) {
      return yield* this.lines(count, (row) => this.#putLongRow(arrays, row, options));
    }
    const step = Math.ceil(NUMBERS_AT_ONCE / width);
    for (let first = 0; first < count; first += step) {
      const before = this.length;
      this.#putRows(arrays, first, Math.min(step, count - first), options);
      const rowBytes = (this.length - before) / step, { separator } = this;
      if (first === 0 && count * rowBytes > LONG_TABLE) {
        const chunk: OfferingChunk = this.flush();
        chunk.rest = { ...options, arrays, first: step, count, separator, rowBytes };
        yield chunk;
        if (!chunk.rest) return;
      } else if (this.full) yield this.flush();
    }
  }

  #putRows(arrays: readonly Columns[], first: number, count: number, options: RowOptions): void {
    const { filled, head = "" } = options;
    const { call, numbers, indices, marks } = kernels();
    let at = 0;
    arrays.forEach(({ values, components }, k) => {
      copyNumbers(values, first * components, count * components, numbers, at);
      at += count * components;
      indices[2 * k] = components;
      indices[2 * k + 1] = +(values instanceof Float32Array);
    });
    if (filled) marks.set(filled.subarray(first, first + count));
    else marks.fill(1, 0, count);
    const headWord = [...head].reduceRight((word, letter) => word << 8 | letter.charCodeAt(0), 0);
    this.takePrinted(call.printRows(count, arrays.length, this.separator, headWord));
  }

  #putLongRow(arrays: readonly Columns[], row: number, { filled, head = "" }: RowOptions): void {
    this.text(head);
    arrays.forEach(({ values, components }, k) => {
      if (k === 0 || filled?.[row] !== 0) this.numbers(values, row * components, components);
      else this.text(String.fromCharCode(this.separator).repeat(components));
    });
  }

  /** Prints each cell as a line of its size, its indices and any colour, as the faces of an OFF are. */
  *cells(cells: Cells, colors?: Floats): Generator<Uint8Array> {
    const { offsets } = cells;
    for (let first = 0, count; first < offsets.length - 1; first += count) {
      count = Math.min(offsets.length - 1 - first, CELLS_AT_ONCE);
      while (count > 0 && offsets[first + count] - offsets[first] > BLOCK) count >>= 1;
      if (count > 0) this.#putCells(cells, first, count, colors);
      else this.#putLongCell(cells, first++, colors);
      if (this.full) yield this.flush();
    }
  }

  #putCells({ offsets, indices }: Cells, first: number, count: number, colors?: Floats): void {
    const memory = kernels(), single = +(colors instanceof Float32Array);
    memory.offsets.set(offsets.subarray(first, first + count + 1));
    memory.indices.set(indices.subarray(offsets[first], offsets[first + count]));
    if (colors) memory.colors.set(colors.subarray(4 * first, 4 * (first + count)));
    this.takePrinted(memory.call.printCells(count, +!!colors, single));
  }

  #putLongCell({ offsets, indices }: Cells, cell: number, colors?: Floats): void {
    const size = offsets[cell + 1] - offsets[cell], memory = kernels();
    this.number(size);
    this.numbers(indices, offsets[cell], size);
    if (colors && !Number.isNaN(colors[4 * cell])) {
      const at = memory.printed.byteOffset, single = +(colors instanceof Float32Array);
      memory.colors.set(colors.subarray(4 * cell, 4 * cell + 4));
      this.length--;
      this.takePrinted(memory.call.putFaceColor(at, memory.colors.byteOffset, single));
    }
    this.endLine();
  }

  /** Prints `count` lines, of which `print` puts in all but the end. */
  *lines(count: number, print: (line: number) => void): Generator<Uint8Array> {
    // A loop in a generator is compiled late.
    const printBlock = (line: number): number => {
      for (; line < count && !this.full; line++) print(line), this.endLine();
      return line;
    };
    for (let line = 0; (line = printBlock(line)) < count;) yield this.flush();
  }
}

/** Writes the cells from `first` up to before `last` as a big-endian size, indices and so many `zeros`. */
export function putBinaryCells(
  view: DataView,
  at: number,
  { offsets, indices }: Cells,
  first: number,
  last: number,
  zeros: 0 | 1,
): number {
  for (let cell = first, corner = offsets[first]; cell < last; cell++, at += 4 + 4 * zeros) {
    const end = offsets[cell + 1];
    view.setInt32(at, end - corner);
    for (; corner < end; corner++, at += 4) view.setInt32(at + 4, indices[corner]);
    view.setInt32(at + 4, 0);
  }
  return at;
}
