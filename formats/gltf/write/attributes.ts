/** The numbers of vertices as glTF wants them: finite, in 32 bits, and within their ranges. */

import { allFinite, type NumberArray } from "../../../core/lists.ts";
import type { Appearance } from "../../../geometry/model/appearance.ts";
import { boundsOf, centerOf } from "../../../geometry/model/bounds.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { IDENTITY, type Matrix } from "../../../geometry/math/matrix.ts";
import { multiplyUvInto, saturate } from "../../../geometry/math/packed.ts";
import { toLinear } from "../../../image/types.ts";
import { exchangedSet } from "../materials.ts";
import { widened } from "./document.ts";

/** Stored positions are multiplied by `scale`, and then moved by `origin`. */
export interface Centering {
  readonly origin: readonly number[];
  readonly scale: number;
}

/** A model this many times its size from the origin would lose over a digit in 32 bits. */
const FAR = 16;

/** The centering with which 32 bits hold `positions` well; `undefined` if their own will do. */
export function centeringOf(positions: Floats): Centering | undefined {
  const box = positions instanceof Float64Array && boundsOf(positions);
  if (!box) return undefined;
  const center = centerOf(box);
  const radius = Math.max(...center.map((middle, k) => box.max[k] - middle));
  const isExtreme = radius > 1e30 || radius > 0 && radius < 1e-30;
  const isFar = Math.max(...center.map(Math.abs)) > 2 * FAR * radius;
  if (!isExtreme && (!isFar || positions.every((value) => Math.fround(value) === value))) return;
  return { origin: center, scale: isExtreme ? 2 ** Math.floor(Math.log2(radius)) : 1 };
}

export function storedPositions(
  positions: NumberArray,
  centering: Centering | undefined,
): Float32Array {
  if (!centering) {
    return positions instanceof Float32Array ? positions : new Float32Array(positions);
  }
  const stored = new Float32Array(positions.length), { origin, scale } = centering;
  for (let i = 0; i < stored.length; i++) stored[i] = (positions[i] - origin[i % 3]) / scale;
  return stored;
}

/** Writes the unit vector at `at` into `out`, and tells whether there is one. */
function putUnit(vectors: NumberArray, at: number, out: Float32Array): boolean {
  const x = vectors[at], y = vectors[at + 1], z = vectors[at + 2];
  const length = Math.sqrt(x * x + y * y + z * z);
  if (!(length > 1e-150 && length < Infinity)) return false;
  out[at] = x / length;
  out[at + 1] = y / length;
  out[at + 2] = z / length;
  return true;
}

/** Unit normals, those that are zero or missing taken from `substitutes`; none if all are. */
export function storedNormals(
  normals: NumberArray,
  substitutes: () => NumberArray,
): Float32Array | undefined {
  const stored = new Float32Array(normals.length), missing: number[] = [];
  for (let at = 0; at < stored.length; at += 3) if (!putUnit(normals, at, stored)) missing.push(at);
  if (3 * missing.length === stored.length) return undefined;
  const others = missing.length ? substitutes() : normals;
  for (const at of missing) if (!putUnit(others, at, stored)) stored[at + 2] = 1;
  return stored;
}

/** Unit tangents with a handedness of ±1, any across its normal where one is missing; none if all are. */
export function storedTangents(
  tangents: NumberArray,
  normals: Float32Array,
): Float32Array | undefined {
  const stored = new Float32Array(tangents.length);
  let hasAny = false;
  for (let at = 0, from = 0; at < stored.length; at += 4, from += 3) {
    if (putUnit(tangents, at, stored)) hasAny = true;
    else {
      const x = normals[from], y = normals[from + 1], z = normals[from + 2];
      if (Math.abs(x) > Math.abs(z)) stored[at] = -y, stored[at + 1] = x;
      else stored[at + 1] = -z, stored[at + 2] = y;
      putUnit(stored, at, stored);
    }
    stored[at + 3] = tangents[at + 3] < 0 ? -1 : 1;
  }
  return hasAny ? stored : undefined;
}

/** Divides linear colours by `tint`, unless one would pass 1; tells whether it did. */
function divideBy(values: Float32Array, width: number, tint: readonly number[]): boolean {
  if (width < 4 && tint[3] < 1 || values.some((x, i) => x > 1.00001 * tint[i % width])) {
    return false;
  }
  for (let i = 0; i < values.length; i++) {
    values[i] = tint[i % width] ? Math.min(values[i] / tint[i % width], 1) : 1;
  }
  return true;
}

/**
 * Linear colours, with alpha only if some is under 1; none if no vertex has a colour. Where `tint`
 * can be taken out of them again, it is the `factor`.
 */
export function storedColors(
  colors: NumberArray,
  otherwise: readonly number[],
  tint?: readonly number[],
): { values: Float32Array; width: number; factor?: readonly number[] } | undefined {
  const count = colors.length / 4;
  let width = 3, isColored = false;
  for (let at = 0; at < colors.length; at += 4) {
    const has = !Number.isNaN(colors[at]);
    isColored ||= has;
    if ((has ? colors[at + 3] : otherwise[3]) < 1) width = 4;
  }
  if (!isColored) return undefined;
  const values = new Float32Array(width * count);
  for (let i = 0; i < count; i++) {
    const has = !Number.isNaN(colors[4 * i]);
    for (let k = 0; k < width; k++) {
      const value = has ? colors[4 * i + k] : otherwise[k];
      values[width * i + k] = k < 3 ? toLinear(value) : saturate(value);
    }
  }
  const factor = tint?.map(saturate);
  return { values, width, factor: factor && divideBy(values, width, factor) ? factor : undefined };
}

/** Colours of three numbers with `alphas` as the fourth, which is 1 where none is given. */
export function withAlphas(colors: NumberArray, alphas: NumberArray): NumberArray {
  const values = widened(colors, 3, 4);
  alphas.forEach((alpha, i) => values[4 * i + 3] = Number.isNaN(alpha) ? 1 : saturate(alpha));
  return values;
}

/** Texture coordinates moved by `m`, with t running down; none if all are missing. */
function storedUvs(uvs: NumberArray, m: Matrix = IDENTITY): Float32Array | undefined {
  const stored = new Float32Array(uvs.length), uv = new Float64Array(2);
  let hasAny = false;
  for (let at = 0; at < uvs.length; at += 2) {
    multiplyUvInto(uv, 0, uvs, at, m);
    stored[at] = uv[0], stored[at + 1] = 1 - uv[1];
    if (Number.isFinite(stored[at] + stored[at + 1])) hasAny = true;
    else stored.fill(0, at, at + 2);
  }
  return hasAny ? stored : undefined;
}

/** Each set of texture coordinates under the file's number for it. Numbers may not be skipped. */
export function storedUvSets(
  sets: readonly (NumberArray | undefined)[],
  { texture, material }: Appearance,
): Float32Array[] {
  const stored: (Float32Array | undefined)[] = [], physical = material?.physical;
  // Maps share the coordinates, so there each texture keeps its own transform.
  const matrix = physical ? undefined : texture?.transform?.matrix;
  sets.forEach((uvs, set) => {
    const values = uvs && storedUvs(uvs, set === 0 ? matrix : undefined);
    if (values) stored[exchangedSet(set, physical?.baseUvSet)] = values;
  });
  return Array.from(stored, (values) => values ?? stored.at(-1)!);
}

/** A field in a type that attributes may have; `undefined` if a value is not finite in it. */
export function storedField(values: NumberArray, lost: Set<string>): NumberArray | undefined {
  if (values.BYTES_PER_ELEMENT <= 2) return values;
  const stored = new Float32Array(values);
  if (stored.every(Number.isNaN)) return undefined;
  if (!allFinite(stored)) return void lost.add("fields with missing or infinite values");
  if (stored.some((value, i) => value !== values[i] && Number.isInteger(values[i]))) {
    lost.add("the last digits of large integers in fields");
  }
  return stored;
}

/** Indices in 16 bits if that leaves 65535 unused, which would restart a strip. */
export function storedIndices(indices: Uint32Array, vertexCount: number): NumberArray {
  return vertexCount <= 65535 ? new Uint16Array(indices) : indices;
}

/** `step`, doubled until `value` is few enough of it for a mantissa of 24 bits. */
export function unitOf(value: number, step: number): number {
  while (Math.abs(value) > 2 ** 22 * step) step *= 2;
  return step;
}

/** The nearest multiples of `step`, a power of two. */
export function roundedTo(values: NumberArray, step: number): Float32Array {
  const rounded = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const unit = unitOf(values[i], step);
    rounded[i] = Math.round(values[i] / unit) * unit + 0;
  }
  return rounded;
}

/** Sets of four weights for each vertex, as bytes that add up to 255 over all the sets. */
export function weightBytes(sets: readonly NumberArray[]): Uint8Array[] {
  const bytes = sets.map(({ length }) => new Uint8Array(length));
  for (let at = 0; at < sets[0]?.length; at += 4) {
    // Rounding the running sum keeps the total.
    for (let k = 0, sum = 0, given = 0; k < 4 * sets.length; k++) {
      sum += sets[k >> 2][at + k % 4];
      given += bytes[k >> 2][at + k % 4] = Math.min(Math.round(255 * sum), 255) - given;
    }
  }
  return bytes;
}
