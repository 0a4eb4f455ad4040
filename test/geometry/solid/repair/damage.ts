import { Random } from "../../../../geometry/math/random.ts";
import { triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { listsOf, meshOf } from "../../solids.ts";

export const pointsOf = ({ positions }) =>
  Array.from({ length: positions.length / 3 }, (_, i) => [...positions.subarray(3 * i, 3 * i + 3)]);

/** `mesh` with the faces that `edit` gives; it may change the points too. */
export function edited(mesh, edit, more = {}) {
  const points = pointsOf(mesh), faces = edit(listsOf(mesh.faces), points);
  return meshOf(points, faces, more);
}

/** A unit sphere of 12 n² triangles: a cube's faces, diced and blown up. */
export function ball(n, [cx, cy, cz] = [0, 0, 0]) {
  const points = [], faces = [], numbers = new Map();
  const vertex = (axis, side, i, j) => {
    const p = [0, 0, 0];
    p[axis] = side * n, p[(axis + 1) % 3] = 2 * i - n, p[(axis + 2) % 3] = side * (2 * j - n) + 0;
    const [x, y, z] = p.map((t) => t / Math.hypot(...p));
    if (!numbers.has(`${p}`)) numbers.set(`${p}`, points.push([cx + x, cy + y, cz + z]) - 1);
    return numbers.get(`${p}`);
  };
  for (let face = 0; face < 6; face++) {
    const at = (i, j) => vertex(face >> 1, face & 1 ? 1 : -1, i, j);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        faces.push([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
      }
    }
  }
  return triangulate(meshOf(points, faces));
}

/** `mesh` with `count` faults of the kinds that files have, each about as large as a few of its faces. */
export function damaged(mesh, seed, count) {
  const random = new Random(seed), pick = (n) => Math.floor(random.next() * n);
  return edited(triangulate(mesh), (faces, points) => {
    const near = (vertex, reach) => points[vertex].map((x) => x + reach * (2 * random.next() - 1));
    const harms = [
      (i) => faces.splice(i, 1),
      (_, [a]) => faces = faces.filter((face) => !face.includes(a)),
      (i) => faces[i].reverse(),
      (_, face) => faces.push([...face]),
      (_, face) => faces.push(face.toReversed()),
      (_, [a, b]) => faces.push([a, b, a]),
      (_, [a, b], size) => faces.push([a, b, points.push(near(a, size / 2)) - 1]),
      (i, face, size) => faces[i] = face.map((v) => points.push(near(v, 1e-4 * size)) - 1),
      (_, [a], size) => points[a] = near(a, size),
      (i, [a, b, c]) => {
        const middle = points.push(points[a].map((x, k) => (x + points[b][k]) / 2)) - 1;
        faces.splice(i, 1, [a, middle, c], [middle, b, c]);
      },
    ];
    for (let n = 0; n < count; n++) {
      const i = pick(faces.length), [a, b] = faces[i];
      harms[pick(harms.length)](
        i,
        faces[i],
        Math.hypot(...points[a].map((x, k) => x - points[b][k])),
      );
    }
    return faces;
  });
}
