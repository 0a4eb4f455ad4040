import { deepEqual, equal, ok, throws } from "../../../assert.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { check, subdivide } from "../../../../geometry/solid/mod.ts";
import { meshOf, prism } from "../../solids.ts";
import { box, torus } from "../shapes.ts";

const pointsOf = ({ positions: p }) =>
  Array.from({ length: p.length / 3 }, (_, v) => [...p.subarray(3 * v, 3 * v + 3)]);
const near = (a, b) => ok(Math.abs(a - b) < 1e-12, `${a} is not ${b}`);
const has = (mesh, point) =>
  ok(
    pointsOf(mesh).some((p) => p.every((x, k) => Math.abs(x - point[k]) < 1e-12)),
    `no vertex at ${point}`,
  );
const octahedron = () =>
  meshOf(
    [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]],
    [0, 1, 2, 3].flatMap((i) => [[i, (i + 1) % 4, 4], [(i + 1) % 4, i, 5]]),
  );

Deno.test("subdivide() of a cube follows Catmull and Clark's masks", () => {
  const result = subdivide(box([-1, -1, -1]));
  equal(pointsOf(result).length, 26);
  has(result, [5 / 9, 5 / 9, 5 / 9]), has(result, [3 / 4, 3 / 4, 0]), has(result, [0, 0, 1]);
});

Deno.test("subdivide() of an octahedron follows Loop's masks", () => {
  const result = subdivide(octahedron());
  equal(pointsOf(result).length, 18);
  has(result, [3 / 8 + 9 / 64, 0, 0]), has(result, [3 / 8, 3 / 8, 0]);
});

Deno.test("subdivide() keeps a solid a solid, by either scheme", () => {
  const mixed = meshOf(...prism([[0, 0], [2, 0], [3, 1], [1, 2], [-1, 1]], 1));
  for (const input of [torus(6), mixed]) {
    for (const scheme of ["loop", "catmull-clark"]) {
      ok(check(subdivide(input, { scheme, levels: 2 })).solid);
    }
  }
});

Deno.test("subdivide() with creases leaves a cube as it is, and rounds only the side of a drum", () => {
  for (const scheme of ["loop", "catmull-clark"]) {
    near(describe(subdivide(box(), { scheme, levels: 3, crease: 60 })).volume, 8);
    const outline = Array.from(
      { length: 8 },
      (_, i) => [Math.cos(i * Math.PI / 4), Math.sin(i * Math.PI / 4)],
    );
    const drum = subdivide(meshOf(...prism(outline, 1)), { scheme, crease: 60 });
    has(drum, [3 / 4 + Math.SQRT1_2 / 4, 0, 1]),
      has(drum, [(1 + Math.SQRT1_2) / 2, Math.SQRT1_2 / 2, 0]);
  }
});

Deno.test("subdivide() makes a boundary a B-spline of its own vertices", () => {
  const { positions, faces } = octahedron(),
    upper = [0, 2, 4, 6].map((i) => [...faces.indices.subarray(3 * i, 3 * i + 3)]);
  const result = subdivide(meshOf(pointsOf({ positions }), upper), { levels: 2 });
  has(result, [3 / 4 * 3 / 4 + 1 / 8, 0, 0]);
  equal(pointsOf(result).filter(([, , z]) => z === 0).length, 16);
});

Deno.test("subdivide() carries colours, fields and seams, and renews normals", () => {
  for (const mesh of [box([-1, -1, -1]), octahedron()]) {
    const { offsets, indices } = mesh.faces, faceCount = offsets.length - 1, size = offsets[1];
    const result = subdivide({
      ...mesh,
      faceColors: Float32Array.from({ length: 4 * faceCount }, (_, i) => i >> 2),
      cornerUvs: Float64Array.from(
        [...indices].flatMap((v, at) => [Math.floor(at / size), mesh.positions[3 * v]]),
      ),
      normals: new Float32Array(mesh.positions.length),
      fields: [{
        name: "x",
        on: "points",
        components: 1,
        values: Int8Array.from(pointsOf(mesh), ([x]) => x),
      }],
    }, { levels: 2 });
    pointsOf(result).forEach((p, v) => {
      near(result.fields[0].values[v], p[0]);
      ok(p.reduce((sum, x, k) => sum + x * result.normals[3 * v + k], 0) > 0.9 * Math.hypot(...p));
    });
    result.faces.indices.forEach((v, at) => {
      equal(result.cornerUvs[2 * at], result.faceColors[4 * Math.floor(at / size)]);
      equal(
        Math.sign(result.cornerUvs[2 * at + 1]),
        Math.sign(Math.round(1e9 * result.positions[3 * v])) + 0,
      );
    });
    deepEqual(new Set(result.faceColors).size, faceCount);
  }
});

Deno.test("subdivide() refuses bad options, and a result past the limit", () => {
  throws(() => subdivide(box(), { levels: 30 }), /exceed the limit/);
  throws(() => subdivide(box(), { levels: 2, limits: { elements: 95 } }), /96 faces/);
  throws(() => subdivide(box(), { levels: -1 }), /whole number/);
  throws(() => subdivide(box(), { scheme: "butterfly" }), /"butterfly"/);
  throws(() => subdivide(box(), { crease: 200 }), /0 to 180/);
  throws(() => subdivide(meshOf([[0, 0, 0]], [])), /cloud/);
});
