import { counted, OoglError } from "../../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../../core/limits.ts";
import { arrayLike } from "../../../core/lists.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { checkPixels, createImage, type Image, type Samples } from "../../../image/image.ts";
import { turnUpright } from "../exif.ts";
import { blockReader, JPEG } from "./blocks.ts";
import { Directory, unsupported } from "./directory.ts";

const WHITE_IS_ZERO = 0, RGB = 2, PALETTE = 3, CMYK = 5, YCBCR = 6;
const UNSPECIFIED = 0, ASSOCIATED_ALPHA = 1;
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
  const tags = new Directory(bytes), stored = pixelFormatOf(tags);
  const { width, height, bits, photometric } = stored;
  checkPixels(width, height, options);
  const { kept, premultiplied } = meaningfulSamples(tags, stored);
  const pixels = { ...stored, channels: kept.length }, others = stored.channels - kept.length;
  let data = readSamples(tags, stored, options);
  if (others > 0) {
    data = selectSamples(data, stored.channels, kept);
    const text = `left out ${counted(others, "channel")} of the TIFF, neither colour nor alpha`;
    warn(options, "extra-samples", text);
  }
  if (photometric === PALETTE) data = lookUp(data, tags.list("ColorMap"), pixels);
  else {
    normalize(data, pixels, premultiplied);
    if (photometric === CMYK) data = fromInks(data, pixels);
  }
  if (tags.hasNext) warn(options, "frames", "only the first of the TIFF's pictures was read");
  const type = bits === 32 ? "float" : data instanceof Uint16Array ? "short" : "byte";
  const channels = data.length / (width * height);
  const image = createImage({ width, height, channels, type, data }, options);
  return turnUpright(image, tags.value("Orientation", 1));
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
  if (channels < 1 || channels > 65535) throw unsupported(`${channels} channels`);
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

/** Which samples of a pixel are its colour and its alpha (TIFF 6.0, section 8, ExtraSamples). */
function meaningfulSamples(
  tags: Directory,
  { channels, photometric }: PixelFormat,
): { kept: number[]; premultiplied: boolean } {
  const extras = tags.list("ExtraSamples");
  // Without the tag, the count of samples is all there is to go by.
  const isGrey = channels < 3 || extras.length > 0 && photometric < RGB;
  const colors = photometric === CMYK ? 4 : photometric === PALETTE || isGrey ? 1 : 3;
  const alpha = extras.length > 0 ? extras.findIndex((kind) => kind !== UNSPECIFIED) : 0;
  const kept = [0, 1, 2, 3].slice(0, colors);
  if (alpha >= 0 && colors + alpha < channels) kept.push(colors + alpha);
  return { kept, premultiplied: extras[alpha] === ASSOCIATED_ALPHA };
}

function selectSamples(data: Samples, channels: number, kept: readonly number[]): Samples {
  const out = arrayLike(data, data.length / channels * kept.length);
  for (let from = 0, to = 0; to < out.length; from += channels) {
    for (let k = 0; k < kept.length; k++) out[to++] = data[from + kept[k]];
  }
  return out;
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
  for (const { data, x, y, rows, plane } of blocks) {
    const samples = reader.read(data, rows),
      used = Math.min(shape.width, width - x) * shape.channels;
    for (let r = 0; r < rows; r++) {
      const from = r * shape.width * shape.channels, row = samples.subarray(from, from + used);
      const to = ((height - 1 - y - r) * width + x) * channels + plane;
      scatter(row, shape.channels, out, to, channels);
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
