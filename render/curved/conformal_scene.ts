/** The conformal image of a scene, which may be too large to hold at once. */

import type { Geom } from "../../geometry/model/geom.ts";
import { projectLeaves, projectScene, type SceneOptions } from "../../geometry/spaces/project.ts";
import { checkMeshSize } from "../../geometry/model/mesh_size.ts";
import { type Leaf, walk } from "../../geometry/model/walk.ts";

/** Vertices before refinement: the most that are mapped once and kept, and those of a batch. */
const KEPT = 1 << 20, BATCH = 1 << 14;

/** Mapped geometry. */
export interface Mapped {
  /** All of it, or its first copies, which in a group are the nearest. */
  readonly geom: Geom;
  readonly deferred?: Deferred;
}

/** The copies of `source` after the first `skipped`, to be mapped `batch` at a time as they are drawn. */
export interface Deferred {
  readonly source: Geom;
  readonly options: SceneOptions;
  readonly skipped: number;
  readonly batch: number;
}

function* batchesOf(leaves: Iterable<Leaf>, skipped: number, size: number): Generator<Leaf[]> {
  let batch: Leaf[] = [];
  for (const leaf of leaves) {
    if (skipped-- <= 0 && batch.push(leaf) === size) yield batch, batch = [];
  }
  if (batch.length) yield batch;
}

/** `source` in the model that the options name, holding about `kept` of its vertices at most. */
export function mapScene(source: Geom, options: SceneOptions, kept: number = KEPT): Mapped {
  const leaves = walk(source, options), { vertices, instances } = leaves.size;
  if (vertices <= kept || instances < 2) return { geom: projectScene(source, options) };
  checkMeshSize(leaves.size, options);
  const copiesIn = (budget: number) => Math.ceil(budget * instances / vertices);
  const [first] = batchesOf(leaves, 0, copiesIn(kept / 4));
  const batch = copiesIn(Math.min(BATCH, kept)), plain = { ...options, onWarning: undefined };
  const deferred = { source, options: plain, skipped: first.length, batch };
  return { geom: projectLeaves(first, options), deferred };
}

/** Maps what was put off, one batch after another. */
export function* mapDeferred(
  deferred: Deferred,
  onWarning?: SceneOptions["onWarning"],
): Generator<Geom> {
  const { source, skipped, batch } = deferred, options = { ...deferred.options, onWarning };
  for (const leaves of batchesOf(walk(source, options), skipped, batch)) {
    yield projectLeaves(leaves, options);
  }
}
