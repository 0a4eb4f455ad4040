/** An image as coloured text: each character shows two pixels, one above the other. */

import { counted, OoglError } from "../core/error.ts";
import { List } from "../core/lists.ts";
import type { Image } from "./image.ts";

/** A clear pixel, or a colour that is not set. Other colours are 0xRRGGBB. */
const NONE = -1;
/** The last bytes of ▀, ▄ and █ in UTF-8. */
const UPPER = 0x80, LOWER = 0x84, FULL = 0x88;
/** The first digits of `38`, `48` and `49`. */
const FOREGROUND = 0x33, BACKGROUND = 0x34;
const ESC = 0x1b, BRACKET = 0x5b, SEMICOLON = 0x3b, ZERO = 0x30, M = 0x6d;
/** Two colours and a block; a reset, a return and a newline. */
const MOST_IN_CELL = 2 * 19 + 3, MOST_AT_LINE_END = 4 + 2;

/**
 * An image as lines of half blocks in 24-bit colour, two rows of pixels a line, with no newline at the
 * end. A pixel whose alpha is at most 127 is left clear.
 *
 * @throws {OoglError} Unless the image is byte RGB or RGBA.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * import { createImage } from "./image.ts";
 * const black = createImage({ width: 2, height: 2, channels: 3 });
 * ok(terminalText(black) === "\x1b[38;2;0;0;0m██\x1b[0m");
 * ```
 */
export function terminalText(image: Image): string {
  return new TextDecoder().decode(new TerminalEncoder().encode(image));
}

/** Gives `terminalText` as UTF-8, frame after frame, in one buffer. */
export class TerminalEncoder {
  readonly #bytes = new List(Uint8Array);

  /** The bytes are good until the next call. */
  encode(image: Image): Uint8Array {
    const { width, height, channels, type } = image;
    if (type !== "byte" || channels !== 3 && channels !== 4) {
      const has = counted(channels, `${type} channel`);
      throw new OoglError(`terminal text needs byte RGB or RGBA, and the image has ${has}`);
    }
    const mostInLine = width * MOST_IN_CELL + MOST_AT_LINE_END;
    const bytes = this.#bytes;
    bytes.length = 0;
    for (let y = height - 1; y >= 0; y -= 2) {
      bytes.length = putLine(bytes.reserve(mostInLine), bytes.length, image, y);
      if (y < 2) break;
      bytes.push(0x0a);
    }
    return bytes.array.subarray(0, bytes.length);
  }
}

function colorAt(data: Image["data"], at: number, channels: number): number {
  if (at < 0 || channels === 4 && data[at + 3] <= 127) return NONE;
  return data[at] << 16 | data[at + 1] << 8 | data[at + 2];
}

/** Writes rows `y` and `y - 1`. Like every `put`, it gives the offset after what it wrote. */
function putLine(out: Uint8Array, at: number, { data, width, channels }: Image, y: number): number {
  const stride = width * channels;
  let foreground = NONE, background = NONE;
  for (let i = y * stride, end = i + stride; i < end; i += channels) {
    const upper = colorAt(data, i, channels), lower = colorAt(data, i - stride, channels);
    if (upper === NONE && lower === NONE) {
      if (foreground !== NONE) at = putReset(out, at);
      foreground = background = NONE;
      out[at++] = 0x20;
      continue;
    }
    let block = LOWER;
    if (upper === lower) block = FULL;
    else if (lower === NONE) block = UPPER;
    else if (upper !== NONE && (foreground === upper || background === lower)) block = UPPER;
    const ink = block === LOWER ? lower : upper;
    const paper = block === FULL ? background : block === LOWER ? upper : lower;
    if (paper !== background) at = putColor(out, at, BACKGROUND, background = paper);
    if (ink !== foreground) at = putColor(out, at, FOREGROUND, foreground = ink);
    out[at++] = 0xe2;
    out[at++] = 0x96;
    out[at++] = block;
  }
  return foreground === NONE ? at : putReset(out, at);
}

function putReset(out: Uint8Array, at: number): number {
  out[at++] = ESC;
  out[at++] = BRACKET;
  out[at++] = ZERO;
  out[at++] = M;
  return at;
}

function putColor(out: Uint8Array, at: number, layer: number, color: number): number {
  out[at++] = ESC;
  out[at++] = BRACKET;
  out[at++] = layer;
  if (color === NONE) out[at++] = ZERO + 9;
  else {
    out[at++] = ZERO + 8;
    at = putParameter(out, at, 2);
    for (let shift = 16; shift >= 0; shift -= 8) at = putParameter(out, at, color >> shift & 255);
  }
  out[at++] = M;
  return at;
}

function putParameter(out: Uint8Array, at: number, value: number): number {
  out[at++] = SEMICOLON;
  if (value >= 100) out[at++] = ZERO + (value / 100 | 0);
  if (value >= 10) out[at++] = ZERO + (value / 10 | 0) % 10;
  out[at++] = ZERO + value % 10;
  return at;
}
