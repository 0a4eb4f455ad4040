import { OoglError } from "../../core/error.ts";

/** Scrambles 32 bits one to one (the last step of MurmurHash3). */
export function scramble(x: number): number {
  x = Math.imul(x ^ x >>> 16, 0x85ebca6b);
  x = Math.imul(x ^ x >>> 13, 0xc2b2ae35);
  return x ^ x >>> 16;
}

/** Seeded random numbers, the same on every platform: Doty-Humphrey's small fast counter, sfc32. */
export class Random {
  readonly #state: Int32Array;

  /** @throws {OoglError} Unless `seed` is a whole number. */
  constructor(seed: number) {
    if (!Number.isSafeInteger(seed)) {
      throw new OoglError(`the seed must be a whole number, not ${seed}`);
    }
    this.#state = Int32Array.of(0, scramble(seed | 0), scramble(Math.floor(seed / 2 ** 32)), 1);
    for (let round = 0; round < 16; round++) this.#bits();
  }

  #bits(): number {
    const s = this.#state, b = s[1], c = s[2], result = s[0] + b + s[3]++ | 0;
    s[0] = b ^ b >>> 9;
    s[1] = c + (c << 3);
    s[2] = (c << 21 | c >>> 11) + result;
    return result;
  }

  /** From 0 up to before 1, with 53 random bits. */
  next(): number {
    return ((this.#bits() >>> 5) * 2 ** 26 + (this.#bits() >>> 6)) / 2 ** 53;
  }
}
