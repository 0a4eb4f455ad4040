/** Finds positions in a uniform or rectilinear grid, and interpolates there, one axis at a time. */

import { isMonotonic, lastUpTo } from "../../core/arrays.ts";
import type { Field, Floats } from "../model/geom.ts";
import { IDENTITY, invert, type Matrix, type Vec3 } from "../math/matrix.ts";
import { multiplyPointInto } from "../math/packed.ts";
import { dot, unit } from "../math/vector.ts";
import { isTurned, stepsOf } from "../volume/layout_parts.ts";
import type { Layout, UniformLayout } from "../volume/volume.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";

/** Coordinates that rise or fall strictly, and the coordinate among them that was last looked up. */
export class Axis {
  readonly size: number;
  /** The point at or before the coordinate; never the last one, unless there is no other. */
  index = 0;
  /** How far the coordinate is towards the next point, in 0..1. */
  fraction = 0.5;
  /** The length of that step; 0 on a flat axis. */
  width = 0.5;
  /** How far the coordinate is beyond either end. */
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

  /** −1 or 1 if the coordinate is within `tolerance` of the start or the end of its step, else 0. */
  sideNear(tolerance: number): number {
    return +(this.fraction >= 1 - tolerance) - +(this.fraction <= tolerance);
  }

  /** Goes to the near end of the step on that `side`. */
  move(side: number): void {
    if (side) this.index += side, this.fraction = side < 0 ? 1 : 0;
  }

  #search(x: number): void {
    if (this.size === 1) {
      this.fraction = this.width = 0;
      this.excess = Math.abs(x - this.#first);
      return;
    }
    const index = this.#uneven
      ? Math.min(
        lastUpTo(this.#uneven, x, this.#uneven[1] > this.#uneven[0] ? 1 : -1),
        this.size - 2,
      )
      : Math.max(0, Math.min(Math.floor((x - this.#first) / this.#step), this.size - 2));
    const from = this.at(index), to = this.at(index + 1);
    const t = (x - from) / (to - from || this.#step);
    this.index = index;
    this.width = Math.abs(to - from);
    this.fraction = t > 1 ? 1 : t > 0 ? t : 0;
    this.excess = t > 1 ? Math.abs(x - to) : t < 0 ? Math.abs(x - from) : 0;
  }
}

/** Where a turned grid is. `toGrid` acts on offsets from `origin`, so that a far one costs no digits. */
interface Pose {
  readonly origin: Vec3;
  readonly toWorld: Matrix;
  readonly toGrid: Matrix;
  /** Whether the axes are at right angles, so that the closest point is the closest on each. */
  readonly isOrthogonal: boolean;
}

export class Lattice {
  readonly x: Axis;
  readonly y: Axis;
  readonly z: Axis;
  readonly pose: Pose | undefined;
  readonly #turned = new Float64Array(3);

  constructor([x, y, z]: readonly Axis[], pose?: Pose) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.pose = pose;
  }

  /** Looks up position number `index` on every axis. */
  locate(p: Float64Array, index: number): void {
    let at = 3 * index;
    if (this.pose) {
      const { origin: o, toGrid } = this.pose;
      multiplyPointInto(
        this.#turned,
        0,
        p[at] - o[0],
        p[at + 1] - o[1],
        p[at + 2] - o[2],
        0,
        toGrid,
      );
      p = this.#turned, at = 0;
    }
    this.x.locate(p[at]);
    this.y.locate(p[at + 1]);
    this.z.locate(p[at + 2]);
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

  /** Whether the cell so many steps from that position's is in the grid, and has this `flag`. */
  #has(flags: Uint8Array, flag: number, di: number, dj: number, dk: number): boolean {
    const { x, y, z } = this, i = x.index + di, j = y.index + dj, k = z.index + dk;
    const nx = Math.max(x.size - 1, 1), ny = Math.max(y.size - 1, 1);
    return i >= 0 && i < nx && j >= 0 && j < ny && flags[i + nx * (j + ny * k)] === flag;
  }

  /** Moves from a hidden cell to a visible one within `tolerance` of a step. False if there is none. */
  avoid(hidden: Uint8Array, tolerance: number): boolean {
    const { x, y, z } = this,
      dx = x.sideNear(tolerance),
      dy = y.sideNear(tolerance),
      dz = z.sideNear(tolerance);
    for (let moves = 0; moves < 8; moves++) {
      const di = dx * (moves & 1), dj = dy * (moves >> 1 & 1), dk = dz * (moves >> 2);
      if (!this.#has(hidden, 0, di, dj, dk)) continue;
      x.move(di), y.move(dj), z.move(dk);
      return true;
    }
    return false;
  }

  /** Whether any of the cells around that position's is hidden. */
  touches(hidden: Uint8Array): boolean {
    for (let n = 0; n < 27; n++) {
      if (this.#has(hidden, 1, n % 3 - 1, (n / 3 | 0) % 3 - 1, (n / 9 | 0) - 1)) return true;
    }
    return false;
  }

  /** The number of the grid point closest to that position. It goes into `points` as number `at`. */
  closest(points: Float64Array, at: number): number {
    const closer = ({ index, fraction }: Axis): number => fraction > 0.5 ? index + 1 : index;
    const i = closer(this.x), j = closer(this.y), k = closer(this.z);
    const x = this.x.at(i), y = this.y.at(j), z = this.z.at(k);
    multiplyPointInto(points, 3 * at, x, y, z, 1, this.pose?.toWorld ?? IDENTITY);
    return i + this.x.size * (j + this.y.size * k);
  }
}

/** `undefined` for other layouts, and for a grid that is empty, collapsed or folded. */
export function findLattice(layout: Layout): Lattice | undefined {
  if (layout.type === "unstructured" || layout.size.includes(0)) return undefined;
  if (layout.type === "uniform") return uniformLattice(layout);
  if (layout.type === "structured" || !layout.axes.every(isMonotonic)) return undefined;
  return new Lattice(layout.axes.map((axis) => new Axis(axis.length, axis[0], NaN, axis)));
}

function uniformLattice(layout: UniformLayout): Lattice | undefined {
  const { size, origin, spacing } = layout;
  if (![...origin, ...spacing].every(Number.isFinite)) return undefined;
  if (size.some((n, k) => n > 1 && spacing[k] === 0)) return undefined;
  if (!isTurned(layout)) {
    return new Lattice(size.map((n, k) => new Axis(n, origin[k], spacing[k])));
  }
  // With axes of length 1, coordinates along them are distances.
  const steps = stepsOf({ ...layout, spacing: [1, 1, 1] }),
    [u, v, w] = steps.map((step) => unit(step));
  const axes = size.map((n, k) => new Axis(n, 0, spacing[k] * Math.hypot(...steps[k])));
  const turn = [...u, 0, ...v, 0, ...w, 0], toGrid = invert([...turn, 0, 0, 0, 1]);
  if (!toGrid?.every(Number.isFinite)) return undefined;
  const isOrthogonal = [dot(u, v), dot(v, w), dot(w, u)].every((cos) => Math.abs(cos) < 1e-12);
  return new Lattice(axes, { origin, toWorld: [...turn, ...origin, 1], toGrid, isOrthogonal });
}

/** How far outside a position may be, in diagonals of its cell: VTK's allowance, and rounding. */
const LINEAR_TOLERANCE = 1e-3, CUBIC_TOLERANCE = 1e-6;

/** Positions are located a block at a time, so that the reads of a field then overlap. */
const BLOCK = 256;

const sink = /* @__PURE__ */ new Float64Array(1);

/** Reads the four rows of each located cell in so short a loop that their cache misses overlap. */
function prefetch(
  v: Field["values"],
  located: Uint32Array,
  end: number,
  dx: number,
  dy: number,
  dz: number,
) {
  let sum = 0;
  for (let n = 1; n < end; n += 3) {
    const at = located[n] * dx;
    sum += v[at] + v[at + dy] + (v[at + dz] + v[at + dy + dz]);
  }
  sink[0] = sum; // Keeps the compiler from removing the loop.
}

export function prepareTrilinear(lattice: Lattice, { fields, hidden }: MethodOptions): Method {
  const { x, y, z } = lattice, cellsX = Math.max(x.size - 1, 1), cellsY = Math.max(y.size - 1, 1);
  // For each position found: its number in the batch, the first point of its cell, and that cell.
  const located = new Uint32Array(3 * BLOCK), fractions = new Float64Array(3 * BLOCK);

  function locate(positions: Float64Array, start: number, found: Uint8Array): number {
    let n = 0;
    for (let at = start, end = Math.min(start + BLOCK, found.length); at < end; at++) {
      lattice.locate(positions, at);
      if (!lattice.contains(LINEAR_TOLERANCE)) continue;
      if (hidden && !lattice.avoid(hidden, LINEAR_TOLERANCE)) continue;
      found[at] = 1;
      located[n] = at;
      located[n + 1] = x.index + x.size * (y.index + y.size * z.index);
      located[n + 2] = x.index + cellsX * (y.index + cellsY * z.index);
      fractions[n++] = x.fraction, fractions[n++] = y.fraction, fractions[n++] = z.fraction;
    }
    return n;
  }

  function copy({ components, values }: Field, c: number, end: number, out: Float64Array): void {
    for (let n = 0; n < end; n += 3) {
      out[located[n] * components + c] = values[located[n + 2] * components + c];
    }
  }

  function blend({ components, values: v }: Field, c: number, end: number, out: Float64Array) {
    const dx = x.size > 1 ? components : 0, dy = y.size > 1 ? components * x.size : 0;
    const dz = z.size > 1 ? components * x.size * y.size : 0;
    if (c === 0) prefetch(v, located, end, components, dy, dz);
    for (let n = 0; n < end; n += 3) {
      const r = fractions[n], s = fractions[n + 1], t = fractions[n + 2];
      // A layer without weight is not read, so that a NaN there does no harm.
      const first = located[n + 1] * components + c;
      const x0 = first + (r < 1 ? 0 : dx), x1 = first + (r > 0 ? dx : 0);
      const y0 = s < 1 ? 0 : dy, y1 = s > 0 ? dy : 0, z0 = t < 1 ? 0 : dz, z1 = t > 0 ? dz : 0;
      const low = (1 - s) * ((1 - r) * v[x0 + y0 + z0] + r * v[x1 + y0 + z0]) +
        s * ((1 - r) * v[x0 + y1 + z0] + r * v[x1 + y1 + z0]);
      const high = (1 - s) * ((1 - r) * v[x0 + y0 + z1] + r * v[x1 + y0 + z1]) +
        s * ((1 - r) * v[x0 + y1 + z1] + r * v[x1 + y1 + z1]);
      out[located[n] * components + c] = (1 - t) * low + t * high;
    }
  }

  return (positions, { found, values }) => {
    for (let start = 0; start < found.length; start += BLOCK) {
      const end = locate(positions, start, found);
      fields.forEach((field, f) => {
        const fill = field.on === "cells" ? copy : blend;
        for (let c = 0; c < field.components; c++) fill(field, c, end, values[f]);
      });
    }
  };
}

/**
 * Catmull-Rom splines, with the samples at the border repeated. The steps must be even.
 * Next to a hidden cell, whose samples mean nothing, it is linear.
 */
export function prepareCubic(lattice: Lattice, { fields, hidden }: MethodOptions): Method {
  const stencil = new Stencil(fields, 64);
  return (positions, batch) => {
    for (let at = 0; at < batch.found.length; at++) {
      lattice.locate(positions, at);
      if (!lattice.contains(CUBIC_TOLERANCE)) continue;
      if (hidden && !lattice.avoid(hidden, CUBIC_TOLERANCE)) continue;
      const spread = hidden && lattice.touches(hidden) ? spreadLinear : spreadCubic;
      stencil.nodes[0] = 0;
      stencil.weights[0] = 1;
      const layers = spread(stencil, 1, lattice.z), rows = spread(stencil, layers, lattice.y);
      stencil.write(batch, at, spread(stencil, rows, lattice.x));
    }
  };
}

/** Turns each of `count` entries into four along a faster axis, and gives the new count. */
function spreadCubic({ nodes, weights }: Stencil, count: number, axis: Axis): number {
  const { size, index, fraction: t } = axis, s = 1 - t;
  if (size === 1) return count;
  for (let i = count - 1; i >= 0; i--) {
    const first = nodes[i] * size, half = weights[i] / 2;
    nodes[4 * i] = first + Math.max(index - 1, 0);
    nodes[4 * i + 1] = first + index;
    nodes[4 * i + 2] = first + index + 1;
    nodes[4 * i + 3] = first + Math.min(index + 2, size - 1);
    weights[4 * i] = -half * t * s * s;
    weights[4 * i + 1] = half * ((3 * t - 5) * t * t + 2);
    weights[4 * i + 2] = half * ((4 - 3 * t) * t + 1) * t;
    weights[4 * i + 3] = -half * t * t * s;
  }
  return 4 * count;
}

/** The same with two. */
function spreadLinear({ nodes, weights }: Stencil, count: number, axis: Axis): number {
  const { size, index, fraction } = axis;
  if (size === 1) return count;
  for (let i = count - 1; i >= 0; i--) {
    const first = nodes[i] * size + index, weight = weights[i];
    nodes[2 * i] = first, nodes[2 * i + 1] = first + 1;
    weights[2 * i] = weight * (1 - fraction), weights[2 * i + 1] = weight * fraction;
  }
  return 2 * count;
}
