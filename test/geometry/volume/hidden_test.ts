import { bounds, describe, probe, resample } from "../../../geometry/mod.ts";
import { withoutHidden } from "../../../geometry/volume/hidden.ts";
import { positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import { render } from "../../../render/mod.ts";
import { deepEqual, equal } from "../../assert.ts";

const uniform = { type: "uniform", size: [4, 2, 2], origin: [0, 0, 0], spacing: [1, 1, 1] };
const { size } = uniform, axes = size.map((length) => Float64Array.from({ length }, (_, i) => i));
const LAYOUTS = [
  uniform,
  { type: "rectilinear", size, axes },
  { type: "structured", size, positions: positionsOf(uniform) },
  unstructured(uniform),
];
const field = (name, on, values) => ({ name, on, components: 1, values });
/** x, but nonsense on the first points, which only the first cube has. */
const f = field("f", "points", Float64Array.from({ length: 16 }, (_, i) => i % 4 || -1e6));
const MARKS = {
  "a ghost cell": field("vtkGhostType", "cells", Uint8Array.of(1, 0, 0)),
  "a hidden cell": field("vtkGhostType", "cells", Uint8Array.of(32, 0, 0)),
  "a blanked point": field("vtkGhostType", "points", new Uint8Array(16).fill(1).with(4, 2)),
};

for (const layout of LAYOUTS) {
  for (const [name, marks] of Object.entries(MARKS)) {
    const volume = { kind: "volume", layout, fields: [f, marks] };
    Deno.test(`${name} counts for nothing in ${layout.type} data`, () => {
      const { cells, vertices, area, fields: [{ min, max }] } = describe(volume);
      deepEqual([cells, vertices, area, min, max], [2, 12, 10, 1, 3]);
      deepEqual(bounds(volume), { min: [1, 0, 0], max: [3, 1, 1] });
      const along = (method, ...xs) => probe(volume, xs.map((x) => [x, 0.5, 0.5]), { method });
      for (const method of ["linear", "delaunay", ...layout === uniform ? ["cubic"] : []]) {
        deepEqual(along(method, 0.5, 1, 1.5).map(({ values }) => values?.f), [undefined, 1, 1.5]);
      }
      const [{ index, values }] = probe(volume, [[0, 1, 1]], { method: "nearest" });
      deepEqual([index, values.f], [13, 1]);
      deepEqual([...resample(volume, { size: [3, 1, 1] }).fields[0].values], [1, 2, 3]);
    });
  }
}

Deno.test("a picture is that of the visible cells, and has their range of colours", () => {
  const volume = { kind: "volume", layout: uniform, fields: [MARKS["a hidden cell"], f] };
  const layout = { ...uniform, size: [3, 2, 2], origin: [1, 0, 0] };
  const rest = {
    kind: "volume",
    layout: unstructured(layout),
    fields: [{ ...f, values: f.values.filter((x) => x > 0) }],
  };
  const [a, b] = [volume, rest].map((geom) => render(geom, { size: [48, 48] }).data);
  equal(a.findIndex((byte, i) => byte !== b[i]), -1);
});

Deno.test("marks that hide nothing leave a grid a grid, and where all is hidden nothing is found", () => {
  const marked = (layout, mark) => ({
    kind: "volume",
    layout,
    fields: [f, field("vtkGhostType", "cells", new Uint8Array(3).fill(mark))],
  });
  equal(withoutHidden(marked(uniform, 16)).layout, uniform);
  for (const layout of LAYOUTS) {
    equal(describe(marked(layout, 32)).vertices, 0);
    for (const method of ["linear", "nearest"]) {
      equal(probe(marked(layout, 32), [[1, 1, 1]], { method })[0].found, false);
    }
  }
});
