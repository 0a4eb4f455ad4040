/**
 * A ray's steps through one grid. They are pre-integrated (Engel, Kraus and Ertl, 2001),
 * so that thin layers show no bands.
 */

import type { Matrix } from "../../geometry/math/matrix.ts";
import { norm } from "../../geometry/math/packed.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import type { RectilinearLayout, UniformLayout, Volume } from "../../geometry/volume/volume.ts";
import { cornersOf } from "../setup/statistics.ts";
import { gridMatrix, LEVELS } from "../setup/voxels.ts";

/** A ray ends once it lets less than this through. */
export const NEGLIGIBLE = 1 / 512;
/** However coarse a grid is, a ray takes so many steps across it. */
const FEWEST_STEPS = 48;

/** An axis with uneven steps, scaled to span 0 to its number of cells. */
class UnevenAxis {
  readonly #knots: Float64Array;
  /** The cell at the start of each quarter of a unit. */
  readonly #cells: Uint32Array;

  constructor(axis: Floats) {
    const last = axis.length - 1;
    const knots = this.#knots = Float64Array.from(
      axis,
      (x) => (x - axis[0]) / (axis[last] - axis[0]) * last,
    );
    let cell = 0;
    this.#cells = Uint32Array.from({ length: 4 * last }, (_, quarter) => {
      while (knots[cell + 1] < quarter / 4) cell++;
      return cell;
    });
  }

  /** The number of the cell at `x`, plus the fraction of it that comes before. */
  indexAt(x: number): number {
    const knots = this.#knots;
    let cell = this.#cells[4 * x | 0];
    while (knots[cell + 1] <= x) cell++;
    return cell + (x - knots[cell]) / (knots[cell + 1] - knots[cell]);
  }
}

/** One copy of a grid, and the part of the present ray that is still to go through it. */
export class PlacedGrid {
  /** The ray's parameters where it has got to and where it leaves, and their longest step. */
  at = 0.5;
  exit = 0.5;
  step = 0.5;
  /** In the picture, from -1 to 1: its left, right, bottom and top. */
  readonly window = Float64Array.of(Infinity, -Infinity, Infinity, -Infinity);
  readonly #values: Float32Array;
  readonly #hidden: ArrayLike<number> | undefined;
  readonly #onCells: boolean;
  readonly #axes: UnevenAxis[] | undefined;
  readonly #nx: number;
  readonly #ny: number;
  /** Just inside the far corner. */
  readonly #ends: Float64Array;
  readonly #toGrid: Float64Array;
  readonly #fromGrid: Float64Array;
  /** In the grid's coordinates: the ray's origin and direction; then its true speed. */
  readonly #ray = new Float64Array(7);

  constructor({ layout, fields }: Volume, cameraToGrid: Matrix, gridToClip: Matrix) {
    const { size } = layout as UniformLayout | RectilinearLayout, [places, hidden] = fields!;
    this.#values = places.values as Float32Array, this.#hidden = hidden?.values;
    this.#onCells = places.on === "cells", this.#nx = size[0], this.#ny = size[1];
    this.#axes = layout.type === "rectilinear"
      ? layout.axes.map((axis) => new UnevenAxis(axis))
      : undefined;
    this.#ends = Float64Array.from(size, (n) => n - 1 - 1e-6);
    this.#toGrid = Float64Array.from(cameraToGrid),
      this.#fromGrid = Float64Array.from(gridMatrix(layout)!);
    const corners = cornersOf({ min: [0, 0, 0], max: [size[0] - 1, size[1] - 1, size[2] - 1] });
    for (let at = 0, { window } = this; at < 24; at += 3) {
      const clip = multiplyPoint([corners[at], corners[at + 1], corners[at + 2], 1], gridToClip);
      for (let k = 0; k < 2; k++) {
        window[2 * k] = Math.min(window[2 * k], clip[3] > 0 ? clip[k] / clip[3] : -1);
        window[2 * k + 1] = Math.max(window[2 * k + 1], clip[3] > 0 ? clip[k] / clip[3] : 1);
      }
    }
  }

  /** Starts on a ray in the camera's coordinates, and tells whether it meets the grid. */
  aim(seen: Float64Array): boolean {
    const m = this.#toGrid, g = this.#fromGrid, ray = this.#ray, ends = this.#ends;
    let enter = 0, exit = Infinity;
    for (let k = 0; k < 3; k++) {
      const origin = ray[k] = seen[0] * m[k] + seen[1] * m[4 + k] + seen[2] * m[8 + k] + m[12 + k];
      const speed = ray[3 + k] = seen[3] * m[k] + seen[4] * m[4 + k] + seen[5] * m[8 + k];
      const a = (1e-6 - origin) / speed, b = (ends[k] - 1e-6 - origin) / speed;
      enter = Math.max(enter, Math.min(a, b)), exit = Math.min(exit, Math.max(a, b));
    }
    if (!(enter < exit)) return false;
    const x = ray[3], y = ray[4], z = ray[5];
    ray[6] = norm(
      x * g[0] + y * g[4] + z * g[8],
      x * g[1] + y * g[5] + z * g[9],
      x * g[2] + y * g[6] + z * g[10],
    );
    const cells = this.#onCells || this.#axes ? 0.5 : 1;
    const across = FEWEST_STEPS * norm(x / ends[0], y / ends[1], z / ends[2]);
    this.at = enter, this.exit = exit, this.step = Math.min(cells / norm(x, y, z), 1 / across);
    return true;
  }

  /** The level of the transfer function at a point, or -1 where there is no value. */
  #levelAt(x: number, y: number, z: number): number {
    const axes = this.#axes, v = this.#values, nx = this.#nx, ny = this.#ny;
    if (axes !== undefined) x = axes[0].indexAt(x), y = axes[1].indexAt(y), z = axes[2].indexAt(z);
    const i = x | 0, j = y | 0, k = z | 0, cell = i + (nx - 1) * (j + (ny - 1) * k);
    if (this.#hidden !== undefined && this.#hidden[cell] !== 0) return -1;
    let place = 0;
    if (this.#onCells) place = v[cell];
    else {
      const a = i + nx * (j + ny * k),
        b = a + nx,
        c = a + nx * ny,
        d = c + nx,
        r = x - i,
        s = y - j;
      const va = v[a] + r * (v[a + 1] - v[a]), vb = v[b] + r * (v[b + 1] - v[b]);
      const vc = v[c] + r * (v[c + 1] - v[c]), vd = v[d] + r * (v[d + 1] - v[d]);
      const low = va + s * (vb - va), high = vc + s * (vd - vc);
      place = low + (z - k) * (high - low);
    }
    return place > 0
      ? place < 1 ? place * (LEVELS - 1) + 0.5 | 0 : LEVELS - 1
      : place <= 0
      ? 0
      : -1;
  }

  /** Goes on to the parameter `to`, adding to `light`: red, green, blue and the share let through. */
  march(to: number, sums: Float64Array, light: Float64Array): void {
    const ray = this.#ray,
      steps = Math.ceil((to - this.at) / this.step),
      dt = (to - this.at) / steps;
    // A value on cells holds for the step around it; those on points vary from each to the next.
    const isFlat = this.#onCells, start = this.at + (isFlat ? dt / 2 : 0), length = dt * ray[6];
    const dx = dt * ray[3], dy = dt * ray[4], dz = dt * ray[5];
    let x = ray[0] + start * ray[3], y = ray[1] + start * ray[4], z = ray[2] + start * ray[5];
    let red = light[0], green = light[1], blue = light[2], through = light[3], last = -1;
    for (let left = isFlat ? steps : steps + 1; left > 0 && through > NEGLIGIBLE; left--) {
      const level = this.#levelAt(x, y, z), before = isFlat ? level : last;
      x += dx, y += dy, z += dz, last = level;
      if ((level | before) < 0) continue;
      const low = 4 * Math.min(level, before), high = 4 * Math.max(level, before) + 4;
      const each = 4 * length / (high - low), depth = each * (sums[high + 3] - sums[low + 3]);
      // With a cubic for exp(depth), which is far quicker and still leaves some light.
      const series = 1 + depth * (0.5 + depth * (1 / 6));
      through /= 1 + depth * series;
      const weight = through * series * each;
      red += weight * (sums[high] - sums[low]);
      green += weight * (sums[high + 1] - sums[low + 1]);
      blue += weight * (sums[high + 2] - sums[low + 2]);
    }
    light[0] = red, light[1] = green, light[2] = blue, light[3] = through, this.at = to;
  }
}
