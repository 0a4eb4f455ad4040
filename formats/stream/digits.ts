/**
 * The one place where decimal digits become numbers. These functions read from `view` at `start`,
 * store what they read in `out[at]`, and give the position after it, so that they allocate nothing.
 * `view` must have four bytes after the number; which of them may end it is for the caller to say.
 */

import { divideExactly, POWERS_OF_TEN } from "./decimal.ts";
import { latin1 } from "./text.ts";

const PLUS = 43, MINUS = 45, POINT = 46, ZERO = 48, LETTER_E = 101;

/** The number that the four bytes at `pos` spell, or -1 unless all are digits (Lemire 2021). */
function fourDigits(view: DataView, pos: number): number {
  const word = view.getInt32(pos, true) ^ 0x30303030;
  // Each multiplication joins neighbours.
  const value = Math.imul(Math.imul(word, 2561) >>> 8 & 0xff00ff, 6553601) >>> 16;
  return (word + 0x76767676 | word) & ~0x7f7f7f7f ? -1 : value;
}

/**
 * Reads a finite number such as `-1.5e3` exactly as `Number()` does, or else gives `start`.
 * The decimal `mark` may be a comma, which needs a digit after it.
 */
export function scanDecimal(
  view: DataView,
  start: number,
  out: Float64Array,
  at: number,
  mark: number,
): number {
  const minus = +(view.getUint8(start) === MINUS), first = start + minus | 0;
  let digits = 0, pos = first, digit;
  for (; (digit = view.getUint8(pos) ^ ZERO) < 10; pos = pos + 1 | 0) digits = digits * 10 + digit;
  const marks = +(digit === (mark ^ ZERO)), fraction = pos = pos + marks | 0;
  for (let four; (four = fourDigits(view, pos)) >= 0; pos = pos + 4 | 0) {
    digits = digits * 1e4 + four;
  }
  for (; (digit = view.getUint8(pos) ^ ZERO) < 10; pos = pos + 1 | 0) digits = digits * 10 + digit;
  const decimals = pos - fraction | 0, count = pos - first - marks | 0;
  if (+(count === 0) | +(decimals === 0) & marks & +(mark !== POINT)) return start;
  if (count > 15 || (digit ^ ZERO | 32) === LETTER_E) {
    out[at] = digits;
    return finishDecimal(view, start, pos, out, at, decimals);
  }
  out[at] = digits / POWERS_OF_TEN[decimals] * (1 - 2 * minus);
  return pos;
}

/** The last 32 bits of the whole number that the digits from `start` up to before `end` make. */
function lowBits(view: DataView, start: number, end: number): number {
  let low = 0;
  for (let pos = start; pos < end; pos++) {
    const digit = view.getUint8(pos) ^ ZERO;
    if (digit < 10) low = Math.imul(low, 10) + digit | 0;
  }
  return low;
}

/**
 * Goes on from the end of the digits, which are in `out[at]`, where they are many or an exponent
 * follows. One operation on exact doubles rounds correctly (Clinger 1990).
 */
function finishDecimal(
  view: DataView,
  start: number,
  pos: number,
  out: Float64Array,
  at: number,
  decimals: number,
): number {
  const digitsEnd = pos;
  if ((view.getUint8(pos) | 32) === LETTER_E) {
    const sign = view.getUint8(++pos), first = sign === MINUS || sign === PLUS ? ++pos : pos;
    let exponent = 0;
    for (let digit; (digit = view.getUint8(pos) ^ ZERO) < 10; pos++) {
      exponent = Math.min(exponent * 10 + digit, 1e8);
    }
    if (pos === first) return start;
    decimals += sign === MINUS ? exponent : -exponent;
  }
  const digits = out[at];
  let size = NaN;
  if (decimals >= 0 && decimals <= 22) {
    if (digits < 2 ** 53) size = digits / POWERS_OF_TEN[decimals];
    else if (digits < 1e22) {
      // Rounding has put `digits` out by less than 2³¹, so the true low bits say by how much.
      size = divideExactly(digits, lowBits(view, start, digitsEnd) - (digits | 0) | 0, decimals);
    }
  } else if (decimals < 0 && decimals >= -22 && digits < 2 ** 53) {
    size = digits * POWERS_OF_TEN[-decimals];
  }
  if (size === size) out[at] = view.getUint8(start) === MINUS ? -size : size;
  else {
    const text = latin1(new Uint8Array(view.buffer, view.byteOffset + start, pos - start));
    if (!Number.isFinite(out[at] = Number(text.replace(",", ".")))) return start;
  }
  return pos;
}

/** Reads one to nine bare digits, or else gives `start`. */
export function scanIndex(view: DataView, start: number, out: Uint32Array, at: number): number {
  let index = fourDigits(view, start), pos = start + 4 | 0;
  if (index < 0) index = 0, pos = start;
  for (let digit; (digit = view.getUint8(pos) ^ ZERO) < 10; pos = pos + 1 | 0) {
    index = Math.imul(index, 10) + digit | 0;
  }
  out[at] = index;
  return (pos - start | 0) > 9 ? start : pos;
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
