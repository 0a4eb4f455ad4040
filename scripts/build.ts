/**
 * `deno task build [FOLDER]` makes `dist/cli.js` there, or in the project. Its npm packages are inside, so
 * that Deno starts without looking for them.
 */
import { copyFileSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { bareName, bundleCommand, ENTRY } from "./bundle.ts";
import { quickenStart } from "./quick_start.ts";
import { ROOT, run } from "./run.ts";

/** What is used of the answer of `deno info --json`. */
interface Graph {
  readonly modules: readonly { readonly npmPackage?: string }[];
  readonly npmPackages: Record<string, { name: string; localPath: string; dependencies: string[] }>;
}

/** Links the command's packages from Deno's cache into `folder`, which then serves as node_modules. */
function linkPackages(folder: string): void {
  const flags = ["--json", "--lock=deno.lock"];
  const graph: Graph = JSON.parse(run(ROOT, Deno.execPath(), "info", ...flags, ENTRY));
  const used = new Set(graph.modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of used) {
    const { name, localPath, dependencies } = graph.npmPackages[id];
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    symlinkSync(localPath, join(folder, name), "junction");
    for (const dependency of dependencies) used.add(dependency);
  }
}

const packages = Deno.makeTempDirSync({ prefix: "oogl-build-" });
const dist = resolve(Deno.args[0] ?? ROOT, "dist");
try {
  linkPackages(packages);
  await bundleCommand(dist, {
    resolve: { modules: [packages] },
    plugins: [{
      name: "npm",
      resolveId(id, importer) {
        return id.startsWith("npm:") ? this.resolve(bareName(id), importer) : null;
      },
    }],
  });
  // Manifold looks for this beside the chunk that holds its code.
  copyFileSync(join(packages, "manifold-3d", "manifold.wasm"), join(dist, "manifold.wasm"));
  quickenStart(dist);
} finally {
  rmSync(packages, { recursive: true });
}
