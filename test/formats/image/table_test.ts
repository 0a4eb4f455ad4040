import * as fc from "npm:fast-check@^5";
import { OoglError } from "../../../core/error.ts";
import { readImage, writeImage } from "../../../formats/image/read_write.ts";
import { IMAGE_CODECS } from "../../../formats/image/table.ts";
import { createImage, withMetadata } from "../../../image/image.ts";
import { convertImage } from "../../../image/pixels.ts";
import { deepEqual, equal, ok, rejects } from "../../assert.ts";

const LOSSY = ["jpeg", "gif", "hdr"];
const gray = createImage({ width: 2, height: 1, channels: 1, data: Uint8Array.of(1, 2) });

function images({ types, channels }) {
  const side = fc.integer({ min: 1, max: 9 });
  const shape = {
    width: side,
    height: side,
    channels: fc.constantFrom(...channels),
    type: fc.constantFrom(...types),
  };
  return fc.record(shape).chain((parts) => {
    const length = parts.width * parts.height * parts.channels;
    const samples = { byte: fc.uint8Array, short: fc.uint16Array, float: fc.float32Array };
    return samples[parts.type]({ minLength: length, maxLength: length })
      .map((data) => createImage({ ...parts, data }));
  });
}

for (const codec of IMAGE_CODECS.filter(({ encoder }) => encoder)) {
  const format = codec.name, lossy = LOSSY.includes(format);

  Deno.test(`${format} is known by content, and keeps ${lossy ? "the size" : "every sample"}`, async () => {
    const property = fc.asyncProperty(images(codec), fc.boolean(), async (image, gzip) => {
      const back = await readImage(await writeImage(image, { format, gzip }));
      deepEqual([back.width, back.height, back.type], [image.width, image.height, image.type]);
      if (lossy) return;
      // BMP has no greys.
      const channels = format === "bmp" && image.channels < 3 ? back.channels : image.channels;
      deepEqual([...back.data], [...convertImage(image, { channels }).data]);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  Deno.test(`a damaged ${format} file gives an image or our error, with its name`, async () => {
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(
      images(codec),
      edits,
      fc.option(fc.nat(), { freq: 2 }),
      async (image, edits, cut) => {
        const bytes = await writeImage(image, { format });
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        const damaged = cut === null ? bytes : bytes.subarray(0, cut % bytes.length);
        const options = { format, source: "a.img", limits: { pixels: 1e5 } };
        const result = await readImage(damaged, options).catch((error) => error);
        if (result instanceof Error) {
          ok(result instanceof OoglError && result.source === "a.img", result);
        } else equal(result.data.length, result.width * result.height * result.channels);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 100 });
  });
}

Deno.test("a type or channel count that the format lacks is refused by name", async () => {
  await rejects(
    writeImage(convertImage(gray, { type: "float" })),
    /byte or short samples, not float/,
  );
  await rejects(
    writeImage(convertImage(gray, { channels: 4 }), { format: "jpg" }),
    /1 or 3 channels, not 4/,
  );
  await rejects(writeImage(gray, { format: "exr" }), /no encoder for "exr"/);
  await rejects(writeImage(createImage({ width: 0, height: 0, channels: 1 })), /empty/);
});

Deno.test("metadata that a format cannot hold is lost with a warning", async () => {
  for (const [format, expected] of [["png", []], ["pnm", ["lost-metadata"]]]) {
    const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
    await writeImage(withMetadata(gray, { a: "b" }), { format, onWarning });
    deepEqual(kinds, expected);
  }
});

Deno.test("content wins over the suffix, in chunks of any size", async () => {
  const chunks = [...await writeImage(gray)].map((byte) => Uint8Array.of(byte));
  deepEqual(await readImage(chunks, { source: "a.jpg" }), gray);
  await rejects(readImage("OFF 0 0 0"), /unknown image format: it begins "OFF/);
});

Deno.test("a native format says what to import, and a codec's exception becomes our error", async () => {
  const webp = "RIFF....WEBPVP8 ";
  await rejects(readImage(webp), /NATIVE_CODECS/);
  await rejects(writeImage(gray, { format: "avif" }), /NATIVE_CODECS/);
  const decoder = () => Promise.resolve(() => JSON.parse("{"));
  const codecs = [{ name: "webp", suffixes: [], types: [], channels: [], decoder }];
  await rejects(readImage(webp, { codecs, source: "a" }), /^OoglError: a: cannot read it as webp/);
});

Deno.test("a format that has no use for a quality warns of it", async () => {
  for (const format of ["png", "tiff", "gif", "pgm", "jpeg"]) {
    const kinds = [];
    await writeImage(gray, { format, quality: 50, onWarning: ({ kind }) => kinds.push(kind) });
    deepEqual(kinds, format === "jpeg" ? [] : ["unused-quality"]);
  }
});
