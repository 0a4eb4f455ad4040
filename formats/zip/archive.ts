/** A zip archive in memory, whose files are unpacked when they are asked for. */

import { crc32, inflate } from "../../core/deflate.ts";
import { OoglError, quoted, withSource } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import {
  countUnpacked,
  type Nesting,
  type ParseOptions,
  type Parsing,
  type ResolvedFile,
} from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { type Entry, Fields, LOCAL, readDirectory } from "./directory.ts";

const STORED = 0, DEFLATED = 8;
const METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
  98: "PPMd",
};

/** `path` from the top of the archive, without `.` and `..`, and whether it tried to climb out. */
export function normalized(path: string): { name: string; escapes: boolean } {
  const steps: string[] = [];
  let escapes = false;
  for (const step of path.normalize().split(/[\\/]/)) {
    if (step === "..") escapes = steps.pop() === undefined || escapes;
    else if (step !== "" && step !== ".") steps.push(step);
  }
  return { name: steps.join("/"), escapes };
}

export class Archive {
  readonly options: ParseOptions;
  readonly nesting: Nesting;
  /** Its files in order, by their normalized names. */
  readonly entries: Map<string, Entry> = new Map();
  readonly #fields: Fields;
  readonly #byLowerCase = new Map<string, string>();
  readonly #files = new Map<string, ResolvedFile>();

  constructor(bytes: Uint8Array, options: ParseOptions, nesting: Nesting) {
    this.options = options;
    this.nesting = nesting;
    this.#fields = new Fields(bytes, options.source);
    for (const entry of readDirectory(this.#fields)) {
      const { name } = normalized(entry.name);
      if (!name || /[\\/]$/.test(entry.name)) continue;
      if (this.entries.has(name)) {
        const text = `several entries are called ${quoted(name)}; took the last`;
        warn(options, "repeated-entry", text, { source: options.source });
      }
      this.entries.set(name, entry);
      this.#byLowerCase.set(name.toLowerCase(), name);
    }
  }

  /** The name of the file at `path`, in another case if need be. Links are never followed. */
  find(path: string): string | undefined {
    const { name, escapes } = normalized(path);
    const found = this.entries.has(name) ? name : this.#byLowerCase.get(name.toLowerCase());
    return escapes || this.entries.get(found ?? "")?.isLink ? undefined : found;
  }

  /** What messages call the file `name`. */
  sourceOf(name: string): string {
    return `${this.options.source ?? "<archive>"}/${name}`;
  }

  /** The file `name`, which must be one of `entries`. It is unpacked and counted once. */
  file(name: string): ResolvedFile {
    return remembered(this.#files, name, () => {
      const source = this.sourceOf(name);
      try {
        return { source, bytes: this.#unpack(this.entries.get(name)!, source) };
      } catch (error) {
        throw withSource(error, source);
      }
    });
  }

  /** Lets go of the files unpacked so far. */
  forget(): void {
    this.#files.clear();
  }

  #unpack({ encrypted, method, crc, packedSize, size, offset }: Entry, source: string): Uint8Array {
    if (encrypted) throw new OoglError("it is encrypted; unpack the archive with its password");
    if (method !== STORED && method !== DEFLATED) {
      const name = METHODS[method] ?? `method ${method}`;
      throw new OoglError(`it is packed with ${name}; only stored and deflated entries are read`);
    }
    const fields = new Fields(this.#fields.bytes, source);
    if (fields.number(offset, 4) !== LOCAL) throw fields.broken("the entry's header is missing");
    const start = offset + 30 + fields.number(offset + 26, 2) + fields.number(offset + 28, 2);
    const packed = fields.range(start, packedSize);
    // Inflating stops at the size claimed, so a false one gains nothing. Entries may overlap, so
    // packed bytes that give nothing count too.
    countUnpacked(this.nesting, Math.max(size, packedSize), source, this.options);
    const bytes = method === STORED || packedSize === 0
      ? packed
      : inflate(packed, size, { raw: true });
    if (bytes.length !== size) throw fields.broken(`found ${bytes.length} of ${size} bytes`);
    if (crc32(bytes) !== crc) throw fields.broken("the entry's checksum (CRC) is wrong");
    return bytes;
  }
}

/** Takes the whole input as an archive, since the directory is at the end. */
export function* openArchive(scan: Scanner): Parsing<Archive> {
  const { options } = scan, outer = (yield { type: "nesting" }) as Nesting | undefined;
  const depth = (outer?.depth ?? 0) + 1;
  if (depth > limitOf(options, "depth")) {
    throw limitError(options, "depth", "nested archives", { source: options.source });
  }
  const bytes = yield* scan.takeRest();
  const shared = outer ?? { packed: bytes.length, unpacked: { bytes: 0, files: 0, vertices: 0 } };
  return new Archive(bytes, options, { ...shared, depth });
}
