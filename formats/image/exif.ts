/** The Orientation tag of TIFF 6.0 and Exif 2.3 (section 4.6.4): which way up pixels are stored. */

import { OoglError } from "../../core/error.ts";
import { arrayLike } from "../../core/lists.ts";
import { createImage, type Image } from "../../image/image.ts";
import { latin1 } from "../stream/text.ts";
import type { DecodeOptions } from "./codec.ts";
import { Directory } from "./tiff/directory.ts";

/** The picture that is meant by the `stored` one. A value other than 2 to 8 changes nothing. */
export function turnUpright(stored: Image, orientation: number): Image {
  if (!(orientation >= 2 && orientation <= 8)) return stored;
  const { width: w, height: h, channels, data } = stored, last = w * h - 1;
  // Where the bottom left pixel goes, and the steps for one to the right and one up.
  const [origin, dx, dy] = [
    [w - 1, -1, w],
    [last, -1, -w],
    [last - w + 1, 1, -w],
    [last, -h, -1],
    [last - h + 1, -h, 1],
    [0, h, 1],
    [h - 1, h, -1],
  ][orientation - 2];
  const out = arrayLike(data, data.length);
  for (let y = 0, from = 0; y < h; y++) {
    for (let x = 0, to = (origin + y * dy) * channels; x < w; x++, to += dx * channels) {
      for (let c = 0; c < channels; c++) out[to + c] = data[from++];
    }
  }
  const size = orientation > 4 && { width: h, height: w };
  return createImage({ ...stored, ...size, data: out }, { limits: { pixels: Infinity } });
}

/** JPEG puts six bytes before Exif's TIFF header, and some writers of other formats copy that. */
export function hasExifMark(bytes: Uint8Array, at: number = 0): boolean {
  return latin1(bytes.subarray(at, at + 5)) === "Exif\0";
}

/** The picture as a file's Exif block says it is meant. Damage there does not spoil the pixels. */
export function applyExif(
  stored: Image,
  exif: Uint8Array | undefined,
  options: DecodeOptions,
): Image {
  if (!exif || options.exif === false) return stored;
  try {
    const tags = new Directory(exif.subarray(hasExifMark(exif) ? 6 : 0));
    return turnUpright(stored, tags.value("Orientation", 1));
  } catch (error) {
    if (error instanceof OoglError) return stored;
    throw error;
  }
}
