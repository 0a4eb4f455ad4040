import { deepEqual, equal, ok, rejects } from "../../../assert.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { flatten } from "../../../../geometry/model/flatten.ts";
import { withNormals } from "../../../../geometry/mesh/with_normals.ts";
import { check, distanceBetween, simplify, subdivide } from "../../../../geometry/solid/mod.ts";
import { filterFaces, reverseFaces } from "../../../../geometry/model/select.ts";
import { meshOf } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

const count = (geom) => describe(geom).triangles;
const near = (a, b, tolerance = 1e-9) => ok(Math.abs(a - b) <= tolerance, `${a} is not ${b}`);
const moved = (mesh, move) => ({ ...mesh, positions: mesh.positions.map(move) });
const cornersOf = (
  { faces: { offsets, indices } },
  face,
) => [...indices.subarray(offsets[face], offsets[face + 1])];
const centre = (mesh, face, axis) => {
  const corners = cornersOf(mesh, face);
  return corners.reduce((sum, v) => sum + mesh.positions[3 * v + axis], 0) / corners.length;
};
const byFace = (mesh, value) =>
  Array.from({ length: mesh.faces.offsets.length - 1 }, (_, face) => value(face)).flat();
const matrix = (scale, x) => [scale, 0, 0, 0, 0, scale, 0, 0, 0, 0, scale, 0, x, 0, 0, 1];

/** The cube from 0 to 2, with 8 × 8 squares on a side. */
const fineBox = () => subdivide(box(), { levels: 3, crease: 30 });
/** The square from 0 to 2 in the plane z = 0. */
const sheet = () =>
  subdivide(meshOf([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]], [[0, 1, 2, 3]]), { levels: 4 });
const rough = (mesh, size, seed) =>
  moved(mesh, (x, i) => x + size * (Math.sin(i * 12.9898 + seed) * 43758.5453 % 1));

async function withWarnings(geom, options) {
  const kinds = [],
    result = await simplify(geom, { ...options, onWarning: ({ kind }) => kinds.push(kind) });
  return [result, kinds];
}

Deno.test("simplify() leaves a box its corners, with every digit, in survey coordinates too", async () => {
  for (const shift of [0, 4e8 + 0.123456]) {
    const input = moved(fineBox(), (x) => x + shift), result = await simplify(input, { faces: 12 });
    equal(count(result), 12);
    deepEqual(new Set(result.positions), new Set([shift, 2 + shift]));
    ok(check(result).solid);
  }
});

Deno.test("simplify() keeps a solid a solid, however rough or thin", async () => {
  const hollow = joined(torus(24), reverseFaces(torus(24, 2, 0.48)));
  const inputs = [
    hollow,
    torus(30, 2, 0.02),
    ...[1, 2, 3].map((seed) => rough(torus(30), 0.03, seed)),
  ];
  for (const input of inputs) {
    ok(check(input).solid);
    for (const ratio of [0.5, 0.1, 0.005]) {
      const [result, kinds] = await withWarnings(input, { ratio });
      ok(check(result).solid);
      equal(describe(result).topology.components, describe(input).topology.components);
      equal(count(result) > Math.round(ratio * count(input)), kinds.includes("count-not-reached"));
      if (ratio >= (inputs.indexOf(input) < 2 ? 0.5 : 0.1)) deepEqual(kinds, []);
    }
  }
});

Deno.test("simplify() stops at a tetrahedron with a warning, and loses no speck", async () => {
  const [least, kinds] = await withWarnings(subdivide(box(), { levels: 2 }), { faces: 1 });
  ok(check(least).solid && count(least) < 12);
  deepEqual(kinds, ["count-not-reached"]);
  const speck = moved(subdivide(box(), { levels: 2 }), (x) => x * 1e-3);
  const result = await simplify(joined(torus(30), speck), { faces: 200 });
  ok(count(result) <= 200 && check(result).solid);
  equal(describe(result).topology.components, 2);
});

Deno.test("simplify() stays within an error, and uses it", async () => {
  for (const input of [torus(40), rough(torus(30), 0.02, 1), rough(sheet(), 0.01, 2)]) {
    for (const error of [0.04, 0.2]) {
      const result = await simplify(input, { error });
      ok(distanceBetween(input, result).hausdorff <= error);
      ok(
        count(result) < count(input) * (error > 0.1 ? 0.25 : 0.9),
        `${count(result)} of ${count(input)}`,
      );
    }
  }
  equal(count(await simplify(fineBox(), { error: 1e-6 })), 12);
  equal(count(await simplify(torus(10), { error: 0 })), 200);
});

Deno.test("simplify() keeps borders of colour, material and region", async () => {
  const mesh = fineBox(), sides = byFace(mesh, (face) => +(centre(mesh, face, 2) > 0.75));
  const kinds = [
    [
      { faceColors: Float32Array.from(sides.flatMap((side) => [side, 0, 0, 1])) },
      (m, i) => m.faceColors[4 * i],
    ],
    [{ materials: [{}, {}], faceMaterials: Int32Array.from(sides) }, (m, i) => m.faceMaterials[i]],
    [
      { fields: [{ name: "zone", on: "cells", components: 1, values: Uint8Array.from(sides) }] },
      (m, i) => m.fields[0].values[i],
    ],
  ];
  for (const [attributes, sideOf] of kinds) {
    const result = await simplify({ ...mesh, ...attributes }, { faces: 30 });
    ok(count(result) <= 30 && check(result).solid);
    near(describe(filterFaces(result, (face) => sideOf(result, face) === 0)).area, 4 + 8 * 0.75);
  }
});

Deno.test("simplify() keeps a seam of texture coordinates, and the outline of a sheet", async () => {
  const mesh = sheet(),
    uvOf = (m, face) =>
      cornersOf(m, face).flatMap((
        v,
      ) => [m.positions[3 * v] + (centre(m, face, 0) > 0.5 ? 5 : 0), m.positions[3 * v + 1]]);
  const cornerUvs = Float64Array.from(byFace(mesh, (face) => uvOf(mesh, face)));
  const result = await simplify({ ...mesh, cornerUvs }, { faces: 4 });
  equal(count(result), 4);
  near(describe(result).area, 4);
  deepEqual([...result.cornerUvs], byFace(result, (face) => uvOf(result, face)));
});

Deno.test("simplify() keeps the peak of a field on a flat sheet", async () => {
  const mesh = sheet(), p = mesh.positions;
  const values = Float64Array.from(
    { length: p.length / 3 },
    (_, v) => p[3 * v] === 1 && p[3 * v + 1] === 1 ? 900 : 300,
  );
  const result = await simplify({
    ...mesh,
    fields: [{ name: "T", on: "points", components: 1, values }],
  }, { faces: 40 });
  equal(Math.max(...result.fields[0].values), 900);
});

Deno.test("simplify() takes a soup with a normal for each facet, and gives the new facets theirs", async () => {
  const [result, kinds] = await withWarnings(withNormals(torus(20), { by: "face" }), {
    faces: 200,
  });
  deepEqual([kinds, check(result).solid, result.cornerNormals.length], [
    [],
    true,
    9 * count(result),
  ]);
});

Deno.test("simplify() opens no crack between the shapes of a list", async () => {
  const whole = torus(30),
    half = (sign) => filterFaces(whole, (face) => sign * centre(whole, face, 2) > 0);
  const items = [{ ...half(1), name: "top" }, { ...half(-1), name: "bottom" }];
  const result = await simplify({ kind: "list", items }, { faces: 200 });
  deepEqual(result.items.map(({ name }) => name), ["top", "bottom"]);
  ok(count(result) <= 200 && check(result).solid);
});

Deno.test("simplify() keeps instances, counts their copies, and spends on what is large", async () => {
  const small = torus(30), appearance = { material: { diffuse: [1, 0, 0] } };
  const copies = [10, 20, 30].map((x) => ({
    kind: "instance",
    geom: small,
    transform: { matrix: matrix(0.1, x) },
    appearance,
  }));
  const scene = { kind: "list", items: [...copies, torus(30), box([0, 0, 5])] };
  const result = await simplify(scene, { faces: 1500 }), [a, b, , large, cube] = result.items;
  ok(count(result) <= 1500 && count(result) > 1400);
  ok(a.geom === b.geom && a.appearance === appearance);
  ok(count(large) > 3 * count(a), `${count(large)} and ${count(a)}`);
  equal(count(cube), 12);
  const enlarged = {
    kind: "list",
    items: [3, 5].map((k) => ({
      kind: "instance",
      geom: small,
      transform: { matrix: matrix(k, 20 * k) },
    })),
  };
  const light = await simplify(enlarged, { error: 0.3 });
  ok(count(light) < count(enlarged) && distanceBetween(flatten(enlarged), light).hausdorff <= 0.3);
});

Deno.test("simplify() says what is wrong with its goal or its input", async () => {
  await rejects(simplify(box(), {}), /exactly one of/);
  await rejects(simplify(box(), { faces: 9, error: 1 }), /exactly one of/);
  await rejects(simplify(box(), { faces: 0.5 }), /whole number/);
  await rejects(simplify(box(), { ratio: 2 }), /at most 1/);
  await rejects(simplify(box(), { error: NaN }), /distance/);
  await rejects(simplify({ kind: "list", items: [] }, { faces: 9 }), /empty/);
  await rejects(simplify(meshOf([[0, 0, 0], [1, 1, 1]], []), { faces: 9 }), /cloud of 2 points/);
  await rejects(
    simplify(moved(box(), (x, i) => i === 4 ? NaN : x), { faces: 9 }),
    /vertex 1 .* not finite/,
  );
});

Deno.test("simplify() leaves a fin that the input has", async () => {
  const mesh = torus(20),
    [a, b] = mesh.faces.indices,
    points = [a, b].map((v) => [...mesh.positions.subarray(3 * v, 3 * v + 3)]);
  const input = joined(mesh, meshOf([...points, [5, 0, 0]], [[0, 1, 2], [1, 0, 2]]));
  for (const goal of [{ ratio: 0.5 }, { error: 0.2 }]) {
    const result = await simplify(input, goal);
    ok(count(result) <= 401 && result.positions.includes(5));
  }
});

Deno.test("simplify() takes a different colour on every face for a picture, not for borders", async () => {
  const input = torus(40), shade = (mesh, face) => 0.5 + centre(mesh, face, 0) / 5;
  const faceColors = Float64Array.from(byFace(input, (face) => [shade(input, face), 0, 0, 1]));
  const [result, kinds] = await withWarnings({ ...input, faceColors }, { faces: 600 });
  deepEqual([count(result), kinds], [600, []]);
  byFace(result, (face) => near(result.faceColors[4 * face], shade(result, face), 0.15));
});

Deno.test("simplify() within a fine error leaves a dense solid few more triangles than it needs", async () => {
  // The bound is 4e-4 of the size. A torus of 2 × 140² triangles meets it.
  const input = torus(200), result = await simplify(input, { error: 0.002 });
  ok(count(result) < 2 * 140 ** 2, `${count(result)}`);
  ok(check(result).solid && distanceBetween(input, result).hausdorff <= 0.002);
});

Deno.test("simplify() does not tear a solid at vertices that float32 cannot tell apart", async () => {
  const ring = torus(20), positions = ring.positions.slice();
  for (let v = 0; v < 400; v += 7) {
    for (let k = 3 * v; k < 3 * v + 3; k++) {
      if (v % 20 < 19) positions[k + 3] = positions[k] + 1e-9 * (positions[k + 3] - positions[k]);
    }
  }
  const input = { ...ring, positions };
  ok(check(input).solid);
  const [result, kinds] = await withWarnings(input, { faces: 200 });
  deepEqual([check(result).solid, kinds], [true, []]);
});
