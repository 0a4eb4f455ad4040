import { deepEqual, equal, ok } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { applyMatrix, applyNTransform } from "../../../geometry/transform/apply_matrix.ts";
import { flatten } from "../../../geometry/model/flatten.ts";
import { determinant, multiplyN } from "../../../geometry/math/matrix.ts";
import { floats, near, scale, shift, triangle } from "../shapes.ts";

const numbers = (length) =>
  fc.array(fc.integer({ min: -3, max: 3 }), { minLength: length, maxLength: length });

Deno.test("normals agree with the winding of their face under any projective map", async () => {
  const up = [0, 0, 1], three = floats(...up, ...up, ...up);
  const source = { ...triangle, normals: three, cornerNormals: three, faceNormals: floats(...up) };
  const property = fc.property(numbers(16), fc.boolean(), (m, affine) => {
    if (affine) [m[3], m[7], m[11], m[15]] = [0, 0, 0, 1];
    fc.pre(determinant(m) !== 0 && m[15] * (m[15] + m[3]) > 0 && m[15] * (m[15] + m[7]) > 0);
    const mesh = flatten(applyMatrix(source, m)), p = mesh.positions;
    const [a, b, c] = [...mesh.faces.indices].map((i) => p.subarray(3 * i, 3 * i + 3));
    const cross = [[1, 2], [2, 0], [0, 1]].map(([j, k]) =>
      (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j])
    );
    const unit = cross.map((x) => x / Math.hypot(...cross));
    near([...mesh.faceNormals, ...mesh.normals, ...mesh.cornerNormals], Array(7).fill(unit).flat());
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("a mirror reverses the faces and keeps a normal on its side", () => {
  const mesh = applyMatrix({ ...triangle, faceNormals: floats(0, 0, 1) }, scale(-2, 1, 1));
  deepEqual([[...mesh.faces.indices], [...mesh.faceNormals]], [[0, 2, 1], [0, 0, 1]]);
});

Deno.test("w is kept with its sign, unless it is 1 throughout", () => {
  const mesh = applyMatrix({ ...triangle, w: floats(-1, 0, 2) }, shift(1));
  near([...mesh.positions, ...mesh.w], [-1, 0, 0, 1, 0, 0, 2, 1, 0, -1, 0, 2]);
  ok(!("w" in applyMatrix({ ...triangle, w: floats(1, 1, 1) }, shift(1))));
});

Deno.test("an ntransform has its translation first, and leaves further coordinates alone", () => {
  const point = { ...triangle, positions: floats(1, 2, 3), dimension: 5, higher: floats(4, 5) };
  const mesh = applyNTransform(point, { rows: 2, columns: 3, values: [1, 10, 20, 0, 2, 0] });
  near([...mesh.positions, ...mesh.higher], [12, 22, 3, 4, 5]);
  equal(mesh.dimension, 5);
});

Deno.test("a product of ntransforms of any sizes acts as one after the other", async () => {
  const size = fc.integer({ min: 4, max: 7 });
  const ntransform = fc.tuple(size, size).chain(([rows, columns]) =>
    numbers(rows * columns).map((values) => ({ rows, columns, values }))
  );
  const padded = ({ w = [1], positions, higher = [] }) =>
    [...w, ...positions, ...higher, 0, 0, 0, 0, 0].slice(0, 9);
  const property = fc.property(ntransform, ntransform, numbers(5), (a, b, [x, y, z, ...rest]) => {
    const point = {
      ...triangle,
      positions: floats(x, y, z),
      dimension: 5,
      higher: floats(...rest),
    };
    near(
      padded(applyNTransform(point, multiplyN(a, b))),
      padded(applyNTransform(applyNTransform(point, a), b)),
    );
  });
  await fc.assert(property, { seed: 1 });
});
