/**
 * Light along the geodesics of a space of constant curvature k, after Gunn, "Discrete Groups and
 * Visualization of Three-Dimensional Manifolds" (1993).
 */

import type { Appearance, Light } from "../../geometry/model/appearance.ts";
import type { Space } from "../../geometry/model/geom.ts";
import type { Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { curvatureOf } from "../../geometry/spaces/space.ts";
import type { View } from "../setup/view.ts";
import { DISTANCE, NORMAL, POSITION } from "./fragment.ts";
import { ATTENUATION, INCIDENCE_SIZE, type Lights, N_DOT_H, N_DOT_L } from "./lighting.ts";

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
export function positionOf({ position = [0, 0, 1, 0] }: Light, m: Matrix, k: number): number[] {
  const [x, y, z, given = 0] = position, length = Math.hypot(x, y, z);
  let w = given;
  if (k < 0 && length >= Math.abs(given)) w = length / 0.8 * (Math.sign(given) || 1);
  if (k === 0 && given === 0) w = 1e-9 * length;
  return scaled(k, multiplyPoint([x, y, z, w], m));
}

/** The distance at which a tangent, as from `Q − k⟨Q,V⟩V`, has this length and `k⟨Q,V⟩` this value. */
function distanceOf(k: number, sine: number, cosine: number): number {
  return k > 0 ? Math.atan2(sine, cosine) : k < 0 ? Math.asinh(sine) : sine;
}

/** From a point V, the geodesic to Q starts along the tangent Q − k⟨Q,V⟩V. Normals face the eye. */
export class CurvedLights implements Lights {
  readonly #k: number;
  /** x, y, z, w for each light. */
  readonly #lights: Float64Array;
  readonly #eye: Float64Array;
  /** Light falls by e to the minus this for each unit of distance. */
  readonly #fading: number;
  readonly #needsDistance: boolean;

  constructor({ lighting = {} }: Appearance, frames: readonly Matrix[], view: View, space: Space) {
    const { attenconst = 1, attenmult = 0, lights = [] } = lighting;
    const k = this.#k = curvatureOf(space);
    this.#lights = Float64Array.from(lights.flatMap((light, i) => positionOf(light, frames[i], k)));
    this.#eye = Float64Array.from(scaled(k, view.cameraToWorld.slice(12)));
    this.#fading = attenmult, this.#needsDistance = attenconst > 1 || attenmult !== 0;
  }

  illuminate(fragment: Float64Array, incidence: Float64Array): void {
    const k = this.#k, eye = this.#eye, q = this.#lights, fading = this.#fading;
    let x = fragment[POSITION], y = fragment[POSITION + 1], z = fragment[POSITION + 2];
    const scale = pointScale(k, x * x + y * y + z * z, fragment[POSITION + 3]);
    const w = fragment[POSITION + 3] * scale;
    x *= scale, y *= scale, z *= scale;
    // With the normal kept as a plane, ⟨N, Q⟩ is the plain product, and ⟨N, V⟩ is 0 but for blending.
    const a = fragment[NORMAL], b = fragment[NORMAL + 1], c = fragment[NORMAL + 2];
    const d = fragment[NORMAL + 3], off = a * x + b * y + c * z + d * w;
    const eyeCos = k * (eye[0] * x + eye[1] * y + eye[2] * z) + eye[3] * w;
    const ex = eye[0] - eyeCos * x, ey = eye[1] - eyeCos * y;
    const ez = eye[2] - eyeCos * z, ew = eye[3] - eyeCos * w;
    const eyeSin = Math.sqrt(Math.abs(k === 0 ? ex * ex + ey * ey + ez * ez : 1 - eyeCos * eyeCos));
    const toEye = a * eye[0] + b * eye[1] + c * eye[2] + d * eye[3] - eyeCos * off;
    const length = Math.sqrt(Math.abs(a * a + b * b + c * c + k * (d * d - off * off)));
    const unit = (toEye < 0 ? -1 : 1) / length, nDotE = unit * toEye / eyeSin;
    const distance = fragment[DISTANCE] = this.#needsDistance ? distanceOf(k, eyeSin, eyeCos) : 0;
    for (let i = 0, to = 0; i < q.length; i += 4, to += INCIDENCE_SIZE) {
      const cos = k * (q[i] * x + q[i + 1] * y + q[i + 2] * z) + q[i + 3] * w;
      const lx = q[i] - cos * x, ly = q[i + 1] - cos * y, lz = q[i + 2] - cos * z;
      const sin = Math.sqrt(Math.abs(k === 0 ? lx * lx + ly * ly + lz * lz : 1 - cos * cos));
      const nDotL = unit * (a * q[i] + b * q[i + 1] + c * q[i + 2] + d * q[i + 3] - cos * off) /
        sin;
      incidence[to + N_DOT_L] = nDotL;
      if (!(nDotL > 0)) continue;
      const lDotE = (lx * ex + ly * ey + lz * ez + k * (q[i + 3] - cos * w) * ew) / (sin * eyeSin);
      incidence[to + N_DOT_H] = (nDotL + nDotE) / Math.sqrt(2 + 2 * lDotE);
      incidence[to + ATTENUATION] = fading === 0
        ? 1
        : Math.exp(-fading * (k > 0 ? distance : distanceOf(k, sin, cos)));
    }
  }
}
