import { inSphere } from "../../../geometry/delaunay/in_sphere.ts";
import { volume } from "../../../geometry/math/predicates.ts";
import { equal } from "../../assert.ts";
import { lattice, minus, onSphere, scattered, turned } from "../delaunay/clouds.ts";

function determinant([top, ...rows]) {
  if (!top) return 1n;
  const term = (x, i) => (i % 2 ? -x : x) * determinant(rows.map((row) => row.toSpliced(i, 1)));
  return top.reduce((sum, x, i) => sum + term(x, i), 0n);
}

Deno.test("signs agree with whole-number arithmetic, also at ties and near them", () => {
  for (
    const points of [
      scattered(50),
      onSphere(50),
      lattice(3, 3, 2, 0.1),
      lattice(3, 2, 2).map(turned),
    ]
  ) {
    const p = Float64Array.from(points.flat());
    const whole = points.map((point) => point.map((x) => BigInt(x * 2 ** 120)));
    const draws = scattered(800, 3).flat().map((x) => Math.floor(x * points.length));
    for (let at = 0; at < draws.length; at += 5) {
      const [a, b, c, d, e] = draws.slice(at, at + 5);
      const size = determinant([b, c, d].map((i) => minus(whole[i], whole[a])));
      equal(Math.sign(volume(p, a, b, c, d)) + 0, Math.sign(Number(size)));
      if (size <= 0n) continue;
      const rows = [a, b, c, d].map((i) => minus(whole[i], whole[e]));
      const lifted = determinant(rows.map(([x, y, z]) => [x, y, z, x * x + y * y + z * z]));
      equal(inSphere(p, a, b, c, d, e), lifted < 0n);
    }
  }
});
