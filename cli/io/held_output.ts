import { Printer } from "../../formats/stream/printer.ts";

/** Once this many milliseconds have passed since the last write, nothing more is held. */
const MAX_DELAY = 5;

/** Joins small chunks that follow each other closely: a write costs more than a small object. */
export class HeldOutput {
  readonly #held = new Printer();
  readonly #write: (chunk: Uint8Array) => void;
  #due = 0;

  constructor(write: (chunk: Uint8Array) => void) {
    this.#write = write;
  }

  put(chunk: Uint8Array): void {
    if (this.#held.length === 0 && chunk.length > 4096) return this.#write(chunk);
    this.#held.raw(chunk);
    if (this.#held.full || performance.now() >= this.#due) this.flush();
  }

  /** Call it before anything that may wait, and at the end. */
  flush(): void {
    if (this.#held.length === 0) return;
    this.#write(this.#held.flush());
    this.#due = performance.now() + MAX_DELAY;
  }
}
