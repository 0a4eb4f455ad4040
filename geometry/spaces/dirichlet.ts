/** The Dirichlet domain of a discrete group. */

import { OoglError } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { cornersOf, type Face, type Point, radiusOf } from "./dirichlet_polytope.ts";
import { type Cell, type Precision, searchCell } from "./dirichlet_search.ts";
import type { Cells, DiscreteGroup, Mesh, Space } from "../model/geom.ts";
import {
  checkDiscrete,
  displacement,
  gapBetween,
  groupSpace,
  inverseOf,
  lettersOf,
} from "./group_elements.ts";
import { IDENTITY, invert, type Matrix, multiply } from "../math/matrix.ts";
import { SAME_ELEMENT } from "./matrix_set.ts";
import { translation } from "../transform/motions.ts";
import { isIsometry, translationBetween, type Vec4 } from "./space.ts";
import { multiplyPoint } from "../math/vector.ts";

/** Options of {@linkcode dirichletDomain}. */
export interface DirichletOptions extends WarningOptions {
  /** x, y, z and perhaps w, in place of the group's own `center`. */
  readonly center?: readonly number[];
  /** Shrinks the domain about its centre; 1 if absent. The group's own `scale` is for drawing. */
  readonly scale?: number;
}

/** A domain about the origin, and the isometry that takes it to its place. */
export interface Domain {
  readonly faces: readonly Face[];
  readonly placement: Matrix;
  readonly space: Space;
}

/** Steps off a fixed centre, in no special direction. */
const NUDGES = [[0, 0, 0], [0.05, 0.08, 0.13], [0.17, -0.06, 0.1], [-0.11, 0.29, 0.19]];
const GRAY = [0.7, 0.7, 0.7, 1];

function placementOf(center: readonly number[], space: Space): Matrix {
  const [x, y, z, w = 1] = center, point: Vec4 = [x, y, z, w];
  if (space === "spherical" && w < 0) {
    return placementOf(point.map((v) => -v), space).map((v) => -v);
  }
  try {
    return translationBetween([0, 0, 0], point, { space });
  } catch (error) {
    if (!(error instanceof OoglError)) throw error;
    throw new OoglError(`the centre (${point.join(" ")}) of the group is not in ${space} space`);
  }
}

/** Files round their matrices; planes that should meet miss each other by some multiple of that. */
function precisionOf(letters: Matrix[], space: Space): Precision {
  const error = [1e-8, 1e-7, 1e-6, 1e-5].find((tolerance) =>
    letters.every((m) => isIsometry(m, { space, tolerance }))
  );
  return { space, tolerance: error === undefined ? 1e-3 : 100 * error };
}

function warnOfCell({ faces, isSettled }: Cell, space: Space, options: WarningOptions): void {
  if (!isSettled) {
    const text = "its Dirichlet domain keeps shrinking";
    warn(options, "not-discrete", `the group seems not to be discrete: ${text}`);
  }
  // The cut across an ideal vertex touches only true faces.
  const cuts = faces.filter(({ wall }) => !wall.element);
  const touching = cornersOf(cuts).length < cuts.flatMap(({ corners }) => corners).length;
  if (space === "euclidean" ? cuts.length > 0 : touching) {
    warn(options, "unbounded-domain", "the Dirichlet domain is unbounded, and was cut off");
  }
}

/** Finds the domain once, for any number of meshes. */
export function findDomain(group: DiscreteGroup, options: DirichletOptions = {}): Domain {
  const space = groupSpace(group), letters = lettersOf(group, options);
  const start = placementOf(options.center ?? group.center ?? [0, 0, 0], space);
  const seenFrom = (placement: Matrix): Matrix[] =>
    letters.map((m) => multiply(multiply(placement, m), invert(placement) ?? IDENTITY));
  const moves = seenFrom(start).map((m) => displacement(m, space)).filter((d) => d >= SAME_ELEMENT);
  const unit = space === "euclidean" && moves.length ? moves.reduce((a, b) => Math.min(a, b)) : 1;
  for (const [x, y, z] of NUDGES) {
    const placement = multiply(translation([x * unit, y * unit, z * unit], { space }), start);
    const local = seenFrom(placement), cell = searchCell(local, precisionOf(letters, space));
    if (cell.isFixed) continue;
    checkDiscrete(cell.tried, local, options);
    warnOfCell(cell, space, options);
    return { faces: cell.faces, placement, space };
  }
  const text = "it has no Dirichlet domain, since some element all but fixes every centre tried";
  warn(options, "not-discrete", `the group seems not to be discrete: ${text}`);
  return { faces: [], placement: start, space };
}

/** Hues a golden angle apart, so that any number of them differ. */
function hue(index: number): number[] {
  const angle = index * Math.PI * (3 - Math.sqrt(5));
  return [...[0, 1, 2].map((k) => 0.62 + 0.33 * Math.cos(angle - k * 2 * Math.PI / 3)), 1];
}

/** An element and its inverse give the two faces of a pair. */
function pairColors(faces: readonly Face[], space: Space): Float64Array {
  const pairs: Matrix[][] = [];
  return Float64Array.from(faces.flatMap(({ wall: { element } }) => {
    if (!element) return GRAY;
    const close = SAME_ELEMENT * Math.max(1, Math.abs(element[15]));
    const known = pairs.findIndex((pair) => pair.some((m) => gapBetween(m, element) < close));
    return hue(
      known >= 0 ? known : pairs.push([element, inverseOf(element, space) ?? element]) - 1,
    );
  }));
}

function shrunk(points: Point[], scale: number): Point[] {
  // A projective scaling keeps faces flat, but cannot draw in what is a quarter turn away or more.
  const isFlat = scale === 1 || points.every((p) => p[3] > 0.1 * radiusOf(p) || p[3] === 1);
  return points.map((p) => {
    if (isFlat) return [p[0] * scale, p[1] * scale, p[2] * scale, p[3]];
    const angle = scale * Math.atan2(radiusOf(p), p[3]);
    return [...p.slice(0, 3).map((x) => x / radiusOf(p) * Math.sin(angle)), Math.cos(angle)];
  });
}

function cellsOf(lists: readonly (readonly number[])[]): Cells {
  const offsets = new Uint32Array(lists.length + 1);
  lists.forEach((list, i) => offsets[i + 1] = offsets[i] + list.length);
  return { offsets, indices: Uint32Array.from(lists.flat()) };
}

/** The faces of a domain, shrunk by `scale` about its centre. */
export function solidOf({ faces, placement: m, space }: Domain, scale: number): Mesh {
  const corners = cornersOf(faces), indices = new Map(corners.map((p, i) => [p, i]));
  const points = shrunk(corners, scale).map((point) => multiplyPoint(point, m));
  const keepsW = space === "spherical";
  const positions = points.flatMap((p) => p.slice(0, 3).map((x) => (keepsW ? x : x / p[3]) + 0));
  return {
    kind: "mesh",
    positions: Float64Array.from(positions),
    ...keepsW && { w: Float64Array.from(points, (p) => Math.abs(p[3]) < 1e-12 ? 0 : p[3]) },
    faces: cellsOf(faces.map((face) => face.corners.map((p) => indices.get(p)!))),
    faceColors: pairColors(faces, space),
  };
}

/** The edges of a domain, each once, but for those that only divide a face into pieces. */
export function outlineOf(domain: Domain): Mesh {
  const { faceColors: _, ...solid } = solidOf(domain, 1), { offsets, indices } = solid.faces;
  const edges = new Map<string, { ends: number[]; face: Face }>();
  domain.faces.forEach((face, f) => {
    indices.subarray(offsets[f], offsets[f + 1]).forEach((a, i, ring) => {
      const ends = [a, ring[(i + 1) % ring.length]].sort((p, q) => p - q), key = `${ends}`;
      if (edges.get(key)?.face.wall === face.wall) edges.delete(key);
      else edges.set(key, { ends, face });
    });
  });
  const lines = cellsOf([...edges.values()].map(({ ends }) => ends));
  return { ...solid, faces: cellsOf([]), lines };
}

/**
 * The points that are nearer to a group's centre than to any of its images, as a closed mesh in
 * projective coordinates, facing outward. Faces that the group pairs have one colour; grey ones cut
 * off ideal vertices and unbounded parts. A centre that some element fixes is first moved a little.
 * A spherical domain has `w`, whose sign counts.
 *
 * @throws {OoglError} If a generator is singular, or the centre is not in the space.
 * @example The cell of a cubic lattice
 * ```ts
 * import { strictEqual } from "node:assert";
 * const generators = [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map((step) => ({
 *   values: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...step, 1],
 * }));
 * const cube = dirichletDomain({ kind: "group", attributes: [], display: [], generators });
 * strictEqual(cube.positions.length / 3, 8);
 * ```
 */
export function dirichletDomain(group: DiscreteGroup, options: DirichletOptions = {}): Mesh {
  return solidOf(findDomain(group, options), options.scale ?? 1);
}
