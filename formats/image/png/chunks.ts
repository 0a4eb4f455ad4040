/** Takes a PNG file apart into its header, palette, metadata and packed rows. */

import { inflate } from "../../../core/deflate.ts";
import { OoglError, quoted } from "../../../core/error.ts";
import { limitOf } from "../../../core/limits.ts";
import { warn } from "../../../core/warnings.ts";
import { chunkChecksum, METADATA_PREFIX } from "../../../image/png.ts";
import { decodeText, latin1 } from "../../stream/text.ts";
import type { DecodeOptions } from "../codec.ts";

export interface PngHeader {
  readonly width: number;
  readonly height: number;
  /** Bits in a sample. */
  readonly depth: number;
  /** Samples stored for a pixel. */
  readonly samples: number;
  readonly indexed: boolean;
  readonly interlaced: boolean;
}

export interface PngFile extends PngHeader {
  readonly palette?: Uint8Array;
  readonly transparency?: Uint8Array;
  readonly exif?: Uint8Array;
  /** The pieces of a zlib stream. */
  readonly packed: readonly Uint8Array[];
  readonly metadata: Record<string, string>;
}

interface Chunk {
  readonly name: string;
  readonly body: Uint8Array;
}

/** By colour type: the samples of a pixel, and the depths allowed. */
const COLOR_TYPES: Record<number, readonly [number, number[]]> = {
  0: [1, [1, 2, 4, 8, 16]],
  2: [3, [8, 16]],
  3: [1, [1, 2, 4, 8]],
  4: [2, [8, 16]],
  6: [4, [8, 16]],
};

/** The most text that the packed chunks of a file may hold together. */
const TEXT_LIMIT = 1 << 26;

function* chunksOf(bytes: Uint8Array, options: DecodeOptions): Generator<Chunk> {
  if (latin1(bytes.subarray(0, 8)) !== "\x89PNG\r\n\x1a\n") {
    throw new OoglError("the PNG signature is missing or damaged", { offset: 0 });
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = 8; offset + 8 <= bytes.length;) {
    const name = latin1(bytes.subarray(offset + 4, offset + 8));
    if (name === "IEND") return;
    const end = offset + 8 + view.getUint32(offset), what = `the chunk ${quoted(name)}`;
    if (end + 4 > bytes.length) throw new OoglError(`the file ends inside ${what}`, { offset });
    if (chunkChecksum(bytes.subarray(offset + 4, end)) === view.getUint32(end)) {
      yield { name, body: bytes.subarray(offset + 8, end) };
    } else if (/^[a-z][a-zA-Z]{3}$/.test(name) && name !== "tRNS") {
      warn(options, "png-checksum", `${what} is damaged, and is skipped`, { ...options, offset });
    } else throw new OoglError(`${what} is damaged: its checksum is wrong`, { offset });
    offset = end + 4;
  }
  warn(options, "png-end", "the file has no IEND chunk, and may be cut short", options);
}

function headerOf({ name, body }: Chunk): PngHeader {
  const refuse = (reason: string): OoglError => new OoglError(reason, { offset: 8 });
  if (name === "CgBI") throw refuse("Apple's CgBI variant of PNG is not read");
  if (name !== "IHDR" || body.length !== 13) throw refuse("expected an IHDR chunk of 13 bytes");
  const view = new DataView(body.buffer, body.byteOffset);
  const width = view.getUint32(0), height = view.getUint32(4);
  const [depth, color, compression, filter, interlace] = body.subarray(8);
  const [samples, depths] = COLOR_TYPES[color] ?? [0, []];
  if (width === 0 || height === 0) throw refuse(`a PNG cannot be ${width} by ${height} pixels`);
  if (!depths.includes(depth)) throw refuse(`PNG has no colour type ${color} of ${depth} bits`);
  if (compression !== 0 || filter !== 0 || interlace > 1) {
    throw refuse("the method of compression, filtering or interlacing is unknown");
  }
  return { width, height, depth, samples, indexed: color === 3, interlaced: interlace === 1 };
}

/** The text after the keyword of a tEXt, zTXt or iTXt chunk. */
function textOf(name: string, rest: Uint8Array, room: number): Uint8Array {
  if (name === "tEXt") return rest;
  if (name === "zTXt") return inflate(rest.subarray(1), room);
  const language = rest.indexOf(0, 2), translation = rest.indexOf(0, language + 1);
  if (language < 0 || translation < 0) throw new OoglError("an iTXt chunk is cut short");
  return rest[0] ? inflate(rest.subarray(translation + 1), room) : rest.subarray(translation + 1);
}

export function parsePng(bytes: Uint8Array, options: DecodeOptions): PngFile {
  const packed: Uint8Array[] = [], metadata = new Map<string, string>();
  let header: PngHeader | undefined, palette, transparency, exif;
  let room = Math.min(TEXT_LIMIT, limitOf(options, "bytes"));
  for (const { name, body } of chunksOf(bytes, options)) {
    if (!header) header = headerOf({ name, body });
    else if (name === "IDAT") packed.push(body);
    else if (name === "PLTE") palette = body;
    else if (name === "tRNS") transparency = body;
    else if (name === "eXIf") exif ??= body;
    else if (name === "acTL") {
      warn(options, "png-frames", "only the first frame of the animation is read", options);
    } else if (name === "tEXt" || name === "zTXt" || name === "iTXt") {
      const keyword = latin1(body.subarray(0, Math.max(body.indexOf(0), 0)));
      if (!keyword.startsWith(METADATA_PREFIX)) continue;
      const text = textOf(name, body.subarray(keyword.length + 1), room);
      room = Math.max(room - text.length, 0);
      metadata.set(keyword.slice(METADATA_PREFIX.length), decodeText(text));
    } else if (!/^[a-z]/.test(name)) throw new OoglError(`unexpected chunk ${quoted(name)}`);
  }
  if (!header || !packed.some(({ length }) => length)) {
    throw new OoglError("the file holds no pixels");
  }
  return {
    ...header,
    palette,
    transparency,
    exif,
    packed,
    metadata: Object.fromEntries(metadata),
  };
}
