/** The colours, normals and texture coordinates of a mesh as named fields, and back. */

import { arrayLike } from "../../core/lists.ts";
import type { Draft, Field, Floats, Mesh } from "../model/geom.ts";

/** The names that tell what a field is for. */
const NAMES = {
  colors: /^(rgba?|colou?rs?)$/i,
  normals: /^normals?$/i,
  uvs: /^(tcoords|uvs?|tex(ture)?[ _]?coord(inate)?s)$/i,
};

/** An array of a mesh, and the field that stands for it. */
interface Attribute extends Omit<Field, "values"> {
  readonly key: "colors" | "normals" | "uvs" | "faceColors" | "faceNormals";
  readonly role: keyof typeof NAMES;
}

const ATTRIBUTES: readonly Attribute[] = [
  { key: "colors", name: "RGBA", on: "points", components: 4, role: "colors" },
  { key: "normals", name: "Normals", on: "points", components: 3, role: "normals" },
  { key: "uvs", name: "TCoords", on: "points", components: 2, role: "uvs" },
  { key: "faceColors", name: "RGBA", on: "cells", components: 4, role: "colors" },
  { key: "faceNormals", name: "Normals", on: "cells", components: 3, role: "normals" },
];

function serves(field: Field, role: Attribute["role"]): boolean {
  return field.role === role || NAMES[role].test(field.name);
}

/** The array that `field` gives for `attribute`, if it is one. Among `all`, a role beats a name. */
function arrayOf(
  attribute: Attribute,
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
  return field.components === 2 && serves(field, "uvs");
}

/** Whether a field holds normals, which turn with the points. */
export function isNormals(field: Field): boolean {
  return field.components === 3 && serves(field, "normals");
}

/**
 * The mesh with the colours, normals and texture coordinates that are among its fields. A field
 * stays too, unless {@linkcode attributeFields} would give it back just as it is.
 */
export function withAttributes(mesh: Mesh): Mesh {
  const { fields: all = [], ...rest } = mesh, result: Draft<Mesh> = rest;
  const fields = all.filter((field) => {
    for (const attribute of ATTRIBUTES) {
      const array = result[attribute.key] ? undefined : arrayOf(attribute, field, all);
      if (!array) continue;
      result[attribute.key] = array;
      return field.name !== attribute.name || array !== field.values;
    }
    return true;
  });
  return fields.length ? { ...result, fields } : result;
}

/** The fields of a mesh, and then its colours, normals and uvs unless a field has them already. */
export function attributeFields(mesh: Mesh): Field[] {
  const fields = [...mesh.fields ?? []];
  for (const attribute of ATTRIBUTES) {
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
