/** Where the lines and labels of a chart go, in pixels from the bottom left. */

import { counted, OoglError, quoted } from "../core/error.ts";
import type { LimitOptions } from "../core/limits.ts";
import { warn, warningOnce, type WarningOptions } from "../core/warnings.ts";
import type { Vec3 } from "../geometry/math/matrix.ts";
import { vectorAt } from "../geometry/math/vector.ts";
import { remembered } from "../geometry/model/remembered.ts";
import { parseColor } from "../options/color.ts";
import { shortenedText, textWidth } from "../render/post/font.ts";
import {
  extremesOf,
  placeOnScale,
  roundTicks,
  type Tick,
  type ValueRange,
} from "../render/setup/color_scale.ts";

/** One line of a chart. */
export interface Curve {
  /** Its entry in the legend. */
  readonly name: string;
  /** The title of its vertical axis, which curves of one quantity share. Default: the name. */
  readonly quantity?: string;
  /** Where each point is along the horizontal axis. */
  readonly x: ArrayLike<number>;
  /** The value at each. One that is not finite leaves a gap. */
  readonly y: ArrayLike<number>;
}

/** Options of `drawChart` and `serializeChart`. */
export interface ChartOptions extends LimitOptions, WarningOptions {
  /** Width and height in pixels. Default: 800 by 500, and higher for over two quantities. */
  readonly size?: readonly number[];
  /** The title of the horizontal axis. */
  readonly xLabel?: string;
}

/** Polylines of one round pen, each as x, y, x, y, ... One point is a dot. */
export interface Lines {
  readonly strokes: readonly (readonly number[])[];
  readonly color: Vec3;
  readonly width: number;
}

/** A line of text, by a point of its baseline. */
export interface Label {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
  readonly upward?: boolean;
}

/** All that is drawn, on white. */
export interface Figure {
  readonly width: number;
  readonly height: number;
  /** The height of a capital. */
  readonly textSize: number;
  readonly lines: Lines[];
  readonly labels: Label[];
}

/** A range, its ticks, and the pixels at which it starts and ends. */
interface Axis {
  readonly range: ValueRange;
  readonly ticks: readonly Tick[];
  readonly from: number;
  readonly to: number;
}

export const INK: Vec3 = [0.1, 0.1, 0.12];
const GRID: Vec3 = [0.89, 0.9, 0.92];
/** The first seven are Okabe and Ito's, which the colour-blind can tell apart. */
const COLORS = "0072b2 d55e00 009e73 cc79a7 e69f00 56b4e9 000000 7b3fa0 8c564b 8a9a1c 888888 b0102f"
  .split(" ").map((hex) => vectorAt(parseColor(`#${hex}`), 0));
/** Up to so many points of a curve are marked. */
const FEW_POINTS = 25;
/** An SVG viewer's font may be this much wider than ours. */
const SLACK = 1.12;

/** The range of some values with a margin. What varies only by rounding counts as constant. */
function rangeOf(lists: readonly ArrayLike<number>[], margin: number): ValueRange {
  const [low, high] = extremesOf(lists) ?? [0, 0], size = Math.max(-low, high);
  const half = high / 2 - low / 2, extra = half > 1e-13 * size ? 2 * margin * half : size / 10 || 1;
  return [Math.max(low - extra, -Number.MAX_VALUE), Math.min(high + extra, Number.MAX_VALUE)];
}

const widest = (texts: readonly string[], size: number): number =>
  Math.ceil(SLACK * texts.reduce((most, text) => Math.max(most, textWidth(text, size)), 0));

const textsOf = (ticks: readonly Tick[]): string[] => ticks.map(({ text }) => text);

function horizontalAxis(range: ValueRange, from: number, to: number, size: number): Axis {
  for (let most = Math.min(10, Math.ceil((to - from) / (6 * size)));; most--) {
    const ticks = roundTicks(range, most), step = (ticks[1]?.fraction ?? 1) - ticks[0].fraction;
    const fits = step * (to - from) > widest(textsOf(ticks), size) + size;
    if (fits || most <= 2) return { range, ticks, from, to };
  }
}

/** Adds a point. Of those in one quarter of a pixel's width, the first, last and extremes stay. */
function extend(points: number[], x: number, y: number): void {
  const n = points.length;
  if (n >= 8 && Math.floor(4 * points[n - 8]) === Math.floor(4 * x)) {
    const heights = [points[n - 5], points[n - 3], points[n - 1]];
    points[n - 5] = Math.min(...heights), points[n - 3] = Math.max(...heights);
    if (Math.floor(4 * points[n - 2]) === Math.floor(4 * x)) points.length -= 2;
  }
  points.push(x, y);
}

/** The unbroken runs of a curve. */
function strokesOf({ x, y }: Curve, across: Axis, up: Axis): number[][] {
  const xs = placeOnScale(x, across, new Float64Array(x.length));
  const ys = placeOnScale(y, up, new Float64Array(y.length)), strokes: number[][] = [];
  for (let i = 0; i < xs.length; i++) {
    if (Number.isNaN(xs[i] + ys[i])) continue;
    if (i === 0 || Number.isNaN(xs[i - 1] + ys[i - 1])) strokes.push([]);
    extend(
      strokes.at(-1)!,
      across.from + xs[i] * (across.to - across.from),
      up.from + ys[i] * (up.to - up.from),
    );
  }
  return strokes;
}

/** The frame, grid and ticks of a panel. Their lines fall on whole pixels. */
function addAxes({ lines, labels, textSize: size }: Figure, across: Axis, up: Axis): void {
  const width = Math.max(1, Math.round(size / 12)), tick = Math.round(size / 2);
  const at = ({ from, to }: Axis, fraction: number): number =>
    Math.round(from + fraction * (to - from) - width / 2) + width / 2;
  const [left, right, bottom, top] = [at(across, 0), at(across, 1), at(up, 0), at(up, 1)];
  const xs = across.ticks.map(({ fraction }) => at(across, fraction));
  const ys = up.ticks.map(({ fraction }) => at(up, fraction));
  const grid = [...xs.map((x) => [x, bottom, x, top]), ...ys.map((y) => [left, y, right, y])];
  const marks = [
    ...xs.map((x) => [x, bottom, x, bottom - tick]),
    ...ys.map((y) => [left, y, left - tick, y]),
  ];
  const frame = [left, bottom, right, bottom, right, top, left, top, left, bottom];
  lines.push({ strokes: grid, color: GRID, width }, {
    strokes: [frame, ...marks],
    color: INK,
    width,
  });
  up.ticks.forEach(({ text }, k) => {
    labels.push({ text, x: across.from - size, y: Math.round(ys[k] - size / 2), anchor: "end" });
  });
}

/** The curves of a panel, and their legend at its right. */
function addCurves(
  figure: Figure,
  curves: readonly Curve[],
  across: Axis,
  up: Axis,
  options: ChartOptions,
): void {
  const { lines, labels, textSize: size } = figure, width = size / 5.5, left = across.to + size;
  const pitch = Math.min(1.8 * size, Math.max(1.3 * size, (up.to - up.from) / curves.length));
  const rows = Math.min(COLORS.length, Math.floor((up.to - up.from) / pitch + 1e-9));
  if (curves.length > rows) {
    warn(
      options,
      "long-legend",
      `the legend names only ${rows} of ${counted(curves.length, "curve")}`,
    );
  }
  curves.forEach((curve, k) => {
    const color = COLORS[k % COLORS.length], strokes = strokesOf(curve, across, up);
    const marked = strokes.filter(({ length }) => length === 2 || curve.x.length <= FEW_POINTS)
      .flat();
    const dots = Array.from(
      { length: marked.length / 2 },
      (_, i) => marked.slice(2 * i, 2 * i + 2),
    );
    lines.push({ strokes, color, width }, { strokes: dots, color, width: 3 * width });
    if (k >= rows) return;
    const y = Math.round(up.to - (k + 0.5) * pitch), x = Math.round(left + 2.6 * size);
    const text = shortenedText(curve.name, size, (figure.width - x - size / 2) / SLACK);
    lines.push({ strokes: [[left, y, left + 2 * size, y]], color, width });
    labels.push({ text, x, y: y - (size >> 1), anchor: "start" });
  });
}

function groupByQuantity(curves: readonly Curve[], options: ChartOptions): Map<string, Curve[]> {
  if (curves.length === 0) throw new OoglError("a chart needs at least one curve");
  const groups = new Map<string, Curve[]>();
  for (const curve of curves) {
    const { name, quantity = name, x, y } = curve;
    if (x.length !== y.length) {
      throw new OoglError(`the curve ${quoted(name)} has ${x.length} of x but ${y.length} of y`);
    }
    if (!extremesOf([y])) warn(options, "empty-curve", `${quoted(name)} has no value to plot`);
    remembered(groups, quantity, () => []).push(curve);
  }
  return groups;
}

/** A panel for each quantity, one below the other, over one horizontal axis. */
export function layOutChart(curves: readonly Curve[], given: ChartOptions): Figure {
  const options = warningOnce(given), groups = groupByQuantity(curves, options);
  const { size: [width, height] = [800, Math.max(500, 60 + 200 * groups.size)], xLabel } = options;
  if (![width, height].every((side) => Number.isSafeInteger(side) && side > 0)) {
    throw new OoglError(
      `the size of a chart must be two whole numbers from 1, not [${options.size}]`,
    );
  }
  const size = Math.max(
    7,
    Math.round(Math.min(width / 72, height / 36, height / groups.size / 14)),
  );
  const figure: Figure = { width, height, textSize: size, lines: [], labels: [] };
  const bottom = (xLabel ? 5 : 3) * size,
    gap = Math.round(1.5 * size),
    pitch = (height - bottom) / groups.size;
  const panels = [...groups].map(([quantity, own], k) => {
    const range = rangeOf(own.map(({ y }) => y), 0.05), to = Math.round(height - k * pitch - gap);
    const ticks = roundTicks(
      range,
      Math.max(2, Math.min(10, Math.floor((pitch - gap) / (2.5 * size)))),
    );
    return { quantity, own, up: { range, ticks, from: Math.round(to + gap - pitch), to } };
  });
  const left = 4 * size + widest(panels.flatMap(({ up }) => textsOf(up.ticks)), size);
  const legend = Math.min(0.3 * width, widest(curves.map(({ name }) => name), size) + 4.6 * size);
  const right = Math.floor(width - legend);
  if (right - left < 6 * size || pitch - gap < 3 * size) {
    throw new OoglError(
      `${width} by ${height} pixels are too few for a chart of ${counted(groups.size, "panel")}`,
    );
  }
  const across = horizontalAxis(rangeOf(curves.map(({ x }) => x), 0), left, right, size);
  for (const { quantity, own, up } of panels) {
    addAxes(figure, across, up);
    addCurves(figure, own, across, up, options);
    const text = shortenedText(quantity, size, (pitch - size / 2) / SLACK);
    // A lone letter is not turned: a z on its side is an N.
    const upward = text.length > 1, y = up.from + up.to - (upward ? 0 : size) >> 1;
    figure.labels.push({ text, x: (upward ? 2 : 1) * size, y, anchor: "middle", upward });
  }
  for (const { fraction, text } of across.ticks) {
    const x = Math.round(left + fraction * (right - left));
    figure.labels.push({ text, x, y: bottom - 2 * size, anchor: "middle" });
  }
  const text = shortenedText(xLabel ?? "", size, (right - left) / SLACK);
  if (text) figure.labels.push({ text, x: left + right >> 1, y: size, anchor: "middle" });
  return figure;
}
