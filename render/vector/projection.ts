/** Triangles on the screen, as polygons with a depth. */

import type { Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPointInto } from "../../geometry/math/packed.ts";
import type { Vertices } from "../../geometry/model/geom.ts";
import type { View } from "../setup/view.ts";
import { clipped, type Linear, linearThrough, type Polygon, rectangle, valueAt } from "./convex.ts";

/** The change in Z/W that a step of one pixel's size along the line of sight makes at `depth`. */
export function pixelDepth({ projection, perspective, height }: View, depth: number): number {
  return Math.abs((perspective ? depth : 0) + projection[10]) * 2 / (projection[5] * height);
}

/**
 * Projects the triangles of one mesh at a time. They are clipped on the screen, by the linear
 * functions of homogeneous rasterization (Olano and Greer, 1997).
 */
export class TriangleProjector {
  /** Of the last triangle: what is in view, its Z/W, and which way round it runs. */
  polygon: Polygon = [];
  depth: Linear = [0, 0, 0];
  clockwise = false;
  readonly #view: View;
  readonly #window: Polygon;
  /** For each vertex, x W and y W in pixels, Z and W. */
  #points = new Float64Array(0);
  /** For each vertex, a bit for each plane of the view that it is beyond. */
  #codes = new Uint8Array(0);
  #a = 0;
  #b = 0;
  #c = 0;
  #weights: Linear[] | undefined;

  constructor(view: View) {
    this.#view = view, this.#window = rectangle(0, 0, view.width, view.height);
  }

  /** Returns whether every vertex is finite. */
  use({ positions: p, w: ws }: Vertices, toClip: Matrix): boolean {
    const count = p.length / 3, { width, height } = this.#view, m = Float64Array.from(toClip);
    if (this.#codes.length < count) {
      this.#points = new Float64Array(4 * count), this.#codes = new Uint8Array(count);
    }
    const out = this.#points;
    let sum = 0;
    for (let v = 0, at = 0; v < count; v++, at += 4) {
      const W = multiplyPointInto(out, at, p[3 * v], p[3 * v + 1], p[3 * v + 2], ws ? ws[v] : 1, m);
      const X = out[at], Y = out[at + 1], Z = out[at + 2];
      this.#codes[v] = +(X < -W) | +(X > W) << 1 | +(Y < -W) << 2 | +(Y > W) << 3 |
        +(Z < -W) << 4 | +(Z > W) << 5 | +!(W > 0) << 6;
      out[at] = (X + W) * width / 2, out[at + 1] = (Y + W) * height / 2, out[at + 3] = W;
      sum += (X + Y + Z + W) * 0;
    }
    return sum === 0;
  }

  /** Positive if three vertices run counter-clockwise, even where some are behind the eye. */
  turn(a: number, b: number, c: number): number {
    const p = this.#points, f = this.#lineThrough(b, c, 1);
    return f[0] * p[4 * a] + f[1] * p[4 * a + 1] + f[2] * p[4 * a + 3];
  }

  /** Returns whether any of the triangle is in view. */
  project(a: number, b: number, c: number): boolean {
    const codes = this.#codes, p = this.#points;
    if (codes[a] & codes[b] & codes[c]) return false;
    this.#a = a, this.#b = b, this.#c = c, this.#weights = undefined;
    if (codes[a] | codes[b] | codes[c]) return this.#clip();
    a *= 4, b *= 4, c *= 4;
    const qa = 1 / p[a + 3], qb = 1 / p[b + 3], qc = 1 / p[c + 3];
    const ax = p[a] * qa, ay = p[a + 1] * qa, bx = p[b] * qb, by = p[b + 1] * qb;
    const cx = p[c] * qc, cy = p[c + 1] * qc, area = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
    if (!(Math.abs(area) > 1e-9)) return false;
    const za = p[a + 2] * qa, zb = p[b + 2] * qb, zc = p[c + 2] * qc;
    const clockwise = this.clockwise = area < 0;
    this.polygon = clockwise ? [ax, ay, cx, cy, bx, by] : [ax, ay, bx, by, cx, cy];
    this.depth = linearThrough(this.polygon, za, clockwise ? zc : zb, clockwise ? zb : zc);
    return true;
  }

  /** Writes the weights of the last triangle's corners at a point of the screen. */
  weigh(x: number, y: number, out: Float64Array): void {
    const weights = this.#weights ??= this.#weightsOverW();
    for (let k = 0; k < 3; k++) out[k] = Math.max(valueAt(weights[k], x, y), 0);
    const per = 1 / (out[0] + out[1] + out[2]);
    for (let k = 0; k < 3; k++) out[k] = per < Infinity ? out[k] * per : 1 / 3;
  }

  #lineThrough(from: number, to: number, scale: number): Linear {
    const p = this.#points, i = 4 * from, j = 4 * to;
    return [
      scale * (p[i + 1] * p[j + 3] - p[i + 3] * p[j + 1]),
      scale * (p[i + 3] * p[j] - p[i] * p[j + 3]),
      scale * (p[i] * p[j + 1] - p[i + 1] * p[j]),
    ];
  }

  #weightsOverW(): Linear[] {
    const a = this.#a, b = this.#b, c = this.#c, per = 1 / this.turn(a, b, c);
    return [
      this.#lineThrough(b, c, per),
      this.#lineThrough(c, a, per),
      this.#lineThrough(a, b, per),
    ];
  }

  #clip(): boolean {
    const p = this.#points, turn = this.turn(this.#a, this.#b, this.#c);
    if (!Number.isFinite(turn + 1 / turn)) return false;
    const [u, v, w] = this.#weights = this.#weightsOverW();
    const za = p[4 * this.#a + 2], zb = p[4 * this.#b + 2], zc = p[4 * this.#c + 2];
    const [dx, dy, z] = [0, 1, 2].map((k) => za * u[k] + zb * v[k] + zc * w[k]);
    const sides: Linear[] = [u, v, w, [dx, dy, z + 1], [-dx, -dy, 1 - z]];
    this.polygon = sides.reduce(clipped, this.#window);
    this.depth = [dx, dy, z], this.clockwise = turn < 0;
    return this.polygon.length >= 6;
  }
}
