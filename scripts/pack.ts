/** Builds the npm package: `deno task pack [FOLDER]`. Needs `npm` and `tar`. */
import { copyFileSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import config from "../deno.json" with { type: "json" };

const ROOT = dirname(import.meta.dirname!);
const NATIVE_PACKAGE = "@napi-rs/canvas";
/** `deno pack` compiles only what an export reaches, and the command computes its imports. */
const INDEX = "every_module";

const LAUNCHER = `#!/usr/bin/env node
import { main } from "./cli/main.js";

process.exitCode = await main(process.argv.slice(2));
`;

/** Gives the program's output, and shows its messages only if it fails. */
function run(cwd: string, program: string, ...args: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, cwd }).outputSync();
  const decoder = new TextDecoder();
  if (!success) throw new Error(`${program} ${args[0]} failed:\n${decoder.decode(stderr)}`);
  return decoder.decode(stdout).trim();
}

function publishedModules(): string[] {
  const leftOut = [".", "node_modules/", "coverage/", "dist/", ...config.publish.exclude];
  return readdirSync(ROOT, { recursive: true, encoding: "utf8" })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.endsWith(".ts") && !leftOut.some((start) => path.startsWith(start)));
}

function copySource(folder: string): void {
  const modules = publishedModules();
  for (const path of [...modules, "README.md", "LICENSE", "deno.lock"]) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    copyFileSync(join(ROOT, path), join(folder, path));
  }
  const imports = modules.map((path) => `import("./${path}");\n`).join("");
  Deno.writeTextFileSync(join(folder, `${INDEX}.ts`), `export {};\n${imports}`);
  const exports = { ...config.exports, [`./${INDEX}`]: `./${INDEX}.ts` };
  Deno.writeTextFileSync(join(folder, "deno.json"), JSON.stringify({ ...config, exports }));
}

/** Adds what `deno pack` does not write, and removes what only it needed. */
function complete(folder: string): void {
  for (const name of [`${INDEX}.js`, `${INDEX}.d.ts`, "deno.lock"]) {
    rmSync(join(folder, name), { force: true });
  }
  Deno.writeTextFileSync(join(folder, "bin.js"), LAUNCHER, { mode: 0o755 });
  const path = join(folder, "package.json"), manifest = JSON.parse(Deno.readTextFileSync(path));
  delete manifest.exports[`./${INDEX}`];
  Object.assign(manifest, {
    description: "Converts, measures, probes and draws 3-D geometry, with no display or GPU",
    bin: { oogl: "bin.js" },
    // The first version with `process.getBuiltinModule`.
    engines: { node: "^20.16 || >=22.3" },
    // npm installs an optional dependency, but not an optional peer.
    peerDependencies: { [NATIVE_PACKAGE]: "^1.2" },
    peerDependenciesMeta: { [NATIVE_PACKAGE]: { optional: true } },
  });
  Deno.writeTextFileSync(path, JSON.stringify(manifest, null, 2) + "\n");
}

const destination = resolve(Deno.env.get("INIT_CWD") ?? ".", Deno.args[0] ?? ".");
const stage = Deno.makeTempDirSync({ prefix: "oogl-pack-" });
try {
  copySource(stage);
  // Source maps would hold local paths.
  const flags = ["--no-source-maps", "--allow-dirty", "--output=plain.tgz"];
  run(stage, Deno.execPath(), "pack", ...flags);
  run(stage, "tar", "-xzf", "plain.tgz");
  const folder = join(stage, "package");
  complete(folder);
  mkdirSync(destination, { recursive: true });
  const name = run(folder, "npm", "pack", "--loglevel=error", "--pack-destination", destination);
  console.log(join(destination, name));
} finally {
  rmSync(stage, { recursive: true });
}
