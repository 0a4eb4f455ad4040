/** Ghost, hidden and blanked cells and points, which VTK's array `vtkGhostType` marks. */

import { carry } from "../model/carry.ts";
import { listMarked } from "../model/cells.ts";
import type { Field } from "../model/geom.ts";
import { cellTotal, pickCells, pointCount, unstructured } from "./layout_parts.ts";
import type { UnstructuredLayout, Volume } from "./volume.ts";

export const GHOST_FIELD = "vtkGhostType";

/**
 * A cell is left out if it is a copy of another piece's (1), is refined elsewhere (8) or is hidden
 * (32), and a point if it is hidden (2). A point that is a copy still bears its cells.
 */
const MASKS = { cells: 1 | 8 | 32, points: 2 };

function findMarked({ fields }: Volume, on: Field["on"]): Uint8Array | undefined {
  const marks = fields?.find((field) => field.name === GHOST_FIELD && field.on === on)?.values;
  const marked = new Uint8Array(marks?.length ?? 0), mask = MASKS[on];
  for (let i = 0; i < marked.length; i++) marked[i] = +((marks![i] & mask) !== 0);
  return marked.includes(1) ? marked : undefined;
}

/** 1 for each cell that is marked, or has a hidden point. `undefined` if nothing is marked. */
export function findHiddenCells(volume: Volume): Uint8Array | undefined {
  const { layout } = volume, points = findMarked(volume, "points");
  if (!points) return findMarked(volume, "cells");
  const hidden = findMarked(volume, "cells") ?? new Uint8Array(cellTotal(layout));
  const { offsets, indices } = unstructured(layout).cells;
  for (let cell = 0; cell < hidden.length; cell++) {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) hidden[cell] |= points[indices[at]];
  }
  return hidden;
}

/** The numbers of the points that count: not hidden, nor in hidden cells alone. `undefined` if all do. */
export function findVisiblePoints(volume: Volume): Uint32Array | undefined {
  const hidden = findHiddenCells(volume);
  if (!hidden) return undefined;
  const gone = findMarked(volume, "points") ?? new Uint8Array(pointCount(volume.layout));
  const { offsets, indices } = unstructured(volume.layout).cells;
  for (const flag of [1, 0]) {
    for (let cell = 0; cell < hidden.length; cell++) {
      if (hidden[cell] !== flag) continue;
      for (let at = offsets[cell]; at < offsets[cell + 1]; at++) gone[indices[at]] = flag;
    }
  }
  return listMarked(gone, 0);
}

/** The cells in `picks` with their fields, on `points`: by default those that they use. */
export function keepCells(
  volume: Volume,
  picks: Uint32Array,
  points?: Uint32Array,
): Volume & { layout: UnstructuredLayout } {
  const layout = pickCells(unstructured(volume.layout), picks), { indices } = layout.cells;
  const numbers = new Uint32Array(pointCount(layout));
  if (!points) {
    const unused = new Uint8Array(numbers.length).fill(1);
    for (let at = 0; at < indices.length; at++) unused[indices[at]] = 0;
    points = listMarked(unused, 0);
  }
  for (let i = 0; i < points.length; i++) numbers[points[i]] = i;
  for (let at = 0; at < indices.length; at++) indices[at] = numbers[indices[at]];
  const { positions, ...fields } = carry(
    { positions: layout.positions, ...volume.fields && { fields: volume.fields } },
    { vertices: points, faces: picks },
  );
  return { ...volume, ...fields, layout: { ...layout, positions } };
}

/**
 * The volume without the cells and points that `vtkGhostType` marks as ghosts, hidden or blanked.
 * If there are none it is returned as it is; otherwise its cells are listed, even those of a grid.
 */
export function withoutHidden(volume: Volume): Volume {
  const hidden = findHiddenCells(volume);
  return hidden ? keepCells(volume, listMarked(hidden, 0), findVisiblePoints(volume)) : volume;
}
