/** Textures as glTF's images, samplers and transforms. Image files are kept byte for byte. */

import { isIdentity, type Matrix } from "../../../geometry/math/matrix.ts";
import {
  type Appearance,
  type EncodedImage,
  type Sampler,
  type Texture,
  texturesOf,
} from "../../../geometry/model/appearance.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { appearancesOf } from "../../../geometry/model/hierarchy.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { compose } from "../../../geometry/transform/motions.ts";
import { convertImage } from "../../../image/pixels.ts";
import type { Image } from "../../../image/types.ts";
import { bytesToCarry } from "../../companions.ts";
import type { SerializeOptions } from "../../format.ts";
import { ByteCursor } from "../../image/bytes.ts";
import { writeImage } from "../../image/read_write.ts";
import { TextureDecoder } from "../../image/textures.ts";
import { latin1 } from "../../stream/text.ts";
import { FILTERS, FLIP, IMAGE_TYPES, TEXTURE_TRANSFORM, WRAP } from "../materials.ts";
import type { Document, Json } from "./document.ts";

export interface Picture {
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly hasAlpha?: boolean;
  /** What allows its type of file, if that is not PNG or JPEG. */
  readonly extension?: string;
}

function hasPngSize(file: ByteCursor): boolean {
  return latin1(file.take(14)) === "NG\r\n\x1a\n\0\0\0\rIHDR" && file.u32() > 0 && file.u32() > 0;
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
function hasJpegSize(file: ByteCursor): boolean {
  for (let marker; (marker = file.u16()) < 0xffc0 || marker > 0xffc2; file.skip(file.u16() - 2)) {
    if (marker < 0xff00) return false;
  }
  file.skip(3);
  return file.u16() > 0 && file.u16() > 0;
}

/** The image's one file, if that is a PNG or JPEG which is used whole. */
function reused({ layers = [] }: EncodedImage): Picture | undefined {
  const { bytes, mask } = layers[0] ?? {};
  if (layers.length !== 1 || !bytes || (mask !== "AUTO" && mask !== "RGB" && mask !== "RGBA")) {
    return;
  }
  try {
    const file = new ByteCursor(bytes, { littleEndian: false }), start = file.u16();
    if (start === 0xffd8 && hasJpegSize(file)) {
      return { bytes, mimeType: "image/jpeg", hasAlpha: false };
    }
    if (start !== 0x8950 || !hasPngSize(file)) return undefined;
    // In a PNG's colour type, 4 is the bit for an alpha channel.
    return { bytes, mimeType: "image/png", hasAlpha: (bytes[25] & 4) !== 0 || hasClearColor(file) };
  } catch {
    return undefined; // The header is damaged; decoding will say how.
  }
}

async function encoded(image: Image): Promise<Picture> {
  const whole = image.type === "float" ? convertImage(image, { type: "byte" }) : image;
  const bytes = await writeImage(whole, { format: "png" });
  return { bytes, mimeType: "image/png", hasAlpha: image.channels % 2 === 0 };
}

/** The image's one file, if an extension allows its type. */
function extended({ layers = [] }: EncodedImage): Picture | undefined {
  const bytes = layers.length === 1 ? layers[0].bytes : undefined;
  const head = latin1(bytes?.subarray(0, 16) ?? new Uint8Array(0));
  const type = IMAGE_TYPES.find(({ signature }) => signature.test(head));
  return bytes && type?.extension ? { ...type, bytes } : undefined;
}

/** A picture for each image of `nodes` that has a file which glTF allows, or whose pixels are known. */
export async function picturesOf(
  nodes: readonly Geom[],
  options: SerializeOptions,
): Promise<Map<EncodedImage, Picture>> {
  const pictures = new Map<EncodedImage, Picture>(), made = new Map<Image, Picture>();
  const decoder = new TextureDecoder(options);
  for (const appearance of appearancesOf(nodes)) {
    for (const { image, alternatives = {} } of texturesOf(appearance)) {
      for (const one of [image, ...Object.values(alternatives)]) {
        if (!one || pictures.has(one)) continue;
        if (one.layers?.some((layer) => layer.bytes && !bytesToCarry(layer, options))) continue;
        // A material that was not made for glTF should open without an extension.
        let picture = reused(one) ?? (appearance.material?.physical && extended(one));
        if (!picture) {
          const { decoded } = await decoder.image(one);
          if (!decoded) continue;
          made.set(decoded, picture = made.get(decoded) ?? await encoded(decoded));
        }
        pictures.set(one, picture);
      }
    }
  }
  return pictures;
}

/** Without the noise that a conversion there and back leaves in the last digits. */
export function tidy(value: number): number {
  return Math.abs(value) < 1e-15 ? 0 : Number(value.toPrecision(14));
}

/** A matrix as a scale, a rotation and an offset; `undefined` if it shears. */
function transformOf(matrix: Matrix): Json | undefined {
  const m = compose(FLIP, matrix, FLIP), [a, b, , , c, d] = m;
  if (!(Math.abs(a * c + b * d) <= 1e-9 * Math.hypot(a, b) * Math.hypot(c, d))) return undefined;
  // A half turn is the same as two negative scales: take whichever needs fewer of both.
  const sign = a < 0 && (b === 0 || a * d < b * c) ? -1 : 1;
  const angle = a || b ? Math.atan2(-sign * b, sign * a) : Math.atan2(c, d);
  const cos = Math.cos(angle), sin = Math.sin(angle);
  const scale = [a * cos - b * sin, c * sin + d * cos].map(tidy);
  const offset = [m[12], m[13]].map((value) => Number(value.toFixed(14)) + 0);
  return {
    offset: offset.some(Boolean) ? offset : undefined,
    rotation: tidy(angle) || undefined,
    scale: scale.some((value) => value !== 1) ? scale : undefined,
  };
}

function filterOf({ minify, mipmaps }: Sampler): number | undefined {
  for (const [number, filter] of FILTERS) {
    if (filter.minify === minify && filter.mipmaps === mipmaps) return number;
  }
}

/** The sampler of an appearance's texture, with what its switches say. */
export function baseSampler({ texture, linear, mipmap }: Appearance): Sampler {
  const sampler = { ...texture?.sampler };
  if (linear === false || linear && sampler.magnify) {
    sampler.magnify = linear ? "linear" : "nearest";
  }
  if (mipmap === false) sampler.mipmaps = undefined;
  else if (mipmap && sampler.minify) sampler.mipmaps ??= "linear";
  return sampler;
}

/** Makes each distinct image, sampler and texture once. */
export class Textures {
  readonly #document: Document;
  readonly #pictures: ReadonlyMap<EncodedImage, Picture>;
  readonly #lost: Set<string>;
  readonly #images = new Map<Uint8Array, number>();

  constructor(document: Document, pictures: ReadonlyMap<EncodedImage, Picture>, lost: Set<string>) {
    this.#document = document;
    this.#pictures = pictures;
    this.#lost = lost;
  }

  pictureOf(texture: Texture | undefined): Picture | undefined {
    return texture?.image && this.#pictures.get(texture.image);
  }

  /** What a material says to use `texture`, which has a picture, with the coordinates `TEXCOORD_set`. */
  use(texture: Texture, set: number): Json {
    const matrix = texture.transform?.matrix, isMoved = matrix && !isIdentity(matrix);
    const transform = isMoved && transformOf(matrix);
    if (transform) this.#document.useExtension(TEXTURE_TRANSFORM);
    else if (isMoved) this.#lost.add("the shear of textures");
    return {
      index: this.#texture(texture),
      texCoord: set || undefined,
      extensions: transform ? { [TEXTURE_TRANSFORM]: transform } : undefined,
    };
  }

  #texture(texture: Texture): number {
    const made: Json = { name: texture.name, sampler: this.#sampler(texture) }, others: Json = {};
    for (const image of [texture.image!, ...Object.values(texture.alternatives ?? {})]) {
      const picture = this.#pictures.get(image);
      if (!picture) continue;
      if (picture.extension) others[picture.extension] ??= { source: this.#image(image, picture) };
      else made.source ??= this.#image(image, picture);
    }
    for (const name of Object.keys(others)) {
      this.#document.useExtension(name, { required: made.source === undefined });
      made.extensions = others;
    }
    return this.#document.addOnce("textures", made);
  }

  #image({ name }: EncodedImage, picture: Picture): number {
    return remembered(this.#images, picture.bytes, () => {
      const image = { name, mimeType: picture.mimeType };
      this.#document.images.push([image, picture]);
      return this.#document.add("images", image);
    });
  }

  #sampler({ clamp = "none", sampler = {} }: Texture): number {
    const wrap = (axis: string): number =>
      WRAP[clamp.includes(axis) ? "clamp" : sampler.mirror?.includes(axis) ? "mirror" : "repeat"];
    return this.#document.addOnce("samplers", {
      magFilter: filterOf({ minify: sampler.magnify }),
      minFilter: filterOf(sampler),
      wrapS: wrap("s"),
      wrapT: wrap("t"),
    });
  }
}
