/** Takes a model apart. */

import { OoglError } from "../../../core/error.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import { edgeTable, type PlainSurface } from "../../mesh/edges.ts";
import { measureSurface } from "../../mesh/measures.ts";
import { findNesting } from "../../mesh/nesting.ts";
import { findVolumeSigns } from "../../mesh/shells.ts";
import { noCells, sequence } from "../../model/cells.ts";
import type { Cells, Geom, Mesh } from "../../model/geom.ts";
import { remembered } from "../../model/remembered.ts";
import { submesh } from "../../model/unused.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { type SolidOptions, toSurface } from "../surface.ts";

/** Options of {@linkcode split}. */
export interface SplitOptions extends SolidOptions {
  /** How many parts to keep; all by default. */
  readonly largest?: number;
}

function joinCorners(sets: DisjointSets, { offsets, indices }: Cells): void {
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    for (let at = offsets[cell] + 1; at < offsets[cell + 1]; at++) {
      sets.join(indices[at - 1], indices[at]);
    }
  }
}

/** Joins each closed piece that lies in a solid, and faces the other way, to that solid. */
function joinCavities(sets: DisjointSets, surface: PlainSurface): void {
  const { offsets, indices } = surface.faces, leader = (face: number) => indices[offsets[face]];
  const starts = new Map<number, number>();
  const firsts = sequence(offsets.length - 1).map((face) =>
    remembered(starts, sets.find(leader(face)), () => face)
  );
  if (starts.size < 2) return;
  const { low, forward, backward } = edgeTable(surface), open = new Uint8Array(firsts.length);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] !== backward[edge]) open[starts.get(sets.find(low[edge]))!] = 1;
  }
  const signs = findVolumeSigns(surface, firsts, (face) => 1 - open[firsts[face]]);
  const closed = [...starts.values()].filter((face) => signs[face]);
  const numbers = new Map(closed.map((face, shell) => [face, shell]));
  const shells = Int32Array.from(firsts, (first) => numbers.get(first) ?? -1);
  const { parents, hollow } = findNesting(surface, shells, closed.length);
  closed.forEach((face, shell) => {
    const around = closed[parents[shell]];
    if (hollow[shell] && signs[face] !== signs[around]) sets.join(leader(face), leader(around));
  });
}

/**
 * The connected parts of any geometry, from the largest area to the least. Faces and lines are
 * connected where they have a vertex at one position, and a cavity stays with the solid around it.
 * Nothing is welded, and every attribute is kept.
 *
 * @throws {OoglError} If a coordinate is not finite, or there are no faces.
 * @example Two squares
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const square = (z: number) => [0, 0, z, z, 0, z, z, z, z, 0, z, z];
 * const parts = split({ kind: "quads", positions: Float64Array.of(...square(1), ...square(2)) });
 * deepStrictEqual(parts.map(({ positions }) => positions[2]), [2, 1]);
 * ```
 */
export function split(geom: Geom, options: SplitOptions = {}): Mesh[] {
  const { largest = Infinity } = options;
  if (!(largest >= 1)) throw new OoglError(`at least 1 part must be kept, not ${largest}`);
  const mesh = toSurface(geom, options),
    { positions } = mesh,
    { map, firsts } = samePosition(positions);
  const welded = ({ offsets, indices }: Cells): Cells => (
    { offsets, indices: indices.map((vertex) => firsts[map[vertex]]) }
  );
  const cells = [welded(mesh.faces), welded(mesh.lines ?? noCells())];
  const sets = new DisjointSets(map.length);
  for (const own of cells) joinCorners(sets, own);
  options.onProgress?.(0.3);
  joinCavities(sets, { positions, faces: cells[0] });
  options.onProgress?.(0.6);

  const groups = new Map<number, number[][]>();
  cells.forEach(({ offsets, indices }, kind) => {
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      if (offsets[cell] === offsets[cell + 1]) continue;
      remembered(groups, sets.find(indices[offsets[cell]]), () => [[], []])[kind].push(cell);
    }
  });
  return Array.from(groups.values(), ([faces, lines]) => {
    const part = submesh(mesh, Uint32Array.from(faces), Uint32Array.from(lines));
    return { part, area: measureSurface(part).area };
  }).sort((a, b) => b.area - a.area).slice(0, largest).map(({ part }) => part);
}
