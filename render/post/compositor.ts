/** From a staged scene to a finished picture: a frame for each eye, and the background behind them. */

import { checkPixels, createImage } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import { overColor, overImage, overNothing, plain } from "./background.ts";
import type { Scene } from "../curved/staging.ts";
import type { Framebuffer } from "../raster/framebuffer.ts";
import { withOcclusion } from "./occlusion.ts";
import type { CheckedOptions } from "../setup/options.ts";
import { Layers, type Picture } from "../picture.ts";
import { Rasterizer } from "../raster/rasterizer.ts";
import type { Stage } from "../setup/staging.ts";
import { eyeView, mergeRedCyan, panesOf, paste } from "./stereo.ts";
import { type View, viewOf } from "../setup/view.ts";

export function sizeOf({ size, camera, limits }: CheckedOptions): Size {
  const [width, height] = size ?? (camera ? [450, 450] : [800, 600]);
  checkPixels(width, height, { limits });
  return { width, height };
}

/** The bytes of a frame with its background behind it. */
function backed(
  frame: Framebuffer,
  { background, camera }: Stage,
  options: CheckedOptions,
  out?: Uint8Array,
): Uint8Array {
  if (options.transparent) return overNothing(frame, background);
  const image = camera.backgroundImage?.decoded;
  return image ? overImage(frame, background, image) : overColor(frame, background, out);
}

/** Keeps its buffers from one picture to the next. */
export class Compositor {
  readonly #rasterizer = new Rasterizer();

  /** Light that goes the long way round is what a camera at the antipode sees, behind all else. */
  #frameOf({ geom, style, farStyle }: Scene, view: View): Framebuffer {
    if (!farStyle) return this.#rasterizer.draw(geom, view, style);
    const worldToCamera = view.worldToCamera.map((value) => -value);
    const opposite = {
      ...view,
      worldToCamera,
      cameraToWorld: view.cameraToWorld.map((value) => -value),
    };
    const far = this.#rasterizer.draw(geom, opposite, farStyle).color.slice();
    const frame = this.#rasterizer.draw(geom, view, style), { color } = frame;
    for (let at = 0; at < color.length; at++) {
      color[at] += (far[at] * (255 - color[at | 3]) + 127) / 255;
    }
    return frame;
  }

  /** Leaves `margin` pixels free at the right. `stageFor` is told the size of one eye's picture. */
  draw(
    stageFor: (pane: Size) => Scene,
    size: Size,
    margin: number,
    options: CheckedOptions,
  ): Picture {
    const panes = panesOf({ ...size, width: size.width - margin }, options);
    const stage = stageFor(panes[0]), { camera } = stage;
    const middle = viewOf(camera, panes[0].width, panes[0].height), isPair = panes.length === 2;
    const layers = new Layers(size, options), channels = options.transparent ? 4 : 3;
    const isOverlaid = options.stereo === "red-cyan";
    const eyes = panes.map((pane, index) => {
      const eye = isPair ? index : camera.whichEye ? 1 : 0;
      const view = isPair || camera.stereo ? eyeView(middle, camera, eye) : middle;
      const frame = this.#frameOf(stage, view);
      if (!isOverlaid || index === 0) layers.add(frame, middle, pane);
      const shaded = options.occlusion ? withOcclusion(frame, view) : frame;
      // Three bytes a pixel overwrite the four that have been read already.
      const out = options.transient && !isPair
        ? shaded.color.subarray(0, 3 * pane.width * pane.height)
        : undefined;
      return backed(shaded, stage, options, out);
    });
    if (isOverlaid) mergeRedCyan(eyes[0], eyes.pop()!, channels);
    const isWhole = eyes.length === 1 && margin === 0;
    const data = isWhole ? eyes[0] : plain(size, stage.background, channels);
    if (!isWhole) eyes.forEach((bytes, index) => paste(data, size.width, bytes, panes[index]));
    const { depth, picks } = layers;
    return { image: createImage({ ...size, channels, data }), camera, depth, picks };
  }
}
