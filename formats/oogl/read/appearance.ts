import {
  type Appearance,
  APPEARANCE_FLAGS,
  type Light,
  type Lighting,
  type Material,
  type Shading,
} from "../../../geometry/model/appearance.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { isDigit, type Scanner } from "../../stream/scanner.ts";
import type { ValueReader } from "./context.ts";
import { readTexture } from "./image.ts";
import {
  alike,
  type Attribute,
  type Attributes,
  blockReader,
  mark,
  readColor,
  readNumber,
  readThreeOrFour,
} from "./value.ts";
import { readChoice } from "./words.ts";

/** In the order of their numbers. */
const SHADINGS: readonly Shading[] = ["constant", "flat", "smooth", "csmooth", "vcflat"];
const PREFIXES = "*!+-";

const readMaterial = blockReader("material", {
  ...alike<Material>(["ka", "kd", "ks", "shininess", "alpha"], readNumber),
  ...alike<Material>(["ambient", "diffuse", "specular", "emission", "backdiffuse"], readColor),
  ...alike<Material>(["edgecolor", "normalcolor"], readColor),
}, PREFIXES);

const readLight = blockReader("light", {
  ...alike<Light>(["ambient", "color"], readColor),
  position: {
    key: "position",
    *read(scan, context) {
      const [x, y, z, w = 0] = yield* readThreeOrFour(scan, context);
      return [x, y, z, w];
    },
  },
  location: { key: "location", read: (scan) => readChoice(scan, ["global", "camera", "local"]) },
});

const readLighting = blockReader("lighting", {
  ...alike<Lighting>(["localviewer", "attenconst", "attenmult", "attenmult2"], readNumber),
  ambient: { key: "ambient", read: readColor },
  replacelights: { key: "replacelights", read: (_scan, _context, on) => on },
  light: {
    key: "lights",
    *read(scan, context, _on, lighting) {
      const lights = (lighting.lights ?? []) as Light[];
      lights.push(yield* readLight(scan, context));
      return lights;
    },
  },
}, PREFIXES);

function* readShading(scan: Scanner): Parsing<Shading> {
  if (!isDigit(yield* scan.peek())) return yield* readChoice(scan, SHADINGS);
  return SHADINGS[yield* scan.integer("a shading", 0, SHADINGS.length - 1)];
}

/** Keywords that are themselves the value of `key`. */
function standAlone(
  key: keyof Appearance,
  words: readonly string[],
  effect?: (...args: Parameters<Attribute<Appearance>["read"]>) => void,
): Attributes<Appearance> {
  return Object.fromEntries(words.map((word): [string, Attribute<Appearance>] => [word, {
    key,
    read: (...args) => (effect?.(...args), word),
  }]));
}

/** A block whose keys are inherited one by one, so that a `*` before it must reach each of them. */
function innerBlock(
  key: "material" | "backmaterial" | "lighting",
  read: ValueReader<Material | Lighting>,
): Attribute<Appearance> {
  return {
    key,
    *read(scan, context, _on, appearance) {
      const block = yield* read(scan, context);
      if (!appearance.overrides?.includes(key) || block.name !== undefined) return block;
      mark(appearance, "overrides", key, false);
      const keys = Object.keys(block).filter((own) => own !== "overrides" && own !== "unset");
      return keys.length > 0 ? { ...block, overrides: keys.sort() } : block;
    },
  };
}

/** Reads an appearance. */
export const readAppearance: ValueReader<Appearance> = blockReader("appearance", {
  ...alike<Appearance>(APPEARANCE_FLAGS, (_scan, _context, on) => on),
  ...alike<Appearance>(["linewidth", "normscale"], readNumber),
  ...standAlone("shading", SHADINGS),
  ...standAlone("translucency", ["screendoor", "blending", "naive"], (_scan, _context, on, own) => {
    own.transparent = on;
    mark(own, "unset", "transparent", false);
    if (own.overrides?.includes("translucency")) mark(own, "overrides", "transparent", true);
  }),
  shading: { key: "shading", read: readShading },
  patchdice: {
    key: "patchdice",
    *read(scan) {
      const what = "a number of points for patchdice", least = -(2 ** 31);
      return [yield* scan.integer(what, least), yield* scan.integer(what, least)];
    },
  },
  material: innerBlock("material", readMaterial),
  backmaterial: innerBlock("backmaterial", readMaterial),
  lighting: innerBlock("lighting", readLighting),
  texture: { key: "texture", read: readTexture },
}, PREFIXES);
