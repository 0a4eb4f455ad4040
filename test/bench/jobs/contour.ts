/** A level set and a section of unstructured cells, without reading or writing. */
import { ok } from "../../assert.ts";
import type { Job } from "../job.ts";
import { inVtk, prepared } from "./gradient.ts";
import { tetrahedra } from "./probe_cells.ts";

async function hasArea(mesh, area: number): Promise<void> {
  const { integrate } = await import("../../../geometry/fields/mod.ts");
  const { measure } = integrate(mesh);
  ok(Math.abs(measure / area - 1) < 1e-3, `${measure} is not ${area}`);
}

/** Of x² = yz + 0.1 in the unit cube, by the midpoint rule over y and z. */
function areaOfLevel(n = 2000): number {
  let area = 0;
  for (let y = 0.5 / n; y < 1; y += 1 / n) {
    for (let z = 0.5 / n; z < 1; z += 1 / n) {
      if (y * z < 0.9) area += Math.sqrt(1 + (y * y + z * z) / (4 * (y * z + 0.1)));
    }
  }
  return area / n / n;
}

const LEVEL = "work.SetValue(0, 0.1); work.ComputeNormalsOff()";
const PLANE = "plane = vtk.vtkPlane(); plane.SetOrigin(0.5, 0.5, 0.5); plane.SetNormal(1, 1, 1)";

export const jobs: Job[] = [{
  name: "contour-tets",
  about: "a level set of 1M tetrahedra, with shared vertices",
  inputs: [tetrahedra],
  ours: {
    name: "oogl",
    prepare: () =>
      prepared(({ contour }, volume, options) => contour(volume, { ...options, values: [0.1] })),
    verify: (mesh) => hasArea(mesh, areaOfLevel()),
  },
  others: [
    inVtk("VTK", `work = vtk.vtkContourFilter(); ${LEVEL}`),
    inVtk(
      "VTK, linear cells",
      `work = vtk.vtkContour3DLinearGrid(); ${LEVEL}; work.MergePointsOn(); work.InterpolateAttributesOn()`,
    ),
  ],
}, {
  name: "slice-tets",
  about: "a slanted section of 1M tetrahedra, with its field",
  inputs: [tetrahedra],
  ours: {
    name: "oogl",
    prepare: () =>
      prepared(({ sliceVolume }, volume, options) =>
        sliceVolume(volume, { ...options, plane: { point: [0.5, 0.5, 0.5], normal: [1, 1, 1] } })
      ),
    verify: (mesh) => hasArea(mesh, 3 * Math.sqrt(3) / 4),
  },
  others: [
    inVtk("VTK", `${PLANE}; work = vtk.vtkCutter(); work.SetCutFunction(plane)`),
    inVtk(
      "VTK, linear cells",
      `${PLANE}; work = vtk.vtk3DLinearGridPlaneCutter(); work.SetPlane(plane); work.MergePointsOn()`,
    ),
  ],
}];
