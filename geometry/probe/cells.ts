/** The method `linear` in cells of any shape. */

import { KdTree } from "../spatial/kd_tree.ts";
import { unstructured } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";
import { Containment, INSIDE, NEAR } from "./containment.ts";
import type { Method, MethodOptions, ProbeBatch } from "./method.ts";
import { cutIntoPieces, writeBoxes } from "./pieces.ts";
import { sweep } from "./sweep.ts";

/** Sweeping the cells this often costs about as much as starting an index of them. */
const FREE_SWEEPS = 3;
/** Finding one position in the index takes about as long as sweeping this many cells. */
const CELLS_PER_POSITION = 64;

/**
 * Interpolates in the first cell that contains each position. Failing that, it takes the closest
 * cell that is within 0.001 of its own diagonal. Large batches, and the first few small ones, are swept.
 */
export function prepareCells(layout: Layout, options: MethodOptions): Method {
  const pieces = cutIntoPieces(unstructured(layout, options), options), count = pieces.types.length;
  const containment = new Containment(pieces, options.fields);
  let locate: ReturnType<typeof indexPieces> | undefined, smallBatches = 0;
  return (positions, batch) => {
    if (positions.length / 3 * CELLS_PER_POSITION < count && ++smallBatches > FREE_SWEEPS) {
      locate ??= indexPieces(containment);
      // Among thin, slanted cells many boxes hold each position, and the sweep copes better.
      let budget = 2 * count, index = 0;
      while (3 * index < positions.length && budget >= 0) {
        budget -= locate(positions, index++, batch);
      }
      if (3 * index === positions.length) return;
    }
    sweep(containment, positions, batch);
  };
}

/**
 * A function that answers one position just as `sweep` does, and says how many pieces it tried. Each
 * box is a point in six dimensions, so that large and small cells part as far ones do.
 */
export function indexPieces(
  containment: Containment,
): (xyz: Float64Array, index: number, batch: ProbeBatch) => number {
  const { pieces } = containment, { length } = pieces.types, boxes = new Float64Array(6 * length);
  writeBoxes(pieces, 0, length, boxes);
  const tree = new KdTree(boxes, 6), found = new Uint32Array(length);
  // The boxes that start at or before a position, and end at or after it.
  const range = new Float64Array(12).fill(-Infinity).fill(Infinity, 9);
  return (xyz, index, batch) => {
    const at = 3 * index;
    for (let k = 0; k < 3; k++) range[3 + k] = range[6 + k] = xyz[at + k];
    const count = tree.findInBox(range, 0, found);
    let near = 0, least = Infinity;
    for (const piece of found.subarray(0, count).sort()) {
      const verdict = containment.classify(piece, xyz, at);
      if (verdict === NEAR) found[near++] = piece;
      if (verdict !== INSIDE) continue;
      containment.write(piece, batch, index);
      return count;
    }
    for (let i = 0; i < near; i++) {
      const distance = containment.distance(found[i], xyz, at);
      if (distance < least) least = distance, containment.write(found[i], batch, index);
    }
    return count;
  };
}
