import { decodeJpeg } from "../../../../formats/image/jpeg/decode.ts";
import { encodeJpeg } from "../../../../formats/image/jpeg/encode.ts";
import { writeImage } from "../../../../formats/image/read_write.ts";
import { deepEqual, ok, rejects, throws } from "../../../assert.ts";
import { checkDamage, largestError, painted, RAMP, ramp, savedRamp } from "../painted.ts";

const noise = (x, y, c) => Math.imul(x * 7919 + y * 104729 + c, 2654435761 + x * y) >>> 24;

Deno.test("progressive, restarted and CMYK JPEGs read as the picture that was saved", () => {
  for (const name of ["progressive.jpg", "restarts.jpg", "cmyk.jpg"]) {
    ok(largestError(decodeJpeg(savedRamp(name)), RAMP) <= 8, name);
  }
});

Deno.test("a progressive JPEG may end within a restart interval", async () => {
  const bytes = savedRamp("progressive_restarts.jpg");
  ok(largestError(decodeJpeg(bytes), RAMP) <= 8);
  await checkDamage(decodeJpeg, bytes);
});

Deno.test("restart markers may be padded, but must come in order", () => {
  const bytes = savedRamp("progressive_restarts.jpg");
  const at = bytes.findIndex((b, i) => b === 0xff && bytes[i + 1] === 0xd0);
  const padded = Uint8Array.of(...bytes.subarray(0, at), 0xff, 0xff, ...bytes.subarray(at));
  ok(largestError(decodeJpeg(padded), decodeJpeg(bytes)) === 0);
  throws(() => decodeJpeg(bytes.with(at + 1, 0xd1)), /damaged/);
});

Deno.test("grey and colour of any size come back, to rounding at quality 100", () => {
  for (const [width, height] of [[1, 1], [8, 8], [9, 17], [150, 90]]) {
    for (const channels of [1, 3]) {
      const image = painted(width, height, channels, noise);
      ok(largestError(decodeJpeg(encodeJpeg(image, { quality: 100 })), image) <= 4);
    }
  }
});

Deno.test("a JPEG that is halved has the mean of each four pixels", () => {
  const saved = ["progressive.jpg", "restarts.jpg", "cmyk.jpg"].map(savedRamp);
  const grey = encodeJpeg(painted(150, 90, 1, (x, y) => 64 + noise(x, y, 0) / 2), { quality: 100 });
  for (const bytes of [grey, ...saved]) {
    const { width, height, channels, data } = decodeJpeg(bytes);
    const half = decodeJpeg(bytes, { halving: () => () => {} });
    deepEqual([half.width, half.height], [width >> 1, height >> 1]);
    // Rows are counted from the top, where an odd one is not left over.
    half.data.forEach((level, i) => {
      const pixel = Math.floor(i / channels), x = pixel % half.width, y = (pixel - x) / half.width;
      const at = ((2 * y + height % 2) * width + 2 * x) * channels + i % channels;
      const sum = [0, 1, width, width + 1].reduce((sum, k) => sum + data[at + k * channels], 0);
      ok(Math.abs(level - sum / 4) <= (bytes === grey ? 1 : 5), `${level} for ${sum / 4}`);
    });
  }
});

Deno.test("a lower quality makes a smaller JPEG", () => {
  const image = painted(32, 32, 3, noise),
    size = (quality) => encodeJpeg(image, { quality }).length;
  ok(size(1) < size(50) && size(50) < size(100));
});

Deno.test("what JPEG cannot hold is named", async () => {
  const write = (image, quality?) => writeImage(image, { format: "jpeg", quality });
  await rejects(write(painted(2, 2, 3, ramp), NaN), /quality must be/);
  await rejects(write(painted(2, 2, 4, ramp)), /not 4/);
  await rejects(write(painted(2, 2, 1, ramp, "short")), /not short/);
  await rejects(write(painted(65536, 1, 1, ramp)), /65535/);
});

Deno.test("a JPEG that was cut and then closed is refused", () => {
  for (const bytes of ["progressive.jpg", "restarts.jpg"].map(savedRamp)) {
    const last = bytes.findLastIndex((b, i) => b === 0xff && [0xd0, 0xda].includes(bytes[i + 1]));
    const cut = bytes[last + 1] === 0xd0 ? last : bytes.length >> 1;
    throws(() => decodeJpeg(Uint8Array.of(...bytes.subarray(0, cut), 0xff, 0xd9)), /OoglError/);
  }
});

Deno.test("damaged and oversized JPEGs are refused", async () => {
  throws(() => decodeJpeg(encodeJpeg(RAMP), { limits: { pixels: 341 } }), /limit of 341/);
  await checkDamage(decodeJpeg, savedRamp("progressive.jpg"));
});
