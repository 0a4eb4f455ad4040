import { triangulate } from "../../../geometry/mesh/triangulate.ts";
import { gather, sequence } from "../../../geometry/model/cells.ts";
import { toSurface, toWeldedSurface } from "../../../geometry/solid/surface.ts";
import { deepEqual, equal, match, throws } from "../../assert.ts";
import { list, placed, shift } from "../shapes.ts";
import { cellsOf, listsOf, meshOf } from "../solids.ts";
import { box } from "./shapes.ts";

function soupOf({ positions, faces: { offsets, indices } }) {
  const faces = { offsets, indices: sequence(indices.length) };
  return { kind: "mesh", positions: gather(positions, 3, indices), faces };
}

Deno.test("toWeldedSurface() joins a soup, in a hierarchy too", () => {
  const mesh = toWeldedSurface(list(placed(soupOf(triangulate(box())), shift(5))));
  deepEqual([mesh.positions.length / 3, listsOf(mesh.faces).length], [8, 12]);
  equal(Math.min(...mesh.positions.filter((_, i) => i % 3 === 0)), 5);
});

Deno.test("toWeldedSurface() takes a volume by its surface", () => {
  const layout = { type: "uniform", size: [3, 3, 3], origin: [0, 0, 0], spacing: [1, 1, 1] };
  const mesh = toWeldedSurface({ kind: "volume", layout });
  deepEqual([mesh.positions.length / 3, listsOf(mesh.faces).length], [26, 24]);
});

Deno.test("toWeldedSurface() keeps a colour for each face of a soup", () => {
  const colorOf = (face) => [face / 8, 0, 0, 1];
  const colors = Float64Array.from([...sequence(24)].flatMap((vertex) => colorOf(vertex >> 2)));
  const mesh = toWeldedSurface({ ...soupOf(box()), colors });
  deepEqual([...mesh.faceColors], [...sequence(6)].flatMap(colorOf));
  equal(mesh.colors, undefined);
});

Deno.test("toWeldedSurface() leaves out lines with a warning, and what has no area without", () => {
  const points = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 1, 0], [9, 9, 9]], warnings = [];
  const input = meshOf(points, [[0, 1, 2, 3], [1, 2, 3], [0, 4]], { lines: cellsOf([[1, 4]]) });
  const mesh = toWeldedSurface(input, { onWarning: ({ message }) => warnings.push(message) });
  deepEqual([listsOf(mesh.faces), mesh.positions.length, mesh.lines], [[[0, 1, 2]], 9, undefined]);
  match(warnings.join("\n"), /^left out 2 lines and points[^\n]*$/);
  deepEqual(listsOf(toWeldedSurface(input, { collapsed: "keep" }).faces), [[0, 1, 2, 2], [
    1,
    2,
    2,
  ]]);
});

Deno.test("toSurface() says what is wrong with input that is no surface", () => {
  const points = [[0, 0, 0], [1, 0, 0], [0, 1, 0]];
  throws(() => toSurface(list()), /is empty/);
  throws(() => toSurface(meshOf(points, [])), /a cloud of 3 points/);
  throws(() => toSurface(meshOf(points, [[0, 1]])), /only lines/);
  throws(
    () => toSurface(meshOf(points.with(1, [1, NaN, 0]), [[0, 1, 2]])),
    /vertex 1 is at \(1, NaN, 0\)/,
  );
  throws(() => toWeldedSurface(meshOf(points, [[0, 1, 1]])), /mere line or point/);
});
