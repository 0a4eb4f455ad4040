/** From a plan to a finished picture: a framebuffer for each eye, and the background behind them. */

import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { createImage, type Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { type Framebuffer, type Picks, SampleBuffer } from "../raster/sample_buffer.ts";
import { Rasterizer, type RasterOptions } from "../raster/rasterizer.ts";
import type { DrawList } from "../setup/draw_list.ts";
import type { CheckedOptions } from "../setup/options.ts";
import type { PicturePlan } from "../setup/plan.ts";
import { distanceOf, type View, viewOf } from "../setup/view.ts";
import { packRgb } from "../shading/fragment.ts";
import { withColorBar } from "./color_bar.ts";
import { warnOfMissingGlyphs } from "./font.ts";
import { drawLabels, layOutLabels } from "./labels.ts";
import type { OccluderSource } from "./occluders.ts";
import { withOcclusion } from "./occlusion.ts";
import { antipodeOf, mergeRedCyan, type Pane, paste, viewsOf } from "./stereo.ts";

/**
 * An image, and what it shows. Arrays have a number for each pixel, bottom row first, and are the
 * caller's to keep. In a red-cyan picture they are the left eye's.
 */
export interface Picture {
  /** RGB bytes, or RGBA on a transparent background. */
  readonly image: Image;
  /** The camera that was used. */
  readonly camera: Camera;
  /**
   * With the option `depth`: how far the nearest opaque thing is in front of the camera, along its
   * line of sight; `Infinity` where there is none.
   */
  readonly depth?: Float32Array;
  /** With the option `picks`: the object and the face under each pixel. */
  readonly picks?: Picks;
}

function distancesOf({ depth }: Framebuffer, m: Matrix): Float32Array {
  return depth.map((d) => distanceOf(d, m));
}

/** The depths and picks of a picture, gathered pane by pane. */
class Layers {
  readonly depth?: Float32Array;
  readonly picks?: Picks & { readonly leaves: Leaf[] };
  readonly #width: number;

  constructor({ width, height }: Size, wanted: { depth?: boolean; picks?: boolean }) {
    const nothing = () => new Int32Array(width * height).fill(-1);
    this.#width = width;
    if (wanted.depth) this.depth = new Float32Array(width * height).fill(Infinity);
    if (wanted.picks) this.picks = { leaves: [], leaf: nothing(), face: nothing() };
  }

  add(drawn: Framebuffer, view: View, pane: Pane): void {
    const { depth, picks } = this;
    if (depth) paste(depth, this.#width, distancesOf(drawn, view.projection), pane);
    if (!picks || !drawn.picks) return;
    const { leaves, leaf, face } = drawn.picks, first = picks.leaves.length;
    for (const one of leaves) picks.leaves.push(one);
    paste(picks.leaf, this.#width, first ? leaf.map((i) => i < 0 ? i : first + i) : leaf, pane);
    paste(picks.face, this.#width, face, pane);
  }
}

/** RGBA bytes that are not multiplied by their alpha. Where that is 0, they have `background`. */
function overNothing({ color }: Framebuffer, background: Vec3): Uint8Array {
  const out = new Uint8ClampedArray(color.length);
  for (let at = 0; at < color.length; at += 4) {
    const alpha = out[at + 3] = color[at + 3];
    for (let k = 0; k < 3; k++) out[at + k] = 255 * (alpha ? color[at + k] / alpha : background[k]);
  }
  return new Uint8Array(out.buffer);
}

/** RGB bytes of the framebuffer over `image`, which is centred, unscaled, on the colour `background`. */
function overImage(drawn: Framebuffer, background: Vec3, image: Image): Uint8Array {
  const { width, height, color } = drawn, out = overColor(drawn, background);
  const { data } = convertImage(image, { type: "byte", channels: 4 });
  const left = (width - image.width) >> 1, bottom = (height - image.height) >> 1;
  for (let y = Math.max(bottom, 0); y < Math.min(bottom + image.height, height); y++) {
    for (let x = Math.max(left, 0); x < Math.min(left + image.width, width); x++) {
      const pixel = y * width + x, from = 4 * ((y - bottom) * image.width + x - left);
      const clear = 1 - color[4 * pixel + 3] / 255, alpha = data[from + 3] / 255;
      for (let k = 0; k < 3; k++) {
        const behind = alpha * data[from + k] + (1 - alpha) * 255 * Math.min(background[k], 1);
        out[3 * pixel + k] = color[4 * pixel + k] + clear * behind + 0.5;
      }
    }
  }
  return out;
}

/** The bytes of a picture of one colour, whose alpha is 0 unless it has one. */
export function blankBytes(
  { width, height }: Size,
  color: readonly number[],
  channels: number,
): Uint8Array {
  const out = new Uint8Array(width * height * channels);
  out.set(color.slice(0, channels).map((part) => Math.round(255 * Math.min(part, 1))));
  for (let done = channels; done < out.length; done *= 2) out.copyWithin(done, 0, done);
  return out;
}

/** Red, green and blue bytes of the framebuffer over a plain colour. */
export function overColor(
  { color }: Pick<Framebuffer, "color">,
  background: ArrayLike<number>,
): Uint8Array {
  const { kernel, inputs: { colors: { buffer, byteOffset, byteLength } } } = SampleBuffer.spare();
  const batch = new Uint8Array(buffer, byteOffset, byteLength);
  const packed = packRgb(background), out = new Uint8Array(color.length / 4 * 3);
  for (let from = 0; from < color.length; from += byteLength) {
    const count = Math.min(byteLength, color.length - from) / 4;
    batch.set(color.subarray(from, from + 4 * count));
    kernel.addBackground(byteOffset, count, packed);
    out.set(batch.subarray(0, 3 * count), from / 4 * 3);
  }
  return out;
}

function overBackground(
  drawn: Framebuffer,
  { background, camera }: DrawList,
  transparent: boolean,
): Uint8Array {
  const backdrop = camera.backgroundImage?.decoded;
  if (transparent) return overNothing(drawn, background);
  return backdrop ? overImage(drawn, background, backdrop) : overColor(drawn, background);
}

export function rasterOptionsOf(
  { annotations, list: { camera, longWay } }: PicturePlan,
  { onWarning, picks, depth, occlusion, transparent }: CheckedOptions,
): RasterOptions {
  const colorOnly = !depth && !occlusion && annotations.length === 0;
  const needsCoverage = transparent || occlusion || longWay || camera.backgroundImage?.decoded;
  return { onWarning, picks, colorOnly, opaque: !needsCoverage };
}

/** Keeps its buffers from one picture to the next. */
export class Compositor {
  readonly #rasterizer: Rasterizer;
  readonly #bvhs: OccluderSource["bvhs"] = new WeakMap();

  constructor(rasterizer: Rasterizer = new Rasterizer()) {
    this.#rasterizer = rasterizer;
  }

  #rasterize(list: DrawList, view: View, options: RasterOptions): Framebuffer {
    if (!list.longWay) return this.#rasterizer.draw(list, view, options);
    const antipode = antipodeOf(view), { onWarning } = options;
    const far = this.#rasterizer.draw({ ...list, fogOffset: Math.PI }, antipode, { onWarning })
      .color.slice();
    const near = this.#rasterizer.draw(list, view, options), { color } = near;
    for (let at = 0; at < color.length; at++) {
      color[at] += (far[at] * (255 - color[at | 3]) + 127) / 255;
    }
    return near;
  }

  /** `ready` is the framebuffer of the only pane, if that has been drawn. */
  draw(plan: PicturePlan, options: CheckedOptions, ready?: Framebuffer): Picture {
    const { size, list, panes, colorBar, annotations } = plan, { camera, background } = list;
    warnOfMissingGlyphs(annotations.map(({ text }) => text).join(" "), options);
    const middle = viewOf(camera, panes[0].width, panes[0].height), isPair = panes.length === 2;
    const layers = new Layers(size, options), channels = options.transparent ? 4 : 3;
    const isOverlaid = options.stereo === "red-cyan";
    const surfaceOf = (leaf: Leaf) => this.#rasterizer.surfaceOf(leaf, list);
    const eyes = viewsOf(camera, panes).map((view, index) => {
      const pane = panes[index];
      const drawn = ready ?? this.#rasterize(list, view, rasterOptionsOf(plan, options));
      if (!isOverlaid || index === 0) layers.add(drawn, middle, pane);
      const source = { list, view, surfaceOf, bvhs: this.#bvhs, onWarning: options.onWarning };
      const shaded = options.occlusion ? withOcclusion(drawn, source) : drawn;
      const data = shaded.channels === 4
        ? overBackground(shaded, list, options.transparent)
        : options.transient && !isPair
        ? shaded.color
        : shaded.color.slice();
      if (annotations.length > 0) {
        const canvas = createImage({ width: pane.width, height: pane.height, channels, data });
        drawLabels(canvas, layOutLabels(annotations, view, drawn.depth));
      }
      return data;
    });
    if (isOverlaid) mergeRedCyan(eyes[0], eyes.pop()!, channels);
    const isWhole = eyes.length === 1 && panes[0].width === size.width;
    const data = isWhole ? eyes[0] : blankBytes(size, background, channels);
    if (!isWhole) eyes.forEach((bytes, index) => paste(data, size.width, bytes, panes[index]));
    const image = createImage({ ...size, channels, data }), { depth, picks } = layers;
    return { image: colorBar ? withColorBar(image, colorBar) : image, camera, depth, picks };
  }
}
