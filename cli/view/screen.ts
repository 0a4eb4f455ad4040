/** Turns what should be on the screen into the bytes that change what is there. */

import { areEqual } from "../../core/arrays.ts";
import { concatenate } from "../../core/lists.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Image } from "../../image/image.ts";
import { encodePng } from "../../image/png.ts";
import { TerminalEncoder } from "../../image/terminal.ts";
import { itermPicture, kittyPicture } from "../../image/terminal_pictures.ts";
import type { Protocol, WindowSize } from "../io/window.ts";

/** The text at the bottom of the window, over the picture. */
export interface Caption {
  /** Each fits the window's width, and may hold sequences that set its style. */
  readonly lines: readonly string[];
  /** The cursor's column in the last line; without it, the cursor is hidden. */
  readonly cursor?: number;
}

/** Terminals that know these show a frame at once, without tearing. */
const BEGIN = "\x1b[?2026h\x1b[?25l", END = "\x1b[?2026l";
const KITTY_ID = 1, KITTY_DELETE = `\x1b_Ga=d,d=I,i=${KITTY_ID},q=2\x1b\\`;

/** The pixels of the picture in a window: two a cell, above the status line. */
export function pictureSize({ columns, rows }: WindowSize): [number, number] {
  return [columns, 2 * Math.max(1, rows - 1)];
}

function isSame(a: string | Uint8Array, b: string | Uint8Array | undefined): boolean {
  if (typeof a === "string" || typeof b !== "object") return a === b;
  return areEqual(a, b);
}

export class Screen {
  readonly protocol: Protocol;
  readonly #encoder = new TerminalEncoder();
  /** The text or the pixels of each row. */
  #rows: (string | Uint8Array)[] = [];
  #cursor?: number;
  /** The picture that the terminal holds, and the rows that it takes. */
  #picture?: { readonly image: Image; readonly rows: number };

  constructor(protocol: Protocol) {
    this.protocol = protocol;
  }

  /** The next frame is sent whole. */
  forget(): void {
    this.#rows = [];
    this.#picture = undefined;
  }

  /** The part of `image` in the top `rows`, if it is new. Terminals would hide text under it. */
  #pictureText(image: Image, rows: number, cells: WindowSize): string {
    if (image === this.#picture?.image && rows === this.#picture.rows) return "";
    this.#picture = { image, rows };
    if (rows <= 0) return this.protocol === "kitty" ? KITTY_DELETE : "";
    const height = Math.min(image.height, 2 * rows * image.width / cells.columns);
    const data = image.data.subarray((image.height - height) * image.width * image.channels);
    const png = encodePng({ ...image, height, data } as Image),
      place = { columns: cells.columns, rows };
    if (this.protocol === "iterm2") return `\x1b[H${itermPicture(png, place)}`;
    return `\x1b[H${kittyPicture(png, { ...place, id: KITTY_ID })}`;
  }

  /**
   * The rows that differ from the last frame's; empty if none does.
   * `image` has `pictureSize`, or for a terminal that shows pictures, a multiple of it.
   */
  frame(image: Image, { lines, cursor }: Caption, cells: WindowSize): Uint8Array {
    const { rows } = cells, isText = this.protocol === "blocks";
    const parts: Uint8Array[] = [], stride = 2 * image.width * image.channels;
    for (let row = 0; row < rows; row++) {
      const end = image.data.length - row * stride;
      const content = lines[row - rows + lines.length] ??
        (isText ? image.data.subarray(end - stride, end) as Uint8Array : "");
      if (isSame(content, this.#rows[row])) continue;
      this.#rows[row] = content;
      const start = `\x1b[${row + 1}H`;
      if (typeof content === "string") parts.push(toBytes(`${start}\x1b[2K${content}\x1b[0m`));
      else {
        const line = this.#encoder.encode({ ...image, height: 2, data: content });
        parts.push(toBytes(start), line.slice());
      }
    }
    const picture = isText ? "" : this.#pictureText(image, rows - lines.length, cells);
    if (picture) parts.push(toBytes(picture));
    if (parts.length === 0 && cursor === this.#cursor) return new Uint8Array(0);
    this.#cursor = cursor;
    const place = cursor === undefined ? "" : `\x1b[${rows};${cursor + 1}H\x1b[?25h`;
    return concatenate([toBytes(BEGIN), ...parts, toBytes(place + END)]);
  }
}
