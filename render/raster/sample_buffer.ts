/**
 * The samples of a picture. A pixel with n samples is n thin rows with one sample each, every row
 * shifted sideways by its own amount: a rotated grid that is scanned like a plain one.
 */

import { OoglError } from "../../core/error.ts";
import { fromBase64 } from "../../core/lists.ts";
import { LONGEST_SIDE, type Projected, type Screen, SUBPIXELS } from "./clip.ts";
import type { Fixed, Kernel } from "./kernel.ts";
import { WASM } from "./wasm.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import type { Leaf } from "../../geometry/model/walk.ts";

/** What lies under each pixel, translucent or not. Both arrays have -1 where nothing does. */
export interface Picks {
  /** The placed shapes that `leaf` refers to. */
  readonly leaves: readonly Leaf[];
  /** An index into `leaves`. */
  readonly leaf: Int32Array;
  /** A face of that shape's mesh; -1 on a line or point. */
  readonly face: Int32Array;
}

/** A picture, bottom row first. The next `draw` reuses its arrays. */
export interface Framebuffer {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and coverage. The colours are **already multiplied** by the coverage. */
  readonly color: Uint8Array;
  /** If 3, there is no coverage: the background was asked for, and is behind the colours. */
  readonly channels: 3 | 4;
  /** Z/W of the nearest opaque sample, from -1 (near) to 1 (far); `Infinity` where there is none. Empty if not wanted. */
  readonly depth: Float32Array;
  /** Present if they were asked for. */
  readonly picks?: Picks;
}

/** The most samples held at once when a pixel has several, which is 64 MB; and when it has one. */
const BAND_SAMPLES = 2 ** 23, BAND_PIXELS = 2 ** 26;
/** The fewest likewise, which about stay in a core's own cache. */
const LEAST_SAMPLES = 2 ** 18, LEAST_PIXELS = 2 ** 17;
/** The most vertices or triangles that the kernel is given in one call, and about how many samples it lists. */
export const BATCH = 1024;
/** The most corners of a fan. */
const FAN = 16;
/** The kernel's tiles have so many pixels along a side. */
const TILE = 4;
/** The numbers for each run of four pixels that the kernel lists, and about how many runs at a time. */
export const RUN_SIZE = 20, RUNS = 256;
const PAGE = 65536;

/** What the kernel is given besides a batch of `points`. */
export interface Inputs {
  /** Also as singles, for lighting. */
  readonly matrix: Float64Array;
  readonly singles: Float32Array;
  readonly lamps: Float32Array;
  readonly corners: Float32Array;
  readonly weights: Float64Array;
  readonly normals: Float32Array;
  readonly colors: Float32Array;
  readonly rough: Uint8Array;
}

let compiled: WebAssembly.Module | undefined, spare: WeakRef<SampleBuffer> | undefined;

function startKernel(): Kernel {
  compiled ??= new WebAssembly.Module(fromBase64(WASM));
  return new WebAssembly.Instance(compiled).exports as unknown as Kernel;
}

type ArrayType<T> = {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
};

/** As `subarray`, which would be much of the cost of a small mesh. */
export function part<T extends Floats | Uint8Array | Uint32Array>(
  array: T,
  from: number,
  to: number,
): T {
  return to - from === array.length ? array : array.subarray(from, to) as T;
}

/** For 1, 2, 4 ... rows, the step from one row's column to the next that spreads them best. */
const LATTICE_STEPS = [1, 1, 1, 3, 7, 7, 19];

function offsetsOf(shift: number): Int32Array {
  const count = 1 << shift;
  const columnOf = (row: number) =>
    count === 4 ? [1, 3, 0, 2][row] : row * LATTICE_STEPS[shift] % count;
  return Int32Array.from({ length: count }, (_, row) => (columnOf(row) + 0.5) * SUBPIXELS / count);
}

/** The buffers for pictures of one size, in the kernel's memory. `reserve` replaces every array. */
export class SampleBuffer {
  readonly kernel: Kernel = startKernel();
  readonly width: number;
  readonly height: number;
  /** A pixel has 2 to this power of rows. */
  readonly shift: number;
  /** The step from one row of samples to the next. */
  readonly stride: number;
  /** Rows of pixels in a band. */
  readonly bandHeight: number;
  /** The rows of samples that the buffers hold now. */
  firstRow = 0;
  lastRow = 0;
  /** For each row of a pixel, how far from its left side the sample is, in subpixels. */
  offsets!: Int32Array;
  color!: Int32Array;
  depth!: Float32Array;
  /** The same again, for the marks and the depths of one translucent triangle. */
  marks!: Int32Array;
  markDepths!: Float32Array;
  /** For each sample that the kernel has listed: its column, its row, and as `listedFloats` its depth. */
  listed!: Int32Array;
  listedFloats!: Float32Array;
  /** For each triangle to mix: its number, and three colours. */
  queue!: Int32Array;
  /** The entries of the batch of triangles that the kernel has found in the band. */
  boxed!: Int32Array;
  /** The corners of a convex polygon. */
  fan!: Screen;
  /** The vertices of a mesh, and three of them for each triangle. */
  mesh!: Projected;
  triangles!: Uint32Array;
  /** The colours of the vertices, if the kernel has lit them. */
  levels!: Int32Array;
  inputs!: Inputs;
  /** The kernel's record of each triangle and of each 32 of them, and its list of those that it has marked. */
  records!: Uint16Array;
  groups!: Uint16Array;
  drawn!: Int32Array;
  #singles!: Float32Array;
  #doubles!: Float64Array;
  #keepsDepth = true;
  #background: number | undefined;
  /** The whole picture, if it has several bands. */
  readonly #whole: { color: Uint8Array; depth: Float32Array } | undefined;

  constructor(width: number, height: number, shift: number, bandHeight: number = height) {
    if (Math.max(width, height) > LONGEST_SIDE) {
      throw new OoglError(`cannot draw a picture with a side of more than ${LONGEST_SIDE} pixels`);
    }
    this.width = width, this.height = height, this.shift = shift;
    // Rows an odd number of cache lines apart do not evict each other. Pixels must lie close.
    this.stride = shift ? width + 15 & ~15 | 16 : width;
    this.bandHeight = bandHeight;
    if (bandHeight < height) {
      this.#whole = { color: new Uint8Array(4 * width * height), depth: new Float32Array(0) };
    }
    this.#layOut(0, 0);
  }

  /** Places the arrays one after another. Those of the picture come first, and so never move. */
  #layOut(vertices: number, triangles: number): void {
    const { kernel, width, shift, stride, bandHeight } = this, rows = bandHeight << shift;
    let end = kernel.HEAP.value;
    const place = <T>(type: ArrayType<T>, length: number): () => T => {
      // The kernel reads past the ends of rows; the gap also parts colours from depths in the cache.
      const offset = end += 2048 + (-end & 63);
      end += length * type.BYTES_PER_ELEMENT;
      return () => new type(kernel.memory.buffer, offset, length);
    };
    const fixed = <T>(type: ArrayType<T>, name: Fixed, length: number): T =>
      new type(kernel.memory.buffer, kernel[name].value, length);
    const screen = (count: number) =>
      [place(Int32Array, 2 * count), place(Float64Array, 2 * count)] as const;
    const most = Math.max(3 * (BATCH + (width + 4 << shift)), RUN_SIZE * (RUNS + (width >> 2) + 1));
    const listed = place(Int32Array, most), fan = screen(FAN);
    const tiles = place(
      Float32Array,
      Math.ceil(width / TILE + 8) * Math.ceil(bandHeight / TILE + 1),
    );
    const color = place(Int32Array, stride * rows), depth = place(Float32Array, stride * rows);
    const marks = place(Int32Array, stride * rows), markDepths = place(Float32Array, stride * rows);
    const mesh = screen(vertices), codes = place(Uint8Array, vertices);
    const corners = place(Uint32Array, 3 * triangles),
      records = place(Uint16Array, triangles),
      groups = place(Uint16Array, (triangles >> 5) + 1);
    const levels = place(Int32Array, vertices), drawn = place(Int32Array, 2 * triangles + 2);
    this.#grow(end);
    this.offsets = fixed(Int32Array, "OFFSETS", 1 << shift), this.listed = listed();
    this.listedFloats = new Float32Array(kernel.memory.buffer, this.listed.byteOffset, most);
    this.queue = fixed(Int32Array, "QUEUE", 4 * BATCH);
    this.boxed = fixed(Int32Array, "BOXED", BATCH);
    this.marks = marks(), this.markDepths = markDepths();
    this.#singles = fixed(Float32Array, "POINTS", 3 * BATCH);
    this.#doubles = fixed(Float64Array, "POINTS", 3 * BATCH);
    this.inputs = {
      matrix: fixed(Float64Array, "MATRIX", 32),
      singles: fixed(Float32Array, "MATRIX", 64),
      lamps: fixed(Float32Array, "LAMPS", 128),
      corners: fixed(Float32Array, "CORNERS", 18),
      weights: fixed(Float64Array, "WEIGHTS", BATCH),
      normals: fixed(Float32Array, "NORMALS", 3 * BATCH),
      colors: fixed(Float32Array, "COLORS", 4 * BATCH),
      rough: fixed(Uint8Array, "ROUGH", BATCH),
    };
    this.color = color(), this.depth = depth(), this.fan = { xy: fan[0](), zq: fan[1]() };
    this.mesh = { xy: mesh[0](), zq: mesh[1](), codes: codes() };
    this.triangles = corners(), this.drawn = drawn(), this.levels = levels();
    this.records = records(), this.groups = groups();
    this.offsets.set(offsetsOf(shift));
    const [colors, depths] = [this.color.byteOffset, this.depth.byteOffset];
    kernel.setBuffers(
      colors,
      depths,
      tiles().byteOffset,
      this.listed.byteOffset,
      width,
      this.height,
      stride,
      shift,
    );
  }

  #grow(end: number): void {
    const { memory } = this.kernel, lacking = Math.ceil((end - memory.buffer.byteLength) / PAGE);
    if (end >= 2 ** 32) throw new OoglError("cannot draw so large a mesh in one piece");
    if (lacking > 0) memory.grow(lacking);
  }

  /** The address of so many bytes that are free between one mesh and the next. Like `reserve`. */
  borrow(bytes: number): number {
    const start = this.mesh.xy.byteOffset;
    if (start + bytes <= this.kernel.memory.buffer.byteLength) return start;
    const vertices = this.mesh.codes.length, triangles = this.triangles.length / 3;
    this.#grow(start + bytes);
    this.#layOut(vertices, triangles);
    return start;
  }

  /** Gives the kernel a batch of vertices, and returns 1 if they are doubles. */
  putPoints(points: Floats, from: number, to: number): number {
    const areDoubles = !(points instanceof Float32Array);
    (areDoubles ? this.#doubles : this.#singles).set(part(points, 3 * from, 3 * to));
    return +areDoubles;
  }

  /** Makes room for a mesh, of whose triangles so many are drawn at a time. */
  reserve(vertices: number, triangles: number): void {
    const heldVertices = this.mesh.codes.length, heldTriangles = this.triangles.length / 3;
    if (vertices <= heldVertices && triangles <= heldTriangles) return;
    this.#layOut(Math.max(vertices, heldVertices), Math.max(triangles, heldTriangles));
  }

  /** Says whether the next framebuffer is to have depths, and what packed colour is behind it, if any. */
  expect(keepsDepth: boolean, background?: number): void {
    const whole = this.#whole;
    this.#keepsDepth = keepsDepth, this.#background = background;
    if (keepsDepth && whole?.depth.length === 0) {
      whole.depth = new Float32Array(this.width * this.height);
    }
  }

  get #channels(): 3 | 4 {
    return this.#background === undefined ? 4 : 3;
  }

  /** The bytes of so many pixels of the band, once it has been averaged. */
  #bytesOf(pixels: number): Uint8Array {
    return new Uint8Array(this.color.buffer, this.color.byteOffset, this.#channels * pixels);
  }

  /** The picture, once every band has been averaged. */
  get framebuffer(): Framebuffer {
    const { width, height } = this, whole = this.#whole, channels = this.#channels;
    const pixels = width * height;
    const color = whole?.color.subarray(0, channels * pixels) ?? this.#bytesOf(pixels);
    const depth = (whole ?? this).depth.subarray(0, this.#keepsDepth ? pixels : 0);
    return { width, height, channels, color, depth };
  }

  /** A kernel for work that belongs to no picture. It may be another at each call. */
  static spare(): SampleBuffer {
    const buffers = spare?.deref() ?? new SampleBuffer(1, 1, 0);
    spare = new WeakRef(buffers);
    return buffers;
  }

  /** The `shift` for at least so many samples. */
  static shiftFor(samples: number): number {
    if (!(samples >= 1)) throw new OoglError(`a pixel needs at least 1 sample, not ${samples}`);
    return Math.min(Math.ceil(Math.log2(samples)), LATTICE_STEPS.length - 1);
  }

  /** The rows of pixels in a band that should have about so many `samples`. */
  static bandHeightFor(width: number, height: number, shift: number, samples: number): number {
    const [least, most] = shift ? [LEAST_SAMPLES, BAND_SAMPLES] : [LEAST_PIXELS, BAND_PIXELS];
    const rows = Math.min(Math.max(samples, least), most) / (width << shift);
    // A power of two, as the kernel's bins are. A few bands would not repay their copy of the picture.
    if (rows >= height || 4 * rows > height && width * height * 2 ** shift <= most) return height;
    return 2 ** Math.max(Math.floor(Math.log2(rows)), 0);
  }

  /** Empties the buffers, for the rows of pixels from `bottom` up to before `top`. */
  clear(bottom: number, top: number): void {
    this.firstRow = bottom << this.shift, this.lastRow = (top << this.shift) - 1;
    this.kernel.clear(bottom, top);
  }

  /** Averages the band into the framebuffer's rows from `bottom` up to before `top`. */
  average(bottom: number, top: number): void {
    const { kernel, width } = this, rows = top - bottom, background = this.#background;
    if (this.shift) { for (let y = 0; y < rows; y++) kernel.averageRow(y); }
    if (background !== undefined) {
      kernel.addBackground(this.color.byteOffset, rows * width, background);
    }
    this.#whole?.color.set(this.#bytesOf(rows * width), this.#channels * bottom * width);
    if (this.#keepsDepth) {
      this.#whole?.depth.set(this.depth.subarray(0, rows * width), bottom * width);
    }
  }
}
