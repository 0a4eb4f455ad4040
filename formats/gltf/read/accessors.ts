/** The numbers of accessors, as views of the buffers where their layout allows. */

import { quoted } from "../../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../../core/limits.ts";
import type { NumberArray } from "../../../core/lists.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { ARRAY_TYPES, type ArrayType, VECTOR_TYPES } from "../components.ts";
import type { Entry } from "./json.ts";

/** What stands for 1 in each type that can be normalized. */
const UNITS: Readonly<Record<number, number>> = { 5120: 127, 5121: 255, 5122: 32767, 5123: 65535 };
const UNSIGNED = [5121, 5123, 5125];
/** So many items may be all zeros, however small the file. */
const FREE_ZEROS = 1 << 20;

export function arrayType(owner: Entry): ArrayType {
  const code = owner.whole("componentType"), type = ARRAY_TYPES.get(code);
  if (type) return type;
  throw owner.error(`has the unknown componentType ${code}`);
}

/** Numbers in each item. */
export function widthOf(accessor: Entry): number {
  const type = accessor.text("type");
  if (VECTOR_TYPES.includes(type)) return VECTOR_TYPES.indexOf(type) + 1;
  if (/^MAT[234]$/.test(type)) return Number(type[3]) ** 2;
  throw accessor.error(`has the unknown type ${quoted(type)}`);
}

function unweave(from: NumberArray, step: number, width: number, to: NumberArray): NumberArray {
  for (let at = 0, start = 0; at < to.length; start += step) {
    for (let k = 0; k < width; k++) to[at++] = from[start + k];
  }
  return to;
}

function firstPast(indices: NumberArray, count: number): number {
  for (let i = 0; i < indices.length; i++) if (indices[i] >= count) return i;
  return -1;
}

function checkIndices(owner: Entry, indices: NumberArray, count: number, what: string): void {
  if (!UNSIGNED.includes(owner.whole("componentType"))) {
    throw owner.error("holds indices, so its componentType must be an unsigned integer");
  }
  const at = firstPast(indices, count);
  if (at >= 0) throw owner.error(`has the index ${indices[at]} at item ${at}, of ${count} ${what}`);
}

function scaled(values: NumberArray, unit: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = Math.max(values[i] / unit, -1);
  return result;
}

/** Reads each accessor once, when it is first needed. */
export class Accessors {
  readonly #buffers: ReadonlyMap<Entry, Uint8Array>;
  readonly #options: LimitOptions;
  readonly #mostZeros: number;
  readonly #stored = new Map<Entry, NumberArray>();
  readonly #floats = new Map<Entry, Floats>();
  #spent = 0;

  constructor(buffers: ReadonlyMap<Entry, Uint8Array>, options: LimitOptions) {
    this.#buffers = buffers;
    this.#options = options;
    this.#mostZeros = [...buffers.values()].reduce((sum, { length }) => sum + length, FREE_ZEROS);
  }

  /** Counts memory that is about to be taken: any number of accessors may use the same bytes. */
  spend(bytes: number): void {
    checkLimit(this.#options, "bytes", this.#spent += bytes, "bytes of unpacked accessors");
  }

  /** Counts `count` items of `size` bytes, which `owner` is about to decode. */
  reserve(owner: Entry, count: number, size: number): void {
    checkLimit(this.#options, "elements", count, `items of ${owner.path}`);
    this.spend(count * size);
  }

  /** The bytes of a buffer view. */
  bytes(view: Entry): Uint8Array {
    const buffer = view.link("buffer", "buffers"), bytes = this.#buffers.get(buffer);
    if (!bytes) throw view.error(`is not compressed, but ${buffer.path} holds no data`);
    const start = view.whole("byteOffset", 0), end = start + view.whole("byteLength");
    if (end <= bytes.length) return bytes.subarray(start, end);
    throw view.error(`ends at byte ${end}, but ${buffer.path} has ${bytes.length}`);
  }

  #items(owner: Entry, Type: ArrayType, count: number, width: number): NumberArray {
    const view = owner.link("bufferView", "bufferViews"), bytes = this.bytes(view);
    const size = Type.BYTES_PER_ELEMENT, item = size * width;
    const stride = view.whole("byteStride", 0) || item, start = owner.whole("byteOffset", 0);
    if (stride < item || stride % size) {
      throw view.error(`has a byteStride of ${stride}, which does not suit items of ${item} bytes`);
    }
    const span = count && (count - 1) * stride + item;
    if (start + span > bytes.length) {
      const need = `needs ${start + span} bytes for a count of ${count}`;
      throw owner.error(`${need}, but ${view.path} has ${bytes.length}`);
    }
    this.spend(count * item);
    let run = bytes.subarray(start, start + span);
    if (run.byteOffset % size) run = new Uint8Array(run);
    const all = new Type(run.buffer as ArrayBuffer, run.byteOffset, span / size);
    return stride === item ? all : unweave(all, stride / size, width, new Type(count * width));
  }

  #read(accessor: Entry): NumberArray {
    const Type = arrayType(accessor), width = widthOf(accessor), count = accessor.whole("count");
    let values = accessor.has("bufferView") ? this.#items(accessor, Type, count, width) : undefined;
    if (!values && count > this.#mostZeros) {
      throw accessor.error(`has a count of ${count}, but no bufferView`);
    }
    checkLimit(this.#options, "elements", count, `items of ${accessor.path}`);
    if (values && !accessor.has("sparse")) return values;
    this.spend(count * width * Type.BYTES_PER_ELEMENT);
    values = values?.slice() ?? new Type(count * width);
    if (accessor.has("sparse")) this.#substitute(accessor.child("sparse"), values, Type, width);
    return values;
  }

  #substitute(sparse: Entry, values: NumberArray, Type: ArrayType, width: number): void {
    const count = sparse.whole("count"), places = sparse.child("indices");
    const indices = this.#items(places, arrayType(places), count, 1);
    checkIndices(places, indices, values.length / width, "items");
    const changes = this.#items(sparse.child("values"), Type, count, width);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < width; k++) values[indices[i] * width + k] = changes[i * width + k];
    }
  }

  /** In the stored type, unless normalized. */
  values(accessor: Entry): NumberArray {
    if (accessor.raw("normalized") === true) return this.floats(accessor, widthOf(accessor));
    return this.#storedIn(accessor);
  }

  #storedIn(accessor: Entry, ...widths: number[]): NumberArray {
    if (widths.length > 0 && !widths.includes(widthOf(accessor))) {
      const need = `${widths.join(" or ")} numbers an item are needed`;
      throw accessor.error(`is ${accessor.text("type")}, where ${need}`);
    }
    return remembered(this.#stored, accessor, () => this.#read(accessor));
  }

  /** The numbers that are meant, from an accessor that must have one of `widths`. */
  floats(accessor: Entry, ...widths: number[]): Floats {
    const values = this.#storedIn(accessor, ...widths);
    if (values instanceof Float32Array) return values;
    return remembered(this.#floats, accessor, () => {
      const unit = accessor.raw("normalized") === true && UNITS[accessor.whole("componentType")];
      this.spend(8 * values.length);
      if (unit) return scaled(values, unit);
      return values.BYTES_PER_ELEMENT < 4 ? new Float32Array(values) : new Float64Array(values);
    });
  }

  /** Colours, which are in 0..1 even if an exporter forgot to say "normalized". */
  colors(accessor: Entry): Floats {
    const values = this.#storedIn(accessor, 3, 4), unit = UNITS[accessor.whole("componentType")];
    return unit ? scaled(values, unit) : this.floats(accessor);
  }

  /** Indices of vertices, of which there are `count`. */
  indices(accessor: Entry, count: number): Uint32Array {
    const values = this.#storedIn(accessor, 1);
    this.spend(4 * values.length);
    checkIndices(accessor, values, count, "vertices");
    return values instanceof Uint32Array ? values : new Uint32Array(values);
  }
}
