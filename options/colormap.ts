/** Colormaps, as lists of stops or by name. */

import { OoglError } from "../core/error.ts";
import { formatColor, parseColor } from "./color.ts";
import { Expected, formatDouble, isDecimal, parseDouble, tokensOf } from "./numbers.ts";
import { suggestion } from "../core/suggest.ts";

/** Four numbers for each stop: its value in 0..1, then red, green and blue. Not sorted. */
export type Colormap = readonly number[];

/**
 * Evenly spaced stops, sampled from the tables in Matplotlib 3.6.3, from which the maps differ by about
 * 3/255 at most. The first four are by Nathaniel Smith, Stéfan van der Walt and (viridis) Eric Firing,
 * under CC0; cool-warm is from Kenneth Moreland's "Diverging Color Maps for Scientific Visualization".
 */
const NAMED: Readonly<Record<string, string>> = {
  "viridis": `
    440154 470d60 48186a 482374 472d7b 453681 424086 3f4989 3b528b 375a8d 33638d
    2f6a8e 2c728e 297a8e 26818e 23898e 21908c 1f988b 1f9f88 21a685 28ae80 31b57b
    3ebc74 4cc26c 5dc963 6ece58 82d34c 96d83f abdc32 c0df24 d5e21a eae51a fde725`,
  "plasma": `
    0d0887 220690 310596 3f049c 4c02a1 5901a5 6600a7 7201a8 7e03a8 8909a6 9511a2
    9f1a9c a92396 b22c8e bb3587 c33e80 cb4778 d25071 d9596a e06263 e66c5c eb7555
    f07f4f f48a48 f89441 fb9f3a fdab33 feb72d fdc328 fcd025 f9dd25 f5eb27 f0f921`,
  "inferno": `
    000004 040312 0b0724 150b37 210c4a 2e0a5a 3c0965 4a0c6b 57106d 63146e 70196e
    7d1e6d 89226a 962766 a32b61 af315c bb3755 c63e4d d14644 db4f3b e35932 eb6528
    f1711e f67f14 f98d0a fb9c06 fcab0f fbba1f f9ca32 f5d949 f2e865 f3f586 fcffa4`,
  "magma": `
    000004 030311 0a0822 130d33 1d1146 28115a 36106a 430f76 50127c 5d177f 691c81
    762181 822681 8f2a81 9c2e7f a9327d b63779 c33b75 cf4170 db486a e65163 ee5c5e
    f5695c f9785d fb8761 fd9668 fea571 feb47b fec387 fed194 fde0a2 fceeb0 fcfdbf`,
  "cool-warm": `
    3b4cc0 445acc 4d68d7 5775e1 6282ea 6c8ef1 779af7 82a5fb 8db0fe 98b9ff a3c2ff
    aec9fd b8d0f9 c2d5f4 ccd9ee d5dbe6 dddddd e5d8d1 ecd3c5 f1ccb9 f5c4ad f7bba0
    f7b194 f7a687 f49a7b f18d6f ec7f63 e57058 de604d d55042 cb3e38 c0282f b40426`,
  "grey": "000 fff",
};

/** The names that stand for a whole colormap. */
export const COLORMAP_NAMES: readonly string[] = Object.keys(NAMED);

function namedColormap(text: string): Colormap {
  const plain = (name: string): string =>
    name.toLowerCase().replace(/[-_\s]/g, "").replace("gray", "grey");
  const name = COLORMAP_NAMES.find((known) => plain(known) === plain(text));
  if (name === undefined) {
    const forms = `VALUE,COLOR,... or one of ${COLORMAP_NAMES.join(", ")}`;
    throw new Expected(forms + suggestion(text, COLORMAP_NAMES));
  }
  return NAMED[name].trim().split(/\s+/)
    .flatMap((hex, k, all) => [k / (all.length - 1), ...parseColor(`#${hex}`)]);
}

export function parseColormap(text: string): Colormap {
  const tokens = tokensOf(text), stops: number[] = [];
  if (tokens.length < 2) return namedColormap(text);
  for (let at = 0; at < tokens.length;) {
    const value = isDecimal(tokens[at]) ? parseDouble(tokens[at]) : NaN;
    if (!(value >= 0 && value <= 1)) throw new Expected("a value from 0 to 1 before each colour");
    if (++at === tokens.length) throw new Expected("a colour after each value");
    const count = isDecimal(tokens[at]) ? 3 : 1;
    stops.push(value, ...parseColor(tokens.slice(at, at += count).join(",")));
  }
  return stops;
}

export function formatColormap(map: Colormap): string {
  const stops: string[] = [];
  for (let at = 0; at < map.length; at += 4) {
    stops.push(formatDouble(map[at]), formatColor(map.slice(at + 1, at + 4)));
  }
  return stops.join(",");
}

/**
 * Red, green and blue at `count` (two or more) even steps from 0 to 1. Colours are blended between
 * stops, and stay the same beyond the outer ones.
 */
export function colormapTable(map: Colormap, count: number): Float64Array {
  if (map.length === 0 || map.length % 4 !== 0 || !map.every((x) => x >= 0 && x <= 1)) {
    throw new OoglError("a colormap needs stops of four numbers from 0 to 1: value, r, g, b");
  }
  const stops = Array.from({ length: map.length / 4 }, (_, k) => map.slice(4 * k, 4 * k + 4))
    .sort((a, b) => a[0] - b[0]);
  const table = new Float64Array(3 * count);
  for (let i = 0, next = 0; i < count; i++) {
    const value = i / (count - 1);
    while (next < stops.length && stops[next][0] <= value) next++;
    const below = stops[Math.max(next - 1, 0)], above = stops[Math.min(next, stops.length - 1)];
    const t = below === above ? 0 : (value - below[0]) / (above[0] - below[0]);
    for (let k = 1; k < 4; k++) table[3 * i + k - 1] = below[k] + t * (above[k] - below[k]);
  }
  return table;
}
