import { OoglError, type SourceLocation } from "./error.ts";

/** Bounds on how far an input may expand. Each is checked before the memory is taken. */
export interface Limits {
  /** Nesting of braces, includes and handles. Default 512. */
  readonly depth: number;
  /** Vertices, faces or instances after expanding, dicing or refining. Default 200 million. */
  readonly elements: number;
  /** Bytes after decompressing. Default 4 GiB. */
  readonly bytes: number;
  /** Pixels in an image. Default 16384². */
  readonly pixels: number;
}

/** The option of whatever can expand its input. */
export interface LimitOptions {
  /** Limits to use in place of the defaults. */
  readonly limits?: Partial<Limits>;
}

export const DEFAULT_LIMITS: Limits = {
  depth: 512,
  elements: 200_000_000,
  bytes: 2 ** 32,
  pixels: 16384 ** 2,
};

/** The limit in force. */
export function limitOf(options: LimitOptions, name: keyof Limits): number {
  return options.limits?.[name] ?? DEFAULT_LIMITS[name];
}

/** The error for passing a limit. `what` is a plural, such as `"3000 vertices"`. */
export function limitError(
  options: LimitOptions,
  name: keyof Limits,
  what: string,
  location?: SourceLocation,
): OoglError {
  const how = `raise it with --limit ${name}=N, or the option limits.${name}`;
  return new OoglError(`${what} exceed the limit of ${limitOf(options, name)} (${how})`, location);
}

/** Refuses `amount` of `what` (a plural noun) if that is past the limit. */
export function checkLimit(
  options: LimitOptions,
  name: keyof Limits,
  amount: number,
  what: string,
): void {
  if (!(amount <= limitOf(options, name))) throw limitError(options, name, `${amount} ${what}`);
}
