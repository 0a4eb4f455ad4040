/** Looks up textures, and combines them with the lit colour. */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Appearance, Texture } from "../../geometry/model/appearance.ts";
import { IDENTITY, isIdentity, type Matrix } from "../../geometry/math/matrix.ts";
import { multiplyUvInto } from "../../geometry/math/packed.ts";
import type { Image } from "../../image/types.ts";
import { clamped, FOOTPRINT, UV } from "./fragment.ts";
import { ShadingKernel } from "./kernel.ts";

/** The bits of the kernel's mode of sampling. Those for t follow those for s. */
const CLAMPS = 1, MIRRORS = 2, LINEAR = 16, SHRINKS = 32, BLENDS_LEVELS = 64;

type Filters = Pick<Appearance, "linear" | "mipmap" | "mipinterp">;

function modeOf({ clamp, sampler }: Texture, { linear, mipmap, mipinterp }: Filters): number {
  const wrap = (axis: "s" | "t"): number =>
    clamp === axis || clamp === "st" ? CLAMPS : sampler?.mirror?.includes(axis) ? MIRRORS : 0;
  return wrap("s") | wrap("t") << 2 | (linear ? LINEAR : 0) | (mipmap ? SHRINKS : 0) |
    (mipinterp ? BLENDS_LEVELS : 0);
}

/** The mode for a map of a physically based material, which has its own filters. */
export function mapModeOf(map: Texture): number {
  const { magnify, minify, mipmaps = minify ? undefined : "linear" } = map.sampler ?? {};
  return modeOf(map, {
    linear: magnify !== "nearest",
    mipmap: !!mipmaps,
    mipinterp: mipmaps === "linear",
  });
}

/** Whether a map's texels are mixed, and taken from smaller copies where it is shrunk. */
export function isTrilinear(map: Texture): boolean {
  return (~mapModeOf(map) & (LINEAR | SHRINKS)) === 0;
}

/** A texture that is ready for use. */
export class Sampler {
  /** Whether it is a long strip of colours, such as the colormap of a field, and no picture. */
  readonly isRamp: boolean;
  readonly #images: readonly [Image];
  readonly #kernel: ShadingKernel;
  readonly #pyramid: number;
  readonly #filters: number;
  readonly #matrix: Matrix | undefined;
  readonly #mode: NonNullable<Texture["apply"]>;
  readonly #background: readonly number[];
  /** What the matrix does to areas. */
  readonly #stretch: number;
  readonly #texel = new Float64Array(4);

  constructor(image: Image, texture: Texture, { linear, mipmap, mipinterp }: Filters) {
    const m = texture.transform?.matrix ?? IDENTITY;
    this.isRamp = image.height <= 2 && image.width >= 64 && texture.clamp === "st";
    this.#images = [image], this.#kernel = ShadingKernel.for(this.#images);
    this.#pyramid = this.#kernel.pyramidOf(image, false);
    this.#filters = modeOf(texture, { linear: linear || mipmap, mipmap, mipinterp });
    this.#matrix = isIdentity(m) ? undefined : m;
    this.#mode = texture.apply ?? "modulate";
    this.#background = [0, 1, 2].map((k) => clamped(texture.background?.[k] ?? 0));
    this.#stretch = Math.abs((m[0] * m[5] - m[1] * m[4]) / (m[15] || 1) ** 2);
  }

  /** Combines the texture with the lit colour of a fragment. */
  apply(fragment: Float64Array): void {
    const m = this.#matrix, texel = this.#texel, kernel = this.#kernel;
    if (m) multiplyUvInto(texel, 0, fragment, UV, m);
    else texel[0] = fragment[UV], texel[1] = fragment[UV + 1];
    kernel.images = this.#images;
    const area = fragment[FOOTPRINT] * this.#stretch;
    const at = kernel.calls.sampleTexel(this.#pyramid, this.#filters, texel[0], texel[1], area);
    for (let k = 0; k < 4; k++) texel[k] = kernel.floats[(at >> 2) + k] / 255;
    this.#combine(fragment);
  }

  #combine(fragment: Float64Array): void {
    const texel = this.#texel, alpha = texel[3];
    switch (this.#mode) {
      case "modulate":
        for (let k = 0; k < 4; k++) fragment[k] *= texel[k];
        break;
      case "decal":
        for (let k = 0; k < 3; k++) fragment[k] += alpha * (texel[k] - fragment[k]);
        break;
      case "replace":
        for (let k = 0; k < 3; k++) fragment[k] = texel[k];
        if (this.#images[0].channels % 2 === 0) fragment[3] = alpha;
        break;
      case "blend":
        for (let k = 0; k < 3; k++) fragment[k] += texel[k] * (this.#background[k] - fragment[k]);
        fragment[3] *= alpha;
    }
  }
}

/** The pixels of a texture; none if its image was not decoded. */
export function pixelsOf(texture: Texture | undefined, options: WarningOptions): Image | undefined {
  const image = texture?.image?.decoded;
  if (image?.data.length) return image;
  if (texture?.image?.layers?.some(({ bytes }) => bytes)) {
    warn(options, "undecoded-texture", "left out a texture whose image is not decoded");
  }
}

/** The sampler for the texture in force; none if `texturing` is off or no image was decoded. */
export function createSampler(
  appearance: Appearance,
  options: WarningOptions = {},
): Sampler | undefined {
  const { texturing, texture } = appearance, image = texturing && pixelsOf(texture, options);
  return image ? new Sampler(image, texture!, appearance) : undefined;
}
