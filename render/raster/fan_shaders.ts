/** Shaders for convex polygons, which are drawn as fans of triangles. */

import { mixLevels, packLevels } from "../shading/fragment.ts";
import type { Shader } from "../shading/shader.ts";

/** Numbers for each corner of a polygon to fill: x, y, Z/W, 1/W, red, green, blue. */
export const CORNER_SIZE = 7, CORNER_COLOR = 4;

/** Mixes the colours of a fan's corners. */
export class UnlitShader implements Shader {
  readonly face = -1;
  isUniform = false;
  readonly gouraud = new Int32Array(3);
  corners: Float64Array = new Float64Array(0);

  begin(triangle: number): boolean {
    const { corners, gouraud } = this, second = CORNER_SIZE * (triangle + 1) + CORNER_COLOR;
    gouraud[0] = packLevels(corners, CORNER_COLOR), gouraud[1] = packLevels(corners, second);
    gouraud[2] = packLevels(corners, second + CORNER_SIZE);
    this.isUniform = gouraud[0] === gouraud[1] && gouraud[0] === gouraud[2];
    return true;
  }

  colorAt(weights: Float64Array): number {
    return mixLevels(this.gouraud, weights[1], weights[2]);
  }
}

/** Shades the fan that clipping left of a triangle, by asking for the same points of the whole. */
export class ClippedShader implements Shader {
  face = -1;
  isUniform = false;
  /** The number of the whole triangle. */
  triangle = 0;
  readonly #whole: Shader;
  readonly #cutWeights: Float64Array;
  /** Where the weights of the second corner are; those of the third follow. */
  #second = 0;

  /** `cutWeights` will have three weights in the whole for each corner of the fan. */
  constructor(whole: Shader, cutWeights: Float64Array) {
    this.#whole = whole, this.#cutWeights = cutWeights;
  }

  begin(part: number, clockwise: boolean): boolean {
    const isDrawn = this.#whole.begin(this.triangle, clockwise);
    this.face = this.#whole.face,
      this.isUniform = this.#whole.isUniform,
      this.#second = 3 * part + 3;
    return isDrawn;
  }

  colorAt(weights: Float64Array): number {
    const p = this.#cutWeights, i = this.#second, j = i + 3, u = weights[0], v = weights[1];
    const w = weights[2];
    for (let k = 0; k < 3; k++) weights[k] = u * p[k] + v * p[i + k] + w * p[j + k];
    weights[3] *= Math.abs((p[i] - p[0]) * (p[j + 1] - p[1]) - (p[i + 1] - p[1]) * (p[j] - p[0]));
    return this.#whole.colorAt(weights);
  }
}
