/** Draws one line of text in the built-in font. */

import { quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { Image } from "../../image/image.ts";
import { ACCENTS, GLYPHS, LOOK_ALIKES, MISSING_GLYPH } from "./glyphs.ts";

/** How text is drawn. */
export interface TextStyle {
  /** The height of a capital, in whole pixels. */
  readonly size: number;
  /** Each channel in 0..1. */
  readonly color: Vec3;
  /** The colour of an outline that sets the text off from what is behind it. */
  readonly halo?: Vec3;
  /** Whether the text reads from bottom to top, with its baseline on the right. */
  readonly upward?: boolean;
}

/** A line of text, with the point of its baseline at which it starts, has its middle or ends. */
export interface PlacedText extends TextStyle {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
}

interface Glyph {
  /** Each has x, y, x, y, ... */
  readonly strokes: readonly (readonly number[])[];
  readonly width: number;
}

/** Lengths in the units of the glyphs. */
const CAPITAL = 14, SMALL = 10, STROKE = 1.6, DIGIT = 8, SPACE = 2.4;
const BEARING = 0.95, TIGHT_BEARING = 0.35, WIDE_BEARING = 1.45;
/** For the left and the right: slanted or open sides bring their own white space; stems have none. */
const TIGHT = ["AJTVWXYfjtvwxy/\\_", "AFKLTVWXYfklrtvwxy/\\_"];
const WIDE = ["BDEFHIKLMNPRUbhiklmnpru!|", "HIJMNUadghijmnqu!|"];
const DOT_SCALE = 1.35, DEGREES_A_STEP = 6;

const PLAIN = new Map(LOOK_ALIKES.split(" ").map(([letter, plain]) => [letter, plain]));
/** These are the ordinary glyphs, made smaller and moved up or down. */
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁱⁿᵀ", SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ";
const SCRIPT_SCALE = 0.56, RAISED = 6.8, LOWERED = -3;

const parsed = new Map<string, Glyph>();

function pointsOf(token: string): number[] {
  const [x, y, rx, ry, from, to] = token.split(",").map(Number);
  if (rx === undefined) return [x, y];
  const steps = Math.ceil(Math.abs(to - from) / DEGREES_A_STEP);
  return Array.from({ length: steps + 1 }, (_, k) => {
    const angle = (from + (to - from) * k / steps) * Math.PI / 180;
    return [x + rx * Math.cos(angle), y + ry * Math.sin(angle)];
  }).flat();
}

const isScript = (letter: string): boolean =>
  SUPERSCRIPTS.includes(letter) || SUBSCRIPTS.includes(letter);

function scriptOf(letter: string): Glyph {
  const { strokes, width } = glyphOf(letter.normalize("NFKD"));
  const rise = SUPERSCRIPTS.includes(letter) ? RAISED : LOWERED;
  const moved = strokes.map((stroke) => stroke.map((v, i) => SCRIPT_SCALE * v + i % 2 * rise));
  return { strokes: moved, width: SCRIPT_SCALE * width };
}

function strokesOf(path: string): number[][] {
  return path.split("; ").map((stroke) => stroke.split(" ").flatMap(pointsOf));
}

/** The plain letter and the accent of a character that is made of just those. */
function accentOf(letter: string): { base: string; accent: string } | undefined {
  const [own, accent, more] = letter.normalize("NFD"), base = PLAIN.get(own) ?? own;
  return base in GLYPHS && accent in ACCENTS && !more ? { base, accent } : undefined;
}

function withAccent(base: string, accent: string): Glyph {
  const marks = strokesOf(ACCENTS[accent]), isAbove = marks[0][1] > SMALL;
  const { strokes, width } = glyphOf(base === "i" && isAbove ? "ı" : base);
  const isTall = strokes.some((stroke) => stroke.some((v, i) => i % 2 && v > SMALL + 1));
  const rise = isAbove && isTall ? CAPITAL - SMALL - 0.4 : 0;
  const moved = marks.map((stroke) => stroke.map((v, i) => v + (i % 2 ? rise : width / 2)));
  return { strokes: [...strokes, ...moved], width };
}

function glyphOf(letter: string): Glyph {
  if (isScript(letter)) return scriptOf(letter);
  if (letter === " ") return { strokes: [], width: SPACE };
  const parts = accentOf(letter);
  if (parts) return withAccent(parts.base, parts.accent);
  const path = GLYPHS[letter] ?? MISSING_GLYPH;
  if (!parsed.has(path)) {
    const strokes = strokesOf(path);
    const reach = Math.max(...strokes.flat().filter((_, i) => i % 2 === 0));
    // Digits are equally wide, so that numbers line up.
    parsed.set(path, { strokes, width: /\d/.test(letter) ? DIGIT : reach });
  }
  return parsed.get(path)!;
}

const hasGlyph = (letter: string): boolean =>
  letter === " " || letter in GLYPHS || isScript(letter) || !!accentOf(letter);

/** The characters that are drawn for `text`: without rare accents, and with spaces for white space. */
function lettersOf(text: string): string[] {
  return [...text.normalize("NFC").replace(/\s/g, " ")].flatMap((letter) => {
    const parts = letter.normalize("NFKD");
    // Without its stroke, a sign such as ∉ would say the opposite.
    if (hasGlyph(letter) || parts.includes("\u0338")) return letter;
    return Array.from(parts.replace(/[\p{M}\p{Cf}]/gu, ""), (part) => PLAIN.get(part) ?? part);
  });
}

/** Warns if some of `text` is drawn as boxes. */
export function warnOfMissingGlyphs(text: string, options: WarningOptions): void {
  const missing = [...new Set(lettersOf(text))].filter((letter) => !hasGlyph(letter)).join("");
  if (missing) warn(options, "missing-glyph", `the font lacks ${quoted(missing)}, drawn as boxes`);
}

/** Half a stroke's width, and the pixels in a unit of the glyphs. Ink reaches exactly `size` high. */
function metricsOf(size: number): { radius: number; scale: number } {
  const stroke = Math.max(size * STROKE / (CAPITAL + STROKE), Math.min(1.1, size / 6));
  return { radius: stroke / 2, scale: (size - stroke) / CAPITAL };
}

/** The room at the left (0) or the right (1) of a letter. */
function bearingOf(letter: string, side: 0 | 1): number {
  const base = accentOf(letter)?.base ?? letter;
  if (TIGHT[side].includes(base)) return TIGHT_BEARING;
  return WIDE[side].includes(base) ? WIDE_BEARING : BEARING;
}

/** Whole pixels, so that a letter looks the same wherever it stands. */
function advanceOf(letter: string, size: number): number {
  const { radius, scale } = metricsOf(size);
  const width = bearingOf(letter, 0) + glyphOf(letter).width + bearingOf(letter, 1);
  return Math.round(width * scale + 2 * radius + 0.2);
}

function widthOf(letters: readonly string[], size: number): number {
  return letters.reduce((sum, letter) => sum + advanceOf(letter, size), 0);
}

/** The pixels that `text` takes along its line, with capitals `size` high. */
export function textWidth(text: string, size: number): number {
  return widthOf(lettersOf(text), size);
}

/** The text, with as much of its middle replaced by an ellipsis as makes it fit in `width`. */
export function shortenedText(text: string, size: number, width: number): string {
  const letters = lettersOf(text);
  if (widthOf(letters, size) <= width) return text;
  let room = width - advanceOf("…", size), head = 0, tail = 0;
  if (room < 0) return "";
  for (;;) {
    const fromHead = head <= tail;
    room -= advanceOf(letters[fromHead ? head : letters.length - 1 - tail], size);
    if (room < 0) break;
    if (fromHead) head++;
    else tail++;
  }
  return [...letters.slice(0, head), "…", ...letters.slice(letters.length - tail)].join("");
}

/** For each pixel of a rectangle, how far its centre is outside the ink. */
interface Distances {
  readonly width: number;
  readonly height: number;
  readonly values: Float32Array;
  /** Beyond this, values are not computed. */
  readonly reach: number;
}

function addSegment(to: Distances, [ax, ay, bx, by]: readonly number[], radius: number): void {
  const { width, height, values } = to, reach = to.reach + radius;
  const dx = bx - ax, dy = by - ay, squared = dx * dx + dy * dy || 1;
  const left = Math.max(0, Math.floor(Math.min(ax, bx) - reach));
  const right = Math.min(width, Math.max(ax, bx) + reach);
  const top = Math.min(height, Math.max(ay, by) + reach);
  for (let y = Math.max(0, Math.floor(Math.min(ay, by) - reach)); y < top; y++) {
    for (let x = left; x < right; x++) {
      const px = x + 0.5 - ax, py = y + 0.5 - ay;
      const t = Math.max(0, Math.min(1, (px * dx + py * dy) / squared));
      const distance = Math.sqrt((px - t * dx) ** 2 + (py - t * dy) ** 2) - radius;
      if (distance < values[y * width + x]) values[y * width + x] = distance;
    }
  }
}

/** Puts the baseline, the top of small letters and that of capitals on the borders of pixels. */
function addLetter(to: Distances, letter: string, size: number, x: number, y: number): void {
  const { radius, scale } = metricsOf(size), { strokes, width } = glyphOf(letter);
  const small = Math.round(SMALL * scale + 2 * radius) - 2 * radius, capital = CAPITAL * scale;
  const hinted = (v: number): number =>
    v <= SMALL ? v * small / SMALL : small + (v - SMALL) * (capital - small) / (CAPITAL - SMALL);
  const heightOf = /\p{Ll}/u.test(letter) && !isScript(letter)
    ? hinted
    : (v: number): number => v * scale;
  const inset = (bearingOf(letter, 0) - bearingOf(letter, 1) - width) * scale;
  const left = x + Math.round((advanceOf(letter, size) + inset) / 2 - radius) + radius;
  for (const stroke of strokes) {
    const points = stroke.map((v, i) => i % 2 ? y + radius + heightOf(v) : left + v * scale);
    if (points.length === 2) addSegment(to, [...points, ...points], DOT_SCALE * radius);
    for (let i = 0; i + 2 < points.length; i += 2) addSegment(to, points.slice(i, i + 4), radius);
  }
}

/** How far the outline of text reaches beyond its ink. */
export function haloWidth(size: number): number {
  return Math.max(1.25, size / 9);
}

const SHARE_BEFORE = { start: 0, middle: 0.5, end: 1 };

/** Where the baseline of text that is `width` long starts. */
export function startOf({ x, y, anchor, upward }: PlacedText, width: number): [number, number] {
  const before = SHARE_BEFORE[anchor] * width;
  return upward ? [x, y - before] : [x - before, y];
}

/** `text` from the origin on, as the paths of a round pen that is `pen` wide. */
export function penStrokes(
  text: string,
  size: number,
): { strokes: number[][]; pen: number; advance: number } {
  const { radius, scale } = metricsOf(size), strokes: number[][] = [];
  let advance = 0;
  for (const letter of lettersOf(text)) {
    const left = advance + radius + bearingOf(letter, 0) * scale, r = (DOT_SCALE - 1) * radius;
    for (const stroke of glyphOf(letter).strokes) {
      const points = stroke.map((v, i) => (i % 2 ? radius : left) + v * scale), [x, y] = points;
      strokes.push(points.length > 2 ? points : [x + r, y, x, y + r, x - r, y, x, y - r, x + r, y]);
    }
    advance += advanceOf(letter, size);
  }
  return { strokes, pen: 2 * radius, advance };
}

/** Lays `color` over one pixel of a byte image with three or four channels, if it has that pixel. */
export function blendPixel(canvas: Image, x: number, y: number, color: Vec3, alpha: number): void {
  const { width, height, channels, data } = canvas, at = (y * width + x) * channels;
  if (x < 0 || y < 0 || x >= width || y >= height || !(alpha > 0)) return;
  const old = (1 - alpha) * (channels === 4 ? data[at + 3] / 255 : 1), total = alpha + old;
  for (let k = 0; k < 3; k++) {
    data[at + k] = (255 * color[k] * alpha + data[at + k] * old) / total + 0.5;
  }
  if (channels === 4) data[at + 3] = 255 * total + 0.5;
}

/**
 * Draws into `canvas`, a byte image with three or four channels. The baseline starts at the whole
 * pixel `x`, `y` from the bottom left.
 */
export function drawText(
  canvas: Image,
  text: string,
  [x, y]: readonly [number, number],
  { size, color, halo, upward }: TextStyle,
): void {
  const letters = lettersOf(text), outline = halo ? haloWidth(size) : 0;
  const pad = Math.ceil(size / 2 + outline + 1);
  const width = widthOf(letters, size) + 2 * pad, height = size + 2 * pad;
  const values = new Float32Array(width * height).fill(Infinity);
  let cursor = pad;
  for (const letter of letters) {
    addLetter({ width, height, values, reach: outline + 1 }, letter, size, cursor, pad);
    cursor += advanceOf(letter, size);
  }
  for (let v = -pad, i = 0; v < height - pad; v++) {
    for (let u = -pad; u < width - pad; u++, i++) {
      const column = upward ? x - 1 - v : x + u, row = y + (upward ? u : v);
      if (halo) blendPixel(canvas, column, row, halo, Math.min(1, outline + 0.5 - values[i]));
      blendPixel(canvas, column, row, color, Math.min(1, 0.5 - values[i]));
    }
  }
}

/** Draws smooth lines through x, y, x, y, ... with the pen of the font. One point is a dot. */
export function drawStrokes(
  canvas: Image,
  strokes: readonly (readonly number[])[],
  { width: thickness, color }: { readonly width: number; readonly color: Vec3 },
): void {
  let low = Infinity, high = -Infinity;
  for (const points of strokes) {
    for (let i = 1; i < points.length; i += 2) {
      low = Math.min(low, points[i]), high = Math.max(high, points[i]);
    }
  }
  if (low > high) return;
  const bottom = Math.floor(low - thickness - 1), height = Math.ceil(high + thickness + 1) - bottom;
  const { width } = canvas, values = new Float32Array(width * height).fill(Infinity);
  for (const points of strokes) {
    for (let i = 0; i === 0 || i + 2 < points.length; i += 2) {
      const [ax, ay, bx = ax, by = ay] = points.slice(i, i + 4);
      addSegment(
        { width, height, values, reach: 1 },
        [ax, ay - bottom, bx, by - bottom],
        thickness / 2,
      );
    }
  }
  for (let i = 0; i < values.length; i++) {
    if (values[i] >= 0.5) continue;
    blendPixel(
      canvas,
      i % width,
      bottom + Math.floor(i / width),
      color,
      Math.min(1, 0.5 - values[i]),
    );
  }
}

/**
 * Colours that are legible on `background`: red, green, blue and perhaps alpha. Over a clear one,
 * which may end up light or dark, the text is dark with a white outline.
 */
export function textColorsOn(
  background: readonly number[],
): Required<Pick<TextStyle, "color" | "halo">> {
  const [r, g, b, alpha = 1] = background, dark: Vec3 = [0.1, 0.1, 0.12];
  if (alpha < 0.5) return { color: dark, halo: [1, 1, 1] };
  const isLight = 0.2126 * r + 0.7152 * g + 0.0722 * b > 0.47;
  return { color: isLight ? dark : [0.96, 0.96, 0.96], halo: [r, g, b] };
}
