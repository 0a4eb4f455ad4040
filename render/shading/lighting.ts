/** The lighting equation. */

import type { Appearance, Light } from "../../geometry/model/appearance.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import type { View } from "../setup/view.ts";
import { clamped } from "./output.ts";

/** Where a lit point keeps its colour (4 numbers), and in the world its position (4) and normal (4). */
export const COLOR = 0, POSITION = 4, NORMAL = 8, POINT_SIZE = 12;

/** Lights and a material, ready for use. */
export interface Lamp {
  /**
   * Replaces the base colour of `point` by its lit one, in 0..1. Its position is homogeneous. Its
   * normal is the tangent plane (a, b, c, d), of any length, with `a x + b y + c z + d w = 0`.
   */
  light(point: Float64Array): void;
}

/** What a {@linkcode LightModel} is told. */
export interface LightSetting {
  /** The lights, the material and `evert`. */
  readonly appearance: Appearance;
  /** The camera. */
  readonly view: View;
  /** For each of the appearance's lights, the matrix from its coordinates to the world's. */
  readonly frames: readonly Matrix[];
  /** As in the style. */
  readonly perPixel: boolean;
}

/** A way to light a space. */
export type LightModel = (setting: LightSetting) => Lamp;

/** x, y, z of a direction, made unit; zeros stay. */
function unit([x, y, z]: readonly number[]): number[] {
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

/** A light in the world. Its colours are already multiplied by the material's. */
interface Source {
  readonly isPoint: boolean;
  readonly shines: boolean;
  /** The position or unit direction, the halfway vector, the diffuse colour, the specular colour. */
  readonly values: Float64Array;
}

function sourceOf(light: Light, index: number, setting: LightSetting): Source {
  const { appearance: { material = {} }, view, frames, perPixel } = setting, m = frames[index];
  const { kd = 1, ks = 0, specular = [1, 1, 1] } = material, { color = [1, 1, 1] } = light;
  const [x, y, z, w = 0] = light.position ?? [0, 0, 1, 0];
  const moved = [0, 1, 2, 3].map((k) => x * m[k] + y * m[4 + k] + z * m[8 + k] + w * m[12 + k]);
  const isPoint = moved[3] !== 0, axis = unit(view.cameraToWorld.slice(8, 11));
  const place = isPoint ? moved.slice(0, 3).map((value) => value / moved[3]) : unit(moved);
  const values = Float64Array.of(
    ...place,
    ...unit(place.map((value, k) => value + axis[k])),
    ...color.map((value) => kd * value),
    ...specular.map((value, k) => ks * value * (perPixel ? color[k] : 1)),
  );
  return { isPoint, shines: ks !== 0 && (perPixel || index === 0), values };
}

/** Squaring is several times quicker than `**` for the whole exponents that nearly all files have. */
export function power(base: number, exponent: number): number {
  if ((exponent & 1023) !== exponent) return base ** exponent;
  let result = 1;
  for (let bits = exponent & 1023; bits > 0; bits >>= 1, base *= base) if (bits & 1) result *= base;
  return result;
}

class EuclideanLamp implements Lamp {
  readonly #sources: Source[];
  readonly #ambient: Float64Array;
  readonly #eye: Float64Array;
  readonly #axis: Float64Array;
  /** The constant and linear terms of attenuation, and the shininess. */
  readonly #terms: Float64Array;
  readonly #evert: boolean;
  readonly #localViewer: boolean;

  constructor(setting: LightSetting) {
    const { appearance: { material = {}, lighting = {}, evert }, view, perPixel } = setting;
    const { ka = 0, ambient = [1, 1, 1], emission = [0, 0, 0], shininess = 15 } = material;
    const { ambient: around = [0, 0, 0], attenconst = 1, attenmult = 0, lights = [] } = lighting;
    const eye = view.cameraToWorld.slice(12);
    this.#sources = lights.map((light, index) => sourceOf(light, index, setting));
    this.#ambient = Float64Array.from(ambient, (value, k) => ka * value * around[k] + emission[k]);
    this.#eye = Float64Array.from(eye, (value) => value / eye[3]);
    this.#axis = Float64Array.from(unit(view.cameraToWorld.slice(8, 11)));
    this.#terms = Float64Array.of(attenconst, attenmult, shininess);
    this.#evert = !!evert && !perPixel;
    this.#localViewer = !!lighting.localviewer;
  }

  light(point: Float64Array): void {
    const eye = this.#eye, sources = this.#sources, terms = this.#terms;
    let nx = point[NORMAL], ny = point[NORMAL + 1], nz = point[NORMAL + 2];
    let scale = 1 / Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (this.#evert && nx * eye[0] + ny * eye[1] + nz * eye[2] + point[NORMAL + 3] < 0) scale *= -1;
    nx *= scale, ny *= scale, nz *= scale;
    let red = this.#ambient[0], green = this.#ambient[1], blue = this.#ambient[2];
    for (let i = 0; i < sources.length; i++) {
      const { isPoint, shines, values: v } = sources[i];
      let lx = v[0], ly = v[1], lz = v[2], fade = 1;
      if (isPoint) {
        const w = point[POSITION + 3];
        lx -= point[POSITION] / w, ly -= point[POSITION + 1] / w, lz -= point[POSITION + 2] / w;
        const distance = Math.sqrt(lx * lx + ly * ly + lz * lz);
        lx /= distance, ly /= distance, lz /= distance;
        fade = 1 / (terms[0] + terms[1] * distance);
      }
      const facing = nx * lx + ny * ly + nz * lz;
      if (!(facing > 0)) continue;
      const share = fade * facing;
      red += share * v[6] * point[0], green += share * v[7] * point[1];
      blue += share * v[8] * point[2];
      if (!shines) continue;
      let cosine = nx * v[3] + ny * v[4] + nz * v[5];
      if (isPoint || this.#localViewer) {
        const e = this.#localViewer ? towards(eye, point) : this.#axis;
        const hx = lx + e[0], hy = ly + e[1], hz = lz + e[2];
        cosine = (nx * hx + ny * hy + nz * hz) / Math.sqrt(hx * hx + hy * hy + hz * hz);
      }
      const gleam = fade * power(cosine > 0 ? cosine : 0, terms[2]);
      red += gleam * v[9], green += gleam * v[10], blue += gleam * v[11];
    }
    point[0] = clamped(red), point[1] = clamped(green), point[2] = clamped(blue);
  }
}

const direction = new Float64Array(3);

/** The unit vector from a point to the eye, until the next call. */
function towards(eye: Float64Array, point: Float64Array): Float64Array {
  const w = point[POSITION + 3], x = eye[0] - point[POSITION] / w;
  const y = eye[1] - point[POSITION + 1] / w, z = eye[2] - point[POSITION + 2] / w;
  const length = Math.sqrt(x * x + y * y + z * z);
  direction[0] = x / length, direction[1] = y / length, direction[2] = z / length;
  return direction;
}

/** OpenGL's equation as Geomview sets it up. */
export const euclideanLight: LightModel = (setting) => new EuclideanLamp(setting);
