/** The colours, normals and texture coordinates of a mesh as named fields, and back. */

import { arrayLike } from "../../core/lists.ts";
import { type AttributeKey, ATTRIBUTES, keyOn } from "../model/attributes.ts";
import type { Field, Floats, Mesh } from "../model/geom.ts";

/** The attributes that files hold as fields: the name that each is given, and those that tell it. */
const NAMES = {
  colors: { name: "RGBA", pattern: /^(rgba?|colou?rs?)$/i },
  normals: { name: "Normals", pattern: /^normals?$/i },
  uvs: { name: "TCoords", pattern: /^(tcoords|uvs?|tex(ture)?[ _]?coord(inate)?s)$/i },
};

type Role = keyof typeof NAMES;

/** An array of a mesh, and the field that stands for it. */
interface Twin extends Omit<Field, "values"> {
  readonly key: AttributeKey;
  readonly role: Role;
}

function twinsOn(on: Field["on"]): Twin[] {
  return (Object.keys(NAMES) as Role[]).flatMap((role) => {
    const key = keyOn(on === "points" ? "vertices" : "faces", ATTRIBUTES[role]);
    return key ? { key, name: NAMES[role].name, on, components: ATTRIBUTES[key].width, role } : [];
  });
}

const TWINS = /* @__PURE__ */ (["points", "cells"] as const).flatMap(twinsOn);

function serves(field: Field, role: Role): boolean {
  return field.role === role || NAMES[role].pattern.test(field.name);
}

/** The array that `field` gives for `attribute`, if it is one. Among `all`, a role beats a name. */
function arrayOf(
  attribute: Twin,
  field: Field,
  all: readonly Field[] = [],
): Floats | undefined {
  const { on, components, values } = field, { role } = attribute, isColor = role === "colors";
  if (on !== attribute.on || !serves(field, role)) return undefined;
  if (field.role !== role && all.some((other) => other.on === on && other.role === role)) return;
  if (components !== attribute.components && !(isColor && components === 3)) return undefined;
  const floats = values instanceof Float32Array || values instanceof Float64Array;
  if (!isColor) return floats ? values : undefined;
  if (floats ? values.some((x) => x < 0 || x > 1) : !(values instanceof Uint8Array)) return;
  if (floats && components === 4) return values;
  const count = values.length / components, white = floats ? 1 : 255;
  const colors = (floats ? arrayLike(values, 4 * count) : new Float64Array(4 * count)).fill(1);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < components; k++) colors[4 * i + k] = values[components * i + k] / white;
  }
  return colors;
}

/** The key of the array that {@linkcode attributeFields} would give as `field`, if there is one. */
export function keyOfField({ name, on, components }: Field): AttributeKey | undefined {
  return TWINS.find((t) => t.name === name && t.on === on && t.components === components)?.key;
}

/** Whether a field is named or marked as colours. */
export function isColors(field: Field): boolean {
  return (field.components === 3 || field.components === 4) && serves(field, "colors");
}

/** Whether a field is named or marked as colours, normals or texture coordinates. */
export function isAttribute(field: Field): boolean {
  return isColors(field) || isNormals(field) || isUvs(field);
}

/** Whether a field holds texture coordinates. */
export function isUvs(field: Field): boolean {
  return field.components === ATTRIBUTES.uvs.width && serves(field, "uvs");
}

/** Whether a field holds normals, which turn with the points. */
export function isNormals(field: Field): boolean {
  return field.components === ATTRIBUTES.normals.width && serves(field, "normals");
}

/**
 * The mesh with the colours, normals and texture coordinates that are among its fields. A field
 * stays too, unless {@linkcode attributeFields} would give it back just as it is.
 */
export function withAttributes(mesh: Mesh): Mesh {
  const { fields: all = [], ...rest } = mesh, arrays: Partial<Record<AttributeKey, Floats>> = {};
  const fields = all.filter((field) => {
    for (const attribute of TWINS) {
      const { key } = attribute,
        array = !mesh[key] && !arrays[key] && arrayOf(attribute, field, all);
      if (!array) continue;
      arrays[key] = array;
      return field.name !== attribute.name || array !== field.values;
    }
    return true;
  });
  return { ...rest, ...arrays, ...fields.length > 0 && { fields } } as Mesh;
}

/** The fields of a mesh, and then its colours, normals and uvs unless a field has them already. */
export function attributeFields(mesh: Mesh): Field[] {
  const fields = [...mesh.fields ?? []];
  for (const attribute of TWINS) {
    const { key, name, on, components } = attribute, values = mesh[key];
    if (!values) continue;
    const known = fields.findIndex((field) => arrayOf(attribute, field, fields));
    if (known < 0) fields.push({ name, on, components, values });
    else if (!arrayOf(attribute, fields[known])!.every((x, i) => Object.is(x, values[i]))) {
      fields[known] = { ...fields[known], components, values };
    }
  }
  return fields;
}
