/** Finds the parameters at which a cell reaches a position: least squares for lines and surfaces. */

import { crossInto, dotAt } from "../math/packed.ts";
import type { CellType } from "../volume/reference_cell.ts";

const MAX_STEPS = 24;
/** The error that is left after a step is about its square. */
const LAST_STEP = 1e-9, ROUGH_STEP = 3e-3;
/** Parameters this far out have left the cell for good. */
const ASTRAY = 1e6;

/** Fill `nodes`, call `solve`, and read the rest. The type must have shape functions. */
export class Newton {
  /** x, y, z of each node, measured from the position so that a far origin costs no digits. */
  readonly nodes: Float64Array;
  /** For each node its weight, and the derivatives of that by r, s and t. */
  readonly weights: Float64Array;
  /** How far the point that was reached is from the position. */
  distance = NaN;
  /** How far the parameters are out of their range; not above 0 inside. */
  excess = NaN;
  /** The same as a length, to first order; 0 if the search did not settle. */
  overshoot = NaN;
  /** Whether the search came to rest. */
  settled = false;
  /** The derivatives of the position by r, s and t. */
  readonly #jacobian = new Float64Array(9);
  /** The gradients in space of r, s and t. */
  readonly #gradients = new Float64Array(9);
  readonly #parameters = new Float64Array(3);
  readonly #residual = new Float64Array(3);

  /** For cells of up to `capacity` nodes. */
  constructor(capacity: number) {
    this.nodes = new Float64Array(3 * capacity);
    this.weights = new Float64Array(4 * capacity);
  }

  /** Starts at the centre, and takes the first root that it comes to. */
  guess(type: CellType): void {
    this.#search(type, -1);
  }

  /** A curved cell may have a second root, so after a guess outside it each corner is tried too. */
  solve(type: CellType): void {
    this.#search(type, -1);
    if (!type.cornerWeights || this.settled && this.excess <= LAST_STEP) return;
    let best = -1, least = this.settled ? this.excess : Infinity;
    for (let corner = 0; corner < type.corners.length; corner++) {
      this.#search(type, corner);
      if (!this.settled) continue;
      if (this.excess <= LAST_STEP) return;
      if (this.excess < least - LAST_STEP) {
        best = corner;
        least = this.excess;
      }
    }
    this.#search(type, best);
  }

  #search(type: CellType, corner: number): void {
    const { dimension, center, nodes } = type, affine = type.size === dimension + 1;
    for (let k = 0; k < 3; k++) {
      this.#parameters[k] = corner < 0 ? center[k] : 0.2 * center[k] + 0.8 * nodes[corner][k];
    }
    let settled = dimension === 0;
    this.#reach(type);
    for (let steps = 0; steps < MAX_STEPS && !settled && this.#invert(dimension); steps++) {
      const length = this.#step(dimension);
      const rough = length < ROUGH_STEP && this.#isWellOutside();
      // A solid reaches every position, and outside it no weights are wanted.
      if (rough && dimension === 3) this.#residual.fill(0);
      else this.#reach(type);
      if (!(length < ASTRAY)) break;
      settled = affine || rough || length < LAST_STEP;
    }
    this.settled = settled;
    this.distance = Math.sqrt(dotAt(this.#residual, 0, this.#residual, 0));
    this.#measure(type);
  }

  /** Finds the weights at the parameters, the point Σ Nᵢ xᵢ that they give, and its derivatives. */
  #reach(type: CellType): void {
    const { nodes, weights } = this, j = this.#jacobian, e = this.#residual;
    type.shapeFunctions!(this.#parameters, weights);
    let ex = 0,
      ey = 0,
      ez = 0,
      ax = 0,
      ay = 0,
      az = 0,
      bx = 0,
      by = 0,
      bz = 0,
      cx = 0,
      cy = 0,
      cz = 0;
    for (let i = 0; i < type.size; i++) {
      const x = nodes[3 * i], y = nodes[3 * i + 1], z = nodes[3 * i + 2], n = weights[4 * i];
      const byR = weights[4 * i + 1], byS = weights[4 * i + 2], byT = weights[4 * i + 3];
      ex += n * x, ey += n * y, ez += n * z, ax += byR * x, ay += byR * y, az += byR * z;
      bx += byS * x, by += byS * y, bz += byS * z, cx += byT * x, cy += byT * y, cz += byT * z;
    }
    e[0] = ex, e[1] = ey, e[2] = ez, j[0] = ax, j[1] = ay, j[2] = az;
    j[3] = bx, j[4] = by, j[5] = bz, j[6] = cx, j[7] = cy, j[8] = cz;
  }

  /** Inverts the Jacobian (a b c) as (b × c, c × a, a × b) / det. False if it is singular. */
  #invert(dimension: number): boolean {
    const j = this.#jacobian, g = this.#gradients;
    if (dimension === 1) g.set(j);
    else {
      // With the normal as a third column, the first two rows give the least-squares step.
      if (dimension === 2) crossInto(j, 6, j, 0, j, 3);
      crossInto(g, 0, j, 3, j, 6), crossInto(g, 3, j, 6, j, 0), crossInto(g, 6, j, 0, j, 3);
    }
    const scale = 1 / dotAt(g, 0, j, 0);
    for (let k = 0; k < 9; k++) g[k] *= scale;
    return Number.isFinite(scale);
  }

  /** There no value is taken, so a rough root serves. */
  #isWellOutside(): boolean {
    const p = this.#parameters;
    return Math.abs(p[0] - 0.5) > 0.6 || Math.abs(p[1] - 0.5) > 0.6 || Math.abs(p[2] - 0.5) > 0.6;
  }

  #step(dimension: number): number {
    let length = 0;
    for (let k = 0; k < dimension; k++) {
      const step = dotAt(this.#gradients, 3 * k, this.#residual, 0);
      this.#parameters[k] -= step;
      length += Math.abs(step);
    }
    return length;
  }

  /** Past a bound λ, the distance to it is about −λ / |∇λ|. */
  #measure({ bounds }: CellType): void {
    const g = this.#gradients, p = this.#parameters;
    let excess = 0, overshoot = 0;
    for (let i = 0; i < bounds.length; i++) {
      const a = bounds[i][0], b = bounds[i][1], c = bounds[i][2];
      const past = -(a * p[0] + b * p[1] + c * p[2] + bounds[i][3]);
      if (past <= 0) continue;
      const x = a * g[0] + b * g[3] + c * g[6], y = a * g[1] + b * g[4] + c * g[7];
      const z = a * g[2] + b * g[5] + c * g[8];
      excess = Math.max(excess, past);
      overshoot = Math.max(overshoot, past / Math.sqrt(x * x + y * y + z * z));
    }
    this.excess = excess;
    this.overshoot = this.settled ? overshoot : 0;
  }
}
