/** Colours in CSS's notations and as plain numbers. */

import names from "npm:color-name@^2";
import { Expected, formatDouble, isDecimal, parseDouble, tokensOf } from "./numbers.ts";
import { suggestion } from "../core/suggest.ts";

/** Red, green and blue, where 1 is full; they may exceed it. */
export type Color = readonly [number, number, number];

const NAMES = names as Readonly<Record<string, readonly number[]>>;

const colorOf = (part: (k: number) => number): Color => [part(0), part(1), part(2)];

/** The colour of `hue` (in turns) whose least and greatest components are `low` and `high`. */
export function colorOfHue(hue: number, low: number, high: number): Color {
  return colorOf((k) => {
    const sector = (5 - 2 * k + 6 * hue) % 6;
    const fall = Math.max(0, Math.min(sector, 4 - sector, 1));
    return Math.max(0, high * (1 - fall) + low * fall);
  });
}

interface Notation {
  /** The greatest value of each argument; those of 100 may carry `%`. */
  readonly ranges: readonly number[];
  /** Takes the arguments as shares of their ranges. */
  color(shares: number[]): Color;
}

const NOTATIONS: Readonly<Record<string, Notation>> = {
  rgb: { ranges: [255, 255, 255], color: ([r, g, b]) => [r, g, b] },
  hsl: {
    ranges: [360, 100, 100],
    color([h, s, l]) {
      const reach = s * Math.min(l, 1 - l);
      return colorOfHue(h, l - reach, l + reach);
    },
  },
  hsv: { ranges: [360, 100, 100], color: ([h, s, v]) => colorOfHue(h, v * (1 - s), v) },
  hwb: {
    ranges: [360, 100, 100],
    color: ([h, w, b]) => w + b >= 1 ? colorOf(() => w / (w + b)) : colorOfHue(h, w, 1 - b),
  },
  cmyk: {
    ranges: [100, 100, 100, 100],
    color: (inks) => colorOf((k) => (1 - inks[k]) * (1 - inks[3])),
  },
};

function parseNotation(name: string, list: string): Color {
  const { ranges, color } = NOTATIONS[name];
  const shares = list.split(",").map((word, k) =>
    (ranges[k] === 100 ? /^\d+%?$/ : /^\d+$/).test(word) ? parseInt(word) / ranges[k] : NaN
  );
  if (shares.length === ranges.length && shares.every((share) => share <= 1)) return color(shares);
  throw new Expected(`whole numbers from 0 up to ${name}(${ranges.join(", ")})`);
}

function parseHex(text: string): Color {
  if (!/^#([\da-f]{3}){1,2}$/.test(text)) throw new Expected("#RGB or #RRGGBB");
  const digits = text.length === 4 ? text.slice(1).replace(/./g, "$&$&") : text.slice(1);
  return colorOf((k) => parseInt(digits.slice(2 * k, 2 * k + 2), 16) / 255);
}

export function parseColor(written: string): Color {
  const text = written.replace(/\s/g, "").toLowerCase();
  if (text.startsWith("#")) return parseHex(text);
  const call = /^(\w+)\((.*)\)$/.exec(text);
  if (call && Object.hasOwn(NOTATIONS, call[1])) return parseNotation(call[1], call[2]);
  const tokens = tokensOf(written);
  if (tokens.some(isDecimal)) {
    const parts = tokens.map(parseDouble);
    if (parts.length === 3 && parts.every((part) => part >= 0)) return colorOf((k) => parts[k]);
    throw new Expected("three numbers of at least 0, as R,G,B");
  }
  const name = text.replaceAll("_", "");
  if (Object.hasOwn(NAMES, name)) return colorOf((k) => NAMES[name][k] / 255);
  const forms = "a CSS name, #RRGGBB, R,G,B, rgb(), hsl(), hsv(), hwb() or cmyk()";
  throw new Expected(forms + suggestion(name, Object.keys(NAMES)));
}

export function formatColor(color: readonly number[]): string {
  const bytes = color.map((part) => Math.round(255 * part));
  const exact = bytes.every((byte, k) =>
    byte >= 0 && byte <= 255 && Math.abs(byte / 255 - color[k]) < 1e-12
  );
  if (!exact) return color.map(formatDouble).join(",");
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
}
