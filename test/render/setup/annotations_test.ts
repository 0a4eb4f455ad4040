import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { read } from "../../../formats/read.ts";
import { scaling } from "../../../geometry/transform/motions.ts";
import { normalizedPixel } from "../../../image/pixels.ts";
import { layOutLabels } from "../../../render/post/labels.ts";
import { render } from "../../../render/render.ts";
import { checkOptions } from "../../../render/setup/options.ts";
import { planPicture } from "../../../render/setup/plan.ts";
import { viewOf } from "../../../render/setup/view.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const cube = await read(`OFF 8 6 0  0 0 0  1 0 0  1 1 0  0 1 0  0 0 1  1 0 1  1 1 1  0 1 1
  4 0 3 2 1\n4 4 5 6 7\n4 0 1 5 4\n4 1 2 6 5\n4 2 3 7 6\n4 3 0 4 7`);
const boxOf = (sides) => ({ kind: "instance", geom: cube, transform: { matrix: scaling(sides) } });
const planOf = (geom, options) =>
  planPicture(geom, { ...checkOptions(options), cache: new WeakMap() });
const same = (a, b) => a.data.every((byte, i) => byte === b.data[i]);
const direction = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 3, maxLength: 3 })
  .filter((v) => v.some(Boolean));

function warningsOf(geom, options) {
  const kinds = [];
  render(geom, { size: 60, ...options, onWarning: ({ kind }) => kinds.push(kind) });
  return kinds;
}

Deno.test("a label at a cube's corner shows unless all three of its faces look away", async () => {
  const corner = fc.array(fc.nat(1), { minLength: 3, maxLength: 3 });
  const clear = direction.filter((v) => v.every((part) => Math.abs(part) > 2));
  await fc.assert(
    fc.property(clear, corner, (direction, at) => {
      const options = { size: 120, direction, projection: "orthographic", samples: 1 };
      const isHidden = at.every((side, k) => (side ? 1 : -1) * direction[k] < 0);
      const labelled = render(cube, { ...options, labels: [{ at, text: "A" }] });
      equal(same(labelled, render(cube, options)), isHidden);
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("a label shows on a face seen at a slant, and through a face that is not opaque", () => {
  const options = { size: 120, direction: [8, 1, 1], projection: "orthographic" };
  const on = [{ at: [0.5, 0.5, 1], text: "A" }], within = [{ at: [0.5, 0.5, 0.5], text: "A" }];
  const shows = (labels, more) =>
    !same(render(cube, { ...options, ...more, labels }), render(cube, { ...options, ...more }));
  deepEqual([shows(on), shows(within), shows(within, { opacity: 0.5 })], [true, false, true]);
});

Deno.test("the frame takes in a label outside the model, and a given camera's warns of it", () => {
  const labels = [{ at: [9, 0, 0], text: "far" }];
  deepEqual(warningsOf(cube, { labels }), []);
  deepEqual(warningsOf(cube, { labels, camera: {} }), ["label-outside"]);
  deepEqual(warningsOf(cube, { labels: [{ at: [1, 1, 1], text: "中" }] }), ["missing-glyph"]);
  throws(() => render(cube, { labels: [{ at: [1, NaN, 0], text: "A" }] }), OoglError);
});

Deno.test("in the conformal model a label moves with its point", () => {
  const options = {
    space: "hyperbolic",
    model: "conformal",
    labels: [{ at: [0.8, 0, 0], text: "p" }],
  };
  const [{ at }] = planOf(boxOf([0.5, 0.5, 0.5]), options).annotations;
  // r / (1 + √(1 − r²))
  ok(Math.hypot(at[0] - 0.5, at[1], at[2]) < 1e-12);
});

Deno.test("from any side, the numbers of the axes show, each at the coordinate that it says", async () => {
  await fc.assert(
    fc.property(direction, fc.boolean(), (direction, isFlat) => {
      const projection = isFlat ? "orthographic" : "perspective";
      const { list, annotations } = planOf(boxOf([100, 40, 60]), {
        axes: true,
        direction,
        projection,
      });
      const shown = layOutLabels(annotations, viewOf(list.camera, 800, 600));
      equal(shown.length, annotations.length);
      const numbers = shown.filter(({ text }) => /\d/.test(text));
      ok(numbers.length >= 4);
      for (const { text, at } of numbers) {
        equal(text % 5, 0);
        ok(at.some((x) => Math.abs(x - text) < 1e-9));
      }
    }),
    { seed: 1, numRuns: 60 },
  );
});

Deno.test("an axis that is seen end on, or has no length, is left out", () => {
  const names = (geom, options) =>
    planOf(geom, { ...options, axes: true }).annotations.map(({ text }) => text)
      .filter((text) => /[xyz]/.test(text)).sort().join("");
  equal(names(cube, {}), "xyz");
  equal(names(cube, { direction: "+y" }), "xz");
  equal(names(boxOf([1, 1, 0]), { direction: [1, 2, 3] }), "xy");
  equal(names(boxOf([0, 0, 0]), {}), "");
  deepEqual(warningsOf(boxOf([0.5, 0.5, 0.5]), { axes: true, space: "hyperbolic" }), [
    "unused-axes",
  ]);
});

Deno.test("two faces of opacity a leave (1 − a)² of the background, whatever the file says", () => {
  const appearance = { transparent: false, material: { alpha: 1, diffuse: [0, 0, 0] } };
  const options = { size: 9, direction: "+z", shading: "constant", background: "white" };
  const [level] = normalizedPixel(
    render({ ...cube, appearance }, { ...options, opacity: 0.25 }),
    4,
    3,
  );
  ok(Math.abs(level - 0.75 ** 2) < 0.01);
});

Deno.test("with axes, the bounding box is drawn if asked for, around the model alone", () => {
  const boxesOf = (options) => {
    const { geom, boundingBox } = planOf(cube, { size: 200, axes: true, ...options }).list;
    ok(!boundingBox);
    return geom.items.filter(({ kind }) => kind === "box").map(({ positions }) => [...positions]);
  };
  deepEqual(boxesOf({ boundingBox: true }), [[0, 0, 0, 1, 1, 1]]);
  deepEqual(boxesOf({}), []);
});
