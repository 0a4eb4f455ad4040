/** Tells a polyhedron, whose faces are the point, from samples of a smooth surface. */

import { cellCount } from "../../geometry/model/cells.ts";
import type { Cells, Floats, Shape } from "../../geometry/model/geom.ts";
import { norm } from "../../geometry/math/packed.ts";

/** The bend in degrees past which an edge is sharp, or `"auto"` for one that suits each shape. */
export type Crease = number | "auto";

/** Degrees. A 12-sided cylinder is still smooth, and a 45° chamfer or an icosahedron is not. */
export const CREASE = 35;
/** Enough for every Archimedean and Catalan solid. */
const MOST_FACES = 120;
/** Degrees: a polyhedron's edges are all sharp, and a grid of seven steps a turn is still round. */
const FACETED = 1, SAMPLED = 55;

/** Whether no edge is over twice as long as another, as they are around a cylinder or a pole. */
function isCompact(p: Floats, { offsets, indices }: Cells, face: number): boolean {
  const end = offsets[face + 1];
  let shortest = Infinity, longest = 0;
  for (let at = offsets[face], a = 3 * indices[end - 1]; at < end; a = 3 * indices[at++]) {
    const b = 3 * indices[at], edge = norm(p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]);
    if (edge > 0) shortest = Math.min(shortest, edge), longest = Math.max(longest, edge);
  }
  return longest <= 2 * shortest;
}

function isPolyhedron(points: Floats, faces: Cells): boolean {
  const count = cellCount(faces);
  // By Euler, a surface has about 2 (V + F) corners; the walls between a polytope's cells have more.
  if (faces.indices.length > 2.7 * (points.length / 3 + count)) return true;
  if (count > MOST_FACES) return false;
  let compact = 0;
  for (let face = 0; face < count; face++) compact += +isCompact(points, faces, face);
  return compact >= 0.9 * count;
}

/** The bend in degrees past which an edge of this shape is sharp. */
export function creaseFor(
  kind: Shape["kind"],
  points: Floats,
  faces: Cells,
  asked: Crease,
): number {
  if (asked !== "auto") return asked;
  if (kind === "grid" || kind === "patches" || kind === "sphere") return SAMPLED;
  return isPolyhedron(points, faces) ? FACETED : CREASE;
}
