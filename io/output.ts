/** Writes files so that each appears whole or not at all. */

import { OoglError } from "../core/error.ts";
import { attempt, codeOf, failure, lacksPermission, unlessFailing } from "./failure.ts";
import { type FileInfo, type OpenFile, paths, resolvePath, statOf, system } from "./system.ts";
import { heedInterrupts, unwatch, watch } from "./interrupts.ts";

/** Writes all of `bytes`; `name` is for errors. */
export function writeAll(file: OpenFile, bytes: Uint8Array, name: string): void {
  for (let at = 0; at < bytes.length;) {
    at += attempt("write", name, () => file.write(bytes.subarray(at)));
  }
}

/** Makes a folder and those above it. `name` is for errors. */
export function makeFolder(path: string, name: string = path): void {
  attempt("write", name, () => system().makeFolder(path));
}

/** Where a chain of symbolic links ends, even if nothing is there yet. */
function linkTarget(path: string): string {
  while (system().lstat(path)?.kind === "link") {
    path = resolvePath(system().readLink(path), system().realPath(paths().dirname(path)));
  }
  return path;
}

/** So many letters of a file's name are kept in the hidden name under which it is written. */
export const KEPT_IN_PENDING_NAME = 60;

/** If `name` is that of an unfinished file, what it keeps of the name that the file was to have. */
export function pendingTarget(name: string): string | undefined {
  return /^\.(.+)\.[a-z\d]{1,8}\.part$/s.exec(name)?.[1];
}

/** Whether `path` names an open descriptor, as `/dev/stderr` and a shell's `>(...)` do. */
function isDescriptor(path: string): boolean {
  return /^\/(dev|proc\/\w+)\/(fd\/|std)/.test(path);
}

/** Whether companions can go beside `path`, which a device or a descriptor has no place for. */
export function takesCompanions(path: string): boolean {
  return !isDescriptor(path) && statOf(path)?.kind !== "device";
}

/** Gives a new file the owner and mode of the `old` one, as far as the system allows. */
function inherit(path: string, { owner, mode }: FileInfo): void {
  const files = system();
  unlessFailing(() => files.setMode(path, mode & 0o777));
  const own = owner && statOf(path)?.owner;
  if (!owner || !own) return;
  // Only root may give a file away, but anyone may choose among their own groups.
  if (own[1] !== owner[1]) unlessFailing(() => files.setOwner(path, [own[0], owner[1]]));
  if (own[0] !== owner[0]) unlessFailing(() => files.setOwner(path, owner));
}

/** Bytes that another thread writes at a time. A file with fewer is written at once. */
const BEHIND_SIZE = 1 << 19;

/** As `writeAll`, on another thread. */
async function writeAside(file: OpenFile, bytes: Uint8Array, name: string): Promise<void> {
  const count = await file.writeBehind!(bytes)
    .catch((error) => Promise.reject(failure("write", name, error)));
  writeAll(file, bytes.subarray(count), name);
}

/**
 * Fills one buffer while another thread writes the other. Each write ends at a multiple of their size
 * in the file, which lets the system cache it in large pieces.
 */
class DoubleBuffer {
  readonly #file: OpenFile;
  readonly #name: string;
  #filling = new Uint8Array(BEHIND_SIZE);
  #spare = new Uint8Array(BEHIND_SIZE);
  #start: number;
  #end: number;
  /** Never rejects, since nobody may be waiting: it gives the error. */
  writing?: Promise<OoglError | void>;

  constructor(file: OpenFile, name: string, written: number) {
    this.#file = file, this.#name = name;
    this.#start = this.#end = written % BEHIND_SIZE;
  }

  /** Await it before `bytes` change. */
  put(bytes: Uint8Array): Promise<void> | void {
    const room = BEHIND_SIZE - this.#end;
    this.#filling.set(bytes.length > room ? bytes.subarray(0, room) : bytes, this.#end);
    this.#end += Math.min(bytes.length, room);
    if (bytes.length > room) return this.#send().then(() => this.put(bytes.subarray(room)));
  }

  async flush(): Promise<void> {
    await this.#wait();
    writeAll(this.#file, this.#filling.subarray(this.#start, this.#end), this.#name);
  }

  async #wait(): Promise<void> {
    const error = await this.writing;
    if (error) throw error;
  }

  async #send(): Promise<void> {
    await this.#wait();
    const full = this.#filling.subarray(this.#start);
    [this.#filling, this.#spare] = [this.#spare, this.#filling];
    this.#start = this.#end = 0;
    this.writing = this.#file.writeBehind!(full)
      .then((count) => writeAll(this.#file, full.subarray(count), this.#name))
      .catch((error) => failure("write", this.#name, error));
  }
}

/** A file being written under a hidden name; a pipe or device is written directly. */
class PendingFile {
  #file?: OpenFile;
  #move?: { from: string; to: string };
  /** Deno renames only what it may also read. Without that, the bytes wait here until all are made. */
  #held?: Uint8Array[];
  #written = 0;
  #behind?: DoubleBuffer;
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
    try {
      attempt("write", path, () => this.#open());
    } catch (error) {
      unwatch(this);
      const { cause } = error as Error, why = "cannot write: no such folder; create it first";
      if (codeOf(error) === "ENOENT") throw new OoglError(why, { source: path }, { cause });
      if (!lacksPermission("read", cause)) throw error;
      this.#held = [];
    }
  }

  #open(): void {
    const files = system(), { basename, dirname, join } = paths(), path = this.#path;
    const entry = files.lstat(path), isLink = entry?.kind === "link";
    // This also fails on a loop of links, before `linkTarget` would follow it.
    const old = isLink ? files.stat(path) : entry;
    if (old && (old.kind !== "file" || isDescriptor(path))) {
      this.#file = files.open(path, old.kind === "file" ? "append" : "replace");
      return;
    }
    if (old) files.open(path, "update").close(); // A rename would ignore write protection.
    const to = isLink ? linkTarget(path) : path, unique = Math.random().toString(36).slice(2, 10);
    const hidden = `.${basename(to).slice(0, KEPT_IN_PENDING_NAME)}.${unique}.part`;
    const from = join(dirname(to), hidden);
    files.stat(from); // Fails now if the rename would be refused.
    watch(this, from);
    this.#file = files.open(from, "create");
    this.#move = { from, to };
    if (old) inherit(from, old);
  }

  /** Takes the name away, so that nothing is left however the process ends. Gives the file to read. */
  detach(): OpenFile | undefined {
    const from = this.#move?.from;
    const reader = from ? unlessFailing(() => system().open(from, "read")) : undefined;
    if (!reader) return undefined;
    this.#remove();
    return reader;
  }

  #remove(): void {
    unlessFailing(() => this.#move && system().remove(this.#move.from));
    this.#move = undefined;
    unwatch(this);
  }

  /** Await it before `bytes` change. */
  write(bytes: Uint8Array): Promise<void> | void {
    if (this.#held) return void this.#held.push(new Uint8Array(bytes));
    const file = this.#file!, path = this.#path, written = this.#written;
    this.#written += bytes.length;
    if (!this.#move || !file.writeBehind) return writeAll(file, bytes, path);
    if (written >= BEHIND_SIZE) {
      return (this.#behind ??= new DoubleBuffer(file, path, written)).put(bytes);
    }
    // A whole picture, say, needs no copy, and its caller may have other work meanwhile.
    return (bytes.length >= BEHIND_SIZE ? writeAside : writeAll)(file, bytes, path);
  }

  async finish(): Promise<void> {
    await this.#behind?.flush();
    this.#close();
  }

  /** Settles when no other thread uses the file. */
  get idle(): Promise<unknown> | undefined {
    return this.#behind?.writing;
  }

  #close(): void {
    const file = this.#file;
    this.#file = undefined;
    if (file) attempt("write", this.#path, () => file.close());
  }

  commit(): void {
    if (this.#held) {
      this.#file = attempt("write", this.#path, () => system().open(this.#path, "replace"));
      for (const bytes of this.#held) writeAll(this.#file, bytes, this.#path);
      this.#close();
    }
    const move = this.#move;
    if (move) attempt("write", this.#path, () => system().rename(move.from, move.to));
    this.#move = undefined;
  }

  /** Removes what has not been committed. The error that led here is the one to report. */
  discard(): void {
    unlessFailing(() => this.#close());
    this.#remove();
  }
}

/** Takes a companion file, to be put beside the main one. */
export type CompanionSink = (name: string, bytes: Uint8Array) => void;

type ChunkSource = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

export interface WriteFileOptions {
  /**
   * Whether a chunk may be long in coming, as from a pipe. An interrupt could not be heeded meanwhile,
   * so the bytes gather in a file with no name, and are copied at the end.
   */
  readonly mayStall?: boolean;
}

const COPY_SIZE = 1 << 20;

function* contentOf(file: OpenFile, path: string): Generator<Uint8Array> {
  const buffer = new Uint8Array(COPY_SIZE), next = (): number => file.read(buffer);
  for (let count; (count = attempt("write", path, next));) yield buffer.subarray(0, count);
}

/**
 * Writes the chunks that `produce` gives to `path`, and its companions beside it. Nothing is moved into
 * place until all is written, and the main file is moved last.
 */
export async function writeFile(
  path: string,
  produce: (onFile: CompanionSink) => ChunkSource,
  { mayStall = false }: WriteFileOptions = {},
): Promise<void> {
  const companions: Parameters<CompanionSink>[] = [], files: PendingFile[] = [];
  let nameless: OpenFile | undefined;
  const write = async (path: string, chunks: ChunkSource, detaches = false): Promise<void> => {
    let file: PendingFile | undefined;
    for await (const chunk of chunks) {
      // Opened late, so that an interrupt is not held up while the input is read.
      if (!file) {
        files.unshift(file = new PendingFile(path));
        if (detaches) nameless = file.detach();
      }
      await file.write(chunk);
      await heedInterrupts();
    }
    if (!file) files.unshift(file = new PendingFile(path));
    await file.finish();
  };
  try {
    await write(path, produce((...companion) => void companions.push(companion)), mayStall);
    if (nameless) await write(path, contentOf(nameless, path));
    for (const [name, bytes] of companions) {
      const { basename, dirname, join } = paths();
      await write(join(dirname(path), basename(name)), [bytes]);
    }
    for (const file of files) file.commit();
  } finally {
    nameless?.close();
    for (const file of files) await file.idle, file.discard();
    await heedInterrupts();
  }
}
