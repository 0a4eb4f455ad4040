/** Counts and runs of numbers, which a primitive has either as text or as big-endian binary. */

import { List } from "../../../core/lists.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { CR, LF } from "../../stream/input.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";

const LETTER_B = 66;

/** Takes the word `BINARY` and the rest of its line if they come next, and sets `scan.binary`. */
export function* acceptBinary(scan: Scanner): Parsing<void> {
  if ((yield* scan.peekInLine()) !== LETTER_B || (yield* scan.peekWord()) !== "BINARY") return;
  yield* scan.word("BINARY");
  yield* scan.peekInLine();
  while ((yield* scan.has(1)) && scan.bytes[scan.pos] === CR) scan.pos++;
  if (scan.bytes[scan.pos] !== LF) throw scan.expected("a line feed after BINARY");
  scan.pos++;
  scan.binary = true;
}

/** Takes a whole number from `least` to `most`. */
export function* readCount(
  scan: Scanner,
  what: string,
  least: number = 0,
  most: number = 2 ** 31 - 1,
): Parsing<number> {
  if (!scan.binary) return yield* scan.integer(what, least, most);
  yield* scan.require(4, what);
  const count = scan.view.getInt32(scan.pos);
  if (count < least || count > most) {
    throw scan.error(`${what} must be from ${least} to ${most}, but is ${count}`);
  }
  scan.pos += 4;
  return count;
}

/** An empty list of the precision that the input has, with room for as many as can follow. */
export function floatList(scan: Scanner, claimed: number): List<Floats> {
  return scan.binary
    ? new List<Floats>(Float32Array, scan.plausible(claimed, 4))
    : new List<Floats>(Float64Array, scan.plausible(claimed, 2));
}

/** Gives their sum, which shows whether all are finite. */
function decodeFloats(view: DataView, pos: number, out: Floats, at: number, stop: number): number {
  let sum = 0;
  for (; at < stop; at++, pos += 4) sum += out[at] = view.getFloat32(pos);
  return sum;
}

/** Appends `count` numbers to a `floatList`, or as many as there are. Gives how many it took. */
export function* appendFloats(scan: Scanner, list: List<Floats>, count: number): Parsing<number> {
  if (!scan.binary) return yield* scan.numbers(list as List<Float64Array>, count);
  let taken = 0;
  while (taken < count && (yield* scan.has(4))) {
    const run = Math.min(count - taken, scan.end - scan.pos >>> 2);
    const sum = decodeFloats(
      scan.view,
      scan.pos,
      list.reserve(run),
      list.length,
      list.length += run,
    );
    if (!Number.isFinite(sum)) {
      scan.warn("not-finite", "the binary data has a number that is not finite");
    }
    scan.pos += 4 * run;
    taken += run;
  }
  return taken;
}

/** The error for numbers that stop inside `what`. */
export function cutShort(scan: Scanner, what: string): Error {
  return scan.binary
    ? scan.error(`unexpected end of the file in ${what}`)
    : scan.expected(`a number of ${what}`);
}

/** Takes exactly `count` numbers, which make up `what`. */
export function* readFloats(scan: Scanner, count: number, what: string): Parsing<Floats> {
  const list = floatList(scan, count);
  if ((yield* appendFloats(scan, list, count)) < count) throw cutShort(scan, what);
  return list.toArray();
}

const DISCARDED = new Float64Array(64);

/** Takes the numbers on the rest of this line, and gives how many there were. */
export function* skipNumbersInLine(scan: Scanner): Parsing<number> {
  let count = 0;
  while (true) {
    count += scan.takePlainNumbers(DISCARDED, 0, DISCARDED.length, false);
    if (scan.bytes[scan.pos] === LF || (yield* scan.numberInLine()) === undefined) return count;
    count++;
  }
}

/** Whether a number comes next, on any line. */
export function* numberFollows(scan: Scanner): Parsing<boolean> {
  yield* scan.peek();
  return (yield* scan.lookAhead(scan.optionalNumber())) !== undefined;
}

/** Takes up to `most` lines of exactly `width` numbers; gives how many, or -1 if one differs. */
export function* countLinesOf(scan: Scanner, width: number, most: number): Parsing<number> {
  for (let line = 0; line < most; line++) {
    yield* scan.peek();
    const count = yield* skipNumbersInLine(scan);
    if (count !== width) return count === 0 ? line : -1;
  }
  return most;
}

/** Whether just `count` lines have `width` numbers: vertices that are only wrapped go on further. */
export function* fillLines(scan: Scanner, width: number, count: number): Parsing<boolean> {
  if ((yield* countLinesOf(scan, width, count)) !== count) return false;
  return (yield* countLinesOf(scan, width, 1)) <= 0;
}
