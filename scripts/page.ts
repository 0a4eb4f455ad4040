/**
 * `deno task page` bundles `page/`, the script and style of the pages that `render` writes, and embeds
 * them in a module. With `--check` it writes nothing, and fails if that module is out of date.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "npm:rolldown@^1.4";
import { ROOT } from "./run.ts";

const MODULE = "render/page/script.ts";

/** Without comments and indents. Lines stay, for the preprocessor. */
function shortShader(source: string): string {
  return source.replace(/\/\/.*/g, "").replace(/\s*\n\s*/g, "\n");
}

const { output: [{ code }] } = await build({
  cwd: ROOT,
  input: "page/main.ts",
  write: false,
  external: /^npm:/, // None is left once what is unused has gone.
  moduleTypes: { ".glsl": "text" },
  plugins: [{
    name: "shaders",
    load: (id) => id.endsWith(".glsl") ? shortShader(readFileSync(id, "utf8")) : null,
  }],
  treeshake: { moduleSideEffects: false },
  output: { format: "iife", minify: true },
});
if (/<\/script|<!--/i.test(code)) throw new Error("the script would end its own element");
const style = readFileSync(join(ROOT, "page/style.css"), "utf8").replace(/\s*([{};])\s*/g, "$1");
const text = `// Made from page/ by \`deno task page\`. Do not edit.\n// deno-fmt-ignore-file\n\n` +
  `export const SCRIPT: string = ${JSON.stringify(code.trim())};\n\n` +
  `export const STYLE: string = ${JSON.stringify(style)};\n`;
if (!Deno.args.includes("--check")) writeFileSync(join(ROOT, MODULE), text);
else if (readFileSync(join(ROOT, MODULE), "utf8") !== text) {
  console.error(`${MODULE} is out of date: run deno task page`);
  Deno.exitCode = 1;
}
