/**
 * The values that earlier objects of a stream have defined. Any may be used again, so all are kept; but
 * a typed array costs some 500 bytes beside its numbers, so of many small ones only the text is.
 */

const ARRAYS = { Float32Array, Float64Array, Uint32Array };
/** So many values are kept as they are, and so is one with more numbers in an array. */
const FEW = 1000, SMALL = 64;

/** `value` as JSON, if that loses nothing: no number, no type, and no sharing of a part. */
function pack(value: object): string | undefined {
  const seen = new Set<object>();
  let isExact = true;
  const text = JSON.stringify(value, (_, part) => {
    if (typeof part === "number") isExact &&= Number.isFinite(part) && !Object.is(part, -0);
    if (!isExact || typeof part !== "object") return isExact ? part : undefined;
    if (part === null || seen.size === seen.add(part).size) return void (isExact = false);
    const type = part.constructor.name;
    if (type in ARRAYS && part.length <= SMALL) return { "": type, of: Array.from(part) };
    const isPlain = type === "Array" && part.length <= SMALL ||
      type === "Object" && (part === value || part.name === undefined);
    isExact = isPlain;
    return isPlain ? part : undefined;
  });
  return isExact ? text : undefined;
}

function unpack<T>(text: string): T {
  return JSON.parse(
    text,
    (_, part) => part?.[""] ? new ARRAYS[part[""] as keyof typeof ARRAYS](part.of) : part,
  );
}

export class Shelf<T extends object> {
  readonly #values = new Map<string, T | string>();

  /** `isAlone` says that no other definition can hold `value`, so that to pack it frees its memory. */
  set(name: string, value: T, isAlone: boolean): void {
    this.#values.set(name, isAlone && this.#values.size >= FEW && pack(value) || value);
  }

  get(name: string): T | undefined {
    let value = this.#values.get(name);
    if (typeof value === "string") this.#values.set(name, value = unpack<T>(value));
    return value;
  }
}
