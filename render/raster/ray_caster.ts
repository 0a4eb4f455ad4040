/** Draws the insides of grids, which emit and absorb light (Max, 1995), by a ray through each pixel. */

import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { invert, isAffine, multiply } from "../../geometry/math/matrix.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { View } from "../setup/view.ts";
import { gridMatrix, LEVELS, type TransferFunction } from "../setup/voxels.ts";
import { clamped, packColor } from "../shading/fragment.ts";
import { NEGLIGIBLE, PlacedGrid } from "./placed_grid.ts";
import type { TriangleRasterizer } from "./triangles.ts";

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
    const { width, height, buffers: { stride } } = target;
    for (let row = bottom; row < top; row++) {
      const y = (2 * row + 1) / height - 1;
      const grids = this.#grids.filter(({ window }) => window[2] <= y && y <= window[3]);
      for (let column = 0; column < width && grids.length > 0; column++) {
        if (!this.#aim((2 * column + 1) / width - 1, y, grids)) continue;
        const first = ((row - bottom) * target.samples) * stride + column;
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

  #findStops({ buffers, fragments, samples }: TriangleRasterizer, first: number): void {
    const depths = this.#depths, stops = this.#stops;
    depths.length = stops.length = 0;
    for (let i = 0, sample = first; i < samples; i++, sample += buffers.stride) {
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
    { buffers: { color, stride }, fragments, samples }: TriangleRasterizer,
    first: number,
  ): void {
    const depths = this.#depths.array, lights = this.#lights.array;
    for (let i = 0, sample = first, at = 0; i < samples; i++, sample += stride) {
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
