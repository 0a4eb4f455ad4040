/** What framing and the choice of a style need to know of some geometry. Nothing is copied. */

import { norm } from "../../geometry/math/packed.ts";
import { applyNTransform, movePoints } from "../../geometry/transform/apply_matrix.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import { type Bounds, boundsOf } from "../../geometry/model/bounds.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import { type BoundsOptions, isInWorld, unionOf } from "../../geometry/model/extent.ts";
import type { Floats, Geom, Mesh, Shape, Vertices } from "../../geometry/model/geom.ts";
import { IDENTITY, isAffine, type Matrix, type Vec3 } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { toMesh } from "../../geometry/shapes/tessellate.ts";
import { walk } from "../../geometry/model/walk.ts";
import { cached, type SetupOptions } from "./options.ts";

/** Vertices that are moved at a time. */
const BLOCK = 4096;
/** Past this many vertices in all, the corners of its box stand for each further copy of a shape. */
const EXACT_VERTICES = 2e6;
/** Fine enough that a finer dicing stays within the picture's margin. */
const DICE = 10;
const SAMPLED_COPIES = 64;

/** Lines and points, counted by their vertices. */
export interface Strokes {
  /** Separate points. */
  points: number;
  /** Points, and vertices of lines. */
  all: number;
  /** Those whose colour would be lost on white. */
  pale: number;
  /** Points whose appearance gives them a size. */
  sized: number;
}

/** x, y, z of each corner of a box. */
export function cornersOf({ min, max }: Bounds): Float64Array {
  return Float64Array.from({ length: 24 }, (_, i) => ((i / 3 | 0) >> i % 3 & 1 ? max : min)[i % 3]);
}

/** Few vertices that enclose a mesh. */
function hullOf(mesh: Mesh): Vertices {
  const box = mesh.w || vertexCount(mesh) <= 8 ? null : boundsOf(mesh.positions);
  return box ? { positions: cornersOf(box) } : mesh;
}

/** The brightness of the colour that begins at `colors[at]`, by the weights of Rec. 709. */
export function luminanceAt(colors: ArrayLike<number>, at: number): number {
  return 0.21 * colors[at] + 0.72 * colors[at + 1] + 0.07 * colors[at + 2];
}

const isPale = (colors: ArrayLike<number>, at: number): boolean => luminanceAt(colors, at) > 0.75;

/** The strokes of a mesh, and how many of them have no colour of their own. */
function strokesOf(mesh: Mesh): Strokes & { plain: number } {
  const count = { points: 0, all: 0, pale: 0, sized: 0, plain: 0 }, { faces, lines, colors } = mesh;
  const add = (size: number, vertex: number, own: Floats | undefined, cell: number): void => {
    count.all += size;
    if (size === 1) count.points++;
    if (own && own[4 * cell] >= 0) count.pale += size * +isPale(own, 4 * cell);
    else if (colors && colors[4 * vertex] >= 0) count.pale += size * +isPale(colors, 4 * vertex);
    else count.plain += size;
  };
  for (const cells of [faces, lines]) {
    if (!cells) continue;
    const { offsets, indices } = cells, own = cells === faces ? mesh.faceColors : mesh.lineColors;
    for (let i = 0, most = cells === faces ? 2 : Infinity; i + 1 < offsets.length; i++) {
      const size = offsets[i + 1] - offsets[i];
      if (size <= most) add(size, indices[offsets[i]], own, i);
    }
  }
  if (cellCount(faces) + cellCount(lines) === 0) {
    for (let i = 0; i < vertexCount(mesh); i++) add(1, i, undefined, 0);
  }
  return count;
}

/** The extent and the kinds of what a hierarchy draws. */
export class Statistics {
  /** Around the finite vertices; `null` if there are none. */
  readonly box: Bounds | null = null;
  /** The same for each full one of the `blocks`, by its number. */
  readonly blockBoxes: Map<number, Bounds> = new Map();
  /** The middle of the box. */
  readonly center: Vec3 = [0, 0, 0];
  /** Half the box's diagonal; for a single point or none, a length to suit its position. */
  readonly radius: number = 1;
  /** The lines and points. */
  readonly strokes: Strokes = { points: 0, all: 0, pale: 0, sized: 0 };
  /** The first few copies that have faces. */
  readonly surfaces: {
    readonly mesh: Mesh;
    readonly appearance: Appearance;
    readonly matrix: Matrix;
  }[] = [];
  /** Vertices of all copies. */
  readonly vertices: number = 0;
  /** Whether some vertex is at or past infinity, so that faces may reach round the eye. */
  isUnbounded = false;
  /** Whether some texture tints a surface whose colour is left to the style. */
  readonly hasBareTexture: boolean = false;
  /** The most coordinates that a vertex has, of those that no ntransform brings into view. */
  readonly dimension: number = 3;
  #ballRadius?: number;
  readonly #copies: () => Iterable<[Vertices, Matrix]>;
  readonly #points = new Float64Array(3 * BLOCK);
  readonly #weights = new Float64Array(BLOCK);

  /** Measures what `geom` places in the world; what it fixes to the camera is left out. */
  constructor(
    geom: Geom,
    { limits, dice = DICE, extent = true }: BoundsOptions & { extent?: boolean } = {},
  ) {
    const leaves = walk(geom, { limits, dice, display: true }), meshes = new Map<Shape, Mesh>();
    const meshOf = (shape: Shape) =>
      remembered(meshes, shape, () => toMesh(shape, { dice, limits }));
    const corners = new Map<Mesh, Vertices>();
    this.#copies = function* () {
      let seen = 0;
      for (const leaf of leaves) {
        if (!isInWorld(leaf)) continue;
        const mesh = meshOf(leaf.shape), { matrix, ntransform } = leaf;
        if (ntransform) yield [applyNTransform(mesh, ntransform, { limits }), matrix];
        else if (seen < EXACT_VERTICES || !isAffine(matrix)) yield [mesh, matrix];
        else yield [remembered(corners, mesh, () => hullOf(mesh)), matrix];
        seen += vertexCount(mesh);
      }
    };
    const counted = new Map<Mesh, ReturnType<typeof strokesOf>>();
    for (const { shape, appearance, matrix, ntransform } of leaves) {
      const mesh = meshOf(shape), own = remembered(counted, mesh, () => strokesOf(mesh));
      this.vertices += vertexCount(mesh);
      if (this.surfaces.length < SAMPLED_COPIES && mesh.faces.indices.length > 2) {
        this.surfaces.push({ mesh, appearance, matrix });
      }
      this.hasBareTexture ||= !!appearance.texture && appearance.texturing !== false &&
        !appearance.material?.diffuse;
      if (!ntransform) this.dimension = Math.max(this.dimension, mesh.dimension ?? 3);
      this.strokes.points += own.points;
      if (appearance.linewidth !== undefined) this.strokes.sized += own.points;
      this.strokes.all += own.all;
      this.strokes.pale += own.pale + own.plain * +isPale(appearance.material?.edgecolor ?? [], 0);
    }
    if (!extent) return;
    let index = 0;
    for (const block of this.blocks()) {
      const box = boundsOf(block);
      if (box && block.length === 3 * BLOCK) this.blockBoxes.set(index, box);
      this.box = unionOf(this.box, box), index++;
    }
    if (!this.box) return;
    const { min, max } = this.box, middle = (k: number) => min[k] / 2 + max[k] / 2;
    this.center = [middle(0), middle(1), middle(2)];
    const radius = Math.hypot(...max.map((high, k) => high / 2 - min[k] / 2));
    const distance = Math.hypot(...this.center);
    this.radius = radius > 1e-15 * distance ? radius : Math.max(1, 1e-6 * distance);
  }

  /** How far the furthest finite vertex is from the centre. */
  ballRadius(): number {
    if (this.#ballRadius !== undefined) return this.#ballRadius;
    const [x, y, z] = this.center;
    let most = 0;
    for (const p of this.blocks()) {
      for (let at = 0; at < p.length; at += 3) {
        const distance = norm(p[at] - x, p[at + 1] - y, p[at + 2] - z);
        if (distance > most && distance < Infinity) most = distance;
      }
    }
    return this.#ballRadius = most;
  }

  /** The vertices in the world, some not finite. Each block is overwritten by the next. */
  *blocks(): Generator<Floats> {
    const points = this.#points, weights = this.#weights;
    for (const [{ positions, w }, matrix] of this.#copies()) {
      for (let start = 0; 3 * start < positions.length; start += BLOCK) {
        const part = positions.subarray(3 * start, 3 * (start + BLOCK));
        if (matrix === IDENTITY && !w) {
          yield part;
          continue;
        }
        const block = { positions: part, w: w?.subarray(start, start + BLOCK) };
        movePoints(block, matrix, points, weights, 0);
        const divides = w || !isAffine(matrix);
        if (divides && divide(points, weights, part.length)) this.isUnbounded = true;
        yield points.subarray(0, part.length);
      }
    }
  }
}

/** Those of `geom`. Without `extent` there is no box, which takes a pass over every copy. */
export function statisticsOf(geom: Geom, options: SetupOptions, extent = true): Statistics {
  const make = () => new Statistics(geom, { dice: options.dice, limits: options.limits, extent });
  return cached(geom, [extent ? "statistics" : "counts"], options, make);
}

/**
 * Divides by w, and tells whether any point was at or past infinity: such a one is never drawn, and
 * becomes NaN. A w that is tiny beside the others is zero but for rounding.
 */
function divide(points: Float64Array, weights: Float64Array, length: number): boolean {
  let tiny = 0, least = Infinity;
  for (let i = 0; 3 * i < length; i++) {
    if (1e-12 * weights[i] > tiny) tiny = 1e-12 * weights[i];
    if (weights[i] < least) least = weights[i];
  }
  for (let i = 0; i < length; i++) {
    const w = weights[i / 3 | 0];
    points[i] = w > tiny ? points[i] / w : NaN;
  }
  return least <= tiny;
}
