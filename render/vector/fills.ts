/** Visible facets as marks, with no hairline between them. */

import type { WarningOptions } from "../../core/warnings.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Size } from "../../image/resize.ts";
import { packColor } from "../shading/fragment.ts";
import { areaOf } from "./convex.ts";
import { sortByDepth } from "./depth_sort.ts";
import type { Fill, Fills } from "./drawing.ts";
import type { Facet } from "./facets.ts";
import { flattened, type Flattening } from "./flatten.ts";
import { banded, channelOf, isOpaque, type Paint } from "./paint.ts";

/** A gradient takes more room in a file than this many bands: opaque ones, which share paths, or others. */
const FEW_BANDS = 10, FEW_VEILS = 3;
/** The levels of a channel that count as one: in the fills, and in the undercoat. */
const FINE = 2, COARSE = 16;

function meanOf(fills: readonly Fill[]): number {
  let red = 0, green = 0, blue = 0, total = 0;
  for (const fill of fills) {
    const area = Math.abs(areaOf(fill.polygon)) + 1e-9, color = fill.paint as number;
    red += area * channelOf(color, 0), green += area * channelOf(color, 1);
    blue += area * channelOf(color, 2), total += area;
  }
  total *= 255;
  return packColor(red / total, green / total, blue / total, 1);
}

/** The fills, with those whose colours agree to `step`, a power of two, together in their mean colour. */
function grouped(fills: Iterable<Fill>, step: number): Fill[] {
  const groups = new Map<Paint, Fill[]>(), bits = (256 - step) * 0x010101, all: Fill[] = [];
  for (const fill of fills) {
    const { paint } = fill;
    remembered(groups, typeof paint === "number" ? paint & bits : paint, () => []).push(fill);
  }
  for (const [key, group] of groups) {
    const paint = typeof key === "number" ? meanOf(group) : key;
    for (const fill of group) {
      all.push(fill.paint === paint ? fill : { polygon: fill.polygon, paint });
    }
  }
  return all;
}

/**
 * Where two fills meet, a viewer that smooths edges lets up to a quarter of what is behind through. So
 * an undercoat of about the same colours goes first, outlined `seam` wide. The fills keep their exact
 * edges, which outlines of their own would notch.
 */
function opaqueFills(fills: readonly Fill[], seam: number): Fills[] {
  const coarse = banded(fills, Infinity, COARSE), exact = banded(fills, FEW_BANDS);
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
    veils: flat ? [] : banded(veils, FEW_VEILS),
  };
}
