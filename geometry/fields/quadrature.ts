/** Gauss rules on the reference shapes. */

import { CELL } from "../volume/cell_types.ts";

/** ∫ f is the sum of each weight times f at its position. */
export interface Rule {
  readonly positions: number[][];
  readonly weights: number[];
}

/** The Jacobi polynomial Pₙ^(α,0) at x, and its derivative times 1 − x². */
function jacobi(n: number, α: number, x: number): [number, number] {
  let before = 1, p = (α + (α + 2) * x) / 2;
  for (let k = 2; k <= n; k++) {
    const m = 2 * k + α;
    const next = (m - 1) * (m * (m - 2) * x + α * α) * p - 2 * (k + α - 1) * (k - 1) * m * before;
    before = p, p = next / (2 * k * (k + α) * (m - 2));
  }
  const m = 2 * n + α;
  return [p, n * ((α - m * x) * p + 2 * (n + α) * before) / m];
}

/** The n positions and weights for ∫₀¹ (1 − t)^α f(t) dt that are exact up to degree 2n − 1. */
function gaussJacobi(n: number, α: number): [t: number, weight: number][] {
  const roots: number[] = [];
  for (let k = 0; k < n; k++) {
    // Newton's method, with the roots that are known divided out.
    let x = -Math.cos(Math.PI * (k + 0.5) / n);
    if (k > 0) x = (x + roots[k - 1]) / 2;
    for (let step = 1, turn = 0; Math.abs(step) > 1e-15 && turn < 100; turn++) {
      const [p, slope] = jacobi(n, α, x);
      x -= step = p / (slope / (1 - x * x) - p * roots.reduce((sum, r) => sum + 1 / (x - r), 0));
    }
    roots.push(x);
  }
  return roots.map((x) => [(1 + x) / 2, (1 - x * x) / jacobi(n, α, x)[1] ** 2]);
}

/** For each parameter of a shape, how many of those before it shrink to nothing as it nears 1. */
const COLLAPSES: Readonly<Record<number, readonly number[]>> = {
  [CELL.line]: [0],
  [CELL.triangle]: [0, 1],
  [CELL.quad]: [0, 0],
  [CELL.tetrahedron]: [0, 1, 2],
  [CELL.wedge]: [0, 1, 0],
  [CELL.hexahedron]: [0, 0, 0],
};

/**
 * The product of rules with `n` points each, exact up to degree 2n − 1, on the shape `domain`. A
 * simplex is a collapsed cube (Stroud, "Approximate calculation of multiple integrals", 1971).
 */
export function gaussRule(domain: number, n: number): Rule {
  let rule: Rule = { positions: [[0, 0, 0]], weights: [1] };
  COLLAPSES[domain]?.forEach((α, axis) => {
    const line = gaussJacobi(n, α);
    const place = (rst: number[], t: number) => rst.map((x) => α ? x * (1 - t) : x).with(axis, t);
    rule = {
      positions: line.flatMap(([t]) => rule.positions.map((rst) => place(rst, t))),
      weights: line.flatMap(([, weight]) => rule.weights.map((other) => weight * other)),
    };
  });
  return rule;
}
