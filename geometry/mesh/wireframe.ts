/** The edges of any geometry, each once. */

import { List } from "../../core/lists.ts";
import { cellCount, gather, noCells, sequence, uniformCells } from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Cells, Floats, Geom, Mesh } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";
import { edgeTable } from "./edges.ts";
import { columnsOf, higherCount } from "../model/attributes.ts";
import { vertexCount } from "../model/select.ts";
import { withoutUnused } from "../model/unused.ts";

/** Options of {@linkcode wireframe}. */
export type WireframeOptions = Omit<FlattenOptions, "infinite" | "homogeneous">;

/** Segments between vertices. A point is a segment from its vertex to itself. */
export interface Segments {
  /** Two vertices for each segment. */
  readonly ends: Uint32Array;
  /** Four numbers for each segment, if any line or face has a colour. */
  readonly colors?: Floats;
}

/** Vertices closer than this share of the largest extent are one: files often have six digits. */
const TOLERANCE = 2e-6;

/** Adds to `ends` the segments of each cell, and to `owners` the cell's number counted from `first`. */
function addSegments(
  { offsets, indices }: Cells,
  closed: boolean,
  first: number,
  ends: List<Uint32Array>,
  owners: List<Uint32Array>,
): void {
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const start = offsets[cell], end = offsets[cell + 1], size = end - start;
    const stop = size === 1 || closed && size > 2 ? end : end - 1;
    for (let at = start; at < stop; at++) {
      ends.push(indices[at]);
      ends.push(indices[at + 1 < end ? at + 1 : start]);
      owners.push(first + cell);
    }
  }
}

/** The colours of the lines and then of the faces. */
function cellColors({ lines, faces, lineColors, faceColors }: Mesh): Floats | undefined {
  if (!lineColors && !faceColors) return undefined;
  const colors = new Float64Array(4 * (cellCount(lines) + cellCount(faces))).fill(NaN);
  colors.set(lineColors ?? []);
  colors.set(faceColors ?? [], 4 * cellCount(lines));
  return colors;
}

/**
 * The segments of lines and the edges of faces; of those whose ends are `welded` alike, the first.
 * One of no length is kept, as a point, only where no other ends.
 */
export function distinctSegments(mesh: Mesh, welded: Uint32Array): Segments {
  const all = new List(Uint32Array), owners = new List(Uint32Array);
  addSegments(mesh.lines ?? noCells(), false, 0, all, owners);
  addSegments(mesh.faces, true, cellCount(mesh.lines), all, owners);
  const ends = all.toArray(), pairs = gather(welded, 1, ends);
  const { low, high, cornerEdges } = edgeTable(
    { positions: mesh.positions, faces: uniformCells(pairs, 2) },
    { segments: true, cornerEdges: true },
  );
  const reached = new Uint8Array(welded.length), seen = new Uint8Array(low.length);
  for (let edge = 0; edge < low.length; edge++) reached[low[edge]] = reached[high[edge]] = 1;
  const kept = sequence(owners.length).filter((segment) => {
    const edge = cornerEdges![2 * segment], marks = edge < 0 ? reached : seen;
    const at = edge < 0 ? pairs[2 * segment] : edge, isFirst = !marks[at];
    marks[at] = 1;
    return isFirst;
  });
  const colors = cellColors(mesh);
  return {
    ends: gather(ends, 2, kept),
    colors: colors && gather(colors, 4, gather(owners.array, 1, kept)),
  };
}

/** All coordinates of each vertex. With w they are scaled to length 1, which keeps its sign. */
function coordinatesOf(mesh: Mesh, width: number): Float64Array {
  const { positions, higher, w } = mesh, further = higherCount(mesh);
  const all = new Float64Array(width * vertexCount(mesh));
  for (let i = 0, at = 0; at < all.length; i++, at += width) {
    for (let k = 0; k < 3; k++) all[at + k] = positions[3 * i + k];
    for (let k = 0; k < further; k++) all[at + 3 + k] = higher![further * i + k];
    if (!w) continue;
    all[at + width - 1] = w[i];
    let squared = 0;
    for (let k = 0; k < width; k++) squared += all[at + k] ** 2;
    for (let k = 0; k < width; k++) all[at + k] /= Math.sqrt(squared) || 1;
  }
  return all;
}

/** The greatest range of any of the `width` coordinates. */
export function largestExtent(coordinates: Floats, width: number): number {
  let extent = 0;
  for (let axis = 0; axis < width; axis++) {
    let low = Infinity, high = -Infinity;
    for (let at = axis; at < coordinates.length; at += width) {
      if (!Number.isFinite(coordinates[at])) continue;
      low = Math.min(low, coordinates[at]);
      high = Math.max(high, coordinates[at]);
    }
    extent = Math.max(extent, high - low);
  }
  return extent;
}

function weldNearby(source: Mesh): Uint32Array {
  const mesh = source.w?.every((w) => w === 1) ? { ...source, w: undefined } : source;
  const width = 3 + higherCount(mesh) + (mesh.w ? 1 : 0);
  const coordinates = coordinatesOf(mesh, width);
  return weldMap(coordinates, TOLERANCE * largestExtent(coordinates, width), width).map;
}

function linesOf(ends: Uint32Array, welded: Uint32Array): Cells {
  const offsets = new Uint32Array(ends.length / 2 + 1), indices = new List(Uint32Array);
  for (let at = 0; at < ends.length; at += 2) {
    indices.push(ends[at]);
    if (welded[ends[at]] !== welded[ends[at + 1]]) indices.push(ends[at + 1]);
    offsets[at / 2 + 1] = indices.length;
  }
  return { offsets, indices: indices.toArray() };
}

/**
 * The segments of all lines and the edges of all faces as polylines of two vertices, each once
 * however many faces or copies have it. An edge takes the colour of the first line or face that it
 * is in. Points keep w, their higher coordinates and their fields, so the result can be projected.
 *
 * @throws {OoglError} If expanding would pass a limit.
 * @example Two squares that share an edge
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0);
 * strictEqual(wireframe({ kind: "grid", nu: 3, nv: 2, positions }).lines?.indices.length, 2 * 7);
 * ```
 */
export function wireframe(geom: Geom, options: WireframeOptions = {}): Mesh {
  const mesh = flatten(geom, { ...options, homogeneous: true }), welded = weldNearby(mesh);
  const { ends, colors } = distinctSegments(mesh, welded);
  const arrays = columnsOf(mesh).filter(({ key, moves }) => moves === "point" || key === "colors");
  const fields = mesh.fields?.filter(({ on }) => on === "points");
  return withoutUnused({
    kind: "mesh",
    ...Object.fromEntries(arrays.map(({ key, values }) => [key, values])),
    positions: mesh.positions,
    faces: noCells(),
    lines: linesOf(ends, welded),
    ...mesh.dimension !== undefined && { dimension: mesh.dimension },
    ...colors && { lineColors: colors },
    ...fields?.length && { fields },
  });
}
