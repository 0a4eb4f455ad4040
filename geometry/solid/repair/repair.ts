/** Makes a solid of any surface. */

import { areEqual } from "../../../core/arrays.ts";
import { OoglError } from "../../../core/error.ts";
import { allFinite } from "../../../core/lists.ts";
import { flatten } from "../../model/flatten.ts";
import { stageOf } from "../../../core/progress.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import type { Warning } from "../../../core/warnings.ts";
import { edgeTable } from "../../mesh/edges.ts";
import { countFaces, triangulate } from "../../mesh/triangulate.ts";
import { buildHalfEdges } from "../../mesh/half_edges.ts";
import { cellCount, gather, isUniform, sequence } from "../../model/cells.ts";
import type { Geom, Mesh } from "../../model/geom.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { check } from "../check/check.ts";
import { cutFaces } from "../check/intersections.ts";
import { type SolidOptions, toSurface, toWeldedSurface } from "../surface.ts";
import { dress, type Original } from "./dress.ts";
import { fillHoles } from "./holes.ts";
import { findDoubledFaces, makeManifold } from "./manifold.ts";
import { Report } from "./report.ts";
import { solidify } from "./shells.ts";
import { findScale, isClosed, type Scale, Skin } from "./skin.ts";
import { closeJoints, weldCracks } from "./stitch.ts";

/** Options of {@linkcode repair}. */
export interface RepairOptions extends SolidOptions {
  /** Parts with less than this share of the whole area are dropped. By default none is. */
  readonly minPart?: number;
}

/** Points at infinity, whose w is 0, are no damage: their faces go with a warning. NaN is an error. */
function toFiniteSurface(geom: Geom, options: SolidOptions): Mesh {
  const mesh = flatten(geom, { ...options, infinite: "keep", homogeneous: true });
  const isProjective = mesh.w && allFinite(mesh.w) && allFinite(mesh.positions);
  return toSurface(isProjective ? flatten(mesh, options) : mesh, options);
}

/** The triangles of `mesh` that have area, with doubled polygons left out, and the same as a welded skin. */
function undress(mesh: Mesh, unit: number, scale: Scale, report: Report): [Original, Skin] {
  const { faces } = mesh, exact = new Float64Array(mesh.positions).map((x) => x / unit);
  // Copies of a polygon may be cut into triangles in different ways.
  const doubled = isUniform(faces, 3) ? undefined : findDoubledFaces(buildHalfEdges(mesh), exact);
  const { triangles, sources: all } = cutFaces({ positions: exact, faces }, doubled);
  const sources = all.subarray(0, triangles.length / 3);
  const cut = new Skin(exact.map(scale.round), triangles, sources);
  const copies = doubled?.reduce((sum, mark) => sum + mark, 0) ?? 0;
  const kept = sources.reduce((sum, face, t) => sum + +(face !== sources[t - 1]), 0);
  if (kept === 0) throw new OoglError("no face has any area, so there is no surface to repair");
  report.add("doubled", copies), report.add("degenerate", cellCount(faces) - kept - copies);
  const { map, firsts } = samePosition(cut.positions);
  let skin = new Skin(cut.positions, triangles, sequence(cut.count));
  if (firsts.length < map.length) {
    skin = skin.reshaped(cut.positions, gather(firsts, 1, gather(map, 1, triangles)));
    report.add("welded", map.length - firsts.length);
  }
  return [{ mesh, cut, unit, isRounded: cut.positions.some((x, at) => x !== exact[at]) }, skin];
}

/** Keeps the parts, joined by vertices, that have at least `share` of the area. */
function dropSmallParts(skin: Skin, share: number, report: Report): Skin {
  const parts = new DisjointSets(skin.count), owners = new Int32Array(skin.vertexCount).fill(-1);
  skin.triangles.forEach((vertex, h) => {
    if (owners[vertex] < 0) owners[vertex] = Math.floor(h / 3);
    else parts.join(owners[vertex], Math.floor(h / 3));
  });
  const labels = sequence(skin.count).map((t) => parts.find(t)), areas = skin.areasBy(labels);
  const least = share * areas.reduce((sum, area) => sum + area);
  if (!areas.some((area) => area >= least)) {
    throw new OoglError(`no part has ${share} of the area, so nothing would be left`);
  }
  report.add("dust", skin.select((t) => labels[t] === t && areas[t] < least).length);
  return skin.filter((t) => areas[labels[t]] >= least);
}

/** Whether a solid stays one in a format of triangles in single precision, if its scale allows that. */
function survivesSaving(mesh: Mesh, { unit, isRounded }: Original, { round }: Scale): boolean {
  if (!isRounded && isUniform(mesh.faces, 3)) return true;
  const positions = Float64Array.from(mesh.positions).map((x) => round(x / unit));
  return check(triangulate({ kind: "mesh", positions, faces: mesh.faces })).solid;
}

/** The result, with the digits and polygons of the input unless they would spoil it. */
function restore(skin: Skin, original: Original, scale: Scale): Mesh {
  const { mesh: { faces }, isRounded } = original;
  for (const digits of isRounded ? [true, false] : [false]) {
    for (const polygons of isUniform(faces, 3) ? [false] : [true, false]) {
      if (!digits && !polygons) break;
      const mesh = dress(skin, original, { digits, polygons });
      if (check(mesh).solid && (!polygons || survivesSaving(mesh, original, scale))) return mesh;
    }
  }
  return dress(skin, original, { digits: false, polygons: false });
}

function inSinglePrecision(mesh: Mesh): Mesh {
  const positions = Float32Array.from(mesh.positions);
  return areEqual(positions, mesh.positions) ? { ...mesh, positions } : mesh;
}

/**
 * A solid that {@linkcode check} accepts, as near to the faces of any geometry as can be. A solid
 * passes unchanged, unless saving it as STL would spoil it. Otherwise cracks are closed, faulty faces dropped, the rest oriented, holes filled,
 * crossings mended and overlapping shells united. An open sheet is thickened, and a part that cannot be
 * mended in place is remeshed from its winding number. Attributes and fields are carried along.
 *
 * The warning `"repaired"` tells what was done; `"thickened"` and `"remeshed"` give the distance moved.
 *
 * @throws {OoglError} If a coordinate is not finite, no face has area, or `minPart` leaves nothing.
 * @example A tetrahedron that lacks a face
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
 * const faces = { offsets: Uint32Array.of(0, 3, 6, 9), indices: Uint32Array.of(0, 2, 1, 0, 1, 3, 0, 3, 2) };
 * const solid = await repair({ kind: "mesh", positions, faces });
 * strictEqual(solid.faces.indices.length, 4 * 3);
 * ```
 */
export async function repair(geom: Geom, options: RepairOptions = {}): Promise<Mesh> {
  const { minPart = 0 } = options, report = new Report();
  if (!(minPart >= 0 && minPart <= 1)) {
    throw new OoglError(`the least share of a part must be from 0 to 1, not ${minPart}`);
  }
  const given = toFiniteSurface(geom, options), losses: Warning[] = [];
  const mesh = toWeldedSurface(given, { limits: options.limits, onWarning: (w) => losses.push(w) });
  const { unit, scale } = findScale(mesh), [original, whole] = undress(mesh, unit, scale, report);
  report.add("degenerate", countFaces(given.faces).polygons - cellCount(mesh.faces));
  const stitched = closeJoints(weldCracks(whole, scale, report), scale, report);
  const skin = minPart > 0 ? dropSmallParts(stitched, minPart, report) : stitched;
  const isSuspect = skin !== stitched ||
    !isClosed(isUniform(mesh.faces, 3) ? whole.table : edgeTable(mesh));
  const isSolid = !isSuspect && check(given, stageOf(options, 0, 0.2)).solid;
  if (isSolid && survivesSaving(given, original, scale)) return given;
  for (const warning of losses) options.onWarning?.(warning);

  const filled = fillHoles(makeManifold(skin, scale, report), scale, { isFair: true, report });
  const job = { ...stageOf(options, 0.2, 0.9), scale, report, original };
  const { skin: solid, crossed } = await solidify(makeManifold(filled, scale), job);
  const result = restore(solid, original, scale);
  report.tell(options, scale.size, unit);
  // Text holds a float32 by its shortest decimal, which reads back as a slightly different double.
  return given.positions instanceof Float32Array && !crossed ? inSinglePrecision(result) : result;
}
