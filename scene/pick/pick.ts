/** What lies under a point of a picture. */

import { applyNTransform } from "../../geometry/transform/apply_matrix.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import { sequence } from "../../geometry/model/cells.ts";
import { isInWorld } from "../../geometry/model/extent.ts";
import type { Geom, Mesh, Shape, Space } from "../../geometry/model/geom.ts";
import { type Matrix, multiply } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { diceOf, toMesh } from "../../geometry/shapes/tessellate.ts";
import {
  type Leaf,
  pathIndices,
  type WalkOptions,
  walkWithinLimits,
} from "../../geometry/model/walk.ts";
import { framesOf, type View } from "../../render/setup/view.ts";
import { meetConformal } from "./conformal.ts";
import { type FaceFinder, indexFaces } from "./near_faces.ts";
import { type Contact, isBefore, RayTest } from "./ray.ts";

/** Options of {@linkcode pick}. */
export interface PickOptions extends Omit<WalkOptions, "frames" | "display"> {
  /** How near a vertex, edge, line or point must be, where the picture runs from −1 to 1. Default 0.02. */
  readonly tolerance?: number;
  /** Whether what its appearance hides can be picked. Default true. */
  readonly invisible?: boolean;
  /** Set if the view shows the conformal model, to the space of which it is one. */
  readonly conformal?: Space;
}

/** What was picked. Points are x, y, z, w in the shape's own coordinates, after any N-D transform. */
export interface Hit {
  /** The shape; its `matrix` takes the points to the world. */
  readonly leaf: Leaf;
  /** The indices of members and copies from the root down to the shape. */
  readonly path: readonly number[];
  /** Where the ray meets the shape, or the nearby vertex or point of an edge. */
  readonly point: readonly number[];
  /** The nearby vertex, if any. */
  readonly vertex?: { readonly index: number; readonly point: readonly number[] };
  /** The nearby edge or segment, if there is one and no vertex. */
  readonly edge?: { readonly indices: readonly number[]; readonly points: readonly number[] };
  /** The polygon, with its corners one after the other; absent for a line or a point. */
  readonly face?: { readonly index: number; readonly points: readonly number[] };
}

interface Found {
  readonly leaf: Leaf;
  readonly mesh: Mesh;
  readonly contact: Contact;
}

function pointsOf({ positions, w }: Mesh, vertices: Iterable<number>): number[] {
  return [...vertices].flatMap((v) => [...positions.subarray(3 * v, 3 * v + 3), w ? w[v] : 1]);
}

function hitOf({ leaf, mesh, contact }: Found): Hit {
  const { vertices, weights, face } = contact;
  const points = pointsOf(mesh, vertices), { offsets, indices } = mesh.faces;
  const point = [0, 1, 2, 3].map((k) =>
    contact.point?.[k] ?? weights.reduce((s, t, i) => s + t * points[4 * i + k], 0)
  );
  // The weights sum to 1 but for rounding.
  if (!mesh.w) point[3] = 1;
  const corners = face >= 0 && indices.subarray(offsets[face], offsets[face + 1]);
  return {
    leaf,
    path: pathIndices(leaf.path),
    point,
    ...vertices.length === 1 && { vertex: { index: vertices[0], point } },
    ...vertices.length === 2 && { edge: { indices: vertices, points } },
    ...corners && { face: { index: face, points: pointsOf(mesh, corners) } },
  };
}

/** Gives the mesh of a leaf, dicing each shape once. A cloud gets a cell for each of its points. */
function meshMaker(options: PickOptions): (leaf: Leaf) => Mesh {
  const known = new Map<Appearance, Map<Shape, Mesh>>();
  return ({ shape, appearance, ntransform }) => {
    const own = remembered(remembered(known, appearance, () => new Map()), shape, () => {
      const mesh = toMesh(shape, { ...options, dice: diceOf(appearance, options) });
      if (shape.kind !== "mesh" || mesh.faces.indices.length || mesh.lines) return mesh;
      const count = vertexCount(mesh);
      return { ...mesh, lines: { offsets: sequence(count + 1), indices: sequence(count) } };
    });
    return ntransform ? applyNTransform(own, ntransform, { limits: options.limits }) : own;
  };
}

/** Building a BVH costs about as much as this many passes over a mesh, so only repeated meshes get one. */
const PASSES_PER_BUILD = 8;

function faceFinders(): (mesh: Mesh) => FaceFinder | undefined {
  const known = new WeakMap<Mesh, { copies: number; finder?: FaceFinder }>();
  return (mesh) => {
    const entry = remembered(known, mesh, () => ({ copies: 0, finder: undefined }));
    if (++entry.copies === PASSES_PER_BUILD) entry.finder = indexFaces(mesh);
    return entry.finder;
  };
}

function nearest(leaves: Iterable<Leaf>, toRay: Matrix, options: PickOptions): Found | undefined {
  const { tolerance = 0.02, invisible = true, conformal, limits } = options;
  const meshOf = meshMaker(options), finderOf = faceFinders(), ray = new RayTest(tolerance);
  let best: Found | undefined;
  for (const leaf of leaves) {
    const { face = true, edge = false, vect = true } = leaf.appearance, mesh = meshOf(leaf);
    const shown = { faces: invisible || face, edges: edge, lines: invisible || vect };
    const contact = conformal && isInWorld(leaf)
      ? meetConformal(ray, mesh, shown, { space: conformal, matrix: leaf.matrix, toRay, limits })
      : ray.meet(mesh, multiply(leaf.matrix, toRay), shown, finderOf(mesh));
    if (contact && isBefore(contact, best?.contact)) best = { leaf, mesh, contact };
  }
  return best;
}

/**
 * The nearest thing that `view` shows at (x, y), where the picture runs from −1 to 1, rightwards
 * and upwards. Where nothing is hit, the outline of a polygon within the tolerance counts.
 *
 * @throws {OoglError} If the geometry is past a limit.
 */
export function pick(
  geom: Geom,
  view: View,
  [x, y]: readonly [number, number],
  options: PickOptions = {},
): Hit | undefined {
  const leaves = walkWithinLimits(geom, { ...options, frames: framesOf(view), display: true });
  const centring = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, -x, -y, 0, 1];
  const toRay = multiply(multiply(view.worldToCamera, view.projection), centring);
  const found = nearest(leaves, toRay, options);
  return found && hitOf(found);
}
