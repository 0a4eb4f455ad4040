/** Pictures as arrays, with the cameras that made them: a data set for learning or reconstruction. */

import { OoglError, quoted } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import type { NdArray } from "../core/lists.ts";
import { warningOnce } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import { Compositor } from "./post/compositor.ts";
import { drawGeometry, type GeometryBuffer } from "./post/geometry_buffer.ts";
import { Rasterizer } from "./raster/rasterizer.ts";
import { checkOptions, type RenderOptions, type SetupCache } from "./setup/options.ts";
import { type PicturePlan, planPicture } from "./setup/plan.ts";
import { type View, viewOf } from "./setup/view.ts";

/**
 * What an array has for each pixel: `color` as the picture's bytes, `depth` along the view axis,
 * the unit `normal` in the world, or a `mask` of 1. The last three are 0 where nothing is drawn.
 */
export type Pass = "color" | "depth" | "normal" | "mask";

export const PASSES: readonly Pass[] = ["color", "depth", "normal", "mask"];

/** A camera as OpenCV has it: x right, y down, z ahead. The first pixel's centre is (0.5, 0.5). */
export interface CameraCalibration {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** 3 × 3, by rows. It takes (x, y, z) before the camera to z (u, v, 1). */
  readonly intrinsics: number[][];
  /** 4 × 4, by rows, for column vectors. */
  readonly worldToCamera: number[][];
  /** Set if there is no perspective. The `intrinsics` then take (x, y, 1) to (u, v, 1). */
  readonly orthographic?: true;
}

/** Options of {@linkcode renderPasses}. */
export interface PassOptions extends RenderOptions {
  /** The arrays to make. Default: all four. */
  readonly passes?: readonly Pass[];
  /** For each of several views, the options that differ. The arrays then have a first axis for them. */
  readonly views?: readonly RenderOptions[];
}

/** What {@linkcode renderPasses} gives. */
export interface Passes {
  /** Height × width (× channels), top row first. */
  readonly arrays: { readonly [P in Pass]?: NdArray };
  /** One for each view. */
  readonly cameras: CameraCalibration[];
}

function calibrationOf({ size }: PicturePlan, view: View): CameraCalibration {
  const { projection, worldToCamera: m } = view, cx = view.width / 2, cy = view.height / 2;
  // Rounding in the tangent would make 32 of 32.00000000000001.
  const [fx, fy] = [projection[0] * cx, projection[5] * cy].map((f) => Number(f.toPrecision(15)));
  const row = (sign: number, k: number) => [0, 4, 8, 12].map((at) => sign * m[at + k] + 0);
  return {
    ...size,
    intrinsics: [[fx, 0, cx], [0, fy, cy], [0, 0, 1]],
    worldToCamera: [1, -1, -1, 1].map(row),
    ...!view.perspective && { orthographic: true },
  };
}

function checkPinhole({ list, panes }: PicturePlan): void {
  const need = "passes and cameras need an ordinary camera";
  if (panes.length > 1 || list.camera.stereo) throw new OoglError(`${need}, not a stereo pair`);
  if (list.inside && list.inside !== "euclidean") {
    throw new OoglError(`${need}, not one inside ${list.inside} space; choose another model`);
  }
}

/** Draws views one by one into the same arrays. Without a `count` there is one, and no axis for it. */
export class PassStack implements Passes {
  readonly arrays: { [P in Pass]?: NdArray } = {};
  readonly cameras: CameraCalibration[] = [];
  readonly #compositor = new Compositor();
  readonly #rasterizer = new Rasterizer();
  readonly #cache: SetupCache = new WeakMap();

  constructor(readonly passes: readonly Pass[], readonly count?: number) {
    const unknown = passes.find((pass) => !PASSES.includes(pass));
    if (unknown === undefined) return;
    throw new OoglError(`unknown pass ${quoted(unknown)}; choose from ${PASSES.join(", ")}`);
  }

  add(geom: Geom, options: RenderOptions): void {
    const checked = { ...checkOptions(options), cache: this.#cache, transient: true };
    const plan = planPicture(geom, checked),
      { size: { width, height }, list, panes: [pane] } = plan;
    checkPinhole(plan);
    const view = viewOf(list.camera, pane.width, pane.height), pixels = width * height;
    const channels = { color: [checked.transparent ? 4 : 3], depth: [], normal: [3], mask: [] };
    if (this.cameras.length === 0) {
      const bytes = { color: channels.color[0], depth: 4, normal: 12, mask: 1 };
      const each = [...new Set(this.passes)].reduce((sum, pass) => sum + bytes[pass], 0);
      checkLimit(checked, "bytes", (this.count ?? 1) * pixels * each, "bytes of arrays");
    }
    const part = <T extends Uint8Array | Float32Array>(
      pass: Pass,
      type: new (n: number) => T,
    ): T => {
      const length = pixels * (channels[pass][0] ?? 1), start = length * this.cameras.length;
      if (!this.passes.includes(pass)) return new type(length);
      const shape = [
        ...this.count === undefined ? [] : [this.count],
        height,
        width,
        ...channels[pass],
      ];
      const array = this.arrays[pass] ??= { shape, values: new type(length * (this.count ?? 1)) };
      if (`${array.shape}` !== `${shape}`) throw new OoglError("all views must have one size");
      return array.values.subarray(start, start + length) as T;
    };
    if (this.passes.includes("color")) {
      const { data } = this.#compositor.draw(plan, checked).image,
        color = part("color", Uint8Array);
      const length = data.length / height;
      for (let at = 0; at < data.length; at += length) {
        color.set(data.subarray(at, at + length), data.length - length - at);
      }
    }
    if (this.passes.some((pass) => pass !== "color")) {
      const buffer: GeometryBuffer = {
        depth: part("depth", Float32Array),
        normal: part("normal", Float32Array),
        mask: part("mask", Uint8Array),
      };
      drawGeometry(buffer, width, list, view, this.#rasterizer, checked);
    }
    this.cameras.push(calibrationOf(plan, view));
  }
}

/**
 * The arrays of one view or of several, and their cameras. A colour bar is drawn only if asked for.
 *
 * @throws {OoglError} As `render` does; and for stereo, or a camera inside a curved space.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { sphereViews } from "./render.ts";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const { arrays, cameras } = renderPasses(ball, { size: [32, 24], views: sphereViews(6) });
 * deepStrictEqual([arrays.normal!.shape, cameras.length], [[6, 24, 32, 3], 6]);
 * ```
 */
export function renderPasses(geom: Geom, options: PassOptions = {}): Passes {
  const { passes = PASSES, views, ...rest } = warningOnce(options);
  const stack = new PassStack(passes, views?.length);
  for (const view of views ?? [{}]) stack.add(geom, { colorBar: false, ...rest, ...view });
  return { arrays: stack.arrays, cameras: stack.cameras };
}
