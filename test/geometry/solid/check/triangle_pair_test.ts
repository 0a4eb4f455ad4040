import { facingAxis, trianglesMeet } from "../../../../geometry/solid/check/triangle_pair.ts";
import { cross, dot, subtract } from "../../../../geometry/math/vector.ts";
import { equal, ok } from "../../../assert.ts";

/** The part of a polygon of homogeneous integer points on which `plane` is not negative. */
function clip(polygon, plane) {
  const height = (point) => point.reduce((sum, x, k) => sum + x * plane[k], 0n);
  return polygon.flatMap((a, i) => {
    const b = polygon[(i + 1) % polygon.length],
      s = height(a),
      t = height(b),
      sign = s < 0n ? -1n : 1n;
    return [
      ...s >= 0n ? [a] : [],
      ...s * t < 0n ? [a.map((x, k) => sign * (s * b[k] - t * x))] : [],
    ];
  });
}

/** By constructing the common part in rationals, which has nothing in common with the code under test. */
function reallyMeet(first, second) {
  const plane = (normal, point) => [...normal, -dot(normal, point)].map(BigInt);
  const [a, b, c] = first, normal = cross(subtract(b, a), subtract(c, a));
  const sides = first.map((p, i) => plane(cross(normal, subtract(first[(i + 1) % 3], p)), p));
  const planes = [plane(normal, a), plane(normal.map((x) => -x), a), ...sides];
  const common = planes.reduce(clip, second.map((p) => [...p, 1].map(BigInt)));
  // The weight of vertex i is the height over the side that faces it.
  return common.some((point) =>
    first.some((vertex, i) =>
      !second.includes(vertex) && clip([point], sides[(i + 1) % 3].map((x) => -x)).length === 0
    )
  );
}

Deno.test("trianglesMeet() agrees with exact clipping on a small lattice, where every tie occurs", () => {
  let seed = 1;
  const below = (n) => (seed = seed * 48271 % 2147483647) % n;
  const points = Array.from({ length: 64 }, (_, i) => [i & 3, i >> 2 & 3, i >> 4]);
  // Sheared and far away, so that no plane is that of two axes; all stays exact.
  const sheared = points.map(([x, y, z]) => [x + 3 * z + 2 ** 40, y - x, z + 5 * y - 7 * x]);
  const tally = new Map();
  for (let round = 0; round < 12000; round++) {
    const range = round % 3 ? 64 : 16, p = Float64Array.from((round & 1 ? points : sheared).flat());
    const t = Uint32Array.from({ length: 6 }, () => below(range));
    for (let k = below(3); k > 0; k--) t[3 + below(3)] = t[below(3)];
    const axis = facingAxis(p, t[0], t[1], t[2]), shared = 6 - new Set(t).size;
    if (axis < 0 || facingAxis(p, t[3], t[4], t[5]) < 0 || shared === 3) continue;
    const corners = Array.from(t, (i) => points[i]),
      expected = reallyMeet(corners.slice(0, 3), corners.slice(3));
    equal(trianglesMeet(p, t, 0, 3, axis), expected, JSON.stringify(corners));
    tally.set(`${shared} ${expected}`, (tally.get(`${shared} ${expected}`) ?? 0) + 1);
  }
  ok(tally.size === 6 && Math.min(...tally.values()) > 100, `${[...tally]}`);
});
