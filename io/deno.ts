/**
 * The system through `Deno.*`. Deno's layer for Node takes longer to load than a small job to run, so
 * it is left only the rest: programs, the keyboard, URLs of files and Windows's paths.
 */

import { codeOf } from "./failure.ts";
import { createNodeSystem } from "./node.ts";
import { POSIX_PATHS } from "./paths.ts";
import type { FileInfo, FileKind, OpenFile, OpenMode, System } from "./system.ts";

const OPEN_OPTIONS: Record<OpenMode, Deno.OpenOptions> = {
  read: { read: true },
  replace: { write: true, create: true, truncate: true },
  create: { write: true, createNew: true },
  append: { append: true, create: true },
  update: { write: true },
};

function kindOf(entry: Deno.FileInfo | Deno.DirEntry): FileKind {
  if ("isCharDevice" in entry && entry.isCharDevice) return "device";
  return entry.isSymlink ? "link" : entry.isFile ? "file" : entry.isDirectory ? "folder" : "other";
}

function infoBy(stat: typeof Deno.statSync, path: string): FileInfo | undefined {
  try {
    const info = stat(path), { size, mode, uid, gid, ino, mtime, ctime } = info;
    const version = [ino, size, mtime?.getTime(), ctime?.getTime()].join();
    const owner = uid === null || gid === null ? undefined : [uid, gid] as const;
    return { kind: kindOf(info), size, mode: mode ?? 0o666, owner, version };
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
  }
}

function fileOf(file: Partial<Pick<Deno.FsFile, "readSync" | "writeSync" | "close">>): OpenFile {
  return {
    read: (buffer) => file.readSync!(buffer) ?? 0,
    write: (bytes) => file.writeSync!(bytes),
    close: () => file.close!(),
  };
}

/** Deno does not say how much of a write that would block went out, so to try again repeats bytes. */
function writeOutput(bytes: Uint8Array): number {
  try {
    return Deno.stdout.writeSync(bytes);
  } catch (cause) {
    if (codeOf(cause) !== "EAGAIN" || Deno.stdout.isTerminal()) throw cause;
    throw new Error('it is a non-blocking pipe, and full; add "| cat" or use -o FILE', { cause });
  }
}

/** Any background task will do that needs no permission. A timer would load the layer for Node. */
async function turnEventLoop(): Promise<void> {
  await crypto.subtle.digest("SHA-1", new Uint8Array(0));
}

const startThread: System["startThread"] = (url, name, { onMessage, onError }) => {
  const worker = new Worker(url, { type: "module", name });
  worker.onmessage = ({ data }) => onMessage(data);
  worker.onerror = (event) => (event.preventDefault(), onError(event.message));
  return { post: (message) => worker.postMessage(message), stop: () => worker.terminate() };
};

function isWorker(): boolean {
  return "WorkerGlobalScope" in globalThis;
}

const parentThread: System["parentThread"] = (name) => {
  const scope = globalThis as unknown as Worker & { name: string };
  if (!isWorker() || scope.name !== name) return undefined;
  return {
    post: (message, moved = []) => scope.postMessage(message, moved),
    listen: (onMessage) => void (scope.onmessage = ({ data }) => onMessage(data)),
  };
};

export function createDenoSystem(): System {
  const isWindows = Deno.build.os === "windows";
  const node = createNodeSystem(isWindows), streams = [Deno.stdin, Deno.stdout, Deno.stderr];
  return {
    ...node,
    paths: isWindows ? node.paths : () => POSIX_PATHS,
    cwd: Deno.cwd,
    open(path, mode) {
      const file = Deno.openSync(path, OPEN_OPTIONS[mode]);
      return {
        ...fileOf(file),
        readAt(buffer, offset) {
          file.seekSync(offset, Deno.SeekMode.Start);
          return file.readSync(buffer) ?? 0;
        },
        writeBehind: (bytes) => file.write(bytes),
      };
    },
    readFile: Deno.readFileSync,
    stat: (path) => infoBy(Deno.statSync, path),
    lstat: (path) => infoBy(Deno.lstatSync, path),
    list: (folder) =>
      Array.from(Deno.readDirSync(folder), (entry) => ({ name: entry.name, kind: kindOf(entry) })),
    readLink: Deno.readLinkSync,
    realPath: Deno.realPathSync,
    makeFolder: (path) => Deno.mkdirSync(path, { recursive: true }),
    rename: Deno.renameSync,
    remove: Deno.removeSync,
    setMode: Deno.chmodSync,
    setOwner: (path, owner) => Deno.chownSync(path, ...owner),
    standard: (stream) => fileOf(stream === 1 ? { writeSync: writeOutput } : streams[stream]),
    isTerminal: (stream) => streams[stream].isTerminal(),
    windowSize: Deno.consoleSize,
    args: () => Deno.args,
    env: (name) => Deno.env.get(name),
    asksPermission: true,
    // Left to end by itself, Deno would wait for its compiler, and free all memory piece by piece.
    finish: Deno.exit,
    listen(event, handle) {
      if (event === "exit" || event === "resize" || event === "SIGQUIT") {
        return node.listen(event, handle);
      }
      Deno.addSignalListener(event, handle);
      return () => Deno.removeSignalListener(event, handle);
    },
    takeSignals: () => turnEventLoop().then(turnEventLoop),
    raise: (signal) => Deno.kill(Deno.pid, signal),
    cores: () => navigator.hardwareConcurrency,
    startThread,
    parentThread,
    isWorker,
    workersHearSignals: true,
  };
}
