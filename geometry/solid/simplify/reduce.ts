/** Fewer triangles over the same vertices, down to a count or within a distance, and as sound as before. */

import { loadSimplifier } from "../../../core/wasm_packages.ts";
import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import { buildHalfEdges } from "../../mesh/half_edges.ts";
import { gather, uniformCells } from "../../model/cells.ts";
import type { Mesh } from "../../model/geom.ts";
import { buildTarget, type Target } from "../distance/target.ts";
import { CORNER, findCreases } from "../smooth/creases.ts";
import { withBlocks } from "./blocks.ts";
import { checkBound } from "./bound.ts";
import { Guard, type Thin } from "./guard.ts";
import { type Collapse, prepareCollapse, type WedgeMesh } from "./meshoptimizer.ts";

/** Options of {@linkcode reduceToCount} and {@linkcode reduceWithin}. */
export interface ReduceOptions extends ProgressOptions {
  /** 1 for each wedge that has to stay, if it is the first at its position. */
  readonly locked?: Uint8Array;
}

/** The most steps of one descent, and the most descents in search of a bound. */
const STEPS = 80, TRIES = 16;
/** The share of the triangles that a step keeps, each time that the last share proved too bold. */
const SHARES = [0, 0.45, 0.65, 0.8, 0.9];
/** Quadrics give a mean distance, of which the greatest is usually about this multiple. */
const PEAK = 1.6;
/** So many tries only lock what strayed, which costs few triangles. Later ones also lower the tolerance, ever faster. */
const PATIENCE = 3;
/**
 * The library takes the error of a collapse within a plane for up to this share of the model's size. So under
 * a finer bound, what is flat (to so many degrees) gets a search of its own.
 */
const NOISE = 1e-3, FLAT_DEGREES = 0.01;
/** From so many triangles on, the tries begin from a draft, made once with this share of the tolerance. */
const DENSE = 50_000, DRAFT = 1 / 6;
/** A result that keeps more than this share of the triangles is not worth measuring. */
const WORTHWHILE = 0.995;

/** The library wants all wedges of a vertex locked alike. */
function lockWedges({ vertexOf }: WedgeMesh, locked: Uint8Array): Uint8Array {
  return vertexOf ? locked.map((_, wedge) => locked[vertexOf[wedge]]) : locked;
}

/**
 * One step to the goal is quickest and best, and mostly does. But the longer a step, the wider the
 * patches that have to be taken back for a fault, so where there are any the steps get shorter.
 */
function descend(
  mesh: WedgeMesh,
  collapse: Collapse,
  guard: Guard,
  goal: { count: number; tolerance: number },
  { locked = new Uint8Array(mesh.positions.length / 3), onProgress }: ReduceOptions,
): Uint32Array {
  const pinned = locked.slice(), whole = mesh.triangles.length / 3;
  let { triangles } = mesh, { count } = goal, caution = 0, pinnedAt = whole, misses = 0;
  const thin: Thin = (faulty, fewer, free) =>
    collapse(faulty, faulty.length / 3 - fewer, Infinity, lockWedges(mesh, free.map((x) => 1 - x)));
  for (let step = 0; step < STEPS && triangles.length > 3 * count; step++) {
    const have = triangles.length / 3;
    onProgress?.(1 - (have - count) / (whole - count));
    // What was in the way at one scale need not be at the next.
    if (have < pinnedAt / 2) pinned.set(locked), pinnedAt = have;
    // Aiming ever lower leaves room for what is taken back.
    const low = Math.ceil(count * (1 - misses / 500));
    const aim = Math.max(low, Math.floor(have * SHARES[caution]));
    const tried = collapse(triangles, aim, goal.tolerance, lockWedges(mesh, pinned));
    if (tried.length === triangles.length) break;
    if (step === 0 && goal.tolerance < Infinity) count = tried.length / 3;
    if (step > 0 && aim === low) misses++;
    const mended = guard.mend(triangles, tried, pinned, thin);
    const wasBold = mended.length > (triangles.length + tried.length) / 2;
    if (wasBold) caution = Math.min(caution + 1, SHARES.length - 1);
    triangles = mended;
  }
  return triangles;
}

/**
 * At most `count` triangles, if that can be. No shell vanishes, a manifold stays one, and a solid
 * stays free of intersections.
 */
export async function reduceToCount(
  mesh: WedgeMesh,
  count: number,
  options: ReduceOptions = {},
): Promise<Uint32Array> {
  if (mesh.triangles.length <= 3 * count) return mesh.triangles;
  const { collapse } = await prepareCollapse(mesh);
  return descend(mesh, collapse, new Guard(mesh), { count, tolerance: Infinity }, options);
}

/** 1 for each vertex that is neither in a plane with all around it, nor on a straight crease, seam or boundary. */
function findBends({ positions, vertexOf }: WedgeMesh, triangles: Uint32Array): Uint8Array {
  const mesh: Mesh = { kind: "mesh", positions, faces: uniformCells(triangles, 3) };
  const { vertices } = findCreases(mesh, buildHalfEdges(mesh), FLAT_DEGREES);
  const bends = new Uint8Array(vertices.length);
  for (let wedge = 0; wedge < bends.length; wedge++) {
    if (vertices[wedge] === CORNER) bends[vertexOf ? vertexOf[wedge] : wedge] = 1;
  }
  return bends;
}

/** As {@linkcode reduceToCount}, to few triangles whose Hausdorff distance from `mesh` is measured to be within `error`. */
export async function reduceWithin(
  mesh: WedgeMesh,
  error: number,
  options: ReduceOptions = {},
): Promise<Uint32Array> {
  const { positions, vertexOf } = mesh;
  const { collapse, size } = withBlocks(await loadSimplifier(), mesh), guard = new Guard(mesh);
  const targetOf = (triangles: Uint32Array): Target => {
    const vertices = vertexOf ? gather(vertexOf, 1, triangles) : triangles;
    return buildTarget({ positions, faces: uniformCells(vertices, 3) });
  };
  const original = targetOf(mesh.triangles);
  // A distance of 0 can be measured only as closely as coordinates are rounded.
  const reach = original.boxes.subarray(0, 6).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const bound = Math.max(error, 8 * Number.EPSILON * reach);
  const search = (
    start: Uint32Array,
    tolerance: number,
    locked: Uint8Array,
    progress: ProgressOptions,
  ): Uint32Array => {
    const from = start === mesh.triangles ? original : targetOf(start);
    for (let i = 0; i < TRIES; tolerance *= 0.9 ** Math.max(++i - PATIENCE, 0)) {
      const stage = stageOf({ ...progress, locked }, 1 - 0.7 ** i, 1 - 0.7 ** (i + 1));
      const triangles = descend({ ...mesh, triangles: start }, collapse, guard, {
        count: 0,
        tolerance,
      }, stage);
      if (triangles.length > WORTHWHILE * start.length) break;
      if (checkBound(original, from, targetOf(triangles), bound, locked)) return triangles;
    }
    return start;
  };
  const { locked = new Uint8Array(positions.length / 3) } = options;
  const tolerance = Math.min(bound / PEAK, size);
  let found = mesh.triangles;
  if (found.length > 3 * DENSE) {
    const goal = { count: 0, tolerance: DRAFT * tolerance };
    const draft = descend(mesh, collapse, guard, goal, stageOf(options, 0, 0.3));
    const tried = search(draft, tolerance, locked.slice(), stageOf(options, 0.3, 0.9));
    if (tried !== draft) found = tried;
  }
  if (found === mesh.triangles) {
    found = search(found, tolerance, locked.slice(), stageOf(options, 0, 0.9));
  }
  if (tolerance >= NOISE * size) return found;
  const bends = findBends(mesh, found).map((bend, vertex) => bend | locked[vertex]);
  return search(found, NOISE * size, bends, stageOf(options, 0.9, 1));
}
