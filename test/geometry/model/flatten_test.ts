import { deepEqual, equal, ok, throws } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { flatten } from "../../../geometry/model/flatten.ts";
import { walk } from "../../../geometry/model/walk.ts";
import { cells, floats, list, near, placed, scale, shift, triangle, volumeOf } from "../shapes.ts";

const [red, blue, none] = [[1, 0, 0, 1], [0, 0, 1, 1], [NaN, NaN, NaN, NaN]];
const redTriangle = { ...triangle, faceColors: floats(...red) };
const line = { kind: "skeleton", positions: floats(0, 0, 0, 1, 1, 1), lines: cells([0, 1]) };
const under = (appearance, ...items) => ({ ...list(...items), appearance });

Deno.test("a plain mesh flattens to itself, and nothing to an empty mesh", () => {
  equal(flatten(triangle), triangle);
  deepEqual(flatten(list()), { kind: "mesh", positions: floats(), faces: cells() });
});

Deno.test("order is kept, and NaN marks what a member lacks", () => {
  const mesh = flatten(list(triangle, line, placed(redTriangle, shift(5))));
  deepEqual([mesh.faces, mesh.lines], [cells([0, 1, 2], [5, 6, 7]), cells([3, 4])]);
  near(mesh.positions.subarray(15), [5, 0, 0, 6, 0, 0, 5, 1, 0]);
  near(mesh.faceColors, [...none, ...red]);
});

Deno.test("float32 stays float32 only while nothing is computed", () => {
  const single = { ...triangle, positions: Float32Array.from(triangle.positions) };
  ok(flatten(list(single, single)).positions instanceof Float32Array);
  equal(flatten(list(single, placed(single, shift(0.1)))).positions[9], 0.1);
});

Deno.test("points are divided by w and cut to three coordinates, unless homogeneous", () => {
  const geom = list(line, {
    ...triangle,
    w: floats(1, 2, -1),
    dimension: 4,
    higher: floats(7, 8, 9),
  });
  const mesh = flatten(geom), whole = flatten(geom, { homogeneous: true });
  deepEqual([mesh.w, mesh.higher, mesh.dimension], [undefined, undefined, undefined]);
  near(mesh.positions.subarray(6), [0, 0, 0, 0.5, 0, 0, 0, -1, 0]);
  near([...whole.w, ...whole.higher], [1, 1, 1, 2, -1, 0, 0, 7, 8, 9]);
});

Deno.test("vertices at infinity go with their faces and a warning, unless kept", () => {
  const geom = list({ ...triangle, w: floats(1, 0, 1) }, triangle), warnings = [];
  const mesh = flatten(geom, { onWarning: (warning) => warnings.push(warning.message) });
  deepEqual([mesh.positions.length, mesh.faces, warnings.length], [15, cells([2, 3, 4]), 1]);
  equal(flatten(geom, { infinite: "keep" }).positions[3], Infinity);
});

Deno.test("own colours beat inherited ones, and overrides beat both", () => {
  const speckled = { ...triangle, colors: floats(...red, ...red, ...red) };
  const material = { diffuse: [0, 0, 1], alpha: 0.5, edgecolor: [1, 0, 0] };
  const mesh = flatten(under({ material, face: false }, triangle, redTriangle, speckled, line));
  near(mesh.faceColors, [0, 0, 1, 0.5, ...red, ...none]);
  near(mesh.lineColors, red);
  deepEqual([...mesh.faceMaterials].map((i) => mesh.materials[i].material.diffuse), [
    [0, 0, 1],
    undefined,
    undefined,
  ]);
  const forced = (...overrides) =>
    flatten(under({ material: { ...material, overrides } }, redTriangle, speckled));
  near(forced("diffuse").faceColors, [...blue, ...blue]);
  equal(forced("diffuse").colors, undefined);
  near(forced("alpha").faceColors, [1, 0, 0, 0.5, ...none]);
});

Deno.test("materials, textures and names are shared among the faces that have them", () => {
  const texture = { clamp: "st" }, textured = () => under({ texture }, triangle);
  const mesh = flatten(list(textured(), triangle, { ...textured(), name: "last" }));
  deepEqual([mesh.materials.map((each) => each.texture), [...mesh.faceMaterials]], [[texture], [
    0,
    -1,
    0,
  ]]);
  deepEqual([mesh.parts, [...mesh.faceParts]], [["last"], [-1, -1, 0]]);
});

Deno.test("fields are merged by name, and keep their type unless there are gaps", () => {
  const field = (name, value) => ({
    name,
    on: "cells",
    components: 1,
    values: Uint8Array.of(value),
  });
  const { fields } = flatten(list(
    { ...triangle, fields: [field("a", 1), field("b", 2)] },
    { ...triangle, fields: [field("b", 3)] },
  ));
  deepEqual(fields.map(({ name }) => name), ["a", "b"]);
  near(fields[0].values, [1, NaN]);
  deepEqual(fields[1].values, Uint8Array.of(2, 3));
});

Deno.test("a matrix inside an ntransform applies before it", () => {
  const ntransform = { rows: 2, columns: 2, values: [1, 0, 0, 10] };
  const geom = placed(placed(line, shift(1)), shift(0, 5), { ntransform });
  near(flatten(geom).positions, [10, 5, 0, 20, 6, 1]);
});

Deno.test("any hierarchy of solids keeps them outward, and has the size foretold", async () => {
  const factor = fc.constantFrom(-2, -1, 0.5, 1);
  const octahedron = {
    kind: "sphere",
    radius: 1,
    center: [1, 0, 0],
    appearance: { patchdice: [2, 2] },
  };
  const { solid } = fc.letrec((tie) => ({
    solid: fc.oneof(
      { maxDepth: 4 },
      fc.constant([octahedron, 4 / 3]),
      fc.tuple(tie("solid"), tie("solid")).map((
        [a, b],
      ) => [list(a[0], b[0], a[0]), 2 * a[1] + b[1]]),
      fc.tuple(tie("solid"), factor, factor).map((
        [a, x, y],
      ) => [placed(a[0], scale(x, y, 1)), a[1] * Math.abs(x * y)]),
    ),
  }));
  const property = fc.property(solid, ([geom, volume]) => {
    const mesh = flatten(geom);
    near([volumeOf(mesh)], [volume], 1e-9);
    equal(walk(geom).size.vertices, mesh.positions.length / 3);
  });
  await fc.assert(property, { seed: 1 });
});

Deno.test("the limit counts vertices under the inherited dicing", () => {
  const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] };
  const geom = list(ball, under({ patchdice: [3, 3] }, ball));
  equal(flatten(geom, { limits: { elements: 872 } }).positions.length, 3 * 872);
  throws(() => flatten(geom, { limits: { elements: 871 } }), /872 vertices exceed the limit/);
});
