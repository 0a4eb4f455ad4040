/** The outer surface of a volume, as a mesh. */

import { counted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { withAttributes } from "./attribute_fields.ts";
import { type CellFace, cellFaces } from "./cell_faces.ts";
import { CELL, CELL_DIMENSIONS, CELL_NODES } from "./cell_types.ts";
import { cellCount, CellPieces, gather, uniformCells } from "../model/cells.ts";
import type { Cells, Field, Floats, Mesh } from "../model/geom.ts";
import { positionsAt, solidCount, unstructured } from "./layout_parts.ts";
import { outerFaces } from "./outer_faces.ts";
import type { Layout, UnstructuredLayout, Volume } from "./volume.ts";

/** Faces and lines, and where in a volume they come from. */
interface Skin {
  readonly positions: Floats;
  readonly faces: Cells;
  readonly lines?: Cells;
  /** The cell of each face. */
  readonly cells: Uint32Array;
  /** The point of each vertex; absent if the vertices are all the points. */
  readonly points?: Uint32Array;
}

/** Six times the volume of the cone from point `o` to the triangle a, b, c. */
function cone(xyz: Floats, o: number, a: number, b: number, c: number): number {
  const x = xyz[3 * o], y = xyz[3 * o + 1], z = xyz[3 * o + 2];
  const ax = xyz[3 * a] - x, ay = xyz[3 * a + 1] - y, az = xyz[3 * a + 2] - z;
  const bx = xyz[3 * b] - x, by = xyz[3 * b + 1] - y, bz = xyz[3 * b + 2] - z;
  const cx = xyz[3 * c] - x, cy = xyz[3 * c + 1] - y, cz = xyz[3 * c + 2] - z;
  return ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx);
}

/** The points on the sides of a solid grid, in order. */
function sidePoints([nx, ny, nz]: readonly number[]): Uint32Array {
  const points = new Uint32Array(nx * ny * nz - (nx - 2) * (ny - 2) * (nz - 2));
  for (let k = 0, at = 0; k < nz; k++) {
    for (let j = 0; j < ny; j++) {
      const step = j % (ny - 1) && k % (nz - 1) ? nx - 1 : 1;
      for (let i = 0; i < nx; i += step) points[at++] = i + nx * (j + ny * k);
    }
  }
  return points;
}

/** The place of point (i, j, k) in {@linkcode sidePoints}. */
function sideIndex(size: readonly number[], at: readonly number[]): number {
  const nx = size[0], ny = size[1], i = at[0], j = at[1], k = at[2];
  const layer = k === 0 ? 0 : nx * ny + (k - 1) * 2 * (nx + ny - 2);
  if (k === 0 || k === size[2] - 1 || j === 0) return layer + nx * j + i;
  return layer + nx + 2 * (j - 1) + (j === ny - 1 ? i : Math.sign(i));
}

function turnOutward(positions: Floats, quads: Uint32Array): void {
  let volume = 0;
  for (let at = 0; at < quads.length; at += 4) {
    volume += cone(positions, 0, quads[at], quads[at + 1], quads[at + 2]) +
        cone(positions, 0, quads[at], quads[at + 2], quads[at + 3]) || 0;
  }
  for (let at = 1; volume < 0 && at < quads.length; at += 4) {
    const second = quads[at];
    quads[at] = quads[at + 2];
    quads[at + 2] = second;
  }
}

/** The six sides of a solid grid, without a look at its inside. */
function gridSkin(layout: Exclude<Layout, UnstructuredLayout>): Skin {
  const { size } = layout, points = sidePoints(size), strides = [1, size[0] - 1];
  strides.push(strides[1] * (size[1] - 1));
  const cells = new Uint32Array(points.length - 2), quads = new Uint32Array(4 * cells.length);
  for (let side = 0, face = 0; side < 6; side++) {
    const axis = side >> 1, far = side & 1, u = (axis + 2 - far) % 3, v = (axis + 1 + far) % 3;
    const at = [0, 0, 0], first = far * (size[axis] - 2) * strides[axis];
    at[axis] = far * (size[axis] - 1);
    for (let t = 0; t + 1 < size[v]; t++) {
      for (let s = 0; s + 1 < size[u]; s++, face++) {
        cells[face] = first + s * strides[u] + t * strides[v];
        for (let corner = 0; corner < 4; corner++) {
          at[u] = s + ((corner + 1) >> 1 & 1);
          at[v] = t + (corner >> 1);
          quads[4 * face + corner] = sideIndex(size, at);
        }
      }
    }
  }
  const positions = positionsAt(layout, points);
  turnOutward(positions, quads);
  return { positions, faces: uniformCells(quads, 4), cells, points };
}

/** Gathers the faces and lines of an unstructured layout. */
class Skinner {
  readonly faces = new CellPieces();
  readonly lines = new CellPieces();
  skipped = 0;
  readonly #layout: UnstructuredLayout;
  readonly #shapes = cellFaces();
  readonly #outer?: Uint8Array;
  readonly #linesAsFaces: boolean;

  constructor(layout: UnstructuredLayout, solid: boolean, linesAsFaces: boolean) {
    this.#layout = layout;
    this.#outer = solid ? outerFaces(layout, this.#shapes) : undefined;
    this.#linesAsFaces = linesAsFaces;
  }

  add(cell: number): void {
    const { cells: { offsets, indices }, cellTypes } = this.#layout, type = cellTypes[cell];
    const start = offsets[cell], size = offsets[cell + 1] - start, shape = this.#shapes[type];
    if (CELL_DIMENSIONS[type] < 0 || CELL_NODES[type] && CELL_NODES[type] !== size) {
      if (type !== CELL.empty) this.skipped++;
    } else if (!shape) this.#addLoose(cell, type, indices.subarray(start, start + size));
    else if (this.#outer?.[cell] !== 0) {
      this.#addFaces(cell, start, shape, this.#outer?.[cell] ?? 255);
    }
  }

  #isInward(start: number, shape: readonly CellFace[]): boolean {
    const { cells: { indices }, positions } = this.#layout, apex = indices[start];
    let volume = 0;
    for (const { corners } of shape) {
      // Cones to the mean of all the fans of a face, so that a warped one favours no diagonal.
      for (let k = 0, n = corners.length; k < n; k++) {
        const a = indices[start + corners[k]];
        for (let j = 1; j + 1 < n; j++) {
          const b = indices[start + corners[(k + j) % n]];
          volume += cone(positions, apex, a, b, indices[start + corners[(k + j + 1) % n]]) / n;
        }
      }
    }
    return volume < 0;
  }

  #addFaces(cell: number, start: number, shape: readonly CellFace[], outer: number): void {
    const { indices } = this.#layout.cells, solid = shape.length > 1;
    const inward = solid && this.#isInward(start, shape);
    for (let face = 0; face < shape.length; face++) {
      if (!(outer >> face & 1)) continue;
      for (const polygon of shape[face].polygons) {
        for (let k = 0, n = polygon.length; k < n; k++) {
          const at = inward ? (n - k) % n : k, point = indices[start + polygon[at]];
          const repeated = solid && point === indices[start + polygon[(at + 1) % n]];
          if (!repeated) this.faces.indices.push(point);
        }
        this.faces.end(cell);
      }
    }
  }

  #addLoose(cell: number, type: number, points: Uint32Array): void {
    const lines = this.#linesAsFaces ? this.faces : this.lines;
    const put = (to: CellPieces, run: ArrayLike<number>): void => {
      to.indices.append(run);
      to.end(cell);
    };
    if (type === CELL.quadraticEdge) points = gather(points, 1, [0, 2, 1]);
    if (points.length === 0) return;
    if (type === CELL.polygon) put(this.faces, points);
    else if (type === CELL.strip) {
      for (let k = 0; k + 2 < points.length; k++) {
        const a = points[k + k % 2], b = points[k + 1 - k % 2], c = points[k + 2];
        if (a !== b && b !== c && c !== a) put(this.faces, [a, b, c]);
      }
    } else if (CELL_DIMENSIONS[type] === 0) points.forEach((point) => put(lines, [point]));
    else if (!this.#linesAsFaces || points.length === 1) put(lines, points);
    else for (let k = 1; k < points.length; k++) put(lines, points.subarray(k - 1, k + 1));
  }
}

/** Numbers anew the points that `lists` use, in place and in order, and returns their old numbers. */
function compact(lists: readonly Uint32Array[], count: number): Uint32Array {
  const map = new Uint32Array(count), points = new List(Uint32Array);
  for (const list of lists) for (let i = 0; i < list.length; i++) map[list[i]] = 1;
  for (let point = 0; point < count; point++) {
    if (!map[point]) continue;
    map[point] = points.length;
    points.push(point);
  }
  for (const list of lists) for (let i = 0; i < list.length; i++) list[i] = map[list[i]];
  return points.toArray();
}

function cellSkin(
  layout: UnstructuredLayout,
  linesAsFaces: boolean,
  options: WarningOptions,
  solid: boolean = solidCount(layout) > 0,
): Skin {
  const skinner = new Skinner(layout, solid, linesAsFaces);
  for (let cell = 0; cell < layout.cellTypes.length; cell++) skinner.add(cell);
  if (skinner.skipped) {
    const cells = counted(skinner.skipped, "cell");
    warn(options, "skipped-cells", `left out ${cells} of an unknown type or a wrong size`);
  }
  const faces = skinner.faces.cells(), lines = skinner.lines.cells();
  const count = layout.positions.length / 3;
  const points = solid ? compact([faces.indices, lines.indices], count) : undefined;
  const cells = skinner.faces.sources.toArray();
  return {
    positions: points ? positionsAt(layout, points) : layout.positions,
    faces,
    lines,
    cells,
    points,
  };
}

/**
 * The faces that belong to just one solid cell, turned outward, with the flat cells, lines and points
 * that are no face of a solid. Curved faces are cut at their nodes. If there are fields on cells,
 * lines become faces of two vertices, which can carry them.
 */
export function outerSurface({ layout, fields = [] }: Volume, options: WarningOptions = {}): Mesh {
  const skin = layout.type !== "unstructured" && solidCount(layout) > 0
    ? gridSkin(layout)
    : cellSkin(unstructured(layout), fields.some(({ on }) => on === "cells"), options);
  return skinMesh(skin, fields);
}

/** Like {@linkcode outerSurface}, but with the inner faces and all the points. */
export function everyFace({ layout, fields = [] }: Volume, options: WarningOptions = {}): Mesh {
  const linesAsFaces = fields.some(({ on }) => on === "cells");
  return skinMesh(cellSkin(unstructured(layout), linesAsFaces, options, false), fields);
}

function skinMesh(
  { positions, faces, lines, cells, points }: Skin,
  fields: readonly Field[],
): Mesh {
  const carried = fields.map((field) => {
    const picks = field.on === "cells" ? cells : points;
    return picks ? { ...field, values: gather(field.values, field.components, picks) } : field;
  });
  const mesh: Mesh = { kind: "mesh", positions, faces, fields: carried };
  return withAttributes(cellCount(lines) ? { ...mesh, lines } : mesh);
}
