/** Turns any source of bytes into plain chunks for a parser: unpacked, and not UTF-16. */

import { OoglError } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { concatenate } from "../../core/lists.ts";
import { gunzipChunks, isGzip } from "../../core/zlib.ts";
import { CHUNK_SIZE } from "./input.ts";
import { toBytes, utf16Decoder } from "./text.ts";

/** A whole input, or its chunks. A chunk need only stay valid until the next is asked for. */
export type ByteSource =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array | string>
  | Iterable<Uint8Array | string>
  | AsyncIterable<Uint8Array | string>;

type ChunkIterator = Iterator<Uint8Array | string> | AsyncIterator<Uint8Array | string>;

/** ChunkIterator whose beginning can be looked at before it is taken. */
export class Feed {
  /** What has been looked at and not yet taken. */
  ahead: Uint8Array = new Uint8Array(0);
  /** Whether `ahead` is all that is left. */
  ended = false;
  /** The length of the whole input, if known. */
  readonly size?: number;
  /** Whether `pull` may be used. */
  readonly synchronous: boolean;
  readonly #chunks: ChunkIterator;

  constructor(
    chunks: Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>,
    size?: number,
  ) {
    this.synchronous = Symbol.iterator in chunks;
    this.#chunks = Symbol.iterator in chunks
      ? chunks[Symbol.iterator]()
      : chunks[Symbol.asyncIterator]();
    this.size = size;
  }

  /** Lengthens `ahead` to at least `count` bytes, or to the end. */
  async lookAhead(count: number): Promise<void> {
    while (this.ahead.length < count && !this.ended) {
      const chunk = this.#unwrap(await this.#chunks.next());
      if (chunk) this.ahead = concatenate([this.ahead, chunk]);
    }
  }

  /** The next chunk of a synchronous source, or `undefined` at the end. */
  pull(): Uint8Array | undefined {
    if (this.ahead.length > 0) return this.#takeAhead();
    return this.ended ? undefined : this.#unwrap(this.#chunks.next() as IteratorResult<Uint8Array>);
  }

  /** The next chunk, or `undefined` at the end. */
  async next(): Promise<Uint8Array | undefined> {
    if (this.ahead.length > 0) return this.#takeAhead();
    return this.ended ? undefined : this.#unwrap(await this.#chunks.next());
  }

  /** Lets go of the source. */
  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    try {
      for (let chunk; (chunk = await this.next());) yield chunk;
    } finally {
      await this.close();
    }
  }

  #takeAhead(): Uint8Array {
    const chunk = this.ahead.subarray(0, CHUNK_SIZE);
    this.ahead = this.ahead.subarray(CHUNK_SIZE);
    return chunk;
  }

  #unwrap(step: IteratorResult<Uint8Array | string>): Uint8Array | undefined {
    this.ended = step.done === true;
    return step.done ? undefined : toBytes(step.value);
  }
}

function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_SIZE) yield bytes.subarray(at, at + CHUNK_SIZE);
}

/** Not every browser can iterate over a stream. */
async function* chunksOf<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader();
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
  } finally {
    reader.cancel().catch(() => {}); // A failed stream has already thrown its error.
  }
}

async function* recoded(feed: Feed, decoder: TextDecoder): AsyncGenerator<string> {
  for await (const chunk of feed) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

function rawFeed(data: ByteSource, size?: number): Feed {
  if (typeof data === "string" || data instanceof Uint8Array || data instanceof ArrayBuffer) {
    const bytes = toBytes(data);
    return new Feed(slices(bytes), bytes.length);
  }
  if (typeof data === "object" && data !== null) {
    if ("getReader" in data) return new Feed(chunksOf(data), size);
    if (Symbol.iterator in data || Symbol.asyncIterator in data) return new Feed(data, size);
    if ("stream" in data) return new Feed(chunksOf(data.stream()), data.size);
  }
  throw new TypeError(`expected text, bytes, a Blob or a stream of bytes, found ${data}`);
}

/** A download may be packed twice; but there is also gzip data that unpacks to itself. */
const MOST_LAYERS = 4;

/** Whether `bytes`, from which so many `layers` of gzip have been taken, have another. */
export function isStillPacked(bytes: Uint8Array, layers: number): boolean {
  if (!isGzip(bytes)) return false;
  if (layers < MOST_LAYERS) return true;
  throw new OoglError(`it is packed with gzip more than ${MOST_LAYERS} times; unpack it first`);
}

/** A feed of `data`, whose length is `size` if that is known. Close it when done. */
export async function openFeed(
  data: ByteSource,
  options: LimitOptions & { readonly size?: number },
): Promise<Feed> {
  let feed = rawFeed(data, options.size);
  await feed.lookAhead(3);
  for (let layers = 0; isStillPacked(feed.ahead, layers); layers++) {
    feed = new Feed(gunzipChunks(feed, options));
    await feed.lookAhead(3);
  }
  const decoder = utf16Decoder(feed.ahead);
  return decoder ? new Feed(recoded(feed, decoder)) : feed;
}

/** The whole of `data`, unpacked if it is gzip data. */
export async function unpack(data: Uint8Array, options: LimitOptions): Promise<Uint8Array> {
  if (!isGzip(data)) return data;
  const chunks: Uint8Array[] = [];
  for await (const chunk of gunzipChunks(new Feed([data]), options)) chunks.push(chunk);
  return concatenate(chunks);
}
