/**
 * Draws the insides of grids, which emit and absorb light (Max, 1995), by a ray through each pixel.
 * Each step is pre-integrated (Engel, Kraus and Ertl, 2001), so that thin layers show no bands.
 */

import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { invert, isAffine, type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { norm } from "../../geometry/math/packed.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { RectilinearLayout, UniformLayout, Volume } from "../../geometry/volume/volume.ts";
import { cornersOf } from "../setup/statistics.ts";
import type { View } from "../setup/view.ts";
import { gridMatrix, LEVELS, type TransferFunction } from "../setup/voxels.ts";
import { clamped, packColor } from "../shading/fragment.ts";
import type { TriangleRasterizer } from "./triangles.ts";

/** A ray ends once it lets less than this through. */
const NEGLIGIBLE = 1 / 512;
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
class PlacedGrid {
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

/** Lays the grids among some leaves over, under and between whatever else has been drawn. */
export class RayCaster {
  readonly #grids: PlacedGrid[] = [];
  /** Running sums over the levels: of extinction times red, green and blue, and of extinction. */
  readonly #sums = new Float64Array(4 * LEVELS + 4);
  readonly #fromClip: Float64Array;
  /** In the camera's coordinates: a point of the near plane, the direction, and w at that point. */
  readonly #ray = new Float64Array(7);
  readonly #light = new Float64Array(4);
  /** The grids that the ray meets are the first `#metCount`. */
  readonly #met: PlacedGrid[] = [];
  #metCount = 0;
  /** For each sample of the pixel in turn, the depths of its translucent fragments and then its own. */
  readonly #depths = new List(Float32Array);
  /** Those depths in order, and the light that comes from before each. */
  readonly #stops = new List(Float32Array);
  readonly #lights = new List(Float64Array);

  constructor(
    leaves: Iterable<Leaf>,
    transfer: TransferFunction,
    view: View,
    options: WarningOptions,
  ) {
    for (let i = 0; i < transfer.length; i++) {
      this.#sums[i + 4] = this.#sums[i] + transfer[i | 3] * (i % 4 < 3 ? transfer[i] : 1);
    }
    this.#fromClip = Float64Array.from(invert(view.projection) ?? []);
    for (const { shape, matrix, ntransform } of leaves) {
      if (shape.kind !== "volume") continue;
      const toCamera = multiply(multiply(gridMatrix(shape.layout)!, matrix), view.worldToCamera);
      const toGrid = !ntransform && isAffine(toCamera) && invert(toCamera);
      if (toGrid) {
        this.#grids.push(new PlacedGrid(shape, toGrid, multiply(toCamera, view.projection)));
      } else {warn(
          options,
          "bent-volume",
          "left out the inside of a volume that is flattened or not moved affinely",
        );}
    }
  }

  /** Draws the rows of pixels from `bottom` up to before `top`, once all else is drawn there. */
  cast(target: TriangleRasterizer, bottom: number, top: number): void {
    const { width, height } = target;
    for (let row = bottom; row < top; row++) {
      const y = (2 * row + 1) / height - 1;
      const grids = this.#grids.filter(({ window }) => window[2] <= y && y <= window[3]);
      for (let column = 0; column < width && grids.length > 0; column++) {
        if (!this.#aim((2 * column + 1) / width - 1, y, grids)) continue;
        const first = ((row - bottom) * target.samples) * width + column;
        this.#findStops(target, first);
        this.#follow();
        this.#composite(target, first);
      }
    }
  }

  #aim(x: number, y: number, grids: readonly PlacedGrid[]): boolean {
    const m = this.#fromClip, ray = this.#ray, w = ray[6] = x * m[3] + y * m[7] - m[11] + m[15];
    for (let k = 0; k < 3; k++) {
      ray[k] = (x * m[k] + y * m[4 + k] - m[8 + k] + m[12 + k]) / w;
      ray[3 + k] = m[8 + k] - ray[k] * m[11];
    }
    this.#metCount = 0;
    for (let i = 0; i < grids.length; i++) {
      const grid = grids[i];
      if (grid.window[0] <= x && x <= grid.window[1] && grid.aim(ray)) {
        this.#met[this.#metCount++] = grid;
      }
    }
    return this.#metCount > 0;
  }

  #findStops({ buffers, fragments, samples, width }: TriangleRasterizer, first: number): void {
    const depths = this.#depths, stops = this.#stops;
    depths.length = stops.length = 0;
    for (let i = 0, sample = first; i < samples; i++, sample += width) {
      fragments?.listDepths(sample, buffers.depth[sample], depths);
      // NaN ends the fragments of a sample.
      depths.push(NaN), depths.push(buffers.depth[sample]);
    }
    for (let i = 0; i < depths.length; i++) {
      const depth = depths.array[i], slot = this.#slotOf(depth);
      if (Number.isNaN(depth) || slot < stops.length && stops.array[slot] === depth) continue;
      stops.push(depth);
      for (let k = stops.length - 1; k > slot; k--) stops.array[k] = stops.array[k - 1];
      stops.array[slot] = depth;
    }
  }

  /** How many stops are nearer than `depth`. */
  #slotOf(depth: number): number {
    let low = 0;
    for (let high = this.#stops.length; low < high;) {
      const middle = low + high >> 1;
      if (this.#stops.array[middle] < depth) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Notes the light at the eye, and then at each stop. Grids that overlap take steps in turn. */
  #follow(): void {
    const light = this.#light, lights = this.#lights, stops = this.#stops, met = this.#met;
    light[0] =
      light[1] =
      light[2] =
      lights.length =
        0, light[3] = 1;
    for (let stop = -1; stop < stops.length; stop++) {
      const z = stop < 0 ? 0 : Math.min(stops.array[stop], 1) + 1,
        w = this.#ray[6] + z * this.#fromClip[11];
      for (const end = w > 0 ? z / w : Infinity; light[3] > NEGLIGIBLE;) {
        let nearest: PlacedGrid | undefined, second = end;
        for (let i = 0; i < this.#metCount; i++) {
          const grid = met[i];
          if (!(grid.at < Math.min(grid.exit, end))) continue;
          if (nearest) second = Math.min(second, Math.max(grid.at, nearest.at));
          if (!nearest || grid.at < nearest.at) nearest = grid;
        }
        if (!nearest) break;
        const to = Math.min(nearest.exit, end, Math.max(second, nearest.at + nearest.step));
        nearest.march(to > nearest.at ? to : nearest.exit, this.#sums, light);
      }
      for (let k = 0; k < 4; k++) lights.push(light[k]);
    }
  }

  /** What lies before a fragment becomes a fragment; the rest goes straight over the opaque colour. */
  #composite(
    { buffers: { color }, fragments, samples, width }: TriangleRasterizer,
    first: number,
  ): void {
    const depths = this.#depths.array, lights = this.#lights.array;
    for (let i = 0, sample = first, at = 0; i < samples; i++, sample += width) {
      for (let from = 0, isOpaque = false; !isOpaque; at++) {
        isOpaque = Number.isNaN(depths[at]);
        if (isOpaque) at++;
        const to = 4 * this.#slotOf(depths[at]) + 4, scale = 1 / lights[from + 3];
        const red = scale * (lights[to] - lights[from]),
          green = scale * (lights[to + 1] - lights[from + 1]);
        const blue = scale * (lights[to + 2] - lights[from + 2]),
          alpha = 1 - scale * lights[to + 3];
        from = to;
        if (!(alpha > 0)) continue;
        if (isOpaque) {
          const old = color[sample], left = (1 - alpha) / 255;
          color[sample] = packColor(
            red + left * (old & 255),
            green + left * (old >> 8 & 255),
            blue + left * (old >> 16 & 255),
            alpha + left * (old >>> 24),
          );
        } else {
          const packed = packColor(
            clamped(red / alpha),
            clamped(green / alpha),
            clamped(blue / alpha),
            alpha,
          );
          fragments!.add(sample, depths[at], packed);
        }
      }
    }
  }
}
