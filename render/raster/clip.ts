/** Takes vertices to the screen, and cuts triangles to what is seen before dividing by W. */

import type { Vertices } from "../../geometry/model/geom.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPointInto } from "../../geometry/math/packed.ts";
import type { SampleBuffer } from "./sample_buffer.ts";

/** Positions on the screen are whole numbers of this many to a pixel. */
export const SUBPIXELS = 256;

/** Bits of a vertex's code: beyond each of the six planes; too far aside to scan; not a number. */
export const OUTSIDE = 63, NEAR = 16, FAR = 32, ASIDE = 64, BROKEN = 128;

/** The longest side for which products of screen coordinates stay exact in 53 bits. */
export const LONGEST_SIDE = 65536;

/** A vertex being clipped: X, Y, Z, W and its weights in the triangle. Six cuts leave at most 9. */
const STRIDE = 7, MOST = 16;

/** Vertices on the screen, with two numbers each in both arrays. */
export interface Screen {
  /** x and y in subpixels. */
  xy: Int32Array;
  /** Z/W and 1/W. */
  zq: Float64Array;
}

/** The vertices of a mesh on the screen. One means nothing unless it is within the planes. */
export interface Projected extends Screen {
  /** For each vertex, its bits. */
  codes: Uint8Array;
}

/** Projects one mesh at a time. */
export class Projector {
  /** For each corner of the polygon that `clip` left, its three weights in the triangle. */
  readonly cutWeights: Float64Array = new Float64Array(3 * MOST);
  readonly #matrix = new Float64Array(16);
  /** Half the width and height in subpixels, and the multiple of them that is scanned uncut. */
  readonly #window = new Float64Array(3);
  readonly #polygon = new Float64Array(STRIDE * MOST);
  readonly #spare = new Float64Array(STRIDE * MOST);

  resize(width: number, height: number): void {
    const guard = Math.max(2, 32768 / Math.max(width, height));
    this.#window.set([width * SUBPIXELS / 2, height * SUBPIXELS / 2, guard]);
  }

  /** Fills `buffers.mesh`, and returns the union of the codes. */
  project({ positions, w }: Vertices, toClip: Matrix, buffers: SampleBuffer): number {
    const count = positions.length / 3, { kernel, inputs, mesh: { xy, zq, codes } } = buffers;
    const { matrix, weights } = inputs, batch = weights.length;
    for (let k = 0; k < 16; k++) matrix[k] = this.#matrix[k] = toClip[k];
    for (let k = 0; k < 3; k++) matrix[16 + k] = this.#window[k];
    let union = 0;
    for (let from = 0; from < count; from += batch) {
      const to = Math.min(from + batch, count), areDoubles = buffers.putPoints(positions, from, to);
      if (w) weights.set(w.subarray(from, to));
      const places = xy.byteOffset + 8 * from, depths = zq.byteOffset + 16 * from;
      union |= kernel.project(to - from, areDoubles, +!!w, places, depths, codes.byteOffset + from);
    }
    return union;
  }

  /** Cuts a triangle of the mesh last projected into `out`, and returns how many corners are left. */
  clip(mesh: Vertices, a: number, b: number, c: number, out: Screen): number {
    const polygon = this.#polygon, spare = this.#spare, guard = this.#window[2];
    this.#load(mesh, a, 0), this.#load(mesh, b, 1), this.#load(mesh, c, 2);
    let count = 3;
    for (let axis = 2; axis >= 0; axis--) {
      const reach = axis === 2 ? 1 : guard;
      count = cut(polygon, count, axis, -reach, spare);
      count = cut(spare, count, axis, reach, polygon);
    }
    for (let i = 0; i < count; i++) if (!this.#store(i, out)) return 0;
    return count;
  }

  #load({ positions: p, w: ws }: Vertices, v: number, corner: number): void {
    const m = this.#matrix, polygon = this.#polygon, at = STRIDE * corner;
    const x = p[3 * v], y = p[3 * v + 1], z = p[3 * v + 2], w = ws ? ws[v] : 1;
    polygon[at + 3] = multiplyPointInto(polygon, at, x, y, z, w, m);
    for (let k = 0; k < 3; k++) polygon[at + 4 + k] = +(k === corner);
  }

  #store(corner: number, { xy, zq }: Screen): boolean {
    const polygon = this.#polygon, at = STRIDE * corner, q = 1 / polygon[at + 3];
    const { cutWeights } = this, guard = this.#window[2];
    for (let k = 0; k < 2; k++) {
      const ndc = Math.min(Math.max(polygon[at + k] * q, -guard), guard);
      xy[2 * corner + k] = Math.floor((ndc + 1) * this.#window[k] + 0.5);
    }
    zq[2 * corner] = polygon[at + 2] * q, zq[2 * corner + 1] = q;
    for (let k = 0; k < 3; k++) cutWeights[3 * corner + k] = polygon[at + 4 + k];
    return q > 0 && q < Infinity;
  }
}

/** Keeps what lies on the origin's side of the plane where coordinate `axis` is `reach` times W. */
function cut(
  from: Float64Array,
  count: number,
  axis: number,
  reach: number,
  to: Float64Array,
): number {
  const side = Math.sign(reach), size = Math.abs(reach);
  let kept = 0;
  for (let i = 0, last = STRIDE * (count - 1); i < count && kept + 2 <= MOST; i++) {
    const at = STRIDE * i, here = size * from[at + 3] - side * from[at + axis];
    const before = size * from[last + 3] - side * from[last + axis];
    if (here >= 0 !== before >= 0) {
      // The same sum from either end, so that both triangles on an edge get the very same point.
      const ofHere = before / (before - here), ofLast = here / (here - before);
      const out = STRIDE * kept++;
      for (let k = 0; k < STRIDE; k++) {
        to[out + k] = ofHere * from[at + k] + ofLast * from[last + k];
      }
      to[out + axis] = reach * to[out + 3];
    }
    if (here >= 0) {
      for (let k = 0, out = STRIDE * kept++; k < STRIDE; k++) to[out + k] = from[at + k];
    }
    last = at;
  }
  return kept;
}

/**
 * Whether a box (its middle, then its half sizes) lies wholly beyond a plane of the view. `window`
 * has the least and greatest X/W, Y/W and Z/W that are seen.
 */
export function isHidden(box: Float64Array, m: Matrix, window: Float64Array): boolean {
  for (let plane = 0; plane < 6; plane++) {
    const axis = plane >> 1, side = plane & 1 ? -1 : 1, limit = window[plane];
    let most = side * (m[12 + axis] - limit * m[15]);
    for (let k = 0; k < 3; k++) {
      const slope = side * (m[4 * k + axis] - limit * m[4 * k + 3]);
      most += slope * box[k] + Math.abs(slope) * box[3 + k];
    }
    if (most < 0) return true;
  }
  return false;
}
