/** A sequence that is searched and changed anywhere in logarithmic time. */

/** Where a value stands in a {@linkcode Sequence}. */
export interface Place<T> {
  readonly value: T;
  readonly priority: number;
  parent: Place<T> | undefined;
  left: Place<T> | undefined;
  right: Place<T> | undefined;
}

/**
 * A treap (Seidel and Aragon, "Randomized Search Trees", 1996) without keys. Its balance does not
 * depend on the answers that a search gets, so contradictory ones do no harm.
 */
export class Sequence<T> {
  #root: Place<T> | undefined;
  #seed = 1;

  /** The last place that passes `test`, given that those which pass come first. */
  findLast(test: (value: T) => boolean): Place<T> | undefined {
    let found: Place<T> | undefined;
    for (let place = this.#root; place;) {
      if (test(place.value)) found = place, place = place.right;
      else place = place.left;
    }
    return found;
  }

  before(place: Place<T>): Place<T> | undefined {
    if (place.left) {
      for (place = place.left; place.right;) place = place.right;
      return place;
    }
    while (place.parent?.left === place) place = place.parent;
    return place.parent;
  }

  /** Puts `value` right after `previous`, or first if there is none. */
  insert(value: T, previous: Place<T> | undefined): Place<T> {
    const priority = this.#seed = this.#seed * 48271 % 0x3fffffdd;
    let parent = previous ? previous.right : this.#root;
    while (parent?.left) parent = parent.left;
    const place = {
      value,
      priority,
      parent: parent ?? previous,
      left: undefined,
      right: undefined,
    };
    if (parent) parent.left = place;
    else if (previous) previous.right = place;
    else this.#root = place;
    while (place.parent && place.parent.priority < priority) this.#rotateUp(place);
    return place;
  }

  remove(place: Place<T>): void {
    while (place.left && place.right) {
      this.#rotateUp(place.left.priority > place.right.priority ? place.left : place.right);
    }
    this.#replace(place, place.left ?? place.right);
  }

  #replace(old: Place<T>, heir: Place<T> | undefined): void {
    const { parent } = old;
    if (heir) heir.parent = parent;
    if (!parent) this.#root = heir;
    else if (parent.left === old) parent.left = heir;
    else parent.right = heir;
  }

  #rotateUp(place: Place<T>): void {
    const parent = place.parent!, wasLeft = parent.left === place;
    const inner = wasLeft ? place.right : place.left;
    this.#replace(parent, place);
    if (wasLeft) parent.left = inner, place.right = parent;
    else parent.right = inner, place.left = parent;
    if (inner) inner.parent = parent;
    parent.parent = place;
  }
}
