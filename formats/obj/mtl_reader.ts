/** Reads MTL, the material libraries of OBJ, and fetches their textures. */

import { listed, type SourceLocation } from "../../core/error.ts";
import { omitUndefined } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import {
  type Appearance,
  type EncodedImage,
  type Material,
  type PhysicalMaterial,
  roughnessFor,
  type TextureMap,
} from "../../geometry/model/appearance.ts";
import type { Draft } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { toLinear } from "../../image/types.ts";
import type { InputOptions } from "../stream/input.ts";
import { scannerOf } from "../stream/parse.ts";
import type { Parsing, ResolvedFile } from "../stream/parsing.ts";
import { isDigit, type Scanner } from "../stream/scanner.ts";
import { findFile, plainPath } from "../companions.ts";
import { hasArgument, nextKeyword, restAsName, restAsNumbers } from "./text.ts";

/** What follows a `newmtl`. */
interface Definition {
  readonly material: Draft<Material>;
  /** The library, from which a texture's name is reckoned. */
  readonly source: string | undefined;
  /** Keywords that say something which an appearance cannot hold. */
  readonly skipped: Set<string>;
  /** The arguments of each of `MAPS`. */
  readonly maps: Map<string, string>;
  /** The values of the physically based extension, and of `Ni`. */
  readonly numbers: Map<string, number>;
  /** The number after `illum`. */
  model?: number;
  /** The number after `Tr`. */
  transparency?: number;
}

/** What a statement says of an image. */
interface MapUse {
  readonly file: string;
  readonly map: TextureMap;
  /** The letter after `-imfchan`. */
  readonly channel?: string;
}

/** By their keywords, the statements whose images can be held. */
const MAPS = new Map(
  ["map_Kd", "map_Pr", "map_Pm", "map_Ke", "norm"].map((name) => [name.toLowerCase(), name]),
);
const COLORS = new Map<string, "diffuse" | "ambient" | "specular" | "emission">([
  ["kd", "diffuse"],
  ["ka", "ambient"],
  ["ks", "specular"],
  ["ke", "emission"],
]);
/** What exporters write whether or not it was chosen, and what changes nothing. */
const BOILERPLATE = /^(illum [0124]|sharpness 60|ni 1|tf( 1)+|(ps|aniso|anisor) 0)$/;
const IDLE_OPTION = /^-(blend[uv] on|cc off|bm 1|boost 0|mm 0 1|t( 0)+|colorspace srgb)$/;
const MAP_OPTION =
  /^-(?:(o|s|t|mm)((?:\s+[-+]?[\d.]+(?:e[-+]?\d+)?(?=\s)){1,3})|(blend[uv]|bm|boost|cc|clamp|imfchan|texres|type|colorspace)\s+(\S+))\s+/i;

/** The appearance of each material in `names`, from the `libraries` that `mtllib` statements gave. */
export function* loadMaterials(
  names: readonly string[],
  libraries: ReadonlyMap<string, SourceLocation>,
  options: InputOptions,
): Parsing<Appearance[]> {
  const definitions = new Map<string, Definition>(), missing: string[] = [];
  const { source, onWarning, limits } = options;
  let missingAt: SourceLocation | undefined;
  for (const [statement, location] of libraries) {
    for (const file of yield* findLibraries(statement, source, missing)) {
      const scan = scannerOf(file.bytes, { source: file.source, onWarning, limits });
      yield* readLibrary(scan, definitions);
    }
    if (missing.length) missingAt ??= location;
  }
  const unknown = names.filter((name) => !definitions.has(name));
  if (missing.length) {
    warn(options, "missing-mtl", `cannot find the material library ${listed(missing)}`, missingAt);
  } else if (unknown.length) {
    const text = `no material library defines ${listed(unknown)}`;
    warn(options, "missing-material", text, { source });
  }
  return yield* toAppearances(names, definitions, options);
}

/** `mtllib` takes several names, yet exporters write a single one with spaces in it. */
function* findLibraries(
  statement: string,
  from: string | undefined,
  missing: string[],
): Parsing<ResolvedFile[]> {
  const whole = yield* findFile(plainPath(statement), from, { unpack: true });
  if (whole) return [whole];
  const names = statement.split(/\.mtl/i.test(statement) ? /(?<=\.mtl"?)\s+/i : /\s+/);
  const files: ResolvedFile[] = [];
  for (const name of names.map(plainPath)) {
    const file = names.length > 1 ? yield* findFile(name, from, { unpack: true }) : undefined;
    if (file) files.push(file);
    else missing.push(name);
  }
  return files;
}

/** Adds a library's materials to `definitions`. As libraries are searched in order, the first wins. */
function* readLibrary(scan: Scanner, definitions: Map<string, Definition>): Parsing<void> {
  let current: Definition | undefined;
  for (let keyword; (keyword = yield* nextKeyword(scan));) {
    if (keyword === "newmtl") {
      const name = yield* restAsName(scan);
      current = {
        material: {},
        source: scan.options.source,
        skipped: new Set(),
        maps: new Map(),
        numbers: new Map(),
      };
      if (!definitions.has(name)) definitions.set(name, current);
    } else if (current) yield* readProperty(scan, keyword, current);
    else {
      scan.warn("mtl-stray", "skipped what comes before the first newmtl");
      yield* restAsName(scan);
    }
  }
}

function* readProperty(scan: Scanner, keyword: string, definition: Definition): Parsing<void> {
  const { material, skipped } = definition, color = COLORS.get(keyword);
  const isScalar = keyword === "ns" || keyword === "d" || keyword === "tr";
  if (color && !(yield* startsWithWord(scan))) {
    const values = yield* restAsNumbers(scan, 1, "a colour value");
    if (values.length === 2) throw scan.expected("a blue value");
    const [red, green = red, blue = red] = values;
    const isBytes = color === "diffuse" && Math.max(red, green, blue) >= 2, top = isBytes ? 255 : 1;
    material[color] = [red / top, green / top, blue / top];
    // OOGL dims these two by a factor, which MTL does not have.
    if (keyword === "ka" || keyword === "ks") material[keyword] = 1;
  } else if (isScalar && !(yield* startsWithWord(scan))) {
    const [value] = yield* restAsNumbers(scan, 1, "a number");
    if (keyword === "ns") material.shininess = value;
    else if (keyword === "d") material.alpha = value;
    else definition.transparency = value;
  } else {
    const text = yield* restAsName(scan);
    if (keyword === "illum") definition.model = parseFloat(text);
    const isNumber = /^(p[rmc]|pcr|ni)$/.test(keyword) && text && Number.isFinite(Number(text));
    if (isNumber) definition.numbers.set(keyword, Number(text));
    else if (MAPS.has(keyword) && text) definition.maps.set(MAPS.get(keyword)!, text);
    else skipped.add(`${keyword} ${text}`.trim());
  }
}

/** A statement in lower case, with single spaces, and `1` for `1.000`. */
function plainest(statement: string): string {
  return statement.toLowerCase().replace(/\s+/g, " ").replace(/\.0*(?= |$)/g, "");
}

/** Whether leaving `statement` out changes the material. Refraction needs light to pass through. */
function matters(statement: string, { alpha = 1 }: Material): boolean {
  return !BOILERPLATE.test(plainest(statement)) && (alpha < 1 || !/^(ni|tf) /.test(statement));
}

/** Whether `spectral`, `xyz`, `-halo` or the like comes in place of a number. */
function* startsWithWord(scan: Scanner): Parsing<boolean> {
  if (!(yield* hasArgument(scan)) || isDigit(scan.bytes[scan.pos])) return false;
  return /^-?[a-z]/i.test(yield* scan.peekWord());
}

/** Illumination model 0 is the bare colour, and 1 has no highlight; all later ones have one. */
function lookOf(definition: Definition, options: InputOptions): Appearance {
  const { model, transparency, source } = definition, material = { ...definition.material };
  // Exporters disagree on Tr, so d wins. MeshLab long wrote Tr 1 for what is opaque.
  if (transparency !== undefined && material.alpha === undefined) {
    material.alpha = transparency < 1 ? 1 - transparency : 1;
    const text = 'took "Tr 1" for opaque, as MeshLab means it; an invisible material needs "d 0"';
    if (transparency >= 1) warn(options, "mtl-tr", text, { source });
  }
  if (model === 0 || model === 1) material.ks = 0;
  return {
    material,
    ...(material.alpha ?? 1) < 1 && { transparent: true },
    ...model === 0 && { shading: "constant" },
  };
}

/**
 * glTF's one map for both, which holds roughness in green and metalness in blue. A grey map of roughness
 * is that too, where there is no metal.
 */
function sharedMap(maps: ReadonlyMap<string, MapUse>, metalness?: number): MapUse | undefined {
  const rough = maps.get("map_Pr"), metal = maps.get("map_Pm");
  if (!metal) return !metalness && /^[glm]?$/.test(rough?.channel ?? "") ? rough : undefined;
  const isShared = rough?.file === metal.file && rough.channel === "g" && metal.channel === "b";
  return isShared ? rough : undefined;
}

/** `material` with what MTL's physically based extension says, if it says anything. */
function withPhysical(
  material: Material,
  { numbers, skipped: unread }: Definition,
  uses: ReadonlyMap<string, MapUse>,
  skipped: Set<string>,
): Material {
  const shared = sharedMap(uses, numbers.get("pm")), ior = numbers.get("ni");
  for (const name of ["map_Pr", "map_Pm"]) {
    if (!shared && uses.has(name)) skipped.add(`${name} ${uses.get(name)!.file}`);
  }
  const maps = omitUndefined({
    metallicRoughnessTexture: shared?.map,
    normalTexture: uses.get("norm")?.map,
    emissiveTexture: uses.get("map_Ke")?.map,
  }) as Record<string, TextureMap>;
  const hasMaps = Object.keys(maps).length > 0;
  if (!hasMaps && numbers.size === (ior === undefined ? 0 : 1)) {
    if (ior !== undefined && matters(`ni ${ior}`, material)) skipped.add(`ni ${ior}`);
    return material;
  }
  const unit = (value: number): number => Math.min(Math.max(value, 0), 1);
  const extensions = omitUndefined({
    KHR_materials_clearcoat: numbers.get("pc")
      ? {
        clearcoatFactor: unit(numbers.get("pc")!),
        clearcoatRoughnessFactor: unit(numbers.get("pcr") ?? 0),
      }
      : undefined,
    KHR_materials_ior: ior! > 1 && ior !== 1.5 ? { ior } : undefined,
  }) as NonNullable<PhysicalMaterial["extensions"]>;
  const physical: Draft<PhysicalMaterial> = {
    metalness: numbers.get("pm") ?? (shared && uses.has("map_Pm") ? 1 : 0),
    roughness: numbers.get("pr") ?? (shared ? 1 : roughnessFor(material.shininess)),
    ...hasMaps && { maps },
    ...Object.keys(extensions).length > 0 && { extensions },
  };
  // Without `physical`, the clear parts of a texture are holes too.
  const hasAlphaMap = [...unread].some((statement) => statement.startsWith("map_d "));
  if (uses.has("map_Kd") && (material.alpha ?? 1) === 1 && hasAlphaMap) {
    physical.alphaCutoff = 0.5;
  }
  if (!maps.emissiveTexture) return { ...material, physical };
  // Exporters write `Ke 0 0 0` beside a map that is meant to glow.
  const { emission, ...rest } = material,
    [r, g, b] = emission?.some(Boolean) ? emission : [1, 1, 1];
  const emissive: Vec3 = [toLinear(r), toLinear(g), toLinear(b)];
  return { ...rest, physical: { ...physical, emissive } };
}

function* toAppearances(
  names: readonly string[],
  definitions: ReadonlyMap<string, Definition>,
  options: InputOptions,
): Parsing<Appearance[]> {
  const appearances: Appearance[] = [], skipped = new Set<string>();
  const images = new Map<string, EncodedImage>(), location = { source: options.source };
  for (const name of names) {
    const definition = definitions.get(name), uses = new Map<string, MapUse>();
    const appearance: Draft<Appearance> = { name, ...definition && lookOf(definition, options) };
    appearances.push(appearance);
    if (!definition) continue;
    for (const statement of definition.skipped) {
      if (matters(statement, appearance.material!)) skipped.add(statement);
    }
    for (const [statement, text] of definition.maps) {
      const use = parseMap(statement, text, skipped), { file } = use;
      const key = `${definition.source}\n${file}`;
      if (!images.has(key)) {
        const found = yield* findFile(file, definition.source, { unpack: false });
        images.set(key, { layers: [{ mask: "AUTO", file, ...found && { bytes: found.bytes } }] });
      }
      uses.set(statement, { ...use, map: { ...use.map, image: images.get(key) } });
    }
    appearance.material = withPhysical(appearance.material!, definition, uses, skipped);
    const texture = uses.get("map_Kd")?.map;
    if (texture) Object.assign(appearance, { texturing: true, texture });
  }
  const missing = [...images.values()].flatMap(({ layers }) => layers!)
    .filter(({ bytes }) => !bytes).map(({ file }) => file!);
  if (missing.length) {
    warn(options, "missing-texture", `cannot find the texture ${listed(missing)}`, location);
  }
  if (skipped.size) {
    warn(options, "mtl-skipped", `left out of materials: ${listed(skipped)}`, location);
  }
  return appearances;
}

/** Splits the arguments of one of `MAPS` into its options and the file's name, which may hold spaces. */
function parseMap(statement: string, text: string, skipped: Set<string>): MapUse {
  const given = new Map<string, string>(), settings: Draft<TextureMap> = {};
  for (let match; (match = MAP_OPTION.exec(text)); text = text.slice(match[0].length)) {
    given.set((match[1] ?? match[3]).toLowerCase(), (match[2] ?? match[4]).trim());
  }
  const own = statement === "norm" ? "bm" : statement.startsWith("map_P") && "imfchan";
  for (const [option, value] of given) {
    const words = `-${option} ${value}`, kept = ["s", "o", "clamp", own].includes(option);
    if (!kept && !IDLE_OPTION.test(plainest(words))) skipped.add(`${statement} ${words}`);
  }
  const numbers = (option: string): number[] =>
    given.get(option)?.split(/\s+/).map(Number).filter(Number.isFinite) ?? [];
  const [scaleS = 1, scaleT = 1] = numbers("s"), [shiftS = 0, shiftT = 0] = numbers("o");
  if (given.get("clamp") === "on") settings.clamp = "st";
  if (scaleS !== 1 || scaleT !== 1 || shiftS !== 0 || shiftT !== 0) {
    const matrix = [scaleS, 0, 0, 0, 0, scaleT, 0, 0, 0, 0, 1, 0, shiftS, shiftT, 0, 1];
    settings.transform = { matrix };
  }
  if (own === "bm" && numbers(own).length > 0) [settings.scale] = numbers(own);
  return { file: plainPath(text), map: settings, channel: given.get("imfchan") };
}
