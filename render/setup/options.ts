/** The renderer's options: each row `render.some-name` of the schema is the key `someName`. */

import { OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom, Space } from "../../geometry/model/geom.ts";
import type { DiceOptions } from "../../geometry/shapes/tessellate.ts";
import { ROWS } from "../../options/schema.ts";
import {
  type CheckedSettings,
  type FullSettings,
  optionValue,
  type Settings,
} from "../../options/settings.ts";
import { suggestion } from "../../core/suggest.ts";
import type { Label } from "../post/labels.ts";
import { checkScale, type Scale } from "./color_scale.ts";
import { remembered } from "../../geometry/model/remembered.ts";

/** `some-name` as `someName`. */
export type CamelCase<S extends string> = S extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : S;

/** The `render.*` members of `T`, under their keys as options. */
export type RenderRows<T> = {
  readonly [N in keyof T as N extends `render.${infer Key}` ? CamelCase<Key> : never]: T[N];
};

/** The options that are no rows of the schema. */
export interface RenderContext extends LimitOptions, WarningOptions, DiceOptions {
  /** With one, the picture starts from Geomview's defaults; without, it is framed and lit to suit. */
  readonly camera?: Camera;
  /** The name of the format that the geometry came from, which hints at its up. */
  readonly format?: string;
  /** What is framed in place of the geometry itself, so that several pictures show one view. */
  readonly framed?: Geom;
  /** Whether to frame the ball around the model, so that its size is alike from every direction. */
  readonly fitBall?: boolean;
  /** Text at points. One that is behind an opaque face does not show. */
  readonly labels?: readonly Label[];
  /** Whether `Renderer.draw` gives each pixel's depth. */
  readonly depth?: boolean;
  /** Whether `Renderer.draw` gives the object and face under each pixel. */
  readonly picks?: boolean;
  /** With a camera, `"own"` keeps the lights and colours that a picture has without one. */
  readonly look?: "geomview" | "own";
  /**
   * For `drawScene` alone. Places the geometry, once its groups are enumerated and its field is
   * coloured. What was found of the geometry is then kept, however the arrangement changes.
   *
   * @ignore
   */
  readonly arrange?: (geom: Geom) => Geom;
  /** Whether the image's bytes may be overwritten by the next `Renderer.draw`, to save memory. */
  readonly transient?: boolean;
}

/**
 * Options of `render`: every option `render.some-name` as `someName`, given as a value or its text.
 */
export interface RenderOptions extends RenderRows<Settings>, RenderContext {}

/** Options that have been checked, with the defaults of the schema. */
export interface CheckedOptions extends RenderRows<FullSettings>, RenderContext {}

/** The arrays that `renderPasses` can make. */
export const PASSES = ["color", "depth", "normal", "mask"] as const;

const PREFIX = "render.";
const CONTEXT_KEYS = [
  "camera",
  "format",
  "framed",
  "fitBall",
  "labels",
  "depth",
  "picks",
  "limits",
  "onWarning",
  "dice",
  "look",
  "arrange",
  "transient",
];

function keyOf(name: string): string {
  return name.slice(PREFIX.length).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
}

/** The name, key and default of each option. A film checks them for every frame. */
let rows: (readonly [name: string, key: string, fallback: unknown])[] | undefined;

/** The options that the `render.*` settings stand for. */
export function renderOptionsOf(settings: Settings | CheckedSettings): RenderOptions {
  const given = Object.entries(settings).filter(([name]) => name.startsWith(PREFIX));
  return Object.fromEntries(given.map(([name, value]) => [keyOf(name), value]));
}

/** @throws {OoglError} For an unknown key, or a value that its option cannot have. */
export function checkOptions(options: RenderOptions): CheckedOptions {
  const checked: Record<string, unknown> = { ...options }, known = [...CONTEXT_KEYS];
  rows ??= Object.entries(ROWS).filter(([name]) => name.startsWith(PREFIX))
    .map(([name, row]) => [name, keyOf(name), row.default]);
  for (const [name, key, fallback] of rows) {
    const value = checked[key] ?? fallback;
    checked[key] = value === undefined ? value : optionValue(name, value);
    known.push(key);
  }
  for (const key of Object.keys(options)) {
    if (known.includes(key)) continue;
    throw new OoglError(`unknown render option ${quoted(key)}${suggestion(key, known)}`);
  }
  for (const key of ["size", "range"]) {
    const pair = checked[key] as number[] | undefined;
    if (pair && pair.length !== 2) {
      throw new OoglError(`render.${key} needs two numbers, not ${pair.length}`);
    }
  }
  for (const key of ["direction", "up"]) {
    if ((checked[key] as number[] | undefined)?.every((part) => part === 0)) {
      throw new OoglError(`render.${key} cannot be 0,0,0, which points nowhere`);
    }
  }
  if ((checked.volumeOpacity as number[] | undefined)?.length === 0) {
    throw new OoglError("render.volume-opacity needs at least one number");
  }
  for (const { at, text } of options.labels ?? []) {
    if (typeof text === "string" && at?.length === 3 && at.every(Number.isFinite)) continue;
    throw new OoglError(
      `a label needs a text and three finite numbers, not ${quoted(`${at}:${text}`)}`,
    );
  }
  if (checked.range) checkScale(checked as unknown as Scale);
  return checked as unknown as CheckedOptions;
}

/** Warns of options that count only in another space or model. No `shown` is an ordinary view. */
export function warnOfIdleOptions(
  options: CheckedOptions,
  shown?: { readonly space: Space; readonly model: CheckedOptions["model"] },
): void {
  // A scene's options serve all its cameras, whatever the model of each.
  if (options.arrange) return;
  const idle = (name: string, isSet: boolean, needs: string): void => {
    if (isSet) warn(options, `unused-${name}`, `render.${name} has an effect only ${needs}`);
  };
  const isInside = shown?.model === "virtual", conformal = "in the conformal model";
  if (!isInside) idle("fog", !!options.fog, "inside a curved space or a tiling");
  if (!isInside || shown.space !== "spherical") {
    idle("long-way", options.longWay, "inside spherical space");
  }
  if (shown?.model === "conformal") return;
  idle("refine-cosine", options.refineCosine !== undefined, conformal);
  idle("refine-depth", options.refineDepth !== undefined, conformal);
  idle("inner-edges", options.innerEdges, conformal);
}

/** For each geometry and name, the last value made and the text of its inputs. */
export type SetupCache = WeakMap<Geom, Map<string, { key: string; value: unknown }>>;

/** What every step of setup is told. */
export interface SetupOptions extends CheckedOptions {
  readonly cache: SetupCache;
  /** The geometry before it was arranged, to which the style is suited. */
  readonly subject?: Geom;
}

/** The value of this name for `geom`. It is made anew if `inputs`, the dicing or the limits change. */
export function cached<T>(
  geom: Geom,
  [name, ...inputs]: [string, ...unknown[]],
  { cache, dice, limits }: SetupOptions,
  make: () => T,
): T {
  const entries = remembered(cache, geom, () => new Map());
  const key = JSON.stringify([inputs, dice, limits]);
  if (entries.get(name)?.key !== key) entries.set(name, { key, value: make() });
  return entries.get(name).value;
}
