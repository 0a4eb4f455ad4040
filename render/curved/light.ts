/** Light and fog as they are seen from inside a space of constant curvature. */

import type { Light, Lighting } from "../../geometry/model/appearance.ts";
import type { Space } from "../../geometry/model/geom.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import { curvatureOf } from "../../geometry/spaces/space.ts";
import type { Haze } from "../raster/framebuffer.ts";
import {
  type Lamp,
  type LightModel,
  type LightSetting,
  NORMAL,
  POSITION,
  power,
} from "../shading/lighting.ts";
import { clamped } from "../shading/output.ts";

/** The air of a space. */
export interface Air {
  readonly space: Space;
  /** What fog fades to. */
  readonly color: Vec3;
  /** The distance that light still has to go once it reaches the camera. */
  readonly beyond?: number;
}

/** Numbers for each light: its point, its diffuse colour and its specular colour. */
const LIGHT_SIZE = 10;

/** The distance from the origin to a point (p, w) of any scale, given the length of p. */
export function distanceOut(k: number, length: number, w: number): number {
  if (k > 0) return Math.atan2(length, w);
  return k === 0
    ? length / Math.abs(w)
    : length < Math.abs(w)
    ? Math.atanh(length / Math.abs(w))
    : Infinity;
}

/** What scales (x, y, z, w) to a point of the space; one past infinity is taken to be very far. */
function pointScale(k: number, square: number, w: number): number {
  if (k > 0) return 1 / Math.sqrt(w * w + square);
  return k === 0 ? 1 / w : Math.sign(w) / Math.sqrt(Math.max(w * w - square, 1e-12 * w * w));
}

function scaled(k: number, [x, y, z, w]: readonly number[]): number[] {
  const scale = pointScale(k, x * x + y * y + z * z, w);
  return [x * scale, y * scale, z * scale, w * scale];
}

/** Where a light is in the world. One that is not in the space is brought into it. */
function placeOf({ position = [0, 0, 1, 0] }: Light, m: Matrix, k: number): number[] {
  const [x, y, z, given = 0] = position, length = Math.hypot(x, y, z);
  const w = k < 0 && length >= Math.abs(given)
    ? length / 0.8 * (Math.sign(given) || 1)
    : k === 0 && given === 0
    ? 1e-9 * length
    : given;
  return scaled(k, [0, 1, 2, 3].map((i) => x * m[i] + y * m[4 + i] + z * m[8 + i] + w * m[12 + i]));
}

/** The distance at which a tangent, as from `Q − k⟨Q,V⟩V`, has this length and `k⟨Q,V⟩` this value. */
function distanceOf(k: number, sine: number, cosine: number): number {
  return k > 0 ? Math.atan2(sine, cosine) : k < 0 ? Math.asinh(sine) : sine;
}

/** The share of a colour that fog leaves. */
function clarity(density: number, start: number, distance: number): number {
  return distance > start ? Math.exp(density * (start - distance)) : 1;
}

class CurvedLamp implements Lamp {
  readonly #k: number;
  readonly #lights: Float64Array;
  readonly #eye: Float64Array;
  /** The ambient colour and that of the fog. */
  readonly #colors: Float64Array;
  /** Shininess, the fading of light, the density of fog and its start. */
  readonly #terms: Float64Array;

  constructor({ appearance, view, frames }: LightSetting, { space, color, beyond = 0 }: Air) {
    const { material = {}, lighting = {} } = appearance, k = this.#k = curvatureOf(space);
    const { ka = 0, kd = 1, ks = 0, shininess = 15, emission = [0, 0, 0] } = material;
    const { ambient = [1, 1, 1], specular = [1, 1, 1] } = material;
    const { ambient: around = [0, 0, 0], attenconst = 1, attenmult = 0, attenmult2 = 0 } = lighting;
    this.#lights = Float64Array.from((lighting.lights ?? []).flatMap((light, index) => {
      const { color = [1, 1, 1] } = light;
      const gleam = color.map((level, i) => ks * specular[i] * level);
      return [...placeOf(light, frames[index], k), ...color.map((level) => kd * level), ...gleam];
    }));
    this.#eye = Float64Array.from(scaled(k, view.cameraToWorld.slice(12)));
    const glow = ambient.map((level, i) => ka * level * around[i] + emission[i]);
    this.#colors = Float64Array.of(...glow, ...color);
    this.#terms = Float64Array.of(shininess, attenmult, attenconst - 1, attenmult2 - beyond);
  }

  light(point: Float64Array): void {
    const k = this.#k,
      eye = this.#eye,
      v = this.#lights,
      colors = this.#colors,
      terms = this.#terms;
    let x = point[POSITION], y = point[POSITION + 1], z = point[POSITION + 2];
    const scale = pointScale(k, x * x + y * y + z * z, point[POSITION + 3]);
    const w = point[POSITION + 3] * scale;
    x *= scale, y *= scale, z *= scale;
    // With the normal kept as a plane, ⟨N, Q⟩ is the plain product, and ⟨N, V⟩ is 0 but for blending.
    const a = point[NORMAL], b = point[NORMAL + 1], c = point[NORMAL + 2], d = point[NORMAL + 3];
    const off = a * x + b * y + c * z + d * w;
    const eyeCosine = k * (eye[0] * x + eye[1] * y + eye[2] * z) + eye[3] * w;
    const ex = eye[0] - eyeCosine * x, ey = eye[1] - eyeCosine * y, ez = eye[2] - eyeCosine * z;
    const ew = eye[3] - eyeCosine * w;
    const eyeSine = Math.sqrt(
      Math.abs(k === 0 ? ex * ex + ey * ey + ez * ez : 1 - eyeCosine * eyeCosine),
    );
    const toEye = a * eye[0] + b * eye[1] + c * eye[2] + d * eye[3] - eyeCosine * off;
    const unit = (toEye < 0 ? -1 : 1) /
      Math.sqrt(Math.abs(a * a + b * b + c * c + k * (d * d - off * off)));
    const seen = unit * toEye / eyeSine;
    const distance = terms[2] > 0 || terms[1] !== 0 ? distanceOf(k, eyeSine, eyeCosine) : 0;
    let red = colors[0], green = colors[1], blue = colors[2];
    for (let i = 0; i < v.length; i += LIGHT_SIZE) {
      const cosine = k * (v[i] * x + v[i + 1] * y + v[i + 2] * z) + v[i + 3] * w;
      const lx = v[i] - cosine * x, ly = v[i + 1] - cosine * y, lz = v[i + 2] - cosine * z;
      const sine = Math.sqrt(Math.abs(k === 0 ? lx * lx + ly * ly + lz * lz : 1 - cosine * cosine));
      const facing = unit * (a * v[i] + b * v[i + 1] + c * v[i + 2] + d * v[i + 3] - cosine * off) /
        sine;
      if (!(facing > 0)) continue;
      const fade = terms[1] === 0
        ? 1
        : Math.exp(-terms[1] * (k > 0 ? distance : distanceOf(k, sine, cosine)));
      const between = (lx * ex + ly * ey + lz * ez + k * (v[i + 3] - cosine * w) * ew) /
        (sine * eyeSine);
      const share = fade * facing,
        gleam = power(clamped((facing + seen) / Math.sqrt(2 + 2 * between)), terms[0]);
      red += share * v[i + 4] * point[0] + gleam * v[i + 7];
      green += share * v[i + 5] * point[1] + gleam * v[i + 8];
      blue += share * v[i + 6] * point[2] + gleam * v[i + 9];
    }
    const kept = terms[2] > 0 ? clarity(terms[2], terms[3], distance) : 1;
    point[0] = clamped(kept * clamped(red) + (1 - kept) * colors[3]);
    point[1] = clamped(kept * clamped(green) + (1 - kept) * colors[4]);
    point[2] = clamped(kept * clamped(blue) + (1 - kept) * colors[5]);
  }
}

/** Light along the geodesics of a space, with a highlight from every light, and fog. */
export function curvedLight(air: Air): LightModel {
  return (setting) => new CurvedLamp(setting, air);
}

/** The fog of `lighting`, for lines and points. */
export function hazeOf({ space, color, beyond = 0 }: Air, lighting: Lighting): Haze {
  const k = curvatureOf(space), { attenconst = 1, attenmult2 = 0 } = lighting;
  return {
    color: color.map(clamped),
    clarityAt({ projection: p, perspective }, clip, at): number {
      const x = clip[at] / p[0], y = clip[at + 1] / p[5], depth = clip[at + 2], last = clip[at + 3];
      const z = perspective ? -last : (depth - p[14] * last) / p[10];
      const w = perspective ? (depth - p[10] * z) / p[14] : last;
      const distance = distanceOut(k, Math.sqrt(x * x + y * y + z * z), w);
      return clarity(attenconst - 1, attenmult2 - beyond, distance);
    },
  };
}
