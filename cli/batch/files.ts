/** The files that operands stand for. */

import type { OoglError } from "../../core/error.ts";
import { canRead } from "../../formats/detect/detect.ts";
import { attempt, unlessFailing } from "../../io/failure.ts";
import { locate, paths, resolvePath, statOf, type System, system } from "../../io/system.ts";
import { isFolder } from "../io/inputs.ts";

export interface FoundFile {
  /** Begins with the operand. */
  readonly path: string;
  /** The operand with a separator after it, if that is a folder. */
  readonly root?: string;
  /** Absolute, with links followed; a URL as it is. */
  readonly real: string;
}

export interface FindOptions {
  /** Whether a file in a folder is wanted. By default, if its suffix is that of readable geometry. */
  readonly takes?: (name: string) => boolean;
  /** The real path of a folder that is not entered from outside. */
  readonly except?: string;
  /** Takes the error for a folder that cannot be listed. */
  readonly onError: (error: OoglError) => void;
  /** Is told of a folder whose files will be missed under that path. */
  readonly onPassed?: (path: string, why: string) => void;
}

/** The absolute path with links followed, as far as it exists. */
export function realPath(path: string): string {
  const { basename, dirname, join } = paths(), parent = dirname(path);
  return unlessFailing(() => system().realPath(path)) ??
    (parent === path ? resolvePath(path) : join(realPath(parent), basename(path)));
}

function asPrefix(folder: string): string {
  return folder.endsWith("/") || folder.endsWith(paths().sep) ? folder : folder + paths().sep;
}

function isWithin(path: string, folder: string): boolean {
  return asPrefix(path).startsWith(asPrefix(folder));
}

function visibleEntries(folder: string, { onError }: FindOptions): ReturnType<System["list"]> {
  try {
    return attempt("read", folder, () => system().list(folder))
      .filter(({ name }) => !name.startsWith(".")).sort((a, b) => a.name < b.name ? -1 : 1);
  } catch (error) {
    onError(error as OoglError);
    return [];
  }
}

function* filesInTree(operand: string, options: FindOptions): Generator<FoundFile> {
  const { takes = canRead } = options, root = asPrefix(operand), top = realPath(operand);
  const except = options.except && !isWithin(top, options.except) ? options.except : undefined;
  const followed = new Map<string, string>();
  function* visit(folder: string, chain: readonly string[]): Generator<FoundFile> {
    const prefix = asPrefix(folder), realPrefix = asPrefix(chain.at(-1)!);
    for (const entry of visibleEntries(folder, options)) {
      const path = prefix + entry.name, isLink = entry.kind === "link";
      const real = isLink ? realPath(path) : realPrefix + entry.name;
      const kind = isLink ? statOf(path)?.kind : entry.kind;
      if (except && isWithin(real, except)) continue;
      if (kind !== "folder") {
        // A broken link is kept, to be reported. A pipe or a device might never end.
        if ((!kind || kind === "file") && takes(entry.name)) yield { path, root, real };
      } else if (isLink && followed.has(real)) {
        options.onPassed?.(path, `it leads to the same folder as ${followed.get(real)}`);
      } else if (!isLink || !chain.some((at) => isWithin(at, real))) {
        if (isLink) followed.set(real, path);
        yield* visit(path, [...chain, real]);
      }
    }
  }
  yield* visit(operand, [top]);
}

/**
 * Each operand, or for a folder the wanted files of its tree in the order of their names. Hidden files
 * are passed over, and so is a link that leads upward or to where another link has led.
 */
export function* findFiles(
  operands: readonly string[],
  options: FindOptions,
): Generator<FoundFile> {
  for (const operand of operands) {
    const path = locate(operand);
    if (typeof path !== "string" || path === "-") yield { path: operand, real: operand };
    else if (isFolder(path)) yield* filesInTree(path, options);
    else yield { path, real: realPath(path) };
  }
}
