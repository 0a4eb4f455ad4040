/** The copies of a batch that a frame shows, with their matrices as the vertex shader takes them. */

import { type Matrix, multiply } from "../geometry/math/matrix.ts";
import { multiplyPointInto } from "../geometry/math/packed.ts";
import { multiplyPoint } from "../geometry/math/vector.ts";
import { remembered } from "../geometry/model/remembered.ts";
import { planeMatrix } from "../geometry/spaces/planes.ts";
import { distanceFromOrigin } from "../geometry/spaces/space.ts";
import type { Batch, Part } from "../render/page/types.ts";
import { itemOf, longestEdge, mapConformally, subdivided } from "./conformal.ts";
import { elementsIn } from "./draft.ts";
import type { Frame, Route } from "./frame.ts";

/** Numbers for each copy: the matrices for points and for planes, and −1 for a mirror image, else 1. */
export const INSTANCE_SIZE = 33;

/** Copies that are drawn at one go. */
export interface Instances {
  readonly batch: Batch;
  readonly route: Route;
  readonly parts: readonly Part[];
  /** Their numbers in the batch. */
  readonly copies: readonly number[];
  readonly values: Float32Array;
  /** In a conformal model, the length in the space of the longest edge. */
  readonly step: number;
}

/** How far an arc may stray from its chords, in a ball of radius 1; and the most steps along it. */
const TOLERANCE = 0.001, MOST_STEPS = 32;
/** The most elements into which the copies of a batch are cut. */
const MOST_PIECES = 600_000;
const FEWEST_TILES = 40;

function multiplyInto(out: Float32Array, to: number, a: Float64Array, at: number, b: Float64Array) {
  for (const end = at + 16; at < end; at += 4, to += 4) {
    out[to + 3] = multiplyPointInto(out, to, a[at], a[at + 1], a[at + 2], a[at + 3], b);
  }
}

/** Writes the numbers of an instance that has this matrix. */
function writeInstance(matrix: Matrix, out: Float64Array): Float64Array {
  out.set(matrix), out[32] = planeMatrix(matrix, out.subarray(16, 32)) ? -1 : 1;
  return out;
}

/** The four planes that bound the view at its sides, in the coordinates before the route. */
function sidesOf({ before, projection }: Route): Float64Array {
  const m = multiply(before, projection), margin = 1.05;
  const sideAt = (side: number, k: number) =>
    margin * m[4 * k + 3] + (side & 1 || -1) * m[4 * k + (side >> 1)];
  return Float64Array.from({ length: 16 }, (_, at) => sideAt(at >> 2, at & 3));
}

export class Copies {
  readonly #batch: Batch;
  /** As instances, from the coordinates of the parts to the world's. */
  readonly #own: Float64Array;
  readonly #count: number;
  /** By the steps into which their edges are cut. */
  readonly #parts = new Map<number, readonly Part[]>();
  #longest: number | undefined;

  constructor(batch: Batch) {
    this.#batch = batch, this.#count = batch.copies.values.length / 16;
    this.#own = new Float64Array(INSTANCE_SIZE * this.#count);
    for (let copy = 0; copy < this.#count; copy++) {
      writeInstance(matrixOf(batch, copy), this.#own.subarray(INSTANCE_SIZE * copy));
    }
  }

  /** The farthest come first if `sorts`. A tiling ends after about `most` elements. */
  place(frame: Frame, sorts: boolean, most: number = Infinity): Instances[] {
    const batch = this.#batch, route = frame.routes[batch.anchor], own = this.#own;
    const view = writeInstance(route.before, new Float64Array(INSTANCE_SIZE)),
      planes = view.subarray(16);
    const shown = this.#shown(frame, route);
    if (batch.anchor === "tiles") {
      const elements = batch.parts.reduce((sum, part) => sum + elementsIn(part), 0);
      // A group's nearest elements are its first.
      shown.splice(Math.max(most / elements, FEWEST_TILES));
    }
    if (sorts && shown.length > 1) {
      const middles = new Float32Array(4 * shown.length);
      shown.forEach((copy, i) =>
        middles.set(multiplyPoint(this.#middleOf(copy), route.before), 4 * i)
      );
      const depths = depthsOf(toEye(middles, route, frame), frame),
        keys = new Map(shown.map((copy, i) => [copy, depths[i]]));
      shown.sort((a, b) => keys.get(b)! - keys.get(a)!);
    }
    const levels = route.after
      ? this.#levels(shown, frame, route)
      : [[batch.parts, shown, 0] as const];
    return levels.filter(([, copies]) => copies.length > 0).map(([parts, copies, step]) => {
      const values = new Float32Array(INSTANCE_SIZE * copies.length);
      copies.forEach((copy, i) => {
        const from = INSTANCE_SIZE * copy, to = INSTANCE_SIZE * i;
        multiplyInto(values, to, own, from, view),
          multiplyInto(values, to + 16, own, from + 16, planes);
        values[to + 32] = own[from + 32] * view[32];
      });
      return { batch, route, parts, copies, values, step };
    });
  }

  #middleOf(copy: number): Float64Array {
    return this.#own.subarray(INSTANCE_SIZE * copy + 12, INSTANCE_SIZE * copy + 16);
  }

  /** Those that are within reach, and whose boxes are not wholly to one side of the view. */
  #shown({ curvature }: Frame, route: Route): number[] {
    const { extent, reach, copies: { values: m } } = this.#batch, own = this.#own;
    const sides = sidesOf(route), origin = new Float64Array(4), shown: number[] = [];
    const along = (at: number, side: number): number =>
      own[at] * sides[side] + own[at + 1] * sides[side + 1] + own[at + 2] * sides[side + 2] +
      own[at + 3] * sides[side + 3];
    for (let copy = 0; copy < this.#count; copy++) {
      const at = INSTANCE_SIZE * copy, row = 16 * copy + 12;
      let isShown = true;
      for (let side = 0; side < 16 && isShown && extent && !route.after; side += 4) {
        let most = along(at + 12, side);
        for (let k = 0; k < 3; k++) most += extent[k] * Math.abs(along(at + 4 * k, side));
        isShown = most >= 0;
      }
      if (isShown && reach !== undefined) {
        origin[3] = multiplyPointInto(
          origin,
          0,
          m[row],
          m[row + 1],
          m[row + 2],
          m[row + 3],
          route.before,
        );
        isShown = distanceFromOrigin(origin, curvature) <= reach;
      }
      if (isShown) shown.push(copy);
    }
    return shown;
  }

  /** In a conformal model, the copies that are large there are cut more finely. */
  #levels(shown: number[], { curvature: k }: Frame, { before }: Route) {
    const { parts } = this.#batch, toSpace = matrixOf(this.#batch, 0);
    const longest = this.#longest ??= Math.max(
      ...parts.map((part) => longestEdge(part, toSpace, k)),
    );
    const wanted = shown.map((copy) => {
      const distance = distanceFromOrigin(multiplyPoint(this.#middleOf(copy), before), k);
      const scale = k < 0 ? Math.min(0.5, 3 / Math.cosh(distance)) : 2 / (1 - Math.cos(distance));
      const steps = longest * Math.sqrt((this.#count > 1 ? scale : 1) / (8 * TOLERANCE));
      return 2 ** Math.max(0, Math.round(Math.log2(steps)) || 0);
    });
    const piecesAt = (steps: number): number =>
      parts.reduce(
        (sum, { indices: { values, width } }) => sum + values.length / width * steps ** (width - 1),
        0,
      );
    const added = (most: number) =>
      wanted.reduce((sum, steps) => steps > 1 ? sum + piecesAt(Math.min(steps, most)) : sum, 0);
    let most = MOST_STEPS;
    while (most > 1 && added(most) > MOST_PIECES) most /= 2;
    // Copies that are cut alike meet without a crack.
    const finest = Math.min(most, wanted.reduce((a, b) => Math.max(a, b), 1));
    if (piecesAt(finest) * shown.length < MOST_PIECES / 4) wanted.fill(finest);
    const levels = new Map<number, number[]>(), power = k < 0 && longest > 2.5 ? 2 : 1;
    shown.forEach((copy, i) => remembered(levels, Math.min(wanted[i], most), () => []).push(copy));
    return [...levels].map(([steps, copies]) => {
      const cut = () => parts.map((part) => subdivided(part, steps, power, toSpace, k));
      return [remembered(this.#parts, steps, cut), copies, longest / steps] as const;
    });
  }
}

/** From the coordinates of the parts to the world's. */
export function matrixOf({ frame, copies }: Batch, copy: number): Matrix {
  return multiply(frame, itemOf(copies, copy));
}

/** Takes points of four numbers that have gone by `route.before` on to the camera's coordinates. */
function toEye(p: Float32Array, { after }: Route, { curvature }: Frame): Float32Array {
  for (let at = 0; after && at < p.length; at += 4) {
    mapConformally(p, at, curvature);
    p[at + 3] = multiplyPointInto(p, at, p[at], p[at + 1], p[at + 2], 1, after);
  }
  return p;
}

/** The vertices of the part in one of the instances, in the camera's coordinates. */
export function eyePoints(
  part: Part,
  { values, route }: Instances,
  index: number,
  frame: Frame,
): Float32Array {
  const { width, values: p } = part.positions, points = new Float32Array(4 * p.length / width);
  const m = Float64Array.from(values.subarray(INSTANCE_SIZE * index, INSTANCE_SIZE * index + 16));
  for (let at = 0, to = 0; at < p.length; at += width, to += 4) {
    points[to + 3] = multiplyPointInto(
      points,
      to,
      p[at],
      p[at + 1],
      p[at + 2],
      width > 3 ? p[at + 3] : 1,
      m,
    );
  }
  return toEye(points, route, frame);
}

/** For each point in the camera's coordinates, a number that grows with its distance. */
export function depthsOf(p: Float32Array, { scene }: Frame): Float32Array {
  const depths = new Float32Array(p.length / 4), isInside = scene.model === "virtual";
  for (let at = 0; at < p.length; at += 4) {
    const z = p[at + 2], w = p[at + 3];
    depths[at / 4] = isInside
      ? Math.atan2(Math.sqrt(p[at] ** 2 + p[at + 1] ** 2 + z * z), w)
      : -z / w;
  }
  return depths;
}
