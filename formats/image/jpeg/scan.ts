/** The Huffman-coded data of a JPEG scan, sequential (ITU-T T.81, annex F) or progressive (G). */
import { OoglError } from "../../../core/error.ts";
import { type Component, isRestart, type Scan, ZIGZAG } from "./markers.ts";

/** Codes up to this length are looked up at once. */
const QUICK_BITS = 9;

class HuffmanTable {
  /** `symbol << 8 | length` for the bits that come next; 0 where the code is longer. */
  readonly quick = new Uint16Array(1 << QUICK_BITS);
  /** By length: the first code past the last, and what takes a code to its symbol's place. */
  readonly ends = new Int32Array(17);
  readonly shifts = new Int32Array(17);
  readonly symbols: Uint8Array;

  /** `stored` holds the number of codes of each length, then the symbols. */
  constructor(stored: Uint8Array = new Uint8Array(16)) {
    this.symbols = stored.subarray(16);
    for (let length = 1, code = 0, index = 0; length <= 16; length++, code <<= 1) {
      this.shifts[length] = index - code;
      for (let n = stored[length - 1], spare = QUICK_BITS - length; n > 0; n--, code++, index++) {
        if (spare < 0) continue;
        this.quick.fill(this.symbols[index] << 8 | length, code << spare, (code + 1) << spare);
      }
      this.ends[length] = code;
    }
  }
}

/** One component's part in a scan. */
interface Track {
  readonly component: Component;
  readonly coefficients: Int16Array;
  readonly dc: HuffmanTable;
  readonly ac: HuffmanTable;
  lastDc: number;
}

class ScanReader {
  readonly #bytes: Uint8Array;
  readonly #scan: Scan;
  #pos: number;
  #bits = 0;
  #count = 0;
  /** How many of the last bits are zeros made up at a marker. Only looking ahead may use them. */
  #padding = 0;
  /** Blocks still to come that have no new coefficient in this band. */
  #emptyBlocks = 0;

  constructor(bytes: Uint8Array, scan: Scan) {
    this.#bytes = bytes;
    this.#scan = scan;
    this.#pos = scan.start;
  }

  #damaged(): OoglError {
    return new OoglError("the JPEG data is damaged or cut short", { offset: this.#pos });
  }

  #peek16(): number {
    for (; this.#count < 16; this.#count += 8) {
      let byte = this.#bytes[this.#pos];
      if (byte !== 0xff) this.#pos++;
      else if (this.#bytes[this.#pos + 1] === 0) this.#pos += 2;
      else byte = 0, this.#padding += 8;
      this.#bits = (this.#bits & 0xffff) << 8 | byte;
    }
    return this.#bits >> (this.#count - 16) & 0xffff;
  }

  #take(length: number): number {
    const value = this.#peek16() >> (16 - length);
    this.#count -= length;
    return value;
  }

  #signed(length: number): number {
    const value = this.#take(length);
    return 2 * value < 1 << length ? value + 1 - (1 << length) : value;
  }

  #symbol(table: HuffmanTable): number {
    const next = this.#peek16(), quick = table.quick[next >> (16 - QUICK_BITS)];
    if (quick) {
      this.#count -= quick & 0xff;
      return quick >> 8;
    }
    for (let length = QUICK_BITS + 1; length <= 16; length++) {
      if (next >> (16 - length) >= table.ends[length]) continue;
      return table.symbols[this.#take(length) + table.shifts[length]];
    }
    throw this.#damaged();
  }

  /** Goes on after restart marker number `index`. */
  restart(index: number): void {
    const bytes = this.#bytes;
    while (bytes[this.#pos] !== 0xff || bytes[this.#pos + 1] % 0xff === 0) this.#pos++;
    const marker = bytes[this.#pos + 1];
    if (!isRestart(marker) || (marker & 7) !== (index & 7)) throw this.#damaged();
    this.#pos += 2;
    this.#count = this.#padding = this.#emptyBlocks = 0;
  }

  /** Adds what the scan holds of the block whose coefficients start at `at`. */
  block(track: Track, at: number): void {
    const { first, last, refines, shift } = this.#scan, { coefficients } = track;
    if (first === 0 && refines) coefficients[at] |= this.#take(1) << shift;
    else if (first === 0) {
      const length = this.#symbol(track.dc);
      if (length > 15) throw this.#damaged();
      coefficients[at] = (track.lastDc += this.#signed(length)) << shift;
    }
    if (last > 0 && refines) this.#refineBand(track, at);
    else if (last > 0) this.#band(track, at);
    if (this.#count < this.#padding) throw this.#damaged();
  }

  #band({ ac, coefficients }: Track, at: number): void {
    if (this.#emptyBlocks > 0) return void this.#emptyBlocks--;
    const { first, last, shift } = this.#scan;
    for (let k = first || 1; k <= last; k++) {
      const symbol = this.#symbol(ac), zeros = symbol >> 4, length = symbol & 15;
      if (!length && zeros < 15) {
        if (first > 0) this.#emptyBlocks = (1 << zeros) + this.#take(zeros) - 1;
        return;
      }
      k += zeros;
      if (!length) continue;
      if (k > last) throw this.#damaged();
      coefficients[at + ZIGZAG[k]] = this.#signed(length) << shift;
    }
  }

  #refineBand({ ac, coefficients }: Track, at: number): void {
    const { first, last, shift } = this.#scan;
    let k = first;
    for (; k <= last && this.#emptyBlocks === 0; k++) {
      const symbol = this.#symbol(ac), zeros = symbol >> 4, length = symbol & 15;
      if (!length && zeros < 15) {
        this.#emptyBlocks = (1 << zeros) + this.#take(zeros);
        break;
      }
      const value = length && this.#signed(1) << shift;
      k = this.#correct(coefficients, at, k, zeros);
      if (length > 1 || (length && k > last)) throw this.#damaged();
      if (length) coefficients[at + ZIGZAG[k]] = value;
    }
    if (this.#emptyBlocks === 0) return;
    this.#correct(coefficients, at, k, 64);
    this.#emptyBlocks--;
  }

  /** Gives a further bit to each nonzero coefficient from `k` on, passing `zeros` others. */
  #correct(coefficients: Int16Array, at: number, k: number, zeros: number): number {
    for (const { last, shift } = this.#scan; k <= last; k++) {
      const i = at + ZIGZAG[k], value = coefficients[i];
      if (value === 0 && zeros-- === 0) break;
      if (value !== 0 && this.#take(1)) coefficients[i] += (value < 0 ? -1 : 1) << shift;
    }
    return k;
  }
}

/** Adds a scan to `coefficients`, which has 64 for each block of each component. */
export function decodeScan(bytes: Uint8Array, scan: Scan, coefficients: Int16Array[]): void {
  const reader = new ScanReader(bytes, scan), { across, down, restart } = scan;
  const tracks = scan.parts.map(({ component, dc, ac }): Track => ({
    component,
    coefficients: coefficients[component.index],
    dc: new HuffmanTable(dc),
    ac: new HuffmanTable(ac),
    lastDc: 0,
  }));
  for (let unit = 0; unit < across * down; unit++) {
    if (restart && unit && unit % restart === 0) {
      reader.restart(unit / restart - 1);
      for (const track of tracks) track.lastDc = 0;
    }
    decodeUnit(reader, tracks, unit % across, unit / across | 0);
  }
}

/** A unit is one block of a lone component, or else `h` by `v` blocks of each. */
function decodeUnit(reader: ScanReader, tracks: Track[], x: number, y: number): void {
  for (const track of tracks) {
    const { component } = track, isAlone = tracks.length === 1;
    const h = isAlone ? 1 : component.h, v = isAlone ? 1 : component.v;
    for (let row = y * v; row < (y + 1) * v; row++) {
      for (let i = 0; i < h; i++) reader.block(track, 64 * (row * component.across + x * h + i));
    }
  }
}
