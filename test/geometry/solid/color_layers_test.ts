import { area } from "../../../geometry/mesh/measures.ts";
import { filterFaces } from "../../../geometry/model/select.ts";
import { check, cut, simplify, smooth, subdivide, subtract } from "../../../geometry/solid/mod.ts";
import { deepEqual, equal, ok } from "../../assert.ts";
import { box } from "./shapes.ts";

/** Red that grows with x, and a fixed blue. */
function painted(mesh, blue) {
  const { positions } = mesh, color = (v) => [positions[3 * v] / 2, 0, blue, 1];
  const colors = Array.from({ length: positions.length / 3 }, (_, v) => color(v)).flat();
  return { ...mesh, colors: Float64Array.from(colors) };
}

const block = painted(subdivide(box(), { levels: 2, crease: 30 }), 0);
const drilled = await subtract([block, painted(box([0.7, 0.7, -1], [1.2, 1.2, 3]), 1)]);

/** With the area that the bore has afterwards. */
const STEPS = {
  simplify: [(options) => simplify(drilled, { error: 1e-6, ...options }), 4],
  cut: [
    (options) => cut(drilled, { plane: { point: [0.3, 0, 0], normal: [-1, 0, 0] }, ...options }),
    4,
  ],
  subtract: [
    (options) => subtract([drilled, painted(box([-1, -1, 1.1], [3, 3, 4]), 0)], options),
    2.2,
  ],
  subdivide: [(options) => subdivide(drilled, { crease: 30, ...options }), 4],
  smooth: [(options) => smooth(drilled, { crease: 30, ...options }), 4],
};

for (const [name, [step, bore]] of Object.entries(STEPS)) {
  Deno.test(`${name}() keeps the colours by vertex on either side of a bore's rim`, async () => {
    const kinds = [], result = await step({ onWarning: ({ kind }) => kinds.push(kind) });
    const { colors, faces: { offsets, indices } } = result;
    const areaOf = (blue) =>
      area(filterFaces(result, (face) =>
        indices.subarray(offsets[face], offsets[face + 1])
          .every((v) => Math.abs(colors[4 * v + 2] - blue) < 1e-9)));
    ok(Math.abs(areaOf(1) - bore) < 1e-6, `${areaOf(1)}`);
    deepEqual(kinds, []);
    equal(result.fields, undefined);
    ok(check(result).solid);
  });
}
