/** Appearances as glTF's metallic-roughness materials. */

import { saturate } from "../../../geometry/math/packed.ts";
import {
  alphaModeOf,
  type Appearance,
  type Material,
  type PhysicalMaterial,
  roughnessFor,
} from "../../../geometry/model/appearance.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import type { MaterialChannel } from "../../../geometry/model/rig.ts";
import { toLinear } from "../../../image/types.ts";
import { exchangedSet, GLOSSY, TEXTURE_TRANSFORM, UNLIT, VARIANTS } from "../materials.ts";
import type { Document, Json } from "./document.ts";
import { baseSampler, type Textures, tidy } from "./textures.ts";

/** How bright the highlight is, with OOGL's defaults. */
export function highlightOf({ ks = 0.3, specular = [1, 1, 1] }: Material): number {
  return ks * Math.max(...specular);
}

function roughnessOf(material: Material): number {
  const { physical, shininess } = material;
  if (physical) return saturate(physical.roughness);
  return roughnessFor(highlightOf(material) > 0 ? shininess : 0);
}

/** Red, green, blue and alpha, from sRGB. */
export function linearColor([r, g, b, alpha]: readonly number[]): number[] {
  return [...[r, g, b].map((value) => tidy(toLinear(value))), saturate(alpha)];
}

/** What a primitive adds to its appearance. */
export interface Finish {
  /** Linear red, green, blue and alpha; absent if it has no one colour. */
  readonly factor?: readonly number[];
  /** Whether its vertex colours have an alpha under 1. */
  readonly isTranslucent: boolean;
  /** How many `TEXCOORD_n` it has. */
  readonly uvSets: number;
}

/** Whether `keys` lead to a property that `material` has a place for. An idle texture transform is put back. */
function makeRoom(material: Json, keys: readonly string[], document: Document): boolean {
  const at = keys.indexOf(TEXTURE_TRANSFORM), path = keys.slice(0, at > 0 ? at - 1 : -1);
  const owner = path.reduce<unknown>(
    (json, key) => Object.hasOwn(Object(json), key) ? (json as Json)[key] : undefined,
    material,
  ) as Json | undefined;
  if (typeof owner !== "object" || at < 1) return typeof owner === "object";
  owner.extensions ??= { [TEXTURE_TRANSFORM]: {} };
  document.useExtension(TEXTURE_TRANSFORM);
  return true;
}

/** Makes each distinct material once. */
export class Materials {
  /** Those of the materials so far, each with the index of its material. */
  readonly channels: [MaterialChannel, number][] = [];
  /** Materials that look alike are not the same if they change in different ways. */
  readonly #animated = new Map<readonly MaterialChannel[], Map<string, number>>();
  readonly #document: Document;
  readonly #textures: Textures;
  readonly #lost: Set<string>;
  readonly #variants = new Map<string, number>();

  constructor(document: Document, textures: Textures, lost: Set<string>) {
    this.#document = document;
    this.#textures = textures;
    this.#lost = lost;
  }

  /** The keys of a primitive that give its material and the variants of that. */
  keysFor(appearance: Appearance, finish: Finish): Json {
    const { isDefault, variants = [] } = appearance.material?.physical ?? {};
    const made = this.#material(appearance, finish);
    const isImplied = isDefault && JSON.stringify(made) === '{"pbrMetallicRoughness":{}}';
    const material = isImplied ? undefined : this.#add(made, appearance);
    const byMaterial = new Map<number, number[]>(), seen = new Set<string>();
    for (const { name, appearance: other } of variants) {
      const number = this.#variant(name);
      if (!other || seen.has(name)) continue;
      seen.add(name);
      const { diffuse, alpha = 1 } = other.material ?? {};
      const factor = diffuse && linearColor([...diffuse, alpha]);
      const index = this.#add(this.#material(other, { ...finish, factor }), other);
      remembered(byMaterial, index, () => []).push(number);
    }
    const mappings = [...byMaterial].map(([material, variants]) => ({ material, variants }));
    return { material, ...mappings.length > 0 && { extensions: { [VARIANTS]: { mappings } } } };
  }

  #add(made: Json, { material }: Appearance): number {
    const channels = material?.physical?.channels, document = this.#document;
    if (!channels) return document.addOnce("materials", made);
    const known = remembered(this.#animated, channels, () => new Map<string, number>());
    return remembered(known, JSON.stringify(made), () => {
      const index = document.add("materials", made);
      for (const channel of channels) {
        if (makeRoom(made, channel.keys, document)) this.channels.push([channel, index]);
        else this.#lost.add("animations of what a material lacks");
      }
      return index;
    });
  }

  #variant(name: string): number {
    return remembered(this.#variants, name, () => {
      this.#document.useExtension(VARIANTS);
      const extensions = (this.#document.json.extensions ??= {}) as Json;
      const { variants } = (extensions[VARIANTS] ??= { variants: [] }) as { variants: Json[] };
      return variants.push({ name }) - 1;
    });
  }

  #material(appearance: Appearance, finish: Finish): Json {
    const { material = {}, backcull, shading, texture } = appearance, { physical } = material;
    const baseColorTexture = this.#baseTexture(appearance, finish);
    const isCovered = baseColorTexture &&
      (texture!.apply === "replace" || texture!.apply === "decal");
    // Even white is written: without it, the faces would come back with no colour.
    let baseColorFactor = finish.factor && isCovered ? [1, 1, 1, finish.factor[3]] : finish.factor;
    const metalness = saturate(physical?.metalness ?? 0), roughness = roughnessOf(material);
    const pbr: Json = {
      baseColorFactor,
      baseColorTexture,
      metallicFactor: metalness < 1 ? metalness : undefined,
      roughnessFactor: roughness < 1 ? roughness : undefined,
    };
    const alphaMode = this.#alphaMode(appearance, finish, !!baseColorTexture);
    if (!alphaMode && physical?.idleAlpha !== undefined) {
      baseColorFactor = [
        ...baseColorFactor?.slice(0, 3) ?? [1, 1, 1],
        saturate(physical.idleAlpha),
      ];
      pbr.baseColorFactor = baseColorFactor;
    }
    const cutoff = alphaMode === "MASK" ? physical?.alphaCutoff : undefined;
    const made: Json = {
      name: (appearance.name ?? material.name) || undefined,
      pbrMetallicRoughness: pbr,
      alphaMode,
      alphaCutoff: cutoff === 0.5 ? undefined : cutoff && Math.max(cutoff, 0),
      doubleSided: !backcull || undefined,
      extras: physical?.extras,
    };
    const extensions: Record<string, Json> = structuredClone({ ...physical?.extensions });
    if (physical) this.#addMaps(physical, finish, made, extensions);
    const emissive = made.emissiveTexture
      ? (physical!.emissive ?? [1, 1, 1]).map(saturate)
      : material.emission?.map((value) => tidy(toLinear(value)));
    if (emissive?.some(Boolean)) made.emissiveFactor = emissive;
    if (extensions[GLOSSY]) {
      const diffuse = { diffuseFactor: baseColorFactor, diffuseTexture: baseColorTexture };
      Object.assign(extensions[GLOSSY], diffuse);
    }
    if (shading === "constant" || shading === "csmooth") extensions[UNLIT] = {};
    for (const name of Object.keys(extensions)) {
      this.#document.useExtension(name);
      made.extensions = extensions;
    }
    return made;
  }

  #alphaMode(appearance: Appearance, finish: Finish, isTextured: boolean): string | undefined {
    const { transparent, material, texture } = appearance;
    const isTranslucent = transparent !== false &&
      ((finish.factor?.[3] ?? 1) < 1 || finish.isTranslucent);
    if (material?.physical) {
      const mode = alphaModeOf(appearance);
      return mode === "mask" ? "MASK" : mode === "blend" || isTranslucent ? "BLEND" : undefined;
    }
    const hasHoles = isTextured && this.#textures.pictureOf(texture)!.hasAlpha;
    if (isTranslucent || transparent && hasHoles) return "BLEND";
    return hasHoles && (finish.factor?.[3] ?? 1) === 1 ? "MASK" : undefined;
  }

  #baseTexture(appearance: Appearance, { uvSets }: Finish): Json | undefined {
    const { texture, texturing, material } = appearance, set = material?.physical?.baseUvSet ?? 0;
    if (!texture) return undefined;
    const picture = this.#textures.pictureOf(texture), { apply } = texture;
    if (!picture || texturing === false || set >= uvSets) return void this.#lost.add("textures");
    if (apply === "blend" || apply === "decal" && picture.hasAlpha) this.#lost.add("texture modes");
    // Without maps that share the coordinates, the transform has been applied to them.
    const transform = material?.physical && texture.transform;
    return this.#textures.use({ ...texture, transform, sampler: baseSampler(appearance) }, set);
  }

  #addMaps(
    { maps = {}, baseUvSet }: PhysicalMaterial,
    { uvSets }: Finish,
    made: Json,
    extensions: Record<string, Json>,
  ): void {
    for (const [path, map] of Object.entries(maps)) {
      const set = exchangedSet(map.uvSet ?? 0, baseUvSet),
        [key, extension] = path.split("/").reverse();
      if (!this.#textures.pictureOf(map) || set >= uvSets) {
        this.#lost.add(
          set >= uvSets ? "maps without texture coordinates" : "maps without an image",
        );
        continue;
      }
      const core = key === "metallicRoughnessTexture" ? made.pbrMetallicRoughness as Json : made;
      const owner = extension ? extensions[extension] ??= {} : core;
      owner[key] = { ...this.#textures.use(map, set), scale: map.scale, strength: map.strength };
    }
  }
}
