/** What can be known of a WebP or AVIF file before native code sees it. */
import { OoglError } from "../../core/error.ts";
import { concatenate } from "../../core/lists.ts";
import { ByteCursor } from "./bytes.ts";

export interface NativeHeader {
  readonly width: number;
  readonly height: number;
  readonly animated: boolean;
}

function fourLetters(at: ByteCursor): string {
  return String.fromCharCode(...at.take(4));
}

/** RFC 9649, section 2. A file that is cut short is refused: Skia would draw a part of it. */
export function webpHeader(bytes: Uint8Array): NativeHeader {
  const at = new ByteCursor(bytes, { littleEndian: true });
  const riff = fourLetters(at), size = at.u32();
  if (riff + fourLetters(at) !== "RIFFWEBP") throw at.error("expected a WebP signature", 0);
  at.part = "the WebP data";
  at.need(size - 4);
  const chunk = fourLetters(at);
  at.skip(4);
  if (chunk === "VP8X") {
    const animated = (at.u32() & 2) !== 0, side = (): number => at.u16() + 65536 * at.u8() + 1;
    return { width: side(), height: side(), animated };
  }
  if (chunk === "VP8L") {
    at.skip(1);
    const bits = at.u32();
    return { width: (bits & 0x3fff) + 1, height: (bits >> 14 & 0x3fff) + 1, animated: false };
  }
  if (chunk !== "VP8 ") throw at.error("expected a VP8, VP8L or VP8X chunk", 12);
  at.skip(6);
  return { width: at.u16() & 0x3fff, height: at.u16() & 0x3fff, animated: false };
}

/** The chunks of a WebP: `whole` includes the name and the size. */
function* webpChunks(
  bytes: Uint8Array,
): Generator<{ name: string; body: Uint8Array; whole: Uint8Array }> {
  const at = new ByteCursor(bytes, { littleEndian: true });
  const end = Math.min(bytes.length, 8 + at.view.getUint32(4, true));
  for (at.seek(12, "the WebP data"); at.pos + 8 <= end;) {
    const start = at.pos, name = fourLetters(at), body = at.take(at.u32());
    at.pos += body.length % 2;
    yield { name, body, whole: bytes.subarray(start, at.pos) };
  }
}

/** A WebP with the signature of `bytes`, and these chunks. */
function webpOf(bytes: Uint8Array, chunks: readonly { whole: Uint8Array }[]): Uint8Array {
  const file = concatenate([bytes.subarray(0, 12), ...chunks.map(({ whole }) => whole)]);
  new DataView(file.buffer, file.byteOffset).setUint32(4, file.length - 8, true);
  return file;
}

/** A WebP's Exif block, and the file without it, so that Skia leaves the pixels as they are stored. */
export function splitWebpExif(bytes: Uint8Array): { plain: Uint8Array; exif?: Uint8Array } {
  const chunks = [...webpChunks(bytes)], exif = chunks.find(({ name }) => name === "EXIF")?.body;
  return {
    plain: exif ? webpOf(bytes, chunks.filter(({ name }) => name !== "EXIF")) : bytes,
    exif,
  };
}

/** The still picture alone, as a file in which every pixel is opaque; if there is such a part. */
export function opaqueWebp(bytes: Uint8Array): Uint8Array | undefined {
  for (const chunk of webpChunks(bytes)) {
    const { name, body } = chunk;
    if (name === "ANMF" || (name === "VP8L" && body[4] & 0x10)) return undefined;
    if (name === "VP8 " || name === "VP8L") return webpOf(bytes, [chunk]);
  }
}

/** The boxes called `name` among those that fill `bytes`. */
function boxes(bytes: Uint8Array, name: string): Uint8Array[] {
  const at = new ByteCursor(bytes, { littleEndian: false }), found = [];
  at.part = "the AVIF data";
  while (at.remaining >= 8) {
    const size = at.u32(), type = fourLetters(at);
    const body = at.take(size === 0 ? at.remaining : size === 1 ? at.u64() - 16 : size - 8);
    if (type === name) found.push(body);
  }
  return found;
}

/** The size is the largest that the file declares (ISO/IEC 23008-12, `ispe`). */
export function avifHeader(bytes: Uint8Array): NativeHeader {
  const extents = ["iprp", "ipco", "ispe"].reduce(
    (parents, name) => parents.flatMap((parent) => boxes(parent, name)),
    boxes(bytes, "meta").map((meta) => meta.subarray(4)),
  );
  let width = 0, height = 0;
  for (const extent of extents) {
    const at = new ByteCursor(extent.subarray(4), { littleEndian: false });
    const w = at.u32(), h = at.u32();
    if (w * h > width * height) [width, height] = [w, h];
  }
  if (!width) throw new OoglError("the AVIF file does not give its size");
  return { width, height, animated: boxes(bytes, "moov").length > 0 };
}
