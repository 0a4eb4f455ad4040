/** The system's errors, as ours. */

import { messageOf, OoglError } from "../core/error.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "a part of the path is not a folder",
  EEXIST: "a file is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  ENOSPC: "no space left on the device",
  EDQUOT: "the disk quota is used up",
  EROFS: "the file system is read-only",
  ELOOP: "too many symbolic links",
  ENAMETOOLONG: "the name is too long",
  EBUSY: "another program is using it",
  EPIPE: "the pipe was closed",
};

/** The `code` of a system error, also of one that `attempt` has wrapped. */
export function codeOf(error: unknown): string | undefined {
  const cause = error instanceof OoglError ? error.cause : error;
  return (cause as { code?: string } | undefined)?.code;
}

/** Whether Deno refused a call for want of `--allow-read` or `--allow-write`. */
export function lacksPermission(kind: "read" | "write", error: unknown): boolean {
  return error instanceof Error && error.message.startsWith(`Requires ${kind} access`);
}

/** The runtimes put U+FFFD for each byte of a name that is not UTF-8, and so cannot reach the file. */
export function isMisspelled(path: string): boolean {
  return path.includes("\ufffd");
}

/** Our error for a failure to `verb` the file `source`. */
export function failure(verb: string, source: string, cause: unknown): OoglError {
  if (cause instanceof OoglError) return cause;
  const message = messageOf(cause);
  // The runtime's own message would name the hidden file that is written first.
  const why = lacksPermission("write", cause)
    ? "no permission for its folder; run again with the --allow-write flag"
    : codeOf(cause) === "ENOENT" && isMisspelled(source)
    ? "the name is not UTF-8; rename it, for example with convmv"
    : CAUSES[codeOf(cause) ?? ""] ?? message;
  return new OoglError(`cannot ${verb}: ${why}`, { source }, { cause });
}

/** Blocks this thread. */
export function pause(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Runs a system call, again if it would have blocked, and turns its failure into our error. */
export function attempt<T>(verb: "read" | "write", source: string, call: () => T): T {
  while (true) {
    try {
      return call();
    } catch (error) {
      const code = codeOf(error);
      if (code !== "EAGAIN" && code !== "EINTR") throw failure(verb, source, error);
      pause(1);
    }
  }
}

/** What `call` gives, or nothing if it fails: for a step that the job can do without. */
export function unlessFailing<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}
