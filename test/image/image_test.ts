import { Buffer } from "node:buffer";
import { OoglError } from "../../core/error.ts";
import { decodePng } from "../../formats/image/png/decode.ts";
import { createImage, flipRows, getMetadata, withMetadata } from "../../image/image.ts";
import { channelMeans, convertImage, imagesEqual, normalizedPixel } from "../../image/pixels.ts";
import { deepEqual, equal, ok, throws } from "../assert.ts";

const row = (channels, data) =>
  createImage({ width: data.length / channels, height: 1, channels, data });

Deno.test("parts that disagree, or pass the limit, are refused", () => {
  throws(() => createImage({ width: 1e6, height: 1e6, channels: 4 }), /limit/);
  throws(() => createImage({ width: 1.5, height: 1, channels: 1 }), /1.5 by 1/);
  throws(() => createImage({ ...row(1, Uint8Array.of(1)), width: 2 }), /need 2 samples, not 1/);
  throws(() => createImage({ ...row(1, Uint8Array.of(1)), type: "float" }), /Float32Array/);
});

Deno.test("an image can be cloned, and a notebook gets floats as a clamped PNG", async () => {
  const image = row(1, Float32Array.of(-1, 0.2, 7, NaN));
  ok(imagesEqual(structuredClone(image), image));
  const bundle = await image[Symbol.for("Jupyter.display")]();
  deepEqual([...decodePng(Buffer.from(bundle["image/png"], "base64")).data], [0, 51, 255, 0]);
});

Deno.test("pixels are normalized, and counted from the bottom", () => {
  const data = flipRows(Uint16Array.of(65535, 13107), 2);
  const image = createImage({ width: 1, height: 2, channels: 1, data });
  deepEqual([normalizedPixel(image, 0, 0), channelMeans(image)], [[0.2], [0.6]]);
  throws(() => normalizedPixel(image, 1, 0), OoglError);
});

Deno.test("every byte survives the wider types and more channels", () => {
  const image = row(1, Uint8Array.from({ length: 256 }, (_, i) => i));
  for (const type of ["byte", "short", "float"]) {
    for (const channels of [1, 2, 3, 4]) {
      deepEqual(convertImage(convertImage(image, { type, channels }), image), image);
    }
  }
});

Deno.test("grey is luma, and alpha is kept or made opaque", () => {
  deepEqual([...convertImage(row(4, Uint8Array.of(255, 0, 0, 9)), { channels: 2 }).data], [76, 9]);
  deepEqual([...convertImage(row(1, Uint8Array.of(5)), { channels: 4 }).data], [5, 5, 5, 255]);
});

Deno.test("an empty value removes a key, and a missing key throws", () => {
  const image = withMetadata(row(1, Uint8Array.of(0)), { a: "1", b: "2" });
  deepEqual(withMetadata(image, { a: "" }).metadata, { b: "2" });
  equal(getMetadata(image, "a"), "1");
  throws(() => getMetadata(image, "toString"), /no metadata "toString"/);
});
