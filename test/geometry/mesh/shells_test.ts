import { describe } from "../../../geometry/model/describe.ts";
import { orient } from "../../../geometry/mesh/orient.ts";
import { deepEqual, equal } from "../../assert.ts";
import { meshOf, prism, SQUARE, U_SHAPE } from "../solids.ts";

function cube(corner, size, side) {
  const [points, faces] = prism(SQUARE, 1);
  const placed = points.map((point) => point.map((x) => corner + size * x));
  return meshOf(placed, side > 0 ? faces : faces.map((face) => face.toReversed()));
}

Deno.test("a shell is inverted unless it faces outward, or into a cavity in a solid", () => {
  const cases = [
    [0, cube(0, 1, 1)],
    [1, cube(0, 1, -1)],
    [1, cube(0, 2, 1), cube(5, 1, -1)],
    [1, cube(0, 2, 1), cube(2, 1, -1)],
    [0, cube(0, 9, 1), cube(1, 7, -1), cube(2, 5, 1)],
    [1, cube(0, 9, 1), cube(1, 7, -1), cube(2, 5, -1)],
    [1, cube(0, 9, 1), cube(1, 7, 1)],
    [2, cube(0, 9, -1), cube(1, 7, 1)],
  ];
  for (const [shells, ...items] of cases) {
    equal(describe({ kind: "list", items }).inverted.shells, shells);
    deepEqual(describe(orient({ kind: "list", items })).inverted, { shells: 0, places: [] });
  }
});

Deno.test("an inverted shell is located by one of its vertices", () => {
  const { places } = describe({ kind: "list", items: [cube(0, 2, 1), cube(5, 1, -1)] }).inverted;
  deepEqual(places, [[5, 5, 5]]);
});

Deno.test("cavities are found in the wall of a cup that holds many solids", () => {
  const [points, faces] = prism(U_SHAPE, 1), items = [meshOf(points, faces)];
  for (let i = 0; i < 200; i++) {
    const { positions, ...small } = cube(0, 0.001, i % 5 ? 1 : -1);
    const corner = [i % 5 ? 1.5 : 2.5, 1.1 + i / 200, 0.5];
    items.push({ ...small, positions: positions.map((x, at) => x + corner[at % 3]) });
  }
  equal(describe({ kind: "list", items }).inverted.shells, 0);
});
