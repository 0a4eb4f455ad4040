/** Draws triangles into samples, with perspective-correct weights (Heckbert and Moreton, 1991). */

import { byteOf, mixLevels, packColor } from "../shading/fragment.ts";
import { CORNER_SIZE, type Shader, UnlitShader } from "../shading/shader.ts";
import { type Screen, screenFor, SUBPIXELS } from "./clip.ts";
import { Coverage, Occluders } from "./coverage.ts";
import type { SampleBuffer } from "./sample_buffer.ts";
import { type Batch, SmallTriangles } from "./small_triangles.ts";
import type { ABuffer } from "./transparency.ts";

/** For each pixel, the nearest thing drawn. */
export interface PickBuffers {
  readonly leaf: Int32Array;
  readonly face: Int32Array;
  readonly depth: Float32Array;
}

/** The most corners of a fan. */
const FAN = 16;
/** Below this radius in pixels a point is a square, since a disc could miss every pixel's centre. */
const LEAST_DISC = 0.75;

/** The triangles of a convex polygon whose corners are on `screen`; `count` is still to be set. */
export function fanOn({ xy, zq }: Screen): Batch {
  const vertices = new Uint32Array(3 * FAN), list = new Uint32Array(FAN);
  for (let i = 0; i < FAN; i++) {
    list[i] = i, vertices[3 * i + 1] = i + 1, vertices[3 * i + 2] = i + 2;
  }
  return { xy, zq, vertices, list, count: 0, skipsClockwise: false, skipped: undefined };
}

/** A large picture is drawn band by band, everything once for each. */
export class TriangleRasterizer {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly buffers: SampleBuffer;
  readonly occluders: Occluders;
  picks: PickBuffers | undefined = undefined;
  /** The number under which what is drawn is picked. */
  leaf = -1;
  /** Whether `picks` has been given that number. */
  picked = false;
  readonly #fragments: ABuffer;
  #hasFragments = false;
  readonly #coverage: Coverage;
  readonly #small: SmallTriangles;
  readonly #shift: number;
  readonly #weights = new Float64Array(4);
  /** A triangle is shaded once a pixel: for each column the `#turn` of its last colour, and that. */
  readonly #shaded: Int32Array;
  #turn = 0;
  readonly #unlit = new UnlitShader();
  readonly #fan = fanOn(screenFor(FAN));

  constructor(buffers: SampleBuffer, fragments: ABuffer) {
    this.width = buffers.width, this.height = buffers.height, this.samples = 1 << buffers.shift;
    this.buffers = buffers, this.#fragments = fragments;
    this.#shift = buffers.shift;
    this.#coverage = new Coverage(buffers), this.#small = new SmallTriangles(buffers);
    this.occluders = new Occluders(buffers);
    this.#shaded = new Int32Array(2 * buffers.width);
  }

  /** The translucent fragments of this band, if there are any so far. */
  get fragments(): ABuffer | undefined {
    return this.#hasFragments ? this.#fragments : undefined;
  }

  /** Has `draw` draw the rows of pixels from `bottom` up to before `top`, and resolves them. */
  band(bottom: number, top: number, draw: () => void): void {
    this.#hasFragments = false;
    this.buffers.clear(bottom, top);
    this.occluders.reset();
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

  /** Fills a disc of `radius` pixels around a corner, given as to `fill`. */
  splat(corner: Float64Array, radius: number): void {
    const { width, shift, offsets, color, depth, firstRow, lastRow } = this.buffers,
      { picks } = this;
    const x = corner[0], y = corner[1], z = Math.fround(corner[2]), rows = 1 << shift;
    const packed = packColor(corner[4], corner[5], corner[6], 1), rowHeight = 1 / rows;
    const bottom = Math.max(Math.ceil((y - radius) * rows - 0.5), firstRow) | 0;
    const top = Math.min(Math.ceil((y + radius) * rows - 0.5), lastRow + 1) | 0;
    for (let row = bottom; row < top; row++) {
      const dy = (row + 0.5) * rowHeight - y, middle = x - offsets[row & rows - 1] / SUBPIXELS;
      const half = radius < LEAST_DISC ? radius : Math.sqrt(Math.abs(radius * radius - dy * dy));
      const right = Math.min(Math.ceil(middle + half) | 0, width), start = (row - firstRow) * width;
      for (let column = Math.max(Math.ceil(middle - half) | 0, 0); column < right; column++) {
        if (!(z <= depth[start + column])) continue;
        depth[start + column] = z, color[start + column] = packed;
        if (picks !== undefined) this.#pick(picks, row, column, z, -1);
      }
    }
  }

  draw(batch: Batch, shader: Shader): void {
    const small = this.#small;
    for (let slot = 0; slot < batch.count;) {
      slot = small.scan(batch, slot);
      if (small.count > 0) small.keepVisible(batch);
      if (small.count > 0) this.#drawSmall(batch, shader);
      if (small.metLarge) this.#drawLarge(batch, batch.list[slot++], shader);
    }
  }

  /** Whether colours that are only mixed can go straight to the pixels, at 1.5 times the speed. */
  #mixesDirectly(): boolean {
    return this.#shift === 0 && !this.picks;
  }

  #drawLarge(batch: Batch, triangle: number, shader: Shader): void {
    const coverage = this.#coverage, { vertices } = batch, first = 3 * triangle;
    const a = 2 * vertices[first], b = 2 * vertices[first + 1], c = 2 * vertices[first + 2];
    const area = coverage.start(batch, a, b, c), { skipped } = batch;
    if (area < 0 && batch.skipsClockwise) {
      if (skipped) skipped.array[skipped.length++] = triangle;
      return;
    }
    if (area === 0 || !coverage.more(batch, a, b, c) || !shader.begin(triangle, area < 0)) return;
    const gouraud = this.#mixesDirectly() && shader.gouraud;
    do {
      if (gouraud) this.#mixLarge(batch, a, b, c, gouraud);
      else this.#shade(batch, a, b, c, shader);
    } while (coverage.more(batch, a, b, c));
  }

  /** Colours the samples that `#small` has found, one triangle at a time. */
  #drawSmall(batch: Batch, shader: Shader): void {
    const { count, triangles, areas, ends, samples, vs, ws, depths } = this.#small;
    const { zq, vertices } = batch, { color, depth } = this.buffers, mixes = this.#mixesDirectly();
    for (let k = 0, i = 0; k < count; i = ends[k++]) {
      const end = ends[k], first = Math.imul(triangles[k], 3);
      // An earlier triangle of the same scan may have covered it since.
      while (i < end && depths[i] > depth[samples[i]]) i++;
      if (i === end || !shader.begin(triangles[k], areas[k] < 0)) continue;
      const a = vertices[first] << 1, b = vertices[first + 1 | 0] << 1;
      const c = vertices[first + 2 | 0] << 1;
      const gouraud = mixes ? shader.gouraud : undefined;
      if (gouraud === undefined) {
        this.#coverage.take(samples, depths, i, end);
        this.#shade(batch, a, b, c, shader);
        continue;
      }
      const qa = zq[a | 1], qb = zq[b | 1], qc = zq[c | 1], whole = Math.abs(areas[k]);
      for (; i < end; i++) {
        const at = samples[i], z = depths[i];
        if (z > depth[at]) continue;
        const v = vs[i] * qb,
          w = ws[i] * qc,
          scale = 1 / ((whole - vs[i] - ws[i] | 0) * qa + v + w);
        color[at] = mixLevels(gouraud, v * scale, w * scale);
        depth[at] = z;
      }
    }
  }

  /** Over many samples, slopes found once are quicker than `mixLevels`. */
  #mixLarge({ xy: p, zq }: Screen, a: number, b: number, c: number, gouraud: Int32Array): void {
    const { count, columns, rows, depths } = this.#coverage, { width, color, depth } = this.buffers;
    const ax = p[a] - 128, ay = p[a + 1] - 128, qa = zq[a + 1], qb = zq[b + 1], qc = zq[c + 1];
    const bx = p[b] - p[a], by = p[b + 1] - p[a + 1], cx = p[c] - p[a], cy = p[c + 1] - p[a + 1];
    const area = bx * cy - by * cx;
    const red = byteOf(gouraud[0], 0), green = byteOf(gouraud[0], 1), blue = byteOf(gouraud[0], 2);
    const redB = byteOf(gouraud[1], 0) - red, redC = byteOf(gouraud[2], 0) - red;
    const greenB = byteOf(gouraud[1], 1) - green, greenC = byteOf(gouraud[2], 1) - green;
    const blueB = byteOf(gouraud[1], 2) - blue, blueC = byteOf(gouraud[2], 2) - blue;
    for (let i = 0; i < count; i++) {
      const dx = (columns[i] << 8) - ax, dy = (rows[i] << 8) - ay;
      const v = cy * dx - cx * dy, w = bx * dy - by * dx;
      const scale = 1 / ((area - v - w) * qa + v * qb + w * qc);
      const s = v * qb * scale, t = w * qc * scale, at = Math.imul(rows[i], width) + columns[i] | 0;
      color[at] = red + s * redB + t * redC | green + s * greenB + t * greenC << 8 |
        blue + s * blueB + t * blueC << 16 | 255 << 24;
      depth[at] = depths[i];
    }
  }

  /** Colours the samples that `#coverage` has found. */
  #shade({ xy: p, zq }: Screen, a: number, b: number, c: number, shader: Shader): void {
    const { count, columns, rows, depths } = this.#coverage, { width, picks } = this;
    const { color, depth, offsets } = this.buffers, weights = this.#weights, shaded = this.#shaded;
    const shift = this.#shift, mask = (1 << shift) - 1, { firstRow } = this.buffers;
    const ax = p[a], ay = p[a + 1], qa = zq[a + 1], qb = zq[b + 1], qc = zq[c + 1];
    const bx = p[b] - ax, by = p[b + 1] - ay, cx = p[c] - ax, cy = p[c + 1] - ay;
    // The slopes of the weights of b and c.
    const per = 1 / (bx * cy - by * cx);
    const vx = cy * per, vy = -cx * per, wx = -by * per, wy = bx * per;
    const plain = shader.isUniform;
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
        packed = shader.colorAt(weights) | 0;
        if (shift !== 0) shaded[2 * column] = turn, shaded[2 * column + 1] = packed;
      }
      const at = Math.imul(row - firstRow, width) + column | 0, z = depths[i];
      if (packed >> 24 === -1) color[at] = packed, depth[at] = z;
      else if (packed >> 24 === 0) continue;
      else this.#blend(at, z, packed);
      if (picks !== undefined) this.#pick(picks, row, column, z, shader.face);
    }
  }

  #blend(sample: number, depth: number, color: number): void {
    if (!this.#hasFragments) this.#fragments.reset(this.buffers.depth.length);
    this.#hasFragments = true;
    this.#fragments.add(sample, depth, color);
  }

  /** The middle sample of a pixel picks for it. */
  #pick(picks: PickBuffers, row: number, column: number, depth: number, face: number): void {
    const mask = this.samples - 1, pixel = (row >> this.#shift) * this.width + column;
    if ((row & mask) !== mask >> 1 || depth > picks.depth[pixel]) return;
    picks.depth[pixel] = depth, picks.leaf[pixel] = this.leaf, picks.face[pixel] = face;
    this.picked = true;
  }
}
