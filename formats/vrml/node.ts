/** A node as it was read, and its fields by type. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import type { EncodedImage } from "../../geometry/model/appearance.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";

/** Words and strings are both text. */
export type Value = Float64Array | readonly (string | Node)[];

const NO_NUMBERS = new Float64Array(0);

/** What a `PROTO` defines. */
export interface Prototype {
  readonly defaults: ReadonlyMap<string, Value>;
  /** The first node of its body, which alone is drawn. */
  readonly root: Node;
}

/** A node of either version. `USE` gives the same object again. */
export class Node {
  readonly type: string;
  readonly location: SourceLocation;
  readonly fields: Map<string, Value> = new Map();
  /** The nodes that stand directly between the braces, as in VRML 1.0. */
  readonly children: Node[] = [];
  /** In a prototype's body: for each field that has `IS`, the name after that. */
  links?: Map<string, string>;
  /** In a prototype's body: what it is an instance of. */
  prototype?: Prototype;
  /** How many nodes are made anew from it for each instance; 0 if no `IS` bears on it. */
  copies = 0;
  name?: string;
  /** Levels of nodes, this one included; 0 until its closing brace. */
  height = 0;
  /** The content of the file that an inline node names. */
  inlined?: Geom;
  /** The picture that a texture node names. */
  image?: EncodedImage;

  constructor(type: string, location: SourceLocation) {
    this.type = type;
    this.location = location;
  }

  /** The nodes that it holds. A script's are left out, as they may lead back to it. */
  members(): Node[] {
    return (this.type === "Script" ? [] : [this.children, ...this.fields.values()])
      .flatMap((value) => value instanceof Float64Array ? [] : value)
      .filter((item) => item instanceof Node);
  }

  error(field: string, reason: string): OoglError {
    return new OoglError(`${field} of ${this.type} ${reason}`, this.location);
  }

  /** A list of items of `width` numbers; empty if the field is absent. */
  numbers(field: string, width: number = 1): Float64Array {
    const value = this.fields.get(field);
    if (!value?.length) return NO_NUMBERS;
    if (!(value instanceof Float64Array)) throw this.error(field, "must be numbers");
    if (value.length % width === 0) return value;
    throw this.error(field, `has ${value.length} numbers, which is no multiple of ${width}`);
  }

  tuple(field: string, fallback: readonly number[]): readonly number[] {
    if (!this.fields.has(field)) return fallback;
    const values = this.numbers(field);
    if (values.length === fallback.length) return [...values];
    throw this.error(field, `has ${values.length} numbers, not ${fallback.length}`);
  }

  number(field: string, fallback: number): number {
    return this.tuple(field, [fallback])[0];
  }

  count(field: string, fallback: number): number {
    const value = this.number(field, fallback);
    if (Number.isInteger(value) && value >= 0) return value;
    throw this.error(field, `must be a whole number from 0 up, but is ${value}`);
  }

  vector(field: string, fallback: Vec3 = [0, 0, 0]): Vec3 {
    return this.tuple(field, fallback) as Vec3;
  }

  texts(field: string): readonly string[] {
    const value = this.fields.get(field) ?? [];
    if (value instanceof Float64Array || value.some((item) => item instanceof Node)) {
      throw this.error(field, "must be text");
    }
    return value as string[];
  }

  flag(field: string, fallback: boolean): boolean {
    const value = this.fields.get(field)?.[0];
    if (value === undefined) return fallback;
    if (!(value instanceof Node) && /^(true|false|0|1)$/i.test(`${value}`)) {
      return /[t1]/i.test(`${value}`);
    }
    throw this.error(field, "must be TRUE or FALSE");
  }

  nodes(field: string): readonly Node[] {
    const value = this.fields.get(field) ?? [];
    const stray = value instanceof Float64Array
      ? value[0]
      : value.find((item) => !(item instanceof Node));
    if (stray === undefined) return value as Node[];
    throw this.error(field, `must be nodes, but has ${quoted(`${stray}`)}`);
  }

  node(field: string): Node | undefined {
    return this.nodes(field)[0];
  }
}

const KEYWORD =
  /^(DEF|USE|PROTO|EXTERNPROTO|ROUTE|TO|IS|NULL|TRUE|FALSE|field|exposedField|eventIn|eventOut)$/;

/** What shared nodes without a name are called. */
const ANONYMOUS = /^_\d+$/;

const escaped = (character: string): string => `_x${character.codePointAt(0)!.toString(16)}_`;

/** An identifier from which {@linkcode nameOf} gives `name` again. */
export function identifier(name: string, { ascii }: { ascii: boolean }): string {
  const text = name.replace(ascii ? /_(?=x[\da-f])|\W/gu : /_(?=x[\da-f])|[^\w\p{L}]/gu, escaped);
  const misleads = /^\d/.test(text) || KEYWORD.test(text) || ANONYMOUS.test(text);
  return misleads ? escaped(text[0]) + text.slice(1) : text;
}

/** The name that an identifier stands for, if any. */
export function nameOf(id: string): string | undefined {
  if (ANONYMOUS.test(id)) return undefined;
  return id.replace(
    /_x(10[\da-f]{4}|[\da-f]{1,5})_/g,
    (_, hex) => String.fromCodePoint(parseInt(hex, 16)),
  );
}
