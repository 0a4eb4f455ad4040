/** The escape sequences by which some terminals show a PNG at full resolution. */

import { base64 } from "./base64.ts";

/** The cells that a picture takes. Given one side, the terminal keeps its shape; given none, its size. */
export interface PictureCells {
  readonly columns?: number;
  readonly rows?: number;
}

/** The most characters that kitty takes in one sequence. */
const KITTY_CHUNK = /.{1,4096}/g;

function parameters(values: Record<string, string | number | undefined>): string[] {
  return Object.entries(values).filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${value}`);
}

/**
 * Shows `png` at the cursor in kitty's graphics protocol, which is told to send no reply. A picture
 * with an `id` (from 1) replaces the last one with that `id`.
 */
export function kittyPicture(
  png: Uint8Array,
  { columns, rows, id }: PictureCells & { readonly id?: number } = {},
): string {
  const first = parameters({ a: "T", f: 100, i: id, c: columns, r: rows });
  return (base64(png).match(KITTY_CHUNK) ?? []).map((chunk, k, { length }) => {
    const keys = [...k === 0 ? first : [], "q=2", `m=${k < length - 1 ? 1 : 0}`];
    return `\x1b_G${keys.join(",")};${chunk}\x1b\\`;
  }).join("");
}

/** Shows `png` at the cursor in iTerm2's protocol for inline images. */
export function itermPicture(png: Uint8Array, { columns, rows }: PictureCells = {}): string {
  const keys = parameters({ inline: 1, size: png.length, width: columns, height: rows });
  return `\x1b]1337;File=${keys.join(";")}:${base64(png)}\x07`;
}
