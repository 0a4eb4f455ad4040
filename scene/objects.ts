/**
 * A scene's objects, found and changed in logarithmic time. `Scene.objects` is an array, which each
 * change would have to copy; so a scene with many lists them only when that member is read.
 */

import { remembered } from "../geometry/model/remembered.ts";
import type { Scene, SceneObject } from "./scene.ts";
import {
  itemsOf,
  type Order,
  search,
  sizeOf,
  type SortedSet,
  unseenItems,
  withItem,
  withoutItem,
} from "./sorted_set.ts";

interface ObjectTable {
  readonly byId: SortedSet<SceneObject>;
  readonly byName: SortedSet<SceneObject>;
  /** The same for all scenes that were made one from another. */
  readonly lineage: object;
  list?: readonly SceneObject[];
}

/** Up to this many are listed at once, so that the scene prints as the plain object that it is. */
const FEW = 32;

/** The table of each list of objects, and of each scene that has not listed its own. */
const TABLES = new WeakMap<Scene | readonly SceneObject[], ObjectTable>();

const compare = (a: string, b: string): number => a < b ? -1 : a > b ? 1 : 0;
const compareIds = (a: string, b: string): number => a.length - b.length || compare(a, b);
const BY_ID: Order<SceneObject> = (a, b) => compareIds(a.id, b.id);
const BY_NAME: Order<SceneObject> = (a, b) => compare(a.name, b.name) || BY_ID(a, b);

function tableOf(scene: Scene): ObjectTable {
  return TABLES.get(scene) ?? remembered(TABLES, scene.objects, () => {
    const sorted = (order: Order<SceneObject>): SortedSet<SceneObject> =>
      scene.objects.reduce<SortedSet<SceneObject>>((set, o) => withItem(set, o, order), undefined);
    return { byId: sorted(BY_ID), byName: sorted(BY_NAME), lineage: {}, list: scene.objects };
  });
}

function listOf(table: ObjectTable): readonly SceneObject[] {
  if (!table.list) TABLES.set(table.list = itemsOf(table.byId), table);
  return table.list;
}

/** One getter for all scenes, so that they share a hidden class. */
const UNLISTED: PropertyDescriptor = {
  enumerable: true,
  get(this: Scene) {
    return listOf(TABLES.get(this)!);
  },
};

function withTable(scene: Scene, table: ObjectTable, change?: Partial<Scene>): Scene {
  const result: Record<string, unknown> = {};
  for (const key in scene) if (key !== "objects") result[key] = scene[key as keyof Scene];
  Object.assign(result, change);
  if (table.list || sizeOf(table.byId) <= FEW) result.objects = listOf(table);
  else TABLES.set(Object.defineProperty(result, "objects", UNLISTED) as never, table);
  return result as never;
}

/** `{ ...scene, ...change }`, without listing the objects. */
export function withMembers(scene: Scene, change: Partial<Omit<Scene, "objects">>): Scene {
  const table = TABLES.get(scene);
  return table ? withTable(scene, table, change) : { ...scene, ...change };
}

/** The scene with `added` in place of `old`. Either may be absent. */
export function swapObject(scene: Scene, old?: SceneObject, added?: SceneObject): Scene {
  const swap = (set: SortedSet<SceneObject>, order: Order<SceneObject>): SortedSet<SceneObject> => {
    if (old && (!added || order(old, added) !== 0)) set = withoutItem(set, old, order);
    return added ? withItem(set, added, order) : set;
  };
  const { byId, byName, lineage } = tableOf(scene);
  return withTable(scene, { byId: swap(byId, BY_ID), byName: swap(byName, BY_NAME), lineage });
}

export function objectWithId(scene: Scene, id: string): SceneObject | undefined {
  const { item } = search(tableOf(scene).byId, (object) => compareIds(object.id, id) >= 0);
  return item?.id === id ? item : undefined;
}

export function objectNamed(scene: Scene, name: string): SceneObject | undefined {
  const { item } = search(tableOf(scene).byName, (object) => object.name >= name);
  return item?.name === name ? item : undefined;
}

/** What is known of the objects of a lineage, gathered as they appear. It is never unlearned. */
export class ObjectIndex<T> {
  readonly #lineages = new WeakMap<object, { readonly seen: WeakSet<object>; readonly facts: T }>();
  readonly #start: () => T;
  readonly #learn: (facts: T, object: SceneObject) => void;

  constructor(start: () => T, learn: (facts: T, object: SceneObject) => void) {
    this.#start = start;
    this.#learn = learn;
  }

  of(scene: Scene): T {
    const { byId, lineage } = tableOf(scene);
    const start = () => ({ seen: new WeakSet<object>(), facts: this.#start() });
    const { seen, facts } = remembered(this.#lineages, lineage, start);
    for (const object of unseenItems(byId, seen)) {
      if (!seen.has(object)) seen.add(object), this.#learn(facts, object);
    }
    return facts;
  }
}

/** The id with the lowest number that no object has. */
export function freeObjectId(scene: Scene): string {
  const isPastGap = ({ id }: SceneObject, index: number): boolean => id !== `g${index + 1}`;
  return `g${search(tableOf(scene).byId, isPastGap).index + 1}`;
}
