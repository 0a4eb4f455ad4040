/** Cuts a mesh into the batches that become primitives: one kind of element, one material each. */

import { isConstant, isSameItem } from "../../../core/arrays.ts";
import { List, type NumberArray } from "../../../core/lists.ts";
import type { Appearance } from "../../../geometry/model/appearance.ts";
import { cellCount, gather, isUniform, uniformCells } from "../../../geometry/model/cells.ts";
import {
  type AttributeKey,
  ATTRIBUTES,
  type Column,
  columnsOf,
  type Domain,
  dropColumns,
  fillGaps,
} from "../../../geometry/model/attributes.ts";
import type { Floats, Mesh } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { vertexCount, withFaces, withPointCells } from "../../../geometry/model/select.ts";
import { withTangents } from "../../../geometry/model/tangents.ts";
import { triangulate, type TriangulateOptions } from "../../../geometry/mesh/triangulate.ts";

/** Up to this many face colours of one material become materials; more become vertex colours. */
const FEW_COLORS = 32;

/** Elements that share a part and a material. */
export interface Batch {
  /** Its faces all have `size` vertices. */
  readonly mesh: Mesh;
  readonly size: number;
  /** The faces of `mesh` that are meant; all if absent. */
  readonly faces?: Uint32Array;
  readonly part: number;
  readonly material: number;
  /** The colour of all the faces, if they have one. */
  readonly color?: readonly number[];
  /** Whether the faces differ in colour. */
  readonly isMottled: boolean;
}

/** The triangles (`size` 3), segments (2) or points (1) of the faces, which may be polylines. */
function elementsOf(mesh: Mesh, size: number, arePolylines: boolean): Mesh {
  if (isUniform(mesh.faces, size)) return mesh;
  const { offsets } = mesh.faces, corners = new List(Uint32Array), sources = new List(Uint32Array);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    if (Math.min(end - start, arePolylines ? 2 : 3) !== size) continue;
    for (let first = start; first + size <= end; first++) {
      for (let k = 0; k < size; k++) corners.push(first + k);
      sources.push(face);
    }
  }
  return withFaces(mesh, uniformCells(corners.toArray(), size), sources.toArray());
}

const MOTTLED = -1;

/** For each face the first face of its material and colour; `MOTTLED` if its material has many colours. */
function firstOfColor(colors: Floats, materials: Int32Array | undefined): Int32Array {
  const firsts = new Int32Array(colors.length / 4), seenIn = new Map<number, number[]>();
  for (let face = 0, first = -1, seen: number[] = []; face < firsts.length; face++) {
    if (face === 0 || materials && materials[face] !== materials[face - 1]) {
      seen = remembered(seenIn, materials?.[face] ?? -1, () => []), first = -1;
    }
    if (seen.length > FEW_COLORS) continue;
    if (first < 0 || !isSameItem(colors, 4, face, first)) {
      let k = 0;
      while (k < seen.length && !isSameItem(colors, 4, face, seen[k])) k++;
      first = seen[k] ??= face;
    }
    firsts[face] = first;
  }
  if (![...seenIn.values()].some(({ length }) => length > FEW_COLORS)) return firsts;
  return firsts.map((first, face) =>
    seenIn.get(materials?.[face] ?? -1)!.length > FEW_COLORS ? MOTTLED : first
  );
}

function grouped(mesh: Mesh, size: number): Batch[] {
  const { faceParts, faceMaterials, faceColors } = mesh, count = cellCount(mesh.faces);
  const firsts = faceColors && !isConstant(faceColors, 4)
    ? firstOfColor(faceColors, faceMaterials)
    : undefined;
  const batchOf = (face: number, faces?: Uint32Array): Batch => {
    const part = faceParts?.[face] ?? -1, material = faceMaterials?.[face] ?? -1;
    const isMottled = firsts?.[face] === MOTTLED;
    const own = faceColors && !isMottled && [...faceColors.subarray(4 * face, 4 * face + 4)];
    const color = own && !Number.isNaN(own[0]) ? own : undefined;
    return { mesh, size, faces, part, material, color, isMottled };
  };
  if (count === 0) return [];
  const labels = [faceParts, faceMaterials, firsts]
    .filter((label): label is Int32Array => !!label && !isConstant(label, 1));
  if (labels.length === 0) return [batchOf(0)];
  const groups = new Map<string, number[]>();
  for (let face = 0, group: number[] = []; face < count; face++) {
    let differs = face === 0;
    for (const label of labels) differs ||= label[face] !== label[face - 1];
    if (differs) group = remembered(groups, `${labels.map((label) => label[face])}`, () => []);
    group.push(face);
  }
  return [...groups.values()].map((faces) => batchOf(faces[0], Uint32Array.from(faces)));
}

/** Without a normal map of its own, a viewer could not work out the tangents that this material needs. */
function needsTangents({ material }: Appearance = {}): boolean {
  const { maps = {}, extensions = {} } = material?.physical ?? {};
  return !maps.normalTexture && ("KHR_materials_anisotropy" in extensions ||
    "KHR_materials_clearcoat/clearcoatNormalTexture" in maps);
}

/** The batches of a mesh: its triangles, then its segments and points. */
export function batchesOf(mesh: Mesh, options: TriangulateOptions): Batch[] {
  const { lines, lineColors } = withPointCells(mesh);
  const cut = withTangents(triangulate(mesh, options), needsTangents);
  const batches = isUniform(cut.faces, 3)
    ? grouped(cut, 3)
    : [3, 2, 1].flatMap((size) => grouped(elementsOf(cut, size, false), size));
  if (!lines) return batches;
  const vertices = dropColumns(mesh, ({ on }) => on !== "vertices");
  const polylines = { ...vertices, faces: lines, lines: undefined, faceColors: lineColors };
  return batches.concat([2, 1].flatMap((size) => grouped(elementsOf(polylines, size, true), size)));
}

/** Numbers that are given for each vertex, face or corner. NaN: none. */
export type Source = Pick<Column, "on" | "values" | "width">;

/** The columns that go to glTF's vertices: all but those that are the same throughout the batch. */
export function columnsIn({ mesh, isMottled }: Batch): Column[] {
  return columnsOf(mesh).filter(({ on, list, key }) =>
    on !== "lines" && !list && (key !== "faceColors" || isMottled)
  );
}

/** Those `columns` that hold what `key` does: on corners, else on vertices, else on faces. */
export function sourcesOf(columns: readonly Column[], key: AttributeKey): Source[] {
  return ["corners", "vertices", "faces"].flatMap((domain) =>
    columns.filter(({ on, label }) => on === domain && label === ATTRIBUTES[key].label)
  );
}

/** glTF's vertices: for each, the vertex, face and corner of the mesh that it takes its data from. */
export interface Indexing {
  readonly count: number;
  readonly indices: Uint32Array;
  /** Absent if these are the mesh's own vertices. */
  readonly picks?: Partial<Record<Domain, Uint32Array>>;
}

/** How many copies of a vertex are searched for one that fits, so that wide fans stay cheap. */
const SEARCHED_COPIES = 12;

/** Gives a vertex one copy for each set of values that `sources` have at its corners. */
export class Indexer {
  /** For each vertex its latest copy, plus 1. All zero between calls. */
  #latest = new Uint32Array(0);

  index({ mesh, size, faces }: Batch, sources: readonly Source[]): Indexing {
    const own = mesh.faces.indices, varying = sources.filter(({ on }) => on !== "vertices");
    if (!faces && !varying.length && own.length >= vertexCount(mesh)) {
      return { count: vertexCount(mesh), indices: own };
    }
    if (this.#latest.length < vertexCount(mesh)) this.#latest = new Uint32Array(vertexCount(mesh));
    const latest = this.#latest,
      indices = new Uint32Array(faces ? size * faces.length : own.length);
    const corners = new Uint32Array(indices.length), earlier = new Uint32Array(indices.length);
    const agree = (a: number, b: number): boolean => {
      for (const { on, values, width } of varying) {
        const step = on === "faces" ? size : 1;
        if (!isSameItem(values, width, Math.floor(a / step), Math.floor(b / step))) return false;
      }
      return true;
    };
    let count = 0;
    for (let i = 0; i < indices.length; i++) {
      const corner = faces ? size * faces[Math.floor(i / size)] + i % size : i;
      let copy = latest[own[corner]];
      for (let tries = 1; copy && !agree(corner, corners[copy - 1]); tries++) {
        copy = tries < SEARCHED_COPIES ? earlier[copy - 1] : 0;
      }
      if (!copy) {
        corners[count] = corner;
        earlier[count] = latest[own[corner]];
        copy = latest[own[corner]] = ++count;
      }
      indices[i] = copy - 1;
    }
    const used = corners.subarray(0, count), vertices = gather(own, 1, used);
    for (const vertex of vertices) latest[vertex] = 0;
    const picks = { vertices, corners: used, faces: used.map((corner) => corner / size) };
    return { count, indices, picks };
  }
}

/** For each of glTF's vertices, the values of the first of `sources` that has any. */
export function valuesAt({ picks }: Indexing, sources: readonly Source[]): NumberArray {
  const [first, ...others] = sources.map(({ on, values, width }) =>
    picks ? gather(values, width, picks[on]!) : values
  );
  if (others.length === 0) return first;
  const { width } = sources[0];
  return others.reduce((values, other) => fillGaps(values, width, other), Float64Array.from(first));
}
