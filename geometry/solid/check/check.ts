/** Whether geometry is a solid, and where it is not. */

import type { Vec3 } from "../../math/matrix.ts";
import { type PlainSurface, weldedSurface } from "../../mesh/edges.ts";
import { CellPieces, gather, gatherCells, sequence, uniformCells } from "../../model/cells.ts";
import type { Cells, Geom, Mesh } from "../../model/geom.ts";
import { withoutUnused } from "../../model/unused.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { type SolidOptions, toSurface } from "../surface.ts";
import { type Faults, findFaults } from "./faults.ts";
import { placesOf } from "./places.ts";

/** A kind of fault, by the name of its count. */
export type Fault = Exclude<keyof SolidCheck, "solid" | "places" | "marked">;

/** Options of {@linkcode check}. */
export interface CheckOptions extends SolidOptions {
  /** Whether the result is to have `marked`. */
  readonly mark?: boolean;
}

/** What `oogl check --json` prints. All is counted once vertices at the same position are one. */
export interface SolidCheck {
  /** Whether every count is 0. */
  readonly solid: boolean;
  /** Edges with a face on one side only: holes and cracks. */
  readonly boundaryEdges: number;
  /** Edges where three or more faces meet. */
  readonly nonManifoldEdges: number;
  /** Vertices where faces meet that no edges there join. */
  readonly nonManifoldVertices: number;
  /** Edges used twice in one direction. */
  readonly flippedEdges: number;
  /** Closed shells that face the wrong way. That of a cavity rightly faces inward. */
  readonly invertedShells: number;
  /** Polygons whose vertices all lie in a line. */
  readonly degenerateFaces: number;
  /** Polygons with the same vertices as an earlier one. */
  readonly duplicateFaces: number;
  /** Polygons that cross or touch another, other than in vertices and edges that they share. */
  readonly intersectingFaces: number;
  /** For each kind of fault that there is, a point in each of its first ten connected groups. */
  readonly places: { readonly [fault: string]: readonly Vec3[] };
  /** If asked for: the faulty faces, edges and vertices alone, with a colour for each kind. */
  readonly marked?: Mesh;
}

/** In the order of the report. The colours are Okabe and Ito's, which the colour-blind tell apart. */
const FAULT_COLORS: Readonly<Record<Fault, Vec3>> = {
  boundaryEdges: [0, 0.45, 0.7],
  nonManifoldEdges: [0.8, 0.47, 0.65],
  nonManifoldVertices: [0, 0.62, 0.45],
  flippedEdges: [0.9, 0.62, 0],
  invertedShells: [0.34, 0.71, 0.91],
  degenerateFaces: [0, 0, 0],
  duplicateFaces: [0.94, 0.89, 0.26],
  intersectingFaces: [0.84, 0.2, 0],
};

/** The vertices of each element that has the fault. */
function cellsOf(surface: PlainSurface, faults: Faults, fault: Fault): Cells {
  const { table: { low, high }, shells } = faults;
  let items = faults[fault];
  if (fault.endsWith("Vertices")) return uniformCells(items, 1);
  if (fault.endsWith("Edges")) {
    return uniformCells(
      sequence(2 * items.length).map((i) => (i & 1 ? high : low)[items[i >> 1]]),
      2,
    );
  }
  if (fault === "invertedShells") {
    const inverted = new Set(items);
    items = sequence(shells.length).filter((face) => inverted.has(shells[face]));
  }
  return gatherCells(surface.faces, items);
}

/** Edges and vertices become lines and points, as do faces without area, which would not show. */
function mark({ positions }: PlainSurface, found: readonly (readonly [Fault, Cells])[]): Mesh {
  const faces = new CellPieces(), lines = new CellPieces();
  found.forEach(([fault, { offsets, indices }], kind) => {
    const pieces = fault === "degenerateFaces" || /Edges|Vertices/.test(fault) ? lines : faces;
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      for (let at = offsets[cell]; at < offsets[cell + 1]; at++) pieces.indices.push(indices[at]);
      pieces.end(kind);
    }
  });
  const palette = Float64Array.from(found.flatMap(([fault]) => [...FAULT_COLORS[fault], 1]));
  const colorsOf = ({ sources }: CellPieces): Float64Array => gather(palette, 4, sources.toArray());
  return withoutUnused({
    kind: "mesh",
    positions,
    faces: faces.cells(),
    ...faces.sources.length > 0 && { faceColors: colorsOf(faces) },
    ...lines.sources.length > 0 &&
      { lines: lines.cells(), lineColors: colorsOf(lines), appearance: { linewidth: 4 } },
  });
}

/**
 * Finds all that keeps the faces of any geometry from bounding a solid. Intersections are found with
 * exact arithmetic, so no tolerance is involved. Lines and points play no part.
 *
 * @throws {OoglError} If a coordinate is not finite, or there are no faces.
 * @example A tetrahedron that lacks a face
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
 * const faces = { offsets: Uint32Array.of(0, 3, 6, 9), indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2) };
 * const { solid, boundaryEdges } = check({ kind: "mesh", positions, faces });
 * deepStrictEqual([solid, boundaryEdges], [false, 3]);
 * ```
 */
export function check(geom: Geom, options: CheckOptions = {}): SolidCheck {
  const mesh = toSurface(geom, options),
    surface = weldedSurface(mesh, samePosition(mesh.positions));
  const faults = findFaults(surface, options), kinds = Object.keys(FAULT_COLORS) as Fault[];
  const found = kinds.filter((fault) => faults[fault].length > 0)
    .map((fault) => [fault, cellsOf(surface, faults, fault)] as const);
  return {
    solid: found.length === 0,
    ...Object.fromEntries(kinds.map((fault) => [fault, faults[fault].length])) as Record<
      Fault,
      number
    >,
    places: Object.fromEntries(found.map(([fault, cells]) => [fault, placesOf(surface, cells)])),
    ...options.mark && { marked: mark(surface, found) },
  };
}
