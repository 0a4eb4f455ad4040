/** Moves geometry in N dimensions. Axes are numbered from 0, so that x, y and z are 0, 1 and 2. */

import { OoglError } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { allFinite } from "../../core/lists.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { Appearance } from "../model/appearance.ts";
import { applyNTransform } from "../transform/apply_matrix.ts";
import { uniformCells } from "../model/cells.ts";
import { flatten, type FlattenOptions, pieceMaker } from "../model/flatten.ts";
import type { Box, Draft, Geom, Mesh, NTransform, Shape } from "../model/geom.ts";
import { asScene, mapShapes } from "../model/hierarchy.ts";
import { mergePieces, type Piece } from "../model/merge.ts";
import { cosineAndSine } from "../transform/motions.ts";
import { higherCount } from "../model/attributes.ts";
import { vertexCount } from "../model/select.ts";
import { toMesh } from "../shapes/tessellate.ts";
import { walkWithinLimits } from "../model/walk.ts";

/** Options of {@linkcode transformN}. */
export interface DimensionOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** Take the w of 3-D points, as in a 4OFF, for axis 3 rather than divide by it. */
  readonly wAsAxis?: boolean;
}

/** Refuses axes that are not different whole numbers from 0. */
export function checkAxes(axes: readonly number[]): void {
  const whole = axes.every((axis) => Number.isSafeInteger(axis) && axis >= 0);
  if (whole && new Set(axes).size === axes.length) return;
  throw new OoglError(`axes must be different whole numbers from 0, not ${axes.join(",")}`);
}

/**
 * The rotation that turns axis `from` towards axis `to` and leaves all others alone. It is exact at
 * multiples of 90 degrees.
 *
 * @throws {OoglError} If the axes are not two different whole numbers from 0.
 * @example A quarter turn takes x to the fourth axis
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * deepStrictEqual(planeRotation(0, 3, 90).values.slice(5, 10), [0, 0, 0, 0, 1]);
 * ```
 */
export function planeRotation(
  from: number,
  to: number,
  degrees: number,
  options: LimitOptions = {},
): NTransform {
  checkAxes([from, to]);
  const size = Math.max(from, to, 2) + 2, i = from + 1, j = to + 1;
  checkLimit(options, "elements", size ** 3, "terms in a product of ntransforms");
  const values = Array.from({ length: size * size }, (_, at): number => at % (size + 1) ? 0 : 1);
  const [cos, sin] = cosineAndSine(degrees);
  values[i * size + i] = values[j * size + j] = cos + 0;
  values[i * size + j] = sin + 0;
  values[j * size + i] = 0 - sin;
  return { rows: size, columns: size, values };
}

/** Every edge of an N-dimensional box. Corner `i` is high on the axes whose bits `i` has. */
function hypercube(box: Box, options: LimitOptions): Shape {
  const dimension = box.dimension!, further = dimension - 3, count = 2 ** dimension;
  checkLimit(options, "elements", dimension * count, "coordinates of a box's corners");
  const positions = new Float64Array(3 * count), higher = new Float64Array(further * count);
  const ends = new Uint32Array(dimension * count);
  for (let corner = 0, at = 0; corner < count; corner++) {
    for (let axis = 0; axis < dimension; axis++) {
      const end = corner >> axis & 1, w = box.w?.[end] ?? 1;
      if (axis < 3) positions[3 * corner + axis] = box.positions[3 * end + axis] / w;
      else higher[further * corner + axis - 3] = box.higher![further * end + axis - 3] / w;
      if (end) continue;
      ends[at++] = corner;
      ends[at++] = corner | 1 << axis;
    }
  }
  return { kind: "skeleton", dimension, positions, higher, lines: uniformCells(ends, 2) };
}

function withAllAxes(shape: Shape, options: DimensionOptions): Shape {
  if (shape.kind === "patches" || shape.kind === "sphere") return shape;
  const dimension = "dimension" in shape ? shape.dimension ?? 3 : 3;
  if (dimension > 3) return shape.kind === "box" ? hypercube(shape, options) : shape;
  if (!options.wAsAxis || shape.kind === "volume" || !shape.w) return shape;
  const { w, ...rest } = toMesh(shape);
  return w ? { ...rest, dimension: 4, higher: w } : shape;
}

/** The geometry as placed, N-dimensional meshes: one for each run of shapes of one appearance. */
export function placedMeshes(geom: Geom, options: DimensionOptions): Mesh[] {
  const leaves = walkWithinLimits(
    mapShapes(geom, (shape) => withAllAxes(shape, options), options),
    options,
  );
  const pieceOf = pieceMaker(options), runs: { appearance: Appearance; pieces: Piece[] }[] = [];
  for (const leaf of leaves) {
    const { appearance } = leaf;
    if (runs.at(-1)?.appearance !== appearance) runs.push({ appearance, pieces: [] });
    runs.at(-1)!.pieces.push(pieceOf(leaf));
  }
  return runs.map(({ appearance, pieces }) => ({
    ...mergePieces(pieces, options),
    ...Object.keys(appearance).length > 0 && { appearance },
  }));
}

/** The mesh without the vertices of which any coordinate is not finite, with a warning. */
export function finitePart(mesh: Mesh, options: DimensionOptions): Mesh {
  const { appearance, ...bare }: Draft<Mesh> = mesh, { higher } = mesh;
  if (higher && !allFinite(higher)) {
    const further = higherCount(mesh);
    bare.positions = mesh.positions.slice();
    for (let i = 0; i < vertexCount(mesh); i++) {
      if (!allFinite(higher.subarray(further * i, further * (i + 1)))) bare.positions[3 * i] = NaN;
    }
  }
  return { ...flatten(bare, { ...options, homogeneous: true }), ...appearance && { appearance } };
}

/**
 * The geometry with its points moved by an ntransform, which may change their dimension. Instances
 * are expanded, and shapes become meshes that keep their appearances. An N-dimensional box becomes
 * all the edges of its hypercube.
 *
 * @throws {OoglError} If the ntransform is not `rows` × `columns` finite numbers, or past a limit.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const point = { kind: "grid", nu: 1, nv: 1, positions: Float64Array.of(5, 0, 0) } as const;
 * const moved = transformN(point, planeRotation(0, 3, 90));
 * deepStrictEqual(moved.kind === "mesh" && moved.higher, Float64Array.of(5));
 * ```
 */
export function transformN(geom: Geom, t: NTransform, options: DimensionOptions = {}): Geom {
  if (t.values.length !== t.rows * t.columns || !allFinite(t.values)) {
    throw new OoglError(`the ntransform is not ${t.rows} × ${t.columns} finite numbers`);
  }
  const once = warningOnce(options), meshes = placedMeshes(geom, once);
  if (t.rows > 4 && meshes.some(({ w, higher }) => w && !higher)) {
    warn(
      once,
      "w-is-no-axis",
      "took the w of 3-D points for a divisor; it is an axis only on request",
    );
  }
  return asScene(
    meshes.map((mesh) => finitePart(applyNTransform(mesh, t, once), once)),
  );
}
