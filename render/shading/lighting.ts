/** How light arrives at a point. What the surface makes of it is up to its material. */

import type { Appearance, Lighting } from "../../geometry/model/appearance.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import { add, multiplyPoint, scale, vectorAt } from "../../geometry/math/vector.ts";
import type { View } from "../setup/view.ts";
import { clamped, NORMAL, POSITION } from "./fragment.ts";
import type { Style } from "../setup/draw_list.ts";

/** For each light: N·L; and if that is positive, N·H and the share of the light that arrives. */
export const N_DOT_L = 0, N_DOT_H = 1, ATTENUATION = 2, INCIDENCE_SIZE = 3;

/** The lights of an appearance, in the geometry of some space. */
export interface Lights {
  /** Writes to `incidence` how each light meets the fragment. */
  illuminate(fragment: Float64Array, incidence: Float64Array): void;
  /** For each light, the unit vectors to it and halfway to the viewer, if they are the same everywhere. */
  readonly directions?: readonly (readonly number[])[];
  /** With those: whether normals are turned to the eye. */
  readonly evert?: boolean;
}

export function isLit({ shading }: Appearance): boolean {
  return shading !== "constant" && shading !== "csmooth";
}

export function unitOrZero(vector: Vec3): Vec3 {
  return scale(vector, 1 / (Math.hypot(...vector) || 1));
}

/** Numbers for each light: its position and 1, or its direction and 0; then the halfway vector. */
const LIGHT_SIZE = 7;

/** OpenGL's lights, as Geomview sets them up. */
export class EuclideanLights implements Lights {
  readonly directions: number[][] | undefined;
  readonly evert: boolean;
  readonly #lights: Float64Array;
  /** The eye, and the direction to a viewer who is not local. */
  readonly #eye: Float64Array;
  readonly #axis: Float64Array;
  /** The constant and linear terms. */
  readonly #attenuation: Float64Array;
  readonly #localViewer: boolean;

  /** `frames` has for each light the matrix from its coordinates to the world's. */
  constructor({ lighting = {}, evert }: Appearance, frames: readonly Matrix[], view: View) {
    const { attenconst = 1, attenmult = 0, lights = [] } = lighting, m = view.cameraToWorld;
    const axis = unitOrZero(vectorAt(m.slice(8), 0));
    const rows = lights.map(({ position = [0, 0, 1] }, index) => {
      const [x, y, z, w] = multiplyPoint([...position, 0], frames[index]);
      const to: Vec3 = w === 0 ? unitOrZero([x, y, z]) : [x / w, y / w, z / w];
      return [...to, +(w !== 0), ...unitOrZero(add(to, axis))];
    });
    const areDistant = !lighting.localviewer && rows.every((row) => row[3] === 0);
    this.directions = areDistant ? rows.map((row) => row.toSpliced(3, 1)) : undefined;
    this.#lights = Float64Array.from(rows.flat());
    this.#eye = Float64Array.from(m.slice(12), (value) => value / m[15]);
    this.#axis = Float64Array.from(axis);
    this.#attenuation = Float64Array.of(attenconst, attenmult);
    this.evert = !!evert, this.#localViewer = !!lighting.localviewer;
  }

  illuminate(fragment: Float64Array, incidence: Float64Array): void {
    const eye = this.#eye, lights = this.#lights, localViewer = this.#localViewer;
    let nx = fragment[NORMAL], ny = fragment[NORMAL + 1], nz = fragment[NORMAL + 2];
    const turns = this.evert && nx * eye[0] + ny * eye[1] + nz * eye[2] + fragment[NORMAL + 3] < 0;
    const unit = (turns ? -1 : 1) / Math.sqrt(nx * nx + ny * ny + nz * nz);
    nx *= unit, ny *= unit, nz *= unit;
    for (let i = 0, to = 0; i < lights.length; i += LIGHT_SIZE, to += INCIDENCE_SIZE) {
      let lx = lights[i], ly = lights[i + 1], lz = lights[i + 2], attenuation = 1;
      const isPoint = lights[i + 3] !== 0;
      if (isPoint) {
        const l = towards(lights, i, fragment);
        lx = l[0], ly = l[1], lz = l[2];
        attenuation = 1 / (this.#attenuation[0] + this.#attenuation[1] * l[3]);
      }
      const nDotL = incidence[to + N_DOT_L] = nx * lx + ny * ly + nz * lz;
      if (!(nDotL > 0)) continue;
      incidence[to + N_DOT_H] = nx * lights[i + 4] + ny * lights[i + 5] + nz * lights[i + 6];
      incidence[to + ATTENUATION] = attenuation;
      if (!isPoint && !localViewer) continue;
      const v = localViewer ? towards(eye, 0, fragment) : this.#axis;
      const hx = lx + v[0], hy = ly + v[1], hz = lz + v[2];
      const h = Math.sqrt(hx * hx + hy * hy + hz * hz);
      incidence[to + N_DOT_H] = (nx * hx + ny * hy + nz * hz) / h;
    }
  }
}

const ray = new Float64Array(4);

/** The unit vector from a fragment to the point at `p[at]`, and the distance; until the next call. */
function towards(p: Float64Array, at: number, fragment: Float64Array): Float64Array {
  const w = fragment[POSITION + 3], x = p[at] - fragment[POSITION] / w;
  const y = p[at + 1] - fragment[POSITION + 1] / w, z = p[at + 2] - fragment[POSITION + 2] / w;
  const length = ray[3] = Math.sqrt(x * x + y * y + z * z);
  ray[0] = x / length, ray[1] = y / length, ray[2] = z / length;
  return ray;
}

/** As in Geomview's curved spaces, the density is `attenconst` − 1 and the start `attenmult2`. */
export class Fog {
  readonly #color: Float64Array;
  readonly #density: number;
  readonly #start: number;

  /** None if the air is clear. */
  static of(lighting: Lighting = {}, style: Style): Fog | undefined {
    return (lighting.attenconst ?? 1) > 1 ? new Fog(lighting, style) : undefined;
  }

  constructor({ attenconst = 1, attenmult2 = 0 }: Lighting, style: Style) {
    this.#color = Float64Array.from(style.background ?? [0, 0, 0], clamped);
    this.#density = attenconst - 1, this.#start = attenmult2 - (style.fogOffset ?? 0);
  }

  /** Fades the colour that begins at `colors[at]`. */
  apply(colors: Float64Array, at: number, distance: number): void {
    if (!(distance > this.#start)) return;
    const kept = Math.exp(this.#density * (this.#start - distance));
    for (let k = 0; k < 3; k++) {
      colors[at + k] = kept * colors[at + k] + (1 - kept) * this.#color[k];
    }
  }
}
