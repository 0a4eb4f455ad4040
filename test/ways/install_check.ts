/** Installs the last commit from a clone of its URL. Needs git and the npm registry. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { equal, match } from "../assert.ts";
import { inTempDir, ROOT, run } from "../support.ts";
import { succeed, tryCommand } from "./installed.ts";

Deno.test("deno task install gives a working command", (t) =>
  inTempDir(async (cwd) => {
    const clone = join(cwd, "a clone"), bin = join(cwd, "root/bin/oogl");
    const env = { DENO_INSTALL_ROOT: join(cwd, "root") };
    const task = (...args) => [Deno.execPath(), "task", ...args];
    const install = (...flags) => succeed(task("install", ...flags), { cwd: clone, env });
    // The user's settings may change line ends or hide files, and the checkout may be another's.
    const settings = { GIT_CONFIG_GLOBAL: join(cwd, "gitconfig"), GIT_CONFIG_NOSYSTEM: "1" };
    Deno.writeTextFileSync(settings.GIT_CONFIG_GLOBAL, "[safe]\ndirectory = *\n");
    const git = (...args) => succeed(["git", ...args], { env: settings });
    await git("clone", "--quiet", pathToFileURL(ROOT).href, clone);
    await install();
    await tryCommand(t, bin, cwd);

    const shell = [bin, "gcl", "--allow-run", "-c", '(shell "echo ran > ran.txt")'];
    const webp = ["render", join(cwd, "in.off"), "--size", "32x32", "-o", join(cwd, "out.webp")];
    await t.step("what needs another permission names its flag", async () => {
      match((await run(shell, { cwd })).stderr, /--allow-run/);
      match((await run([bin, ...webp])).stderr, /--allow-ffi/);
      match((await run(task("oogl", ...webp), { cwd: clone })).stderr, /--allow-ffi/);
    });
    await t.step("flags after the task's name add permissions", async () => {
      await install("--allow-run", "--allow-sys", "--allow-ffi", "--allow-net=127.0.0.1");
      await succeed(shell, { cwd });
      equal(Deno.readTextFileSync(join(cwd, "ran.txt")), "ran\n");
      await succeed([bin, ...webp], { cwd: clone });
      equal(Deno.readTextFileSync(join(cwd, "out.webp")).slice(0, 4), "RIFF");
      const model = Deno.readFileSync(join(cwd, "in.off"));
      const address = { hostname: "127.0.0.1", port: 0, onListen() {} };
      await using server = Deno.serve(address, () => new Response(model));
      const url = `http://127.0.0.1:${server.addr.port}/in.off`;
      equal(JSON.parse(await succeed([bin, "info", "--json", url])).area, 6);
    });
    await t.step("the source writes WebP too", async () => {
      await succeed([Deno.execPath(), "run", "-A", "cli/main.ts", ...webp], { cwd: clone });
    });
    await t.step("the clone, with its deno.lock, has only gained the build", async () => {
      equal(await git("-C", clone, "status", "--porcelain", "--ignored"), "!! dist/\n");
    });
  }));
