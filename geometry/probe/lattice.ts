/** Finds positions in a uniform or rectilinear grid, one axis at a time. */

import type { Floats } from "../model/geom.ts";
import { invert, type Vec3 } from "../math/matrix.ts";
import type { Layout, UniformLayout } from "../volume/volume.ts";

/** Coordinates that rise or fall strictly, and the place among them that was last looked up. */
export class Axis {
  readonly size: number;
  /** The point at or before the place; never the last one, unless there is no other. */
  index = 0;
  /** How far the place is towards the next point, in 0..1. */
  fraction = 0.5;
  /** The length of that step; 0 on a flat axis. */
  width = 0.5;
  /** How far the place is beyond either end. */
  excess = 0.5;
  readonly #first: number;
  readonly #step: number;
  readonly #uneven: Floats | undefined;

  constructor(size: number, first: number, step: number, uneven?: Floats) {
    this.size = size;
    this.#first = first;
    this.#step = step;
    this.#uneven = uneven;
  }

  at(index: number): number {
    return this.#uneven ? this.#uneven[index] : this.#first + index * this.#step;
  }

  locate(x: number): void {
    const steps = (x - this.#first) / this.#step; // NaN on an uneven axis.
    if (!(steps >= 0 && steps < this.size - 1)) return this.#search(x);
    this.index = Math.floor(steps);
    this.fraction = steps - this.index;
    this.width = Math.abs(this.#step);
    this.excess = 0;
  }

  #search(x: number): void {
    if (this.size === 1) {
      this.fraction = this.width = 0;
      this.excess = Math.abs(x - this.#first);
      return;
    }
    const index = this.#uneven
      ? bisect(this.#uneven, x)
      : Math.max(0, Math.min(Math.floor((x - this.#first) / this.#step), this.size - 2));
    const from = this.at(index), to = this.at(index + 1);
    const t = (x - from) / (to - from || this.#step);
    this.index = index;
    this.width = Math.abs(to - from);
    this.fraction = t > 1 ? 1 : t > 0 ? t : 0;
    this.excess = t > 1 ? Math.abs(x - to) : t < 0 ? Math.abs(x - from) : 0;
  }

  /** The point closest to the place; the earlier of two. */
  get closest(): number {
    return this.fraction > 0.5 ? this.index + 1 : this.index;
  }
}

function bisect(values: Floats, x: number): number {
  const sign = values[1] > values[0] ? 1 : -1;
  let low = 0, high = values.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (sign * values[middle] <= sign * x) low = middle;
    else high = middle;
  }
  return low;
}

/** Where a turned grid is. Both matrices are 3×3, row by row, and act on columns. */
interface Frame {
  readonly origin: Vec3;
  readonly toWorld: readonly number[];
  readonly toGrid: readonly number[];
}

export class Lattice {
  readonly x: Axis;
  readonly y: Axis;
  readonly z: Axis;
  readonly #frame: Frame | undefined;

  constructor([x, y, z]: readonly Axis[], frame?: Frame) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.#frame = frame;
  }

  /** Whether the axes are at right angles, so that the closest point is the closest on each. */
  get isOrthogonal(): boolean {
    const m = this.#frame?.toWorld;
    return !m ||
      [[0, 1], [1, 2], [2, 0]].every(([a, b]) =>
        Math.abs(m[a] * m[b] + m[a + 3] * m[b + 3] + m[a + 6] * m[b + 6]) < 1e-12
      );
  }

  /** Looks up position number `at` on every axis. */
  locate(positions: Float64Array, at: number): void {
    let x = positions[3 * at], y = positions[3 * at + 1], z = positions[3 * at + 2];
    if (this.#frame) {
      const { origin, toGrid: m } = this.#frame;
      const dx = x - origin[0], dy = y - origin[1], dz = z - origin[2];
      x = m[0] * dx + m[1] * dy + m[2] * dz;
      y = m[3] * dx + m[4] * dy + m[5] * dz;
      z = m[6] * dx + m[7] * dy + m[8] * dz;
    }
    this.x.locate(x);
    this.y.locate(y);
    this.z.locate(z);
  }

  /** Whether that position is in the grid, give or take `tolerance` times its cell's diagonal. */
  contains(tolerance: number): boolean {
    const { x, y, z } = this;
    return x.excess + y.excess + z.excess === 0 || this.#isClose(tolerance);
  }

  #isClose(tolerance: number): boolean {
    const { x, y, z } = this;
    const scale = 1 / (x.width + y.width + z.width); // Keeps the squares within range.
    return (scale * x.excess) ** 2 + (scale * y.excess) ** 2 + (scale * z.excess) ** 2 <=
      tolerance ** 2 * ((scale * x.width) ** 2 + (scale * y.width) ** 2 + (scale * z.width) ** 2);
  }

  /** The number of the grid point closest to that position. It goes into `points` as number `at`. */
  closest(points: Float64Array, at: number): number {
    const i = this.x.closest, j = this.y.closest, k = this.z.closest, frame = this.#frame;
    const x = this.x.at(i), y = this.y.at(j), z = this.z.at(k);
    for (let row = 0; row < 3; row++) {
      const m = frame?.toWorld;
      points[3 * at + row] = m
        ? frame.origin[row] + m[3 * row] * x + m[3 * row + 1] * y + m[3 * row + 2] * z
        : (row === 0 ? x : row === 1 ? y : z);
    }
    return i + this.x.size * (j + this.y.size * k);
  }
}

/** `undefined` for other layouts, and for a grid that is empty, collapsed or folded. */
export function latticeOf(layout: Layout): Lattice | undefined {
  if (layout.type === "unstructured" || layout.size.includes(0)) return undefined;
  if (layout.type === "uniform") return uniformLattice(layout);
  if (layout.type === "structured" || !layout.axes.every(isMonotonic)) return undefined;
  return new Lattice(layout.axes.map((axis) => new Axis(axis.length, axis[0], NaN, axis)));
}

function isMonotonic(values: Floats): boolean {
  const sign = Math.sign(values[1] - values[0]);
  return values.every((x, i) => Number.isFinite(x) && (i === 0 || sign * (x - values[i - 1]) > 0));
}

function uniformLattice({ size, origin, spacing, direction }: UniformLayout): Lattice | undefined {
  if (![...origin, ...spacing].every(Number.isFinite)) return undefined;
  if (size.some((n, k) => n > 1 && spacing[k] === 0)) return undefined;
  if (!direction || direction.every((value, i) => value === +(i % 4 === 0))) {
    return new Lattice(size.map((n, k) => new Axis(n, origin[k], spacing[k])));
  }
  // With axes of length 1, coordinates along them are distances.
  const lengths = size.map((_, k) => Math.hypot(direction[k], direction[k + 3], direction[k + 6]));
  const m = direction.map((value, i) => value / lengths[i % 3]);
  const inverse = invert([...[0, 3, 6].flatMap((i) => [...m.slice(i, i + 3), 0]), 0, 0, 0, 1]);
  if (!inverse?.every(Number.isFinite)) return undefined;
  const toGrid = m.map((_, i) => inverse[i + Math.floor(i / 3)]);
  const axes = size.map((n, k) => new Axis(n, 0, spacing[k] * lengths[k]));
  return new Lattice(axes, { origin, toWorld: m, toGrid });
}
