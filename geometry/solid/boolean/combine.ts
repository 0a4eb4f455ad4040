/**
 * Booleans of triangle meshes, with every attribute. Manifold settles the topology on a float32 copy;
 * positions and attributes then come from the operands themselves, in doubles.
 */

import { type ProgressOptions, stageOf } from "../../../core/progress.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { dotAt, edgeInto, normalizeAt, triangleNormalInto } from "../../math/packed.ts";
import { add, byAxis, cross, dot, scale, subtract, vectorAt } from "../../math/vector.ts";
import { columnsOf, mapColumns } from "../../model/attributes.ts";
import { type Bounds, boundsOf } from "../../model/bounds.ts";
import { Blends, carry, type Stencils } from "../../model/carry.ts";
import { invertPicks, uniformCells } from "../../model/cells.ts";
import type { Mesh } from "../../model/geom.ts";
import { mergePieces } from "../../model/merge.ts";
import { remembered } from "../../model/remembered.ts";
import { reverseFaces } from "../../model/select.ts";
import { type BooleanOperation, type Pieces, runManifold } from "./manifold.ts";

/** Where Manifold works: a point `p` lies at `(p − origin) / unit` there. */
interface WorkingCoordinates {
  readonly origin: Vec3;
  readonly unit: number;
  /** In units: a little more than rounding can have parted faces that are meant to coincide. */
  readonly slack: number;
}

/** The bare result of a boolean. */
export interface Combined {
  /** All operands as one mesh, with those that are subtracted turned over. */
  readonly whole: Mesh;
  readonly positions: Float64Array;
  /** Three vertices for each triangle. Where the result touches itself, two may share a position. */
  readonly indices: Uint32Array;
  /** For each triangle, the face of `whole` that it is part of. */
  readonly sources: Uint32Array;
  /** For each vertex, its number in `whole`; −1 if it is new. */
  readonly kept: Int32Array;
}

/** The spacing of float32 numbers near 1. */
const GRAIN = 2 ** -23, MOST_SLACK = 1e-4;

/** A plane that leans less than this out of those before it says too little about a point. */
const LEAST_LEAN = 1e-4;

function length(vector: Vec3): number {
  return Math.hypot(...vector);
}

/** About the smallest operand, which has the finest detail. Round numbers leave float32 input exact. */
function chooseCoordinates(meshes: readonly Mesh[]): WorkingCoordinates {
  const boxes = meshes.map(({ positions }) => boundsOf(positions)!);
  const sizeOf = ({ min, max }: Bounds): number => Math.max(...subtract(max, min));
  const box = boxes.reduce((a, b) => sizeOf(b) < sizeOf(a) ? b : a);
  const unit = 2 ** Math.ceil(Math.log2(sizeOf(box) || 1));
  const origin = byAxis((k) => {
    const steps = Math.round((box.min[k] / 2 + box.max[k] / 2) / unit);
    return boxes.every(({ min, max }) => min[k] * max[k] <= 0) ? 0 : steps * unit;
  });
  const reach = boxes.reduce((most, { min, max }, i) => {
    const from = meshes[i].positions instanceof Float32Array ? [0, 0, 0] : origin;
    return Math.max(most, length(subtract(min, from)), length(subtract(max, from)));
  }, unit);
  return { origin, unit, slack: Math.min(8 * GRAIN * reach / unit, MOST_SLACK) };
}

/**
 * Moves vertices outward by `distance`, along their normals by angle. Faces square to an axis stay in
 * their planes: rounding keeps those exact, and Manifold settles exact ties by itself.
 */
function swell(p: Float64Array, triangles: Uint32Array, distance: number): void {
  const ways = new Float64Array(p.length),
    pinned = new Uint8Array(p.length),
    n = new Float64Array(9);
  for (let first = 0; first < triangles.length; first += 3) {
    const a = triangles[first], b = triangles[first + 1], c = triangles[first + 2];
    triangleNormalInto(n, 0, p, a, b, c);
    const area = normalizeAt(n, 0), isSquare = +!n[0] + +!n[1] + +!n[2] === 2;
    for (let i = 0; i < 3 && area > 0; i++) {
      const vertex = triangles[first + i];
      edgeInto(n, 3, p, vertex, triangles[first + (i + 1) % 3]);
      edgeInto(n, 6, p, vertex, triangles[first + (i + 2) % 3]);
      const angle = Math.atan2(area, dotAt(n, 3, n, 6));
      for (let k = 0; k < 3; k++) {
        if (!isSquare) ways[3 * vertex + k] += angle * n[k];
        else if (n[k]) pinned[3 * vertex + k] = 1;
      }
    }
  }
  for (let at = 0; at < p.length; at += 3) {
    for (let k = at; k < at + 3; k++) if (pinned[k]) ways[k] = 0;
    if (!(normalizeAt(ways, at) > 0)) continue;
    for (let k = at; k < at + 3; k++) p[k] += distance * ways[k];
  }
}

/**
 * Rounding would leave a film between slanted faces that coincide. So each operand after the first grows
 * by a trace of its own, which makes it cut or join cleanly, or shrinks if it is to intersect.
 */
function toWorking(
  mesh: Mesh,
  place: number,
  operation: BooleanOperation,
  working: WorkingCoordinates,
): Float64Array {
  const { positions, faces } = mesh, { origin, unit, slack } = working;
  const moved = new Float64Array(positions.length);
  for (let at = 0; at < moved.length; at += 3) {
    for (let k = 0; k < 3; k++) moved[at + k] = (positions[at + k] - origin[k]) / unit;
  }
  const trace = slack * (1 + 2 * ((place - 1) * Math.SQRT1_2 % 1));
  if (place > 0) swell(moved, faces.indices, operation === "intersect" ? -trace : trace);
  return moved;
}

/** A vertex is kept if it lies on a corner of a triangle that one of its own came from. */
function findKept(pieces: Pieces, old: Uint32Array, rounded: Float32Array): Int32Array {
  const { positions: p, indices, sources } = pieces, kept = new Int32Array(p.length / 3).fill(-1);
  for (let corner = 0; corner < indices.length; corner++) {
    const vertex = indices[corner], first = 3 * sources[corner / 3 | 0];
    for (let at = first; at < first + 3 && kept[vertex] < 0; at++) {
      const a = 3 * vertex, b = 3 * old[at];
      if (p[a] === rounded[b] && p[a + 1] === rounded[b + 1] && p[a + 2] === rounded[b + 2]) {
        kept[vertex] = old[at];
      }
    }
  }
  return kept;
}

interface Plane {
  readonly point: Vec3;
  readonly normal: Vec3;
}

/** The planes of the triangles, and for each edge that two share, one more that stands on it. */
function planesOf({ positions, faces: { indices } }: Mesh, faces: Iterable<number>): Plane[] {
  const planes: Plane[] = [], edges = new Set<string>();
  const push = (point: Vec3, normal: Vec3): void => {
    if (length(normal) > 0) planes.push({ point, normal: scale(normal, 1 / length(normal)) });
  };
  for (const face of faces) {
    const ids = indices.subarray(3 * face, 3 * face + 3);
    const points = Array.from(ids, (vertex) => vectorAt(positions, vertex));
    const normal = cross(subtract(points[1], points[0]), subtract(points[2], points[0]));
    push(points[0], normal);
    for (let k = 0, j = 2; k < 3; j = k++) {
      if (edges.has(`${ids[k]} ${ids[j]}`)) {
        push(points[k], cross(normal, subtract(points[k], points[j])));
      }
      edges.add(`${ids[j]} ${ids[k]}`);
    }
  }
  return planes;
}

/**
 * The point nearest to `start` on three of the planes, or as many as differ, by Gram-Schmidt with
 * pivoting. Planes that it misses by more than `reach` play no part.
 */
function settle(start: Vec3, planes: readonly Plane[], reach: number): Vec3 {
  const gapTo = ({ point, normal }: Plane): number => dot(subtract(point, start), normal);
  const near = planes.filter((plane) => Math.abs(gapTo(plane)) <= reach);
  let free = near.map(({ normal }) => normal), step: Vec3 = [0, 0, 0];
  for (let rank = 0; rank < 3 && near.length > 0; rank++) {
    const leans = free.map(length), lean = leans.reduce((a, b) => Math.max(a, b));
    if (lean < LEAST_LEAN) break;
    const best = leans.indexOf(lean), axis = scale(free[best], 1 / lean);
    const move = (gapTo(near[best]) - dot(step, near[best].normal)) / lean;
    if (Math.abs(move) > 64 * reach) break;
    step = add(step, scale(axis, move));
    free = free.map((normal) => subtract(normal, scale(axis, dot(normal, axis))));
  }
  // A face square to an axis stays exactly flat.
  return byAxis((k) => {
    const square = near.find(({ normal }) =>
      normal[(k + 1) % 3] === 0 && normal[(k + 2) % 3] === 0
    );
    return square ? square.point[k] : start[k] + step[k];
  });
}

/** Kept vertices as they were, and new ones where the triangles that made them meet. */
function restorePositions(
  pieces: Pieces,
  whole: Mesh,
  kept: Int32Array,
  { origin, unit, slack }: WorkingCoordinates,
): Float64Array {
  const { indices, sources } = pieces, makers = new Map<number, Set<number>>();
  const positions = new Float64Array(pieces.positions.length), old = whole.positions;
  for (let vertex = 0; vertex < kept.length; vertex++) {
    if (kept[vertex] < 0) continue;
    for (let k = 0; k < 3; k++) positions[3 * vertex + k] = old[3 * kept[vertex] + k];
  }
  for (let corner = 0; corner < indices.length; corner++) {
    if (kept[indices[corner]] >= 0) continue;
    remembered(makers, indices[corner], () => new Set<number>()).add(sources[corner / 3 | 0]);
  }
  for (const [vertex, faces] of makers) {
    const rough = vectorAt(pieces.positions, vertex);
    const reach = unit * (4 * slack + 4 * GRAIN * length(rough));
    const start = add(origin, scale(rough, unit));
    positions.set(settle(start, planesOf(whole, faces), reach), 3 * vertex);
  }
  return positions;
}

function insideOut(mesh: Mesh): Mesh {
  return mapColumns(
    reverseFaces(mesh),
    ({ moves, values }) => moves === "normal" ? values.map((x) => 0 - x) : values,
  );
}

/**
 * The boolean of meshes of triangles alone, which are closed and oriented by the numbers of their
 * vertices. Nothing is welded or checked.
 */
export async function combine(
  operation: BooleanOperation,
  meshes: readonly Mesh[],
  options: ProgressOptions = {},
): Promise<Combined> {
  const working = chooseCoordinates(meshes);
  const whole = mergePieces(meshes.map((mesh, i) => ({
    mesh: operation === "subtract" && i > 0 ? insideOut(mesh) : mesh,
  })));
  const rounded = new Float32Array(whole.positions.length);
  let at = 0;
  const operands = meshes.map((mesh, i) => {
    const positions = rounded.subarray(at, at += mesh.positions.length);
    positions.set(toWorking(mesh, i, operation, working));
    return { positions, indices: mesh.faces.indices };
  });
  const pieces = await runManifold(operation, operands, stageOf(options, 0, 0.95));
  const kept = findKept(pieces, whole.faces.indices, rounded);
  return { ...pieces, whole, kept, positions: restorePositions(pieces, whole, kept, working) };
}

/** Adds the blend of the corners of `face`, or of what `names` has for them, that lies at `point`. */
function blendAt(
  blends: Blends,
  whole: Mesh,
  face: number,
  point: Vec3,
  names?: Uint32Array,
): void {
  const arms = [0, 1, 2].map((k) =>
    subtract(vectorAt(whole.positions, whole.faces.indices[3 * face + k]), point)
  );
  const normal = cross(subtract(arms[1], arms[0]), subtract(arms[2], arms[0]));
  const areas = byAxis((k) =>
    Math.max(0, dot(normal, cross(arms[(k + 1) % 3], arms[(k + 2) % 3])))
  );
  const sum = areas[0] + areas[1] + areas[2];
  for (let k = 0, corner = 3 * face; k < 3; k++, corner++) {
    if (areas[k] > 0 || !sum) blends.add(names?.[corner] ?? corner, sum ? areas[k] / sum : 1 / 3);
  }
  blends.end();
}

/** For each of `corners` of the result, its blend of the corners, or `names`, of its source. */
function blendCorners(
  combined: Combined,
  corners: Iterable<number>,
  names?: Uint32Array,
): Stencils {
  const { whole, positions, indices, sources, kept } = combined, old = whole.faces.indices;
  const blends = new Blends();
  for (const corner of corners) {
    const vertex = indices[corner], face = sources[corner / 3 | 0];
    let at = 3 * face;
    while (at < 3 * face + 3 && old[at] !== kept[vertex]) at++;
    if (at < 3 * face + 3) blends.copy(names?.[at] ?? at);
    else blendAt(blends, whole, face, vectorAt(positions, vertex), names);
  }
  return blends.stencils();
}

/** The result as a mesh with all attributes. Each vertex takes its own from one of its triangles. */
export function dressCombined(combined: Combined): Mesh {
  const { whole, positions, indices, sources } = combined, columns = columnsOf(whole);
  const has = (domain: string): boolean =>
    columns.some(({ on, key }) => on === domain && key !== "positions");
  const leaders = invertPicks(indices, positions.length / 3);
  const { positions: _, ...rest } = whole;
  const carried = carry(rest, {
    faces: sources,
    vertices: has("vertices") ? blendCorners(combined, leaders, whole.faces.indices) : undefined,
    corners: has("corners") ? blendCorners(combined, indices.keys()) : undefined,
  });
  return { ...carried, positions, faces: uniformCells(indices, 3) };
}
