/** Notices changed files by polling, which survives renaming and works on network file systems. */

import { unlessFailing } from "../../io/failure.ts";
import { locate, statOf } from "../../io/system.ts";

const POLL_MILLISECONDS = 150;

/** Differs whenever the file does. Standard input, pipes and URLs never change. */
export function stampOf(name: string): string {
  const path = unlessFailing(() => locate(name));
  if (name === "-" || path instanceof URL) return "";
  const info = statOf(path ?? name);
  return !info ? "missing" : info.kind === "file" ? info.version : "";
}

/**
 * Calls `onChange` for a file whose stamp is not the one in `read`, once it has been the same for two
 * polls: until then it is still being written. Gives the function that stops watching.
 */
export function watch(
  read: () => ReadonlyMap<string, string>,
  onChange: (name: string) => void,
): () => void {
  const seen = new Map<string, string>();
  const timer = setInterval(() => {
    for (const [name, known] of read()) {
      const stamp = stampOf(name);
      if (stamp !== known && stamp === seen.get(name)) onChange(name);
      seen.set(name, stamp);
    }
  }, POLL_MILLISECONDS);
  return () => clearInterval(timer);
}
