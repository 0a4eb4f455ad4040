/** Dices Bézier patches and spheres into grids. */

import { crossInto, dotAt, normalizeAt } from "../math/packed.ts";
import type { Floats, Geom, Grid, Patch, Sphere, SphereMapping } from "../model/geom.ts";
import type { Matrix } from "../math/matrix.ts";
import { translation } from "../transform/motions.ts";
import { OoglError } from "../../core/error.ts";
import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { carry } from "../model/carry.ts";
import { isShape, mapShapes, nodesOf } from "../model/hierarchy.ts";
import { divideByW } from "../transform/apply_matrix.ts";
import { transposed } from "../transform/move_shape.ts";

/** Points along u and v. */
export type Dice = readonly [number, number];

/** The Bernstein polynomials at one parameter, and those of one degree less, for slopes. */
interface Basis {
  readonly values: Float64Array;
  readonly lower: Float64Array;
}

/** `s` is 1 − `t`, given apart so that the basis from the other end is this one reversed exactly. */
function basisAt(degree: number, t: number, s: number): Basis {
  const values = new Float64Array(degree + 1), lower = new Float64Array(degree + 1);
  values[0] = 1;
  for (let n = 1; n <= degree; n++) {
    lower.set(values);
    for (let i = 0; i <= n; i++) values[i] = s * lower[i] + (i ? t * lower[i - 1] : 0);
  }
  return { values, lower };
}

function basesAlong(degree: number, points: number): Basis[] {
  const last = points - 1;
  return Array.from({ length: points }, (_, i) => basisAt(degree, i / last, (last - i) / last));
}

/**
 * One coordinate of a curve. The sum is the same from either end, and exact where the control
 * points coincide, so that patches which share a border share its vertices to the last bit.
 */
function valueAt({ values }: Basis, points: Floats, start: number, step: number): number {
  let sum = 0, constant = true;
  for (let i = 0, j = values.length - 1; i <= j; i++, j--) {
    const a = points[start + i * step], b = points[start + j * step];
    sum += i === j ? values[i] * a : values[i] * a + values[j] * b;
    constant &&= a === b && a === points[start];
  }
  return constant ? points[start] : sum;
}

/** The derivative of one coordinate of a curve, divided by the degree. */
function slopeAt({ lower }: Basis, points: Floats, start: number, step: number): number {
  let sum = 0;
  for (let i = 0, at = start; i + 1 < lower.length; i++, at += step) {
    sum += lower[i] * (points[at + step] - points[at]);
  }
  return sum;
}

/** Evaluates a patch along curves of constant u. */
class Evaluator {
  readonly point = Float64Array.of(0, 0, 0, 1);
  readonly normal = new Float64Array(3);
  readonly #du = new Float64Array(4);
  readonly #dv = new Float64Array(4);
  readonly #curve: Float64Array;
  readonly #slopes: Float64Array;
  readonly #patch: Patch;
  readonly #width: number;

  constructor(patch: Patch) {
    this.#patch = patch;
    this.#width = patch.rational ? 4 : 3;
    this.#curve = new Float64Array(this.#width * (patch.degreeV + 1));
    this.#slopes = new Float64Array(this.#curve.length);
  }

  setU(basis: Basis): void {
    const { points, degreeU } = this.#patch, width = this.#width;
    for (let i = 0; i < this.#curve.length; i++) {
      const k = i % width, start = (i - k) * (degreeU + 1) + k;
      this.#curve[i] = valueAt(basis, points, start, width);
      this.#slopes[i] = slopeAt(basis, points, start, width);
    }
  }

  /** Sets `point` and the unit `normal`. False if the tangents are too poor to span a plane. */
  setV(basis: Basis): boolean {
    const p = this.point, du = this.#du, dv = this.#dv, width = this.#width;
    for (let k = 0; k < width; k++) {
      p[k] = valueAt(basis, this.#curve, k, width);
      du[k] = valueAt(basis, this.#slopes, k, width);
      dv[k] = slopeAt(basis, this.#curve, k, width);
    }
    // The quotient rule, without its positive denominator.
    for (let k = 0; k < 3; k++) {
      du[k] = du[k] * p[3] - p[k] * du[3];
      dv[k] = dv[k] * p[3] - p[k] * dv[3];
    }
    crossInto(this.normal, 0, dv, 0, du, 0);
    return normalizeAt(this.normal, 0) > 1e-7 * (dotAt(du, 0, du, 0) + dotAt(dv, 0, dv, 0));
  }
}

/** Where a border collapses or tangents line up, the normal is the limit from inside the patch. */
function limitNormal(patch: Patch, u: number, v: number): Float64Array {
  const nearby = new Evaluator(patch);
  for (const step of [1e-6, 1e-4, 1e-2]) {
    const nearU = u + (u < 0.5 ? step : -step), nearV = v + (v < 0.5 ? step : -step);
    nearby.setU(basisAt(patch.degreeU, nearU, 1 - nearU));
    if (nearby.setV(basisAt(patch.degreeV, nearV, 1 - nearV))) break;
  }
  return nearby.normal;
}

/** Values at the four corners, spread over the grid. */
function bilinear(corners: Floats, [alongU, alongV]: Dice): Float64Array {
  const width = corners.length / 4, values = new Float64Array(width * alongU * alongV);
  const mix = (a: number, b: number, t: number): number => t === 1 ? b : a + t * (b - a);
  for (let i = 0; i < alongU; i++) {
    for (let k = 0; k < width; k++) {
      const start = mix(corners[k], corners[width + k], i / (alongU - 1));
      const end = mix(corners[2 * width + k], corners[3 * width + k], i / (alongU - 1));
      for (let j = 0; j < alongV; j++) {
        values[width * (i * alongV + j) + k] = mix(start, end, j / (alongV - 1));
      }
    }
  }
  return values;
}

/**
 * A patch as a grid with exact normals, `dice` giving at least two points along each of u and v.
 * The patch's v runs fastest, which makes the grid face the same way. Rational points keep w.
 */
export function dicePatch(patch: Patch, dice: Dice): Grid {
  const [alongU, alongV] = dice, count = alongU * alongV;
  const positions = new Float64Array(3 * count), normals = new Float64Array(3 * count);
  const w = patch.rational ? new Float64Array(count) : undefined;
  const basesU = basesAlong(patch.degreeU, alongU), basesV = basesAlong(patch.degreeV, alongV);
  const surface = new Evaluator(patch);
  for (let i = 0, vertex = 0; i < alongU; i++) {
    surface.setU(basesU[i]);
    for (let j = 0; j < alongV; j++, vertex++) {
      const normal = surface.setV(basesV[j])
        ? surface.normal
        : limitNormal(patch, i / (alongU - 1), j / (alongV - 1));
      for (let k = 0; k < 3; k++) {
        positions[3 * vertex + k] = surface.point[k];
        normals[3 * vertex + k] = normal[k] + 0;
      }
      if (w) w[vertex] = surface.point[3];
    }
  }
  return {
    kind: "grid",
    nu: alongV,
    nv: alongU,
    positions,
    normals,
    ...w && { w },
    ...patch.colors && { colors: bilinear(patch.colors, dice) },
    ...patch.uvs && { uvs: bilinear(patch.uvs, dice) },
  };
}

/** The sine of `step / steps` right angles: exact at the axes, so that octants meet exactly. */
function sine(step: number, steps: number): number {
  const half = 2 * steps, turned = (step + 2 * half) % (2 * half), rest = turned % half;
  const value = Math.sin(Math.PI / 2 * (Math.min(rest, half - rest) / steps));
  return turned > half ? -value : value;
}

/** s, t at a unit vector whose longitude and latitude, scaled to 0..1, are `east` and `north`. */
function textureAt(
  mapping: SphereMapping,
  [x, y, z]: readonly number[],
  east: number,
  north: number,
): [number, number] {
  switch (mapping) {
    case "sinusoidal":
      return [0.5 + (east - 0.5) * Math.hypot(x, y), north];
    case "cylindrical":
      return [east, north];
    case "rectangular":
      return [east, (z + 1) / 2];
    case "stereographic": {
      // The south pole would go to infinity; far out along its meridian has to do.
      const far = Math.min(Math.tan((1 - north) * Math.PI / 2), 1000), angle = 2 * Math.PI * east;
      return [0.5 + far * Math.cos(angle), 0.5 + far * Math.sin(angle)];
    }
    case "oneface":
      return [(x + 1) / 2, (z + 1) / 2];
  }
}

/** The eight outward octants of a sphere, poles on z, before {@linkcode spherePlacement}. */
export function diceSphere({ radius, mapping }: Sphere, [nu, nv]: Dice): Grid[] {
  const size = Math.abs(radius), stepsU = nu - 1, stepsV = nv - 1;
  return Array.from({ length: 8 }, (_, octant): Grid => {
    const normals = new Float64Array(3 * nu * nv), uvs = mapping && new Float64Array(2 * nu * nv);
    for (let v = 0, vertex = 0; v < nv; v++) {
      const latitude = octant < 4 ? v : v - stepsV;
      const z = sine(latitude, stepsV), ring = sine(latitude + stepsV, stepsV);
      for (let u = 0; u < nu; u++, vertex++) {
        const longitude = (octant & 3) * stepsU + u;
        const x = normals[3 * vertex] = ring * sine(longitude + stepsU, stepsU) + 0;
        const y = normals[3 * vertex + 1] = ring * sine(longitude, stepsU) + 0;
        normals[3 * vertex + 2] = z;
        if (!uvs) continue;
        const east = longitude / (4 * stepsU), north = 0.5 + latitude / (2 * stepsV);
        uvs.set(textureAt(mapping, [x, y, z], east, north), 2 * vertex);
      }
    }
    const positions = normals.map((value) => value * size);
    return { kind: "grid", nu, nv, positions, normals, ...uvs && { uvs } };
  });
}

/** The translation of its space that takes a sphere from the origin to its place. */
export function spherePlacement({ center, space }: Sphere): Matrix {
  return translation(center, { space });
}

/** Options of {@linkcode dicePatches}. */
interface DicePatchesOptions extends LimitOptions {
  /** Points along each side of a patch; at least 2. */
  readonly dice: number;
  /** Whether to turn each patch over. */
  readonly turn?: boolean;
}

/** Swapping rows and columns turns the cells over. */
function turned(grid: Grid): Grid {
  const { nu, nv } = grid, result = carry(grid, { vertices: transposed(nu, nv) });
  return { ...result, nu: nv, nv: nu, normals: result.normals!.map((x) => 0 - x) };
}

/**
 * The same hierarchy with each set of patches replaced by a list of grids that have exact normals.
 *
 * @throws {OoglError} If there are shapes but no patches, or the grids would pass the limits.
 */
export function dicePatches(geom: Geom, options: DicePatchesOptions): Geom {
  const { dice, turn } = options, shapes = nodesOf(geom, options).filter(isShape);
  const sets = shapes.filter((shape) => shape.kind === "patches");
  if (shapes.length && !sets.length) throw new OoglError("the geometry has no Bézier patches");
  const count = sets.reduce((sum, { patches }) => sum + patches.length, 0);
  checkLimit(options, "elements", count * dice * dice, "vertices");
  return mapShapes(geom, (shape) => {
    if (shape.kind !== "patches") return shape;
    const grids = shape.patches.map((patch) => dicePatch(patch, [dice, dice]))
      .map((grid) => grid.w?.includes(0) ? grid : divideByW(grid)); // Points at infinity need w.
    return { kind: "list", items: turn ? grids.map(turned) : grids };
  }, options);
}
