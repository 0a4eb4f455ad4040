/** Bundles the command as `cli.js` and a few chunks, which start sooner than the source. */
import { relative } from "node:path";
import { build, type InputOptions } from "npm:rolldown@^1.4";
import { ROOT } from "./run.ts";

export const ENTRY = "cli/main.ts";

/**
 * Deno pays for each chunk that it loads, and for its length. So there is one for each kind of work. It
 * holds the modules that match, and whatever they import that no chunk before it holds.
 */
const CHUNKS: Record<string, RegExp> = {
  convert: /^cli\/(commands\/convert|args\/(arguments|command)\.)|^formats\/(stl|oogl\/read)\//,
  oogl: /^formats\/oogl\/write\/(writer|converted)\./,
  meshes: /^formats\/(obj|ply)\//,
  measure:
    /^cli\/(commands\/(info|weld|bdy|normals|orient|normalize)|io\/progress)\.|^io\/pool\/(pool|mirror)\./,
  image: /^cli\/commands\/(image|compare)\.|^image\/|^formats\/image\/(png\/|layers)/,
  interpolation: /^geometry\/probe\//,
  render: /^(cli\/commands\/render\.|cli\/render\/|render\/)/,
  batch: /^cli\/batch\//,
  data: /^formats\/(vtk|points|ucd)\//,
  probe: /^cli\/commands\/(probe|resample|delaunay)\./,
  fields: /^cli\/commands\/(contour|threshold|calc|integrate|streamlines)\./,
  distance: /^cli\/commands\/(check|distance)\./,
  simplify: /^cli\/commands\/(simplify|subdivide|smooth)\./,
  booleans: /^cli\/commands\/(union|subtract|intersect|repair|hull|split)\./,
  codecs: /^formats\/image\//,
  gltf: /^formats\/gltf\//,
  formats: /^formats\//,
  options: /^(cli\/args\/(?!config)|options\/)/,
  scene: /^cli\/((commands\/)?(gcl|view)|args\/config)|^scene\//,
  commands: /^(cli|geometry)\//,
};

/** `npm:fflate@^0.8/browser` as `fflate/browser`. */
export function bareName(specifier: string): string {
  return specifier.replace(/^npm:(.[^@]*)@[^/]*/, "$1");
}

/** Replaces the contents of `folder`. `options` say what becomes of `npm:` imports. */
export async function bundleCommand(folder: string, options: InputOptions): Promise<void> {
  const groups = Object.entries(CHUNKS).map(([name, pattern]) => ({
    name,
    test(id: string): boolean {
      const path = relative(ROOT, id).replaceAll("\\", "/");
      return path !== ENTRY && pattern.test(path);
    },
  }));
  await build({
    cwd: ROOT,
    input: { cli: ENTRY },
    platform: "node",
    preserveEntrySignatures: "allow-extension",
    checks: { ineffectiveDynamicImport: false },
    ...options,
    output: {
      dir: folder,
      cleanDir: true,
      chunkFileNames: "[name].js",
      codeSplitting: { groups },
      minify: true,
    },
  });
}
