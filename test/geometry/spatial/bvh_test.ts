import { deepEqual, equal, ok } from "../../assert.ts";
import { Random } from "../../../geometry/math/random.ts";
import { add, cross, dot, scale, subtract, vectorAt } from "../../../geometry/math/vector.ts";
import { sequence } from "../../../geometry/model/cells.ts";
import { buildBvh, MAX_DEPTH, TriangleHit } from "../../../geometry/spatial/bvh.ts";
import { addSlabs, findNearest } from "../../../geometry/spatial/bvh_nearest.ts";
import { boxesMeet, visitPairs, visitRegion } from "../../../geometry/spatial/bvh_overlap.ts";
import { visitHits } from "../../../geometry/spatial/bvh_ray.ts";

const random = new Random(1), hit = new TriangleHit();
const point = (size = 1) => [0, 0, 0].map(() => size * (2 * random.next() - 1));
const around = (centre, size) => [0, 0, 0].map(() => add(centre, point(size)));
const length = (v) => Math.hypot(...v);
const treeOf = (soup) => buildBvh(Float64Array.from(soup.flat(2)), sequence(3 * soup.length));
const pointOf = ([a, b, c], { u, v }) =>
  add(a, add(scale(subtract(b, a), u), scale(subtract(c, a), v)));

const SOLID_KINDS = [
  () => around(point(), 0.3),
  () => around(point(), 1).map((p) => scale(p, random.next() < 0.05 ? 1 : 1e-4)),
];
const KINDS = [
  ...SOLID_KINDS,
  // On a slanted bowl, where slabs are thin.
  () => around(point(), 0.1).map(([x, y]) => [x, y, x / 2 + (x * x + y * y) / 9]),
  // On a lattice: coplanar, collinear and repeated vertices.
  () => around([0, 0, 0], 1.5).map((p) => p.map(Math.round)),
  () => {
    const [a, b] = around(point(), 0.5), t = 3 * random.next() - 1;
    return [a, b, add(add(a, scale(subtract(b, a), t)), point(10 ** (-18 * random.next())))];
  },
  () => [[0, 0, 0], [1, 0, 0], [0, 1, 0]],
];
const soups = (kinds) =>
  kinds.flatMap((make) => [0, 1, 2, 9, 120].map((length) => Array.from({ length }, make)));

function distanceTo(triangle, q) {
  const [a, b, c] = triangle, n = cross(subtract(b, a), subtract(c, a));
  const edges = triangle.map((
    from,
    k,
  ) => [subtract(triangle[(k + 1) % 3], from), subtract(q, from)]);
  if (length(n) > 1e-12 && edges.every(([edge, to]) => dot(cross(edge, to), n) > 0)) {
    return Math.abs(dot(n, subtract(q, a))) / length(n);
  }
  return Math.min(
    ...edges.map(([edge, to]) =>
      length(
        subtract(to, scale(edge, Math.max(0, Math.min(1, dot(edge, to) / dot(edge, edge) || 0)))),
      )
    ),
  );
}

Deno.test("findNearest() agrees with a search of every triangle, slivers and points included", () => {
  for (const soup of soups(KINDS)) {
    const bvh = structuredClone(addSlabs(treeOf(soup)));
    for (let i = 0; i < 40; i++) {
      const q = Float64Array.from(point(i % 2 ? 2 : 1e-4));
      const least = Math.min(...soup.map((triangle) => distanceTo(triangle, q)));
      equal(findNearest(bvh, q, 0, hit), soup.length > 0);
      if (!soup.length) continue;
      ok(Math.abs(hit.distance - least) < 1e-10, `${hit.distance} is not ${least}`);
      ok(Math.abs(length(subtract(pointOf(soup[hit.triangle], hit), q)) - least) < 1e-10);
      ok(hit.u >= 0 && hit.v >= 0 && hit.u + hit.v <= 1 + 1e-15);
      equal(findNearest(bvh, q, 0, hit, 0.3), least < 0.3);
    }
  }
});

Deno.test("findNearest() keeps its digits in survey coordinates", () => {
  const onGrid = (p) => p.map((x) => Math.round(x * 2 ** 20) / 2 ** 20), far = [5e5, 6e6, 0];
  const soup = Array.from({ length: 300 }, () => KINDS[2]().map(onGrid));
  const [here, there] = [[0, 0, 0], far].map((by) =>
    addSlabs(treeOf(soup.map((t) => t.map((p) => add(p, by)))))
  );
  const measure = (bvh, q) => findNearest(bvh, Float64Array.from(q), 0, hit) && hit.distance;
  for (let i = 0; i < 100; i++) {
    const q = onGrid(point());
    equal(measure(there, add(q, far)), measure(here, q));
  }
});

/** By Cramer's rule. */
function rayDistance([a, b, c], origin, direction) {
  const ab = subtract(b, a), ac = subtract(c, a), to = subtract(origin, a), n = cross(ab, ac);
  const det = -dot(direction, n),
    m = cross(to, direction),
    u = dot(ac, m) / det,
    v = -dot(ab, m) / det;
  return u >= 0 && v >= 0 && u + v <= 1 ? dot(to, n) / det : -1;
}

Deno.test("rays meet the triangles that Cramer's rule finds", () => {
  let total = 0;
  for (const soup of soups(SOLID_KINDS)) {
    const bvh = treeOf(soup);
    for (let i = 0; i < 60; i++) {
      const origin = point(),
        direction = i % 3 ? subtract(point(i % 2 || 1e-4), origin) : [0, -2, 0];
      const ray = Float64Array.of(...origin, ...direction), found = [];
      const distances = soup.map((triangle) => rayDistance(triangle, origin, direction));
      const expected = [...distances.keys()].filter((t) => distances[t] > 0);
      total += visitHits(bvh, ray, hit, ({ triangle }) => void found.push(triangle));
      deepEqual(found.sort((a, b) => a - b), expected);
      const first = Math.min(...expected.map((t) => distances[t]));
      equal(visitHits(bvh, ray, hit, () => true, 0.9) > 0, first < 0.9);
      if (!visitHits(bvh, ray, hit, () => true)) continue;
      equal(distances[hit.triangle], first);
      ok(
        length(
          subtract(pointOf(soup[hit.triangle], hit), add(origin, scale(direction, hit.distance))),
        ) < 1e-9,
      );
    }
  }
  ok(total > 100);
});

Deno.test("a ray through edges and vertices of an octahedron leaves it once", () => {
  const corners = [1, -1].flatMap((x) => [1, -1].flatMap((y) => [1, -1].map((z) => [x, y, z])));
  const bvh = treeOf(corners.map(([x, y, z]) => [[x, 0, 0], [0, y, 0], [0, 0, z]]));
  const steps = Float64Array.from(
    { length: 81 },
    (_, i) => Math.floor(i / 3 / 3 ** (i % 3)) % 3 - 1,
  );
  for (let i = 0; i < 27; i++) {
    const direction = vectorAt(steps, i);
    equal(visitHits(bvh, Float64Array.of(0, 0, 0, ...direction), hit), length(direction) ? 1 : 0);
    for (let j = 0; j < 27; j++) {
      const outside = subtract(vectorAt(steps, j), scale(direction, 4));
      equal(visitHits(bvh, Float64Array.of(...outside, ...direction), hit) % 2, 0);
    }
  }
});

const boxOf = (points) =>
  Float64Array.from(
    [Math.min, Math.max].flatMap((pick) => [0, 1, 2].map((k) => pick(...points.map((p) => p[k])))),
  );
const touch = (a, b) =>
  [0, 1, 2].every((k) => Math.max(a[k], b[k]) <= Math.min(a[k + 3], b[k + 3]));

Deno.test("overlap queries agree with a comparison of every box", () => {
  const second = Array.from({ length: 30 }, KINDS[0]), secondTree = treeOf(second);
  for (const soup of soups(KINDS)) {
    const bvh = treeOf(soup), boxes = soup.map(boxOf), region = boxOf(around(point(0.2), 1));
    const inside = [], own = [], between = [];
    visitRegion(bvh, (boxes, at) => boxesMeet(boxes, at, region, 0), (t) => inside.push(t));
    deepEqual(inside.sort(), [...boxes.keys()].filter((t) => touch(boxes[t], region)).sort());
    const pairs = (others, isOwn) =>
      boxes.flatMap((a, i) =>
        others.flatMap((b, j) => touch(a, b) && (!isOwn || i < j) ? [1000 * i + j] : [])
      );
    visitPairs(bvh, bvh, (i, j) => own.push(1000 * Math.min(i, j) + Math.max(i, j)));
    visitPairs(bvh, secondTree, (i, j) => between.push(1000 * i + j));
    deepEqual(own.sort((a, b) => a - b), pairs(boxes, true));
    deepEqual(between.sort((a, b) => a - b), pairs(second.map(boxOf), false));
  }
});

Deno.test("triangles over 600 magnitudes make a tree of bounded depth, without those that are not finite", () => {
  const soup = Array.from({ length: 2000 }, (_, i) => around([0, 0, 0], 2 ** (i - 1000)));
  const { nodes, order } = treeOf([...soup, around([NaN, 0, 0], 1), around([0, Infinity, 0], 1)]);
  const depth = (node) =>
    nodes[2 * node + 1] ? 1 : 1 + Math.max(depth(nodes[2 * node]), depth(nodes[2 * node] + 1));
  ok(depth(0) <= MAX_DEPTH);
  deepEqual(order.toSorted(), sequence(2000));
});
