/** Any shape as a mesh. */

import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Appearance } from "../model/appearance.ts";
import { applyMatrix } from "../transform/apply_matrix.ts";
import { cellCount, gather, noCells, sequence, uniformCells } from "../model/cells.ts";
import type {
  Box,
  Cells,
  Draft,
  Floats,
  Geom,
  Grid,
  Mesh,
  Polylines,
  Shape,
  Vertices,
} from "../model/geom.ts";
import { mergePieces } from "../model/merge.ts";
import { checkMeshSize, type MeshSize, surfaceSize } from "../model/mesh_size.ts";
import { outerSurface } from "../volume/outer_surface.ts";
import { type Dice, dicePatch, diceSphere, spherePlacement } from "./patch.ts";
import { columnsOf } from "../model/attributes.ts";
import { vertexCount } from "../model/select.ts";
import { mapShapes } from "../model/hierarchy.ts";
import { triangulate, type TriangulateOptions } from "../mesh/triangulate.ts";

/** The option of whatever dices patches and spheres. */
export interface DiceOptions {
  /**
   * Points along each side of a patch, or of an octant of a sphere; or along u and along v. It wins
   * over an appearance's `patchdice`. The default, and the meaning of a value below 2, is 10.
   */
  readonly dice?: number | readonly [number, number];
}

/** The dicing in force under `appearance`. */
export function diceOf(appearance: Appearance | undefined, options: DiceOptions): Dice {
  const dice = options.dice ?? appearance?.patchdice ?? 10;
  const [u, v] = typeof dice === "number" ? [dice, dice] : dice;
  return [u >= 2 ? Math.floor(u) : 10, v >= 2 ? Math.floor(v) : 10];
}

/**
 * The size of `toMesh(shape, { dice })`, without making it. Only `corners` may be too high, except that
 * for an unstructured volume all is an estimate from the size of its cells.
 */
export function meshSize(shape: Shape, [u, v]: Dice): MeshSize {
  if (shape.kind === "volume") return surfaceSize(shape.layout);
  const quads = (vertices: number, faces: number) => ({ vertices, faces, corners: 4 * faces });
  if (shape.kind === "patches" || shape.kind === "sphere") {
    const grids = shape.kind === "sphere" ? 8 : shape.patches.length;
    return grids ? quads(grids * u * v, grids * (u - 1) * (v - 1)) : quads(0, 0);
  }
  const vertices = vertexCount(shape);
  switch (shape.kind) {
    case "quads":
      return quads(vertices, vertices / 4);
    case "box":
      return { vertices: 8, faces: 12, corners: 24 };
    case "polylines":
      return { vertices, faces: shape.counts.length, corners: vertices + shape.counts.length };
    case "grid":
      if (shape.nu > 1 && shape.nv > 1) return quads(vertices, cellsU(shape) * cellsV(shape));
      return { vertices, faces: Math.min(vertices, 1), corners: vertices + 1 };
    default: {
      const faces = shape.kind === "mesh" ? shape.faces : undefined, { lines } = shape;
      const corners = (faces?.indices.length ?? 0) + (lines?.indices.length ?? 0);
      return { vertices, faces: cellCount(faces) + cellCount(lines), corners };
    }
  }
}

function meshOn(vertices: Vertices, faces: Cells = noCells()): Draft<Mesh> {
  const mesh: Draft<Mesh> = { kind: "mesh", positions: vertices.positions, faces };
  if (vertices.dimension !== undefined) mesh.dimension = vertices.dimension;
  for (const { key, values } of columnsOf(vertices)) mesh[key as "positions"] = values as Floats;
  return mesh;
}

const cellsU = ({ nu, wrapU }: Grid): number => wrapU ? nu : nu - 1;
const cellsV = ({ nv, wrapV }: Grid): number => wrapV ? nv : nv - 1;

function gridMesh(grid: Grid): Mesh {
  const { nu, nv } = grid, count = nu * nv;
  if (count === 0) return meshOn(grid);
  if (nu === 1 || nv === 1) {
    const closed = nu > 1 ? grid.wrapU : nv > 1 && grid.wrapV;
    const indices = sequence(closed ? count + 1 : count);
    if (closed) indices[count] = 0;
    return { ...meshOn(grid), lines: uniformCells(indices, indices.length) };
  }
  const across = cellsU(grid), down = cellsV(grid), indices = new Uint32Array(4 * across * down);
  for (let v = 0, at = 0; v < down; v++) {
    const row = v * nu, nextRow = (v + 1) % nv * nu;
    for (let u = 0; u < across; u++) {
      const next = u + 1 === nu ? 0 : u + 1;
      indices[at++] = row + u;
      indices[at++] = row + next;
      indices[at++] = nextRow + next;
      indices[at++] = nextRow + u;
    }
  }
  return meshOn(grid, uniformCells(indices, 4));
}

function polylineCells(counts: Int32Array, vertices: number): Cells {
  const closed = counts.reduce((sum, count) => count < -1 ? sum + 1 : sum, 0);
  const offsets = new Uint32Array(counts.length + 1), indices = new Uint32Array(vertices + closed);
  for (let line = 0, vertex = 0, at = 0; line < counts.length; line++) {
    const first = vertex, end = first + Math.abs(counts[line]);
    while (vertex < end) indices[at++] = vertex++;
    if (counts[line] < -1) indices[at++] = first;
    offsets[line + 1] = at;
  }
  return { offsets, indices };
}

/** Vertices have colours only if some line needs that; such a line has no colour of its own. */
function polylinesMesh(shape: Polylines): Mesh {
  const { counts, colorCounts, palette } = shape, mesh = meshOn(shape);
  mesh.lines = polylineCells(counts, vertexCount(shape));
  if (palette.length === 0) return mesh;
  const ofLine = new Int32Array(counts.length), ofVertex = new Int32Array(vertexCount(shape));
  for (let line = 0, vertex = 0, latest = -1; line < counts.length; line++) {
    const blended = colorCounts[line] > 1, before = latest;
    latest += colorCounts[line];
    ofLine[line] = blended ? -1 : latest;
    for (let k = 1; k <= Math.abs(counts[line]); k++) {
      ofVertex[vertex++] = Math.min(before + k, latest);
    }
  }
  // Picking the colour numbered -1 reads outside the palette, which stores NaN.
  if (ofLine.some((color) => color >= 0)) mesh.lineColors = gather(palette, 4, ofLine);
  if (colorCounts.some((count) => count > 1)) mesh.colors = gather(palette, 4, ofVertex);
  return mesh;
}

/** Corner `i` is high on the axes whose bits `i` has. Higher coordinates go along with z. */
function boxMesh({ positions, w, dimension, higher }: Box): Mesh {
  const corners = new Float64Array(24), edges: number[] = [];
  for (let corner = 0; corner < 8; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const end = corner >> axis & 1;
      corners[3 * corner + axis] = positions[3 * end + axis] / (w ? w[end] : 1);
      if (!end) edges.push(corner, corner | 1 << axis);
    }
  }
  const width = (higher?.length ?? 0) / 2;
  const divided = higher && Float64Array.from(higher, (x, i) => x / (w?.[i < width ? 0 : 1] ?? 1));
  const further = divided && gather(divided, width, [0, 0, 0, 0, 1, 1, 1, 1]);
  const mesh = meshOn({ positions: corners, dimension, higher: further });
  return { ...mesh, lines: uniformCells(Uint32Array.from(edges), 2) };
}

/**
 * A shape as a mesh in its own coordinates, with w and higher coordinates kept. A mesh is returned
 * as it is, and a volume gives its outer surface. Of an appearance only `patchdice` counts.
 *
 * @throws {OoglError} If dicing would pass the limit `elements`.
 */
export function toMesh(
  shape: Shape,
  options: DiceOptions & LimitOptions & WarningOptions = {},
): Mesh {
  switch (shape.kind) {
    case "mesh":
      return shape;
    case "quads":
      return meshOn(shape, uniformCells(sequence(vertexCount(shape)), 4));
    case "grid":
      return gridMesh(shape);
    case "polylines":
      return polylinesMesh(shape);
    case "skeleton":
      return { ...meshOn(shape), lines: shape.lines };
    case "box":
      return boxMesh(shape);
  }
  const dice = diceOf(shape.appearance, options);
  checkMeshSize(meshSize(shape, dice), options);
  if (shape.kind === "volume") return outerSurface(shape, options);
  const grids = shape.kind === "sphere"
    ? diceSphere(shape, dice)
    : shape.patches.map((patch) => dicePatch(patch, dice));
  const mesh = mergePieces(grids.map((grid) => ({ mesh: gridMesh(grid) })), options);
  return shape.kind === "sphere" ? applyMatrix(mesh, spherePlacement(shape)) : mesh;
}

type Options = DiceOptions & LimitOptions;

/** A function that makes meshes of shapes, until together they would pass the limit. */
export function mesher(
  options: Options,
): (shape: Shape, patchdice: Appearance["patchdice"]) => Mesh {
  const total = { vertices: 0, faces: 0, corners: 0 };
  return (shape, patchdice) => {
    const dice = diceOf({ patchdice }, options), size = meshSize(shape, dice);
    for (const key of ["vertices", "faces", "corners"] as const) total[key] += size[key];
    checkMeshSize(total, options);
    return toMesh(shape, { ...options, dice });
  };
}

/** `geom` with its patches and spheres as meshes. */
export function diced(geom: Geom, options: Options = {}): Geom {
  const meshOf = mesher(options), curved = ["patches", "sphere"];
  return mapShapes(
    geom,
    (shape, patchdice) => curved.includes(shape.kind) ? meshOf(shape, patchdice) : shape,
    options,
  );
}

/** `geom` with every surface as a mesh of triangles. */
export function triangulated(geom: Geom, options: Options & TriangulateOptions = {}): Geom {
  const meshOf = mesher(options), linear = ["polylines", "skeleton", "box"];
  return mapShapes(
    geom,
    (shape, patchdice) =>
      linear.includes(shape.kind) ? shape : triangulate(meshOf(shape, patchdice), options),
    options,
  );
}
