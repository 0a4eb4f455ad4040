/** Binary AVS UCD, in either byte order: counts, cells, coordinates by axis, and blocks of data. */

import { checkLimit } from "../../core/limits.ts";
import { allFinite } from "../../core/lists.ts";
import type { Field } from "../../geometry/model/geom.ts";
import type { Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { decodeText } from "../stream/text.ts";
import { decodeNumbers, TYPES } from "../vtk/arrays.ts";
import { FieldNames, listUcdCells, type UcdContent } from "./cells.ts";

export const BINARY_MARK = 7;
/** The kinds of cell, by their codes. */
const WORDS = ["pt", "line", "tri", "quad", "tet", "pyr", "prism", "hex"];
const COUNTS = 6, LABEL_BYTES = 1024;

class Blocks {
  constructor(readonly scan: Scanner, readonly little: boolean) {}

  *integers(count: number, what: string): Parsing<Uint32Array> {
    const bytes = yield* this.scan.take(4 * count, what);
    return decodeNumbers(bytes, TYPES.UInt32, this.little) as Uint32Array;
  }

  *floats(count: number, what: string): Parsing<Float32Array> {
    const bytes = yield* this.scan.take(4 * count, what);
    return decodeNumbers(bytes, TYPES.Float32, this.little) as Float32Array;
  }

  /** Texts that full stops set apart. */
  *labels(what: string): Parsing<string[]> {
    const bytes = yield* this.scan.take(LABEL_BYTES, what), end = bytes.indexOf(0);
    return decodeText(end < 0 ? bytes : bytes.subarray(0, end)).split(".").map((s) => s.trim());
  }
}

/** Nothing states the byte order; the wrong one makes small numbers huge. */
function* isLittleEndian(scan: Scanner): Parsing<boolean> {
  yield* scan.require(4 * COUNTS, "the header of binary UCD");
  // The first cell's size and type settle it where all the counts are round.
  const words = (yield* scan.has(40)) && scan.view.getUint32(scan.pos + 4) ? [8, 9] : [0, 1, 5];
  const sum = (little: boolean): number =>
    words.reduce((total, word) => total + scan.view.getUint32(scan.pos + 4 * word, little), 0);
  return sum(true) < sum(false);
}

function* readCells(
  blocks: Blocks,
  count: number,
  listed: number,
  nodes: number,
): Parsing<Pick<UcdContent, "cells" | "cellTypes" | "materials">> {
  const { scan } = blocks, known = listUcdCells();
  const kinds = WORDS.map((word) => known.find((cell) => cell.word === word)!);
  // For each cell: its id, its material, its size and its type.
  const start = scan.offset, rows = yield* blocks.integers(4 * count, "the cells");
  const listStart = scan.offset, list = yield* blocks.integers(listed, "the nodes of the cells");
  const offsets = new Uint32Array(count + 1), indices = new Uint32Array(listed);
  const cellTypes = new Uint8Array(count), materials = new Int32Array(count);
  for (let cell = 0, at = 0; cell < count; offsets[++cell] = at) {
    const size = rows[4 * cell + 2], code = rows[4 * cell + 3], kind = kinds[code];
    if (kind?.nodes.length !== size || at + size > listed) {
      const reason = `cell ${cell + 1} cannot have the type ${code} and ${size} nodes`;
      throw scan.error(reason, start + 16 * cell);
    }
    for (let k = 0; k < size; k++) {
      const id = list[at + k];
      if (id < 1 || id > nodes) {
        throw scan.error(`there is no node with the id ${id}`, listStart + 4 * (at + k));
      }
      indices[at + kind.nodes[k]] = id - 1;
    }
    at += size, cellTypes[cell] = kind.vtk, materials[cell] = rows[4 * cell + 1];
  }
  return { cells: { offsets, indices: indices.subarray(0, offsets[count]) }, cellTypes, materials };
}

function* readPositions(blocks: Blocks, count: number): Parsing<Float32Array> {
  const axes = yield* blocks.floats(3 * count, "the coordinates");
  return axes.map((_, i) => axes[i % 3 * count + Math.floor(i / 3)]);
}

function* readFields(
  blocks: Blocks,
  width: number,
  items: number,
  on: Field["on"],
): Parsing<Field[]> {
  if (width === 0) return [];
  const { scan } = blocks, what = `the data of the ${on === "points" ? "nodes" : on}`;
  const labels = yield* blocks.labels(what), units = yield* blocks.labels(what);
  const [count] = yield* blocks.integers(1, what);
  const sizes = (yield* blocks.integers(width, what)).subarray(0, count);
  if (sizes.includes(0) || sizes.reduce((a, b) => a + b, 0) !== width) {
    throw scan.error(`the sizes of the fields do not add up to the ${width} of the header`);
  }
  yield* blocks.floats(2 * width, what); // Least and greatest values.
  const fields: Field[] = [], names = new FieldNames(scan);
  for (const [i, components] of sizes.entries()) {
    const name = names.next(labels[i] ?? "", units[i] ?? "");
    fields.push({ name, on, components, values: yield* blocks.floats(components * items, what) });
  }
  yield* blocks.integers(width, what); // Which of them AVS had in use.
  return fields;
}

/** Takes a whole file, from its mark on. */
export function* readBinaryUcd(scan: Scanner): Parsing<UcdContent> {
  scan.binary = true;
  scan.pos++;
  const blocks = new Blocks(scan, yield* isLittleEndian(scan));
  const [nodes, count, nodeWidth, cellWidth, modelWidth, listed] = yield* blocks
    .integers(COUNTS, "the header of binary UCD");
  checkLimit(scan.options, "elements", nodes, "nodes");
  checkLimit(scan.options, "elements", count, "cells");
  const cells = yield* readCells(blocks, count, listed, nodes);
  const positions = yield* readPositions(blocks, nodes);
  if (!allFinite(positions)) scan.warn("not-finite", "some coordinates are not finite numbers");
  const fields = [
    ...yield* readFields(blocks, nodeWidth, nodes, "points"),
    ...yield* readFields(blocks, cellWidth, count, "cells"),
  ];
  return { ...cells, positions, fields, hasModelData: modelWidth > 0 };
}
