/** Any typed array of plain numbers. */
export type NumberArray =
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array;

/** Numbers along several axes, as NumPy has them. */
export interface NdArray {
  /** The length of each axis. */
  readonly shape: readonly number[];
  /** In C order: the last axis runs fastest. */
  readonly values: NumberArray;
}

/** A new array of zeros, of the same type as `model`. */
export function arrayLike<T extends NumberArray>(model: T, length: number): T {
  return new (model.constructor as new (length: number) => T)(length);
}

/** The memory of `values`, in the machine's byte order. */
export function bytesOf(values: NumberArray): Uint8Array {
  return new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
}

/** Whether that order is little-endian. */
export const HOST_IS_LITTLE = /* @__PURE__ */ (() => bytesOf(Uint16Array.of(1))[0] === 1)();

/** Reversing the bytes and then the numbers swaps each number, in native code that needs no warm-up. */
export function swapBytes(values: NumberArray | BigInt64Array | BigUint64Array): void {
  if (values.BYTES_PER_ELEMENT === 1) return;
  new Uint8Array(values.buffer, values.byteOffset, values.byteLength).reverse();
  values.reverse();
}

/** Integers become doubles; floats stay as they are. */
export function asFloats(values: NumberArray): Float32Array | Float64Array {
  if (values instanceof Float32Array || values instanceof Float64Array) return values;
  return new Float64Array(values);
}

let halves: Float32Array | undefined;

/** The value of every half-precision float: a sign, 5 bits of exponent and 10 of fraction. */
export function halfFloats(): Float32Array {
  if (halves) return halves;
  const floats = new Float32Array(0x10000).fill(NaN);
  for (let exponent = 0; exponent < 31; exponent++) {
    const unit = 2 ** (Math.max(exponent, 1) - 25), lead = exponent === 0 ? 0 : 1024;
    for (let i = 0; i < 1024; i++) floats[exponent << 10 | i] = (lead + i) * unit;
  }
  floats[0x7c00] = Infinity;
  for (let i = 0; i <= 0x7c00; i++) floats[0x8000 | i] = -floats[i];
  return halves = floats;
}

/** Whether each number is smaller in size than `bound`, which NaN is not. */
export function allBelow(values: ArrayLike<number>, bound: number): boolean {
  const { abs } = Math;
  let i = 0;
  // A small sum clears several at once.
  for (const last = values.length - 4; i <= last; i += 4) {
    const sum = abs(values[i]) + abs(values[i + 1]) + (abs(values[i + 2]) + abs(values[i + 3]));
    if (!(sum < bound)) break;
  }
  for (; i < values.length; i++) if (!(abs(values[i]) < bound)) return false;
  return true;
}

/** Whether no number is infinite or NaN. */
export function allFinite(values: ArrayLike<number>): boolean {
  return allBelow(values, Infinity);
}

const EMPTY_ARRAYS = new Map<unknown, NumberArray>();

/** Even an empty typed array is slow to make, so lists without room share one. */
function emptyArray<T extends NumberArray>(type: new (length: number) => T): T {
  if (!EMPTY_ARRAYS.has(type)) EMPTY_ARRAYS.set(type, new type(0));
  return EMPTY_ARRAYS.get(type) as T;
}

/**
 * A typed array that grows. A hot loop calls `reserve`, writes into `array` from `length` on, and
 * then sets `length`: `push` serves every array type, so it is slower.
 */
export class List<T extends NumberArray> {
  array: T;
  length = 0;

  constructor(type: new (length: number) => T, capacity: number = 8) {
    this.array = capacity === 0 ? emptyArray(type) : new type(capacity);
  }

  /** Makes room for `extra` more numbers, and returns the array. */
  reserve(extra: number): T {
    const needed = this.length + extra;
    if (needed > this.array.length) {
      const larger = arrayLike(this.array, Math.max(needed, 2 * this.array.length));
      if (this.length > 0) larger.set(this.array.subarray(0, this.length));
      this.array = larger;
    }
    return this.array;
  }

  push(value: number): void {
    if (this.length === this.array.length) this.reserve(1);
    this.array[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.reserve(values.length).set(values, this.length);
    this.length += values.length;
  }

  /** Appends copies of `value` until the list is `length` long. */
  padTo(length: number, value: number): void {
    if (length <= this.length) return;
    this.reserve(length - this.length).fill(value, this.length, length);
    this.length = length;
  }

  /** The numbers so far. A large list is not copied: pages that were never written cost nothing. */
  toArray(): T {
    const { array, length } = this;
    if (length === array.length && length > 0) return array;
    return (length < 65536 ? array.slice(0, length) : array.subarray(0, length)) as T;
  }
}

/** Joins chunks of bytes. Each is copied as it comes, so their producer may reuse a buffer. */
export function concatenate(chunks: Iterable<Uint8Array>): Uint8Array {
  const all = new List(Uint8Array);
  for (const chunk of chunks) all.append(chunk);
  return all.length === all.array.length ? all.array : all.array.slice(0, all.length);
}

/** `value` without the members that are `undefined`. */
export function omitUndefined<T extends object>(value: T): T {
  if (!Object.values(value).includes(undefined)) return value;
  return Object.fromEntries(Object.entries(value).filter(([, v]) => v !== undefined)) as T;
}

/** The bytes that `text` spells in base 64. */
export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const native = (Uint8Array as { fromBase64?(text: string): Uint8Array<ArrayBuffer> }).fromBase64;
  if (native) return native(text);
  const binary = atob(text), bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}
