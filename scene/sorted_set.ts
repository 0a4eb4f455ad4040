/**
 * A persistent ordered set: a change copies one path of the tree and shares the rest. It is balanced by
 * weight, with the parameters of Hirai and Yamamoto, "Balancing weight-balanced trees" (2011).
 */

/** The empty set is `undefined`. */
export type SortedSet<T> = Node<T> | undefined;

interface Node<T> {
  readonly left: SortedSet<T>;
  readonly item: T;
  readonly right: SortedSet<T>;
  readonly size: number;
}

/** Negative if `a` comes first, and 0 if both have the same place. */
export type Order<T> = (a: T, b: T) => number;

const LOPSIDED = 3, TWICE_TURNED = 2;

export function sizeOf<T>(set: SortedSet<T>): number {
  return set?.size ?? 0;
}

const weightOf = <T>(set: SortedSet<T>): number => sizeOf(set) + 1;

function node<T>(left: SortedSet<T>, item: T, right: SortedSet<T>): Node<T> {
  return { left, item, right, size: sizeOf(left) + 1 + sizeOf(right) };
}

/** A node whose sides were in balance before one of them gained or lost an item. */
function balanced<T>(left: SortedSet<T>, item: T, right: SortedSet<T>): Node<T> {
  if (weightOf(right) > LOPSIDED * weightOf(left)) {
    const { left: inner, item: top, right: outer } = right!;
    return weightOf(inner) < TWICE_TURNED * weightOf(outer)
      ? node(node(left, item, inner), top, outer)
      : node(node(left, item, inner!.left), inner!.item, node(inner!.right, top, outer));
  }
  if (weightOf(left) > LOPSIDED * weightOf(right)) {
    const { left: outer, item: top, right: inner } = left!;
    return weightOf(inner) < TWICE_TURNED * weightOf(outer)
      ? node(outer, top, node(inner, item, right))
      : node(node(outer, top, inner!.left), inner!.item, node(inner!.right, item, right));
  }
  return node(left, item, right);
}

/** The set with `item`, in place of one that has the same place. */
export function withItem<T>(set: SortedSet<T>, item: T, order: Order<T>): SortedSet<T> {
  if (!set) return node(undefined, item, undefined);
  const side = order(item, set.item);
  if (side < 0) return balanced(withItem(set.left, item, order), set.item, set.right);
  if (side > 0) return balanced(set.left, set.item, withItem(set.right, item, order));
  return node(set.left, item, set.right);
}

export function withoutItem<T>(set: SortedSet<T>, item: T, order: Order<T>): SortedSet<T> {
  if (!set) return set;
  const side = order(item, set.item);
  if (side < 0) return balanced(withoutItem(set.left, item, order), set.item, set.right);
  if (side > 0) return balanced(set.left, set.item, withoutItem(set.right, item, order));
  if (!set.right) return set.left;
  const next = search(set.right, () => true).item!;
  return balanced(set.left, next, withoutItem(set.right, next, order));
}

/** The first item that passes a test which all later ones pass too, and how many come before it. */
export function search<T>(
  set: SortedSet<T>,
  passes: (item: T, index: number) => boolean,
): { readonly item?: T; readonly index: number } {
  let item: T | undefined, index = 0;
  while (set) {
    if (passes(set.item, index + sizeOf(set.left))) item = set.item, set = set.left;
    else index += weightOf(set.left), set = set.right;
  }
  return { item, index };
}

/** The items of the branches that are not in `seen`, to which they are then added. */
export function* unseenItems<T>(set: SortedSet<T>, seen: WeakSet<object>): Generator<T> {
  for (; set && !seen.has(set); set = set.right) {
    seen.add(set);
    yield* unseenItems(set.left, seen);
    yield set.item;
  }
}

/** Adds the items to `list`, in order. */
export function itemsOf<T>(set: SortedSet<T>, list: T[] = []): T[] {
  for (; set; set = set.right) itemsOf(set.left, list).push(set.item);
  return list;
}
