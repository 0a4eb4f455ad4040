/** OpenEXR images made of scan lines. */
import { halfFloats } from "../../../core/lists.ts";
import { listed, OoglError } from "../../../core/error.ts";
import { checkLimit } from "../../../core/limits.ts";
import { warn } from "../../../core/warnings.ts";
import { checkPixels, createImage, type Image } from "../../../image/image.ts";
import { ByteCursor } from "../bytes.ts";
import type { DecodeOptions } from "../codec.ts";
import { COMPRESSIONS, type ExrChannel, type ExrHeader, readExrHeader } from "./header.ts";
import { inflate } from "../../../core/deflate.ts";
import { type Block, unpackPiz } from "./piz.ts";

interface StoredBlock extends Block {
  /** Its first line, counted from the top. */
  readonly row: number;
  readonly bytes: Uint8Array;
}

/**
 * Every block, each known to be in the file and long enough for its lines. The table of offsets
 * runs from the top whatever the file's line order.
 */
function findBlocks(cursor: ByteCursor, header: ExrHeader): StoredBlock[] {
  const { width, height, top } = header, { lines, expansion } = COMPRESSIONS[header.compression];
  const sampleSizes = header.channels.map((channel) => channel.size);
  const lineSize = width * sampleSizes.reduce((a, b) => a + b);
  cursor.part = "the table of offsets";
  const table = cursor.skip(8 * Math.ceil(height / lines));
  const blocks: StoredBlock[] = [];
  let unclaimed = cursor.remaining;
  for (let row = 0; row < height; row += lines) {
    cursor.seek(table + 8 * blocks.length);
    const offset = cursor.u64(), part = `the block of line ${top + row}`;
    if (offset === 0) throw cursor.error(`${part} was never written`, cursor.pos - 8);
    cursor.seek(offset, part);
    const y = cursor.i32();
    if (y !== top + row) throw cursor.error(`expected ${part}, found line ${y}`, offset);
    const bytes = cursor.take(cursor.i32());
    const count = Math.min(lines, height - row), size = count * lineSize;
    if (bytes.length > size || bytes.length * expansion < size) {
      throw cursor.error(`${part} has ${bytes.length} bytes for ${size} bytes of pixels`, offset);
    }
    unclaimed -= 8 + bytes.length;
    if (unclaimed < 0) throw cursor.error(`${part} overlaps another`, offset);
    blocks.push({ row, bytes, width, lines: count, sampleSizes, size, offset });
  }
  return blocks;
}

/** The scan lines of `block`. */
function unpackBlock(block: StoredBlock, compression: ExrHeader["compression"]): Uint8Array {
  // What compression would not shorten is stored as it is.
  if (block.bytes.length === block.size) return block.bytes;
  if (compression === "PIZ") return unpackPiz(block.bytes, block);
  const differences = compression === "RLE" ? expandRuns(block) : inflateBlock(block);
  if (differences?.length !== block.size) {
    const reason = `${compression} data does not unpack to the ${block.size} bytes of its lines`;
    throw new OoglError(reason, { offset: block.offset });
  }
  const out = new Uint8Array(block.size), half = block.size / 2;
  // The even bytes come first, then the odd ones.
  const last = sumDifferences(differences.subarray(0, half), 128, out, 0);
  sumDifferences(differences.subarray(half), last, out, 1);
  return out;
}

function inflateBlock({ bytes, size, offset }: StoredBlock): Uint8Array {
  try {
    return inflate(bytes, size);
  } catch (error) {
    throw error instanceof OoglError ? new OoglError(error.reason, { offset }) : error;
  }
}

/** A signed count leads each run: -n for n bytes as they are, n for one byte n + 1 times. */
function expandRuns({ bytes, size }: StoredBlock): Uint8Array | undefined {
  const out = new Uint8Array(size);
  let at = 0, filled = 0;
  while (at < bytes.length) {
    const count = bytes[at++] << 24 >> 24, end = filled + (count < 0 ? -count : count + 1);
    if (count < 0) { while (filled < end) out[filled++] = bytes[at++]; }
    else for (const value = bytes[at++]; filled < end;) out[filled++] = value;
  }
  return at === bytes.length && filled === size ? out : undefined;
}

/** Writes the running sum of `differences`, biased by 128, to every other byte; returns the last. */
function sumDifferences(differences: Uint8Array, sum: number, out: Uint8Array, at: number): number {
  for (let i = 0; i < differences.length; i++, at += 2) {
    out[at] = sum = (sum + differences[i] - 128) & 255;
  }
  return sum;
}

/**
 * The data window of an OpenEXR file as floats, with the values as stored: R, G and B, or else Y,
 * and A if there is one. Other channels are left out with a warning.
 *
 * @throws {OoglError} If the file is damaged, tiled, deep, multi-part, subsampled, or compressed
 * other than by RLE, ZIP, ZIPS or PIZ.
 */
export function decodeExr(bytes: Uint8Array, options: DecodeOptions = {}): Image {
  const cursor = new ByteCursor(bytes, { littleEndian: true });
  const header = readExrHeader(cursor), { width, height } = header;
  const blocks = findBlocks(cursor, header);
  checkPixels(width, height, options);
  checkLimit(options, "bytes", blocks.reduce((sum, { size }) => sum + size, 0), "bytes of pixels");

  const names = header.channels.map(({ name }) => name);
  const chosen = chooseChannels(names), channels = chosen.length;
  const slots = names.map((name) => chosen.indexOf(name));
  warnOfOthers(names.filter((_, c) => slots[c] < 0), options);

  const image = createImage({ width, height, channels, type: "float" }, options);
  const data = image.data as Float32Array, rowLength = width * channels;
  let exact = true;
  for (const block of blocks) {
    const lines = unpackBlock(block, header.compression);
    const view = new DataView(lines.buffer, lines.byteOffset, lines.length);
    for (let y = block.row, at = 0; y < block.row + block.lines; y++) {
      const row = data.subarray((height - 1 - y) * rowLength, (height - y) * rowLength);
      header.channels.forEach(({ type, size }, c) => {
        if (slots[c] >= 0 && !COPY[type](view, at, row, slots[c], channels)) exact = false;
        at += size * width;
      });
    }
  }
  if (!exact) warn(options, "rounded-samples", "integers above 2^24 were rounded to floats");
  return image;
}

/** The names that become the image's channels. One of R, G and B that the file lacks stays zero. */
function chooseChannels(names: readonly string[]): string[] {
  const present = new Set(names);
  const layerOf = (name: string): string => name.slice(0, name.lastIndexOf(".") + 1);
  const withAlpha = (colors: string[]): string[] => {
    const alpha = `${layerOf(colors[0])}A`;
    return present.has(alpha) && colors[0] !== alpha ? [...colors, alpha] : colors;
  };
  // Renderers put even the main picture in a layer, such as "View.Combined.R".
  const layers = names.map(layerOf);
  for (const layer of new Set(["", ...layers.filter((l) => l.endsWith("Combined.")), ...layers])) {
    const rgb = [`${layer}R`, `${layer}G`, `${layer}B`];
    if (rgb.some((name) => present.has(name))) return withAlpha(rgb);
    if (layer === "" && present.has("Y")) return withAlpha(["Y"]);
  }
  return withAlpha([names.find((name) => name !== "A") ?? "A"]);
}

function warnOfOthers(names: readonly string[], options: DecodeOptions): void {
  if (names.length === 0) return;
  warn(options, "extra-channels", `channels left out: ${listed(names)}`);
}

/** Copies one channel of a line to every `step`th float of `row`. Says if all were held exactly. */
type Copy = (view: DataView, at: number, row: Float32Array, slot: number, step: number) => boolean;

const COPY: Record<ExrChannel["type"], Copy> = {
  half(view, at, row, slot, step) {
    const floats = halfFloats();
    for (let i = slot; i < row.length; i += step, at += 2) {
      row[i] = floats[view.getUint16(at, true)];
    }
    return true;
  },
  float(view, at, row, slot, step) {
    for (let i = slot; i < row.length; i += step, at += 4) row[i] = view.getFloat32(at, true);
    return true;
  },
  uint(view, at, row, slot, step) {
    let exact = true;
    for (let i = slot; i < row.length; i += step, at += 4) {
      const value = row[i] = view.getUint32(at, true);
      if (row[i] !== value) exact = false;
    }
    return exact;
  },
};
