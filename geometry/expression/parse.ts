/** The text of a formula as a tree. It is data throughout, and never reaches the JavaScript engine. */

import { OoglError, quoted } from "../../core/error.ts";

/** A position in a formula, counted from 0. */
export interface Spot {
  readonly text: string;
  readonly at: number;
}

/** An operator is a call of its own sign; `[a, b]` calls `"[]"`, and `a ? b : c` calls `"if"`. */
export type Expression =
  & Spot
  & { readonly height: number }
  & (
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "name"; readonly name: string }
    | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
    | { readonly kind: "component"; readonly name: string; readonly args: readonly [Expression] }
  );

/** A list of terms, such as `cos(t), sin(t)`, which may be the right side of an equation. */
export interface Formula {
  /** What stands before `=`. */
  readonly left?: Expression;
  readonly terms: readonly Expression[];
}

interface Token extends Spot {
  readonly kind: "number" | "name" | "quoted" | "component" | "sign" | "end";
  readonly word: string;
}

/** Bounds the recursion of the parser, and of whatever walks its trees. */
const MOST_LEVELS = 1000;

const TOKEN = new RegExp(
  [
    /((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)/,
    /(?<=[)\]"'`])_([a-zA-Z\d]+)/,
    /([\p{L}_][\p{L}\p{M}\d_]*)/u,
    /"((?:[^"]|"")*)"(?!")|'([^']*)'|`([^`]*)`/,
    /(\*\*|[<>=!]=|&&|\|\||[-+*/%^<>=!?:,()[\]−×·≤≥≠])/,
  ].map(({ source }) => source).join("|"),
  "uy",
);

/** Other spellings of signs, as they are pasted from papers and programs. */
const SPELLINGS = new Map(
  Object.entries({ "**": "^", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!=" }),
);

/** From the loosest to the tightest. */
const LEVELS = ["?", "||", "&&", "< <= > >= == !=", "+ -", "* / %", "sign", "^"];
const BINDING = new Map(LEVELS.flatMap((signs, i) => signs.split(" ").map((s) => [s, i + 1])));
const COMPARISON = BINDING.get("<")!, SIGN = BINDING.get("sign")!;

/** The error for a mistake at `spot`. `advice` follows the place. */
export function mistake({ text, at }: Spot, reason: string, advice: string = ""): OoglError {
  const start = Math.max(0, at - 40), end = at + 30;
  const before = `${start ? "..." : ""}${text.slice(start, at)}`;
  const after = `${text.slice(at, end)}${end < text.length ? "..." : ""}`;
  const place = `at character ${at + 1} of "${before}▸${after}"`.replace(/\s/g, " ");
  return new OoglError(`${reason} ${place}${advice}`, { column: at + 1 });
}

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0;; at = TOKEN.lastIndex) {
    while (/\s/.test(text.charAt(at))) at++;
    if (at === text.length) return [...tokens, { text, at, kind: "end", word: "" }];
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const character = String.fromCodePoint(text.codePointAt(at)!);
      if (/["'`]/.test(character)) throw mistake({ text, at }, "a quote is not closed");
      const advice = '; a name with such characters goes in quotes, as in "wall.shear"';
      throw mistake({ text, at }, `unexpected ${quoted(character)}`, advice);
    }
    const [, number, component, name, double, single, backward, sign] = match;
    const add = (kind: Token["kind"], word: string) => tokens.push({ text, at, kind, word });
    if (number) add("number", number);
    else if (component) add("component", component);
    else if (name) add("name", name);
    else if (sign) add("sign", SPELLINGS.get(sign) ?? sign);
    else add("quoted", double?.replaceAll('""', '"') ?? single ?? backward);
  }
}

function checkLevel(level: number, spot: Spot): number {
  if (level <= MOST_LEVELS) return level;
  throw mistake(spot, `operations and brackets go more than ${MOST_LEVELS} deep`);
}

/** The call of `name` on `args`, which stands at `spot`. */
export function call(spot: Spot, name: string, args: readonly Expression[]): Expression {
  const height = checkLevel(args.reduce((most, arg) => Math.max(most, arg.height), 0) + 1, spot);
  return { text: spot.text, at: spot.at, height, kind: "call", name, args };
}

/** Pratt, "Top down operator precedence", 1973. */
class Parser {
  #tokens: readonly Token[];
  #next = 0;
  #level = 0;

  constructor(text: string) {
    this.#tokens = tokenize(text);
  }

  get #token(): Token {
    return this.#tokens[this.#next];
  }

  /** Passes over `sign`, if that is next. */
  take(sign: string): boolean {
    const found = this.#token.kind === "sign" && this.#token.word === sign;
    if (found) this.#next++;
    return found;
  }

  #expected(what: string, advice?: string): OoglError {
    const { kind, word } = this.#token, found = kind === "end" ? "the end" : quoted(word);
    return mistake(this.#token, `expected ${what}, found ${found}`, advice);
  }

  /** The error for what follows a whole term. */
  #stray(what: string): OoglError {
    const { kind, word } = this.#token;
    if (kind !== "sign" || word === "(") {
      return this.#expected("an operator", '; a product is written with "*"');
    }
    return this.#expected(what, word === "=" ? '; equality is tested with "=="' : "");
  }

  end(): void {
    if (this.#token.kind !== "end") throw this.#stray("the end");
  }

  list(): Expression[] {
    const terms = [this.term()];
    while (this.take(",")) terms.push(this.term());
    return terms;
  }

  /** A term whose operators all bind more tightly than `floor`. */
  term(floor = 0): Expression {
    checkLevel(++this.#level, this.#token);
    let left = this.#operand(), compared: Expression | undefined;
    for (;;) {
      const token = this.#token, { word } = token;
      const binding = token.kind === "sign" ? BINDING.get(word) ?? 0 : 0;
      if (binding <= floor) break;
      this.#next++;
      if (word === "?") {
        const then = this.term();
        if (!this.take(":")) throw this.#expected('the ":" that goes with "?"');
        left = call(token, "if", [left, then, this.term()]);
        continue;
      }
      const right = this.term(word === "^" ? SIGN : binding);
      // As in mathematics, 0 < x < 1 is 0 < x && x < 1.
      left = compared && binding === COMPARISON
        ? call(token, "&&", [left, call(token, word, [compared, right])])
        : call(token, word, [left, right]);
      compared = binding === COMPARISON ? right : undefined;
    }
    this.#level--;
    return left;
  }

  #operand(): Expression {
    const token = this.#token;
    if (this.take("+")) return this.term(SIGN);
    if (this.take("-")) return call(token, "negate", [this.term(SIGN)]);
    if (this.take("!")) return call(token, "!", [this.term(SIGN)]);
    const whole = this.#atom(), { kind, word, text, at } = this.#token;
    if (kind !== "component") return whole;
    this.#next++;
    return { text, at, height: whole.height + 1, kind, name: word, args: [whole] };
  }

  #atom(): Expression {
    const token = this.#token, { kind, word, text, at } = token;
    if (this.take("[")) return call(token, "[]", this.#closed(token, this.list(), "]"));
    if (this.take("(")) {
      const terms = this.#closed(token, this.list(), ")");
      return terms.length === 1 ? terms[0] : call(token, "[]", terms);
    }
    if (kind !== "number" && kind !== "name" && kind !== "quoted") {
      throw this.#expected('a number, a name or "("');
    }
    this.#next++;
    if (kind === "number") return { text, at, height: 0, kind, value: Number(word) };
    const bracket = this.#token;
    if (kind === "quoted" || !this.take("(")) {
      return { text, at, height: 0, kind: "name", name: word };
    }
    return call(token, word, this.take(")") ? [] : this.#closed(bracket, this.list(), ")"));
  }

  #closed(opening: Token, terms: Expression[], closing: string): Expression[] {
    if (this.take(closing)) return terms;
    if (this.#token.kind !== "end") throw this.#stray(`"${closing}"`);
    throw mistake(opening, `no "${closing}" closes the bracket`);
  }
}

/**
 * Reads one term, a list of terms, or an equation with one term on its left.
 *
 * @throws {OoglError} For a mistake, whose place it gives as `column`.
 */
export function parseFormula(text: string): Formula {
  const parser = new Parser(text), first = parser.list();
  const formula = first.length === 1 && parser.take("=")
    ? { left: first[0], terms: parser.list() }
    : { terms: first };
  parser.end();
  return formula;
}

/** Reads a single term. */
export function parseExpression(text: string): Expression {
  const parser = new Parser(text), term = parser.term();
  parser.end();
  return term;
}

/** Reads `NAME = TERM`. */
export function parseDefinition(text: string): { name: string; term: Expression } {
  const { left, terms } = parseFormula(text);
  if (left?.kind !== "name" || !left.name) {
    throw mistake({ text, at: 0 }, "expected NAME=FORMULA", ", such as speed=mag(U)");
  }
  return { name: left.name, term: terms.length === 1 ? terms[0] : call(terms[0], "[]", terms) };
}

/** The names that stand in `terms`, other than those of functions. */
export function namesIn(terms: readonly Expression[]): Set<string> {
  const names = new Set<string>(), seen = new Set(terms);
  for (const term of seen) {
    if (term.kind === "name") names.add(term.name);
    else if (term.kind !== "number") { for (const arg of term.args) seen.add(arg); }
  }
  return names;
}
