/** Changing some keys of an appearance. */

import type { Appearance, Inheritable } from "../geometry/model/appearance.ts";
import { omitUndefined } from "../core/lists.ts";

/** Unlike in inheritance, a change always wins, and each key keeps the marks of its own side. */
function mergeKeys<T extends Inheritable>(old: T | undefined, change: T): T {
  const { name: _, unset = [], overrides = [], ...given } = change;
  const entries = Object.entries(omitUndefined(given));
  const gone = new Set(["name", "unset", "overrides", ...unset, ...entries.map(([key]) => key)]);
  const kept = Object.entries(old ?? {}).filter(([key]) => !gone.has(key));
  const marked = [...old?.overrides?.filter((key) => !gone.has(key)) ?? [], ...overrides].sort();
  return Object.fromEntries([...kept, ...entries, ...marked.length ? [["overrides", marked]] : []]);
}

/** `old` with the keys that `change` sets or unsets. Lights are added, unless it replaces them. */
export function mergeAppearance(old: Appearance | undefined, change: Appearance): Appearance {
  // With nothing to merge into, a named appearance goes on following its handle.
  if (!old && change.name !== undefined) return change;
  const { material, backmaterial, lighting } = change;
  const lights = [
    ...!lighting?.replacelights && old?.lighting?.lights || [],
    ...lighting?.lights ?? [],
  ];
  return {
    ...mergeKeys(old, change),
    ...material && { material: mergeKeys(old?.material, material) },
    ...backmaterial && { backmaterial: mergeKeys(old?.backmaterial, backmaterial) },
    ...lighting && {
      lighting: { ...mergeKeys(old?.lighting, lighting), ...lights.length > 0 && { lights } },
    },
  };
}
