import { deepEqual } from "../../assert.ts";
import { survey } from "../../../geometry/mesh/topology.ts";
import { meshOf, prism, SQUARE } from "../solids.ts";

const [corners, cube] = prism(SQUARE, 1);
const SPHERE = {
  vertices: 8,
  edges: 12,
  boundaryEdges: 0,
  boundaryLoops: 0,
  nonManifoldEdges: 0,
  components: 1,
  euler: 2,
  closed: true,
  oriented: true,
};

function check(faces, expected, points = corners) {
  const found = survey(meshOf(points, faces)).topology;
  deepEqual(found, { ...found, ...expected });
}

Deno.test("a cube is a sphere, also when each face has its own vertices", () => {
  check(cube, SPHERE);
  const separate = cube.map((face, i) => face.map((_, k) => 4 * i + k));
  check(separate, SPHERE, cube.flat().map((i) => corners[i]));
});

Deno.test("unused vertices, points, segments and collapsed faces play no part", () => {
  check([...cube, [8], [0, 8], [0, 1, 9]], SPHERE, [...corners, [5, 5, 5], corners[0]]);
  check([[0, 1]], { vertices: 0, components: 0, euler: 0, closed: false });
});

Deno.test("a tube has two rims, and a Moebius strip one", () => {
  check(cube.slice(2), { boundaryEdges: 8, boundaryLoops: 2, euler: 0, closed: false });
  const strip = [...cube.slice(2, 5), [3, 4, 0, 7]];
  check(strip, { boundaryEdges: 8, boundaryLoops: 1, euler: 0, oriented: false });
});

Deno.test("triangles that touch are one component with two rims", () => {
  check([[0, 1, 2], [0, 4, 5]], { components: 1, boundaryLoops: 2 });
  check([[0, 1, 2], [3, 4, 5]], { components: 2, boundaryLoops: 2 });
});

Deno.test("a flipped face and a fin are found", () => {
  check(cube.with(0, cube[0].toReversed()), { ...SPHERE, oriented: false });
  const fin = { nonManifoldEdges: 1, boundaryEdges: 2, boundaryLoops: 1, closed: false };
  check([...cube, [0, 1, 8]], fin, [...corners, [0, -1, -1]]);
});
