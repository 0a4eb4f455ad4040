import { formatOfPath } from "./detect/detect.ts";
import { FORMATS } from "./table.ts";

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
