/** Joins meshes into one. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { arrayLike, type NumberArray } from "../../core/lists.ts";
import type { Appearance } from "./appearance.ts";
import {
  moveNormals,
  movePoints,
  NORMAL_ARRAYS,
  type NormalArray,
} from "../transform/apply_matrix.ts";
import { cellCount } from "./cells.ts";
import type { Cells, Draft, Field, Floats, Mesh } from "./geom.ts";
import { determinant, IDENTITY, isAffine, isIdentity, type Matrix } from "../math/matrix.ts";
import { reverseFaces, vertexCount } from "./select.ts";

/** One mesh among those to join. */
export interface Piece {
  /** What is copied. */
  readonly mesh: Mesh;
  /** Applied to the copy as by `applyMatrix`. */
  readonly matrix?: Matrix;
  /** The part name for faces that have none. */
  readonly part?: string;
}

/** Numbers of items: of a whole mesh, or of those before a piece. */
class Counts {
  vertices = 0;
  faces = 0;
  corners = 0;
  lines = 0;
  lineCorners = 0;

  add(mesh: Mesh): void {
    this.vertices += vertexCount(mesh);
    this.faces += cellCount(mesh.faces);
    this.corners += mesh.faces.indices.length;
    this.lines += cellCount(mesh.lines);
    this.lineCorners += mesh.lines?.indices.length ?? 0;
  }
}

type Item = Exclude<keyof Counts, "add">;

/** The arrays in which NaN marks an item without a value: what they belong to, and their width. */
const ATTRIBUTES = [
  ["normals", "vertices", 3],
  ["colors", "vertices", 4],
  ["uvs", "vertices", 2],
  ["faceColors", "faces", 4],
  ["faceNormals", "faces", 3],
  ["cornerNormals", "corners", 3],
  ["cornerUvs", "corners", 2],
  ["lineColors", "lines", 4],
] as const;

/** An attribute or a field of the result. */
interface Column {
  readonly item: Item;
  readonly width: number;
  readonly key?: typeof ATTRIBUTES[number][0];
  readonly field?: Field;
  /** While surveying, any array of the right type. */
  values: NumberArray;
  /** How many numbers the pieces supply. */
  supplied: number;
}

const DOUBLES = new Float64Array(0);

function isNormals(key: string | undefined): key is NormalArray {
  return NORMAL_ARRAYS.includes(key as NormalArray);
}

/** Numbers things in order of arrival. */
function numberOf<T>(numbers: Map<T, number>, thing: T): number {
  if (!numbers.has(thing)) numbers.set(thing, numbers.size);
  return numbers.get(thing)!;
}

function copyCells(from: Cells, to: Cells, cell: number, corner: number, vertex: number): void {
  const { offsets, indices } = from;
  for (let i = 1; i < offsets.length; i++) to.offsets[cell + i] = corner + offsets[i];
  for (let i = 0; i < indices.length; i++) to.indices[corner + i] = vertex + indices[i];
}

/** Sees every piece once to size the result, and again to fill it. */
class Merger {
  readonly #total = new Counts();
  readonly #done = new Counts();
  readonly #columns = new Map<string, Column>();
  readonly #materials = new Map<Appearance, number>();
  readonly #parts = new Map<string, number>();
  readonly #mirrored = new WeakMap<Mesh, Mesh>();
  #latest?: { mesh: Mesh; sources: [Column, NumberArray][] };
  #single = true;
  #homogeneous = false;
  #dimension?: number;

  /** The arrays of a mesh, each with the column that takes it. */
  #sourcesOf(mesh: Mesh): [Column, NumberArray][] {
    if (this.#latest?.mesh === mesh) return this.#latest.sources;
    const sources: [Column, NumberArray][] = [];
    const add = (id: string, column: Column): void => {
      if (!this.#columns.has(id)) this.#columns.set(id, column);
      sources.push([this.#columns.get(id)!, column.values]);
    };
    for (const [key, item, width] of ATTRIBUTES) {
      if (mesh[key]) add(key, { key, item, width, values: mesh[key], supplied: 0 });
    }
    const repeats = mesh.fields && new Map<string, number>();
    for (const field of mesh.fields ?? []) {
      const { name, on, components: width, values } = field, id = `${on} ${width} ${name}`;
      const item = on === "points" ? "vertices" : "faces", repeat = repeats!.get(id) ?? 0;
      repeats!.set(id, repeat + 1);
      add(`${repeat} ${id}`, { field, item, width, values, supplied: 0 });
    }
    this.#latest = { mesh, sources };
    return sources;
  }

  survey({ mesh, matrix = IDENTITY, part }: Piece): void {
    const moved = !isIdentity(matrix);
    this.#total.add(mesh);
    this.#single &&= !moved && mesh.positions instanceof Float32Array;
    this.#homogeneous ||= !!mesh.w || !isAffine(matrix);
    if (mesh.dimension !== undefined) {
      this.#dimension = Math.max(this.#dimension ?? 3, mesh.dimension);
    }
    for (const [column, values] of this.#sourcesOf(mesh)) {
      const alike = values.constructor === column.values.constructor;
      if (!alike || moved && isNormals(column.key)) column.values = DOUBLES;
      column.supplied += values.length;
    }
    for (const material of mesh.materials ?? []) numberOf(this.#materials, material);
    for (const name of mesh.parts ?? []) numberOf(this.#parts, name);
    if (part !== undefined && !mesh.parts && cellCount(mesh.faces)) numberOf(this.#parts, part);
  }

  allocate(options: LimitOptions): Mesh {
    const total = this.#total, further = (this.#dimension ?? 3) - 3;
    let padding = further * total.vertices;
    for (const { field, item, width, supplied } of this.#columns.values()) {
      if (field) padding += width * total[item] - supplied;
    }
    checkLimit(options, "elements", padding, "higher coordinates and missing field values");
    const cells = (count: number, corners: number): Cells => ({
      offsets: new Uint32Array(count + 1),
      indices: new Uint32Array(corners),
    });
    const mesh: Draft<Mesh> = {
      kind: "mesh",
      positions: new (this.#single && total.vertices ? Float32Array : Float64Array)(
        3 * total.vertices,
      ),
      faces: cells(total.faces, total.corners),
    };
    if (total.lines) mesh.lines = cells(total.lines, total.lineCorners);
    if (this.#homogeneous) mesh.w = arrayLike(mesh.positions, total.vertices).fill(1);
    if (further) mesh.dimension = 3 + further;
    if (further) mesh.higher = arrayLike(mesh.positions, further * total.vertices);
    if (this.#materials.size) {
      mesh.materials = [...this.#materials.keys()];
      mesh.faceMaterials = new Int32Array(total.faces).fill(-1);
    }
    if (this.#parts.size) {
      mesh.parts = [...this.#parts.keys()];
      mesh.faceParts = new Int32Array(total.faces).fill(-1);
    }
    this.#allocateColumns(mesh);
    return mesh;
  }

  #allocateColumns(mesh: Draft<Mesh>): void {
    const fields: Field[] = [];
    for (const column of this.#columns.values()) {
      const length = column.width * this.#total[column.item], gaps = column.supplied < length;
      const model = gaps && !(column.values instanceof Float32Array) ? DOUBLES : column.values;
      const values = column.values = arrayLike(model, length);
      if (gaps) values.fill(NaN);
      if (column.field) fields.push({ ...column.field, values });
      else if (length) mesh[column.key!] = values as Floats;
    }
    if (fields.length) mesh.fields = fields;
  }

  copy({ mesh, matrix = IDENTITY, part }: Piece, into: Mesh): void {
    const at = this.#done, moved = !isIdentity(matrix);
    if (moved && determinant(matrix) < 0) {
      if (!this.#mirrored.has(mesh)) this.#mirrored.set(mesh, reverseFaces(mesh));
      mesh = this.#mirrored.get(mesh)!;
    }
    if (moved) movePoints(mesh, matrix, into.positions, into.w, at.vertices);
    else {
      into.positions.set(mesh.positions, 3 * at.vertices);
      if (mesh.w) into.w!.set(mesh.w, at.vertices);
    }
    if (mesh.higher?.length) {
      const own = mesh.dimension! - 3, all = into.dimension! - 3;
      for (let i = 0, to = all * at.vertices; i < mesh.higher.length; i += own, to += all) {
        for (let k = 0; k < own; k++) into.higher![to + k] = mesh.higher[i + k];
      }
    }
    copyCells(mesh.faces, into.faces, at.faces, at.corners, at.vertices);
    if (mesh.lines && into.lines) {
      copyCells(mesh.lines, into.lines, at.lines, at.lineCorners, at.vertices);
    }
    for (const [{ key, item, width, values }, source] of this.#sourcesOf(mesh)) {
      if (moved && isNormals(key)) moveNormals(mesh, key, matrix, values as Floats, at[item]);
      else values.set(source, width * at[item]);
    }
    this.#copyLabels(this.#materials, mesh.materials, mesh.faceMaterials, into.faceMaterials);
    this.#copyLabels(this.#parts, mesh.parts, mesh.faceParts, into.faceParts);
    if (part !== undefined && !mesh.parts) {
      into.faceParts?.fill(this.#parts.get(part)!, at.faces, at.faces + cellCount(mesh.faces));
    }
    at.add(mesh);
  }

  #copyLabels<T>(
    numbers: Map<T, number>,
    labels?: readonly T[],
    from?: Int32Array,
    to?: Int32Array,
  ): void {
    if (!labels || !from || !to) return;
    const renumbered = labels.map((label) => numbers.get(label)!), first = this.#done.faces;
    for (let i = 0; i < from.length; i++) if (from[i] >= 0) to[first + i] = renumbered[from[i]];
  }
}

/**
 * One mesh with the vertices, faces and lines of all `pieces` in turn. Items that lack what others
 * have get NaN. Fields are matched by name, place and width. Names and appearances are ignored.
 *
 * @param pieces Iterated twice, first to size the result, so it cannot be a bare generator.
 */
export function merge(pieces: Iterable<Piece>, options: LimitOptions = {}): Mesh {
  const merger = new Merger();
  for (const piece of pieces) merger.survey(piece);
  const mesh = merger.allocate(options);
  for (const piece of pieces) merger.copy(piece, mesh);
  return mesh;
}
