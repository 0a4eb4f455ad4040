/** The arithmetic of paths: as much of `node:path` as is used, which Deno takes 30 ms to load. */

export interface Paths {
  readonly sep: string;
  isAbsolute(path: string): boolean;
  dirname(path: string): string;
  basename(path: string): string;
  /** Also takes out `.` and `..`. */
  join(...parts: string[]): string;
}

function join(...parts: string[]): string {
  const whole = parts.filter(Boolean).join("/"), root = whole.startsWith("/") ? "/" : "";
  const kept: string[] = [];
  for (const part of whole.split("/")) {
    if (part === "" || part === ".") continue;
    if (part === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (part !== ".." || !root) kept.push(part);
  }
  const path = root + kept.join("/") || ".";
  return whole.endsWith("/") && path !== "/" ? `${path}/` : path;
}

/** Where the last name in `path` starts and ends. */
function lastName(path: string): [start: number, end: number] {
  let end = path.length;
  while (path[end - 1] === "/") end--;
  return [path.lastIndexOf("/", end - 1) + 1, end];
}

export const POSIX_PATHS: Paths = {
  sep: "/",
  isAbsolute: (path) => path.startsWith("/"),
  dirname(path) {
    const [start] = lastName(path);
    return start === 0 ? "." : path.slice(0, start - 1) || "/";
  },
  basename: (path) => path.slice(...lastName(path)),
  join,
};
