/**
 * WebP and AVIF, through the native package `@napi-rs/canvas`, which is fetched on first use.
 * Deno needs `--allow-read --allow-env --allow-sys --allow-ffi`; in Node, install the package.
 *
 * @module
 */
import { OoglError } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { checkPixels, createImage, flipRows, type Image } from "../../image/image.ts";
import type { DecodeOptions, EncodeOptions, ImageCodec } from "./codec.ts";
import { applyExif } from "./exif.ts";
import { checkSides, DEFAULT_QUALITY, rgbaRows, withoutPadding } from "./raster.ts";
import {
  avifHeader,
  type NativeHeader,
  opaqueWebp,
  splitWebpExif,
  webpHeader,
} from "./native_headers.ts";
import { IMAGE_CODECS } from "./table.ts";

/** What is used of the package. Importing its own types would download it. */
interface Skia {
  loadImage(bytes: Uint8Array): Promise<{ width: number; height: number }>;
  ImageData: new (data: Uint8ClampedArray, width: number, height: number) => unknown;
  createCanvas(width: number, height: number): {
    encode(format: string, settings: unknown): Promise<Uint8Array>;
    getContext(kind: "2d"): {
      drawImage(image: unknown, x: number, y: number): void;
      putImageData(data: unknown, x: number, y: number): void;
      getImageData(x: number, y: number, w: number, h: number): { data: Uint8ClampedArray };
    };
  };
}

interface NativeFormat {
  readonly name: string;
  readonly title: string;
  readonly maxSide: number;
  header(bytes: Uint8Array): NativeHeader;
  settings(quality: number): unknown;
}

const PACKAGE = "@napi-rs/canvas";

const FORMATS: readonly NativeFormat[] = [
  {
    name: "webp",
    title: "WebP",
    maxSide: 16383,
    header: webpHeader,
    settings: (quality) => quality,
  },
  {
    name: "avif",
    title: "AVIF",
    maxSide: 16384,
    header: avifHeader,
    settings: (quality) => ({ quality, speed: 8 }),
  },
];

/** The name is computed: a literal one would be a dependency of everyone who uses the toolkit. */
async function importSkia(): Promise<Skia> {
  const load = (prefix: string, version: string): Promise<Skia> =>
    import(prefix + PACKAGE + version);
  try {
    return await load("npm:", "@^1.2");
  } catch (error) {
    if ((error as { code?: string }).code !== "ERR_UNSUPPORTED_ESM_URL_SCHEME") throw error;
    return await load("", "");
  }
}

async function loadSkia({ title }: NativeFormat): Promise<Skia> {
  try {
    return await importSkia();
  } catch (cause) {
    // The package's loader hides some refusals behind a message of its own, so both cures are given.
    const detail = String((cause as Error).message).split(/\n|, run again|\. /)[0];
    const cure = "in Deno, add --allow-read --allow-env --allow-sys --allow-ffi; " +
      `in Node, run npm install ${PACKAGE}`;
    throw new OoglError(`${title} needs native code: ${cure} (${detail})`, {}, { cause });
  }
}

function warnIfTranslucent(rgba: ArrayLike<number>, options: EncodeOptions): void {
  for (let i = 3; i < rgba.length; i += 4) {
    if (rgba[i] === 0 || rgba[i] === 255) continue;
    return warn(options, "alpha", "the native codec rounds the colours of translucent pixels");
  }
}

function damaged({ title }: NativeFormat, cause?: unknown): OoglError {
  return new OoglError(`the ${title} data is damaged or cut short`, {}, { cause });
}

async function draw(
  format: NativeFormat,
  bytes: Uint8Array,
  options: DecodeOptions,
): Promise<{ width: number; height: number; rgba: Uint8Array }> {
  const skia = await loadSkia(format);
  const picture = await skia.loadImage(bytes).catch((cause) => {
    throw damaged(format, cause);
  });
  const { width, height } = picture;
  checkPixels(width, height, options);
  const context = skia.createCanvas(width, height).getContext("2d");
  context.drawImage(picture, 0, 0);
  return { width, height, rgba: new Uint8Array(context.getImageData(0, 0, width, height).data) };
}

async function decode(
  format: NativeFormat,
  bytes: Uint8Array,
  options: DecodeOptions,
): Promise<Image> {
  const header = format.header(bytes);
  checkPixels(header.width, header.height, options);
  const { plain = bytes, exif } = format.name === "webp" ? splitWebpExif(bytes) : {};
  const { width, height, rgba } = await draw(format, plain, options);
  // Where a WebP's data runs out, Skia leaves the remaining rows clear and says nothing.
  const opaque = format.name === "webp" && rgba.at(-1) === 0 && opaqueWebp(bytes);
  if (opaque && (await draw(format, opaque, options)).rgba.at(-1) === 0) throw damaged(format);
  if (header.animated) warn(options, "frames", `only the first ${format.title} frame was read`);
  warnIfTranslucent(rgba, options);
  const data = flipRows(withoutPadding(rgba, 255), height);
  const channels = data.length / (width * height);
  return applyExif(createImage({ width, height, channels, data }, options), exif, options);
}

async function encode(
  format: NativeFormat,
  image: Image,
  options: EncodeOptions,
): Promise<Uint8Array> {
  checkSides(image, format.title, format.maxSide);
  const settings = format.settings(Math.round(options.quality ?? DEFAULT_QUALITY)),
    { width, height } = image;
  const skia = await loadSkia(format), canvas = skia.createCanvas(width, height);
  const rgba = new Uint8ClampedArray(rgbaRows(image).buffer);
  warnIfTranslucent(rgba, options);
  canvas.getContext("2d").putImageData(new skia.ImageData(rgba, width, height), 0, 0);
  return new Uint8Array(await canvas.encode(format.name, settings));
}

/** The codecs of WebP and AVIF, for the option `codecs`. They read bytes, as RGB or RGBA. */
export const NATIVE_CODECS: readonly ImageCodec[] = FORMATS.map((format): ImageCodec => ({
  ...IMAGE_CODECS.find(({ name }) => name === format.name)!,
  types: ["byte"],
  channels: [1, 2, 3, 4],
  decoder: () => Promise.resolve((bytes, options) => decode(format, bytes, options)),
  encoder: () => Promise.resolve((image, options) => encode(format, image, options)),
}));
