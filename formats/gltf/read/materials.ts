/** glTF's materials as appearances. */

import { listed } from "../../../core/error.ts";
import { warn } from "../../../core/warnings.ts";
import type {
  Appearance,
  EncodedImage,
  Material,
  Texture,
} from "../../../geometry/model/appearance.ts";
import type { Draft } from "../../../geometry/model/geom.ts";
import type { Matrix, Vec3 } from "../../../geometry/math/matrix.ts";
import { compose, scaling, translation } from "../../../geometry/transform/motions.ts";
import type { InputOptions } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Accessors } from "./accessors.ts";
import { readUri } from "./container.ts";
import type { Entry } from "./json.ts";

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

/** Extensions that give a texture's image in another format. */
export const IMAGE_EXTENSIONS = ["EXT_texture_webp", "EXT_texture_avif"];

const CLAMP = 33071, MIRROR = 33648, NEAREST = 9728, LINEAR = 9729;
/** Between glTF's texture coordinates, which run down, and ours. It is its own inverse. */
const FLIP: Matrix = [1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1, 0, 0, 1, 0, 1];

/** The sRGB value of an amount of light. */
export function toSrgb(linear: number): number {
  if (linear === 1) return 1;
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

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

  *surface(entry: Entry): Parsing<Surface> {
    const pbr = entry.child("pbrMetallicRoughness");
    const glossy = entry.extension("KHR_materials_pbrSpecularGlossiness");
    const [owner, key] = glossy ? [glossy, "diffuse"] : [pbr, "baseColor"];
    const mode = entry.text("alphaMode", "OPAQUE"), opaque = mode === "OPAQUE";
    const factor = [...owner.numbers(`${key}Factor`, [1, 1, 1, 1])];
    if (opaque) factor[3] = 1;
    if (mode === "MASK") this.#skipped.add("alphaCutoff");
    const material = this.#finish(entry, pbr);
    const appearance: Draft<Appearance> = { ...entry.name && { name: entry.name }, material };
    const use = owner.child(`${key}Texture`), isTextured = owner.has(`${key}Texture`);
    if (isTextured) Object.assign(appearance, yield* this.#texturing(use));
    if (isTextured || owner.has(`${key}Factor`)) material.diffuse = srgbColor(factor);
    if (factor[3] !== 1) material.alpha = factor[3];
    if (entry.raw("doubleSided") !== true) appearance.backcull = true;
    if (!opaque) appearance.transparent = true;
    if (entry.extension("KHR_materials_unlit")) appearance.shading = "constant";
    const set = use.whole("texCoord", 0);
    const uvSet = use.extension("KHR_texture_transform")?.whole("texCoord", set) ?? set;
    const color = material.diffuse && [...material.diffuse, factor[3]];
    return { appearance, factor, color, opaque, uvSet };
  }

  /** The highlight and the glow. */
  #finish(entry: Entry, pbr: Entry): Draft<Material> {
    const material: Draft<Material> = {}, isMapped = pbr.has("metallicRoughnessTexture");
    for (const key of ["normalTexture", "occlusionTexture", "emissiveTexture"]) {
      if (entry.has(key)) this.#skipped.add(key);
    }
    if (isMapped) this.#skipped.add("metallicRoughnessTexture");
    else if (pbr.number("metallicFactor", 0) > 0) this.#skipped.add("metallicFactor");
    const roughness = pbr.number("roughnessFactor", 1);
    if (roughness < 1 && !isMapped) {
      // The exponent whose highlight is as wide (Walter et al. 2007), within OOGL's range.
      material.shininess = Math.max(1, Math.min(2 / roughness ** 4 - 2, 128));
      material.ks = 0.4 * (1 - Math.max(roughness, 0));
    }
    // The factor of a map that is left out would make the whole surface glow.
    const glow = entry.numbers("emissiveFactor", [0, 0, 0]);
    if (glow.some(Boolean) && !entry.has("emissiveTexture")) material.emission = srgbColor(glow);
    return material;
  }

  *#texturing(use: Entry): Parsing<Appearance> {
    const entry = use.link("index", "textures"),
      sampler = entry.optionalLink("sampler", "samplers");
    const source = [entry, ...IMAGE_EXTENSIONS.map((name) => entry.extension(name))]
      .find((holder) => holder?.has("source"))?.link("source", "images");
    if (!source) return this.#skipped.add("textures without an image"), {};
    const texture: Draft<Texture> = { image: yield* this.#image(source) };
    const [s, t] = ["wrapS", "wrapT"].map((key) => sampler?.whole(key, 0));
    if (s === MIRROR || t === MIRROR) this.#skipped.add("mirrored repeats");
    if (s === CLAMP || t === CLAMP) texture.clamp = s === t ? "st" : s === CLAMP ? "s" : "t";
    const transform = use.extension("KHR_texture_transform");
    if (transform) texture.transform = { matrix: textureMatrix(transform) };
    const [near, far] = ["magFilter", "minFilter"].map((key) => sampler?.whole(key, 0));
    return {
      texturing: true,
      texture,
      ...near ? { linear: near !== NEAREST } : {},
      ...far ? { mipmap: far !== NEAREST && far !== LINEAR } : {},
    };
  }

  *#image(entry: Entry): Parsing<EncodedImage> {
    if (!this.images.has(entry)) {
      const view = entry.optionalLink("bufferView", "bufferViews");
      const found = view
        ? { bytes: this.#accessors.bytes(view) }
        : yield* readUri(entry, this.#source);
      this.images.set(entry, { layers: [{ mask: "AUTO", ...found }] });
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

/** The surface of each material. What appearances cannot hold is added to `skipped`. */
export function* readSurfaces(
  root: Entry,
  accessors: Accessors,
  skipped: Set<string>,
  options: InputOptions,
): Parsing<Map<Entry, Surface>> {
  const { source } = options, reader = new MaterialReader(accessors, skipped, source);
  const surfaces = new Map<Entry, Surface>();
  for (const entry of root.list("materials")) surfaces.set(entry, yield* reader.surface(entry));
  // White is the default and so goes unsaid. Nameless materials with no colour among them are
  // only what a file of uncoloured shapes needs.
  if ([...surfaces.values()].some(({ color, appearance }) => color || appearance.name)) {
    for (const [entry, surface] of surfaces) surfaces.set(entry, orWhite(surface));
  }
  const missing = [...reader.images.values()].flatMap(({ layers }) => layers!)
    .filter(({ bytes }) => !bytes).map(({ file }) => file!);
  if (missing.length) {
    warn(options, "missing-texture", `cannot find the texture ${listed(missing)}`, { source });
  }
  return surfaces;
}
