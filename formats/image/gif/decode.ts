import omggif from "npm:omggif@^1.0.10";
import { OoglError } from "../../../core/error.ts";
import type { LimitOptions } from "../../../core/limits.ts";
import { concatenate } from "../../../core/lists.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { checkPixels, createImage, type Image } from "../../../image/image.ts";
import { ByteCursor } from "../bytes.ts";
import { unpackLzw } from "../lzw.ts";

interface ImageDescriptor {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly interlaced: boolean;
  readonly palette_offset: number | null;
  readonly palette_size: number;
  readonly data_offset: number;
  readonly transparent_index: number | null;
}

/** Reads the first frame of a GIF: as RGBA if any pixel is clear, otherwise as RGB. */
export function decodeGif(bytes: Uint8Array, options: LimitOptions & WarningOptions = {}): Image {
  const { screen, frame, count } = readBlocks(bytes);
  const width = Math.max(screen.width, frame.x + frame.width);
  const height = Math.max(screen.height, frame.y + frame.height);
  checkPixels(width, height, options);
  const { palette_offset: start, transparent_index: clear } = frame;
  if (start === null) throw new OoglError("the GIF has no palette");
  if (!frame.width || !frame.height) throw new OoglError("the GIF's first frame is empty");
  const palette = bytes.subarray(start, start + 3 * frame.palette_size);
  const indices = readIndices(bytes, frame);
  const hasHoles = indices.length < width * height || (clear !== null && indices.includes(clear));
  const channels = hasHoles ? 4 : 3, data = new Uint8Array(width * height * channels);
  rowOrder(frame).forEach((y, stored) => {
    const row = indices.subarray(stored * frame.width, (stored + 1) * frame.width);
    const target = data.subarray(((height - 1 - frame.y - y) * width + frame.x) * channels);
    paintRow(row, palette, clear ?? -1, target, channels);
  });
  if (count > 1) warn(options, "frames", `only the first of the GIF's ${count} frames was read`);
  return createImage({ width, height, channels, type: "byte", data }, options);
}

function readBlocks(
  bytes: Uint8Array,
): { screen: { width: number; height: number }; frame: ImageDescriptor; count: number } {
  try {
    const reader = new omggif.GifReader(bytes);
    return { screen: reader, frame: reader.frameInfo(0), count: reader.numFrames() };
  } catch (cause) {
    const detail = (cause as Error).message;
    throw new OoglError(`the GIF is damaged or cut short (${detail})`, {}, { cause });
  }
}

/** Not left to omggif, which prints about damaged pixels and carries on. */
function readIndices(bytes: Uint8Array, frame: ImageDescriptor): Uint8Array {
  const at = new ByteCursor(bytes, { littleEndian: true }), blocks = [];
  at.seek(frame.data_offset, "the pixels");
  const rootBits = at.u8();
  if (rootBits < 2 || rootBits > 8) {
    throw at.error(`the GIF's code size is ${rootBits}, not 2 to 8`);
  }
  for (let size = at.u8(); size; size = at.u8()) blocks.push(at.take(size));
  return unpackLzw(concatenate(blocks), frame.width * frame.height, rootBits, "gif");
}

/** Where each stored row belongs, counted from the top. */
function rowOrder({ height, interlaced }: ImageDescriptor): number[] {
  const rows = [];
  for (const [first, step] of interlaced ? [[0, 8], [4, 8], [2, 4], [1, 2]] : [[0, 1]]) {
    for (let y = first; y < height; y += step) rows.push(y);
  }
  return rows;
}

function paintRow(
  indices: Uint8Array,
  palette: Uint8Array,
  clear: number,
  out: Uint8Array,
  channels: number,
): void {
  for (let x = 0, o = 0; x < indices.length; x++, o += channels) {
    const index = indices[x];
    if (3 * index >= palette.length && index !== clear) {
      throw new OoglError(`colour ${index} is not in the GIF's palette of ${palette.length / 3}`);
    }
    for (let c = 0; c < 3; c++) out[o + c] = palette[3 * index + c];
    if (channels === 4 && index !== clear) out[o + 3] = 255;
  }
}
