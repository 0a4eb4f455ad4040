import { deepEqual, equal, ok, throws } from "../../../assert.ts";
import { describe } from "../../../../geometry/model/describe.ts";
import { smooth, subdivide } from "../../../../geometry/solid/mod.ts";
import { meshOf } from "../../solids.ts";
import { box, joined, torus } from "../shapes.ts";

const noise = (i) => Math.sin(i * 12.9898) * 43758.5453 % 1;
const moved = (mesh, move) => ({ ...mesh, positions: mesh.positions.map(move) });
const near = (a, b, tolerance = 1e-12) => ok(Math.abs(a - b) < tolerance, `${a} is not ${b}`);

Deno.test("smooth() takes the noise off a torus", () => {
  const errorOf = ({ positions: p }) => {
    let sum = 0;
    for (let at = 0; at < p.length; at += 3) {
      sum += (Math.hypot(Math.hypot(p[at], p[at + 1]) - 2, p[at + 2]) - 0.5) ** 2;
    }
    return Math.sqrt(sum);
  };
  const rough = moved(torus(40), (x, i) => x + 0.02 * noise(i));
  ok(errorOf(smooth(rough)) < 0.5 * errorOf(rough));
});

Deno.test("smooth() keeps the volume of each shell, however coarse and however long it runs", () => {
  const input = joined(box(), box([10, 0, 0], [11, 1, 1]));
  for (const iterations of [1, 25, 1000]) {
    const result = smooth(input, { iterations });
    result.positions.forEach((x, i) => near(x, input.positions[i], 1e-3));
    near(describe(result).volume, 9, 1e-9);
  }
});

Deno.test("smooth() scales a wave on a boundary by Taubin's transfer function, or leaves it", () => {
  const n = 12, turn = 2 * Math.PI / n, rim = Array.from({ length: n }, (_, i) => i);
  const points = rim.map((i) => [Math.cos(i * turn), Math.sin(i * turn), Math.cos(3 * i * turn)]);
  const disc = meshOf([...points, [0, 0, 0]], rim.map((i) => [i, (i + 1) % n, n]));
  const k = 1 - Math.cos(3 * turn), gain = (1 - 0.5 * k) * (1 + k / 1.95);
  near(smooth(disc, { boundary: "smooth", iterations: 4 }).positions[2], gain ** 4);
  deepEqual(smooth(disc).positions.subarray(0, 3 * n), disc.positions.subarray(0, 3 * n));
});

Deno.test("smooth() with creases leaves a cube its edges, and changes no colour", () => {
  const cube = subdivide(box(), { levels: 2, crease: 30 });
  const colors = Float32Array.from(
    { length: cube.positions.length / 3 * 4 },
    (_, i) => Math.abs(noise(i)),
  );
  const result = smooth({ ...cube, colors }, { crease: 30 });
  near(describe(result).area, 24);
  equal(result.colors, colors);
});

Deno.test("smooth() says what is wrong with its options or its input", () => {
  throws(() => smooth(box(), { iterations: 1.5 }), /whole number/);
  throws(() => smooth(box(), { boundary: "free" }), /"free"/);
  throws(() => smooth(moved(box(), () => NaN)), /not finite/);
  throws(() => smooth({ kind: "list", items: [] }), /empty/);
});
