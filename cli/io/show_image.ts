/** Shows an image on standard output. */

import type { Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import { encodePng } from "../../image/png.ts";
import { resizeImage, sizeWithin } from "../../image/resize.ts";
import { TerminalEncoder } from "../../image/terminal.ts";
import { itermPicture, kittyPicture, type PictureCells } from "../../image/terminal_pictures.ts";
import { isTerminal, printRaw } from "./console.ts";
import { pictureProtocol, type Protocol, windowCells, type WindowSize } from "./window.ts";

/** Hardly any font has cells of fewer pixels. */
const SMALL_CELL = { width: 6, height: 12 };
/** More than a window shows, and less than terminals refuse. */
const LARGEST_PICTURE = { width: 4096, height: 4096 };

function asColorBytes(image: Image): Image {
  const opaque = image.channels === 1 || image.channels === 3;
  return convertImage(image, { type: "byte", channels: opaque ? 3 : 4 });
}

/** Nothing if the picture fits as it is; else the side that limits it. */
function placement({ width, height }: Image, { columns, rows }: WindowSize): PictureCells {
  const across = width / (columns * SMALL_CELL.width), down = height / (rows * SMALL_CELL.height);
  return Math.max(across, down) <= 1 ? {} : across > down ? { columns } : { rows };
}

/** What to send to a terminal so that any `image` appears within `cells`. */
export function fittedPicture(
  image: Image,
  cells: WindowSize,
  protocol: Protocol,
): string | Uint8Array {
  if (image.data.length === 0) return "";
  const box = protocol === "blocks"
    ? { width: cells.columns, height: 2 * cells.rows }
    : LARGEST_PICTURE;
  const fitted = resizeImage(asColorBytes(image), sizeWithin(image, box));
  if (protocol === "blocks") return new TerminalEncoder().encode(fitted);
  const encode = protocol === "kitty" ? kittyPicture : itermPicture;
  return encode(encodePng(fitted), placement(fitted, cells));
}

/** Fits the picture to a terminal's window, above the next prompt. A pipe gets unscaled text. */
export async function showImage(image: Image): Promise<void> {
  if (isTerminal(1)) {
    const { columns, rows } = windowCells();
    printRaw(
      fittedPicture(image, { columns, rows: Math.max(1, rows - 1) }, await pictureProtocol()),
    );
  } else printRaw(new TerminalEncoder().encode(asColorBytes(image)));
  printRaw("\n");
}
