/** Simplifies polygons without changing the shape: vertices, then faces, then edges. */

import { counted } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import { cellCount, CellPieces } from "../model/cells.ts";
import { joinCoplanar } from "./coplanar.ts";
import { edgeTable } from "./edges.ts";
import { listCornerFaces } from "./half_edges.ts";
import { cross, dot, subtract, vectorAt } from "../math/vector.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Floats, Geom, Mesh } from "../model/geom.ts";
import { vertexCount, withFaces } from "../model/select.ts";
import { countFaces } from "./triangulate.ts";
import { withoutUnused } from "../model/unused.ts";
import { weld } from "./weld.ts";

/** Options of {@linkcode mergeFaces}. */
export interface MergeFacesOptions extends Omit<FlattenOptions, "homogeneous" | "infinite"> {
  /** Vertices within this distance become one; 0.00001 if absent, and none if false. */
  readonly precision?: number | false;
  /** Faces merge if the sine between their normals is under this; 0.03 if absent. */
  readonly faceSine?: number;
  /** A vertex between just two edges goes if their sine is under this; 0.01 if absent. */
  readonly edgeSine?: number;
  /** Is shown the input, and the mesh after each step. */
  readonly onStep?: (step: string, mesh: Mesh) => void;
}

/** The faces without the vertices that are `gone` or repeated, if three or more are left. */
function tidy(mesh: Mesh, gone?: Uint8Array): Mesh {
  const { offsets, indices } = mesh.faces, kept = new CellPieces();
  for (let face = 0; face + 1 < offsets.length; face++) {
    for (let start = offsets[face], end = offsets[face + 1], at = start; at < end; at++) {
      const vertex = indices[at], next = indices[at + 1 < end ? at + 1 : start];
      if (!gone?.[vertex] && vertex !== next) kept.indices.push(at);
    }
    kept.end(face, 3);
  }
  return withFaces(mesh, kept.cells(), kept.sources.toArray());
}

function goesStraight(p: Floats, a: number, v: number, b: number, sine: number): boolean {
  const into = subtract(vectorAt(p, v), vectorAt(p, a)),
    onward = subtract(vectorAt(p, b), vectorAt(p, v));
  const across = Math.hypot(...cross(into, onward)), along = dot(into, onward);
  return along > 0 && across < sine * Math.hypot(across, along);
}

/** How many edges meet at each vertex, and the far ends of the first two. */
function findNeighbors(mesh: Mesh): { degrees: Uint32Array; ends: Uint32Array } {
  const count = vertexCount(mesh), { low, high } = edgeTable(mesh);
  const degrees = new Uint32Array(count), ends = new Uint32Array(2 * count);
  const add = (vertex: number, other: number): void => {
    if (degrees[vertex] < 2) ends[2 * vertex + degrees[vertex]] = other;
    degrees[vertex]++;
  };
  for (let edge = 0; edge < low.length; edge++) {
    add(low[edge], high[edge]), add(high[edge], low[edge]);
  }
  return { degrees, ends };
}

/**
 * Each vertex is judged by its edges as they are by then, so a finely divided curve keeps its shape.
 * No face is left with under three vertices.
 */
function joinCollinear(mesh: Mesh, sine: number): Mesh {
  const { offsets, indices } = mesh.faces, { degrees, ends } = findNeighbors(mesh);
  const sizes = offsets.subarray(1).map((end, face) => end - offsets[face]);
  const owners = listCornerFaces(mesh.faces), gone = new Uint8Array(degrees.length);
  const lastUse = new Int32Array(degrees.length).fill(-1), earlier = new Int32Array(indices.length);
  indices.forEach((vertex, at) => (earlier[at] = lastUse[vertex], lastUse[vertex] = at));
  for (let vertex = 0; vertex < degrees.length; vertex++) {
    const a = ends[2 * vertex], b = ends[2 * vertex + 1];
    if (degrees[vertex] !== 2 || !goesStraight(mesh.positions, a, vertex, b, sine)) continue;
    let at = lastUse[vertex];
    while (at >= 0 && sizes[owners[at]] > 3) at = earlier[at];
    if (at >= 0) continue;
    for (at = lastUse[vertex]; at >= 0; at = earlier[at]) sizes[owners[at]]--;
    gone[vertex] = 1;
    ends[ends[2 * a] === vertex ? 2 * a : 2 * a + 1] = b;
    ends[ends[2 * b] === vertex ? 2 * b : 2 * b + 1] = a;
  }
  return tidy(mesh, gone);
}

function keepPolygons(geom: Geom, options: MergeFacesOptions): Mesh {
  const { lines, lineColors: _, ...mesh } = flatten(geom, { ...options, homogeneous: true });
  const lost = cellCount(lines) + countFaces(mesh.faces).others;
  const text = `left out ${
    counted(lost, "line or point", "lines and points")
  }: only polygons merge`;
  if (lost) warn(options, "not-polygons", text);
  if (mesh.w?.every((w) => w === 1)) delete mesh.w;
  return mesh;
}

/**
 * Merges close vertices, then neighbouring faces in one plane that agree in colour, material, part
 * and fields, then edges in one line. No face gets a hole. Lines, points and unused vertices are
 * dropped. Of homogeneous or N-dimensional geometry, only the vertices are merged.
 *
 * @example Two squares become one rectangle
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0);
 * strictEqual(mergeFaces({ kind: "grid", nu: 3, nv: 2, positions }).faces.indices.length, 4);
 * ```
 */
export function mergeFaces(geom: Geom, options: MergeFacesOptions = {}): Mesh {
  const { precision = 0.00001, faceSine = 0.03, edgeSine = 0.01, onStep } = options;
  const step = (name: string, mesh: Mesh): Mesh => (onStep?.(name, mesh), mesh);
  let mesh = step("input", keepPolygons(geom, options));
  if (precision !== false) {
    mesh = step("merged vertices", weld(mesh, { ...options, precision, collapsed: "drop" }).mesh);
  }
  mesh = tidy(mesh);
  const plain = !mesh.w && !mesh.higher?.length;
  if (plain && faceSine > 0) mesh = step("merged faces", joinCoplanar(mesh, faceSine));
  if (plain && edgeSine > 0) mesh = joinCollinear(mesh, edgeSine);
  return step("output", withoutUnused(mesh));
}
