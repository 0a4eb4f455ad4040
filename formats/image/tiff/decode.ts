import { OoglError } from "../../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../../core/limits.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { checkPixels, createImage, type Image, type Samples } from "../../../image/image.ts";
import { blockReader, JPEG } from "./blocks.ts";
import { Directory, unsupported } from "./directory.ts";

const WHITE_IS_ZERO = 0, RGB = 2, PALETTE = 3, CMYK = 5, YCBCR = 6;
const REFUSED_COLORS: Record<number, string> = { 6: "YCbCr", 8: "Lab", 9: "Lab" };

interface PixelFormat {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  readonly bits: number;
  readonly photometric: number;
}

/** Reads the first picture of a TIFF or BigTIFF, in strips or tiles, interleaved or planar. */
export function decodeTiff(bytes: Uint8Array, options: LimitOptions & WarningOptions = {}): Image {
  const tags = new Directory(bytes), pixels = pixelFormatOf(tags);
  const { width, height, bits, photometric } = pixels;
  checkPixels(width, height, options);
  let data = readSamples(tags, pixels, options);
  if (photometric === PALETTE) data = lookUp(data, tags.list("ColorMap"), pixels);
  else {
    normalize(data, pixels, tags.list("ExtraSamples")[0] === 1);
    if (photometric === CMYK) data = fromInks(data, pixels);
  }
  if (tags.hasNext) warn(options, "frames", "only the first of the TIFF's pictures was read");
  const type = bits === 32 ? "float" : data instanceof Uint16Array ? "short" : "byte";
  const channels = data.length / (width * height);
  const [across, up] = tags.value("Orientation", 1) > 4 ? [height, width] : [width, height];
  return createImage({ width: across, height: up, channels, type, data }, options);
}

function pixelFormatOf(tags: Directory): PixelFormat {
  const width = tags.value("ImageWidth"), height = tags.value("ImageLength");
  const channels = tags.value("SamplesPerPixel", 1), bits = tags.value("BitsPerSample", 1);
  const format = tags.value("SampleFormat", 1);
  const photometric = tags.value("Photometric", channels < 3 ? 1 : RGB);
  if (!width || !height) throw new OoglError(`the TIFF's size is ${width} by ${height}`);
  if (photometric === CMYK) {
    if (channels < 4 || tags.value("InkSet", 1) !== 1) throw unsupported("inks other than CMYK");
  } else if (
    photometric > PALETTE && !(photometric === YCBCR && tags.value("Compression", 1) === JPEG)
  ) {
    throw unsupported(`${REFUSED_COLORS[photometric] ?? `type ${photometric}`} colours`);
  }
  if (channels < 1 || channels > (photometric === PALETTE ? 2 : photometric === CMYK ? 5 : 4)) {
    throw unsupported(`${channels} channels`);
  }
  if (photometric === YCBCR && tags.value("PlanarConfiguration", 1) === 2) {
    throw unsupported("planar YCbCr colours");
  }
  const isUnsigned = format === 1 || format === 4;
  if (isUnsigned ? ![1, 2, 4, 8, 16].includes(bits) : format !== 3 || bits !== 32) {
    const kind = isUnsigned ? "unsigned" : { 2: "signed", 3: "float" }[format] ?? "complex";
    throw unsupported(`${bits}-bit ${kind} samples`);
  }
  return { width, height, channels, bits, photometric };
}

/** Where the first stored pixel goes, and the steps for a stored column and row, all in pixels. */
function stepsOf(orientation: number, w: number, h: number): number[] {
  const last = w * h - 1;
  const byRows = [[last - w + 1, 1, -w], [last, -1, -w], [w - 1, -1, w], [0, 1, w]];
  const byColumns = [[last - h + 1, -h, 1], [last, -h, -1], [h - 1, h, -1], [0, h, 1]];
  const steps = [...byRows, ...byColumns][Math.max(orientation, 1) - 1];
  if (!steps) throw unsupported(`orientation ${orientation}`);
  return steps;
}

/** The samples as stored, but interleaved and with the bottom row first. */
function readSamples(tags: Directory, pixels: PixelFormat, options: LimitOptions): Samples {
  const { width, height, channels, bits } = pixels, tiled = tags.has("TileWidth");
  const planes = tags.value("PlanarConfiguration", 1) === 2 ? channels : 1;
  const shape = {
    width: tiled ? tags.value("TileWidth") : width,
    height: tiled ? tags.value("TileLength") : tags.value("RowsPerStrip", height) || height,
    channels: channels / planes,
    bits,
  };
  if (!tiled && shape.height > 2 * height + 65536) shape.height = height; // 2³² − 1 means all.
  if (tiled) checkLimit(options, "pixels", shape.width * shape.height, "pixels in a tile");
  const across = Math.ceil(width / shape.width), down = Math.ceil(height / shape.height);
  const reader = blockReader(tags, shape);
  const blocks = blockData(tags, across * down * planes).map((data, i) => {
    const x = i % across * shape.width, y = Math.floor(i / across) % down * shape.height;
    const rows = Math.min(shape.height, height - y);
    if (reader.fits(data, rows)) return { data, x, y, rows, plane: Math.floor(i / across / down) };
    throw new OoglError(`the TIFF has too little data for ${width} by ${height} pixels`);
  });
  const length = width * height * channels;
  checkLimit(options, "bytes", length * Math.ceil(bits / 8), "bytes of pixels");
  const out = new (bits === 32 ? Float32Array : bits === 16 ? Uint16Array : Uint8Array)(length);
  const [origin, dx, dy] = stepsOf(tags.value("Orientation", 1), width, height);
  for (const { data, x, y, rows, plane } of blocks) {
    const samples = reader.read(data, rows),
      used = Math.min(shape.width, width - x) * shape.channels;
    for (let r = 0; r < rows; r++) {
      const from = r * shape.width * shape.channels, row = samples.subarray(from, from + used);
      const to = (origin + x * dx + (y + r) * dy) * channels + plane;
      scatter(row, shape.channels, out, to, dx * channels);
    }
  }
  return out;
}

function blockData(tags: Directory, count: number): Uint8Array[] {
  const { at } = tags, kind = tags.has("TileOffsets") ? "Tile" : "Strip";
  const offsets = tags.list(`${kind}Offsets`), sizes = tags.list(`${kind}ByteCounts`);
  if (!(offsets.length >= count)) {
    throw new OoglError(`the TIFF needs ${count} ${kind}Offsets, but has ${offsets.length}`);
  }
  return offsets.slice(0, count).map((offset, i) => {
    at.seek(offset, "the pixels");
    return at.take(sizes[i] ?? at.remaining);
  });
}

/** Copies groups of `size` samples to places `step` apart. */
function scatter(row: Samples, size: number, out: Samples, to: number, step: number): void {
  if (step === size) return out.set(row, to);
  for (let i = 0; i < row.length; i += size, to += step) {
    for (let c = 0; c < size; c++) out[to + c] = row[i + c];
  }
}

function lookUp(samples: Samples, map: number[], { bits, channels }: PixelFormat): Uint8Array {
  const size = 2 ** bits;
  if (map.length !== 3 * size) {
    throw new OoglError(`the TIFF's ColorMap has ${map.length} values, not ${3 * size}`);
  }
  const shift = map.some((value) => value > 255) ? 8 : 0; // Some writers store bytes.
  const out = new Uint8Array(samples.length / channels * (channels + 2));
  for (let i = 0, o = 0; i < samples.length; i += channels) {
    for (let c = 0; c < 3; c++) out[o++] = map[c * size + samples[i]] >> shift;
    if (channels === 2) out[o++] = Math.round(samples[i + 1] * 255 / (size - 1));
  }
  return out;
}

/** The value of a sample at its fullest, once low depths are stretched. */
const fullOf = (bits: number): number => bits === 32 ? 1 : bits === 16 ? 65535 : 255;

/** CMYK as RGB, with any alpha: each ink takes away its share of the light. Overwrites `data`. */
function fromInks(data: Samples, { bits, channels }: PixelFormat): Samples {
  const full = fullOf(bits), half = bits === 32 ? 0 : 0.5;
  let to = 0;
  for (let i = 0; i < data.length; i += channels) {
    const light = 1 - data[i + 3] / full;
    for (let c = 0; c < 3; c++) data[to++] = (full - data[i + c]) * light + half;
    if (channels === 5) data[to++] = data[i + 4];
  }
  return data.slice(0, to);
}

/** Stretches low depths, makes zero black, and divides by alpha, in place. */
function normalize(data: Samples, pixels: PixelFormat, premultiplied: boolean): void {
  const { bits, channels } = pixels, full = fullOf(bits);
  if (bits < 8) {
    const stretch = 255 / (2 ** bits - 1);
    for (let i = 0; i < data.length; i++) data[i] *= stretch;
  }
  if (pixels.photometric === WHITE_IS_ZERO) {
    for (let i = 0; i < data.length; i += channels) data[i] = full - data[i];
  }
  const hasAlpha = pixels.photometric === CMYK ? channels === 5 : channels % 2 === 0;
  if (!premultiplied || !hasAlpha) return;
  for (let i = 0; i < data.length; i += channels) {
    const alpha = data[i + channels - 1];
    for (let k = i; alpha > 0 && k < i + channels - 1; k++) {
      const value = data[k] * full / alpha;
      data[k] = bits === 32 ? value : Math.min(full, Math.round(value));
    }
  }
}
