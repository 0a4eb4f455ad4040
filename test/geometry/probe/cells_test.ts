import * as fc from "npm:fast-check@^5";
import { indexPieces, prepareCells } from "../../../geometry/probe/sweep.ts";
import { Containment } from "../../../geometry/probe/containment.ts";
import { cutIntoPieces } from "../../../geometry/probe/pieces.ts";
import { Prober } from "../../../geometry/probe/probe.ts";
import { unstructured } from "../../../geometry/volume/layout_parts.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";

const points = (text) => text.split(" ").map((point) => Array.from(point, (c) => c / 2));
const triangle = (r, s) => [1 - r - s, r, s];
const quad = (r, s) => [(1 - r) * (1 - s), r * (1 - s), r * s, (1 - r) * s];
const pixel = (r, s) => [0, 1, 3, 2].map((i) => quad(r, s)[i]);
const tetra = (r, s, t) => [1 - r - s - t, r, s, t];
const prism = (base) => (r, s, t) => [1 - t, t].flatMap((h) => base(r, s).map((n) => n * h));
const quadratic = (base, edges) => (r, s, t) => {
  const n = base(r, s, t);
  return [...n.map((x) => x * (2 * x - 1)), ...edges.split(" ").map(([i, j]) => 4 * n[i] * n[j])];
};
/** Products of the parabolas through 0, ½ and 1, for nodes given in halves. */
const parabolas = (nodes, dimension) => (...rst) =>
  nodes.split(" ").map((node) =>
    rst.slice(0, dimension).reduce(
      (n, x, k) => n * [(1 - x) * (1 - 2 * x), 4 * x * (1 - x), x * (2 * x - 1)][node[k]],
      1,
    )
  );
const QUAD9 = "000 200 220 020 100 210 120 010 110";
const HEX27 = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 " +
  "011 211 101 121 110 112 111";

/** Type, nodes, shape functions, and how many parameters add up to at most 1. */
const SHAPES = [
  [3, "000 200", (r) => [1 - r, r], 1],
  [5, "000 200 020", triangle, 2],
  [8, "000 200 020 220", pixel, 1],
  [9, "000 200 220 020", quad, 1],
  [10, "000 200 020 002", tetra, 3],
  [11, "000 200 020 220 002 202 022 222", prism(pixel), 1],
  [12, "000 200 220 020 002 202 222 022", prism(quad), 1],
  [13, "000 200 020 002 202 022", prism(triangle), 2],
  [14, "000 200 220 020 112", (r, s, t) => [...quad(r, s).map((n) => n * (1 - t)), t], 1],
  [22, "000 200 020 100 110 010", quadratic(triangle, "01 12 20"), 2],
  [24, "000 200 020 002 100 110 010 001 101 011", quadratic(tetra, "01 12 20 03 13 23"), 3],
  [21, "000 200 100", parabolas("0 2 1", 1), 1],
  [28, QUAD9, parabolas(QUAD9, 2), 1],
  [29, HEX27, parabolas(HEX27, 3), 1],
];

const linear = ([x, y, z]) => 1 + 2 * x - 3 * y + 5 * z;
const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const near = (a, b, by = 1e-9) => ok(Math.abs(a - b) <= by, `${a} is not ${b}`);
const spread = (i) => [2, 3, 5].map((n) => (i + 1) * Math.sqrt(n) % 1);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** Each cell is its type followed by its points. */
function layoutOf(nodes, cells) {
  const offsets = [0];
  for (const cell of cells) offsets.push(offsets.at(-1) + cell.length - 1);
  return {
    type: "unstructured",
    positions: Float64Array.from(nodes.flat()),
    cells: {
      offsets: Uint32Array.from(offsets),
      indices: Uint32Array.from(cells.flatMap((cell) => cell.slice(1))),
    },
    cellTypes: Uint8Array.from(cells, ([type]) => type),
  };
}

const single = (type, nodes) => layoutOf(nodes, [[type, ...nodes.keys()]]);

/** The value and the cell at each position, on which the sweep and the index must agree. */
function probe(layout, values, at, onWarning) {
  const numbers = Float64Array.from(
    { length: layout.cellTypes?.length ?? values.length },
    (_, i) => i,
  );
  const fields = [
    { name: "f", on: "points", components: 1, values: Float64Array.from(values) },
    { name: "cell", on: "cells", components: 1, values: numbers },
  ];
  const empty = () => new Float64Array(at.length).fill(NaN), xyz = Float64Array.from(at.flat());
  const [swept, located] = times(
    2,
    () => ({ found: new Uint8Array(at.length), values: [empty(), empty()] }),
  );
  prepareCells(layout, { fields, onWarning })(xyz, swept);
  const locate = indexPieces(new Containment(cutIntoPieces(unstructured(layout), {}), fields));
  at.forEach((_, index) => locate(xyz, index, located));
  deepEqual(swept, located);
  return { found: [...swept.found], values: [...swept.values[0]], cells: [...swept.values[1]] };
}

for (const [type, text, weightsAt, simplex] of SHAPES) {
  Deno.test(`a warped cell of type ${type} follows its shape functions, mirrored or far away`, async () => {
    const share = fc.oneof(
      fc.constantFrom(0, 1),
      fc.integer({ min: 0, max: 999 }).map((n) => n / 999),
    );
    const law = (seed, parameters, mirror, shift) => {
      const sum = Math.max(1, parameters.slice(0, simplex).reduce((a, b) => a + b));
      const weights = weightsAt(...parameters.map((p, k) => k < simplex ? p / sum : p));
      const nodes = points(text).map((node, i) =>
        node.map((x, k) => x + 0.12 * spread(seed + i * i)[k])
      )
        .map(([x, y, z]) => [mirror * (x + y / 2), y - z / 3, 2 * z + x]);
      const at = [0, 1, 2].map((k) => dot(weights, nodes.map((node) => node[k])));
      const moved = (point) => point.map((x) => x + shift), by = 1e-9 + 1e-13 * shift;
      const layout = single(type, nodes.map(moved)), rough = nodes.map((_, i) => Math.sin(i));
      near(probe(layout, nodes.map(linear), [moved(at)]).values[0], linear(at), by);
      near(probe(layout, rough, [moved(at)]).values[0], dot(weights, rough), by);
    };
    const choices = [
      fc.nat(1e4),
      fc.tuple(share, share, share),
      fc.constantFrom(1, -1),
      fc.constantFrom(0, 5e6),
    ];
    await fc.assert(fc.property(...choices, law), { seed: 1, numRuns: 80 });
  });

  Deno.test(`a cell of type ${type} reaches 0.001 of its diagonal past a side or a corner`, () => {
    const nodes = points(text),
      diagonal = Math.sqrt([0, 1, 2].filter((k) => nodes.some((node) => node[k])).length);
    const at = [0.00095, 0.00105].map((share) => share * diagonal)
      .flatMap((gap) => [[0.3, 0, -gap], [-0.6 * gap, -0.8 * gap, 0], [1 + gap, 0, 0]]);
    deepEqual(probe(single(type, nodes), nodes.map(linear), at).found, [1, 1, 1, 0, 0, 0]);
  });
}

Deno.test("a cell that contains a position wins over an earlier one that is only near", () => {
  const nodes = points("000 200 020 002 222"),
    layout = layoutOf(nodes, [[10, 0, 1, 2, 3], [10, 4, 1, 2, 3]]);
  const at = [1e-5, 0, -1e-5].map((past) => [0.25, 0.25, 0.5 + past]);
  deepEqual(probe(layout, nodes.map(linear), at).cells, [1, 0, 0]);
});

Deno.test("a curved cell holds positions outside the box of its nodes", () => {
  const nodes = [[0, 0, 0], [1, 0.4, 0], [0, 1, 0], [0.5, -0.1, 0], [0.5, 0.7, 0], [0, 0.5, 0]];
  const { values } = probe(single(22, nodes), nodes.map(linear), [[0.33, -0.13, 0], [
    0.33,
    -0.14,
    0,
  ]]);
  near(values[0], linear([0.33, -0.13, 0]));
  equal(values[1], NaN);
});

Deno.test("polylines, strips and concave polygons hold only what is on them", () => {
  const nodes = points("000 400 420 220 240 040 002 202 022 222 004 204 224");
  const layout = layoutOf(nodes, [[7, 1, 2, 3, 4, 5, 0], [6, 6, 7, 8, 9], [4, 10, 11, 12]]);
  const on = [[1.8, 0.9, 0], [0.2, 1.9, 0], [0.1, 0.2, 1], [0.9, 0.8, 1], [1, 0.5, 2]];
  const { values, cells } = probe(layout, nodes.map(linear), [...on, [1.2, 1.2, 0], [0.5, 0.5, 2]]);
  deepEqual(cells, [0, 0, 1, 1, 2, NaN, NaN]);
  on.forEach((at, i) => near(values[i], linear(at)));
});

Deno.test("collapsed cells interpolate, and cells that are not finite hold nothing", () => {
  const nodes = [...points("000 200 020 002 202 022 220"), [NaN, 0, 0], [0, Infinity, 0]];
  const cells = [[10, 7, 0, 1, 2], [10, 0, 1, 8, 3], [10, 0, 1, 2, 6], [
    12,
    0,
    1,
    2,
    2,
    3,
    4,
    5,
    5,
  ]];
  const at = [[0.2, 0.3, 0.4], [0, 1, 0.5], [0.8, 0.7, 0]];
  const result = probe(layoutOf(nodes, cells), nodes.map(linear), at);
  deepEqual(result.cells, [3, 3, 2]);
  at.forEach((position, i) => near(result.values[i], linear(position)));
});

Deno.test("just past a very thin cell, values stay within those of its nodes", () => {
  const nodes = points(SHAPES[6][1]).map(([x, y, z]) => [x, y, 1e-7 * z]);
  near(probe(single(12, nodes), [0, 0, 0, 0, 1, 1, 1, 1], [[0.4, 0.3, 1e-3]]).values[0], 1);
});

Deno.test("cells that cannot be probed are named in one warning, and keep their numbers", () => {
  const nodes = points("000 200 020"), warnings = [];
  const layout = layoutOf(nodes, [[42, 0, 1, 2], [0], [10, 0, 1, 2], [42, 0], [5, 0, 1, 2]]);
  deepEqual(probe(layout, [0, 0, 0], [[0.2, 0.2, 0]], (w) => warnings.push(w.message)).cells, [4]);
  equal(warnings.length, 1);
  match(warnings[0], /3 cells .* 10 \(wrong number of points\), 42 /);
});

const BATCHES = {
  "spread out": spread,
  "in a boundary layer": (i) => spread(i).map((x, k) => k === 2 ? x ** 12 : x),
  "in a tight cluster": (i) => spread(i).map((x) => 0.5 + 1e-9 * x),
  "in one spot": () => [0.3, 0.4, 0.5],
  "on a line": (i) => [i / 600, i / 600, i / 600],
  "on an axis": (i) => [0, 0, i / 600],
};

for (const [name, position] of Object.entries(BATCHES)) {
  Deno.test(`positions ${name} are found in a graded grid, with or without a far one`, () => {
    const nodes = times(
      729,
      (i) => [i % 9 / 8, Math.floor(i / 9) % 9 / 8, (Math.floor(i / 81) / 8) ** 6],
    );
    const layout = {
      type: "structured",
      size: [9, 9, 9],
      positions: Float64Array.from(nodes.flat()),
    };
    const at = times(600, position);
    for (const far of [[], [[1e9, -1e9, 1e9]], [[1e308, 0, 0], [-1e308, 0, 0]]]) {
      const { values } = probe(layout, nodes.map(linear), [...at, ...far]);
      at.forEach((point, i) => near(values[i], linear(point)));
      ok(values.slice(at.length).every(Number.isNaN));
    }
  });
}

Deno.test("a prober that is asked often, and so builds an index, answers as to one batch", async () => {
  const law = (seed) => {
    const nodes = times(
      729,
      (i) =>
        [i % 9, Math.floor(i / 9) % 9, Math.floor(i / 81)].map((x, k) =>
          (x + 0.4 * spread(seed + i * i)[k]) / 8
        ),
    );
    const prober = new Prober({
      kind: "volume",
      layout: { type: "structured", size: [9, 9, 9], positions: Float64Array.from(nodes.flat()) },
      fields: [{
        name: "f",
        on: "points",
        components: 1,
        values: Float64Array.from(nodes, (_, i) => Math.sin(i)),
      }],
    });
    const at = [...times(60, (i) => spread(seed + i)), ...nodes.slice(100, 120)];
    const [batch] = prober.probe(Float64Array.from(at.flat())).values;
    deepEqual(at.map((position) => prober.at(position).values?.f ?? NaN), [...batch]);
  };
  await fc.assert(fc.property(fc.nat(1e4), law), { seed: 1, numRuns: 10 });
});

Deno.test("no cells, or no positions, find nothing", () => {
  deepEqual(probe(layoutOf([], []), [], [[0, 0, 0]]).found, [0]);
  deepEqual(probe(single(3, points("000 200")), [0, 1], []).found, []);
});

const SLANTS = {
  plates: ([x, y, z]) => [x, y, x + y + 1e-3 * z],
  needles: ([x, y, z]) => [x, x + 1e-3 * y, 1e-3 * z - x],
};

for (const [name, slant] of Object.entries(SLANTS)) {
  Deno.test(`among slanted ${name}, each position is in its own cell`, () => {
    const nodes = times(
      3 * 81,
      (i) => slant([i % 3 / 2, Math.floor(i / 3) % 9 / 8, Math.floor(i / 27) / 8]),
    );
    const layout = {
      type: "structured",
      size: [3, 9, 9],
      positions: Float64Array.from(nodes.flat()),
    };
    const at = times(400, spread), past = times(40, (i) => spread(i).with(2, 1.1));
    const { cells, found } = probe(layout, nodes.map(linear), [...at, ...past].map(slant));
    const cellOf = ([x, y, z]) =>
      Math.floor(2 * x) + 2 * Math.floor(8 * y) + 16 * Math.floor(8 * z);
    deepEqual(cells.slice(0, 400), at.map(cellOf));
    ok(found.every(Boolean));
  });
}
