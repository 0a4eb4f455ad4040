/** Where in an input something was found. Text has a line and column, binary data an offset. */
export interface SourceLocation {
  /** The path, URL or other name of the input. */
  readonly source?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1, in bytes. */
  readonly column?: number;
  /** Bytes from the start of the input, after any decompression. */
  readonly offset?: number;
}

/** Another name for {@linkcode SourceLocation}. */
export type Place = SourceLocation;

/** Bad input, a passed limit or a failed file operation. The message is `FILE:LINE:COLUMN: reason`. */
export class OoglError extends Error implements SourceLocation {
  /** Always `"OoglError"`. */
  override readonly name = "OoglError";
  /** What is wrong, without the location. */
  readonly reason: string;
  /** The path, URL or other name of the input. */
  readonly source?: string;
  /** Counted from 1; absent in binary data. */
  readonly line?: number;
  /** Counted from 1, in bytes; absent in binary data. */
  readonly column?: number;
  /** Bytes from the start of the input. */
  readonly offset?: number;

  /** An error for `reason`, found at `location`. */
  constructor(reason: string, location: SourceLocation = {}, options?: ErrorOptions) {
    super(withLocation(reason, location), options);
    this.reason = reason;
    this.source = location.source;
    this.line = location.line;
    this.column = location.column;
    this.offset = location.offset;
  }
}

/** Puts the location before `text`, and escapes what a terminal would take as a command. */
export function withLocation(
  text: string,
  { source, line, column, offset }: SourceLocation,
): string {
  let where = source ?? "";
  if (line !== undefined) where += `${where && ":"}${line}:${column ?? 1}`;
  else if (offset !== undefined) where += `${where && ": "}byte ${offset}`;
  return printable(where ? `${where}: ${text}` : text);
}

/** Spells out control characters as `\xNN`, and those that turn or break a line as `\uNNNN`. */
export function printable(text: string): string {
  // deno-lint-ignore no-control-regex
  const controls = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;
  return text.replace(controls, (c) => {
    const digits = c.charCodeAt(0).toString(16);
    return c < "\u0100" ? `\\x${digits.padStart(2, "0")}` : `\\u${digits.padStart(4, "0")}`;
  });
}

/** A piece of the user's text for a message, shortened if long. */
export function quoted(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** The first few of `names`, quoted, for a message. */
export function listed(names: Iterable<string>, most: number = 8): string {
  const all = [...names], shown = all.slice(0, most).map(quoted).join(", ");
  return all.length > most ? `${shown} and ${all.length - most} more` : shown;
}

/** `1 face`, `2 faces`. */
export function counted(count: number, singular: string, plural: string = `${singular}s`): string {
  return `${count} ${count === 1 ? singular : plural}`;
}

/** Names `source` in an error of ours that has none; any other value is returned as it is. */
export function withSource(error: unknown, source: string | undefined): unknown {
  if (!(error instanceof OoglError) || error.source !== undefined || !source) return error;
  const { line, column, offset } = error;
  return new OoglError(error.reason, { source, line, column, offset }, { cause: error.cause });
}

/** Only a depth limit raised far past the default lets the stack run out. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof RangeError && /call stack/.test(error.message);
}

/** The message of anything that was thrown. */
export function messageOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}
