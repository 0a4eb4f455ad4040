/** What an OBJ file lists, as it is gathered, and the mesh that this makes. */

import type { SourceLocation } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { gather } from "../../geometry/model/cells.ts";
import type { Cells } from "../../geometry/model/geom.ts";

/** The `v`, `vt` or `vn` statements, and the corners of faces that refer to them. */
export class Table {
  readonly noun: string;
  readonly width: number;
  readonly values: List<Float64Array> = new List(Float64Array);
  /** For each corner: a vertex counted from 0, or another item from 1, with 0 for none. */
  readonly corners: List<Uint32Array> = new List(Uint32Array);
  /** The greatest index that was used before its item was defined, and where. */
  promised = 0;
  promisedAt: SourceLocation | undefined = undefined;
  /** Whether faces came before any item. There may be none, so `promised` is not kept up. */
  isUnchecked = false;

  constructor(noun: string, width: number) {
    this.noun = noun;
    this.width = width;
  }

  get count(): number {
    return this.values.length / this.width | 0;
  }

  /** The greatest index that needs no new promise. */
  get most(): number {
    return this.isUnchecked ? 2 ** 31 - 1 : Math.max(this.count, this.promised);
  }
}

/** The name in force for each face or line, kept as runs. */
export class Runs {
  readonly #starts: number[] = [];
  readonly #names: string[] = [];

  /** From cell `start` on, the name is `name`; empty for none. */
  begin(start: number, name: string): void {
    if (this.#starts.at(-1) === start) this.#names.pop();
    else this.#starts.push(start);
    this.#names.push(name);
  }

  /** For each of `count` cells the number of its name, or -1. New names are added to `numbers`. */
  expand(count: number, numbers: Map<string, number>): Int32Array | undefined {
    let cells: Int32Array | undefined;
    this.#names.forEach((name, run) => {
      if (!name || this.#starts[run] === count) return;
      if (!numbers.has(name)) numbers.set(name, numbers.size);
      cells ??= new Int32Array(count).fill(-1);
      cells.fill(numbers.get(name)!, this.#starts[run], this.#starts[run + 1]);
    });
    return cells;
  }
}

/** Faces or lines. */
export class Elements {
  readonly offsets: List<Uint32Array> = new List(Uint32Array);
  readonly indices: List<Uint32Array>;
  readonly materials: Runs = new Runs();

  constructor(indices: List<Uint32Array>) {
    this.indices = indices;
    this.offsets.push(0);
  }

  get count(): number {
    return this.offsets.length - 1;
  }

  /** Ends a cell after the indices so far. */
  close(): void {
    this.offsets.push(this.indices.length);
  }

  toCells(): Cells {
    return { offsets: this.offsets.toArray(), indices: this.indices.toArray() };
  }
}

/** All the numbers of an OBJ file. */
export class ObjTables {
  readonly vertices: Table = new Table("vertex", 3);
  readonly uvs: Table = new Table("texture coordinate", 2);
  readonly normals: Table = new Table("normal", 3);
  readonly faces: Elements = new Elements(this.vertices.corners);
  readonly lines: Elements = new Elements(new List(Uint32Array));
  readonly #colors = new List(Float64Array);

  /** Colours the vertices from `first` on, with four numbers each. NaN stands for none. */
  setColors(first: number, colors: ArrayLike<number>): void {
    this.#colors.padTo(4 * first, NaN);
    this.#colors.append(colors);
  }

  /** The colours in 0..1, if any vertex has one. */
  finishColors(): Float64Array | undefined {
    if (this.#colors.length === 0) return undefined;
    this.#colors.padTo(4 * this.vertices.count, NaN);
    const colors = this.#colors.toArray();
    // Alpha is judged apart, since some files have it in 0..1 beside bytes.
    scaleBytes(colors, 0, 3);
    scaleBytes(colors, 3, 4);
    for (let i = 0; i < colors.length; i += 4) {
      if (Number.isNaN(colors[i + 3]) && !Number.isNaN(colors[i])) colors[i + 3] = 1;
    }
    return colors;
  }
}

/** Divides some channels by 255 if any of them exceeds 1 by more than a rounding error. */
function scaleBytes(colors: Float64Array, from: number, to: number): void {
  let bytes = false;
  for (let i = 0; i < colors.length && !bytes; i += 4) {
    for (let k = from; k < to; k++) bytes ||= colors[i + k] >= 1.01;
  }
  for (let i = 0; bytes && i < colors.length; i += 4) {
    for (let k = from; k < to; k++) colors[i + k] /= 255;
  }
}

/** The items of `table` for each vertex, if every vertex has just one. */
export function perVertex(table: Table, vertices: Table): Float64Array | undefined {
  const picks = table.corners.array, cornerCount = vertices.corners.length;
  const parallel = table.count === vertices.count && table.count > 0;
  // Point clouds list a normal for each vertex, and have no faces to say so.
  if (table.corners.length === 0) return parallel ? table.values.toArray() : undefined;
  if (table.corners.length < cornerCount) return undefined;
  const indices = vertices.corners.array, items = new Int32Array(vertices.count).fill(-1);
  let inOrder = parallel;
  for (let corner = 0; corner < cornerCount; corner++) {
    const vertex = indices[corner], item = picks[corner] - 1;
    if (item < 0 || items[vertex] >= 0 && items[vertex] !== item) return undefined;
    items[vertex] = item;
    inOrder &&= item === vertex;
  }
  if (inOrder) return table.values.toArray();
  return items.includes(-1) ? undefined : gather(table.values.array, table.width, items);
}

/** The items of `table` for each corner, with NaN for none. */
export function perCorner(table: Table, cornerCount: number): Float64Array {
  const { width, values: { array: values }, corners: { array: picks, length } } = table;
  const out = new Float64Array(cornerCount * width);
  for (let corner = 0, at = 0; corner < cornerCount; corner++) {
    const from = corner < length ? (picks[corner] - 1) * width : -1;
    for (let k = 0; k < width; k++) out[at++] = from < 0 ? NaN : values[from + k];
  }
  return out;
}
