import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { createImage } from "../../../image/image.ts";
import { normalizedPixel } from "../../../image/pixels.ts";
import { colorBarWidth, withColorBar } from "../../../render/post/color_bar.ts";
import { roundTicks } from "../../../render/setup/color_scale.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const texts = (range, most = 5) => roundTicks(range, most).map(({ text }) => text).join(" ");
const plain = (pixel, width = 300, height = 200) => {
  const data = Uint8Array.from({ length: 4 * width * height }, (_, i) => pixel[i % 4]);
  return createImage({ width, height, channels: 4, data });
};
const BAR = { colormap: [0, 1, 0, 0, 1, 0, 0, 1], range: [0, 1], label: "height" };

Deno.test("ticks are round numbers", () => {
  equal(texts([0, 1]), "0.0 0.2 0.4 0.6 0.8 1.0");
  equal(texts([-13, 27]), "−10 0 10 20");
  equal(texts([0, 4e-9], 4), "0 1e−9 2e−9 3e−9 4e−9");
  equal(texts([1e6, 1e6 + 2], 2), "1000000 1000001 1000002");
  equal(texts([7, 7]), "7");
});

Deno.test("over any range, ticks are distinct and stand where their numbers say", async () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const near = fc.tuple(fc.integer(), fc.integer({ min: 1, max: 999 }), fc.nat(30))
    .map(([from, span, power]) => [from, from + span].map((x) => x * 10 ** (power - 20)));
  await fc.assert(
    fc.property(fc.oneof(fc.tuple(number, number), near), ([from, to]) => {
      fc.pre(Math.abs(from - to) > 1e-300);
      const ticks = roundTicks([from, to], 5);
      ok(ticks.length >= 2 && ticks.length <= 9);
      equal(new Set(ticks.map(({ text }) => text)).size, ticks.length);
      for (const { fraction, text } of ticks) {
        const value = Number(text.replaceAll("−", "-"));
        ok(Math.abs((value / 2 - from / 2) / (to / 2 - from / 2) - fraction) < 1e-4);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("the bar runs upward through the map, within the width that it claims", () => {
  const image = plain([0, 255, 0, 255]), result = withColorBar(image, BAR);
  const free = 300 - colorBarWidth(image, BAR), blues = [];
  deepEqual(image, plain([0, 255, 0, 255]));
  for (let y = 0; y < 200; y++) {
    const row = ({ data }) => data.subarray(1200 * y, 1200 * y + 4 * free);
    deepEqual(row(result), row(image));
    const [, green, blue] = normalizedPixel(result, free + 15, y);
    if (green === 0) blues.push(blue);
  }
  deepEqual([blues[0], blues.at(-1)], [0, 1]);
  deepEqual(blues, blues.toSorted((a, b) => a - b));
});

Deno.test("ink is dark on light, light on dark, and both on a clear background", () => {
  const inks = (pixel) => {
    const { data } = withColorBar(plain(pixel), { ...BAR, colormap: [0, 0.5, 0.5, 0.5] });
    const reds = data.filter((_, i) => i % 4 === 0 && data[i + 3] === 255);
    return [reds.some((red) => red < 40), reds.some((red) => red > 230)];
  };
  deepEqual(inks([200, 200, 200, 255]), [true, false]);
  deepEqual(inks([60, 60, 60, 255]), [false, true]);
  deepEqual(inks([0, 0, 0, 0]), [true, true]);
});

Deno.test("a tiny picture gets no bar, and a range must be finite", () => {
  const tiny = plain([0, 0, 0, 255], 16, 16);
  equal(withColorBar(tiny, BAR), tiny);
  throws(() => withColorBar(tiny, { range: [0, NaN] }), OoglError);
});
