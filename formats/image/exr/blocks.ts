/** Finds and unpacks the blocks of scan lines in an OpenEXR file. */
import { inflate } from "../../../core/deflate.ts";
import { OoglError } from "../../../core/error.ts";
import type { ByteCursor } from "../bytes.ts";
import { COMPRESSIONS, type ExrHeader } from "./header.ts";
import { type Block, unpackPiz } from "./piz.ts";

export interface StoredBlock extends Block {
  /** Its first line, counted from the top. */
  readonly row: number;
  readonly bytes: Uint8Array;
}

/**
 * Every block, each known to be in the file and long enough for its lines. The table of offsets
 * runs from the top whatever the file's line order.
 */
export function findBlocks(cursor: ByteCursor, header: ExrHeader): StoredBlock[] {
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
export function unpackBlock(block: StoredBlock, compression: ExrHeader["compression"]): Uint8Array {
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
