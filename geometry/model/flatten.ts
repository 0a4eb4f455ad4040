/** Any geometry as one mesh. */

import { counted } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import type { Appearance } from "./appearance.ts";
import { applyNTransform, applyTextureMatrix, divideByW } from "../transform/apply_matrix.ts";
import type { Geom, Location, Mesh, Shape } from "./geom.ts";
import type { GroupOptions } from "../spaces/group_elements.ts";
import { isIdentity } from "../math/matrix.ts";
import { mergePieces, type Piece } from "./merge.ts";
import { Painter } from "./paint.ts";
import { isFiniteAt } from "./bounds.ts";
import { filterVertices, vertexCount } from "./select.ts";
import { remembered } from "./remembered.ts";
import { diceOf, type DiceOptions, toMesh } from "../shapes/tessellate.ts";
import { type Leaf, walkWithinLimits } from "./walk.ts";

/** Options of {@linkcode flatten}. */
export interface FlattenOptions extends WarningOptions, GroupOptions, DiceOptions {
  /**
   * What becomes of vertices with w = 0 or coordinates that are not finite. By default they are
   * dropped, with their faces and lines and a warning; `"keep"` leaves their positions not finite.
   */
  readonly infinite?: "drop" | "keep";
  /** Keep w and higher coordinates, rather than divide by w and cut points to three coordinates. */
  readonly homogeneous?: boolean;
}

function followsCamera(location: Location | undefined): boolean {
  return location === "camera" || location === "ndc" || location === "screen";
}

/** Turns leaves into pieces, dicing and painting each shared shape once. */
export function pieceMaker(options: FlattenOptions): (leaf: Leaf) => Piece {
  const once = warningOnce(options);
  const diced = new Map<string, Map<Shape, Mesh>>();
  const looks = new Map<Appearance, (shape: Shape) => Mesh>();
  const lookOf = (appearance: Appearance): (shape: Shape) => Mesh => {
    const dice = diceOf(appearance, options), painter = new Painter(appearance);
    const plain = remembered(diced, `${dice}`, () => new Map<Shape, Mesh>());
    const painted = new Map<Shape, Mesh>(),
      dicing = { dice, limits: options.limits, onWarning: once.onWarning };
    const plainOf = (shape: Shape): Mesh => remembered(plain, shape, () => toMesh(shape, dicing));
    return (shape) => remembered(painted, shape, () => painter.paint(plainOf(shape)));
  };
  return ({ shape, appearance, matrix, ntransform, textureMatrix, name, location, origin }) => {
    if (followsCamera(location) || followsCamera(origin?.location)) {
      warn(once, "lost-location", "took camera, ndc and screen locations as world coordinates");
    }
    let mesh = remembered(looks, appearance, () => lookOf(appearance))(shape);
    if (ntransform) mesh = applyNTransform(mesh, ntransform, once);
    return { mesh: applyTextureMatrix(mesh, textureMatrix), matrix, part: name };
  };
}

function gathered(geom: Geom, options: FlattenOptions): Mesh {
  if (geom.kind === "mesh" && !geom.appearance) return geom;
  const leaves = walkWithinLimits(geom, options), pieceOf = pieceMaker(options);
  const [first, second] = leaves;
  if (first && !second && isIdentity(first.matrix)) {
    const { appearance: _, ...mesh } = pieceOf(first).mesh;
    return first.name === undefined ? mesh : { ...mesh, name: first.name };
  }
  return mergePieces({
    *[Symbol.iterator]() {
      for (const leaf of leaves) yield pieceOf(leaf);
    },
  }, options);
}

/** The mesh with its points divided by w and cut to three coordinates. */
function cartesian(mesh: Mesh): Mesh {
  const { dimension, higher: _, ...rest } = mesh;
  return mesh.w || dimension !== undefined ? divideByW(rest) : mesh;
}

function withoutInfinite(mesh: Mesh, options: WarningOptions): Mesh {
  const { positions, w } = mesh;
  if (allFinite(positions) && (!w || allFinite(w))) return mesh;
  const finite = filterVertices(mesh, (i) => isFiniteAt(positions, i) && isFinite(w?.[i] ?? 1));
  const lost = counted(vertexCount(mesh) - vertexCount(finite), "vertex", "vertices");
  const text = `left out ${lost} at infinity or not finite, and any faces and lines there`;
  warn(options, "infinite-vertices", text);
  return finite;
}

/**
 * Any geometry as one mesh: instances expanded, patches and spheres diced, volumes taken by their
 * outer surface, nothing welded, and the order of vertices and faces kept. Appearances become colours
 * and materials; their switches, such as `face`, change nothing. A plain mesh is returned as it is.
 *
 * @throws {OoglError} For a cycle, or a result past the limits, before memory is taken.
 * @example A sphere of eight octants, each of 4 × 4 points
 * ```ts
 * import { strictEqual } from "node:assert";
 * const mesh = flatten({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { dice: 4 });
 * strictEqual(mesh.positions.length / 3, 8 * 16);
 * ```
 */
export function flatten(geom: Geom, options: FlattenOptions = {}): Mesh {
  const whole = gathered(geom, options), mesh = options.homogeneous ? whole : cartesian(whole);
  return options.infinite === "keep" ? mesh : withoutInfinite(mesh, options);
}

/**
 * Several objects as one mesh, each flattened in turn and none welded. What only some have, such as
 * colours or a field, is NaN on the others, and the names of objects become `parts`.
 *
 * @throws {OoglError} As {@linkcode flatten} does.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const square = { kind: "quads", positions: Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0) } as const;
 * const both = merge([{ ...square, name: "lid" }, { ...square, name: "base" }]);
 * deepStrictEqual([both.positions.length / 3, both.parts], [8, ["lid", "base"]]);
 * ```
 */
export function merge(geoms: Iterable<Geom>, options: FlattenOptions = {}): Mesh {
  return flatten({ kind: "list", items: [...geoms] }, options);
}
