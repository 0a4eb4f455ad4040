/** The method `linear` in cells of any shape: unstructured and structured layouts. */

import { unstructured } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { Containment } from "./containment.ts";
import { Locator } from "./locator.ts";
import type { Method, MethodOptions } from "./method.ts";
import { piecesOf } from "./pieces.ts";
import { sweep } from "./sweep.ts";

/** Sweeping the cells this often costs about as much as starting an index of them. */
const FREE_SWEEPS = 3;
/** Finding one position in the index takes about as long as sweeping this many cells. */
const CELLS_PER_POSITION = 64;

export interface CellMethodOptions extends MethodOptions {
  /** The answers are the same. By default large batches and the first few small ones are swept. */
  readonly strategy?: "sweep" | "locator";
}

/**
 * Interpolates in the first cell that contains each position. Failing that, it takes the closest
 * cell that is within 0.001 of its own diagonal.
 */
export function cellMethod(volume: Volume, options: CellMethodOptions): Method {
  const pieces = piecesOf(unstructured(volume.layout, options), options);
  const containment = new Containment(pieces, options.fields);
  let locator: Locator | undefined, smallBatches = 0;
  return {
    probe(positions, batch) {
      const { strategy } = options, count = pieces.types.length;
      const small = positions.length / 3 * CELLS_PER_POSITION < count;
      if (strategy ? strategy === "locator" : small && ++smallBatches > FREE_SWEEPS) {
        locator ??= new Locator(containment);
        // Among thin, slanted cells many boxes hold each position, and the sweep copes better.
        if (locator.probe(positions, batch, strategy ? Infinity : 2 * count)) return;
      }
      sweep(containment, positions, batch);
    },
  };
}
