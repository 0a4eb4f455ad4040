/** Writes a zip archive. The same files always give the same bytes. */

import { crc32, deflate } from "../../core/deflate.ts";
import { OoglError } from "../../core/error.ts";
import { toBytes } from "../stream/text.ts";
import { CENTRAL, END, LOCAL } from "./directory.ts";

/** Higher levels take several times as long, to save a tenth. */
const LEVEL = 2;
const VERSION = 20, UTF_8 = 1 << 11, DEFLATED = 8, NEW_YEAR_1980 = 0x21 << 16;

const short = (value: number): number[] => [value & 255, value >>> 8 & 255];

function long(value: number): number[] {
  if (value >= 0xffffffff) throw new OoglError("cannot write 4 GiB or more into a zip archive");
  return [...short(value), ...short(value >>> 16)];
}

/** An archive of `files`, each a name and its content. */
export function* zipChunks(
  files: readonly (readonly [string, Uint8Array])[],
): Generator<Uint8Array> {
  const directory: number[] = [];
  let offset = 0;
  for (const [path, bytes] of files) {
    const size = long(bytes.length), name = toBytes(path), crc = crc32(bytes);
    const packed = deflate(bytes, LEVEL, { raw: true });
    const shared = [
      [VERSION, name.length > path.length ? UTF_8 : 0, DEFLATED].flatMap(short),
      [long(NEW_YEAR_1980), short(crc), short(crc >>> 16), long(packed.length), size].flat(),
      [name.length, 0].flatMap(short),
    ].flat();
    const noCommentOrAttributes = new Array<number>(10).fill(0);
    directory.push(...long(CENTRAL), ...short(VERSION), ...shared, ...noCommentOrAttributes);
    directory.push(...long(offset), ...name);
    const header = Uint8Array.from([...long(LOCAL), ...shared, ...name]);
    yield* [header, packed];
    offset += header.length + packed.length;
  }
  const counts = [0, 0, files.length, files.length].flatMap(short);
  const end = [long(END), counts, long(directory.length), long(offset), short(0)].flat();
  yield Uint8Array.from([...directory, ...end]);
}
