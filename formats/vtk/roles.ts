/** What VTK holds of fields: distinct names, and a mark on one array for each of a few uses. */

import { DEGREES } from "./details.ts";
import { GHOST_FIELD } from "../../geometry/volume/hidden.ts";
import { isColors, isNormals, isUvs } from "../../geometry/volume/attribute_fields.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { quoted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { type Feature, VOLUME_HOLDS } from "../losses.ts";

type Role = NonNullable<Field["role"]>;

/** The uses, by their names in XML. Colours are a kind of scalars. */
export const MARKS = ["Scalars", "Normals", "TCoords", "Vectors", "Tensors"] as const;
export type Mark = typeof MARKS[number];

interface Use {
  readonly role: Role;
  /** The numbers of components that VTK allows. */
  readonly widths: readonly number[];
  /** What tells a field that has no role, the surest sign first. */
  readonly signs: readonly ((field: Field) => boolean)[];
}

const USES: Readonly<Record<Mark, Use>> = {
  Scalars: { role: "scalars", widths: [1, 2, 3, 4], signs: [isColors, (f) => f.components === 1] },
  Normals: { role: "normals", widths: [3], signs: [isNormals] },
  TCoords: { role: "uvs", widths: [1, 2, 3], signs: [isUvs] },
  Vectors: { role: "vectors", widths: [3], signs: [(f) => !isColors(f) && !isNormals(f)] },
  Tensors: { role: "tensors", widths: [9], signs: [() => true] },
};

/** Which of the fields on the points, or on the cells, has each mark. */
export function findMarks(fields: readonly Field[]): Map<Mark, Field> {
  const marks = new Map<Mark, Field>();
  for (const mark of MARKS) {
    const { role, widths, signs } = USES[mark];
    const able = fields.filter(({ name, components }) =>
      widths.includes(components) && name !== DEGREES && name !== GHOST_FIELD
    );
    const field = able.find((f) => (f.role === "colors" ? "scalars" : f.role) === role) ??
      signs.flatMap((sign) => able.filter((f) => !f.role && sign(f)))[0];
    if (field) marks.set(mark, field);
  }
  return marks;
}

/**
 * The fields of a file with roles for its `marks`, where {@linkcode findMarks} would not guess them.
 * Scalars are colours if they are bytes, as VTK shows them, or are among the `painted`.
 */
export function withRoles(
  fields: readonly Field[],
  marks: ReadonlyMap<Mark, Field | undefined>,
  painted: ReadonlySet<Field> = new Set(),
): Field[] {
  const guessed = findMarks(fields), roles = new Map<Field, Role>();
  for (const mark of MARKS) {
    const field = marks.get(mark);
    if (!field || roles.has(field) || field === guessed.get(mark)) continue;
    const colors = mark === "Scalars" && field.components > 2 &&
      (painted.has(field) || field.values instanceof Uint8Array);
    roles.set(field, colors ? "colors" : USES[mark].role);
  }
  for (const field of painted) {
    if (field.components > 2 && !isColors(field)) roles.set(field, "colors");
  }
  return fields.map((field) => roles.has(field) ? { ...field, role: roles.get(field) } : field);
}

export const HOLDS: readonly Feature[] = [...VOLUME_HOLDS, "arrays of the whole data set"];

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
