/** Joins meshes into one. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { arrayLike, type NumberArray } from "../../core/lists.ts";
import { determinant, IDENTITY, isAffine, isIdentity, type Matrix } from "../math/matrix.ts";
import { moveDirections, movePoints } from "../transform/apply_matrix.ts";
import {
  ATTRIBUTES,
  type Column,
  columnsOf,
  dropColumns,
  isDirection,
  withoutDeformation,
} from "./attributes.ts";
import { cellCount } from "./cells.ts";
import type { Cells, Draft, Field, Floats, Mesh } from "./geom.ts";
import { remembered } from "./remembered.ts";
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

/** Numbers of elements: of a whole mesh, or of those before a piece. */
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

/** A column of the result. While surveying, its `values` are any array of the right type. */
interface Target extends Draft<Column> {
  /** How many numbers the pieces supply. */
  supplied: number;
  /** The members of its `list`, numbered in order of arrival. */
  readonly members: Map<unknown, number>;
}

const DOUBLES = /* @__PURE__ */ new Float64Array(0), INTEGERS = /* @__PURE__ */ new Int32Array(0);

function numberOf({ members }: Target, member: unknown): number {
  return remembered(members, member, () => members.size);
}

function emptyCells(count: number, corners: number): Cells {
  return { offsets: new Uint32Array(count + 1), indices: new Uint32Array(corners) };
}

function copyCells(from: Cells, to: Cells, cell: number, corner: number, vertex: number): void {
  const { offsets, indices } = from;
  for (let i = 1; i < offsets.length; i++) to.offsets[cell + i] = corner + offsets[i];
  for (let i = 0; i < indices.length; i++) to.indices[corner + i] = vertex + indices[i];
}

/** Copies a column of `mesh` into the target from element `first` on. */
function copyColumn(mesh: Mesh, { values, width, list }: Column, to: Target, first: number): void {
  if (list) {
    const numbers = mesh[list]?.map((member) => numberOf(to, member));
    for (let i = 0; i < values.length; i++) to.values[first + i] = numbers?.[values[i]] ?? to.none;
  } else if (width === to.width) to.values.set(values, width * first);
  else {
    for (let i = 0, at = to.width * first; i < values.length; i += width, at += to.width) {
      for (let k = 0; k < width; k++) to.values[at + k] = values[i + k];
    }
  }
}

/** Sees every piece once to size the result, and again to fill it. */
class Merger {
  readonly #total = new Counts();
  readonly #done = new Counts();
  readonly #targets = new Map<string, Target>();
  readonly #mirrored = new WeakMap<Mesh, Mesh>();
  #latest?: { mesh: Mesh; pairs: [Column, Target][] };

  #target(id: string, column: Column): Target {
    return remembered(this.#targets, id, () => ({ ...column, supplied: 0, members: new Map() }));
  }

  /** The target for an attribute that a piece needs, though its mesh may lack it. */
  #implied(key: "w" | "faceParts", values: NumberArray): Target {
    return this.#targets.get(key) ?? this.#target(key, { ...ATTRIBUTES[key], key, values });
  }

  /** The columns of a mesh, each with its target. */
  #pairsOf(mesh: Mesh): [Column, Target][] {
    if (this.#latest?.mesh === mesh) return this.#latest.pairs;
    const repeats = mesh.fields && new Map<string, number>();
    const pairs = columnsOf(withoutDeformation(mesh)).map((column): [Column, Target] => {
      if (column.key) return [column, this.#target(column.key, column)];
      const id = `${column.on} ${column.width} ${column.field!.name}`;
      repeats!.set(id, (repeats!.get(id) ?? 0) + 1);
      return [column, this.#target(`${repeats!.get(id)} ${id}`, column)];
    });
    return (this.#latest = { mesh, pairs }).pairs;
  }

  survey({ mesh, matrix = IDENTITY, part }: Piece): void {
    const moved = !isIdentity(matrix);
    this.#total.add(mesh);
    for (const [column, target] of this.#pairsOf(mesh)) {
      const { values, width, moves, list } = column;
      const computed = moved && (moves === "point" || isDirection(column));
      if (list) mesh[list]?.forEach((member) => numberOf(target, member));
      else if (computed || values.constructor !== target.values.constructor) {
        target.values = DOUBLES;
      }
      target.width = Math.max(target.width, width);
      target.supplied += values.length;
    }
    if (!isAffine(matrix)) this.#implied("w", DOUBLES).values = DOUBLES;
    if (part !== undefined && !mesh.parts && cellCount(mesh.faces)) {
      numberOf(this.#implied("faceParts", INTEGERS), part);
    }
  }

  allocate(options: LimitOptions): Mesh {
    const total = this.#total, fields: Field[] = [];
    let padding = 0;
    for (const { field, key, on, width, supplied } of this.#targets.values()) {
      if (field || key === "higher") padding += width * total[on] - supplied;
    }
    checkLimit(options, "elements", padding, "higher coordinates and missing field values");
    const faces = emptyCells(total.faces, total.corners);
    const mesh: Draft<Mesh> = { kind: "mesh", positions: new Float64Array(0), faces };
    if (total.lines) mesh.lines = emptyCells(total.lines, total.lineCorners);
    for (const target of this.#targets.values()) {
      const { key, field, width, list, members } = target, length = width * total[target.on];
      const gaps = target.supplied < length,
        keepsType = list || target.values instanceof Float32Array;
      const values = target.values = arrayLike(
        gaps && !keepsType ? DOUBLES : target.values,
        length,
      );
      if (gaps) values.fill(target.none);
      if (field) fields.push({ ...field, values });
      else if (list ? members.size : length) Object.assign(mesh, { [key!]: values });
      if (list && members.size) Object.assign(mesh, { [list]: [...members.keys()] });
      if (key === "higher" && length) mesh.dimension = 3 + width;
    }
    return fields.length ? { ...mesh, fields } : mesh;
  }

  copy({ mesh, matrix = IDENTITY, part }: Piece, into: Mesh): void {
    const at = this.#done, moved = !isIdentity(matrix);
    if (moved && determinant(matrix) < 0) {
      mesh = remembered(this.#mirrored, mesh, () => reverseFaces(mesh));
    }
    copyCells(mesh.faces, into.faces, at.faces, at.corners, at.vertices);
    if (mesh.lines && into.lines) {
      copyCells(mesh.lines, into.lines, at.lines, at.lineCorners, at.vertices);
    }
    for (const [column, target] of this.#pairsOf(mesh)) {
      const first = at[column.on];
      if (moved && isDirection(column)) {
        moveDirections(mesh, column, matrix, target.values as Floats, first);
      } else if (!moved || column.key !== "positions") copyColumn(mesh, column, target, first);
    }
    if (moved) movePoints(mesh, matrix, into.positions, into.w, at.vertices);
    if (part !== undefined && !mesh.parts && cellCount(mesh.faces)) {
      const number = numberOf(this.#implied("faceParts", INTEGERS), part);
      into.faceParts!.fill(number, at.faces, at.faces + cellCount(mesh.faces));
    }
    at.add(mesh);
  }
}

/**
 * One mesh with the vertices, faces and lines of all `pieces` in turn. Elements that lack what others
 * have get no value. Fields are matched by name, domain and width. Names and appearances are ignored.
 *
 * @param pieces Iterated twice, first to size the result, so it cannot be a bare generator.
 */
export function mergePieces(pieces: Iterable<Piece>, options: LimitOptions = {}): Mesh {
  const merger = new Merger();
  for (const piece of pieces) merger.survey(piece);
  const mesh = merger.allocate(options);
  for (const piece of pieces) merger.copy(piece, mesh);
  return mesh;
}

/** The mesh with `cells` after its faces. Of what faces have, they get only `colors`. */
export function appendFaces(
  mesh: Mesh,
  cells: Cells | undefined,
  colors?: Floats,
  options?: LimitOptions,
): Mesh {
  if (!cells || !cellCount(cells)) return mesh;
  const isOfFaces = ({ on }: Column): boolean => on === "faces" || on === "corners";
  const bare = { kind: "mesh", positions: DOUBLES, lines: undefined } as const;
  const { positions: _, fields = [], ...joined } = mergePieces([
    { mesh: { ...dropColumns(mesh, (column) => !isOfFaces(column)), ...bare } },
    { mesh: { ...bare, faces: cells, faceColors: colors } },
  ], options);
  const rest = dropColumns(mesh, isOfFaces);
  return { ...rest, ...joined, fields: [...rest.fields ?? [], ...fields] };
}
