import { deflate } from "../../../core/deflate.ts";
import { OoglError } from "../../../core/error.ts";
import { arrayLike, concatenate } from "../../../core/lists.ts";
import type { Image } from "../../../image/image.ts";
import { type Tag, TAGS } from "./directory.ts";

const STRIP_BYTES = 1 << 18, HEADER_BYTES = 8;
const SHORT = 3, LONG = 4, RATIONAL = 5;
/** Of the tags that are not `SHORT`. A rational is two longs. */
const TYPES: Partial<Record<Tag, number>> = {
  ImageWidth: LONG,
  ImageLength: LONG,
  StripOffsets: LONG,
  RowsPerStrip: LONG,
  StripByteCounts: LONG,
  XResolution: RATIONAL,
  YResolution: RATIONAL,
};
/** The file takes the machine's byte order, so that samples need no swapping. */
const LITTLE = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Writes any image as a TIFF, without loss, in strips packed by Deflate. */
export function encodeTiff(image: Image): Uint8Array {
  const { width, height, channels, type, data } = image, size = data.BYTES_PER_ELEMENT;
  if (!width || !height) throw new OoglError("TIFF cannot hold an empty image");
  const rows = Math.min(height, Math.ceil(STRIP_BYTES / (width * channels * size)));
  const strips = [], offsets = [];
  let end = HEADER_BYTES;
  for (let top = 0; top < height; top += rows) {
    const strip = deflate(stripOf(image, top, Math.min(rows, height - top)));
    strips.push(strip);
    offsets.push(end);
    end += strip.length;
  }
  const start = end + end % 2;
  const directory = directoryAt(start, {
    ImageWidth: [width],
    ImageLength: [height],
    BitsPerSample: Array(channels).fill(8 * size),
    Compression: [8],
    Photometric: [channels < 3 ? 1 : 2],
    StripOffsets: offsets,
    SamplesPerPixel: [channels],
    RowsPerStrip: [rows],
    StripByteCounts: strips.map((strip) => strip.length),
    // Every baseline TIFF has a resolution. This is the customary 72 pixels an inch.
    XResolution: [72, 1],
    YResolution: [72, 1],
    PlanarConfiguration: [1],
    ResolutionUnit: [2],
    Predictor: [type === "float" ? 1 : 2],
    ...channels % 2 ? {} : { ExtraSamples: [2] },
    SampleFormat: Array(channels).fill(type === "float" ? 3 : 1),
  });
  if (start + directory.length >= 2 ** 32) {
    throw new OoglError("a TIFF cannot be larger than 4 GiB");
  }
  const header = [shorts([LITTLE ? 0x4949 : 0x4d4d, 42]), longs([start])];
  return concatenate([...header, ...strips, new Uint8Array(start - end), directory]);
}

function shorts(values: number[]): Uint8Array {
  return new Uint8Array(Uint16Array.from(values).buffer);
}

function longs(values: number[]): Uint8Array {
  return new Uint8Array(Uint32Array.from(values).buffer);
}

/** Rows downwards from `top`; integers as differences from the pixel on the left. */
function stripOf(
  { width, height, channels, type, data }: Image,
  top: number,
  rows: number,
): Uint8Array {
  const perRow = width * channels, out = arrayLike(data, rows * perRow);
  for (let r = 0; r < rows; r++) {
    const from = (height - 1 - top - r) * perRow, to = r * perRow;
    out.set(data.subarray(from, from + perRow), to);
    if (type === "float") continue;
    for (let i = channels; i < perRow; i++) out[to + i] -= data[from + i - channels];
  }
  return new Uint8Array(out.buffer);
}

/** `tags` must be in the order of their numbers. */
function directoryAt(start: number, tags: Partial<Record<Tag, number[]>>): Uint8Array {
  const entries = Object.entries(tags), parts = [shorts([entries.length])], overflow = [];
  let end = start + 2 + 12 * entries.length + 4;
  for (const [tag, values] of entries) {
    const type = TYPES[tag as Tag] ?? SHORT,
      bytes = type === SHORT ? shorts(values) : longs(values);
    parts.push(shorts([TAGS[tag as Tag], type]), longs([type === RATIONAL ? 1 : values.length]));
    if (bytes.length <= 4) parts.push(bytes, new Uint8Array(4 - bytes.length));
    else {
      parts.push(longs([end]));
      overflow.push(bytes);
      end += bytes.length;
    }
  }
  return concatenate([...parts, longs([0]), ...overflow]);
}
