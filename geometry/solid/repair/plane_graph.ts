/** Triangulates the regions into which segments divide a triangle. */

import { joinCells, uniformCells } from "../../model/cells.ts";
import { triangulateLoops } from "../../polygon/loops.ts";

/** A point of the plane. */
export type Spot = readonly [x: number, y: number];

/** How far along a b the segments a b and c d cross, and how far along c d; nothing if they do not. */
export function crossSegments(a: Spot, b: Spot, c: Spot, d: Spot): [number, number] | undefined {
  const [ofA, ofB, ofC, ofD] = [turn(c, d, a), turn(c, d, b), turn(a, b, c), turn(a, b, d)];
  if (ofA > 0 !== ofB > 0 && ofC > 0 !== ofD > 0) return [ofA / (ofA - ofB), ofC / (ofC - ofD)];
}

function turn(a: Spot, b: Spot, c: Spot): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Whether `spot` is inside a closed outline. */
export function isEnclosed(outline: readonly Spot[], spot: Spot): boolean {
  return outline.reduce((inside, b, i) => {
    const a = outline.at(i - 1)!;
    return inside !== (a[1] > spot[1] !== b[1] > spot[1] && turn(a, b, spot) > 0 === b[1] > a[1]);
  }, false);
}

/** The cycles that have a region on their left, but for the one round the outside of `outline`. */
function traceCycles(
  spots: readonly Spot[],
  outline: readonly number[],
  edges: readonly number[][],
): number[][] {
  const around = spots.map((): number[] => []), seen = new Set<number>(), cycles: number[][] = [];
  const boundary = outline.map((a, i) => [outline.at(i - 1)!, a]);
  for (const [a, b] of [...boundary, ...edges]) {
    if (!around[a].includes(b)) around[a].push(b), around[b].push(a);
  }
  around.forEach((others, a) => {
    const angle = (b: number) => Math.atan2(spots[b][1] - spots[a][1], spots[b][0] - spots[a][0]);
    others.sort((b, c) => angle(b) - angle(c));
  });
  for (const [a, b] of boundary) seen.add(b * spots.length + a);
  around.forEach((others, start) => {
    for (const second of others) {
      const cycle = [];
      for (let a = start, b = second; !seen.has(a * spots.length + b);) {
        seen.add(a * spots.length + b), cycle.push(a);
        [a, b] = [b, around[b].at(around[b].indexOf(a) - 1)!];
      }
      if (cycle.length > 2) cycles.push(cycle);
    }
  });
  return cycles;
}

/**
 * Three of `spots` for each triangle. `outline` runs counter-clockwise round them all, and `edges`,
 * which meet only at their ends, are all edges of triangles.
 */
export function triangulateGraph(
  spots: readonly Spot[],
  outline: readonly number[],
  edges: readonly number[][],
): number[] {
  const boundary = new Set(outline),
    regions: { area: number; loops: number[][] }[] = [],
    islands = [];
  for (const cycle of traceCycles(spots, outline, edges)) {
    const area = cycle.reduce(
      (sum, b, i) => sum + turn(spots[cycle[0]], spots[cycle.at(i - 1)!], spots[b]),
      0,
    );
    if (area > 0 || cycle.some((spot) => boundary.has(spot))) {
      regions.push({ area, loops: [cycle] });
    } else islands.push(cycle);
  }
  regions.sort((a, b) => a.area - b.area);
  for (const island of islands) {
    regions.find(({ loops: [outer] }) =>
      !outer.some((spot) => island.includes(spot)) &&
      isEnclosed(outer.map((spot) => spots[spot]), spots[island[0]])
    )?.loops.push(island);
  }
  const points = spots.flatMap(([x, y]) => [x, y, 0]);
  return regions.flatMap(({ loops }) =>
    loops.length === 1 && loops[0].length === 3 ? loops[0] : [...triangulateLoops(
      points,
      joinCells(loops.map((loop) => uniformCells(Uint32Array.from(loop), loop.length))),
      [0, 0, 1],
    )]
  );
}
