/** The header of an OpenEXR file, after openexr.com's "OpenEXR File Layout". */
import { quoted } from "../../../core/error.ts";
import type { ByteCursor } from "../bytes.ts";

export interface ExrChannel {
  readonly name: string;
  readonly type: "uint" | "half" | "float";
  /** Bytes per sample. */
  readonly size: number;
}

export interface ExrHeader {
  /** In the order in which a scan line stores them. */
  readonly channels: readonly ExrChannel[];
  readonly compression: keyof typeof COMPRESSIONS;
  /** The data window: the y of its top row, and its size. */
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** For those that are read: the scan lines in a block, and the most bytes that one byte can give. */
export const COMPRESSIONS = {
  none: { lines: 1, expansion: 1 },
  RLE: { lines: 1, expansion: 64 },
  ZIPS: { lines: 1, expansion: 1032 },
  ZIP: { lines: 16, expansion: 1032 },
  PIZ: { lines: 32, expansion: 454 },
} as const;

const COMPRESSION_NAMES = "none RLE ZIPS ZIP PIZ PXR24 B44 B44A DWAA DWAB HTJ2K HTJ2K".split(" ");
const SAMPLE_TYPES = ["uint", "half", "float"] as const;
const MAGIC = 20000630;
const REFUSED_FLAGS = [[0x1000, "multi-part"], [0x800, "deep"], [0x200, "tiled"]] as const;
const LONG_NAMES_FLAG = 0x400;

/** Reads from the start of the file to its table of offsets. */
export function readExrHeader(cursor: ByteCursor): ExrHeader {
  readVersion(cursor);
  let channels: ExrChannel[] = [], compression, window;
  for (let name; (name = cursor.textUntil(0)) !== "";) {
    cursor.textUntil(0); // The names that matter here each have a fixed type.
    const size = cursor.i32();
    cursor.need(size);
    const start = cursor.pos;
    if (name === "channels") channels = readChannels(cursor);
    else if (name === "compression") compression = readCompression(cursor);
    else if (name === "dataWindow") window = readWindow(cursor);
    else cursor.skip(size);
    if (cursor.pos !== start + size) {
      throw cursor.error(`the attribute ${quoted(name)} does not have the size it gives`, start);
    }
  }
  if (channels.length === 0) throw cursor.error("the header names no channels");
  if (!compression) throw cursor.error("the header names no compression");
  if (!window) throw cursor.error("the header has no dataWindow");
  return { channels, compression, ...window };
}

function readVersion(cursor: ByteCursor): void {
  if (cursor.u32() !== MAGIC) throw cursor.error("not an OpenEXR file", 0);
  const version = cursor.u32();
  for (const [flag, kind] of REFUSED_FLAGS) {
    if (version & flag) {
      throw cursor.error(`${kind} OpenEXR files are not read, only one part of flat scan lines`, 4);
    }
  }
  if ((version & ~LONG_NAMES_FLAG) !== 2) {
    throw cursor.error(`unknown OpenEXR version field 0x${version.toString(16)}`, 4);
  }
}

function readChannels(cursor: ByteCursor): ExrChannel[] {
  const channels: ExrChannel[] = [];
  for (let name; (name = cursor.textUntil(0)) !== "";) {
    const at = cursor.pos, code = cursor.u32(), type = SAMPLE_TYPES[code];
    if (!type) throw cursor.error(`the channel ${quoted(name)} has the unknown type ${code}`, at);
    cursor.skip(4); // A hint for lossy compression, and padding.
    if (cursor.i32() !== 1 || cursor.i32() !== 1) {
      throw cursor.error(`subsampled channels, such as ${quoted(name)}, are not read`, at + 8);
    }
    channels.push({ name, type, size: type === "half" ? 2 : 4 });
  }
  return channels;
}

function readCompression(cursor: ByteCursor): ExrHeader["compression"] {
  const code = cursor.u8(), name = COMPRESSION_NAMES[code] ?? `number ${code}`;
  if (name in COMPRESSIONS) return name as ExrHeader["compression"];
  const known = Object.keys(COMPRESSIONS).join(", ");
  throw cursor.error(`OpenEXR compression ${name} is not read, only ${known}`, cursor.pos - 1);
}

function readWindow(cursor: ByteCursor): Pick<ExrHeader, "top" | "width" | "height"> {
  const at = cursor.pos, left = cursor.i32(), top = cursor.i32();
  const width = cursor.i32() - left + 1, height = cursor.i32() - top + 1;
  if (width < 1 || height < 1) throw cursor.error(`the dataWindow is ${width} by ${height}`, at);
  return { top, width, height };
}
