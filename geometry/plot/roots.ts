/** Roots of an equation on many segments at once. */

/** Writes the left side less the right at each point, given as arrays of x, y and z. */
export type Equation = (points: readonly Float64Array[], out: Float64Array) => void;

const HALVINGS = 36;
/** Segments at a time, so that the work stays in the cache. */
const BATCH = 1024;

function bisect(equation: Equation, ends: Float64Array, roots: Float64Array): void {
  const count = ends.length / 6, column = (): Float64Array => new Float64Array(count);
  const points = [column(), column(), column()], shares = column(), values = column();
  const lows = column(), highs = column(), rises = column();
  function evaluate(ahead: number, out: Float64Array): void {
    for (let k = 0; k < 3; k++) {
      for (let i = 0, along = points[k]; i < count; i++) {
        const from = ends[6 * i + k];
        along[i] = from + (shares[i] + ahead) * (ends[6 * i + 3 + k] - from);
      }
    }
    equation(points, out);
  }
  evaluate(0, lows), evaluate(1, highs);
  for (let step = 1; step <= HALVINGS; step++) {
    const half = 2 ** -step;
    evaluate(half, values);
    for (let i = 0; i < count; i++) {
      if (values[i] >= 0 === lows[i] >= 0) lows[i] = values[i], shares[i] += half;
      else highs[i] = values[i];
      if (step === HALVINGS / 2) rises[i] = Math.abs(highs[i] - lows[i]);
    }
  }
  for (let i = 0; i < count; i++) {
    // The rise across a root dwindles with the bracket; across a jump it stays, and at a pole it grows.
    const isRoot = lows[i] >= 0 !== highs[i] >= 0 && Math.abs(highs[i] - lows[i]) < rises[i] / 2;
    for (let k = 0; k < 3; k++) roots[3 * i + k] = isRoot ? points[k][i] : NaN;
  }
}

/**
 * A root on each segment, by bisection. `ends` has six numbers for each. The root is NaN unless the
 * sign changes, and does so by passing through zero.
 */
export function findRoots(equation: Equation, ends: Float64Array): Float64Array {
  const roots = new Float64Array(ends.length / 2);
  for (let at = 0; at < roots.length; at += 3 * BATCH) {
    bisect(equation, ends.subarray(2 * at, 2 * at + 6 * BATCH), roots.subarray(at));
  }
  return roots;
}
