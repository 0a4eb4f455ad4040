/** The length of a vector. Many times quicker than `Math.hypot`, which serves where the squares leave the range. */
export function norm(x: number, y: number, z: number): number {
  const square = x * x + y * y + z * z;
  if (square > 1e-300 && square < Infinity) return Math.sqrt(square);
  const length = Math.hypot(x, y, z);
  return Number.isNaN(length) ? Infinity : length;
}
