/** Chooses a row of the format table: by name, by a file's name, or by content. */

import { OoglError, quoted } from "../../core/error.ts";
import type { Format, Head } from "../format.ts";
import { CHUNK_SIZE } from "../stream/input.ts";
import { latin1 } from "../stream/text.ts";
import { FORMATS } from "../table.ts";
import { refusalOf } from "./foreign.ts";

/** What is known of an input besides its content. */
export interface FormatHints {
  /** The input's name, for messages and as a hint at its format. */
  readonly source?: string;
  /** A MIME type, as a hint at the format. */
  readonly mediaType?: string;
}

/** The names of the formats that have a reader or a writer, for a message. */
export function formatNames(part: "reader" | "writer"): string[] {
  return FORMATS.filter((format) => format[part]).map(({ name }) => name);
}

/** Refuses to write geometry under the name or suffix of a picture, and says what draws one. */
export function refusePicture(name: string, source?: string): void {
  if (!/^\.?(png|jpe?g|gif|webp|avif|tiff?|bmp|ppm|pdf|e?ps|html?)$/i.test(name)) return;
  const ways = '"oogl render", or in a program with render, renderFigure or renderPage';
  throw new OoglError(`${quoted(name)} is a picture, not geometry; draw it with ${ways}`, {
    source,
  });
}

/** The format called `name`, or that has it as a suffix; it must have `part`. */
export function formatNamed(name: string, part: "reader" | "writer"): Format {
  const word = name.toLowerCase().replace(/^\./, "");
  const format = FORMATS.find((row) => row.name === word) ?? formatOfPath(`.${word}`);
  if (format?.[part]) return format;
  if (part === "writer") refusePicture(name);
  const problem = format ? `there is no ${part} for` : "unknown format";
  throw new OoglError(`${problem} ${quoted(name)}; choose from ${formatNames(part).join(", ")}`);
}

/** The suffix in lower case with its dot, before any `.gz` or a URL's query; empty if none. */
export function suffixOf(path: string): string {
  const name = /^[a-z]+:\/\//i.test(path) ? path.replace(/[?#].*/s, "") : path;
  return /\.[^./\\]+$/.exec(name.toLowerCase().replace(/(\.gz){1,8}$/, ""))?.[0] ?? "";
}

export function formatOfPath(path: string): Format | undefined {
  const suffix = suffixOf(path);
  return FORMATS.find(({ suffixes }) => suffixes.includes(suffix));
}

/** The head of an input that begins with `start`, which is all of it if `ended`. */
export function headOf(start: Uint8Array, ended: boolean, size?: number): Head {
  const bytes = start.subarray(0, CHUNK_SIZE);
  return {
    bytes,
    text: latin1(bytes).replace(/^\xef\xbb\xbf/, ""),
    final: ended || bytes.length === CHUNK_SIZE,
    size: ended ? start.length : size,
  };
}

/**
 * The format of an input, or `undefined` if more of it must be seen. Content wins over hints.
 *
 * @throws {OoglError} If the input is of no format that has a reader.
 */
export function detect(head: Head, { source, mediaType }: FormatHints): Format | undefined {
  const type = mediaType?.split(";")[0].trim().toLowerCase() ?? "";
  const hinted = formatOfPath(source ?? "") ??
    FORMATS.find(({ mediaTypes }) => mediaTypes?.includes(type));
  const candidates = [...hinted ? [hinted] : [], ...FORMATS].filter(({ reader }) => reader);
  const sure = candidates.find(({ sniff }) => sniff?.(head) === "yes");
  if (sure || !head.final) return sure;
  const refusal = head.bytes.length === 0
    ? "the input is empty"
    : refusalOf(head.text, suffixOf(source ?? ""));
  if (refusal) throw new OoglError(refusal, { source });
  // The hinted reader gives a better error for a damaged file than a far-fetched guess would.
  const likely = candidates.find(({ sniff }) => sniff?.(head) === "maybe");
  // Almost any text has rows of numbers, so here the hint knows better.
  const tabular = [hinted, likely].some((format) => format?.tabular);
  if (tabular && hinted?.reader) return hinted;
  if (likely && !(hinted?.reader && likely.name === "stl" && head.size !== undefined)) {
    return likely;
  }
  if (hinted?.reader) return hinted;
  const found = quoted(head.text.trimStart().split(/[\r\n]/, 1)[0].slice(0, 30));
  const known = formatNames("reader").join(", ");
  throw new OoglError(`unknown format: it begins ${found}; oogl reads ${known}`, {
    source,
    line: 1,
    column: 1,
  });
}

/** What can be done with a format. */
export interface FormatInfo {
  /** The name that the option `format` takes. */
  readonly name: string;
  /** What it holds. */
  readonly description: string;
  /** In lower case, with the dot; the first is the usual one. */
  readonly suffixes: readonly string[];
  /** The default first. */
  readonly encodings: readonly ("text" | "binary")[];
  /** Whether it is read. */
  readonly read: boolean;
  /** Whether it is written. */
  readonly write: boolean;
  /** Whether it holds a whole scene: a hierarchy, with cameras or lights. */
  readonly scenes: boolean;
}

/** Every geometry format, in the order of their names. */
export function listFormats(): FormatInfo[] {
  return FORMATS.map(({ name, description, suffixes, encodings, reader, writer, scenes }) => ({
    name,
    description,
    suffixes: [...suffixes],
    encodings: [...encodings],
    read: !!reader,
    write: !!writer,
    scenes: !!scenes,
  })).sort((a, b) => a.name < b.name ? -1 : 1);
}

/**
 * Whether a file of this name has the suffix of a geometry format that is read. Letter case and a last
 * `.gz` do not matter. The file is not opened.
 */
export function canRead(name: string): boolean {
  return formatOfPath(name)?.reader !== undefined;
}
