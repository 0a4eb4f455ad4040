/**
 * `deno task build [FOLDER]` makes `dist/cli.js` there, or in the project. Its npm packages are inside, so
 * that Deno starts without looking for them.
 */
import { copyFileSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { bareName, bundleCommand, packagePaths } from "./bundle.ts";
import { DRACO_SCRIPT, portableDraco } from "./portable_draco.ts";
import { quickenStart } from "./quick_start.ts";
import { ROOT } from "./run.ts";

/** Links the command's packages from Deno's cache into `folder`, which then serves as node_modules. */
function linkPackages(folder: string): void {
  for (const [name, localPath] of packagePaths()) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    symlinkSync(localPath, join(folder, name), "junction");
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
      load: (id) => DRACO_SCRIPT.test(id) ? portableDraco(id) : null,
    }],
  });
  // Manifold looks for this beside the chunk that holds its code.
  copyFileSync(join(packages, "manifold-3d", "manifold.wasm"), join(dist, "manifold.wasm"));
  quickenStart(dist);
} finally {
  rmSync(packages, { recursive: true });
}
