/** Small geometry and matrices for the tests of walking and flattening. */

import { ok } from "../assert.ts";
import type { Cells, Geom, Mesh } from "../../geometry/model/geom.ts";

export const floats = (...values: number[]) => Float64Array.from(values);
export const shift = (x = 0, y = 0, z = 0) => [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
export const scale = (x = 1, y = x, z = x) => [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];

export function cells(...lists: number[][]): Cells {
  let end = 0;
  const offsets = Uint32Array.from([0, ...lists.map((list) => end += list.length)]);
  return { offsets, indices: Uint32Array.from(lists.flat()) };
}

export const triangle: Mesh = {
  kind: "mesh",
  positions: floats(0, 0, 0, 1, 0, 0, 0, 1, 0),
  faces: cells([0, 1, 2]),
};

export const list = (...items: Geom[]): Geom => ({ kind: "list", items });
export const placed = (geom: Geom, matrix: number[], more = {}): Geom => ({
  kind: "instance",
  geom,
  transform: { matrix },
  ...more,
});
export const tlist = (matrices: number[][], inner?: Geom): Geom => ({
  kind: "transforms",
  transforms: matrices.map((matrix) => ({ matrix })),
  inner,
});

export function near(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-12) {
  const close = Array.from(expected).every((x, i) =>
    Number.isNaN(x) ? Number.isNaN(actual[i]) : Math.abs(actual[i] - x) <= tolerance
  );
  ok(close && actual.length === expected.length, `${actual} is not ${expected}`);
}

/** The volume inside the faces, positive if they face outward. */
export function volumeOf({ positions: p, faces: { offsets, indices } }: Mesh): number {
  let sum = 0;
  for (let face = 0; face + 1 < offsets.length; face++) {
    for (let at = offsets[face] + 1; at + 1 < offsets[face + 1]; at++) {
      const [a, b, c] = [offsets[face], at, at + 1].map((corner) => 3 * indices[corner]);
      for (const [i, j, k] of [[0, 1, 2], [1, 2, 0], [2, 0, 1]]) {
        sum += p[a + i] * (p[b + j] * p[c + k] - p[b + k] * p[c + j]);
      }
    }
  }
  return sum / 6;
}
