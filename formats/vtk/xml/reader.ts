/** Reads VTK's XML files: `.vtu`, `.vtp`, `.vti`, `.vtr` and `.vts`, and the lists of their pieces. */

import { quoted } from "../../../core/error.ts";
import { allFinite, type NumberArray } from "../../../core/lists.ts";
import { warn } from "../../../core/warnings.ts";
import { carry } from "../../../geometry/model/carry.ts";
import type { Field, Floats } from "../../../geometry/model/geom.ts";
import { weldMap } from "../../../geometry/spatial/nearby.ts";
import { GHOST_FIELD } from "../../../geometry/volume/hidden.ts";
import type { Layout, Volume } from "../../../geometry/volume/volume.ts";
import type { Reader } from "../../format.ts";
import { emit, type ParseOptions, type Parsing, requestFile } from "../../stream/parsing.ts";
import { finishDataSet } from "../data_set.ts";
import { assembleCells } from "./cells.ts";
import { childrenNamed, type Element, VtkDocument } from "./document.ts";
import { DUPLICATE, readFields, readNotes } from "./fields.ts";
import { assembleGrid } from "./grids.ts";

const ASSEMBLERS = new Map([
  ["UnstructuredGrid", assembleCells],
  ["PolyData", assembleCells],
  ["ImageData", assembleGrid],
  ["RectilinearGrid", assembleGrid],
  ["StructuredGrid", assembleGrid],
]);

function dataSet(file: VtkDocument): Element {
  const { root } = file, type = root.attributes.get("type") ?? "";
  if (ASSEMBLERS.has(type) || ASSEMBLERS.has(type.replace(/^P/, ""))) return file.child(root, type);
  const advice = /^Collection$|MultiBlock|Partitioned/.test(type)
    ? "it only lists other files, so read it as pvd or vtm"
    : `the types are ${[...ASSEMBLERS.keys()].join(", ")}`;
  throw file.error(`cannot read a VTK file of type ${quoted(type)}; ${advice}`, root);
}

/** The data sets in the files that the `list` of a parallel run names. */
function* listedSets(list: Element): Parsing<Element[]> {
  const { file } = list, sets = new Map<string, Element>();
  for (const piece of childrenNamed(list, "Piece")) {
    const name = piece.attributes.get("Source");
    if (!name) continue; // A process that had no data
    const found = yield* requestFile(name, file.options.source, { unpack: true, beside: true });
    if (!found) throw file.error(`cannot find the piece ${quoted(name)}`, piece);
    const { source, bytes } = found;
    if (sets.has(source)) throw file.error(`the piece ${quoted(name)} is listed twice`, piece);
    const own = new VtkDocument(bytes, { ...file.options, source }, file);
    sets.set(source, own.child(own.root, list.name.slice(1)));
  }
  return [...sets.values()];
}

/** For each point the one that stands for it: itself, or an equal one that another piece owns. */
function ownersOf(positions: Floats, counts: readonly number[], marks?: NumberArray): Uint32Array {
  const { map, firsts } = weldMap(positions, 0), owners = firsts.slice();
  const lastPiece = new Int32Array(firsts.length).fill(-1), isSplit = new Uint8Array(firsts.length);
  for (let piece = 0, point = 0; piece < counts.length; piece++) {
    for (const end = point + counts[piece]; point < end; point++) {
      const group = map[point];
      if (lastPiece[group] === piece) isSplit[group] = 1;
      lastPiece[group] = piece;
      if (marks && marks[owners[group]] & ~marks[point] & DUPLICATE) owners[group] = point;
    }
  }
  return map.map((group, point) => isSplit[group] ? point : owners[group]);
}

/** Whether a point that is no ghost has other values than its owner, by more than rounding. */
function disagrees(
  { values, components }: Field,
  owners: Uint32Array,
  marks?: NumberArray,
): boolean {
  let largest = 0, gap = 0;
  for (let point = 0; point < owners.length; point++) {
    for (let k = 0; k < components && !(marks && marks[point] & DUPLICATE); k++) {
      const value = values[components * point + k];
      largest = Math.max(largest, Math.abs(value) || 0);
      gap = Math.max(gap, Math.abs(value - values[components * owners[point] + k]) || 0);
    }
  }
  return gap > 1e-6 * largest;
}

/**
 * Merges the points that pieces share, so that no wall stands between them. `counts` has the points
 * of each. Points that one piece has twice, as at a crack or a jump in a field, stay apart.
 */
export function stitchPieces<T extends Pick<Volume, "layout" | "fields">>(
  volume: T,
  counts: readonly number[],
  options: ParseOptions,
): T {
  const { layout } = volume;
  if (layout.type !== "unstructured" || counts.length < 2) return volume;
  const onPoints = volume.fields?.filter(({ on }) => on === "points") ?? [];
  const marks = onPoints.find(({ name }) => name === GHOST_FIELD)?.values;
  const owners = ownersOf(layout.positions, counts, marks);
  const uneven = onPoints.find((field) =>
    field.name !== GHOST_FIELD && disagrees(field, owners, marks)
  );
  if (uneven) {
    const text = `pieces differ in ${
      quoted(uneven.name)
    } at points that they share; took the first`;
    warn(options, "uneven-pieces", text, { source: options.source });
  }
  const kept = owners.filter((owner, point) => owner === point);
  const numbers = new Uint32Array(owners.length);
  kept.forEach((point, i) => numbers[point] = i);
  const { positions, fields } = carry(
    { positions: layout.positions, fields: volume.fields },
    { vertices: kept },
  );
  const cells = { ...layout.cells, indices: layout.cells.indices.map((i) => numbers[owners[i]]) };
  return { ...volume, layout: { ...layout, positions, cells }, ...fields && { fields } };
}

function hasFinitePoints(layout: Layout): boolean {
  if (layout.type === "uniform") return allFinite(layout.origin);
  return layout.type === "rectilinear" ? layout.axes.every(allFinite) : allFinite(layout.positions);
}

/** Gives a volume, or for polygon data a mesh if that loses nothing. In a browser, await `prepareDeflate` first. */
export const readXmlVtk: Reader = function* (scan) {
  // Appended arrays come in any order, so the whole file is needed.
  const file = new VtkDocument(yield* scan.takeRest(), scan.options);
  const top = dataSet(file), isList = !ASSEMBLERS.has(top.name);
  const type = isList ? top.name.slice(1) : top.name,
    sets = isList ? yield* listedSets(top) : [top];
  const pieces = sets.flatMap((set) => childrenNamed(set, "Piece")), set = sets[0] ?? top;
  const { layout, points, cells } = ASSEMBLERS.get(type)!(file, { ...set, name: type }, pieces);
  if (!hasFinitePoints(layout)) {
    file.warn("not-finite", "some coordinates are not finite numbers", top.offset);
  }
  const fields = [...readFields(file, "points", points), ...readFields(file, "cells", cells)];
  const own = readNotes(file, isList ? [top] : [top, ...pieces]);
  const notes = isList && own.length === 0 ? readNotes(file, [set]) : own;
  const whole = { layout, fields, notes, polygonal: type === "PolyData" };
  const counts = isList ? points.shares.map(({ count }) => count) : [];
  yield* emit(finishDataSet(scan, stitchPieces(whole, counts, scan.options)));
};
