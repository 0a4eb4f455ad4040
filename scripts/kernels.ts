/**
 * `deno task kernels` compiles each folder of `kernels/` from AssemblyScript, and embeds it in a
 * module. With `--check` it writes nothing, and fails if a module is out of date.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import asc from "npm:assemblyscript@0.28.20/asc";
import { ROOT } from "./run.ts";

/** For each folder, its module and its pages of memory, of 64 KiB each. */
const KERNELS: Record<string, { module: string; pages: number }> = {
  image: { module: "image/wasm.ts", pages: 16 },
  jpeg: { module: "formats/image/jpeg/wasm.ts", pages: 1 },
  shading: { module: "render/shading/wasm.ts", pages: 1 },
  text: { module: "formats/stream/wasm.ts", pages: 28 },
  raster: { module: "render/raster/wasm.ts", pages: 2 },
};

const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", "simd"];
/** That vectors cannot be passed to JavaScript, which no kernel does. */
const QUIET = ["--disableWarning", "112"];

async function compile(folder: string, pages: number): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const entry = [`kernels/${folder}/index.ts`, "--baseDir", ROOT, "--outFile", "out.wasm"];
  const { error, stderr } = await asc.main([
    ...entry,
    ...FLAGS,
    ...QUIET,
    "--initialMemory",
    `${pages}`,
  ], {
    writeFile: (_, contents) => void (binary = contents as Uint8Array),
  });
  if (error || stderr.toString()) throw new Error(stderr.toString(), { cause: error });
  return binary;
}

for (const [folder, { module, pages }] of Object.entries(KERNELS)) {
  const base64 = btoa(String.fromCharCode(...await compile(folder, pages)));
  const text = `// Made from kernels/${folder}/ by \`deno task kernels\`. Do not edit.\n\n` +
    `/** WebAssembly, in base 64. */\nexport const WASM: string =\n  "${base64}";\n`;
  if (!Deno.args.includes("--check")) writeFileSync(join(ROOT, module), text);
  else if (readFileSync(join(ROOT, module), "utf8") !== text) {
    console.error(`${module} is out of date: run deno task kernels`);
    Deno.exitCode = 1;
  }
}
