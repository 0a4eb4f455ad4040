/** From a plan to a finished picture: a framebuffer for each eye, and the background behind them. */

import { createImage } from "../../image/image.ts";
import { Layers, type Picture } from "../picture.ts";
import type { Framebuffer } from "../raster/sample_buffer.ts";
import { Rasterizer } from "../raster/rasterizer.ts";
import type { DrawList } from "../setup/draw_list.ts";
import type { CheckedOptions } from "../setup/options.ts";
import type { PicturePlan } from "../setup/plan.ts";
import { type View, viewOf } from "../setup/view.ts";
import { blankBytes, overColor, overImage, overNothing } from "./background.ts";
import { withColorBar } from "./color_bar.ts";
import { withOcclusion } from "./occlusion.ts";
import { eyeView, mergeRedCyan, paste } from "./stereo.ts";

/** Keeps its buffers from one picture to the next. */
export class Compositor {
  readonly #rasterizer = new Rasterizer();

  /** Light that goes the long way round is what a camera at the antipode sees, behind all else. */
  #rasterize(list: DrawList, view: View, options: CheckedOptions): Framebuffer {
    if (!list.longWay) return this.#rasterizer.draw(list, view, options);
    const worldToCamera = view.worldToCamera.map((value) => -value);
    const cameraToWorld = view.cameraToWorld.map((value) => -value);
    const antipode = { ...view, worldToCamera, cameraToWorld }, { onWarning } = options;
    const far = this.#rasterizer.draw({ ...list, fogOffset: Math.PI }, antipode, { onWarning })
      .color.slice();
    const near = this.#rasterizer.draw(list, view, options), { color } = near;
    for (let at = 0; at < color.length; at++) {
      color[at] += (far[at] * (255 - color[at | 3]) + 127) / 255;
    }
    return near;
  }

  draw({ size, list, panes, colorBar }: PicturePlan, options: CheckedOptions): Picture {
    const { camera, background } = list, backdrop = camera.backgroundImage?.decoded;
    const middle = viewOf(camera, panes[0].width, panes[0].height), isPair = panes.length === 2;
    const layers = new Layers(size, options), channels = options.transparent ? 4 : 3;
    const isOverlaid = options.stereo === "red-cyan";
    const eyes = panes.map((pane, index) => {
      const eye = isPair ? index : camera.whichEye ? 1 : 0;
      const view = isPair || camera.stereo ? eyeView(middle, camera, eye) : middle;
      const drawn = this.#rasterize(list, view, options);
      if (!isOverlaid || index === 0) layers.add(drawn, middle, pane);
      const shaded = options.occlusion ? withOcclusion(drawn, view) : drawn;
      if (options.transparent) return overNothing(shaded, background);
      if (backdrop) return overImage(shaded, background, backdrop);
      // Three bytes a pixel overwrite the four that have been read already.
      const inPlace = shaded.color.subarray(0, 3 * pane.width * pane.height);
      return overColor(shaded, background, options.transient && !isPair ? inPlace : undefined);
    });
    if (isOverlaid) mergeRedCyan(eyes[0], eyes.pop()!, channels);
    const isWhole = eyes.length === 1 && panes[0].width === size.width;
    const data = isWhole ? eyes[0] : blankBytes(size, background, channels);
    if (!isWhole) eyes.forEach((bytes, index) => paste(data, size.width, bytes, panes[index]));
    const image = createImage({ ...size, channels, data }), { depth, picks } = layers;
    return { image: colorBar ? withColorBar(image, colorBar) : image, camera, depth, picks };
  }
}
