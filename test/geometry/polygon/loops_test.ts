import { deepEqual, equal, ok } from "../../assert.ts";
import * as fc from "npm:fast-check@^5";
import { triangulateLoops } from "../../../geometry/polygon/loops.ts";
import { meshOf } from "../solids.ts";

const sides = (loop) => loop.map((a, i) => [a, loop[(i + 1) % loop.length]]);
const shoelace = (xy) => sides(xy).reduce((sum, [p, q]) => sum + p[0] * q[1] - p[1] * q[0], 0) / 2;
const box = (
  x,
  y,
  width,
  height = width,
) => [[x, y], [x + width, y], [x + width, y + height], [x, y + height]];
const hole = (...size) => box(...size).reverse();

/** Checks that the triangles' sides cancel but for the loops, and gives their areas. */
function fill(loops, { shared = false, place = ([x, y]) => [x, y, 0], normal } = {}) {
  const xy = loops.flat(), names = xy.map(String);
  let count = 0;
  const lists = loops.map((loop) => loop.map((p) => shared ? names.indexOf(String(p)) : count++));
  const { positions, faces } = meshOf(xy.map(place), lists);
  const corners = triangulateLoops(positions, faces, normal);
  const triangles = Array.from(
    { length: corners.length / 3 },
    (_, t) => [...corners.subarray(3 * t, 3 * t + 3)],
  );
  const balance = new Map();
  for (const [a, b] of [...triangles, ...lists.map((list) => list.toReversed())].flatMap(sides)) {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    balance.set(key, (balance.get(key) ?? 0) + Math.sign(b - a));
  }
  deepEqual([...balance].filter(([, sum]) => sum !== 0), []);
  return triangles.map((triangle) => shoelace(triangle.map((v) => xy[v])));
}

Deno.test("holes and islands are filled in any order, from either side of any plane", () => {
  const loops = [box(2, 2, 1), hole(1, 1, 3), box(0, 0, 9), hole(5, 1, 3), box(20, 0, 1)];
  for (const place of [([x, y]) => [y, x, 7], ([x, y]) => [4e9 + x, 5e9 - y, 2 * x + 3 * y]]) {
    const areas = fill(loops, { place });
    equal(areas.length, 20 + 2 * 2 - 2 * 3); // Euler: two more for a hole, two fewer for a piece.
    ok(areas.every((area) => area > 0));
  }
  deepEqual(fill([]), []);
});

Deno.test("the borders of random pixels, which touch and run straight, give no flat triangle", async () => {
  const pixels = fc.array(fc.boolean(), { minLength: 49, maxLength: 49 });
  const slant = fc.integer({ min: -2, max: 2 });
  const property = fc.property(pixels, slant, fc.nat(2 ** 30), (on, slant, turns) => {
    const open = new Map(), loops = [];
    on.forEach((isOn, i) => {
      for (const [a, b] of isOn ? sides(box(i % 7, Math.floor(i / 7), 1)) : []) {
        open.delete(`${b} ${a}`) || open.set(`${a} ${b}`, [a, b]);
      }
    });
    for (let [a, b] of open.values()) {
      for (loops.push([]); open.delete(`${a} ${b}`);) {
        loops.at(-1).push([a[0], a[1] + slant * a[0]]);
        const ways = [...open.values()].filter(([from]) => `${from}` === `${b}`);
        if (ways.length > 0) [a, b] = ways[(turns >> open.size % 30) % ways.length];
      }
    }
    ok(fill(loops, { shared: true }).every((area) => area > 0));
    ok(fill(loops).every((area) => area >= 0));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

Deno.test("holes and islands may touch each other and the outline along their sides", async () => {
  const size = fc.integer({ min: 1, max: 3 }), at = fc.nat(5);
  const property = fc.property(fc.array(fc.tuple(at, at, size, size)), fc.nat(2), (all, slant) => {
    const apart = [], lean = (loop) => loop.map(([x, y]) => [x, y + slant * x]);
    for (const [x, y, w, h] of all) {
      const isClear = ([X, Y, W, H]) => x >= X + W || X >= x + w || y >= Y + H || Y >= y + h;
      if (apart.every(isClear)) apart.push([x, y, w, h]);
    }
    ok(fill(apart.map((r) => lean(box(...r)))).every((area) => area >= 0));
    ok(fill([box(0, 0, 8), ...apart.map((r) => hole(...r))].map(lean)).every((area) => area >= 0));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

Deno.test("points that rounding moved off a side make no sliver", () => {
  const steps = Array.from({ length: 10 }, (_, i) => i / 10);
  const square = sides(box(0, 0, 1)).flatMap(([a, b]) =>
    steps.map((t) => a.map((x, k) => x + t * (b[k] - x)))
  );
  for (let angle = 0; angle < 6; angle += 0.1) {
    const c = Math.cos(angle), s = Math.sin(angle);
    ok(Math.min(...fill([square.map(([x, y]) => [c * x - s * y, s * x + c * y])])) > 1e-3);
  }
});

Deno.test("a hole is found in a loop that overlaps another", () => {
  ok(fill([box(0, 0, 9), box(1, 1, 2, 7), hole(5, 4, 1)]).every((area) => area > 0));
});

Deno.test("loops that cross, repeat or are not finite leave no crack", async () => {
  const finite = fc.nat(4);
  for (const number of [finite, fc.oneof(finite, fc.double())]) {
    const loops = fc.array(fc.array(fc.tuple(number, number), { maxLength: 12 }), { maxLength: 4 });
    const property = fc.property(
      loops,
      fc.boolean(),
      (loops, shared) => void fill(loops, { shared }),
    );
    await fc.assert(property, { seed: 1, numRuns: 500 });
  }
});
