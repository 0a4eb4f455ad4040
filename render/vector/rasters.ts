/** The parts of a drawing that cannot be vectors. */

import { createImage, type Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Size } from "../../image/resize.ts";
import { Compositor } from "../post/compositor.ts";
import type { CheckedOptions } from "../setup/options.ts";
import type { PicturePlan } from "../setup/plan.ts";
import type { Raster } from "./drawing.ts";
import type { DepthMap } from "./lattice.ts";

/** Textures have twice the pixels along a side that the picture has, if it has no more than this. */
const MOST_DOUBLED = 4e6;

export function rasterOf(picture: Image, x = 0, y = 0): Raster {
  const image = convertImage(picture, { type: "byte", channels: 4 });
  return { kind: "raster", image, x, y, width: image.width, height: image.height };
}

/** Draws one pane with so many times its pixels along a side. */
export type PaneDrawer = (scale: number) => Image;

export function paneDrawer(
  { list, panes }: PicturePlan,
  index: number,
  options: CheckedOptions,
): PaneDrawer {
  const camera = panes.length > 1 ? { ...list.camera, stereo: true, whichEye: index } : list.camera;
  return (scale) => {
    const size = { width: scale * panes[0].width, height: scale * panes[0].height };
    const plan = {
      size,
      list: { ...list, camera },
      panes: [{ ...size, x: 0, y: 0 }],
      annotations: [],
    };
    return new Compositor().draw(plan, { ...options, occlusion: false }).image;
  };
}

/** The pixels of a pane where `depths` has marks; none if it has none there. */
export function markedRaster(pane: Size, draw: PaneDrawer, depths: DepthMap): Raster[] {
  const scale = pane.width * pane.height <= MOST_DOUBLED ? 2 : 1;
  const { width, height, data } = rasterOf(draw(scale)).image;
  const pixels = new Int32Array(data.buffer, data.byteOffset, width * height);
  let left = width, right = 0, bottom = height, top = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at++) {
      if (depths.isMarked((x + 0.5) / scale, (y + 0.5) / scale)) {
        left = Math.min(left, x), right = Math.max(right, x + 1);
        bottom = Math.min(bottom, y), top = y + 1;
      } else data[4 * at + 3] = 0;
    }
  }
  if (left >= right) return [];
  const size = { width: right - left, height: top - bottom };
  const kept = new Int32Array(size.width * size.height);
  for (let y = bottom; y < top; y++) {
    kept.set(pixels.subarray(y * width + left, y * width + right), (y - bottom) * size.width);
  }
  const image = createImage({ ...size, channels: 4, data: new Uint8Array(kept.buffer) });
  const place = { x: left / scale, y: bottom / scale };
  return [{
    kind: "raster",
    image,
    ...place,
    width: size.width / scale,
    height: size.height / scale,
  }];
}
