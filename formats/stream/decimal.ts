/** Single numbers from text, and the decimals that stand for float32 values. */

import { BLOCK, kernels } from "./kernels.ts";

const POINT = 46;

/** What `Number()` makes of the bytes from `start` up to before `end`, if they are a short, plain decimal; else NaN. */
export function decimalAt(bytes: Uint8Array, start: number, end: number): number {
  const { call, word, numbers } = kernels(), length = end - start, at = word.byteOffset;
  if (length === 0 || length >= word.length) return NaN;
  for (let i = 0; i < length; i++) word[i] = bytes[start + i];
  word[length] = 0;
  call.markStops(at, at + length);
  return call.scanDecimal(at, numbers.byteOffset, POINT) === at + length ? numbers[0] : NaN;
}

/** The number in `text`, if that is a plain decimal with perhaps an exponent. */
export function parseDecimal(text: string): number | undefined {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

/** The number in `text`, which may also have a decimal comma, Fortran's `D`, or be `inf` or `nan`. */
export function parseNumber(text: string): number | undefined {
  text = text.replaceAll("\u2212", "-");
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^[-+]?nan$/i.test(text)
    ? NaN
    : parseDecimal(text.replace(/(?<=\d),(?=\d)/, ".").replace(/d/i, "e"));
}

/** The number with the fewest decimal digits that rounds to the float32 `value`. */
export function shortestFloat32(value: number): number {
  return kernels().call.shortestFloat32(value);
}

/** Whether each value is a float32, or prints with the same digits after being stored as one. */
export function fitsFloat32(values: Float32Array | Float64Array): boolean {
  if (values instanceof Float32Array) return true;
  const { call, numbers } = kernels();
  for (let at = 0; at < values.length; at += BLOCK) {
    const block = values.subarray(at, at + BLOCK);
    numbers.set(block);
    if (!call.fitsFloat32(block.length)) return false;
  }
  return true;
}
