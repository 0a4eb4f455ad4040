import { onlyTriangles, triangulate } from "../../../../geometry/mesh/triangulate.ts";
import { reverseFaces } from "../../../../geometry/model/select.ts";
import { check } from "../../../../geometry/solid/mod.ts";
import { rotation } from "../../../../geometry/transform/motions.ts";
import { transform } from "../../../../geometry/transform/transform.ts";
import { deepEqual, equal, ok } from "../../../assert.ts";
import { placed, scale } from "../../shapes.ts";
import { cellsOf, listsOf, meshOf, prism, U_SHAPE } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

/** The counts that are not 0. */
function faultsOf(geom) {
  const found = check(geom),
    counts = Object.entries(found).filter(([key, n]) => key !== "solid" && n > 0);
  equal(found.solid, counts.length === 0);
  deepEqual(Object.keys(found.places), counts.map(([key]) => key));
  return Object.fromEntries(counts);
}

const edited = (mesh, edit) => ({ ...mesh, faces: cellsOf(edit(listsOf(mesh.faces))) });
const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
const TILT = [c, s, 0, 0, -s * c, c * c, s, 0, s * s, -s * c, c, 0, 0.1, 0.2, 0.3, 1];
const overlap = joined(box(), box([1, 1, 1]));

Deno.test("check() accepts solids, however they are turned", () => {
  const hollow = joined(box([-1, -1, -1], [3, 3, 3]), reverseFaces(box()));
  for (const mesh of [box(), torus(12), hollow, meshOf(...prism(U_SHAPE, 1))]) {
    for (const geom of [mesh, triangulate(mesh), placed(mesh, TILT)]) deepEqual(faultsOf(geom), {});
  }
});

Deno.test("check() accepts polygons with vertices on their straight sides", () => {
  const mesh = meshOf(
    ...prism([[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [3, 3], [0, 3], [0, 2]], 1),
  );
  for (const geom of [mesh, placed(mesh, TILT)]) deepEqual(faultsOf(geom), {});
});

Deno.test("check() counts each kind of fault", () => {
  deepEqual(faultsOf(edited(box(), (faces) => faces.slice(1))), { boundaryEdges: 4 });
  deepEqual(faultsOf(reverseFaces(box(), (face) => face === 2)), { flippedEdges: 4 });
  deepEqual(faultsOf(joined(box(), box([2, 2, 2]))), { nonManifoldVertices: 1 });
  deepEqual(faultsOf(joined(box(), box([2, 2, 0]))), { nonManifoldEdges: 1 });
  deepEqual(faultsOf(joined(box(), reverseFaces(box([5, 0, 0])))), { invertedShells: 1 });
  deepEqual(faultsOf(joined(box([-1, -1, -1], [3, 3, 3]), box())), { invertedShells: 1 });
  deepEqual(faultsOf(edited(box(), (faces) => [...faces, [0, 1, 1], [2, 2, 2]])), {
    degenerateFaces: 2,
  });
  deepEqual(faultsOf(overlap), { intersectingFaces: 6 });
  deepEqual(
    faultsOf(edited(box(), (faces) => [...faces, faces[0], faces[0].toReversed()])),
    { nonManifoldEdges: 4, duplicateFaces: 2 },
  );
  const points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [2, 0, 0]];
  deepEqual(faultsOf(meshOf(points, [[0, 1, 2], [2, 1, 0]])), { duplicateFaces: 1 });
  deepEqual(faultsOf(meshOf(points, [[0, 1, 3]])), { boundaryEdges: 3, degenerateFaces: 1 });
});

Deno.test("check() tells touching from the least gap, at any scale", () => {
  const onTop = (z) => joined(box(), box([0.5, 0.5, z], [1.5, 1.5, 3]));
  for (const size of [1, 2 ** -600, 2 ** 600]) {
    equal(check(placed(onTop(2), scale(size))).intersectingFaces, 6);
    equal(check(placed(onTop(2 + 2 * Number.EPSILON), scale(size))).intersectingFaces, 0);
  }
});

Deno.test("check() finds a fold, and an outline that crosses itself", () => {
  const points = [[0, 0, 0], [2, 0, 0], [0, 2, 0], [1, 3, 0]];
  equal(check(meshOf(points, [[0, 1, 2], [1, 0, 3]])).intersectingFaces, 2);
  equal(check(meshOf(points, [[0, 1, 2, 3]])).intersectingFaces, 1);
  equal(check(meshOf(points, [[0, 1, 3, 2]])).intersectingFaces, 0);
});

Deno.test("check() says where, and marks the faulty parts alone", () => {
  const { places, marked } = check(joined(overlap, box([3, 3, 3])), { mark: true });
  deepEqual(places.nonManifoldVertices, [[3, 3, 3]]);
  equal(places.intersectingFaces.length, 2);
  deepEqual([listsOf(marked.faces).length, listsOf(marked.lines).length], [6, 1]);
  deepEqual([marked.faceColors.length, marked.lineColors.length], [24, 4]);
});

Deno.test("check() reports progress that rises", () => {
  const shares = [];
  check(torus(100), { onProgress: (share) => shares.push(share) });
  ok(shares.length > 3 && shares.every((share, i) => share >= (shares[i - 1] ?? 0) && share <= 1));
});

Deno.test("a solid with vertices along the sides of its polygons stays one as the triangles of an STL", () => {
  const outline = [[0, 0], [1, 0], [2, 0], [2, 1], [2, 2], [1, 2], [0, 2], [0, 1]];
  for (let turn = 0; turn < 40; turn++) {
    const mesh = transform(
      meshOf(...prism(outline, 1)),
      rotation([1, Math.sin(turn), 0.3], 17 * turn),
    );
    const typed = { ...mesh, positions: mesh.positions.map((x) => +(7.3 * x + 20).toFixed(6)) };
    const saved = { ...onlyTriangles(typed), positions: Float32Array.from(typed.positions) };
    deepEqual([check(typed).solid, check(saved).solid], [true, true]);
  }
});
