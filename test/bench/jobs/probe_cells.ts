/** Probing unstructured cells, as a whole process. */
import { join } from "node:path";
import { Random } from "../../../geometry/math/random.ts";
import { equal, ok } from "../../assert.ts";
import { type Input, type Job, oogl } from "../job.ts";

const SIDE = 56, POINTS = SIDE ** 3, CELLS = 6 * (SIDE - 1) ** 3, COUNT = 100_000;

/** Curved, so that only a cell close to a position gives nearly its value. */
const field = ([x, y, z]: number[]) => x * x - y * z;
const indexOf = (n: number) => [1, SIDE, SIDE ** 2].map((step) => Math.floor(n / step) % SIDE);

/** Six tetrahedra around the diagonal of each cube of a lattice, each led by its size. */
function connectivity(): Int32Array {
  const cells = new Int32Array(5 * CELLS), steps = [1, SIDE, SIDE ** 2];
  for (let n = 0, at = 0; n < POINTS; n++) {
    if (indexOf(n).includes(SIDE - 1)) continue;
    for (const a of steps) {
      for (const b of steps.filter((step) => step !== a)) {
        cells.set([4, n, n + a, n + a + b, n + 1 + SIDE + SIDE ** 2], 5 * at++);
      }
    }
  }
  return cells;
}

export const tetrahedra: Input = {
  name: "tetrahedra-1m.vtk",
  generate(path) {
    const random = new Random(2);
    const shaken = (i: number) =>
      (i % (SIDE - 1) ? i + 0.3 * (random.next() - 0.5) : i) / (SIDE - 1);
    const nodes = Array.from({ length: POINTS }, (_, n) => indexOf(n).map(shaken));
    const parts = [
      "# vtk DataFile Version 3.0\ncells\nBINARY\nDATASET UNSTRUCTURED_GRID\n",
      `POINTS ${POINTS} float\n`,
      Float32Array.from(nodes.flat()),
      `\nCELLS ${CELLS} ${5 * CELLS}\n`,
      connectivity(),
      `\nCELL_TYPES ${CELLS}\n`,
      new Int32Array(CELLS).fill(10),
      `\nPOINT_DATA ${POINTS}\nSCALARS f float\nLOOKUP_TABLE default\n`,
      Float32Array.from(nodes, field),
      "\n",
    ].map((part) =>
      typeof part === "string" ? Buffer.from(part) : Buffer.from(part.buffer).swap32()
    );
    Deno.writeFileSync(path, Buffer.concat(parts));
  },
};

/** In the unit cube, but for every twentieth. */
function positions(): number[][] {
  const random = new Random(3), next = () => Math.round(1e6 * random.next()) / 1e6;
  return Array.from({ length: COUNT }, (_, i) => [next(), i % 20 ? next() : 1.5, next()]);
}

const points: Input = {
  name: "cell-positions-100k.csv",
  generate: (path) => Deno.writeTextFileSync(path, ["x,y,z", ...positions(), ""].join("\n")),
};

function followsField(folder: string): void {
  const [, ...rows] = Deno.readTextFileSync(join(folder, "out/a.csv")).trimEnd().split("\n");
  equal(rows.length, COUNT);
  for (const [i, position] of positions().entries()) {
    const error = Math.abs(parseFloat(rows[i].split(",")[3]) - field(position));
    ok(position[1] > 1 ? Number.isNaN(error) : error < 1 / (SIDE - 1) ** 2, rows[i]);
  }
}

export const jobs: Job[] = [{
  name: "probe-tets",
  about: "100k positions in 1M binary tetrahedra, from CSV to CSV",
  inputs: [tetrahedra, points],
  ours: oogl(`probe ${tetrahedra.name} --points ${points.name} > out/a.csv`, followsField),
  others: [{
    name: "VTK",
    command:
      `/usr/bin/python3 "$BENCH/vtk_probe_cells.py" ${tetrahedra.name} ${points.name} out/a.csv`,
    installed: "/usr/bin/python3 -c 'import numpy, vtkmodules'",
    verify: followsField,
  }],
}];
