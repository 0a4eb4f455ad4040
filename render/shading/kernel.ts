/** An instance of `kernels/shading/`, and the texels that have been brought into its memory. */

import { OoglError } from "../../core/error.ts";
import { fromBase64 } from "../../core/lists.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Image } from "../../image/types.ts";
import { WASM } from "./wasm.ts";

/** Arrays are given by their offsets in the kernel's memory, and booleans as 0 or 1. */
type Exports =
  & { readonly memory: WebAssembly.Memory }
  & Record<
    | "freeStart"
    | "startCodings"
    | "expandRow"
    | "shrinkRow"
    | "sampleTexel"
    | "setRoom"
    | "setBox"
    | "setLights"
    | "setLight"
    | "setMaterial"
    | "setFactor"
    | "setBinding"
    | "setSampler"
    | "setCorner"
    | "setUv"
    | "setTangent"
    | "beginTriangle"
    | "colorAt"
    | "lastTint",
    (...values: number[]) => number
  >;

/** The words of a pyramid: its width and height, whether it is sRGB, and where each level is. */
const IS_SRGB = 2, LEVELS = 4, PYRAMID_SIZE = LEVELS + 32;
/** The unused texels after each row of a level, and the bytes in which the rows of a strip begin. */
const GAP = 16, STRIP = 1 << 16;
/** Memory cannot be given back in part, so past this size further images go to another kernel. */
const ROOMY = 2 ** 24, LARGEST = 2 ** 31, PAGE = 65536;

let compiled: WebAssembly.Module | undefined;
/** A kernel that has room. Weak references would keep all that one long task has met. */
let roomy: ShadingKernel | undefined;
/** Texels are kept for as long as the caller holds their image. */
const holders = new WeakMap<Image, ShadingKernel>();

export class ShadingKernel {
  readonly calls: Exports;
  /** The memory, until it next grows. */
  floats!: Float32Array;
  /** Whoever samples says first which images it may be of. The kernel holds on to no others. */
  images: readonly Image[] = [];
  /** Whoever last set the material, and the light. */
  material?: unknown;
  illumination?: unknown;
  #bytes!: Uint8Array;
  #words!: Int32Array;
  #end: number;
  /** Room for rows of texels that are on their way, and for lights. */
  readonly #spares = { rows: { at: 0, size: 0 }, lights: { at: 0, size: 0 } };
  readonly #pyramids = new WeakMap<Image, number[]>();

  /** The kernel that holds one of these images already, or else one that has room. */
  static for(images: readonly Image[]): ShadingKernel {
    return images.map((image) => holders.get(image)).find(Boolean) ??
      (roomy ??= new ShadingKernel());
  }

  private constructor() {
    compiled ??= new WebAssembly.Module(fromBase64(WASM));
    const loadLevel = (pyramid: number, level: number) => void this.#level(pyramid, level);
    const loadStrip = (pyramid: number, strip: number) => this.#fillStrip(pyramid, strip);
    this.calls = new WebAssembly.Instance(compiled, { host: { loadLevel, loadStrip } })
      .exports as Exports;
    this.calls.startCodings();
    this.#end = this.calls.freeStart(), this.#allocate(0);
  }

  #allocate(size: number): number {
    const { memory } = this.calls, at = this.#end + (-this.#end & 15), end = at + size + 16;
    if (end > LARGEST) throw new OoglError("the textures of a material are too large to draw");
    if (end > memory.buffer.byteLength) {
      memory.grow(Math.ceil((end - memory.buffer.byteLength) / PAGE));
    }
    if (end > ROOMY && roomy === this) roomy = undefined;
    this.#end = end, this.#bytes = new Uint8Array(memory.buffer);
    this.#words = new Int32Array(memory.buffer), this.floats = new Float32Array(memory.buffer);
    return at;
  }

  /** Where `size` bytes are, until they are next asked for. */
  spare(use: "rows" | "lights", size: number): number {
    const room = this.#spares[use];
    if (size > room.size) room.at = this.#allocate(room.size = 2 * size);
    return room.at;
  }

  /** Where the kernel knows an image. Colours that are sRGB are averaged as light. */
  pyramidOf(image: Image, isSrgb: boolean): number {
    const known = remembered(this.#pyramids, image, () => []);
    if (known[+isSrgb]) return known[+isSrgb];
    const at = known[+isSrgb] = this.#allocate(4 * PYRAMID_SIZE);
    this.#words.set([image.width, image.height, +isSrgb], at >> 2);
    holders.set(image, this);
    return at;
  }

  #imageOf(pyramid: number): Image {
    return this.images.find((image) => this.#pyramids.get(image)?.includes(pyramid))!;
  }

  /** Makes a level when it is first used. The finest is left empty, since little of it may be seen. */
  #level(pyramid: number, level: number): number {
    const word = pyramid >> 2, known = this.#words[word + LEVELS + level];
    if (known) return known;
    const image = this.#imageOf(pyramid);
    const sizeOf = (n: number) => [Math.max(image.width >> n, 1), Math.max(image.height >> n, 1)];
    const [width, height] = sizeOf(level), [wider, higher] = sizeOf(Math.max(level - 1, 0));
    const finer = level > 1 ? this.#level(pyramid, level - 1) : 0,
      size = 4 * (width + GAP) * height;
    const marks = level ? 0 : Math.ceil(size / STRIP / 16) * 16,
      at = this.#allocate(marks + size) + marks;
    const rows = this.spare("rows", 24 * image.width + 32), expanded = rows + 12 * image.width + 16;
    for (let y = 0; level > 0 && y < height; y++) {
      const bottom = Math.floor(y * higher / height),
        count = Math.floor((y + 1) * higher / height) - bottom;
      if (!finer) this.#expand(image, bottom, count, rows, expanded);
      const stride = finer ? wider + GAP : wider,
        from = finer ? finer + 4 * bottom * stride : expanded;
      this.calls.shrinkRow(
        from,
        wider,
        stride,
        count,
        width,
        this.#words[word + IS_SRGB],
        at + 4 * y * (width + GAP),
      );
    }
    return this.#words[word + LEVELS + level] = at;
  }

  #fillStrip(pyramid: number, strip: number): void {
    const image = this.#imageOf(pyramid),
      at = this.#level(pyramid, 0),
      stride = 4 * (image.width + GAP);
    const rows = this.spare("rows", 4 * image.width),
      end = Math.min((strip + 1) * STRIP / stride, image.height);
    for (let y = Math.ceil(strip * STRIP / stride); y < end; y++) {
      this.#expand(image, y, 1, rows, at + y * stride);
    }
    this.#bytes[at - 1 - strip] = 1;
  }

  /** Takes rows of `width` pixels of bytes, and for every second gives their next level, with alpha. */
  rowHalver(width: number, isSrgb: boolean): (row: Uint8Array) => Uint8Array | undefined {
    let held = 0;
    return (row) => {
      const spare = this.spare("rows", 24 * width + 32), expanded = spare + 4 * width + 16;
      this.#bytes.set(row, spare);
      this.calls.expandRow(spare, row.length / width, width, expanded + 4 * width * held);
      if ((held ^= 1) === 1) return undefined;
      this.calls.shrinkRow(expanded, width, width, 2, width / 2, +isSrgb, spare);
      return this.#bytes.subarray(spare, spare + 2 * width);
    };
  }

  #expand(image: Image, bottom: number, count: number, spare: number, to: number): void {
    const { width, channels, type } = image, length = width * channels;
    const data = image.data.subarray(bottom * length, (bottom + count) * length);
    const bytes = type === "byte"
      ? data
      : convertImage({ ...image, height: count, data }, { type: "byte" }).data;
    this.#bytes.set(bytes, spare);
    this.calls.expandRow(spare, channels, count * width, to);
  }
}
