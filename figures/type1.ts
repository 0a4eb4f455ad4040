/** The built-in font as a program of Adobe's Type 1 Font Format (1990), which PDF and PostScript both embed. */

import { penStrokes } from "../render/post/font.ts";

/** A character, in thousandths of the font's size. */
export interface Glyph {
  /** As the Adobe Glyph List has it. */
  readonly name: string;
  readonly letter: string;
  readonly advance: number;
  /** Counter-clockwise loops of x, y, x, y, ... */
  readonly contours: readonly (readonly number[])[];
}

/** Up to 256 glyphs, by their codes in rising order. */
export type Font = ReadonlyMap<number, Glyph>;

/** The height of a capital in a font of size 1000. */
export const CAPITAL = 720;
/** The radians between the corners of a round end. */
const ARC_STEP = 0.4;

const HSBW = 13, RMOVETO = 21, RLINETO = 5, CLOSEPATH = 9, ENDCHAR = 14;
const EEXEC_KEY = 55665, CHARSTRING_KEY = 4330;

export function inHex(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, "0");
}

/** The edge of what a round pen paints: out along the right of its path, and back along the left. */
function outlineOf(path: readonly number[], radius: number): number[] {
  const out = path.flatMap((x, i) => i % 2 ? [] : [[x, path[i + 1]]])
    .filter(([x, y], i, all) => i === 0 || Math.hypot(x - all[i - 1][0], y - all[i - 1][1]) > 0.01);
  const tour = [...out, ...out.slice(1, -1).reverse()];
  return tour.flatMap(([x, y], i) => {
    const [ax, ay] = tour.at(i - 1)!, [bx, by] = tour[(i + 1) % tour.length];
    const before = Math.atan2(y - ay, x - ax), change = Math.atan2(by - y, bx - x) - before;
    const isEnd = i === 0 || i === out.length - 1;
    const turn = isEnd ? Math.PI : Math.atan2(Math.sin(change), Math.cos(change));
    const at = (share: number, reach: number): number[] => {
      const angle = before + share * turn;
      return [x + reach * Math.sin(angle), y - reach * Math.cos(angle)].map(Math.round);
    };
    if (Math.abs(turn) < ARC_STEP) return at(1 / 2, radius / Math.cos(turn / 2));
    // Inside a sharp bend it goes by the pen's centre, so that no ink is wound around backwards.
    if (turn < 0) return [...at(0, radius), ...at(0, 0), ...at(1, radius)];
    const steps = Math.ceil(turn / ARC_STEP);
    return Array.from({ length: steps + 1 }, (_, k) => at(k / steps, radius)).flat();
  });
}

export function glyphOf(letter: string): Glyph {
  const { strokes, pen, advance } = penStrokes(letter, CAPITAL), point = letter.codePointAt(0)!;
  const name = `${point > 0xffff ? "u" : "uni"}${inHex(point, 4)}`;
  return { name, letter, advance, contours: strokes.map((path) => outlineOf(path, pen / 2)) };
}

/** A subset's name starts with six capitals of its own, or a document with two figures would mix them up. */
export function nameOf(font: Font): string {
  let hash = 0;
  for (const [code, { letter }] of font) {
    hash = Math.imul(hash ^ code ^ letter.codePointAt(0)! << 8, 0x01000193) + 1 >>> 0;
  }
  const tag = Array.from({ length: 6 }, (_, k) => 65 + Math.floor(hash / 26 ** k) % 26);
  return `${String.fromCharCode(...tag)}+OoglSans`;
}

/** The least x and y of any glyph, then the greatest. */
export function boxOf(font: Font): string {
  const box = [0, 0, 1, 1];
  for (const { contours } of font.values()) {
    contours.flat().forEach((v, i) => {
      box[i % 2] = Math.min(box[i % 2], v), box[2 + i % 2] = Math.max(box[2 + i % 2], v);
    });
  }
  return box.join(" ");
}

function encrypted(bytes: readonly number[], key: number): number[] {
  return [0, 0, 0, 0, ...bytes].map((byte) => {
    const cipher = byte ^ key >> 8;
    key = (cipher + key) * 52845 + 22719 & 0xffff;
    return cipher;
  });
}

function bytesOfNumber(n: number): number[] {
  const beyond = Math.abs(n) - 108;
  if (beyond < 0) return [n + 139];
  if (beyond < 1024) return [(n > 0 ? 247 : 251) + (beyond >> 8), beyond & 255];
  return [255, n >>> 24, n >> 16 & 255, n >> 8 & 255, n & 255];
}

function charStringOf({ advance, contours }: Pick<Glyph, "advance" | "contours">): number[] {
  const bytes = [...[0, advance].flatMap(bytesOfNumber), HSBW];
  let x = 0, y = 0;
  for (const p of contours) {
    for (let i = 0; i < p.length; x = p[i++], y = p[i++]) {
      bytes.push(...[p[i] - x, p[i + 1] - y].flatMap(bytesOfNumber), i ? RLINETO : RMOVETO);
    }
    bytes.push(CLOSEPATH);
  }
  return encrypted([...bytes, ENDCHAR], CHARSTRING_KEY);
}

/** The three parts of a font's program. PostScript has the second in hexadecimal. */
export function programOf(font: Font): { head: string; secret: Uint8Array; tail: string } {
  const name = nameOf(font), ascii = (text: string) => Array.from(text, (c) => c.charCodeAt(0));
  const head = [
    `%!PS-AdobeFont-1.0: ${name} 001.000`,
    `11 dict begin\n/FontName /${name} def\n/FontType 1 def\n/PaintType 0 def`,
    `/FontMatrix [0.001 0 0 0.001 0 0] readonly def\n/FontBBox {${boxOf(font)}} readonly def`,
    "/Encoding 256 array\n0 1 255 {1 index exch /.notdef put} for",
    ...Array.from(font, ([code, { name }]) => `dup ${code} /${name} put`),
    "readonly def\ncurrentdict end\ncurrentfile eexec\n",
  ].join("\n");
  const glyphs = [{ name: ".notdef", advance: 0, contours: [] }, ...font.values()];
  const secret = [
    ascii(
      "dup /Private 9 dict dup begin\n/RD {string currentfile exch readstring pop} executeonly def\n" +
        "/ND {noaccess def} executeonly def\n/NP {noaccess put} executeonly def\n" +
        "/BlueValues [] def\n/MinFeature {16 16} def\n/password 5839 def\n/Subrs 0 array ND\n" +
        `2 index /CharStrings ${glyphs.length} dict dup begin\n`,
    ),
    ...glyphs.flatMap((glyph) => {
      const bytes = charStringOf(glyph);
      return [ascii(`/${glyph.name} ${bytes.length} RD `), bytes, ascii(" ND\n")];
    }),
    ascii(
      "end\nend\nreadonly put\nnoaccess put\n" +
        "dup /FontName get exch definefont pop\nmark currentfile closefile\n",
    ),
  ].flat();
  const tail = `${`\n${"0".repeat(64)}`.repeat(8)}\ncleartomark\n`;
  return { head, secret: Uint8Array.from(encrypted(secret, EEXEC_KEY)), tail };
}
