/** The project's own files, named by their paths from the root. */
import { join } from "node:path";
import { ROOT } from "../support.ts";

const NOT_OURS = /^(\.|node_modules$|coverage$|dist$)/;
const NOT_SOURCE = /^(test|examples|docs|scripts|kernels|page)\//;

/** Every file in the project, or in one of its folders (given with a final slash). */
export function projectFiles(folder = ""): string[] {
  return [...Deno.readDirSync(join(ROOT, folder))]
    .filter(({ name }) => !NOT_OURS.test(name))
    .flatMap(({ name, isDirectory }) =>
      isDirectory ? projectFiles(`${folder}${name}/`) : [folder + name]
    )
    .sort();
}

/** The modules that make up the product. Other scripts at the top are a user's, as in the README. */
export function sourceFiles(): string[] {
  const isModule = (path: string) => /\/.*\.[jt]s$|^(mod|io)\.ts$/.test(path);
  return projectFiles().filter((path) => isModule(path) && !NOT_SOURCE.test(path));
}

export function textOf(path: string): string {
  return Deno.readTextFileSync(join(ROOT, path));
}

/** The README and the pages in docs/. */
export function manualPages(): string[] {
  return projectFiles().filter((path) => /^(README|docs\/.*)\.md$/.test(path));
}
