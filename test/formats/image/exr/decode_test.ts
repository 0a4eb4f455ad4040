import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { decodeExr } from "../../../../formats/image/exr/decode.ts";
import { deepEqual, equal, match, throws } from "../../../assert.ts";
import { refuses, withstandsDamage } from "../damage.ts";

const UINT = 0, HALF = 1, FLOAT = 2;
const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
const ints = (...values) => Int32Array.from(values).buffer;
const attribute = (name, type, value) => join(`${name}\0${type}\0`, ints(value.byteLength), value);
/** Written by the OpenEXR library, from the formulas in the tests below. */
const fixture = (name) => readFileSync(new URL(`${name}.exr`, import.meta.url));

function pack(raw, compression) {
  if (compression === 0) return raw;
  const split = [0, 1].flatMap((odd) => [...raw].filter((_, i) => i % 2 === odd));
  const steps = Uint8Array.from(split, (value, i) => i ? value - split[i - 1] + 128 : value);
  const runs = [];
  for (let i = 0, n; i < steps.length; i += n) {
    for (n = 1; n < 128 && steps[i + n] === steps[i];) n++;
    runs.push(n === 1 ? 255 : n - 1, steps[i]);
  }
  const packed = compression === 1 ? Uint8Array.from(runs) : deflateSync(steps);
  return packed.length < raw.length ? packed : raw;
}

/** `channels` maps a name to its type and a function of x and y; halves are given as their bits. */
function exr(channels, { width = 1, height = 1, compression = 0, upward = false, ...rest } = {}) {
  const { version = 2, sampling = 1, claimedWidth = width } = rest, left = -3, top = -5;
  const names = Object.keys(channels).sort(), lines = compression === 3 ? 16 : 1;
  const list = names.map((name) => join(`${name}\0`, ints(channels[name][0], 0, sampling, 1)));
  const header = join(
    ints(20000630, version),
    attribute("channels", "chlist", join(list, "\0")),
    attribute("compression", "compression", Uint8Array.of(compression)),
    attribute("dataWindow", "box2i", ints(left, top, left + claimedWidth - 1, top + height - 1)),
    attribute("lineOrder", "lineOrder", Uint8Array.of(upward ? 1 : 0)),
    "\0",
  );
  const line = (y) =>
    join(names.map((name) => {
      const [type, value] = channels[name],
        Samples = [Uint32Array, Uint16Array, Float32Array][type];
      return Samples.from({ length: width }, (_, x) => value(x, y)).buffer;
    }));
  const blocks = [];
  for (let y = 0; y < height; y += lines) {
    const raw = join(Array.from({ length: Math.min(lines, height - y) }, (_, i) => line(y + i)));
    const packed = pack(raw, compression);
    blocks.push(join(ints(top + y, packed.length), packed));
  }
  const stored = upward ? blocks.toReversed() : blocks, start = header.length + 8 * blocks.length;
  const offsets = blocks.map((b) =>
    ints(start + join(stored.slice(0, stored.indexOf(b))).length, 0)
  );
  return join(header, offsets, stored);
}

function picture(width, height, pixel) {
  const at = (_, i) => pixel(i % width, height - 1 - Math.floor(i / width));
  return Float32Array.from(Array.from({ length: width * height }, at).flat());
}

const RGBA = {
  R: [FLOAT, (x, y) => x - y / 4],
  G: [UINT, (_, y) => 1000 * y],
  B: [HALF, () => 0xc000],
  A: [HALF, () => 0x3800],
};

Deno.test("each compression and line order gives the data window, bottom row first", () => {
  for (const compression of [0, 1, 2, 3]) {
    for (const upward of [false, true]) {
      const image = decodeExr(exr(RGBA, { width: 21, height: 19, compression, upward }));
      deepEqual([image.width, image.height, image.channels, image.type], [21, 19, 4, "float"]);
      deepEqual(image.data, picture(21, 19, (x, y) => [x - y / 4, 1000 * y, -2, 0.5]));
    }
  }
});

Deno.test("PIZ is read with mixed types, odd sizes and a short last block", () => {
  const pixel = (x, y) => [(x + y) / 2 ** 24, x * y % 7 / 2 ** 130, (x >> 3) / 2 ** 24];
  deepEqual(decodeExr(fixture("piz_mixed")).data, picture(77, 45, pixel));
});

Deno.test("PIZ is read with more than 2^14 different values in a block", () => {
  const half = (n) => n < 1024 ? n / 2 ** 24 : (1 + n % 1024 / 1024) * 2 ** ((n >> 10) - 15);
  deepEqual(decodeExr(fixture("piz_wide")).data, picture(520, 32, (x, y) => half(520 * y + x)));
});

Deno.test("halves keep their extremes", () => {
  const bits = [0x8000, 1, 0x7bff, 0x7c00, 0xfc00, 0x7e00];
  const { data } = decodeExr(exr({ Y: [HALF, (x) => bits[x]] }, { width: 6 }));
  deepEqual([...data], [-0, 2 ** -24, 65504, Infinity, -Infinity, NaN]);
});

Deno.test("channels are chosen by name, and any left out are named", () => {
  const read = (...names) => {
    const warnings = [], channels = names.map((name, i) => [name, [FLOAT, () => i + 1]]);
    const onWarning = (warning) => warnings.push(warning.message);
    return [...decodeExr(exr(Object.fromEntries(channels)), { onWarning }).data, ...warnings];
  };
  deepEqual(read("Y", "A"), [1, 2]);
  deepEqual(read("Z"), [1]);
  deepEqual(read("A"), [1]);
  deepEqual(read("R", "G"), [1, 2, 0]);
  deepEqual(read("R", "G", "B", "Z"), [1, 2, 3, 'channels left out: "Z"']);
  deepEqual(read("v.AO.R", "v.Combined.G"), [0, 2, 0, 'channels left out: "v.AO.R"']);
});

Deno.test("an integer that a float cannot hold is warned of", () => {
  const warnings = [], bytes = exr({ Y: [UINT, () => 2 ** 32 - 1] });
  equal(decodeExr(bytes, { onWarning: (w) => warnings.push(w) }).data[0], 2 ** 32);
  match(warnings.join(), /rounded/);
});

Deno.test("what is not read is refused by name", async () => {
  await refuses(decodeExr, exr(RGBA, { version: 0x202 }), /tiled/);
  await refuses(decodeExr, exr(RGBA, { version: 0x802 }), /deep/);
  await refuses(decodeExr, exr(RGBA, { version: 0x1002 }), /multi-part/);
  await refuses(decodeExr, exr(RGBA, { compression: 5 }), /PXR24/);
  await refuses(decodeExr, exr(RGBA, { compression: 8 }), /DWAA/);
  await refuses(decodeExr, exr(RGBA, { sampling: 2 }), /subsampled/);
});

Deno.test("a size that the blocks cannot hold, or past the limit, is refused", async () => {
  await refuses(decodeExr, exr(RGBA, { compression: 3, claimedWidth: 2e8 }), /bytes of pixels/);
  throws(() => decodeExr(exr(RGBA, { width: 5 }), { limits: { pixels: 4 } }), /limit of 4/);
});

Deno.test("a damaged OpenEXR file is an error with an offset", async () => {
  for (const compression of [0, 1, 3]) {
    await withstandsDamage(decodeExr, exr(RGBA, { width: 21, height: 3, compression }));
  }
  await withstandsDamage(decodeExr, fixture("piz_mixed"));
});
