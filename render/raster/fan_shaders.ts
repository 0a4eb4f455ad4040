/** Shaders for convex polygons, which are drawn as fans of triangles. */

import { clamped, packColor } from "../shading/output.ts";
import type { Shader } from "../shading/shader.ts";

/** Numbers for each corner of a polygon to fill: x, y, Z/W, 1/W, red, green, blue, alpha. */
export const CORNER_SIZE = 8;

/** Blends the colours of a fan's corners. */
export class UnlitShader implements Shader {
  readonly face = -1;
  isUniform = false;
  corners: Float64Array = new Float64Array(0);
  /** Where the second corner of the triangle is; the third follows it. */
  #second = 0;

  begin(triangle: number): boolean {
    const { corners } = this, second = this.#second = CORNER_SIZE * (triangle + 1);
    let same = true;
    for (let k = 4; k < 8; k++) {
      same &&= corners[k] === corners[second + k] &&
        corners[k] === corners[second + CORNER_SIZE + k];
    }
    this.isUniform = same;
    return true;
  }

  colorAt(weights: Float64Array): number {
    const c = this.corners, i = this.#second, j = i + CORNER_SIZE;
    const u = weights[0], v = weights[1], w = weights[2];
    return packColor(
      clamped(u * c[4] + v * c[i + 4] + w * c[j + 4]),
      clamped(u * c[5] + v * c[i + 5] + w * c[j + 5]),
      clamped(u * c[6] + v * c[i + 6] + w * c[j + 6]),
      clamped(u * c[7] + v * c[i + 7] + w * c[j + 7]),
    );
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
    const p = this.#cutWeights,
      i = this.#second,
      j = i + 3,
      u = weights[0],
      v = weights[1],
      w = weights[2];
    for (let k = 0; k < 3; k++) weights[k] = u * p[k] + v * p[i + k] + w * p[j + k];
    weights[3] *= Math.abs((p[i] - p[0]) * (p[j + 1] - p[1]) - (p[i + 1] - p[1]) * (p[j] - p[0]));
    return this.#whole.colorAt(weights);
  }
}
