/** Any cells as the eight kinds that UCD has. */

import { counted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { CELL, CELL_NODES } from "../../geometry/volume/cell_types.ts";
import { sequence } from "../../geometry/model/cells.ts";
import { triangulate } from "../../geometry/mesh/triangulate.ts";
import type { UnstructuredLayout } from "../../geometry/volume/volume.ts";
import type { SerializeOptions } from "../format.ts";
import { UCD_CELLS } from "./cell_types.ts";

/** A type, and the nodes of the cells of that type that stand for another, in hexadecimal. */
type Pieces = readonly [type: number, ...nodes: string[]];

const PIECES: Readonly<Record<number, Pieces>> = {
  [CELL.pixel]: [CELL.quad, "0132"],
  [CELL.voxel]: [CELL.hexahedron, "01324576"],
  [CELL.pentagonalPrism]: [CELL.wedge, "021576", "032587", "043598"],
  [CELL.hexagonalPrism]: [CELL.wedge, "021687", "032698", "0436a9", "0546ba"],
  [CELL.quadraticEdge]: [CELL.line, "01"],
  [CELL.quadraticTriangle]: [CELL.triangle, "012"],
  [CELL.quadraticQuad]: [CELL.quad, "0123"],
  [CELL.biquadraticQuad]: [CELL.quad, "0123"],
  [CELL.quadraticTetrahedron]: [CELL.tetrahedron, "0123"],
  [CELL.quadraticHexahedron]: [CELL.hexahedron, "01234567"],
  [CELL.triquadraticHexahedron]: [CELL.hexahedron, "01234567"],
  [CELL.quadraticWedge]: [CELL.wedge, "012345"],
  [CELL.quadraticPyramid]: [CELL.pyramid, "01234"],
};

const BY_SIZE = [CELL.empty, CELL.vertex, CELL.line, CELL.triangle, CELL.quad];

/** Cells that UCD has, and for each the cell that it comes of. */
export interface PlainCells extends Pick<UnstructuredLayout, "cells" | "cellTypes"> {
  readonly sources: Uint32Array;
}

/** Cuts up the cells that UCD lacks. Curved cells keep their corners only. */
export function plainCells(layout: UnstructuredLayout, options: SerializeOptions): PlainCells {
  const { positions, cells, cellTypes } = layout, native = new Uint8Array(256);
  for (const { type } of UCD_CELLS) native[type] = 1;
  const fits = (type: number, cell: number): boolean =>
    CELL_NODES[type] === cells.offsets[cell + 1] - cells.offsets[cell];
  if (cellTypes.every((type, cell) => native[type] && fits(type, cell))) {
    return { cells, cellTypes, sources: sequence(cellTypes.length) };
  }
  const offsets = new List(Uint32Array), indices = new List(Uint32Array);
  const types = new List(Uint8Array), sources = new List(Uint32Array);
  let cell = 0, skipped = 0, straightened = 0;
  const put = (type: number, nodes: ArrayLike<number>): void => {
    indices.append(nodes);
    offsets.push(indices.length);
    types.push(type);
    sources.push(cell);
  };
  const putRuns = (nodes: Uint32Array, size: number, step: number): void => {
    for (let k = 0; k + size <= nodes.length; k += step) {
      put(BY_SIZE[size], nodes.subarray(k, k + size));
    }
  };
  offsets.push(0);
  for (; cell < cellTypes.length; cell++) {
    const type = cellTypes[cell];
    const nodes = cells.indices.subarray(cells.offsets[cell], cells.offsets[cell + 1]);
    if (nodes.length === 0) continue;
    if (native[type] && fits(type, cell)) put(type, nodes);
    else if (PIECES[type] && fits(type, cell)) {
      const [plain, ...pieces] = PIECES[type];
      for (const piece of pieces) put(plain, [...piece].map((k) => nodes[parseInt(k, 16)]));
      if (type >= CELL.quadraticEdge) straightened++;
    } else if (type === CELL.polyVertex) putRuns(nodes, 1, 1);
    else if (type === CELL.polyline) putRuns(nodes, Math.min(nodes.length, 2), 1);
    else if (type === CELL.strip) {
      for (let k = 0; k + 2 < nodes.length; k++) {
        put(CELL.triangle, [nodes[k + k % 2], nodes[k + 1 - k % 2], nodes[k + 2]]);
      }
    } else if (type !== CELL.polygon) skipped++;
    else if (nodes.length <= 4) put(BY_SIZE[nodes.length], nodes);
    else {
      const faces = { offsets: Uint32Array.of(0, nodes.length), indices: nodes };
      putRuns(triangulate({ kind: "mesh", positions, faces }, options).faces.indices, 3, 3);
    }
  }
  if (skipped) {
    warn(options, "skipped-cells", `left out ${counted(skipped, "cell")} that UCD cannot hold`);
  }
  if (straightened) {
    warn(
      options,
      "lost-curves",
      `kept only the corners of ${counted(straightened, "curved cell")}`,
    );
  }
  return {
    cells: { offsets: offsets.toArray(), indices: indices.toArray() },
    cellTypes: types.toArray(),
    sources: sources.toArray(),
  };
}
