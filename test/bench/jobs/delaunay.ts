/** Triangulating in three dimensions, and probing the result. */
import { ok } from "../../assert.ts";
import {
  cloud,
  lattice,
  onSphere,
  scattered,
  totalSize,
  turned,
} from "../../geometry/delaunay/clouds.ts";
import { shellLine } from "../../support.ts";
import type { Call, Input, Job } from "../job.ts";

const COUNT = 100_000;

const random: Input = {
  name: "random-100k.f64",
  generate: (path) =>
    Deno.writeFileSync(path, new Uint8Array(cloud(scattered(COUNT)).positions.buffer)),
};

const VTK = `
import time, numpy
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkFiltersCore import vtkDelaunay3D
points, data, delaunay = vtkPoints(), vtkPolyData(), vtkDelaunay3D()
points.SetData(numpy_to_vtk(numpy.fromfile("${random.name}").reshape(-1, 3), deep=True))
data.SetPoints(points)
delaunay.SetInputData(data)
start = time.perf_counter()
delaunay.Update()
print(time.perf_counter() - start)`;

/** Triangulates `points()`, whose hull falls short of the volume `full` by at most `share` of it. */
function filling(name: string, points: () => number[][], full: number, share: number): Call {
  return {
    name,
    async prepare() {
      const { delaunay } = await import("../../../geometry/delaunay/delaunay.ts");
      const geom = cloud(points());
      return () => delaunay(geom);
    },
    verify(result) {
      const missing = 1 - totalSize(result) / full;
      ok(missing > -1e-9 && missing < share, `${missing} of the volume is missing`);
    },
  };
}

const probing: Call<Float64Array> = {
  name: "oogl",
  async prepare() {
    const { asVolume } = await import("../../../geometry/volume/layout.ts");
    const { prepareDelaunay } = await import("../../../geometry/probe/methods.ts");
    const points = [...scattered(COUNT), ...lattice(2, 2, 2)];
    const values = Float64Array.from(points, ([x]) => x);
    const fields = [{ name: "x", on: "points", components: 1, values }];
    const method = prepareDelaunay(asVolume(cloud(points)).layout, { fields });
    const { positions } = cloud(scattered(COUNT, 2));
    return () => {
      const batch = { found: new Uint8Array(COUNT), values: [new Float64Array(COUNT)] };
      method(positions, batch);
      return batch.values[0];
    };
  },
  verify: (found) => ok(scattered(COUNT, 2).every(([x], i) => Math.abs(found[i] - x) < 1e-9)),
};

const ours = filling("oogl", () => scattered(COUNT), 1, 0.01);

export const jobs: Job[] = [{
  name: "delaunay",
  about: "tetrahedra of 100,000 random points",
  inputs: [random],
  ours,
  others: [{
    name: "VTK (one run)",
    command: shellLine(["/usr/bin/python3", "-c", VTK]),
    installed: "/usr/bin/python3 -c 'import numpy, vtkmodules.vtkFiltersCore'",
    selfTimed: true,
    once: true,
  }],
}, {
  name: "delaunay-shapes",
  about: "tetrahedra of 100,000 points, however they lie",
  inputs: [],
  ours: { ...ours, name: "random" },
  others: [
    filling("sorted", () => scattered(COUNT).sort((a, b) => a[0] - b[0]), 1, 0.01),
    filling("a lattice", () => lattice(50, 50, 40, 0.1), 4.9 * 4.9 * 3.9, 1e-9),
    filling("a turned lattice", () => lattice(50, 50, 40).map(turned), 49 * 49 * 39, 1e-9),
    filling("on a sphere", () => onSphere(COUNT), 4 * Math.PI / 3, 0.001),
  ],
}, {
  name: "delaunay-size",
  about: "tetrahedra of random points, and of eight times as many",
  inputs: [],
  ours: filling("25,000", () => scattered(25_000), 1, 0.02),
  others: [filling("200,000", () => scattered(200_000), 1, 0.01)],
}, {
  name: "probe-delaunay",
  about: "100,000 unordered positions among 100,000 triangulated samples",
  inputs: [],
  ours: probing,
  others: [],
}];
