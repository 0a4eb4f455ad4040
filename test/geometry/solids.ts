/** Small meshes whose measures are known. */
import type { Cells, Mesh } from "../../geometry/model/geom.ts";

export function cellsOf(lists: number[][]): Cells {
  const offsets = new Uint32Array(lists.length + 1);
  lists.forEach((list, i) => offsets[i + 1] = offsets[i] + list.length);
  return { offsets, indices: Uint32Array.from(lists.flat()) };
}

export function listsOf({ offsets, indices }: Cells): number[][] {
  return Array.from(offsets.subarray(1), (end, i) => [...indices.subarray(offsets[i], end)]);
}

export function meshOf(points: number[][], faces: number[][], more: Partial<Mesh> = {}): Mesh {
  const positions = Float64Array.from(points.flat());
  return { kind: "mesh", positions, faces: cellsOf(faces), ...more };
}

/** The points and outward faces of the prism over a counter-clockwise outline. */
export function prism(outline: number[][], height: number): [number[][], number[][]] {
  const n = outline.length, ring = outline.map((_, i) => i);
  const points = [0, height].flatMap((z) => outline.map(([x, y]) => [x, y, z]));
  const walls = ring.map((i) => [i, (i + 1) % n, n + (i + 1) % n, n + i]);
  return [points, [ring.toReversed(), ring.map((i) => n + i), ...walls]];
}

export const SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]];

/** A 3 × 3 square less a notch of 1 × 2: area 7, perimeter 16, centre (3/2, 19/14). */
export const U_SHAPE = [[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]];
