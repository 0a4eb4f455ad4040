/** Reads the directory of a zip archive, and writes one, after PKWARE's APPNOTE.TXT, section 4.3. */

import { OoglError } from "../../core/error.ts";
import { crc32, deflateParts } from "../../core/deflate.ts";
import { toBytes } from "../stream/text.ts";

/** What the directory says of one file. None of it has been checked against the data. */
export interface Entry {
  /** As it was stored. */
  readonly name: string;
  readonly encrypted: boolean;
  readonly method: number;
  readonly crc: number;
  readonly packedSize: number;
  readonly size: number;
  /** Where its local header is. */
  readonly offset: number;
  readonly isLink: boolean;
}

/** The signatures of records. */
export const LOCAL = 0x04034b50, CENTRAL = 0x02014b50, END = 0x06054b50;
const END_64 = 0x06064b50, LOCATOR_64 = 0x07064b50;

/** The upper half of code page 437, in which names are unless they are UTF-8. */
const CP437 = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0";

function decodeName(bytes: Uint8Array): string {
  try {
    // Many programs write UTF-8 without setting its flag.
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => CP437[byte - 128] ?? String.fromCharCode(byte)).join("");
  }
}

/** Little-endian fields, none of which may lie outside the archive. */
export class Fields {
  constructor(readonly bytes: Uint8Array, readonly source: string | undefined) {}

  broken(why: string, offset?: number): OoglError {
    const reason = `the zip archive is damaged or cut short: ${why}`;
    return new OoglError(reason, { source: this.source, offset });
  }

  range(at: number, length: number): Uint8Array {
    if (at < 0 || at + length > this.bytes.length) throw this.broken("a record lies past its end");
    return this.bytes.subarray(at, at + length);
  }

  number(at: number, length: number): number {
    return this.range(at, length).reduceRight((value, byte) => 256 * value + byte, 0);
  }
}

/** Where the last end record is whose comment fits in the file. */
function findEnd(fields: Fields): number {
  const { bytes } = fields, last = bytes.length - 22;
  for (let at = last; at >= Math.max(0, last - 0x1ffff); at--) {
    if (bytes[at] !== 0x50 || fields.number(at, 4) !== END) continue;
    const fits = at + fields.number(at + 20, 2) <= last, length = fields.number(at + 12, 4);
    if (fits && (length <= at || length === 0xffffffff)) return at;
  }
  throw fields.broken("the directory at its end is missing");
}

function findDirectory(fields: Fields): { start: number; length: number; disk: number } {
  const end = findEnd(fields);
  if (end < 20 || fields.number(end - 20, 4) !== LOCATOR_64) {
    const disk = fields.number(end + 4, 2);
    return { disk, length: fields.number(end + 12, 4), start: fields.number(end + 16, 4) };
  }
  const at = fields.number(end - 12, 8);
  if (fields.number(at, 4) !== END_64) throw fields.broken("its zip64 record is missing", at);
  const disk = fields.number(at + 16, 4);
  return { disk, length: fields.number(at + 40, 8), start: fields.number(at + 48, 8) };
}

/** Replaces each of `values` that is all ones by the next number of the zip64 extra field. */
function widened(fields: Fields, values: number[], at: number, end: number): number[] {
  for (; at + 4 <= end; at += 4 + fields.number(at + 2, 2)) {
    if (fields.number(at, 2) !== 1) continue;
    let next = at - 4;
    return values.map((value) => value === 0xffffffff ? fields.number(next += 8, 8) : value);
  }
  return values;
}

/** The entries in order, folders too. */
export function readDirectory(fields: Fields): Entry[] {
  const { start, length, disk } = findDirectory(fields), entries: Entry[] = [];
  if (disk !== 0) {
    const reason = "this is one piece of a split zip archive; join the pieces first";
    throw new OoglError(reason, { source: fields.source });
  }
  for (let at = start; at < start + length;) {
    const field = (offset: number, size: number): number => fields.number(at + offset, size);
    if (field(0, 4) !== CENTRAL) throw fields.broken("expected an entry of its directory", at);
    const extra = at + 46 + field(28, 2), comment = extra + field(30, 2);
    const narrow = [field(24, 4), field(20, 4), field(42, 4)];
    const [size, packedSize, offset] = widened(fields, narrow, extra, comment);
    entries.push({
      name: decodeName(fields.range(at + 46, field(28, 2))),
      encrypted: (field(8, 2) & 1) === 1,
      method: field(10, 2),
      crc: field(16, 4),
      packedSize,
      size,
      offset,
      isLink: field(5, 1) === 3 && field(40, 2) >> 12 === 0o12,
    });
    at = comment + field(32, 2);
  }
  return entries;
}

/** Higher levels take several times as long, to save a tenth. */
const LEVEL = 2;
const VERSION = 20, UTF_8 = 1 << 11, DEFLATED = 8, NEW_YEAR_1980 = 0x21 << 16;

const short = (value: number): number[] => [value & 255, value >>> 8 & 255];

function long(value: number): number[] {
  if (value >= 0xffffffff) throw new OoglError("cannot write 4 GiB or more into a zip archive");
  return [...short(value), ...short(value >>> 16)];
}

/** An archive of `files`, each a name and the parts of its content. */
export function* zipChunks(
  files: readonly (readonly [string, ...Uint8Array[]])[],
): Generator<Uint8Array> {
  const directory: number[] = [];
  let offset = 0;
  const lengthOf = (parts: Uint8Array[]) => parts.reduce((sum, { length }) => sum + length, 0);
  for (const [path, ...parts] of files) {
    const size = long(lengthOf(parts)), name = toBytes(path), packed = deflateParts(parts, LEVEL);
    const crc = parts.reduce((before, part) => crc32(part, before), 0);
    const shared = [
      [VERSION, name.length > path.length ? UTF_8 : 0, DEFLATED].flatMap(short),
      [long(NEW_YEAR_1980), short(crc), short(crc >>> 16), long(lengthOf(packed)), size].flat(),
      [name.length, 0].flatMap(short),
    ].flat();
    const noCommentOrAttributes = new Array<number>(10).fill(0);
    directory.push(...long(CENTRAL), ...short(VERSION), ...shared, ...noCommentOrAttributes);
    directory.push(...long(offset), ...name);
    const header = Uint8Array.from([...long(LOCAL), ...shared, ...name]);
    yield* [header, ...packed];
    offset += header.length + lengthOf(packed);
  }
  const counts = [0, 0, files.length, files.length].flatMap(short);
  const end = [long(END), counts, long(directory.length), long(offset), short(0)].flat();
  yield Uint8Array.from([...directory, ...end]);
}
