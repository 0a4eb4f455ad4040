/** Merges the vertices that lie together. */

import { counted } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { type Column, fillGaps, higherCount, keyOn, mapColumns } from "../model/attributes.ts";
import { cellCount, CellPieces, gather, isSequence } from "../model/cells.ts";
import type { Cells, Floats, Geom, Mesh } from "../model/geom.ts";
import { countHalfEdges } from "./edges.ts";
import { weldMap } from "../spatial/nearby.ts";
import type { Welding } from "../spatial/same_position.ts";
import { renumbered, vertexCount, withFaces } from "../model/select.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";

/** Options of {@linkcode weld}. */
export interface WeldOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** The greatest distance at which vertices merge, in the geometry's units; 0 by default. */
  readonly precision?: number;
  /**
   * What becomes of polygons whose corners merge. By default every face and corner stays. `"drop"`
   * removes each corner that repeats the one before it, and polygons left with under three vertices.
   */
  readonly collapsed?: "keep" | "drop";
}

/** What {@linkcode weld} gives. */
export interface Welded {
  /** The geometry as one mesh. Its vertices are in the order in which they first appeared. */
  readonly mesh: Mesh;
  /** For each vertex of the input (once flattened, if it is no mesh), its index in `mesh`. */
  readonly map: Uint32Array;
}

/** The groups of vertices, by all their coordinates after division by w. */
function groupsOf(mesh: Mesh, precision: number): Welding {
  const { positions, higher } = mesh;
  const w = mesh.w?.some((value) => value !== 1) ? mesh.w : undefined;
  if (!w && !higher) return weldMap(positions, precision);
  // A last coordinate parts the signs of w: on the 3-sphere, p and −p are opposite points.
  const further = higherCount(mesh), signed = w?.some((value) => !(value > 0));
  const width = 3 + further + (signed ? 1 : 0),
    points = new Float64Array(width * vertexCount(mesh));
  for (let vertex = 0, at = 0; at < points.length; vertex++) {
    const weight = w ? w[vertex] : 1, divisor = weight === 0 ? 1 : weight;
    for (let k = 0; k < 3; k++) points[at++] = positions[3 * vertex + k] / divisor;
    for (let k = 0; k < further; k++) points[at++] = higher![further * vertex + k] / divisor;
    if (signed) points[at++] = Math.sign(weight) * Number.MAX_VALUE;
  }
  return weldMap(points, precision, width);
}

/** For each group the values of its first vertex that has any: NaN marks one without. */
function firstGiven({ values, width }: Column, { map, firsts }: Welding): NumberArray {
  const picks = firsts.slice();
  for (let vertex = 0; vertex < map.length; vertex++) {
    if (Number.isNaN(values[width * picks[map[vertex]]])) picks[map[vertex]] = vertex;
  }
  return gather(values, width, picks);
}

/** The vertices that have values other than those `kept` for their group. */
function differing({ values, width }: Column, kept: NumberArray, map: Uint32Array) {
  const differs = new Uint8Array(map.length);
  for (let vertex = 0; vertex < map.length; vertex++) {
    for (let k = 0; k < width; k++) {
      const value = values[width * vertex + k];
      if (value !== kept[width * map[vertex] + k] && !Number.isNaN(value)) differs[vertex] = 1;
    }
  }
  return differs;
}

/** The mesh with a vertex for each group. Values that differ in one move to corners if they can. */
function mergeVertices(mesh: Mesh, groups: Welding, options: WarningOptions): Mesh {
  const { map, firsts } = groups, { offsets, indices } = mesh.faces;
  const seams: Record<string, NumberArray> = {}, lost: string[] = [];
  const merged = mapColumns(mesh, (column) => {
    const { on, values, width } = column;
    if (on !== "vertices") return values;
    if (column.moves === "point") return gather(values, width, firsts);
    const kept = firstGiven(column, groups), differs = differing(column, kept, map);
    const key = keyOn("corners", column);
    if (key && indices.some((vertex) => differs[vertex])) {
      const own = mesh[key] as Floats | undefined, corners = gather(values, width, indices);
      seams[key] = own ? fillGaps(Float64Array.from(own), width, corners) : corners;
      for (const vertex of indices) differs[vertex] = 0;
    }
    if (differs.includes(1)) lost.push(column.label);
    return kept;
  });
  if (lost.length > 0) {
    const text = `merged vertices had different ${lost.join(", ")}; kept those of the first`;
    warn(options, "merged-values", text);
  }
  // Where each corner has its own vertex, as in STL, the map is already the new list of corners.
  const separate = !mesh.lines && indices.length === map.length && isSequence(indices);
  return {
    ...separate ? { ...merged, faces: { offsets, indices: map } } : renumbered(merged, map),
    ...seams,
  };
}

/** Whether a polygon has fewer than three distinct vertices. Segments and points are no polygons. */
function isCollapsed({ offsets, indices }: Cells, face: number): boolean {
  const start = offsets[face], end = offsets[face + 1];
  return end - start >= 3 && countHalfEdges(indices, start, end, false) === 0;
}

function countCollapsed(faces: Cells): number {
  const { offsets, indices } = faces;
  let count = 0;
  for (let face = 0, at = 0, last = cellCount(faces); face < last; face++) {
    const end = offsets[face + 1];
    if (end - at >= 3) {
      // Nearly every face begins with three different vertices.
      const a = indices[at], b = indices[at + 1], c = indices[at + 2];
      if ((a === b || a === c || b === c) && isCollapsed(faces, face)) count++;
    }
    at = end;
  }
  return count;
}

function withoutCollapsed(mesh: Mesh): Mesh {
  const { faces } = mesh, { offsets, indices } = faces;
  const kept = new CellPieces();
  for (let face = 0; face < cellCount(faces); face++) {
    if (isCollapsed(faces, face)) continue;
    const start = offsets[face], polygon = offsets[face + 1] - start >= 3;
    let end = offsets[face + 1];
    while (polygon && indices[end - 1] === indices[start]) end--;
    for (let at = start; at < end; at++) {
      if (!polygon || at === start || indices[at] !== indices[at - 1]) kept.indices.push(at);
    }
    kept.end(face);
  }
  return withFaces(mesh, kept.cells(), kept.sources.toArray());
}

/** The last step of `weld`, and the only one for a mesh that a reader has welded. */
export function settleCollapsed(mesh: Mesh, options: WeldOptions): Mesh {
  if (options.collapsed === "drop") return withoutCollapsed(mesh);
  const collapsed = countCollapsed(mesh.faces);
  if (collapsed > 0) {
    const text = `kept ${counted(collapsed, "face")} that collapsed to a line or a point`;
    warn(options, "collapsed-faces", text);
  }
  return mesh;
}

/**
 * Any geometry as one mesh in which vertices no farther apart than the precision are one. Merging is
 * transitive, so a chain of near vertices becomes a single one, which lies where its first did.
 *
 * - Distance is Euclidean, in all of a point's dimensions, after division by w. Points whose w differ
 *   in sign stay apart, as do those that are not finite. The mesh keeps w and higher coordinates.
 * - A merged vertex has the colour, normal, texture coordinates and field values of its first member
 *   that has any. Where normals or texture coordinates differ, the faces keep theirs on their corners;
 *   any other difference is lost, with a warning.
 * - Faces and polylines stay, in order. Polygons that collapse to a line or a point get a warning.
 *
 * @throws {OoglError} If the precision is negative or NaN, or as {@linkcode flatten} does.
 * @example Two squares that nearly share an edge
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const square = (x: number) => [x, 0, 0, x + 1, 0, 0, x + 1, 1, 0, x, 1, 0];
 * const positions = Float64Array.of(...square(0), ...square(1.001));
 * const { map } = weld({ kind: "quads", positions }, { precision: 0.01 });
 * deepStrictEqual([...map], [0, 1, 2, 3, 1, 4, 5, 2]);
 * ```
 */
export function weld(geom: Geom, options: WeldOptions = {}): Welded {
  const whole = flatten(geom, { ...options, homogeneous: true, infinite: "keep" });
  const groups = groupsOf(whole, options.precision ?? 0), { map, firsts } = groups;
  const mesh = firsts.length < map.length ? mergeVertices(whole, groups, options) : whole;
  return { mesh: settleCollapsed(mesh, options), map };
}
