/** Text to nodes. The grammar needs no table of fields, so unknown nodes parse too. */

import { OoglError, type Place, quoted } from "../../core/error.ts";
import { limitError, limitOf } from "../../core/limits.ts";
import type { Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";
import { nameOf } from "./names.ts";
import { Node, type Value } from "./node.ts";
import { accept, numbers, peek, startsNumber, string, word } from "./tokens.ts";

const QUOTE = 34, OPEN_BRACE = 123;

/** What the parser needs from its caller. */
export interface Host {
  readonly version: 1 | 2;
  /** Notes something that is left out. */
  skip(what: string, place: Place): void;
  /** Fetches the file that a complete node names, if it names one. */
  complete(node: Node, depth: number): Parsing<void>;
}

/** Reads the nodes of one file. */
export class Parser {
  readonly #scan: Scanner;
  readonly #host: Host;
  readonly #defined = new Map<string, Node>();

  constructor(scan: Scanner, host: Host) {
    this.#scan = scan;
    this.#host = host;
  }

  /** The top-level nodes. `depth` is the nesting around the file. */
  *file(depth: number): Parsing<Node[]> {
    const nodes: Node[] = [];
    while ((yield* peek(this.#scan)) !== END) {
      const place = this.#scan.place(), first = yield* word(this.#scan, "a node");
      if (!(yield* this.#skipped(first, place))) nodes.push(yield* this.#node(first, place, depth));
    }
    return nodes;
  }

  /** Passes over a prototype or a route, if `first` begins one. */
  *#skipped(first: string, place: Place): Parsing<boolean> {
    const scan = this.#scan;
    if (this.#host.version === 1 || !["ROUTE", "PROTO", "EXTERNPROTO"].includes(first)) {
      return false;
    }
    this.#host.skip(first, place);
    yield* word(scan, "a name");
    for (let part = 0; part < 2; part++) {
      if (first === "ROUTE") yield* word(scan, "the rest of a ROUTE");
      else yield* this.#skipBracketed();
    }
    return true;
  }

  *#skipBracketed(): Parsing<void> {
    const scan = this.#scan;
    let open = 0;
    do {
      const byte = yield* peek(scan), character = String.fromCharCode(byte);
      if (byte === QUOTE) yield* string(scan);
      else if ("[{".includes(character)) open++, scan.pos++;
      else if ("]}".includes(character) && open > 0) open--, scan.pos++;
      else yield* word(scan, "the rest of a prototype");
    } while (open > 0);
  }

  *#startsNode(first: string): Parsing<boolean> {
    return first === "DEF" || first === "USE" || (yield* peek(this.#scan)) === OPEN_BRACE;
  }

  *#node(first: string, place: Place, depth: number): Parsing<Node> {
    const scan = this.#scan;
    const id = first === "DEF" || first === "USE" ? yield* word(scan, "a name") : undefined;
    const node = first === "USE"
      ? this.#defined.get(id!)
      : new Node(id ? yield* word(scan, "a node") : first, place);
    if (!node) throw new OoglError(`USE of ${quoted(id!)}, which no DEF has defined`, place);
    if (depth + (node.height || 1) > limitOf(scan.options, "depth")) {
      throw limitError(scan.options, "depth", "the nested nodes", place);
    }
    if (first === "USE") return node;
    if (!(yield* accept(scan, "{"))) throw scan.expected(`"{" after ${quoted(node.type)}`);
    if (id) node.name = nameOf(id), this.#defined.set(id, node);
    yield* this.#body(node, depth + 1);
    yield* this.#host.complete(node, depth + 1);
    return node;
  }

  *#body(node: Node, depth: number): Parsing<void> {
    const scan = this.#scan;
    const wanted = `a field or the "}" of ${quoted(node.type)} on line ${node.place.line}`;
    while (!(yield* accept(scan, "}"))) {
      if (startsNumber(yield* peek(scan))) throw scan.expected(wanted);
      const place = scan.place();
      let field = yield* word(scan, wanted);
      if (yield* this.#skipped(field, place)) continue;
      if (yield* this.#startsNode(field)) {
        node.children.push(yield* this.#node(field, place, depth));
        continue;
      }
      if (node.type === "Script" && /^(eventIn|eventOut|field|exposedField)$/.test(field)) {
        const isEvent = field.startsWith("event");
        yield* word(scan, "a type");
        field = yield* word(scan, "a name");
        if (isEvent) continue;
      }
      node.fields.set(field, yield* this.#value(field, depth));
    }
    node.height = heightOf(node);
  }

  *#value(field: string, depth: number): Parsing<Value> {
    const scan = this.#scan, many = yield* accept(scan, "[");
    if (startsNumber(yield* peek(scan))) {
      const values = yield* numbers(scan);
      if (many && !(yield* accept(scan, "]"))) throw scan.expected('a number or "]"');
      return values;
    }
    const items: (string | Node)[] = [], { version } = this.#host;
    const wanted = `a value of ${quoted(field)}${many ? ' or "]"' : ""}`;
    for (let more = true; many ? !(yield* accept(scan, "]")) : more;) {
      const byte = yield* peek(scan), place = scan.place();
      const text = byte === QUOTE ? yield* string(scan) : yield* word(scan, wanted);
      // A bit mask, such as ( SIDES | TOP ), is several words.
      more = byte !== QUOTE && (text[0] === "(" || items.length > 0) && !text.endsWith(")");
      if (byte === QUOTE || version === 1) items.push(text);
      else if (yield* this.#skipped(text, place)) continue;
      else if (yield* this.#startsNode(text)) items.push(yield* this.#node(text, place, depth));
      else if (text !== "NULL") items.push(text);
    }
    return items;
  }
}

/** Only a script may refer to a node that is still open. */
function heightOf(node: Node): number {
  let height = 0;
  for (const value of node.type === "Script" ? [] : [node.children, ...node.fields.values()]) {
    for (const item of value instanceof Float64Array ? [] : value) {
      if (!(item instanceof Node)) continue;
      if (item.height === 0) {
        throw new OoglError(
          `cycle: ${quoted(item.name ?? item.type)} is used inside itself`,
          item.place,
        );
      }
      height = Math.max(height, item.height);
    }
  }
  return height + 1;
}
