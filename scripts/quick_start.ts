/** Rewrites the built chunks so that Deno starts them sooner. What they do stays the same. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type ESTree, Visitor } from "npm:rolldown@^1.4/utils";
import { parseAst } from "npm:rolldown@^1.4/parseAst";
import { ROOT, run } from "./run.ts";

/** Everyday jobs, in a folder that holds the `SAMPLES`. */
const JOBS = [
  "convert star.off star.stl",
  "convert star.off star.obj",
  "convert star.obj star.ply",
  "convert star.ply -o star.off",
  "weld star.stl -o star.ply",
  "bdy star.off -o edges.vect",
  "probe plate.vtk --points points.csv -o values.csv",
  "render star.ply -o star.png --size 32",
  "image star.png -o star.jpg",
  "render mapped.gltf -o mapped.png --size 32",
];
const SAMPLES = ["star.off", "plate.vtk"];

/** A triangle, with the pictures that the `JOBS` make as its maps. */
function mappedTriangle(): string {
  const bytes = new Uint8Array(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0).buffer);
  const maps = { pbrMetallicRoughness: { baseColorTexture: { index: 0 } } };
  return JSON.stringify({
    asset: { version: "2.0" },
    buffers: [{ byteLength: 36, uri: `data:;base64,${btoa(String.fromCharCode(...bytes))}` }],
    bufferViews: [{ buffer: 0, byteLength: 36 }],
    accessors: ["VEC3", "VEC2"].map((type) => ({
      bufferView: 0,
      componentType: 5126,
      count: 3,
      type,
    })),
    images: [{ uri: "star.png" }, { uri: "star.jpg" }],
    textures: [{ source: 0 }, { source: 1 }],
    materials: [{ ...maps, normalTexture: { index: 1 } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0, TEXCOORD_0: 1 }, material: 0 }] }],
    nodes: [{ mesh: 0 }],
  });
}

/** What is used of V8's record of the calls in one module. */
interface Coverage {
  readonly url: string;
  readonly functions: { ranges: { startOffset: number; count: number }[] }[];
}

/** For each chunk, where the functions begin that the `JOBS` call. */
function calledFunctions(dist: string): Map<string, Set<number>> {
  const folder = Deno.makeTempDirSync({ prefix: "oogl-trial-" }), calls = join(folder, "calls");
  const script = `import { main } from ${JSON.stringify(pathToFileURL(join(dist, "cli.js")))};
    for (const job of ${JSON.stringify(JOBS)}) await main(job.split(" "));`;
  try {
    for (const name of SAMPLES) Deno.copyFileSync(join(ROOT, "examples", name), join(folder, name));
    writeFileSync(join(folder, "points.csv"), "x,y,z\n0.5,0.5,0\n1,0.25,0\n");
    writeFileSync(join(folder, "mapped.gltf"), mappedTriangle());
    writeFileSync(join(folder, "jobs.js"), script);
    const flags = ["-RW", "--no-config", "--no-code-cache", `--coverage=${calls}`];
    run(folder, Deno.execPath(), "run", ...flags, "jobs.js");
    const records = readdirSync(calls).filter((name) => name.endsWith(".json"));
    return new Map(records.map((name) => {
      const { url, functions }: Coverage = JSON.parse(readFileSync(join(calls, name), "utf8"));
      const called = functions.map(({ ranges }) => ranges[0]).filter(({ count }) => count > 0);
      return [basename(url), new Set(called.map(({ startOffset }) => startOffset))];
    }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Text that takes the place of the code from `start` up to before `end`. */
type Edit = readonly [start: number, end: number, text: string];

/** A method cannot stand in parentheses, but a function that a static block puts in its place can. */
function methodEdits(
  code: string,
  { body }: ESTree.ClassBody,
  starts: ReadonlySet<number>,
): Edit[] {
  // Such a member might call a method before its block has run.
  if (body.some((member) => member.type === "StaticBlock" || member.static)) return [];
  return body.flatMap((member): Edit[] => {
    if (member.type !== "MethodDefinition" || !starts.has(member.start)) return [];
    const { kind, computed, key, start, end, value } = member;
    if (kind !== "method" || computed || key.type !== "Identifier") return [];
    if (/\bsuper\b/.test(code.slice(start, end))) return [];
    const head = `${value.async ? "async " : ""}function${value.generator ? "*" : ""}`;
    return [[start, value.start, `;static{this.prototype.${key.name}=(${head}`], [end, end, ")}"]];
  });
}

/**
 * Deno caches only what V8 has compiled before a module runs, and so each run would compile each function
 * anew at its first call. But V8 compiles a function in parentheses at once.
 */
function compileEarly(code: string, starts: ReadonlySet<number>): string {
  const program = parseAst(code), edits: Edit[] = [];
  new Visitor({
    ClassBody: (node) => void edits.push(...methodEdits(code, node, starts)),
    ArrowFunctionExpression({ start, end }) {
      if (starts.has(start)) edits.push([start, start, "("], [end, end, ")"]);
    },
  }).visit(program);
  edits.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const edited = (from: number, to: number): string => {
    let text = "";
    for (const [start, end, put] of edits.filter(([at]) => at >= from && at < to)) {
      text += code.slice(from, start) + put;
      from = end;
    }
    return text + code.slice(from, to);
  };
  let hoisted = "", rest = "", from = 0;
  for (const node of program.body) {
    if (node.type !== "FunctionDeclaration" || !starts.has(node.start)) continue;
    hoisted += `let ${node.id!.name}=(${edited(node.start, node.end)});`;
    rest += `${edited(from, node.start)};`;
    from = node.end;
  }
  return hoisted + rest + edited(from, Infinity);
}

/** Before it starts, Deno reads every chunk that it can reach by a literal `import()`. */
function hideImports(code: string): string {
  return code.replace(/\bimport\(([`"]\.\/[\w-]+\.js[`"])\)/g, "import(String($1))");
}

/** With one character beyond ASCII, V8 must decode a whole chunk into twice the memory. */
function escapeUnicode(code: string): string {
  const hex = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, "0");
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${hex(unit)}`);
}

function rewrite(path: string, change: (code: string) => string): void {
  writeFileSync(path, change(readFileSync(path, "utf8")));
}

export function quickenStart(dist: string): void {
  const chunks = readdirSync(dist).filter((name) => name.endsWith(".js"));
  for (const name of chunks) rewrite(join(dist, name), (code) => escapeUnicode(hideImports(code)));
  for (const [name, starts] of calledFunctions(dist)) {
    if (chunks.includes(name)) rewrite(join(dist, name), (code) => compileEarly(code, starts));
  }
}
