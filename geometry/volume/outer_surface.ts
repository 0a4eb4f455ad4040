/** The outer surface of a volume, as a mesh. */

import { List } from "../../core/lists.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { withAttributes } from "./attribute_fields.ts";
import { CELL, cellType, recordOf } from "./cell_types.ts";
import { tripleProduct } from "../math/packed.ts";
import { carry } from "../model/carry.ts";
import { cellCount, CellPieces, sequence, uniformCells } from "../model/cells.ts";
import type { Field, Mesh } from "../model/geom.ts";
import { reverseFaces } from "../model/select.ts";
import { withoutUnused } from "../model/unused.ts";
import { inwardTest, warnOfUnknown } from "./handedness.ts";
import { withoutHidden } from "./hidden.ts";
import { pointCount, positionsAt, solidCount, unstructured } from "./layout_parts.ts";
import { findOuterFaces } from "./outer_faces.ts";
import type { CellType, Nodes } from "./reference_cell.ts";
import { Splitter } from "./split_cells.ts";
import { measureBend, straighten, TOLERANCE } from "../fields/straighten.ts";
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

type Listed = Volume & { readonly layout: UnstructuredLayout };

/** Adds the points at the `nodes` of a cell, but none twice in a row, as a collapsed cell has them. */
function addLoop(points: Uint32Array, start: number, nodes: Nodes, out: CellPieces): void {
  for (let k = 0, n = nodes.length; k < n; k++) {
    const point = points[start + nodes[k]];
    if (point !== points[start + nodes[(k + 1) % n]]) out.indices.push(point);
  }
}

/** Solids give way to their faces, turned outward: those whose bits `outer` sets, or all. */
function faceCells(volume: Listed, options: WarningOptions, outer?: Uint8Array): Listed {
  const { layout, fields } = volume, { cells: { offsets, indices }, cellTypes, positions } = layout;
  const out = new CellPieces(), types = new List(Uint8Array), isInward = inwardTest(layout);
  const details = new CellPieces();
  const end = (cell: number, { vtk, degrees }: CellType): void => {
    out.end(cell), types.push(vtk);
    if (vtk === CELL.lagrangeQuad) details.indices.append(degrees);
    details.end(cell);
  };
  let skipped = 0;
  for (let cell = 0, nextFace = cellTypes.length; cell < cellTypes.length; cell++) {
    const record = recordOf(layout, cell), { dimension, faces } = record, start = offsets[cell];
    const shown = outer?.[cell] ?? 255, isPolyhedron = record.vtk === CELL.polyhedron;
    if (dimension < 0) skipped += +(cellTypes[cell] !== CELL.empty);
    else if (shown === 0 && dimension > 1 && record.shapeFunctions) continue;
    else if (dimension < 3) {
      out.indices.append(indices.subarray(start, offsets[cell + 1])), end(cell, record);
    } else {
      const inward = isInward(cell, record);
      for (let face = 0; face < faces.length; face++) {
        if (isPolyhedron ? outer?.[nextFace++] === 0 : !(shown >> face & 1)) continue;
        const { type, nodes } = faces[face], n = nodes.length;
        const turned = inward ? nodes.map((_, k) => nodes[type.mirror[k] ?? (n - k) % n]) : nodes;
        if (type.cornerWeights) {
          for (const node of turned) out.indices.push(indices[start + node]);
        } else addLoop(indices, start, turned, out);
        end(cell, type.cornerWeights ? type : cellType(CELL.polygon));
      }
    }
  }
  warnOfUnknown(skipped, options);
  return {
    kind: "volume",
    ...carry({ fields }, { faces: out.sources.toArray() }),
    layout: {
      type: "unstructured",
      positions,
      cells: out.cells(),
      cellTypes: types.toArray(),
      details: details.cells(),
    },
  };
}

/** The outer surface as flat cells, which keep their shape functions, on all the points. */
export function outerCells(volume: Volume, options: WarningOptions = {}): Listed {
  const layout = unstructured(volume.layout);
  const outer = solidCount(layout) > 0 ? findOuterFaces(layout) : undefined;
  return faceCells({ ...volume, layout }, options, outer);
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
    if (type.dimension === 2 && type.cornerWeights) {
      addLoop(indices, start, nodes!, out), out.end(cell, 3);
      continue;
    }
    for (let k = 0; k < size; k++) {
      const point = indices[start + (nodes ? nodes[k] : k)];
      out.indices.push(point);
      if (k === size - 1) out.end(cell);
      else if (segments && k > 0) out.end(cell), out.indices.push(point);
    }
  }
}

/** Points, lines and flat cells as a mesh, in straight pieces between their nodes. */
function cellMesh({ layout, fields = [] }: Listed): Mesh {
  const linesAsFaces = fields.some(({ on }) => on === "cells");
  const polygons = new CellPieces(), polylines = new CellPieces();
  const lineCells = linesAsFaces ? polygons : polylines;
  const ofPolygons = new Splitter(layout, polygons), ofLines = new Splitter(layout, lineCells);
  for (let cell = 0; cell < layout.cellTypes.length; cell++) {
    const type = recordOf(layout, cell);
    if (type.vtk === CELL.polyVertex) ofLines.add(cell, type);
    else if (type.vtk === CELL.strip) ofPolygons.add(cell, type);
    else if (type.dimension < 2) addThinCell(layout, cell, type, linesAsFaces, lineCells);
    else addThinCell(layout, cell, type, false, polygons);
  }
  const { positions } = layout, faces = polygons.cells(), lines = polylines.cells();
  const mesh: Mesh = { kind: "mesh", positions, faces, ...cellCount(lines) && { lines }, fields };
  return carry(mesh, { faces: polygons.sources.toArray() });
}

/** Such cells as finer simplices, if their nodes are too few to show how they bend. */
function followed(surface: Listed): Listed {
  const { layout, fields = [] } = surface;
  const all = sequence(layout.cellTypes.length), bend = measureBend(layout, all);
  if (!(bend > TOLERANCE)) return surface;
  const fine = straighten(
    { layout, fields, values: new Uint8Array(pointCount(layout)) },
    all,
    {},
    bend,
  );
  return {
    kind: "volume",
    layout: fine.layout,
    ...carry({ fields: fine.fields }, { faces: fine.sources }),
  };
}

/**
 * The faces that belong to just one solid cell, turned outward, with the flat cells, lines and points
 * that are no face of a solid. Curved faces are followed to about 1/1000 of the whole's size, and hidden
 * cells are left out. If there are fields on cells, lines become faces of two vertices, which can carry them.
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
  const isSolid = solidCount(layout) > 0;
  if (isSolid && layout.type !== "unstructured") return withAttributes(gridSurface(layout, fields));
  const mesh = cellMesh(followed(outerCells(volume, options)));
  return withAttributes(isSolid ? withoutUnused(mesh) : mesh);
}

/** Like {@linkcode outerSurface}, but with the inner faces, and on the points that there are. */
export function everyFace(data: Volume, options: WarningOptions = {}): Mesh {
  const volume = withoutHidden(data), layout = unstructured(volume.layout);
  return withAttributes(cellMesh(faceCells({ ...volume, layout }, options)));
}
