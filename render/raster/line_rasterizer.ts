/** Turns segments into quadrilaterals on the screen, and points into discs. */

import type { Vertices } from "../../geometry/model/geom.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPointInto } from "../../geometry/math/packed.ts";
import { curvatureOf, distanceFromOrigin } from "../../geometry/spaces/space.ts";
import type { Style } from "../setup/draw_list.ts";
import type { View } from "../setup/view.ts";
import { Fog } from "../shading/lighting.ts";
import { clamped } from "../shading/fragment.ts";
import { CORNER_COLOR, CORNER_SIZE } from "../shading/shader.ts";
import type { TriangleRasterizer } from "./triangles.ts";

/** Numbers for each end of a segment: X, Y, Z, W, red, green, blue. */
const END_SIZE = 7;

/** Where the two ends of a segment are kept, and a third point of each face beside it. */
export const START = 0, END = END_SIZE, LEFT_WING = 2 * END_SIZE, RIGHT_WING = 3 * END_SIZE;

/** Wider lines and points would reach too far from the picture for the rasterizer. */
export const WIDEST = 8000;
/** Two steps of a 32-bit depth, as a share of it. */
const DEPTH_ROUNDING = 2 ** -22;
/** The steepest surface, in depth for each unit across, on which a line or point stays whole. */
const FREE_SLOPE = 2.5;
/** The same for an edge, beyond the slopes of its own faces. */
const EDGE_SLOPE = 0.5;
/** The steepest face that an edge clears. For a steeper one, it would show through the walls before it. */
const STEEPEST = 30;
/** The share of its pull that an end at infinity keeps, for the sake of the rest of its line. */
const IDEAL_PULL = 0.05;

/** What takes the quadrilaterals and discs. */
export type LineTarget = Pick<
  TriangleRasterizer,
  "width" | "height" | "samples" | "fill" | "splat"
>;

/** Half the width of an edge in pixels. Beyond the slope of its faces, it is pulled from z by |scale z + term|. */
export interface EdgeReach {
  readonly half: number;
  readonly scale: number;
  readonly term: number;
}

/** Draws in one width at a time. Set the position and colour of the ends, then draw. */
export class LineRasterizer {
  /** The most pixels that a line or point is wide. */
  widest: number = WIDEST;
  readonly #target: LineTarget;
  readonly #ends = new Float64Array(4 * END_SIZE);
  readonly #corners = new Float64Array(4 * CORNER_SIZE);
  readonly #toClip = new Float64Array(16);
  /** Half the width, in pixels. */
  #half = 0.5;
  /** The greatest X/W, Y/W and Z/W from which some of the width is still seen. */
  readonly #reach = Float64Array.of(1, 1, 1);
  /** One pixel's size towards the eye changes a depth z by `#pullScale * z + #pullShift`. */
  #pullScale = 0.5;
  #pullShift = 0.5;
  /** The pull that the style asks for, in place of ours. */
  #fixedPull: number | undefined;
  #curvature = 0;
  #fog: Fog | undefined;
  readonly #eyePoint = new Float64Array(4);
  #view!: View;

  constructor(target: LineTarget) {
    this.#target = target;
  }

  /** Makes ready for a picture. */
  start(view: View, style: Style): void {
    const { projection, perspective, height } = this.#view = view, { linesCloser } = style;
    const pixel = 2 / (projection[5] * height);
    this.#fog = style.fog ? Fog.of(style.appearance?.lighting, style) : undefined;
    this.#curvature = curvatureOf(style.inside);
    this.#pullScale = perspective ? pixel : 0;
    this.#pullShift = pixel * projection[10];
    this.#fixedPull = linesCloser === undefined ? undefined : 2e-5 * linesCloser;
  }

  /** Sets the matrix from the coordinates of the points that follow to X, Y, Z, W. */
  setMatrix(toClip: Matrix): void {
    this.#toClip.set(toClip);
  }

  /** Sets the width of lines, or the diameter of points. One sample a pixel cannot show less than 1. */
  setWidth(pixels: number): void {
    const { width, height, samples } = this.#target;
    const half = Math.min(samples > 1 && pixels > 0 || pixels > 1 ? pixels : 1, this.widest) / 2;
    this.#half = half;
    this.#reach[0] = 1 + (2 * half + 2) / width;
    this.#reach[1] = 1 + (2 * half + 2) / height;
  }

  /** That of an edge of this width. In curved space the pull has no such bound. */
  edgeReach(): EdgeReach {
    const half = this.#half, pixels = 0.5 + half * EDGE_SLOPE;
    const fixed = this.#fixedPull ?? (this.#curvature === 0 ? undefined : Infinity);
    if (fixed !== undefined) return { half, scale: 0, term: fixed };
    return { half, scale: pixels * this.#pullScale, term: pixels * this.#pullShift };
  }

  /** Puts an end, or a wing, at a point in the mesh's coordinates. */
  setPoint(end: number, x: number, y: number, z: number, w: number): void {
    this.#ends[end + 3] = multiplyPointInto(this.#ends, end, x, y, z, w, this.#toClip);
  }

  /** Puts an end, or a wing, at a vertex. */
  setVertex(end: number, { positions, w }: Vertices, vertex: number): void {
    const at = 3 * vertex;
    this.setPoint(end, positions[at], positions[at + 1], positions[at + 2], w ? w[vertex] : 1);
  }

  /** Gives an end the colour that begins at `colors[at]`. */
  setColor(end: number, colors: ArrayLike<number>, at: number): void {
    for (let k = 0; k < 3; k++) this.#ends[end + 4 + k] = clamped(colors[at + k]);
  }

  /** Draws from `START` to `END`, which it may move. An edge has its wings set too. */
  drawSegment(isEdge: boolean): void {
    if (!this.#clip()) return;
    const corners = this.#corners, half = this.#half, end = CORNER_SIZE;
    this.#project(START, 0);
    this.#project(END, end);
    const dx = corners[end] - corners[0], dy = corners[end + 1] - corners[1];
    if (!(Math.abs(dx) + Math.abs(dy) > 0)) return;
    const across = Math.abs(dx) >= Math.abs(dy) ? 1 : 0;
    const rise = isEdge
      ? Math.max(this.#rise(LEFT_WING, across), this.#rise(RIGHT_WING, across))
      : 0;
    const pixels = 0.5 + half * (isEdge ? EDGE_SLOPE : FREE_SLOPE);
    corners[2] = this.#pulled(0, pixels, rise);
    corners[end + 2] = this.#pulled(end, pixels, rise);
    for (let k = 0; k < end; k++) {
      corners[2 * end + k] = corners[end + k];
      corners[3 * end + k] = corners[k];
    }
    corners[across] -= half, corners[end + across] -= half;
    corners[2 * end + across] += half, corners[3 * end + across] += half;
    this.#target.fill(corners, 4);
  }

  /** Whether a point at `START` would be seen. */
  isInView(): boolean {
    const ends = this.#ends, reach = this.#reach, w = ends[3];
    return w > 0 && w < Infinity && Math.abs(ends[0]) <= reach[0] * w &&
      Math.abs(ends[1]) <= reach[1] * w && Math.abs(ends[2]) <= w;
  }

  /** Draws a point at `START`. */
  drawPoint(): void {
    if (!this.isInView()) return;
    this.#project(START, 0);
    this.#corners[2] = this.#pulled(0, 0.5 + this.#half * FREE_SLOPE, 0);
    this.#target.splat(this.#corners, this.#half);
  }

  #project(end: number, corner: number): void {
    const ends = this.#ends, corners = this.#corners, scale = 1 / ends[end + 3];
    corners[corner] = (ends[end] * scale + 1) * 0.5 * this.#target.width;
    corners[corner + 1] = (ends[end + 1] * scale + 1) * 0.5 * this.#target.height;
    corners[corner + 2] = ends[end + 2] * scale;
    corners[corner + 3] = scale;
    for (let k = 4; k < 7; k++) corners[corner + k] = ends[end + k];
    if (end <= END) this.#fog?.apply(corners, corner + CORNER_COLOR, this.#distanceTo(end));
  }

  /** The distance from the eye to an end, found by undoing the projection. */
  #distanceTo(end: number): number {
    const { projection: m, perspective } = this.#view, ends = this.#ends, point = this.#eyePoint;
    const Z = ends[end + 2], W = ends[end + 3], z = perspective ? -W : (Z - m[14] * W) / m[10];
    point[0] = ends[end] / m[0], point[1] = ends[end + 1] / m[5], point[2] = z;
    point[3] = perspective ? (Z - m[10] * z) / m[14] : W;
    return distanceFromOrigin(point, this.#curvature);
  }

  /** A share of the depth range would depend on near and far; the size of a pixel does not. */
  #pulled(corner: number, pixels: number, rise: number): number {
    const depth = this.#corners[corner + 2];
    if (this.#fixedPull !== undefined) return depth - this.#fixedPull;
    const flat = Math.abs(this.#pullScale * depth + this.#pullShift);
    const isCurved = this.#curvature !== 0 && this.#view.perspective;
    const pull = pixels * (isCurved ? this.#curvedPull(corner, flat) : flat);
    return depth - pull - rise - DEPTH_ROUNDING * Math.abs(depth);
  }

  /** At the projective radius r from the eye, a pixel's size is √(1 + k r²) times as much depth. */
  #curvedPull(corner: number, flat: number): number {
    const { projection, width, height } = this.#view, corners = this.#corners;
    const x = (2 * corners[corner] / width - 1) / projection[0];
    const y = (2 * corners[corner + 1] / height - 1) / projection[5];
    const bend = this.#curvature * (this.#pullScale * projection[14]) ** 2 * (1 + x * x + y * y);
    return Math.sqrt(Math.max(flat * flat + bend, (IDEAL_PULL * flat) ** 2));
  }

  /** How much nearer than the projected segment the face with this wing gets, under its width. */
  #rise(wing: number, across: number): number {
    const ends = this.#ends, corners = this.#corners, end = CORNER_SIZE, along = 1 - across;
    const w = ends[START + 3], wingW = ends[wing + 3];
    if (wingW < w / 2) {
      // The wing may be behind the eye; a point on the way to it is in the same plane.
      const share = w / 2 / (w - wingW);
      for (let k = 0; k < 4; k++) ends[wing + k] = ends[k] + share * (ends[wing + k] - ends[k]);
    }
    this.#project(wing, 2 * end);
    const t = (corners[2 * end + along] - corners[along]) / (corners[end + along] - corners[along]);
    const level = corners[across] + t * (corners[end + across] - corners[across]);
    const nearer = corners[2] + t * (corners[end + 2] - corners[2]) - corners[2 * end + 2];
    const rise = nearer * this.#half / (Math.abs(corners[2 * end + across] - level) + 1e-6);
    // A face seen edge on is endlessly steep, but gets no nearer than its nearest corner, or the near plane.
    const most = Math.max(corners[2], corners[end + 2]) - corners[2 * end + 2];
    const pixel = Math.abs(this.#pullScale * corners[2] + this.#pullShift);
    const steepest = this.#curvature === 0 ? STEEPEST * this.#half * pixel : Infinity;
    return rise > 0 && most > 0 ? Math.min(rise, most, steepest, 2) : 0;
  }

  /** Cuts the segment to the view, before dividing by W. False if nothing is left. */
  #clip(): boolean {
    const ends = this.#ends;
    for (let axis = 2; axis >= 0; axis--) {
      const reach = this.#reach[axis];
      const isInside = Math.abs(ends[START + axis]) <= reach * ends[START + 3] &&
        Math.abs(ends[END + axis]) <= reach * ends[END + 3];
      if (!isInside && !(this.#cut(axis, -1) && this.#cut(axis, 1))) return false;
    }
    const first = ends[START + 3], second = ends[END + 3];
    return first > 0 && second > 0 && first + second < Infinity;
  }

  #cut(axis: number, side: number): boolean {
    const ends = this.#ends, reach = this.#reach[axis];
    const first = reach * ends[START + 3] - side * ends[START + axis];
    const second = reach * ends[END + 3] - side * ends[END + axis];
    if (!Number.isFinite(first - second) || first < 0 && second < 0) return false;
    if (first >= 0 && second >= 0) return true;
    // Measured from the end that is closer to the plane, so that a far one costs no digits.
    const moved = first < 0 ? START : END, isFirst = Math.abs(first) < Math.abs(second);
    const from = isFirst ? START : END, to = isFirst ? END : START;
    const t = isFirst ? first / (first - second) : second / (second - first);
    for (let k = 0; k < END_SIZE; k++) {
      ends[moved + k] = ends[from + k] + t * (ends[to + k] - ends[from + k]);
    }
    ends[moved + axis] = side * reach * ends[moved + 3];
    return true;
  }
}
