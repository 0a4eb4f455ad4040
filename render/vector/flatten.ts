/** Flattening: translucent fills as the opaque ones that they look like. */

import type { Size } from "../../image/resize.ts";
import { areApart, cutOut, least, type Polygon, sidesOf, thicknessOf } from "./convex.ts";
import { type Fill, SEAM } from "./drawing.ts";
import type { Facet } from "./facets.ts";
import { visibleParts } from "./hidden_faces.ts";
import { DepthMap, gridOf, PolygonGrid } from "./lattice.ts";
import { colorAt, over, type Paint, refine } from "./paint.ts";

export interface Flattening {
  /** The colour behind everything. */
  readonly paper: number;
  /** The most pieces that it is worth. */
  readonly most: number;
}

/** About the fewest into which a translucent fill is cut. */
const PIECES_A_VEIL = 3;

/** A thinner piece is lost in the undercoat of its neighbours. */
const isWanted = (part: Polygon): boolean => thicknessOf(part) >= SEAM / 8;

/** Opaque fills, each over those before it. */
class Stack {
  readonly fills: Fill[] = [];
  readonly #grid: PolygonGrid;
  readonly #paper: number;
  /** Those that lie wholly under a later one. */
  readonly #covered = new Set<number>();

  constructor(size: Size, count: number, paper: number) {
    this.#grid = new PolygonGrid(size, count), this.#paper = paper;
  }

  readonly add = (polygon: Polygon, paint: Paint): void => {
    this.#grid.add(polygon), this.fills.push({ polygon, paint });
  };

  /** Adds a piece for each fill that shows through `polygon`. */
  overlay({ polygon, paint }: Fill): void {
    const { fills } = this, covered = this.#covered, own = sidesOf(polygon);
    const below = this.#grid.near(polygon)
      .filter((at) => !covered.has(at) && !areApart(polygon, fills[at].polygon));
    let parts = [polygon];
    for (const at of below.sort((a, b) => b - a)) {
      const under = fills[at], rest: Polygon[] = [], sides = sidesOf(under.polygon);
      for (const part of parts) {
        const inside = areApart(part, under.polygon) ? undefined : cutOut(part, sides, rest);
        if (!inside) rest.push(part);
        else if (isWanted(inside)) this.#blend(inside, paint, under.paint);
      }
      parts = rest.filter(isWanted);
      if (own.every((side) => least(side, under.polygon) > -1e-6)) covered.add(at);
    }
    for (const part of parts) this.#blend(part, paint, this.#paper);
  }

  /** What shows of the fills, of which no two then overlap. */
  topmost(size: Size): Fill[] {
    const depths = new DepthMap(size), step = 1 / this.fills.length;
    const facets = this.fills.filter((_, at) => !this.#covered.has(at)).map((fill, at): Facet => {
      const z = -at * step;
      return { ...fill, depth: [0, 0, z], near: z, far: z, slack: 0 };
    });
    for (const { polygon, depth } of facets) depths.add(polygon, depth);
    const shown = facets.filter(({ polygon, depth }) => depths.mayShow(polygon, depth, 0));
    return visibleParts(shown, gridOf(shown, size), depths);
  }

  #blend(part: Polygon, paint: Paint, under: Paint): void {
    const shading = (x: number, y: number) => over(colorAt(paint, x, y), colorAt(under, x, y));
    if (typeof paint === "number" && typeof under === "number") this.add(part, shading(0, 0));
    else refine(part, { shading, grain: SEAM, isWanted, add: this.add });
  }
}

/**
 * What `veils`, painted in order, make of `opaque` fills on `paper`: as opaque fills that do not
 * overlap, or nothing if that takes over `most` pieces more.
 */
export function flattened(
  opaque: readonly Fill[],
  veils: readonly Fill[],
  size: Size,
  { paper, most }: Flattening,
): Fill[] | undefined {
  if (PIECES_A_VEIL * veils.length > most) return undefined;
  const stack = new Stack(size, opaque.length + PIECES_A_VEIL * veils.length, paper);
  for (const { polygon, paint } of opaque) stack.add(polygon, paint);
  for (const veil of veils) {
    stack.overlay(veil);
    if (stack.fills.length > opaque.length + most) return undefined;
  }
  return stack.topmost(size);
}
