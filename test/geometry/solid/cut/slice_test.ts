import { volume } from "../../../../geometry/mesh/measures.ts";
import { gather } from "../../../../geometry/model/cells.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { filterFaces, reverseFaces } from "../../../../geometry/model/select.ts";
import { slice } from "../../../../geometry/solid/cut/slice.ts";
import { deepEqual, equal, match, ok, throws } from "../../../assert.ts";
import { meshOf, prism } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

const UP = { normal: [0, 0, 1] };
const at = (axis, level) => ({
  point: [level, level, level],
  normal: [0, 1, 2].map((k) => +(k === axis)),
});
const near = (got, want, tolerance = 1e-12) =>
  ok(Math.abs(got - want) <= tolerance, `${got} is not ${want}`);

/** The signed area of each line, which must be closed, as seen from far along `axis`; in rising order. */
function areas({ positions: p, lines: { offsets, indices } }, axis = 2) {
  const u = (axis + 1) % 3, v = (axis + 2) % 3;
  return Array.from(offsets.subarray(1), (end, line) => {
    equal(indices[offsets[line]], indices[end - 1]);
    let sum = 0;
    for (let k = offsets[line] + 1; k < end; k++) {
      const a = 3 * indices[k - 1], b = 3 * indices[k];
      sum += (p[a + u] * p[b + v] - p[a + v] * p[b + u]) / 2;
    }
    return sum;
  }).sort((a, b) => a - b);
}

Deno.test("a cube of separate faces has one hexagon as its section", () => {
  const plane = { point: [1, 1, 1], normal: [1, 1, 1] };
  const { positions, faces } = box();
  const quads = { kind: "quads", positions: gather(positions, 3, faces.indices) };
  const { polylines, length } = describe(slice(quads, { plane }));
  equal(polylines, 1), near(length, 6 * Math.SQRT2);
});

Deno.test("lines are joined across cracks that rounding left, but not across gaps", () => {
  const { positions, faces } = box();
  const count = (noise) => {
    const corners = gather(positions, 3, faces.indices).map((x, i) => x + noise * Math.sin(i));
    const section = slice({ kind: "quads", positions: corners }, { plane: at(2, 1) });
    return [describe(section).polylines, section.positions.length / 3];
  };
  deepEqual([count(1e-8), count(1e-3)], [[1, 4], [4, 8]]);
});

Deno.test("outlines run counter-clockwise and holes clockwise, seen from above", () => {
  const hollow = joined(box([0, 0, 0], [4, 4, 4]), reverseFaces(box([1, 1, 1])));
  for (const axis of [0, 1, 2]) {
    deepEqual(areas(slice(hollow, { plane: at(axis, 2) }), axis), [-4, 16]);
  }
  deepEqual(areas(slice(hollow, { plane: { point: [0, 0, 2], normal: [0, 0, -3] } })), [-16, 4]);
});

Deno.test("layers lie at their middles, and their areas add up to the volume", () => {
  const heights = slice(box(), { plane: UP, count: 4 }).positions.filter((_, i) => i % 3 === 2);
  deepEqual([...new Set(heights)], [0.25, 0.75, 1.25, 1.75]);
  const ring = torus(24), all = areas(slice(ring, { plane: UP, count: 201 }));
  equal(all.length, 2 * 201);
  near(all.reduce((a, b) => a + b) / 201, volume(ring), 1e-3);
});

Deno.test("a plane may lie in faces, run along edges or cross a concave face twice", () => {
  for (const level of [0, 2]) deepEqual(areas(slice(box(), { plane: at(2, level) })), [4]);
  const notched = meshOf(...prism([[0, 0], [4, 0], [4, 3], [2, 1], [1, 2], [0, 1]], 1));
  const found = [1, 1.5, 2].map((y) => slice(notched, { plane: at(1, y) }));
  deepEqual(found.map((section) => areas(section, 1)), [[4], [1, 1.5], [1]]);
  equal(describe(found[2]).length, 4);
});

Deno.test("an open surface gives an open line, and a flipped face does not break one", () => {
  const open = slice(filterFaces(box(), (face) => face !== 3), { plane: at(2, 1) });
  deepEqual([describe(open).polylines, describe(open).length], [1, 6]);
  deepEqual(
    areas(slice(reverseFaces(box(), (face) => face === 3), { plane: at(2, 1) })).map(Math.abs),
    [4],
  );
});

Deno.test("colours and fields come along on the vertices", () => {
  const cube = box(), field = (name, on, values) => ({ name, on, components: 1, values });
  const { colors, fields } = slice({
    ...cube,
    faceColors: Float64Array.from({ length: 24 }, (_, i) => [1, 0.5, 0, 1][i % 4]),
    fields: [
      field("z", "points", cube.positions.filter((_, i) => i % 3 === 2)),
      field("id", "cells", new Int32Array(6).fill(7)),
    ],
  }, { plane: at(2, 0.5) });
  deepEqual([...colors.subarray(12)], [1, 0.5, 0, 1]);
  deepEqual(fields.map(({ on, values }) => [on, ...new Set(values)]), [["points", 0.5], [
    "points",
    7,
  ]]);
});

Deno.test("a plane that misses warns, and bad counts are refused", () => {
  const warnings = [], onWarning = ({ message }) => warnings.push(message);
  equal(slice(box(), { plane: at(0, -1), onWarning }).positions.length, 0);
  slice(filterFaces(box(), (face) => face === 0), { plane: UP, count: 3, onWarning });
  match(warnings.join("\n"), /from x = 0 to 2, so there is no section\n.*from z = /);
  throws(() => slice(box(), { plane: UP, count: 0 }), /whole number/);
  throws(() => slice(box(), { plane: UP, count: 30, limits: { elements: 100 } }), /240 segments/);
});
