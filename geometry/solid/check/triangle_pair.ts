/**
 * Whether two triangles meet, by exact signs alone (as in Guigue and Devillers, "Fast and robust
 * triangle-triangle overlap test using orientation predicates", 2003). Vertices are numbers into `p`,
 * whose positions are distinct.
 */

import { areaAlong, volume } from "../../math/predicates.ts";

const { abs, sign } = Math;

/** An axis along which the triangle has area, the most if rounding can tell; −1 if it is a line. */
export function facingAxis(p: Float64Array, a: number, b: number, c: number): number {
  const x = abs(areaAlong(p, 0, a, b, c)), y = abs(areaAlong(p, 1, a, b, c));
  const z = abs(areaAlong(p, 2, a, b, c));
  return x > y && x > z ? 0 : y > z ? 1 : z > 0 ? 2 : -1;
}

/** Whether no two of three signs are opposite. */
function agree(s: number, t: number, u: number): boolean {
  return s >= 0 && t >= 0 && u >= 0 || s <= 0 && t <= 0 && u <= 0;
}

/** Whether the segment d e meets the triangle a b c, in whose plane it lies: no side separates them. */
function meetsInPlane(
  p: Float64Array,
  d: number,
  e: number,
  a: number,
  b: number,
  c: number,
): boolean {
  const axis = facingAxis(p, a, b, c), turn = sign(areaAlong(p, axis, a, b, c));
  if (turn * areaAlong(p, axis, a, b, d) < 0 && turn * areaAlong(p, axis, a, b, e) < 0) {
    return false;
  }
  if (turn * areaAlong(p, axis, b, c, d) < 0 && turn * areaAlong(p, axis, b, c, e) < 0) {
    return false;
  }
  if (turn * areaAlong(p, axis, c, a, d) < 0 && turn * areaAlong(p, axis, c, a, e) < 0) {
    return false;
  }
  const side = sign(areaAlong(p, axis, d, e, a));
  return !(side * areaAlong(p, axis, d, e, b) > 0 && side * areaAlong(p, axis, d, e, c) > 0);
}

/** Whether the segment d e has a point in the triangle a b c, their ends and sides included. */
function pierces(p: Float64Array, d: number, e: number, a: number, b: number, c: number): boolean {
  const from = sign(volume(p, a, b, c, d)), to = sign(volume(p, a, b, c, e));
  if (from === to) return from === 0 && meetsInPlane(p, d, e, a, b, c);
  return agree(volume(p, d, e, a, b), volume(p, d, e, b, c), volume(p, d, e, c, a));
}

/**
 * Whether, seen along `axis`, one side of the triangle at `t[i]` has beyond it all the vertices of
 * that at `t[j]` but its own ends. This settles most neighbours, flat ones too, with no close call.
 */
function hasSeparatingSide(
  p: Float64Array,
  t: Uint32Array,
  i: number,
  j: number,
  axis: number,
): boolean {
  const turn = sign(areaAlong(p, axis, t[i], t[i + 1], t[i + 2]));
  for (let k = 0, a = t[i + 2]; k < 3; a = t[i + k++]) {
    const b = t[i + k];
    let at = j;
    while (
      at < j + 3 && (t[at] === a || t[at] === b || turn * areaAlong(p, axis, a, b, t[at]) < 0)
    ) at++;
    if (at === j + 3) return true;
  }
  return false;
}

/**
 * Whether the triangles at `t[i]` and `t[j]` share any point beyond a common vertex or a common edge.
 * To touch is enough. Both must have area, and the first must have some along `axis`.
 */
export function trianglesMeet(
  p: Float64Array,
  t: Uint32Array,
  i: number,
  j: number,
  axis: number = facingAxis(p, t[i], t[i + 1], t[i + 2]),
): boolean {
  if (hasSeparatingSide(p, t, i, j, axis) || hasSeparatingSide(p, t, j, i, axis)) return false;
  let shared = 0, s = 0, u = 0;
  for (let k = 0; k < 3; k++) {
    for (let l = 0; l < 3; l++) if (t[i + k] === t[j + l]) shared++, s += k, u += l;
  }
  // With a common edge, a and d are off it; with a common vertex, they are that vertex.
  if (shared === 3) return true;
  if (shared === 2) s = 3 - s, u = 3 - u;
  const a = t[i + s], b = t[i + (s + 1) % 3], c = t[i + (s + 2) % 3];
  const d = t[j + u], e = t[j + (u + 1) % 3], f = t[j + (u + 2) % 3];
  // The edge does not separate them, so in one plane they are folded onto each other.
  if (shared === 2) return volume(p, a, b, c, d) === 0;
  if (pierces(p, e, f, a, b, c) || pierces(p, b, c, d, e, f)) return true;
  return shared === 0 && (pierces(p, d, e, a, b, c) || pierces(p, f, d, a, b, c) ||
    pierces(p, a, b, d, e, f) || pierces(p, c, a, d, e, f));
}
