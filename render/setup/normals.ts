/** The normals that a mesh is drawn with where it has none, as summed by `kernels/raster/normals.ts`. */

import { cellCount, gather } from "../../geometry/model/cells.ts";
import type { Cells, Floats } from "../../geometry/model/geom.ts";
import { samePosition } from "../../geometry/spatial/same_position.ts";
import { BATCH, SampleBuffer } from "../raster/sample_buffer.ts";

/** What the normals are made from. */
export interface Sheet {
  readonly points: Floats;
  readonly faces: Cells;
  /** What makes the mesh about 2⁴⁰ across. */
  readonly scale: number;
  /** Whether points that differ only by rounding are one, as sin 2π and 0 are at a grid's seam. */
  readonly isRounded: boolean;
}

export interface SummedNormals {
  /** x, y, z for each vertex, of any length. */
  readonly values: Float32Array;
  /** 1 for each vertex that may be on a crease; with no crease angle, where a face opposes the others. */
  readonly rough: Uint8Array;
  /** For each vertex the first at its position, if a seam has been closed. */
  readonly firsts?: Uint32Array;
}

function mostCorners({ offsets }: Cells): number {
  let most = 0;
  for (let from = 0, count = offsets.length - 1; from < count; from += BATCH) {
    most = Math.max(most, offsets[Math.min(from + BATCH, count)] - offsets[from]);
  }
  return most;
}

/** Adds up the faces of the `open` vertices that lie together. `list` has room for a batch of pairs. */
function closeSeams(
  { kernel }: SampleBuffer,
  { points, scale, isRounded }: Sheet,
  open: Uint32Array,
  list: Uint32Array,
): Uint32Array | undefined {
  const own = 3 * open.length === points.length ? points : gather(points, 3, open);
  const places = isRounded ? new Float64Array(own).map((x) => Math.round(x * scale) + 0) : own;
  const { map, firsts } = samePosition(places);
  if (firsts.length === open.length) return undefined;
  const joined = new Uint32Array(points.length / 3);
  for (let vertex = 0; vertex < joined.length; vertex++) joined[vertex] = vertex;
  for (const adds of [1, 0]) {
    for (let i = 0; i < open.length;) {
      let count = 0;
      for (; i < open.length && count < BATCH; i++) {
        const first = list[2 * count] = joined[open[i]] = open[firsts[map[i]]];
        count += +((list[2 * count + 1] = open[i]) !== first);
      }
      kernel.joinVertices(list.byteOffset, count, adds);
    }
  }
  return joined;
}

/**
 * With a `crease` in degrees, faces count by their angles, and across seams. Without, they count by their
 * areas, as in Geomview. The work is done in the memory of `buffers`, which must hold no mesh.
 */
export function sumNormals(
  sheet: Sheet,
  crease: number | undefined,
  buffers: SampleBuffer = SampleBuffer.spare(),
): SummedNormals {
  const { points, faces, scale } = sheet, { kernel } = buffers, count = points.length / 3;
  const listSize = Math.max(2 * BATCH, mostCorners(faces) + BATCH + 1);
  const sums = buffers.borrow(28 * count + points.byteLength + 4 * listSize + 64);
  const spreads = sums + 16 * count + 16,
    positions = spreads + 8 * count,
    { buffer } = kernel.memory;
  const list = new Uint32Array(buffer, positions + points.byteLength, listSize);
  const areDoubles = points instanceof Float64Array, byAngle = crease !== undefined;
  new (areDoubles ? Float64Array : Float32Array)(buffer, positions, points.length).set(points);
  kernel.startNormals(positions, +areDoubles, sums, spreads, count, scale, +byAngle);
  for (let from = 0, { offsets, indices } = faces; from < cellCount(faces); from += BATCH) {
    const to = Math.min(from + BATCH, cellCount(faces));
    list.set(offsets.subarray(from, to + 1));
    list.set(indices.subarray(offsets[from], offsets[to]), BATCH + 1);
    kernel.addFaces(list.byteOffset, list.byteOffset + 4 * (BATCH + 1), to - from);
  }
  const start = list.byteOffset + list.byteLength;
  let end = start;
  for (let from = 0; byAngle && from < count; from += BATCH) {
    end = kernel.listOpen(from, Math.min(from + BATCH, count), end) >>> 0;
  }
  const open = new Uint32Array(buffer, start, (end - start) / 4);
  const firsts = open.length > 1 ? closeSeams(buffers, sheet, open, list) : undefined;
  const chord = 2 * Math.sin(Math.min(crease ?? 90, 90) * Math.PI / 360);
  for (let from = 0; from < count; from += BATCH) {
    kernel.finishNormals(from, Math.min(from + BATCH, count), chord);
  }
  const values = new Float32Array(buffer, sums, 3 * count).slice();
  return { values, rough: new Uint8Array(buffer, spreads, count).slice(), firsts };
}
