/** Exponential fog, which fades to the background. */

import type { Lighting } from "../../geometry/model/appearance.ts";
import type { Style } from "../setup/draw_list.ts";
import { clamped } from "./output.ts";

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
