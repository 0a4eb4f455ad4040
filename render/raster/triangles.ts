/**
 * Draws triangles into samples, with perspective-correct weights (Heckbert and Moreton, 1991). Opaque
 * ones only mark their samples at first, and those whose marks are left are shaded afterwards.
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
import { BATCH, part, RUN_SIZE, RUNS, type SampleBuffer } from "./sample_buffer.ts";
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
/** In a run of pixels that the kernel lists: two weights, the share and the colour of each; which are wanted. */
const OF_B = 0, OF_C = 4, SHARES = 8, SHADES = 12, BITS = 17;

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
  readonly #fragments: ABuffer;
  #hasFragments = false;
  readonly #kernel: Kernel;
  readonly #shift: number;
  readonly #weights = new Float64Array(4);
  /** A triangle is shaded once a pixel: for each column the `#turn` of its last colour, that, and its tint. */
  readonly #shaded: Int32Array;
  #turn = 0;
  /** Of the triangles last sorted: how many, and whether some are put off. */
  #count = 0;
  #defers = false;
  /** Those that the kernel has. */
  #lamps: Float32Array | undefined;
  readonly #unlit = new UnlitShader();

  constructor(buffers: SampleBuffer, fragments: ABuffer) {
    this.width = buffers.width, this.height = buffers.height, this.samples = 1 << buffers.shift;
    this.buffers = buffers, this.#fragments = fragments;
    this.#shift = buffers.shift;
    this.#kernel = buffers.kernel;
    this.#shaded = new Int32Array(3 * buffers.width);
  }

  /** The translucent fragments of this band, if there are any so far. */
  get fragments(): ABuffer | undefined {
    return this.#hasFragments ? this.#fragments : undefined;
  }

  /** Has `draw` draw the rows of pixels from `bottom` up to before `top`, and resolves them. */
  band(bottom: number, top: number, draw: () => void): void {
    this.#hasFragments = false;
    this.buffers.clear(bottom, top);
    draw();
    if (this.#hasFragments) this.#fragments.resolve(this.buffers);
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
    // A line's colours are known, so nothing is saved by looking first.
    const isKnown = shader === this.#unlit && !this.picks;
    let count = isKnown ? 1 : kernel.list(xy, zq, a, b, c, IN_FRONT, 1);
    if (count === 0 || !shader.begin(triangle, areaOf(screen, a, b, c) < 0, false)) return;
    const { gouraud } = shader, isSolid = !!gouraud || !!shader.isOpaque && !shader.isUniform;
    for (
      ;
      count > 0 && (!isSolid || this.picks);
      count = this.#listMore(screen, a, b, c, IN_FRONT, count)
    ) {
      if (isSolid) this.#pickListed(count, shader.face);
      else this.#shade(screen, a, b, c, count, shader);
    }
    if (gouraud) kernel.paint(xy, zq, a, b, c, gouraud[0], gouraud[1], gouraud[2]);
    else if (isSolid && kernel.cover(xy, zq, a, b, c, PASSING)) {
      this.#shadePixels(screen, a, b, c, PASSING, shader);
    }
  }

  #useLamps(lamps: Float32Array): void {
    if (lamps !== this.#lamps) this.buffers.inputs.lamps.set(this.#lamps = lamps);
  }

  /** Fills `buffers.levels`. */
  lightVertices(lighting: VertexLighting): void {
    const { lamps, points, values, rough, colors, base, planeMatrix, eye, sign } = lighting;
    const { buffers } = this, { inputs, levels } = buffers, count = points.length / 3;
    this.#useLamps(lamps);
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

  /** Takes opaque triangles, as three vertices each of `buffers.mesh`, for `mark` in any band. */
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
      from = kernel.markTriangles(from, count, 0);
      if (from < 0) cut!(~from), from = -from;
    }
    for (let from = 0; this.#defers && from < count;) from = kernel.markTriangles(from, count, 1);
    let seen = 0;
    for (let from = 0, end = kernel.countDrawn(); from < end; from += BATCH) {
      seen = kernel.keepSeen(from, Math.min(from + BATCH, end), seen);
    }
    return drawn.subarray(0, seen);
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
        this.#shadePixels(
          mesh,
          triangles[at],
          triangles[at + 1],
          triangles[at + 2],
          triangle + 1,
          shader,
        );
        continue;
      }
      queue[end++] = triangle;
      queue[end++] = gouraud[0], queue[end++] = gouraud[1], queue[end++] = gouraud[2];
    }
    return end / 4;
  }

  /** Colours the samples that hold `mark`, with one colour for each pixel. */
  #shadePixels(
    { xy, zq }: Screen,
    a: number,
    b: number,
    c: number,
    mark: number,
    shader: Shader,
  ): void {
    const kernel = this.#kernel, { phong } = shader;
    if (phong) this.#useLamps(phong.lamps), this.buffers.inputs.corners.set(phong.corners);
    for (let isFirst = 1, count = RUNS; count >= RUNS; isFirst = 0) {
      count = kernel.listPixels(xy.byteOffset, zq.byteOffset, a, b, c, mark, isFirst);
      if (phong) kernel.lightPixels(count);
      if (!phong || phong.isTextured) this.#colorRuns(count, shader, !!phong);
      kernel.fillPixels(count, mark);
    }
  }

  #colorRuns(count: number, shader: Shader, areLit: boolean): void {
    const { listed, listedFloats } = this.buffers, weights = this.#weights;
    for (let run = 0; run < RUN_SIZE * count; run += RUN_SIZE) {
      for (let at = run, bits = listed[run + BITS]; bits !== 0; at++, bits >>= 1) {
        if ((bits & 1) === 0) continue;
        const v = weights[1] = listedFloats[at + OF_B], w = weights[2] = listedFloats[at + OF_C];
        weights[0] = 1 - v - w, weights[3] = listedFloats[at + SHARES];
        listed[at + SHADES] = shader.colorAt(weights, areLit ? listed[at + SHADES] : undefined);
      }
    }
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
    const { mesh, triangles } = this.buffers, xy = mesh.xy.byteOffset, zq = mesh.zq.byteOffset;
    for (let i = 0; i < seen.length; i++) {
      const triangle = seen[i] >> FLAGS, at = 3 * triangle, mark = triangle + 1;
      const a = triangles[at], b = triangles[at + 1], c = triangles[at + 2];
      let count = this.#kernel.list(xy, zq, a, b, c, mark, 1);
      for (; count > 0; count = this.#listMore(mesh, a, b, c, mark, count)) {
        this.#pickListed(count, faces ? faces[first + triangle] : first + triangle);
      }
    }
  }

  /** Lists the samples that follow a list of `count`, and returns how many there are. */
  #listMore(
    { xy, zq }: Screen,
    a: number,
    b: number,
    c: number,
    mark: number,
    count: number,
  ): number {
    return count < BATCH ? 0 : this.#kernel.list(xy.byteOffset, zq.byteOffset, a, b, c, mark, 0);
  }

  #pickListed(count: number, face: number): void {
    const { listed, listedFloats } = this.buffers;
    for (let at = 0; at < 3 * count; at += 3) {
      this.#pick(this.picks!, listed[at + 1], listed[at], listedFloats[at + 2], face);
    }
  }

  /** Colours the `count` samples that are listed. */
  #shade(
    { xy: p, zq }: Screen,
    a: number,
    b: number,
    c: number,
    count: number,
    shader: Shader,
  ): void {
    const { listed, listedFloats, stride } = this.buffers, { picks } = this;
    a *= 2, b *= 2, c *= 2;
    const { color, depth, offsets } = this.buffers, weights = this.#weights, shaded = this.#shaded;
    const shift = this.#shift, mask = (1 << shift) - 1, { firstRow } = this.buffers;
    const ax = p[a], ay = p[a + 1], qa = zq[a + 1], qb = zq[b + 1], qc = zq[c + 1];
    const bx = p[b] - ax, by = p[b + 1] - ay, cx = p[c] - ax, cy = p[c + 1] - ay;
    // The slopes of the weights of b and c.
    const per = 1 / (bx * cy - by * cx);
    const vx = cy * per, vy = -cx * per, wx = -by * per, wy = bx * per;
    const plain = shader.isUniform;
    let packed = 0, tint = 0, turn = 0, pixelRow = -1;
    for (let i = 0; i < count; i++) {
      const column = listed[3 * i], row = listed[3 * i + 1];
      if (shift !== 0 && row >> shift !== pixelRow) {
        pixelRow = row >> shift, turn = this.#turn = this.#turn + 1 & 0x3fffffff;
      }
      if (shift !== 0 && shaded[3 * column] === turn) {
        packed = shaded[3 * column + 1], tint = shaded[3 * column + 2];
      } else if (!plain || i === 0) {
        // Shade at the pixel's centre if that is inside, so that nothing is extrapolated.
        const dx = (column << 8) + 128 - ax, dy = (row >> shift << 8) + 128 - ay;
        let v = vx * dx + vy * dy, w = wx * dx + wy * dy;
        if (shift !== 0 && (v < 0 || w < 0 || v + w > 1)) {
          const x = dx + offsets[row & mask] - 128, y = (2 * row + 1 << 7 - shift) - ay;
          v = vx * x + vy * y, w = wx * x + wy * y;
        }
        const u = 1 - v - w, scale = 1 / (u * qa + v * qb + w * qc);
        const sa = qa * scale, sb = qb * scale, sc = qc * scale;
        weights[0] = u * sa, weights[1] = v * sb, weights[2] = w * sc;
        weights[3] = 2 * 256 * 256 * Math.abs(per) * sa * sb * sc;
        packed = shader.colorAt(weights) | 0;
        tint = shader.lastTint?.() ?? 0;
        shaded[3 * column] = turn, shaded[3 * column + 1] = packed, shaded[3 * column + 2] = tint;
      }
      const at = Math.imul(row - firstRow, stride) + column | 0, z = listedFloats[3 * i + 2];
      if (packed >> 24 === -1 && tint === 0) color[at] = packed, depth[at] = z;
      else if (packed >> 24 === 0) continue;
      else this.#blend(at, z, packed, tint);
      if (picks !== undefined) this.#pick(picks, row, column, z, shader.face);
    }
  }

  #blend(sample: number, depth: number, color: number, tint: number): void {
    if (!this.#hasFragments) this.#fragments.reset(this.buffers.depth.length);
    this.#hasFragments = true;
    this.#fragments.add(sample, depth, color, tint);
  }

  /** The middle sample of a pixel picks for it. */
  #pick(picks: PickBuffers, row: number, column: number, depth: number, face: number): void {
    const mask = this.samples - 1, pixel = (row >> this.#shift) * this.width + column;
    if ((row & mask) !== mask >> 1 || depth > picks.depth[pixel]) return;
    picks.depth[pixel] = depth, picks.leaf[pixel] = this.leaf, picks.face[pixel] = face;
    this.picked = true;
  }
}
