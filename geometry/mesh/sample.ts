/** Random points on a surface, even by area. */

import { OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { arrayLike, type NumberArray } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { gather, noCells } from "../model/cells.ts";
import { flatten } from "../model/flatten.ts";
import type { Field, Floats, Geom, Mesh } from "../model/geom.ts";
import type { MeasureOptions } from "./measures.ts";
import { norm } from "../math/norm.ts";
import { Random } from "../math/random.ts";
import { triangleCorners } from "./triangulate.ts";

/** Options of {@linkcode sample}. */
export interface SampleOptions extends MeasureOptions {
  /** How many points. */
  readonly count: number;
  /** A whole number; the same seed gives the same points. Default 0. */
  readonly seed?: number;
}

/** Where the points lie: each has a face, and three corners, their vertices and their shares. */
interface Spots {
  readonly faces: Uint32Array;
  readonly corners: Uint32Array;
  readonly vertices: Uint32Array;
  readonly shares: Float64Array;
}

/** Writes the normal of the triangle at `vertices[at]` into `out`, twice its area long. */
function cross(p: Floats, vertices: Uint32Array, at: number, out: Float64Array): void {
  const a = 3 * vertices[at], b = 3 * vertices[at + 1], c = 3 * vertices[at + 2];
  const ux = p[b] - p[a], uy = p[b + 1] - p[a + 1], uz = p[b + 2] - p[a + 2];
  const vx = p[c] - p[a], vy = p[c + 1] - p[a + 1], vz = p[c + 2] - p[a + 2];
  out[0] = uy * vz - uz * vy, out[1] = uz * vx - ux * vz, out[2] = ux * vy - uy * vx;
}

/** For each triangle, twice the area of those up to and including it. */
function runningAreas(positions: Floats, vertices: Uint32Array): Float64Array {
  const sums = new Float64Array(vertices.length / 3), n = new Float64Array(3);
  for (let t = 0, sum = 0; t < sums.length; t++) {
    cross(positions, vertices, 3 * t, n);
    sums[t] = sum += norm(n[0], n[1], n[2]);
  }
  return sums;
}

/** The first of the rising `sums` that is above `value`, or else the last. */
function firstAbove(sums: Float64Array, value: number): number {
  let low = 0, high = sums.length - 1;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sums[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

function chooseSpots(mesh: Mesh, count: number, random: Random): Spots {
  const { corners, sources } = triangleCorners(mesh);
  const vertices = gather(mesh.faces.indices, 1, corners);
  const sums = runningAreas(mesh.positions, vertices), total = sums.at(-1) ?? 0;
  if (total === 0) throw new OoglError("there is no surface to sample: no face has any area");
  if (!Number.isFinite(total)) throw new OoglError("the surface is too large to measure its area");
  const triangles = new Uint32Array(count), shares = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    triangles[i] = firstAbove(sums, total * random.next());
    // The gaps that two even cuts leave in 0..1 are even over a triangle.
    const s = random.next(), t = random.next(), low = Math.min(s, t), high = Math.max(s, t);
    shares[3 * i] = low, shares[3 * i + 1] = high - low, shares[3 * i + 2] = 1 - high;
  }
  return {
    faces: gather(sources, 1, triangles),
    corners: gather(corners, 3, triangles),
    vertices: gather(vertices, 3, triangles),
    shares,
  };
}

/** Blends from the first item, so that a value which all three share comes out exactly. */
function blend<T extends NumberArray>(
  values: NumberArray,
  width: number,
  items: Uint32Array,
  shares: Float64Array,
  model: T,
): T {
  const out = arrayLike(model, items.length / 3 * width);
  for (let i = 0, to = 0; i < items.length; i += 3) {
    const a = width * items[i], b = width * items[i + 1], c = width * items[i + 2];
    for (let k = 0; k < width; k++) {
      const base = values[a + k];
      out[to++] = base + shares[i + 1] * (values[b + k] - base) +
        shares[i + 2] * (values[c + k] - base);
    }
  }
  return out;
}

/** `preferred`, with each item that it lacks (NaN) taken from `other`. */
function either(width: number, preferred?: Floats, other?: Floats): Floats | undefined {
  if (!preferred || !other) return preferred ?? other;
  for (let at = 0; at < preferred.length; at += width) {
    if (!Number.isNaN(preferred[at])) continue;
    for (let k = at; k < at + width; k++) preferred[k] = other[k];
  }
  return preferred;
}

/** `given` made unit; where it is missing or zero, the normal of the triangle. */
function unitNormals(positions: Floats, vertices: Uint32Array, given?: Floats): Float32Array {
  const normals = new Float32Array(vertices.length), n = new Float64Array(3);
  for (let at = 0; at < normals.length; at += 3) {
    if (given) n[0] = given[at], n[1] = given[at + 1], n[2] = given[at + 2];
    let length = given ? norm(n[0], n[1], n[2]) : 0;
    if (!(length > 0 && length < Infinity)) {
      cross(positions, vertices, at, n);
      length = norm(n[0], n[1], n[2]);
    }
    for (let k = 0; k < 3; k++) normals[at + k] = n[k] / length + 0;
  }
  return normals;
}

function heaviestVertices({ vertices, shares: s }: Spots): Uint32Array {
  return new Uint32Array(vertices.length / 3).map((_, i) => {
    const at = 3 * i, most = Math.max(s[at], s[at + 1], s[at + 2]);
    return vertices[s[at] === most ? at : s[at + 1] === most ? at + 1 : at + 2];
  });
}

function sampleField(field: Field, spots: Spots): Field {
  const { values, components } = field;
  const sampled = field.on === "cells"
    ? gather(values, components, spots.faces)
    : values instanceof Float32Array || values instanceof Float64Array
    ? blend(values, components, spots.vertices, spots.shares, values)
    : gather(values, components, heaviestVertices(spots));
  return { ...field, on: "points", values: sampled };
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
  const spots = chooseSpots(mesh, count, random), { faces, corners, vertices, shares } = spots;
  if (mesh.materials?.some(({ texture }) => texture)) {
    warn(options, "sample-textures", "points get texture coordinates, but not a texture's colours");
  }
  const blended = (values: Floats | undefined, width: number, items: Uint32Array) =>
    values && blend(values, width, items, shares, values);
  const ofFaces = (values: Floats | undefined, width: number) =>
    values && gather(values, width, faces);
  const smooth = either(
    3,
    blended(mesh.cornerNormals, 3, corners),
    blended(mesh.normals, 3, vertices),
  );
  const colors = either(4, blended(mesh.colors, 4, vertices), ofFaces(mesh.faceColors, 4));
  const uvs = either(2, blended(mesh.cornerUvs, 2, corners), blended(mesh.uvs, 2, vertices));
  return {
    kind: "mesh",
    positions: blend(mesh.positions, 3, vertices, shares, new Float64Array(0)),
    faces: noCells(),
    normals: unitNormals(mesh.positions, vertices, either(3, smooth, ofFaces(mesh.faceNormals, 3))),
    ...colors && { colors },
    ...uvs && { uvs },
    ...mesh.fields && { fields: mesh.fields.map((field) => sampleField(field, spots)) },
  };
}
