import { join } from "node:path";
import { deepEqual, equal, match, ok } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";

/** Each run pays about a millisecond for 60 kB of it. */
const LONGEST_FIRST_CHUNK = 300_000;

Deno.test("the build starts quickly: converting OFF to STL loads one short, compiled chunk", () =>
  inTempDir(async (cwd) => {
    const build = [Deno.execPath(), "task", "--quiet", "build", cwd];
    equal((await run(build, { cwd: ROOT })).stderr, "");
    const chunks = [...Deno.readDirSync(join(cwd, "dist"))].map(({ name }) => name);
    // One for each kind of work and each lazy package. A top-level await would make over a hundred.
    ok(chunks.length <= 40, `${chunks.length} chunks`);

    const first = Deno.readFileSync(join(cwd, "dist", "convert.js"));
    ok(first.length <= LONGEST_FIRST_CHUNK, `the first chunk has ${first.length} bytes`);
    ok(first.every((byte) => byte < 128), "it is ASCII");
    const early = new TextDecoder().decode(first).match(/let [\w$]+=\(function/g) ?? [];
    ok(early.length > 100, `${early.length} functions are compiled early`);
    ok(new TextDecoder().decode(first).split("static{this.prototype.").length > 30, "and methods");

    const info = await run([Deno.execPath(), "info", "--json", "dist/cli.js"], { cwd });
    const seen = JSON.parse(info.stdout).modules.map(({ specifier }) => specifier.split("/").pop());
    deepEqual(seen.sort(), ["cli.js", "convert.js", "rolldown-runtime.js"]);

    Deno.writeTextFileSync(join(cwd, "in.off"), "OFF 3 1 0  0 0 0  1 0 0  0 1 0\n3 0 1 2\n");
    const convert = (output, ...flags) =>
      run([Deno.execPath(), "run", ...flags, "dist/cli.js", "convert", "in.off", output], { cwd });
    const { stderr } = await convert("out.obj", "--no-prompt", "-W", "--allow-read=in.off");
    match(stderr, /^oogl: Requires read access to .*dist.*--allow-read/);
    const keepOnly = (names) => {
      for (const { name } of [...Deno.readDirSync(join(cwd, "dist"))]) {
        if (![...seen, ...names].includes(name)) Deno.removeSync(join(cwd, "dist", name));
      }
    };
    keepOnly(["oogl", "measure", "data", "interpolation", "probe"].map((name) => `${name}.js`));
    const probe = [Deno.execPath(), "run", "-R", "dist/cli.js", "probe", "in.off", "--at", "0,0,0"];
    equal((await run(probe, { cwd })).stderr, "");
    keepOnly([]);
    equal((await convert("out.stl", "-RW")).stderr, "");
    equal(Deno.statSync(join(cwd, "out.stl")).size, 84 + 50);
  }));
