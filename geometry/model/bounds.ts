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

/**
 * Writes the least x, y, z and then the greatest of the finite vertices among `vertices[start]` up to
 * before `vertices[end]`; without that list, among the vertices of those numbers.
 */
export function boundsInto(
  out: Float64Array,
  to: number,
  p: Floats,
  vertices: Uint32Array | undefined,
  start: number,
  end: number,
): void {
  let x0 = Infinity, y0 = Infinity, z0 = Infinity, x1 = -Infinity, y1 = -Infinity, z1 = -Infinity;
  for (let i = start; i < end; i++) {
    const vertex = vertices ? vertices[i] : i;
    if (!isFiniteAt(p, vertex)) continue;
    const x = p[3 * vertex], y = p[3 * vertex + 1], z = p[3 * vertex + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  out[to] = x0, out[to + 1] = y0, out[to + 2] = z0;
  out[to + 3] = x1, out[to + 4] = y1, out[to + 5] = z1;
}

const box = /* @__PURE__ */ new Float64Array(6);

/** The box around the finite points among `positions` (x, y, z each); `null` if there are none. */
export function boundsOf(positions: Floats): Bounds | null {
  boundsInto(box, 0, positions, undefined, 0, positions.length / 3);
  if (!(box[0] <= box[3])) return null;
  // Adding zero turns −0 into 0.
  return { min: [box[0] + 0, box[1] + 0, box[2] + 0], max: [box[3] + 0, box[4] + 0, box[5] + 0] };
}

/** Halves are added, so that nothing overflows. */
export function centerOf({ min, max }: Bounds): Vec3 {
  return [min[0] / 2 + max[0] / 2, min[1] / 2 + max[1] / 2, min[2] / 2 + max[2] / 2];
}
