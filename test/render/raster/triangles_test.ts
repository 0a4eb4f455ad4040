import * as fc from "npm:fast-check@^5";
import { SampleBuffer } from "../../../render/raster/sample_buffer.ts";
import { DEFER_BACKS, DRAW_BACKS, TriangleRasterizer } from "../../../render/raster/triangles.ts";
import { ABuffer } from "../../../render/raster/transparency.ts";
import { FLAGS } from "../../../render/shading/shader.ts";
import { deepEqual, ok } from "../../assert.ts";

const WIDTH = 27, HEIGHT = 21, BOTTOM = 1, TOP = 19;

/** Whether a point is inside, where left and bottom edges own the points on them. */
function covers([a, b, c], x, y) {
  const sign = Math.sign((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
  return sign !== 0 && [[a, b], [b, c], [c, a]].every(([p, q]) => {
    const dx = sign * (q[0] - p[0]), dy = sign * (q[1] - p[1]);
    return (dx * (y - p[1]) - dy * (x - p[0]) || -dy || dx) > 0;
  });
}

/** For each sample of the band, the number of the nearest triangle, or −1. Each is at one depth. */
function nearestOf(triangles, depths, { shift, offsets, firstRow, lastRow }) {
  return Array.from({ length: WIDTH * (lastRow + 1 - firstRow) }, (_, i) => {
    const row = firstRow + Math.floor(i / WIDTH), y = (row + 0.5) * 256 / 2 ** shift;
    const x = 256 * (i % WIDTH) + offsets[row % 2 ** shift];
    const met = [...triangles.keys()].filter((k) => covers(triangles[k], x, y));
    return met.sort((j, k) => depths[j] - depths[k])[0] ?? -1;
  });
}

/** Gives each triangle its number plus one as its red, by mixing or pixel by pixel. */
function numbering(mixes, begun) {
  return {
    face: -1,
    isUniform: false,
    gouraud: mixes ? new Int32Array(3) : undefined,
    begin(triangle) {
      begun.push(triangle), this.gouraud?.fill(4 * (triangle + 1));
      return true;
    },
    colorAt: () => begun.at(-1) + 1 | 255 << 24,
  };
}

// Multiples of 32 often put a sample exactly on an edge or a corner.
const step = (most) =>
  fc.oneof(
    fc.integer({ min: -most, max: most }),
    fc.integer({ min: -most / 32, max: most / 32 }).map((n) => 32 * n),
  );
const triangleWithin = (most) =>
  fc.tuple(
    fc.nat(WIDTH),
    fc.nat(HEIGHT),
    fc.array(fc.tuple(step(most), step(most)), { minLength: 3, maxLength: 3 }),
  )
    .map(([x, y, steps]) => steps.map(([dx, dy]) => [256 * x + dx, 256 * y + dy]));
const soups = fc.array(fc.oneof(...[512, 2048, 16384].map(triangleWithin)), {
  minLength: 1,
  maxLength: 8,
});

Deno.test("each sample shows the nearest triangle, and no hidden triangle is shaded", async () => {
  const targets = [0, 1, 2, 3].map((shift) =>
    new TriangleRasterizer(new SampleBuffer(WIDTH, HEIGHT, shift), new ABuffer())
  );
  let hidden = 0;
  const holds = (triangles, shift, backs, mixes) => {
    const target = targets[shift], { buffers } = target, count = triangles.length, begun = [];
    const depths = triangles.map((_, k) => k * 5 % 8 / 10), shader = numbering(mixes, begun);
    buffers.reserve(3 * count, count), buffers.clear(BOTTOM, TOP);
    buffers.mesh.xy.set(triangles.flat(2));
    buffers.mesh.zq.set(depths.flatMap((z) => [z, 1, z, 0.5, z, 2]));
    if (backs === undefined) {
      for (let k = 0; k < count; k++) {
        target.draw(buffers.mesh, 3 * k, 3 * k + 1, 3 * k + 2, k, shader);
      }
    } else {
      target.sort(Uint32Array.from({ length: 3 * count }, (_, i) => i), backs, true);
      const seen = target.mark();
      target.shadeMarks(seen, 0, shader);
      deepEqual(begun, Array.from(seen, (entry) => entry >> FLAGS));
    }
    const expected = nearestOf(triangles, depths, buffers), shown = new Set(expected);
    const redAt = (i) => buffers.color[Math.floor(i / WIDTH) * buffers.stride + i % WIDTH] & 255;
    deepEqual(expected.map((_, i) => redAt(i) - 1), expected);
    shown.delete(-1), hidden += count - shown.size;
    if (backs !== undefined) deepEqual(begun.toSorted(), [...shown].sort());
  };
  const ways = fc.constantFrom(undefined, DRAW_BACKS, DEFER_BACKS);
  await fc.assert(fc.property(soups, fc.nat(3), ways, fc.boolean(), holds), {
    seed: 1,
    numRuns: 300,
  });
  ok(hidden > 100);
});
