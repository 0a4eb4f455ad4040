/** Paints triangles into samples. */

import { type Screen, screenFor, SUBPIXELS } from "./clip.ts";
import { Coverage } from "./coverage.ts";
import { CORNER_SIZE, type FragmentSink, type Target } from "./framebuffer.ts";
import { Occluders } from "./occluders.ts";
import type { SampleBuffer } from "./sample_buffer.ts";
import { type Batch, SmallTriangles } from "./small_triangles.ts";
import { clamped, packColor } from "../shading/output.ts";

/** What colours a triangle. It is asked only once a sample of it turns out to be seen. */
export interface Brush {
  /** After `begin`, whether `colorAt` is the same everywhere. */
  readonly isPlain: boolean;
  /** After `begin`, the three corners, if `colorAt` only blends their opaque red, green and blue. */
  readonly blend: readonly Float64Array[] | undefined;
  /** After `begin`, the face being drawn, or -1. */
  readonly face: number;
  /** Gets ready for the triangle of this number; false drops it. */
  begin(triangle: number, clockwise: boolean): boolean;
  /**
   * If each vertex has one opaque colour in all its triangles, lights those that have samples in
   * `found`, and gives for each vertex ten bits each of red, green and blue, out of 1020.
   */
  vertexColors?(batch: Batch, found: SmallTriangles): Int32Array | undefined;
  /**
   * The packed colour at a point. It has three weights that sum to 1, then the share of the
   * triangle that a pixel covers there.
   */
  colorAt(weights: Float64Array): number;
}

/** For each pixel, the nearest thing drawn. */
export interface PickBuffers {
  readonly leaf: Int32Array;
  readonly face: Int32Array;
  readonly depth: Float32Array;
}

/** Blends the colours of a fan's corners. */
class UnlitBrush implements Brush {
  readonly face = -1;
  readonly blend = undefined;
  isPlain = false;
  corners: Float64Array = new Float64Array(0);
  /** Where the second corner of the triangle is; the third follows it. */
  #second = 0;

  begin(triangle: number): boolean {
    const { corners } = this, second = this.#second = CORNER_SIZE * (triangle + 1);
    let same = true;
    for (let k = 4; k < 8; k++) {
      same &&= corners[k] === corners[second + k] &&
        corners[k] === corners[second + CORNER_SIZE + k];
    }
    this.isPlain = same;
    return true;
  }

  colorAt(weights: Float64Array): number {
    const c = this.corners, i = this.#second, j = i + CORNER_SIZE;
    const u = weights[0], v = weights[1], w = weights[2];
    return packColor(
      clamped(u * c[4] + v * c[i + 4] + w * c[j + 4]),
      clamped(u * c[5] + v * c[i + 5] + w * c[j + 5]),
      clamped(u * c[6] + v * c[i + 6] + w * c[j + 6]),
      clamped(u * c[7] + v * c[i + 7] + w * c[j + 7]),
    );
  }
}

/** Weights in whole numbers add up to this. */
const ONE = 1 << 20;

/** The opaque colour between three from `Brush.vertexColors`, given the weights of the last two. */
function mixed(a: number, b: number, c: number, v: number, w: number): number {
  const u = ONE - v - w | 0, { imul } = Math, half = 2 * ONE;
  const red = imul(u, a & 1023) + imul(v, b & 1023) + imul(w, c & 1023) + half;
  const green = imul(u, a >> 10 & 1023) + imul(v, b >> 10 & 1023) + imul(w, c >> 10 & 1023) + half;
  const blue = imul(u, a >> 20 & 1023) + imul(v, b >> 20 & 1023) + imul(w, c >> 20 & 1023) + half;
  return red >> 22 | green >> 22 << 8 | blue >> 22 << 16 | 255 << 24;
}

/** The most corners of a fan. */
const FAN = 64;

/** The triangles of a convex polygon whose corners are on `screen`; `count` is still to be set. */
export function fanOn({ xy, zq }: Screen): Batch {
  const vertices = new Uint32Array(3 * FAN), list = new Uint32Array(FAN);
  for (let i = 0; i < FAN; i++) {
    list[i] = i, vertices[3 * i + 1] = i + 1, vertices[3 * i + 2] = i + 2;
  }
  return { xy, zq, vertices, list, count: 0, skipsClockwise: false, skipped: undefined };
}

/** Draws triangles into one band of samples after another. */
export class Canvas implements Target {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly color: Uint32Array;
  readonly depth: Float32Array;
  readonly buffers: SampleBuffer;
  readonly occluders: Occluders;
  picks: PickBuffers | undefined = undefined;
  /** The number under which what is drawn is picked. */
  leaf = -1;
  /** Whether `picks` has been given that number. */
  picked = false;
  readonly #fragments: FragmentSink;
  #hasFragments = false;
  readonly #coverage: Coverage;
  readonly #small: SmallTriangles;
  readonly #shift: number;
  readonly #weights = new Float64Array(4);
  /** A triangle is shaded once a pixel: for each column the `#turn` of its last colour, and that. */
  readonly #shaded: Int32Array;
  #turn = 0;
  readonly #unlit = new UnlitBrush();
  readonly #fan = fanOn(screenFor(FAN));

  constructor(buffers: SampleBuffer, fragments: FragmentSink) {
    this.width = buffers.width, this.height = buffers.height, this.samples = 1 << buffers.shift;
    this.color = new Uint32Array(buffers.color.buffer), this.depth = buffers.depth;
    this.buffers = buffers, this.#fragments = fragments;
    this.#shift = buffers.shift;
    this.#coverage = new Coverage(buffers), this.#small = new SmallTriangles(buffers);
    this.occluders = new Occluders(buffers);
    this.#shaded = new Int32Array(2 * buffers.width);
  }

  /** Has `draw` draw the rows of pixels from `bottom` up to before `top`, and puts them in the frame. */
  band(bottom: number, top: number, draw: () => void): void {
    this.#hasFragments = false;
    this.buffers.clear(bottom, top);
    this.occluders.reset();
    draw();
    if (this.#hasFragments) this.#fragments.resolve(this);
    this.buffers.average(bottom, top);
  }

  fill(corners: Float64Array, count: number): void {
    const fan = this.#fan, { xy, zq } = fan;
    for (let i = 0, at = 0; i < count; i++, at += CORNER_SIZE) {
      const x = Math.floor(corners[at] * SUBPIXELS + 0.5);
      const y = Math.floor(corners[at + 1] * SUBPIXELS + 0.5);
      if (!(Math.abs(x) + Math.abs(y) < 2 ** 29)) return;
      xy[2 * i] = x, xy[2 * i + 1] = y;
      zq[2 * i] = corners[at + 2], zq[2 * i + 1] = corners[at + 3];
    }
    this.#unlit.corners = corners, fan.count = count - 2;
    this.draw(fan, this.#unlit);
  }

  draw(batch: Batch, brush: Brush): void {
    const small = this.#small, blends = this.#shift === 0 && !this.picks;
    for (let slot = 0; slot < batch.count;) {
      slot = small.scan(batch, slot);
      if (small.count > 0) small.keepVisible(batch);
      if (small.count > 0) {
        const colors = blends ? brush.vertexColors?.(batch, small) : undefined;
        if (colors) this.#blendVertices(batch, colors);
        else this.#paintSmall(batch, brush);
      }
      if (small.metLarge) this.#drawLarge(batch, batch.list[slot++], brush);
    }
  }

  #drawLarge(batch: Batch, triangle: number, brush: Brush): void {
    const coverage = this.#coverage, { vertices } = batch, first = 3 * triangle;
    const a = 2 * vertices[first], b = 2 * vertices[first + 1], c = 2 * vertices[first + 2];
    const area = coverage.start(batch, a, b, c), { skipped } = batch;
    if (area < 0 && batch.skipsClockwise) {
      if (skipped) skipped.array[skipped.length++] = triangle;
      return;
    }
    if (area === 0 || !coverage.more(batch, a, b, c) || !brush.begin(triangle, area < 0)) return;
    const blend = this.#shift === 0 && !this.picks ? brush.blend : undefined;
    do {
      if (blend) this.#paintBlend(batch, a, b, c, blend);
      else this.#paint(batch, a, b, c, brush);
    } while (coverage.more(batch, a, b, c));
  }

  /** Paints the samples of small triangles, one triangle at a time. */
  #paintSmall(batch: Batch, brush: Brush): void {
    const { count, triangles, areas, ends, places, depths } = this.#small, { vertices } = batch;
    const coverage = this.#coverage, { width, depth } = this, { firstRow } = this.buffers;
    for (let k = 0, i = 0; k < count; k++) {
      const triangle = triangles[k], first = 3 * triangle;
      let seen = 0;
      for (const end = ends[k]; i < end; i++) {
        const row = places[i] / width | 0;
        coverage.rows[seen] = firstRow + row, coverage.columns[seen] = places[i] - row * width;
        coverage.depths[seen] = depths[i];
        // An earlier triangle of the same scan may have covered it since.
        seen += +(depths[i] <= depth[places[i]]);
      }
      if (seen === 0 || !brush.begin(triangle, areas[k] < 0)) continue;
      coverage.count = seen;
      const a = 2 * vertices[first], b = 2 * vertices[first + 1], c = 2 * vertices[first + 2];
      this.#paint(batch, a, b, c, brush);
    }
  }

  /** The same, where a pixel has one sample and `colors` are from `Brush.vertexColors`. */
  #blendVertices({ zq, vertices }: Batch, colors: Int32Array): void {
    const { count, triangles, areas, ends, places, vs, ws, depths } = this.#small;
    const { color, depth } = this.buffers;
    for (let k = 0, i = 0; k < count; k++) {
      const first = Math.imul(triangles[k], 3), whole = Math.abs(areas[k]);
      const a = vertices[first], b = vertices[first + 1 | 0], c = vertices[first + 2 | 0];
      const qa = zq[a << 1 | 1], qb = zq[b << 1 | 1], qc = zq[c << 1 | 1];
      const ofA = colors[a], ofB = colors[b], ofC = colors[c];
      for (const end = ends[k]; i < end; i++) {
        const place = places[i], z = depths[i];
        if (z > depth[place]) continue;
        const v = vs[i] * qb, w = ws[i] * qc;
        const scale = ONE / ((whole - vs[i] - ws[i] | 0) * qa + v + w);
        color[place] = mixed(ofA, ofB, ofC, v * scale | 0, w * scale | 0);
        depth[place] = z;
      }
    }
  }

  /** The commonest work of `#paint`, with no call for each sample. */
  #paintBlend(
    { xy: p, zq }: Screen,
    a: number,
    b: number,
    c: number,
    corners: readonly Float64Array[],
  ): void {
    const { count, columns, rows, depths } = this.#coverage, { width, depth } = this;
    const { color } = this.buffers, ofA = corners[0], ofB = corners[1], ofC = corners[2];
    const ax = p[a] - 128, ay = p[a + 1] - 128, qa = zq[a + 1], qb = zq[b + 1], qc = zq[c + 1];
    const bx = p[b] - p[a], by = p[b + 1] - p[a + 1], cx = p[c] - p[a], cy = p[c + 1] - p[a + 1];
    const area = bx * cy - by * cx, red = 255 * ofA[0] + 0.5, green = 255 * ofA[1] + 0.5;
    const blue = 255 * ofA[2] + 0.5, redB = ofB[0] - ofA[0], redC = ofC[0] - ofA[0];
    const greenB = ofB[1] - ofA[1], greenC = ofC[1] - ofA[1];
    const blueB = ofB[2] - ofA[2], blueC = ofC[2] - ofA[2];
    for (let i = 0; i < count; i++) {
      const dx = (columns[i] << 8) - ax, dy = (rows[i] << 8) - ay;
      const v = cy * dx - cx * dy, w = bx * dy - by * dx;
      const scale = 255 / ((area - v - w) * qa + v * qb + w * qc),
        s = v * qb * scale,
        t = w * qc * scale;
      const at = Math.imul(rows[i], width) + columns[i] | 0;
      color[at] = red + s * redB + t * redC | green + s * greenB + t * greenC << 8 |
        blue + s * blueB + t * blueC << 16 | 255 << 24;
      depth[at] = depths[i];
    }
  }

  /** Colours the samples that `#coverage` has found. */
  #paint({ xy: p, zq }: Screen, a: number, b: number, c: number, brush: Brush): void {
    const { count, columns, rows, depths } = this.#coverage, { width, depth, picks } = this;
    const { color, offsets } = this.buffers, weights = this.#weights, shaded = this.#shaded;
    const shift = this.#shift, mask = (1 << shift) - 1, { firstRow } = this.buffers;
    const ax = p[a], ay = p[a + 1], qa = zq[a + 1], qb = zq[b + 1], qc = zq[c + 1];
    const bx = p[b] - ax, by = p[b + 1] - ay, cx = p[c] - ax, cy = p[c + 1] - ay;
    // The slopes of the weights of b and c.
    const per = 1 / (bx * cy - by * cx),
      vx = cy * per,
      vy = -cx * per,
      wx = -by * per,
      wy = bx * per;
    const plain = brush.isPlain;
    let packed = 0, turn = 0, pixelRow = -1;
    for (let i = 0; i < count; i++) {
      const column = columns[i], row = rows[i];
      if (shift !== 0 && row >> shift !== pixelRow) {
        pixelRow = row >> shift, turn = this.#turn = this.#turn + 1 & 0x3fffffff;
      }
      if (shift !== 0 && shaded[2 * column] === turn) packed = shaded[2 * column + 1];
      else if (!plain || i === 0) {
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
        packed = brush.colorAt(weights) | 0;
        if (shift !== 0) shaded[2 * column] = turn, shaded[2 * column + 1] = packed;
      }
      const at = Math.imul(row - firstRow, width) + column | 0, z = depths[i];
      if (packed >> 24 === -1) color[at] = packed, depth[at] = z;
      else if (packed >> 24 === 0) continue;
      else this.#blend(at, z, packed);
      if (picks !== undefined && (row & mask) === mask >> 1) {
        this.#pick(picks, (row >> shift) * width + column, z, brush.face);
      }
    }
  }

  #blend(sample: number, depth: number, color: number): void {
    if (!this.#hasFragments) this.#fragments.reset(this.depth.length);
    this.#hasFragments = true;
    this.#fragments.add(sample, depth, color);
  }

  #pick(picks: PickBuffers, pixel: number, depth: number, face: number): void {
    if (depth > picks.depth[pixel]) return;
    picks.depth[pixel] = depth, picks.leaf[pixel] = this.leaf, picks.face[pixel] = face;
    this.picked = true;
  }
}
