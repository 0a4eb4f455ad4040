/** The triangle that is being shaded. Places are in the world, but measured from the camera. */

import { toLinear } from "./texels";
import { add, cross, dot, sub, times, unit, x, y } from "./vector";

/** Each has a vector for each corner. A tangent ends in the sign of its bitangent. */
export const COLORS = memory.data(48, 16), PLACES = memory.data(48, 16);
export const NORMALS = memory.data(48, 16), TANGENTS = memory.data(48, 16);
/** For each of four sets: s and t at each corner, then the area between them; NaN if there are none. */
export const UVS = memory.data(4 * 64, 16), AREA = 48;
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
  const at = UVS + 64 * set;
  v128.store(at + 16 * k, f32x4(s, t, 0, 0));
  if (k < 2) return;
  const b = sub(v128.load(at, 16), v128.load(at)), c = sub(v128.load(at, 32), v128.load(at));
  store<f32>(at, abs(x(b) * y(c) - y(b) * x(c)) / 2, AREA);
}

export function setTangent(k: usize, tx: f32, ty: f32, tz: f32, sign: f32): void {
  v128.store(TANGENTS + 16 * k, f32x4(tx, ty, tz, sign));
}

/** A difference of s and t through a map's matrix, whose rows are at `matrix`. */
export function turned(st: v128, matrix: usize): v128 {
  return add(times(v128.load(matrix), x(st)), times(v128.load(matrix, 16), y(st)));
}

/** From the directions in which a map's s and t grow across the triangle (Lengyel, 2001). */
function deriveTangents(uvs: usize, matrix: usize, side: f32): void {
  const b = turned(sub(v128.load(uvs, 16), v128.load(uvs)), matrix);
  const c = turned(sub(v128.load(uvs, 32), v128.load(uvs)), matrix);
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

/** To be called once the corners are set. */
export function beginTriangle(hasTangents: bool, showsBack: bool): void {
  const a = v128.load(NORMALS), b = v128.load(NORMALS, 16), c = v128.load(NORMALS, 32);
  bend = 3 - dot(a, b) - dot(b, c) - dot(c, a);
  if (!bumpUvs) return;
  // From behind, the whole frame is reversed, as the normal is already.
  const side: f32 = showsBack ? -1 : 1;
  if (!hasTangents) deriveTangents(bumpUvs, bumpMatrix, side);
  for (let at = TANGENTS; at < TANGENTS + 48; at += 16) v128.store(at, times(v128.load(at), side));
}
