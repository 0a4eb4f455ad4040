/** The box around a hierarchy, found without expanding it. */

import { checkLimit } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import { applyNTransform, movePoints } from "../transform/apply_matrix.ts";
import { type Bounds, boundsOf } from "./bounds.ts";
import { noCells } from "./cells.ts";
import type { Geom, Mesh, Shape, Vertices } from "./geom.ts";
import type { GroupOptions } from "../spaces/group_elements.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { hullPoints } from "../volume/layout_parts.ts";
import { IDENTITY, isAffine, keepsAxes, type Matrix, type Vec3 } from "../math/matrix.ts";
import { remembered } from "./remembered.ts";
import { vertexCount } from "./select.ts";
import { diceOf, type DiceOptions, toMesh } from "../shapes/tessellate.ts";
import { type Leaf, walk } from "./walk.ts";

/** Options of {@linkcode bounds}. */
export interface BoundsOptions extends WarningOptions, GroupOptions, DiceOptions {}

/** Vertices that are moved at a time. */
const BLOCK = 4096;
const points = /* @__PURE__ */ new Float64Array(3 * BLOCK);
const weights = /* @__PURE__ */ new Float64Array(BLOCK);

function pairwise(pick: (a: number, b: number) => number, a: Vec3, b: Vec3): Vec3 {
  return [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])];
}

/** The box around two boxes, either of which may be empty. */
export function unionOf(a: Bounds | null, b: Bounds | null): Bounds | null {
  if (!a || !b) return a ?? b;
  return { min: pairwise(Math.min, a.min, b.min), max: pairwise(Math.max, a.max, b.max) };
}

function contains(outer: Bounds, { min, max }: Bounds): boolean {
  return min.every((low, k) => low >= outer.min[k] && max[k] <= outer.max[k]);
}

function blockBounds(block: Vertices, m: Matrix): Bounds | null {
  const { length } = block.positions, divides = block.w || !isAffine(m);
  movePoints(block, m, points, divides ? weights : undefined, 0);
  for (let i = 0; divides && i < length; i++) points[i] /= weights[i / 3 | 0];
  return boundsOf(points.subarray(0, length));
}

function movedBounds({ positions, w }: Vertices, m: Matrix): Bounds | null {
  if (m === IDENTITY && !w) return boundsOf(positions);
  let box: Bounds | null = null;
  for (let start = 0, end = BLOCK; 3 * start < positions.length; start = end, end += BLOCK) {
    const block = { positions: positions.subarray(3 * start, 3 * end), w: w?.subarray(start, end) };
    box = unionOf(box, blockBounds(block, m));
  }
  return box;
}

/** The box around the affine image of a box (Arvo, "Transforming axis-aligned bounding boxes"). */
function movedBox({ min, max }: Bounds, m: Matrix): Bounds {
  const corner = (pick: (a: number, b: number) => number): Vec3 => {
    const term = (i: number, k: number) => pick(min[i] * m[4 * i + k], max[i] * m[4 * i + k]);
    const along = (k: number): number => term(0, k) + term(1, k) + term(2, k) + m[12 + k] + 0;
    return [along(0), along(1), along(2)];
  };
  return { min: corner(Math.min), max: corner(Math.max) };
}

/** Whether a leaf stays put when the camera moves. */
export function isInWorld({ location, origin }: Leaf): boolean {
  return [location, origin?.location ?? "local"].every((at) => at === "local" || at === "global");
}

/**
 * The box around the vertices that flattening would give, or `null` if there are none. No copy is
 * stored. All the points of a volume count.
 * Points at infinity are left out, and so is what is located on the camera or the screen.
 *
 * @throws {OoglError} For a cycle, or if more vertices than the limit `elements` have to be moved.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(bounds({ kind: "sphere", radius: 1, center: [5, 0, 0] })?.max, [6, 1, 1]);
 * ```
 */
export function bounds(geom: Geom, options: BoundsOptions = {}): Bounds | null {
  if ("positions" in geom) return movedBounds(geom, IDENTITY);
  if (geom.kind === "sphere" && (geom.space ?? "euclidean") === "euclidean") {
    // However it is diced, its octants meet on the axes.
    const ends = [-geom.radius, geom.radius].flatMap((r) => geom.center.map((x) => x + r + 0));
    if (ends.every(Number.isFinite)) return boundsOf(Float64Array.from(ends));
  }
  const diced = new Map<string, Map<Shape, { mesh: Mesh; own: Bounds | null }>>();
  let box: Bounds | null = null, moved = 0;
  for (const leaf of walk(geom, options)) {
    if (!isInWorld(leaf)) continue;
    const { shape, matrix, ntransform } = leaf, dice = diceOf(leaf.appearance, options);
    const { mesh, own } = remembered(remembered(diced, `${dice}`, () => new Map()), shape, () => {
      const mesh: Mesh = shape.kind === "volume"
        ? { kind: "mesh", positions: hullPoints(withoutHidden(shape).layout), faces: noCells() }
        : toMesh(shape, { dice, limits: options.limits });
      return { mesh, own: movedBounds(mesh, IDENTITY) };
    });
    // The image of the shape's own box settles most copies without a look at their vertices.
    const outer = own && !ntransform && isAffine(matrix) && movedBox(own, matrix);
    if (outer && box && contains(box, outer)) continue;
    if (outer && keepsAxes(matrix)) box = unionOf(box, outer);
    else {
      checkLimit(options, "elements", moved += vertexCount(mesh), "vertices");
      const vertices = ntransform
        ? applyNTransform(mesh, ntransform, { limits: options.limits })
        : mesh;
      box = unionOf(box, movedBounds(vertices, matrix));
    }
  }
  return box;
}
