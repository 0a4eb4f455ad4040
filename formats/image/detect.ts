/** Lists the image formats, and chooses one: by name, by a file's name, or by content. */

import { OoglError, quoted } from "../../core/error.ts";
import type { ChannelType } from "../../image/types.ts";
import { type FormatInfo, suffixOf } from "../detect/detect.ts";
import { latin1 } from "../stream/text.ts";
import type { ImageCodec } from "./codec.ts";
import { type BuiltInCodec, IMAGE_CODECS } from "./table.ts";

/** The option of whatever reads or writes images. */
export interface CodecOptions {
  /** More formats, such as `NATIVE_CODECS`. They come before those built in. */
  readonly codecs?: readonly ImageCodec[];
}

type Part = "decoder" | "encoder";
type Codecs = readonly BuiltInCodec[];

/** The caller's rows, then the table's. A row that replaces one of ours inherits its sniffing. */
export function codecsOf({ codecs = [] }: CodecOptions): Codecs {
  const given = codecs.map((row) => ({
    ...row,
    sniff: row.sniff ?? IMAGE_CODECS.find(({ name }) => name === row.name)?.sniff,
  }));
  return [...given, ...IMAGE_CODECS.filter((row) => !given.some(({ name }) => name === row.name))];
}

/** Whether the row only names a format whose codec is in `native.ts`. */
function needsNative(codec: ImageCodec): boolean {
  return !codec.decoder && !codec.encoder;
}

/** The names of the formats that have `part`, or can be given it. */
export function codecNames(part: Part, codecs: Codecs = IMAGE_CODECS): string[] {
  return codecs.filter((row) => row[part] || needsNative(row)).map(({ name }) => name);
}

/** The format called `name`, or that has it as a suffix; it must have `part`, or be native. */
export function codecNamed(name: string, part: Part, codecs: Codecs = IMAGE_CODECS): ImageCodec {
  const word = name.toLowerCase().replace(/^\./, "");
  const codec = codecs.find((row) => row.name === word || row.suffixes.includes(`.${word}`));
  const kind = part === "encoder" && codec?.kinds?.find(({ name }) => name === word);
  if (kind) return kind;
  if (codec && (codec[part] || needsNative(codec))) return codec;
  const problem = codec ? `there is no ${part} for` : "unknown image format";
  const choices = codecNames(part, codecs).join(", ");
  throw new OoglError(`${problem} ${quoted(name)}; choose from ${choices}`);
}

/** The format of a file. Content wins over the name of its `source`. */
export function detectCodec(bytes: Uint8Array, codecs: Codecs, source = ""): ImageCodec {
  if (bytes.length === 0) throw new OoglError("the input is empty");
  const head = latin1(bytes.subarray(0, 512)), suffix = suffixOf(source);
  const hinted = codecs.find((row) => row.suffixes.includes(suffix));
  const sniffed = [...hinted ? [hinted] : [], ...codecs].find(({ sniff }) => sniff?.(head));
  if (sniffed) return sniffed;
  if (head.startsWith("version https://git-lfs")) {
    throw new OoglError('this is a Git LFS pointer; fetch the real file with "git lfs pull"');
  }
  const packing = /^(?:\xab(KTX) ([12])|(DDS) )/.exec(head)?.slice(1).join("").replace("1", "");
  if (packing) {
    throw new OoglError(`it is ${packing}, which is packed for a GPU and is not decoded`);
  }
  if (hinted) return hinted;
  const found = quoted(head.trimStart().split(/[\r\n]/, 1)[0].slice(0, 30));
  const known = codecNames("decoder", codecs).join(", ");
  throw new OoglError(`unknown image format: it begins ${found}; oogl reads ${known}`);
}

/** What can be done with an image format. */
export interface ImageFormatInfo extends Omit<FormatInfo, "scenes"> {
  /** The channel types that are written. */
  readonly types: readonly ChannelType[];
  /** The channel counts that are written. */
  readonly channels: readonly number[];
}

/** Every image format, in the order of their names. WebP and AVIF need the option `codecs`. */
export function listImageFormats(options: CodecOptions = {}): ImageFormatInfo[] {
  return codecsOf(options).map((row): ImageFormatInfo => ({
    name: row.name,
    description: row.description,
    suffixes: [...row.suffixes],
    encodings: ["binary"],
    read: !!row.decoder,
    write: !!row.encoder,
    types: [...row.types],
    channels: [...row.channels],
  })).sort((a, b) => a.name < b.name ? -1 : 1);
}
