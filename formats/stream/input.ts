import { OoglError, type SourceLocation } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { kernels } from "./kernels.ts";
import type { ParseOptions, Parsing } from "./parsing.ts";

/** What is known of an input, and how to treat it. */
export interface InputOptions extends Omit<ParseOptions, "resolve"> {
  /** Its length in bytes, if known. */
  readonly size?: number;
  /** Gives the next chunk at once. Without it, the parser yields for each chunk. */
  readonly pull?: () => Uint8Array | undefined;
}

/** How much is read or written at a time. */
export const CHUNK_SIZE = 1 << 16;

export const LF = 10, CR = 13;

/** Options for an input that is all in memory. */
export function wholeInput(bytes: Uint8Array, options: InputOptions): InputOptions {
  let at = 0;
  const pull = (): Uint8Array | undefined =>
    at < bytes.length ? bytes.subarray(at, at += CHUNK_SIZE) : undefined;
  return { ...options, size: bytes.length, pull };
}

/** Past this many bytes, binary data is not searched for line ends. */
const LINES_IN_BINARY = 1 << 16;

/** Each state of each window has a number of its own. */
let lastStamp = 0;
/** What the kernels hold as their text: a part of the window that had this stamp. */
const shared = { stamp: -1, from: 0, to: 0, isMarked: false };

/** The kernels' text, to be written over. Every window will share its bytes anew. */
export function unsharedText(): Uint8Array {
  shared.stamp = -1;
  return kernels().text;
}

/**
 * A window on a stream of bytes that knows its location. `bytes[pos]` up to before `bytes[end]` is
 * unread, and `bytes[end]` is always 0, so a loop over digits or blanks needs no other bound;
 * a word of four bytes may be read there too.
 * Any `yield*` may move the window: read `bytes`, `view`, `pos` and `end` again after it.
 */
export class Input {
  bytes: Uint8Array = new Uint8Array(256);
  view: DataView = new DataView(this.bytes.buffer);
  pos = 0;
  end = 0;
  /** Whether the window reaches the end of the input. */
  exhausted = false;
  /** Set this while in binary data: locations are byte offsets there, and after a long run of it. */
  binary = false;
  readonly options: InputOptions;

  #stamp = ++lastStamp;
  #dropped = 0;
  #held = Infinity;
  #countedTo = 0;
  #linesKnown = true;
  #line = 1;
  #lineStart = 0;
  #lastCounted = 0;
  #warned = new Set<string>();

  constructor(options: InputOptions) {
    this.options = options;
  }

  /** Bytes read so far. */
  get offset(): number {
    return this.#dropped + this.pos;
  }

  /** Lengthens the window by a chunk, and drops what has been read. False at the end of the input. */
  *more(): Parsing<boolean> {
    while (!this.exhausted) {
      const { pull } = this.options;
      const chunk = pull ? pull() : (yield { type: "bytes" }) as Uint8Array | undefined;
      if (!chunk) this.exhausted = true;
      else if (chunk.length > 0) return this.#append(chunk), true;
    }
    return false;
  }

  #append(chunk: Uint8Array): void {
    const drop = Math.min(this.pos, this.#held - this.#dropped);
    if (drop > 0) {
      this.#countLines(this.#dropped + drop);
      this.bytes.copyWithin(0, drop, this.end);
      this.#dropped += drop;
      this.pos -= drop;
      this.end -= drop;
    }
    if (this.end + chunk.length + 4 > this.bytes.length) {
      const larger = new Uint8Array(2 * (this.end + chunk.length));
      larger.set(this.bytes.subarray(0, this.end));
      this.bytes = larger;
      this.view = new DataView(larger.buffer);
    }
    this.bytes.set(chunk, this.end);
    this.end += chunk.length;
    this.bytes[this.end] = 0;
    this.#stamp = ++lastStamp;
  }

  /**
   * Makes the window the kernels' text, from `from` on and for at least half of what they can hold.
   * Gives what turns a position in the window into their address for it.
   */
  shareBytes(from: number = this.pos): number {
    const { text } = kernels();
    const reaches = shared.to === this.end || from + text.length / 2 <= shared.to;
    if (shared.stamp !== this.#stamp || from < shared.from || !reaches) {
      shared.stamp = this.#stamp;
      shared.from = from;
      shared.to = Math.min(this.end, from + text.length - 1);
      text.set(this.bytes.subarray(from, shared.to));
      text[shared.to - from] = 0;
      shared.isMarked = false;
    }
    return text.byteOffset - shared.from;
  }

  /** `shareBytes`, for the kernels that read digits. */
  share(): number {
    const shift = this.shareBytes();
    if (!shared.isMarked) kernels().call.markStops(shared.from + shift, shared.to + shift);
    shared.isMarked = true;
    return shift;
  }

  /** Where in the window the text that was last shared ends. */
  get sharedEnd(): number {
    return shared.to;
  }

  /** Whether `count` more bytes follow. If so, they are now in the window. */
  *has(count: number): Parsing<boolean> {
    while (this.end - this.pos < count) if (!(yield* this.more())) return false;
    return true;
  }

  /** Brings `count` more bytes into the window, or says that the input ends inside `what`. */
  *require(count: number, what: string): Parsing<void> {
    const possible = this.offset + count <= (this.options.size ?? Infinity);
    if (!possible || !(yield* this.has(count))) {
      throw this.error(`unexpected end of the file in ${what}`);
    }
  }

  /** A copy of the next `count` bytes. */
  *take(count: number, what: string): Parsing<Uint8Array> {
    yield* this.require(count, what);
    return this.bytes.slice(this.pos, this.pos += count);
  }

  /**
   * Passes over `length` bytes that another thread has parsed. They hold so many `lines`, and end with
   * a line end. No look-ahead may be under way.
   */
  *passOver(length: number, lines: number): Parsing<void> {
    const to = this.offset + length;
    this.#countLines(this.offset);
    this.#line += lines;
    this.#countedTo = this.#lineStart = to;
    while (this.#dropped + this.end < to) {
      this.pos = this.end;
      yield* this.require(1, "a table");
    }
    this.pos = to - this.#dropped;
    this.#lastCounted = this.bytes[this.pos - 1];
  }

  /** All that is unread, as binary data. `check` is told each length before memory is taken for it. */
  *takeRest(check?: (length: number) => void): Parsing<Uint8Array> {
    if (this.options.size !== undefined) check?.(this.options.size - this.offset);
    const all = new List(Uint8Array, this.plausible(2 ** 30, 1));
    this.binary = true;
    do {
      check?.(all.length + this.end - this.pos);
      all.append(this.bytes.subarray(this.pos, this.pos = this.end));
    } while (yield* this.more());
    return all.toArray();
  }

  /** Runs `step`, then returns to the present location. All that it reads is kept in memory. */
  *lookAhead<T>(step: Parsing<T>): Parsing<T> {
    const start = this.offset, outer = this.#held;
    this.#held = Math.min(start, outer);
    const result = yield* step;
    this.pos = start - this.#dropped;
    this.#held = outer;
    return result;
  }

  /**
   * How many of the `claimed` records, each of at least `recordBytes`, may be allocated now. A count
   * in a header is never trusted beyond the bytes that follow it.
   */
  plausible(claimed: number, recordBytes: number): number {
    // Untouched pages cost no memory, so a stream of unknown length gets a generous first guess.
    const left = this.options.size === undefined ? 1 << 22 : this.options.size - this.offset;
    return Math.max(0, Math.min(claimed, Math.ceil(left / recordBytes)));
  }

  #countLines(offset: number): void {
    const from = this.#countedTo - this.#dropped, to = offset - this.#dropped;
    if (this.binary && offset > LINES_IN_BINARY) this.#linesKnown = false;
    if (!this.#linesKnown || to <= from) return;
    const { bytes } = this;
    let ends = 0;
    for (let at = from, last = this.#lastCounted; at < to; last = bytes[at - 1]) {
      const shift = this.shareBytes(at), stop = Math.min(to, shared.to);
      ends += kernels().call.countLineEnds(at + shift, stop + shift, last);
      at = stop;
    }
    let start = ends > 0 ? to : from + 1;
    while (start > from && bytes[start - 1] !== LF && bytes[start - 1] !== CR) start--;
    if (start > from) this.#lineStart = this.#dropped + start;
    this.#line += ends;
    this.#lastCounted = bytes[to - 1];
    this.#countedTo = this.#dropped + to;
  }

  /** The location of `offset`, which must lie on the present line. */
  location(offset: number = this.offset): SourceLocation {
    const { source } = this.options;
    if (this.binary || !this.#linesKnown) return { source, offset };
    this.#countLines(offset);
    return { source, line: this.#line, column: Math.max(offset - this.#lineStart, 0) + 1, offset };
  }

  /** An error here, or at an `offset` earlier on this line. */
  error(reason: string, offset: number = this.offset): OoglError {
    return new OoglError(reason, this.location(offset));
  }

  /** Warns of something here, once for each `kind`. */
  warn(kind: string, text: string): void {
    if (this.#held < Infinity || this.#warned.has(kind)) return; // A look-ahead will be read again.
    this.#warned.add(kind);
    warn(this.options, kind, text, this.location());
  }
}
