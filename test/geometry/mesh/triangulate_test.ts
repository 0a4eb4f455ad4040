import { deepEqual, equal, ok } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { triangleCorners, triangulate } from "../../../geometry/mesh/triangulate.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import { compose, rotation, translation } from "../../../geometry/transform/motions.ts";
import { listsOf, meshOf, SQUARE, U_SHAPE } from "../solids.ts";

const flat = ([x, y]) => [x, y, 0];
const ring = (n) => Array.from({ length: n }, (_, i) => i);
const sides = (face) => face.map((a, i) => [a, face[(i + 1) % face.length]]);
const shoelace = (xy) => sides(xy).reduce((sum, [p, q]) => sum + p[0] * q[1] - p[1] * q[0], 0) / 2;

/** Checks that there are n − 2 triangles, whose sides cancel but for the outline. */
function cut(points) {
  const outline = ring(points.length);
  const triangles = listsOf(triangulate(meshOf(points, [outline])).faces);
  equal(triangles.length, points.length - 2);
  const open = new Set();
  for (const [a, b] of triangles.flatMap(sides)) open.delete(`${b},${a}`) || open.add(`${a},${b}`);
  deepEqual(open, new Set(sides(outline).map(String)));
  return triangles;
}

/** Given that, triangles cover the outline exactly if none faces backward. */
function checkWithin(xy, place = flat) {
  for (const triangle of cut(xy.map(place))) {
    ok(shoelace(triangle.map((i) => xy[i])) * Math.sign(shoelace(xy)) > -1e-9, `${xy}`);
  }
}

Deno.test("a mesh without larger polygons is returned as it is", () => {
  for (const faces of [[], [[0, 1, 2]], [[0], [0, 1, 2], [1, 2]]]) {
    const mesh = meshOf(SQUARE.map(flat), faces);
    equal(triangulate(mesh), mesh);
  }
});

Deno.test("points and segments stay in order, and face and corner data are carried", () => {
  const mesh = meshOf(SQUARE.map(flat), [[3], [3, 0, 1, 2], [1, 2]], {
    faceParts: Int32Array.of(5, 6, 7),
    cornerUvs: Float64Array.from(ring(7).flatMap((corner) => [corner, 0])),
    fields: [{ name: "id", on: "cells", components: 1, values: Uint8Array.of(1, 2, 3) }],
  });
  const result = triangulate(mesh);
  deepEqual(listsOf(result.faces), [[3], [3, 0, 1], [3, 1, 2], [1, 2]]);
  deepEqual([...result.faceParts], [5, 6, 6, 7]);
  deepEqual([...result.fields[0].values], [1, 2, 2, 3]);
  deepEqual([...result.cornerUvs].filter((_, i) => i % 2 === 0), [0, 1, 2, 3, 1, 3, 4, 5, 6]);
  deepEqual(triangleCorners(mesh), {
    corners: Uint32Array.of(1, 2, 3, 1, 3, 4),
    sources: Uint32Array.of(1, 1),
  });
});

Deno.test("a concave face is cut within its outline, in any plane and from any vertex", () => {
  const places = [flat, ([x, y]) => [5, x, y], ([x, y]) => [4e9 + x, 5e9 - y, 2 * x + 3 * y]];
  const spike = [[0, 0], [4, 0], [4, 4], [2, 4], [2, 3], [1, 2], [2, 3], [2, 4], [0, 4]];
  const keyhole = [[0, 0], [3, 0], [3, 3], [0, 3], [0, 0], [1, 1], [1, 2], [2, 2], [2, 1], [1, 1]];
  for (const shape of [U_SHAPE, U_SHAPE.toReversed(), keyhole, spike]) {
    for (const first of ring(shape.length)) {
      const xy = [...shape.slice(first), ...shape.slice(0, first)];
      for (const place of places) checkWithin(xy, place), checkWithin([...xy, xy[0]], place);
    }
  }
});

Deno.test("skylines with repeated and collinear vertices are cut within their outline", async () => {
  const heights = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 12 });
  const property = fc.property(heights, fc.nat(), (heights, turn) => {
    const xy = heights.flatMap((y, x) => [[x, y], [x + 1, y]]).concat([[heights.length, 0], [
      0,
      0,
    ]]);
    checkWithin(xy.map((_, i) => xy[(i + turn) % xy.length]));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("no diagonal runs through a vertex, which would leave a triangle without area", () => {
  const notched = [[0, 0], [2, 0], [2, 2], [1, 1], [0, 2]];
  for (
    const xy of [notched, [[0, 0], [1, 0], [2, 0], [2, 2], [0, 2]], [[0, 0], [1, 0], [2, 0], [
      1,
      1,
    ]]]
  ) {
    for (const triangle of cut(xy.map(flat))) ok(shoelace(triangle.map((i) => xy[i])) > 0, `${xy}`);
  }
});

Deno.test("a star of 1000 vertices is cut within its outline", () => {
  const polar = (r, angle) => [r * Math.cos(angle), r * Math.sin(angle)];
  checkWithin(ring(1000).map((i) => polar(1 + i % 2, i * Math.PI / 500)));
});

Deno.test("crossed, twisted and infinite faces leave no crack", async () => {
  const finite = fc.integer({ min: 0, max: 3 });
  for (const number of [finite, fc.oneof(finite, fc.double())]) {
    const points = fc.array(fc.tuple(number, number, finite), { minLength: 3, maxLength: 20 });
    await fc.assert(fc.property(points, (points) => void cut(points)), { seed: 1, numRuns: 500 });
  }
});

Deno.test("concavity is judged after dividing by w, and not at all for a fan", () => {
  const dart = meshOf([[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0]], [[1, 2, 3, 0]], {
    w: Float64Array.of(1, 1, 4, 1),
  });
  ok(listsOf(triangulate(dart).faces).every((face) => face.includes(0) && face.includes(2)));
  deepEqual(listsOf(triangulate(dart, { fan: true }).faces), [[1, 2, 3], [1, 3, 0]]);
});

Deno.test("a concave face is cut within its outline wherever it lies on the 3-sphere", async () => {
  const star = ring(10).map((i) =>
    [Math.cos, Math.sin].map((wave) => (i % 2 ? 0.7 : 2) * wave(i * Math.PI / 5))
  );
  const degrees = fc.integer({ min: -12, max: 12 }).map((n) => 15 * n);
  await fc.assert(
    fc.property(degrees, degrees, (heading, distance) => {
      const motion = compose(
        rotation("z", heading),
        translation([distance * Math.PI / 180, 0, 0], { space: "spherical" }),
      );
      const points = star.map((xy) => multiplyPoint([...xy, 0.4], motion));
      const mesh = meshOf(points.map((point) => point.slice(0, 3)), [ring(10)]);
      const { faces } = triangulate({ ...mesh, w: Float64Array.from(points, (point) => point[3]) });
      for (const triangle of listsOf(faces)) ok(shoelace(triangle.map((i) => star[i])) > -1e-9);
    }),
    { seed: 1, numRuns: 300 },
  );
});
