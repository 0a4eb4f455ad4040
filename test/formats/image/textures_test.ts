import { deflateSync, gzipSync } from "node:zlib";
import { concatenate } from "../../../core/lists.ts";
import { read } from "../../../formats/read.ts";
import { readCamera } from "../../../formats/values.ts";
import { write } from "../../../formats/write.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";

const bytesOf = (part) =>
  typeof part === "string" ? new TextEncoder().encode(part) : Uint8Array.from(part);
const data = (words, bytes) => [` data ${words} ${bytes.length} {\n`, bytes, "}"];
const textured = (...parts) =>
  concatenate(["appearance { texture { ", ...parts.flat(), " } } SPHERE 1 0 0 0"].map(bytesOf));
const image = (...parts) => textured("image { ", ...parts, " }");

const FILES = {
  "color.ppm": "P3 2 1 255  1 2 3  4 5 6\n",
  "alpha.pgm.gz": gzipSync("P2 1 1 255  7\n"),
  "bad.png": "not a picture",
  "a.mtl": "newmtl a\nmap_Kd color.ppm\nnewmtl b\nmap_Kd color.ppm\n",
};
const resolve = (name) => FILES[name] && bytesOf(FILES[name]);

async function decoding(input, options = {}) {
  const warnings = [], onWarning = (warning) => warnings.push(warning.message);
  const geom = await read(input, { resolve, onWarning, ...options });
  const { decoded } = geom.appearance.texture.image;
  return { warnings, samples: decoded && [...decoded.data] };
}

Deno.test("a file and an alpha file of another size make one image", async () => {
  const { samples } = await decoding(textured("alphafile alpha.pgm.gz file color.ppm"));
  deepEqual(samples, [1, 2, 3, 7, 4, 5, 6, 7]);
});

Deno.test("raw data is read top row first, plain or packed", async () => {
  const raw = Uint8Array.of(0x1f, 0x8b, 8, 4, 5, 6);
  const forms = { raw, "raw.gz": gzipSync(raw), "raw.zlib": deflateSync(raw) };
  for (const [filter, bytes] of Object.entries(forms)) {
    const { samples } = await decoding(image("width 1 height 2", data(`RGB ${filter}`, bytes)));
    deepEqual(samples, [4, 5, 6, 0x1f, 0x8b, 8], filter);
  }
});

Deno.test("maxval is full scale, in two bytes from 256 on", async () => {
  const of = async (maxval, bytes) =>
    (await decoding(image(`width 1 height 1 maxval ${maxval}`, data("LUMINANCE raw", bytes))))
      .samples;
  deepEqual(await of(5, [1]), [51]);
  deepEqual(await of(1280, [1, 0]), [13107]);
});

Deno.test("masks choose the channels that a layer fills", async () => {
  const of = async (...layers) => (await decoding(image("width 1 height 1 ", ...layers))).samples;
  deepEqual(await of(data("0x4 raw", [9]), data("1 raw", [5])), [5, 0, 9]);
  deepEqual(await of("channels 4", data("6 raw", [8, 9])), [0, 8, 9, 255]);
  deepEqual(await of("data RGBA { < alpha.pgm.gz }"), [7, 7, 7, 255]);
  deepEqual(await of("data ALPHA { < alpha.pgm.gz }"), [255, 7]);
});

Deno.test("an image that cannot be decoded is one warning, with the cause", async () => {
  for (
    const [input, cause, options] of [
      [textured("file bad.png"), /cannot decode the image "bad.png"/],
      [textured("file absent.png"), /cannot find/],
      [textured("file color.ppm"), /limit of 1 /, { limits: { pixels: 1 } }],
      [image("width 2 height 2", data("RGB raw", [1])), /expected 12 bytes/],
      [image(data("RGB raw", [1])), /needs a width/],
      [image("width 1 height 1", data("RGB raw.zlib", [0x78, 0x9c, 255])), /damaged/],
    ]
  ) {
    const { samples, warnings } = await decoding(input, options);
    deepEqual([samples, warnings.length], [undefined, 1]);
    match(warnings[0], cause);
  }
});

Deno.test("textures: false decodes nothing, and writers write the same either way", async () => {
  const text = `LIST { define a appearance { texture { file color.ppm } } SPHERE 1 0 0 0 } { : a }`;
  const full = await read(text, { resolve }), bare = await read(text, { resolve, textures: false });
  equal(full.items[0], full.items[1]);
  ok(structuredClone(full).items[0].appearance.texture.image.decoded);
  equal(bare.items[0].appearance.texture.image.decoded, undefined);
  deepEqual(await write(full), await write(bare));
});

Deno.test("materials that name one file share its pixels", async () => {
  const text = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\nusemtl b\nf 3 2 1\n";
  const { materials } = await read(text, { resolve, format: "obj" });
  const [first, second] = materials.map(({ texture }) => texture.image.decoded);
  equal(first.width, 2);
  equal(first, second);
});

Deno.test("a camera's background is decoded", async () => {
  const camera = await readCamera("camera { bgimage { data AUTO { < color.ppm } } }", { resolve });
  deepEqual([...camera.backgroundImage.decoded.data], [1, 2, 3, 4, 5, 6]);
});
