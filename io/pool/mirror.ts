/**
 * Sends immutable values to another thread so that what two in a row share is sent once, and is one
 * object there too. A renderer knows geometry by its identity, so its caches work on both sides.
 */

import type { NumberArray } from "../../core/lists.ts";

/** Of an array, a `Map` or a plain object. An object among its keys or values stands as `[id]`. */
type Entries = [key: unknown, value: unknown][];

type Part =
  | { readonly id: number; readonly kind: "array" | "map" | "record"; readonly entries: Entries }
  | { readonly id: number; readonly kind: "whole"; readonly value: object };

/** What turns the last value into the next. Each part comes after those that it holds. */
export interface Delta {
  readonly root: unknown;
  readonly added: readonly Part[];
  readonly dropped: readonly number[];
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function kindOf(value: object): Part["kind"] {
  if (Array.isArray(value)) return value.some(isObject) ? "array" : "whole";
  if (value instanceof Map) return "map";
  return Object.getPrototypeOf(value) === Object.prototype ? "record" : "whole";
}

function entriesOf(value: object): Entries {
  return value instanceof Map || Array.isArray(value)
    ? [...value.entries()]
    : Object.entries(value);
}

/** For each typed array within `value`, a copy in shared memory, which is sent without being copied. */
export function sharedCopies(
  value: unknown,
  copies = new Map<object, object>(),
): Map<object, object> {
  if (!isObject(value) || copies.has(value)) return copies;
  copies.set(value, value);
  if (ArrayBuffer.isView(value) && !(value.buffer instanceof SharedArrayBuffer)) {
    const type = value.constructor as new (buffer: SharedArrayBuffer) => NumberArray;
    const copy = new type(new SharedArrayBuffer(value.byteLength));
    copy.set(value as NumberArray), copies.set(value, copy);
  } else if (kindOf(value) !== "whole") {
    for (const [, item] of entriesOf(value)) sharedCopies(item, copies);
  }
  return copies;
}

/** The sending side. It holds on to the last value only. */
export class MirrorWriter {
  readonly #copies?: ReadonlyMap<object, object>;
  #ids = new Map<object, number>();
  #nextId = 0;

  /** `copies` are sent in place of their originals. */
  constructor(copies?: ReadonlyMap<object, object>) {
    this.#copies = copies;
  }

  /** If `post` throws, nothing counts as sent. */
  send(value: unknown, post: (delta: Delta) => void): void {
    const ids = new Map<object, number>(), added: Part[] = [];
    const visit = (value: unknown): unknown => {
      if (!isObject(value)) return value;
      if (ids.has(value)) return [ids.get(value)];
      const kind = kindOf(value), known = this.#ids.get(value), id = known ?? this.#nextId++;
      const entries = kind === "whole" ? [] : entriesOf(value);
      for (const entry of entries) entry[0] = visit(entry[0]), entry[1] = visit(entry[1]);
      ids.set(value, id);
      if (id === known) return [id];
      if (kind === "whole") added.push({ id, kind, value: this.#copies?.get(value) ?? value });
      else added.push({ id, kind, entries });
      return [id];
    };
    const root = visit(value);
    const dropped = [...this.#ids].filter(([old]) => !ids.has(old)).map(([, id]) => id);
    post({ root, added, dropped });
    this.#ids = ids;
  }
}

/** The receiving side. It must be given every delta, in order. */
export class MirrorReader {
  readonly #objects = new Map<number, object>();

  receive({ root, added, dropped }: Delta): unknown {
    for (const id of dropped) this.#objects.delete(id);
    for (const part of added) this.#objects.set(part.id, this.#built(part));
    return this.#resolved(root);
  }

  #resolved(value: unknown): unknown {
    return Array.isArray(value) ? this.#objects.get(value[0]) : value;
  }

  #built(part: Part): object {
    if (part.kind === "whole") return part.value;
    const entries = part.entries.map((entry) => entry.map((x) => this.#resolved(x))) as Entries;
    if (part.kind === "array") return entries.map(([, item]) => item);
    return part.kind === "map" ? new Map(entries) : Object.fromEntries(entries);
  }
}

/** About as many bytes as an object takes, apart from the numbers of a typed array. */
const OBJECT_BYTES = 64;

/** The memory that `value` takes besides the objects in `seen`, to which its own are added. */
export function unseenBytes(value: unknown, seen: WeakSet<object>): number {
  let bytes = 0;
  for (const stack = [value]; stack.length > 0;) {
    const next = stack.pop();
    if (!isObject(next) || seen.has(next)) continue;
    seen.add(next);
    bytes += OBJECT_BYTES + (ArrayBuffer.isView(next) ? next.byteLength : 0);
    if (kindOf(next) !== "whole") { for (const [, item] of entriesOf(next)) stack.push(item); }
  }
  return bytes;
}
