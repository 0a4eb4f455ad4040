import { OoglError } from "../../../core/error.ts";
import type { LimitOptions } from "../../../core/limits.ts";
import { concatenate } from "../../../core/lists.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { checkPixels, createImage, type Image } from "../../../image/image.ts";
import { latin1 } from "../../stream/text.ts";
import { ByteCursor } from "../bytes.ts";
import { unpackLzw } from "../lzw.ts";

interface ImageDescriptor {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  readonly interlaced: boolean;
  readonly palette?: Uint8Array;
  /** The index that is transparent, or -1. */
  readonly clear: number;
  readonly rootBits: number;
  readonly blocks: readonly Uint8Array[];
}

const EXTENSION = 0x21, IMAGE = 0x2c, TRAILER = 0x3b, PLAIN_TEXT = 0x01, GRAPHIC_CONTROL = 0xf9;

/** Reads the first frame of a GIF: as RGBA if any pixel is clear, otherwise as RGB. */
export function decodeGif(bytes: Uint8Array, options: LimitOptions & WarningOptions = {}): Image {
  const { screen, frame, count } = readBlocks(bytes, options), { palette, clear, rootBits } = frame;
  const width = Math.max(screen.width, frame.x + frame.width);
  const height = Math.max(screen.height, frame.y + frame.height);
  checkPixels(width, height, options);
  if (!palette) throw new OoglError("the GIF has no palette");
  if (!frame.width || !frame.height) throw new OoglError("the GIF's first frame is empty");
  if (rootBits < 2 || rootBits > 8) {
    throw new OoglError(`the GIF's code size is ${rootBits}, not 2 to 8`);
  }
  const indices = unpackLzw(concatenate(frame.blocks), frame.width * frame.height, rootBits, "gif");
  const hasHoles = indices.length < width * height || (clear >= 0 && indices.includes(clear));
  const channels = hasHoles ? 4 : 3, data = new Uint8Array(width * height * channels);
  rowOrder(frame).forEach((y, stored) => {
    const row = indices.subarray(stored * frame.width, (stored + 1) * frame.width);
    const target = data.subarray(((height - 1 - frame.y - y) * width + frame.x) * channels);
    paintRow(row, palette, clear, target, channels);
  });
  if (count > 1) warn(options, "frames", `only the first of the GIF's ${count} frames was read`);
  return createImage({ width, height, channels, type: "byte", data }, options);
}

function readPalette(at: ByteCursor, flags: number): Uint8Array | undefined {
  return flags & 0x80 ? at.take(6 << (flags & 7)) : undefined;
}

function readSubBlocks(at: ByteCursor): Uint8Array[] {
  const blocks = [];
  for (let size = at.u8(); size; size = at.u8()) blocks.push(at.take(size));
  return blocks;
}

function readFrame(at: ByteCursor, shared: Uint8Array | undefined, clear: number): ImageDescriptor {
  const place = { x: at.u16(), y: at.u16(), width: at.u16(), height: at.u16() }, flags = at.u8();
  const palette = readPalette(at, flags) ?? shared, interlaced = (flags & 0x40) !== 0;
  return { ...place, interlaced, palette, clear, rootBits: at.u8(), blocks: readSubBlocks(at) };
}

/** GIF89a, appendix B. Every extension is a label and sub-blocks, so an unknown one is passed over. */
function readBlocks(
  bytes: Uint8Array,
  options: WarningOptions,
): { screen: { width: number; height: number }; frame: ImageDescriptor; count: number } {
  const at = new ByteCursor(bytes, { littleEndian: true });
  if (!/^GIF8[79]a$/.test(latin1(at.take(6)))) throw at.error("expected a GIF signature", 0);
  const screen = { width: at.u16(), height: at.u16() }, palette = readPalette(at, at.take(3)[0]);
  let frame: ImageDescriptor | undefined, count = 0, clear = -1;
  at.part = "the GIF's blocks";
  for (let kind; at.remaining > 0 && (kind = at.u8()) !== TRAILER;) {
    if (kind === IMAGE) {
      const next = readFrame(at, palette, clear);
      frame ??= next;
      count++;
    } else if (kind === EXTENSION) {
      const label = at.u8(), [fields] = readSubBlocks(at);
      if (label === GRAPHIC_CONTROL) clear = fields?.[0] & 1 ? fields[3] ?? -1 : -1;
      if (label !== PLAIN_TEXT) continue;
      clear = -1; // The graphic control was the text's.
      warn(options, "gif-text", "the GIF's plain text is not drawn");
    } else if (kind !== 0) {
      throw at.error(`the GIF has a block of unknown kind ${kind}`, at.pos - 1);
    }
  }
  if (!frame) throw at.error("the GIF holds no picture");
  return { screen, frame, count };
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
