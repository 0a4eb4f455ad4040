/** An A-buffer (Carpenter, 1984): a list of translucent fragments for each sample. */

import type { List } from "../../core/lists.ts";
import { clamped, packColor } from "../shading/fragment.ts";

/** Twelve bytes each. */
const MOST_FRAGMENTS = 1 << 24;
/** What lies behind layers that let less than this through cannot change a byte. */
const NEGLIGIBLE = 1 / 1024;
/** Beyond this length, sorting by insertion is too slow. */
const SHORT_LIST = 48;
const BLOCK = 4096, PER_BYTE = 1 / 255;

/**
 * Blends fragments in order of depth at each sample, so faces may cross and come in any order. Of
 * two at the same depth, the later is in front. Past its limit on memory, the farthest layers of the
 * deepest samples are blended early, which is wrong only if another then falls among them.
 */
export class ABuffer {
  /** What will be put behind the samples. Coverage cannot tint it, so glass must know it beforehand. */
  background: readonly number[] = [1, 1, 1];
  readonly #most: number;
  #size = 0;
  /** For each sample, its newest fragment. Number 0 is never used, and ends a list. */
  #first = new Int32Array(0);
  /** For each fragment: the next one, the colour, and (seen as `#depths`) the depth. */
  #pool = new Int32Array(0);
  #depths = new Float32Array(0);
  /** For each fragment its tint; absent until one has any. */
  #tints: Int32Array | undefined = undefined;
  /** Where in the pool the next new fragment goes; fragments are known by such offsets. */
  #end = 3;
  /** A list of fragments that were given back. */
  #free = 0;
  /** The fragments of one sample. */
  #order = new Int32Array(SHORT_LIST);
  /** Layers as one: red, green and blue bytes times their alpha, and the share let through. */
  readonly #sum = new Float64Array(4);

  /** It keeps at most `most` fragments, or three for each sample if that is more. */
  constructor(most: number = MOST_FRAGMENTS) {
    this.#most = most;
  }

  /** Forgets all fragments, and makes room for a band of `size` samples. */
  reset(size: number): void {
    if (this.#end > 3) this.#first.fill(0);
    this.#size = size, this.#end = 3, this.#free = 0, this.#tints = undefined;
    // A picture with nothing translucent takes no memory: the first fragment makes room.
    if (this.#first.length < size) this.#pool = new Int32Array(0);
  }

  /**
   * `color` is from `packColor`, and **not** multiplied by its alpha. With a `tint`, so much more of red,
   * green and blue passes, and the colour is right only before white.
   */
  add(sample: number, depth: number, color: number, tint: number = 0): void {
    if (color >>> 24 === 0) return;
    if (this.#free === 0 && this.#end >= this.#pool.length) this.#makeRoom();
    const pool = this.#pool;
    let at = this.#free;
    if (at === 0) at = this.#end, this.#end += 3;
    else this.#free = pool[at];
    pool[at] = this.#first[sample], pool[at + 1] = color, this.#depths[at + 2] = depth;
    this.#first[sample] = at;
    if (tint !== 0) this.#tints ??= new Int32Array(pool.length / 3);
    if (this.#tints !== undefined) this.#tints[at / 3] = tint;
  }

  /** Appends the depths of the fragments of `sample` that are not behind `limit`, nearest first. */
  listDepths(sample: number, limit: number, list: List<Float32Array>): void {
    const count = this.#end === 3 ? 0 : this.#sort(sample, limit);
    for (let i = 0; i < count; i++) list.push(this.#depths[this.#order[i] + 2]);
  }

  /** Lays the fragments that are nearer than `depth` over `color`. */
  resolve({ color, depth }: { color: Int32Array; depth: Float32Array }): void {
    if (this.#end === 3) return;
    for (let start = 0; start < this.#size; start += BLOCK) {
      this.#resolveBlock(color, depth, start, Math.min(start + BLOCK, this.#size));
    }
  }

  #resolveBlock(color: Int32Array, depth: Float32Array, start: number, end: number): void {
    const first = this.#first, sum = this.#sum;
    for (let sample = start; sample < end; sample++) {
      if (first[sample] === 0) continue;
      const count = this.#sort(sample, depth[sample]), old = color[sample];
      this.#blend(0, count);
      if (this.#tints !== undefined) this.#tint(this.#tints, count, old);
      const through = sum[3];
      color[sample] = (sum[0] + through * (old & 255) + 0.5) |
        (sum[1] + through * (old >> 8 & 255) + 0.5) << 8 |
        (sum[2] + through * (old >> 16 & 255) + 0.5) << 16 |
        (255.5 - through * (255 - (old >>> 24))) << 24;
    }
  }

  /** Puts the fragments of `sample` that are not behind `limit` in `#order`, nearest first. */
  #sort(sample: number, limit: number): number {
    const pool = this.#pool, depths = this.#depths;
    let order = this.#order, count = 0;
    for (let at = this.#first[sample]; at !== 0; at = pool[at]) {
      const depth = depths[at + 2];
      if (depth > limit) continue;
      if (count === order.length) order = this.#order = grown(order, 2 * count);
      let slot = count++;
      if (count <= SHORT_LIST) {
        for (; slot > 0 && depths[order[slot - 1] + 2] > depth; slot--) {
          order[slot] = order[slot - 1];
        }
      }
      order[slot] = at;
    }
    if (count > SHORT_LIST) sortByDepth(order.subarray(0, count), depths);
    return count;
  }

  /** Sums a range of `#order`. From the front, that equals blending from the back, and ends sooner. */
  #blend(start: number, end: number): void {
    const pool = this.#pool, order = this.#order, sum = this.#sum;
    let red = 0, green = 0, blue = 0, through = 1;
    for (let i = start; i < end && through > NEGLIGIBLE; i++) {
      const color = pool[order[i] + 1], share = through * ((color >>> 24) * PER_BYTE);
      red += share * (color & 255);
      green += share * (color >> 8 & 255);
      blue += share * (color >> 16 & 255);
      through -= share;
    }
    sum[0] = red, sum[1] = green, sum[2] = blue, sum[3] = through;
  }

  /** Takes from the sum what tinted layers would have let through, had all behind them been white. */
  #tint(tints: Int32Array, count: number, opaque: number): void {
    const pool = this.#pool, order = this.#order, sum = this.#sum;
    for (let k = 0; k < 3; k++) {
      const behind = (opaque >> 8 * k & 255) +
        (255 - (opaque >>> 24)) * clamped(this.background[k]);
      let level = behind;
      for (let i = count - 1; i >= 0; i--) {
        const color = pool[order[i] + 1], tint = (tints[order[i] / 3] >> 8 * k & 255) / 255;
        level += (color >>> 24) / 255 * ((color >> 8 * k & 255) - level) - tint * (255 - level);
      }
      sum[k] = Math.min(Math.max(level - sum[3] * behind, 0), 255 * (1 - sum[3]));
    }
  }

  #makeRoom(): void {
    if (this.#first.length < this.#size) this.#first = new Int32Array(this.#size);
    const most = Math.max(this.#most, 3 * this.#size), held = this.#pool.length / 3 - 1;
    if (held >= most) {
      const layers = this.#layersWithin(most * 2 / 3);
      for (let sample = 0; sample < this.#size; sample++) this.#shorten(sample, layers);
    } else {
      this.#pool = grown(this.#pool, 3 * (1 + Math.min(Math.max(4 * held, 1 << 16), most)));
      this.#depths = new Float32Array(this.#pool.buffer);
      this.#tints &&= grown(this.#tints, this.#pool.length / 3);
    }
  }

  #lengthOf(sample: number): number {
    let length = 0;
    for (let at = this.#first[sample]; at !== 0; at = this.#pool[at]) length++;
    return length;
  }

  /** The most layers that each sample may keep, if all together are to be at most `total`. */
  #layersWithin(total: number): number {
    const lists = new Int32Array(1024);
    for (let sample = 0; sample < this.#size; sample++) {
      lists[Math.min(this.#lengthOf(sample), lists.length - 1)]++;
    }
    let layers = 0, longer = this.#size - lists[0];
    for (let kept = 0; layers < lists.length - 1 && kept + longer <= total;) {
      kept += longer;
      longer -= lists[++layers];
    }
    return layers;
  }

  /** Makes one fragment of all but the nearest `layers - 1`. */
  #shorten(sample: number, layers: number): void {
    if (this.#lengthOf(sample) <= layers) return;
    const count = this.#sort(sample, Infinity), order = this.#order, pool = this.#pool;
    this.#blend(layers - 1, count);
    const sum = this.#sum, alpha = 1 - sum[3], scale = 1 / (255 * alpha);
    pool[order[layers - 1] + 1] = packColor(sum[0] * scale, sum[1] * scale, sum[2] * scale, alpha);
    if (this.#tints) this.#tints[order[layers - 1] / 3] = 0;
    this.#first[sample] = order[0];
    for (let i = 0; i < layers; i++) pool[order[i]] = i + 1 < layers ? order[i + 1] : 0;
    for (let i = layers; i < count; i++) pool[order[i]] = this.#free, this.#free = order[i];
  }
}

function grown(values: Int32Array, length: number): Int32Array<ArrayBuffer> {
  const longer = new Int32Array(length);
  longer.set(values);
  return longer;
}

/** Apart from its caller, which would otherwise allocate for the closure on each call. */
function sortByDepth(fragments: Int32Array, depths: Float32Array): void {
  fragments.sort((a, b) => depths[a + 2] - depths[b + 2]);
}
