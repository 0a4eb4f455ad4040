/** The eight kinds of cell that UCD has, and any cells as those. */

import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import { type SplitCells, splitCells } from "../../geometry/volume/split_cells.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";

/** The field on cells that holds their material ids, named as by VTK. */
export const MATERIAL_FIELD = "Material Id";

/** The material id of every cell where there is no such field. */
export const DEFAULT_MATERIAL = 1;

export interface UcdCell {
  readonly vtk: number;
  readonly word: string;
  /** VTK's number for each node, in UCD's order. */
  readonly nodes: readonly number[];
}

export function listUcdCells(): UcdCell[] {
  const linear = Object.values(CELL).filter((vtk) => vtk <= CELL.pyramid).map(cellType);
  return linear.flatMap(({ vtk, ucd }) => ucd ? { vtk, ...ucd } : []);
}

/** Cuts up the cells that UCD lacks. Curved cells keep their corners only. */
export function toUcdCells(layout: UnstructuredLayout, options: WarningOptions): SplitCells {
  let curved = 0;
  const plain = splitCells(layout, ({ ucd }) => ucd !== undefined, (type, size) => {
    if (type.cornerWeights) curved++;
    if (!type.plainer?.[size]) return type.substitute;
    const { vtk, corners } = cellType(type.plainer[size]);
    return { vtk, cells: [corners] };
  });
  if (plain.skipped.length > 0) {
    const cells = counted(plain.skipped.length, "cell");
    warn(options, "skipped-cells", `left out ${cells} that UCD cannot hold`);
  }
  if (curved) {
    warn(options, "lost-curves", `kept only the corners of ${counted(curved, "curved cell")}`);
  }
  return plain;
}
