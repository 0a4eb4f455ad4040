import { read } from "../../../formats/read.ts";
import { equal, match } from "../../assert.ts";
import { inTempDir, OOGL, oogl, run, shellLine } from "../../support.ts";
import { cubeVtu } from "../../formats/solver_samples.ts";

Deno.test("32-bit floats pass through a pipe exactly, and a few doubles stay text", async () => {
  const calc = ["calc", "--let", "g=f"], doubles = cubeVtu(0, 0.1);
  match((await oogl(calc, { stdin: doubles })).stdout, /^ASCII$/m);
  await inTempDir(async (cwd) => {
    const floats = '<VTKFile type="ImageData"><ImageData><Piece Extent="0 0 0 0 0 0"><PointData>' +
      '<DataArray type="Float32" Name="f" format="binary">BAAAAM3MzD0=</DataArray>' +
      "</PointData></Piece></ImageData></VTKFile>";
    await run(["sh", "-c", `${shellLine([...OOGL, ...calc])} > out`], { stdin: floats, cwd });
    equal((await read(Deno.readFileSync(`${cwd}/out`))).fields[0].values[0], Math.fround(0.1));
  });
});
