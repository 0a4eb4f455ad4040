/** The elements of a discrete group. */

import { OoglError, quoted } from "../../core/error.ts";
import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { DiscreteGroup, GroupElement, Space } from "../model/geom.ts";
import { determinant, IDENTITY, invert, type Matrix, transpose } from "../math/matrix.ts";
import { MatrixSet, SAME_ELEMENT } from "./matrix_set.ts";
import { isIsometry } from "./space.ts";
import { multiplyPointInto } from "../math/packed.ts";

/** How far discrete groups are enumerated. */
export interface GroupOptions extends LimitOptions, WarningOptions {
  /** The most letters in a word, in place of the group's own `enumDepth`. */
  readonly enumDepth?: number;
  /** Elements move the origin less than this, in place of the group's own `enumDistance`. */
  readonly enumDistance?: number;
}

/** What one element counts for against the limit `elements`, once there are `free` of them. */
const COST = { weight: 200, free: 1e6 };
/** Words in other maps than isometries hardly ever coincide, so a slip in one number begets millions. */
const STRAY_COST = { weight: 20_000, free: 1e4 };

/** The space on which a group acts. */
export function groupSpace({ attributes }: DiscreteGroup): Space {
  if (attributes.includes("hyperbolic") || attributes.includes("upperhalfspace")) {
    return "hyperbolic";
  }
  return attributes.includes("spherical") ? "spherical" : "euclidean";
}

/** The map H ↦ S H S* on H = [[w − z, y + ix], [y − ix, w + z]], for column vectors. */
function fromComplex([ar, ai, br, bi, cr, ci, dr, di]: readonly number[]): Matrix {
  const aa = ar * ar + ai * ai, bb = br * br + bi * bi;
  const cc = cr * cr + ci * ci, dd = dr * dr + di * di;
  // Real and imaginary parts of one entry times the conjugate of another.
  const abR = ar * br + ai * bi, abI = ai * br - ar * bi;
  const acR = ar * cr + ai * ci, acI = ai * cr - ar * ci;
  const adR = ar * dr + ai * di, adI = ai * dr - ar * di;
  const bcR = br * cr + bi * ci, bcI = bi * cr - br * ci;
  const bdR = br * dr + bi * di, bdI = bi * dr - br * di;
  const cdR = cr * dr + ci * di, cdI = ci * dr - cr * di;
  return [
    ...[adR - bcR, adI + bcI, bdI - acI, bdI + acI],
    ...[bcI - adI, adR + bcR, bdR - acR, bdR + acR],
    ...[abI - cdI, cdR - abR, (aa - bb - cc + dd) / 2, (cc + dd - aa - bb) / 2],
    ...[-abI - cdI, cdR + abR, (bb + dd - aa - cc) / 2, (aa + bb + cc + dd) / 2],
  ];
}

function matrixOf({ values }: GroupElement, { attributes }: DiscreteGroup): Matrix {
  const matrix = values.length === 8 ? fromComplex(values) : values;
  return attributes.includes("transposed") ? transpose(matrix) : matrix;
}

/** A group's generators, or its listed elements. */
type Given = readonly GroupElement[];

function nameOf(given: Given, index: number, group: DiscreteGroup): string {
  const noun = given === group.generators ? "generator" : "element", { label } = given[index];
  return `${noun} ${index + 1}${label ? ` (${quoted(label)})` : ""} of the discrete group`;
}

/** Warns of the first of `given` that is no isometry. */
function checkIsometries(given: Given, group: DiscreteGroup, options: WarningOptions): void {
  if (!options.onWarning) return;
  const space = groupSpace(group), allowed = { space, tolerance: SAME_ELEMENT };
  const index = given.findIndex((element) => !isIsometry(matrixOf(element, group), allowed));
  if (index < 0) return;
  warn(options, "not-isometry", `${nameOf(given, index, group)} is no isometry of ${space} space`);
}

/** A multiple of a matrix is the same map, but would never compare equal to it. */
function rescaled(matrix: Matrix, space: Space): Matrix {
  let scale = matrix[15] || 1;
  if (space !== "euclidean") {
    // Rounding spoils the determinant of a long hyperbolic translation.
    const length = Math.hypot(...matrix.slice(12, 15));
    const isLong = length > 10 && Math.abs(matrix[15] ** 2 - length ** 2 - 1) < 1e-5 * length ** 2;
    const size = space === "hyperbolic" && isLong ? 1 : Math.abs(determinant(matrix)) ** 0.25;
    scale = space === "hyperbolic" ? size * Math.sign(scale) : size;
  }
  return Math.abs(scale - 1) > SAME_ELEMENT ? matrix.map((value) => value / scale) : matrix;
}

/** The inverse of an isometry. Elimination would lose every digit of a long hyperbolic one. */
export function inverseOf(m: Matrix, space: Space): Matrix | undefined {
  const isLong = space === "hyperbolic" && m[15] > 100;
  if (!isLong || !isIsometry(m, { space, tolerance: 1e-12 })) return invert(m);
  return transpose(m).map((value, i) => (i % 4 === 3) !== (i >= 12) ? -value : value);
}

/**
 * The generators that are not the identity, then their missing inverses. Listed elements stand in
 * where there are no generators.
 */
export function lettersOf(group: DiscreteGroup, options: WarningOptions = {}): Matrix[] {
  const given = group.generators.length > 0 ? group.generators : group.elements ?? [];
  const letters = new MatrixSet();
  letters.add(IDENTITY);
  const inverses = given.map((generator, i) => {
    const matrix = rescaled(matrixOf(generator, group), groupSpace(group));
    const inverse = inverseOf(matrix, groupSpace(group));
    if (!inverse) throw new OoglError(`${nameOf(given, i, group)} has no inverse`);
    letters.add(matrix);
    return inverse;
  });
  for (const inverse of inverses) letters.add(inverse);
  checkIsometries(given, group, options);
  if (letters.size === 1) {
    const text = "the discrete group is degenerate: no generator differs from the identity";
    warn(options, "degenerate-group", `${text} by ${SAME_ELEMENT} or more`);
  }
  return letters.toArray().slice(1);
}

/** Whether all are isometries, as nearly as files give them. */
export function areIsometries(letters: readonly Matrix[], space: Space): boolean {
  return letters.every((m) => isIsometry(m, { space, tolerance: SAME_ELEMENT }));
}

/** How far an isometry moves the origin. */
export function displacement(m: ArrayLike<number>, space: Space): number {
  const length = Math.sqrt(m[12] * m[12] + m[13] * m[13] + m[14] * m[14]);
  if (space === "hyperbolic") return Math.asinh(length);
  return space === "spherical" ? Math.atan2(length, m[15]) : length / Math.abs(m[15]);
}

/** The greatest difference between the entries of two matrices. */
export function gapBetween(a: Matrix, b: Matrix): number {
  let gap = 0;
  for (let i = 0; i < 16; i++) gap = Math.max(gap, Math.abs(a[i] - b[i]));
  return gap;
}

/** Warns if words come far nearer to the identity than any letter, which is how density shows. */
export function checkDiscrete(words: Matrix[], letters: Matrix[], options: WarningOptions): void {
  const near = letters.reduce((least, m) => Math.min(least, gapBetween(m, IDENTITY) / 10), 0.05);
  const gaps = words.map((m) => gapBetween(m, IDENTITY));
  const gap = gaps.find((value) => value >= SAME_ELEMENT && value < near);
  if (gap === undefined) return;
  const text = `an element differs from the identity by only ${gap.toPrecision(2)}`;
  warn(options, "not-discrete", `the group seems not to be discrete: ${text}`);
}

/** The distinct words in `letters`, shortest first. The search stops once it has over `most`. */
export function wordsIn(
  letters: readonly Matrix[],
  { space, depth, distance, most }: { space: Space; depth: number; distance: number; most: number },
): MatrixSet {
  const found = new MatrixSet(), factors = letters.map((letter) => Float64Array.from(letter));
  const word = new Float64Array(16);
  const extend = (index: number): void => {
    for (const factor of factors) {
      for (let row = 0, at = 16 * index, m = found.values; row < 16; row += 4, at += 4) {
        word[row + 3] = multiplyPointInto(
          word,
          row,
          m[at],
          m[at + 1],
          m[at + 2],
          m[at + 3],
          factor,
        );
      }
      if (displacement(word, space) < distance) found.addEntries(word);
    }
  };
  found.add(IDENTITY);
  for (let length = 1, next = 0; length <= depth && next < found.size; length++) {
    for (const end = found.size; next < end; next++) {
      extend(next);
      if (found.size > most) return found;
    }
  }
  return found;
}

/**
 * The elements of a discrete group as matrices on row vectors: those that it lists, or else the
 * distinct words in its generators, shortest first, starting with the identity. Warns of a generator
 * that is no isometry, and of a group that is trivial or seems not to be discrete.
 *
 * @throws {OoglError} If a generator is singular, or the search passes the limit `elements`. Past
 * a million, each element counts as 200, since it takes that much more time and memory. If a
 * generator is no isometry, past 10,000 each counts as 20,000.
 */
export function groupElements(group: DiscreteGroup, options: GroupOptions = {}): Matrix[] {
  if (group.elements) {
    checkIsometries(group.elements, group, options);
    return group.elements.map((element) => matrixOf(element, group));
  }
  const depth = options.enumDepth ?? group.enumDepth ?? 2;
  const distance = options.enumDistance ?? group.enumDistance ?? 5;
  const letters = lettersOf(group, options), space = groupSpace(group);
  const { weight, free } = areIsometries(letters, space) ? COST : STRAY_COST;
  const limit = limitOf(options, "elements"),
    most = Math.min(limit, Math.max(limit / weight, free));
  const found = wordsIn(letters, { space, depth, distance, most });
  if (found.size > most) {
    const each = most < limit ? `, counted as ${weight} each,` : "";
    throw limitError(options, "elements", `over ${most} elements of a discrete group${each}`);
  }
  const elements = found.toArray();
  if (options.onWarning) checkDiscrete(elements, letters, options);
  return elements;
}
