import type { Floats } from "./geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** A box along the axes. */
export interface Bounds {
  /** The least x, y and z. */
  readonly min: Vec3;
  /** The greatest x, y and z. */
  readonly max: Vec3;
}

/** Whether a vertex is neither at infinity nor NaN. */
export function isFiniteAt(positions: Floats, vertex: number): boolean {
  const at = 3 * vertex;
  return positions[at] * 0 + positions[at + 1] * 0 + positions[at + 2] * 0 === 0;
}

/** The box around the finite points among `positions` (x, y, z each); `null` if there are none. */
export function boundsOf(positions: Floats): Bounds | null {
  let x0 = Infinity, y0 = Infinity, z0 = Infinity, x1 = -Infinity, y1 = -Infinity, z1 = -Infinity;
  for (let vertex = 0, at = 0; at < positions.length; vertex++, at += 3) {
    if (!isFiniteAt(positions, vertex)) continue;
    const x = positions[at], y = positions[at + 1], z = positions[at + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  // Adding zero turns −0 into 0.
  return x0 <= x1 ? { min: [x0 + 0, y0 + 0, z0 + 0], max: [x1 + 0, y1 + 0, z1 + 0] } : null;
}
