/** The convex hull of any geometry, and the face of it on which a model rests. */

import { OoglError } from "../../../core/error.ts";
import { findSpan } from "../../delaunay/span.ts";
import type { Vec3 } from "../../math/matrix.ts";
import { byAxis, cross, dot, scale, subtract, unit, vectorAt } from "../../math/vector.ts";
import { listCornerFaces } from "../../mesh/half_edges.ts";
import { centroid, measureSurface } from "../../mesh/measures.ts";
import { columnsOf, dropColumns, isDirection } from "../../model/attributes.ts";
import { boundsOf, centerOf } from "../../model/bounds.ts";
import { carry, NO_ORIGIN } from "../../model/carry.ts";
import { sequence, uniformCells } from "../../model/cells.ts";
import { bounds } from "../../model/extent.ts";
import type { Geom, Mesh } from "../../model/geom.ts";
import { remembered } from "../../model/remembered.ts";
import { withoutUnused } from "../../model/unused.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { compose, rotation, scaling, translation } from "../../transform/motions.ts";
import { transform } from "../../transform/transform.ts";
import { type SolidOptions, toPoints } from "../surface.ts";
import { type Polytope, quickhull } from "./quickhull.ts";

/** For each triangle of a hull a face with most of its points, and for each corner one at its point. */
function findOrigins(mesh: Mesh, hull: Uint32Array): { faces: Uint32Array; corners: Uint32Array } {
  const { map } = samePosition(mesh.positions), owners = listCornerFaces(mesh.faces);
  const cornersAt = new Map<number, Map<number, number>>();
  for (const vertex of hull) remembered(cornersAt, map[vertex], () => new Map());
  mesh.faces.indices.forEach((vertex, at) => cornersAt.get(map[vertex])?.set(owners[at], at));
  const faces = new Uint32Array(hull.length / 3).fill(NO_ORIGIN), corners = hull.slice();
  for (let i = 0; i < faces.length; i++) {
    const fans = byAxis((k) => cornersAt.get(map[hull[3 * i + k]])!);
    let most = 0;
    for (const face of fans.reduce((a, b) => b.size && b.size < a.size || !a.size ? b : a).keys()) {
      const shared = fans.filter((fan) => fan.has(face)).length;
      if (shared > most) most = shared, faces[i] = face;
    }
    corners.set(
      fans.map((fan) => fan.get(faces[i]) ?? fan.values().next().value ?? NO_ORIGIN),
      3 * i,
    );
  }
  return { faces, corners };
}

/**
 * The smallest convex solid around the vertices of any geometry, point clouds included, as triangles.
 * Its vertices are some of those, with all their digits, colours and fields, and each triangle takes
 * after a face that it touches. Normals are left out.
 *
 * @throws {OoglError} If a coordinate is not finite, or the points all lie in a plane.
 * @example A point within a tetrahedron
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 4, 0, 0, 0, 4, 0, 1, 1, 1, 0, 0, 4);
 * const faces = { offsets: Uint32Array.of(0), indices: Uint32Array.of() };
 * strictEqual(hull({ kind: "mesh", positions, faces }).positions.length / 3, 4);
 * ```
 */
export function hull(geom: Geom, options: SolidOptions = {}): Mesh {
  const points = toPoints(geom, options), { dimension } = findSpan(points.positions);
  if (dimension < 3) {
    const where = ["at one point", "in a line", "in a plane"][dimension];
    throw new OoglError(`the model is flat: it all lies ${where}, so its hull has no volume`);
  }
  const { corners } = quickhull(points.positions, options);
  const { lines: _, ...mesh } = dropColumns(points, (c) => c.on === "lines" || isDirection(c));
  const isDressed = columnsOf(mesh).some(({ on }) => on !== "vertices");
  const dressed = isDressed ? carry(mesh, findOrigins(mesh, corners)) : mesh;
  const solid = withoutUnused({ ...dressed, faces: uniformCells(corners, 3) });
  // Text holds a float32 by its shortest decimal, which would be read as another point, off the hull.
  return { ...solid, positions: Float64Array.from(solid.positions) };
}

/** The triangles of a hull that lie in one plane. */
interface Facet {
  readonly normal: Vec3;
  readonly area: number;
  /** Whether the centre of mass is above it. */
  readonly isStable: boolean;
}

/** Points this near to a facet, as a share of the model's size, lie in it: files have few digits. */
const FLATNESS = 1e-5;

/** Each facet grows from its largest triangle, whose plane is the surest. */
function findFacets({ positions }: Mesh, { corners, twins }: Polytope, center: Vec3): Facet[] {
  const { min, max } = boundsOf(positions)!, size = Math.hypot(...subtract(max, min));
  const armsOf = (face: number): Vec3[] =>
    byAxis((k) => scale(subtract(vectorAt(positions, corners[3 * face + k]), center), 1 / size));
  const areaVector = ([a, b, c]: Vec3[]): Vec3 => cross(subtract(b, a), subtract(c, a));
  const faces = sequence(corners.length / 3), taken = new Uint8Array(faces.length);
  const areas = Float64Array.from(faces, (face) => Math.hypot(...areaVector(armsOf(face))));
  const facets: Facet[] = [];
  for (const seed of faces.sort((a, b) => areas[b] - areas[a])) {
    if (taken[seed] || areas[seed] === 0) continue;
    const normal = unit(areaVector(armsOf(seed))), level = dot(normal, armsOf(seed)[0]);
    const members = [seed];
    let area = 0, isStable = false;
    taken[seed] = 1;
    for (const face of members) {
      const arms = armsOf(face);
      area += areas[face];
      isStable ||= arms.every((arm, k) => dot(normal, cross(arm, arms[(k + 1) % 3])) >= -1e-15);
      for (let h = 3 * face; h < 3 * face + 3; h++) {
        const other = twins[h] / 3 | 0;
        if (taken[other]) continue;
        const others = armsOf(other);
        if (others.some((arm) => level - dot(normal, arm) > FLATNESS)) continue;
        if (dot(normal, areaVector(others)) > 0) taken[other] = 1, members.push(other);
      }
    }
    facets.push({ normal, area, isStable });
  }
  return facets;
}

/** The way that is to face down. Of facets as large as each other, the lowest needs the least turn. */
function findBottom(mesh: Mesh, options: SolidOptions): Vec3 {
  const { positions } = mesh, { dimension, axes } = findSpan(positions);
  if (dimension === 0) return [0, 0, -1];
  if (dimension < 3) return scale(axes[2], axes[2][2] > 0 ? -1 : 1);
  const polytope = quickhull(positions, options);
  const center = centroid(mesh) ??
    measureSurface({ positions, faces: uniformCells(polytope.corners, 3) }).centroid;
  const all = findFacets(mesh, polytope, center ?? vectorAt(positions, 0));
  const facets = all.some((facet) => facet.isStable) ? all.filter((facet) => facet.isStable) : all;
  const most = facets.reduce((most, { area }) => Math.max(most, area), 0);
  return facets.filter(({ area }) => area >= (1 - 10 * FLATNESS) * most)
    .reduce((a, b) => b.normal[2] < a.normal[2] ? b : a).normal;
}

/**
 * Any geometry turned about its middle onto the largest facet of its hull on which it would stay, and
 * moved to stand on z = 0. What is no closed surface is weighed as its hull.
 *
 * @throws {OoglError} If there are no vertices, or a coordinate is not finite.
 * @example An upright square
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 2, 0, 0, 2, 0, 2, 0, 0, 2);
 * const lying = layFlat({ kind: "quads", positions }) as { positions: Float64Array };
 * deepStrictEqual([2, 5, 8, 11].map((at) => lying.positions[at]), [0, 0, 0, 0]);
 * ```
 */
export function layFlat(geom: Geom, options: SolidOptions = {}): Geom {
  const mesh = toPoints(geom, options), [x, y, z] = findBottom(mesh, options);
  const middle = centerOf(boundsOf(mesh.positions)!);
  const degrees = Math.atan2(Math.hypot(x, y), -z) * 180 / Math.PI;
  const turn = rotation(x || y ? [-y, x, 0] : "x", degrees);
  const about = compose(translation(scale(middle, -1)), turn, translation(middle));
  const turned = degrees ? transform(geom, about, options) : geom;
  return transform(turned, translation([0, 0, -bounds(turned, options)!.min[2]]), options);
}

/**
 * Any geometry scaled evenly about the origin, to be as large as it can within `size`: that of its
 * longest side, or of its sides along some of the axes.
 *
 * @throws {OoglError} If a size is not positive, or the geometry has no extent along those axes.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * deepStrictEqual(fit(ball, { z: 80 }), { ...ball, radius: 40 });
 * ```
 */
export function fit(
  geom: Geom,
  size: number | { readonly x?: number; readonly y?: number; readonly z?: number },
  options: SolidOptions = {},
): Geom {
  const wanted = typeof size === "number" ? [size, size, size] : [size.x, size.y, size.z];
  const axes = [0, 1, 2].filter((k) => wanted[k] !== undefined);
  if (axes.length === 0 || !axes.every((k) => wanted[k]! > 0 && wanted[k]! < Infinity)) {
    throw new OoglError(`a size to fit must be positive, not ${JSON.stringify(size)}`);
  }
  const box = bounds(geom, options);
  if (!box) throw new OoglError("the input is empty, so it has no size to fit");
  const sides = subtract(box.max, box.min), least = 1e-12 * Math.max(...sides);
  const factor = Math.min(...axes.map((k) => sides[k] > least ? wanted[k]! / sides[k] : Infinity));
  if (factor === Infinity) {
    const names = axes.map((k) => "xyz"[k]).join(" or ");
    throw new OoglError(`the model has no extent along ${names}, so no scale makes it fit`);
  }
  return transform(geom, scaling(factor), options);
}
