/** Carries every attribute and field through an operation that makes new elements. */

import { allFinite, arrayLike, List, type NumberArray } from "../../core/lists.ts";
import { normalizeAt } from "../math/packed.ts";
import { isColors } from "../volume/attribute_fields.ts";
import {
  type Attributed,
  type Column,
  columnsOf,
  type Domain,
  fillGaps,
  keyOn,
  mapColumns,
} from "./attributes.ts";
import { gather } from "./cells.ts";
import type { Cells, Draft, Floats } from "./geom.ts";

/** The origin of an element that comes from no old one. */
export const NO_ORIGIN = 2 ** 32 - 1;

/**
 * Each new element as a weighted sum of old ones, listed as cells list their vertices. One with a
 * single term is a copy, and one with none gets no values.
 */
export interface Stencils extends Cells {
  /** One for each of `indices`. Those of an element add up to 1. */
  readonly weights: Float64Array;
  /** If set, the old elements stay and the new follow them; each may blend any before it. */
  readonly appended?: boolean;
}

/** Where new elements come from: for each, the old one it copies or `NO_ORIGIN`; or a blend. */
export type Origins = Uint32Array | Stencils;

/** Collects {@linkcode Stencils}. Each method that ends an element returns its number among them. */
export class Blends {
  readonly #offsets = new List(Uint32Array);
  readonly #indices = new List(Uint32Array);
  readonly #weights = new List(Float64Array);

  constructor() {
    this.#offsets.length = 1;
  }

  /** Adds a term to the element in hand. */
  add(old: number, weight: number): void {
    this.#indices.reserve(1)[this.#indices.length++] = old;
    this.#weights.reserve(1)[this.#weights.length++] = weight;
  }

  end(): number {
    this.#offsets.reserve(1)[this.#offsets.length++] = this.#indices.length;
    return this.#offsets.length - 2;
  }

  copy(old: number): number {
    this.add(old, 1);
    return this.end();
  }

  /** The element a + t (b − a). */
  between(a: number, b: number, t: number): number {
    this.add(a, 1 - t);
    if (t) this.add(b, t);
    return this.end();
  }

  stencils(): Stencils {
    const offsets = this.#offsets.toArray(), indices = this.#indices.toArray();
    return { offsets, indices, weights: this.#weights.toArray() };
  }
}

function blend(column: Column, stencils: Stencils): NumberArray {
  const { values, width, none, blend: rule, field } = column;
  const { offsets, indices, weights, appended } = stencils, first = appended ? values.length : 0;
  const nearest = rule === "nearest", length = first + width * (offsets.length - 1);
  const keepsType = nearest || values instanceof Float32Array;
  const out = keepsType ? arrayLike(values, length) : new Float64Array(length);
  if (appended) out.set(values);
  const x = appended ? out : values;
  for (let i = 0, at = first; at < length; i++, at += width) {
    let start = offsets[i], end = offsets[i + 1];
    if (start === end) {
      out.fill(none, at, at + width);
      continue;
    }
    if (nearest) {
      for (let j = start + 1; j < end; j++) if (weights[j] > weights[start]) start = j;
      end = start + 1;
    }
    // Σ wⱼ xⱼ as x₀ + Σ wⱼ (xⱼ − x₀), so that a value which all terms share comes out exactly.
    for (let k = 0, from = width * indices[start]; k < width; k++) {
      const x0 = x[from + k];
      let sum = x0;
      for (let j = start + 1; j < end; j++) sum += weights[j] * (x[width * indices[j] + k] - x0);
      out[at + k] = sum;
    }
    if (rule === "unit" && end - start > 1) normalizeAt(out as Floats, at);
  }
  // Doubles up to 255 would not be colours.
  if (values instanceof Uint8Array && field && isColors(field) && allFinite(out)) {
    return new Uint8Array(new Uint8ClampedArray(out).buffer);
  }
  return out;
}

/**
 * The values of one column on new elements. Copies keep their number type; whole numbers that are no colours become
 * doubles where they are summed, or have to hold NaN.
 */
export function carryColumn(column: Column, origins: Origins): NumberArray {
  if (!(origins instanceof Uint32Array)) return blend(column, origins);
  if (!origins.includes(NO_ORIGIN)) return gather(column.values, column.width, origins);
  const blends = new Blends();
  for (const old of origins) old === NO_ORIGIN ? blends.end() : blends.copy(old);
  return blend(column, blends.stencils());
}

/**
 * `mesh` with every attribute and field, positions included, on the new elements of each domain in
 * `origins`. Other domains stay as they are. The caller supplies the new `faces` and `lines`.
 * To draw on several meshes, merge them first.
 */
export function carry<T extends Attributed>(mesh: T, origins: Partial<Record<Domain, Origins>>): T {
  return mapColumns(mesh, (column) => {
    const own = origins[column.on];
    return own ? carryColumn(column, own) : column.values;
  });
}

/**
 * The attributes of new vertices that lie in old faces or lines. Each quantity is taken from the
 * corner, else from the line, the vertex or the face. What vertices cannot hold is left out.
 */
export function carryToVertices(
  mesh: Attributed,
  origins: Partial<Record<Domain, Origins>>,
): Draft<Attributed> {
  const carried: Record<string, NumberArray> = {}, columns = columnsOf(mesh);
  for (const domain of ["corners", "lines", "vertices", "faces"] as const) {
    for (const column of columns) {
      const key = column.moves === "point" ? column.key : keyOn("vertices", column);
      if (!key || column.on !== domain || !origins[domain]) continue;
      const values = carryColumn(column, origins[domain]);
      carried[key] = carried[key] ? fillGaps(carried[key], column.width, values) : values;
    }
  }
  return carried;
}
