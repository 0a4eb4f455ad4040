/** The system through Node's modules. None is imported, since that would survive into a bundle. */

import type { Dirent, Stats } from "node:fs";
import type { Readable } from "node:stream";
import type { ReadStream } from "node:tty";
import { OoglError } from "../core/error.ts";
import { unlessFailing } from "./failure.ts";
import type { FileInfo, FileKind, Keyboard, OpenFile, Program, System } from "./system.ts";
import { spelledAs } from "./windows.ts";

const FLAGS = { read: "r", replace: "w", create: "wx", append: "a", update: "r+" };

function node(): NodeJS.Process {
  if (globalThis.process?.getBuiltinModule !== undefined) return globalThis.process;
  throw new OoglError("there are no files on this platform; use read and write");
}

const fs = (): typeof import("node:fs") => node().getBuiltinModule("node:fs");
const path = (): typeof import("node:path") => node().getBuiltinModule("node:path");
const tty = (): typeof import("node:tty") => node().getBuiltinModule("node:tty");
const timers = (): typeof import("node:timers") => node().getBuiltinModule("node:timers");
const threads = (): typeof import("node:worker_threads") =>
  node().getBuiltinModule("node:worker_threads");

function kindOf(entry: Stats | Dirent): FileKind {
  if (entry.isSymbolicLink()) return "link";
  if (entry.isCharacterDevice()) return "device";
  return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "other";
}

function infoOf(stats: Stats | undefined): FileInfo | undefined {
  if (!stats) return undefined;
  const { size, mode, uid, gid, ino, mtimeMs, ctimeMs } = stats;
  const version = [ino, size, mtimeMs, ctimeMs].join();
  return { kind: kindOf(stats), size, mode, owner: [uid, gid], version };
}

function fileOf(fd: number): OpenFile {
  const { readSync, write, writeSync, closeSync } = fs();
  return {
    read: (buffer) => readSync(fd, buffer, 0, buffer.length, null),
    readAt: (buffer, offset) => readSync(fd, buffer, 0, buffer.length, offset),
    write: (bytes) => writeSync(fd, bytes),
    writeBehind: (bytes) =>
      new Promise((done, fail) =>
        write(fd, bytes, (error, count) => error ? fail(error) : done(count))
      ),
    close: () => closeSync(fd),
  };
}

async function* stream(file: string | 0, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const source = file === 0 ? node().stdin : fs().createReadStream(file);
  // A read that has begun cannot be called off, and would keep the process alive.
  const leave = (): void => {
    source.destroy();
    timers().setTimeout(() => node().exit(), 20).unref();
  };
  signal.addEventListener("abort", leave);
  yield* source;
  signal.removeEventListener("abort", leave);
}

function openKeyboard(onData: (bytes: Uint8Array) => void, onEnd: () => void): Keyboard {
  const device = node().platform === "win32" ? "CONIN$" : "/dev/tty", isOwn = !tty().isatty(0);
  const keys = isOwn
    ? new (tty().ReadStream)(fs().openSync(device, "r"))
    : node().stdin as ReadStream;
  keys.setRawMode(true).on("error", onEnd).on("end", onEnd).on("data", onData).resume();
  return {
    setRaw: (isRaw) => void keys.setRawMode(isRaw),
    close: () => void keys.off("data", onData)[isOwn ? "destroy" : "pause"](),
  };
}

/** The runtime discards what nobody is reading when a child exits, so reading starts at once. */
function buffered(output: Readable | null): AsyncIterable<Uint8Array> | undefined {
  return output?.pipe(new (node().getBuiltinModule("node:stream").PassThrough)());
}

/** A program's variables: those `added` over those `inherited`, with `folders` first on the PATH. */
export function environmentOf(
  inherited: NodeJS.ProcessEnv,
  added: Readonly<Record<string, string>>,
  folders: readonly string[],
  isWindows: boolean,
): NodeJS.ProcessEnv {
  const variables = { ...inherited, ...isWindows ? spelledAs(inherited, added) : added };
  if (folders.length === 0) return variables;
  const name = isWindows && Object.keys(variables).find((key) => /^path$/i.test(key)) || "PATH";
  const all = [...folders, variables[name]].filter(Boolean);
  return { ...variables, [name]: all.join(isWindows ? ";" : ":") };
}

const start: System["start"] = async (
  command,
  { environment = {}, path: first = [], ...options },
) => {
  const isWindows = node().platform === "win32", shell = isWindows ? "sh" : "/bin/sh";
  const folders = first.map((folder) => path().resolve(folder));
  const env = environmentOf(node().env, environment, folders, isWindows);
  const { spawn } = node().getBuiltinModule("node:child_process");
  const child = spawn(shell, ["-c", command], { ...options, stdio: [...options.stdio], env });
  const { stdin, stdout, stderr } = child;
  const outputEnded = new Promise<void>((resolve) => stdout?.once("end", resolve));
  const program: Program = {
    pid: child.pid!,
    input: stdin?.on("error", () => {}), // A program need not read; the write that fails is told.
    output: buffered(stdout),
    errors: buffered(stderr),
    ended: new Promise((end) => child.once("exit", (status, signal) => end(status ?? signal!))),
    signal(name) {
      try {
        node().kill(-child.pid!, name);
      } catch {
        child.kill(name); // The group is gone, or the system has none.
      }
    },
    skipOutput: () => (stdout!.unpipe().resume(), outputEnded),
    release: () => [stdout, stderr].forEach((output) => output?.destroy()),
  };
  await new Promise((resolve, reject) => child.once("spawn", resolve).on("error", reject));
  return program;
};

const startThread: System["startThread"] = (url, name, { onMessage, onError }) => {
  const worker = new (threads().Worker)(new URL(url), { workerData: name });
  worker.on("message", onMessage).on("error", (error: Error) => onError(error.message));
  return { post: (message) => worker.postMessage(message), stop: () => worker.terminate() };
};

const parentThread: System["parentThread"] = (name) => {
  // This is asked as a module loads, which it may do in a browser.
  const port = unlessFailing(threads)?.workerData === name && threads().parentPort;
  if (!port) return undefined;
  return {
    post: (message, moved) => port.postMessage(message, moved),
    listen: (onMessage) => void port.on("message", onMessage),
  };
};

function giveWay(): Promise<void> {
  return new Promise((resolve) => timers().setImmediate(resolve));
}

export function createNodeSystem(
  isWindows: boolean = globalThis.process?.platform === "win32",
): System {
  return {
    isWindows,
    paths: path,
    cwd: () => node().cwd(),
    pathOfUrl: (url) => node().getBuiltinModule("node:url").fileURLToPath(url),
    open: (path, mode) => fileOf(fs().openSync(path, FLAGS[mode])),
    readFile(path) {
      const { buffer, byteOffset, length } = fs().readFileSync(path);
      return new Uint8Array(buffer, byteOffset, length);
    },
    stream,
    stat: (path) => infoOf(fs().statSync(path, { throwIfNoEntry: false })),
    lstat: (path) => infoOf(fs().lstatSync(path, { throwIfNoEntry: false })),
    list: (folder) =>
      fs().readdirSync(folder, { withFileTypes: true })
        .map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
    readLink: (path) => fs().readlinkSync(path),
    realPath: (path) => fs().realpathSync(path),
    makeFolder: (path) => void fs().mkdirSync(path, { recursive: true }),
    rename: (from, to) => fs().renameSync(from, to),
    remove: (path) => fs().unlinkSync(path),
    setMode: (path, mode) => fs().chmodSync(path, mode),
    setOwner: (path, owner) => fs().chownSync(path, ...owner),
    standard: fileOf,
    writeText: (fd, text) => void (fd === 1 ? node().stdout : node().stderr).write(text),
    statInput: () => infoOf(fs().fstatSync(0))!,
    // The first test spares files and pipes the loading of the terminal's code.
    isTerminal: (fd) => fs().fstatSync(fd).isCharacterDevice() && tty().isatty(fd),
    windowSize(fd) {
      const { columns, rows } = fd === 1 ? node().stdout : node().stderr;
      return { columns, rows };
    },
    openKeyboard,
    args: () => node().argv.slice(2),
    env: (name) => typeof node().env[name] === "string" ? node().env[name] : undefined,
    asksPermission: false,
    finish: (status) => void (node().exitCode = status),
    listen(event, handle) {
      const source: NodeJS.EventEmitter = event === "resize" ? node().stdout : node();
      source.on(event, handle);
      return () => source.off(event, handle);
    },
    suspend: () => void node().kill(node().pid, "SIGTSTP"),
    giveWay,
    takeSignals: () => giveWay().then(giveWay), // The first may end before the loop has polled.
    raise: (signal) => void node().kill(node().pid, signal),
    start,
    cores: () => unlessFailing(node)?.getBuiltinModule("node:os").availableParallelism() ?? 1,
    startThread,
    parentThread,
    isWorker: () => !threads().isMainThread,
    workersHearSignals: false,
  };
}
