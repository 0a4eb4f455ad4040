import { arrayLike, List, type NumberArray } from "../../core/lists.ts";
import type { Cells } from "./geom.ts";

/** No faces, or no lines. */
export function noCells(): Cells {
  return { offsets: new Uint32Array(1), indices: new Uint32Array(0) };
}

export function cellCount(cells: Cells | undefined): number {
  return cells ? cells.offsets.length - 1 : 0;
}

/** 0, `step`, 2 `step`, ... */
export function sequence(length: number, step: number = 1): Uint32Array {
  const values = new Uint32Array(length);
  for (let i = 0; i < length; i++) values[i] = i * step;
  return values;
}

/** Whether each value is its own index. */
export function isSequence(values: Uint32Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] !== i) return false;
  return true;
}

/** The indices at which `marks` has `mark`. */
export function listMarked(marks: Uint8Array, mark: number = 1): Uint32Array {
  const found = new List(Uint32Array);
  for (let i = 0; i < marks.length; i++) if (marks[i] === mark) found.push(i);
  return found.toArray();
}

/** For each of `count` numbers, its last index in `picks`; 0 if it has none. */
export function invertPicks(picks: Uint32Array, count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0; i < picks.length; i++) indices[picks[i]] = i;
  return indices;
}

/** Cells of `size` indices each. */
export function uniformCells(indices: Uint32Array, size: number): Cells {
  return { offsets: sequence(indices.length / size + 1, size), indices };
}

/** In a list of triangles, the corner or half-edge that follows `h` round its own. */
export function nextCorner(h: number): number {
  return h % 3 === 2 ? h - 2 : h + 1;
}

export function previousCorner(h: number): number {
  return h % 3 === 0 ? h + 2 : h - 1;
}

/** Whether every cell has exactly `size` vertices. */
export function isUniform({ offsets, indices }: Cells, size: number): boolean {
  if (indices.length !== size * (offsets.length - 1)) return false;
  for (let i = 0; i < offsets.length; i++) if (offsets[i] !== size * i) return false;
  return true;
}

/** The first cell after `cell` that has another type or size. Cells come in long runs of one kind. */
export function endOfRun(offsets: Uint32Array, types: Uint8Array, cell: number): number {
  const type = types[cell], size = offsets[cell + 1] - offsets[cell];
  for (let end = offsets[++cell] + size; cell < types.length; cell++, end += size) {
    if (types[cell] !== type || offsets[cell + 1] !== end) break;
  }
  return cell;
}

/** The items numbered in `picks`, from an array with `width` numbers an item. */
export function gather<T extends NumberArray>(
  values: T,
  width: number,
  picks: ArrayLike<number>,
): T {
  const picked = arrayLike(values, picks.length * width);
  for (let i = 0, at = 0; i < picks.length; i++) {
    for (let from = picks[i] * width, k = 0; k < width; k++) picked[at++] = values[from + k];
  }
  return picked;
}

/** New faces or lines, each a part of an old one. */
export class CellPieces {
  readonly indices = new List(Uint32Array);
  readonly sources = new List(Uint32Array);
  readonly #offsets = new List(Uint32Array);

  constructor() {
    this.#offsets.push(0);
  }

  /** Ends a cell that is part of `source`, but forgets one of fewer than `least` vertices. */
  end(source: number, least: number = 0): void {
    const start = this.#offsets.array[this.sources.length];
    if (this.indices.length - start < least) this.indices.length = start;
    else this.#offsets.push(this.indices.length), this.sources.push(source);
  }

  cells(): Cells {
    return { offsets: this.#offsets.toArray(), indices: this.indices.toArray() };
  }
}

/** The cells numbered in `picks`, as lists of their corners: indices into `cells.indices`. */
export function cellCorners({ offsets }: Cells, picks: ArrayLike<number>): Cells {
  const ends = new Uint32Array(picks.length + 1);
  for (let i = 0; i < picks.length; i++) {
    ends[i + 1] = ends[i] + offsets[picks[i] + 1] - offsets[picks[i]];
  }
  const corners = new Uint32Array(ends[picks.length]);
  for (let i = 0, at = 0; i < picks.length; i++) {
    for (let corner = offsets[picks[i]]; at < ends[i + 1];) corners[at++] = corner++;
  }
  return { offsets: ends, indices: corners };
}

/** The cells numbered in `picks`. */
export function gatherCells(cells: Cells, picks: ArrayLike<number>): Cells {
  const { offsets, indices } = cellCorners(cells, picks);
  return { offsets, indices: gather(cells.indices, 1, indices) };
}

/** Each segment of `lines` as a line of its own. A point stays, unless `least` is 2. */
export function splitLines({ offsets, indices }: Cells, least: 1 | 2 = 1): CellPieces {
  const pieces = new CellPieces();
  for (let line = 0; line + 1 < offsets.length; line++) {
    const start = offsets[line], last = offsets[line + 1] - 1;
    for (let at = start; at < last || at === start && at === last; at++) {
      pieces.indices.push(indices[at]);
      if (at < last) pieces.indices.push(indices[at + 1]);
      pieces.end(line, least);
    }
  }
  return pieces;
}

/** The cells of all `lists` in turn. */
export function joinCells(lists: readonly Cells[]): Cells {
  if (lists.length === 1) return lists[0];
  const offsets = new Uint32Array(lists.reduce((sum, list) => sum + cellCount(list), 1));
  const indices = new Uint32Array(lists.reduce((sum, list) => sum + list.indices.length, 0));
  let cell = 0;
  for (const list of lists) {
    const start = offsets[cell];
    indices.set(list.indices, start);
    for (let i = 1; i < list.offsets.length; i++) offsets[++cell] = start + list.offsets[i];
  }
  return { offsets, indices };
}

/** Two vertices for each segment of `lines`, and the line that it is of. A point is both its ends. */
export function listSegments(lines: Cells): { ends: Uint32Array; sources: Uint32Array } {
  const segments = splitLines(lines), { offsets, indices } = segments.cells();
  const ends = sequence(2 * segments.sources.length).map((at) =>
    indices[offsets[at + 1 >> 1] - at % 2]
  );
  return { ends, sources: segments.sources.toArray() };
}

/** Lines from two `ends` for each. One whose ends are the `same` is a point. */
export function segmentCells(ends: Uint32Array, same: (a: number, b: number) => boolean): Cells {
  const lines = new CellPieces();
  for (let at = 0; at < ends.length; at += 2) {
    lines.indices.push(ends[at]);
    if (!same(ends[at], ends[at + 1])) lines.indices.push(ends[at + 1]);
    lines.end(at / 2);
  }
  return lines.cells();
}
