/** The outer surface of a volume, as a mesh. */

import type { WarningOptions } from "../../core/warnings.ts";
import { withAttributes } from "./attribute_fields.ts";
import { CELL, recordOf } from "./cell_types.ts";
import { tripleProduct } from "../math/packed.ts";
import { carry } from "../model/carry.ts";
import { cellCount, CellPieces, uniformCells } from "../model/cells.ts";
import type { Field, Mesh } from "../model/geom.ts";
import { reverseFaces } from "../model/select.ts";
import { withoutUnused } from "../model/unused.ts";
import { inwardTest, warnOfUnknown } from "./handedness.ts";
import { withoutHidden } from "./hidden.ts";
import { positionsAt, solidCount, unstructured } from "./layout_parts.ts";
import { findOuterFaces } from "./outer_faces.ts";
import type { CellType } from "./reference_cell.ts";
import { Splitter } from "./split_cells.ts";
import type { Layout, UnstructuredLayout, Volume } from "./volume.ts";

/** The points on the boundary of a solid grid, in order. */
function boundaryPoints([nx, ny, nz]: readonly number[]): Uint32Array {
  const points = new Uint32Array(nx * ny * nz - (nx - 2) * (ny - 2) * (nz - 2));
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const step = j % (ny - 1) && k % (nz - 1) ? nx - 1 : 1;
      for (let i = 0; i < nx; i += step) points[at++] = i + nx * (j + ny * k);
    }
  }
  return points;
}

/** The index of point (i, j, k) in {@linkcode boundaryPoints}. */
function boundaryIndex(size: readonly number[], at: readonly number[]): number {
  const nx = size[0], ny = size[1], i = at[0], j = at[1], k = at[2];
  const layer = k === 0 ? 0 : nx * ny + (k - 1) * 2 * (nx + ny - 2);
  if (k === 0 || k === size[2] - 1 || j === 0) return layer + nx * j + i;
  return layer + nx + 2 * (j - 1) + (j === ny - 1 ? i : Math.sign(i));
}

function turnOutward(mesh: Mesh): Mesh {
  const { positions, faces: { indices: quads } } = mesh;
  let volume = 0;
  for (let at = 0; at < quads.length; at += 4) {
    volume += tripleProduct(positions, 0, quads[at], quads[at + 1], quads[at + 2]) +
        tripleProduct(positions, 0, quads[at], quads[at + 2], quads[at + 3]) || 0;
  }
  return volume < 0 ? reverseFaces(mesh) : mesh;
}

/** The six walls of a solid grid, without a look at its inside. */
function gridSurface(layout: Exclude<Layout, UnstructuredLayout>, fields: readonly Field[]): Mesh {
  const { size } = layout, points = boundaryPoints(size), strides = [1, size[0] - 1];
  strides.push(strides[1] * (size[1] - 1));
  const cells = new Uint32Array(points.length - 2), quads = new Uint32Array(4 * cells.length);
  for (let wall = 0, face = 0; wall < 6; wall++) {
    const axis = wall >> 1, far = wall & 1, u = (axis + 2 - far) % 3, v = (axis + 1 + far) % 3;
    const at = [0, 0, 0], first = far * (size[axis] - 2) * strides[axis];
    at[axis] = far * (size[axis] - 1);
    for (let t = 0; t + 1 < size[v]; t++) {
      for (let s = 0; s + 1 < size[u]; s++, face++) {
        cells[face] = first + s * strides[u] + t * strides[v];
        for (let corner = 0; corner < 4; corner++) {
          at[u] = s + ((corner + 1) >> 1 & 1);
          at[v] = t + (corner >> 1);
          quads[4 * face + corner] = boundaryIndex(size, at);
        }
      }
    }
  }
  const positions = positionsAt(layout, points), faces = uniformCells(quads, 4);
  const carried = carry({ fields }, { vertices: points, faces: cells });
  return { ...turnOutward({ kind: "mesh", positions, faces }), ...carried };
}

/** Adds the faces of a solid that `isOuter`, turned outward and without repeats. */
function addFaces(
  layout: UnstructuredLayout,
  cell: number,
  type: CellType,
  isOuter: (face: number) => boolean,
  inward: boolean,
  out: CellPieces,
): void {
  const { offsets, indices } = layout.cells, start = offsets[cell];
  for (let face = 0; face < type.faces.length; face++) {
    if (!isOuter(face)) continue;
    for (const polygon of type.faces[face].polygons) {
      for (let k = 0, n = polygon.length; k < n; k++) {
        const at = inward ? (n - k) % n : k, point = indices[start + polygon[at]];
        if (point !== indices[start + polygon[(at + 1) % n]]) out.indices.push(point);
      }
      out.end(cell);
    }
  }
}

/** Adds a point, line or flat cell as it is drawn; a line in `segments`, if so asked. */
function addThinCell(
  layout: UnstructuredLayout,
  cell: number,
  type: CellType,
  segments: boolean,
  out: CellPieces,
): void {
  const { offsets, indices } = layout.cells, start = offsets[cell];
  for (let piece = 0; piece < (type.polygons.length || 1); piece++) {
    const nodes = type.polygons.at(piece), size = nodes?.length ?? offsets[cell + 1] - start;
    for (let k = 0; k < size; k++) {
      const point = indices[start + (nodes ? nodes[k] : k)];
      out.indices.push(point);
      if (k === size - 1) out.end(cell);
      else if (segments && k > 0) out.end(cell), out.indices.push(point);
    }
  }
}

/** The cells as faces and lines on all the points; of faces, only those whose bits `outer` sets. */
function cellSurface(
  { fields = [], ...volume }: Volume,
  options: WarningOptions,
  outer?: Uint8Array,
): Mesh {
  const layout = unstructured(volume.layout), { positions, cellTypes } = layout;
  const linesAsFaces = fields.some(({ on }) => on === "cells");
  const polygons = new CellPieces(), polylines = new CellPieces(), isInward = inwardTest(layout);
  const ofPolygons = new Splitter(layout, polygons),
    lineCells = linesAsFaces ? polygons : polylines;
  const ofLines = new Splitter(layout, lineCells);
  let skipped = 0, shown = 0, nextFace = cellTypes.length;
  const hasBit = (face: number): boolean => (shown >> face & 1) === 1;
  const isNextOuter = (): boolean => outer?.[nextFace++] !== 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const type = recordOf(layout, cell), { dimension, vtk } = type;
    shown = outer?.[cell] ?? 255;
    if (dimension < 0) skipped += +(cellTypes[cell] !== CELL.empty);
    else if (vtk === CELL.polyVertex) ofLines.add(cell, type);
    else if (dimension < 2) addThinCell(layout, cell, type, linesAsFaces, lineCells);
    else if (vtk === CELL.strip) ofPolygons.add(cell, type);
    else if (vtk === CELL.polyhedron) {
      addFaces(layout, cell, type, isNextOuter, isInward(cell, type), polygons);
    } else if (shown === 0 && type.shapeFunctions) continue;
    else if (dimension === 2) addThinCell(layout, cell, type, false, polygons);
    else addFaces(layout, cell, type, hasBit, isInward(cell, type), polygons);
  }
  warnOfUnknown(skipped, options);
  const faces = polygons.cells(), lines = polylines.cells();
  const mesh: Mesh = { kind: "mesh", positions, faces, ...cellCount(lines) && { lines }, fields };
  return carry(mesh, { faces: polygons.sources.toArray() });
}

/**
 * The faces that belong to just one solid cell, turned outward, with the flat cells, lines and points
 * that are no face of a solid. Curved faces are cut at their nodes, and hidden cells are left out. If there are fields on cells,
 * lines become faces of two vertices, which can carry them.
 *
 * @example The six faces of one cube
 * ```ts
 * import { strictEqual } from "node:assert";
 * const layout = { type: "uniform", size: [2, 2, 2], origin: [0, 0, 0], spacing: [1, 1, 1] } as const;
 * strictEqual(outerSurface({ kind: "volume", layout }).faces.indices.length, 6 * 4);
 * ```
 */
export function outerSurface(data: Volume, options: WarningOptions = {}): Mesh {
  const volume = withoutHidden(data), { layout, fields = [] } = volume;
  if (solidCount(layout) === 0) return everyFace(volume, options);
  if (layout.type !== "unstructured") return withAttributes(gridSurface(layout, fields));
  return withAttributes(withoutUnused(cellSurface(volume, options, findOuterFaces(layout))));
}

/** Like {@linkcode outerSurface}, but with the inner faces and all the points. */
export function everyFace(volume: Volume, options: WarningOptions = {}): Mesh {
  return withAttributes(cellSurface(withoutHidden(volume), options));
}
