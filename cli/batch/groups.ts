/** Which paths belong together under `--group-by`. */

import { UsageError } from "../args/command.ts";

/** Paths that make one scene. */
export interface PathGroup {
  /** The captures joined, less a trailing slash or suffix; a path that stands alone, as it is. */
  readonly name: string;
  readonly paths: readonly string[];
  /** False for a path that stands alone because it does not match. */
  readonly matched: boolean;
}

/** Checks the value of `--group-by`, which stays text. */
export function groupPattern(text: string): string {
  try {
    new RegExp(text);
    return text;
  } catch (error) {
    const cause = (error as Error).message.replace(/^.*: /s, "").toLowerCase();
    throw new UsageError(`Expected a regular expression (${cause}).`);
  }
}

/**
 * Paths whose captures are equal form a group, and one that does not match stands alone. A pattern
 * without captures counts as one capture. Groups come in the order of their first paths.
 */
export function groupPaths(paths: readonly string[], regex: RegExp | string): PathGroup[] {
  const pattern = new RegExp(regex), groups: PathGroup[] = [];
  const members = new Map<string, string[]>();
  for (const path of paths) {
    pattern.lastIndex = 0;
    const match = pattern.exec(path);
    if (!match) {
      groups.push({ name: path, paths: [path], matched: false });
      continue;
    }
    const captures = match.slice(match.length > 1 ? 1 : 0).map((capture) => capture ?? "");
    const key = JSON.stringify(captures);
    if (!members.has(key)) {
      members.set(key, []);
      groups.push({ name: nameOf(captures), paths: members.get(key)!, matched: true });
    }
    members.get(key)!.push(path);
  }
  return groups;
}

/** A suffix has a letter, so that `step0.5` keeps its digits. */
function nameOf(captures: readonly string[]): string {
  return captures.join("").replace(/[\\/]+$|(?<=[^\\/.])\.\d*[a-z][a-z\d]*(\.gz)?$/i, "");
}
