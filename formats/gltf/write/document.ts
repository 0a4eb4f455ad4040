/** A glTF file as it is put together: plain JSON, and the arrays that will fill its one buffer. */

import { areEqual } from "../../../core/arrays.ts";
import { arrayLike, type NumberArray } from "../../../core/lists.ts";
import { boundsOf } from "../../../geometry/model/bounds.ts";
import { gather } from "../../../geometry/model/cells.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { ARRAY_TYPES, VECTOR_TYPES } from "../components.ts";
import type { Picture } from "./pictures.ts";

export type Json = Record<string, unknown>;

/** A buffer view, whose place in the buffer is known only at the end. */
interface View {
  readonly index: number;
  readonly json: { byteOffset: number; byteLength: number };
  readonly arrays: NumberArray[];
}

const ARRAY_BUFFER = 34962, ELEMENT_ARRAY_BUFFER = 34963;
/** Uses of accessors that each get a view with no target and no stride. */
const NOT_OF_VERTICES = ["times", "keyframes", "rotations", "matrices", "instances"];
export const COMPONENT_TYPES = new Map(
  [...ARRAY_TYPES].map(([code, type]) => [type as unknown, code]),
);

const roundUpTo4 = (bytes: number): number => 4 * Math.ceil(bytes / 4);

/** Equal for equal arrays, and seldom for others. */
function fingerprintOf(values: NumberArray): number {
  let sum = values.length;
  for (let i = 0, step = 1 + (values.length >> 8); i < values.length; i += step) {
    sum = 0.97 * sum + values[i];
  }
  return sum;
}

/** Items of `width` numbers, with zeros after each to make it `wider`. */
export function widened(values: NumberArray, width: number, wider: number): NumberArray {
  if (wider === width) return values;
  const result = arrayLike(values, values.length / width * wider);
  for (let i = 0; i < values.length; i++) {
    result[Math.floor(i / width) * wider + i % width] = values[i];
  }
  return result;
}

/** What an accessor holds, and for which use. */
export interface StoredArray {
  readonly use: string;
  readonly values: NumberArray;
  readonly width: number;
  readonly normalized?: boolean;
}

/** The kind of GPU buffer, unless the array is neither of vertices nor of their indices. */
export function targetOf(use: string): number | undefined {
  if (use === "indices") return ELEMENT_ARRAY_BUFFER;
  return NOT_OF_VERTICES.includes(use) ? undefined : ARRAY_BUFFER;
}

/** An accessor, but for where its bytes are. */
export function describeAccessor({ use, values, width, normalized }: StoredArray): Json {
  return {
    type: width === 16 ? "MAT4" : VECTOR_TYPES[width - 1],
    componentType: COMPONENT_TYPES.get(values.constructor),
    normalized,
    count: values.length / width,
    ...use === "POSITION" && boundsOf(values as Float32Array),
    ...use === "times" && { min: [values[0]], max: [values.at(-1)] },
  };
}

export class Document {
  readonly json: Json = { asset: { generator: "oogl", version: "2.0" } };
  /** Those of `json.images`, whose writer says where their bytes are. */
  readonly images: [Json, Picture][] = [];
  /** By the list and the item's JSON. */
  readonly #indices = new Map<string, number>();
  /** By use, then by fingerprint. */
  readonly #accessors = new Map<string, Map<number, { values: NumberArray; index: number }[]>>();
  /** By the index of their accessor. */
  readonly #arrays: StoredArray[] = [];
  /** Accessors of one stride share a view, as do all indices. */
  readonly #views = new Map<unknown, View>();

  /** Appends to one of the lists at the top, and gives the index. */
  add(list: string, item: unknown): number {
    return ((this.json[list] ??= []) as unknown[]).push(item) - 1;
  }

  /** Like `add`, but gives the index of an equal item if that was added this way. */
  addOnce(list: string, item: unknown): number {
    return remembered(this.#indices, list + JSON.stringify(item), () => this.add(list, item));
  }

  useExtension(name: string, { required = false } = {}): void {
    this.addOnce("extensionsUsed", name);
    if (required) this.addOnce("extensionsRequired", name);
  }

  /**
   * The index of an accessor for `"indices"`, for one of `NOT_OF_VERTICES`, or for an attribute.
   * Equal arrays are stored once.
   */
  accessor(use: string, values: NumberArray, width: number, normalized?: boolean): number {
    const componentType = COMPONENT_TYPES.get(values.constructor);
    const ofUse = remembered(this.#accessors, `${use} ${width} ${componentType}`, () => new Map());
    const alike = remembered(ofUse, fingerprintOf(values), () => []);
    for (const other of alike.slice(-8)) {
      if (areEqual(other.values, values)) return other.index;
    }
    const size = values.BYTES_PER_ELEMENT,
      byteStride = roundUpTo4(size * width),
      target = targetOf(use);
    const location = target === ARRAY_BUFFER
      ? this.#store(byteStride, widened(values, width, byteStride / size), { target, byteStride })
      : this.#store(use, values, { target });
    const index = this.#addAccessor({ use, values, width, normalized }, location);
    alike.push({ values, index });
    return index;
  }

  /** The accessor for an attribute of a morph target; a sparse one if few vertices move. */
  shifts(semantic: string, values: Float32Array): number {
    const count = values.length / 3, found = [0];
    for (let i = 1; i < count && 3 * found.length + 16 <= count; i++) {
      if (values[3 * i] || values[3 * i + 1] || values[3 * i + 2]) found.push(i);
    }
    if (3 * found.length + 16 > count) return this.accessor(semantic, values, 3);
    const moved = Uint32Array.from(found);
    const indices = count <= 65536 ? new Uint16Array(moved) : moved;
    const sparse = {
      count: moved.length,
      indices: {
        ...this.#store("sparse", indices, {}),
        componentType: COMPONENT_TYPES.get(indices.constructor),
      },
      values: this.#store("sparse", gather(values, 3, moved), {}),
    };
    return this.#addAccessor({ use: semantic, values, width: 3 }, { sparse });
  }

  #addAccessor(array: StoredArray, location: Json): number {
    const index = this.add("accessors", { ...describeAccessor(array), ...location });
    this.#arrays[index] = array;
    return index;
  }

  /** Removes all accessors and views, and gives the array that each accessor had. */
  takeArrays(): StoredArray[] {
    delete this.json.accessors, delete this.json.bufferViews;
    this.#accessors.clear(), this.#views.clear();
    return this.#arrays.splice(0);
  }

  /** The index of a view that holds only `bytes`, or of the one that `wrap` makes around their location. */
  view(bytes: Uint8Array, wrap?: (location: Json) => Json): number {
    const { bufferView } = this.#store(bytes, bytes, {}), views = this.json.bufferViews as Json[];
    if (wrap) views[bufferView] = wrap(views[bufferView]);
    return bufferView;
  }

  /** Declares the buffer that `packBuffer` gave, which comes before any other. */
  declareBuffer(buffer: Json): void {
    ((this.json.buffers ??= []) as Json[]).unshift(buffer);
  }

  #store(
    key: unknown,
    array: NumberArray,
    layout: Json,
  ): { bufferView: number; byteOffset: number } {
    const view = remembered(this.#views, key, (): View => {
      const json = { buffer: 0, byteOffset: 0, byteLength: 0, ...layout };
      return { index: this.add("bufferViews", json), json, arrays: [] };
    });
    const byteOffset = roundUpTo4(view.json.byteLength);
    view.json.byteLength = byteOffset + array.byteLength;
    view.arrays.push(array);
    return { bufferView: view.index, byteOffset };
  }

  /** Lays the views end to end. Nothing can be stored afterwards. */
  packBuffer(): Uint8Array {
    const views = [...this.#views.values()];
    const size = views.reduce((sum, { json }) => sum + roundUpTo4(json.byteLength), 0);
    const bytes = new Uint8Array(size);
    let at = 0;
    for (const { json, arrays } of views) {
      json.byteOffset = at;
      for (const { buffer, byteOffset, byteLength } of arrays) {
        bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
        at += roundUpTo4(byteLength);
      }
    }
    return bytes;
  }
}
