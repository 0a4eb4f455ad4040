/** Bundles the command as `cli.js` and a few chunks, which start sooner than the source. */
import { relative } from "node:path";
import { build, type InputOptions } from "npm:rolldown@^1.4";
import { ROOT, run } from "./run.ts";

export const ENTRY = "cli/main.ts";

/**
 * Deno pays for each chunk that it loads, and for its length. So there is one for each kind of work. It
 * holds the modules that match, and whatever they import that no chunk before it holds.
 */
const CHUNKS: Record<string, RegExp> = {
  convert: /^cli\/(commands\/convert|args\/(arguments|command)\.)|^formats\/(stl|oogl\/read)\//,
  oogl: /^formats\/(oogl\/write\/(writer|converted)|points\/(cells|columns)|stream\/cells)\./,
  meshes: /^formats\/(obj|ply)\//,
  measure:
    /^cli\/(commands\/(weld|bdy)|probe\/table)\.|^io\/pool\/(pool|mirror)\.|^geometry\/(math\/random|spatial\/bvh_nearest|volume\/layout)\./,
  data: /^formats\/(vtk\/legacy|points)\//,
  inspect: /^cli\/commands\/(info|normals|orient|normalize)\./,
  image: /^cli\/commands\/(image|compare)\.|^image\/|^formats\/image\/(png\/|pnm\.|layers)/,
  interpolation: /^geometry\/probe\//,
  render:
    /^(cli\/commands\/render\.|cli\/render\/|render\/(?!vector|page)|formats\/oogl\/values\.)/,
  gltf: /^formats\/(gltf\/read\/|image\/jpeg\/decode)/,
  figures: /^figures\/|^render\/(vector|page)\//,
  batch: /^cli\/batch\/|^io\/pool\/rows\./,
  volumes: /^formats\/(vtk|ucd)\//,
  probe: /^cli\/commands\/(probe|resample|delaunay)\.|^io\/pool\/spans\./,
  fields: /^cli\/commands\/(contour|threshold|calc|integrate|streamlines)\./,
  distance: /^cli\/commands\/(check|distance)\./,
  simplify: /^cli\/commands\/(simplify|subdivide|smooth)\./,
  booleans: /^cli\/commands\/(union|subtract|intersect|repair|hull|split)\./,
  codecs: /^formats\/(image|gltf)\//,
  meshopt: /meshopt_(de|en)coder\./,
  draco: /draco_(de|en)coder_/,
  options: /^(cli\/args\/(?!config)|options\/|scene\/draw\.)/,
  scene: /^cli\/((commands\/)?(gcl|view)|args\/config)|^scene\//,
  formats: /^formats\//,
  commands: /^(cli|geometry)\//,
};

/** `npm:fflate@^0.8/browser` as `fflate/browser`. */
export function bareName(specifier: string): string {
  return specifier.replace(/^npm:(.[^@]*)@[^/]*/, "$1");
}

/** What is used of the answer of `deno info --json`. */
interface Graph {
  readonly modules: readonly { readonly npmPackage?: string }[];
  readonly npmPackages: Record<string, { name: string; localPath: string; dependencies: string[] }>;
}

/** Where in Deno's cache each package is that the command needs. */
export function packagePaths(): Map<string, string> {
  const flags = ["--json", "--lock=deno.lock"];
  const graph: Graph = JSON.parse(run(ROOT, Deno.execPath(), "info", ...flags, ENTRY));
  const used = new Set(graph.modules.flatMap(({ npmPackage }) => npmPackage ?? []));
  for (const id of used) graph.npmPackages[id].dependencies.forEach((other) => used.add(other));
  return new Map(
    [...used].map((id) => [graph.npmPackages[id].name, graph.npmPackages[id].localPath]),
  );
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
    // Or its index would bring all of its predicates into the first chunk.
    treeshake: { moduleSideEffects: [{ test: /robust-predicates/, sideEffects: false }] },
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
