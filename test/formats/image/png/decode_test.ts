import { Buffer } from "node:buffer";
import { constants, crc32, deflateSync, inflateSync } from "node:zlib";
import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../../core/error.ts";
import { decodePng } from "../../../../formats/image/png/decode.ts";
import { createImage } from "../../../../image/image.ts";
import { encodePng } from "../../../../image/png.ts";
import { deepEqual, equal, throws } from "../../../assert.ts";

const word = (n) => [n >>> 24, n >> 16 & 255, n >> 8 & 255, n & 255];
const text = (s) => [...Buffer.from(s, "latin1")];

function file(width, height, depth, color, interlace, raw, extra = [], pack = deflateSync) {
  const chunks = [
    ["IHDR", [...word(width), ...word(height), depth, color, 0, 0, interlace]],
    ...extra,
    ["IDAT", pack(Uint8Array.from(raw))],
    ["IEND", []],
  ].flatMap(([name, body]) => {
    const bytes = Uint8Array.from([...text(name), ...body]);
    return [...word(body.length), ...bytes, ...word(crc32(bytes))];
  });
  return Uint8Array.from([...text("\x89PNG\r\n\x1a\n"), ...chunks]);
}

/** The pass of each pixel in a tile of 8 by 8, as the specification draws it. */
const PASSES = "16462646 77777777 56565656 77777777 36463646 77777777 56565656 77777777".split(" ");

function predicted(filter, a, b, c) {
  const nearest = [a, b, c].sort((p, q) => Math.abs(a + b - c - p) - Math.abs(a + b - c - q))[0];
  return [0, a, b, (a + b) >> 1, nearest][filter];
}

/** `pixels[y][x]` are samples, from the top. */
function stored(pixels, depth, interlace, firstFilter) {
  const step = Math.ceil(pixels[0][0].length * depth / 8), raw = [];
  for (const pass of interlace ? "1234567" : "0") {
    let above = [];
    pixels.forEach((all, y) => {
      const values = all.filter((_, x) => !interlace || PASSES[y % 8][x % 8] === pass).flat();
      if (values.length === 0) return;
      const bits = values.map((v) => v.toString(2).padStart(depth, "0")).join("");
      const row = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2));
      const filter = (firstFilter + y) % 5;
      const guess = (i) =>
        predicted(filter, row[i - step] ?? 0, above[i] ?? 0, above[i - step] ?? 0);
      raw.push(filter, ...row.map((v, i) => v - guess(i)));
      above = row;
    });
  }
  return raw;
}

const KINDS = [[0, 1, [1, 2, 4, 8, 16]], [2, 3, [8, 16]], [3, 1, [1, 2, 4, 8]], [4, 2, [8, 16]], [
  6,
  4,
  [8, 16],
]];

for (const [color, samples, depths] of KINDS) {
  Deno.test(`colour type ${color} is read at every depth, filter, interlacing and tRNS`, async () => {
    const side = fc.integer({ min: 1, max: 11 }), flag = fc.boolean();
    const values = fc.array(fc.nat(65535), { minLength: 7, maxLength: 40 });
    const check = (width, height, depth, interlace, tRNS, filter, values) => {
      const top = 2 ** depth - 1, full = Math.max(top, 255), clear = tRNS && color < 4;
      let n = 0;
      const list = (length, make) => Array.from({ length }, (_, i) => make(i));
      const pixels = list(
        height,
        () => list(width, () => list(samples, () => values[n++ % values.length] & top)),
      );
      const key = pixels[0][0], entry = (i) => [i, 255 - i, i ^ 85], extra = [];
      if (color === 3) extra.push(["PLTE", list(top + 1, entry).flat()]);
      if (clear) extra.push(["tRNS", color === 3 ? [7] : key.flatMap((v) => [v >> 8, v & 255])]);
      const expected = pixels.toReversed().flat().flatMap((p) => {
        const alpha = color === 3 ? (p[0] === 0 ? 7 : 255) : `${p}` === `${key}` ? 0 : full;
        return [
          ...color === 3 ? entry(p[0]) : p.map((v) => v * full / top),
          ...clear ? [alpha] : [],
        ];
      });
      const raw = stored(pixels, depth, interlace, filter);
      deepEqual(
        [...decodePng(file(width, height, depth, color, +interlace, raw, extra)).data],
        expected,
      );
    };
    const property = fc.property(
      side,
      side,
      fc.constantFrom(...depths),
      flag,
      flag,
      fc.nat(4),
      values,
      check,
    );
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });
}

Deno.test("bombs, false sizes and bad values are refused by cause", () => {
  throws(() => decodePng(file(1, 1, 8, 0, 0, new Uint8Array(1 << 20))), /more than the 2 bytes/);
  throws(() => decodePng(file(1e5, 1e5, 8, 0, 0, [0])), /limit/);
  throws(() => decodePng(file(16000, 16000, 8, 6, 0, [0])), /too few for 1024016000 bytes/);
  throws(() => decodePng(file(2, 2, 8, 0, 0, [0, 1, 2, 0])), /pixels end after 4 of 6/);
  throws(() => decodePng(file(1, 1, 8, 0, 0, [5, 0])), /unknown filter 5/);
  throws(() => decodePng(file(1, 1, 8, 3, 0, [0, 1], [["PLTE", [1, 2, 3]]])), /no colour 1/);
  throws(() => decodePng(file(1, 1, 4, 2, 0, [0, 1])), /no colour type 2 of 4 bits/);
  throws(() => decodePng(file(1, 1, 8, 0, 0, [0, 1]).with(42, 0)), /checksum/);
});

Deno.test("only prefixed text is metadata, and the last of a key wins", () => {
  const chunks = [
    ["tEXt", text("f3d:a\0one")],
    ["tEXt", text("Title\0other")],
    ["zTXt", [...text("f3d:a\0\0"), ...deflateSync("two")]],
    ["tEXt", text("f3d:b\0caf\xe9")],
  ];
  deepEqual(decodePng(file(1, 1, 8, 0, 0, [0, 0], chunks)).metadata, { a: "two", b: "café" });
});

Deno.test("metadata in any script survives, and what PNG cannot hold is refused", () => {
  const png = (metadata) => encodePng(createImage({ width: 1, height: 1, channels: 1, metadata }));
  const metadata = { "clé": "π ≈ 3\n", ["__proto__"]: "x" };
  deepEqual(decodePng(png(metadata)).metadata, metadata);
  throws(() => png({ "π": "x" }), /metadata key/);
  throws(() => png({ a: "\0" }), /null/);
});

Deno.test("a missing end is a warning when the pixels are whole", () => {
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  equal(decodePng(file(1, 1, 8, 0, 0, [0, 9]).subarray(0, -12), { onWarning }).data[0], 9);
  deepEqual(kinds, ["png-end"]);
});

/** Rows of grey with runs, repeats from near and far, and bytes of very unequal frequency. */
function variedRows(width, height, seed) {
  const raw = new Uint8Array((width + 1) * height);
  const random = () => (seed = Math.imul(seed, 1664525) + 1013904223 >>> 0) / 2 ** 32;
  for (let at = 0; at < raw.length;) {
    const back = Math.floor(2 ** (15 * random())), isCopy = random() < 0.5 && back <= at;
    for (let n = 2 ** (9 * random() ** 3); n > 0 && at < raw.length; n--, at++) {
      if (at % (width + 1)) raw[at] = isCopy ? raw[at - back] : -8 * Math.log2(random());
    }
  }
  return raw;
}

Deno.test("whatever zlib packs is unpacked, at every level and with every strategy", () => {
  const { Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const ways = [{ level: 0 }, { level: 1 }, { level: 9, memLevel: 1 }, { windowBits: 9 }];
  for (
    const way of [...ways, ...[Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE].map((strategy) => ({ strategy }))]
  ) {
    for (const [width, height] of [[1, 1], [97, 3500], [300000, 2]]) {
      const raw = variedRows(width, height, width), pack = (bytes) => deflateSync(bytes, way);
      const { data } = decodePng(file(width, height, 8, 0, 0, raw, [], pack));
      for (let y = 0; y < height; y++) {
        const row = raw.subarray(y * (width + 1) + 1, (y + 1) * (width + 1));
        equal(
          Buffer.compare(data.subarray((height - 1 - y) * width, (height - y) * width), row),
          0,
        );
      }
    }
  }
});

Deno.test("a stream that is cut or changed anywhere is refused, unless zlib reads it the same", () => {
  const raw = variedRows(40, 12, 1), packed = deflateSync(raw);
  const read = (bytes) => decodePng(file(40, 12, 8, 0, 0, raw, [], () => bytes));
  for (let at = 1; at < packed.length; at++) {
    throws(() => read(packed.subarray(0, at)), OoglError);
    const changed = packed.with(at, packed[at] ^ 1 << at % 8);
    try {
      inflateSync(changed);
    } catch {
      throws(() => read(changed), OoglError);
    }
  }
});
