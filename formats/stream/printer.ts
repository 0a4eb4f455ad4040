import type { Cells } from "../../geometry/model/geom.ts";
import { shortestDigits, shortestFloat32 } from "./decimal.ts";
import { CHUNK_SIZE } from "./input.ts";
import { toBytes } from "./text.ts";

/** The most bytes that `putNumber` or `putInteger` touches, with room for a separator. */
export const NUMBER_BYTES = 32;

/** The digits of 0000 to 9999, as little-endian words. */
const FOUR_DIGITS = /* @__PURE__ */ listFourDigits();

/** A function, since a hot loop at the top of a bundle would have all of that top compiled. */
function listFourDigits(): Int32Array {
  const words = new Int32Array(10000);
  for (let n = 0; n < 100; n++) words[n] = 0x30303030 | n / 10 << 16 | n % 10 << 24;
  for (let high = 1; high < 100; high++) {
    const left = high / 10 | high % 10 << 8;
    for (let low = 0; low < 100; low++) words[100 * high + low] = words[low] | left;
  }
  return words;
}

/** Writes a whole number from 0 to 2³¹ − 1 at `at`, and gives the position after it. */
export function putInteger(view: DataView, at: number, value: number): number {
  if (value >= 1e8) return putAnyNumber(view, at, value);
  const high = (value | 0) / 1e4 | 0, low = FOUR_DIGITS[value - high * 1e4 | 0];
  const leading = high === 0 ? low : FOUR_DIGITS[high];
  // The leading zeros are the word's low bytes; the added bit keeps the last digit of 0.
  const digits = leading & 0x0f0f0f0f | 1 << 24, zeros = 31 - Math.clz32(digits & -digits) >> 3;
  view.setInt32(at, leading >> 8 * zeros, true);
  at = at + 4 - zeros | 0;
  if (high === 0) return at;
  view.setInt32(at, low, true);
  return at + 4 | 0;
}

/** Writes the shortest text that reads back as `value` at `at`, and gives the position after it. */
export function putNumber(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  // Up to 15 digits, a decimal that reads back the same is also the shortest one.
  const scale = size < 1e3 ? 1e12 : size < 1e7 ? 1e8 : 1e4;
  const scaled = Math.floor(size * scale + 0.5);
  if (scaled / scale !== size || size >= 2 ** 31 || size < 1e-6 && size > 0) {
    return putLongNumber(view, at, value);
  }
  if (value < 0 || Object.is(value, -0)) view.setUint8(at++, 45);
  const whole = size | 0, fraction = scaled - whole * scale;
  at = putInteger(view, at, whole);
  if (fraction === 0) return at;
  if (size >= 1e3) return putDecimals(view, at, (size < 1e7 ? fraction : 1e4 * fraction) | 0, 0);
  const eight = (fraction + 0.5) * 1e-4 | 0;
  return putDecimals(view, at, eight, fraction - 1e4 * eight | 0);
}

/** Writes a point and twelve decimals, given as `eight` and `four`, less their trailing zeros. */
function putDecimals(view: DataView, at: number, eight: number, four: number): number {
  const first = eight / 1e4 | 0, second = eight - first * 1e4 | 0;
  view.setUint8(at, 46);
  view.setInt32(at + 1, FOUR_DIGITS[first], true);
  view.setInt32(at + 5, FOUR_DIGITS[second], true);
  view.setInt32(at + 9, FOUR_DIGITS[four], true);
  const last = FOUR_DIGITS[four || second || first];
  return at + (four ? 13 : second ? 9 : 5) - (Math.clz32(last ^ 0x30303030) >> 3);
}

const DIGITS = new Int32Array(3);

/** Computed coordinates have 16 or 17 digits; making a string of each takes several times longer. */
function putLongNumber(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-6 && size < 1e9 && shortestDigits(size, DIGITS))) {
    return putAnyNumber(view, at, value);
  }
  const head = DIGITS[0], tail = DIGITS[1], power = DIGITS[2];
  if (value < 0) view.setUint8(at++, 45);
  // "0.000000" lies under the digits, which start one place late to leave room for the point.
  view.setInt32(at, 0x30302e30, true);
  view.setInt32(at + 4, 0x30303030, true);
  const start = at + 1 - Math.min(power, 0);
  view.setUint8(start, 48 + (head / 1e8 | 0));
  view.setInt32(start + 1, FOUR_DIGITS[(head / 1e4 | 0) % 1e4], true);
  view.setInt32(start + 5, FOUR_DIGITS[head % 1e4], true);
  view.setInt32(start + 9, FOUR_DIGITS[tail / 1e4 | 0], true);
  view.setInt32(start + 13, FOUR_DIGITS[tail % 1e4], true);
  for (let i = 0; i <= power; i++) view.setUint8(at + i, view.getUint8(at + i + 1));
  if (power >= 0) view.setUint8(at + power + 1, 46);
  let end = start + 17;
  while (view.getUint8(end - 1) === 48) end--;
  return end;
}

function putAnyNumber(view: DataView, at: number, value: number): number {
  const text = formatNumber(value);
  for (let i = 0; i < text.length; i++) view.setUint8(at++, text.charCodeAt(i));
  return at;
}

/** The shortest text that reads back as `value`. */
export function formatNumber(value: number): string {
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0" : String(value);
  return value > 0 ? "inf" : value < 0 ? "-inf" : "nan";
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
    const view = this.reserve(count * NUMBER_BYTES);
    this.length = putRows(view, this.length, values, start, start + count, 0, this.separator);
  }

  /** Ends the line, in place of the separator after a number. */
  endLine(): void {
    if (this.length > 0 && this.bytes[this.length - 1] === this.separator) this.length--;
    this.reserve(1).setUint8(this.length++, 10);
  }

  /** Prints all of `values` as lines of `width` numbers. */
  *table(values: ArrayLike<number>, width: number): Generator<Uint8Array> {
    const block = width * Math.ceil(4096 / width);
    for (let start = 0; start < values.length; start += block) {
      const stop = Math.min(start + block, values.length);
      const view = this.reserve((stop - start) * NUMBER_BYTES);
      this.length = putRows(view, this.length, values, start, stop, width, this.separator);
      if (this.full) yield this.flush();
    }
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

/** Writes numbers, each followed by `separator`, or by a line end after every `width` unless that is 0. */
function putRows(
  view: DataView,
  at: number,
  values: ArrayLike<number>,
  start: number,
  stop: number,
  width: number,
  separator: number,
): number {
  const single = values instanceof Float32Array;
  for (let i = start, column = 0; i < stop; i++) {
    at = putNumber(view, at, single ? shortestFloat32(values[i]) : values[i]);
    if (++column === width) column = 0;
    view.setUint8(at++, column === 0 ? 10 : separator);
  }
  return at;
}

/** Writes the cells from `first` up to before `last` as lines of a size and indices. */
export function putTextCells(
  view: DataView,
  at: number,
  { offsets, indices }: Cells,
  first: number,
  last: number,
): number {
  for (let cell = first, corner = offsets[first]; cell < last; cell++) {
    const end = offsets[cell + 1];
    at = putInteger(view, at, end - corner);
    for (; corner < end; corner++) {
      view.setUint8(at, 32);
      at = putInteger(view, at + 1, indices[corner]);
    }
    view.setUint8(at++, 10);
  }
  return at;
}

/** The same as big-endian integers, each record followed by so many `zeros`. */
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
