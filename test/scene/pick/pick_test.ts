import * as fc from "npm:fast-check@^5";
import { parseOogl } from "../../../formats/sync.ts";
import { translation } from "../../../geometry/transform/motions.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { pick } from "../../../scene/pick/pick.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

/** From z = 1 with a field of 90°, the plane z = 0 is seen at its own x and y. */
const VIEW = viewOf({ cameraToWorld: { matrix: translation([0, 0, 1]) }, fov: 90 }, 100, 100);
const SQUARE = "OFF 4 1 0  -.5 -.5 0  .5 -.5 0  .5 .5 0  -.5 .5 0  4 0 1 2 3\n";
const at = (text, x, y, options = {}) => pick(parseOogl(text), VIEW, [x, y], options);

function near(actual, expected, error = 1e-9) {
  ok(expected.every((x, i) => Math.abs(actual[i] - x) < error), `${actual} is not ${expected}`);
}

Deno.test("a ray meets a tilted plane where similar triangles say", async () => {
  const tilted = "QUAD -9 -9 -4.5  9 -9 4.5  9 9 4.5  -9 9 -4.5";
  const part = fc.double({ min: -1, max: 1, noNaN: true });
  await fc.assert(
    fc.property(part, part, (x, y) => {
      const t = 1 / (1 + x / 2);
      near(at(tilted, x, y).point, [t * x, t * y, 1 - t, 1]);
    }),
    { seed: 1 },
  );
});

Deno.test("a pick snaps to a vertex, or else to an edge, from either side", () => {
  for (const off of [-0.01, 0.01]) {
    const corner = at(SQUARE, 0.5 + off, 0.5 + off), side = at(SQUARE, 0.5 + off, 0.1);
    deepEqual(corner.vertex, { index: 2, point: [0.5, 0.5, 0, 1] });
    equal(corner.edge, undefined);
    deepEqual([side.vertex, side.edge.indices, side.face.index], [undefined, [1, 2], 0]);
    near(side.point, [0.5, 0.1, 0, 1]);
  }
  equal(at(SQUARE, 0.1, 0.1).edge, undefined);
  equal(at(SQUARE, 0.53, 0), undefined);
});

Deno.test("the nearest copy in view wins, and its path leads to it", () => {
  const copies = [-1, 0.5, 2, 0].map((z) => translation([0, 0, z]).join(" ")).join("\n");
  const hit = at(
    `LIST { LIST } { INST transforms { TLIST ${copies} } geom { ${SQUARE} } }`,
    0.4,
    0,
  );
  deepEqual(hit.path, [1, 1]);
  near(hit.point, [0.2, 0, 0, 1]);
});

Deno.test("the notch of a concave face is a miss", () => {
  const arrow = "OFF 4 1 0  -1 -1 0  0 1 0  1 -1 0  0 .5 0  4 0 1 2 3";
  equal(at(arrow, 0, 0), undefined);
  equal(at(arrow, 0, 0.7).face.index, 0);
});

Deno.test("lines, points and clouds are picked, and have no face", () => {
  const line = at("VECT 1 3 0 3 0  -1 0 0  0 0 0  0 1 0", 0.01, 0.5);
  deepEqual([line.edge.indices, line.face], [[1, 2], undefined]);
  near(line.point, [0, 0.5, 0, 1]);
  equal(at("VECT 2 2 0 1 1 0 0  0 0 0  .5 0 0", 0.51, 0).vertex.index, 1);
  equal(at("OFF 2 0 0  0 0 0  .5 0 0", 0.51, 0).vertex.index, 1);
});

Deno.test("what an appearance hides is picked unless that is turned off", () => {
  const hidden = `{ appearance { -face } ${SQUARE} }`;
  ok(at(hidden, 0, 0));
  equal(at(hidden, 0, 0, { invisible: false }), undefined);
});

Deno.test("in spherical space the far hemisphere is seen, behind the near one", () => {
  const view = viewOf(
    { cameraToWorld: { matrix: translation([0, 0, 0]) }, near: 0.05, far: -0.05 },
    9,
    9,
  );
  const wall = (distance) => {
    const matrix = translation([0, 0, -distance], { space: "spherical" });
    return { kind: "instance", transform: { matrix }, geom: parseOogl(SQUARE) };
  };
  deepEqual(pick({ kind: "list", items: [wall(2.8), wall(2)] }, view, [0, 0]).path, [1, 0]);
});

Deno.test("in the Poincaré ball, r is the point 2r / (1 + r²) of the projective model", () => {
  const options = { conformal: "hyperbolic" }, inside = at(SQUARE, 0.1, 0, options);
  near(inside.point, [0.2 / 1.01, 0, 0, 1]);
  deepEqual([inside.face.index, inside.edge], [0, undefined]);
  const r = 0.5 / (1 + Math.sqrt(0.5));
  equal(at(SQUARE, r, r, options).vertex.index, 2);
  deepEqual(at(SQUARE, 0.26, 0, options).edge.indices, [1, 2]);
  equal(at(SQUARE, 0.4, 0, options), undefined);
  deepEqual(at("VECT 1 3 0 3 0  -.9 0 0  0 0 0  0 .9 0", 0, 0.3, options).edge.indices, [1, 2]);
});

Deno.test("stereographic projection and inversion are undone too", () => {
  const wide = "QUAD 1 -1 0  3 -1 0  3 1 0  1 1 0";
  near(at(wide, -0.5, 0, { conformal: "euclidean" }).point, [2, 0, 0, 1]);
  const view = viewOf({ cameraToWorld: { matrix: translation([0, 0, 4]) }, fov: 90 }, 9, 9);
  const hit = pick(parseOogl(wide), view, [2 / (1 - Math.sqrt(5)) / 4, 0], {
    conformal: "spherical",
  });
  near(hit.point, [2, 0, 0, 1]);
});

Deno.test("the last of many copies, found on a BVH, is picked as it is alone", async () => {
  const ball = parseOogl("SPHERE .6 0 0 0"), part = fc.double({ min: -0.9, max: 0.9, noNaN: true });
  const matrices = Array.from(
    { length: 20 },
    (_, i) => translation([i < 19 ? 99 : 0, 0, 0]).join(" "),
  );
  const many = parseOogl(
    `INST transforms { TLIST ${matrices.join(" ")} } geom { SPHERE .6 0 0 0 }`,
  );
  const found = (geom, xy, tolerance) => ({
    ...pick(geom, VIEW, xy, { tolerance }),
    leaf: 0,
    path: 0,
  });
  await fc.assert(
    fc.property(fc.tuple(part, part), fc.constantFrom(0, 0.02, 0.2), (xy, tolerance) => {
      deepEqual(found(many, xy, tolerance), found(ball, xy, tolerance));
    }),
    { seed: 1 },
  );
});
