/** The lines of a PCD file before its data. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import { warn } from "../../core/warnings.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import type { NumberArray } from "../../core/lists.ts";

/** Numbers of 8 bytes other than floats have no array here; they are read into doubles. */
export const PCD_ARRAYS: Readonly<Record<string, new (length: number) => NumberArray>> = {
  I1: Int8Array,
  U1: Uint8Array,
  I2: Int16Array,
  U2: Uint16Array,
  I4: Int32Array,
  U4: Uint32Array,
  F4: Float32Array,
  F8: Float64Array,
};

/** Copies `count` items of `size` bytes; each side has its own step from one item to the next. */
export function copyItems(
  source: Uint8Array,
  sourceStep: number,
  target: Uint8Array,
  targetStep: number,
  size: number,
  count: number,
): void {
  if (sourceStep === size && targetStep === size) {
    return target.set(source.subarray(0, size * count));
  }
  for (let i = 0, from = 0, to = 0; i < count; i++, from += sourceStep, to += targetStep) {
    for (let k = 0; k < size; k++) target[to + k] = source[from + k];
  }
}

/** Far more than the longest descriptors have. */
export const MOST_NUMBERS_A_POINT = 1 << 18;
/** In bytes: room for a long name for each of those numbers. */
export const LONGEST_HEADER_LINE = 1 << 24;

export interface PcdField {
  readonly name: string;
  /** TYPE and SIZE, as in `F4`. */
  readonly type: string;
  readonly components: number;
  /** For all the components of one point. */
  readonly bytes: number;
}

export interface PcdHeader {
  readonly fields: readonly PcdField[];
  readonly count: number;
  readonly data: "ascii" | "binary" | "binary_compressed";
}

interface Entry {
  readonly key: string;
  readonly words: readonly string[];
  readonly location: SourceLocation;
}

type Entries = Partial<Record<string, Entry>>;

const KEYS = "VERSION FIELDS COLUMNS SIZE TYPE COUNT WIDTH HEIGHT VIEWPOINT POINTS DATA".split(" ");
function* readEntries(scan: Scanner): Parsing<Entries> {
  const entries: Entries = {};
  while (!entries.DATA) {
    if ((yield* scan.peek()) === END) throw scan.expected("a DATA line");
    const location = scan.location(), line = yield* scan.restOfLine(LONGEST_HEADER_LINE);
    const [word, ...words] = line.replace(/\s#(\s.*)?$/s, "").split(/[\s,;]+/).filter(Boolean);
    if (word === undefined) continue;
    const key = word.toUpperCase();
    if (!KEYS.includes(key)) {
      throw new OoglError(`expected one of ${KEYS.join(", ")}, found ${quoted(word)}`, location);
    }
    entries[key] = { key, words, location };
  }
  return entries;
}

function wholeNumber({ key, words, location }: Entry, index: number, least: number): number {
  const word = words[index] ?? "", value = /^\+?\d+$/.test(word) ? Number(word) : NaN;
  if (value >= least && Number.isSafeInteger(value)) return value;
  throw new OoglError(
    `${key} must be a whole number from ${least}, but is ${quoted(word)}`,
    location,
  );
}

function fieldsOf({ FIELDS, COLUMNS, SIZE, TYPE, COUNT, DATA }: Entries): PcdField[] {
  const names = FIELDS ?? COLUMNS;
  if (!names) throw new OoglError("expected a FIELDS line before DATA", DATA!.location);
  for (const entry of [SIZE, TYPE, COUNT]) {
    if (!entry || entry.words.length === names.words.length) continue;
    const counts = `${entry.words.length} entries for ${names.words.length} fields`;
    throw new OoglError(`${entry.key} has ${counts}`, entry.location);
  }
  let numbers = 0;
  const fields = names.words.map((name, k) => {
    const size = SIZE ? wholeNumber(SIZE, k, 1) : 4,
      components = COUNT ? wholeNumber(COUNT, k, 1) : 1;
    const type = `${TYPE?.words[k].toUpperCase() ?? "F"}${size}`;
    if (!(Object.hasOwn(PCD_ARRAYS, type) || /^[IU]8$/.test(type))) {
      const text = `the TYPE and SIZE of ${quoted(name)} make no number: ${quoted(type)}`;
      throw new OoglError(text, (TYPE ?? SIZE)!.location);
    }
    if ((numbers += components) > MOST_NUMBERS_A_POINT) {
      throw new OoglError(`a point cannot have ${numbers} numbers`, (COUNT ?? names).location);
    }
    return { name, type, components, bytes: size * components };
  });
  const hasZ = fields.some(({ name }) => name.toLowerCase() === "z");
  for (const axis of hasZ ? "xyz" : "xy") {
    if (fields.some(({ name, components }) => name.toLowerCase() === axis && components === 1)) {
      continue;
    }
    throw new OoglError(`the points have no field ${axis} of one number`, names.location);
  }
  return fields;
}

function countOf(scan: Scanner, { POINTS, WIDTH, HEIGHT, DATA }: Entries): number {
  const area = WIDTH && wholeNumber(WIDTH, 0, 0) * (HEIGHT ? wholeNumber(HEIGHT, 0, 0) : 1);
  const count = POINTS ? wholeNumber(POINTS, 0, 0) : area;
  if (count === undefined) {
    throw new OoglError("expected a POINTS line before DATA", DATA!.location);
  }
  if (area !== undefined && area !== count) {
    const text = `WIDTH × HEIGHT is ${area}, but POINTS is ${count}; went by POINTS`;
    warn(scan.options, "wrong-count", text, POINTS!.location);
  } else if (WIDTH && HEIGHT && Math.min(Number(WIDTH.words[0]), Number(HEIGHT.words[0])) > 1) {
    warn(scan.options, "lost-grid", "left out the cloud's rows and columns", HEIGHT.location);
  }
  return count;
}

/** Reads up to the end of the DATA line, but not that end. */
export function* readPcdHeader(scan: Scanner): Parsing<PcdHeader> {
  const entries = yield* readEntries(scan), { DATA, VIEWPOINT } = entries;
  const data = DATA!.words[0]?.toLowerCase() ?? "";
  if (data !== "ascii" && data !== "binary" && data !== "binary_compressed") {
    const text = `expected ascii, binary or binary_compressed, found ${quoted(data)}`;
    throw new OoglError(text, DATA!.location);
  }
  if (VIEWPOINT?.words.some((word, k) => Number(word) !== +(k === 3))) {
    warn(scan.options, "viewpoint", "left out the sensor's VIEWPOINT", VIEWPOINT.location);
  }
  return { fields: fieldsOf(entries), count: countOf(scan, entries), data };
}
