/** The number types of PCD, named by their TYPE and SIZE. As in PCL, memory is little-endian. */

import type { NumberArray } from "../../core/lists.ts";

/** Numbers of 8 bytes other than floats have no array here; they are read into doubles. */
export const PCD_ARRAYS: Readonly<Record<string, new (length: number) => NumberArray>> = {
  I1: Int8Array,
  U1: Uint8Array,
  I2: Int16Array,
  U2: Uint16Array,
  I4: Int32Array,
  U4: Uint32Array,
  F4: Float32Array,
  F8: Float64Array,
};

/** Copies `count` items of `size` bytes; each side has its own step from one item to the next. */
export function copyItems(
  source: Uint8Array,
  sourceStep: number,
  target: Uint8Array,
  targetStep: number,
  size: number,
  count: number,
): void {
  if (sourceStep === size && targetStep === size) {
    return target.set(source.subarray(0, size * count));
  }
  for (let i = 0, from = 0, to = 0; i < count; i++, from += sourceStep, to += targetStep) {
    for (let k = 0; k < size; k++) target[to + k] = source[from + k];
  }
}

/** Far more than the longest descriptors have. */
export const MOST_NUMBERS_A_POINT = 1 << 18;
/** In bytes: room for a long name for each of those numbers. */
export const LONGEST_HEADER_LINE = 1 << 24;
