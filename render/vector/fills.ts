/** Visible facets as marks, with no hairline between them. */

import type { WarningOptions } from "../../core/warnings.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Size } from "../../image/resize.ts";
import { areaOf } from "./convex.ts";
import { sortByDepth } from "./depth_sort.ts";
import type { Fill, Fills } from "./drawing.ts";
import type { Facet } from "./facets.ts";
import { flattened, type Flattening } from "./flatten.ts";
import { bandCount, bandsOf, channelOf, isOpaque, type Paint } from "./paint.ts";

/** A gradient takes more room in a file than this many bands: opaque ones, which share paths, or others. */
const FEW_BANDS = 10, FEW_VEILS = 3;
/** The levels of a channel that count as one: in the fills, and in the undercoat. */
const FINE = 3, COARSE = 16;

function inShort(fill: Fill, mostBands: number): Fill[] {
  return bandCount(fill) > mostBands ? [fill] : bandsOf(fill);
}

/** The fills, with those whose colours agree to `step` together, and in their mean colour. */
function grouped(fills: Iterable<Fill>, step: number): Fill[] {
  const groups = new Map<Paint, Fill[]>();
  const levelOf = (color: number, k: number): number => channelOf(color, k) / step << 8 * k;
  for (const fill of fills) {
    const { paint } = fill;
    const key = typeof paint === "number"
      ? levelOf(paint, 0) | levelOf(paint, 1) | levelOf(paint, 2)
      : paint;
    remembered(groups, key, () => []).push(fill);
  }
  return [...groups.values()].flatMap((group) => {
    if (group.length === 1 || typeof group[0].paint !== "number") return group;
    const sums = [0, 0, 0];
    let total = 0;
    for (const { polygon, paint } of group) {
      const area = Math.abs(areaOf(polygon)) + 1e-9;
      for (let k = 0; k < 3; k++) sums[k] += area * channelOf(paint as number, k);
      total += area;
    }
    const paint = sums.reduce(
      (color, sum, k) => color | Math.round(sum / total) << 8 * k,
      255 << 24,
    );
    return group.map(({ polygon }) => ({ polygon, paint }));
  });
}

/**
 * Where two fills meet, a viewer that smooths edges lets up to a quarter of what is behind through. So
 * an undercoat of about the same colours goes first, outlined `seam` wide. The fills keep their exact
 * edges, which outlines of their own would notch.
 */
function opaqueFills(fills: readonly Fill[], seam: number): Fills[] {
  const coarse = fills.flatMap((fill) => bandsOf(fill, COARSE));
  const exact = fills.flatMap((fill) => inShort(fill, FEW_BANDS));
  return [
    { kind: "fills", fills: grouped(coarse, COARSE), seam },
    { kind: "fills", fills: grouped(exact, FINE), seam: 0 },
  ];
}

/** The marks for the visible parts of facets: the opaque, and then any that are still translucent. */
export function fillsOf(
  parts: readonly Facet[],
  size: Size,
  seam: number,
  flattening: Flattening | undefined,
  options: WarningOptions,
): { opaque: Fills[]; veils: Fill[] } {
  const opaque = parts.filter(({ paint }) => isOpaque(paint));
  const veils = sortByDepth(parts.filter(({ paint }) => !isOpaque(paint)), size, options);
  const flat = flattening && veils.length > 0 && flattened(opaque, veils, size, flattening);
  return {
    opaque: opaqueFills(flat || opaque, seam),
    veils: flat ? [] : veils.flatMap((fill) => inShort(fill, FEW_VEILS)),
  };
}
