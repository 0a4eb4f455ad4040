/** What a renderer gives back, and its making from the framebuffers of one eye or two. */

import type { Camera } from "../geometry/model/camera.ts";
import type { Matrix } from "../geometry/math/matrix.ts";
import type { Leaf } from "../geometry/model/walk.ts";
import type { Image } from "../image/image.ts";
import type { Size } from "../image/resize.ts";
import type { Framebuffer, Picks } from "./raster/sample_buffer.ts";
import { type Pane, paste } from "./post/stereo.ts";
import type { View } from "./setup/view.ts";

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

/** Each Z/W of a framebuffer as a distance, by solving the projection for −z. */
function distancesOf({ depth }: Framebuffer, m: Matrix): Float32Array {
  return depth.map((d) => d === Infinity ? d : (d * m[15] - m[14]) / (d * m[11] - m[10]));
}

/** The depths and picks of a picture, gathered pane by pane. */
export class Layers {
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
