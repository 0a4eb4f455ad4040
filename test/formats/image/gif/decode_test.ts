import omggif from "npm:omggif@^1.0.10";
import { decodeGif } from "../../../../formats/image/gif/decode.ts";
import { encodeAnimatedGif, encodeGif } from "../../../../formats/image/gif/encode.ts";
import { deepEqual, equal, ok, rejects, throws } from "../../../assert.ts";
import { checkDamage, largestError, painted, ramp, savedRamp } from "../painted.ts";

function withKinds(act) {
  const kinds = [];
  return [act({ onWarning: ({ kind }) => kinds.push(kind) }), kinds];
}

Deno.test("an interlaced GIF reads as the picture that was saved", () => {
  equal(largestError(decodeGif(savedRamp("interlaced.gif")), painted(14, 18, 3, ramp)), 0);
});

Deno.test("up to 256 colours, and clear pixels, come back exactly", () => {
  const noisy = painted(200, 150, 3, (x, y, c) => (x * x * y + (x >> 1) * y * y >> 3) + c);
  const holed = painted(9, 7, 4, (x, y, c) => x === y ? 0 : ramp(x, y, c));
  for (const image of [noisy, holed, painted(1, 1, 3, ramp), painted(4000, 40, 3, () => 9)]) {
    const [bytes, kinds] = withKinds((options) => encodeGif(image, options));
    deepEqual([largestError(decodeGif(bytes), image), kinds], [0, []]);
  }
});

Deno.test("more colours are approximated, with a warning", () => {
  const image = painted(40, 30, 3, ramp);
  const [bytes, kinds] = withKinds((options) => encodeGif(image, options));
  deepEqual(kinds, ["colors"]);
  ok(largestError(decodeGif(bytes), image) <= 16);
});

Deno.test("an animation loops, keeps its pace, and shows a still part alike in all frames", async () => {
  const frames = [0, 1, 2].map((t) =>
    painted(40, 30, 3, (x, y, c) => ramp(x, y, c) + (y < 15 ? 60 * t : 0))
  );
  const bytes = await encodeAnimatedGif(frames.values(), { delay: 100 / 3 });
  const reader = new omggif.GifReader(bytes);
  const tops = frames.map((_, i) => {
    const rgba = new Uint8Array(4 * 40 * 30);
    reader.decodeAndBlitFrameRGBA(i, rgba);
    return rgba.subarray(0, rgba.length / 2);
  });
  deepEqual(tops, [tops[0], tops[0], tops[0]]);
  deepEqual([reader.loopCount(), frames.map((_, i) => reader.frameInfo(i).delay)], [0, [3, 4, 3]]);
  deepEqual(withKinds((options) => decodeGif(bytes, options))[1], ["frames"]);
  await rejects(encodeAnimatedGif([]), /at least one frame/);
  await rejects(encodeAnimatedGif([frames[0], painted(2, 2, 3, ramp)]), /frame 2 is 2 by 2/);
});

Deno.test("damaged and oversized GIFs are refused", async () => {
  throws(() => decodeGif(savedRamp("interlaced.gif"), { limits: { pixels: 9 } }), /limit of 9/);
  await checkDamage(decodeGif, savedRamp("interlaced.gif"), 1);
});

Deno.test("with colorsFrom, a colour that those frames lack becomes the nearest, with a warning", async () => {
  const typical = painted(2, 1, 3, (x) => 200 * x), frame = painted(2, 1, 3, (x) => 190 - 180 * x);
  const kinds = [], onWarning = ({ kind }) => kinds.push(kind);
  const bytes = await encodeAnimatedGif([frame].values(), { onWarning, colorsFrom: [typical] });
  deepEqual([[...decodeGif(bytes).data], kinds], [[200, 200, 200, 0, 0, 0], ["colors"]]);
});

Deno.test("plain text and unknown extensions are passed over, with the transparency meant for text", () => {
  const image = painted(2, 1, 3, (x) => 200 * x), plain = encodeGif(image);
  const at = plain.indexOf(0x2c, 13 + (6 << (plain[10] & 7)));
  const control = [0x21, 0xf9, 4, 1, 0, 0, 0, 0], unknown = [0x21, 0x77, 1, 0x2c, 0];
  const text = [0x21, 1, 12, ...Array(12).fill(1), 2, 72, 105, 0];
  const bytes = Uint8Array.from([...plain].toSpliced(at, 0, ...control, ...text, ...unknown));
  deepEqual(withKinds((options) => decodeGif(bytes, options)), [image, ["gif-text"]]);
});
