/// <reference lib="dom" />
/** The insides of volumes, as slabs across the view among which opaque faces keep their place. */

import { invert, multiply } from "../geometry/math/matrix.ts";
import { byAxis, multiplyPoint } from "../geometry/math/vector.ts";
import type { PageCloud, PageScene } from "../render/page/types.ts";
import FRAGMENT from "./cloud_fragment.glsl" with { type: "text" };
import VERTEX from "./cloud_vertex.glsl" with { type: "text" };
import type { Frame } from "./frame.ts";
import { Program } from "./program.ts";

/** The slabs of a volume, and the steps through each; then those of a draft. */
const FINE = [24, 6], DRAFT = [6, 4];

function createTexture(gl: WebGL2RenderingContext, target: number, filter: number): WebGLTexture {
  const texture = gl.createTexture();
  gl.bindTexture(target, texture);
  gl.texParameteri(target, gl.TEXTURE_MIN_FILTER, filter);
  gl.texParameteri(target, gl.TEXTURE_MAG_FILTER, filter);
  return texture;
}

function uploadVoxels(gl: WebGL2RenderingContext, { size, places }: PageCloud): WebGLTexture {
  const texture = createTexture(gl, gl.TEXTURE_3D, gl.LINEAR),
    pairs = new Uint8Array(2 * places.values.length);
  places.values.forEach((place, i) => {
    if (place) pairs[2 * i] = (place - 1) * 255 / 254 + 0.5, pairs[2 * i + 1] = 255;
  });
  gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  gl.texImage3D(gl.TEXTURE_3D, 0, gl.RG8, ...size, 0, gl.RG, gl.UNSIGNED_BYTE, pairs);
  return texture;
}

export class Clouds {
  readonly #gl: WebGL2RenderingContext;
  readonly #program: Program;
  readonly #transfer: WebGLTexture;
  readonly #clouds: (PageCloud & { texture: WebGLTexture })[];

  constructor(gl: WebGL2RenderingContext, { clouds, transfer }: NonNullable<PageScene["volumes"]>) {
    this.#gl = gl, this.#program = new Program(gl, VERTEX, FRAGMENT);
    this.#clouds = clouds.map((cloud) => ({ ...cloud, texture: uploadVoxels(gl, cloud) }));
    this.#transfer = createTexture(gl, gl.TEXTURE_2D, gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, 256, 1, 0, gl.RGBA, gl.FLOAT, transfer.values);
  }

  /** Blends them over what has been drawn. */
  draw({ routes: { space: { before, projection } }, scene }: Frame, isDraft: boolean): void {
    const gl = this.#gl, [slabs, steps] = isDraft ? DRAFT : FINE;
    gl.bindVertexArray(null),
      gl.disable(gl.CULL_FACE),
      gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.activeTexture(gl.TEXTURE1),
      gl.bindSampler(1, null),
      gl.bindTexture(gl.TEXTURE_2D, this.#transfer);
    gl.activeTexture(gl.TEXTURE0), gl.bindSampler(0, null);
    const placed = this.#clouds.flatMap(({ box, copies, size, texture }) =>
      copies.map((copy) => {
        const toEye = multiply(copy, before), boxToEye = multiply(box, toEye);
        const corners = Array.from({ length: 8 }, (_, i) =>
          multiplyPoint(byAxis((k) => i >> k & 1), boxToEye));
        const [low, high] = [Math.min, Math.max].map((most) =>
          byAxis((k) =>
            most(...corners.map((p) => p[k] / p[3]))
          )
        );
        return { texture, size, low, high, toTexture: invert(boxToEye), toVolume: invert(toEye) };
      })
    ).sort((a, b) => a.low[2] + a.high[2] - b.low[2] - b.high[2]);
    for (const { texture, toTexture, toVolume, ...box } of placed) {
      if (!toTexture || !toVolume) continue;
      gl.bindTexture(gl.TEXTURE_3D, texture);
      this.#program.use({
        ...{ ...box, projection, toTexture, toVolume, voxels: [0], transfer: [1] },
        ...{ slabs: [slabs], steps: [steps], thickness: [(box.high[2] - box.low[2]) / slabs] },
        perspective: [+(scene.camera.perspective !== false)],
      });
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, slabs);
    }
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  }
}
