/** The image files of a glTF. They are kept byte for byte, unless they must be converted or shrunk. */

import { listed } from "../../../core/error.ts";
import { warn } from "../../../core/warnings.ts";
import {
  alphaModeOf,
  type Appearance,
  type EncodedImage,
  type Texture,
} from "../../../geometry/model/appearance.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { appearancesOf } from "../../../geometry/model/hierarchy.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { convertImage } from "../../../image/pixels.ts";
import { resizeImage, type Size, sizeWithin } from "../../../image/resize.ts";
import type { Image } from "../../../image/types.ts";
import { bytesToCarry } from "../../companions.ts";
import type { SerializeOptions } from "../../format.ts";
import { ByteCursor } from "../../image/bytes.ts";
import { writeImage } from "../../image/read_write.ts";
import { TextureDecoder } from "../../image/textures.ts";
import { latin1 } from "../../stream/text.ts";
import { IMAGE_TYPES } from "../materials.ts";

export interface Picture {
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly hasAlpha?: boolean;
  /** Absent where only decoding would tell. */
  readonly size?: Size;
  /** What allows its type of file, if that is not PNG or JPEG. */
  readonly extension?: string;
}

/** What the numbers of an image mean, which decides how they are averaged. */
interface Meaning {
  /** Colours, as opposed to directions or amounts. */
  srgb: boolean;
  /** Whether alpha says how much of a pixel is there, as opposed to something else, or nothing. */
  coverage: boolean;
  /** Whether its material was made for glTF. Others should open without an extension. */
  isNative: boolean;
}

const COLOR_MAP = /(emissive|Color|specularGlossiness)Texture$/;
/** Maps show blocks sooner than photographs do. */
const QUALITY = 92;

function pngSize(file: ByteCursor): Size | undefined {
  if (latin1(file.take(14)) !== "NG\r\n\x1a\n\0\0\0\rIHDR") return undefined;
  return { width: file.u32(), height: file.u32() };
}

/** Whether a PNG, read up to the end of its size, has a tRNS chunk before its pixels. */
function hasClearColor(file: ByteCursor): boolean {
  for (file.skip(9);;) {
    const length = file.u32(), type = latin1(file.take(4));
    if (type === "tRNS" || type === "IDAT") return type === "tRNS";
    file.skip(length + 4);
  }
}

/** Passes over the segments before a baseline or progressive frame header. */
function jpegSize(file: ByteCursor): Size | undefined {
  for (let marker; (marker = file.u16()) < 0xffc0 || marker > 0xffc2; file.skip(file.u16() - 2)) {
    if (marker < 0xff00) return undefined;
  }
  file.skip(3);
  return { height: file.u16(), width: file.u16() };
}

/** The image's one file, if that is a PNG or JPEG which is used whole. */
function reused({ layers = [] }: EncodedImage): Picture | undefined {
  const { bytes, mask } = layers[0] ?? {};
  if (layers.length !== 1 || !bytes || (mask !== "AUTO" && mask !== "RGB" && mask !== "RGBA")) {
    return;
  }
  try {
    const file = new ByteCursor(bytes, { littleEndian: false }), start = file.u16();
    const size = start === 0xffd8 ? jpegSize(file) : start === 0x8950 ? pngSize(file) : undefined;
    if (!size?.width || !size.height) return undefined;
    if (start === 0xffd8) return { bytes, size, mimeType: "image/jpeg", hasAlpha: false };
    // In a PNG's colour type, 4 is the bit for an alpha channel.
    const hasAlpha = (bytes[25] & 4) !== 0 || hasClearColor(file);
    return { bytes, size, mimeType: "image/png", hasAlpha };
  } catch {
    return undefined; // The header is damaged; decoding will say how.
  }
}

/** The image's one file, if an extension allows its type. */
function extended({ layers = [] }: EncodedImage): Picture | undefined {
  const bytes = layers.length === 1 ? layers[0].bytes : undefined;
  const head = latin1(bytes?.subarray(0, 16) ?? new Uint8Array(0));
  const type = IMAGE_TYPES.find(({ signature }) => signature.test(head));
  if (!bytes || !type?.extension) return undefined;
  const at = type.sizeAt, view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (!at || bytes.length < 32) return { ...type, bytes };
  const [width, height] = at.map((offset) => view.getUint32(offset, true));
  return { ...type, bytes, size: { width, height } };
}

/** The image in the type of file of `like`, else as PNG. */
async function encoded(
  image: Image,
  like: Picture | undefined,
  { codecs }: SerializeOptions,
): Promise<Picture> {
  const { mimeType = "image/png", extension } = like ?? {}, format = mimeType.split("/")[1];
  const whole = image.type === "float" ? convertImage(image, { type: "byte" }) : image;
  // What was packed without loss, as normal maps often are, should not gain blocks.
  const isExact = format === "webp" && latin1(like!.bytes.subarray(12, 16)) === "VP8L";
  const quality = format === "png" ? undefined : isExact ? 100 : QUALITY;
  const bytes = await writeImage(whole, { format, quality, codecs });
  return { bytes, mimeType, extension, hasAlpha: image.channels % 2 === 0 };
}

/** The images of `appearances`, each with what its first use takes it for. */
function meaningsOf(appearances: Iterable<Appearance>): Map<EncodedImage, Meaning> {
  const meanings = new Map<EncodedImage, Meaning>();
  for (const appearance of appearances) {
    const physical = appearance.material?.physical, isNative = !!physical;
    const note = (texture: Texture | undefined, srgb: boolean, coverage: boolean): void => {
      for (const image of [texture?.image, ...Object.values(texture?.alternatives ?? {})]) {
        // A use that ignores alpha shows the colour of clear pixels too.
        if (image) {
          remembered(meanings, image, () => ({ srgb, coverage, isNative })).coverage &&= coverage;
        }
      }
    };
    note(appearance.texture, true, !physical || alphaModeOf(appearance) !== "opaque");
    for (const [key, map] of Object.entries(physical?.maps ?? {})) {
      note(map, COLOR_MAP.test(key), false);
    }
  }
  return meanings;
}

function fits({ width, height }: Size, most: number): boolean {
  return width <= most && height <= most;
}

/** A picture for each image of `nodes` that has a file which glTF allows, or whose pixels are known. */
export async function picturesOf(
  nodes: readonly Geom[],
  options: SerializeOptions,
): Promise<Map<EncodedImage, Picture>> {
  const { textureSize: most = Infinity } = options;
  if (!(most >= 1)) throw new RangeError(`textureSize must be 1 or more, not ${most}`);
  const pictures = new Map<EncodedImage, Picture>(), tooLarge = new Set<string>();
  /** By the bytes of the one file, which several images may share. */
  const made = new Map<unknown, Picture | undefined>();
  const remade = async (image: EncodedImage, own: Picture | undefined, meaning: Meaning) => {
    // A decoder of its own lets go of the pixels before the next image is decoded.
    const { decoded } = await new TextureDecoder(options).image(image);
    if (!decoded || own && fits(decoded, most)) return own;
    const side = Math.floor(most), size = sizeWithin(decoded, { width: side, height: side });
    return await encoded(resizeImage(decoded, { ...size, ...meaning }), own, options);
  };
  for (const [image, meaning] of meaningsOf(appearancesOf(nodes))) {
    const { layers = [] } = image;
    if (layers.some((layer) => layer.bytes && !bytesToCarry(layer, options))) continue;
    let picture = reused(image) ?? (meaning.isNative ? extended(image) : undefined);
    const isSettled = picture && (most === Infinity || picture.size && fits(picture.size, most));
    if (!isSettled && picture?.extension && picture.size) {
      tooLarge.add(image.name ?? layers[0].file ?? picture.mimeType);
    } else if (!isSettled) {
      const isOneFile = layers.length === 1 && layers[0].mask === "AUTO" && !layers[0].filter;
      const key = isOneFile && layers[0].bytes || image.decoded || image;
      if (!made.has(key)) made.set(key, await remade(image, picture, meaning));
      picture = made.get(key);
    }
    if (picture) pictures.set(image, picture);
  }
  if (tooLarge.size > 0) {
    const text = `KTX2 and DDS textures cannot be shrunk, and keep their size: ${listed(tooLarge)}`;
    warn(options, "texture-size", text);
  }
  return pictures;
}
