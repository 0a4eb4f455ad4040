import * as fc from "npm:fast-check@^5";
import { arrows } from "../../../geometry/fields/mod.ts";
import { subtract, vectorAt } from "../../../geometry/math/vector.ts";
import { positionsOf } from "../../../geometry/volume/layout_parts.ts";
import { describe, render } from "../../../mod.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const gridOf = (size) => ({ type: "uniform", size, origin: [0, 0, 0], spacing: [1, 1, 1] });
const fieldOf = (name, components, values, on = "points") => ({
  name,
  on,
  components,
  values: Float64Array.from(values),
});
const windOn = (layout) => ({
  kind: "volume",
  layout,
  fields: [fieldOf("U", 3, positionsOf(layout).map((_, i) => +(i % 3 === 0)))],
});

/** The tail and the tip of each arrow, which are its first and last vertices. */
function endsOf(mesh) {
  const count = describe(mesh).topology.components, each = mesh.positions.length / 3 / count;
  return Array.from(
    { length: count },
    (_, k) => [0, each - 1].map((i) => vectorAt(mesh.positions, k * each + i)),
  );
}

Deno.test("an arrow is a solid that runs from its point along its vector", async () => {
  const part = fc.integer({ min: -9, max: 9 });
  await fc.assert(
    fc.property(fc.tuple(part, part, part).filter((v) => v.some(Boolean)), (vector) => {
      const volume = {
        kind: "volume",
        layout: gridOf([1, 1, 1]),
        fields: [fieldOf("U", 3, vector)],
      };
      const mesh = arrows(volume, { field: "U", scale: 2 }), [[tail, tip]] = endsOf(mesh);
      ok(Math.hypot(...tail, ...tip.map((x, k) => x - 2 * vector[k])) < 1e-12);
      ok(describe(mesh).volume > 0);
      deepEqual([...mesh.fields[0].values.subarray(-3)], vector);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("about as many as asked are spread over a solid, a plane or a line, about a space long", () => {
  for (const size of [[30, 30, 30], [150, 150, 1], [5000, 1, 1]]) {
    const mesh = arrows(windOn(gridOf(size)), { field: "U", count: 200 }), ends = endsOf(mesh);
    ok(ends.length >= 150 && ends.length <= 280, `${ends.length}`);
    const space = size[0] / ends.length ** (1 / size.filter((n) => n > 1).length);
    const length = ends[0][1][0] - ends[0][0][0];
    ok(length > 0.7 * space && length < 1.3 * space, `${length} for ${space}`);
  }
});

Deno.test("arrows do not crowd where the points do", () => {
  const graded = Float64Array.from({ length: 200 }, (_, i) => (i / 199) ** 4);
  const layout = {
    type: "rectilinear",
    size: [200, 200, 1],
    axes: [graded, graded, Float64Array.of(0)],
  };
  const tails = endsOf(arrows(windOn(layout), { field: "U", count: 100 })).map(([tail]) => tail);
  for (const a of tails) for (const b of tails) ok(a === b || Math.hypot(...subtract(a, b)) > 0.06);
});

Deno.test("vectors on cells start at their middles, but not if hidden, zero or not finite", () => {
  const fields = [
    fieldOf("U", 2, [0, 3, 0, 0, NaN, 1, 5, 5], "cells"),
    fieldOf("vtkGhostType", 1, [0, 0, 0, 32], "cells"),
  ];
  const messages = [], onWarning = ({ message }) => messages.push(message);
  const mesh = arrows({ kind: "volume", layout: gridOf([5, 2, 1]), fields }, {
    field: "U",
    scale: 1,
    onWarning,
  });
  deepEqual(endsOf(mesh), [[[0.5, 0.5, 0], [0.5, 3.5, 0]]]);
  deepEqual(messages, ["left out 1 vector with numbers that are not finite"]);
});

Deno.test("a ceiling gives the same vector the same arrow in any field", () => {
  const lengthOf = (other) => {
    const volume = {
      kind: "volume",
      layout: gridOf([1, 2, 1]),
      fields: [fieldOf("U", 2, [1, 0, other, 0])],
    };
    return endsOf(arrows(volume, { field: "U", ceiling: 9 }))[0][1][0];
  };
  equal(lengthOf(2), lengthOf(8));
});

Deno.test("a field that is missing or no vector is refused, with those that would do", () => {
  const wind = windOn(gridOf([2, 1, 1])),
    volume = { ...wind, fields: [...wind.fields, fieldOf("p", 1, [1, 2])] };
  throws(
    () => arrows(volume, { field: "p" }),
    /has 1 component, so it is no vector; the vectors are "U"/,
  );
  throws(() => arrows(volume, { field: "V" }), /no field is named "V"/);
  throws(() => arrows(volume, { field: "U", count: 0 }), /count of arrows/);
});

Deno.test("render shows the arrows inside a solid, in the colours of their lengths", () => {
  const options = { arrows: "U", size: 80, colormap: "0,red,1,red", colorBar: false };
  const { data } = render(windOn(gridOf([3, 3, 3])), options);
  const red = data.filter((byte, at) => at % 3 === 0 && byte > data[at + 1] + 100).length;
  ok(red > 20 && red < 1000, `${red}`);
});

Deno.test("the arrows of an instance turn with it, and keep their lengths and values", () => {
  const geom = {
    kind: "volume",
    layout: { type: "uniform", size: [1, 1, 1], origin: [1, 0, 0], spacing: [1, 1, 1] },
    fields: [{ name: "U", on: "points", components: 3, values: Float64Array.of(4, 0, 0) }],
  };
  const transform = { matrix: [0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1] };
  const { positions, fields } = arrows({ kind: "instance", geom, transform }, {
    field: "U",
    scale: 1,
  });
  deepEqual([...positions.subarray(-3)], [0, 6, 0]);
  deepEqual(fields.map(({ values }) => [...values.subarray(0, 3)]), [[4, 0, 0]]);
});
