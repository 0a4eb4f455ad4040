/** Convex polyhedra in homogeneous coordinates, cut out of half-spaces. */

import { determinant, IDENTITY, invert, type Matrix, transpose } from "../math/matrix.ts";
import { remembered } from "../model/remembered.ts";
import { unit } from "../math/vector.ts";

/** x, y, z, w. Positive multiples are the same point; a negative one is its antipode. */
export type Point = readonly number[];

/** The points P with `plane` · P ≤ 0. */
export interface Wall {
  readonly plane: Point;
  /** The element that takes the centre to its mirror image in the wall; absent for a mere cut. */
  readonly element?: Matrix;
}

/** Faces that meet share their `Point` objects. */
export interface Face {
  readonly wall: Wall;
  /** Counter-clockwise from outside. */
  readonly corners: readonly Point[];
}

const dot4 = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];

export const radiusOf = (p: Point): number => Math.sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);

const rowsOf = (m: Matrix): Point[] => [0, 4, 8, 12].map((at) => m.slice(at, at + 4));
const negated = (p: Point): Point => p.map((x) => -x);

export function cornersOf(faces: readonly Face[]): Point[] {
  return [...new Set(faces.flatMap((face) => face.corners))];
}

/** The cube from −`half` to `half`. */
export function cube(half: number): Face[] {
  const points = Array.from(
    { length: 8 },
    (_, i) => [...[1, 2, 4].map((bit) => i & bit ? half : -half), 1],
  );
  return [0, 1, 2].flatMap((axis) => {
    const [a, u, v] = [0, 1, 2].map((k) => 1 << (axis + k) % 3);
    return [[a, a + u, a + u + v, a + v], [0, v, u + v, u]].map((ring, back) => ({
      wall: { plane: [...[0, 1, 2].map((k) => k === axis ? 1 - 2 * back : 0), -half] },
      corners: ring.map((i) => points[i]),
    }));
  });
}

/** How far `p` is outside the plane; 0 if that is within `tolerance` of its size. */
function height(p: Point, plane: Point, tolerance: number): number {
  const value = dot4(p, plane);
  return Math.abs(value) > tolerance * (radiusOf(p) + Math.abs(plane[3] * p[3])) ? value : 0;
}

/** The polygon that closes the hole among `faces`, unless its boundary is not one simple loop. */
function capOf(faces: readonly Face[]): Point[] | undefined {
  const ends = new Map<Point, Set<Point>>();
  for (const { corners } of faces) {
    corners.forEach((a, i) => {
      const b = corners[(i + 1) % corners.length];
      if (!ends.get(a)?.delete(b)) remembered(ends, b, () => new Set()).add(a);
    });
  }
  const boundary = [...ends].filter(([, next]) => next.size > 0);
  if (boundary.length < 3 || boundary.some(([, next]) => next.size > 1)) return undefined;
  const loop = boundary.slice(0, 1).map(([first]) => first);
  while (loop.length < boundary.length) {
    const [next] = ends.get(loop[loop.length - 1])!;
    if (next === loop[0]) return undefined;
    loop.push(next);
  }
  return loop;
}

function cutOnce(faces: readonly Face[], wall: Wall, tolerance: number): Face[] | undefined {
  const crossings = new Map<Point, Map<Point, Point>>(), kept: Face[] = [];
  const crossing = (inner: Point, outer: Point): Point =>
    remembered(remembered(crossings, inner, () => new Map()), outer, () => {
      const below = dot4(inner, wall.plane), t = below / (below - dot4(outer, wall.plane));
      return inner.map((x, k) => x + t * (outer[k] - x));
    });
  for (const face of faces) {
    const heights = face.corners.map((p) => height(p, wall.plane, tolerance));
    if (!heights.some((value) => value < 0)) continue;
    const corners: Point[] = [];
    face.corners.forEach((a, i) => {
      const j = (i + 1) % heights.length, b = face.corners[j];
      if (heights[i] <= 0) corners.push(a);
      if (heights[i] < 0 && heights[j] > 0) corners.push(crossing(a, b));
      if (heights[i] > 0 && heights[j] < 0) corners.push(crossing(b, a));
    });
    kept.push({ wall: face.wall, corners });
  }
  const corners = capOf(kept);
  return corners && [...kept, { wall, corners }];
}

/**
 * What is left of a polyhedron inside all the walls. A corner within `tolerance` of a wall counts as
 * on it, so that many planes through one point leave one corner.
 */
export function cutBy(faces: Face[], walls: readonly Wall[], tolerance: number): Face[] {
  let corners = cornersOf(faces);
  for (const wall of walls) {
    if (!corners.some((p) => height(p, wall.plane, tolerance) > 0)) continue;
    faces = cutOnce(faces, wall, tolerance) ?? cutOnce(faces, wall, tolerance / 100) ?? faces;
    corners = cornersOf(faces);
  }
  return faces;
}

/** Picks walls that span all of them, adding their directions to the orthonormal `basis`. */
function spanning(walls: readonly Wall[], basis: Point[], tolerance: number): Wall[] {
  const picked: Wall[] = [];
  const across = (p: Point, axis: Point): Point => p.map((x, k) => x - dot4(p, axis) * axis[k]);
  while (basis.length < 4 && walls.length > 0) {
    const rests = walls.map(({ plane }) => basis.reduce(across, plane));
    const sizes = rests.map((rest) => Math.sqrt(dot4(rest, rest)));
    const best = sizes.reduce((most, size, i) => size > sizes[most] ? i : most, 0);
    if (!(sizes[best] > tolerance)) break;
    picked.push(walls[best]);
    basis.push(unit(rests[best]));
  }
  return picked;
}

/** The tetrahedron inside four independent walls. */
function simplex(walls: readonly Wall[]): Face[] {
  const inverse = invert(walls.flatMap(({ plane }) => plane))!;
  const points = rowsOf(transpose(inverse)).map((p) => unit(negated(p)));
  return walls.map((wall, i) => {
    const corners = points.filter((_, k) => k !== i);
    if (determinant([...corners, points[i]].flat()) < 0) corners.reverse();
    return { wall, corners };
  });
}

/**
 * The boundary of the part of the 3-sphere inside all the walls. A hemisphere, a lens or a spindle
 * holds antipodes, which no polygon can: it is found in 8, 4 or 2 pieces, and so are its faces.
 */
export function sphericalCell(walls: readonly Wall[], tolerance: number): Face[] {
  const basis: Point[] = [], spanningWalls = spanning(walls, basis, 10 * tolerance);
  spanning(rowsOf(IDENTITY).map((plane) => ({ plane })), basis, 0);
  const free = basis.slice(spanningWalls.length), seen: Point[] = [];
  const shared = (point: Point): Point => {
    const p = unit(point);
    const same = seen.find((q) => q.every((x, k) => Math.abs(x - p[k]) < tolerance / 10));
    return same ?? seen[seen.push(p) - 1];
  };
  return Array.from({ length: 2 ** free.length }, (_, piece) => {
    const cuts = free.map((axis, k) => ({ plane: piece >> k & 1 ? negated(axis) : axis }));
    return cutBy(simplex([...spanningWalls, ...cuts]), walls, tolerance);
  }).flat().filter(({ wall }) => wall.element)
    .map(({ wall, corners }) => ({ wall, corners: corners.map(shared) }));
}
