/** A chart's lines and labels as pixels, and as SVG. */

import { warn } from "../core/warnings.ts";
import { escapeXml, fitsXml } from "../formats/stream/xml.ts";
import type { Vec3 } from "../geometry/math/matrix.ts";
import { checkPixels, createImage, type Image } from "../image/image.ts";
import { drawStrokes, drawText, textWidth, warnOfMissingGlyphs } from "../render/post/font.ts";
import {
  type ChartOptions,
  type Curve,
  INK,
  type Label,
  layOutChart,
  type Lines,
} from "./layout.ts";

/** The height of a capital in Helvetica and its like, in ems. */
const CAPITAL_HEIGHT = 0.72;
const ANCHORS = { start: 0, middle: 0.5, end: 1 };

/**
 * A line chart with axes, round ticks and a legend. Each quantity has a panel of its own.
 *
 * @throws {OoglError} If there is no curve, or the size is too small for them or past a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const image = drawChart([{ name: "p", x: [0, 1, 2], y: [5, 3, 4] }], { size: [400, 300] });
 * strictEqual(image.width, 400);
 * ```
 */
export function drawChart(curves: readonly Curve[], options: ChartOptions = {}): Image {
  const { width, height, textSize: size, lines, labels } = layOutChart(curves, options);
  checkPixels(width, height, options);
  const data = new Uint8Array(3 * width * height).fill(255);
  const canvas = createImage({ width, height, channels: 3, data });
  for (const { strokes, ...pen } of lines) drawStrokes(canvas, strokes, pen);
  warnOfMissingGlyphs(labels.map(({ text }) => text).join(""), options);
  for (const { text, x, y, anchor, upward } of labels) {
    const back = Math.round(ANCHORS[anchor] * textWidth(text, size));
    drawText(canvas, text, upward ? [x, y - back] : [x - back, y], { size, color: INK, upward });
  }
  return canvas;
}

const short = (value: number): number => Math.round(100 * value) / 100;

function hexOf(color: Vec3): string {
  return `#${color.map((part) => Math.round(255 * part).toString(16).padStart(2, "0")).join("")}`;
}

function pathOf({ strokes, color, width }: Lines, top: number): string {
  const parts = strokes.map((points) => {
    const numbers = points.map((value, i) => short(i % 2 ? top - value : value));
    return `M${numbers.join(" ")}${points.length === 2 ? "h0.01" : ""}`;
  });
  return `<path stroke="${hexOf(color)}" stroke-width="${short(width)}" d="${parts.join("\n")}"/>`;
}

function textOf({ text, x, y, anchor, upward }: Label, top: number): string {
  const turn = upward ? ` transform="rotate(-90 ${x} ${top - y})"` : "";
  return `<text x="${x}" y="${top - y}" text-anchor="${anchor}"${turn}>${escapeXml(text)}</text>`;
}

/**
 * The chart of {@linkcode drawChart} as the text of an SVG file, in which names and numbers are text.
 *
 * @throws {OoglError} If there is no curve, or the size is too small for them.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * const svg = serializeChart([{ name: "p", x: [0, 1, 2], y: [5, 3, 4] }], { xLabel: "time" });
 * ok(svg.includes(">time</text>"));
 * ```
 */
export function serializeChart(curves: readonly Curve[], options: ChartOptions = {}): string {
  const { width, height, textSize, lines, labels } = layOutChart(curves, options);
  if (!labels.every(({ text }) => fitsXml(text))) {
    warn(options, "not-xml", "replaced characters that SVG cannot hold");
  }
  const font = `font-family="Helvetica, Arial, sans-serif" font-size="${
    short(textSize / CAPITAL_HEIGHT)
  }"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<svg xmlns="http://www.w3.org/2000/svg" version="1.1" width="${width}" height="${height}" ` +
    `viewBox="0 0 ${width} ${height}">`,
    `<rect width="${width}" height="${height}" fill="#ffffff"/>`,
    '<g fill="none" stroke-linecap="round" stroke-linejoin="round">',
    ...lines.filter(({ strokes }) => strokes.length > 0).map((each) => pathOf(each, height)),
    `</g>\n<g ${font} fill="${hexOf(INK)}">`,
    ...labels.map((label) => textOf(label, height)),
    "</g>\n</svg>\n",
  ].join("\n");
}
