/** Small opaque points written straight into the samples, several times faster than as polygons. */

import { packColor } from "../shading/output.ts";
import { SUBPIXELS } from "./clip.ts";
import type { SampleBuffer } from "./sample_buffer.ts";

/** Below this radius in pixels a point is a square, since a disc could miss every pixel's centre. */
export const LEAST_DISC = 0.75;

/** Draws a point. `corner` is its centre as for `fill`. */
export function splat(samples: SampleBuffer, corner: Float64Array, radius: number): void {
  const { width, height, shift, offsets, color, depth } = samples, rows = 1 << shift;
  const x = corner[0], y = corner[1], z = Math.fround(corner[2]);
  const packed = packColor(corner[4], corner[5], corner[6], 1), rowHeight = 1 / rows;
  const bottom = Math.max(Math.ceil((y - radius) * rows - 0.5), 0) | 0;
  const top = Math.min(Math.ceil((y + radius) * rows - 0.5), height * rows) | 0;
  for (let row = bottom; row < top; row++) {
    const dy = (row + 0.5) * rowHeight - y, middle = x - offsets[row & rows - 1] / SUBPIXELS;
    const half = radius < LEAST_DISC ? radius : Math.sqrt(Math.abs(radius * radius - dy * dy));
    const left = Math.max(Math.ceil(middle - half) | 0, 0), start = row * width;
    const right = Math.min(Math.ceil(middle + half) | 0, width);
    for (let at = start + left; at < start + right; at++) {
      if (z <= depth[at]) depth[at] = z, color[at] = packed;
    }
  }
}
