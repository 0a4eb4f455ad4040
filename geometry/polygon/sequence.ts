/** A sequence that is searched and changed anywhere in logarithmic time. */

/** Where a value stands in a {@linkcode Sequence}. */
export interface TreapNode<T> {
  readonly value: T;
  readonly priority: number;
  parent: TreapNode<T> | undefined;
  left: TreapNode<T> | undefined;
  right: TreapNode<T> | undefined;
}

/**
 * A treap (Seidel and Aragon, "Randomized Search Trees", 1996) without keys. Its balance does not
 * depend on the answers that a search gets, so contradictory ones do no harm.
 */
export class Sequence<T> {
  #root: TreapNode<T> | undefined;
  #seed = 1;

  /** The last node that passes `test`, given that those which pass come first. */
  findLast(test: (value: T) => boolean): TreapNode<T> | undefined {
    let found: TreapNode<T> | undefined;
    for (let node = this.#root; node;) {
      if (test(node.value)) found = node, node = node.right;
      else node = node.left;
    }
    return found;
  }

  before(node: TreapNode<T>): TreapNode<T> | undefined {
    if (node.left) {
      for (node = node.left; node.right;) node = node.right;
      return node;
    }
    while (node.parent?.left === node) node = node.parent;
    return node.parent;
  }

  /** Puts `value` right after `previous`, or first if there is none. */
  insert(value: T, previous: TreapNode<T> | undefined): TreapNode<T> {
    const priority = this.#seed = this.#seed * 48271 % 0x3fffffdd;
    let parent = previous ? previous.right : this.#root;
    while (parent?.left) parent = parent.left;
    const node = {
      value,
      priority,
      parent: parent ?? previous,
      left: undefined,
      right: undefined,
    };
    if (parent) parent.left = node;
    else if (previous) previous.right = node;
    else this.#root = node;
    while (node.parent && node.parent.priority < priority) this.#rotateUp(node);
    return node;
  }

  remove(node: TreapNode<T>): void {
    while (node.left && node.right) {
      this.#rotateUp(node.left.priority > node.right.priority ? node.left : node.right);
    }
    this.#replace(node, node.left ?? node.right);
  }

  #replace(old: TreapNode<T>, heir: TreapNode<T> | undefined): void {
    const { parent } = old;
    if (heir) heir.parent = parent;
    if (!parent) this.#root = heir;
    else if (parent.left === old) parent.left = heir;
    else parent.right = heir;
  }

  #rotateUp(node: TreapNode<T>): void {
    const parent = node.parent!, wasLeft = parent.left === node;
    const inner = wasLeft ? node.right : node.left;
    this.#replace(parent, node);
    if (wasLeft) parent.left = inner, node.right = parent;
    else parent.right = inner, node.left = parent;
    if (inner) inner.parent = parent;
    parent.parent = node;
  }
}
