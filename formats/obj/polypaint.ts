/** ZBrush's vertex colours: comments `#MRGB MMRRGGBB…`, with a mask and a colour for each vertex. */

import { counted, type SourceLocation } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Parsing } from "../stream/parsing.ts";
import type { Scanner } from "../stream/scanner.ts";
import { latin1 } from "../stream/text.ts";

const START = /^#MRGB[ \t][\da-f]{8}/i, START_LENGTH = 14, LETTER_M = 77;
/** Some programs put all the colours on one line. */
const LONGEST_LINE = 1 << 28;

export class Polypaint {
  readonly #entries = new List(Uint32Array);
  #location: SourceLocation | undefined;
  #isDamaged = false;

  /** Takes the comment that starts here, and keeps any colours in it. */
  *takeComment(scan: Scanner): Parsing<void> {
    const mayPaint = (yield* scan.has(START_LENGTH)) && scan.bytes[scan.pos + 1] === LETTER_M;
    if (!mayPaint || !START.test(latin1(scan.bytes.subarray(scan.pos, scan.pos + START_LENGTH)))) {
      return void (yield* scan.peekInLine());
    }
    this.#location ??= scan.location();
    const digits = (yield* scan.restOfLine(LONGEST_LINE)).slice("#MRGB".length).replace(/\s/g, "");
    this.#isDamaged ||= digits.length % 8 !== 0 || /[^\da-f]/i.test(digits);
    for (let at = 0; at < digits.length; at += 8) {
      this.#entries.push(parseInt(digits.slice(at, at + 8), 16));
    }
  }

  /** The colours of `count` vertices. Those that have one in `own` keep it. */
  colors(
    count: number,
    own: Float64Array | undefined,
    options: WarningOptions,
  ): Float64Array | undefined {
    if (!this.#location) return own;
    const entries = this.#entries.toArray();
    if (this.#isDamaged || entries.length !== count) {
      const why = this.#isDamaged
        ? "they are not eight hexadecimal digits each"
        : `the file has ${counted(entries.length, "colour")}, and its vertices need ${count}`;
      warn(options, "obj-polypaint", `left out the #MRGB colours: ${why}`, this.#location);
      return own;
    }
    if (entries.some((entry) => (entry ^ entries[0]) >>> 24)) {
      warn(options, "obj-mask", "left out the mask of the #MRGB colours", this.#location);
    }
    const colors = own?.slice() ?? new Float64Array(4 * count).fill(NaN);
    for (let vertex = 0, at = 0; vertex < count; vertex++, at += 4) {
      if (!Number.isNaN(colors[at])) continue;
      for (let k = 0; k < 3; k++) colors[at + k] = (entries[vertex] >>> 16 - 8 * k & 255) / 255;
      colors[at + 3] = 1;
    }
    return colors;
  }
}
