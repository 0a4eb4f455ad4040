import { OoglError } from "../../../core/error.ts";
import { createImage } from "../../../image/image.ts";
import { contactSheet } from "../../../render/post/contact_sheet.ts";
import { deepEqual, equal, ok, throws } from "../../assert.ts";

const tile = (red, caption) => {
  const data = Uint8Array.from({ length: 3 * 60 * 40 }, (_, i) => i % 3 ? 0 : red);
  return { image: createImage({ width: 60, height: 40, channels: 3, data }), caption };
};

function placesOf({ width, channels, data }, wanted) {
  const places = [];
  for (let i = 0; i < data.length / channels; i++) {
    if (wanted(data[channels * i], data[channels * i + 1])) places.push([i % width, i / width | 0]);
  }
  return places;
}

Deno.test("tiles are whole, in rows from the top left", () => {
  const sheet = contactSheet([1, 2, 3].map((red) => tile(red, "name")));
  const [a, b, c] = [1, 2, 3].map((red) => placesOf(sheet, (r, g) => r === red && g === 0));
  deepEqual([a.length, b.length, c.length], [2400, 2400, 2400]);
  ok(b[0][0] > a[0][0] && b[0][1] === a[0][1]);
  ok(c[0][0] === a[0][0] && c[0][1] < a[0][1]);
});

Deno.test("a long caption stays under its own tile", () => {
  const sheet = contactSheet([tile(1, "long name ".repeat(50)), tile(2)]);
  const [[left, bottom]] = placesOf(sheet, (r) => r === 1);
  const ink = placesOf(sheet, (_, g) => g > 0 && g < 200);
  ok(ink.length > 50 && ink.every(([x, y]) => x >= left && x < left + 60 && y < bottom));
});

Deno.test("a clear background gives a sheet with alpha", () => {
  const sheet = contactSheet([tile(1)], { background: [0, 0, 0, 0] });
  equal(sheet.data.filter((value, i) => i % 4 === 3 && value > 0).length, 2400);
});

Deno.test("no tiles, bad columns and too many pixels are refused", () => {
  throws(() => contactSheet([]), OoglError);
  throws(() => contactSheet([tile(1)], { columns: 0 }), /0 columns/);
  throws(() => contactSheet([tile(1), tile(2)], { limits: { pixels: 4800 } }), /limit/);
});
