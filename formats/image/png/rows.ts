/** Undoes the filters of PNG's rows (section 9 of its specification). */

import { OoglError } from "../../../core/error.ts";

type Unfilter = (raw: Uint8Array, at: number, end: number, step: number, up: number) => void;

const sub: Unfilter = (raw, at, end, step) => {
  for (let i = at + step; i < end; i++) raw[i] += raw[i - step];
};

const above: Unfilter = (raw, at, end, _, up) => {
  for (let i = at; i < end; i++) raw[i] += raw[i - up];
};

const average: Unfilter = (raw, at, end, step, up) => {
  for (let i = at; i < at + step; i++) raw[i] += raw[i - up] >> 1;
  for (let i = at + step; i < end; i++) raw[i] += raw[i - step] + raw[i - up] >> 1;
};

const firstAverage: Unfilter = (raw, at, end, step) => {
  for (let i = at + step; i < end; i++) raw[i] += raw[i - step] >> 1;
};

/** A channel at a time, so that the left neighbours stay in registers; masks spare the branches. */
const paeth: Unfilter = (raw, at, end, step, up) => {
  for (let first = at; first < at + step; first++) {
    for (let i = first, a = 0, c = 0; i < end; i += step) {
      const b = raw[i - up];
      const pa = Math.abs(b - c), pb = Math.abs(a - c), pc = Math.abs(a + b - 2 * c);
      const bOrC = b ^ (b ^ c) & pc - pb >> 31, notA = (pb - pa | pc - pa) >> 31;
      raw[i] = a = raw[i] + (a ^ (a ^ bOrC) & notA) & 255;
      c = b;
    }
  }
};

const FILTERS = [undefined, sub, above, average, paeth];
/** The same, with zeros above. */
const FIRST_FILTERS = [undefined, sub, undefined, firstAverage, sub];

/** Unfilters in place rows of `stride` bytes, each led by its filter; a pixel has `step` bytes. */
export function unfilter(raw: Uint8Array, stride: number, step: number): void {
  for (let at = 0; at < raw.length; at += stride) {
    if (raw[at] > 4) throw new OoglError(`a row has the unknown filter ${raw[at]}`);
    (at === 0 ? FIRST_FILTERS : FILTERS)[raw[at]]?.(raw, at + 1, at + stride, step, stride);
  }
}
