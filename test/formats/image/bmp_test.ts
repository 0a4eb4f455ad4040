import * as fc from "npm:fast-check@^5";
import { decodeBmp, encodeBmp } from "../../../formats/image/bmp.ts";
import { readImage } from "../../../formats/image/read_write.ts";
import { painted, ramp } from "./painted.ts";
import { createImage } from "../../../image/image.ts";
import { deepEqual } from "../../assert.ts";
import {
  bytesOf,
  images,
  le16,
  le32,
  refuses,
  roundTrips,
  samples,
  survivesDamage,
} from "./raster_laws.ts";

function bmp(width, height, bits, compression, table, pixels) {
  const info = le32(40, width, height, 1 | bits << 16, compression, 0, 0, 0, 0, 0);
  return bytesOf("BM", le32(0, 0, 54 + table.length), info, table, pixels);
}
const REDS = le32(0, 1 << 16, 2 << 16, 3 << 16);
const reds = (file) => samples(decodeBmp(file)).filter((_, i) => i % 3 === 0).join("");
const RLE4 = bmp(6, 3, 4, 2, REDS, [3, 0x12, 0, 3, 0x32, 0x10, 0, 0, 0, 2, 4, 1, 2, 0x33, 0, 1]);
const MASKED = bmp(2, 1, 16, 3, le32(0xf800, 0x7e0, 0x1f), le16(0xf800, 0x2a0));
const OS2 = bytesOf("BM", le32(0, 0, 32, 12), le16(2, 1, 1, 1), [0, 0, 5, 0, 0, 6], le32(0x80));

Deno.test("BMP round-trips RGB and RGBA", () =>
  roundTrips(decodeBmp, encodeBmp, images([fc.uint8Array], [3, 4])));

Deno.test("greys written as BMP read back as colours", () => {
  const through = (width, channels) =>
    samples(decodeBmp(encodeBmp(createImage({ width, height: 1, channels, data: bytesOf(7, 9) }))));
  deepEqual(through(2, 1), [7, 7, 7, 9, 9, 9]);
  deepEqual(through(1, 2), [7, 7, 7, 9]);
});

Deno.test("BMP palettes read at every depth, either way up, and in runs", () => {
  deepEqual(reds(bmp(3, 2, 4, 0, REDS, le32(0x3012, 0x1000))), "123001");
  deepEqual(reds(bmp(3, -2, 2, 0, REDS, le32(0b01101100, 0b100))), "001123");
  deepEqual(reds(OS2), "65");
  deepEqual(reds(RLE4), "121321" + "000000" + "000033");
  deepEqual(reds(bmp(5, 1, 8, 1, REDS, [0, 3, 1, 2, 3, 0, 2, 1, 0, 1])), "12311");
});

Deno.test("BMP bit fields stretch to bytes, and an unused fourth byte is not alpha", () => {
  deepEqual(samples(decodeBmp(MASKED)), [255, 0, 0, 0, 85, 0]);
  deepEqual(samples(decodeBmp(bmp(1, 1, 32, 0, [], [1, 2, 3, 0]))), [3, 2, 1]);
  deepEqual(samples(decodeBmp(bmp(1, 1, 32, 0, [], [1, 2, 3, 4]))), [3, 2, 1, 4]);
});

Deno.test("a bad BMP file is refused with the cause", async () => {
  refuses(decodeBmp, bmp(1, 1, 0, 5, [], []), /PNG is not supported/);
  refuses(decodeBmp, bmp(1, 1, 8, 0, REDS, le32(4)), /colour 4/);
  refuses(decodeBmp, bmp(1, 1, 16, 3, le32(5, 2, 8), le32(0)), /masks 0x5/);
  refuses(decodeBmp, bmp(16000, 16000, 24, 0, [], le32(0)), /ends in the pixels/);
  refuses(decodeBmp, bmp(16000, 16000, 8, 1, REDS, [0, 1]), /ends in the pixels/);
  await survivesDamage(decodeBmp, [RLE4, MASKED, OS2.subarray(0, -3)]);
});

Deno.test("a BMP bit field of any width runs evenly from black to white", () => {
  for (let bits = 1; bits <= 30; bits++) {
    const top = 2 ** bits - 1, levels = [0, 1, Math.floor(top / 3), top];
    const file = bmp(4, 1, 32, 3, le32(4 * top, 2, 1), le32(...levels.map((level) => 4 * level)));
    const read = samples(decodeBmp(file)).filter((_, i) => i % 3 === 0);
    deepEqual(read, levels.map((level) => Math.round(255 * level / top)));
  }
});

Deno.test("a packed DIB, which lacks the file header, is recognized and read", async () => {
  for (const channels of [1, 3, 4]) {
    const bytes = encodeBmp(painted(5, 3, channels, ramp));
    deepEqual(await readImage(bytes.subarray(14)), decodeBmp(bytes));
  }
});
