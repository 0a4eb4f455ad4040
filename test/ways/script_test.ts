/** Scripts and the command, run from another folder with no more permissions than they need. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { deepEqual, equal, match } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";

const SCRIPT = `
  import { load, save } from "${pathToFileURL(join(ROOT, "mod.ts"))}";
  await save("out.stl", await load("in.off"));`;
const LIBRARY = ["script.ts"];
const COMMAND = [join(ROOT, "cli/main.ts"), "convert", "in.off", "out.stl"];

/** Converts a triangle over an older out.stl; `output` is what that file then holds. */
function convert(flags, program, input = "OFF 3 1 0  0 0 0  1 0 0  0 1 0\n3 0 1 2\n") {
  return inTempDir(async (cwd) => {
    const files = { "in.off": input, "out.stl": "old", "script.ts": SCRIPT };
    for (const name in files) Deno.writeTextFileSync(join(cwd, name), files[name]);
    const result = await run([Deno.execPath(), "run", "-q", ...flags, ...program], { cwd });
    deepEqual([...Deno.readDirSync(cwd)].map(({ name }) => name).sort(), Object.keys(files));
    return { ...result, output: Deno.readFileSync(join(cwd, "out.stl")) };
  });
}

for (
  const [program, ...flags] of [
    [LIBRARY, "-RW"],
    [LIBRARY, "--allow-read=in.off", "--allow-write=."],
    [LIBRARY, "--allow-read=in.off", "--allow-write=out.stl"],
    [LIBRARY, "--allow-read=in.off,out.stl", "--allow-write=."],
    [COMMAND, "--allow-read=in.off", "--allow-write=."],
  ]
) {
  const who = program === LIBRARY ? "a script" : "the command";
  Deno.test(`${who} converts with ${flags.join(" ")}`, async () => {
    const { code, stderr, output } = await convert(flags, program);
    deepEqual({ code, stderr, size: output.length }, { code: 0, stderr: "", size: 84 + 50 });
  });
}

Deno.test("a script that lacks a permission names the flag", async () => {
  match((await convert([], LIBRARY)).stderr, /OoglError: in\.off: .*--allow-read/);
  const { stderr } = await convert(["--allow-read=in.off"], LIBRARY);
  match(stderr, /OoglError: out\.stl: .*--allow-write/);
});

Deno.test("bad input spares an old output that may not be read", async () => {
  const flags = ["--allow-read=in.off", "--allow-write=."];
  const cutShort = "OFF 3 2 0  0 0 0  1 0 0  0 1 0\n3 0 1 2\n";
  const { stderr, output } = await convert(flags, COMMAND, cutShort);
  match(stderr, /^oogl: in\.off:\d/);
  equal(new TextDecoder().decode(output), "old");
});

Deno.test("deno task oogl takes paths from the folder in which it is run", async () => {
  const command = [Deno.execPath(), "task", "--quiet", "oogl", "info", "--json", "star.off"];
  // A task keeps the INIT_CWD of the task that started it, as `deno task test` does here.
  const { stdout, stderr } = await run(["env", "-u", "INIT_CWD", ...command], {
    cwd: join(ROOT, "examples"),
  });
  equal(stderr, "");
  equal(JSON.parse(stdout).format, "off");
});
