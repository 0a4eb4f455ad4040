/** Picks vertices and faces out of a mesh, carrying along all that belongs to them. */

import { List } from "../../core/lists.ts";
import { cellCount, gather } from "./cells.ts";
import type { Cells, Draft, Field, Mesh, Vertices } from "./geom.ts";

export const FACE_ARRAYS = {
  faceColors: 4,
  faceNormals: 3,
  faceMaterials: 1,
  faceParts: 1,
} as const;
export const CORNER_ARRAYS = { cornerNormals: 3, cornerUvs: 2 } as const;

/** The arrays that vertices may have, with their numbers a vertex. */
export function vertexArrays({ dimension = 3 }: Pick<Vertices, "dimension">) {
  return { positions: 3, w: 1, higher: Math.max(dimension - 3, 0), normals: 3, colors: 4, uvs: 2 };
}

/** The keys of a table of arrays, with their widths. */
export function widthsOf<K extends string>(table: Record<K, number>): [K, number][] {
  return Object.entries(table) as [K, number][];
}

export function vertexCount({ positions }: Pick<Vertices, "positions">): number {
  return positions.length / 3;
}

function gatherArrays<K extends keyof Mesh>(
  mesh: Draft<Mesh>,
  table: Record<K, number>,
  picks: Uint32Array,
): void {
  for (const [key, width] of widthsOf(table)) {
    if (mesh[key]) mesh[key] = gather(mesh[key] as Float64Array, width, picks) as Mesh[K];
  }
}

function gatherFields(mesh: Draft<Mesh>, on: Field["on"], picks: Uint32Array): void {
  if (!mesh.fields) return;
  mesh.fields = mesh.fields.map((field) =>
    field.on === on ? { ...field, values: gather(field.values, field.components, picks) } : field
  );
}

/** The mesh with vertex `picks[i]` as its vertex `i`. The caller renumbers the faces and lines. */
export function withVertices(mesh: Mesh, picks: Uint32Array): Mesh {
  const result: Draft<Mesh> = { ...mesh };
  gatherArrays(result, vertexArrays(mesh), picks);
  gatherFields(result, "points", picks);
  return result;
}

/**
 * The mesh with new faces. `corners` is like a mesh's faces, but lists corners of the old faces in
 * place of vertices, and new face `i` takes the colour and fields of old face `sources[i]`.
 */
export function withFaces(mesh: Mesh, corners: Cells, sources: Uint32Array): Mesh {
  const faces = {
    offsets: corners.offsets,
    indices: gather(mesh.faces.indices, 1, corners.indices),
  };
  const result: Draft<Mesh> = { ...mesh, faces };
  gatherArrays(result, FACE_ARRAYS, sources);
  gatherArrays(result, CORNER_ARRAYS, corners.indices);
  gatherFields(result, "cells", sources);
  return result;
}

function pickCells(cells: Cells, keep: (cell: number) => boolean): [Cells, Uint32Array] {
  const kept = new List(Uint32Array),
    offsets = new List(Uint32Array),
    corners = new List(Uint32Array);
  offsets.push(0);
  for (let cell = 0; cell < cellCount(cells); cell++) {
    if (!keep(cell)) continue;
    for (let at = cells.offsets[cell]; at < cells.offsets[cell + 1]; at++) corners.push(at);
    kept.push(cell);
    offsets.push(corners.length);
  }
  return [{ offsets: offsets.toArray(), indices: corners.toArray() }, kept.toArray()];
}

/** The mesh with only the faces that pass `keep`. Vertices stay. */
export function filterFaces(mesh: Mesh, keep: (face: number) => boolean): Mesh {
  return withFaces(mesh, ...pickCells(mesh.faces, keep));
}

/** The mesh with only the polylines that pass `keep`. Vertices stay. */
export function filterLines(mesh: Mesh, keep: (line: number) => boolean): Mesh {
  if (!mesh.lines) return mesh;
  const [{ offsets, indices }, kept] = pickCells(mesh.lines, keep);
  const lines = { offsets, indices: gather(mesh.lines.indices, 1, indices) };
  return { ...mesh, lines, ...mesh.lineColors && { lineColors: gather(mesh.lineColors, 4, kept) } };
}

/** The mesh with each vertex index `i` in its faces and lines replaced by `map[i]`. */
export function renumbered(mesh: Mesh, map: Uint32Array): Mesh {
  const apply = ({ offsets, indices }: Cells): Cells => ({
    offsets,
    indices: gather(map, 1, indices),
  });
  return { ...mesh, faces: apply(mesh.faces), ...mesh.lines && { lines: apply(mesh.lines) } };
}

/** The mesh without the vertices that fail `keep`, and without the faces and lines that use them. */
export function filterVertices(mesh: Mesh, keep: (vertex: number) => boolean): Mesh {
  const gone = 2 ** 32 - 1, map = new Uint32Array(vertexCount(mesh)), picks = new List(Uint32Array);
  for (let vertex = 0; vertex < map.length; vertex++) {
    map[vertex] = keep(vertex) ? picks.length : gone;
    if (map[vertex] !== gone) picks.push(vertex);
  }
  if (picks.length === map.length) return mesh;
  const moved = renumbered(withVertices(mesh, picks.toArray()), map);
  const whole = ({ offsets, indices }: Cells, cell: number): boolean => {
    for (let at = offsets[cell]; at < offsets[cell + 1]; at++) {
      if (indices[at] === gone) return false;
    }
    return true;
  };
  const faces = filterFaces(moved, (face) => whole(moved.faces, face));
  return filterLines(faces, (line) => whole(moved.lines!, line));
}

/** The mesh with its faces turned over: all, or those that pass `turn`. First vertices stay first. */
export function reverseFaces(mesh: Mesh, turn: (face: number) => boolean = () => true): Mesh {
  const { offsets, indices } = mesh.faces, corners = new Uint32Array(indices.length);
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1], turned = turn(face);
    for (let at = start; at < end; at++) corners[at] = turned && at > start ? end + start - at : at;
  }
  const result: Draft<Mesh> = { ...mesh, faces: { offsets, indices: gather(indices, 1, corners) } };
  gatherArrays(result, CORNER_ARRAYS, corners);
  return result;
}
