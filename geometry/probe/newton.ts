/** Finds the parameters at which a cell reaches a position: least squares for lines and surfaces. */

import type { CellType } from "../volume/reference_cell.ts";

const MAX_STEPS = 24;
/** The error that is left after a step is about its square. */
const LAST_STEP = 1e-9;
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
  /** The gradients in space of r, s and t. */
  readonly #gradients = new Float64Array(9);
  readonly #parameters = new Float64Array(3);
  readonly #residual = new Float64Array(3);

  /** For cells of up to `capacity` nodes. */
  constructor(capacity: number) {
    this.nodes = new Float64Array(3 * capacity);
    this.weights = new Float64Array(4 * capacity);
  }

  /** Starts at the centre. A curved cell may have a second root, so each corner is tried too. */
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
    for (let steps = 0; steps < MAX_STEPS && !settled && this.#invert(type); steps++) {
      const length = this.#step(dimension);
      this.#reach(type);
      if (!(length < ASTRAY)) break;
      settled = affine || length < LAST_STEP;
    }
    this.settled = settled;
    this.#measure(type);
  }

  /** Finds the weights at the parameters, and the point that they give. */
  #reach(type: CellType): void {
    const { nodes, weights } = this, residual = this.#residual;
    type.shapeFunctions!(this.#parameters, weights);
    let x = 0, y = 0, z = 0;
    for (let i = 0; i < type.size; i++) {
      x += weights[4 * i] * nodes[3 * i];
      y += weights[4 * i] * nodes[3 * i + 1];
      z += weights[4 * i] * nodes[3 * i + 2];
    }
    residual[0] = x;
    residual[1] = y;
    residual[2] = z;
    this.distance = Math.sqrt(x * x + y * y + z * z);
  }

  /** Inverts the Jacobian, whose columns are a, b and c. False if it is singular. */
  #invert({ dimension, size }: CellType): boolean {
    const { nodes, weights: n } = this, g = this.#gradients;
    let ax = 0, ay = 0, az = 0, bx = 0, by = 0, bz = 0, cx = 0, cy = 0, cz = 0;
    for (let i = 0; i < size; i++) {
      const x = nodes[3 * i], y = nodes[3 * i + 1], z = nodes[3 * i + 2];
      const byR = n[4 * i + 1], byS = n[4 * i + 2], byT = n[4 * i + 3];
      ax += byR * x, ay += byR * y, az += byR * z;
      bx += byS * x, by += byS * y, bz += byS * z;
      cx += byT * x, cy += byT * y, cz += byT * z;
    }
    if (dimension === 1) {
      const square = ax * ax + ay * ay + az * az;
      g[0] = ax / square, g[1] = ay / square, g[2] = az / square;
      g.fill(0, 3);
      return square > 0;
    }
    const nx = ay * bz - az * by, ny = az * bx - ax * bz, nz = ax * by - ay * bx;
    // With the normal as a third column, the first two rows give the least-squares step.
    if (dimension === 2) cx = nx, cy = ny, cz = nz;
    const scale = 1 / (cx * nx + cy * ny + cz * nz);
    g[0] = (by * cz - bz * cy) * scale;
    g[1] = (bz * cx - bx * cz) * scale;
    g[2] = (bx * cy - by * cx) * scale;
    g[3] = (cy * az - cz * ay) * scale;
    g[4] = (cz * ax - cx * az) * scale;
    g[5] = (cx * ay - cy * ax) * scale;
    g[6] = nx * scale, g[7] = ny * scale, g[8] = nz * scale;
    return Number.isFinite(scale);
  }

  #step(dimension: number): number {
    const g = this.#gradients, e = this.#residual;
    let length = 0;
    for (let k = 0; k < dimension; k++) {
      const step = g[3 * k] * e[0] + g[3 * k + 1] * e[1] + g[3 * k + 2] * e[2];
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
