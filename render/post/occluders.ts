/**
 * The opaque faces of a picture, for rays in the camera's coordinates. Each shape has one BVH however
 * often it is copied, and a second BVH holds the boxes of the copies. A ray is taken to a copy by its
 * two ends, so a projective matrix serves as well as an affine one.
 */

import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { IDENTITY, invert, isSingular, type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { multiplyPointInto, normalizeAt, triangleNormalInto } from "../../geometry/math/packed.ts";
import { type Bounds, boundsOf } from "../../geometry/model/bounds.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { buildBvh, type Bvh, TriangleHit } from "../../geometry/spatial/bvh.ts";
import { listCrossed, visitHits } from "../../geometry/spatial/bvh_ray.ts";
import { type DrawList, listLeaves } from "../setup/draw_list.ts";
import { cornersOf } from "../setup/statistics.ts";
import type { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { Materials } from "../shading/material.ts";

/** What is drawn, and where its shapes are kept between pictures. */
export interface OccluderSource extends WarningOptions {
  readonly list: DrawList;
  readonly view: View;
  readonly surfaceOf: (leaf: Leaf) => Surface;
  readonly bvhs: WeakMap<Surface, Bvh>;
}

interface Copy {
  readonly bvh: Bvh;
  readonly vertices: Uint32Array;
  readonly toCamera: Matrix;
  readonly fromCamera: Matrix;
  /** Absent if all triangles are. */
  readonly isOpaque?: (triangle: number) => boolean;
}

/** The most triangles that are indexed; a copy takes the memory of about `COPY_COST`. */
const BUDGET = 2 ** 23, COPY_COST = 8;

/** Writes the point at `p[i]` times `m`, and tells whether it is on this side of infinity. */
function project(out: Floats, to: number, p: Floats, i: number, m: Matrix): boolean {
  const w = multiplyPointInto(out, to, p[i], p[i + 1], p[i + 2], 1, m);
  out[to] /= w, out[to + 1] /= w, out[to + 2] /= w;
  return w > 0;
}

/** The part of `region` that a copy may touch, as its least x, y, z and then its greatest. */
function boxWithin({ box }: Surface, toCamera: Matrix, region: Bounds): number[] | undefined {
  const end = (sign: number) =>
    [box[0] + sign * box[3], box[1] + sign * box[4], box[2] + sign * box[5]] as const;
  const corners = cornersOf({ min: end(-1), max: end(1) });
  let finite = 0;
  for (let at = 0; at < 24; at += 3) finite += +project(corners, at, corners, at, toCamera);
  const { min, max } = finite === 8 && boundsOf(corners) || region;
  const low = min.map((x, k) => Math.max(x, region.min[k]));
  const high = max.map((x, k) => Math.min(x, region.max[k]));
  return finite > 0 && low.every((x, k) => x <= high[k]) ? [...low, ...high] : undefined;
}

/** Whether `leaf` has opaque faces; or, if its materials differ in that, which triangles are. */
function opacityOf(leaf: Leaf, surface: Surface, all: Materials): Copy["isOpaque"] | boolean {
  const { faces, faceMaterials, materials = [] } = surface.mesh;
  if (faces.indices.length < 3) return false;
  const opaque = [undefined, ...faceMaterials ? materials : []].map((own) => {
    const { face, transparent } = all.of(leaf.appearance, own, leaf.lightFrames);
    return face && !transparent;
  });
  if (!opaque.includes(!opaque[0])) return opaque[0];
  const { sources } = surface.triangles();
  return (triangle) => opaque[faceMaterials![sources ? sources[triangle] : triangle] + 1];
}

export class Occluders {
  /** Whether all that can hide something is here; a cloud of points is not. */
  isComplete = true;
  readonly #copies: Copy[] = [];
  readonly #boxes = new List(Float64Array);
  #top: Bvh | undefined;
  readonly #crossed = new List(Uint32Array);
  readonly #hit = new TriangleHit();
  readonly #ends = new Float64Array(9);
  /** The copy being searched; and the nearest hit so far, as a share of the ray in that copy. */
  #copy!: Copy;
  #share = 0;
  #nearest!: Copy;
  #triangle = -1;

  /** Holds what reaches into `region`. */
  constructor(source: OccluderSource, region: Bounds) {
    const { list, view } = source, materials = new Materials(view, list);
    const indexed = new Set<Surface>();
    let cost = 0;
    for (const leaf of listLeaves(list, view, {})) {
      if (list.transfer && leaf.shape.kind === "volume") continue;
      const surface = source.surfaceOf(leaf), { faces, lines } = surface.mesh;
      if (!faces.indices.length && !lines?.indices.length) this.isComplete = false;
      const opacity = opacityOf(leaf, surface, materials);
      if (!opacity) continue;
      const toCamera = multiply(leaf.matrix, view.worldToCamera);
      const box = boxWithin(surface, toCamera, region);
      if (!box && !surface.isUnbounded) continue;
      const { vertices } = surface.triangles(), fromCamera = invert(toCamera);
      cost += COPY_COST + (indexed.has(surface) ? 0 : vertices.length / 3);
      if (cost > BUDGET || surface.isUnbounded || !fromCamera || isSingular(toCamera)) {
        const why = cost > BUDGET ? "too many faces" : "a flattened or endless shape";
        warn(source, "rough-occlusion", `estimated occlusion from the visible side of ${why}`);
        this.isComplete = false;
        if (cost > BUDGET) break;
        continue;
      }
      indexed.add(surface);
      const bvh = remembered(source.bvhs, surface, () => buildBvh(surface.points, vertices));
      const isOpaque = opacity === true ? undefined : opacity;
      this.#add({ bvh, vertices, toCamera, fromCamera, isOpaque }, box!);
    }
  }

  #add(copy: Copy, box: Iterable<number>): void {
    this.#copies.push(copy), this.#top = undefined;
    for (const x of box) this.#boxes.push(x);
  }

  /** Adds triangles that have three `positions` each, in the camera's coordinates. */
  addTriangles(positions: Float64Array): void {
    const vertices = new Uint32Array(positions.length / 3).map((_, i) => i);
    const bvh = buildBvh(positions, vertices);
    if (bvh.nodes.length === 0) return;
    const copy = { bvh, vertices, toCamera: IDENTITY, fromCamera: IDENTITY, isOpaque: undefined };
    this.#add(copy, bvh.boxes.subarray(0, 6));
  }

  /** Each box goes into the hierarchy as its diagonal. */
  #index(): Bvh {
    const diagonal = (_: number, i: number) => 2 * Math.floor(i / 3) + Math.sign(i % 3);
    return buildBvh(this.#boxes.array, new Uint32Array(3 * this.#copies.length).map(diagonal));
  }

  readonly #visit = ({ triangle, distance }: TriangleHit): boolean => {
    if (this.#copy.isOpaque?.(triangle) === false) return false;
    this.#nearest = this.#copy, this.#triangle = triangle, this.#share = distance;
    return true;
  };

  /** How much of `ray` (an origin, then the way to its end) is clear: 1 if it meets nothing. */
  cast(ray: Float64Array): number {
    const crossed = this.#crossed, local = this.#ends;
    let clear = 1;
    listCrossed(this.#top ??= this.#index(), ray, 1, crossed);
    for (let i = 0; i < crossed.length; i++) {
      const { bvh, fromCamera: m } = this.#copy = this.#copies[crossed.array[i]];
      // The point (origin + t way) goes to (a + t b) / (w + t v), which is s = t (w + v) / (w + t v)
      // of the way between the ends' images.
      const w = multiplyPointInto(local, 0, ray[0], ray[1], ray[2], 1, m);
      const v = multiplyPointInto(local, 3, ray[3], ray[4], ray[5], 0, m);
      if (!(w > 0 && w + v > 0)) continue;
      for (let k = 0; k < 3; k++) {
        local[k] /= w, local[3 + k] = (local[3 + k] - v * local[k]) / (w + v);
      }
      const reach = this.#share = clear * (w + v) / (w + clear * v);
      visitHits(bvh, local, this.#hit, this.#visit, reach);
      if (this.#share < reach) clear = this.#share * w / (w + v - this.#share * v);
    }
    return clear;
  }

  /** Writes a unit normal of the triangle that the last ray met. */
  normalInto(out: Floats, to: number): void {
    const { bvh, vertices, toCamera } = this.#nearest, corners = this.#ends;
    for (let k = 0; k < 3; k++) {
      project(corners, 3 * k, bvh.positions, 3 * vertices[3 * this.#triangle + k], toCamera);
    }
    triangleNormalInto(out, to, corners, 0, 1, 2), normalizeAt(out, to);
  }
}
