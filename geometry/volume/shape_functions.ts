/** The shape functions of cells, which mostly follow from where the nodes are. */

import { dot } from "../math/vector.ts";

/** Writes Nᵢ, ∂Nᵢ/∂r, ∂Nᵢ/∂s and ∂Nᵢ/∂t from `out[4 i]` on, for each node i. */
export type ShapeFunctions = (rst: Float64Array, out: Float64Array) => void;

/** a, b, c, d of the function a r + b s + c t + d. */
export type Affine = readonly number[];

/** The parametric coordinates r, s, t of each node. */
type ParametricPoints = readonly (readonly number[])[];

export const R = [1, 0, 0, 0], S = [0, 1, 0, 0], T = [0, 0, 1, 0];
export const REST_R = [-1, 0, 0, 1], REST_S = [0, -1, 0, 1], REST_T = [0, 0, -1, 1];
const ROUNDING = 1e-9;

export function heightOver(bound: Affine, point: readonly number[]): number {
  return dot(bound, point) + bound[3];
}

/**
 * The Lagrange polynomial of each node of a lattice, as its affine factors: Nᵢ = Π (λ − c) / (λᵢ − c)
 * over the `bounds` λ of the cell, and the levels c < λᵢ at which λ has nodes. That serves any order,
 * on simplices and on their products (Silvester, "High-order polynomial triangular finite elements
 * for potential problems", 1969).
 */
export function lagrangeFactors(bounds: readonly Affine[], nodes: ParametricPoints): Affine[][] {
  const factors: Affine[][] = nodes.map(() => []);
  for (const bound of bounds) {
    const heights = nodes.map((node) => heightOver(bound, node));
    const levels = heights.toSorted((a, b) => a - b)
      .filter((c, k, sorted) => k === 0 || c > sorted[k - 1] + ROUNDING);
    heights.forEach((height, i) => {
      for (const c of levels.filter((c) => c < height - ROUNDING)) {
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

/** The shape functions of a lattice of nodes. */
export function lagrange(bounds: readonly Affine[], nodes: ParametricPoints): ShapeFunctions {
  return multiplyFactors(lagrangeFactors(bounds, nodes));
}

/** Those of a hexahedron, written out because it is by far the commonest cell that is searched. */
export const trilinear: ShapeFunctions = (rst, out) => {
  const r = rst[0], s = rst[1], t = rst[2], restR = 1 - r, restS = 1 - s;
  for (let at = 0, height = 1 - t, byT = -1; at < 32; at += 16, height = t, byT = 1) {
    const front = restS * height, back = s * height, left = restR * height, right = r * height;
    out[at] = restR * front, out[at + 1] = -front, out[at + 2] = -left;
    out[at + 4] = r * front, out[at + 5] = front, out[at + 6] = -right;
    out[at + 8] = r * back, out[at + 9] = back, out[at + 10] = right;
    out[at + 12] = restR * back, out[at + 13] = -back, out[at + 14] = left;
    out[at + 3] = byT * restR * restS, out[at + 7] = byT * r * restS;
    out[at + 11] = byT * r * s, out[at + 15] = byT * restR * s;
  }
};

/** For each node the bounds that it is not on: their product vanishes on every other face. */
function bubbleFactors(bounds: readonly Affine[], nodes: ParametricPoints): Affine[][] {
  return nodes.map((node) => bounds.filter((bound) => heightOver(bound, node) > ROUNDING));
}

/**
 * Makes shape functions of `bubbles`, each of which vanishes at the nodes before its own, by taking
 * from it what it has at the later ones (Hughes, "The finite element method", 1987, §3.7).
 */
function makeNodal(nodes: ParametricPoints, bubbles: ShapeFunctions): ShapeFunctions {
  const values = nodes.map((node) => {
    const out = new Float64Array(4 * nodes.length);
    bubbles(Float64Array.from(node), out);
    return out;
  });
  // Each step adds a multiple of one function to another, or to itself.
  const pairs: number[] = [], shares: number[] = [];
  for (let i = nodes.length - 1; i >= 0; i--) {
    for (let j = i; j < nodes.length; j++) {
      const share = j === i ? 1 / values[i][4 * i] - 1 : -values[j][4 * i] / values[i][4 * i];
      if (Math.abs(share) > ROUNDING) pairs.push(4 * i, 4 * j), shares.push(share);
    }
  }
  return (rst, out) => {
    bubbles(rst, out);
    for (let step = 0; step < shares.length; step++) {
      const to = pairs[2 * step], from = pairs[2 * step + 1], share = shares[step];
      for (let k = 0; k < 4; k++) out[to + k] += share * out[from + k];
    }
  };
}

/** For nodes at the corners, and then amid some of the edges, some of the faces and the whole. */
export function serendipity(bounds: readonly Affine[], nodes: ParametricPoints): ShapeFunctions {
  return makeNodal(nodes, multiplyFactors(bubbleFactors(bounds, nodes)));
}

/**
 * For a cube whose top has shrunk to node 4. Each bubble is narrowed towards that apex until, on a
 * side, it is that of a triangle (Bedrosian, "Shape functions and integration formulas for
 * three-dimensional finite element analysis", 1992).
 */
export function pyramidal(nodes: ParametricPoints): ShapeFunctions {
  const factors = bubbleFactors([R, REST_R, S, REST_S, T, REST_T], nodes).with(4, [T]);
  nodes.forEach(([r, s, t], i) => {
    const middles = +(r === 0.5) + +(s === 0.5);
    if (middles === 1 || middles === 2 && t === 0) factors[i].push(REST_T);
    if (middles === 1 && t > 0) factors[i].push(r === 0.5 ? [0, 2, 0, -1] : [2, 0, 0, -1]);
  });
  const bubbles = multiplyFactors(factors);
  if (nodes.length !== 13) return makeNodal(nodes, bubbles);
  // With 13 nodes, VTK gives each edge of the base a share of the bubble of the whole.
  const whole = multiplyFactors([[R, REST_R, S, REST_S, T, REST_T]]), one = new Float64Array(4);
  return makeNodal(nodes, (rst, out) => {
    bubbles(rst, out);
    whole(rst, one);
    for (let at = 4 * 5; at < 4 * 9; at++) out[at] += 2 * one[at % 4];
  });
}

/**
 * For a prism on a regular polygon with these `sides`: the product of the bounds that a node is not
 * on, over the sum of all those (Wachspress, "A rational finite element basis", 1975).
 */
export function wachspress(sides: readonly Affine[], nodes: ParametricPoints): ShapeFunctions {
  const products = multiplyFactors(bubbleFactors([...sides, T, REST_T], nodes));
  const sum = new Float64Array(4), end = 4 * nodes.length;
  return (rst, out) => {
    products(rst, out);
    sum.fill(0);
    for (let at = 0; at < end; at++) sum[at % 4] += out[at];
    for (let at = 0; at < end; at += 4) {
      const n = out[at] /= sum[0];
      for (let k = 1; k < 4; k++) out[at + k] = (out[at + k] - n * sum[k]) / sum[0];
    }
  };
}

/** VTK's for a hexagonal prism, whose nodes stand in three columns: quadratic across, linear along. */
export function columnar(nodes: ParametricPoints): ShapeFunctions {
  const factors = lagrangeFactors([R, REST_R, T, REST_T], nodes);
  nodes.forEach(([, s], i) => factors[i].push([0, 1, 0, s - 1].map((x) => x / (2 * s - 1))));
  return multiplyFactors(factors);
}
