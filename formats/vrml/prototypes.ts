/** Instances of prototypes (VRML97, 4.8). What no `IS` bears on is shared by all instances. */

import { OoglError, quoted } from "../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import type { Parsing } from "../stream/parsing.ts";
import { Node, type Value } from "./node.ts";

/** What finishing a node needs from the reader. */
export interface Finisher {
  readonly options: LimitOptions;
  /** Counts `amount` more vertices or objects against the limit. */
  spend(amount: number, node: Node): void;
  /** Fetches the file that a complete node names, if it names one. */
  complete(node: Node, depth: number): Parsing<void>;
}

/** Prototypes that multiply one another make nodes, each of which costs as much as so many vertices. */
const NODE_COST = 1000;

/** Sets `height` and `copies` from those of the members. Only a script may hold an unfinished node. */
function measure(node: Node): void {
  let height = 0, copies = 0;
  for (const member of node.members()) {
    if (member.height === 0) {
      const reason = `cycle: ${quoted(member.name ?? member.type)} is used inside itself`;
      throw new OoglError(reason, member.location);
    }
    height = Math.max(height, member.height), copies += member.copies;
  }
  node.height = height + 1;
  if (node.links || copies > 0) node.copies = 1 + copies + (node.prototype?.root.copies ?? 0);
}

export function checkDepth(
  { options }: Finisher,
  depth: number,
  { location }: Pick<Node, "location">,
): void {
  if (depth > limitOf(options, "depth")) {
    throw limitError(options, "depth", "the nested nodes", location);
  }
}

function* settled(node: Node, host: Finisher, depth: number): Parsing<Node> {
  if (!node.prototype) return yield* host.complete(node, depth), node;
  const root = yield* new Instance(node, host).bound(node.prototype.root, depth);
  checkDepth(host, depth - 1 + root.height, node);
  if (node.name === undefined) return root;
  return Object.assign(new Node(root.type, root.location), root, { name: node.name });
}

/** What a node stands for once its closing brace is read. `depth` includes the node. */
export function* finishNode(node: Node, host: Finisher, depth: number): Parsing<Node> {
  measure(node);
  if (node.copies > 0) return node;
  const copies = node.prototype?.root.copies ?? 0;
  if (copies > 0) host.spend(copies * Math.min(copies, NODE_COST), node);
  return yield* settled(node, host, depth);
}

class Instance {
  readonly #made = new Map<Node, Node>();

  constructor(readonly node: Node, readonly host: Finisher) {}

  /** A node of the prototype's body, with this instance's values wherever it has `IS`. */
  *bound(pattern: Node, depth: number): Parsing<Node> {
    const known = pattern.copies === 0 ? pattern : this.#made.get(pattern);
    if (known) return known;
    const { fields, prototype, location } = this.node;
    checkDepth(this.host, depth, this.node);
    // A URL is reckoned from the file in which it stands.
    const hasOwnUrl = fields.has(pattern.links?.get("url") ?? "");
    const copy = new Node(
      pattern.type,
      hasOwnUrl || pattern.prototype ? location : pattern.location,
    );
    copy.name = pattern.name, copy.prototype = pattern.prototype;
    for (const child of pattern.children) copy.children.push(yield* this.bound(child, depth + 1));
    for (const [field, value] of pattern.fields) {
      copy.fields.set(field, yield* this.#value(value, depth));
    }
    for (const [field, name] of pattern.links ?? []) {
      const value = fields.get(name) ?? prototype!.defaults.get(name);
      if (value) copy.fields.set(field, value);
    }
    measure(copy);
    const made = yield* settled(copy, this.host, depth + 1);
    this.#made.set(pattern, made);
    return made;
  }

  *#value(value: Value, depth: number): Parsing<Value> {
    if (value instanceof Float64Array) return value;
    const items: (string | Node)[] = [];
    for (const item of value) {
      items.push(item instanceof Node ? yield* this.bound(item, depth + 1) : item);
    }
    return items;
  }
}
