/** Draco's package reads its WebAssembly through `node:fs`, which no bundle can. This puts it inside. */
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

/** The end of the name of either script of the package. */
export const DRACO_SCRIPT = /draco_(de|en)coder_nodejs\.js$/;

/** A module that stands for the script at `path`, and is the same wherever it runs. */
export function portableDraco(path: string): string {
  const wasm = gzipSync(readFileSync(path.replace("_nodejs.js", ".wasm"))).toString("base64");
  return `/*! Draco, by Google, under the Apache License 2.0; wrapped so as to hold its WebAssembly. */
function define(module, exports, require, globalThis) {
${readFileSync(path, "utf8")}
  return module.exports;
}
async function unpack(text) {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
let start, binary;
export default async function (options) {
  start ??= define({}, {}, undefined, {});
  return start({ ...options, wasmBinary: await (binary ??= unpack(atob("${wasm}"))) });
}
`;
}
