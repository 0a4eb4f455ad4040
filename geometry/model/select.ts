/** Picks vertices and faces out of a mesh, carrying along all that belongs to them. */

import { List } from "../../core/lists.ts";
import { carry } from "./carry.ts";
import {
  cellCorners,
  cellCount,
  CellPieces,
  gather,
  noCells,
  sequence,
  uniformCells,
} from "./cells.ts";
import type { Cells, Mesh, Vertices } from "./geom.ts";

export function vertexCount({ positions }: Pick<Vertices, "positions">): number {
  return positions.length / 3;
}

/** The mesh with vertex `picks[i]` as its vertex `i`. The caller renumbers the faces and lines. */
export function withVertices(mesh: Mesh, picks: Uint32Array): Mesh {
  return carry(mesh, { vertices: picks });
}

/**
 * The mesh with new faces. `corners` is like a mesh's faces, but lists corners of the old faces in
 * place of vertices, and new face `i` takes the colour and fields of old face `sources[i]`.
 */
export function withFaces(mesh: Mesh, corners: Cells, sources: Uint32Array): Mesh {
  const faces = { ...corners, indices: gather(mesh.faces.indices, 1, corners.indices) };
  return { ...carry(mesh, { faces: sources, corners: corners.indices }), faces };
}

/** The cells that pass `keep`, as lists of their corners, and their old numbers. */
function pickCells(cells: Cells, keep: (cell: number) => boolean): [Cells, Uint32Array] {
  const kept = sequence(cellCount(cells)).filter((cell) => keep(cell));
  return [cellCorners(cells, kept), kept];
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
  return { ...carry(mesh, { lines: kept }), lines };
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
  return { ...carry(mesh, { corners }), faces: { offsets, indices: gather(indices, 1, corners) } };
}

/** The lines alone, with their colours, in the guise of faces. */
export function linesAsFaces({ positions, lines = noCells(), lineColors }: Mesh): Mesh {
  return { kind: "mesh", positions, faces: lines, faceColors: lineColors };
}

/** Each face of `least` vertices or more, with its colour, as a polyline: a polygon's is closed. */
export function outlineFaces({ positions, faces, faceColors }: Mesh, least: 1 | 3 = 1): Mesh {
  const { offsets, indices } = faces, outlines = new CellPieces();
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    for (let at = start; at < end; at++) outlines.indices.push(indices[at]);
    if (end - start > 2) outlines.indices.push(indices[start]);
    outlines.end(face, least);
  }
  const colors = faceColors && gather(faceColors, 4, outlines.sources.toArray());
  return { kind: "mesh", positions, faces: outlines.cells(), faceColors: colors };
}

/** `mesh`, or if it has neither faces nor lines, with each vertex as a line of one point. */
export function withPointCells(mesh: Mesh): Mesh {
  if (cellCount(mesh.faces) + cellCount(mesh.lines) > 0) return mesh;
  return { ...mesh, lines: uniformCells(sequence(vertexCount(mesh)), 1) };
}
