/** Visible facets as marks, with no hairline between them. */

import type { WarningOptions } from "../../core/warnings.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Size } from "../../image/resize.ts";
import { sortByDepth } from "./depth_sort.ts";
import type { Fill, Fills } from "./drawing.ts";
import type { Facet } from "./facets.ts";
import { flattened, type Flattening } from "./flatten.ts";
import { bandCount, bandsOf, isOpaque, type Paint } from "./paint.ts";

/** A gradient takes more room in a file than this many bands. */
const FEW_BANDS = 6;
/** The step between the colours of the undercoat, and the bits in which those of one step agree. */
const COARSE = 8, COARSE_BITS = 0xf8f8f8;

/** The fills, each with the paint of the first that has its key, and those together. */
function grouped(fills: Iterable<Fill>, keyOf: (paint: Paint) => unknown): Fill[] {
  const groups = new Map<unknown, Fill[]>();
  for (const fill of fills) {
    const group = remembered(groups, keyOf(fill.paint), () => []), { paint } = group[0] ?? fill;
    group.push(paint === fill.paint ? fill : { polygon: fill.polygon, paint });
  }
  return [...groups.values()].flat();
}

/**
 * Where two fills meet, a viewer that smooths edges lets up to a quarter of what is behind through. So
 * an undercoat of about the same colours goes first, outlined `seam` wide. The fills keep their exact
 * edges, which outlines of their own would notch.
 */
function opaqueFills(fills: readonly Fill[], seam: number): Fills[] {
  const coarse = fills.flatMap((fill) => bandsOf(fill, COARSE));
  const exact = fills.flatMap((fill): Fill[] =>
    bandCount(fill) > FEW_BANDS ? [fill] : bandsOf(fill)
  );
  return [
    { kind: "fills", fills: grouped(coarse, (paint) => (paint as number) & COARSE_BITS), seam },
    { kind: "fills", fills: grouped(exact, (paint) => paint), seam: 0 },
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
  return { opaque: opaqueFills(flat || opaque, seam), veils: flat ? [] : veils };
}
