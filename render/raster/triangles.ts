/**
 * Draws triangles into samples. Opaque ones only mark their samples at first, and those whose marks are
 * left are shaded afterwards.
 */

import { packColor } from "../shading/fragment.ts";
import {
  CLOCKWISE,
  CORNER_SIZE,
  FLAGS,
  type Shader,
  TINY,
  UnlitShader,
  type VertexLighting,
} from "../shading/shader.ts";
import { type Screen, SUBPIXELS } from "./clip.ts";
import type { EdgeReach } from "./line_rasterizer.ts";
import type { Kernel } from "./kernel.ts";
import { PixelPainter } from "./pixels.ts";
import { BATCH, part, type SampleBuffer } from "./sample_buffer.ts";
import type { ABuffer } from "./transparency.ts";

/** For each pixel, the nearest thing drawn. */
export interface PickBuffers {
  readonly leaf: Int32Array;
  readonly face: Int32Array;
  readonly depth: Float32Array;
}

/** Below this radius in pixels a point is a square, since a disc could miss every pixel's centre. */
const LEAST_DISC = 0.75;

/** What is done with triangles that run clockwise; or that only they are drawn. */
export const DRAW_BACKS = 0, DEFER_BACKS = 1, CULL_BACKS = 2, CULL_FRONTS = 4;
/** In place of a mark: the samples that are in front of what is drawn. */
const IN_FRONT = 0;
/** The mark of a triangle that is shaded at once. */
const PASSING = 1 << 30;

/** Twice the area between three vertices of a screen, in subpixels; negative if they run clockwise. */
function areaOf({ xy }: Screen, a: number, b: number, c: number): number {
  const x = xy[2 * a], y = xy[2 * a + 1];
  return (xy[2 * b] - x) * (xy[2 * c + 1] - y) - (xy[2 * b + 1] - y) * (xy[2 * c] - x);
}

/** A large picture is drawn band by band, everything once for each. */
export class TriangleRasterizer {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly buffers: SampleBuffer;
  picks: PickBuffers | undefined = undefined;
  /** The number under which what is drawn is picked. */
  leaf = -1;
  /** Whether `picks` has been given that number. */
  picked = false;
  readonly #kernel: Kernel;
  readonly #painter: PixelPainter;
  /** Of the triangles last sorted: how many, and whether some are put off. */
  #count = 0;
  #defers = false;
  readonly #unlit = new UnlitShader();

  constructor(buffers: SampleBuffer, fragments: ABuffer) {
    this.width = buffers.width, this.height = buffers.height, this.samples = 1 << buffers.shift;
    this.buffers = buffers, this.#kernel = buffers.kernel;
    this.#painter = new PixelPainter(buffers, fragments);
  }

  /** The translucent fragments of this band, if there are any so far. */
  get fragments(): ABuffer | undefined {
    return this.#painter.fragments;
  }

  /** Has `draw` draw the rows of pixels from `bottom` up to before `top`, and resolves them. */
  band(bottom: number, top: number, draw: () => void): void {
    this.#painter.fragments = undefined;
    this.buffers.clear(bottom, top);
    draw();
    this.fragments?.resolve(this.buffers);
    this.buffers.average(bottom, top);
  }

  /**
   * Fills a convex polygon of either winding, unlit. `corners` has {@linkcode CORNER_SIZE} numbers for
   * each of `count` corners, 16 at most. x and y are in pixels from the bottom left (centres at 0.5),
   * and must be within 16384 of the picture; depth is not clipped.
   */
  fill(corners: Float64Array, count: number): void {
    const { fan } = this.buffers, { xy, zq } = fan;
    for (let i = 0, at = 0; i < count; i++, at += CORNER_SIZE) {
      const x = Math.floor(corners[at] * SUBPIXELS + 0.5);
      const y = Math.floor(corners[at + 1] * SUBPIXELS + 0.5);
      if (!(Math.abs(x) + Math.abs(y) < 2 ** 29)) return;
      xy[2 * i] = x, xy[2 * i + 1] = y;
      zq[2 * i] = corners[at + 2], zq[2 * i + 1] = corners[at + 3];
    }
    this.#unlit.corners = corners;
    for (let i = 0; i + 2 < count; i++) this.draw(fan, 0, i + 1, i + 2, i, this.#unlit);
  }

  /** Fills a disc of `radius` pixels around a corner, given as to `fill`. */
  splat(corner: Float64Array, radius: number): void {
    const { width, stride, shift, offsets, color, depth, firstRow, lastRow } = this.buffers,
      { picks } = this;
    const x = corner[0], y = corner[1], z = Math.fround(corner[2]), rows = 1 << shift;
    const packed = packColor(corner[4], corner[5], corner[6], 1), rowHeight = 1 / rows;
    const bottom = Math.max(Math.ceil((y - radius) * rows - 0.5), firstRow) | 0;
    const top = Math.min(Math.ceil((y + radius) * rows - 0.5), lastRow + 1) | 0;
    for (let row = bottom; row < top; row++) {
      const dy = (row + 0.5) * rowHeight - y, middle = x - offsets[row & rows - 1] / SUBPIXELS;
      const half = radius < LEAST_DISC ? radius : Math.sqrt(Math.abs(radius * radius - dy * dy));
      const right = Math.min(Math.ceil(middle + half) | 0, width),
        start = (row - firstRow) * stride;
      for (let column = Math.max(Math.ceil(middle - half) | 0, 0); column < right; column++) {
        if (!(z <= depth[start + column])) continue;
        depth[start + column] = z, color[start + column] = packed;
        if (picks !== undefined) this.#pick(picks, row, column, z, -1);
      }
    }
  }

  /** Draws at once the shader's `triangle`, whose corners are the vertices `a`, `b` and `c`. */
  draw(screen: Screen, a: number, b: number, c: number, triangle: number, shader: Shader): void {
    const kernel = this.#kernel, xy = screen.xy.byteOffset, zq = screen.zq.byteOffset;
    const painter = this.#painter, { picks } = this;
    // A line's colours are known, so nothing is saved by looking first.
    const mark = shader === this.#unlit ? PASSING : painter.markAside(screen, a, b, c);
    if (mark === 0 || !shader.begin(triangle, areaOf(screen, a, b, c) < 0, false)) return;
    const { gouraud, face } = shader;
    if (!gouraud && !shader.isOpaque) {
      const pick = picks && ((sample: number, z: number) => this.#pickSample(sample, z, face));
      return painter.lay(screen, a, b, c, mark, shader, pick);
    }
    if (picks) this.#pickHolding(screen, a, b, c, IN_FRONT, face);
    if (gouraud) kernel.paint(xy, zq, a, b, c, gouraud[0], gouraud[1], gouraud[2]);
    else if (kernel.cover(xy, zq, a, b, c, PASSING)) painter.fill(screen, a, b, c, PASSING, shader);
  }

  /** Fills `buffers.levels`. */
  lightVertices(lighting: VertexLighting): void {
    const { lamps, points, values, rough, colors, base, planeMatrix, eye, sign } = lighting;
    const { buffers } = this, { inputs, levels } = buffers, count = points.length / 3;
    this.#painter.useLamps(lamps);
    for (let k = 0; eye && k < 4; k++) inputs.matrix[k] = eye[k];
    for (let k = 0; k < 3; k++) {
      for (let i = 0; i < 3; i++) inputs.singles[8 + 3 * k + i] = planeMatrix[4 * i + k];
      inputs.singles[20 + k] = base[k];
    }
    if (!rough) inputs.rough.fill(0, 0, count);
    for (let from = 0; from < count; from += BATCH) {
      const to = Math.min(from + BATCH, count), turns = !eye ? 0 : sign ? -1 : 1;
      inputs.normals.set(part(values, 3 * from, 3 * to));
      if (rough) inputs.rough.set(part(rough, from, to));
      if (colors) inputs.colors.set(part(colors, 4 * from, 4 * to));
      const areDoubles = eye ? buffers.putPoints(points, from, to) : 0;
      this.#kernel.lightVertices(
        to - from,
        areDoubles,
        +!!colors,
        turns,
        levels.byteOffset + 4 * from,
      );
    }
  }

  /** Takes triangles, as three vertices each of `buffers.mesh`, to be drawn in any band. */
  sort(vertices: Uint32Array, backs: number, areInView: boolean): void {
    const count = this.#count = vertices.length / 3;
    this.#defers = backs === DEFER_BACKS;
    this.#setMesh();
    for (let from = 0; from < count; from += BATCH) {
      const to = Math.min(from + BATCH, count);
      this.buffers.triangles.set(part(vertices, 3 * from, 3 * to), 3 * from);
      this.#kernel.sortTriangles(from, to, backs, +areInView);
    }
  }

  #setMesh(): void {
    const { mesh: { xy, zq, codes }, triangles, records, groups, drawn } = this.buffers;
    this.#kernel.setMesh(
      xy.byteOffset,
      zq.byteOffset,
      codes.byteOffset,
      triangles.byteOffset,
      records.byteOffset,
      groups.byteOffset,
      drawn.byteOffset,
    );
  }

  /**
   * Marks the samples of those triangles, and returns the entries of the ones that are seen. One that
   * must be clipped is left to `cut`, in its turn. With the `lighting` that `buffers.levels` came from,
   * those that only mix such colours are finished at once.
   */
  mark(cut?: (triangle: number) => void, lighting?: Pick<VertexLighting, "sign">): Int32Array {
    const kernel = this.#kernel, { drawn, levels } = this.buffers, count = this.#count;
    this.#setMesh();
    kernel.setLit(lighting ? levels.byteOffset : 0, lighting?.sign ?? 0);
    for (let from = 0; from < count;) {
      from = kernel.boxTriangles(from, count, 0), kernel.drawBoxed();
      if (from < 0) cut!(~from), from = -from;
    }
    for (let from = 0; this.#defers && from < count;) {
      from = kernel.boxTriangles(from, count, 1), kernel.drawBoxed();
    }
    let seen = 0;
    for (let from = 0, end = kernel.countDrawn(); from < end; from += BATCH) {
      seen = kernel.keepSeen(from, Math.min(from + BATCH, end), seen);
    }
    return drawn.subarray(0, seen);
  }

  /** In place of `mark`, draws the band's triangles one by one. The shader knows the first as `first`. */
  drawInTurn(first: number, shader: Shader, cut?: (triangle: number) => void): void {
    const kernel = this.#kernel, { boxed, mesh, triangles } = this.buffers;
    this.#setMesh();
    for (let from = 0; from < this.#count;) {
      from = kernel.boxTriangles(from, this.#count, 0);
      for (let i = 0, count = kernel.countBoxed(); i < count; i++) {
        const triangle = boxed[i] >> FLAGS, at = 3 * triangle;
        const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
        this.draw(mesh, a, b, c, first + triangle, shader);
      }
      if (from < 0) cut!(~from), from = -from;
    }
  }

  /** Colours the marks that `mark` left. The shader knows the first of those triangles as `first`. */
  shadeMarks(seen: Int32Array, first: number, shader: Shader): void {
    for (let from = 0; from < seen.length; from += BATCH) {
      const queued = this.#shadeSome(
        seen,
        from,
        Math.min(from + BATCH, seen.length),
        first,
        shader,
      );
      this.#kernel.mixTriangles(queued);
    }
  }

  /** Shades triangles pixel by pixel, but queues those that only mix colours, and returns how many. */
  #shadeSome(seen: Int32Array, from: number, to: number, first: number, shader: Shader): number {
    const { queue, mesh, triangles } = this.buffers;
    let end = 0;
    for (let i = from; i < to; i++) {
      const entry = seen[i], triangle = entry >> FLAGS, at = 3 * triangle;
      shader.begin(first + triangle, (entry & CLOCKWISE) !== 0, (entry & TINY) !== 0);
      const { gouraud } = shader;
      if (gouraud === undefined) {
        const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
        this.#painter.fill(mesh, a, b, c, triangle + 1, shader);
        continue;
      }
      queue[end++] = triangle;
      queue[end++] = gouraud[0], queue[end++] = gouraud[1], queue[end++] = gouraud[2];
    }
    return end / 4;
  }

  /** Some at a time, the winged edges of `buffers.mesh` that may be seen. Each batch is overwritten by the next. */
  *sift(edges: Uint32Array, { half, scale, term }: EdgeReach): Generator<Int32Array> {
    const { queue } = this.buffers, margin = Math.ceil(half * SUBPIXELS) + 2;
    this.#setMesh();
    for (let from = 0; from < edges.length; from += queue.length) {
      const batch = part(edges, from, Math.min(from + queue.length, edges.length));
      queue.set(batch);
      yield queue.subarray(0, 4 * this.#kernel.siftEdges(batch.length / 4, margin, scale, term));
    }
  }

  /** Picks the marks that `mark` left. `faces` has the face of each triangle from `first` on. */
  pickMarks(seen: Int32Array, first: number, faces: Uint32Array | undefined): void {
    const { mesh, triangles } = this.buffers;
    for (let i = 0; i < seen.length; i++) {
      const triangle = seen[i] >> FLAGS, at = 3 * triangle;
      const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
      const face = faces ? faces[first + triangle] : first + triangle;
      this.#pickHolding(mesh, a, b, c, triangle + 1, face);
    }
  }

  /** Picks the samples of a triangle that hold `mark`. */
  #pickHolding(screen: Screen, a: number, b: number, c: number, mark: number, face: number): void {
    const { listed, listedFloats } = this.buffers, { xy, zq } = screen;
    for (let isFirst = 1, count = BATCH; count >= BATCH; isFirst = 0) {
      count = this.#kernel.list(xy.byteOffset, zq.byteOffset, a, b, c, mark, isFirst);
      for (let at = 0; at < 3 * count; at += 3) {
        this.#pick(this.picks!, listed[at + 1], listed[at], listedFloats[at + 2], face);
      }
    }
  }

  #pickSample(sample: number, depth: number, face: number): void {
    const { firstRow, stride } = this.buffers;
    this.#pick(this.picks!, firstRow + (sample / stride | 0), sample % stride, depth, face);
  }

  /** The middle sample of a pixel picks for it. */
  #pick(picks: PickBuffers, row: number, column: number, depth: number, face: number): void {
    const mask = this.samples - 1, pixel = (row >> this.buffers.shift) * this.width + column;
    if ((row & mask) !== mask >> 1 || depth > picks.depth[pixel]) return;
    picks.depth[pixel] = depth, picks.leaf[pixel] = this.leaf, picks.face[pixel] = face;
    this.picked = true;
  }
}
