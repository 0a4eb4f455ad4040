/** Zlib and bare deflate streams, at once. Apart from `zlib.ts`, so that geometry commands do not load it. */

import { OoglError } from "./error.ts";
import { concatenate } from "./lists.ts";
import { damaged, nodeZlib } from "./zlib.ts";

type Fflate = typeof import("npm:fflate@^0.8.3/browser");

interface Framing {
  /** Without zlib's header and checksum, as in a zip archive. */
  readonly raw?: boolean;
}

let fflate: Fflate | undefined;
let crcTable: Int32Array | undefined;

/** In a browser, loads what `inflate` and `deflate` need. Elsewhere it does nothing. */
export async function prepareDeflate(): Promise<void> {
  // Deno has zlib, and to ask for it would load it.
  if (!("Deno" in globalThis) && !nodeZlib()) fflate ??= await import("npm:fflate@^0.8.3/browser");
}

function fallback(): Fflate {
  if (!fflate) throw new OoglError("compression is not loaded; await prepareDeflate() first");
  return fflate;
}

function tooLong(maxLength: number): OoglError {
  return new OoglError(`the compressed data holds more than the ${maxLength} bytes expected`);
}

/** Feeds small pieces, so that a bomb is stopped within a few megabytes of the bound. */
function inflateInPieces(bytes: Uint8Array, maxLength: number, raw: boolean): Uint8Array {
  const pieces: Uint8Array[] = [], step = 1 << 14;
  let total = 0;
  const engine = new (fallback()[raw ? "Inflate" : "Unzlib"])((piece) => {
    if ((total += piece.length) > maxLength) throw tooLong(maxLength);
    pieces.push(piece);
  });
  for (let at = 0; at <= bytes.length; at += step) {
    engine.push(bytes.subarray(at, at + step), at + step > bytes.length);
  }
  return concatenate(pieces);
}

/**
 * Unpacks a zlib stream. The result may be shorter than `maxLength`, and may begin anywhere in its buffer.
 *
 * @throws {OoglError} If the stream is damaged, or holds more than `maxLength` bytes.
 */
export function inflate(
  bytes: Uint8Array,
  maxLength: number,
  { raw = false }: Framing = {},
): Uint8Array {
  const zlib = nodeZlib();
  try {
    if (!zlib) return inflateInPieces(bytes, maxLength, raw);
    // One chunk for all spares a copy. Deflate packs at most 1032 to 1, whatever a header claims.
    const chunkSize = Math.min(maxLength, 1032 * bytes.length, 1 << 26) + 64;
    const maxOutputLength = Math.min(maxLength + 1, 2 ** 32);
    const out = zlib[raw ? "inflateRawSync" : "inflateSync"](bytes, { chunkSize, maxOutputLength });
    if (out.length > maxLength) throw tooLong(maxLength);
    return new Uint8Array(out.buffer, out.byteOffset, out.length);
  } catch (cause) {
    if (cause instanceof OoglError) throw cause;
    if ((cause as { code?: unknown }).code === "ERR_BUFFER_TOO_LARGE") throw tooLong(maxLength);
    throw damaged(cause);
  }
}

const chunkSizeFor = (bytes: Uint8Array): number => Math.min(bytes.length + 64, 1 << 20);

/** Packs bytes as a zlib stream, at a `level` from 0 (stored) to 9. */
export function deflate(
  bytes: Uint8Array,
  level: number = 6,
  { raw = false }: Framing = {},
): Uint8Array {
  const zlib = nodeZlib();
  if (!zlib) return fallback()[raw ? "deflateSync" : "zlibSync"](bytes, { level: level as 6 });
  const out = zlib[raw ? "deflateRawSync" : "deflateSync"](bytes, {
    level,
    chunkSize: chunkSizeFor(bytes),
  });
  return new Uint8Array(out.buffer, out.byteOffset, out.length);
}

/** One bare deflate stream of all the `parts`, in pieces. Where there is zlib, they are not joined. */
export function deflateParts(parts: readonly Uint8Array[], level: number): Uint8Array[] {
  const zlib = nodeZlib();
  if (!zlib || parts.length < 2) return [deflate(concatenate(parts), level, { raw: true })];
  const { Z_FINISH, Z_SYNC_FLUSH } = zlib.constants;
  return parts.map((part, i) => {
    const finishFlush = i === parts.length - 1 ? Z_FINISH : Z_SYNC_FLUSH;
    return zlib.deflateRawSync(part, { level, finishFlush, chunkSize: chunkSizeFor(part) });
  });
}

/** The checksum of PNG, gzip and zip, going on from that of the bytes `before`. */
export function crc32(bytes: Uint8Array, before: number = 0): number {
  const native = nodeZlib()?.crc32;
  if (native) return native(bytes, before);
  const table = crcTable ??= Int32Array.from({ length: 256 }, (_, c) => {
    for (let bit = 0; bit < 8; bit++) c = c & 1 ? 0xedb88320 ^ c >>> 1 : c >>> 1;
    return c;
  });
  let crc = ~before;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ crc >>> 8;
  return ~crc >>> 0;
}
