/** The edges of any geometry, each once. */

import { spanOf } from "../../core/arrays.ts";
import {
  gather,
  listSegments,
  noCells,
  segmentCells,
  sequence,
  uniformCells,
} from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Floats, Geom, Mesh } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";
import { edgeTable } from "./edges.ts";
import { columnsOf, higherCount } from "../model/attributes.ts";
import { linesAsFaces, outlineFaces, vertexCount } from "../model/select.ts";
import { withoutUnused } from "../model/unused.ts";
import { appendFaces } from "../model/merge.ts";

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

/**
 * The segments of lines and the edges of faces; of those whose ends are `welded` alike, the first.
 * One of no length is kept, as a point, only where no other ends.
 */
export function distinctSegments(mesh: Mesh, welded: Uint32Array): Segments {
  const outlines = outlineFaces(mesh);
  const all = appendFaces(linesAsFaces(mesh), outlines.faces, outlines.faceColors),
    colors = all.faceColors;
  const { ends, sources } = listSegments(all.faces), pairs = gather(welded, 1, ends);
  const { low, high, cornerEdges } = edgeTable(
    { positions: mesh.positions, faces: uniformCells(pairs, 2) },
    { segments: true, cornerEdges: true },
  );
  const reached = new Uint8Array(welded.length), seen = new Uint8Array(low.length);
  for (let edge = 0; edge < low.length; edge++) reached[low[edge]] = reached[high[edge]] = 1;
  const kept = sequence(sources.length).filter((segment) => {
    const edge = cornerEdges![2 * segment], marks = edge < 0 ? reached : seen;
    const at = edge < 0 ? pairs[2 * segment] : edge, isFirst = !marks[at];
    marks[at] = 1;
    return isFirst;
  });
  return {
    ends: gather(ends, 2, kept),
    colors: colors && gather(colors, 4, gather(sources, 1, kept)),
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

function weldNearby(source: Mesh): Uint32Array {
  const mesh = source.w?.every((w) => w === 1) ? { ...source, w: undefined } : source;
  const width = 3 + higherCount(mesh) + (mesh.w ? 1 : 0);
  const coordinates = coordinatesOf(mesh, width);
  return weldMap(coordinates, TOLERANCE * spanOf(coordinates, width).extent, width).map;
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
    lines: segmentCells(ends, (a, b) => welded[a] === welded[b]),
    ...mesh.dimension !== undefined && { dimension: mesh.dimension },
    ...colors && { lineColors: colors },
    ...fields?.length && { fields },
  });
}
