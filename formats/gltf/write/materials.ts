/** Appearances as glTF's metallic-roughness materials, with textures as PNG or JPEG. */

import type {
  Appearance,
  EncodedImage,
  Material,
  Texture,
} from "../../../geometry/model/appearance.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { convertImage } from "../../../image/pixels.ts";
import type { Image } from "../../../image/types.ts";
import type { SerializeOptions } from "../../format.ts";
import { ByteCursor } from "../../image/bytes.ts";
import { writeImage } from "../../image/read_write.ts";
import { TextureDecoder, textureImagesOf } from "../../image/textures.ts";
import { latin1 } from "../../stream/text.ts";
import type { Document, Json } from "./document.ts";
import { bytesToCarry } from "../../companions.ts";

export interface Picture {
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly hasAlpha: boolean;
}

function hasPngSize(file: ByteCursor): boolean {
  return latin1(file.take(14)) === "NG\r\n\x1a\n\0\0\0\rIHDR" && file.u32() > 0 && file.u32() > 0;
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
    return { bytes, mimeType: "image/png", hasAlpha: (bytes[25] & 4) !== 0 };
  } catch {
    return undefined; // The header is damaged; decoding will say how.
  }
}

async function encoded(image: Image): Promise<Picture> {
  const whole = image.type === "float" ? convertImage(image, { type: "byte" }) : image;
  const bytes = await writeImage(whole, { format: "png" });
  return { bytes, mimeType: "image/png", hasAlpha: image.channels % 2 === 0 };
}

/** A picture for each image of `nodes` whose pixels are known. */
export async function picturesOf(
  nodes: readonly Geom[],
  options: SerializeOptions,
): Promise<Map<EncodedImage, Picture>> {
  const pictures = new Map<EncodedImage, Picture>(), made = new Map<Image, Picture>();
  const decoder = new TextureDecoder(options);
  for (const image of textureImagesOf(nodes)) {
    if (image.layers?.some((layer) => layer.bytes && !bytesToCarry(layer, options))) continue;
    let picture = reused(image);
    if (!picture) {
      const { decoded } = await decoder.image(image);
      if (!decoded) continue;
      made.set(decoded, picture = made.get(decoded) ?? await encoded(decoded));
    }
    pictures.set(image, picture);
  }
  return pictures;
}

const UNLIT = "KHR_materials_unlit";
const NEAREST = 9728, CLAMP_TO_EDGE = 33071, REPEAT = 10497;

/** The value within 0..1; 0 for NaN. */
export const clamped = (value: number): number => value > 0 ? Math.min(value, 1) : 0;

/** An sRGB value as linear light. */
export function toLinear(value: number): number {
  return value > 0.04045 ? ((Math.min(value, 1) + 0.055) / 1.055) ** 2.4 : clamped(value) / 12.92;
}

/** How bright the highlight is, with OOGL's defaults. */
export function highlightOf({ ks = 0.3, specular = [1, 1, 1] }: Material): number {
  return ks * Math.max(...specular);
}

/** What a primitive adds to its appearance. */
export interface Finish {
  /** Red, green, blue and alpha in sRGB; absent if it has no one colour. */
  readonly color?: readonly number[];
  /** Whether its vertex colours have an alpha under 1. */
  readonly isTranslucent: boolean;
  readonly isTextured: boolean;
}

/** Makes each distinct material and texture once. */
export class Materials {
  readonly #document: Document;
  readonly #pictures: Map<EncodedImage, Picture>;
  readonly #lost: Set<string>;
  readonly #images = new Map<Uint8Array, number>();
  /** Indices of materials, textures and samplers, by their JSON. */
  readonly #indices = new Map<string, number>();

  constructor(document: Document, pictures: Map<EncodedImage, Picture>, lost: Set<string>) {
    this.#document = document;
    this.#pictures = pictures;
    this.#lost = lost;
  }

  /** Whether `appearance` shows a texture whose pixels are known. */
  hasPicture({ texture, texturing }: Appearance): boolean {
    return texturing !== false && !!texture?.image && this.#pictures.has(texture.image);
  }

  /** The index of the material. */
  get(appearance: Appearance, finish: Finish): number {
    const { color = [1, 1, 1, 1], isTranslucent, isTextured } = finish;
    const { material = {}, backcull, transparent, shading } = appearance;
    const texture = isTextured ? appearance.texture : undefined;
    const picture = texture && this.#pictures.get(texture.image!)!;
    const isCovered = texture?.apply === "replace" || texture?.apply === "decal";
    const [r, g, b] = isCovered ? [1, 1, 1] : color.map(toLinear), alpha = clamped(color[3]);
    const emissive = material.emission?.map(toLinear);
    const blends = transparent !== false &&
      (alpha < 1 || isTranslucent || !!(transparent && picture?.hasAlpha));
    const mode = blends ? "BLEND" : picture?.hasAlpha && alpha === 1 ? "MASK" : undefined;
    // Blinn's exponent n matches a microfacet width of sqrt(2 / (n + 2)), which is roughness squared.
    const exponent = highlightOf(material) > 0 ? Math.max(material.shininess || 0, 0) : 0;
    const roughness = clamped((2 / (exponent + 2)) ** 0.25);
    const isUnlit = shading === "constant" || shading === "csmooth";
    if (isUnlit) this.#document.useExtension(UNLIT);
    return this.#indexOf("materials", {
      name: (appearance.name ?? material.name) || undefined,
      pbrMetallicRoughness: {
        // Even white is written: without it, the faces would come back with no colour.
        baseColorFactor: finish.color && [r, g, b, alpha],
        baseColorTexture: picture && { index: this.#texture(texture, picture, appearance.linear) },
        metallicFactor: 0,
        roughnessFactor: roughness < 1 ? roughness : undefined,
      },
      emissiveFactor: emissive?.some(Boolean) ? emissive : undefined,
      alphaMode: mode,
      doubleSided: !backcull || undefined,
      extensions: isUnlit ? { [UNLIT]: {} } : undefined,
    });
  }

  #indexOf(list: string, item: Json): number {
    return remembered(this.#indices, JSON.stringify(item), () => this.#document.add(list, item));
  }

  #texture({ clamp = "none", apply }: Texture, picture: Picture, isSmooth = true): number {
    if (apply === "blend" || apply === "decal" && picture.hasAlpha) this.#lost.add("texture modes");
    const source = remembered(this.#images, picture.bytes, () => {
      const image = { mimeType: picture.mimeType };
      this.#document.images.push([image, picture]);
      return this.#document.add("images", image);
    });
    const sampler = this.#indexOf("samplers", {
      magFilter: isSmooth ? undefined : NEAREST,
      wrapS: clamp.includes("s") ? CLAMP_TO_EDGE : REPEAT,
      wrapT: clamp.includes("t") ? CLAMP_TO_EDGE : REPEAT,
    });
    return this.#indexOf("textures", { source, sampler });
  }
}
