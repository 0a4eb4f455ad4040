/** Writes baseline JPEG (ITU-T T.81) with full-size chroma and Huffman tables fitted to the picture. */
import { OoglError } from "../../../core/error.ts";
import { concatenate } from "../../../core/lists.ts";
import type { Image } from "../../../image/image.ts";
import type { EncodeOptions } from "../codec.ts";
import { APP0, DHT, DQT, EOI, SOF0, SOI, SOS, ZIGZAG } from "./markers.ts";
import { checkSides, DEFAULT_QUALITY } from "../raster.ts";

/** For each frequency, the first half of its cosine; the second half mirrors it. */
const COSINES = Float64Array.from({ length: 32 }, (_, i) => {
  const u = i >> 2, x = i & 3;
  return Math.cos((2 * x + 1) * u * Math.PI / 16) * (u ? 0.5 : Math.SQRT1_2 / 2);
});

/** The cosine transform of each row, stored as a column. Done twice, it is that of the block. */
function transformRows(from: Float64Array, to: Float64Array): void {
  for (let y = 0, i = 0; y < 8; y++, i += 8) {
    for (let odd = 0, sign = 1; odd < 2; odd++, sign = -1) {
      const a = from[i] + sign * from[i + 7], b = from[i + 1] + sign * from[i + 6];
      const c = from[i + 2] + sign * from[i + 5], d = from[i + 3] + sign * from[i + 4];
      for (let k = 4 * odd; k < 32; k += 8) {
        to[2 * k + y] = a * COSINES[k] + b * COSINES[k + 1] + c * COSINES[k + 2] +
          d * COSINES[k + 3];
      }
    }
  }
}

/** Tables K.1 and K.2 of the standard, for luminance and chrominance. */
// deno-fmt-ignore
const BASE_STEPS = [[
  16, 11, 10, 16, 24, 40, 51, 61,       12, 12, 14, 19, 26, 58, 60, 55,
  14, 13, 16, 24, 40, 57, 69, 56,       14, 17, 22, 29, 51, 87, 80, 62,
  18, 22, 37, 56, 68, 109, 103, 77,     24, 35, 55, 64, 81, 104, 113, 92,
  49, 64, 78, 87, 103, 121, 120, 101,   72, 92, 95, 98, 112, 100, 103, 99,
], [
  17, 18, 24, 47, 99, 99, 99, 99,       18, 21, 26, 66, 99, 99, 99, 99,
  24, 26, 56, 99, 99, 99, 99, 99,       47, 66, 99, 99, 99, 99, 99, 99,
  ...Array(32).fill(99),
]];

/** The weights of R, G and B, and the offset, that give Y, Cb and Cr centred on zero. */
const YCC = [[0.299, 0.587, 0.114, -128], [-0.168736, -0.331264, 0.5, 0], [
  0.5,
  -0.418688,
  -0.081312,
  0,
]];

/** Writes a byte image of one or three channels as JPEG. */
export function encodeJpeg(image: Image, options: EncodeOptions = {}): Uint8Array {
  checkSides(image, "JPEG", 65535);
  const { width, height, channels } = image, { quality = DEFAULT_QUALITY } = options;
  if (channels !== 1 && channels !== 3) {
    throw new OoglError(`JPEG holds 1 or 3 channels, not ${channels}`);
  }
  const scale = quality < 50 ? 50 / quality : 2 - quality / 50;
  const steps = BASE_STEPS.slice(0, channels === 1 ? 1 : 2).map((base) =>
    ZIGZAG.map((i) => Math.min(255, Math.max(1, Math.round(base[i] * scale))))
  );
  const bands = tokenize(image, steps),
    counts = new Float64Array(1024),
    codes = new Int32Array(1024);
  for (const tokens of bands) countSymbols(tokens, counts);
  const tables = Array.from({ length: 2 * steps.length }, (_, t) => {
    const part = [256 * t, 256 * t + 256];
    return [(t & 1) << 4 | t >> 1, ...fitCodes(counts.subarray(...part), codes.subarray(...part))];
  });
  const ids = [1, 2, 3].slice(0, channels), size = [height >> 8, height, width >> 8, width];
  const pending = { bits: 0, count: 0 };
  codes[PADDING >> 16] = 0x7f << 5 | 7;
  return concatenate([
    Uint8Array.of(0xff, SOI),
    segment(APP0, [...new TextEncoder().encode("JFIF"), 0, 1, 1, 0, 0, 1, 0, 1, 0, 0]),
    segment(DQT, steps.flatMap((table, t) => [t, ...table])),
    segment(SOF0, [8, ...size, channels, ...ids.flatMap((id) => [id, 0x11, id > 1 ? 1 : 0])]),
    segment(DHT, tables.flat()),
    segment(SOS, [channels, ...ids.flatMap((id) => [id, id > 1 ? 0x11 : 0]), 0, 63, 0]),
    ...[...bands, Int32Array.of(PADDING)].map((tokens) => packTokens(tokens, codes, pending)),
    Uint8Array.of(0xff, EOI),
  ]);
}

/** A symbol that no block uses, whose code is made seven ones to fill the last byte. */
const PADDING = 0xf0 << 16;

function segment(marker: number, body: number[]): Uint8Array {
  return Uint8Array.of(0xff, marker, (body.length + 2) >> 8, body.length + 2, ...body);
}

/** For each row of blocks, its tokens: `table << 24 | symbol << 16 | extra bits`. */
function tokenize(image: Image, steps: Uint8Array[]): Int32Array[] {
  const { width, height, channels } = image, bands = [];
  const block = new Float64Array(64), spare = new Float64Array(64), lastDc = new Int32Array(3);
  const tokens = new Int32Array(Math.ceil(width / 8) * channels * 64);
  const factors = steps.map((table) => Float64Array.from(table, (step) => 1 / step));
  for (let y = 0; y < height; y += 8) {
    let count = 0;
    for (let x = 0; x < width; x += 8) {
      for (let c = 0; c < channels; c++) {
        loadBlock(image, x, y, c, block);
        transformRows(block, spare);
        transformRows(spare, block);
        count = tokenizeBlock(block, factors[c ? 1 : 0], c, lastDc, tokens, count);
      }
    }
    bands.push(tokens.slice(0, count));
  }
  return bands;
}

/** `top` counts downwards. Past the border, the last pixel repeats. */
function loadBlock(image: Image, left: number, top: number, c: number, block: Float64Array): void {
  const { width, height, channels, data } = image;
  const r = YCC[c][0], g = YCC[c][1], b = YCC[c][2], offset = YCC[c][3];
  for (let y = 0; y < 8; y++) {
    const row = Math.max(0, height - 1 - top - y) * width;
    for (let x = 0; x < 8; x++) {
      const i = (row + Math.min(left + x, width - 1)) * channels;
      const value = channels === 1 ? data[i] : r * data[i] + g * data[i + 1] + b * data[i + 2];
      block[8 * y + x] = value + offset;
    }
  }
}

function token(table: number, zeros: number, value: number): number {
  const size = 32 - Math.clz32(Math.abs(value));
  return table << 24 | zeros << 20 | size << 16 | (value + (value >> 31)) & ((1 << size) - 1);
}

function tokenizeBlock(
  block: Float64Array,
  factors: Float64Array,
  c: number,
  lastDc: Int32Array,
  tokens: Int32Array,
  count: number,
): number {
  const dcTable = c ? 2 : 0, acTable = dcTable + 1, dc = Math.round(block[0] * factors[0]) | 0;
  tokens[count++] = token(dcTable, 0, dc - lastDc[c]);
  lastDc[c] = dc;
  let zeros = 0;
  for (let k = 1; k < 64; k++) {
    const value = (block[ZIGZAG[k]] * factors[k] + 4096.5 | 0) - 4096;
    if (value === 0) {
      zeros++;
      continue;
    }
    for (; zeros > 15; zeros -= 16) tokens[count++] = token(acTable, 15, 0);
    tokens[count++] = token(acTable, zeros, value);
    zeros = 0;
  }
  if (zeros) tokens[count++] = token(acTable, 0, 0);
  return count;
}

function countSymbols(tokens: Int32Array, counts: Float64Array): void {
  for (let i = 0; i < tokens.length; i++) counts[tokens[i] >> 16]++;
}

/** Huffman's code lengths. Rare symbols are made commoner until no code passes 16 bits. */
function codeLengths(weights: number[], least = 1): number[] {
  const lengths = weights.map(() => 0);
  const trees = weights.map((weight, i) => ({ weight: Math.max(weight, least), leaves: [i] }));
  while (trees.length > 1) {
    const [a, b] = trees.sort((p, q) => p.weight - q.weight).splice(0, 2);
    const leaves = [...a.leaves, ...b.leaves];
    for (const leaf of leaves) lengths[leaf]++;
    trees.push({ weight: a.weight + b.weight, leaves });
  }
  return Math.max(...lengths) > 16 ? codeLengths(weights, 4 * least) : lengths;
}

/** Fills `codes` with `code << 5 | length`, and returns the table as the file holds it. */
function fitCodes(counts: Float64Array, codes: Int32Array): number[] {
  const used = [...counts.keys()].filter((symbol) => counts[symbol]);
  // A spare leaf keeps the code of all ones, which is forbidden, out of use.
  const lengths = codeLengths([...used.map((symbol) => counts[symbol]), 0]);
  const sizes = [], symbols = [];
  for (let length = 1, code = 0; length <= 16; length++, code <<= 1) {
    const group = used.filter((_, i) => lengths[i] === length);
    for (const symbol of group) codes[symbol] = code++ << 5 | length;
    sizes.push(group.length);
    symbols.push(...group);
  }
  return [...sizes, ...symbols];
}

/** The whole bytes that the tokens make. The bits left over stay in `pending`. */
function packTokens(
  tokens: Int32Array,
  codes: Int32Array,
  pending: { bits: number; count: number },
): Uint8Array {
  const out = new Uint8Array(8 * tokens.length);
  let { bits, count } = pending, n = 0;
  for (let i = 0; i < 2 * tokens.length; i++) {
    const next = tokens[i >> 1], code = codes[next >> 16];
    const length = i & 1 ? next >> 16 & 15 : code & 31;
    bits = bits << length | (i & 1 ? next & 0xffff : code >> 5);
    for (count += length; count >= 8; count -= 8) {
      const byte = bits >> (count - 8) & 0xff;
      out[n] = byte;
      n += byte === 0xff ? 2 : 1; // A zero tells it from a marker.
    }
  }
  Object.assign(pending, { bits, count });
  return out.slice(0, n);
}
