/** Checked access to glTF's JSON: whatever is wrong is an error that gives its path. */

import { OoglError, quoted } from "../../../core/error.ts";

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isWhole(value: unknown): value is number {
  return Number.isSafeInteger(value) && value as number >= 0;
}

function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return isObject(value) ? "an object" : String(value);
}

/** An object in the JSON. A getter without a fallback insists on its key; `null` counts as absent. */
export class Entry {
  /** Such as `meshes[0].primitives[1]`; empty for the root. */
  readonly path: string;
  readonly data: Record<string, unknown>;
  readonly #root: Entry;
  readonly #lists = new Map<string, readonly Entry[]>();

  constructor(data: unknown, path: string = "", root?: Entry) {
    if (!isObject(data)) throw new OoglError(`${path} must be an object, not ${shown(data)}`);
    this.path = path;
    this.data = data;
    this.#root = root ?? this;
  }

  get name(): string | undefined {
    const { name } = this.data;
    return typeof name === "string" && name ? name : undefined;
  }

  keys(): string[] {
    return Object.keys(this.data);
  }

  /** The value, unchecked. */
  raw(key: string): unknown {
    return Object.hasOwn(this.data, key) ? this.data[key] ?? undefined : undefined;
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  /** An error whose `text` goes on from the path. */
  error(text: string): OoglError {
    return new OoglError(`${this.path} ${text}`);
  }

  #pathOf(key: string): string {
    return this.path ? `${this.path}.${key}` : key;
  }

  #checked<T>(key: string, fallback: T | undefined, what: string, is: (x: unknown) => boolean): T {
    const value = this.raw(key) ?? fallback;
    if (is(value)) return value as T;
    const fault = value === undefined ? "is missing" : `must be ${what}, not ${shown(value)}`;
    throw new OoglError(`${this.#pathOf(key)} ${fault}`);
  }

  whole(key: string, fallback?: number): number {
    return this.#checked(key, fallback, "a whole number", isWhole);
  }

  number(key: string, fallback?: number): number {
    return this.#checked(key, fallback, "a number", Number.isFinite);
  }

  text(key: string, fallback?: string): string {
    return this.#checked(key, fallback, "text", (value) => typeof value === "string");
  }

  /** As many numbers as `fallback` has. */
  numbers<T extends readonly number[]>(key: string, fallback: T): T {
    const is = (value: unknown): boolean =>
      Array.isArray(value) && value.length === fallback.length && value.every(Number.isFinite);
    return this.#checked(key, fallback, `${fallback.length} numbers`, is);
  }

  array(key: string): readonly unknown[] {
    return this.#checked(key, [], "a list", Array.isArray);
  }

  /** The object under `key`, or an empty one. */
  child(key: string): Entry {
    return new Entry(this.raw(key) ?? {}, this.#pathOf(key), this.#root);
  }

  extension(name: string): Entry | undefined {
    if (!this.has("extensions")) return undefined;
    const extensions = this.child("extensions");
    return extensions.has(name) ? extensions.child(name) : undefined;
  }

  /** The objects listed under `key`; the same ones each time. */
  list(key: string): readonly Entry[] {
    const entries = this.#lists.get(key) ??
      this.array(key).map((data, i) => new Entry(data, `${this.#pathOf(key)}[${i}]`, this.#root));
    this.#lists.set(key, entries);
    return entries;
  }

  #lookUp(key: string, index: unknown, table: string, owner: Entry): Entry {
    const entries = owner.list(table);
    if (isWhole(index) && index < entries.length) return entries[index];
    const fault = `refers to ${table}[${shown(index)}], but the file has ${entries.length}`;
    throw new OoglError(`${this.#pathOf(key)} ${fault}`);
  }

  /** The member of the list `table` whose index is under `key`. */
  link(key: string, table: string, owner: Entry = this.#root): Entry {
    return this.#lookUp(key, this.whole(key), table, owner);
  }

  optionalLink(key: string, table: string): Entry | undefined {
    return this.has(key) ? this.link(key, table) : undefined;
  }

  links(key: string, table: string, owner: Entry = this.#root): Entry[] {
    return this.array(key).map((index) => this.#lookUp(key, index, table, owner));
  }
}

/** The name and `extras` of `entry`; what it lacks is absent. */
export function labelsOf(entry: Entry): { name?: string; extras?: unknown } {
  const { name } = entry;
  return { ...name && { name }, ...entry.has("extras") && { extras: entry.raw("extras") } };
}
