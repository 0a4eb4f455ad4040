/** Fewer triangles for any geometry. */

import { isConstant } from "../../../core/arrays.ts";
import { counted, OoglError } from "../../../core/error.ts";
import { omitUndefined } from "../../../core/lists.ts";
import { stageOf } from "../../../core/progress.ts";
import { warn, warningOnce } from "../../../core/warnings.ts";
import { IDENTITY, isAffine, type Matrix } from "../../math/matrix.ts";
import { countFaces } from "../../mesh/triangulate.ts";
import { isAlike } from "../../model/attributes.ts";
import { cellCount, gather } from "../../model/cells.ts";
import type { Floats, Geom, Mesh, Shape } from "../../model/geom.ts";
import { mapShapes } from "../../model/hierarchy.ts";
import { remembered } from "../../model/remembered.ts";
import { walk } from "../../model/walk.ts";
import { mesher } from "../../shapes/tessellate.ts";
import { type SolidOptions, toSurface } from "../surface.ts";
import { type Assembly, countDrawn, shareBudget, toAssemblies } from "./assemblies.ts";
import { warmUp } from "./meshoptimizer.ts";
import { reduceToCount, reduceWithin } from "./reduce.ts";

/** Options of {@linkcode simplify}, which takes exactly one of `faces`, `ratio` and `error`. */
export interface SimplifyOptions extends SolidOptions {
  /** The most triangles that the result may have, counting every copy of an instance. */
  readonly faces?: number;
  /** The share of the triangles to keep: above 0, and at most 1. */
  readonly ratio?: number;
  /** The greatest Hausdorff distance between the input and the result, in the geometry's units. */
  readonly error?: number;
}

/** The number of corners from which it pays to warm the library up. */
const LARGE = 300_000;

function checkGoal({ faces, ratio, error }: SimplifyOptions): void {
  if ([faces, ratio, error].filter((goal) => goal !== undefined).length !== 1) {
    throw new OoglError("simplifying takes exactly one of faces, ratio and error");
  }
  if (faces !== undefined && !(Number.isInteger(faces) && faces >= 1)) {
    throw new OoglError(`the number of faces must be a whole number from 1 up, not ${faces}`);
  }
  if (ratio !== undefined && !(ratio > 0 && ratio <= 1)) {
    throw new OoglError(`the ratio must be above 0 and at most 1, not ${ratio}`);
  }
  if (error !== undefined && !(error >= 0 && error < Infinity)) {
    throw new OoglError(`the error must be a distance of 0 or more, not ${error}`);
  }
}

/** The matrices of all copies of each surface. Empty unless each is just a copy in three dimensions. */
function findPlaces(
  geom: Geom,
  meshOf: ReturnType<typeof mesher>,
  options: SolidOptions,
): Map<Mesh, Matrix[]> {
  const placed = new Map<Mesh, Matrix[]>();
  for (const { shape, appearance, matrix, ntransform } of walk(geom, options)) {
    const mesh = meshOf(shape, appearance.patchdice);
    if (ntransform || !isAffine(matrix) || !matrix.every(Number.isFinite)) return new Map();
    remembered(placed, mesh, () => []).push(matrix);
  }
  for (const mesh of placed.keys()) if (countFaces(mesh.faces).polygons === 0) placed.delete(mesh);
  return placed;
}

/** The colour of all the faces, if they have one. */
function soleColor({ faceColors: colors }: Mesh): Floats | undefined {
  return colors && isConstant(colors, 4) ? colors.slice(0, 4) : undefined;
}

/**
 * Takes meshes that share their vertices and differ only in looks, as glTF's may, for copies of one, so
 * that they go on sharing. Gives that one for each mesh that has left `placed`.
 */
function joinTwins(placed: Map<Mesh, Matrix[]>): Map<Mesh, Mesh> {
  const firsts = new Map<Floats, Mesh>(), twins = new Map<Mesh, Mesh>();
  for (const [mesh, matrices] of placed) {
    const first = remembered(firsts, mesh.positions, () => mesh);
    if (first === mesh || first.deformation || mesh.deformation) continue;
    const { faceColors } = soleColor(first) && soleColor(mesh) ? first : mesh;
    if (!isAlike(first, { ...mesh, faceColors })) continue;
    for (const matrix of matrices) placed.get(first)!.push(matrix);
    placed.delete(mesh), twins.set(mesh, first);
  }
  return twins;
}

/** `result` with the looks of `twin`. */
function dressedAs(twin: Mesh, { name: _, extras: __, ...result }: Mesh): Mesh {
  const { materials, parts } = twin, color = soleColor(twin);
  const faceColors = color && gather(color, 4, new Uint32Array(cellCount(result.faces)));
  return { ...result, ...omitUndefined({ materials, parts, faceColors }) };
}

async function reduceAll(assemblies: Assembly[], options: SimplifyOptions): Promise<Uint32Array[]> {
  const { faces, ratio, error } = options, results: Uint32Array[] = [];
  const stage = (i: number): SolidOptions =>
    stageOf(options, i / assemblies.length, (i + 1) / assemblies.length);
  if (error !== undefined) {
    for (const [i, each] of assemblies.entries()) {
      results.push(await reduceWithin(each, error, stage(i)));
    }
    return results;
  }
  const whole = countDrawn(assemblies, assemblies.map(({ triangles }) => triangles.length / 3));
  const budget = faces ?? Math.max(Math.round(ratio! * whole), 1);
  if (budget >= whole) return assemblies.map(({ triangles }) => triangles);
  const shares = await shareBudget(assemblies, budget);
  // What one assembly takes beyond its share, or leaves of it, is made up for by those that follow.
  let left = budget, planned = budget;
  for (const [i, assembly] of assemblies.entries()) {
    const count = Math.floor(shares[i] * left / planned + 1e-6);
    results.push(await reduceToCount(assembly, count >= 1 ? count : 1, stage(i)));
    left -= assembly.copies * results[i].length / 3, planned -= assembly.copies * shares[i];
  }
  if (left < 0) {
    const text = `stopped at ${counted(budget - left, "triangle")}, not ${budget}`;
    const reason = "fewer would break the surface, its seams or its borders of colour";
    warn(options, "count-not-reached", `${text}: ${reason}`);
  }
  return results;
}

/**
 * `geom` with fewer triangles, in the same hierarchy. The vertices that stay keep their positions and
 * values to the last digit; normals within a degree of each other are no seam. Boundaries, seams of normals and texture coordinates, and borders of colour
 * or material lose vertices only along their own course. No part vanishes, a manifold stays one, and a
 * solid stays a solid; where that keeps the count from being reached, there is a warning. Shapes
 * that are drawn several times are not kept from colliding with other shapes.
 *
 * It loads meshoptimizer when first called, and needs no permission.
 *
 * @throws {OoglError} For a bad goal, a coordinate that is not finite, or input with no faces.
 * @example A flat grid of 9 × 9 points needs only its corners
 * ```ts
 * import { ok } from "node:assert";
 * const positions = Float64Array.from({ length: 243 }, (_, i) => [Math.floor(i / 3) % 9, Math.floor(i / 27), 0][i % 3]);
 * const sheet = await simplify({ kind: "grid", nu: 9, nv: 9, positions }, { error: 1e-3 });
 * ok(sheet.kind === "mesh" && sheet.positions.length === 3 * 4);
 * ```
 */
export async function simplify(geom: Geom, options: SimplifyOptions): Promise<Geom> {
  checkGoal(options);
  const once = warningOnce(options), convert = mesher(once);
  const meshes = new Map<string, Map<Shape, Mesh>>();
  const meshOf: typeof convert = (shape, dice) =>
    remembered(remembered(meshes, `${dice}`, () => new Map()), shape, () => {
      const { appearance: _, ...bare } = convert(shape, dice);
      return bare;
    });
  const placed = findPlaces(geom, meshOf, once), keepsHierarchy = placed.size > 0;
  if (!keepsHierarchy) placed.set(toSurface(geom, once), [IDENTITY]);
  const twins = joinTwins(placed);
  if ([...placed.keys()].some(({ faces }) => faces.indices.length > LARGE)) await warmUp();
  // The largest come last, having most to give.
  const assemblies = toAssemblies(placed, once).sort((a, b) =>
    a.triangles.length - b.triangles.length
  );
  const reduced = await reduceAll(assemblies, once);
  const results = new Map(assemblies.flatMap((assembly, i) => assembly.rebuild(reduced[i])));
  if (!keepsHierarchy) return [...results.values()][0];
  for (const [twin, first] of twins) results.set(twin, dressedAs(twin, results.get(first)!));
  return mapShapes(geom, (shape, dice) => results.get(meshOf(shape, dice)) ?? shape, options);
}
