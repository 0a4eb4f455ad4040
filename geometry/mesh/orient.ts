import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { cellCount } from "../model/cells.ts";
import { edgesOfKind, locate } from "./defects.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { type EdgeTable, edgeTable, type PlainSurface, weldedSurface } from "./edges.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Draft, Floats, Geom, Mesh } from "../model/geom.ts";
import { cavities } from "./nesting.ts";
import { areaVector } from "./normals.ts";
import { samePosition } from "../spatial/same_position.ts";
import { reverseFaces, vertexCount } from "../model/select.ts";

/** Options of {@linkcode orient}. */
export type OrientOptions = Omit<FlattenOptions, "infinite" | "homogeneous">;

/** A volume below this share of the sum of its cones is rounding error, and has no sign. */
const FLAT = 1e-12;

/** Visits each side of each face; `backward` is 1 if it runs from the edge's higher vertex. */
function eachSide(
  { faces: { offsets, indices } }: PlainSurface,
  { cornerEdges, high }: EdgeTable,
  visit: (face: number, edge: number, backward: number) => void,
): void {
  for (let face = 0; face + 1 < offsets.length; face++) {
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const edge = cornerEdges![at];
      if (edge >= 0) visit(face, edge, indices[at] === high[edge] ? 1 : 0);
    }
  }
}

/** Faces joined across edges of two uses. */
interface Sheets {
  /** For each face, the first face of its sheet. */
  readonly firsts: Uint32Array;
  /** For each face, 1 if it must be turned. At first, that is to agree with the first face. */
  readonly turns: Uint8Array;
  /** The edges at which faces still disagree, because their sheet has only one side. */
  readonly seams: Uint32Array;
}

/** Joins fronts (2 f) and backs (2 f + 1). Faces that agree go first, so a seam stays in place. */
function sheetsOf(surface: PlainSurface, table: EdgeTable): Sheets {
  const { forward, backward } = table, count = cellCount(surface.faces);
  const sides = new DisjointSets(2 * count);
  const one = new Int32Array(forward.length).fill(-1), other = new Uint32Array(forward.length);
  const join = (a: number, b: number): boolean => {
    if (sides.find(a) === sides.find(b ^ 1)) return false;
    if (sides.join(a, b)) sides.join(a ^ 1, b ^ 1);
    return true;
  };
  eachSide(surface, table, (face, edge) => {
    other[edge] = face;
    if (one[edge] < 0) one[edge] = face;
    else if (forward[edge] === 1 && backward[edge] === 1) join(2 * one[edge], 2 * face);
  });
  const seams = edgesOfKind(table, "flipped")
    .filter((edge) => !join(2 * one[edge], 2 * other[edge] + 1));
  const firsts = new Uint32Array(count), turns = new Uint8Array(count);
  for (let face = 0; face < count; face++) {
    const root = sides.find(2 * face);
    firsts[face] = root >>> 1;
    turns[face] = root & 1;
  }
  return { firsts, turns, seams };
}

/** At each sheet's first face, 1 unless the sheet uses each edge equally often in both directions. */
function openSheets(surface: PlainSurface, table: EdgeTable, sheets: Sheets): Uint8Array {
  const { firsts, turns } = sheets, open = new Uint8Array(firsts.length);
  const onSeam = new Uint8Array(table.low.length), balances = new Map<number, number>();
  for (const edge of sheets.seams) onSeam[edge] = 1;
  eachSide(surface, table, (face, edge, backward) => {
    const uses = table.forward[edge] + table.backward[edge];
    if (uses === 1 || onSeam[edge]) open[firsts[face]] = 1;
    if (uses < 3) return;
    const key = edge * firsts.length + firsts[face];
    const balance = (balances.get(key) ?? 0) + (backward ^ turns[face] ? -1 : 1);
    if (balance) balances.set(key, balance);
    else balances.delete(key);
  });
  for (const key of balances.keys()) open[key % firsts.length] = 1;
  return open;
}

/** At each sheet's first face, the sign of the volume that it encloses; 0 if there is none. */
function volumeSigns(
  surface: PlainSurface,
  { firsts, turns }: Sheets,
  open: Uint8Array,
): Int8Array {
  const { positions: p, faces: { offsets, indices } } = surface, area = new Float64Array(3);
  const sums = new Float64Array(firsts.length), sizes = new Float64Array(firsts.length);
  for (let face = 0; face < firsts.length; face++) {
    const first = firsts[face];
    if (open[first] || offsets[face + 1] - offsets[face] < 3) continue;
    areaVector(surface.positions, surface.faces, face, area, 0);
    const a = 3 * indices[offsets[face]], apex = 3 * indices[offsets[first]];
    for (let k = 0; k < 3; k++) {
      const cone = area[k] * (p[a + k] - p[apex + k]);
      sums[first] += turns[face] ? -cone : cone;
      sizes[first] += Math.abs(cone);
    }
  }
  return new Int8Array(firsts.length)
    .map((_, face) => Math.abs(sums[face]) > FLAT * sizes[face] ? Math.sign(sums[face]) : 0);
}

/** For each face, 1 if it must be turned for its sheet to show the right side. */
function chooseSides(surface: PlainSurface, table: EdgeTable, sheets: Sheets): Uint8Array {
  const { firsts, turns } = sheets;
  const signs = volumeSigns(surface, sheets, openSheets(surface, table, sheets));
  const votes = new Int32Array(firsts.length), shells = new Int32Array(firsts.length);
  let shellCount = 0;
  for (let face = 0; face < firsts.length; face++) {
    const first = firsts[face];
    votes[first] += turns[face] ? -1 : 1;
    shells[face] = !signs[first] ? -1 : face === first ? shellCount++ : shells[first];
  }
  const hollow = cavities(surface, shells, shellCount);
  return turns.map((turn, face) => {
    const first = firsts[face];
    if (shells[face] < 0) return turn ^ (votes[first] < 0 ? 1 : 0);
    return turn ^ (signs[first] < 0 ? 1 : 0) ^ hollow[shells[face]];
  });
}

/** Negates normal `item` if it points against the vector at `at` in `fronts`. */
function align(normals: Floats, item: number, fronts: Float64Array, at: number = 0): void {
  let dot = 0;
  for (let k = 0; k < 3; k++) dot += normals[3 * item + k] * fronts[at + k];
  if (dot < 0) { for (let k = 3 * item; k < 3 * item + 3; k++) normals[k] = 0 - normals[k]; }
}

/** Files often have the right normal on a face that is wound wrongly, so none is negated blindly. */
function withNormalsAligned(mesh: Mesh, positions: Floats, turns: Uint8Array): Mesh {
  const result: Draft<Mesh> = { ...mesh }, { offsets, indices } = mesh.faces;
  for (const key of ["normals", "faceNormals", "cornerNormals"] as const) {
    if (mesh[key]) result[key] = mesh[key].slice();
  }
  const { normals, faceNormals, cornerNormals } = result;
  if (!normals && !faceNormals && !cornerNormals) return mesh;
  const surface = { positions, faces: mesh.faces }, area = new Float64Array(3);
  const fronts = new Float64Array(normals?.length ?? 0),
    touched = new Uint8Array(fronts.length / 3);
  for (let face = 0; face < turns.length; face++) {
    areaVector(surface.positions, surface.faces, face, area, 0);
    if (faceNormals && turns[face]) align(faceNormals, face, area);
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      if (cornerNormals && turns[face]) align(cornerNormals, at, area);
      if (!normals) continue;
      touched[indices[at]] |= turns[face];
      for (let k = 0; k < 3; k++) fronts[3 * indices[at] + k] += area[k];
    }
  }
  touched.forEach((turned, vertex) => turned && align(normals!, vertex, fronts, 3 * vertex));
  return result;
}

function warnOfObstacles(
  surface: PlainSurface,
  table: EdgeTable,
  seams: Uint32Array,
  options: WarningOptions,
): void {
  const where = (edges: Uint32Array, noun: string): string => {
    const places = locate(surface, table, edges).places
      .map((place) => `(${place.map((x) => Number(x.toPrecision(10))).join(", ")})`);
    return counted(edges.length, noun) + (places.length ? `, as at ${places.join(" ")}` : "");
  };
  if (seams.length) {
    const text = "a surface has only one side, like a Möbius strip: faces still disagree along";
    warn(options, "not-orientable", `${text} ${where(seams, "edge")}`);
  }
  const branches = edgesOfKind(table, "non-manifold");
  if (branches.length) {
    const text = `orientation is not carried across ${where(branches, "non-manifold edge")}`;
    warn(options, "non-manifold", text);
  }
}

/**
 * The flattened geometry, with faces turned to agree with their neighbours. Vertices at one place
 * count as one, but stay as they are. A closed shell faces outward, or into its cavity if it lies
 * inside a solid; an open sheet keeps the side that most of its faces show. Normals follow.
 * One-sided surfaces and non-manifold edges give a warning with their places.
 *
 * @throws {OoglError} If expanding would pass a limit.
 * @example A tetrahedron whose last face is wound wrongly
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
 * const indices = Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 3, 2);
 * const faces = { offsets: Uint32Array.of(0, 3, 6, 9, 12), indices };
 * const oriented = orient({ kind: "mesh", positions, faces });
 * deepStrictEqual([...oriented.faces.indices.slice(9)], [1, 2, 3]);
 * ```
 */
export function orient(geom: Geom, options: OrientOptions = {}): Mesh {
  const mesh = flatten(geom, { ...options, infinite: "keep", homogeneous: true });
  const { positions } = flatten(mesh, { infinite: "keep" });
  const surface = weldedSurface({ positions, faces: mesh.faces }, samePosition(positions));
  const table = edgeTable(surface.faces, vertexCount(surface), { cornerEdges: true });
  const sheets = sheetsOf(surface, table), turns = chooseSides(surface, table, sheets);
  warnOfObstacles(surface, table, sheets.seams, options);
  if (!turns.includes(1)) return mesh;
  return withNormalsAligned(reverseFaces(mesh, (face) => turns[face] === 1), positions, turns);
}
