/** The functions that interpolate within a cell, of its parametric coordinates r, s and t. */

import { dot } from "../math/vector.ts";

/** Writes Nᵢ, ∂Nᵢ/∂r, ∂Nᵢ/∂s and ∂Nᵢ/∂t from `out[4 i]` on, for each node i. */
export type ShapeFunctions = (rst: Float64Array, out: Float64Array) => void;

/** a, b, c, d of the function a r + b s + c t + d. */
export type Affine = readonly number[];

/**
 * The Lagrange polynomial of each node of a lattice, as its affine factors: Nᵢ = Π (λ − c) / (λᵢ − c)
 * over the `bounds` λ of the cell, and the levels c < λᵢ at which λ has nodes. That serves any order,
 * on simplices and on their products (Silvester, "High-order polynomial triangular finite elements
 * for potential problems", 1969).
 */
export function lagrangeFactors(bounds: readonly Affine[], nodes: readonly number[][]): Affine[][] {
  const factors: Affine[][] = nodes.map(() => []), rounding = 1e-9;
  for (const bound of bounds) {
    const heights = nodes.map((node) => dot(bound, node) + bound[3]);
    const levels = heights.toSorted((a, b) => a - b)
      .filter((c, k, sorted) => k === 0 || c > sorted[k - 1] + rounding);
    heights.forEach((height, i) => {
      for (const c of levels.filter((c) => c < height - rounding)) {
        factors[i].push(bound.with(3, bound[3] - c).map((x) => x / (height - c)));
      }
    });
  }
  return factors;
}

/** The functions that are each the product of their `factors`, differentiated by the product rule. */
export function multiplyFactors(factors: readonly Affine[][]): ShapeFunctions {
  const f = Float64Array.from(factors.flat(2)),
    counts = Int32Array.from(factors, (of) => of.length);
  return (rst, out) => {
    const r = rst[0], s = rst[1], t = rst[2];
    for (let i = 0, at = 0; i < counts.length; i++) {
      let n = 1, byR = 0, byS = 0, byT = 0;
      for (const end = at + 4 * counts[i]; at < end; at += 4) {
        const a = f[at], b = f[at + 1], c = f[at + 2], factor = f[at + 3] + a * r + b * s + c * t;
        byR = byR * factor + n * a, byS = byS * factor + n * b, byT = byT * factor + n * c;
        n *= factor;
      }
      out[4 * i] = n, out[4 * i + 1] = byR, out[4 * i + 2] = byS, out[4 * i + 3] = byT;
    }
  };
}
