import * as fc from "npm:fast-check@^5";
import { Coverage, Occluders } from "../../../render/raster/coverage.ts";
import { SampleBuffer } from "../../../render/raster/sample_buffer.ts";
import { ok } from "../../assert.ts";

const WIDTH = 27, HEIGHT = 21;

Deno.test("a triangle is called hidden only if none of its samples would be drawn", async () => {
  const place = fc.integer({ min: -2000, max: 9000 }), depth = fc.constantFrom(0.4, 0.5, 0.6, 0.7);
  const corners = fc.array(fc.tuple(place, place, depth), { minLength: 3, maxLength: 3 });
  let hidden = 0;
  const holds = (triangle, shift, hole) => {
    const buffers = new SampleBuffer(WIDTH, HEIGHT, shift);
    const occluders = new Occluders(buffers), coverage = new Coverage(buffers);
    buffers.clear(0, HEIGHT), occluders.reset();
    buffers.depth.fill(0.5)[hole % buffers.depth.length] = Infinity;
    const xy = Int32Array.from(triangle.flatMap(([x, y]) => [x, y]));
    const screen = { xy, zq: Float64Array.from(triangle.flatMap(([, , z]) => [z, 1])) };
    if (!occluders.hide(screen, 0, 2, 4)) return true;
    hidden++;
    return !coverage.start(screen, 0, 2, 4) || !coverage.more(screen, 0, 2, 4);
  };
  const property = fc.property(corners, fc.nat(2), fc.nat(9999), holds);
  await fc.assert(property, { seed: 1, numRuns: 2000 });
  ok(hidden > 50);
});
