import { area, volume } from "../../../../geometry/mesh/measures.ts";
import { reverseFaces } from "../../../../geometry/model/select.ts";
import { split } from "../../../../geometry/solid/mod.ts";
import { deepEqual, equal } from "../../../assert.ts";
import { cellsOf, listsOf, meshOf } from "../../solids.ts";
import { box, joined } from "../shapes.ts";

const cube = (at, size) => box([at, at, at], [at + size, at + size, at + size]);

Deno.test("split() gives the largest parts first, each with its own attributes", () => {
  const painted = (mesh, red) => ({ ...mesh, faceColors: new Float64Array(24).fill(red) });
  const model = joined(painted(cube(0, 1), 0.25), painted(cube(5, 3), 0.5), painted(cube(9, 2), 1));
  const summary = (part) => [area(part), part.positions.length / 3, part.faceColors[0]];
  deepEqual(split(model).map(summary), [[54, 8, 0.5], [24, 8, 1], [6, 8, 0.25]]);
  deepEqual(split(model, { largest: 1 }).map(summary), [[54, 8, 0.5]]);
});

Deno.test("split() joins a soup by position, and welds nothing", () => {
  const { positions, faces } = box(), corners = [...faces.indices];
  const points = corners.map((vertex) => [...positions.subarray(3 * vertex, 3 * vertex + 3)]);
  const parts = split({ kind: "quads", positions: Float64Array.from(points.flat()) });
  deepEqual(parts.map((part) => part.positions.length / 3), [24]);
});

Deno.test("a cavity stays with its solid, and what lies in the cavity is a part", () => {
  const rattle = joined(cube(2, 1), reverseFaces(cube(1, 3)), cube(0, 5));
  deepEqual(split(rattle).map((part) => volume(part)), [125 - 27, 1]);
  equal(split(joined(cube(0, 5), cube(1, 3))).length, 2);
});

Deno.test("lines go with the faces that they touch, or make parts of their own", () => {
  const points = [[5, 5, 5], [6, 5, 5], [0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]];
  const parts = split(meshOf(points, [[2, 3, 4]], { lines: cellsOf([[0, 1], [2, 5]]) }));
  deepEqual(parts.map(({ faces, lines }) => [listsOf(faces), listsOf(lines)]), [
    [[[0, 1, 2]], [[0, 3]]],
    [[], [[0, 1]]],
  ]);
});
