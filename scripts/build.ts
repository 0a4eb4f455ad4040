/** Builds the command as `dist/cli.js` and its chunks, which start sooner than the source. */
import { renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = dirname(import.meta.dirname!), DIST = join(ROOT, "dist");

rmSync(DIST, { recursive: true, force: true });
const args = ["bundle", "--quiet", "--code-splitting", "--outdir", DIST, "cli/main.ts"];
const { code } = await new Deno.Command(Deno.execPath(), { args, cwd: ROOT }).spawn().status;
if (code !== 0) Deno.exit(code);
renameSync(join(DIST, "main.js"), join(DIST, "cli.js"));
