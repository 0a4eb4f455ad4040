/** OOGL's names. A reference is bound late, so it is a cell that each definition overwrites. */

import { OoglError, quoted, type SourceLocation } from "../../../core/error.ts";
import type { Inheritable } from "../../../geometry/model/appearance.ts";
import { omitUndefined } from "../../../core/lists.ts";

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

class Shelf<T extends object> {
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

/** Whatever can have a handle. */
export interface Named {
  readonly name?: string;
}

interface Entry<T> {
  readonly cell: T;
  /** Of the last definition, or else of the first use. */
  location: SourceLocation;
  defined: boolean;
  /** What the cell is a copy of, while its value is one from outside the object being read. */
  original?: T;
}

function overwrite<T extends object>(cell: T, value: T): void {
  for (const key of Object.keys(cell)) delete cell[key as keyof T];
  Object.assign(cell, value);
}

/** The keys of `own` over those of `base`; a key keeps the marks of the side that it comes from. */
function amended<T extends Inheritable>(base: T, own: T, name: string | undefined): T {
  const marks = (list: "overrides" | "unset"): string[] | undefined => {
    const keys = [...(base[list] ?? []).filter((key) => !(key in own)), ...own[list] ?? []];
    return keys.length > 0 ? keys.sort() : undefined;
  };
  const [overrides, unset] = [marks("overrides"), marks("unset")];
  return omitUndefined({ ...base, ...own, name, overrides, unset });
}

/** The names of one kind of value. */
export class Handles<T extends Named> {
  /** The names that the present top-level object has used or defined. */
  entries: Map<string, Entry<T>> = new Map();
  readonly #earlier = new Shelf<T>();
  readonly #derived = new Map<T, { base: T; own: T; location: SourceLocation }>();
  readonly #blank: T;
  readonly #supplied: (name: string) => T | undefined;

  /** `blank` is the value of an undefined name; `supplied` gives names from outside the input. */
  constructor(blank: T, supplied: (name: string) => T | undefined) {
    this.#blank = blank;
    this.#supplied = supplied;
  }

  /** The cell for `name`. An earlier object's value is copied, so that it can never be changed. */
  use(name: string, location: SourceLocation): T {
    let entry = this.entries.get(name);
    if (!entry) {
      const original = this.#supplied(name) ?? this.#earlier.get(name);
      entry = { cell: { ...(original ?? this.#blank), name }, location, defined: false, original };
      this.entries.set(name, entry);
    }
    return entry.cell;
  }

  /** Gives every use of `name` the content of `value`, and returns their cell. */
  define(name: string, value: T, location: SourceLocation): T {
    let cell = this.entries.get(name)?.cell;
    if (cell) {
      overwrite(cell, { ...value, name });
      this.#derived.delete(cell);
    } else cell = { ...value, name };
    this.entries.set(name, { cell, location, defined: true });
    return cell;
  }

  /** A value, perhaps named, that will be whatever `base` ends up as, with the keys of `own`. */
  derive(name: string | undefined, base: T, own: T, location: SourceLocation): T {
    const cell = name === undefined ? { ...own } : this.define(name, own, location);
    this.#derived.set(cell, { base, own, location });
    return cell;
  }

  /** Fills in the derived values, each after its base. */
  #settle(): void {
    for (const start of this.#derived.keys()) {
      const chain = new Set<T>();
      for (let cell = start, link; (link = this.#derived.get(cell)); cell = link.base) {
        if (chain.has(cell)) {
          const reason = `cycle: ${quoted(cell.name ?? "")} is defined as itself`;
          throw new OoglError(reason, link.location);
        }
        chain.add(cell);
      }
      for (const cell of [...chain].reverse()) {
        const { base, own } = this.#derived.get(cell)!;
        overwrite(cell, amended(base, own, cell.name));
        this.#derived.delete(cell);
      }
    }
  }

  /** Ends a top-level object: its cells are final, and later objects see its definitions. */
  close(): Entry<T>[] {
    this.#settle();
    if (this.entries.size === 0) return [];
    const entries = [...this.entries.values()];
    for (const { cell, defined } of entries) {
      if (defined) this.#earlier.set(cell.name!, cell, entries.length === 1);
    }
    this.entries = new Map(); // A cleared map leads to its next content, which then outlives collections.
    return entries;
  }

  /** Forgets a top-level object that could not be read. */
  discard(): void {
    this.entries.clear();
    this.#derived.clear();
  }
}
