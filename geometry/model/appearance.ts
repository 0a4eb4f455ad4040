import type { MaterialChannel, SceneNode } from "./rig.ts";
import type { Image } from "../../image/types.ts";
import type { Draft, Transform } from "./geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** What appearances, materials and lighting models share. */
export interface Inheritable {
  /** The handle, or a material's name. A handle that was never defined has nothing else. */
  readonly name?: string;
  /** Keys of this object that beat those of descendants (`*` in OOGL). */
  readonly overrides?: readonly string[];
  /** Keys that were explicitly unset (`!` in OOGL). */
  readonly unset?: readonly string[];
}

/** The switches of an appearance. */
export const APPEARANCE_FLAGS = [
  "face",
  "edge",
  "vect",
  "normal",
  "evert",
  "backcull",
  "concave",
  "shadelines",
  "keepcolor",
  "texturing",
  "mipmap",
  "mipinterp",
  "linear",
  "transparent",
] as const;

/** How faces are lit and coloured. */
export type Shading = "constant" | "flat" | "smooth" | "csmooth" | "vcflat";

/** How geometry looks. Keys are OOGL's words; an absent key is inherited. */
export interface Appearance extends Inheritable {
  /** Draw faces. */
  readonly face?: boolean;
  /** Outline faces. */
  readonly edge?: boolean;
  /** Draw polylines and points. */
  readonly vect?: boolean;
  /** Draw normals. */
  readonly normal?: boolean;
  /** Turn normals towards the eye. */
  readonly evert?: boolean;
  /** Drop faces seen from behind. */
  readonly backcull?: boolean;
  /** Expect concave faces. */
  readonly concave?: boolean;
  /** Light lines. */
  readonly shadelines?: boolean;
  /** Keep own colours under N-D colouring. */
  readonly keepcolor?: boolean;
  /** Use the texture. */
  readonly texturing?: boolean;
  /** Filter a shrunken texture. */
  readonly mipmap?: boolean;
  /** Blend between its levels. */
  readonly mipinterp?: boolean;
  /** Blend between texels. */
  readonly linear?: boolean;
  /** Use alpha. */
  readonly transparent?: boolean;
  /** How Geomview draws transparency. */
  readonly translucency?: "screendoor" | "blending" | "naive";
  /** The shading model. */
  readonly shading?: Shading;
  /** In pixels. */
  readonly linewidth?: number;
  /** The length of drawn normals. */
  readonly normscale?: number;
  /** Points along u and v of a patch, or of an octant of a sphere. */
  readonly patchdice?: readonly [number, number];
  /** The surface. */
  readonly material?: Material;
  /** The surface from behind. */
  readonly backmaterial?: Material;
  /** The lights. */
  readonly lighting?: Lighting;
  /** Replaced whole by a descendant's. */
  readonly texture?: Texture;
}

/** How a surface reflects light. */
export interface Material extends Inheritable {
  /** The factor of `ambient`. */
  readonly ka?: number;
  /** The factor of `diffuse`. */
  readonly kd?: number;
  /** The factor of `specular`. */
  readonly ks?: number;
  /** The exponent of the highlight. */
  readonly shininess?: number;
  /** 1 is opaque. */
  readonly alpha?: number;
  /** The colour under ambient light. */
  readonly ambient?: Vec3;
  /** The colour of faces that have none of their own. */
  readonly diffuse?: Vec3;
  /** The colour of the highlight. */
  readonly specular?: Vec3;
  /** Light given off. */
  readonly emission?: Vec3;
  /** The colour of edges, and of lines that have none of their own. */
  readonly edgecolor?: Vec3;
  /** The colour of drawn normals. */
  readonly normalcolor?: Vec3;
  /** The colour from behind. */
  readonly backdiffuse?: Vec3;
  /** Makes the material physically based. Replaced whole by a descendant's. */
  readonly physical?: PhysicalMaterial;
}

/**
 * What glTF's metallic-roughness model adds to an appearance. What OOGL has words for stays there:
 * the base colour is `diffuse`, `alpha`, the colours of faces and vertices, and the `texture`; an even
 * glow is `emission`; one-sided is `backcull`, blended `transparent`, and unlit a constant `shading`.
 */
export interface PhysicalMaterial {
  /** From 0 to 1; times the blue of `maps.metallicRoughnessTexture`. */
  readonly metalness: number;
  /** From 0 to 1; times the green of that map. */
  readonly roughness: number;
  /** Makes alpha a mask: opaque from this value on, and clear below it. */
  readonly alphaCutoff?: number;
  /** The linear factor of `maps.emissiveTexture`. */
  readonly emissive?: Vec3;
  /**
   * By glTF's names: `metallicRoughnessTexture`, `normalTexture`, `occlusionTexture`, `emissiveTexture`,
   * and an extension's after its name, as in `KHR_materials_clearcoat/clearcoatTexture`.
   */
  readonly maps?: Readonly<Record<string, TextureMap>>;
  /** The JSON of each extension, less its maps. */
  readonly extensions?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** The linear base colour, with alpha, that the colours of vertices have been multiplied by. */
  readonly tint?: readonly number[];
  /** The file's number for the base texture's coordinates, which have changed places with set 0. */
  readonly baseUvSet?: number;
  /** The looks that a viewer may offer, and what takes this material's place in each. */
  readonly variants?: readonly { readonly name: string; readonly appearance?: Appearance }[];
  /** The alpha of an opaque base colour, which has no effect. */
  readonly idleAlpha?: number;
  /** Its properties that are animated. */
  readonly channels?: readonly MaterialChannel[];
  /** Whether it stands for the material of faces that the file gave none. */
  readonly isDefault?: boolean;
  /** Whatever JSON the author attached. */
  readonly extras?: unknown;
}

/** A texture that varies one quantity of a {@linkcode PhysicalMaterial}. */
export interface TextureMap extends Texture {
  /** Its coordinates: 0 or absent for the mesh's `uvs`, 1 for `uvs1`, and so on. */
  readonly uvSet?: number;
  /** Of a normal map's x and y; 1 if absent. */
  readonly scale?: number;
  /** Of an occlusion map; 1 if absent. */
  readonly strength?: number;
}

/** How a texture is wrapped and filtered, beyond what OOGL can say. */
export interface Sampler {
  /** The coordinates that run backwards in every second repeat. */
  readonly mirror?: "s" | "t" | "st";
  /** Between the texels of an enlarged texture. An appearance's `linear` wins. */
  readonly magnify?: "nearest" | "linear";
  /** Between the texels of a shrunken one. */
  readonly minify?: "nearest" | "linear";
  /** Between mipmaps; none are used if there is only `minify`. An appearance's `mipmap` wins. */
  readonly mipmaps?: "nearest" | "linear";
}

/** Lights, and how they fade. */
export interface Lighting extends Inheritable {
  /** The ambient light. */
  readonly ambient?: Vec3;
  /** Non-zero if highlights depend on where the eye is. */
  readonly localviewer?: number;
  /** The constant term of attenuation. */
  readonly attenconst?: number;
  /** The term in distance. */
  readonly attenmult?: number;
  /** The term in squared distance. */
  readonly attenmult2?: number;
  /** Drop the inherited lights rather than add to them. */
  readonly replacelights?: boolean;
  /** The lights. */
  readonly lights?: readonly Light[];
}

/** One light. */
export interface Light {
  /** Its ambient part. */
  readonly ambient?: Vec3;
  /** White if absent. */
  readonly color?: Vec3;
  /** x, y, z, w; a direction if w is 0. (0, 0, 1, 0) if absent. */
  readonly position?: readonly number[];
  /** The coordinates of `position`; `"global"` if absent. */
  readonly location?: "global" | "camera" | "local";
  /** What a glTF file says of it, where `color` is only a likeness. */
  readonly physical?: PhysicalLight;
  /** The node of a rig that it moves with. */
  readonly node?: SceneNode;
}

/** A light in physical units (glTF's `KHR_lights_punctual`). */
export interface PhysicalLight {
  /** As the file had it. */
  readonly name?: string;
  /** Linear. */
  readonly color: Vec3;
  /** In lux if the light is distant, else in candela. */
  readonly intensity: number;
  /** The distance at which it ends. */
  readonly range?: number;
  /** Where it shines, in the coordinates of `position`, and the angles in radians between which it fades. */
  readonly spot?: { readonly direction: Vec3; readonly inner: number; readonly outer: number };
  /** The name and `extras` of the glTF node that stood only for it. */
  readonly holder?: { readonly name?: string; readonly extras?: unknown };
  /** Whatever JSON the author attached. */
  readonly extras?: unknown;
}

/** Still-encoded pixels: a file, or bytes that stood in the stream. */
export interface ImageLayer {
  /** The channels that it fills: a bit mask, or a word such as `RGB`, `ALPHA` or `AUTO`. */
  readonly mask: string;
  /** Its format and compression, such as `raw.gz`; absent if the content tells. */
  readonly filter?: string;
  /** The file's name, as it was written. */
  readonly file?: string;
  /** Absent if the file was not found. */
  readonly bytes?: Uint8Array;
}

/** An image as OOGL describes it: layers that fill its channels. A plain file is one `AUTO` layer. */
export interface EncodedImage {
  /** The handle. */
  readonly name?: string;
  /** Needed for raw data only. */
  readonly width?: number;
  /** Needed for raw data only. */
  readonly height?: number;
  /** From 1 to 4. */
  readonly channels?: number;
  /** The greatest value of a channel. */
  readonly maxval?: number;
  /** Absent if the handle was never defined. */
  readonly layers?: readonly ImageLayer[];
  /** The pixels that the layers give. Readers attach them, drawing needs them, writers ignore them. */
  readonly decoded?: Image;
  /** Whatever JSON the author attached. */
  readonly extras?: unknown;
}

/** A picture on a surface. */
export interface Texture {
  /** The handle. */
  readonly name?: string;
  /** The coordinates that stop at the border rather than repeat. */
  readonly clamp?: "none" | "s" | "t" | "st";
  /** How it combines with the lit colour; `"modulate"` if absent. */
  readonly apply?: "modulate" | "decal" | "blend" | "replace";
  /** Three or four numbers, for `"blend"`. */
  readonly background?: readonly number[];
  /** Applied to texture coordinates. */
  readonly transform?: Transform;
  /** The picture. */
  readonly image?: EncodedImage;
  /** Mirroring and filters. */
  readonly sampler?: Sampler;
  /** The same picture in other file types, such as KTX2, each by the glTF extension that offers it. */
  readonly alternatives?: Readonly<Record<string, EncodedImage>>;
  /** Whatever JSON the author attached. */
  readonly extras?: unknown;
}

/**
 * What alpha means on a physically based surface: nothing, a mask at `alphaCutoff`, or coverage.
 * It is the product of the alphas of the base colour and the texture.
 */
export function alphaModeOf({ transparent, material }: Appearance): "opaque" | "mask" | "blend" {
  if (transparent === false) return "opaque";
  if (material?.physical?.alphaCutoff !== undefined) return "mask";
  return transparent || (material?.alpha ?? 1) < 1 ? "blend" : "opaque";
}

/** Blinn's exponent n matches a microfacet width of sqrt(2 / (n + 2)), which is roughness squared. */
export function roughnessFor(shininess: number = 0): number {
  return (2 / (Math.max(shininess || 0, 0) + 2)) ** 0.25;
}

/** The texture of an appearance, and the maps of its material. */
export function texturesOf({ texture, material }: Appearance): Texture[] {
  return [...texture ? [texture] : [], ...Object.values(material?.physical?.maps ?? {})];
}

/** Whether `key` is set and marked as an override. */
export function isOverride<T extends Inheritable>(
  owner: T | undefined,
  key: keyof T & string,
): boolean {
  return owner?.[key] !== undefined && (owner.overrides?.includes(key) ?? false);
}

/** What an appearance is called as a material. */
export function materialName({ name, material }: Appearance = {}): string | undefined {
  return name ?? material?.name;
}

/** The child's keys win, unless the parent's is an override and the child's is not. */
function inheritKeys<T extends Inheritable>(parent: T, child: T): Draft<T> {
  const merged: Draft<T> = { ...parent, name: undefined, unset: undefined };
  for (const key of Object.keys(child) as (keyof T & string)[]) {
    if (key === "name" || key === "unset" || child[key] === undefined) continue;
    if (!isOverride(parent, key) || isOverride(child, key)) merged[key] = child[key];
  }
  if (parent.overrides && child.overrides) {
    merged.overrides = [...new Set([...parent.overrides, ...child.overrides])];
  }
  return merged;
}

/** The appearance in force below `parent` for an object that has `child`. */
export function inheritAppearance(parent: Appearance, child: Appearance | undefined): Appearance {
  if (!child) return parent;
  const merged = inheritKeys(parent, child);
  for (const key of ["material", "backmaterial"] as const) {
    if (parent[key] && child[key]) merged[key] = inheritKeys(parent[key], child[key]);
  }
  if (parent.lighting && child.lighting) {
    const inherited = child.lighting.replacelights ? [] : parent.lighting.lights ?? [];
    const lights = [...inherited, ...child.lighting.lights ?? []];
    merged.lighting = { ...inheritKeys(parent.lighting, child.lighting), lights };
  }
  return merged;
}
