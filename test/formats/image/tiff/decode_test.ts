import { decodeTiff } from "../../../../formats/image/tiff/decode.ts";
import { encodeTiff } from "../../../../formats/image/tiff/encode.ts";
import { TAGS } from "../../../../formats/image/tiff/directory.ts";
import { deepEqual, ok, throws } from "../../../assert.ts";
import { checkDamage, largestError, painted, RAMP, savedRamp } from "../painted.ts";

/** A one-row TIFF of `pixels`, whose tags each hold a few bytes. */
function tiny(pixels, tags) {
  const entries = Object.entries({ ImageLength: 1, StripOffsets: 8, ...tags });
  const lists = entries.flatMap(([, value]) => [value].flat().length > 4 ? value : []);
  const start = 8 + pixels.length + lists.length;
  const rows = entries.flatMap(([tag, value]) => {
    const values = [value].flat(), field = values.length > 4 ? [8 + pixels.length] : values;
    const head = [TAGS[tag] & 255, TAGS[tag] >> 8, 1, 0, values.length, 0, 0, 0];
    return [...head, ...[...field, 0, 0, 0].slice(0, 4)];
  });
  const header = [0x49, 0x49, 42, 0, start, 0, 0, 0];
  return Uint8Array.from([header, pixels, lists, entries.length, 0, rows, 0, 0, 0, 0].flat());
}

const samples = (pixels, tags) => [...decodeTiff(tiny(pixels, tags)).data];

Deno.test("every layout and compression reads as the picture that was saved", () => {
  const scales = { tiled: 1, planar: 1, turned: 1, big: 1, short_msb: 257, float: 1 / 255 };
  for (const [name, scale] of Object.entries(scales)) {
    const image = decodeTiff(savedRamp(`${name}.tif`));
    const data = Array.from(image.data, (value) => value / scale);
    ok(largestError({ ...image, data }, RAMP) < 1e-3, name);
  }
  ok(largestError(decodeTiff(savedRamp("jpeg.tif")), RAMP) <= 4);
});

Deno.test("low depths stretch, palettes expand, and white or premultiplied samples convert", () => {
  deepEqual(samples([0b00011011], { ImageWidth: 4, BitsPerSample: 2 }), [0, 85, 170, 255]);
  deepEqual(samples([0b10100000], { ImageWidth: 3, Photometric: 0 }), [0, 255, 0]);
  const palette = { ImageWidth: 2, Photometric: 3, ColorMap: [1, 2, 3, 4, 5, 6] };
  deepEqual(samples([0b10000000], palette), [2, 4, 6, 1, 3, 5]);
  const associated = { ImageWidth: 1, BitsPerSample: 8, SamplesPerPixel: 2, ExtraSamples: 1 };
  deepEqual(samples([20, 51], associated), [100, 51]);
});

Deno.test("every type and channel count comes back exactly, over several strips", () => {
  for (const type of ["byte", "short", "float"]) {
    for (const channels of [1, 2, 3, 4]) {
      const image = painted(
        131,
        channels === 4 ? 510 : 3,
        channels,
        (x, y, c) => x * y / 3 - c,
        type,
      );
      const back = decodeTiff(encodeTiff(image));
      deepEqual([back.type, largestError(back, image)], [type, 0]);
    }
  }
});

Deno.test("what is not read is refused by name", () => {
  throws(() => samples([0], { ImageWidth: 1, Compression: 6 }), /old-style JPEG/);
  throws(() => samples([0], { ImageWidth: 1, Photometric: 5 }), /inks other than CMYK/);
  throws(() => samples([0], { ImageWidth: 1, BitsPerSample: 8, SampleFormat: 2 }), /8-bit signed/);
});

Deno.test("damaged and oversized TIFFs are refused", async () => {
  throws(() => decodeTiff(encodeTiff(RAMP), { limits: { pixels: 341 } }), /limit of 341/);
  await checkDamage(decodeTiff, encodeTiff(RAMP));
  for (const name of ["tiled.tif", "planar.tif"]) {
    await checkDamage(decodeTiff, savedRamp(name), 100);
  }
});

Deno.test("CMYK becomes RGB, with its alpha", () => {
  const cmyk = { ImageWidth: 1, BitsPerSample: 8, Photometric: 5, SamplesPerPixel: 4 };
  deepEqual(samples([255, 0, 55, 51], cmyk), [0, 204, 160]);
  deepEqual(samples([255, 0, 55, 51, 7], { ...cmyk, SamplesPerPixel: 5 }), [0, 204, 160, 7]);
  ok(largestError(decodeTiff(savedRamp("cmyk_jpeg.tif")), RAMP) <= 4);
});

Deno.test("every fax coding reads in either order of bits, and is refused if damaged", async () => {
  // Pillow saved this picture, whose rows are counted from the top.
  const dot = (x, y) => x < 2 * y * y + 3 * y || x > 2650 && (x * x + y * y >> 4) % 3 === 0;
  const picture = painted(2700, 12, 1, (x, y) => dot(x, 11 - y) ? 255 : 0);
  for (const name of ["runs", "group3", "group3_2d", "group4", "group4_reversed"]) {
    deepEqual(largestError(decodeTiff(savedRamp(`fax_${name}.tif`)), picture), 0, name);
  }
  await checkDamage(decodeTiff, savedRamp("fax_group3_2d.tif"));
});

Deno.test("only an extra sample that is declared to be alpha is alpha", () => {
  const pixel = (Photometric, ExtraSamples, values) =>
    samples(values, {
      ImageWidth: 1,
      BitsPerSample: 8,
      SamplesPerPixel: values.length,
      Photometric,
      ExtraSamples,
    });
  deepEqual(pixel(2, [0], [1, 2, 3, 4]), [1, 2, 3]);
  deepEqual(pixel(2, [2], [1, 2, 3, 4]), [1, 2, 3, 4]);
  deepEqual(pixel(2, [0, 1], [1, 2, 3, 4, 51]), [5, 10, 15, 51]);
  deepEqual(pixel(1, [0], [1, 2]), [1]);
  deepEqual(pixel(1, [2, 0], [1, 2, 3]), [1, 2]);
  deepEqual(pixel(5, [0], [0, 255, 0, 0, 9]), [255, 0, 255]);
});

Deno.test("a written TIFF has the resolution that baseline readers require", () => {
  const { buffer } = Uint8Array.from(encodeTiff(RAMP)), view = new DataView(buffer);
  const u16 = (at) => view.getUint16(at, true), u32 = (at) => view.getUint32(at, true);
  const entries = Array.from({ length: u16(u32(4)) }, (_, i) => u32(4) + 2 + 12 * i);
  deepEqual(entries.map(u16), entries.map(u16).sort());
  for (const tag of [282, 283]) {
    const at = entries.find((entry) => u16(entry) === tag), value = u32(at + 8);
    deepEqual([u16(at + 2), u32(at + 4), u32(value) / u32(value + 4)], [5, 1, 72]);
  }
  ok(entries.some((entry) => u16(entry) === 296));
});
