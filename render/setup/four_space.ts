/** A finite picture of geometry whose w reaches zero: its vertices are taken as points of 4-space. */

import { applyNTransform, movePoints } from "../../geometry/transform/apply_matrix.ts";
import { type BoundsOptions, isInWorld } from "../../geometry/model/extent.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import { isAffine } from "../../geometry/math/matrix.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { diceOf, toMesh } from "../../geometry/shapes/tessellate.ts";
import { type Leaf, walkWithinLimits } from "../../geometry/model/walk.ts";

/** The eye is on the w axis, this many times as far out as the furthest vertex. */
const DISTANCE = 2.5;

type Moved = Mesh & { readonly positions: Float64Array; readonly w: Float64Array };

/** Whether w says more than a weight, as which patches and spheres have it. */
function hasFourth({ shape, matrix, ntransform }: Leaf): boolean {
  const isWeighted = shape.kind === "patches" || shape.kind === "sphere";
  return !isAffine(matrix) || !!ntransform || !isWeighted && "w" in shape && !!shape.w;
}

/** The leaf's mesh in the world, with arrays of its own and without normals. */
function movedMesh(leaf: Leaf, options: BoundsOptions): Moved {
  const { shape, matrix, ntransform, appearance, name } = leaf;
  const own = toMesh(shape, { ...options, dice: diceOf(appearance, options) });
  const mesh = ntransform ? applyNTransform(own, ntransform, options) : own;
  const w = new Float64Array(vertexCount(mesh)), positions = new Float64Array(3 * w.length);
  movePoints(mesh, matrix, positions, w, 0);
  return { ...mesh, positions, w, normals: undefined, cornerNormals: undefined, appearance, name };
}

/** Makes every w positive. The space w = 1, where plain vertices are, stays as it is. */
function project(meshes: readonly Moved[]): void {
  let low = 0, high = -Infinity;
  for (const { w } of meshes) {
    for (const value of w) {
      if (Number.isFinite(value)) low = Math.min(low, value), high = Math.max(high, value);
    }
  }
  const eye = DISTANCE * Math.max(1, high, -low);
  for (const { positions, w } of meshes) {
    // With one sign throughout, these are ordinary points.
    if (high < 0) { for (const part of [positions, w]) part.forEach((x, i) => part[i] = -x); }
    else w.forEach((x, i) => w[i] = (eye - x) / (eye - 1));
  }
}

/**
 * `geom` as seen in perspective from far along the w axis: a hypercube is a cube within a cube.
 *
 * @throws {OoglError} If the geometry is past a limit.
 */
export function seenFromFourSpace(geom: Geom, options: BoundsOptions = {}): Geom {
  const leaves = walkWithinLimits(geom, { ...options, display: true }), moved: Moved[] = [];
  const items = Array.from(leaves, (leaf): Geom => {
    if (isInWorld(leaf) && hasFourth(leaf)) return moved[moved.push(movedMesh(leaf, options)) - 1];
    const { shape, matrix, ntransform, appearance, location, name } = leaf;
    const placed = { transform: { matrix }, ntransform, location };
    return { kind: "instance", geom: shape, ...placed, appearance, name };
  });
  project(moved);
  return { kind: "list", items };
}
