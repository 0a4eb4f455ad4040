/** Face, line and point sets of either version as meshes. */

import { areEqual } from "../../core/arrays.ts";
import {
  cellCount,
  gather,
  noCells,
  sequence,
  splitLines,
  uniformCells,
} from "../../geometry/model/cells.ts";
import type { Cells, Draft, Mesh } from "../../geometry/model/geom.ts";
import { cornerNormals } from "../../geometry/mesh/normals.ts";
import { reverseFaces, withVertices } from "../../geometry/model/select.ts";
import { compact } from "../../geometry/model/unused.ts";
import { ATTRIBUTES, keyOn } from "../../geometry/model/attributes.ts";
import type { Node } from "./node.ts";

/** Colours (of four numbers), normals or texture coordinates, and how they are handed out. */
export interface Binding {
  readonly values: Float64Array;
  /** `"corner"` and `"segment"` take one value after another. */
  readonly per: "cell" | "vertex" | "corner" | "segment";
  /** The field that may hold indices into `values`. */
  readonly index?: string;
}

/** What a set is made from. */
export interface Sources {
  readonly points: Float64Array;
  readonly colors?: Binding;
  readonly normals?: Binding;
  readonly uvs?: Binding;
  /** Told which of the points a set takes, if not all. */
  readonly onUse: (points: Float64Array, picks?: Uint32Array) => void;
}

/** The cells of a list in which -1 ends each. */
function cellsOf(node: Node, field: string, count: number): Cells {
  const list = node.numbers(field), indices = new Uint32Array(list.length);
  const offsets = new Uint32Array((list.length + 1 >>> 1) + 1);
  let corners = 0, cells = 0;
  for (let i = 0; i <= list.length; i++) {
    const index = i < list.length ? list[i] : -1;
    if (index >>> 0 === index && index < count) indices[corners++] = index;
    else if (index !== -1) {
      throw node.error(field, `has the index ${index}, but the list has ${count} items`);
    } else if (corners > offsets[cells]) offsets[++cells] = corners;
  }
  return { offsets: offsets.slice(0, cells + 1), indices: indices.subarray(0, corners) };
}

/** For each cell or each corner, the number of its value. */
function picksOf(
  node: Node,
  cells: Cells,
  { values, per, index }: Binding,
  width: number,
  what: string,
): Uint32Array {
  const count = values.length / width;
  const needed = per === "cell" || per === "segment" ? cellCount(cells) : cells.indices.length;
  if (index && node.numbers(index).length > 0 && node.numbers(index).some((i) => i !== -1)) {
    const { indices } = cellsOf(node, index, count);
    if (indices.length >= needed) return indices.subarray(0, needed);
    throw node.error(index, `has ${indices.length} indices, but needs ${needed}`);
  }
  const picks = per === "vertex" ? cells.indices : sequence(needed);
  for (let i = 0; i < picks.length; i++) {
    if (picks[i] >= count) throw node.error(`the list of ${what}`, `ends after ${count} items`);
  }
  return picks;
}

/** The cells with their vertices, leaving out those that belong to other sets. */
export function meshOf(node: Node, cells: Cells, sources: Sources, key: "faces" | "lines"): Mesh {
  const { points } = sources, { indices, picks: used } = compact(cells.indices, points.length / 3);
  sources.onUse(points, used);
  const ofVertices = (values: Float64Array, width: number): Float64Array =>
    used ? gather(values, width, used) : values.subarray(0, points.length / 3 * width);
  const mesh: Draft<Mesh> = { kind: "mesh", positions: ofVertices(points, 3), faces: noCells() };
  mesh[key] = { offsets: cells.offsets, indices };
  let cornerColors: Float64Array | undefined;
  for (const name of ["normals", "uvs", "colors"] as const) {
    const binding = sources[name], attribute = ATTRIBUTES[name], { width } = attribute;
    if (!binding?.values.length || key === "lines" && name !== "colors") continue;
    const picks = picksOf(node, cells, binding, width, name === "colors" ? name : attribute.label);
    const perCell = binding.per === "cell" || binding.per === "segment";
    if (!perCell && areEqual(picks, cells.indices)) {
      mesh[name] = ofVertices(binding.values, width);
      continue;
    }
    const values = gather(binding.values, width, picks);
    const target = keyOn(perCell ? key : "corners", attribute);
    if (target) Object.assign(mesh, { [target]: values });
    else cornerColors = values;
  }
  if (!cornerColors) return mesh;
  // A mesh has no colours for corners, so each corner becomes a vertex.
  const own = { offsets: cells.offsets, indices: sequence(indices.length) };
  return { ...withVertices(mesh, indices), [key]: own, colors: cornerColors };
}

/** An IndexedFaceSet or IndexedLineSet. */
export function indexedSet(node: Node, sources: Sources): Mesh {
  const cells = cellsOf(node, "coordIndex", sources.points.length / 3);
  if (node.type === "IndexedFaceSet") return meshOf(node, cells, sources, "faces");
  const lines = sources.colors?.per === "segment" ? splitLines(cells, 2).cells() : cells;
  return meshOf(node, lines, sources, "lines");
}

/** The points from `start` to before `end`. */
export function pointSet(node: Node, sources: Sources, start: number, end: number): Mesh {
  return meshOf(
    node,
    uniformCells(sequence(end - start).map((i) => start + i), 1),
    sources,
    "lines",
  );
}

/**
 * The faces turned if they are clockwise, and smoothed up to an angle of `crease` radians.
 * A solid hides its back faces.
 */
export function finished(source: Mesh, clockwise: boolean, crease: number, isSolid: boolean): Mesh {
  const turned = clockwise ? reverseFaces(source) : source;
  const mesh = isSolid ? { ...turned, appearance: { backcull: true } } : turned;
  if (mesh.normals || mesh.cornerNormals || mesh.faceNormals || !(crease > 0)) return mesh;
  if (crease > 3) return { ...mesh, appearance: { ...mesh.appearance, shading: "smooth" } };
  return { ...mesh, cornerNormals: cornerNormals(mesh, { crease: crease / Math.PI * 180 }) };
}

/** Colours of four numbers from those of three. */
export function withAlpha(rgb: ArrayLike<number>, alphaOf: (item: number) => number): Float64Array {
  const rgba = new Float64Array(rgb.length / 3 * 4);
  for (let item = 0; 3 * item < rgb.length; item++) {
    for (let k = 0; k < 3; k++) rgba[4 * item + k] = rgb[3 * item + k];
    rgba[4 * item + 3] = alphaOf(item);
  }
  return rgba;
}
