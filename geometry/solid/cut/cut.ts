/** Cuts a surface by a plane, and caps the parts of it that are closed. */

import { areEqual } from "../../../core/arrays.ts";
import { OoglError } from "../../../core/error.ts";
import { warn } from "../../../core/warnings.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { triangleNormalInto } from "../../math/packed.ts";
import { dominantAxis, dot, scale, vectorAt } from "../../math/vector.ts";
import { cutAtZero } from "../../mesh/cut.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import { edgeTable } from "../../mesh/edges.ts";
import { buildHalfEdges } from "../../mesh/half_edges.ts";
import { measureSurface } from "../../mesh/measures.ts";
import { cutFace } from "../../mesh/triangulate.ts";
import { ATTRIBUTES } from "../../model/attributes.ts";
import { carryColumn, type Stencils } from "../../model/carry.ts";
import { cellCount, CellPieces } from "../../model/cells.ts";
import type { Cells, Floats, Geom, Mesh } from "../../model/geom.ts";
import { filterFaces, vertexCount, withFaces } from "../../model/select.ts";
import { withoutUnused } from "../../model/unused.ts";
import { findDegenerateFaces, findNonManifoldVertices } from "../check/faults.ts";
import { findIntersectingFaces } from "../check/intersections.ts";
import { withoutColorLayers } from "../color_layers.ts";
import { type SolidOptions, toWeldedSurface } from "../surface.ts";
import { addCaps, findCutBoundary } from "./caps.ts";
import { type Heights, measureHeights, type Plane, warnOfMiss } from "./plane.ts";

/** Options of {@linkcode cut}. */
export interface CutOptions extends SolidOptions {
  /** Where to cut. */
  readonly plane: Plane;
  /** The side that stays; by default `"below"`, away from the normal. */
  readonly keep?: "below" | "above";
}

/** @throws {OoglError} If `keep` names no side. */
export function keepsAbove({ keep = "below" }: CutOptions): boolean {
  if (keep === "below" || keep === "above") return keep === "above";
  throw new OoglError(`the side to keep is "below" or "above", not ${JSON.stringify(keep)}`);
}

/** A welded surface, ready to be cut at any level. */
interface Blank {
  readonly mesh: Mesh;
  /** Along the normal that points out of the side that is kept. */
  readonly heights: Heights;
  /** 1 for each vertex of a part that is not closed. */
  readonly open: Uint8Array;
  /** Where caps face: along that normal, unless the surface is inside out. */
  readonly outward: Vec3;
}

interface Half {
  readonly mesh: Mesh;
  /** Whether the solid touches itself at an old vertex in the plane. */
  readonly pinched: boolean;
  /** Whether outlines in the plane cross. */
  readonly folded: boolean;
  /** Whether a part that is not closed has a loop in the plane. */
  readonly gaping: boolean;
}

function markOpenParts(mesh: Mesh): Uint8Array {
  const { low, high, forward, backward } = edgeTable(mesh);
  const open = new Uint8Array(vertexCount(mesh));
  if (areEqual(forward, backward)) return open;
  const parts = new DisjointSets(open.length);
  for (let edge = 0; edge < low.length; edge++) parts.join(low[edge], high[edge]);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] !== backward[edge]) open[parts.find(low[edge])] = 1;
  }
  return open.map((_, vertex) => open[parts.find(vertex)]);
}

/**
 * The faces that reach the side of positive `depths`. Those that meet the plane become triangles,
 * which neither bend nor fall apart when cut. One in the plane stays if it could be part of a cap.
 */
function trimFaces({ mesh, open, outward }: Blank, depths: Float64Array): Mesh {
  const { positions, faces: { offsets, indices } } = mesh, pieces = new CellPieces();
  const across = new Float64Array(3);
  const stays = (a: number, b: number, c: number): boolean => {
    if (depths[a] || depths[b] || depths[c]) return Math.max(depths[a], depths[b], depths[c]) > 0;
    triangleNormalInto(across, 0, positions, a, b, c);
    return open[a] === 1 || dot(vectorAt(across, 0), outward) >= 0;
  };
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    let least = Infinity, greatest = -Infinity;
    for (let at = start; at < end; at++) {
      least = Math.min(least, depths[indices[at]]),
        greatest = Math.max(greatest, depths[indices[at]]);
    }
    if (least > 0) {
      for (let at = start; at < end; at++) pieces.indices.push(at);
      pieces.end(face);
    } else if (greatest >= 0) {
      const corners = new Uint32Array(3 * (end - start - 2));
      cutFace(mesh, face, corners, 0);
      for (let at = 0; at < corners.length; at += 3) {
        if (!stays(indices[corners[at]], indices[corners[at + 1]], indices[corners[at + 2]])) {
          continue;
        }
        pieces.indices.append(corners.subarray(at, at + 3));
        pieces.end(face);
      }
    }
  }
  return withFaces(mesh, pieces.cells(), pieces.sources.toArray());
}

/** What a cut has made of the vertices. */
interface Marks {
  /** How far each lies below the plane. */
  readonly depths: Float64Array;
  /** 1 for each of a part that is not closed. */
  readonly open: Uint8Array;
  /** 1 for each of a closed part that lay in the plane before the cut. */
  readonly met: Uint8Array;
}

/**
 * Whether the caps, which begin at `firstCap`, and the faces at vertices that the plane met touch other
 * than as neighbours. They are sheared until one coordinate is the depth, which makes the plane exact.
 */
function touchesItself(
  mesh: Mesh,
  firstCap: number,
  { depths, met }: Marks,
  normal: Vec3,
): boolean {
  const { kind, faces } = mesh, { offsets, indices } = faces, positions = mesh.positions.slice();
  const steepest = dominantAxis(normal);
  depths.forEach((depth, vertex) => positions[3 * vertex + steepest] = depth);
  const near = filterFaces({ kind, positions, faces }, (face) => {
    for (let at = offsets[face]; at < offsets[face + 1]; at++) if (met[indices[at]]) return true;
    return face >= firstCap;
  });
  const table = buildHalfEdges(near), caps = cellCount(faces) - firstCap;
  const parts = new Uint32Array(cellCount(near.faces)).fill(1, cellCount(near.faces) - caps);
  return edgesOfKind(table, "non-manifold").length > 0 ||
    findNonManifoldVertices(table, met.length).some((is, vertex) => is && met[vertex]) ||
    findDegenerateFaces(near).includes(1) || findIntersectingFaces(near, { parts }).includes(1);
}

function hasLoop({ offsets, indices }: Cells): boolean {
  return offsets.subarray(1).some((end, line) => indices[offsets[line]] === indices[end - 1]);
}

function markVertices(blank: Blank, oldDepths: Float64Array, { offsets, indices }: Cells): Marks {
  const depths = new Float64Array(offsets.length - 1);
  const open = new Uint8Array(depths.length), met = new Uint8Array(depths.length);
  for (let vertex = 0; vertex < depths.length; vertex++) {
    const old = indices[offsets[vertex]];
    if (offsets[vertex + 1] - offsets[vertex] === 1) depths[vertex] = oldDepths[old];
    open[vertex] = blank.open[old], met[vertex] = +(oldDepths[old] === 0 && !open[vertex]);
  }
  return { depths, open, met };
}

/** New vertices measured from an old one. Far from the origin, rounding would bend a boundary's short sides. */
function localPositions(positions: Floats, vertices: Stencils): Floats {
  const values = positions.slice();
  for (let i = 0; i < values.length; i++) values[i] -= positions[i % 3];
  return carryColumn({ ...ATTRIBUTES.positions, values }, vertices) as Floats;
}

function cutAt(blank: Blank, level: number): Half {
  const { values, tolerance, normal, axis } = blank.heights;
  const before = values.map((value) => Math.abs(level - value) > tolerance ? level - value : 0);
  const { mesh, vertices } = cutAtZero(trimFaces(blank, before), before);
  const marks = markVertices(blank, before, vertices), { depths, open, met } = marks;
  for (let vertex = 0; axis >= 0 && vertex < depths.length; vertex++) {
    if (depths[vertex] === 0) mesh.positions[3 * vertex + axis] = level * normal[axis] + 0;
  }
  const isOpen = (face: number): boolean => open[mesh.faces.indices[mesh.faces.offsets[face]]] > 0;
  const boundary = findCutBoundary(mesh, depths, (face) => !isOpen(face));
  const capped = addCaps(
    mesh,
    boundary,
    localPositions(blank.mesh.positions, vertices),
    blank.outward,
  );
  return {
    ...capped,
    pinched: met.includes(1) && touchesItself(capped.mesh, cellCount(mesh.faces), marks, normal),
    gaping: open.includes(1) && hasLoop(findCutBoundary(mesh, depths, isOpen).lines),
  };
}

function prepare(surface: Mesh, heights: Heights): Blank {
  const mesh = { ...surface, positions: Float64Array.from(surface.positions) };
  const open = markOpenParts(mesh), { offsets, indices } = mesh.faces;
  const closed = open.includes(1)
    ? filterFaces(mesh, (face) => !open[indices[offsets[face]]])
    : mesh;
  const outward = scale(heights.normal, (measureSurface(closed).volume ?? 0) < 0 ? -1 : 1);
  return { mesh, heights, open, outward };
}

/** How far a plane that pinches is moved, in tolerances: enough to be seen in a float32 file. */
const CLEARANCE = 8;

/**
 * The part of a surface on one side of a plane. Closed parts are capped, so a solid stays a solid;
 * a cap has holes and islands where the section does, and the colour of the faces around it. Open
 * parts are only cut. All attributes come along.
 *
 * Vertices within about 10⁻⁷ of the model's height from the plane count as in it. Where the exact half
 * would touch itself, as at the bottom of a groove, the plane moves 10⁻⁶ of that height into it, with
 * a warning. A plane that misses gives a warning too, and all or nothing.
 *
 * @throws {OoglError} If there is no surface or no plane.
 * @example A dome with a floor
 * ```ts
 * import { ok } from "node:assert";
 * import { check } from "../check/check.ts";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * ok(check(cut(ball, { plane: { point: [0, 0, 0.2], normal: [0, 0, 1] }, keep: "above" })).solid);
 * ```
 */
export function cut(geom: Geom, options: CutOptions): Mesh {
  const { plane } = options, above = keepsAbove(options);
  const surface = toWeldedSurface(geom, { ...options, layers: true });
  const given = measureHeights(surface.positions, plane);
  const heights = above
    ? measureHeights(surface.positions, { ...plane, normal: scale(plane.normal, -1) })
    : given;
  const { level, least, greatest, tolerance } = heights;
  if (greatest <= level + tolerance || least >= level - tolerance) {
    const whole = greatest <= level + tolerance;
    warnOfMiss(given, whole ? "all of it is kept" : "nothing is left", options);
    return withoutColorLayers(whole ? surface : withoutUnused(filterFaces(surface, () => false)));
  }

  options.onProgress?.(0.2);
  const blank = prepare(surface, heights);
  options.onProgress?.(0.5);
  let half = cutAt(blank, level);
  for (
    let shift = CLEARANCE * tolerance, tries = 0;
    half.pinched && tries < 3;
    shift *= 2, tries++
  ) {
    const moved = cutAt(blank, level - shift);
    if (moved.folded) break;
    if (moved.pinched) continue;
    half = moved;
    const text = `moved the plane by ${shift.toPrecision(2)}, as the part would touch itself there`;
    warn(options, "plane-moved", text);
  }
  if (half.folded || half.pinched) {
    const text = "the surface crosses or touches itself at the cut, so the result is no solid";
    warn(options, "folded-caps", `${text}; repair it first`);
  }
  if (half.gaping) {
    warn(
      options,
      "no-cap",
      "the surface is not closed, so the cut has no cap; repair it first to get one",
    );
  }
  return withoutColorLayers(withoutUnused(half.mesh));
}
