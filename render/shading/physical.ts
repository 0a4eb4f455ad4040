/** The numbers of a physically based material, and which of them its maps vary. */

import type { Appearance } from "../../geometry/model/appearance.ts";
import { toLinear } from "../../image/types.ts";
import { clamped } from "./fragment.ts";

/**
 * Where the values of a point are, after its base colour and alpha. All are linear. They go in fours,
 * each in the channel that its map has it in.
 */
export const OCCLUSION = 4, ROUGHNESS = 5, METALNESS = 6, EMISSION = 8, COAT = 12;
export const COAT_ROUGHNESS = 13, TRANSMISSION = 16, GLOSS = 19, REFLECTANCE = 20, SPECULAR = 23;
export const SHEEN = 24, SHEEN_ROUGHNESS = 27;
/** The shares of light that get through the inside. The normals follow the factors. */
export const FILTER = 28, NORMAL_MAP = 32, COAT_NORMAL_MAP = 36;

/** A map's name, the first value that it varies and their number, and whether it is sRGB. */
export type Role = readonly [name: string, place: number, count: number, isSrgb?: boolean];

const GLOSSY = "KHR_materials_pbrSpecularGlossiness/specularGlossinessTexture";

/** Those that often share an image are neighbours, and the later normal map gives the tangents. */
export const ROLES: readonly Role[] = [
  ["KHR_materials_clearcoat/clearcoatNormalTexture", COAT_NORMAL_MAP, 2],
  ["normalTexture", NORMAL_MAP, 2],
  ["occlusionTexture", OCCLUSION, 1],
  ["metallicRoughnessTexture", ROUGHNESS, 2],
  ["emissiveTexture", EMISSION, 3, true],
  ["KHR_materials_clearcoat/clearcoatTexture", COAT, 1],
  ["KHR_materials_clearcoat/clearcoatRoughnessTexture", COAT_ROUGHNESS, 1],
  ["KHR_materials_transmission/transmissionTexture", TRANSMISSION, 1],
  ["KHR_materials_specular/specularColorTexture", REFLECTANCE, 3, true],
  ["KHR_materials_specular/specularTexture", SPECULAR, 1, true],
  ["KHR_materials_sheen/sheenColorTexture", SHEEN, 3, true],
  ["KHR_materials_sheen/sheenRoughnessTexture", SHEEN_ROUGHNESS, 1, true],
  [GLOSSY, REFLECTANCE, 3, true],
  [GLOSSY, GLOSS, 1, true],
];

/** The values of a material before its maps vary them, on a mesh that is enlarged by `scale`. */
export function factorsOf({ material = {} }: Appearance, scale: number = 1): Float64Array {
  const physical = material.physical!;
  const value = (extension: string, key: string): unknown =>
    physical.extensions?.[`KHR_materials_${extension}`]?.[key];
  const positive = (given: unknown, unset: number): number =>
    typeof given === "number" && given >= 0 && given < Infinity ? given : unset;
  const number = (extension: string, key: string, unset: number): number =>
    positive(value(extension, key), unset);
  const color = (extension: string, key: string, unset: number): number[] =>
    [0, 1, 2].map((k) => positive((value(extension, key) as unknown[] | undefined)?.[k], unset));
  const point = new Float64Array(NORMAL_MAP).fill(1, 0, ROUGHNESS);
  const strength = number("emissive_strength", "emissiveStrength", 1);
  const glow = physical.maps?.emissiveTexture
    ? physical.emissive
    : material.emission?.map(toLinear);
  const ior = number("ior", "ior", 1.5), f0 = ((ior - 1) / (ior + 1)) ** 2;
  point.set([clamped(physical.roughness), clamped(physical.metalness)], ROUGHNESS);
  point.set(glow?.map((level) => strength * level) ?? [], EMISSION);
  point[TRANSMISSION] = clamped(number("transmission", "transmissionFactor", 0));
  point[SPECULAR] = clamped(number("specular", "specularFactor", 1));
  point.set(color("specular", "specularColorFactor", 1).map((level) => f0 * level), REFLECTANCE);
  point[COAT] = clamped(number("clearcoat", "clearcoatFactor", 0));
  point[COAT_ROUGHNESS] = clamped(number("clearcoat", "clearcoatRoughnessFactor", 0));
  point.set(color("sheen", "sheenColorFactor", 0).map(clamped), SHEEN);
  point[SHEEN_ROUGHNESS] = clamped(number("sheen", "sheenRoughnessFactor", 0));
  // The law of Beer and Lambert, along the thickness that the file states.
  const depth = scale * number("volume", "thicknessFactor", 0) /
    number("volume", "attenuationDistance", Infinity);
  point.set(
    color("volume", "attenuationColor", 1).map((level) => level < 1 ? level ** (depth || 0) : 1),
    FILTER,
  );
  if (physical.extensions?.KHR_materials_pbrSpecularGlossiness) {
    point.set([1, 0], ROUGHNESS);
    point.set(color("pbrSpecularGlossiness", "specularFactor", 1), REFLECTANCE);
    point[GLOSS] = clamped(number("pbrSpecularGlossiness", "glossinessFactor", 1));
  }
  return point;
}
