/** Appearances as glTF's metallic-roughness materials. */

import type {
  Appearance,
  EncodedImage,
  Material as Reflection,
  Texture,
} from "../../../geometry/model/appearance.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import {
  type Document,
  type GLTF,
  type Material,
  type Texture as Image,
  TextureInfo,
} from "../library.ts";
import type { Picture } from "./images.ts";

const UNLIT = "KHR_materials_unlit";

/** The value within 0..1; 0 for NaN. */
export const clamped = (value: number): number => value > 0 ? Math.min(value, 1) : 0;

/** An sRGB value as linear light. */
export function toLinear(value: number): number {
  return value > 0.04045 ? ((Math.min(value, 1) + 0.055) / 1.055) ** 2.4 : clamped(value) / 12.92;
}

/** How bright the highlight is, with OOGL's defaults. */
export function highlightOf({ ks = 0.3, specular = [1, 1, 1] }: Reflection): number {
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
  readonly #images = new Map<Uint8Array, Image>();
  readonly #made = new Map<Uint8Array | undefined, Map<string, Material>>();
  /** For each material, in the order of the document. */
  readonly #notes: { isUnlit: boolean; isColored: boolean }[] = [];

  constructor(document: Document, pictures: Map<EncodedImage, Picture>, lost: Set<string>) {
    this.#document = document;
    this.#pictures = pictures;
    this.#lost = lost;
  }

  /** Whether `appearance` shows a texture whose pixels are known. */
  hasPicture({ texture, texturing }: Appearance): boolean {
    return texturing !== false && !!texture?.image && this.#pictures.has(texture.image);
  }

  get(appearance: Appearance, finish: Finish): Material {
    const { color = [1, 1, 1, 1], isTranslucent, isTextured } = finish, isColored = !!finish.color;
    const { material = {}, backcull, transparent, shading } = appearance;
    const texture = isTextured ? appearance.texture : undefined;
    const picture = texture && this.#pictures.get(texture.image!)!;
    const isCovered = texture?.apply === "replace" || texture?.apply === "decal";
    const [r, g, b] = isCovered ? [1, 1, 1] : color.map(toLinear), alpha = clamped(color[3]);
    const [er, eg, eb] = (material.emission ?? [0, 0, 0]).map(toLinear);
    const blends = transparent !== false &&
      (alpha < 1 || isTranslucent || !!(transparent && picture?.hasAlpha));
    const mode = blends ? "BLEND" : picture?.hasAlpha && alpha === 1 ? "MASK" : "OPAQUE";
    // Blinn's exponent n matches a microfacet width of sqrt(2 / (n + 2)), which is roughness squared.
    const exponent = highlightOf(material) > 0 ? Math.max(material.shininess || 0, 0) : 0;
    const roughness = clamped((2 / (exponent + 2)) ** 0.25);
    const name = appearance.name ?? material.name ?? "";
    const isUnlit = shading === "constant" || shading === "csmooth";
    const key = [r, g, b, alpha, er, eg, eb, mode, roughness, !backcull, isUnlit, texture?.clamp];
    const alike = remembered(this.#made, picture?.bytes, () => new Map<string, Material>());
    return remembered(alike, `${key},${isColored},${picture && appearance.linear},${name}`, () => {
      const made = this.#document.createMaterial(name).setBaseColorFactor([r, g, b, alpha])
        .setMetallicFactor(0).setRoughnessFactor(roughness).setEmissiveFactor([er, eg, eb])
        .setAlphaMode(mode).setDoubleSided(!backcull);
      this.#notes.push({ isUnlit, isColored });
      if (picture) this.#attach(made, texture, picture, appearance.linear);
      return made;
    });
  }

  /** Adds what the library cannot say to the materials that it wrote. */
  complete(json: GLTF.IGLTF): void {
    this.#notes.forEach(({ isUnlit, isColored }, i) => {
      const material = json.materials![i];
      // The library leaves white out, and white faces would come back as faces without a colour.
      if (isColored) material.pbrMetallicRoughness!.baseColorFactor ??= [1, 1, 1, 1];
      if (isUnlit) [material.extensions, json.extensionsUsed] = [{ [UNLIT]: {} }, [UNLIT]];
    });
  }

  #attach(
    material: Material,
    { clamp = "none", apply }: Texture,
    picture: Picture,
    isSmooth = true,
  ): void {
    const { CLAMP_TO_EDGE, REPEAT } = TextureInfo.WrapMode;
    const image = remembered(this.#images, picture.bytes, () => {
      const bytes = picture.bytes as Uint8Array<ArrayBuffer>;
      return this.#document.createTexture().setImage(bytes).setMimeType(picture.mimeType);
    });
    material.setBaseColorTexture(image).getBaseColorTextureInfo()!
      .setMagFilter(isSmooth ? null : TextureInfo.MagFilter.NEAREST)
      .setWrapS(clamp.includes("s") ? CLAMP_TO_EDGE : REPEAT)
      .setWrapT(clamp.includes("t") ? CLAMP_TO_EDGE : REPEAT);
    if (apply === "blend" || apply === "decal" && picture.hasAlpha) this.#lost.add("texture modes");
  }
}
