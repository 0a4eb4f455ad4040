/** Probing a uniform grid, as a whole process. */
import { join } from "node:path";
import { Random } from "../../../geometry/math/random.ts";
import { equal, ok } from "../../assert.ts";
import { type Input, type Job, oogl } from "../job.ts";

const SIDE = 128, COUNT = 100_000;

/** Trilinear, so that interpolation gives it back. */
const field = (x: number, y: number, z: number) => 1 + x - 2 * y * z + 3 * x * y * z;

const grid: Input = {
  name: "trilinear-128.vtk",
  generate(path) {
    const step = 1 / (SIDE - 1), values = Buffer.alloc(4 * SIDE ** 3);
    for (let n = 0; n < SIDE ** 3; n++) {
      const i = n % SIDE, j = Math.floor(n / SIDE) % SIDE, k = Math.floor(n / SIDE ** 2);
      values.writeFloatBE(field(i * step, j * step, k * step), 4 * n);
    }
    const header = `# vtk DataFile Version 3.0\ngrid\nBINARY\nDATASET STRUCTURED_POINTS
DIMENSIONS ${SIDE} ${SIDE} ${SIDE}\nORIGIN 0 0 0\nSPACING ${step} ${step} ${step}
POINT_DATA ${SIDE ** 3}\nSCALARS f float\nLOOKUP_TABLE default\n`;
    Deno.writeFileSync(path, Buffer.concat([Buffer.from(header), values, Buffer.from("\n")]));
  },
};

/** In the unit cube, but for every tenth. */
function positions(): number[][] {
  const random = new Random(1), next = () => Math.round(1e5 * random.next()) / 1e5;
  return Array.from({ length: COUNT }, (_, i) => [i % 10 ? next() : -0.5, next(), next()]);
}

const points: Input = {
  name: "grid-positions-100k.csv",
  generate: (path) => Deno.writeTextFileSync(path, `x,y,z\n${positions().join("\n")}\n`),
};

function holdsField(folder: string): void {
  const rows = Deno.readTextFileSync(join(folder, "out/a.csv")).trim().split("\n").slice(1);
  equal(rows.length, COUNT);
  positions().forEach(([x, y, z], i) => {
    const value = parseFloat(rows[i].split(",")[3]);
    ok(x < 0 ? Number.isNaN(value) : Math.abs(value - field(x, y, z)) < 1e-4, rows[i]);
  });
}

export const jobs: Job[] = [{
  name: "probe-grid",
  about: "100k positions in a binary 128³ grid, from CSV to CSV",
  inputs: [grid, points],
  ours: oogl(`probe ${grid.name} --points ${points.name} > out/a.csv`, holdsField),
  others: [{
    name: "VTK",
    command: `/usr/bin/python3 "$BENCH/vtk_probe_grid.py" ${grid.name} ${points.name} out/a.csv`,
    installed: "/usr/bin/python3 -c 'import numpy, vtkmodules'",
    verify: holdsField,
  }],
}];
