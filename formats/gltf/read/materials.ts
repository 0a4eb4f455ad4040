/** glTF's materials as appearances. */

import { listed } from "../../../core/error.ts";
import { warn } from "../../../core/warnings.ts";
import type {
  Appearance,
  EncodedImage,
  Material,
  PhysicalMaterial,
  Sampler,
  Texture,
  TextureMap,
} from "../../../geometry/model/appearance.ts";
import { UV_SETS } from "../../../geometry/model/attributes.ts";
import type { Draft } from "../../../geometry/model/geom.ts";
import type { Matrix, Vec3 } from "../../../geometry/math/matrix.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type { MaterialChannel } from "../../../geometry/model/rig.ts";
import { compose, scaling, translation } from "../../../geometry/transform/motions.ts";
import { toSrgb } from "../../../image/types.ts";
import type { InputOptions } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import {
  CORE_MAPS,
  exchangedSet,
  FILTERS,
  FLIP,
  GLOSSY,
  highlightFor,
  IMAGE_TYPES,
  isMaterialExtension,
  TEXTURE_TRANSFORM,
  UNLIT,
  WRAP,
} from "../materials.ts";
import type { Accessors } from "./accessors.ts";
import { readUri } from "./container.ts";
import type { Clip } from "./animations.ts";
import { type Entry, labelsOf } from "./json.ts";

/** What a material means for the primitives that use it. */
export interface Surface {
  readonly appearance: Appearance;
  /** Linear red, green, blue and alpha, by which vertex colours are multiplied. */
  readonly factor: readonly number[];
  /** In sRGB, with alpha; absent if the material says nothing of colour. */
  readonly color?: readonly number[];
  /** Whether alpha is ignored. */
  readonly opaque: boolean;
  /** Which `TEXCOORD_n` its texture uses. */
  readonly uvSet: number;
}

/** The surface of a primitive that names no material (section 3.9.6 of the specification). */
export const DEFAULT_SURFACE: Surface = {
  appearance: {
    backcull: true,
    material: { physical: { metalness: 1, roughness: 1, isDefault: true } },
  },
  factor: [1, 1, 1, 1],
  opaque: true,
  uvSet: 0,
};

/** The sRGB colour of the first three numbers. */
export function srgbColor([red, green, blue]: readonly number[]): Vec3 {
  return [toSrgb(red), toSrgb(green), toSrgb(blue)];
}

function textureMatrix(transform: Entry): Matrix {
  const [s, t] = transform.numbers("scale", [1, 1]), [u, v] = transform.numbers("offset", [0, 0]);
  const angle = transform.number("rotation", 0), cos = Math.cos(angle), sin = Math.sin(angle);
  const turn = [cos, -sin, 0, 0, sin, cos, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  return compose(FLIP, scaling([s, t, 1]), turn, translation([u, v, 0]), FLIP);
}

/** What a sampler says that OOGL has no words for. */
function samplerOf(entry: Entry): Sampler {
  const sampler: Draft<Sampler> = {}, mirror = axesThat(entry, WRAP.mirror);
  const magnify = FILTERS.get(entry.whole("magFilter", 0))?.minify;
  if (mirror) sampler.mirror = mirror;
  if (magnify) sampler.magnify = magnify;
  return { ...sampler, ...FILTERS.get(entry.whole("minFilter", 0)) };
}

function axesThat(sampler: Entry, wrap: number): "s" | "t" | "st" | undefined {
  const [s, t] = ["wrapS", "wrapT"].map((key) => sampler.whole(key, 0) === wrap);
  return s ? t ? "st" : "s" : t ? "t" : undefined;
}

/** Which `TEXCOORD_n` a use of a texture asks for. */
function uvSetOf(use: Entry): number {
  const set = use.whole("texCoord", 0);
  return use.extension(TEXTURE_TRANSFORM)?.whole("texCoord", set) ?? set;
}

function isTextureUse(value: unknown): boolean {
  return typeof value === "object" && value !== null && "index" in value;
}

/** Reads materials, each image once. What appearances cannot hold is added to `skipped`. */
class MaterialReader {
  readonly images = new Map<Entry, EncodedImage>();
  readonly #accessors: Accessors;
  readonly #skipped: Set<string>;
  readonly #source?: string;

  constructor(accessors: Accessors, skipped: Set<string>, source: string | undefined) {
    this.#accessors = accessors;
    this.#skipped = skipped;
    this.#source = source;
  }

  *surface(entry: Entry, channels?: readonly MaterialChannel[]): Parsing<Surface> {
    const pbr = entry.child("pbrMetallicRoughness"), glossy = entry.extension(GLOSSY);
    const [owner, key] = glossy ? [glossy, "diffuse"] : [pbr, "baseColor"];
    const fallback = glossy && pbr.child("baseColorTexture").raw("index");
    if (fallback !== undefined && fallback !== owner.child("diffuseTexture").raw("index")) {
      this.#skipped.add("base colour textures beside those of specular-glossiness");
    }
    const opaque = entry.text("alphaMode", "OPAQUE") === "OPAQUE";
    const stated = owner.numbers(`${key}Factor`, [1, 1, 1, 1]);
    const factor = opaque ? [...stated.slice(0, 3), 1] : stated;
    const use = owner.child(`${key}Texture`), isTextured = owner.has(`${key}Texture`);
    const uvSet = uvSetOf(use), physical = yield* this.#physical(entry, uvSet);
    if (stated[3] !== factor[3]) physical.idleAlpha = stated[3];
    if (channels) physical.channels = channels;
    const material: Draft<Material> = { ...highlightFor(physical), physical };
    const appearance: Draft<Appearance> = { ...entry.name && { name: entry.name }, material };
    const texture = isTextured ? yield* this.#texture(use) : undefined;
    if (texture) {
      const { magnify, minify, mipmaps } = texture.sampler ?? {};
      Object.assign(appearance, { texturing: true, texture });
      if (magnify) appearance.linear = magnify === "linear";
      if (minify) appearance.mipmap = !!mipmaps;
    }
    if (isTextured || owner.has(`${key}Factor`)) material.diffuse = srgbColor(factor);
    if (factor[3] !== 1) material.alpha = factor[3];
    const glow = entry.numbers<Vec3>("emissiveFactor", [0, 0, 0]);
    if (entry.has("emissiveTexture")) physical.emissive = glow;
    else if (glow.some(Boolean)) material.emission = srgbColor(glow);
    if (entry.raw("doubleSided") !== true) appearance.backcull = true;
    if (!opaque) appearance.transparent = true;
    if (entry.extension(UNLIT)) appearance.shading = "constant";
    const color = material.diffuse && [...material.diffuse, factor[3]];
    return { appearance, factor, color, opaque, uvSet };
  }

  *#physical(entry: Entry, baseUvSet: number): Parsing<Draft<PhysicalMaterial>> {
    const pbr = entry.child("pbrMetallicRoughness"), all = entry.child("extensions");
    // Where the file has only specular-glossiness, these are for those who do not know it.
    const glossy = entry.has("pbrMetallicRoughness") ? undefined : entry.extension(GLOSSY);
    const isEven = glossy && !glossy.has("specularGlossinessTexture");
    const physical: Draft<PhysicalMaterial> = {
      metalness: pbr.number("metallicFactor", glossy ? 0 : 1),
      roughness: pbr.number(
        "roughnessFactor",
        isEven ? 1 - glossy.number("glossinessFactor", 1) : 1,
      ),
    };
    if (entry.raw("alphaMode") === "MASK") physical.alphaCutoff = entry.number("alphaCutoff", 0.5);
    if (baseUvSet && baseUvSet < UV_SETS.length) physical.baseUvSet = baseUvSet;
    if (entry.has("extras")) physical.extras = entry.raw("extras");
    const uses = new Map<string, Entry>();
    for (const key of CORE_MAPS) {
      const owner = key === "metallicRoughnessTexture" ? pbr : entry;
      if (owner.has(key)) uses.set(key, owner.child(key));
    }
    for (const name of all.keys().filter((name) => isMaterialExtension(name) && name !== UNLIT)) {
      const extension = all.child(name), values: [string, unknown][] = [];
      for (const key of extension.keys()) {
        if (name === GLOSSY && key.startsWith("diffuse")) continue;
        if (isTextureUse(extension.raw(key))) uses.set(`${name}/${key}`, extension.child(key));
        else if (extension.has(key)) values.push([key, extension.raw(key)]);
      }
      physical.extensions = { ...physical.extensions, [name]: Object.fromEntries(values) };
    }
    for (const [key, use] of uses) {
      const map: Draft<TextureMap> | undefined = yield* this.#texture(use);
      if (!map) continue;
      const uvSet = exchangedSet(uvSetOf(use), baseUvSet);
      if (uvSet) map.uvSet = uvSet;
      if (use.has("scale")) map.scale = use.number("scale");
      if (use.has("strength")) map.strength = use.number("strength");
      physical.maps = { ...physical.maps, [key]: map };
    }
    return physical;
  }

  *#texture(use: Entry): Parsing<Texture | undefined> {
    const entry = use.link("index", "textures"), texture: Draft<Texture> = labelsOf(entry);
    if (entry.has("source")) texture.image = yield* this.#image(entry.link("source", "images"));
    for (const { extension } of IMAGE_TYPES) {
      const holder = extension && entry.extension(extension);
      if (!holder || !holder.has("source")) continue;
      const image = yield* this.#image(holder.link("source", "images"));
      if (texture.image) texture.alternatives = { ...texture.alternatives, [extension]: image };
      else texture.image = image;
    }
    if (!texture.image) return void this.#skipped.add("textures without an image");
    const given = entry.optionalLink("sampler", "samplers");
    const clamp = given && axesThat(given, WRAP.clamp), sampler = given ? samplerOf(given) : {};
    if (clamp) texture.clamp = clamp;
    if (Object.keys(sampler).length > 0) texture.sampler = sampler;
    const transform = use.extension(TEXTURE_TRANSFORM);
    if (transform) texture.transform = { matrix: textureMatrix(transform) };
    return texture;
  }

  *#image(entry: Entry): Parsing<EncodedImage> {
    if (!this.images.has(entry)) {
      const view = entry.optionalLink("bufferView", "bufferViews");
      const found = view
        ? { bytes: this.#accessors.bytes(view) }
        : yield* readUri(entry, this.#source);
      this.images.set(entry, { ...labelsOf(entry), layers: [{ mask: "AUTO", ...found }] });
    }
    return this.images.get(entry)!;
  }
}

function orWhite(surface: Surface): Surface {
  if (surface.color) return surface;
  const { appearance } = surface,
    material: Material = { ...appearance.material, diffuse: [1, 1, 1] };
  return { ...surface, color: [1, 1, 1, 1], appearance: { ...appearance, material } };
}

/** The surface of each material, and the images that they use. What appearances cannot hold is added to `skipped`. */
export function* readSurfaces(
  root: Entry,
  accessors: Accessors,
  looks: Clip["looks"],
  skipped: Set<string>,
  options: InputOptions,
): Parsing<{ surfaces: Map<Entry, Surface>; images: Set<Entry> }> {
  const { source } = options, reader = new MaterialReader(accessors, skipped, source);
  const surfaces = new Map<Entry, Surface>(), channels = new Map<Entry, MaterialChannel[]>();
  for (const [entry, channel] of looks) remembered(channels, entry, () => []).push(channel);
  for (const entry of root.list("materials")) {
    surfaces.set(entry, yield* reader.surface(entry, channels.get(entry)));
  }
  // White is the default and so goes unsaid. Nameless, plain materials with no colour among them are
  // only what a file of uncoloured shapes needs.
  const isMeant = ({ color, appearance: { name, material } }: Surface) =>
    color || name || material?.physical?.metalness || material?.physical?.maps;
  if ([...surfaces.values()].some(isMeant)) {
    for (const [entry, surface] of surfaces) surfaces.set(entry, orWhite(surface));
  }
  const missing = [...reader.images.values()].flatMap(({ layers }) => layers!)
    .filter(({ bytes }) => !bytes).map(({ file }) => file!);
  if (missing.length) {
    warn(options, "missing-texture", `cannot find the texture ${listed(missing)}`, { source });
  }
  return { surfaces, images: new Set(reader.images.keys()) };
}
