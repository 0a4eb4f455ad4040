import * as fc from "npm:fast-check@^5";
import { createImage } from "../../../image/image.ts";
import { render } from "../../../render/render.ts";
import { createSampler } from "../../../render/shading/texture.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

const picture = (width, height, channels, bytes) =>
  createImage({ width, height, channels, data: Uint8Array.from(bytes) });
const RAMP = picture(2, 2, 1, [0, 51, 102, 153]);

/** The fragment's colour after the texture, at (s, t) and for a pixel of some area. */
function sampling(decoded, texture = {}, switches = {}) {
  const appearance = { texturing: true, texture: { ...texture, image: { decoded } }, ...switches };
  const sampler = createSampler(appearance);
  return (s, t, area = 0, lit = [1, 1, 1, 1]) => {
    const fragment = Float64Array.of(...lit, s, t, area);
    sampler.apply(fragment);
    return [...fragment.subarray(0, 4)].map((level) => +level.toFixed(6));
  };
}

Deno.test("there is no sampler without texturing, or without pixels", () => {
  equal(createSampler({ texture: { image: { decoded: RAMP } } }), undefined);
  equal(createSampler({ texturing: true, texture: { image: {} } }), undefined);
});

Deno.test("(0, 0) is the bottom left, and each axis repeats unless it is clamped", () => {
  const places = [[0.1, 0.1], [0.9, 0.1], [0.1, 0.9], [1.1, -0.1], [-0.1, 1.1]];
  const levels = (clamp) => places.map(([s, t]) => sampling(RAMP, { clamp })(s, t)[0]);
  deepEqual(levels("none"), [0, 0.2, 0.4, 0.4, 0.2]);
  deepEqual(levels("s"), [0, 0.2, 0.4, 0.6, 0]);
  deepEqual(levels("t"), [0, 0.2, 0.4, 0, 0.6]);
  deepEqual(levels("st"), [0, 0.2, 0.4, 0.2, 0.4]);
});

Deno.test("coordinates go through the matrix as a row, and are divided by the fourth", () => {
  const matrix = [0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 2];
  equal(sampling(RAMP, { transform: { matrix } })(0.75, 0.25)[0], 0.6);
});

Deno.test("linear filtering reproduces a plane, and blends across the seam", () => {
  const sample = sampling(RAMP, {}, { linear: true });
  equal(sample(0.35, 0.65)[0], 0.36); // 0.2 of the step in s, and 0.8 of that in t
  equal(sample(0, 0.25)[0], 0.1);
  equal(sampling(RAMP, { clamp: "st" }, { linear: true })(0, 0.25)[0], 0);
});

Deno.test("mipmaps give the mean of a checkerboard that is finer than a pixel", () => {
  const board = picture(8, 8, 1, Array.from({ length: 64 }, (_, i) => (i ^ i >> 3) & 1 ? 102 : 0));
  const sample = sampling(board, {}, { mipmap: true, mipinterp: true });
  deepEqual([1, 2, 4, 1e6].map((texels) => sample(1 / 16, 1 / 16, texels / 64)[0]), [
    0,
    0.1,
    0.2,
    0.2,
  ]);
  equal(sampling(picture(3, 1, 1, [0, 0, 153]), {}, { mipmap: true })(0.1, 0.5, 9)[0], 0.2);
});

Deno.test("the four modes follow their formulas", () => {
  const texel = picture(1, 1, 4, [255, 102, 0, 51]), lit = [0.5, 0.5, 0.5, 0.5];
  const under = (apply) => sampling(texel, { apply, background: [0, 1, 1] })(0, 0, 0, lit);
  deepEqual(under(undefined), [0.5, 0.2, 0, 0.1]);
  deepEqual(under("decal"), [0.6, 0.48, 0.4, 0.5]);
  deepEqual(under("replace"), [1, 0.4, 0, 0.2]);
  deepEqual(under("blend"), [0, 0.7, 0.5, 0.1]);
  equal(sampling(RAMP, { apply: "replace" })(0, 0, 0, lit)[3], 0.5);
});

Deno.test("any coordinates, NaN too, give a colour between the image's least and greatest", async () => {
  const all = [fc.double(), fc.double(), fc.double(), fc.boolean(), fc.boolean(), fc.boolean()];
  await fc.assert(
    fc.property(...all, (s, t, area, mipmap, mipinterp, clamps) => {
      const [red] = sampling(RAMP, { clamp: clamps ? "st" : "none" }, { mipmap, mipinterp })(
        s,
        t,
        area,
      );
      ok(red >= 0 && red <= 0.6);
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("pixels on the border of two texels all take the same one", () => {
  // Each pixel is two texels wide, so its centre is between a black column and a white one.
  const decoded = picture(60, 1, 1, Array.from({ length: 60 }, (_, i) => i % 2 * 255));
  const { data } = render({
    kind: "mesh",
    positions: Float64Array.of(-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0),
    uvs: Float64Array.of(0, 0, 1, 0, 1, 1, 0, 1),
    faces: { offsets: Uint32Array.of(0, 4), indices: Uint32Array.of(0, 1, 2, 3) },
    appearance: {
      texturing: true,
      linear: false,
      mipmap: false,
      texture: { image: { decoded }, apply: "replace" },
    },
  }, { camera: { perspective: false, fov: 2 }, size: [30, 30], samples: 1 });
  deepEqual(new Set(data), new Set([255]));
});
