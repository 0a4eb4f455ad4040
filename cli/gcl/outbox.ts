/** What waits to be read by a module. */

import { OoglError } from "../../core/error.ts";
import { CHUNK_SIZE } from "../../formats/stream/input.ts";
import type { Pipe } from "../../io/system.ts";

export interface OutboxOptions {
  /** Bytes that may wait before the sender is held back. */
  readonly capacity?: number;
  /** Seconds for which the sender is held back by a reader that takes nothing. */
  readonly patience?: number;
}

/** Whether `promise` settles within `seconds`. */
export async function settlesWithin(seconds: number, promise: Promise<unknown>): Promise<boolean> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<boolean>((resolve) =>
    timer = setTimeout(resolve, 1000 * seconds, false)
  );
  try {
    return await Promise.race([promise.then(() => true), late]);
  } finally {
    clearTimeout(timer);
  }
}

/**
 * A queue before a pipe. To wait whenever the pipe is full would deadlock with a module that asks many
 * questions before it reads an answer, and never to wait would take memory without bound.
 */
export class Outbox {
  readonly #pipe: Pipe;
  readonly #capacity: number;
  readonly #patience: number;
  /** Full blocks, and then `#tail`: short messages are packed, so that each costs only its bytes. */
  #blocks: Uint8Array[] = [];
  readonly #tail = new Uint8Array(CHUNK_SIZE);
  #used = 0;
  #writing?: Promise<void>;
  #closed = false;

  constructor(pipe: Pipe, { capacity = 64 << 20, patience = 10 }: OutboxOptions = {}) {
    this.#pipe = pipe;
    this.#capacity = capacity;
    this.#patience = patience;
  }

  /** Queues a copy of `bytes`. If the reader has stalled with the queue full, drops it and throws. */
  async send(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length && !this.#closed;) {
      const part = bytes.subarray(at, at + CHUNK_SIZE - this.#used);
      this.#tail.set(part, this.#used);
      this.#used += part.length;
      at += part.length;
      if (this.#used === CHUNK_SIZE) this.#blocks.push(this.#takeTail());
      this.#writeNext();
      if (this.#blocks.length * CHUNK_SIZE > this.#capacity) await this.#makeRoom();
    }
  }

  /** Sends the rest, while the reader takes some every `seconds`, and closes the pipe. */
  async close(seconds: number = this.#patience): Promise<void> {
    while (this.#writing && await settlesWithin(seconds, this.#writing));
    if (this.#writing) this.drop();
    else if (!this.#closed) this.#pipe.end();
    this.#closed = true;
  }

  /** Closes the pipe at once. */
  drop(): void {
    this.#closed = true;
    this.#blocks = [];
    this.#used = 0;
    this.#writing = undefined;
    this.#pipe.destroy();
  }

  async #makeRoom(): Promise<void> {
    if (await settlesWithin(this.#patience, this.#writing!)) return;
    this.drop();
    throw new OoglError(
      `closed the input of a module that left ${this.#capacity} bytes unread for ${this.#patience} s`,
    );
  }

  #takeTail(): Uint8Array {
    const block = this.#tail.slice(0, this.#used);
    this.#used = 0;
    return block;
  }

  #writeNext(): void {
    if (this.#writing || this.#blocks.length + this.#used === 0) return;
    const block = this.#blocks.shift() ?? this.#takeTail();
    this.#writing = new Promise<unknown>((done) => this.#pipe.write(block, done)).then((error) => {
      this.#writing = undefined;
      if (error) this.drop(); // A module need not listen.
      else this.#writeNext();
    });
  }
}
