/** The reflection of OOGL's materials: Blinn, "Models of Light Reflection" (1977). */

import type { Appearance } from "../../geometry/model/appearance.ts";
import { ATTENUATION, INCIDENCE_SIZE, type Lights, N_DOT_H, N_DOT_L } from "./lighting.ts";
import { clamped } from "./fragment.ts";

/** How highlights are made. Geomview has a white one from the first light, which fades with it. */
export interface Highlights {
  /** Whether every light makes one, in its own colour. */
  readonly fromAll: boolean;
  readonly fade: boolean;
}

/** Squaring is several times quicker than `**` for the whole exponents that nearly all files have. */
function power(base: number, exponent: number): number {
  if ((exponent & 1023) !== exponent) return base ** exponent;
  let result = 1;
  for (let bits = exponent & 1023; bits > 0; bits >>= 1, base *= base) if (bits & 1) result *= base;
  return result;
}

/** What `kernels/raster/lighting.ts` has room and precision for, and the least highlight that it adds. */
const MOST_LAMPS = 10, SHARPEST = 1e4, FAINTEST = 1e-4;

/** colour = emission + ka ambient + Σ attenuation (kd base N·L + ks specular (N·H)^shininess) */
export class BlinnPhong {
  /** The same model for that kernel, if all lights are distant. */
  readonly lamps: Float32Array | undefined;
  readonly evert: boolean;
  readonly #lights: Lights;
  readonly #incidence: Float64Array;
  /** Red, green and blue: of the ambient and emitted light, and for each light of the two terms. */
  readonly #ambient: Float64Array;
  readonly #diffuse: Float64Array;
  readonly #specular: Float64Array;
  /** How many lights, from the first, make highlights. */
  readonly #shining: number;
  readonly #shininess: number;
  readonly #highlightsFade: boolean;

  constructor(
    { material = {}, lighting = {} }: Appearance,
    lights: Lights,
    highlights: Highlights,
  ) {
    const { ka = 0, kd = 1, ks = 0, shininess = 15, emission = [0, 0, 0] } = material;
    const { ambient = [1, 1, 1], specular = [1, 1, 1] } = material, { fromAll, fade } = highlights;
    const colors = (lighting.lights ?? []).flatMap(({ color = [1, 1, 1] }) => color);
    const around = lighting.ambient ?? [0, 0, 0], count = colors.length / 3;
    this.#lights = lights, this.#incidence = new Float64Array(INCIDENCE_SIZE * count);
    this.#ambient = Float64Array.from(ambient, (level, k) => ka * level * around[k] + emission[k]);
    this.#diffuse = Float64Array.from(colors, (level) => kd * level);
    this.#specular = Float64Array.from(colors, (c, i) => ks * specular[i % 3] * (fromAll ? c : 1));
    this.#shining = ks === 0 ? 0 : fromAll ? count : 1;
    this.#shininess = shininess, this.#highlightsFade = fade;
    this.evert = !!lights.evert;
    const isPlain = count <= MOST_LAMPS && shininess >= 0 && shininess <= SHARPEST;
    this.lamps = isPlain ? this.#packLamps() : undefined;
  }

  #packLamps(): Float32Array | undefined {
    const shininess = this.#shininess,
      faint = shininess > 0 ? FAINTEST ** (1 / shininess) : -Infinity;
    const lights = this.#lights.directions?.map((directions, i) => {
      const own = (colors: Float64Array) => colors.subarray(3 * i, 3 * i + 3);
      return i < this.#shining
        ? [...directions, ...own(this.#diffuse), ...own(this.#specular)]
        : [...directions.slice(0, 3), 0, 0, 0, ...own(this.#diffuse), 0, 0, 0];
    });
    return lights &&
      Float32Array.of(...this.#ambient, shininess, faint, lights.length, ...lights.flat());
  }

  /** Replaces the base colour of a fragment by its lit one, in 0..1. */
  shade(fragment: Float64Array): void {
    const incidence = this.#incidence, diffuse = this.#diffuse, specular = this.#specular;
    this.#lights.illuminate(fragment, incidence);
    let red = this.#ambient[0], green = this.#ambient[1], blue = this.#ambient[2];
    for (let i = 0, at = 0; i < diffuse.length; i += 3, at += INCIDENCE_SIZE) {
      if (!(incidence[at + N_DOT_L] > 0)) continue;
      const attenuation = incidence[at + ATTENUATION], d = attenuation * incidence[at + N_DOT_L];
      red += d * diffuse[i] * fragment[0];
      green += d * diffuse[i + 1] * fragment[1];
      blue += d * diffuse[i + 2] * fragment[2];
      if (i >= 3 * this.#shining) continue;
      const peak = this.#highlightsFade ? attenuation : 1;
      const s = peak * power(clamped(incidence[at + N_DOT_H]), this.#shininess);
      red += s * specular[i], green += s * specular[i + 1], blue += s * specular[i + 2];
    }
    fragment[0] = clamped(red), fragment[1] = clamped(green), fragment[2] = clamped(blue);
  }
}
