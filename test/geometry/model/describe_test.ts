import { deepEqual, equal, throws } from "../../assert.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { meshOf, prism, SQUARE } from "../solids.ts";

const [corners, box] = prism(SQUARE, 3);

Deno.test("a box is counted, bounded and measured", () => {
  const { vertices, faces, triangles, bounds, area, volume, centroid } = describe(
    meshOf(corners, box),
  );
  deepEqual([vertices, faces, triangles, area, volume], [8, 6, 12, 14, 3]);
  deepEqual(bounds, { min: [0, 0, 0], max: [1, 1, 3] });
  deepEqual(centroid, [0.5, 0.5, 1.5]);
});

Deno.test("only a closed and oriented surface has a volume", () => {
  for (const faces of [[], box.slice(1), box.with(0, box[0].toReversed())]) {
    const { volume, centroid } = describe(meshOf(corners, faces));
    deepEqual([volume, centroid], [null, null]);
  }
  equal(describe(meshOf([], [])).bounds, null);
});

Deno.test("a vertex at infinity is counted, but neither bounded nor measured", () => {
  const w = Float64Array.of(1, 1, 1, 1, 1, 1, 0, 1);
  const found = describe(meshOf(corners, [...box, [0, 6], [0, 4]], { w }));
  deepEqual([found.vertices, found.area, found.length, found.volume], [8, 7, 3, null]);
  deepEqual(found.bounds, { min: [0, 0, 0], max: [1, 1, 3] });
  deepEqual(JSON.parse(JSON.stringify(found)), found);
});

Deno.test("the mean colour is of the coloured faces, else of the coloured vertices", () => {
  const colors = new Float64Array(32).fill(0.25), faceColors = new Float64Array(24).fill(NaN);
  const colorsOf = (more) => {
    const { colors, meanColor } = describe(meshOf(corners, box, more));
    return [colors, meanColor];
  };
  deepEqual(colorsOf({ faceColors }), ["none", null]);
  deepEqual(colorsOf({ colors, faceColors }), ["vertex", [0.25, 0.25, 0.25, 0.25]]);
  faceColors.set([1, 0, 0, 1, 0, 0, 1, 1]);
  deepEqual(colorsOf({ faceColors }), ["face", [0.5, 0, 0.5, 1]]);
  deepEqual(colorsOf({ colors, faceColors }), ["both", [0.5, 0, 0.5, 1]]);
});

Deno.test("a field's range is of its finite values, and a vector's of its length", () => {
  const fields = [
    { name: "t", on: "points", components: 1, values: Float32Array.of(NaN, -2, 7) },
    { name: "v", on: "points", components: 2, values: Int8Array.of(3, -4, 5, 12, 6, 8) },
    { name: "unknown", on: "cells", components: 1, values: Float64Array.of(NaN) },
  ];
  const found = describe(meshOf(corners.slice(0, 3), [[0, 1, 2]], { fields })).fields;
  deepEqual(found.map(({ min, max }) => [min, max]), [[-2, 7], [5, 13], [null, null]]);
});

Deno.test("what is no geometry is refused, not described as empty", () => {
  const mesh = meshOf(corners, box);
  throws(() => describe(Promise.resolve(mesh)), /found a promise; await it/);
  throws(() => describe({ mesh }), /pass its \.mesh/);
  throws(() => describe([mesh]), /found an array/);
  throws(() => describe("a.off"), /expected geometry, found a\.off/);
});
