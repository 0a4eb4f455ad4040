/**
 * All that the library and the command ask of the operating system. It is reached only when called, so
 * the library bundles for browsers. Errors have a POSIX `code`, which `failure.ts` puts into words.
 */

import { OoglError } from "../core/error.ts";
import { createDenoSystem } from "./deno.ts";
import { unlessFailing } from "./failure.ts";
import { createNodeSystem } from "./node.ts";
import type { Paths } from "./paths.ts";
import { onWindows } from "./windows.ts";

/** A `device` is a character device, such as a terminal; pipes and sockets are `other`. */
export type FileKind = "file" | "folder" | "link" | "device" | "other";

export type Owner = readonly [user: number, group: number];

export interface FileInfo {
  readonly kind: FileKind;
  readonly size: number;
  readonly mode: number;
  /** Absent where the system has none. */
  readonly owner?: Owner;
  /** Differs whenever the file has been changed or replaced. */
  readonly version: string;
}

/** `replace` empties a file or makes it, and `create` fails if there is one; `update` changes nothing. */
export type OpenMode = "read" | "replace" | "create" | "append" | "update";

/** Reading and writing may move fewer bytes than asked. They give the count, which is 0 at the end. */
export interface OpenFile {
  read(buffer: Uint8Array): number;
  /** `read` from `offset` on, for a regular file. Where `read` then goes on is not defined. */
  readAt?(buffer: Uint8Array, offset: number): number;
  write(bytes: Uint8Array): number;
  /** `write` on another thread, for a regular file. The bytes must not change until it is done. */
  writeBehind?(bytes: Uint8Array): Promise<number>;
  close(): void;
}

/** Standard input, output or error. */
export type Standard = 0 | 1 | 2;

export interface Keyboard {
  /** Whether keys come at once and unechoed, as they do at first. */
  setRaw(isRaw: boolean): void;
  close(): void;
}

/** A program's standard input. */
export interface Pipe {
  write(bytes: Uint8Array, done: (error?: unknown) => void): void;
  /** Closes it once all is written. */
  end(): void;
  destroy(): void;
}

export interface StartOptions {
  /** Added to ours. */
  readonly environment?: Readonly<Record<string, string>>;
  /** Folders that come first on its PATH. */
  readonly path?: readonly string[];
  readonly stdio: readonly ("pipe" | "inherit" | "ignore")[];
  /** Whether it leads a process group, so that what it starts is signalled with it. */
  readonly detached?: boolean;
}

/** A running program. It has those of the three streams that are piped. */
export interface Program {
  readonly pid: number;
  readonly input?: Pipe;
  readonly output?: AsyncIterable<Uint8Array>;
  readonly errors?: AsyncIterable<Uint8Array>;
  /** The exit status, or the signal's name. */
  readonly ended: Promise<number | string>;
  signal(name: "SIGHUP" | "SIGKILL"): void;
  /** Throws away the rest of its output. Settles when all that it started have closed that. */
  skipOutput(): Promise<void>;
  /** Closes our ends of its output and errors. */
  release(): void;
}

/** A worker, as seen by the thread that started it. */
export interface Thread {
  post(message: unknown): void;
  stop(): Promise<unknown> | void;
}

export interface ThreadEvents {
  onMessage(message: unknown): void;
  /** It could not be loaded, or has died. */
  onError(why: string): void;
}

/** The thread that started this worker. */
export interface ParentThread {
  /** The buffers that are `moved` can no longer be used here. */
  post(message: unknown, moved?: ArrayBuffer[]): void;
  listen(onMessage: (message: unknown) => void): void;
}

export type Interrupt = "SIGINT" | "SIGTERM" | "SIGHUP";
export type ProcessEvent = "exit" | "resize" | "SIGQUIT" | Interrupt;

export interface System {
  readonly isWindows: boolean;
  paths(): Paths;
  cwd(): string;
  pathOfUrl(url: URL): string;

  open(path: string, mode: OpenMode): OpenFile;
  readFile(path: string): Uint8Array;
  /** Reads a pipe or standard input without blocking, until its end or `signal`. */
  stream(path: string | 0, signal: AbortSignal): AsyncIterable<Uint8Array>;
  /** Nothing if there is no such file. `lstat` does not follow a link. */
  stat(path: string): FileInfo | undefined;
  lstat(path: string): FileInfo | undefined;
  list(folder: string): { readonly name: string; readonly kind: FileKind }[];
  readLink(path: string): string;
  realPath(path: string): string;
  /** Makes those above it too. */
  makeFolder(path: string): void;
  rename(from: string, to: string): void;
  remove(path: string): void;
  setMode(path: string, mode: number): void;
  setOwner(path: string, owner: Owner): void;

  standard(stream: Standard): OpenFile;
  /** Through the runtime's own stream, which knows how to address a console. */
  writeText(stream: 1 | 2, text: string): void;
  statInput(): FileInfo;
  isTerminal(stream: Standard): boolean;
  /** Of a stream that is a terminal; 0 where it does not say. */
  windowSize(stream: 1 | 2): { readonly columns: number; readonly rows: number };
  /** The keys of the terminal, even if standard input is something else. */
  openKeyboard(onData: (bytes: Uint8Array) => void, onEnd: () => void): Keyboard;

  args(): string[];
  env(name: string): string | undefined;
  /** Whether the runtime may stop to ask the user for a permission. */
  readonly asksPermission: boolean;
  /** Ends the process, at once or when it is idle. All work must be done. */
  finish(status: number): void;
  /** Gives the function that stops listening. */
  listen(event: ProcessEvent, handle: () => void): () => void;
  /** Runs the listeners of the signals that have come. It costs less than `giveWay`. */
  takeSignals(): Promise<void>;
  /** Sends a signal to this process. */
  raise(signal: Interrupt): void;
  /** Stops this process until the shell continues it. */
  suspend(): void;
  /** Lets waiting input and signals be handled. */
  giveWay(): Promise<void>;
  /** Starts `command` by `sh -c`. */
  start(command: string, options: StartOptions): Promise<Program>;

  cores(): number;
  /** Starts a worker called `name` that runs the module at `url`. */
  startThread(url: string, name: string, events: ThreadEvents): Thread;
  /** Nothing unless this is a worker called `name`. */
  parentThread(name: string): ParentThread | undefined;
  isWorker(): boolean;
  readonly workersHearSignals: boolean;
}

let current: System | undefined;

export function system(): System {
  if (current) return current;
  const base = "Deno" in globalThis ? createDenoSystem() : createNodeSystem();
  return current = base.isWindows ? onWindows(base) : base;
}

/** Puts `other` in the runtime's place, as a test does with a fake; `undefined` takes it out again. */
export function useSystem(other: System | undefined): void {
  current = other;
}

export function paths(): Paths {
  return system().paths();
}

/** `path` made absolute, from `folder` if it is not. */
export function resolvePath(path: string, folder?: string): string {
  const { isAbsolute, join } = paths();
  return isAbsolute(path) ? join(path) : join(folder ?? system().cwd(), path);
}

/** What is at `path`, with links followed. Whoever opens it will report why there is nothing. */
export function statOf(path: string): FileInfo | undefined {
  return unlessFailing(() => system().stat(path));
}

/** A path as it is, a `file:` URL as a path, and any other URL as a URL. */
export function locate(where: string | URL): string | URL {
  if (typeof where === "string" && !/^((https?|file):\/\/|data:|blob:)/i.test(where)) return where;
  if (!URL.canParse(where)) throw new OoglError("this is not a valid URL", { source: `${where}` });
  const url = new URL(where);
  return url.protocol === "file:" ? system().pathOfUrl(url) : url;
}
