/** The arrays that a mesh may have beside its faces and lines, and how each behaves. */

import { quoted } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { cellCount } from "./cells.ts";
import type { Field, Mesh } from "./geom.ts";

/** The elements of a mesh to which values are attached. */
export type Domain = "vertices" | "faces" | "corners" | "lines";

/** A row of {@linkcode ATTRIBUTES}. */
export interface Attribute {
  readonly on: Domain;
  /** Numbers for each element. */
  readonly width: number;
  /** What messages call it. Rows with one label hold the same quantity on different elements. */
  readonly label: string;
  /** What an element without a value holds. */
  readonly none: number;
  /** A weighted sum, that sum scaled to length 1, or the value of greatest weight. */
  readonly blend: "linear" | "unit" | "nearest";
  /** How it follows a matrix; absent if it stays. A tangent's fourth number is its handedness. */
  readonly moves?: "point" | "normal" | "tangent" | "texture";
  /** The list into which its values are indices. Merging joins the lists and renumbers. */
  readonly list?: "materials" | "parts";
}

const VALUE = { none: NaN, blend: "linear" } as const;
const COORDINATE = { label: "coordinates", none: 0, blend: "linear", moves: "point" } as const;
const COLOR = { ...VALUE, width: 4, label: "colours" } as const;
const NORMAL = { ...VALUE, width: 3, label: "normals", blend: "unit", moves: "normal" } as const;
const UV = { ...VALUE, width: 2, label: "texture coordinates", moves: "texture" } as const;
const UV1 = { ...VALUE, width: 2, label: "second texture coordinates" } as const;
const UV2 = { ...UV1, label: "third texture coordinates" } as const;
const UV3 = { ...UV1, label: "fourth texture coordinates" } as const;
const TANGENT = { ...NORMAL, width: 4, label: "tangents", moves: "tangent" } as const;
const INDEX = { width: 1, none: -1, blend: "nearest" } as const;

/** The keys of a mesh that hold numbers for each of some element. */
export type AttributeKey = {
  [K in keyof Mesh]-?: Required<Mesh>[K] extends NumberArray ? K : never;
}[keyof Mesh];

/** Every attribute. An array added to `Mesh` needs its row here, and is then carried everywhere. */
export const ATTRIBUTES: Readonly<Record<AttributeKey, Attribute>> = {
  positions: { on: "vertices", ...COORDINATE, width: 3 },
  w: { on: "vertices", ...COORDINATE, width: 1, none: 1 },
  higher: { on: "vertices", ...COORDINATE, width: 0 }, // As wide as the mesh's dimension makes it.
  colors: { on: "vertices", ...COLOR },
  normals: { on: "vertices", ...NORMAL },
  uvs: { on: "vertices", ...UV },
  tangents: { on: "vertices", ...TANGENT },
  uvs1: { on: "vertices", ...UV1 },
  uvs2: { on: "vertices", ...UV2 },
  uvs3: { on: "vertices", ...UV3 },
  restVertices: { on: "vertices", ...INDEX, label: "joints or morph targets" },
  faceColors: { on: "faces", ...COLOR },
  faceNormals: { on: "faces", ...NORMAL },
  faceMaterials: { on: "faces", ...INDEX, label: "materials", list: "materials" },
  faceParts: { on: "faces", ...INDEX, label: "parts", list: "parts" },
  cornerNormals: { on: "corners", ...NORMAL },
  cornerUvs: { on: "corners", ...UV },
  cornerTangents: { on: "corners", ...TANGENT },
  cornerUvs1: { on: "corners", ...UV1 },
  cornerUvs2: { on: "corners", ...UV2 },
  cornerUvs3: { on: "corners", ...UV3 },
  cornerRestVertices: { on: "corners", ...INDEX, label: "joints or morph targets" },
  lineColors: { on: "lines", ...COLOR },
};

/** The keys of each set of texture coordinates, by a map's `uvSet`. */
export const UV_SETS = [
  { vertices: "uvs", corners: "cornerUvs" },
  { vertices: "uvs1", corners: "cornerUvs1" },
  { vertices: "uvs2", corners: "cornerUvs2" },
  { vertices: "uvs3", corners: "cornerUvs3" },
] as const;

const KEYS = /* @__PURE__ */ Object.keys(ATTRIBUTES) as AttributeKey[];

/** Whatever has attributes or fields: a mesh, another shape of vertices, or a volume. */
export type Attributed = Partial<Pick<Mesh, AttributeKey | "dimension" | "fields">>;

/** An attribute (it has a `key`) or a `field` of one mesh, with its values. */
export interface Column extends Attribute {
  readonly key?: AttributeKey;
  readonly field?: Field;
  readonly values: NumberArray;
}

/** The number of coordinates that each vertex has beyond the third. */
export function higherCount({ dimension = 3 }: Pick<Mesh, "dimension">): number {
  return Math.max(dimension - 3, 0);
}

export function elementCount(mesh: Mesh, domain: Domain): number {
  if (domain === "vertices") return mesh.positions.length / 3;
  return domain === "corners" ? mesh.faces.indices.length : cellCount(mesh[domain]);
}

/** The key under which elements of `domain` hold the same quantity as `attribute`, if they can. */
export function keyOn(domain: Domain, { label }: Attribute): AttributeKey | undefined {
  return KEYS.find((key) => ATTRIBUTES[key].on === domain && ATTRIBUTES[key].label === label);
}

/** The attributes that `mesh` has, in the order of the table, and then its fields. */
export function columnsOf(mesh: Attributed): Column[] {
  const columns: Column[] = [];
  for (const key of KEYS) {
    const values = mesh[key];
    if (!values) continue;
    const { on, width, label, none, blend, moves, list } = ATTRIBUTES[key];
    const own = key === "higher" ? higherCount(mesh) : width;
    columns.push({ key, values, on, width: own, label, none, blend, moves, list });
  }
  for (const field of mesh.fields ?? []) {
    const { values, components: width } = field, on = field.on === "points" ? "vertices" : "faces";
    columns.push({ field, values, on, width, label: `values of ${quoted(field.name)}`, ...VALUE });
  }
  return columns;
}

/** `mesh` with the values that `replace` gives for each column; `undefined` removes the column. */
export function mapColumns<T extends Attributed>(
  mesh: T,
  replace: (column: Column) => NumberArray | undefined,
): T {
  const result = { ...mesh } as Record<string, unknown>, fields: Field[] = [];
  for (const column of columnsOf(mesh)) {
    const values = replace(column), { key, field } = column;
    if (field && values) fields.push(values === field.values ? field : { ...field, values });
    else if (key && values) result[key] = values;
    else if (key) delete result[key];
  }
  if (mesh.fields) result.fields = fields;
  return result as T;
}

/** `mesh` without the columns that pass `drop`. */
export function dropColumns<T extends Attributed>(mesh: T, drop: (column: Column) => boolean): T {
  return mapColumns(mesh, (column) => drop(column) ? undefined : column.values);
}

/** Whether two meshes have the same cells and columns, with no value more than `slack` from its match. */
export function isAlike(a: Mesh, b: Mesh, slack: (column: Column) => number = () => 0): boolean {
  const agree = (x: NumberArray | undefined, y: NumberArray | undefined, most = 0): boolean =>
    x === y || x?.length === y?.length &&
      x!.every((value, i) => Math.abs(value - y![i]) <= most || Object.is(value, y![i]));
  const [mine, others] = [a, b].map(columnsOf);
  return mine.length === others.length &&
    (["faces", "lines"] as const).every((key) =>
      agree(a[key]?.offsets, b[key]?.offsets) && agree(a[key]?.indices, b[key]?.indices)
    ) &&
    mine.every((column, i) =>
      column.key === others[i].key && column.label === others[i].label &&
      agree(column.values, others[i].values, slack(column))
    );
}

export function isDirection({ moves }: Attribute): boolean {
  return moves === "normal" || moves === "tangent";
}

/** `mesh` without normals, and without tangents, which mean nothing apart from them. */
export function withoutNormals<T extends Attributed>(mesh: T): T {
  return dropColumns(mesh, isDirection);
}

/** `mesh` in its present pose for good. */
export function withoutDeformation(mesh: Mesh): Mesh {
  if (!mesh.deformation && !mesh.restVertices) return mesh;
  const { deformation: _, restVertices: __, cornerRestVertices: ___, ...still } = mesh;
  return still;
}

/** Gives each element of `values` that has none the value that it has in `fallback`. */
export function fillGaps<T extends NumberArray>(
  values: T,
  width: number,
  fallback: NumberArray,
): T {
  for (let at = 0; at < values.length; at += width) {
    if (!Number.isNaN(values[at])) continue;
    for (let k = at; k < at + width; k++) values[k] = fallback[k];
  }
  return values;
}
