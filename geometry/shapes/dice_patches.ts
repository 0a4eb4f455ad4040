/** Bézier patches as grids, one for each. */

import { OoglError } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { carry } from "../model/carry.ts";
import type { Geom, Grid } from "../model/geom.ts";
import { isShape, nodesOf } from "../model/hierarchy.ts";
import { mapShapes } from "../model/map_shapes.ts";
import { dicePatch } from "./patch.ts";
import { divideByW } from "../transform/apply_matrix.ts";
import { transposed } from "../transform/move_shape.ts";

/** Options of {@linkcode dicePatches}. */
export interface DicePatchesOptions extends LimitOptions {
  /** Points along each side of a patch; at least 2. */
  readonly dice: number;
  /** Whether to turn each patch over. */
  readonly turn?: boolean;
}

/** Swapping rows and columns turns the cells over. */
function turned(grid: Grid): Grid {
  const { nu, nv } = grid, result = carry(grid, { vertices: transposed(nu, nv) });
  return { ...result, nu: nv, nv: nu, normals: result.normals!.map((x) => 0 - x) };
}

/**
 * The same hierarchy with each set of patches replaced by a list of grids that have exact normals.
 *
 * @throws {OoglError} If there are shapes but no patches, or the grids would pass the limits.
 */
export function dicePatches(geom: Geom, options: DicePatchesOptions): Geom {
  const { dice, turn } = options, shapes = nodesOf(geom, options).filter(isShape);
  const sets = shapes.filter((shape) => shape.kind === "patches");
  if (shapes.length && !sets.length) throw new OoglError("the geometry has no Bézier patches");
  const count = sets.reduce((sum, { patches }) => sum + patches.length, 0);
  checkLimit(options, "elements", count * dice * dice, "vertices");
  return mapShapes(geom, (shape) => {
    if (shape.kind !== "patches") return shape;
    const grids = shape.patches.map((patch) => dicePatch(patch, [dice, dice]))
      .map((grid) => grid.w?.includes(0) ? grid : divideByW(grid)); // Points at infinity need w.
    return { kind: "list", items: turn ? grids.map(turned) : grids };
  }, options);
}
