import type { LimitOptions } from "../core/limits.ts";
import type { WarningOptions } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import type { CodecOptions } from "./image/detect.ts";
import type { Parsing } from "./stream/parsing.ts";
import type { Scanner } from "./stream/scanner.ts";

/** Options of every writer. */
export interface SerializeOptions extends WarningOptions, LimitOptions, CodecOptions {
  /** Binary or text. The default is binary for STL and PLY, and text for the rest. */
  readonly binary?: boolean;
  /** For PCD: write compressed binary data, unless `binary` is false. */
  readonly compress?: boolean;
  /** For glTF: round the numbers of vertices and compress them. Draco's files are smaller, meshopt's open sooner. */
  readonly codec?: "meshopt" | "draco";
  /** For glTF: shrink textures to at most this many pixels a side. WebP and AVIF need `codecs`. */
  readonly textureSize?: number;
  /** Points along a side of a patch or a sphere's octant, where they must be diced. */
  readonly dice?: number;
  /** Cut polygons into fans, without a check for concavity, where triangles are needed. */
  readonly fan?: boolean;
  /** Whether other objects may follow in the same output, so that this one must show its end. */
  readonly stream?: boolean;
  /** What the names of companion files begin with: `"a"` gives `a.mtl`. Default `"model"`. */
  readonly stem?: string;
  /** Takes each companion file, such as a material library. Without it, they are lost with a warning. */
  readonly onFile?: (name: string, bytes: Uint8Array) => void;
}

/** Reads a whole input, and hands on each top-level object with `emit`. */
export type Reader = (scan: Scanner) => Parsing<void>;

/** Yields a file's bytes. A chunk is valid only until the next is asked for. */
export type Writer = (geom: Geom, options: SerializeOptions) => Iterable<Uint8Array>;

/** A writer on a library that works asynchronously. Its format is never written as a stream. */
export type AsyncWriter = (geom: Geom, options: SerializeOptions) => AsyncIterable<Uint8Array>;

/** The start of an input, from which its format is guessed. */
export interface Head {
  /** Up to the first 64 KiB, after any decompression. */
  readonly bytes: Uint8Array;
  /** The same, one character a byte, without a byte order mark. */
  readonly text: string;
  /** Whether this is all that will be shown. If not, the last word may be cut. */
  readonly final: boolean;
  /** The length of the whole input, if known. */
  readonly size?: number;
}

/** How sure a format is of an input. A "yes" must hold however the head goes on. */
export type Verdict = "yes" | "maybe" | "no";

/** A row of the format table. */
export interface Format {
  readonly name: string;
  readonly description: string;
  /** In lower case, with the dot; the first is the usual one. */
  readonly suffixes: readonly string[];
  readonly mediaTypes?: readonly string[];
  /** The default first. */
  readonly encodings: readonly ("text" | "binary")[];
  /** Whether several objects may follow one another in a file. */
  readonly streams?: boolean;
  /** Whether it holds a whole scene: a hierarchy, with cameras or lights. */
  readonly scenes?: boolean;
  /** Whether it is rows of numbers, which almost any text may seem to be. */
  readonly tabular?: boolean;
  readonly sniff?: (head: Head) => Verdict;
  /** Whether its reader and writer need `prepareDeflate` first. */
  readonly deflates?: boolean;
  readonly reader?: () => Promise<Reader>;
  readonly writer?: () => Promise<Writer | AsyncWriter>;
}

/** The bytes of an output, as a writer yields them. */
export type Chunks = Generator<Uint8Array>;
