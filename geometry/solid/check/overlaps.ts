/** Where separate parts of a surface pass through each other: far quicker than all of `check`. */

import { DisjointSets } from "../../math/disjoint_sets.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { type PlainSurface, weldedSurface } from "../../mesh/edges.ts";
import { cellCount, gatherCells, listMarked, sequence } from "../../model/cells.ts";
import { buildBvh } from "../../spatial/bvh.ts";
import { boxesMeet, visitPairs } from "../../spatial/bvh_overlap.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { findIntersectingFaces, linearSteps } from "./intersections.ts";
import { placesOf } from "./places.ts";

export interface Overlaps {
  readonly faces: number;
  readonly places: readonly Vec3[];
  /** Set if the parts are so tangled that the search was cut short: there may be more. */
  readonly partial?: true;
}

/** For each face, the number of the part that vertices join it to. */
function labelParts({ positions, faces }: PlainSurface): { parts: Uint32Array; count: number } {
  const { offsets, indices } = faces, parts = new Uint32Array(cellCount(faces));
  const sets = new DisjointSets(positions.length / 3),
    numbers = new Int32Array(positions.length / 3).fill(-1);
  for (let face = 0; face < parts.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    if (end - start < 3) continue;
    for (let at = start + 1; at < end; at++) sets.join(indices[start], indices[at]);
  }
  let count = 0;
  for (let face = 0; face < parts.length; face++) {
    const root = sets.find(indices[offsets[face]] ?? 0);
    parts[face] = numbers[root] < 0 ? numbers[root] = count++ : numbers[root];
  }
  return { parts, count };
}

function clearBoxes(boxes: Float64Array): Float64Array {
  for (let at = 0; at < boxes.length; at++) boxes[at] = at % 6 < 3 ? Infinity : -Infinity;
  return boxes;
}

function growByFace(
  boxes: Float64Array,
  to: number,
  { positions, faces }: PlainSurface,
  face: number,
): void {
  for (let at = faces.offsets[face]; at < faces.offsets[face + 1]; at++) {
    for (let k = 0, from = 3 * faces.indices[at]; k < 3; k++) {
      const x = positions[from + k];
      if (x < boxes[to + k]) boxes[to + k] = x;
      if (x > boxes[to + 3 + k]) boxes[to + 3 + k] = x;
    }
  }
}

/** For each part, a box around the boxes of all the others that meet its own. */
function findReaches(boxes: Float64Array): Float64Array {
  const corners = sequence(boxes.length / 2).map((i) => 2 * Math.floor(i / 3) + Math.min(i % 3, 1));
  const tree = buildBvh(boxes, corners), reaches = clearBoxes(new Float64Array(boxes.length));
  const grow = (part: number, other: number): void => {
    for (let k = 0, to = 6 * part, from = 6 * other; k < 3; k++, to++, from++) {
      reaches[to] = Math.min(reaches[to], boxes[from]);
      reaches[to + 3] = Math.max(reaches[to + 3], boxes[from + 3]);
    }
  };
  const join = (a: number, b: number): void => (grow(a, b), grow(b, a));
  const isWhole = visitPairs(
    tree,
    tree,
    join,
    undefined,
    (steps) => steps > linearSteps(boxes.length / 6),
  );
  return isWhole ? reaches : reaches.map((_, at) => at % 6 < 3 ? -Infinity : Infinity);
}

/** How many polygons cross or touch a part with which they share no vertex, and where. They must be finite. */
export function findOverlaps(mesh: PlainSurface): Overlaps {
  if (labelParts(mesh).count < 2) return { faces: 0, places: [] };
  const surface = weldedSurface(mesh, samePosition(mesh.positions)),
    { parts, count } = labelParts(surface);
  const boxes = clearBoxes(new Float64Array(6 * count)), box = new Float64Array(6);
  for (let face = 0; face < parts.length; face++) growByFace(boxes, 6 * parts[face], surface, face);
  const reaches = findReaches(boxes), ignored = new Uint8Array(parts.length).fill(1);
  for (let face = 0; face < parts.length; face++) {
    if (reaches[6 * parts[face]] === Infinity) continue;
    growByFace(clearBoxes(box), 0, surface, face);
    if (boxesMeet(box, 0, reaches, 6 * parts[face])) ignored[face] = 0;
  }
  if (!ignored.includes(0)) return { faces: 0, places: [] };
  let partial = false;
  const onGiveUp = (): void => void (partial = true);
  const faces = listMarked(findIntersectingFaces(surface, { ignored, parts, onGiveUp }));
  const found = {
    faces: faces.length,
    places: placesOf(surface, gatherCells(surface.faces, faces)),
  };
  return partial ? { ...found, partial } : found;
}
