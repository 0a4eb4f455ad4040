import * as fc from "npm:fast-check@^5";
import { createImage } from "../../../image/image.ts";
import { drawText, shortenedText, textWidth } from "../../../render/post/font.ts";
import { deepEqual, equal, match, ok } from "../../assert.ts";

function drawn(text, { at = [20, 20], ...style } = {}) {
  const canvas = createImage({ width: 64, height: 64, channels: 4 });
  drawText(canvas, text, at, { size: 20, color: [1, 0, 0], ...style });
  return canvas.data;
}

Deno.test("each printable ASCII character has a picture of its own", () => {
  const letters = Array.from({ length: 95 }, (_, k) => String.fromCharCode(32 + k));
  equal(new Set([...letters, "中"].map((letter) => drawn(letter).join())).size, 96);
});

Deno.test("a letter keeps its one accent, and any unknown character is one box", () => {
  const letters = [..."eéèêëěęoøőOÖnñcçαά"];
  equal(new Set(letters.map((letter) => drawn(letter).join())).size, letters.length);
  deepEqual(drawn("e\u0301"), drawn("é"));
  deepEqual(drawn("ế"), drawn("e"));
  for (const other of ["😀", "\x1b", "\ud800"]) deepEqual(drawn(other), drawn("中"));
});

Deno.test("a capital stands on the baseline and is exactly as high as the size", () => {
  for (const size of [6, 9, 20, 33]) {
    const data = drawn("E", { size }), rows = new Set();
    for (let i = 0; i < 64 * 64; i++) if (data[4 * i + 3] > 0) rows.add(i >> 6);
    deepEqual([Math.min(...rows), rows.size], [20, size]);
  }
});

Deno.test("soft edges on a clear canvas keep the colour of the text", () => {
  const data = drawn("S");
  ok(data.some((value, i) => i % 4 === 3 && value > 0 && value < 255));
  for (let at = 0; at < data.length; at += 4) if (data[at + 3]) equal(data[at], 255);
});

Deno.test("upward text is the same text turned by a right angle", () => {
  const flat = drawn("Fg"), turned = drawn("Fg", { at: [44, 20], upward: true });
  for (let i = 0; i < 64 * 64; i++) {
    equal(turned[4 * (64 * (i & 63) + 63 - (i >> 6)) + 3], flat[4 * i + 3]);
  }
});

Deno.test("shortened text fits, and keeps both ends", async () => {
  match(shortenedText("scans/2024/left/upper/molar.stl", 10, 120), /^scans.*….*\.stl$/);
  await fc.assert(
    fc.property(fc.string({ unit: "binary" }), fc.nat(150), (text, width) => {
      const short = shortenedText(text, 10, width);
      ok(textWidth(short, 10) <= width);
      if (textWidth(text, 10) <= width) equal(short, text);
    }),
    { seed: 1 },
  );
});

Deno.test("the Greek alphabet and common signs each have a picture of their own", () => {
  const letters = [..."αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ≤≥≠=≈∞√∂∇∫→ⁿ²₂2⁻Å中"];
  equal(new Set(letters.map((letter) => drawn(letter).join())).size, letters.length);
  deepEqual(drawn("ᾅ\u2126℃"), drawn("αΩ°C"));
  deepEqual(drawn("≢"), drawn("中"));
});
