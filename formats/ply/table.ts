/** Sorts the numbers of a PLY element's records into typed arrays. */

import { List, type NumberArray } from "../../core/lists.ts";
import { fitsFloat32 } from "../stream/decimal.ts";
import type { Element, Property } from "./header.ts";
import { FLOAT, type PlyType, type Spellings } from "./types.ts";

/** The values of a list property, or of a group of scalar ones such as x, y and z. */
export class PropertyValues {
  /** The numbers of the present batch: with one array type, the hot loop stays fast. */
  readonly batch: List<Float64Array> = new List(Float64Array);
  readonly values: List<NumberArray>;
  /** For a list, where each record's values begin. */
  readonly offsets: List<Uint32Array>;
  readonly type: PlyType;
  readonly width: number;
  hasEmptyList = false;

  constructor(type: PlyType, array: PlyType["array"], width: number, rows: number, list: boolean) {
    this.type = type;
    this.width = width;
    this.values = new List(array, width * rows);
    this.offsets = new List(Uint32Array, list ? rows + 1 : 1);
    this.offsets.push(0);
  }

  /** The values in the declared type, unless text gave some that it cannot hold. */
  declaredValues(): NumberArray {
    const values = this.values.toArray();
    if (!(values instanceof Float64Array) || this.type.array === Float64Array) return values;
    const narrow = new this.type.array(values.length);
    narrow.set(values);
    const fits = this.type.code === FLOAT
      ? fitsFloat32(values)
      : values.every((value, i) => value === narrow[i]);
    return fits ? narrow : values;
  }
}

/** Where a property's numbers go. */
export interface Route {
  readonly property: Property;
  readonly column: PropertyValues;
  /** The index in the column's group; -1 for a list. */
  readonly slot: number;
  /** For vertex indices, the least that is allowed; else NaN. */
  readonly leastIndex: number;
}

/** What a group of properties is to become. */
export interface Claim {
  /** Numbers for each record, if more than the properties give; the rest are zero. */
  readonly width?: number;
  /** Marks vertex indices, and gives the least that is allowed. */
  readonly leastIndex?: 0 | -1;
}

/** Rows between moves from the batches to the columns; few enough to stay in the cache. */
const BATCH_ROWS = 1024;

/** First `claim` the properties that have a meaning, then `claimRest`, then `store` each record. */
export class Table {
  readonly element: Element;
  readonly vertexCount: number;
  /** One for each property, in file order. */
  readonly routes: Route[] = [];
  rows = 0;

  #columns: PropertyValues[] = [];
  #batchRows = 0;
  #expectedRows: number;
  #text: boolean;

  constructor(element: Element, vertexCount: number, expectedRows: number, text: boolean) {
    this.element = element;
    this.vertexCount = vertexCount;
    this.#expectedRows = expectedRows;
    this.#text = text;
  }

  #route(members: readonly number[], { width, leastIndex }: Claim): PropertyValues {
    const properties = members.map((member) => this.element.properties[member]);
    const [{ type, countType }] = properties, list = countType !== undefined;
    const uniform = !this.#text && properties.every((property) => property.type === type);
    const indexArray = leastIndex === 0 ? Uint32Array : leastIndex && Int32Array;
    const array = indexArray || (uniform ? type.array : Float64Array);
    const column = new PropertyValues(
      type,
      array,
      width ?? members.length,
      this.#expectedRows,
      list,
    );
    properties.forEach((property, slot) => {
      const route = { property, column, slot: list ? -1 : slot, leastIndex: leastIndex ?? NaN };
      this.routes[members[slot]] = route;
    });
    this.#columns.push(column);
    return column;
  }

  #find(name: string, list: boolean): number {
    return this.element.properties.findIndex((property, i) =>
      !this.routes[i] && property.name.toLowerCase() === name && !!property.countType === list
    );
  }

  /** A column for the first of `spellings` whose scalar properties are all there. */
  claim(spellings: Spellings, claim: Claim = {}): PropertyValues | undefined {
    const groups = spellings.map((names) => names.map((name) => this.#find(name, false)));
    const members = groups.find((group) => !group.includes(-1));
    return members && this.#route(members, claim);
  }

  /** A column for the first list that has one of `names`. */
  claimList(names: readonly string[], claim: Claim = {}): PropertyValues | undefined {
    const member = names.map((name) => this.#find(name, true)).find((found) => found >= 0);
    return member === undefined ? undefined : this.#route([member], claim);
  }

  /** Gives each remaining property a column of its own. */
  claimRest(): Route[] {
    return this.element.properties.flatMap((_, i) => {
      if (this.routes[i]) return [];
      this.#route([i], {});
      return [this.routes[i]];
    });
  }

  /** Whether `value` may stand in the property of `route`. */
  allows({ leastIndex }: Route, value: number): boolean {
    if (leastIndex !== leastIndex) return true;
    return value >= leastIndex && value < this.vertexCount && (value | 0) === value;
  }

  /** Whether the first `length` numbers of `row` are exactly one sound record. */
  isRecord(row: Float64Array, length: number): boolean {
    const { routes } = this;
    let at = 0;
    for (let p = 0; p < routes.length; p++) {
      const route = routes[p], count = route.slot < 0 ? row[at++] : 1, stop = at + count;
      if (count >>> 0 !== count || stop > length) return false;
      if (route.leastIndex !== route.leastIndex) at = stop;
      else for (; at < stop; at++) if (!this.allows(route, row[at])) return false;
    }
    return at === length;
  }

  /** Takes a sound record, in which each list has its length before it. */
  store(row: Float64Array): void {
    const { routes } = this, batchRow = this.#batchRows;
    for (let p = 0, at = 0; p < routes.length; p++) {
      const { column, slot } = routes[p], { batch } = column;
      if (slot >= 0) {
        const start = batchRow * column.width;
        if (batch.length === start) {
          batch.reserve(column.width);
          batch.length += column.width;
        }
        batch.array[start + slot] = row[at++];
        continue;
      }
      const count = row[at++], out = batch.reserve(count), { offsets } = column;
      if (count === 0) column.hasEmptyList = true;
      let { length } = batch;
      for (const stop = at + count; at < stop; at++) out[length++] = row[at];
      batch.length = length;
      offsets.reserve(1)[offsets.length++] = column.values.length + length;
    }
    this.rows++;
    if (++this.#batchRows === BATCH_ROWS || this.rows === this.element.count) this.flush();
  }

  /** Moves what has been stored to the columns. */
  flush(): void {
    for (const { batch, values } of this.#columns) {
      values.append(batch.array.subarray(0, batch.length));
      batch.length = 0;
    }
    this.#batchRows = 0;
  }
}
