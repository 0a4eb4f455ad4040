import { inflateSync } from "node:zlib";
import * as fc from "npm:fast-check@^5";
import { createImage } from "../../image/image.ts";
import { encodePng } from "../../image/png.ts";
import { deepEqual, ok } from "../assert.ts";

/** The rows of a PNG, by zlib, which also checks their sum. */
function rowsOf(png: Uint8Array) {
  const bytes = Buffer.from(png), parts = [];
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const body = bytes.subarray(at + 8, at + 8 + bytes.readUInt32BE(at));
    if (bytes.toString("latin1", at + 4, at + 8) === "IDAT") parts.push(body);
  }
  return inflateSync(Buffer.concat(parts));
}

function filtered({ width, height, channels, data }) {
  const size = data.BYTES_PER_ELEMENT, length = width * channels;
  const out = Buffer.alloc(height * (1 + size * length));
  for (let y = height - 1, at = 0; y >= 0; y--) {
    out[at++] = 2;
    for (let i = y * length; i < (y + 1) * length; i++) {
      const above = y + 1 < height ? data[i + length] : 0;
      if (size === 2) out[at++] = (data[i] >> 8) - (above >> 8);
      out[at++] = data[i] - above;
    }
  }
  return out;
}

/** Noise, a blank, a period near the window's length, and counts so skewed that codes must be cut short. */
const PATTERNS = [
  (_, random) => random,
  () => 0,
  (i, _, period) => Math.imul(i % period, 0x9e3779b1) >>> 13,
  (_, random) => Math.clz32(random),
  (i, random, period) => random % 97 ? i / period : random,
];

Deno.test("encodePng() writes a stream from which zlib gets the filtered rows", () => {
  const size = fc.oneof(
    fc.tuple(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 200 })),
    fc.tuple(fc.constantFrom(32767, 65535, 65536, 131071), fc.integer({ min: 1, max: 2 })),
    fc.tuple(fc.constant(1), fc.constantFrom(1, 43691, 65536)),
  );
  const period = fc.constantFrom(1, 2, 7, 258, 259, 32767, 32768, 32769);
  const parts = [
    fc.integer({ min: 1, max: 4 }),
    fc.boolean(),
    fc.constantFrom(...PATTERNS),
    period,
  ];
  const law = fc.property(size, ...parts, ([width, height], channels, isShort, pattern, period) => {
    const data = new (isShort ? Uint16Array : Uint8Array)(width * height * channels);
    for (let i = 0, x = period; i < data.length; i++) {
      x ^= x << 13, x ^= x >>> 17, x ^= x << 5;
      data[i] = pattern(i, x >>> 0, period);
    }
    const image = createImage({ width, height, channels, data });
    ok(rowsOf(encodePng(image)).equals(filtered(image)));
  });
  return fc.assert(law, { seed: 1, numRuns: 150 });
});

Deno.test("encodePng() gives the same bytes whatever it wrote before, and few for a blank", () => {
  const blank = createImage({ width: 500, height: 500, channels: 3 }), first = encodePng(blank);
  encodePng({ ...blank, data: blank.data.map((_, i) => i * i >> 5) });
  deepEqual(encodePng(blank), first);
  ok(first.length < blank.data.length / 100);
});
