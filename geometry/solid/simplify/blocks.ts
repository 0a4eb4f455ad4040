/**
 * The library's quadrics are in float32, so errors below about 3e-4 of a mesh's size are mere noise to it.
 * Under a finer tolerance the mesh is simplified block by block, each with all the digits to itself.
 */

import type { Simplifier } from "../../../core/wasm_packages.ts";
import { List } from "../../../core/lists.ts";
import { boundsOf } from "../../model/bounds.ts";
import { gather, sequence } from "../../model/cells.ts";
import { compact } from "../../model/unused.ts";
import { remembered } from "../../model/remembered.ts";
import { bindCollapse, type Collapse, type WedgeMesh } from "./meshoptimizer.ts";

/** The share of a block's side that the tolerance should be. */
const CLEAR = 2e-3;
/** The borders of blocks with fewer triangles than about this would be in the way. */
const LEAST_TRIANGLES = 4000;

/** The numbers of the triangles in each cube of a grid, and 1 for each vertex that several use. */
function sortIntoBlocks(
  { positions, triangles, vertexOf }: WedgeMesh,
  origin: readonly number[],
  side: number,
): { blocks: Uint32Array[]; shared: Uint8Array } {
  const lists = new Map<number, List<Uint32Array>>(), create = () => new List(Uint32Array);
  const owners = new Int32Array(positions.length / 3), shared = new Uint8Array(owners.length);
  for (let at = 0; at < triangles.length; at += 3) {
    let block = 1;
    for (let k = 0; k < 3; k++) {
      block = 512 * block + Math.floor((positions[3 * triangles[at] + k] - origin[k]) / side);
    }
    remembered(lists, block, create).push(at / 3);
    for (let k = at; k < at + 3; k++) {
      const vertex = vertexOf ? vertexOf[triangles[k]] : triangles[k];
      if ((owners[vertex] ||= block) !== block) shared[vertex] = 1;
    }
  }
  const blocks = [...lists.values()].map((list) => list.toArray());
  return { blocks, shared: vertexOf ? gather(shared, 1, vertexOf) : shared };
}

/** As {@linkcode bindCollapse}, but a collapse down to a tolerance alone is as exact as that needs. */
export function withBlocks(
  library: Simplifier,
  mesh: WedgeMesh,
): { collapse: Collapse; size: number } {
  const { positions, values = new Float32Array(0) } = mesh, { min } = boundsOf(positions)!;
  const whole = bindCollapse(library, mesh), count = positions.length / 3;
  const collapseEach = (
    blocks: Uint32Array[],
    all: Uint32Array,
    tolerance: number,
    locked: Uint8Array,
  ): Uint32Array => {
    const kept = new List(Uint32Array);
    for (const block of blocks) {
      const { indices: triangles, picks = sequence(count) } = compact(gather(all, 3, block), count);
      const { collapse } = bindCollapse(library, {
        positions: gather(positions, 3, picks),
        values: gather(values, values.length / count, picks),
        triangles,
      });
      kept.append(gather(picks, 1, collapse(triangles, 0, tolerance, gather(locked, 1, picks))));
    }
    return kept.toArray();
  };
  const collapse: Collapse = (triangles, aim, tolerance, locked = new Uint8Array(count)) => {
    const most = Math.sqrt(triangles.length / 3 / LEAST_TRIANGLES);
    const side = Math.max(tolerance / CLEAR, whole.size / most);
    if (aim > 0 || !(side < whole.size)) return whole.collapse(triangles, aim, tolerance, locked);
    // Each grid is shifted, and frees what has so far lain on borders.
    const waiting = new Uint8Array(count).fill(1);
    for (const shift of [0, 1 / 3, 2 / 3]) {
      const origin = min.map((x) => x - shift * side);
      const { blocks, shared } = sortIntoBlocks({ ...mesh, triangles }, origin, side);
      const held = shared.map((isShared, i) => isShared | locked[i] | 1 - waiting[i]);
      triangles = collapseEach(blocks, triangles, tolerance, held);
      for (let i = 0; i < count; i++) waiting[i] &= shared[i];
    }
    return triangles;
  };
  return { collapse, size: whole.size };
}
