/** Rotations as quaternions: x, y, z, then w. */

import type { Matrix } from "./matrix.ts";
import { unit } from "./vector.ts";

/**
 * The unit quaternion of the rotation `m`. Its largest part is the one that is computed well, so the
 * others come from their products with that (Shepperd 1978, "Quaternion from rotation matrix").
 */
export function quaternionOf(m: Matrix): number[] {
  const products = [
    [1 + m[0] - m[5] - m[10], m[1] + m[4], m[2] + m[8], m[6] - m[9]],
    [m[1] + m[4], 1 - m[0] + m[5] - m[10], m[6] + m[9], m[8] - m[2]],
    [m[2] + m[8], m[6] + m[9], 1 - m[0] - m[5] + m[10], m[1] - m[4]],
    [m[6] - m[9], m[8] - m[2], m[1] - m[4], 1 + m[0] + m[5] + m[10]],
  ];
  return unit(products[[0, 1, 2].reduce((a, b) => products[b][b] > products[a][a] ? b : a, 3)]);
}

/** The images of the x, y and z axes under a quaternion of any length; zero turns nothing. */
export function axesOfQuaternion(quaternion: readonly number[]): number[][] {
  const [x, y, z, w] = quaternion.some(Boolean) ? unit(quaternion) : [0, 0, 0, 1];
  return [
    [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
    [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
    [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
  ];
}
