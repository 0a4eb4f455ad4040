/**
 * Moves the inner vertices of a patch so that it bends least, and so continues the surface around it:
 * the thin-plate energy, with the cotangent Laplacian (Botsch and Sorkine, "On linear variational
 * surface deformation methods", 2008).
 */

import { nextCorner, previousCorner } from "../../model/cells.ts";
import { edgeLength, triangleArea } from "./skin.ts";

/** A sliver's weights are held to this, or it would rule its neighbours. */
const STEEPEST = 30;
/** The patch spans the hole already, so a solution that is cut short is only less round. */
const MOST_STEPS = 1000, RESIDUAL = 1e-10;

function dotOf(u: Float64Array, v: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += u[i] * v[i];
  return sum;
}

/**
 * `points` has the `boundary` vertices, then those that move, up to before `end`, and then the rest of the
 * faces round the boundary. `corners` lists the triangles of both the patch and those faces.
 */
export function fairPatch(
  points: Float64Array,
  corners: readonly number[],
  boundary: number,
  end: number,
): void {
  const count = points.length / 3, masses = new Float64Array(count);
  const from = Uint32Array.from(corners), to = from.map((_, h) => corners[nextCorner(h)]);
  const weights = Float64Array.from(corners, (a, h) => {
    const b = to[h], c = corners[previousCorner(h)], area = triangleArea(points, a, b, c);
    const sides = edgeLength(points, a, c) ** 2 + edgeLength(points, b, c) ** 2;
    const cotangent = (sides - edgeLength(points, a, b) ** 2) / (4 * area) || 0;
    masses[a] += area;
    return Math.max(-STEEPEST, Math.min(STEEPEST, cotangent));
  });
  const stiffness = masses.map((mass, vertex) => vertex < end && mass > 0 ? 1 / mass : 0);
  const laplace = (x: Float64Array, out: Float64Array): void => {
    out.fill(0);
    for (let h = 0; h < weights.length; h++) {
      const pull = weights[h] * (x[to[h]] - x[from[h]]);
      out[from[h]] += pull, out[to[h]] -= pull;
    }
  };
  const vector = (): Float64Array => new Float64Array(count), bending = vector();
  const gradient = (x: Float64Array, out: Float64Array): void => {
    laplace(x, bending);
    for (let i = 0; i < count; i++) bending[i] *= stiffness[i];
    laplace(bending, out);
    out.fill(0, 0, boundary).fill(0, end);
  };
  const sums = vector();
  weights.forEach((weight, h) => (sums[from[h]] += weight, sums[to[h]] += weight));
  const inverse = sums.map((sum, i) => sum ? masses[i] / sum ** 2 : 0);

  // Conjugate gradients with Jacobi's preconditioner, for each coordinate.
  const residual = vector(), change = vector();
  for (let k = 0; k < 3; k++) {
    const x = vector().map((_, i) => points[3 * i + k] - points[k]);
    gradient(x, residual);
    const direction = residual.map((r, i) => r * inverse[i]), first = dotOf(residual, direction);
    for (let step = 0, error = first; step < MOST_STEPS && error > RESIDUAL * first; step++) {
      gradient(direction, change);
      const length = error / dotOf(direction, change), last = error;
      if (!(length > 0 && length < Infinity)) break;
      error = 0;
      for (let i = boundary; i < end; i++) {
        x[i] -= length * direction[i], residual[i] -= length * change[i];
        error += residual[i] * residual[i] * inverse[i];
      }
      for (let i = boundary; i < end; i++) {
        direction[i] = residual[i] * inverse[i] + error / last * direction[i];
      }
    }
    for (let i = boundary; i < end; i++) points[3 * i + k] = x[i] + points[k];
  }
}
