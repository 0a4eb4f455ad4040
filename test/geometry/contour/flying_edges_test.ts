import { deepEqual, equal, ok, throws } from "../../assert.ts";
import { contourGrid } from "../../../geometry/contour/flying_edges.ts";
import { Random } from "../../../geometry/math/random.ts";
import { carryColumn } from "../../../geometry/model/carry.ts";
import { uniformCells } from "../../../geometry/model/cells.ts";
import { describe } from "../../../geometry/model/describe.ts";
import { check } from "../../../geometry/solid/check/check.ts";

const range = (count, from = 0, step = 1) =>
  Array.from({ length: count }, (_, i) => from + i * step);

function sampled(axes, f) {
  const values = axes[2].flatMap((z) => axes[1].flatMap((y) => axes[0].map((x) => f(x, y, z))));
  return { axes, values: Float64Array.from(values) };
}

/** Random values inside a border of high ones. */
function noise(axes, draw) {
  const onBorder = (x, axis) => x === axes[axis][0] || x === axes[axis].at(-1);
  return sampled(axes, (...point) => point.some(onBorder) ? 1 : draw());
}

function meshOf({ positions, triangles }) {
  return { kind: "mesh", positions, faces: uniformCells(triangles, 3) };
}

function assertSolid(grid) {
  const { solid, counts } = check(meshOf(contourGrid(grid, 0)));
  ok(solid, JSON.stringify(counts));
}

Deno.test("the level set of the distance from a point is a sphere that faces outward", () => {
  const rising = range(40, -1.3, 1 / 15), falling = rising.toReversed();
  for (
    const axes of [[rising, rising, rising], [rising, falling, rising], [falling, falling, rising]]
  ) {
    const sphere = meshOf(contourGrid(sampled(axes, Math.hypot), 1)), { volume } = describe(sphere);
    ok(Math.abs(volume / (4 / 3 * Math.PI) - 1) < 0.005, `${volume}`);
    equal(sphere.positions.length / 3 - sphere.faces.indices.length / 6, 2);
  }
});

Deno.test("noise gives a solid, however near to the grid's points its vertices lie", () => {
  const random = new Random(1), axes = [range(35), range(10), range(10)];
  for (const decades of [0, 2, 8]) {
    assertSolid(noise(axes, () => (random.next() - 0.5) * 10 ** (decades * random.next())));
  }
});

Deno.test("values at the level, NaN and infinities give a solid, also at survey coordinates", () => {
  const random = new Random(2), choices = [0, 0, -0, 1, -1, -1, NaN, Infinity, -Infinity];
  for (const [nx, from] of [[32, 0], [33, 5e6], [64, -5e6]]) {
    const axes = [range(nx, from, 0.01), range(6, from, 0.01), range(6)];
    assertSolid(noise(axes, () => choices[Math.floor(random.next() * choices.length)]));
  }
});

Deno.test("a linear function gives its plane up to the border, and origins carry a field", () => {
  const axes = [range(34, 0, 1 / 33), [0, 0.1, 0.7, 1], range(5, 0, 1 / 4)];
  const contour = contourGrid(sampled(axes, (x, y, z) => x + y + z), 1.5, { origins: true });
  ok(Math.abs(describe(meshOf(contour)).area - 3 * Math.sqrt(3) / 4) < 1e-10);
  const { values } = sampled(axes, (x, y) => x - 2 * y), p = contour.positions;
  const carried = carryColumn({ values, width: 1 }, contour.origins);
  equal(carried.length, p.length / 3);
  carried.forEach((value, i) => ok(Math.abs(value - p[3 * i] + 2 * p[3 * i + 1]) < 1e-14));
});

Deno.test("vertices keep the margin from the grid's points", () => {
  const grid = sampled([range(2), range(2), range(2)], (x) => x);
  deepEqual([...contourGrid(grid, 1, { margin: 0.25 }).positions.subarray(0, 3)], [0.75, 0, 0]);
});

Deno.test("a level out of range or a flat grid gives nothing, and the limit holds", () => {
  const grid = sampled([range(4), range(4), range(4)], (x) => x);
  equal(contourGrid(grid, 9).positions.length, 0);
  equal(contourGrid(sampled([range(4), range(4), [0]], (x) => x), 1.5).positions.length, 0);
  throws(() => contourGrid(grid, 1.5, { limits: { elements: 17 } }), /18 triangles/);
});
