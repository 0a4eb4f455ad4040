/** Flattening: translucent fills as the opaque ones that they look like. */

import type { Size } from "../../image/resize.ts";
import { areApart, cutOut, type Polygon, sidesOf, thicknessOf, THINNEST } from "./convex.ts";
import type { Fill } from "./drawing.ts";
import { PolygonGrid } from "./lattice.ts";
import { colorAt, isOpaque, over, refine } from "./paint.ts";

/** The same picture over `background` with opaque fills only, for a format that has no others. */
export function flattened(fills: readonly Fill[], size: Size, background: number): Fill[] {
  if (fills.every(({ paint }) => isOpaque(paint))) return [...fills];
  const done: Fill[] = [], grid = new PolygonGrid(size, fills.length);
  const add = (polygon: Polygon, paint: Fill["paint"]): void => {
    grid.add(polygon), done.push({ polygon, paint });
  };
  for (const { polygon, paint } of fills) {
    if (isOpaque(paint)) {
      add(polygon, paint);
      continue;
    }
    const blend = (part: Polygon, under: Fill["paint"]): void => {
      if (typeof paint === "number" && typeof under === "number") {
        return add(part, over(paint, under));
      }
      const shading = (x: number, y: number) => over(colorAt(paint, x, y), colorAt(under, x, y));
      refine(part, { shading, grain: 0.5, isWanted: (p) => thicknessOf(p) >= THINNEST, add });
    };
    let parts = [polygon];
    const below = grid.near(polygon).filter((index) => !areApart(polygon, done[index].polygon));
    for (const under of below.sort((a, b) => b - a).map((index) => done[index])) {
      const rest: Polygon[] = [], sides = sidesOf(under.polygon);
      for (const part of parts) {
        const inside = areApart(part, under.polygon) ? undefined : cutOut(part, sides, rest);
        if (inside) blend(inside, under.paint);
        else rest.push(part);
      }
      parts = rest;
    }
    for (const part of parts) blend(part, background);
  }
  return done;
}
