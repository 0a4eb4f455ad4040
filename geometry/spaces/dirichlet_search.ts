/** Finds the elements of a group whose bisectors bound the Dirichlet domain about the origin. */

import {
  cornersOf,
  cube,
  cutBy,
  type Face,
  radiusOf,
  sphericalCell,
  type Wall,
} from "./dirichlet_polytope.ts";
import type { Space } from "../model/geom.ts";
import { areIsometries, displacement, gapBetween, inverseOf, wordsIn } from "./group_elements.ts";
import { IDENTITY, type Matrix, multiply } from "../math/matrix.ts";
import { MatrixSet, SAME_ELEMENT } from "./matrix_set.ts";
import { multiplyPointInto } from "../math/packed.ts";

/** A space, and the relative error of the matrices that act on it. */
export interface Precision {
  readonly space: Space;
  readonly tolerance: number;
}

/** What the search found. */
export interface Cell {
  readonly faces: Face[];
  /** The elements that were tried in the last round. */
  readonly tried: Matrix[];
  /** Whether some element fixes the origin; `faces` then mean nothing. */
  readonly isFixed: boolean;
  /** Whether a further round changed nothing. */
  readonly isSettled: boolean;
}

/** Bounds on the work, which only a group that is not discrete should meet. */
const SEEDS = 300, FACTORS = 64, EFFORT = { rounds: 16, steps: 10_000, walls: Infinity };
/** Other maps than isometries have no such cell, and may bring a point ever nearer. */
const TOKEN_EFFORT = { rounds: 3, steps: 8, walls: 200 };
/** The way back from a greater hyperbolic distance leaves no correct digits. */
const FAR = 12;
/** In the unit ball: corners past `IDEAL` are cut off by a plane at `CUT`. */
const IDEAL = 0.999, CUT = 0.99;

/** The half-space nearer to the origin than to its image. */
function bisector(element: Matrix, space: Space): Wall {
  const image = element.slice(12), half = displacement(element, space) / 2;
  const length = radiusOf(image) * (space === "spherical" ? 1 : Math.sign(image[3]));
  const [c, s] = space === "spherical"
    ? [Math.cos(half), Math.sin(half)]
    : [1, space === "hyperbolic" ? Math.tanh(half) : half];
  return { element, plane: [...image.slice(0, 3).map((x) => length && c * x / length), -s] };
}

function nearestFirst(elements: readonly Matrix[], space: Space): Matrix[] {
  return elements.map((m) => ({ m, d: displacement(m, space) }))
    .filter(({ d }) => d >= SAME_ELEMENT && d < Infinity)
    .sort((a, b) => a.d - b.d).map(({ m }) => m);
}

/** Follows `word` by `steps` for as long as that brings the origin's image nearer. */
function descend(word: Matrix, steps: readonly Matrix[], space: Space, most: number): Matrix {
  const image = new Float64Array(16);
  for (let count = 0; count < most; count++) {
    let least = displacement(word, space) - SAME_ELEMENT / 2, best: Matrix | undefined;
    for (const m of steps) {
      image[15] = multiplyPointInto(image, 12, word[12], word[13], word[14], word[15], m);
      const distance = displacement(image, space);
      if (distance < least) [least, best] = [distance, m];
    }
    if (!best) break;
    word = multiply(word, best);
  }
  return word;
}

const elementsOf = (
  faces: readonly Face[],
): Matrix[] => [...new Set(faces.flatMap(({ wall }) => wall.element ? [wall.element] : []))];

/** `reach` is half the side of the cube that bounds a Euclidean cell. */
function cellOf(elements: Matrix[], reach: number, { space, tolerance }: Precision): Face[] {
  const walls = elements.map((element) => bisector(element, space));
  if (space === "spherical") return sphericalCell(walls, tolerance);
  return cutBy(cube(space === "hyperbolic" ? 1.01 : reach), walls, tolerance);
}

function farthest(elements: readonly Matrix[], space: Space): number {
  return elements.reduce((most, m) => Math.max(most, displacement(m, space)), 0) || 1;
}

/** Cuts off what lies at or past infinity. */
function finite(faces: Face[], precision: Precision): Face[] {
  const { space, tolerance } = precision, elements = elementsOf(faces);
  if (space === "spherical" || faces.every(({ wall }) => wall.element) && space === "euclidean") {
    return faces;
  }
  if (space === "euclidean") return cellOf(elements, farthest(elements, space), precision);
  for (;;) {
    const far = cornersOf(faces).reduce((a, b) => radiusOf(b) > radiusOf(a) ? b : a);
    if (!(radiusOf(far) > IDEAL)) return faces;
    const plane = [...far.slice(0, 3).map((x) => x / radiusOf(far)), -CUT];
    const cut = cutBy(faces, [{ plane }], tolerance);
    if (cut === faces) return faces;
    faces = cut;
  }
}

/** Elements that may cut further: products of those that do, and what these make of the letters. */
function candidates(
  cutting: Matrix[],
  letters: readonly Matrix[],
  space: Space,
  steps: number,
): Matrix[] {
  const found = new MatrixSet();
  found.add(IDENTITY);
  for (const m of cutting) found.add(m), found.add(inverseOf(m, space) ?? IDENTITY);
  const factors = nearestFirst(found.toArray(), space).slice(0, FACTORS);
  const products = factors.flatMap((a) => factors.map((b) => multiply(a, b)))
    .filter((m) => space !== "hyperbolic" || displacement(m, space) < FAR);
  for (const m of products) found.add(m);
  for (const m of [...letters, ...products]) found.add(descend(m, factors, space, steps));
  return found.toArray();
}

/** The cell of the origin: short words give a first one, and its own walls improve it. */
export function searchCell(letters: Matrix[], precision: Precision): Cell {
  const { space } = precision, most = SEEDS + letters.length;
  const fixes = (m: Matrix): boolean =>
    displacement(m, space) < SAME_ELEMENT && gapBetween(m, IDENTITY) > 20 * SAME_ELEMENT;
  const distance = Math.min(4 * farthest(letters, space), space === "hyperbolic" ? 8 : Infinity);
  let tried = [...letters, ...wordsIn(letters, { space, depth: 50, distance, most }).toArray()];
  const { rounds, steps, walls } = areIsometries(letters, space) ? EFFORT : TOKEN_EFFORT;
  let cutting = letters;
  for (let round = 1;; round++) {
    if (tried.some(fixes)) return { faces: [], tried, isFixed: true, isSettled: false };
    const faces = cellOf(
      nearestFirst(tried, space).slice(0, walls),
      8 * farthest(cutting, space),
      precision,
    );
    const before = cutting;
    cutting = elementsOf(faces);
    const isKnown = (m: Matrix): boolean => before.some((b) => gapBetween(m, b) < SAME_ELEMENT);
    const isSettled = round > 1 && cutting.every(isKnown);
    if (isSettled || round === rounds) {
      return { faces: finite(faces, precision), tried, isFixed: false, isSettled };
    }
    tried = candidates(cutting, letters, space, steps);
  }
}
