/** Ranges, searches and comparisons of arrays. */

import type { NumberArray } from "./lists.ts";

/** The least and the greatest of the finite values, or of every `step`th from `first` on. */
export function finiteRange(values: NumberArray, first = 0, step = 1): [low: number, high: number] {
  let low = Infinity, high = -Infinity;
  for (let i = first; i < values.length; i += step) {
    const value = values[i];
    if (value < low && value > -Infinity) low = value;
    if (value > high && value < Infinity) high = value;
  }
  return [low, high];
}

/** The least of each of `width` components, and the widest range of any. Only finite values count. */
export function spanOf(values: NumberArray, width: number): { lows: number[]; extent: number } {
  const ranges = Array.from({ length: width }, (_, k) => finiteRange(values, k, width));
  const extent = ranges.reduce((most, [low, high]) => Math.max(most, high - low), 0);
  return { lows: ranges.map(([low]) => low), extent };
}

/** How many of the rising `values` are below `bound`. */
export function countBelow(values: ArrayLike<number>, bound: number): number {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = low + high >>> 1;
    if (values[middle] < bound) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of values that rise (or fall, for a `sign` of −1), the last that is not past `bound`, or else the first. */
export function lastUpTo(values: ArrayLike<number>, bound: number, sign: number = 1): number {
  let low = 0;
  for (let high = values.length; high - low > 1;) {
    const middle = low + high >>> 1;
    if (sign * values[middle] <= sign * bound) low = middle;
    else high = middle;
  }
  return low;
}

/** Whether the values are finite, and all rise or all fall. */
export function isMonotonic(values: Float32Array | Float64Array): boolean {
  const sign = Math.sign(values[1] - values[0]);
  return values.every((x, i) => Number.isFinite(x) && (i === 0 || sign * (x - values[i - 1]) > 0));
}

/** Whether two lists have the very same items. */
export function areEqual<T>(a: ArrayLike<T>, b: ArrayLike<T>): boolean {
  if (a.length !== b.length) return false;
  if (a !== b) { for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false; }
  return true;
}

/** Whether all items of `width` numbers are the same, NaN included. */
export function isConstant(values: NumberArray, width: number): boolean {
  for (let at = width; at < values.length; at++) {
    const value = values[at], before = values[at - width];
    if (value !== before && !Object.is(value, before)) return false;
  }
  return true;
}

/** Whether items `a` and `b`, of `width` numbers, are the same, NaN included. */
export function isSameItem(values: NumberArray, width: number, a: number, b: number): boolean {
  for (let k = 0; k < width; k++) {
    if (!Object.is(values[width * a + k], values[width * b + k])) return false;
  }
  return true;
}
