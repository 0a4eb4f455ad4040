/** The triangle that is being shaded. Places are in the world, but measured from the camera. */

import { toLinear } from "./texels";
import { add, cross, dot, mul, sub, times, unit, x, y, z } from "./vector";

/** Each has a vector for each corner. A tangent ends in the sign of its bitangent. */
export const COLORS = memory.data(48, 16), PLACES = memory.data(48, 16);
export const NORMALS = memory.data(48, 16), TANGENTS = memory.data(48, 16);
/** For each of four sets: s and t at each corner; NaN if there are none. */
export const UVS = memory.data(4 * 64, 16);
/** The x, y and z of the two sides from the first corner and of their cross product; and the sides' dot products. */
const SIDES = memory.data(48, 16), PRODUCTS = memory.data(16, 16);
/** The squared turn of the normal across the triangle. */
export let bend: f32 = 0;

/** The value at a point, from the weights of the last two corners. */
export function between(corners: usize, v: f32, w: f32): v128 {
  const a = v128.load(corners);
  return add(
    a,
    add(times(sub(v128.load(corners, 16), a), v), times(sub(v128.load(corners, 32), a), w)),
  );
}

/** The colour is sRGB, and the normal is on the side that is seen. */
export function setCorner(
  k: usize,
  red: f32,
  green: f32,
  blue: f32,
  alpha: f32,
  px: f32,
  py: f32,
  pz: f32,
  nx: f32,
  ny: f32,
  nz: f32,
): void {
  v128.store(COLORS + 16 * k, f32x4(toLinear(red), toLinear(green), toLinear(blue), alpha));
  v128.store(PLACES + 16 * k, f32x4(px, py, pz, 0));
  v128.store(NORMALS + 16 * k, unit(f32x4(nx, ny, nz, 0)));
}

export function setUv(set: usize, k: usize, s: f32, t: f32): void {
  v128.store(UVS + 64 * set + 16 * k, f32x4(s, t, 0, 0));
}

export function setTangent(k: usize, tx: f32, ty: f32, tz: f32, sign: f32): void {
  v128.store(TANGENTS + 16 * k, f32x4(tx, ty, tz, sign));
}

/** A difference of s and t through a map's matrix, whose rows are at `matrix`. */
export function turned(st: v128, matrix: usize): v128 {
  return add(times(v128.load(matrix), x(st)), times(v128.load(matrix, 16), y(st)));
}

/**
 * A pixel covers an ellipse of texels, whose longer axis p must choose the mipmap, or slanting faces
 * would alias. p² + q² − pq is near its square, and is the sum of the four products of `slantAt` with
 * this, for a map whose texels differ by `b` and `c` along the triangle's sides.
 */
export function stretchOf(b: v128, c: v128): v128 {
  return f32x4(dot(c, c), -2 * dot(b, c), dot(b, b), -abs(z(cross(b, c))));
}

/** The dot products of the sides as they are seen, and their area, for a pixel that covers the share `footprint`. */
export function slantAt(toEye: v128, footprint: f32): v128 {
  const level = add(times(v128.load(SIDES), x(toEye)), times(v128.load(SIDES, 16), y(toEye)));
  const along = add(level, times(v128.load(SIDES, 32), z(toEye)));
  const lost = mul(
    f32x4.shuffle(along, along, 0, 0, 1, 3),
    f32x4.shuffle(along, along, 0, 1, 1, 3),
  );
  const seen = times(sub(v128.load(PRODUCTS), lost), footprint / (2 * abs(z(along))));
  return f32x4.replace_lane(seen, 3, footprint / 2);
}

function measureSides(): void {
  const b = sub(v128.load(PLACES, 16), v128.load(PLACES)),
    c = sub(v128.load(PLACES, 32), v128.load(PLACES));
  const across = cross(b, c);
  v128.store(SIDES, f32x4(x(b), x(c), x(across), 0)),
    v128.store(SIDES, f32x4(y(b), y(c), y(across), 0), 16);
  v128.store(SIDES, f32x4(z(b), z(c), z(across), 0), 32);
  v128.store(PRODUCTS, f32x4(dot(b, b), dot(b, c), dot(c, c), 0));
}

/** The difference of a map's s and t from the first corner to corner `k`. */
export function sideOf(uvs: usize, k: usize, matrix: usize): v128 {
  return turned(sub(v128.load(uvs + 16 * k), v128.load(uvs)), matrix);
}

/** From the directions in which a map's s and t grow across the triangle (Lengyel, 2001). */
function deriveTangents(uvs: usize, matrix: usize, side: f32): void {
  const b = sideOf(uvs, 1, matrix), c = sideOf(uvs, 2, matrix);
  const toB = sub(v128.load(PLACES, 16), v128.load(PLACES));
  const toC = sub(v128.load(PLACES, 32), v128.load(PLACES));
  const sign = copysign<f32>(1, x(b) * y(c) - y(b) * x(c));
  const along = unit(times(sub(times(toB, y(c)), times(toC, y(b))), sign));
  const across = times(sub(times(toC, x(b)), times(toB, x(c))), sign);
  const hand = copysign(side, side * dot(v128.load(NORMALS), cross(along, across)));
  for (let k = 0; k < 48; k += 16) v128.store(TANGENTS + k, f32x4.replace_lane(along, 3, hand));
}

/** The coordinates and the matrix of the map that gives the tangents, where the mesh has none. */
let bumpUvs: usize = 0, bumpMatrix: usize = 0;

export function setBumps(uvs: usize, matrix: usize): void {
  bumpUvs = uvs, bumpMatrix = matrix;
}

export function measureTriangle(hasTangents: bool, showsBack: bool): void {
  const a = v128.load(NORMALS), b = v128.load(NORMALS, 16), c = v128.load(NORMALS, 32);
  bend = 3 - dot(a, b) - dot(b, c) - dot(c, a);
  measureSides();
  if (!bumpUvs) return;
  // From behind, the whole frame is reversed, as the normal is already.
  const side: f32 = showsBack ? -1 : 1;
  if (!hasTangents) deriveTangents(bumpUvs, bumpMatrix, side);
  for (let at = TANGENTS; at < TANGENTS + 48; at += 16) v128.store(at, times(v128.load(at), side));
}
