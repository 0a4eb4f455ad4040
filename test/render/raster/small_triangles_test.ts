import * as fc from "npm:fast-check@^5";
import { Coverage } from "../../../render/raster/coverage.ts";
import { SampleBuffer } from "../../../render/raster/sample_buffer.ts";
import { SmallTriangles } from "../../../render/raster/small_triangles.ts";
import { fanOn } from "../../../render/raster/triangles.ts";
import { deepEqual, ok } from "../../assert.ts";

const WIDTH = 6, HEIGHT = 7;

Deno.test("a small triangle has the samples that scanning its rows finds, so the two meet", async () => {
  // Multiples of 32 often put a sample exactly on an edge or a corner.
  const place = fc.oneof(fc.integer({ min: -200, max: 1800 }), fc.nat(56).map((n) => 32 * n));
  const corners = fc.array(place, { minLength: 6, maxLength: 6 });
  let covered = 0;
  const holds = (xy, shift) => {
    const buffers = new SampleBuffer(WIDTH, HEIGHT, shift);
    const small = new SmallTriangles(buffers), rows = new Coverage(buffers), expected = [];
    const zq = Float64Array.of(0, 1, 0, 1, 0, 1);
    const batch = { ...fanOn({ xy: Int32Array.from(xy), zq }), count: 1 };
    buffers.clear(1, HEIGHT - 1);
    for (const area = rows.start(batch, 0, 2, 4); area && rows.more(batch, 0, 2, 4);) {
      for (let i = 0; i < rows.count; i++) {
        expected.push((rows.rows[i] - buffers.firstRow) * WIDTH + rows.columns[i]);
      }
    }
    small.scan(batch, 0);
    deepEqual([...small.samples.subarray(0, small.count && small.ends[0])], expected);
    covered += expected.length > 0;
  };
  await fc.assert(fc.property(corners, fc.nat(3), holds), { seed: 1, numRuns: 2000 });
  ok(covered > 1000);
});
