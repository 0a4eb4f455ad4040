// deno run -RW examples/knot.ts docs/pictures/knot.png [knot.glb]
import { type Grid, render, save } from "../mod.ts";

const ALONG = 900, AROUND = 96, TURN = 2 * Math.PI;

const unit = (v: number[]) => v.map((x) => x / Math.hypot(...v));
const cross = (a: number[], b: number[]) =>
  [1, 2, 0].map((i) => a[i] * b[(i + 1) % 3] - a[(i + 1) % 3] * b[i]);

/** The (2, 5) torus knot, and the torus's normal beside it. */
function knot(t: number) {
  const [c, s] = [Math.cos(2 * t), Math.sin(2 * t)];
  const out = [c * Math.cos(5 * t), s * Math.cos(5 * t), Math.sin(5 * t)];
  return { out, point: [c, s, 0].map((x, k) => x + 0.38 * out[k]) };
}

// A rope of three strands: its section has three lobes, and twists as it goes.
const positions: number[] = [], colors: number[] = [];
for (let i = 0; i < ALONG; i++) {
  const t = TURN * i / ALONG, { point, out } = knot(t);
  const side = cross(unit(knot(t + 1e-6).point.map((x, k) => x - point[k])), out);
  const color = [0, 0.9, 1.9].map((phase, k) => [0.56, 0.52, 0.54][k] + 0.38 * Math.cos(t + phase));
  const twist = 15 * t + 0.9 * Math.sin(5 * t); // Slower on the inside, where the rope is short.
  for (let j = 0; j < AROUND; j++) {
    const around = TURN * j / AROUND, radius = 0.17 + 0.04 * Math.cos(3 * around);
    const [c, s] = [Math.cos(around + twist), Math.sin(around + twist)];
    positions.push(...point.map((x, k) => x + radius * (c * out[k] + s * side[k])));
    colors.push(...color, 1);
  }
}

const rope: Grid = {
  kind: "grid",
  nu: AROUND,
  nv: ALONG,
  wrapU: true,
  wrapV: true,
  positions: Float64Array.from(positions),
  colors: Float32Array.from(colors),
};

const picture = render(rope, {
  size: [560, 440],
  direction: [0, -1, 3.2],
  occlusion: true,
  samples: 16,
});
await save(Deno.args[0] ?? "knot.png", picture);

const gold = { diffuse: [1, 0.86, 0.55], physical: { metalness: 1, roughness: 0.25 } } as const;
const asset = {
  ...rope,
  colors: undefined,
  appearance: { shading: "smooth", material: gold },
} as const;
if (Deno.args[1]) await save(Deno.args[1], asset);
