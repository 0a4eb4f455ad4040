/** AVS UCD. As text it is five counts, the nodes, the cells, and the data on each. */

import { limitError, limitOf } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { Field, Mesh } from "../../geometry/model/geom.ts";
import { surfaceData } from "../../geometry/volume/layout.ts";
import type { UnstructuredLayout, Volume } from "../../geometry/volume/volume.ts";
import { refusalOf } from "../detect/foreign.ts";
import { skipNumbersInLine } from "../oogl/read/numbers.ts";
import { LF } from "../stream/input.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";
import { withoutHollow } from "../vtk/data_set.ts";
import { BINARY_MARK, readBinaryUcd } from "./binary.ts";
import {
  DEFAULT_MATERIAL,
  FieldNames,
  Ids,
  listUcdCells,
  MATERIAL_FIELD,
  type UcdCell,
  type UcdContent,
} from "./cells.ts";

function isInUse({ name, on }: Field, mesh: Mesh): boolean {
  const points = on === "points";
  if (name === "normal") return !!(points ? mesh.normals : mesh.faceNormals);
  return /^rgba?$/.test(name) && !!(points ? mesh.colors : mesh.faceColors);
}

/** The mesh without the fields `rgb`, `rgba` and `normal` that became its colours and normals. */
export function withoutAttributeFields({ fields: all = [], ...mesh }: Mesh): Mesh {
  const fields = all.filter((field) => !isInUse(field, mesh));
  return fields.length ? { ...mesh, fields } : mesh;
}

const COUNTS = ["nodes", "cells", "values on a node", "values on a cell", "values of the model"];

/** Takes what it can of `count` numbers from the next line, and says how many that was. */
function startRow(scan: Scanner, row: Float64Array, count: number): number {
  return scan.takePlainNumbers(row, 0, 1, true) && scan.takePlainNumbers(row, 1, count, false);
}

/** Takes `row[from]` up to before `row[to]`. Only the first of a row may be on a new line. */
function* finishRow(
  scan: Scanner,
  row: Float64Array,
  from: number,
  to: number,
  what: (column: number) => string,
): Parsing<void> {
  for (let at = from; at < to; at++) {
    const value = yield* (at === 0 ? scan.optionalNumber() : scan.numberInLine());
    if (value === undefined) throw scan.expected(what(at));
    row[at] = value;
  }
}

function* endRow(scan: Scanner): Parsing<void> {
  const byte = yield* scan.peekInLine();
  if (byte !== LF && byte !== END) throw scan.expected("the end of the line");
}

function addId(scan: Scanner, ids: Ids, id: number, item: string): void {
  if (!Number.isSafeInteger(id)) throw scan.error(`a ${item} id must be whole, but is ${id}`);
  if (!ids.add(id)) throw scan.error(`there are two ${item}s with the id ${id}`);
}

function indexOf(scan: Scanner, ids: Ids, id: number, item: string): number {
  const index = ids.indexOf(id);
  if (index < 0) throw scan.error(`there is no ${item} with the id ${id}`);
  return index;
}

function* readCounts(scan: Scanner): Parsing<number[]> {
  yield* scan.has(4096);
  const head = latin1(scan.bytes.subarray(scan.pos, Math.min(scan.end, scan.pos + 4096)));
  const refusal = /^\d+\s+(data|geom|data_geom)\s/.test(head)
    ? "this is UCD with time steps, which oogl does not read; save a single step"
    : refusalOf(head);
  if (refusal) throw scan.error(refusal);
  const counts: number[] = [];
  for (const name of COUNTS) {
    const what = `the number of ${name}`;
    if ((yield* scan.peekInLine()) === LF) throw scan.expected(what);
    const count = yield* scan.integer(what);
    if (count > limitOf(scan.options, "elements")) {
      throw limitError(scan.options, "elements", `${count} ${name}`, scan.location());
    }
    counts.push(count);
  }
  yield* endRow(scan);
  return counts;
}

/** Whether the first two nodes are an id, x and y. */
function* lacksZ(scan: Scanner): Parsing<boolean> {
  for (let node = 0; node < 2; node++) {
    yield* scan.peek();
    if ((yield* skipNumbersInLine(scan)) !== 3) return false;
  }
  return true;
}

function* readNodes(scan: Scanner, count: number, ids: Ids): Parsing<Float64Array> {
  const xyz = new List(Float64Array, 3 * scan.plausible(count, 8)), row = new Float64Array(4);
  const what = (column: number): string =>
    column ? `the ${"xyz"[column - 1]} of node ${row[0]}` : `node ${ids.count + 1} of ${count}`;
  const width = count > 1 && (yield* scan.lookAhead(lacksZ(scan))) ? 3 : 4;
  if (width === 3) scan.warn("no-z", "the nodes have only x and y; took z as 0");
  while (ids.count < count) {
    const taken = startRow(scan, row, width);
    if (taken < width) yield* finishRow(scan, row, taken, width, what);
    if (scan.bytes[scan.pos] !== LF) yield* endRow(scan);
    addId(scan, ids, row[0], "node");
    const out = xyz.reserve(3);
    for (let k = 1; k < 4; k++) out[xyz.length++] = row[k];
  }
  return xyz.toArray();
}

/** Takes `word` if it is at hand between single spaces. */
function takeWord(scan: Scanner, word: string): boolean {
  const { bytes, pos, end } = scan, after = pos + 1 + word.length;
  if (after >= end || bytes[pos] !== 32 || bytes[after] !== 32) return false;
  for (let i = 0; i < word.length; i++) if (bytes[pos + 1 + i] !== word.charCodeAt(i)) return false;
  scan.pos = after;
  return true;
}

function* readType(scan: Scanner, kinds: readonly UcdCell[]): Parsing<UcdCell> {
  const word = (yield* scan.peekInLine()) === LF ? "" : yield* scan.peekWord();
  const cell = kinds.find((known) => known.word === word.toLowerCase());
  if (!cell) throw scan.expected(`a cell type (${kinds.map(({ word }) => word).join(", ")})`);
  scan.pos += word.length;
  return cell;
}

function* readCells(
  scan: Scanner,
  count: number,
  ids: Ids,
  nodes: Ids,
): Parsing<Pick<UnstructuredLayout, "cells" | "cellTypes"> & { materials: Int32Array }> {
  const room = scan.plausible(count, 9), row = new Float64Array(10), kinds = listUcdCells();
  const offsets = new List(Uint32Array, room + 1), indices = new List(Uint32Array, 4 * room);
  const types = new List(Uint8Array, room), materials = new List(Int32Array, room);
  const what = (column: number): string =>
    column === 0
      ? `cell ${ids.count + 1} of ${count}`
      : `${column === 1 ? "the material" : "a node"} of cell ${row[0]}`;
  offsets.push(0);
  for (let cell = kinds[0]; ids.count < count;) {
    let taken = startRow(scan, row, 2);
    if (taken < 2) yield* finishRow(scan, row, taken, 2, what);
    if ((row[1] | 0) !== row[1]) throw scan.error(`${what(1)} must be a 32-bit whole number`);
    if (!takeWord(scan, cell.word)) cell = yield* readType(scan, kinds);
    const order = cell.nodes, size = order.length;
    taken = scan.takePlainNumbers(row, 2, 2 + size, false);
    if (taken < 2 + size) yield* finishRow(scan, row, taken, 2 + size, what);
    if (scan.bytes[scan.pos] !== LF) yield* endRow(scan);
    addId(scan, ids, row[0], "cell");
    const out = indices.reserve(size), start = indices.length;
    for (let k = 0; k < size; k++) {
      out[start + order[k]] = indexOf(scan, nodes, row[2 + k], "node");
    }
    offsets.push(indices.length += size);
    types.push(cell.vtk);
    materials.push(row[1]);
  }
  const cells = { offsets: offsets.toArray(), indices: indices.toArray() };
  return { cells, cellTypes: types.toArray(), materials: materials.toArray() };
}

/** The sizes of the fields, and then a line `name, unit` for each. */
function* readLabels(scan: Scanner, width: number): Parsing<{ name: string; size: number }[]> {
  const count = yield* scan.integer("the number of fields", 1, width), sizes: number[] = [];
  while (sizes.length < count) sizes.push(yield* scan.integer("the size of a field", 1, width));
  const sum = sizes.reduce((a, b) => a + b);
  if (sum !== width) {
    throw scan.error(`the fields have ${sum} values, but the header says ${width}`);
  }
  yield* endRow(scan);
  const labels = [], names = new FieldNames(scan);
  for (const size of sizes) {
    if ((yield* scan.peek()) === END) throw scan.expected("the name of a field");
    const [given, unit = ""] = (yield* scan.restOfLine()).split(",", 2).map((text) => text.trim());
    labels.push({ name: names.next(given, unit), size });
  }
  return labels;
}

/** Rows may come in any order and run over lines. They are placed once all have proved to exist. */
function* readFields(scan: Scanner, width: number, ids: Ids, on: Field["on"]): Parsing<Field[]> {
  if (width === 0 || ids.count === 0 && (yield* scan.peek()) === END) return [];
  const labels = yield* readLabels(scan, width), item = on === "points" ? "node" : "cell";
  const all = new List(Float64Array, scan.plausible(width * ids.count, 2));
  const rowOf = new Int32Array(ids.count).fill(-1), one = new Float64Array(1);
  for (let row = 0; row < ids.count; row++) {
    const plain = scan.takePlainNumbers(one, 0, 1, true);
    const id = plain
      ? one[0]
      : yield* scan.number(`the data of ${item} ${row + 1} of ${ids.count}`);
    const index = indexOf(scan, ids, id, item), stop = all.length + width;
    if (rowOf[index] >= 0) throw scan.error(`there are two rows of data for ${item} ${id}`);
    rowOf[index] = row;
    all.length = scan.takePlainNumbers(
      all.array,
      all.length,
      Math.min(stop, all.array.length),
      true,
    );
    if (all.length < stop) yield* scan.numbers(all, stop - all.length);
    if (all.length < stop) throw scan.expected(`a value for ${item} ${id}`);
    if (scan.bytes[scan.pos] !== LF) yield* endRow(scan);
  }
  let column = 0;
  return labels.map(({ name, size }) => {
    const values = new Float64Array(size * ids.count), { array } = all;
    for (let i = 0; i < rowOf.length; i++) {
      for (let k = 0; k < size; k++) values[size * i + k] = array[width * rowOf[i] + column + k];
    }
    column += size;
    return { name, on, components: size, values };
  });
}

function* readTextUcd(scan: Scanner): Parsing<UcdContent> {
  const [nodeCount, cellCount, nodeWidth, cellWidth, modelWidth] = yield* readCounts(scan);
  const nodeIds = new Ids(), cellIds = new Ids();
  const positions = yield* readNodes(scan, nodeCount, nodeIds);
  const cells = yield* readCells(scan, cellCount, cellIds, nodeIds);
  const fields = [
    ...yield* readFields(scan, nodeWidth, nodeIds, "points"),
    ...yield* readFields(scan, cellWidth, cellIds, "cells"),
  ];
  return { ...cells, positions, fields, hasModelData: modelWidth > 0 };
}

/** Reads AVS UCD: a mesh if it has no solids and that loses nothing, else a volume. */
export function* readUcd(scan: Scanner): Parsing<void> {
  const read = (yield* scan.peek()) === BINARY_MARK ? readBinaryUcd : readTextUcd;
  const { materials, fields: all, hasModelData, ...cells } = yield* read(scan);
  const fields = withoutHollow(scan, all);
  if (materials.some((id) => id !== DEFAULT_MATERIAL)) {
    fields.push({ name: MATERIAL_FIELD, on: "cells", components: 1, values: materials });
  }
  if ((yield* scan.peek()) !== END) {
    if (!hasModelData) throw scan.expected("the end of the file, by the counts in its header");
    scan.warn("lost-data", "left out the data of the whole model");
  }
  const layout = { type: "unstructured", ...cells } as const;
  const volume: Volume = { kind: "volume", layout, ...fields.length > 0 && { fields } };
  const geom = surfaceData(volume);
  yield* emit(geom.kind === "mesh" ? withoutAttributeFields(geom) : geom);
}
