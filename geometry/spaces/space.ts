/**
 * Euclidean, hyperbolic and spherical space in one formulation. With curvature k, points are scaled so
 * that k (x² + y² + z²) + w² = 1, and sin and cos stand for sinh and cosh, or for d and 1.
 */

import { OoglError } from "../../core/error.ts";
import type { Space } from "../model/geom.ts";
import {
  determinant,
  IDENTITY,
  invert,
  isFiniteMatrix,
  type Matrix,
  transpose,
  type Vec3,
} from "../math/matrix.ts";
import { compose, rotation, type SpaceOptions } from "../transform/motions.ts";
import { exactDot, multiplyPoint } from "../math/vector.ts";

/** x, y, z, w. */
export type Vec4 = readonly [number, number, number, number];

/** Projective coordinates, as files hold them: w is 1 if absent. In spherical space its sign counts. */
export type Point = Vec3 | Vec4;

/** Options of {@linkcode isIsometry}. */
export interface IsometryOptions extends SpaceOptions {
  /** The relative error allowed; 1e-4 if absent, which admits numbers printed with five digits. */
  readonly tolerance?: number;
}

const ORIGIN: Vec4 = [0, 0, 0, 1];

/** −1 for hyperbolic space, 0 for Euclidean and 1 for spherical. */
export function curvatureOf(space: Space = "euclidean"): -1 | 0 | 1 {
  if (space === "euclidean") return 0;
  if (space === "hyperbolic") return -1;
  if (space === "spherical") return 1;
  throw new OoglError(`the space "${space}" is not euclidean, hyperbolic or spherical`);
}

function vec4(entry: (i: number) => number): Vec4 {
  return [entry(0) + 0, entry(1) + 0, entry(2) + 0, entry(3) + 0];
}

function sine(x: number, k: number): number {
  return k < 0 ? Math.sinh(x) : k > 0 ? Math.sin(x) : x;
}

/** xx' + yy' + zz' + k ww', for the curvature k. It measures tangent vectors and normals. */
export function innerProduct(p: Point, q: Point, { space }: SpaceOptions = {}): number {
  return exactDot([p[0], p[1], p[2], curvatureOf(space) * (p[3] ?? 1)], vec4((i) => q[i] ?? 1));
}

export function pointError(point: Point, why: string): OoglError {
  return new OoglError(`the point (${point.join(", ")}) ${why}`);
}

/** Four coordinates of moderate size, with w > 0 where its sign is free, and the square of their norm. */
function checked(point: Point, k: number): { p: Vec4; square: number } {
  if (point.length < 3 || point.length > 4 || !point.every(Number.isFinite)) {
    throw pointError(point, "is not 3 or 4 finite numbers");
  }
  const w = point[3] ?? 1,
    size = k === 0 ? Math.abs(w) : Math.hypot(point[0], point[1], point[2], w);
  // Dividing by a power of two rounds nothing.
  const scale = (k <= 0 && w < 0 ? -1 : 1) * 2 ** Math.floor(Math.log2(size));
  const p = vec4((i) => (point[i] ?? 1) / scale);
  const square = k === 0 ? p[3] * p[3] : exactDot(p, [k * p[0], k * p[1], k * p[2], p[3]]);
  if (square > 0) return { p, square };
  if (k < 0) {
    throw pointError(point, "is not inside the unit ball, which is all of hyperbolic space");
  }
  throw pointError(point, k === 0 ? "is at infinity" : "is no point of spherical space");
}

/**
 * The multiple of `point` that lies on the hyperboloid, on the unit 3-sphere, or at w = 1.
 *
 * @throws {OoglError} If the point is not in the space.
 */
export function unitPoint(point: Point, { space }: SpaceOptions = {}): Vec4 {
  const { p, square } = checked(point, curvatureOf(space)), norm = Math.sqrt(square);
  return vec4((i) => p[i] / norm);
}

/**
 * The distance between two points. It keeps its digits for close points, near the boundary of
 * hyperbolic space and near antipodes, where the inverse cosine of an inner product does not.
 *
 * @throws {OoglError} If a point is not in the space, such as outside the hyperbolic unit ball.
 * @example
 * ```ts
 * import { ok } from "node:assert";
 * const d = distance([0, 0, 0], [Math.tanh(2), 0, 0], { space: "hyperbolic" });
 * ok(Math.abs(d - 2) < 1e-14);
 * ```
 */
export function distance(from: Point, to: Point, { space }: SpaceOptions = {}): number {
  const k = curvatureOf(space), { p, square } = checked(from, k);
  const { p: q, square: other } = checked(to, k);
  const minor = (i: number, j: number): number => exactDot([p[i], -p[j]], [q[j], q[i]]);
  const step = [minor(3, 0), minor(3, 1), minor(3, 2)], length = Math.hypot(...step);
  if (k === 0) return length / (p[3] * q[3]);
  if (k > 0) {
    return Math.atan2(Math.hypot(length, minor(0, 1), minor(1, 2), minor(2, 0)), exactDot(p, q));
  }
  // sinh² d is (|step|² − |p × q|²) / (square · other); as a sum of squares nothing cancels.
  const radial = exactDot(step, p) / Math.sqrt(square);
  return Math.asinh(Math.hypot(length, radial) / (p[3] * Math.sqrt(other)));
}

/** The distance to (x, y, z, w) of any scale, at curvature `k`. Unchecked: outside the space, infinite. */
export function distanceFromOrigin(p: ArrayLike<number>, k: number): number {
  const length = Math.sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]),
    radius = length / Math.abs(p[3]);
  if (k > 0) return Math.atan2(length, p[3]);
  return k === 0 ? radius : radius < 1 ? Math.atanh(radius) : Infinity;
}

/** The ends, scaled, and the length of the one shortest path between two points. */
function segment(from: Point, to: Point, options: SpaceOptions): [Vec4, Vec4, number] {
  const length = distance(from, to, options);
  if (options.space === "spherical" && Math.PI - length < 1e-14) {
    throw new OoglError(`no single geodesic joins the antipodes (${from}) and (${to})`);
  }
  return [unitPoint(from, options), unitPoint(to, options), length];
}

/**
 * The point at `fraction` of the distance along the geodesic from one point to another, scaled as by
 * {@linkcode unitPoint}. Fractions outside 0..1 go on past the ends.
 *
 * @throws {OoglError} If a point is not in the space, or the two are antipodes.
 */
export function pointBetween(
  from: Point,
  to: Point,
  fraction: number,
  options: SpaceOptions = {},
): Vec4 {
  const [p, q, length] = segment(from, to, options), k = curvatureOf(options.space);
  if (k === 0 || length === 0) return vec4((i) => p[i] + fraction * (q[i] - p[i]));
  const a = sine((1 - fraction) * length, k), b = sine(fraction * length, k);
  return vec4((i) => (a * p[i] + b * q[i]) / sine(length, k));
}

/** The matrix of X ↦ X + Σ (X · measure) direction. */
function identityPlus(...terms: [measure: Vec4, direction: Vec4][]): Matrix {
  return IDENTITY.map((one, i) => terms.reduce((sum, [a, b]) => sum + a[i >> 2] * b[i & 3], one));
}

/** The translation from `p` to `q`, which are scaled and `length` apart. */
function slide(p: Vec4, q: Vec4, length: number, k: number): Matrix {
  const sum = vec4((i) => p[i] + q[i]), step = vec4((i) => q[i] - p[i]);
  const bend = k && k * (k < 0 ? Math.tanh(length / 2) : Math.tan(length / 2)) ** 2;
  const dual = (v: Vec4): Vec4 => [k * v[0], k * v[1], k * v[2], v[3]];
  return identityPlus(
    [dual(sum), vec4((i) => (step[i] - bend * sum[i]) / 2)],
    [dual(step), vec4((i) => -q[i])],
  );
}

/**
 * The isometry that slides one point to another along their geodesic, without turning about it.
 *
 * @throws {OoglError} If a point is not in the space, or the two are antipodes.
 */
export function translationBetween(from: Point, to: Point, options: SpaceOptions = {}): Matrix {
  return slide(...segment(from, to, options), curvatureOf(options.space));
}

/**
 * The right-handed rotation about the geodesic that runs from one point through another.
 *
 * @throws {OoglError} If a point is not in the space, or the two are equal or antipodes.
 */
export function rotationAbout(
  from: Point,
  to: Point,
  degrees: number,
  options: SpaceOptions = {},
): Matrix {
  const [start, end, length] = segment(from, to, options), k = curvatureOf(options.space);
  if (length === 0) throw new OoglError(`an axis needs two points, but both are (${from})`);
  // Antipodes give the same axis; one pair starts in the origin's half of the sphere.
  const side = start[3] < 0 ? -1 : 1, p = vec4((i) => side * start[i]);
  const step = vec4((i) => side * (end[i] - start[i])), away = distance(ORIGIN, from, options);
  const reach = side < 0 ? Math.PI - away : away, home = slide(p, ORIGIN, reach, k);
  const [x, y, z] = multiplyPoint(step, home);
  return compose(home, rotation([x, y, z], degrees), slide(ORIGIN, p, reach, k));
}

/**
 * The reflection in the plane a x + b y + c z = d w, given as `[a, b, c, d]`.
 *
 * @throws {OoglError} If that is no plane of the space, as when it misses the hyperbolic unit ball.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(reflection([1, 0, 0, 3]).slice(12), [6, 0, 0, 1]);
 * ```
 */
export function reflection(plane: Vec4, options: SpaceOptions = {}): Matrix {
  const [a, b, c, d] = plane, k = curvatureOf(options.space);
  const normal: Vec4 = [a, b, c, -k * d], square = innerProduct(normal, normal, options);
  if (plane.length !== 4 || !(square > 0 && square < Infinity)) {
    const why = square <= 0 && k < 0 ? "does not cut the unit ball" : "has no direction";
    throw new OoglError(`the plane (${plane.join(", ")}) ${why}`);
  }
  return identityPlus([[a, b, c, -d], vec4((i) => -2 * normal[i] / square)]);
}

function rowsOf(m: Matrix): Vec4[] {
  return [0, 4, 8, 12].map((at) => vec4((i) => m[at + i]));
}

/** Whether the matrix keeps all distances of the space. A multiple of a matrix is the same map. */
export function isIsometry(matrix: Matrix, options: IsometryOptions = {}): boolean {
  const { tolerance = 1e-4 } = options, k = curvatureOf(options.space);
  if (!isFiniteMatrix(matrix)) return false;
  const rows = rowsOf(matrix).slice(0, k === 0 ? 3 : 4);
  const sizes = rows.map((row) => Math.hypot(...row));
  const fits = (scale: number): boolean =>
    rows.every((a, i) =>
      rows.every((b, j) => {
        const wanted = i !== j ? 0 : i === 3 ? k * scale : scale;
        return Math.abs(innerProduct(a, b, options) - wanted) < tolerance * sizes[i] * sizes[j];
      })
    );
  // Rounding spoils the determinant of a long hyperbolic translation, so 1 is tried first.
  if (k !== 0) return fits(1) || fits(Math.sqrt(Math.abs(determinant(matrix))));
  return rows.every((row, i) => Math.abs(row[3]) < tolerance * sizes[i]) && fits(matrix[15] ** 2);
}

/** The orthogonal factor of the polar decomposition, by Newton's method (Higham, 1986). */
function nearestOrthogonal(m: Matrix): Matrix | undefined {
  for (let round = 0; round < 100; round++) {
    const inverse = invert(transpose(m));
    if (!inverse) return undefined;
    const close = m.every((value, i) => Math.abs(value - inverse[i]) < 1e-9);
    m = m.map((value, i) => (value + inverse[i]) / 2);
    if (close) return m;
  }
  return undefined;
}

/**
 * The isometry close to `matrix`, which rounding or a long product has made drift from one. The origin
 * still goes where it went, and no axis is favoured.
 *
 * @throws {OoglError} If the matrix is singular or not 16 finite numbers.
 */
export function orthonormalize(matrix: Matrix, options: SpaceOptions = {}): Matrix {
  if (!isFiniteMatrix(matrix)) {
    throw new OoglError("the matrix is not 16 finite numbers");
  }
  const k = curvatureOf(options.space), side = matrix[15] < 0 ? -1 : 1;
  const rows = rowsOf(matrix.map((value) => side * value)), [x, y, z] = rows[3];
  // Far out, drift can carry the point out of the ball, while x, y and z still say where it is.
  const p: Vec4 = k < 0 ? [x, y, z, Math.hypot(1, x, y, z)] : unitPoint(rows[3], options);
  const reach = k < 0 ? Math.asinh(Math.hypot(x, y, z)) : distance(ORIGIN, p, options);
  // The matrix is a turn about the origin, then the translation to p.
  const turn = nearestOrthogonal(rows.flatMap((row, i) => {
    const lean = k === 0 ? 0 : row[3] / (1 + p[3]);
    return i === 3 ? ORIGIN : vec4((j) => j === 3 ? 0 : row[j] - lean * p[j]);
  }));
  if (!turn) throw new OoglError("a singular matrix is close to no isometry");
  return compose(turn, slide(ORIGIN, p, reach, k)).map((value) => (k > 0 ? side : 1) * value + 0);
}
