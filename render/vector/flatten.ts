/** Flattening: translucent fills as the opaque ones that they look like. */

import type { Size } from "../../image/resize.ts";
import { areApart, cutOut, least, type Polygon, sidesOf, thicknessOf } from "./convex.ts";
import { type Fill, type Fills, SEAM } from "./drawing.ts";
import { PolygonGrid } from "./lattice.ts";
import { bandsOf, colorAt, isOpaque, over, type Paint, refine } from "./paint.ts";

/** A thinner piece is covered by the outlines of its neighbours. */
const THINNEST = SEAM / 4;

const isWanted = (part: Polygon): boolean => thicknessOf(part) >= THINNEST;

/** The same picture over `background` in opaque fills, for a format that has no others. */
export function flattened(mark: Fills, size: Size, background: number): Fills[] {
  const opaque = mark.fills.filter(({ paint }) => isOpaque(paint));
  if (opaque.length === mark.fills.length) return [mark];
  const done: Fill[] = [], grid = new PolygonGrid(size, mark.fills.length);
  /** Those that lie wholly under a later fill. */
  const covered = new Set<number>();
  const add = (polygon: Polygon, paint: Paint): void => {
    grid.add(polygon), done.push({ polygon, paint });
  };
  for (const { polygon, paint } of opaque) add(polygon, paint);
  for (const { polygon, paint } of mark.fills.filter(({ paint }) => !isOpaque(paint))) {
    const blend = (part: Polygon, under: Paint): void => {
      const shading = (x: number, y: number) => over(colorAt(paint, x, y), colorAt(under, x, y));
      if (typeof paint === "number" && typeof under === "number") add(part, shading(0, 0));
      else refine(part, { shading, grain: SEAM, isWanted, add });
    };
    let parts = [polygon];
    const below = grid.near(polygon).filter((at) =>
      !covered.has(at) && !areApart(polygon, done[at].polygon)
    );
    const own = sidesOf(polygon);
    for (const at of below.sort((a, b) => b - a)) {
      const under = done[at], rest: Polygon[] = [], sides = sidesOf(under.polygon);
      for (const part of parts) {
        const inside = areApart(part, under.polygon) ? undefined : cutOut(part, sides, rest);
        if (!inside) rest.push(part);
        else if (isWanted(inside)) blend(inside, under.paint);
      }
      parts = rest.filter(isWanted);
      if (own.every((side) => least(side, under.polygon) > -1e-6)) covered.add(at);
    }
    for (const part of parts) blend(part, background);
  }
  const blends = done.filter((_, at) => at >= opaque.length && !covered.has(at));
  return [
    { ...mark, fills: opaque },
    { kind: "fills", fills: blends.flatMap((fill) => bandsOf(fill)), seam: 1.5 * SEAM },
  ];
}
