/** Merges the vertices of a mesh that lie together. */

import { counted } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { type Column, fillGaps, higherCount, keyOn, mapColumns } from "../model/attributes.ts";
import { cellCount, gather } from "../model/cells.ts";
import type { Cells, Floats, Mesh } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";
import type { Welding } from "../spatial/same_position.ts";
import { renumbered, vertexCount, withFaces } from "../model/select.ts";
import type { Welded, WeldOptions } from "./weld.ts";

/** The groups of vertices, by all their coordinates after division by w. */
function groupsOf(mesh: Mesh, precision: number): Welding {
  const { positions, higher } = mesh;
  const w = mesh.w?.some((value) => value !== 1) ? mesh.w : undefined;
  if (!w && !higher) return weldMap(positions, precision);
  // A last coordinate parts the signs of w: on the 3-sphere, p and −p are opposite points.
  const further = higherCount(mesh), sided = w?.some((value) => !(value > 0));
  const width = 3 + further + (sided ? 1 : 0), points = new Float64Array(width * vertexCount(mesh));
  for (let vertex = 0, at = 0; at < points.length; vertex++) {
    const weight = w ? w[vertex] : 1, divisor = weight === 0 ? 1 : weight;
    for (let k = 0; k < 3; k++) points[at++] = positions[3 * vertex + k] / divisor;
    for (let k = 0; k < further; k++) points[at++] = higher![further * vertex + k] / divisor;
    if (sided) points[at++] = Math.sign(weight) * Number.MAX_VALUE;
  }
  return weldMap(points, precision, width);
}

function isSequence(values: Uint32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== i) return false;
  return true;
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
  if (end - start < 3) return false;
  const first = indices[start];
  for (let at = start + 1, second = first; at < end; at++) {
    if (second === first) second = indices[at];
    else if (indices[at] !== first && indices[at] !== second) return false;
  }
  return true;
}

function countCollapsed(faces: Cells): number {
  const { offsets, indices } = faces;
  let count = 0;
  for (let face = cellCount(faces) - 1; face >= 0; face--) {
    const at = offsets[face];
    // Nearly every face begins with three different vertices.
    const isPlain = offsets[face + 1] - at >= 3 && indices[at] !== indices[at + 1] &&
      indices[at] !== indices[at + 2] && indices[at + 1] !== indices[at + 2];
    if (!isPlain && isCollapsed(faces, face)) count++;
  }
  return count;
}

function withoutCollapsed(mesh: Mesh): Mesh {
  const { faces } = mesh, { offsets, indices } = faces;
  const ends = new Uint32Array(offsets.length), sources = new Uint32Array(offsets.length);
  const corners = new Uint32Array(indices.length);
  let kept = 0, length = 0;
  for (let face = 0; face < cellCount(faces); face++) {
    if (isCollapsed(faces, face)) continue;
    const start = offsets[face], polygon = offsets[face + 1] - start >= 3;
    let end = offsets[face + 1];
    while (polygon && indices[end - 1] === indices[start]) end--;
    for (let at = start; at < end; at++) {
      if (!polygon || at === start || indices[at] !== indices[at - 1]) corners[length++] = at;
    }
    sources[kept++] = face;
    ends[kept] = length;
  }
  const cells = { offsets: ends.slice(0, kept + 1), indices: corners.subarray(0, length) };
  return withFaces(mesh, cells, sources.subarray(0, kept));
}

/** Drops the polygons that welding has collapsed, or warns of them. */
export function withCollapsedSettled(mesh: Mesh, options: WeldOptions): Mesh {
  if (options.collapsed === "drop") return withoutCollapsed(mesh);
  const collapsed = countCollapsed(mesh.faces);
  if (collapsed > 0) {
    const text = `kept ${counted(collapsed, "face")} that collapsed to a line or a point`;
    warn(options, "collapsed-faces", text);
  }
  return mesh;
}

/** As `weld`, for a flattened mesh. */
export function weldMesh(whole: Mesh, options: WeldOptions): Welded {
  const groups = groupsOf(whole, options.precision ?? 0), { map, firsts } = groups;
  const mesh = firsts.length < map.length ? mergeVertices(whole, groups, options) : whole;
  return { mesh: withCollapsedSettled(mesh, options), map };
}
