import { deepEqual, equal, ok, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { flatten } from "../../../geometry/model/flatten.ts";
import { dicePatch } from "../../../geometry/shapes/patch.ts";
import { meshSize, toMesh } from "../../../geometry/shapes/tessellate.ts";
import { cells, floats, near, volumeOf } from "../shapes.ts";

const grid = (nu, nv, more) => ({
  kind: "grid",
  nu,
  nv,
  positions: new Float64Array(3 * nu * nv),
  ...more,
});
const patch = (degreeU, degreeV, points, more) => ({
  degreeU,
  degreeV,
  rational: false,
  points: floats(...points),
  ...more,
});
const rows = (values, width = 3) =>
  Array.from(
    { length: values.length / width },
    (_, i) => [...values.subarray(width * i, width * (i + 1))],
  );
const ball = { kind: "sphere", radius: 2, center: [0, 0, 0] };

Deno.test("wrapping a grid adds cells, and a grid one vertex wide is a polyline", () => {
  deepEqual(
    toMesh(grid(3, 2, { wrapU: true })).faces,
    cells([0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5]),
  );
  deepEqual(toMesh(grid(1, 3, { wrapU: true })).lines, cells([0, 1, 2]));
  deepEqual(toMesh(grid(1, 3, { wrapV: true })).lines, cells([0, 1, 2, 0]));
});

Deno.test("meshSize() foretells the vertices and cells of any grid", async () => {
  const side = fc.nat(4);
  const property = fc.property(side, side, fc.boolean(), fc.boolean(), (nu, nv, wrapU, wrapV) => {
    const shape = grid(nu, nv, { wrapU, wrapV }), { faces, lines = cells() } = toMesh(shape);
    const size = meshSize(shape, [10, 10]);
    equal(size.faces, faces.offsets.length + lines.offsets.length - 2);
    ok(size.corners >= faces.indices.length + lines.indices.length);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a polyline without colours takes the last one before it", () => {
  const [red, green, none] = [[1, 0, 0, 1], [0, 1, 0, 1], [NaN, NaN, NaN, NaN]];
  const mesh = toMesh({
    kind: "polylines",
    positions: new Float64Array(18),
    counts: Int32Array.of(-1, 2, -3),
    colorCounts: Int32Array.of(0, 2, 0),
    palette: floats(...red, ...green),
  });
  deepEqual(mesh.lines, cells([0], [1, 2], [3, 4, 5, 3]));
  deepEqual(rows(mesh.lineColors, 4), [none, none, green]);
  deepEqual(rows(mesh.colors, 4), [none, red, green, green, green, green]);
});

Deno.test("a box has four edges along each axis", () => {
  const mesh = toMesh({ kind: "box", positions: floats(0, 0, 0, 2, 4, 6), w: floats(1, 2) });
  const points = rows(mesh.positions);
  const lengths = rows(mesh.lines.indices, 2).map(([a, b]) =>
    Math.hypot(...points[a].map((x, k) => x - points[b][k]))
  );
  deepEqual(lengths.sort(), [1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3]);
});

Deno.test("a patch faces along dP/dv × dP/du, and blends the values at its corners", () => {
  const square = patch(1, 1, [0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1], {
    uvs: floats(0, 0, 1, 0, 0, 1, 1, 1),
  });
  const mesh = toMesh({ kind: "patches", patches: [square] }, { dice: [3, 5] });
  near([volumeOf(mesh)], [-1 / 3]);
  near(mesh.normals, Array(15).fill([0, 0, -1]).flat());
  near(mesh.uvs, rows(mesh.positions).flatMap(([x, y]) => [x, y]));
});

Deno.test("a patch of degree 12 with evenly spaced control points is evenly spaced", () => {
  const points = Array.from({ length: 169 }, (_, i) => [i % 13, Math.floor(i / 13), 0]).flat();
  const expected = [0, 4, 8, 12].flatMap((x) => [0, 6, 12].flatMap((y) => [x, y, 0]));
  near(dicePatch(patch(12, 12, points), [4, 3]).positions, expected);
});

Deno.test("a rational octant lies on the sphere, with radial normals even at its pole", () => {
  const arc = [[1, 0, 1], [1, 1, Math.SQRT1_2], [0, 1, 1]];
  const points = arc.flatMap(([r, z, a]) =>
    arc.flatMap(([x, y, b]) => [r * x, r * y, z, 1].map((c) => c * a * b))
  );
  const mesh = flatten({ kind: "patches", patches: [patch(2, 2, points, { rational: true })] });
  near(rows(mesh.positions).map((p) => Math.hypot(...p)), Array(100).fill(1));
  near(mesh.normals, mesh.positions.map((x) => -x), 1e-5);
});

Deno.test("patches that run along a border in opposite directions share its vertices exactly", async () => {
  const point = fc.array(fc.double({ min: -9, max: 9, noNaN: true }), {
    minLength: 3,
    maxLength: 3,
  });
  const property = fc.property(fc.array(point, { minLength: 2, maxLength: 6 }), (border) => {
    const degree = border.length - 1, far = [1, 2, 3];
    const a = patch(degree, 1, [...border, ...border.map(() => far)].flat());
    const b = patch(1, degree, border.toReversed().flatMap((p) => [...p, ...far]));
    const first = rows(dicePatch(a, [7, 2]).positions).filter((_, i) => i % 2 === 0);
    near(first.flat(), rows(dicePatch(b, [2, 7]).positions).slice(0, 7).reverse().flat(), 0);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a sphere's octants face outward and meet exactly", () => {
  near([volumeOf(toMesh(ball, { dice: 2 }))], [4 / 3 * 8]);
  const mesh = toMesh({ ...ball, center: [0.1, 0.2, 0.3] });
  equal(mesh.positions.length, 3 * 800);
  equal(new Set(rows(mesh.positions).map(String)).size, 36 * 17 + 2);
  near(mesh.positions, mesh.normals.map((n, i) => 2 * n + [0.1, 0.2, 0.3][i % 3]));
});

Deno.test("curved spheres are moved by a translation of their space", () => {
  for (
    const [space, tan, atan] of [["hyperbolic", Math.tanh, Math.atanh], [
      "spherical",
      Math.tan,
      Math.atan,
    ]]
  ) {
    const mesh = flatten({ kind: "sphere", radius: 0.5, center: [0, 0, 0.7], space });
    const zs = rows(mesh.positions).map((p) => p[2]);
    near([Math.min(...zs), Math.max(...zs)], [tan(0.7 - atan(0.5)), tan(0.7 + atan(0.5))]);
  }
});

Deno.test("a rectangular mapping follows longitude and height, and no mapping gives NaN", () => {
  const { uvs, normals } = toMesh({ ...ball, mapping: "rectangular" });
  const back = rows(uvs, 2).flatMap(([s, t]) => {
    const z = 2 * t - 1, ring = Math.sqrt(1 - z * z);
    return [ring * Math.cos(2 * Math.PI * s), ring * Math.sin(2 * Math.PI * s), z];
  });
  near(back, normals);
  for (const mapping of ["sinusoidal", "cylindrical", "stereographic", "oneface"]) {
    ok(toMesh({ ...ball, mapping }).uvs.every(Number.isFinite));
  }
});

Deno.test("dice wins over patchdice, means 10 below 2, and meets the limit", () => {
  const shape = { ...ball, appearance: { patchdice: [3, 0] } };
  equal(toMesh(shape).positions.length, 3 * 8 * 30);
  equal(toMesh(shape, { dice: 2 }).positions.length, 3 * 8 * 4);
  throws(() => toMesh(shape, { dice: 1e6 }), /vertices exceed the limit/);
});
