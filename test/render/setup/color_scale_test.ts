import * as fc from "npm:fast-check@^5";
import { render } from "../../../render/render.ts";
import { logTicks, placeOnScale, scaleFor } from "../../../render/setup/color_scale.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const named = (range, most = 8) =>
  logTicks(range, most).map(({ text }) => text).filter(Boolean).join(" ");

Deno.test("a logarithmic scale starts at the least positive value, and warns of the others", () => {
  const kinds = [], values = [0, -3, 1, 10, 100, NaN, Infinity];
  const scale = scaleFor([values], "k", { log: true, onWarning: ({ kind }) => kinds.push(kind) });
  deepEqual([scale.range, kinds], [[1, 100], ["no-logarithm"]]);
  deepEqual([...placeOnScale(values, scale, new Float32Array(7))], [0, 0, 0, 0.5, 1, NaN, NaN]);
});

Deno.test("logarithmic ticks are at decades, at 1, 2 and 5, or at even steps, as the range allows", () => {
  equal(named([0.01, 1000]), "0.01 0.1 1 10 100 1000");
  equal(named([1e-12, 1e12]), "1e−12 1e−9 1e−6 1e−3 1e0 1e3 1e6 1e9 1e12");
  equal(named([1, 60]), "1 2 5 10 20 50");
  equal(named([300, 340], 4), "300 310 320 330 340");
  equal(named([7, 7]), "7");
});

Deno.test("each logarithmic tick stands at the logarithm of what it says", async () => {
  const power = fc.double({ min: -100, max: 100, noNaN: true }),
    span = fc.double({ min: -3, max: 2, noNaN: true });
  await fc.assert(
    fc.property(power, span, fc.integer({ min: 2, max: 8 }), (low, width, most) => {
      const ticks = logTicks([10 ** low, 10 ** (low + 10 ** width)], most).filter(({ text }) =>
        text
      );
      ok(ticks.length >= 2 && ticks.length <= most + 4, `${ticks.length}`);
      for (const { fraction, text } of ticks) {
        const expected = (Math.log10(Number(text.replaceAll("−", "-"))) - low) / 10 ** width;
        ok(Math.abs(fraction - expected) < 0.01, text);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("the geometric mean has the middle colour, and a range must be positive", () => {
  const layout = { type: "uniform", size: [4, 2, 1], origin: [-1.5, -1, 0], spacing: [1, 2, 1] };
  const fields = [{ name: "k", on: "cells", components: 1, values: Float64Array.of(1, 100, 1e4) }];
  const options = {
    camera: {},
    size: 9,
    log: true,
    colormap: "grey",
    shading: "constant",
    colorBar: false,
  };
  equal(render({ kind: "volume", layout, fields }, options).data[3 * 40], 128);
  throws(
    () => render({ kind: "volume", layout, fields }, { ...options, range: [0, 1] }),
    /above zero/,
  );
});
