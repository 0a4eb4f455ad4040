/** What any installed `oogl` must be able to do. */
import { join } from "node:path";
import { equal } from "../assert.ts";
import { ROOT, run } from "../support.ts";

/** The output of a program that must not fail. */
export async function succeed(command, options) {
  const { code, stdout, stderr } = await run(command, options);
  equal(code, 0, `${command.join(" ")}\n${stdout}${stderr}`);
  return stdout;
}

/** Uses the command at `bin` in the folder `cwd`, where it leaves in.off: a 2 by 3 rectangle. */
export async function tryCommand(t, bin, cwd) {
  const oogl = (...args) => succeed([bin, ...args], { cwd });
  const info = async (name) => JSON.parse(await oogl("info", "--json", name));
  const widthOf = (png) => new DataView(Deno.readFileSync(join(cwd, png)).buffer).getUint32(16);
  Deno.writeTextFileSync(join(cwd, "in.off"), "OFF 4 1 0 0 0 0 2 0 0 2 3 0 0 3 0\n4 0 1 2 3\n");

  await t.step("it writes and reads meshes, glTF included", async () => {
    for (const name of ["out.stl", "out.glb", "out.3mf", "out.ply.gz"]) {
      await oogl("convert", "in.off", name);
      equal((await info(name)).area, 6, name);
    }
  });
  await t.step("it compresses glTF, and reads that", async () => {
    for (const codec of ["meshopt", "draco"]) {
      await oogl("convert", "in.off", "--codec", codec, "-o", `${codec}.glb`);
      equal((await info(`${codec}.glb`)).area, 6, codec);
    }
  });
  await t.step("it renders, and reads JPEG", async () => {
    await oogl("render", "in.off", "--size", "48x32", "-o", "out.jpg");
    await oogl("image", "out.jpg", "-o", "out.png");
    equal(widthOf("out.png"), 48);
  });
  await t.step("it probes", async () => {
    const plate = join(ROOT, "examples/plate.vtk");
    const first = Deno.readTextFileSync(plate).match(/default\s+(\S+)/)[1];
    const table = await oogl("probe", plate, "--at", "0,0,0");
    equal(Number(table.trim().split(/[\s,]/).at(-1)), Number(first), table);
  });
  await t.step("it runs GCL", async () => {
    await oogl("gcl", "-c", "(load in.off) (window c0 { size 40 30 }) (snapshot c0 shot.png)");
    equal(widthOf("shot.png"), 40);
  });
  await t.step("it runs a batch", async () => {
    Deno.mkdirSync(join(cwd, "models"));
    for (let i = 0; i < 4; i++) Deno.copyFileSync(join(cwd, "in.off"), `${cwd}/models/${i}.off`);
    await oogl("convert", "models", "--out-dir", "meshes", "--to", "stl", "--jobs", "2");
    for (let i = 0; i < 4; i++) equal(Deno.statSync(`${cwd}/meshes/${i}.stl`).size, 84 + 2 * 50);
  });
}
