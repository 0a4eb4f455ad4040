/** The readers and writers as web streams. */

import type { Geom } from "../geometry/model/geom.ts";
import { readObjects, type ReadOptions } from "./read.ts";
import { writeObjects, type WriteOptions } from "./write.ts";

/**
 * The two ends of `convert`, which runs only while its output is wanted. A `TransformStream` would
 * have to queue all that one input gives: every object of a chunk, or every byte of a mesh.
 */
function endsOf<In, Out>(
  convert: (input: AsyncIterable<In>) => AsyncGenerator<Out, void>,
): { readable: ReadableStream<Out>; writable: WritableStream<In> } {
  const { readable: inlet, writable } = new TransformStream<In, In>(), reader = inlet.getReader();
  const next = async (): Promise<IteratorResult<In>> => {
    const { done, value } = await reader.read();
    // An input that was cut off must not be taken for a whole one.
    if (cancelled) throw cancelled.reason;
    return done ? { done, value: undefined } : { value };
  };
  const output = convert({ [Symbol.asyncIterator]: () => ({ next }) });
  let cancelled: { reason: unknown } | undefined;
  const readable = new ReadableStream<Out>({
    async pull(controller): Promise<void> {
      try {
        const step = await output.next();
        if (!step.done) return controller.enqueue(step.value);
        while (!(await next()).done); // What a parser leaves unread must not block the writer.
        controller.close();
      } catch (error) {
        controller.error(error);
        await reader.cancel(error);
      }
    },
    async cancel(reason): Promise<void> {
      cancelled = { reason };
      await reader.cancel(reason);
      await output.return();
    },
  }, { highWaterMark: 0 });
  return { readable, writable };
}

/**
 * Bytes or text in, top-level objects out, each as soon as it is complete.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const objects = new Blob(["SPHERE 1 0 0 0"]).stream().pipeThrough(new ParseStream());
 * for await (const geom of objects) strictEqual(geom.kind, "sphere");
 * ```
 */
export class ParseStream implements TransformStream<Uint8Array | string, Geom> {
  /** The objects. */
  readonly readable: ReadableStream<Geom>;
  /** Takes the bytes or text. */
  readonly writable: WritableStream<Uint8Array | string>;

  /** A stream that reads as `read` does with these options. */
  constructor(options: ReadOptions = {}) {
    const ends = endsOf<Uint8Array | string, Geom>((chunks) => readObjects(chunks, options));
    this.readable = ends.readable;
    this.writable = ends.writable;
  }
}

/** Objects in, bytes out. As OOGL each is written as it arrives; other formats wait for the last. */
export class SerializeStream implements TransformStream<Geom, Uint8Array> {
  /** The bytes. */
  readonly readable: ReadableStream<Uint8Array>;
  /** Takes the objects. */
  readonly writable: WritableStream<Geom>;

  /** A stream that writes as `write` does with these options. */
  constructor(options: WriteOptions = {}) {
    const ends = endsOf<Geom, Uint8Array>((objects) => writeObjects(objects, options));
    this.readable = ends.readable;
    this.writable = ends.writable;
  }
}
