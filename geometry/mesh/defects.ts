/** The kinds of edge that keep a surface from being watertight, and where they lie. */

import { List } from "../../core/lists.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import type { EdgeTable, PlainSurface } from "./edges.ts";
import type { Vec3 } from "../math/matrix.ts";

/** An edge used once; three times or more; or twice in the same direction. */
export type EdgeKind = "open" | "non-manifold" | "flipped";

export const EDGE_KINDS: readonly EdgeKind[] = ["open", "non-manifold", "flipped"];

/** The edges of one kind that keep a surface from being watertight. */
export interface Defect {
  /** What is wrong with them. */
  readonly kind: EdgeKind;
  /** How many there are. */
  readonly edges: number;
  /** How many connected groups they form. */
  readonly groups: number;
  /** The middle of an edge in each of the first few groups. */
  readonly places: readonly Vec3[];
}

export const MOST_PLACES = 3;

/** The numbers of the edges of `kind`. */
export function edgesOfKind({ forward, backward }: EdgeTable, kind: EdgeKind): Uint32Array {
  const found = new List(Uint32Array), flipped = kind === "flipped";
  const least = kind === "open" ? 1 : flipped ? 2 : 3, most = least < 3 ? least : 2 ** 30 - 1;
  for (let edge = 0; edge < forward.length; edge++) {
    const uses = forward[edge] + backward[edge];
    if (uses >= least && uses <= most && !(flipped && forward[edge] === 1)) found.push(edge);
  }
  return found.toArray();
}

/** Counts and locates `edges`, which are some of those in the `table` of `surface`. */
export function locate(
  { positions }: PlainSurface,
  { low, high }: EdgeTable,
  edges: Uint32Array,
): Omit<Defect, "kind"> {
  const sets = new DisjointSets(positions.length / 3), seen = new Uint8Array(positions.length / 3);
  for (let i = 0; i < edges.length; i++) sets.join(low[edges[i]], high[edges[i]]);
  const places: Vec3[] = [];
  let groups = 0;
  for (let i = 0; i < edges.length; i++) {
    const a = low[edges[i]], b = high[edges[i]], group = sets.find(a);
    if (seen[group]) continue;
    seen[group] = 1;
    groups++;
    if (places.length === MOST_PLACES) continue;
    const middle = (k: number): number => positions[3 * a + k] / 2 + positions[3 * b + k] / 2 + 0;
    const place: Vec3 = [middle(0), middle(1), middle(2)];
    if (place.every(Number.isFinite)) places.push(place);
  }
  return { edges: edges.length, groups, places };
}

/** One entry for each kind of defect that `surface` has. */
export function findDefects(surface: PlainSurface, table: EdgeTable): Defect[] {
  return EDGE_KINDS.flatMap((kind) => {
    const edges = edgesOfKind(table, kind);
    return edges.length ? [{ kind, ...locate(surface, table, edges) }] : [];
  });
}
