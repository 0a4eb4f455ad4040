/** Finds the shells of a watertight surface that face the wrong way. */

import { DisjointSets } from "../math/disjoint_sets.ts";
import type { Vec3 } from "../math/matrix.ts";
import { polygonNormalInto } from "../math/packed.ts";
import { vectorAt } from "../math/vector.ts";
import type { EdgeTable, PlainSurface } from "./edges.ts";
import { findCavities } from "./nesting.ts";

/** A shell that faces the wrong way. */
export interface InvertedShell {
  /** One of its vertices. */
  readonly place: Vec3;
  /** Whether it lies in a solid and faces outward; else it lies in none and faces inward. */
  readonly isCavity: boolean;
}

/** A volume below this share of the sum of its cones is rounding error, and has no sign. */
const FLAT = 1e-12;

/**
 * At each shell's first face, the sign of the volume that it encloses; 0 if there is none. `firsts` has
 * that face for each face, and `sideOf` says how a face counts: 1, −1 if turned over, or 0.
 */
export function findVolumeSigns(
  { positions: p, faces: { offsets, indices } }: PlainSurface,
  firsts: Uint32Array,
  sideOf: (face: number) => number,
): Int8Array {
  const sums = new Float64Array(firsts.length), sizes = new Float64Array(firsts.length);
  const area = new Float64Array(3), signs = new Int8Array(firsts.length);
  for (let face = 0; face < firsts.length; face++) {
    const first = firsts[face], side = sideOf(face);
    if (side === 0 || offsets[face + 1] - offsets[face] < 3) continue;
    polygonNormalInto(area, 0, p, indices, offsets[face], offsets[face + 1]);
    const a = 3 * indices[offsets[face]], apex = 3 * indices[offsets[first]];
    const x = area[0] * (p[a] - p[apex]), y = area[1] * (p[a + 1] - p[apex + 1]);
    const z = area[2] * (p[a + 2] - p[apex + 2]);
    sums[first] += side * (x + y + z);
    sizes[first] += Math.abs(x) + Math.abs(y) + Math.abs(z);
  }
  for (let face = 0; face < firsts.length; face++) {
    if (firsts[face] !== face) continue;
    if (Math.abs(sums[face]) > FLAT * sizes[face]) signs[face] = Math.sign(sums[face]);
  }
  return signs;
}

/** For each face, the first face that edges join it to. */
function labelShells({ faces: { offsets } }: PlainSurface, table: EdgeTable): Uint32Array {
  const firsts = new Uint32Array(offsets.length - 1), sets = new DisjointSets(firsts.length);
  const faceAt = new Int32Array(table.low.length).fill(-1), edges = table.cornerEdges!;
  for (let face = 0, at = 0; face < firsts.length; face++) {
    for (const end = offsets[face + 1]; at < end; at++) {
      const edge = edges[at];
      if (edge < 0) continue;
      if (faceAt[edge] < 0) faceAt[edge] = face;
      else sets.join(faceAt[edge], face);
    }
  }
  for (let face = 0; face < firsts.length; face++) firsts[face] = sets.find(face);
  return firsts;
}

/** The first face of each shell that faces the wrong way, and what {@linkcode findVolumeSigns} gives. */
export function findInvertedFirsts(
  surface: PlainSurface,
  firsts: Uint32Array,
  sideOf: (face: number) => number,
): { faces: number[]; signs: Int8Array } {
  const signs = findVolumeSigns(surface, firsts, sideOf);
  const shells = new Int32Array(firsts.length), starts: number[] = [];
  for (let face = 0; face < firsts.length; face++) {
    const first = firsts[face];
    shells[face] = !signs[first] ? -1 : face === first ? starts.push(face) - 1 : shells[first];
  }
  const hollow = findCavities(surface, shells, starts.length);
  return { faces: starts.filter((face, shell) => signs[face] !== (hollow[shell] ? -1 : 1)), signs };
}

/**
 * The shells that `orient` would turn. Every edge of `table`, which has `cornerEdges`, must be used
 * once in each direction.
 */
export function findInvertedShells(surface: PlainSurface, table: EdgeTable): InvertedShell[] {
  const { faces, signs } = findInvertedFirsts(surface, labelShells(surface, table), () => 1);
  const { positions, faces: { offsets, indices } } = surface;
  return faces.map((face) => ({
    place: vectorAt(positions, indices[offsets[face]]),
    isCavity: signs[face] > 0,
  }));
}
