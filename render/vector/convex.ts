/** Convex polygons on the screen. */

/** x, y, x, y, ... counter-clockwise. */
export type Polygon = readonly number[];

/** The function a x + b y + c, and the half-plane in which it is positive. */
export type Linear = readonly [a: number, b: number, c: number];

/** Pixels. What is thinner is taken for an effect of rounding. */
export const THINNEST = 0.002;

export function rectangle(x: number, y: number, width: number, height: number): Polygon {
  return [x, y, x + width, y, x + width, y + height, x, y + height];
}

export function valueAt(f: Linear, x: number, y: number): number {
  return f[0] * x + f[1] * y + f[2];
}

export function negated(f: Linear): Linear {
  return [-f[0], -f[1], -f[2]];
}

/** The function that has these values at the corners of a triangle. */
export function linearThrough(p: Polygon, first: number, second: number, third: number): Linear {
  const bx = p[2] - p[0], by = p[3] - p[1], cx = p[4] - p[0], cy = p[5] - p[1];
  const per = 1 / (bx * cy - by * cx), db = second - first, dc = third - first;
  const a = (db * cy - dc * by) * per, b = (dc * bx - db * cx) * per;
  return [a, b, first - a * p[0] - b * p[1]];
}

export function greatest(f: Linear, p: Polygon): number {
  let most = -Infinity;
  for (let i = 0; i < p.length; i += 2) most = Math.max(most, f[0] * p[i] + f[1] * p[i + 1]);
  return most + f[2];
}

export function least(f: Linear, p: Polygon): number {
  let low = Infinity;
  for (let i = 0; i < p.length; i += 2) low = Math.min(low, f[0] * p[i] + f[1] * p[i + 1]);
  return low + f[2];
}

/** The length of the longest side. */
export function lengthOf(p: Polygon): number {
  let most = 0;
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const dx = p[i] - p[j], dy = p[i + 1] - p[j + 1];
    most = Math.max(most, dx * dx + dy * dy);
  }
  return Math.sqrt(most);
}

export function areaOf(p: Polygon): number {
  let twice = 0;
  for (let i = 4; i < p.length; i += 2) {
    twice += (p[i - 2] - p[0]) * (p[i + 1] - p[1]) - (p[i - 1] - p[1]) * (p[i] - p[0]);
  }
  return twice / 2;
}

/** For a triangle, its least height; 0 for no polygon. */
export function thicknessOf(p: Polygon): number {
  const area = areaOf(p);
  return area > 0 ? 2 * area / lengthOf(p) : 0;
}

/** The mean of the corners' x (0) or y (1). */
export function middleOf(p: Polygon, axis: 0 | 1): number {
  let sum = 0;
  for (let i = axis; i < p.length; i += 2) sum += p[i];
  return 2 * sum / p.length;
}

/** The part of `p` in which `f` is not negative (Sutherland and Hodgman, 1974). */
export function clipped(p: Polygon, f: Linear): Polygon {
  if (least(f, p) >= 0) return p;
  const kept: number[] = [];
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const before = valueAt(f, p[j], p[j + 1]), here = valueAt(f, p[i], p[i + 1]);
    if (before < 0 && here > 0 || before > 0 && here < 0) {
      const t = before / (before - here);
      kept.push(p[j] + t * (p[i] - p[j]), p[j + 1] + t * (p[i + 1] - p[j + 1]));
    }
    if (here >= 0) kept.push(p[i], p[i + 1]);
  }
  return kept;
}

/** The half-planes whose intersection is `p`. A side of next to no length has no direction. */
export function sidesOf(p: Polygon): Linear[] {
  const sides: Linear[] = [];
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const a = p[j + 1] - p[i + 1], b = p[i] - p[j];
    if (a * a + b * b > 1e-12) sides.push([a, b, -a * p[i] - b * p[i + 1]]);
  }
  return sides;
}

function isBeyondSide(p: Polygon, q: Polygon): boolean {
  for (let i = 0, j = p.length - 2; i < p.length; j = i, i += 2) {
    const x = p[i], y = p[i + 1], a = p[j + 1] - y, b = x - p[j];
    const margin = THINNEST * (Math.abs(a) + Math.abs(b));
    let k = 0;
    while (k < q.length && a * (q[k] - x) + b * (q[k + 1] - y) <= margin) k += 2;
    if (k === q.length && margin > 1e-9) return true;
  }
  return false;
}

/** Whether two polygons at most touch. */
export function areApart(p: Polygon, q: Polygon): boolean {
  return isBeyondSide(p, q) || isBeyondSide(q, p);
}

/**
 * The part of `p` within all of `sides`, with the rest added to `outside`. If there is no such part,
 * nothing is returned or added.
 */
export function cutOut(
  p: Polygon,
  sides: readonly Linear[],
  outside: Polygon[],
): Polygon | undefined {
  const inside = sides.reduce(clipped, p);
  if (thicknessOf(inside) < THINNEST) return undefined;
  // Only a side that bounds the inside need cut, which leaves fewer pieces.
  for (const side of sides) {
    if (least(side, inside) > 1e-6 * (Math.abs(side[0]) + Math.abs(side[1]))) continue;
    const rest = clipped(p, negated(side));
    if (thicknessOf(rest) >= THINNEST) outside.push(rest);
    p = clipped(p, side);
  }
  return inside;
}

/** The union of two polygons that share a side, if it is convex. */
export function joined(p: Polygon, q: Polygon): Polygon | undefined {
  const n = p.length, m = q.length;
  for (let i = 0; i < n; i += 2) {
    for (let k = 0; k < m; k += 2) {
      const next = (i + 2) % n, before = (k + m - 2) % m;
      if (p[i] !== q[k] || p[i + 1] !== q[k + 1]) continue;
      if (p[next] !== q[before] || p[next + 1] !== q[before + 1]) continue;
      const union: number[] = [];
      for (let at = 0; at < n; at++) union.push(p[(next + at) % n]);
      for (let at = 2; at < m - 2; at++) union.push(q[(k + at) % m]);
      return turnsLeft(union, 0) && turnsLeft(union, n - 2) ? union : undefined;
    }
  }
  return undefined;
}

function turnsLeft(p: Polygon, at: number): boolean {
  const before = (at + p.length - 2) % p.length, after = (at + 2) % p.length;
  return (p[at] - p[before]) * (p[after + 1] - p[at + 1]) >=
    (p[at + 1] - p[before + 1]) * (p[after] - p[at]);
}
