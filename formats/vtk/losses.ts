/** What VTK's files hold, legacy and XML alike. */

import { quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { type Feature, VOLUME_HOLDS } from "../losses.ts";
import { CONVEX_POINT_SET, POLYHEDRON } from "./cells.ts";

export const HOLDS: readonly Feature[] = [...VOLUME_HOLDS, "arrays of the whole data set"];

/** The types of cells as they can be written. */
export function toWritableTypes(types: Uint8Array, options: WarningOptions): Uint8Array {
  if (!types.includes(POLYHEDRON)) return types;
  warn(options, "lost-faces", "wrote polyhedra, whose faces are unknown, as convex point sets");
  return types.map((type) => type === POLYHEDRON ? CONVEX_POINT_SET : type);
}

/** Of two arrays with one name VTK loses one, or fails to read the file; so the later is renamed. */
export function withDistinctNames(fields: readonly Field[], options: WarningOptions): Field[] {
  const taken = new Set(fields.map(({ on, name }) => `${on} ${name}`));
  const lastNumbers = new Map<string, number>();
  return fields.map((field) => {
    const key = `${field.on} ${field.name}`;
    let number = (lastNumbers.get(key) ?? 0) + 1;
    while (number > 1 && taken.has(`${key}_${number}`)) number++;
    lastNumbers.set(key, number);
    if (number === 1) return field;
    const name = `${field.name}_${number}`;
    warn(options, "field-name", `wrote another field ${quoted(field.name)} as ${quoted(name)}`);
    return { ...field, name };
  });
}
