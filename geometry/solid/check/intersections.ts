/** Where a surface passes through itself, or touches itself. */

import { List } from "../../../core/lists.ts";
import type { ProgressOptions } from "../../../core/progress.ts";
import { type EdgeTable, edgeTable, type PlainSurface } from "../../mesh/edges.ts";
import { cutFace } from "../../mesh/triangulate.ts";
import { cellCount, sequence } from "../../model/cells.ts";
import type { Floats } from "../../model/geom.ts";
import { buildBvh } from "../../spatial/bvh.ts";
import { visitPairs } from "../../spatial/bvh_overlap.ts";
import { findHub, findPlainStars, shareStar } from "./stars.ts";
import { facingAxis, trianglesMeet } from "./triangle_pair.ts";

/** Options of {@linkcode findIntersectingFaces}. */
export interface IntersectionOptions extends ProgressOptions {
  /** 1 for each face that is to play no part. */
  readonly ignored?: Uint8Array;
  /** The edges of the surface, if they are at hand. */
  readonly table?: EdgeTable;
  /** For each face a number: those with the same are not tried against each other. */
  readonly parts?: Uint32Array;
  /** Sees two faces that meet, once for each pair of their triangles that do. */
  readonly onPair?: (a: number, b: number) => void;
  /** Makes the cost linear, and small once a pair is found: a longer search stops, and calls this. */
  readonly onGiveUp?: () => void;
}

/** Pairs of nodes that a linear search may take. Shells that lie close all over need about this many. */
export const linearSteps = (triangles: number): number => 4 * triangles + 200_000;
const STEPS_ONCE_FOUND = 50_000;

/** Doubles of a size whose cubes neither overflow nor vanish. A power of two changes no sign. */
export function forPredicates(positions: Floats): Float64Array {
  if (positions instanceof Float32Array) return new Float64Array(positions);
  let largest = 0;
  for (let i = 0; i < positions.length; i++) largest = Math.max(largest, Math.abs(positions[i]));
  if (largest === 0 || largest > 1e-30 && largest < 1e30) return positions;
  const factor = 2 ** Math.min(-Math.round(Math.log2(largest)), 1000);
  return positions.map((x) => x * factor);
}

/** The triangles that have area, the face of each, and 1 for each vertex of what is left out. */
export function cutFaces(
  surface: PlainSurface & { positions: Float64Array },
  ignored: Uint8Array | undefined,
): { triangles: Uint32Array; sources: Uint32Array; torn: Uint8Array } {
  const { positions: p, faces: { offsets, indices } } = surface;
  const triangles = new List(Uint32Array, indices.length),
    sources = new List(Uint32Array, offsets.length);
  const torn = new Uint8Array(p.length / 3);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const size = offsets[face + 1] - offsets[face], start = triangles.length;
    if (size < 3 || ignored?.[face]) {
      for (let at = offsets[face]; at < offsets[face + 1]; at++) torn[indices[at]] = 1;
      continue;
    }
    const t = triangles.reserve(3 * (size - 2));
    const end = cutFace(surface, face, t, start);
    for (let at = start; at < end; at++) t[at] = indices[t[at]];
    for (let at = start; at < end; at += 3) {
      if (facingAxis(p, t[at], t[at + 1], t[at + 2]) < 0) {
        torn[t[at]] = torn[t[at + 1]] = torn[t[at + 2]] = 1;
        continue;
      }
      for (let k = 0; k < 3; k++) t[triangles.length++] = t[at + k];
      sources.push(face);
    }
  }
  return { triangles: triangles.array.subarray(0, triangles.length), sources: sources.array, torn };
}

/**
 * 1 for each polygon that has a point in common with another, beyond the vertices and edges that
 * they share, or whose outline crosses itself. The answer is exact, so to touch is enough. The surface
 * must be welded and finite. Faces without area meet nothing.
 */
export function findIntersectingFaces(
  { positions, faces }: PlainSurface,
  { ignored, table, parts, onPair, onProgress, onGiveUp }: IntersectionOptions = {},
): Uint8Array {
  const p = forPredicates(positions), marks = new Uint8Array(cellCount(faces));
  const { triangles, sources, torn } = cutFaces({ positions: p, faces }, ignored);
  const bvh = buildBvh(p, triangles), { triangles: t, order } = bvh, count = order.length;
  const stars = parts
    ? new Uint32Array(torn.length)
    : findPlainStars(p, t, table ?? edgeTable({ positions, faces }), torn);
  // Without groups the triangles of a fan, whose boxes all meet, would cost the square of their count.
  const groups = new Int32Array(count);
  for (let i = 0; i < count; i++) {
    groups[i] = parts ? parts[sources[order[i]]] : findHub(stars, t, 3 * i);
  }
  const bySlot = { ...bvh, order: sequence(count) };
  let reported = 0, mostSteps = linearSteps(count);
  const visit = (i: number, j: number): void => {
    if (i > reported + 4096) onProgress?.((reported = i) / count);
    if (groups[i] >= 0 && groups[i] === groups[j] || shareStar(stars, t, 3 * i, 3 * j)) return;
    const a = sources[order[i]], b = sources[order[j]];
    if (!onPair && marks[a] && marks[b] || !trianglesMeet(p, t, 3 * i, 3 * j)) return;
    marks[a] = marks[b] = 1;
    mostSteps = STEPS_ONCE_FOUND;
    onPair?.(a, b);
  };
  const isTooLong = onGiveUp && ((steps: number): boolean => steps > mostSteps);
  if (!visitPairs(bySlot, bySlot, visit, groups, isTooLong)) onGiveUp?.();
  return marks;
}
