/** The fax codings of one-bit pictures: ITU-T T.4 and T.6, as in TIFF 6.0, sections 10 and 11. */
import { OoglError } from "../../../core/error.ts";

/** Runs alone with each row on a new byte; Group 3 in one or two dimensions; or Group 4. */
export type FaxCoding = "runs" | "group3" | "group3-2d" | "group4";

// Each code is written after a 1 bit, which shows its length. They stand for runs of 0 to 63, then
// 64, 128 and so on to 1728, and for both colours on to 2560.
// deno-fmt-ignore
const WHITE = [
  309, 71, 23, 24, 27, 28, 30, 31, 51, 52, 39, 40, 72, 67, 116,
  117, 106, 107, 167, 140, 136, 151, 131, 132, 168, 171, 147, 164, 152, 258,
  259, 282, 283, 274, 275, 276, 277, 278, 279, 296, 297, 298, 299, 300, 301,
  260, 261, 266, 267, 338, 339, 340, 341, 292, 293, 344, 345, 346, 347, 330,
  331, 306, 307, 308, 59, 50, 87, 183, 310, 311, 356, 357, 360, 359, 716,
  717, 722, 723, 724, 725, 726, 727, 728, 729, 730, 731, 664, 665, 666, 88,
  667,
];
// deno-fmt-ignore
const BLACK = [
  1079, 10, 7, 6, 11, 19, 18, 35, 69, 68, 132, 133, 135, 260, 263,
  536, 1047, 1048, 1032, 2151, 2152, 2156, 2103, 2088, 2071, 2072, 4298, 4299, 4300, 4301,
  4200, 4201, 4202, 4203, 4306, 4307, 4308, 4309, 4310, 4311, 4204, 4205, 4314, 4315, 4180,
  4181, 4182, 4183, 4196, 4197, 4178, 4179, 4132, 4151, 4152, 4135, 4136, 4184, 4185, 4139,
  4140, 4186, 4198, 4199, 1039, 4296, 4297, 4187, 4147, 4148, 4149, 8300, 8301, 8266, 8267,
  8268, 8269, 8306, 8307, 8308, 8309, 8310, 8311, 8274, 8275, 8276, 8277, 8282, 8283, 8292,
  8293,
];
const LONG = [2056, 2060, 2061, 4114, 4115, 4116, 4117, 4118, 4119, 4124, 4125, 4126, 4127];
/** A change from three pixels left of the one above to three right of it; then the other modes. */
const MODES = [0b10000010, 0b1000010, 0b1010, 0b11, 0b1011, 0b1000011, 0b10000011, 0b1001, 0b10001];
const STRAIGHT_BELOW = 3, HORIZONTAL = 7, PASS = 8;
const LONGEST_CODE = 13, END_OF_LINE_ZEROS = 11;

/** For each code its place in `codes`, and -1 for what is no code. */
function tableOf(codes: readonly number[]): Int8Array {
  const table = new Int8Array(2 << LONGEST_CODE).fill(-1);
  codes.forEach((code, i) => table[code] = i);
  return table;
}

let tables: { runs: Int8Array[]; modes: Int8Array } | undefined;

const damaged = (): OoglError => new OoglError("the TIFF's fax data is damaged");

/** Reads rows as the rising places where the colour changes. Each row starts white. */
class FaxRows {
  changes: Int32Array;
  count = 0;
  #above: Int32Array;
  #position = 0;
  readonly #data: Uint8Array;
  readonly #width: number;
  readonly #tables = tables ??= {
    runs: [WHITE, BLACK].map((codes) => tableOf([...codes, ...LONG])),
    modes: tableOf(MODES),
  };

  constructor(data: Uint8Array, width: number) {
    this.#data = data;
    this.#width = width;
    // A change takes at least a bit, and three more places mark the row's end.
    this.changes = new Int32Array(Math.min(width + 1, 8 * data.length) + 3).fill(width);
    this.#above = this.changes.slice();
  }

  next(coding: FaxCoding): void {
    [this.#above, this.changes] = [this.changes, this.#above];
    this.count = 0;
    if (coding === "runs") this.#position = 8 * Math.ceil(this.#position / 8);
    else if (coding !== "group4") this.#skipEndOfLine();
    if (coding === "group4" || coding === "group3-2d" && !this.#bit()) this.#readDifferences();
    else for (let x = 0; x < this.#width;) x = this.#change(x, x + this.#run());
    this.changes.fill(this.#width, this.count, this.count + 3);
  }

  #bit(): number {
    const byte = this.#data[Math.floor(this.#position / 8)];
    if (byte === undefined) throw new OoglError("a strip or tile of the TIFF is cut short");
    return byte >> 7 - (this.#position++ & 7) & 1;
  }

  #skipEndOfLine(): void {
    const start = this.#position;
    while (!this.#bit());
    if (this.#position - start <= END_OF_LINE_ZEROS) this.#position = start;
  }

  #symbol(table: Int8Array): number {
    for (let code = 1; code < 1 << LONGEST_CODE;) {
      code = code << 1 | this.#bit();
      if (table[code] >= 0) return table[code];
    }
    throw damaged();
  }

  /** The length of a run of the present colour. */
  #run(): number {
    for (let length = 0;;) {
      const symbol = this.#symbol(this.#tables.runs[this.count & 1]);
      if (symbol < 64) return length + symbol;
      length += 64 * (symbol - 63);
    }
  }

  /** Ends at `to` the run that began at `from`. Two changes in one place are none. */
  #change(from: number, to: number): number {
    if (to < from || to > this.#width) throw damaged();
    if (this.count > 0 && this.changes[this.count - 1] === to) this.count--;
    else this.changes[this.count++] = to;
    return to;
  }

  #readDifferences(): void {
    const above = this.#above;
    for (let x = -1, next = 0; x < this.#width;) {
      // Find the first change above and to the right that leaves the present colour.
      while (next > 0 && above[next - 1] > x) next--;
      while (above[next] <= x) next++;
      next += (next ^ this.count) & 1;
      const mode = this.#symbol(this.#tables.modes), from = Math.max(x, 0);
      if (mode === PASS) x = above[next + 1];
      else if (mode === HORIZONTAL) {
        x = this.#change(from, from + this.#run());
        x = this.#change(x, x + this.#run());
      } else x = this.#change(from, above[next] + mode - STRAIGHT_BELOW);
    }
  }
}

/** Sets the bits from `start` to before `end`. */
function setBits(row: Uint8Array, start: number, end: number): void {
  for (; start < end && start & 7; start++) row[start >>> 3] |= 128 >> (start & 7);
  for (; start < end && end & 7; end--) row[end >>> 3] |= 128 >> (end - 1 & 7);
  if (start < end) row.fill(255, start >>> 3, end >>> 3);
}

/** `length` bytes of rows that are `width` bits long and padded to bytes, with 1 for black. */
export function unpackFax(
  data: Uint8Array,
  length: number,
  width: number,
  coding: FaxCoding,
): Uint8Array {
  const out = new Uint8Array(length), rows = new FaxRows(data, width);
  for (let at = 0; at < length; at += Math.ceil(width / 8)) {
    rows.next(coding);
    const { changes, count } = rows, row = out.subarray(at);
    for (let i = 0; i < count; i += 2) setBits(row, changes[i], changes[i + 1]);
  }
  return out;
}
