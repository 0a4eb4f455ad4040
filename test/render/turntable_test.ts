import { read } from "../../formats/read.ts";
import { turntable } from "../../render/render.ts";
import { deepEqual, ok, throws } from "../assert.ts";

const upright = await read("QUAD -1 0 -1  1 0 -1  1 0 1  -1 0 1");

Deno.test("a square that turns covers an area in proportion to the cosine of its angle", () => {
  const frames = turntable(upright, {
    frames: 6,
    size: [200, 200],
    direction: "-Y",
    projection: "orthographic",
    transparent: true,
  });
  // The frames are kept first, so that a buffer shared between them would show.
  const areas = [...frames].map(({ data }) =>
    data.reduce((sum, a, i) => sum + (i % 4 === 3 ? a : 0), 0)
  );
  ok(areas[0] > 255 * 100 * 100);
  deepEqual(areas.map((area) => Math.round(10 * area / areas[0])), [10, 5, 5, 10, 5, 5]);
});

Deno.test("a bad count of frames is refused before any is asked for", () => {
  for (const frames of [0, 1.5, NaN]) throws(() => turntable(upright, { frames }), /whole number/);
});
