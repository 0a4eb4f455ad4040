/** Linear and logarithmic scales: where a value falls in a range, and round ticks along it. */

import { OoglError, quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";

/** The values at the two ends of a colormap. */
export type ValueRange = readonly [number, number];

/** A range, and how values are spread over it. */
export interface Scale {
  readonly range: ValueRange;
  /** Whether equal ratios take equal steps. */
  readonly log?: boolean;
}

/** A mark on a scale. */
export interface Tick {
  /** From 0 at the start of the range to 1 at its end. */
  readonly fraction: number;
  /** Empty for a minor tick. */
  readonly text: string;
}

/** Refuses a range that is not two finite numbers, or on a logarithmic scale two positive ones. */
export function checkScale({ range, log }: Scale): void {
  if (range.length !== 2 || !range.every(Number.isFinite)) {
    throw new OoglError(`the range of a colormap must be two finite numbers, not [${range}]`);
  }
  if (log && Math.min(...range) <= 0) {
    throw new OoglError(`the range of a logarithmic scale must be above zero, unlike [${range}]`);
  }
}

/** The least and the greatest finite value above `floor`, if there is one. */
export function extremesOf(
  lists: Iterable<ArrayLike<number>>,
  floor: number = -Infinity,
): ValueRange | undefined {
  let low = Infinity, high = -Infinity;
  for (const values of lists) {
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!(value > floor && value < Infinity)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return low <= high ? [low, high] : undefined;
}

function countNotPositive(values: ArrayLike<number>): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] <= 0) count++;
  return count;
}

/** The scale for the values of `label`: over the given range, or else over all of them. */
export function scaleFor(
  lists: readonly ArrayLike<number>[],
  label: string,
  options: Partial<Scale> & WarningOptions,
): Scale {
  const { log, range = extremesOf(lists, log ? 0 : -Infinity) } = options;
  const lost = log ? lists.reduce((sum, values) => sum + countNotPositive(values), 0) : 0;
  if (lost > 0) {
    const text = `${quoted(label)} has values at or below zero, which have no logarithm; ` +
      "they take the colour of the lowest";
    warn(options, "no-logarithm", text);
  } else if (!range) {
    warn(options, "field without values", `${quoted(label)} has no finite value to colour by`);
  }
  return { range: range ?? (log ? [1, 10] : [0, 1]), log };
}

/** Fills `out` with where values fall: 0 to 1 inside the range, and NaN if they are not finite. */
export function placeOnScale<T extends Float32Array | Float64Array>(
  values: ArrayLike<number>,
  { range, log }: Scale,
  out: T,
): T {
  const [from, to] = log ? range.map(Math.log) : range, lowest = Math.min(from, to);
  const span = to / 2 - from / 2, far = 1e4; // Halves cannot overflow.
  for (let i = 0; i < values.length; i++) {
    const own = values[i], value = !log ? own : own > 0 ? Math.log(own) : span ? lowest : -Infinity;
    const fraction = span === 0 ? 0.5 + Math.sign(value - from) : (value / 2 - from / 2) / span;
    out[i] = Number.isFinite(own) ? Math.max(-far, Math.min(far, fraction)) : NaN;
  }
  return out;
}

/** Numbers that are multiples of 10 to the power `last`, all in one notation. */
function numberTexts(values: readonly number[], last: number): string[] {
  const largest = Math.max(...values.map(Math.abs));
  const first = Number(largest.toExponential().split("e")[1]);
  const isPlain = first >= -3 && (first < 6 || (first < 15 && last < 3));
  return values.map((value) => {
    if (isPlain) return value.toFixed(Math.min(20, Math.max(0, -last)));
    if (value === 0) return "0";
    const own = Number(value.toExponential().split("e")[1]);
    return value.toExponential(Math.max(0, Math.min(16, own - last))).replace("+", "");
  }).map((text) => text.replaceAll("-", "−"));
}

/** Ticks at the multiples of 1, 2 or 5 times a power of ten: as many as fit in `most` steps. */
export function roundTicks([from, to]: ValueRange, most: number): Tick[] {
  const low = Math.min(from, to), high = Math.max(from, to), half = high / 2 - low / 2;
  const asItIs = (value: number, fraction: number): Tick => ({
    fraction,
    text: `${value}`.replace("+", "").replaceAll("-", "−"),
  });
  if (from === to) return [asItIs(Number(from.toPrecision(7)), 0.5)];
  const ends = [asItIs(from, 0), asItIs(to, 1)];
  if (half < Math.max(1e-300, 1e-14 * Math.max(-low, high))) return ends;
  const least = half / most * 2 * (1 - 1e-9), power = Math.floor(Math.log10(least));
  const factor = [1, 2, 5].find((k) => k * 10 ** power >= least);
  const [digit, last] = factor ? [factor, power] : [1, power + 1], step = digit * 10 ** last;
  // The slack keeps a tick at an end that float32 has rounded.
  const first = Math.ceil(low / step - 1e-5), count = Math.floor(high / step + 1e-5) - first + 1;
  if (!(count >= 2)) return most < 8 ? roundTicks([from, to], most + 1) : ends;
  const values = Array.from({ length: count }, (_, k) => Number(`${(first + k) * digit}e${last}`));
  return numberTexts(values, last).map((text, k) => ({
    fraction: Math.max(0, Math.min(1, (values[k] / 2 - from / 2) / (to / 2 - from / 2))),
    text,
  }));
}

/** Ticks at the powers of ten, or at 1, 2 and 5 times them, or in a narrow range at even steps. */
export function logTicks(range: ValueRange, most: number): Tick[] {
  const [low, high] = [Math.min(...range), Math.max(...range)].map(Math.log10);
  const fractionOf = (value: number): number =>
    Math.max(0, Math.min(1, placeOnScale([value], { range, log: true }, new Float64Array(1))[0]));
  const marks: { digit: number; power: number }[] = [];
  for (let power = Math.floor(low); power <= high + 1e-5; power++) {
    for (let digit = 1; digit < 10; digit++) {
      const at = power + Math.log10(digit);
      if (at > low - 1e-5 && at < high + 1e-5) marks.push({ digit, power });
    }
  }
  const stride = Math.ceil((high - low) / most),
    digits = 3 * (high - low) <= most ? [1, 2, 5] : [1];
  const named = marks.filter(({ digit, power }) => digits.includes(digit) && power % stride === 0);
  if (named.length < (high - low < 1 ? 3 : 1)) {
    return roundTicks(range, most).map(({ fraction, text }) => (
      { fraction: fractionOf(range[0] + fraction * (range[1] - range[0])), text }
    ));
  }
  const isPlain = named.every(({ power }) => power >= -3 && power < 6);
  return (stride > 1 ? named : marks).map((mark) => {
    const written = `${mark.digit}e${mark.power}`, value = Number(written);
    const text = !named.includes(mark) ? "" : isPlain ? `${value}` : written.replace("-", "−");
    return { fraction: fractionOf(value), text };
  });
}
