/** Linear and cubic interpolation in grids: products of weights along the three axes. */

import type { Field } from "../model/geom.ts";
import type { Axis, Lattice } from "./lattice.ts";
import { type Method, type MethodOptions, Stencil } from "./method.ts";

/** How far outside a position may be, in diagonals of its cell: VTK's allowance, and rounding. */
const LINEAR_TOLERANCE = 1e-3, CUBIC_TOLERANCE = 1e-6;

/** Positions are located a block at a time, so that the reads of a field then overlap. */
const BLOCK = 256;

export function prepareTrilinear(lattice: Lattice, { fields }: MethodOptions): Method {
  const { x, y, z } = lattice, cellsX = Math.max(x.size - 1, 1), cellsY = Math.max(y.size - 1, 1);
  // For each position found: its number in the batch, the first point of its cell, and that cell.
  const located = new Uint32Array(3 * BLOCK), fractions = new Float64Array(3 * BLOCK);

  function locate(positions: Float64Array, start: number, found: Uint8Array): number {
    let n = 0;
    for (let at = start, end = Math.min(start + BLOCK, found.length); at < end; at++) {
      lattice.locate(positions, at);
      if (!lattice.contains(LINEAR_TOLERANCE)) continue;
      found[at] = 1;
      located[n] = at;
      located[n + 1] = x.index + x.size * (y.index + y.size * z.index);
      located[n + 2] = x.index + cellsX * (y.index + cellsY * z.index);
      fractions[n++] = x.fraction, fractions[n++] = y.fraction, fractions[n++] = z.fraction;
    }
    return n;
  }

  function copy({ components, values }: Field, c: number, end: number, out: Float64Array): void {
    for (let n = 0; n < end; n += 3) {
      out[located[n] * components + c] = values[located[n + 2] * components + c];
    }
  }

  function blend({ components, values: v }: Field, c: number, end: number, out: Float64Array) {
    const dx = x.size > 1 ? components : 0, dy = y.size > 1 ? components * x.size : 0;
    const dz = z.size > 1 ? components * x.size * y.size : 0;
    for (let n = 0; n < end; n += 3) {
      const r = fractions[n], s = fractions[n + 1], t = fractions[n + 2];
      // A layer without weight is not read, so that a NaN there does no harm.
      const first = located[n + 1] * components + c;
      const x0 = first + (r < 1 ? 0 : dx), x1 = first + (r > 0 ? dx : 0);
      const y0 = s < 1 ? 0 : dy, y1 = s > 0 ? dy : 0, z0 = t < 1 ? 0 : dz, z1 = t > 0 ? dz : 0;
      const low = (1 - s) * ((1 - r) * v[x0 + y0 + z0] + r * v[x1 + y0 + z0]) +
        s * ((1 - r) * v[x0 + y1 + z0] + r * v[x1 + y1 + z0]);
      const high = (1 - s) * ((1 - r) * v[x0 + y0 + z1] + r * v[x1 + y0 + z1]) +
        s * ((1 - r) * v[x0 + y1 + z1] + r * v[x1 + y1 + z1]);
      out[located[n] * components + c] = (1 - t) * low + t * high;
    }
  }

  return (positions, { found, values }) => {
    for (let start = 0; start < found.length; start += BLOCK) {
      const end = locate(positions, start, found);
      fields.forEach((field, f) => {
        const fill = field.on === "cells" ? copy : blend;
        for (let c = 0; c < field.components; c++) fill(field, c, end, values[f]);
      });
    }
  };
}

/** Catmull-Rom splines, with the samples at the border repeated. The steps must be even. */
export function prepareCubic(lattice: Lattice, { fields }: MethodOptions): Method {
  const stencil = new Stencil(fields, 64);
  return (positions, batch) => {
    for (let at = 0; at < batch.found.length; at++) {
      lattice.locate(positions, at);
      if (!lattice.contains(CUBIC_TOLERANCE)) continue;
      stencil.nodes[0] = 0;
      stencil.weights[0] = 1;
      const layers = spread(stencil, 1, lattice.z), rows = spread(stencil, layers, lattice.y);
      stencil.write(batch, at, spread(stencil, rows, lattice.x));
    }
  };
}

/** Turns each of `count` entries into four along a faster axis, and gives the new count. */
function spread({ nodes, weights }: Stencil, count: number, axis: Axis): number {
  const { size, index, fraction: t } = axis, s = 1 - t;
  if (size === 1) return count;
  for (let i = count - 1; i >= 0; i--) {
    const first = nodes[i] * size, half = weights[i] / 2;
    nodes[4 * i] = first + Math.max(index - 1, 0);
    nodes[4 * i + 1] = first + index;
    nodes[4 * i + 2] = first + index + 1;
    nodes[4 * i + 3] = first + Math.min(index + 2, size - 1);
    weights[4 * i] = -half * t * s * s;
    weights[4 * i + 1] = half * ((3 * t - 5) * t * t + 2);
    weights[4 * i + 2] = half * ((4 - 3 * t) * t + 1) * t;
    weights[4 * i + 3] = -half * t * t * s;
  }
  return 4 * count;
}
