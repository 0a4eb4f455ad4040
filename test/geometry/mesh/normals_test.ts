import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { gather, sequence } from "../../../geometry/model/cells.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { cornerNormals, faceNormals, vertexNormals } from "../../../geometry/mesh/normals.ts";
import { reverseFaces } from "../../../geometry/model/select.ts";
import { triangulate } from "../../../geometry/mesh/triangulate.ts";
import { withNormals } from "../../../geometry/mesh/with_normals.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";
import { list, near, placed, shift } from "../shapes.ts";
import { listsOf, meshOf, prism, SQUARE, U_SHAPE } from "../solids.ts";

const cube = meshOf(...prism(SQUARE, 1));
const circle = (n) =>
  Array.from({ length: n }, (_, i) => [Math.cos, Math.sin].map((f) => f(2 * Math.PI * i / n)));
const unwelded = ({ positions, faces: { offsets, indices } }) => ({
  kind: "mesh",
  positions: gather(positions, 3, indices),
  faces: { offsets, indices: sequence(indices.length) },
});
const flatNormals = (mesh, normals = faceNormals(mesh)) =>
  listsOf(mesh.faces).flatMap((face, f) =>
    face.flatMap(() => [...normals.slice(3 * f, 3 * f + 3)])
  );

Deno.test("a concave face has its plane's normal, from any first vertex and far away", () => {
  for (let first = 0; first < 8; first++) {
    const points = U_SHAPE.map(([x, y]) => [x + 1e9, y - 1e9, 1e9]);
    near(faceNormals(meshOf(points, [points.map((_, i) => (i + first) % 8)])), [0, 0, 1]);
  }
});

Deno.test("a saddle's normal is its axis, and a face without area has zeros", () => {
  const points = [[1, 0, 1], [0, 1, -1], [-1, 0, 1], [0, -1, -1], [NaN, 0, 0]];
  const mesh = meshOf(points, [[0, 1, 2, 3], [0, 1], [0, 0, 0], [0, 1, 4]]);
  near(faceNormals(mesh), [0, 0, 1, ...Array(9).fill(0)]);
  ok([...vertexNormals(mesh), ...cornerNormals(mesh)].every(Number.isFinite));
});

Deno.test("homogeneous points are divided by w", () => {
  const w = Float64Array.of(1, 2, 3, 4, -5, 6, 7, 8);
  const positions = cube.positions.map((x, at) => x * w[Math.floor(at / 3)]);
  near(faceNormals({ ...cube, positions, w }), faceNormals(cube));
});

Deno.test("vertex normals are diagonal on a right-angled solid, however it is cut or welded", () => {
  const solid = meshOf(...prism(U_SHAPE, 1));
  near(vertexNormals(triangulate(solid)), vertexNormals(solid));
  for (const mesh of [cube, triangulate(cube), unwelded(triangulate(cube))]) {
    near(vertexNormals(mesh), mesh.positions.map((x) => (2 * x - 1) / Math.sqrt(3)));
  }
});

Deno.test("weights by area favour the larger face, and unwelded vertices can stay apart", () => {
  const fold = meshOf([[0, 0, 0], [1, 0, 0], [0, 4, 0], [0, 0, 3]], [[0, 1, 2], [1, 0, 3]]);
  near(vertexNormals(fold, { weight: "area" }).slice(0, 3), [0, 0.6, 0.8]);
  near(vertexNormals(unwelded(cube), { weld: false }), flatNormals(cube));
});

Deno.test("a cube is sharp under 90 degrees and smooth from there on", () => {
  for (const mesh of [cube, unwelded(triangulate(cube))]) {
    for (const crease of [0, 89]) near(cornerNormals(mesh, { crease }), flatNormals(mesh), 1e-6);
    const smooth = gather(vertexNormals(mesh), 3, mesh.faces.indices);
    for (const crease of [90, 180]) near(cornerNormals(mesh, { crease }), smooth, 1e-6);
  }
  throws(() => cornerNormals(cube, { crease: NaN }), OoglError);
});

Deno.test("a cylinder has a round wall and flat ends, whichever faces are turned over", async () => {
  const [points, faces] = prism(circle(24), 1);
  faces[5].push(faces[5][3]); // A repeated vertex does not part a fan.
  await fc.assert(
    fc.property(fc.array(fc.boolean(), { minLength: 26, maxLength: 26 }), (turned) => {
      const mesh = reverseFaces(meshOf(points, faces), (face) => turned[face]);
      const expected = listsOf(mesh.faces).flatMap((face, f) =>
        face.flatMap((v) => f < 2 ? [0, 0, 2 * f - 1] : [points[v][0], points[v][1], 0])
          .map((x) => turned[f] ? -x : x)
      );
      near(cornerNormals(unwelded(mesh)), expected, 1e-6);
    }),
    { seed: 1, numRuns: 50 },
  );
});

Deno.test("100,000 faces may meet at a vertex or on an edge", () => {
  const n = 1e5,
    rim = circle(n).map(([x, y]) => [x, y, 0]),
    points = [...rim, [0, 0, 2], [0, 0, 0]];
  const cone = meshOf(points, rim.map((_, i) => [n, i, (i + 1) % n]));
  near(cornerNormals(cone).slice(0, 6), [0, 0, 1, 2 / Math.sqrt(5), 0, 1 / Math.sqrt(5)], 1e-6);
  const book = meshOf(points, rim.map((_, i) => [i, n, n + 1]));
  near(cornerNormals(book).slice(0, 3), [0, -1, 0], 1e-6);
});

Deno.test("withNormals() repeats a vertex once for each of its normals", () => {
  const mesh = { ...triangulate(cube), uvs: new Float64Array(16).map((_, i) => i) };
  for (const options of [{ by: "face" }, { crease: 30 }]) {
    const result = withNormals(mesh, options), { indices } = result.faces;
    equal(result.positions.length, 3 * 24);
    near(gather(result.normals, 3, indices), flatNormals(mesh), 1e-6);
    deepEqual(gather(result.uvs, 2, indices), gather(mesh.uvs, 2, mesh.faces.indices));
    throws(() => withNormals(mesh, { ...options, limits: { elements: 23 } }), /24 vertices/);
  }
  equal(withNormals(mesh).positions, mesh.positions);
});

Deno.test("withNormals() keeps the hierarchy, exact spheres and the normals of a point cloud", () => {
  const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] };
  const cloud = meshOf([[0, 0, 0]], [], { normals: Float64Array.of(1, 0, 0) });
  const { items } = withNormals(list(cube, placed(cube, shift(2)), ball, cloud));
  ok(items[0].normals && items[1].geom === items[0] && items[2] === ball && items[3] === cloud);
  const { normals, positions } = flatten(withNormals(ball, { crease: 40 }));
  near(normals, positions, 0.05);
});

Deno.test("a surface stored once for each side has the normals of the side that comes first", () => {
  const [points, faces] = prism(U_SHAPE, 1), back = faces.map((face) => face.toReversed());
  const tilted = points.map(([x, y, z]) => [x + 0.3 * z, y + 0.1 * x, z + 0.7 * y]);
  for (const some of [faces.slice(0, 1), faces]) {
    const front = vertexNormals(meshOf(tilted, some)), reversed = back.slice(0, some.length);
    near([...vertexNormals(meshOf(tilted, [...some, ...reversed]))], [...front]);
    const apart = [...some, ...reversed.map((face) => face.map((v) => v + points.length))];
    near([...vertexNormals(meshOf([...tilted, ...tilted], apart))], [
      ...front,
      ...front.map((x) => -x),
    ]);
  }
});

Deno.test("a two-sided sheet has the normals of one side, whatever the order of its faces", () => {
  const [points, faces] = prism(U_SHAPE, 1), back = faces.map((face) => face.toReversed());
  const mixed = [
    ...faces.map((face, i) => i % 2 ? back[i] : face),
    ...faces.map((face, i) => i % 2 ? face : back[i]),
  ];
  near([...vertexNormals(meshOf(points, mixed))], [...vertexNormals(meshOf(points, faces))]);
});
