/** The names and numbers of glTF's materials, which its reader and writer share. */

import type { Matrix } from "../../geometry/math/matrix.ts";
import type { Material, PhysicalMaterial, Sampler } from "../../geometry/model/appearance.ts";

export const UNLIT = "KHR_materials_unlit";
export const GLOSSY = "KHR_materials_pbrSpecularGlossiness";
export const VARIANTS = "KHR_materials_variants";
export const TEXTURE_TRANSFORM = "KHR_texture_transform";

/** Whether an extension is of the family that holds only values and textures, and so can be kept unread. */
export function isMaterialExtension(name: string): boolean {
  return /^(KHR|EXT|ADOBE)_materials_/.test(name) && name !== "KHR_materials_common";
}

/** The maps of a material without extensions, beside that of its base colour. */
export const CORE_MAPS: readonly string[] = [
  "metallicRoughnessTexture",
  "normalTexture",
  "occlusionTexture",
  "emissiveTexture",
];

/** A type of image file that a texture may have. */
export interface ImageType {
  readonly mimeType: string;
  readonly signature: RegExp;
  /** The extension that allows it. */
  readonly extension?: string;
  /** Of a type that is packed for the GPU and never decoded: where its header has the width and the height. */
  readonly sizeAt?: readonly [number, number];
}

/** Those that can be drawn come first. */
export const IMAGE_TYPES: readonly ImageType[] = [
  { mimeType: "image/png", signature: /^\x89PNG/ },
  { mimeType: "image/jpeg", signature: /^\xff\xd8/ },
  { mimeType: "image/webp", signature: /^RIFF[^]{4}WEBP/, extension: "EXT_texture_webp" },
  { mimeType: "image/avif", signature: /^[^]{4}ftypavi/, extension: "EXT_texture_avif" },
  {
    mimeType: "image/ktx2",
    signature: /^\xabKTX 20/,
    extension: "KHR_texture_basisu",
    sizeAt: [20, 24],
  },
  {
    mimeType: "image/vnd-ms.dds",
    signature: /^DDS /,
    extension: "MSFT_texture_dds",
    sizeAt: [16, 12],
  },
];

export const WRAP = { clamp: 33071, mirror: 33648, repeat: 10497 } as const;

/** By OpenGL's numbers. The first two also magnify. */
export const FILTERS: ReadonlyMap<number, Pick<Sampler, "minify" | "mipmaps">> = new Map([
  [9728, { minify: "nearest" }],
  [9729, { minify: "linear" }],
  [9984, { minify: "nearest", mipmaps: "nearest" }],
  [9985, { minify: "linear", mipmaps: "nearest" }],
  [9986, { minify: "nearest", mipmaps: "linear" }],
  [9987, { minify: "linear", mipmaps: "linear" }],
]);

/** Between glTF's texture coordinates, which run down, and ours. It is its own inverse. */
export const FLIP: Matrix = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1];

/** Between the file's numbers for sets of texture coordinates and ours, where the base texture's is 0. */
export function exchangedSet(set: number, baseUvSet: number = 0): number {
  return set === baseUvSet ? 0 : set === 0 ? baseUvSet : set;
}

/** What stands for the roughness where only OOGL's values are known. */
export function highlightFor(
  { roughness, maps }: PhysicalMaterial,
): Pick<Material, "shininess" | "ks"> {
  if (roughness >= 1 || maps?.metallicRoughnessTexture) return {};
  // The exponent whose highlight is as wide (Walter et al. 2007), within OOGL's range.
  const shininess = Math.max(1, Math.min(2 / roughness ** 4 - 2, 128));
  return { shininess, ks: 0.4 * (1 - Math.max(roughness, 0)) };
}
