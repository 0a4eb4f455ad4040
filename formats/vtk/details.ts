/** The faces of polyhedra and the degrees of Lagrange cells, between VTK's files and a layout. */

import { counted, OoglError, type SourceLocation } from "../../core/error.ts";
import type { NumberArray } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { CellPieces } from "../../geometry/model/cells.ts";
import type { Cells, Field } from "../../geometry/model/geom.ts";
import {
  CELL,
  cellType,
  detailsOf,
  recordOf,
  type TypedCells,
} from "../../geometry/volume/cell_types.ts";
import { listLoops } from "../../geometry/volume/reference_cell.ts";
import { HIGHEST_DEGREE } from "../../geometry/volume/richer_cells.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";

/** The array on cells that has their degrees along r, s and t, and the mark of it in XML. */
export const DEGREES = "HigherOrderDegrees";
const CONVEX_POINT_SET = 41;

/**
 * Takes the faces of each polyhedron from its stream: how many they are, and then each as a count and
 * points. Its own points are those in `cells` if they are `listed` there, and those of its faces.
 */
export function withFaces(
  { cells: { offsets, indices }, cellTypes }: TypedCells,
  streamOf: (cell: number) => Uint32Array,
  listed: boolean,
  location: SourceLocation,
): TypedCells {
  const cells = new CellPieces(), details = new CellPieces(), nodes = new Map<number, number>();
  const nodeOf = (point: number): number => {
    if (!nodes.has(point)) nodes.set(point, nodes.size), cells.indices.push(point);
    return nodes.get(point)!;
  };
  for (let cell = 0; cell < cellTypes.length; cells.end(cell), details.end(cell++)) {
    const points = indices.subarray(offsets[cell], offsets[cell + 1]);
    if (cellTypes[cell] !== CELL.polyhedron) {
      cells.indices.append(points);
      continue;
    }
    nodes.clear();
    if (listed) points.forEach(nodeOf);
    const stream = streamOf(cell);
    let at = 1, faces = 0;
    for (; at + stream[at] < stream.length && stream[at] > 0; at += stream[at] + 1, faces++) {
      details.indices.push(stream[at]);
      for (let k = 1; k <= stream[at]; k++) details.indices.push(nodeOf(stream[at + k]));
    }
    if (at !== stream.length || faces !== stream[0] || faces === 0) {
      throw new OoglError(
        `cell ${cell} is a polyhedron, but has no proper list of faces`,
        location,
      );
    }
  }
  return { cells: cells.cells(), cellTypes, details: details.cells() };
}

/** The stream of each polyhedron, and for any other cell its points or nothing. */
export function listStreams(layout: TypedCells, others: boolean): Cells {
  const { cells: { offsets, indices }, cellTypes } = layout, out = new CellPieces();
  for (let cell = 0; cell < cellTypes.length; out.end(cell++)) {
    const points = indices.subarray(offsets[cell], offsets[cell + 1]);
    if (cellTypes[cell] === CELL.polyhedron) {
      const loops = listLoops(detailsOf(layout, cell));
      out.indices.push(loops.length);
      for (const loop of loops) {
        out.indices.append([
          loop.length,
          ...loop.map((node) => points[node]),
        ]);
      }
    } else if (others) out.indices.append(points);
  }
  return out.cells();
}

/** The types of cells as they can be written. */
export function toWritableTypes(layout: TypedCells, options: WarningOptions): Uint8Array {
  if (!layout.cellTypes.includes(CELL.polyhedron)) return layout.cellTypes;
  const types = layout.cellTypes.map((vtk, cell) =>
    vtk === CELL.polyhedron && detailsOf(layout, cell).length === 0 ? CONVEX_POINT_SET : vtk
  );
  if (types.some((vtk, cell) => vtk !== layout.cellTypes[cell])) {
    warn(options, "lost-faces", "wrote polyhedra, whose faces are unknown, as convex point sets");
  }
  return types;
}

function takesDegrees(vtk: number): boolean {
  return vtk === CELL.lagrangeQuad || vtk === CELL.lagrangeHexahedron || vtk === CELL.lagrangeWedge;
}

/** The cells with three `degrees` each in their details, if they take those. */
export function withDegrees<T extends TypedCells>(layout: T, degrees: NumberArray): T {
  const { cellTypes } = layout, details = new CellPieces();
  if (degrees.length !== 3 * cellTypes.length || !cellTypes.some(takesDegrees)) return layout;
  for (let cell = 0; cell < cellTypes.length; details.end(cell++)) {
    const own = degrees.subarray(3 * cell, 3 * cell + 3);
    details.indices.append(takesDegrees(cellTypes[cell]) ? own : detailsOf(layout, cell));
  }
  return { ...layout, details: details.cells() };
}

/** The fields with one that has the degrees of the cells, if their sizes may not tell those. */
export function withDegreeField(layout: TypedCells, fields: readonly Field[]): readonly Field[] {
  const { cellTypes } = layout;
  if (!layout.details || !cellTypes.some(takesDegrees)) return fields;
  const values = new Int32Array(3 * cellTypes.length);
  for (let cell = 0; cell < cellTypes.length; cell++) {
    values.set(recordOf(layout, cell).degrees, 3 * cell);
  }
  const others = fields.filter(({ name, on }) => name !== DEGREES || on !== "cells");
  return [...others, { name: DEGREES, on: "cells", components: 3, values }];
}

/** Refuses a Lagrange cell or a quadratic polygon whose size fits no order, and settles its nodes. */
export function settleOrders(layout: UnstructuredLayout, location: SourceLocation): void {
  const { cells: { offsets }, cellTypes } = layout;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const vtk = cellTypes[cell];
    if (vtk < CELL.quadraticPolygon || vtk === CELL.polyhedron || !cellType(vtk).variant) continue;
    const { dimension, degrees } = recordOf(layout, cell), given = detailsOf(layout, cell);
    if (dimension < 0) {
      const size = counted(offsets[cell + 1] - offsets[cell], "point");
      const reason = vtk === CELL.quadraticPolygon
        ? "needs an even number from 6"
        : given[0]
        ? `with the degrees ${given.join(", ")} has another number`
        : `has that many at no order up to ${HIGHEST_DEGREE}`;
      throw new OoglError(`cell ${cell} has ${size}, but its type ${vtk} ${reason}`, location);
    }
    if (vtk === CELL.lagrangeHexahedron) sortUprights(layout, offsets[cell], degrees);
  }
}

/**
 * Before XML 2.1 and legacy 5.1, the last two upright edges of a Lagrange hexahedron were swapped.
 * Programs, VTK too, write either order under either version, so the positions decide.
 */
function sortUprights(
  { positions, cells: { indices } }: UnstructuredLayout,
  start: number,
  [p, q, n]: readonly number[],
): void {
  const third = start + 8 + 4 * (p + q - 2) + 2 * (n - 1), fourth = third + n - 1;
  let agreement = 0;
  for (let axis = 0; axis < 3; axis++) {
    const x = (at: number): number => positions[3 * indices[at] + axis];
    for (let k = 0, t = 1 / n; k < n - 1; k++, t += 1 / n) {
      const across = (1 - t) * (x(start + 2) - x(start + 3)) + t * (x(start + 6) - x(start + 7));
      agreement += across * (x(third + k) - x(fourth + k));
    }
  }
  if (!(agreement < 0)) return;
  const kept = indices.slice(third, fourth);
  indices.copyWithin(third, fourth, fourth + n - 1).set(kept, fourth);
}
