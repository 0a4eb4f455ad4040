/** The parts of a hierarchy that a pick's path leads to. */

import { OoglError } from "../core/error.ts";
import type { Comment, Geom } from "../geometry/model/geom.ts";

/** What one index of a path leads to. All copies of an instance are one part. */
function partAt(geom: Geom | undefined, index: number): Geom | undefined {
  if (geom?.kind === "list") return geom.items[index];
  return geom?.kind === "instance" || geom?.kind === "group" ? geom.geom : undefined;
}

/**
 * `root` with `part` at the end of `path`; an index just past the end of a list adds a member. What
 * holds the part loses its handle, for it is no longer what the handle stands for.
 *
 * @throws {OoglError} If the path leads nowhere.
 */
export function withPart(root: Geom, path: readonly number[], part: Geom): Geom {
  const holders: (Geom | undefined)[] = [root];
  for (const index of path) holders.push(partAt(holders.at(-1), index));
  return path.reduceRight((inner: Geom, index, depth): Geom => {
    const { name: _, ...holder } = holders[depth] ?? { kind: "missing", name: "" };
    if (holder.kind === "list" && index >= 0 && index <= holder.items.length) {
      return { ...holder, items: holder.items.toSpliced(index, 1, inner) };
    }
    if ((holder.kind === "instance" || holder.kind === "group") && index >= 0) {
      return { ...holder, geom: inner };
    }
    throw new OoglError(`there is no part (${path.join(" ")})`);
  }, part);
}

/** The comments beside the part that `path` leads to, or beside any part on the way to it. */
export function commentsAlong(root: Geom, path: readonly number[]): Comment[] {
  const comments: Geom[][] = [[root]];
  let holder: Geom | undefined = root;
  for (const index of path) {
    const part = partAt(holder, index);
    comments.push(holder?.kind === "list" ? [...holder.items] : part ? [part] : []);
    holder = part;
  }
  return comments.flat().filter((geom) => geom.kind === "comment");
}
