import { join } from "node:path";
import { equal, ok } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";

Deno.test("the build is a few chunks, and converting OFF to STL needs only the first", () =>
  inTempDir(async (cwd) => {
    const build = [Deno.execPath(), "task", "--quiet", "build", cwd];
    equal((await run(build, { cwd: ROOT })).stderr, "");
    const chunks = [...Deno.readDirSync(join(cwd, "dist"))].map(({ name }) => name);
    // One for each kind of work and each lazy package. A top-level await would make over a hundred.
    ok(chunks.length <= 30, `${chunks.length} chunks`);
    for (const name of chunks.filter((name) => !/^(cli|convert|.*runtime)\.js$/.test(name))) {
      Deno.writeTextFileSync(join(cwd, "dist", name), `throw new Error("${name} was loaded");`);
    }
    Deno.writeTextFileSync(join(cwd, "in.off"), "OFF 3 1 0  0 0 0  1 0 0  0 1 0\n3 0 1 2\n");
    const command = [Deno.execPath(), "run", "-RW", "dist/cli.js", "convert", "in.off", "out.stl"];
    equal((await run(command, { cwd })).stderr, "");
    equal(Deno.statSync(join(cwd, "out.stl")).size, 84 + 50);
  }));
