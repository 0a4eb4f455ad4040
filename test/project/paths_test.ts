import { deepEqual } from "../assert.ts";
import { manualPages, projectFiles, textOf } from "./files.ts";

const FILES = projectFiles();

/** The modules and folders that a page names in code spans, and that are not there. */
function missingPaths(markdown) {
  const paths = markdown.match(/(?<=`)(\w[\w./]*\.ts|(\w+\/)+|test\/[\w./]+)(?=`)/g) ?? [];
  const exists = (path) =>
    FILES.some((file) => path.endsWith("/") ? file.startsWith(path) : file === path);
  return paths.filter((path) => !exists(path) && path !== "dist/");
}

Deno.test("each module and folder that the manual names exists", () => {
  for (const page of manualPages()) deepEqual(missingPaths(textOf(page)), [], page);
});

Deno.test("a path that is not there is found", () => {
  const page = "`mod.ts`, `core/`, `core/gone.ts`, `nowhere/` and `out/a.png`";
  deepEqual(missingPaths(page), ["core/gone.ts", "nowhere/"]);
});

Deno.test("each page that the source or an example names exists", () => {
  const named = FILES.filter((path) => /\.(ts|ipynb)$/.test(path) && !path.startsWith("test/"))
    .flatMap((path) => textOf(path).match(/\bdocs\/\w+\.md/g) ?? []);
  deepEqual(named.filter((page) => !FILES.includes(page)), []);
});
