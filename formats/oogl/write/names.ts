/** Names as OOGL tokens and handles, and the warnings of what is changed for Geomview's sake. */

import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { uniqueName } from "../../stream/text.ts";

/** `text` as one token that reads back the same, and that neither looks like a number nor acts. */
export function token(text: string): string {
  if (/^[A-Za-z_][\w.+/-]*$/.test(text)) return text;
  const octal = (c: string): string => `\\${c.charCodeAt(0).toString(8).padStart(3, "0")}`;
  // deno-lint-ignore no-control-regex
  return `"${text.replace(/[\x00-\x1f\x7f"\\]/g, octal)}"`;
}

/** How to write a value where it is met. */
export interface Mention {
  /** `define NAME`, `: NAME`, or empty for a value without a handle. */
  readonly words: string;
  /** Whether the words are all there is to write. */
  readonly isReference: boolean;
}

/** The handles of one kind of value. Different values never share one. */
export class Handles {
  readonly #names = new Map<unknown, string>();
  readonly #taken = new Map<string, number>();
  /** Values with the same key are one value, and share a handle. */
  keyOf: (value: object) => object = (value) => value;

  #claim(key: unknown, wanted: string): string {
    const name = uniqueName(this.#taken, wanted);
    this.#names.set(key, name);
    return name;
  }

  /** Defines `value` as `wanted`, if that is given, the first time, and refers to it after. */
  mention(value: object, wanted: string | undefined): Mention {
    const key = this.keyOf(value), known = this.#names.get(key);
    if (known !== undefined) return { words: `: ${token(known)}`, isReference: true };
    const words = wanted ? `define ${token(this.#claim(key, wanted))}` : "";
    return { words, isReference: false };
  }

  /** Refers to a handle that has no definition, and keeps it from getting one. */
  unbound(name: string): Mention {
    return {
      words: `: ${token(this.#names.get(name) ?? this.#claim(name, name))}`,
      isReference: true,
    };
  }
}

const WARNINGS = {
  "lost-wafile":
    "left out a DISCGRP's wafile, which cannot go beside this output; it only speeds up a search",
  "missing-wafile":
    "left out a DISCGRP's wafile, which is missing or no word acceptor; it only speeds up a search",
  "lost-material-name":
    "left out the names of materials or lighting models, which Geomview cannot define",
  "lost-texture-name":
    "left out the names of textures, which Geomview cannot define; each use has a copy",
  "not-an-image": "a texture's file is no image, so it is named but not copied",
  "lost-filter": "left out an unknown image filter, which Geomview would run as a program",
  "divided-box": "divided the corners of a BBOX by w, which Geomview cannot read there",
  "filled-colors": "OOGL colours all vertices or none: the rest are made grey",
  "filled-vectors":
    "OOGL gives normals and texture coordinates to all vertices or none: the rest get zeros",
  "not-finite": "wrote numbers that are not finite as nan or inf, which Geomview refuses",
};

/** The kind of a warning. */
export type Change = keyof typeof WARNINGS;

export function warnOfChanges(changes: Iterable<Change>, options: WarningOptions): void {
  for (const change of changes) warn(options, change, WARNINGS[change]);
}
