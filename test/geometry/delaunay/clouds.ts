/** Point sets for the tests and benchmarks of triangulation. */
import { noCells } from "../../../geometry/model/cells.ts";
import { Random } from "../../../geometry/math/random.ts";

export function cloud(points, Type = Float64Array) {
  return { kind: "mesh", positions: Type.from(points.flat()), faces: noCells() };
}

/** Random points in the unit cube. */
export function scattered(count, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, () => [random.next(), random.next(), random.next()]);
}

export function lattice(nx, ny, nz, step = 1) {
  return Array.from(
    { length: nx * ny * nz },
    (_, i) => [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)].map((k) => k * step),
  );
}

/** Random points on the unit sphere. */
export function onSphere(count) {
  return scattered(count).map(([u, v]) => {
    const z = 2 * u - 1, r = Math.sqrt(1 - z * z);
    return [r * Math.cos(2 * Math.PI * v), r * Math.sin(2 * Math.PI * v), z];
  });
}

/** A rotation after which hardly a coordinate is exact. */
export function turned([x, y, z]) {
  return [(2 * x + 3 * y + 6 * z) / 7, (3 * x - 6 * y + 2 * z) / 7, (6 * x + 2 * y - 3 * z) / 7];
}

export const surveyed = ([x, y, z]) => [x + 3603538.71629, y + 5794698.1, z + 312.4];

export const minus = (a, b) => a.map((x, i) => x - b[i]);
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a, b) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** The corners of each simplex of a triangulation, as points. */
export function* joinPoints(result) {
  const { positions, cells, faces } = result.layout ?? result, size = cells ? 4 : 3;
  const { indices } = cells ?? faces;
  for (let at = 0; at < indices.length; at += size) {
    yield Array.from(
      indices.subarray(at, at + size),
      (i) => [...positions.subarray(3 * i, 3 * i + 3)],
    );
  }
}

/** The signed volume of a tetrahedron, or the area of a triangle. */
export function sizeOf([a, ...others]) {
  const [u, v, w] = others.map((point) => minus(point, a));
  return w ? dot(cross(u, v), w) / 6 : Math.hypot(...cross(u, v)) / 2;
}

export function totalSize(result) {
  let sum = 0;
  for (const simplex of joinPoints(result)) sum += Math.abs(sizeOf(simplex));
  return sum;
}
