/** Builds the npm package: `deno task pack [FOLDER]`. Needs `npm` and `tar`. */
import { mkdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { bareName, bundleCommand, packagePaths } from "./bundle.ts";
import { portableDraco } from "./portable_draco.ts";
import { ROOT, run } from "./run.ts";

const NATIVE_PACKAGE = "@napi-rs/canvas";

const LAUNCHER = `#!/usr/bin/env node
import { main } from "./dist/cli.js";

process.exitCode = await main(process.argv.slice(2));
`;

/** Writes Draco's scripts in a form that bundlers take, and gives the `browser` field that picks them. */
function addDracoForBrowsers(folder: string): Record<string, string> {
  const scripts = ["decoder", "encoder"].map((
    part,
  ) => [`draco3d/draco_${part}_nodejs.js`, `./browser/draco_${part}.js`]);
  mkdirSync(join(folder, "browser"));
  for (const [script, portable] of scripts) {
    const path = join(packagePaths().get("draco3d")!, basename(script));
    Deno.writeTextFileSync(join(folder, portable), portableDraco(path));
  }
  return Object.fromEntries(scripts);
}

/** Adds what `deno pack` does not write. */
async function complete(folder: string): Promise<void> {
  rmSync(join(folder, "deno.lock"), { force: true });
  // The packages stay dependencies, which the library and the command share.
  const resolveId = (id: string) =>
    id.startsWith("npm:") ? { id: bareName(id), external: true } : null;
  await bundleCommand(join(folder, "dist"), { plugins: [{ name: "npm", resolveId }] });
  Deno.writeTextFileSync(join(folder, "bin.js"), LAUNCHER, { mode: 0o755 });
  const path = join(folder, "package.json"), manifest = JSON.parse(Deno.readTextFileSync(path));
  // `deno pack` widens every version to a range, but later ones differ and bring 70 MB of tools.
  manifest.dependencies["manifold-3d"] = manifest.dependencies["manifold-3d"].replace("^", "");
  Object.assign(manifest, {
    description: "Converts, measures, probes and draws 3-D geometry, with no display or GPU",
    bin: { oogl: "bin.js" },
    browser: addDracoForBrowsers(folder),
    // So a bundler leaves out every module from which nothing is used.
    sideEffects: false,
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
  // Source maps would hold local paths.
  const flags = ["--no-source-maps", "--allow-dirty", `--output=${join(stage, "plain.tgz")}`];
  run(ROOT, Deno.execPath(), "pack", ...flags);
  run(stage, "tar", "-xzf", "plain.tgz");
  const folder = join(stage, "package");
  await complete(folder);
  mkdirSync(destination, { recursive: true });
  const name = run(folder, "npm", "pack", "--loglevel=error", "--pack-destination", destination);
  console.log(join(destination, name));
} finally {
  rmSync(stage, { recursive: true });
}
