// deno run -RW examples/wake.ts [FOLDER]
// Writes run.pvd and its steps: a model of the wake of a two-bladed rotor, with the velocity U that
// its vortices induce (by the law of Biot and Savart) and the pressure p (by Bernoulli's).
import { calc } from "../geometry/fields/mod.ts";
import { save, type Volume } from "../mod.ts";

const folder = Deno.args[0] ?? ".", TIMES = [2, 2.5, 3];
const [NX, NY, NZ] = [100, 52, 52], STEP = 0.06, ORIGIN = [-0.6, -1.53, -1.53] as const;
const WIND = 20, LENGTH = 4.8, TURNS = 2.5, PIECES = 100, CIRCULATION = 14;

/** x, y, z of the middle of each piece of a vortex, its vector times its strength, and its core². */
function vortices(time: number): number[][] {
  const helix = (radius: number, phase: number, strength: number) => {
    const at = (s: number) => {
      const angle = phase + 2 * Math.PI * TURNS * s - time,
        r = radius * (0.75 + 0.3 * Math.tanh(3 * s));
      return [LENGTH * s, r * Math.cos(angle), r * Math.sin(angle)];
    };
    return Array.from({ length: PIECES }, (_, i) => {
      const a = at(i / PIECES), b = at((i + 1) / PIECES), core = 0.17 + 0.03 * i / PIECES;
      const along = a.map((x, k) => (b[k] - x) * strength / (4 * Math.PI));
      return [...at((i + 0.5) / PIECES), ...along, core * core];
    });
  };
  return [
    ...helix(1, 0, CIRCULATION),
    ...helix(1, Math.PI, CIRCULATION),
    ...helix(0, 0, -2 * CIRCULATION),
  ];
}

function flowAt(time: number): Volume {
  const pieces = Float64Array.from(vortices(time).flat()), U = new Float32Array(3 * NX * NY * NZ);
  for (let i = 0; i < NX * NY * NZ; i++) {
    const x = ORIGIN[0] + STEP * (i % NX), y = ORIGIN[1] + STEP * (Math.floor(i / NX) % NY);
    const z = ORIGIN[2] + STEP * Math.floor(i / (NX * NY));
    let u = WIND, v = 0, w = 0;
    for (let at = 0; at < pieces.length; at += 7) {
      const dx = x - pieces[at], dy = y - pieces[at + 1], dz = z - pieces[at + 2];
      const squared = dx * dx + dy * dy + dz * dz + pieces[at + 6];
      const fall = 1 / (squared * Math.sqrt(squared));
      u += (pieces[at + 4] * dz - pieces[at + 5] * dy) * fall;
      v += (pieces[at + 5] * dx - pieces[at + 3] * dz) * fall;
      w += (pieces[at + 3] * dy - pieces[at + 4] * dx) * fall;
    }
    U[3 * i] = u, U[3 * i + 1] = v, U[3 * i + 2] = w;
  }
  return {
    kind: "volume",
    layout: { type: "uniform", size: [NX, NY, NZ], origin: ORIGIN, spacing: [STEP, STEP, STEP] },
    fields: [{ name: "U", on: "points", components: 3, values: U }],
  };
}

for (const [i, time] of TIMES.entries()) {
  await save(`${folder}/run_${i}.vti`, calc(flowAt(time), `p = (${WIND}^2 - dot(U, U))/2`));
}
const steps = TIMES.map((time, i) => `<DataSet timestep="${time}" file="run_${i}.vti"/>\n`);
await Deno.writeTextFile(
  `${folder}/run.pvd`,
  `<VTKFile type="Collection"><Collection>\n${steps.join("")}</Collection></VTKFile>\n`,
);
