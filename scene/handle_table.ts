/**
 * The definitions of handles, found and changed in logarithmic time. As with the objects, the maps of
 * `SceneHandles` are made only when they are read.
 */

import { remembered } from "../geometry/model/remembered.ts";
import type { HandleKind, HandleValues, SceneHandles } from "./scene.ts";
import {
  itemsOf,
  type Order,
  search,
  type SortedSet,
  withItem,
  withoutItem,
} from "./sorted_set.ts";

interface Entry {
  readonly name: string;
  /** Rises in the order of first definition, which the map keeps. */
  readonly turn: number;
  readonly value: object;
}

interface Table {
  readonly entries: SortedSet<Entry>;
  readonly turns: number;
  map?: ReadonlyMap<string, object>;
}

type Tables = Readonly<Record<string, Table>>;

const TABLES = new WeakMap<SceneHandles, Tables>();
const BY_NAME: Order<Entry> = (a, b) => a.name < b.name ? -1 : a.name > b.name ? 1 : 0;
/** Up to this many definitions of a kind are mapped at once. */
const FEW = 32;

function tableOf(map: ReadonlyMap<string, object>): Table {
  let entries: SortedSet<Entry>, turns = 0;
  for (const [name, value] of map) {
    entries = withItem(entries, { name, turn: turns++, value }, BY_NAME);
  }
  return { entries, turns, map };
}

function tablesOf(handles: SceneHandles): Tables {
  return remembered(
    TABLES,
    handles,
    () => Object.fromEntries(Object.entries(handles).map(([kind, map]) => [kind, tableOf(map)])),
  );
}

function mapOf(table: Table): ReadonlyMap<string, object> {
  return table.map ??= new Map(
    itemsOf(table.entries).sort((a, b) => a.turn - b.turn).map(({ name, value }) => [name, value]),
  );
}

function entryOf({ entries }: Table, name: string): Entry | undefined {
  const { item } = search(entries, (entry) => entry.name >= name);
  return item?.name === name ? item : undefined;
}

/** `handles[kind]?.get(name)`. */
export function definitionOf<K extends HandleKind>(
  handles: SceneHandles,
  kind: K,
  name: string,
): HandleValues[K] | undefined {
  const table = tablesOf(handles)[kind];
  return table && entryOf(table, name)?.value as HandleValues[K] | undefined;
}

/** The handles with `name` standing for `value`, or for nothing. */
export function withDefinition(
  handles: SceneHandles,
  kind: HandleKind,
  name: string,
  value: object | undefined,
): SceneHandles {
  const before = tablesOf(handles),
    { entries, turns } = before[kind],
    old = entryOf(before[kind], name);
  const changed = value
    ? withItem(entries, { name, turn: old?.turn ?? turns, value }, BY_NAME)
    : old
    ? withoutItem(entries, old, BY_NAME)
    : entries;
  const tables: Tables = { ...before, [kind]: { entries: changed, turns: turns + 1 } };
  const result: Record<string, unknown> = {};
  for (const [key, table] of Object.entries(tables)) {
    if (table.map || (table.entries?.size ?? 0) <= FEW) result[key] = mapOf(table);
    else Object.defineProperty(result, key, { enumerable: true, get: () => mapOf(table) });
  }
  TABLES.set(result as never, tables);
  return result as never;
}
