import * as fc from "npm:fast-check@^5";
import { deepEqual, equal, ok } from "../../assert.ts";
import { ATTRIBUTES, columnsOf, elementCount } from "../../../geometry/model/attributes.ts";
import { Blends, carry, NO_ORIGIN } from "../../../geometry/model/carry.ts";
import { clip, createMesh, merge, triangulate, weld } from "../../../geometry/mod.ts";

const positions = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]];
const labels = { name: "id", values: Int32Array.of(1, 2, 4, 8) };

/** A square and a line with a value in every row of the table, whatever rows it has. */
function everything() {
  const bare = createMesh({ positions, faces: [[0, 1, 2, 3]], lines: [[0, 2]] });
  const rows = Object.entries(ATTRIBUTES).filter(([, { moves }]) => moves !== "point");
  const arrays = rows.map(([key, { on, width, list }]) => {
    const one = list ? [0] : Array.from({ length: width }, (_, k) => k ? 0 : 1);
    return [key, Array(elementCount(bare, on)).fill(one)];
  });
  const fields = [labels, { name: "load", on: "cells", values: [7] }];
  return createMesh({
    ...bare,
    ...Object.fromEntries(arrays),
    materials: [{}],
    parts: ["a"],
    fields,
  });
}

Deno.test("operations leave every column of the table with one value for each element", () => {
  const mesh = everything(), names = (of) => columnsOf(of).map(({ key, label }) => key ?? label);
  const merged = weld(merge([mesh, mesh])).mesh;
  for (const result of [clip(mesh, { max: 1 }), triangulate(mesh), merged]) {
    // Rest vertices number the deformation of one mesh, and mean nothing among those of others.
    const kept = names(mesh).filter((name) => result !== merged || !/restVertices/i.test(name));
    deepEqual(names(result), kept);
    for (const { on, width, values, label } of columnsOf(result)) {
      equal(values.length, width * elementCount(result, on), label);
      ok(values.every(Number.isFinite), label);
    }
  }
});

Deno.test("a blend reproduces a linear function of position", async () => {
  const f = ([x, y]) => 3 * x - 5 * y + 1;
  const mesh = createMesh({ positions, fields: [{ name: "f", values: positions.map(f) }] });
  const weights = fc.array(fc.integer({ min: 1, max: 99 }), { minLength: 1, maxLength: 4 });
  const holds = (weights) => {
    const blends = new Blends(), sum = weights.reduce((a, b) => a + b);
    weights.forEach((weight, vertex) => blends.add(vertex, weight / sum));
    blends.end();
    const { positions: point, fields } = carry(mesh, { vertices: blends.stencils() });
    const x = weights.reduce((total, weight, i) => total + weight * positions[i][0], 0) / sum;
    ok(Math.abs(point[0] - x) < 1e-14 && Math.abs(fields[0].values[0] - f(point)) < 1e-13);
  };
  await fc.assert(fc.property(weights, holds), { seed: 1 });
});

Deno.test("copies keep their type, and an element with no origin has no value", () => {
  const mesh = everything();
  deepEqual(carry(mesh, { vertices: Uint32Array.of(3, 0) }).fields[0].values, Int32Array.of(8, 1));
  const patched = carry(mesh, { faces: Uint32Array.of(NO_ORIGIN, 0) });
  deepEqual(patched.faceMaterials, Int32Array.of(-1, 0));
  deepEqual([...patched.fields[1].values], [NaN, 7]);
  equal(patched.positions, mesh.positions);
});

Deno.test("normals stay unit, labels are not summed, and appended elements build on each other", () => {
  const blends = new Blends();
  blends.between(0, 1, 0.75), blends.between(0, 2, 0.5);
  const stencils = { ...blends.stencils(), appended: true };
  const old = {
    positions: Float64Array.of(0, 0, 0, 8, 0, 0),
    normals: Float64Array.of(12, 0, 0, 0, 16 / 3, 0),
    faceParts: Int32Array.of(4, 9),
  };
  const result = carry(old, { vertices: stencils, faces: stencils });
  deepEqual([...result.positions], [0, 0, 0, 8, 0, 0, 6, 0, 0, 3, 0, 0]);
  deepEqual([...result.normals.subarray(6, 9)], [0.6, 0.8, 0]);
  deepEqual(result.faceParts, Int32Array.of(4, 9, 9, 4));
});

Deno.test("merge() gives NaN to the objects that lack what others have", () => {
  const plain = createMesh({ positions, faces: [0, 1, 2] });
  const both = merge([plain, createMesh({ ...plain, name: "b", fields: [labels] })].values());
  deepEqual([...both.faces.indices], [0, 1, 2, 4, 5, 6]);
  deepEqual([...both.fields[0].values], [NaN, NaN, NaN, NaN, 1, 2, 4, 8]);
  deepEqual([both.parts, [...both.faceParts]], [["b"], [-1, 0]]);
  equal(merge([]).positions.length, 0);
});
