import { merge } from "../../../geometry/model/flatten.ts";
import { meshOf, prism } from "../solids.ts";

/** Six squares that face outward. */
export function box([x0, y0, z0] = [0, 0, 0], [x1, y1, z1] = [x0 + 2, y0 + 2, z0 + 2]) {
  const [points, faces] = prism([[x0, y0], [x1, y0], [x1, y1], [x0, y1]], 1);
  return meshOf(points.map(([x, y, z]) => [x, y, z ? z1 : z0]), faces);
}

export const joined = (...meshes) => merge(meshes);

/** A torus about z of 2 n² triangles. */
export function torus(n, major = 2, minor = 0.5) {
  const points = [], faces = [], at = (i, j) => i % n * n + j % n;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      const u = 2 * Math.PI * i / n, v = 2 * Math.PI * j / n, r = major + minor * Math.cos(v);
      points.push([r * Math.cos(u), r * Math.sin(u), minor * Math.sin(v)]);
      faces.push([at(i, j), at(i + 1, j), at(i + 1, j + 1)], [
        at(i, j),
        at(i + 1, j + 1),
        at(i, j + 1),
      ]);
    }
  }
  return meshOf(points, faces);
}
