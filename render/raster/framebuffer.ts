/** What the rasterizer gives back. */

import type { Leaf } from "../../geometry/model/walk.ts";

/** What lies under each pixel, translucent or not. Both arrays have -1 where nothing does. */
export interface Picks {
  /** The placed shapes that `leaf` refers to. */
  readonly leaves: readonly Leaf[];
  /** An index into `leaves`. */
  readonly leaf: Int32Array;
  /** A face of that shape's mesh; -1 on a line or point. */
  readonly face: Int32Array;
}

/** A picture with no background, bottom row first. The next `draw` reuses its arrays. */
export interface Framebuffer {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and coverage. The colours are **already multiplied** by the coverage. */
  readonly color: Uint8Array;
  /** Z/W of the nearest opaque sample, from -1 (near) to 1 (far); `Infinity` where there is none. */
  readonly depth: Float32Array;
  /** Present if they were asked for. */
  readonly picks?: Picks;
}
