/** Writes MTL, the material library of an OBJ file, and hands on its textures. */

import { concatenate } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type {
  Appearance,
  ImageLayer,
  PhysicalMaterial,
  Texture,
} from "../../geometry/model/appearance.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import { toSrgb } from "../../image/types.ts";
import type { SerializeOptions } from "../format.ts";
import { saysSomething } from "../losses.ts";
import { Printer } from "../stream/printer.ts";
import { bytesToCarry, imageSuffix, pictureLayer } from "../companions.ts";
import { uniqueName } from "../stream/text.ts";
import { NO_MATERIAL, safeName } from "./text.ts";

const CLEARCOAT = "KHR_materials_clearcoat", IOR = "KHR_materials_ior";

/** The statements for numbers of glTF's extensions. `Pc` and `Pcr` are of MTL's physically based extension. */
const NUMBERS: ReadonlyMap<string, string> = new Map([
  [`${CLEARCOAT}/clearcoatFactor`, "Pc"],
  [`${CLEARCOAT}/clearcoatRoughnessFactor`, "Pcr"],
  [`${IOR}/ior`, "Ni"],
]);

/** The statements for glTF's maps. One image holds both the roughness and the metalness. */
const MAPS: ReadonlyMap<string, readonly string[]> = new Map([
  ["metallicRoughnessTexture", ["map_Pr -imfchan g", "map_Pm -imfchan b"]],
  ["normalTexture", ["norm"]],
  ["emissiveTexture", ["map_Ke"]],
]);

/** Cells are remembered in so many slots, by a hash of their material, since its key is slow to spell. */
const RECENT = 4096;

/** One material for each pair of an appearance and a colour that cells use. */
export class MaterialLibrary {
  /** The name of each material so far. */
  readonly names: string[] = [];
  /** What the materials so far have that MTL cannot hold. */
  readonly lost = new Set<string>();
  readonly #options: SerializeOptions;
  readonly #stem: string;
  readonly #appearances: readonly Appearance[];
  readonly #out = new Printer();
  readonly #numbers = new Map<string, number>();
  readonly #taken = new Map([[NO_MATERIAL, 1]]);
  readonly #images = new Map<Uint8Array, string>();

  constructor(appearances: readonly Appearance[], options: SerializeOptions) {
    this.#appearances = appearances;
    this.#options = warningOnce(options);
    this.#stem = libraryStem(options.stem ?? "model");
  }

  /** For each of `count` cells the number of its material, or -1. */
  assign(count: number, picks?: Int32Array, colors?: Floats): Int32Array | undefined {
    if (!picks && !colors) return undefined;
    const numbers = new Int32Array(count), recent = new Int32Array(RECENT).fill(-1);
    for (let cell = 0; cell < count; cell++) {
      let hash = picks?.[cell] ?? 0;
      for (let at = 4 * cell; colors && at < 4 * cell + 4; at++) {
        hash = Math.imul(hash + (colors[at] * 65535 | 0), 0x9e3779b1);
      }
      const slot = hash >>> 16 & RECENT - 1, other = recent[slot];
      let same = other >= 0 && picks?.[cell] === picks?.[other];
      for (let k = 0; colors && same && k < 4; k++) {
        same = Object.is(colors[4 * cell + k], colors[4 * other + k]);
      }
      numbers[cell] = same
        ? numbers[other]
        : this.#numberOf(picks?.[cell] ?? -1, colors?.subarray(4 * cell, 4 * cell + 4));
      recent[slot] = cell;
    }
    return numbers;
  }

  /** Hands on the library and its textures, and gives its file name, unless it is empty. */
  deliver(): string | undefined {
    if (this.names.length === 0) return undefined;
    const file = `${this.#stem}.mtl`;
    for (const [bytes, name] of this.#images) this.#options.onFile?.(name, bytes);
    this.#options.onFile?.(file, concatenate([this.#out.flush()]));
    return file;
  }

  #numberOf(pick: number, color: Floats | undefined): number {
    if (color && Number.isNaN(color[0])) color = undefined;
    if (pick < 0 && !color) return -1;
    const key = `${pick} ${color?.join()}`;
    if (!this.#numbers.has(key)) {
      this.#numbers.set(key, this.names.length);
      this.#define(this.#appearances[pick] ?? {}, color);
    }
    return this.#numbers.get(key)!;
  }

  #define({ name, material = {}, texture, shading }: Appearance, color: Floats | undefined): void {
    const wish = safeName(name ?? material.name ?? "material", this.#options);
    const unique = uniqueName(this.#taken, wish);
    this.#out.text(`${this.names.length ? "\n" : ""}newmtl ${unique}\n`);
    this.names.push(unique);
    const { ambient, ka = 1, diffuse, specular, ks = 1, emission, shininess, alpha } = material;
    this.#property("Ka", ambient?.map((value) => ka * value));
    this.#property("Kd", color?.subarray(0, 3) ?? diffuse);
    this.#property("Ks", specular?.map((value) => ks * value));
    const { physical } = material;
    this.#property("Ke", emission ?? physical?.emissive?.map(toSrgb));
    if (shininess !== undefined) this.#property("Ns", [shininess]);
    if (color && color[3] < 1) this.#property("d", color.subarray(3));
    else if (alpha !== undefined) this.#property("d", [alpha]);
    if (shading === "constant" || shading === "csmooth") this.#property("illum", [0]);
    else if (ks === 0) this.#property("illum", [1]);
    if (texture) this.#map("map_Kd", texture);
    if (physical && !physical.isDefault) this.#physical(physical);
  }

  #physical(physical: PhysicalMaterial): void {
    const { metalness, roughness, maps = {}, extensions = {} } = physical;
    if (metalness > 0 || roughness < 1 || maps.metallicRoughnessTexture) {
      this.#property("Pr", [roughness]);
      this.#property("Pm", [metalness]);
    }
    for (const [name, values] of Object.entries(extensions)) {
      for (const [key, value] of Object.entries(values)) {
        const keyword = NUMBERS.get(`${name}/${key}`);
        if (keyword && typeof value === "number") this.#property(keyword, [value]);
        else this.lost.add(name);
      }
    }
    for (const [key, map] of Object.entries(maps)) {
      // OBJ has one set of texture coordinates.
      const statements = map.uvSet ? undefined : MAPS.get(key);
      const strength = map.scale === undefined || map.scale === 1 ? "" : ` -bm ${map.scale}`;
      if (!statements) this.lost.add(key.split("/").at(-1)!);
      for (const statement of statements ?? []) this.#map(statement + strength, map);
    }
    if (physical.alphaCutoff !== undefined) this.lost.add("alpha cut-offs");
    if (physical.variants) this.lost.add("material variants");
    if (saysSomething(physical.extras)) this.lost.add("extras");
  }

  #property(keyword: string, values: ArrayLike<number> | undefined): void {
    if (!values) return;
    this.#out.text(`${keyword} `);
    this.#out.numbers(values);
    this.#out.endLine();
  }

  #map(statement: string, { image, clamp = "none", transform, sampler }: Texture): void {
    if (sampler?.mirror) this.lost.add("mirrored repeats of textures");
    const layers = image?.layers ?? [], matrix = transform?.matrix;
    const layer = pictureLayer(layers);
    const file = layer && this.#imageFile(layer);
    const isTurned = matrix && (matrix[1] !== 0 || matrix[4] !== 0);
    if (!file || layers.length > 1 || isTurned || clamp === "s" || clamp === "t") {
      const lost = "raw pixels, further layers, rotation, clamping along one axis";
      warn(this.#options, "lost-texture", `left out what MTL cannot hold of a texture (${lost})`);
    }
    if (!file) return;
    this.#out.text(clamp === "st" ? `${statement} -clamp on ` : `${statement} `);
    if (matrix && !isTurned) {
      this.#out.text(`-s ${matrix[0]} ${matrix[5]} 1 -o ${matrix[12]} ${matrix[13]} 0 `);
    }
    // A leading dash would read as an option.
    this.#out.text(`${file.startsWith("-") ? "./" : ""}${file}\n`);
  }

  /** An image is named after the output, so that a name in the input never decides what is written. */
  #imageFile(layer: ImageLayer): string | undefined {
    const { file } = layer, bytes = bytesToCarry(layer, this.#options);
    if (!bytes) return file && safeName(file, this.#options);
    if (!this.#images.has(bytes)) {
      this.#images.set(bytes, `${this.#stem}-${this.#images.size + 1}${imageSuffix(bytes, file)}`);
    }
    return this.#images.get(bytes);
  }
}

/** What the names of the material library and textures of the OBJ file called `stem` begin with. */
export function libraryStem(stem: string): string {
  return safeName(stem).replaceAll("\\", "_");
}
