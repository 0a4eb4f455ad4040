import { streamlines } from "../../../geometry/fields/streamlines.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { deepEqual, equal, match, ok, throws } from "../../assert.ts";
import { near } from "../shapes.ts";
import { asSimplices } from "./cell_meshes.ts";
import { cube, onCells, sampled, shaken, triples, watched, withFields } from "./samples.ts";

const box = (U, more = {}) => sampled(cube(4, -1, 1), { U, ...more });
const endOf = ({ positions }) => positions.subarray(-3);
const fieldOf = ({ fields }, wanted) => fields.find(({ name }) => name === wanted).values;
const swirl = (x, y) => [0.5 - y, x - 0.5, 0.1];

Deno.test("a helix is followed to its length in grids, hexahedra and tetrahedra, with fields and time", () => {
  const functions = { U: swirl, height: (_x, _y, z) => z },
    length = 2,
    time = length / Math.hypot(0.3, 0.1);
  const hexahedra = sampled(shaken(4, 1), functions);
  for (const volume of [sampled(cube(3), functions), hexahedra, asSimplices(hexahedra)]) {
    const line = streamlines(volume, [[0.8, 0.5, 0.2]], { length });
    const points = triples(line.positions), times = [...fieldOf(line, "IntegrationTime")];
    const helix = (t) => [0.5 + 0.3 * Math.cos(t), 0.5 + 0.3 * Math.sin(t), 0.2 + 0.1 * t];
    near(line.positions, times.flatMap(helix), 1e-8);
    near([times.at(-1)], [time], 1e-8);
    near(fieldOf(line, "height"), points.map((p) => p[2]));
    near([describe(line).length], [length], 3e-4);
  }
});

Deno.test("a line ends on the edge, either way, and always runs with the flow", () => {
  const volume = box((x, y) => [1, y, 0 * x]), seeds = [[0, 0.1, 0]];
  const ends = (direction) => {
    const line = streamlines(volume, seeds, { direction }), points = triples(line.positions);
    ok(points.every((p, i) => i === 0 || p[0] > points[i - 1][0] + 1e-5), "no point is crowded");
    return [...points[0], ...points.at(-1)];
  };
  const first = [-1, 0.1 / Math.E, 0], last = [1, 0.1 * Math.E, 0];
  near(ends("forward"), [...seeds[0], ...last], 3e-4);
  near(ends("backward"), [...first, ...seeds[0]], 3e-4);
  near(ends("both"), [...first, ...last], 3e-4);
});

Deno.test("a line stops at a sink, straight or spiral, without a warning", () => {
  for (const spin of [0, 3]) {
    const volume = box((x, y, z) => [0.1 - x - spin * y, spin * (x - 0.1) - y, -z]);
    const [line, warnings] = watched((options) => streamlines(volume, [[0.6, 0.3, 0.2]], options));
    near(endOf(line), [0.1, 0, 0], 1e-7);
    deepEqual(warnings, []);
  }
});

Deno.test("flat data keeps a line in its plane, and a field on cells is followed too", () => {
  const plane = sampled({ ...cube(4), size: [5, 5, 1] }, { U: swirl });
  near(endOf(streamlines(plane, [[0.75, 0.5, 0]], { length: Math.PI / 4 })), [0.25, 0.5, 0], 1e-8);
  const wind = { name: "W", on: "cells", components: 2, values: Float32Array.of(1, 1) };
  near(
    endOf(streamlines(withFields(sampled(cube(1)), wind), [[0.5, 0, 0.5]])),
    [1, 0.5, 0.5],
    2e-3,
  );
});

Deno.test("a hidden cell and a NaN each stop a line", () => {
  const layout = { ...cube(1), size: [4, 2, 2] }, seeds = [[0.5, 0.5, 0.5]];
  const ghosts = onCells("vtkGhostType", [0, 32, 0], Uint8Array);
  const walled = withFields(sampled(layout, { U: () => [1, 0, 0] }), ghosts);
  near(endOf(streamlines(walled, seeds)), [1, 0.5, 0.5], 2e-3);
  const gappy = sampled(layout, { U: (x) => [x < 3 ? 1 : NaN, 0, 0] });
  const [line, warnings] = watched((options) => streamlines(gappy, seeds, options));
  near(endOf(line), [2, 0.5, 0.5], 1e-6);
  deepEqual(warnings, ["1 line stopped where the field is not finite"]);
});

Deno.test("seeds that give no line, and lines that never end, are counted", () => {
  const seeds = [[5, 0, 0], [0, 0, 0], [0.5, 0, 0], [NaN, 0, 0], [1e-5, 0, 0]];
  const [result, warnings] = watched((options) =>
    streamlines(box((x, y) => [-y, x, 0]), seeds, options)
  );
  equal(describe(result).polylines, 2);
  match(
    warnings.join("\n"),
    /2 seeds outside.*\n.*1 seed where the flow rests.*\n1 line.*tiny steps\n1 line.*10 diagonals/,
  );
});

Deno.test("a wrong field, length or seed is refused", () => {
  const volume = box(swirl, { p: () => 1, V: swirl }), seeds = [[0, 0, 0]];
  const refusals = [
    [seeds, {}, /name a field.*"U", "V"/],
    [seeds, { field: "u" }, /no field is named "u"; the vectors are "U", "V"/],
    [seeds, { field: "p" }, /"p" is a scalar/],
    [seeds, { field: "U", length: 0 }, /above 0/],
    [seeds, { field: "U", direction: "up" }, /no direction/],
    [seeds, { field: "U", limits: { elements: 5 } }, /exceed the limit/],
    [[[0, 0]], { field: "U" }, /three numbers/],
    [[[9, 0, 0]], { field: "U" }, /no seed is within the data.*\(-1, -1, -1\) to \(1, 1, 1\)/],
  ];
  for (const [seeds, options, message] of refusals) {
    throws(() => streamlines(volume, seeds, options), { name: "OoglError", message });
  }
});
