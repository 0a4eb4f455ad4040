import type * as NodeZlib from "node:zlib";
import { messageOf, OoglError } from "./error.ts";
import { limitError, limitOf, type LimitOptions } from "./limits.ts";

const CHUNK_SIZE = 1 << 18;

/** Absent in browsers. Asked for on each use, so that importing this module costs nothing. */
export function nodeZlib(): typeof NodeZlib | undefined {
  return globalThis.process?.getBuiltinModule?.("node:zlib");
}

/** Whether the bytes begin as gzip data does. */
export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b && bytes[2] === 8;
}

export function damaged(cause: unknown): OoglError {
  const detail = messageOf(cause);
  return new OoglError(`the compressed data is damaged or cut short (${detail})`, {}, { cause });
}

/** Unpacks gzip data at once. Needs Deno or Node; `gunzipChunks` works in browsers too. */
export function gunzip(bytes: Uint8Array, options: LimitOptions = {}): Uint8Array {
  const zlib = nodeZlib();
  if (!zlib) throw new OoglError("gzip data can only be read asynchronously on this platform");
  const maxOutputLength = Math.min(limitOf(options, "bytes"), 2 ** 32);
  try {
    const out = zlib.gunzipSync(bytes, { maxOutputLength, chunkSize: CHUNK_SIZE });
    return new Uint8Array(out.buffer, out.byteOffset, out.length);
  } catch (error) {
    if (error instanceof RangeError) throw limitError(options, "bytes", "the unpacked bytes");
    throw damaged(error);
  }
}

/** Unpacks a stream of gzip data, in constant memory. */
export async function* gunzipChunks(
  chunks: AsyncIterable<Uint8Array>,
  options: LimitOptions = {},
): AsyncGenerator<Uint8Array> {
  const zlib = nodeZlib();
  const unpacked = zlib
    ? throughNode(chunks, zlib.createGunzip({ chunkSize: CHUNK_SIZE }))
    : throughWeb(chunks, new DecompressionStream("gzip"));
  let total = 0;
  try {
    for await (const chunk of unpacked) {
      total += chunk.length;
      if (total > limitOf(options, "bytes")) {
        throw limitError(options, "bytes", "the unpacked bytes");
      }
      yield chunk;
    }
  } catch (error) {
    throw error instanceof OoglError ? error : damaged(error);
  }
}

/** Packs a stream of bytes as gzip, in constant memory. */
export function gzipChunks(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
): AsyncIterable<Uint8Array> {
  const zlib = nodeZlib();
  if (!zlib) return throughWeb(chunks, new CompressionStream("gzip"));
  return throughNode(chunks, zlib.createGzip({ chunkSize: CHUNK_SIZE }));
}

/**
 * Asks for the next chunk only when all that came of the last one has been taken: the source may
 * block the whole process, and must not do so while there is output to pass on.
 */
async function* throughNode(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  engine: NodeZlib.Gunzip,
): AsyncGenerator<Uint8Array> {
  let busy = false, failure: Error | undefined, ended = false, wake = (): void => {};
  engine.on("readable", () => wake());
  engine.on("error", (error) => (failure = error, wake()));
  engine.on("end", () => (ended = true, wake()));
  async function* drain(waiting: () => boolean): AsyncGenerator<Uint8Array> {
    while (true) {
      const out: Uint8Array | null = engine.read();
      if (out) yield out;
      else if (failure) throw failure;
      else if (ended || !waiting()) return;
      else await new Promise<void>((resolve) => wake = resolve);
    }
  }
  try {
    for await (const chunk of chunks) {
      if (ended) return;
      busy = true;
      engine.write(chunk, () => (busy = false, wake()));
      yield* drain(() => busy);
    }
    engine.end();
    yield* drain(() => true);
  } finally {
    engine.destroy();
  }
}

async function* throughWeb(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  engine: CompressionStream | DecompressionStream,
): AsyncGenerator<Uint8Array> {
  const writer = engine.writable.getWriter(), reader = engine.readable.getReader();
  const feed = async (): Promise<void> => {
    for await (const chunk of chunks) await writer.write(new Uint8Array(chunk));
    await writer.close();
  };
  feed().catch((error) => writer.abort(error)).catch(() => {}); // The reader reports the failure.
  for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value;
}
