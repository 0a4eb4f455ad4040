import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, match } from "../../assert.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { orient } from "../../../geometry/mesh/orient.ts";
import { listsOf, meshOf, prism, SQUARE, U_SHAPE } from "../solids.ts";

const turned = ([first, ...rest]) => [first, ...rest.reverse()];
const flips = fc.array(fc.boolean(), { minLength: 30, maxLength: 30 });
const check = (claim) => fc.assert(fc.property(flips, claim), { seed: 1 });
const flip = (faces, which) => faces.map((face, i) => which[i] ? turned(face) : face);

/** Faces as lists of points. */
function cube(size, x, y = x, z = x) {
  const [points, faces] = prism(SQUARE, 1);
  const moved = points.map((p) => [x + size * p[0], y + size * p[1], z + size * p[2]]);
  return faces.map((face) => face.map((vertex) => moved[vertex]));
}

function soup(faces, more) {
  let next = 0;
  return meshOf(faces.flat(), faces.map((face) => face.map(() => next++)), more);
}

function withWarnings(mesh) {
  const warnings = [];
  return [orient(mesh, { onWarning: (warning) => warnings.push(warning.message) }), warnings];
}

Deno.test("orient() undoes random flips of a solid", () =>
  check((which) => {
    const [points, faces] = prism(U_SHAPE, 2);
    const [result, warnings] = withWarnings(meshOf(points, flip(faces, which)));
    deepEqual([listsOf(result.faces), warnings], [faces, []]);
  }));

Deno.test("unwelded shells face into a cavity, and out of an island in it", () =>
  check((which) => {
    const shells = [cube(8, 0), cube(4, 2), cube(1, 3), cube(1, 20), cube(0.5, 0.5, 3, 3)].flat();
    const { volume } = describe(orient(soup(flip(shells, which))));
    equal(Math.round(8 * volume), 8 * (512 - 64 + 1 + 1) - 1);
  }));

Deno.test("solids that overlap, share an edge or sit in a notch all face outward", () =>
  check((which) => {
    const [points, faces] = prism(U_SHAPE, 2), u = faces.map((face) => face.map((i) => points[i]));
    for (
      const [parts, volume] of [
        [[cube(2, 0), cube(1, 1.5)], 9],
        [[cube(1, 0), cube(1, 1, 1, 0)], 2],
        [[u, cube(0.5, 1.25, 2, 1)], 14.125],
      ]
    ) equal(describe(orient(soup(flip(parts.flat(), which)))).volume, volume);
  }));

Deno.test("an open sheet keeps the side of most of its faces", () => {
  const [points, box] = prism(SQUARE, 1), inward = box.slice(1).map(turned);
  deepEqual(listsOf(orient(meshOf(points, flip(inward, [1, 0, 1]))).faces), inward);
});

Deno.test("a Möbius strip keeps its seam, and the warning says where it is", () => {
  const points = [[0, 0], [4, 0], [0, 4]].flatMap(([x, y]) => [[x, y, 0], [x, y, 2]]);
  const faces = [[0, 2, 3, 1], [2, 4, 5, 3], [4, 1, 0, 5]];
  const [result, warnings] = withWarnings(meshOf(points, faces));
  deepEqual(listsOf(result.faces), faces);
  match(warnings.join(), /only one side.* 1 edge, as at \(0, 0, 1\)$/);
});

Deno.test("a non-manifold edge is reported with its place", () => {
  const [, warnings] = withWarnings(soup([...cube(1, 0), ...cube(1, 1, 1, 0)]));
  match(warnings.join(), /1 non-manifold edge, as at \(1, 1, 0.5\)$/);
});

Deno.test("normals of turned faces end on the front, whether or not they were right", () => {
  const tile = (x) => SQUARE.map((p) => [x + p[0], p[1], 0]);
  const faces = flip([0, 1, 2, 3, 4].map(tile), [1, 1]), signs = [-1, 1, 1, 1, 1];
  const along = (zs, each) =>
    Float64Array.from(zs.flatMap((z) => Array(each).fill([0, 0, z]).flat()));
  const normals = (zs) => ({
    faceNormals: along(zs, 1),
    normals: along(zs, 4),
    cornerNormals: along(zs, 4),
  });
  const mesh = soup(faces, normals(signs)), result = orient(mesh);
  deepEqual(result, { ...result, ...normals([1, 1, 1, 1, 1]) });
  deepEqual(mesh, soup(faces, normals(signs)));
});

Deno.test("shells, each inside the next, face out and in by turns in any order", () => {
  const count = 301, sizes = Array.from({ length: count }, (_, i) => 1 + i * 100 % count);
  const { volume } = describe(orient(soup(sizes.flatMap((size) => cube(2 * size, -size)))));
  equal(volume, sizes.reduce((sum, size) => sum + (size % 2 ? 8 : -8) * size ** 3, 0));
});

Deno.test("a cavity stays one where two solids around it overlap", () =>
  check((which) => {
    const shells = [cube(4, 0), cube(5, 1), cube(1, 2)].flat();
    equal(describe(orient(soup(flip(shells, which)))).volume, 64 + 125 - 1);
  }));
