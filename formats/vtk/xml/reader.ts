/** Reads VTK's XML files: `.vtu`, `.vtp`, `.vti`, `.vtr` and `.vts`. */

import { quoted } from "../../../core/error.ts";
import { allFinite } from "../../../core/lists.ts";
import type { Layout } from "../../../geometry/volume/volume.ts";
import type { Reader } from "../../format.ts";
import { emit } from "../../stream/parsing.ts";
import { finishDataSet } from "../data_set.ts";
import { assembleCells } from "./cells.ts";
import { childrenNamed, type Element, VtkDocument } from "./document.ts";
import { readFields, readNotes } from "./fields.ts";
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
  if (ASSEMBLERS.has(type)) return file.child(root, type);
  const advice = /^P[A-Z]|^Collection$|MultiBlock|Partitioned/.test(type)
    ? "it only lists other files, so give those instead"
    : `the types are ${[...ASSEMBLERS.keys()].join(", ")}`;
  throw file.error(`cannot read a VTK file of type ${quoted(type)}; ${advice}`, root);
}

function hasFinitePoints(layout: Layout): boolean {
  if (layout.type === "uniform") return allFinite(layout.origin);
  return layout.type === "rectilinear" ? layout.axes.every(allFinite) : allFinite(layout.positions);
}

/** Gives a volume, or for polygon data a mesh if that loses nothing. In a browser, await `prepareDeflate` first. */
export const readXmlVtk: Reader = function* (scan) {
  // Appended arrays come in any order, so the whole file is needed.
  const file = new VtkDocument(yield* scan.takeRest(), scan.options);
  const set = dataSet(file), pieces = childrenNamed(set, "Piece");
  const { layout, points, cells } = ASSEMBLERS.get(set.name)!(file, set, pieces);
  if (!hasFinitePoints(layout)) {
    file.warn("not-finite", "some coordinates are not finite numbers", set.offset);
  }
  const fields = [...readFields(file, "points", points), ...readFields(file, "cells", cells)];
  const notes = readNotes(file, [set, ...pieces]);
  yield* emit(finishDataSet(scan, { layout, fields, notes, polygonal: set.name === "PolyData" }));
};
