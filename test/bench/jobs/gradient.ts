/** Derivatives and integrals of a field in unstructured cells, without reading or writing. */
import { ok } from "../../assert.ts";
import { shellLine } from "../../support.ts";
import type { Command, Job } from "../job.ts";
import { tetrahedra } from "./probe_cells.ts";

/** `setUp` makes the filter `work`. */
export function inVtk(name: string, setUp: string): Command {
  const script = `
import time, vtk
reader = vtk.vtkUnstructuredGridReader()
reader.SetFileName("${tetrahedra.name}")
reader.Update()
${setUp}
work.SetInputData(reader.GetOutput())
work.Update() # Our own call is timed the second time too.
work.Modified()
start = time.perf_counter()
work.Update()
print(time.perf_counter() - start)`;
  return {
    name,
    command: shellLine(["/usr/bin/python3", "-c", script]),
    installed: "/usr/bin/python3 -c 'import vtk'",
    selfTimed: true,
  };
}

export async function prepared(use) {
  const { load } = await import("../../../io.ts");
  const fields = await import("../../../geometry/fields/mod.ts");
  const volume = await load(tetrahedra.name);
  // With someone to warn, the cells are checked too, as they are in the command.
  return () => use(fields, volume, { onWarning() {} });
}

export const jobs: Job[] = [{
  name: "gradient",
  about: "the gradient of a scalar at the points of 1M tetrahedra",
  inputs: [tetrahedra],
  ours: {
    name: "oogl",
    prepare: () => prepared(({ calc }, volume, options) => calc(volume, "g=grad(f)", options)),
    verify({ layout: { positions: p }, fields: [, { values }] }) {
      const exact = (at) => [2 * p[at], -p[at + 1], -p[at - 1]][at % 3];
      ok(values.length === p.length && values.every((g, at) => Math.abs(g - exact(at)) < 0.05));
    },
  },
  others: [
    inVtk("VTK", "work = vtk.vtkGradientFilter()"),
    inVtk("VTK, approximate", "work = vtk.vtkGradientFilter(); work.FasterApproximationOn()"),
  ],
}, {
  name: "integrate",
  about: "the integral of a scalar over 1M tetrahedra",
  inputs: [tetrahedra],
  ours: {
    name: "oogl",
    prepare: () => prepared(({ integrate }, volume, options) => integrate(volume, options)),
    verify: ({ measure, integrals: { f } }) =>
      ok(Math.abs(measure - 1) < 1e-12 && Math.abs(f - 1 / 12) < 1e-3),
  },
  others: [inVtk("VTK", "work = vtk.vtkIntegrateAttributes()")],
}];
