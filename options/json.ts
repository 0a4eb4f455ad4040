/** JSON as people save it, with comments and trailing commas, read with the location of each value. */

import { OoglError, quoted, type SourceLocation } from "../core/error.ts";

export interface JsonNode {
  /** The plain value. */
  readonly value: unknown;
  /** Where it starts, as an index into the text. */
  readonly at: number;
  /** Those of an object, in order. */
  readonly members?: readonly JsonMember[];
}

export interface JsonMember {
  readonly key: string;
  /** Where the key starts. */
  readonly at: number;
  readonly node: JsonNode;
}

const DEEPEST = 64;

/** The line and column of the index `at`. */
export function placeIn(text: string, at: number, source?: string): SourceLocation {
  const lines = text.slice(0, at).split(/\r\n?|\n/);
  return { source, line: lines.length, column: new TextEncoder().encode(lines.at(-1)).length + 1 };
}

class Reader {
  at = 0;

  constructor(readonly text: string, readonly source?: string) {}

  error(reason: string, at: number = this.at): OoglError {
    return new OoglError(reason, placeIn(this.text, at, this.source));
  }

  expected(what: string): OoglError {
    const at = this.at, found = this.take(/[\w.+-]+|[^]/uy);
    return this.error(
      `expected ${what}, found ${found ? quoted(found) : "the end of the file"}`,
      at,
    );
  }

  take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  /** The next character that is neither space nor comment. */
  peek(): string | undefined {
    while (this.take(/\s+|\/\/[^\r\n]*|\/\*[^]*?\*\//y));
    if (this.text.startsWith("/*", this.at)) throw this.error("this comment is not closed");
    return this.text[this.at];
  }

  string(): string {
    const at = this.at++;
    while (this.take(/[^"\\\r\n]+|\\./y));
    if (!this.take(/"/y)) throw this.error("this string is not closed", at);
    try {
      return JSON.parse(this.text.slice(at, this.at));
    } catch {
      throw this.error(
        "this string has a control character or a bad escape (write \\ as \\\\)",
        at,
      );
    }
  }

  /** The items between the bracket that comes next and `close`. */
  items<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    for (this.at++; this.peek() !== close;) {
      items.push(item());
      if (this.peek() === ",") this.at++;
      else if (this.peek() !== close) throw this.expected(`"," or "${close}"`);
    }
    this.at++;
    return items;
  }

  member(depth: number): JsonMember {
    if (this.peek() !== '"') throw this.expected('a name in double quotes, or "}"');
    const at = this.at, key = this.string();
    if (this.peek() !== ":") throw this.expected('":"');
    this.at++;
    return { key, at, node: this.node(depth) };
  }

  node(depth: number): JsonNode {
    const first = this.peek(), at = this.at;
    if (depth > DEEPEST) throw this.error(`values are nested more than ${DEEPEST} deep`);
    if (first === '"') return { at, value: this.string() };
    if (first === "[") return { at, value: this.items("]", () => this.node(depth + 1).value) };
    if (first === "{") {
      const members = this.items("}", () => this.member(depth + 1));
      const value = Object.fromEntries(members.map(({ key, node }) => [key, node.value]));
      return { at, members, value };
    }
    const word = this.take(/(true|false|null|-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)(?![\w.])/y);
    if (!word) throw this.expected("a value");
    return { at, value: JSON.parse(word) };
  }
}

/** The one value in `text`; an empty object if it holds only space and comments. */
export function parseJson(text: string, source?: string): JsonNode {
  const reader = new Reader(text, source);
  if (reader.peek() === undefined) return { at: 0, value: {}, members: [] };
  const node = reader.node(0);
  if (reader.peek() !== undefined) throw reader.expected("the end of the file");
  return node;
}
