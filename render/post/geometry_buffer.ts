/** The depth and the normal of what is seen at each pixel's centre: a G-buffer (Saito and Takahashi, 1990). */

import { countBelow } from "../../core/arrays.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { determinant, type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { crossInto, dotAt, multiplyPointInto, normalizeAt } from "../../geometry/math/packed.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { Rasterizer } from "../raster/rasterizer.ts";
import type { DrawList } from "../setup/draw_list.ts";
import type { Surface } from "../setup/surface.ts";
import { distanceOf, type View } from "../setup/view.ts";
import { FRAGMENT_SIZE, NORMAL, POSITION } from "../shading/fragment.ts";
import { Materials } from "../shading/material.ts";
import { VertexShader } from "../shading/vertex_shader.ts";

/** Top row first, with zeros where nothing is drawn. */
export interface GeometryBuffer {
  /** Along the view axis. */
  readonly depth: Float32Array;
  /** Unit, in the world, and on the side that is seen. Lines and points have none. */
  readonly normal?: Float32Array;
  readonly mask: Uint8Array;
}

/** A weight this far below 0 is still within its triangle. */
const TOLERANCE = 1e-6;

/** The first triangle whose face is not before `face`. */
function firstTriangle(sources: Uint32Array | undefined, face: number): number {
  return sources ? countBelow(sources, face) : face;
}

/**
 * Finds where a pixel's ray meets a face, by homogeneous weights (Olano and Greer, 1997). The
 * rasterizer's own depth has fewer digits, and leaves out what is translucent.
 */
class FaceProbe {
  depth = 0;
  readonly normal = new Float64Array(3);
  readonly #shader = new VertexShader();
  readonly #fragment = new Float64Array(FRAGMENT_SIZE);
  readonly #materials: Materials;
  readonly #worldToClip: Matrix;
  readonly #cameraMirrors: boolean;
  /** For each corner: X, Y, Z, W on the screen; x, y, z, w before the camera; its unit normal. */
  readonly #clip = new Float64Array(12);
  readonly #eye = new Float64Array(12);
  readonly #normals = new Float64Array(9);
  readonly #offsets = new Float64Array(6);
  readonly #weights = new Float64Array(3);
  #isClockwise = false;
  #leaf?: Leaf;
  #surface!: Surface;
  #material = -1;
  #triangle = -1;

  constructor(readonly list: DrawList, readonly view: View, readonly rasterizer: Rasterizer) {
    this.#materials = new Materials(view, list);
    this.#worldToClip = multiply(view.worldToCamera, view.projection);
    this.#cameraMirrors = determinant(view.worldToCamera) < 0;
  }

  /** Sets `depth` and `normal`. `x` and `y` run from −1 to 1. */
  probe(leaf: Leaf, face: number, x: number, y: number): void {
    this.#use(leaf, face);
    const { sources } = this.#surface.triangles(), first = firstTriangle(sources, face);
    const count = firstTriangle(sources, face + 1) - first;
    // The last pixel's triangle, or one beside it, is the likeliest.
    const start = Math.max(first, Math.min(this.#triangle, first + count - 1));
    let best = start, most = -Infinity;
    for (let step = 0; step < 2 * count && most < -TOLERANCE; step++) {
      const triangle = start + (step & 1 ? -(step + 1 >> 1) : step >> 1);
      if (triangle < first || triangle >= first + count) continue;
      const least = this.#weigh(face, triangle, x, y);
      if (least > most) most = least, best = triangle;
    }
    if (best !== this.#triangle) this.#weigh(face, best, x, y);
    this.#interpolate();
  }

  #use(leaf: Leaf, face: number): void {
    const isNew = leaf !== this.#leaf;
    if (isNew) this.#surface = this.rasterizer.surfaceOf(this.#leaf = leaf, this.list);
    const { materials, faceMaterials } = this.#surface.mesh, index = faceMaterials?.[face] ?? -1;
    if (!isNew && index === this.#material) return;
    const material = this.#materials.of(leaf.appearance, materials?.[index], leaf.lightFrames);
    this.#shader.use(this.#surface, leaf, material, this.list.crease);
    this.#material = index, this.#triangle = -1;
  }

  #load(face: number, triangle: number): void {
    const { vertices, corners } = this.#surface.triangles();
    const shader = this.#shader, out = this.#fragment;
    for (let k = 0, at = 3 * triangle; k < 3; k++, at++) {
      const isOwn = shader.writeNormal(face, corners ? corners[at] : at, vertices[at], out);
      shader.orientNormal(face, false, isOwn, out);
      shader.writePosition(face, vertices[at], out);
      const x = out[POSITION], y = out[POSITION + 1], z = out[POSITION + 2], w = out[POSITION + 3];
      this.#clip[4 * k + 3] = multiplyPointInto(this.#clip, 4 * k, x, y, z, w, this.#worldToClip);
      this.#eye[4 * k + 3] = multiplyPointInto(
        this.#eye,
        4 * k,
        x,
        y,
        z,
        w,
        this.view.worldToCamera,
      );
      normalizeAt(out, NORMAL);
      for (let i = 0; i < 3; i++) this.#normals[3 * k + i] = out[NORMAL + i];
    }
    this.#triangle = triangle;
  }

  /** Sets the weights of a triangle's corners, and gives the least. */
  #weigh(face: number, triangle: number, x: number, y: number): number {
    if (triangle !== this.#triangle) this.#load(face, triangle);
    const clip = this.#clip, offsets = this.#offsets, weights = this.#weights;
    for (let k = 0; k < 3; k++) {
      offsets[k] = clip[4 * k] - x * clip[4 * k + 3];
      offsets[3 + k] = clip[4 * k + 1] - y * clip[4 * k + 3];
    }
    crossInto(weights, 0, offsets, 0, offsets, 3);
    const sum = weights[0] + weights[1] + weights[2];
    this.#isClockwise = sum < 0;
    for (let k = 0; k < 3; k++) weights[k] = sum === 0 ? 1 / 3 : weights[k] / sum;
    return sum === 0 ? -Infinity : Math.min(weights[0], weights[1], weights[2]);
  }

  #interpolate(): void {
    const { normal } = this, eye = this.#eye, normals = this.#normals;
    const showsBack = this.#isClockwise !== (this.#shader.mirrors !== this.#cameraMirrors);
    let z = 0, w = 0;
    normal.fill(0);
    for (let k = 0; k < 3; k++) {
      // The rasterizer rounds corners, so a pixel may lie just outside.
      const weight = Math.max(this.#weights[k], 0);
      z += weight * eye[4 * k + 2], w += weight * eye[4 * k + 3];
      for (let i = 0; i < 3; i++) normal[i] += (showsBack ? -weight : weight) * normals[3 * k + i];
    }
    this.depth = -z / w;
    if (dotAt(normal, 0, normal, 0) > 0) normalizeAt(normal, 0);
    else normal.fill(0);
  }
}

/** Fills the left of `buffer`, whose rows are `stride` pixels long. */
export function drawGeometry(
  buffer: GeometryBuffer,
  stride: number,
  list: DrawList,
  view: View,
  rasterizer: Rasterizer,
  { onWarning }: WarningOptions,
): void {
  // The colours are not used, so they are lit in the cheapest way.
  const plain = { samples: 1, linesCloser: 0, unmarked: true, boundingBox: false, perPixel: false };
  const centres = { ...list, ...plain }, { width, height } = view;
  const { depth, picks } = rasterizer.draw(centres, view, { picks: true, onWarning });
  const { leaves, leaf, face } = picks!, probe = new FaceProbe(list, view, rasterizer);
  const { normal } = buffer;
  let isLost = false;
  for (let row = 0, from = 0; row < height; row++) {
    for (let column = 0, to = (height - 1 - row) * stride; column < width; column++, from++, to++) {
      if (face[from] >= 0) {
        const x = (2 * column + 1) / width - 1, y = (2 * row + 1) / height - 1;
        probe.probe(leaves[leaf[from]], face[from], x, y);
        buffer.depth[to] = probe.depth;
        if (normal) { for (let k = 0; k < 3; k++) normal[3 * to + k] = probe.normal[k]; }
      } else if (depth[from] < Infinity) {
        buffer.depth[to] = distanceOf(depth[from], view.projection);
      } else continue;
      buffer.mask[to] = 1;
      isLost ||= buffer.depth[to] === Infinity || view.perspective && buffer.depth[to] === 0;
    }
  }
  if (isLost) {
    warn({ onWarning }, "lost-depth", "float32 cannot hold these depths; scale the model");
  }
  if (list.transfer) {
    warn({ onWarning }, "volume-passes", "only the colour pass shows the inside of a volume");
  }
}
