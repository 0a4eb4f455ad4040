/** Text to nodes. The grammar needs no table of fields, so unknown nodes parse too. */

import { OoglError, quoted, type SourceLocation } from "../../core/error.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, isDigit, runSyntax, type Scanner, stopsAt } from "../stream/scanner.ts";
import { nameOf, Node, type Prototype, type Value } from "./node.ts";
import { checkDepth, type Finisher, finishNode } from "./prototypes.ts";
import { List } from "../../core/lists.ts";
import { decodeText } from "../stream/text.ts";

const QUOTE = 34, PLUS = 43, COMMA = 44, MINUS = 45, POINT = 46, BACKSLASH = 92;

const ENDS_WORD: Uint8Array = stopsAt('#{}[],"');
const NUMBERS = runSyntax(" \t\r\n,", ENDS_WORD);

/** Skips blanks, commas and comments, and gives the next byte without taking it, or `END`. */
function* peek(scan: Scanner): Parsing<number> {
  while (true) {
    const byte = yield* scan.peek();
    if (byte !== COMMA) return byte;
    scan.pos++;
  }
}

/** Takes `character` if it comes next. */
function* accept(scan: Scanner, character: string): Parsing<boolean> {
  yield* peek(scan);
  return yield* scan.accept(character);
}

function* word(scan: Scanner, what: string): Parsing<string> {
  yield* peek(scan);
  return yield* scan.word(what, ENDS_WORD);
}

/** Takes a string whose opening quotation mark comes next. */
function* string(scan: Scanner): Parsing<string> {
  const location = scan.location(), bytes = new List(Uint8Array);
  scan.pos++;
  for (let escaping = false; scan.pos < scan.end || (yield* scan.more());) {
    const byte = scan.bytes[scan.pos++];
    if (byte === QUOTE && !escaping) return decodeText(bytes.toArray());
    // Windows paths are written with single backslashes.
    if (escaping && byte !== QUOTE && byte !== BACKSLASH) bytes.push(BACKSLASH);
    escaping = !escaping && byte === BACKSLASH;
    if (!escaping) bytes.push(byte);
  }
  throw new OoglError("this string has no closing quotation mark", location);
}

function startsNumber(byte: number): boolean {
  return isDigit(byte) || byte === MINUS || byte === PLUS || byte === POINT;
}

/** Takes all the numbers that come next. */
function* numbers(scan: Scanner): Parsing<Float64Array> {
  const list = new List(Float64Array);
  while (startsNumber(yield* peek(scan))) {
    const out = list.reserve(1), before = list.length;
    list.length = scan.takeRun(out, before, out.length, NUMBERS);
    if (list.length > before) continue;
    const text = yield* scan.peekWord(ENDS_WORD), value = Number(text);
    if (!Number.isFinite(value)) throw scan.expected("a finite number");
    yield* scan.word("a number", ENDS_WORD);
    list.push(value);
  }
  return list.toArray();
}

const LETTER_I = 73, OPEN_BRACE = 123, CLOSE_BRACE = 125;

const DECLARATION = /^(eventIn|eventOut|field|exposedField)$/;

/** What the parser needs from its caller. */
export interface Host extends Finisher {
  /** Notes something that is left out. */
  skip(what: Pick<Node, "type" | "location">): void;
  /** The prototype that one of `urls` gives, if any does. */
  external(
    urls: readonly string[],
    location: SourceLocation,
    depth: number,
  ): Parsing<Prototype | undefined>;
}

/** The names of a file, or of a prototype's body. */
interface Scope {
  readonly nodes: Map<string, Node>;
  /** An `EXTERNPROTO` is a node with a `url` until it is first used. */
  readonly prototypes: Map<string, Prototype | Node | undefined>;
  /** Of a body: the prototype's name, the fields and events that it declares, and where it stands. */
  readonly owner?: { readonly name: string; readonly declared: Set<string>; readonly outer: Scope };
}

/** Reads the nodes of one file. */
export class Parser {
  /** Those that the file defines at its top, in order. */
  readonly prototypes: Map<string, Prototype> = new Map();
  readonly #scan: Scanner;
  readonly #host: Host;
  readonly #version: 1 | 2;
  #scope: Scope = { nodes: new Map(), prototypes: new Map() };

  constructor(scan: Scanner, version: 1 | 2, host: Host) {
    this.#scan = scan;
    this.#version = version;
    this.#host = host;
  }

  /** The nodes up to the byte `last`, or to the end. `depth` is the nesting around them. */
  *nodes(depth: number, last: number = END): Parsing<Node[]> {
    const nodes: Node[] = [];
    while ((yield* peek(this.#scan)) !== last) {
      const location = this.#scan.location(), first = yield* word(this.#scan, "a node");
      if (yield* this.#statement(first, location, depth)) continue;
      nodes.push(yield* this.#node(first, location, depth));
    }
    return nodes;
  }

  /** Takes a prototype or a route, if `first` begins one. */
  *#statement(first: string, location: SourceLocation, depth: number): Parsing<boolean> {
    if (this.#version === 1 || !["ROUTE", "PROTO", "EXTERNPROTO"].includes(first)) return false;
    const name = yield* word(this.#scan, "a name");
    if (first === "ROUTE") {
      this.#host.skip({ type: first, location });
      for (let part = 0; part < 2; part++) yield* word(this.#scan, "the rest of a ROUTE");
    } else yield* this.#prototype(name, first === "EXTERNPROTO", location, depth + 1);
    return true;
  }

  *#prototype(
    name: string,
    isExternal: boolean,
    location: SourceLocation,
    depth: number,
  ): Parsing<void> {
    const scan = this.#scan, outer = this.#scope;
    const declared = new Set<string>(), defaults = new Map<string, Value>();
    checkDepth(this.#host, depth, { location });
    if (!(yield* accept(scan, "["))) throw scan.expected(`"[" after ${quoted(name)}`);
    // A default value cannot have IS.
    const owner = { name, declared: new Set<string>(), outer };
    this.#scope = { nodes: outer.nodes, prototypes: new Map(), owner };
    while (!(yield* accept(scan, "]"))) {
      const wanted = 'field, exposedField, eventIn, eventOut or "]"';
      if (!DECLARATION.test(yield* scan.peekWord(ENDS_WORD))) throw scan.expected(wanted);
      const isEvent = (yield* word(scan, wanted)).startsWith("event");
      yield* word(scan, "a type");
      const field = yield* word(scan, "a name");
      declared.add(field);
      if (!isEvent && !isExternal) defaults.set(field, yield* this.#value(field, depth));
    }
    if (isExternal) {
      const link = new Node("EXTERNPROTO", location);
      link.fields.set("url", yield* this.#value("url", depth));
      outer.prototypes.set(name, link);
    } else {
      if (!(yield* accept(scan, "{"))) throw scan.expected(`"{" to begin ${quoted(name)}`);
      this.#scope = { nodes: new Map(), prototypes: new Map(), owner: { ...owner, declared } };
      const [first] = yield* this.nodes(depth, CLOSE_BRACE);
      scan.pos++;
      const root = first ?? (yield* finishNode(new Node("Group", location), this.#host, depth));
      outer.prototypes.set(name, { defaults, root });
      if (!outer.owner) this.prototypes.set(name, { defaults, root });
    }
    this.#scope = outer;
  }

  *#prototypeOf({ type, location }: Node, depth: number): Parsing<Prototype | undefined> {
    let isOwn = false;
    for (let scope: Scope | undefined = this.#scope; scope; scope = scope.owner?.outer) {
      isOwn ||= scope.owner?.name === type;
      if (!scope.prototypes.has(type)) continue;
      const known = scope.prototypes.get(type);
      if (!(known instanceof Node)) return known;
      const found = yield* this.#host.external(known.texts("url"), known.location, depth);
      return scope.prototypes.set(type, found), found;
    }
    if (isOwn) {
      throw new OoglError(`cycle: the prototype ${quoted(type)} is used inside itself`, location);
    }
  }

  /** Takes `IS` and the name after it, if they come next. */
  *#link(node: Node, field: string): Parsing<boolean> {
    const scan = this.#scan;
    if (this.#version === 1 || (yield* peek(scan)) !== LETTER_I) return false;
    if ((yield* scan.peekWord(ENDS_WORD)) !== "IS") return false;
    const location = scan.location();
    yield* word(scan, "IS");
    const name = yield* word(scan, "a name");
    if (!this.#scope.owner?.declared.has(name)) {
      throw new OoglError(`IS ${quoted(name)}, which no prototype here declares`, location);
    }
    if (node.type !== "Script") (node.links ??= new Map()).set(field, name);
    return true;
  }

  *#startsNode(first: string): Parsing<boolean> {
    return first === "DEF" || first === "USE" || (yield* peek(this.#scan)) === OPEN_BRACE;
  }

  *#node(first: string, location: SourceLocation, depth: number): Parsing<Node> {
    const scan = this.#scan;
    const id = first === "DEF" || first === "USE" ? yield* word(scan, "a name") : undefined;
    const node = first === "USE"
      ? this.#scope.nodes.get(id!)
      : new Node(id ? yield* word(scan, "a node") : first, location);
    if (!node) throw new OoglError(`USE of ${quoted(id!)}, which no DEF has defined`, location);
    checkDepth(this.#host, depth + (node.height || 1), { location });
    if (first === "USE") return node;
    if (!(yield* accept(scan, "{"))) throw scan.expected(`"{" after ${quoted(node.type)}`);
    const { nodes } = this.#scope;
    if (id) node.name = nameOf(id), nodes.set(id, node);
    node.prototype = yield* this.#prototypeOf(node, depth + 1);
    yield* this.#body(node, depth + 1);
    for (const field of node.prototype ? node.fields.keys() : []) {
      if (!node.prototype!.defaults.has(field)) {
        this.#host.skip({ type: `${field} of ${node.type}`, location });
      }
    }
    const finished = yield* finishNode(node, this.#host, depth + 1);
    if (id && nodes.get(id) === node) nodes.set(id, finished);
    return finished;
  }

  *#body(node: Node, depth: number): Parsing<void> {
    const scan = this.#scan;
    const wanted = `a field or the "}" of ${quoted(node.type)} on line ${node.location.line}`;
    while (!(yield* accept(scan, "}"))) {
      if (startsNumber(yield* peek(scan))) throw scan.expected(wanted);
      const location = scan.location();
      let field = yield* word(scan, wanted);
      if (yield* this.#statement(field, location, depth)) continue;
      if (yield* this.#startsNode(field)) {
        node.children.push(yield* this.#node(field, location, depth));
        continue;
      }
      const declares = node.type === "Script" && DECLARATION.test(field);
      const isEvent = declares && field.startsWith("event");
      if (declares) {
        yield* word(scan, "a type");
        field = yield* word(scan, "a name");
      }
      if ((yield* this.#link(node, field)) || isEvent) continue;
      node.fields.set(field, yield* this.#value(field, depth));
    }
  }

  *#value(field: string, depth: number): Parsing<Value> {
    const scan = this.#scan, many = yield* accept(scan, "[");
    if (startsNumber(yield* peek(scan))) {
      const values = yield* numbers(scan);
      if (many && !(yield* accept(scan, "]"))) throw scan.expected('a number or "]"');
      return values;
    }
    const items: (string | Node)[] = [];
    const wanted = `a value of ${quoted(field)}${many ? ' or "]"' : ""}`;
    for (let more = true; many ? !(yield* accept(scan, "]")) : more;) {
      const byte = yield* peek(scan), location = scan.location();
      const text = byte === QUOTE ? yield* string(scan) : yield* word(scan, wanted);
      // A bit mask, such as ( SIDES | TOP ), is several words.
      more = byte !== QUOTE && (text[0] === "(" || items.length > 0) && !text.endsWith(")");
      if (byte === QUOTE || this.#version === 1) items.push(text);
      else if (yield* this.#statement(text, location, depth)) continue;
      else if (yield* this.#startsNode(text)) items.push(yield* this.#node(text, location, depth));
      else if (text !== "NULL") items.push(text);
    }
    return items;
  }
}
