import { deepEqual, equal, ok } from "../assert.ts";
import {
  effectFaults,
  layerFaults,
  packageFaults,
  parseModule,
  portabilityFaults,
  startUpFaults,
} from "./architecture.ts";
import { sourceFiles, textOf } from "./files.ts";

const modules = sourceFiles().map((path) => parseModule(path, textOf(path)));

/** `samples` are [path, text] pairs, in each of which `rule` must find `count` faults. */
function expectFaults(rule, count, samples) {
  for (const [path, text] of samples) {
    equal(rule(parseModule(path, text)).length, count, `${path}: ${text}`);
  }
}

Deno.test("the rules see the library and the command", () => {
  for (const path of ["mod.ts", "io.ts", "cli/main.ts", "formats/stream/scanner.ts"]) {
    ok(modules.find((module) => module.path === path)?.imports.length, path);
  }
});

Deno.test("imports point down the layers", () => {
  deepEqual(modules.flatMap(layerFaults), []);
});

Deno.test("only a mod.ts imports a mod.ts, so the command loads no more than it uses", () => {
  deepEqual(modules.flatMap(startUpFaults), []);
});

Deno.test("nothing below io.ts touches files, the network, the clock, the console or chance", () => {
  deepEqual(modules.flatMap(effectFaults), []);
});

Deno.test("only the system's back ends use Deno's or Node's own API", () => {
  deepEqual(modules.flatMap(portabilityFaults), []);
});

Deno.test("each npm package is named in one module", () => {
  deepEqual(packageFaults(modules), []);
});

Deno.test("the layer rule catches every form of import", () => {
  expectFaults(layerFaults, 1, [
    ["core/a.ts", `import { b } from "../geometry/b.ts";`],
    ["geometry/a.ts", `import type { B } from "../options/b.ts";`],
    ["formats/mesh/a.ts", `export * from "../../render/b.ts";`],
    ["render/a.ts", `export { b } from "../formats/b.ts";`],
    ["scene/a.ts", `const b = () => import("../io.ts");`],
    ["io.ts", `type B = import("./cli/b.ts").B;`],
    ["formats/a.ts", `import "../io/b.ts";`],
    ["mod.ts", `import "./cli/main.ts";`],
    ["cli/a.ts", `import "../test/support.ts";`],
    ["utilities/a.ts", ""],
  ]);
  expectFaults(layerFaults, 0, [
    ["formats/mesh/a.ts", `import "../scanner.ts"; import "../../image/b.ts";`],
    ["core/a.ts", `// import "../io.ts";`],
  ]);
});

Deno.test("the start-up rule catches a mod.ts, imported directly or on the way", () => {
  expectFaults(startUpFaults, 1, [
    ["cli/a.ts", `await import("../mod.ts");`],
    ["io.ts", `import { read } from "./formats/mod.ts";`],
  ]);
  expectFaults(startUpFaults, 0, [["mod.ts", `export * from "./formats/mod.ts";`]]);
});

Deno.test("the effect rule catches uses, but not comments, strings or members", () => {
  const inCore = (text) => ["core/a.ts", text];
  const impure = [
    "console.log(1)",
    "const get = fetch",
    "const tools = { fetch }",
    "`${new Date()}`",
    "performance.now()",
    "Math.random()",
    `globalThis["console"].log(1)`,
    `globalThis.process?.getBuiltinModule?.("node:fs")`,
  ];
  const pure = [
    "// console.log(1)",
    `const text = "fetch(url)"`,
    "const a = { process: b.fetch, c: Math.round(1) }",
    `globalThis.process?.getBuiltinModule?.("node:zlib")`,
  ];
  expectFaults(effectFaults, 1, impure.map(inCore));
  expectFaults(effectFaults, 0, [...pure.map(inCore), ["io.ts", "fetch(url)"]]);
});

Deno.test("the portability rule catches Deno, Node imports and names that need a map", () => {
  expectFaults(portabilityFaults, 1, [
    ["cli/a.ts", "Deno.exit(1)"],
    ["io.ts", "globalThis.Deno?.cwd()"],
    ["cli/a.ts", "process.exit(1)"],
    ["io/node.ts", `import fs from "node:fs";`],
    ["core/a.ts", `await import("node:fs");`],
    ["core/a.ts", "await import(name);"],
    ["geometry/a.ts", `import earcut from "earcut";`],
    ["geometry/a.ts", `import earcut from "npm:earcut";`],
  ]);
  expectFaults(portabilityFaults, 0, [
    ["io/deno.ts", "Deno.exit(1)"],
    ["io/node.ts", `import type * as Fs from "node:fs";`],
  ]);
});

Deno.test("the package rule catches one package under two versions or paths", () => {
  const naming = (path, name) => parseModule(path, `import "npm:${name}";`);
  const first = naming("a.ts", "@scope/one@^1");
  equal(packageFaults([first, naming("b.ts", "@scope/one@^2/browser")]).length, 1);
  equal(packageFaults([first, naming("b.ts", "@scope/two@^1")]).length, 0);
});
