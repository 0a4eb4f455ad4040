/** Geometry that changes with time: a list of times, with a way to load each step. */

import { OoglError, quoted } from "../core/error.ts";
import type { NumberArray } from "../core/lists.ts";
import { warn } from "../core/warnings.ts";
import type { Cells, Field, Floats, Geom } from "../geometry/model/geom.ts";
import { asScene } from "../geometry/model/hierarchy.ts";
import { GHOST_FIELD } from "../geometry/volume/hidden.ts";
import type { Layout, Note, Volume } from "../geometry/volume/volume.ts";
import type { Reader } from "./format.ts";
import { emit, type ParseOptions, type Parsing, requestFile } from "./stream/parsing.ts";
import type { Scanner } from "./stream/scanner.ts";
import { decodeText } from "./stream/text.ts";

type Options = Omit<ParseOptions, "resolve">;

/** A series as a reader knows it. */
export interface Steps {
  /** Rising; there is at least one. */
  readonly times: readonly number[];
  /** The names by which the input mentions the files of its steps. */
  readonly files?: readonly string[];
  load(step: number): Parsing<Geom>;
}

function isSame(a: ArrayLike<unknown> = [], b: ArrayLike<unknown> = []): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}

function isSameCells(a?: Cells, b?: Cells): boolean {
  return isSame(a?.offsets, b?.offsets) && isSame(a?.indices, b?.indices);
}

/** What does not change keeps its type, so labels stay whole numbers. */
function mix<T extends NumberArray>(a: T, b: NumberArray, share: number): T | Float64Array {
  if (isSame(a, b)) return a;
  const mixed = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) mixed[i] = a[i] === b[i] ? a[i] : a[i] + share * (b[i] - a[i]);
  return mixed;
}

/** Marks, texts, colours in bytes and arrays that `far` lacks stay as `near` has them. */
function mixArrays<T extends Note & Partial<Pick<Field, "on" | "role">>>(
  near: readonly T[],
  far: readonly T[] = [],
  share: number,
  options: Options,
): T[] {
  return near.map((array) => {
    const { name, on, values, role } = array;
    const other = far.find((one) => one.name === name && one.on === on)?.values;
    const isBytes = values instanceof Uint8Array && (role === "colors" || array.components > 2);
    if (!ArrayBuffer.isView(values) || name === GHOST_FIELD || isBytes) return array;
    if (ArrayBuffer.isView(other) && other.length === values.length) {
      return { ...array, values: mix(values, other, share) };
    }
    const text = `took ${quoted(name)} from the nearer step, since the other lacks it`;
    warn(options, "unmatched-field", text, { source: options.source });
    return array;
  });
}

function mixLayouts(a: Layout, b: Layout, share: number): Layout | undefined {
  if (a.type === "unstructured" || b.type === "unstructured") {
    if (a.type !== "unstructured" || b.type !== "unstructured") return undefined;
    const matches = a.positions.length === b.positions.length && isSameCells(a.cells, b.cells) &&
      isSame(a.cellTypes, b.cellTypes);
    return matches ? { ...a, positions: mix(a.positions, b.positions, share) } : undefined;
  }
  if (!isSame(a.size, b.size)) return undefined;
  if (a.type === "structured" && b.type === "structured") {
    return { ...a, positions: mix(a.positions, b.positions, share) };
  }
  if (a.type === "rectilinear" && b.type === "rectilinear") {
    const axis = (k: number): Floats => mix(a.axes[k], b.axes[k], share);
    return { ...a, axes: [axis(0), axis(1), axis(2)] };
  }
  if (a.type !== "uniform" || b.type !== "uniform" || !isSame(a.direction, b.direction)) return;
  const frame = ({ origin, spacing }: typeof a) => Float64Array.of(...origin, ...spacing);
  const [x, y, z, sx, sy, sz] = mix(frame(a), frame(b), share);
  return { ...a, origin: [x, y, z], spacing: [sx, sy, sz] };
}

/** Points and fields a `share` of the way from `a` to `b`; `undefined` if their cells differ. */
function interpolate(a: Geom, b: Geom, share: number, options: Options): Geom | undefined {
  if (a.kind === "list" && b.kind === "list" && a.items.length === b.items.length) {
    const items = a.items.map((item, i) => interpolate(item, b.items[i], share, options));
    return items.every((item) => item !== undefined) ? { ...a, items } : undefined;
  }
  if (a.kind === "volume" && b.kind === "volume") {
    const layout = mixLayouts(a.layout, b.layout, share);
    return layout && {
      ...a,
      layout,
      ...a.fields && { fields: mixArrays(a.fields, b.fields, share, options) },
      ...a.notes && { notes: mixArrays(a.notes, b.notes, share, options) },
    };
  }
  if (a.kind !== "mesh" || b.kind !== "mesh" || a.positions.length !== b.positions.length) return;
  if (!isSameCells(a.faces, b.faces) || !isSameCells(a.lines, b.lines)) return undefined;
  return {
    ...a,
    positions: mix(a.positions, b.positions, share),
    ...a.fields && { fields: mixArrays(a.fields, b.fields, share, options) },
  };
}

/** Times that a solver has summed up miss the number that a person types by this share. */
const ROUNDING = 1e-13;

/**
 * The geometry at `time`: a step, or a linear blend of the two around it. Without a time, the first.
 *
 * @throws {OoglError} For a time outside the series.
 */
export function* geomAt(steps: Steps, time: number | undefined, options: Options): Parsing<Geom> {
  const { times } = steps, first = times[0], last = times.at(-1)!;
  const location = { source: options.source };
  if (time === undefined && times.length > 1) {
    const text = `took the first of ${times.length} times, from ${first} to ${last}; ` +
      "pick another with --time T, or the option time";
    warn(options, "first-time", text, location);
  }
  time ??= first;
  const near = times.reduce((best, t, i) => {
    return Math.abs(t - time) < Math.abs(times[best] - time) ? i : best;
  }, 0);
  const offset = time - times[near];
  if (Math.abs(offset) <= ROUNDING * Math.abs(times[near])) return yield* steps.load(near);
  if (!(time > first && time < last)) {
    const range = first === last ? `has only the time ${first}` : `runs from ${first} to ${last}`;
    throw new OoglError(`the time ${time} is outside the series, which ${range}`, location);
  }
  const far = near + Math.sign(offset), share = offset / (times[far] - times[near]);
  const nearest = yield* steps.load(near);
  const between = interpolate(nearest, yield* steps.load(far), share, options);
  if (between) return between;
  const text = `took the step at ${times[near]} for the time ${time}, ` +
    `since the step at ${times[far]} has other cells`;
  warn(options, "nearest-step", text, location);
  return nearest;
}

/** The times of several series, as far as all of them reach. One without times stands still. */
export function sharedTimes(all: readonly (readonly number[])[]): number[] {
  const timed = all.filter(({ length }) => length > 0);
  const times = [...new Set(timed.flat())].sort((a, b) => a - b)
    .filter((time) => timed.every((own) => time >= own[0] && time <= own.at(-1)!));
  if (times.length === 0 && timed.length > 0) throw new OoglError("the series share no time");
  return times;
}

/** Hands on the whole series if it is wanted, and else its geometry at the option `time`. */
export function* emitSeries({ options }: Pick<Scanner, "options">, steps: Steps): Parsing<void> {
  const { times, files } = steps, at = (time?: number) => geomAt(steps, time, options);
  if (!(yield { type: "series", times, files, at })) yield* emit(yield* at(options.time));
}

/** The geometry in the file `name`, which the input lists. `what` it is there names it if it is missing. */
export function* readListed({ options }: Scanner, name: string, what: string): Parsing<Geom> {
  const { source, onWarning } = options;
  // Runs name their files alike, so one in the working folder would be of another run.
  const file = yield* requestFile(name, source, { unpack: true, beside: true });
  if (!file) throw new OoglError(`cannot find ${quoted(name)}, ${what}`, { source });
  return (yield { type: "listed", file, onWarning }) as Geom;
}

/** A file that holds a step, or a part of one. */
export interface TimedFile {
  readonly file: string;
  readonly time: number;
  readonly name?: string;
}

/** The steps that `files` make, in any order. Those of one time are one scene. */
export function listedSteps(scan: Scanner, files: readonly TimedFile[]): Steps {
  const byTime = new Map<number, Map<string, TimedFile>>();
  for (const entry of files) {
    byTime.set(entry.time, (byTime.get(entry.time) ?? new Map()).set(entry.file, entry));
  }
  const times = [...byTime.keys()].sort((a, b) => a - b);
  if (times.length === 0) throw new OoglError("it lists no files", { source: scan.options.source });
  return {
    times,
    files: files.map(({ file }) => file),
    *load(step): Parsing<Geom> {
      const parts: Geom[] = [];
      for (const { file, time, name } of byTime.get(times[step])!.values()) {
        const geom = yield* readListed(scan, file, `the step at the time ${time}`);
        parts.push(name ? { ...geom, name } : geom);
      }
      return asScene(parts);
    },
  };
}

/** Reads ParaView's `.series`: JSON with a `name` and a `time` for each of its `files`. */
export const readFileSeries: Reader = function* (scan) {
  const fault = (reason: string) => new OoglError(reason, { source: scan.options.source });
  const text = decodeText(yield* scan.takeRest()).replace(/^\ufeff/, "");
  let files: unknown;
  try {
    // ParaView allows comments and a last comma, and its manual's own example has one.
    const lax = /("(?:[^"\\\n]|\\.)*")|\/\/.*|,(?=\s*[\]}])/g;
    files = JSON.parse(text.replace(lax, "$1"))?.files;
  } catch (error) {
    throw fault(`the series is not valid JSON: ${(error as Error).message}`);
  }
  if (!Array.isArray(files)) throw fault('the series has no list "files"');
  const timed = files.map((entry, i): TimedFile => {
    const { name: file, time = i } = typeof entry === "string" ? { name: entry } : Object(entry);
    if (typeof file === "string" && Number.isFinite(time)) return { file, time };
    throw fault(`file ${i + 1} of the series needs a "name", and a number as its "time"`);
  });
  yield* emitSeries(scan, listedSteps(scan, timed));
};

const NUMBER = /(\d+(?:\.\d+)?(?:e[-+]\d+)?)/i;

/** For names that differ in just one number, as `a_9.vtu` and `a_10.vtu` do, that number of each. */
export function numbersIn(names: readonly string[]): number[] | undefined {
  const split = names.map((name) => name.split(NUMBER)), [model] = split;
  if (names.length < 2 || split.some(({ length }) => length !== model.length)) return undefined;
  const varying = [...model.keys()].filter((k) => split.some((parts) => parts[k] !== model[k]));
  if (varying.length === 0 || varying.some((k) => k % 2 === 0)) return undefined;
  // A step's number may stand in the name of its folder too.
  const numbers = split.map((parts) => Number(parts[varying[0]]));
  const agrees = split.every((parts, i) => varying.every((k) => Number(parts[k]) === numbers[i]));
  return agrees && new Set(numbers).size === names.length ? numbers : undefined;
}

/** The time that a data set states, as ParaView and VisIt have it. */
export function timeOf(geom: Geom): number | undefined {
  if (geom.kind === "list") return geom.items[0] && timeOf(geom.items[0]);
  const { values } = (geom as Volume).notes?.find(({ name }) => /^time(value)?$/i.test(name)) ?? {};
  const time = values?.[0];
  if (typeof time !== "number" || !Number.isFinite(time)) return undefined;
  const short = Number(time.toPrecision(7));
  return values instanceof Float32Array && Math.fround(short) === time ? short : time;
}

/**
 * Files as steps: at the times that they state if all do and these differ, else at their `numbers`.
 * To learn the stated times, each file is loaded and let go.
 */
export function* numberedSteps(
  numbers: readonly number[],
  load: (file: number) => Parsing<Geom>,
): Parsing<Steps> {
  const stated = new Set<number>();
  while (stated.size < numbers.length) {
    const time = timeOf(yield* load(stated.size));
    if (time === undefined || stated.has(time)) break;
    stated.add(time);
  }
  const times = stated.size === numbers.length ? [...stated] : numbers;
  const order = [...times.keys()].sort((a, b) => times[a] - times[b]);
  return { times: order.map((file) => times[file]), load: (step) => load(order[step]) };
}
