import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { edgesOfKind, locate } from "./defects.ts";
import { DisjointSets } from "../math/disjoint_sets.ts";
import { type EdgeTable, type PlainSurface, weldedSurface } from "./edges.ts";
import { buildHalfEdges, type HalfEdges, labelComponents } from "./half_edges.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Draft, Floats, Geom, Mesh } from "../model/geom.ts";
import { findCavities } from "./nesting.ts";
import { findVolumeSigns } from "./shells.ts";
import { dotAt, polygonNormalInto } from "../math/packed.ts";
import { samePosition } from "../spatial/same_position.ts";
import { reverseFaces } from "../model/select.ts";

/** Options of {@linkcode orient}. */
export type OrientOptions = Omit<FlattenOptions, "infinite" | "homogeneous">;

/** Faces joined across edges of two uses. */
interface Sheets {
  /** For each face, the first face of its sheet. */
  readonly firsts: Uint32Array;
  /** For each face, 1 if it must be turned. At first, that is to agree with the first face. */
  readonly turns: Uint8Array;
  /** The edges at which faces still disagree, because their sheet has only one side. */
  readonly seams: Uint32Array;
}

/** Faces that agree are joined first, so a seam stays where it is. Then fronts (2 f) join backs (2 f + 1). */
export function findSheets(table: HalfEdges): Sheets {
  const { face, halfEdge, sibling } = table, firsts = labelComponents(table);
  const sides = new DisjointSets(2 * firsts.length), turns = new Uint8Array(firsts.length);
  const seams = edgesOfKind(table, "flipped").filter((edge) => {
    const h = halfEdge[edge], front = 2 * firsts[face[sibling[h]]], back = 2 * firsts[face[h]] + 1;
    if (sides.find(front) === sides.find(back ^ 1)) return true;
    sides.join(front, back), sides.join(front ^ 1, back ^ 1);
    return false;
  });
  for (let i = 0; i < firsts.length; i++) {
    const root = sides.find(2 * firsts[i]);
    firsts[i] = root >>> 1, turns[i] = root & 1;
  }
  return { firsts, turns, seams };
}

/** At each sheet's first face, 1 unless the sheet uses each edge equally often in both directions. */
function findOpenSheets(table: HalfEdges, { firsts, turns, seams }: Sheets): Uint8Array {
  const { faces: { indices }, face, halfEdge, sibling, forward, backward, low } = table;
  const open = new Uint8Array(firsts.length), balances = new Int32Array(firsts.length);
  for (const edge of seams) open[firsts[face[halfEdge[edge]]]] = 1;
  for (let edge = 0; edge < halfEdge.length; edge++) {
    const uses = forward[edge] + backward[edge];
    if (uses === 2) continue;
    for (let k = 0, h = halfEdge[edge]; k < uses; k++, h = sibling[h]) {
      balances[firsts[face[h]]] += +(indices[h] === low[edge]) ^ turns[face[h]] ? 1 : -1;
    }
    // Only an open sheet is left with a balance, so there is none to clear.
    for (let k = 0, h = halfEdge[edge]; k < uses; k++, h = sibling[h]) {
      if (balances[firsts[face[h]]]) open[firsts[face[h]]] = 1;
    }
  }
  return open;
}

/** For each face, 1 if it must be turned for its sheet to show the right side. */
function chooseSides(surface: PlainSurface, table: HalfEdges, sheets: Sheets): Uint8Array {
  const { firsts, turns } = sheets;
  const open = findOpenSheets(table, sheets);
  const signs = findVolumeSigns(
    surface,
    firsts,
    (face) => open[firsts[face]] ? 0 : 1 - 2 * turns[face],
  );
  const votes = new Int32Array(firsts.length), shells = new Int32Array(firsts.length);
  let shellCount = 0;
  for (let face = 0; face < firsts.length; face++) {
    const first = firsts[face];
    votes[first] += turns[face] ? -1 : 1;
    shells[face] = !signs[first] ? -1 : face === first ? shellCount++ : shells[first];
  }
  const hollow = findCavities(surface, shells, shellCount);
  return turns.map((turn, face) => {
    const first = firsts[face];
    if (shells[face] < 0) return turn ^ (votes[first] < 0 ? 1 : 0);
    return turn ^ (signs[first] < 0 ? 1 : 0) ^ hollow[shells[face]];
  });
}

/** Negates normal `item` if it points against the vector at `at` in `fronts`. */
function align(normals: Floats, item: number, fronts: Float64Array, at: number = 0): void {
  if (!(dotAt(normals, 3 * item, fronts, at) < 0)) return;
  for (let k = 3 * item; k < 3 * item + 3; k++) normals[k] = 0 - normals[k];
}

/** Files often have the right normal on a face that is wound wrongly, so none is negated blindly. */
function alignNormals(mesh: Mesh, positions: Floats, turns: Uint8Array): Mesh {
  const result: Draft<Mesh> = { ...mesh }, { offsets, indices } = mesh.faces;
  for (const key of ["normals", "faceNormals", "cornerNormals"] as const) {
    if (mesh[key]) result[key] = mesh[key].slice();
  }
  const { normals, faceNormals, cornerNormals } = result;
  if (!normals && !faceNormals && !cornerNormals) return mesh;
  const area = new Float64Array(3);
  const fronts = new Float64Array(normals?.length ?? 0),
    touched = new Uint8Array(fronts.length / 3);
  for (let face = 0; face < turns.length; face++) {
    polygonNormalInto(area, 0, positions, indices, offsets[face], offsets[face + 1]);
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
 * The flattened geometry, with faces turned to agree with their neighbours. Vertices at one position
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
  const table = buildHalfEdges(surface);
  const sheets = findSheets(table), turns = chooseSides(surface, table, sheets);
  warnOfObstacles(surface, table, sheets.seams, options);
  if (!turns.includes(1)) return mesh;
  return alignNormals(reverseFaces(mesh, (face) => turns[face] === 1), positions, turns);
}
