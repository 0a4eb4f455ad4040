import * as fc from "npm:fast-check@^5";
import { clip, clipRange, ribbons } from "../../../geometry/mesh/clip.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

function cells(lists) {
  const offsets = [0];
  for (const list of lists) offsets.push(offsets.at(-1) + list.length);
  return { offsets: Uint32Array.from(offsets), indices: Uint32Array.from(lists.flat()) };
}

function polygon(points) {
  const positions = Float64Array.from(points.flatMap(([x, y]) => [x, y, 0]));
  return { kind: "mesh", positions, faces: cells([points.map((_, i) => i)]) };
}

const area = (geom) => describe(geom).area;
const near = (a, b) => ok(Math.abs(a - b) < 1e-9, `${a} is not ${b}`);
const U = polygon([[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]]);

Deno.test("clip() parts the arms of a concave face, and keeps its base whole", () => {
  for (const level of [1, 2]) {
    const arms = clip(U, { axis: [0, 1, 0], min: level });
    deepEqual([...arms.faces.offsets], [0, 4, 8]);
    near(area(arms), 2 * (3 - level));
  }
  deepEqual([...clip(U, { axis: [0, 1, 0], max: 2 }).faces.offsets], [0, 8]);
  // The two corners of the notch lie on the cut, where other faces may share them.
  deepEqual([...clip(U, { axis: [0, 1, 0], max: 1 }).faces.offsets], [0, 6]);
});

Deno.test("the two sides of a cut through a jagged face add up to its area", async () => {
  const small = fc.integer({ min: -2, max: 2 });
  const heights = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 12 });
  const law = (tops, x, y, level) => {
    fc.pre(x !== 0 || y !== 0);
    const face = polygon([[tops.length - 1, 0], [0, 0], ...tops.map((top, i) => [i, top])]);
    const whole = tops.slice(1).reduce((sum, top, i) => sum + (top + tops[i]) / 2, 0);
    const sides = [{ min: level }, { max: level }].map((to) =>
      clip(face, { axis: [x, y, 0], ...to })
    );
    near(area(sides[0]) + area(sides[1]), whole);
  };
  const level = fc.integer({ min: -8, max: 16 }).map((n) => n / 2);
  await fc.assert(fc.property(heights, small, small, level, law), { seed: 1, numRuns: 500 });
});

Deno.test("clip() shares new vertices, and interpolates what vertices and corners carry", () => {
  const square = {
    ...polygon([[0, 0], [2, 0], [2, 2], [0, 2]]),
    faces: cells([[0, 1, 2], [0, 2, 3]]),
    cornerUvs: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1),
    fields: [{ name: "x", on: "points", components: 1, values: Uint8Array.of(0, 2, 2, 0) }],
  };
  const { positions, faces, cornerUvs, fields } = clip(square, { max: 0.5 });
  equal(positions.length, 3 * 5);
  fields[0].values.forEach((x, i) => equal(x, positions[3 * i]));
  faces.indices.forEach((vertex, at) =>
    equal(cornerUvs[2 * at + 1], positions[3 * vertex + 1] / 2)
  );
});

Deno.test("clip() cuts lines, segments and points", () => {
  const base = polygon([[0, 0], [4, 0], [4, 1], [0, 1], [0, 7], [9, 9]]);
  const mesh = { ...base, faces: cells([[1, 0], [2]]), lines: cells([[0, 1, 2, 3], [5]]) };
  const kept = clip(mesh, { max: 1 });
  deepEqual([...kept.lines.offsets], [0, 2, 4]);
  deepEqual([...kept.faces.offsets], [0, 2]);
  near(describe(kept).length, 3);
  deepEqual(clipRange(kept, { axis: [0, 1, 0] }), [0, 7]);
});

Deno.test("spheres and cylinders cut edges where they really cross", () => {
  const face = polygon([[0, 3], [12, 3], [0, 12]]);
  for (const by of ["sphere", "cylinder"]) {
    near(area(clip(face, { by, axis: [0, 0, 7], max: 5 })), 4);
    near(area(clip(face, { by, axis: [0, 0, 7], min: [3, 4, 0] })), 50);
  }
});

Deno.test("ribbons() span the range, and refuse a count past the limits", () => {
  const square = polygon([[0, 0], [5, 0], [5, 1], [0, 1]]);
  const ranges = ribbons(square, { count: 3 }).items.map((ribbon) => clipRange(ribbon));
  deepEqual(ranges, [[0, 1], [2, 3], [4, 5]]);
  throws(() => ribbons(square, { count: 1e9 }), /limit/);
});
