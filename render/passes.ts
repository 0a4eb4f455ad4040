/** Pictures as arrays, with the cameras that made them: a data set for learning or reconstruction. */

import { OoglError, quoted } from "../core/error.ts";
import { checkLimit, type LimitOptions } from "../core/limits.ts";
import { arrayLike, type NdArray } from "../core/lists.ts";
import { warningOnce } from "../core/warnings.ts";
import { determinant } from "../geometry/math/matrix.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { Image } from "../image/image.ts";
import { Compositor } from "./post/compositor.ts";
import { drawGeometry } from "./post/geometry_buffer.ts";
import { Rasterizer } from "./raster/rasterizer.ts";
import { checkOptions, PASSES, type RenderOptions, type SetupCache } from "./setup/options.ts";
import { type PicturePlan, planPicture } from "./setup/plan.ts";
import { type View, viewOf } from "./setup/view.ts";

/**
 * What an array has for each pixel: `color` as the picture's bytes, `depth` along the view axis,
 * the unit `normal` in the world, or a `mask` of 1. The last three are 0 where nothing is drawn.
 */
export type Pass = "color" | "depth" | "normal" | "mask";

/** A camera as OpenCV has it: x right, y down, z ahead. The first pixel's centre is (0.5, 0.5). */
export interface CameraCalibration {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** 3 × 3, by rows. It takes (x, y, z) before the camera to z (u, v, 1). */
  readonly intrinsics: number[][];
  /** 4 × 4, by rows, for column vectors. It neither scales nor mirrors. */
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

/** Rounding in a tangent or a root would make 32.00000000000001 of 32. */
const tidy = (x: number): number => Number(x.toPrecision(14));

/** What the view's matrix multiplies lengths by along each of its axes. A mirror is put on x. */
function scalesOf({ worldToCamera: m }: View): number[] {
  const [x, y, z] = [0, 1, 2].map((k) => tidy(Math.hypot(m[k], m[4 + k], m[8 + k])));
  return [determinant(m) < 0 ? -x : x, y, z];
}

/** A camera's scale goes into its intrinsics, as tools take the other matrix for a rigid motion. */
function calibrationOf({ size }: PicturePlan, view: View): CameraCalibration {
  const { projection, worldToCamera: m, perspective } = view, [sx, sy, sz] = scalesOf(view);
  const cx = view.width / 2, cy = view.height / 2, divisor = perspective ? sz : 1;
  const fx = tidy(projection[0] * cx * sx / divisor), fy = tidy(projection[5] * cy * sy / divisor);
  const row = (scale: number, k: number) => [0, 4, 8, 12].map((at) => m[at + k] / scale + 0);
  return {
    ...size,
    intrinsics: [[fx, 0, cx], [0, fy, cy], [0, 0, 1]],
    worldToCamera: [sx, -sy, -sz, 1].map(row),
    ...!perspective && { orthographic: true },
  };
}

function checkPinhole({ list, panes }: PicturePlan): void {
  const need = "passes and cameras need an ordinary camera";
  if (panes.length > 1 || list.camera.stereo) throw new OoglError(`${need}, not a stereo pair`);
  if (list.inside && list.inside !== "euclidean") {
    throw new OoglError(`${need}, not one inside ${list.inside} space; choose another model`);
  }
}

function topRowFirst({ width, height, channels, data }: Image): NdArray {
  const values = new Uint8Array(data.length), length = width * channels;
  for (let at = 0; at < data.length; at += length) {
    values.set(data.subarray(at, at + length), data.length - length - at);
  }
  return { shape: [height, width, channels], values };
}

/** Draws one view after another, and keeps what a `Renderer` keeps. */
export class PassRenderer {
  readonly #rasterizer = new Rasterizer();
  readonly #compositor = new Compositor(this.#rasterizer);
  readonly #cache: SetupCache = new WeakMap();

  draw(geom: Geom, passes: readonly Pass[], options: RenderOptions): Passes {
    const unknown = passes.find((pass) => !PASSES.includes(pass));
    if (unknown !== undefined) {
      throw new OoglError(`unknown pass ${quoted(unknown)}; choose from ${PASSES.join(", ")}`);
    }
    const checked = { ...checkOptions(options), cache: this.#cache, transient: true };
    const plan = planPicture(geom, checked), { size: { width, height }, list, panes } = plan;
    checkPinhole(plan);
    const view = viewOf(list.camera, panes[0].width, panes[0].height);
    const drawn: { [P in Pass]?: NdArray } = {}, shape = [height, width];
    if (passes.includes("color")) {
      drawn.color = topRowFirst(this.#compositor.draw(plan, checked).image);
    }
    if (passes.some((pass) => pass !== "color")) {
      const depth = new Float32Array(width * height), mask = new Uint8Array(depth.length);
      const normal = passes.includes("normal") ? new Float32Array(3 * depth.length) : undefined;
      const model = { ...list, geom: plan.bare! }, scale = scalesOf(view)[2];
      drawGeometry({ depth, normal, mask }, width, model, view, this.#rasterizer, checked);
      drawn.depth = { shape, values: scale === 1 ? depth : depth.map((z) => z / scale) };
      drawn.normal = normal && { shape: [...shape, 3], values: normal };
      drawn.mask = { shape, values: mask };
    }
    const arrays = Object.fromEntries(passes.map((pass) => [pass, drawn[pass]]));
    return { arrays, cameras: [calibrationOf(plan, view)] };
  }
}

/** Gathers views along a first axis. Without a `count` there is one, and no axis for it. */
export class PassStack implements Passes {
  readonly arrays: { [P in Pass]?: NdArray } = {};
  readonly cameras: CameraCalibration[] = [];

  constructor(readonly count: number | undefined, readonly options: LimitOptions) {}

  add({ arrays, cameras }: Passes): void {
    const { count } = this, parts = Object.entries(arrays) as [Pass, NdArray][];
    const bytes = parts.reduce((sum, [, { values }]) => sum + values.byteLength, 0);
    checkLimit(this.options, "bytes", (count ?? 1) * bytes, "bytes of arrays");
    if (count === undefined) Object.assign(this.arrays, arrays);
    else {
      for (const [pass, { shape, values }] of parts) {
        const all = this.arrays[pass] ??= {
          shape: [count, ...shape],
          values: arrayLike(values, count * values.length),
        };
        if (`${all.shape.slice(1)}` !== `${shape}`) {
          throw new OoglError("all views must have one size");
        }
        all.values.set(values, this.cameras.length * values.length);
      }
    }
    this.cameras.push(...cameras);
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
  const stack = new PassStack(views?.length, rest), renderer = new PassRenderer();
  for (const view of views ?? [{}]) {
    stack.add(renderer.draw(geom, passes, { colorBar: false, ...rest, ...view }));
  }
  return { arrays: stack.arrays, cameras: stack.cameras };
}
