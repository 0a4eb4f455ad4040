import { type SourceLocation, withLocation } from "./error.ts";

/** A repair made to the input, or something that the output could not hold. */
export class Warning {
  /** A short, stable name for this kind of repair or loss, such as `"decimal-comma"`. */
  readonly kind: string;
  /** A sentence for people, led by the location where there is one. */
  readonly message: string;

  /** A warning of `kind` that says `text`. */
  constructor(kind: string, text: string, location: SourceLocation = {}) {
    this.kind = kind;
    this.message = withLocation(text, location);
  }

  /** The message. */
  toString(): string {
    return this.message;
  }
}

/** The option of whatever can warn. */
export interface WarningOptions {
  /** Called once for each kind of repair or loss. */
  readonly onWarning?: (warning: Warning) => void;
}

/** Reports a warning. */
export function warn(
  options: WarningOptions,
  kind: string,
  text: string,
  location?: SourceLocation,
): void {
  options.onWarning?.(new Warning(kind, text, location));
}

/** A copy of `options` whose `onWarning` passes on only the first warning of each kind. */
export function warningOnce<T extends WarningOptions>(options: T): T {
  const { onWarning } = options;
  if (!onWarning) return options;
  const seen = new Set<string>();
  const filtered = (warning: Warning): void => {
    if (seen.has(warning.kind)) return;
    seen.add(warning.kind);
    onWarning(warning);
  };
  return { ...options, onWarning: filtered };
}
