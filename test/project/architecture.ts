/** The rules of the project's layout, checked on syntax trees. Works under `deno test` only. */
import { posix } from "node:path";

const OPTIONS_AND_BELOW = ["options/", "geometry/", "image/", "core/"];
const FORMATS_AND_BELOW = ["formats/", "render/", ...OPTIONS_AND_BELOW];

/** What each place may import besides itself. */
const LAYERS: Record<string, string[]> = {
  "cli/": ["mod.ts", "io.ts", "chart/", "figures/", "scene/", ...FORMATS_AND_BELOW],
  "mod.ts": ["io.ts", "scene/", ...FORMATS_AND_BELOW],
  "io.ts": ["scene/", ...FORMATS_AND_BELOW],
  "scene/": FORMATS_AND_BELOW,
  "chart/": FORMATS_AND_BELOW,
  "figures/": FORMATS_AND_BELOW,
  "formats/": OPTIONS_AND_BELOW,
  "render/": OPTIONS_AND_BELOW,
  "options/": ["core/"],
  "geometry/": ["image/", "core/"],
  "image/": ["core/"],
  "core/": [],
};

const EDGE = ["cli/", "io.ts"];
const EFFECTS = new Set([
  ...["process", "require", "localStorage", "caches", "console", "alert", "prompt", "confirm"],
  ...["fetch", "WebSocket", "EventSource", "XMLHttpRequest"],
  ...["Date", "Temporal", "performance", "setTimeout", "setInterval", "Math.random", "crypto"],
]);
/** The one use of `process` that only computes. */
const ZLIB = /^globalThis\.process\?\.getBuiltinModule\?\.\("node:zlib"\)/;

/** What the rules need to know of one file. */
export interface Module {
  path: string;
  /** `erased` ones bring in types only; the specifier is absent where it is computed. */
  imports: { specifier?: string; erased: boolean }[];
  /** Variables that it uses, and members of `Math`. */
  names: Set<string>;
}

/** The folder io/ holds the parts of io.ts. */
function placeOf(path: string): string {
  return path.startsWith("io/") ? "io.ts" : path.replace(/\/.*/, "/");
}

/** Whether an identifier only labels a member, as `b` does in `a.b` and `{ b: 1 }`. */
function isLabel(node): boolean {
  const { computed, key, property, value } = node.parent;
  const isThis = (other) => other?.range[0] === node.range[0];
  return !computed && (isThis(property) || isThis(key) && !isThis(value));
}

export function parseModule(path: string, text: string): Module {
  const module: Module = { path, imports: [], names: new Set() };
  const addImport = (source, erased) => module.imports.push({ specifier: source.value, erased });
  const addDeclaration = ({ source, importKind, exportKind }) => {
    if (source) addImport(source, (importKind ?? exportKind) === "type");
  };
  const create = (context) => ({
    ImportDeclaration: addDeclaration,
    ExportAllDeclaration: addDeclaration,
    ExportNamedDeclaration: addDeclaration,
    ImportExpression: (node) => addImport(node.source, false),
    TSImportType: (node) => addImport(node.argument.literal, true),
    Identifier(node) {
      if (!isLabel(node)) module.names.add(node.name);
    },
    MemberExpression({ object, property, range }) {
      const member = property.name ?? property.value;
      if (object.name === "Math") module.names.add(`Math.${member}`);
      if (object.name === "globalThis" && !ZLIB.test(context.sourceCode.text.slice(range[0]))) {
        module.names.add(member);
      }
    },
  });
  Deno.lint.runPlugin({ name: "architecture", rules: { collect: { create } } }, path, text);
  return module;
}

function localImports({ path, imports }: Module): string[] {
  return imports
    .filter(({ specifier }) => specifier?.startsWith("."))
    .map(({ specifier }) => posix.join(posix.dirname(path), specifier));
}

/** Imports that point up or sideways, and files that belong to no layer. */
export function layerFaults(module: Module): string[] {
  const place = placeOf(module.path);
  if (!LAYERS[place]) return [`${module.path} is in no layer`];
  return localImports(module)
    .filter((target) => ![place, "deno.json", ...LAYERS[place]].includes(placeOf(target)))
    .map((target) => `${module.path} imports ${target}`);
}

/** Imports of a `mod.ts`, which would make the command load all that it gathers. */
export function startUpFaults(module: Module): string[] {
  const isIndex = (path: string) => posix.basename(path) === "mod.ts";
  if (isIndex(module.path)) return [];
  return localImports(module).filter(isIndex).map((target) => `${module.path} imports ${target}`);
}

/** Uses of files, the network, the clock, the console or chance below the edge. */
export function effectFaults({ path, names }: Module): string[] {
  if (EDGE.includes(placeOf(path))) return [];
  return [...names].filter((name) => EFFECTS.has(name)).map((name) => `${path} uses ${name}`);
}

/** The files that may know a runtime. */
const BACK_ENDS = /^(io\/(deno|node)|core\/zlib)\.ts$/;

/** What would fail on Node, in a browser, or when imported by URL. */
export function portabilityFaults({ path, names, imports }: Module): string[] {
  const isPortable = ({ specifier, erased }) =>
    specifier === undefined || specifier.startsWith("node:")
      ? (erased && BACK_ENDS.test(path)) || (!specifier && path === "formats/image/native.ts")
      : /^(\.|npm:.+@)/.test(specifier);
  return [
    ...["Deno", "process"].filter((name) => names.has(name) && !BACK_ENDS.test(path))
      .map((name) => `${path} uses ${name}`),
    ...imports.filter((entry) => !isPortable(entry))
      .map(({ specifier }) => `${path} imports ${specifier ?? "a computed name"}`),
  ];
}

/** The npm packages that more than one module names. */
export function packageFaults(modules: Module[]): string[] {
  const users = new Map<string, Set<string>>();
  for (const { path, imports } of modules) {
    for (const { specifier } of imports) {
      const name = specifier?.match(/^npm:(@[^/]+\/[^@/]+|[^@/]+)/)?.[1];
      if (name) users.set(name, (users.get(name) ?? new Set()).add(path));
    }
  }
  return [...users].filter(([, paths]) => paths.size > 1)
    .map(([name, paths]) => `${name} is named in ${[...paths].join(" and ")}`);
}
