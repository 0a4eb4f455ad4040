import { OoglError } from "../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";

/** Another file that an input names: an include, a material library or a texture. */
export interface ResolvedFile {
  /** Its full name, for messages and for finding the files that it names in turn. */
  readonly source: string;
  /** Its content. */
  readonly bytes: Uint8Array;
}

/** What a resolver gives: the file, just its bytes or text, or `undefined` if there is none. */
export type Resolution = ResolvedFile | Uint8Array | string | undefined;

/** Options of the synchronous parsers. */
export interface ParseOptions extends WarningOptions, LimitOptions {
  /** The input's name, for messages and as a hint at its format. */
  readonly source?: string;
  /** Whether to ignore the cameras and lights of a format that holds whole scenes. */
  readonly geometryOnly?: boolean;
  /**
   * Finds the file `name`, which the input `from` mentions; with `beside`, only from the folder of
   * that. Without this there are no other files.
   */
  readonly resolve?: (name: string, from: string | undefined, beside?: boolean) => Resolution;
  /** Makes STL's facets share their equal vertices. Binary then takes a third of the memory of `weld`. */
  readonly shareVertices?: boolean;
  /**
   * Which time of a series to take; between two steps they are blended. Default: the first. Of an
   * animated glTF it gives the pose at so many seconds, as still geometry. Default: the stored pose.
   */
  readonly time?: number;
  /** The animation of a glTF to play or keep: its name, its number from 1, or `"all"`. The first plays by default. */
  readonly animation?: string | number;
}

/** Geometry that changes with time. It keeps no step in memory. */
export interface Series {
  /** The times of its steps, rising; none if it never changes. */
  readonly times: readonly number[];
  /** Set for an animation: `times` are its keyframes in seconds, and every time between them has a pose. */
  readonly continuous?: boolean;
  /**
   * Loads the geometry at `time`, or at the first. Between two steps with the same cells, points and
   * fields are blended linearly; otherwise the nearer step is taken, with a warning.
   *
   * @throws {OoglError} For a time outside the series, or a step that is missing or bad.
   */
  at(time?: number): Promise<Geom>;
}

/** Where an input stands among archives that hold one another. */
export interface Nesting {
  /** How many archives are around it. */
  readonly depth: number;
  /** The length of the outermost archive. */
  readonly packed: number;
  /** What has been unpacked and read so far; they all share these counts. */
  readonly unpacked: { bytes: number; files: number; vertices: number };
}

/** No single layer of deflate gives more bytes for one. */
const GREATEST_RATIO = 1100;
/** Opening a file takes about as long as reading this many bytes. */
const FILE_COST = 1 << 14;
/** What passes that ratio is all but surely a zip bomb, and counts so many times. */
const BOMB_WEIGHT = 128;

/** The error for having unpacked too much, if that is so. */
export function excessOf(
  { packed, unpacked: { bytes, files } }: Nesting,
  source: string | undefined,
  options: LimitOptions,
): OoglError | undefined {
  const limit = limitOf(options, "bytes");
  if (bytes > limit) return limitError(options, "bytes", "the unpacked bytes", { source });
  if (BOMB_WEIGHT * (bytes + FILE_COST * files - GREATEST_RATIO * packed) > limit) {
    const what =
      `the unpacked bytes, which count ${BOMB_WEIGHT}-fold in what looks like a zip bomb,`;
    return limitError(options, "bytes", what, { source });
  }
}

/** Counts a file of `bytes` as unpacked from `source`, and refuses it if that passes the limit. */
export function countUnpacked(
  nesting: Nesting,
  bytes: number,
  source: string | undefined,
  options: LimitOptions,
): void {
  nesting.unpacked.bytes += bytes;
  nesting.unpacked.files++;
  const excess = excessOf(nesting, source, options);
  if (excess) throw excess;
}

/** What a parser cannot do itself, and so yields to whoever drives it. */
export type Request =
  /** Answered by the next chunk, or by `undefined` at the end. */
  | { readonly type: "bytes" }
  /** Answered by a `ResolvedFile` or `undefined`. With `unpack`, gzip data comes unpacked. */
  | {
    readonly type: "file";
    readonly name: string;
    readonly from?: string;
    readonly unpack: boolean;
    readonly beside?: boolean;
  }
  /** Answered by what the promise gives. Only formats with no synchronous parser ask this. */
  | { readonly type: "promise"; readonly promise: Promise<unknown> }
  /** Answered by the `Nesting` of an input that is in an archive, or else by `undefined`. */
  | { readonly type: "nesting" }
  /** Answered by the objects in a file of an archive, or by the `OoglError` that reading it gave. */
  | {
    readonly type: "entry";
    readonly file: ResolvedFile;
    readonly nesting: Nesting;
    readonly options: Pick<ParseOptions, "resolve" | "onWarning"> & {
      readonly onFormat: (name: string, content?: string) => void;
      readonly onSeries?: (series: Series, files: readonly string[]) => void;
    };
  }
  /** Answered by the geometry in a file that the input lists as a step or a block. */
  | ({ readonly type: "listed"; readonly file: ResolvedFile } & WarningOptions)
  /** Tells that the input is a series. Answered by true if it is taken whole, and no step is wanted. */
  | {
    readonly type: "series";
    readonly times: readonly number[];
    readonly continuous?: boolean;
    readonly files?: readonly string[];
    readonly at: (time?: number) => Parsing<Geom>;
  }
  /** Tells that the input has turned out to be of another format than its start suggested, or what it holds. */
  | { readonly type: "format"; readonly name: string; readonly content?: string }
  /** Hands on a complete top-level object. */
  | { readonly type: "object"; readonly geom: Geom };

/** A step of parsing that gives a `T`. Call it with `yield*`. */
export type Parsing<T> = Generator<Request, T, unknown>;

/** Asks for the file `name`, which `from` mentions. */
export function* requestFile(
  name: string,
  from: string | undefined,
  { unpack, beside }: { unpack: boolean; beside?: boolean },
): Parsing<ResolvedFile | undefined> {
  return (yield { type: "file", name, from, unpack, beside }) as ResolvedFile | undefined;
}

/** Waits for a library that works asynchronously. */
export function* awaited<T>(promise: Promise<T>): Parsing<T> {
  return (yield { type: "promise", promise }) as T;
}

/** Hands on a complete top-level object. */
export function* emit(geom: Geom): Parsing<void> {
  yield { type: "object", geom };
}

/**
 * Hands on the whole animation if it is wanted, and else its pose at the option `time`. Its clock
 * starts at 0, however late the first keyframe is. Without a time, `poseAt` gives the stored pose.
 */
export function* emitAnimation(
  { time, source }: ParseOptions,
  times: readonly number[],
  poseAt: (time?: number) => Parsing<Geom>,
): Parsing<void> {
  const first = Math.min(times[0], 0), last = times.at(-1)!;
  // Keyframes are held in 32 bits, and are often summed up in them.
  const at = (time?: number): Parsing<Geom> => {
    if (time === undefined || time >= first && time <= last + 1e-5 * Math.abs(last)) {
      return poseAt(time);
    }
    const range = `which runs from ${first} to ${last}`;
    throw new OoglError(`the time ${time} is outside the animation, ${range}`, { source });
  };
  if (!(yield { type: "series", times, continuous: true, at })) yield* emit(yield* at(time));
}
