/** Random points on a surface, even by area. */

import { OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import { type Column, columnsOf } from "../model/attributes.ts";
import { carryColumn, carryToVertices, type Stencils } from "../model/carry.ts";
import { gather, noCells, uniformCells } from "../model/cells.ts";
import { flatten } from "../model/flatten.ts";
import type { Field, Floats, Geom, Mesh } from "../model/geom.ts";
import type { MeasureOptions } from "./measures.ts";
import { norm, normalizeAt, triangleNormalInto } from "../math/packed.ts";
import { Random } from "../math/random.ts";
import { triangleCorners } from "./triangulate.ts";

/** Options of {@linkcode sample}. */
export interface SampleOptions extends MeasureOptions {
  /** How many points. */
  readonly count: number;
  /** A whole number; the same seed gives the same points. Default 0. */
  readonly seed?: number;
}

/** Each point lies in a face, as a blend of three of its corners and of their vertices. */
interface SampleOrigins {
  readonly faces: Uint32Array;
  readonly corners: Stencils;
  readonly vertices: Stencils;
}

/** For each triangle, twice the area of those up to and including it. */
function runningAreas(positions: Floats, vertices: Uint32Array): Float64Array {
  const sums = new Float64Array(vertices.length / 3), n = new Float64Array(3);
  for (let t = 0, sum = 0; t < sums.length; t++) {
    triangleNormalInto(n, 0, positions, vertices[3 * t], vertices[3 * t + 1], vertices[3 * t + 2]);
    sums[t] = sum += norm(n[0], n[1], n[2]);
  }
  return sums;
}

/**
 * Gives the first of the rising `sums` that is above a share of the last. A guide table (Chen and
 * Asau, "On generating random variates from an empirical distribution", 1974) starts the search.
 */
function prepareSearch(sums: Float64Array): (share: number) => number {
  const { length } = sums, total = sums[length - 1], guide = new Uint32Array(length + 1);
  const search = (t: number, share: number): number => {
    while (t + 1 < length && sums[t] <= total * share) t++;
    return t;
  };
  for (let j = 2; j <= length; j++) guide[j] = search(guide[j - 1], (j - 1) / length);
  return (share) => search(guide[Math.floor(share * length)], share);
}

/** Osada et al., "Shape distributions", 2002: a triangle by its area, then an even point in it. */
function choosePoints(mesh: Mesh, count: number, random: Random): SampleOrigins {
  const { corners, sources } = triangleCorners(mesh);
  const vertices = gather(mesh.faces.indices, 1, corners);
  const sums = runningAreas(mesh.positions, vertices), total = sums.at(-1) ?? 0;
  if (total === 0) throw new OoglError("there is no surface to sample: no face has any area");
  if (!Number.isFinite(total)) throw new OoglError("the surface is too large to measure its area");
  const triangles = new Uint32Array(count), weights = new Float64Array(3 * count);
  const pick = prepareSearch(sums);
  for (let i = 0; i < count; i++) {
    triangles[i] = pick(random.next());
    // The gaps that two even cuts leave in 0..1 are even over a triangle.
    const s = random.next(), t = random.next(), low = Math.min(s, t), high = Math.max(s, t);
    weights[3 * i] = low, weights[3 * i + 1] = high - low, weights[3 * i + 2] = 1 - high;
  }
  const stencils = (ofTriangles: Uint32Array): Stencils => (
    { ...uniformCells(gather(ofTriangles, 3, triangles), 3), weights }
  );
  return {
    faces: gather(sources, 1, triangles),
    corners: stencils(corners),
    vertices: stencils(vertices),
  };
}

/** `given` made unit; where it is missing or zero, the normal of the triangle. */
function unitNormals(positions: Floats, vertices: Uint32Array, given?: Floats): Float32Array {
  const normals = new Float32Array(vertices.length), n = new Float64Array(3);
  for (let at = 0; at < normals.length; at += 3) {
    if (given) n[0] = given[at], n[1] = given[at + 1], n[2] = given[at + 2];
    const length = given ? normalizeAt(n, 0) : 0;
    if (!(length > 0 && length < Infinity)) {
      triangleNormalInto(n, 0, positions, vertices[at], vertices[at + 1], vertices[at + 2]);
      normalizeAt(n, 0);
    }
    for (let k = 0; k < 3; k++) normals[at + k] = n[k] + 0;
  }
  return normals;
}

function sampleField(column: Column, { vertices, faces }: SampleOrigins): Field {
  const whole = !(column.values instanceof Float32Array || column.values instanceof Float64Array);
  const rule: Column = whole ? { ...column, blend: "nearest" } : column;
  const values = carryColumn(rule, column.on === "faces" ? faces : vertices);
  return { ...column.field!, on: "points", values };
}

/**
 * A mesh of `count` vertices and no faces: independent random points on the faces of `geom`, even by
 * area. A larger count with the same seed begins with the same points.
 *
 * Normals, colours, texture coordinates and fields are interpolated where vertices have them, and else
 * are those of the face. Integer fields may be labels, so they come from the corner of most weight.
 *
 * @throws {OoglError} If there is no area, or the points would pass the limit on elements.
 * @throws {OoglError} If `count` or `seed` is not a whole number.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const points = sample({ kind: "sphere", radius: 1, center: [0, 0, 0] }, { count: 100, seed: 7 });
 * strictEqual(points.positions.length, 300);
 * ```
 */
export function sample(geom: Geom, options: SampleOptions): Mesh {
  const { count, seed = 0 } = options, random = new Random(seed);
  if (!Number.isInteger(count) || count < 0) {
    throw new OoglError(`the count must be a whole number of at least 0, not ${count}`);
  }
  checkLimit(options, "elements", count, "points");
  const mesh = flatten(geom, { ...options, infinite: "drop", homogeneous: false });
  const origins = choosePoints(mesh, count, random);
  if (mesh.materials?.some(({ texture }) => texture)) {
    warn(options, "sample-textures", "points get texture coordinates, but not a texture's colours");
  }
  const positions = mesh.positions instanceof Float64Array
    ? mesh.positions
    : new Float64Array(mesh.positions);
  const values = carryToVertices({ ...mesh, positions }, origins);
  const normals = unitNormals(positions, origins.vertices.indices, values.normals);
  const fields = columnsOf({ fields: mesh.fields }).map((column) => sampleField(column, origins));
  return {
    kind: "mesh",
    positions,
    faces: noCells(),
    ...values,
    normals,
    ...mesh.fields && { fields },
  };
}
