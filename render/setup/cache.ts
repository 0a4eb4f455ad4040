/** What setup has found out about a geometry, kept for as long as that geometry lives. */

import type { Geom } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { CheckedOptions } from "./options.ts";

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
