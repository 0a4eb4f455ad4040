/** Looks up textures, and combines them with the lit colour. */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Appearance, Texture } from "../../geometry/model/appearance.ts";
import { IDENTITY, isIdentity, type Matrix } from "../../geometry/math/matrix.ts";
import { multiplyUvInto } from "../../geometry/math/packed.ts";
import { clamped, UV } from "./fragment.ts";
import { type Mipmap, mipmapOf } from "./mipmap.ts";

const REPEAT = 0, CLAMP = 1, MIRROR = 2;

type Filters = Required<Pick<Appearance, "linear" | "mipmap" | "mipinterp">>;

/** A coordinate brought into 0..1; 0 for one that is no number. */
function wrapped(value: number, wrap: number): number {
  if (wrap === REPEAT) return clamped(value - Math.floor(value));
  return clamped(wrap === CLAMP ? value : Math.abs(value - 2 * Math.floor(value / 2 + 0.5)));
}

function wrapOf({ clamp, sampler }: Texture, axis: "s" | "t"): number {
  if (clamp === axis || clamp === "st") return CLAMP;
  return sampler?.mirror?.includes(axis) ? MIRROR : REPEAT;
}

/** A texture that is ready for use. */
export class Sampler {
  /** Red, green, blue and alpha in 0..1, as `sample` leaves them. */
  readonly texel = new Float64Array(4);
  /** The texture's own, if it does anything. */
  readonly matrix: Matrix | undefined;
  /** Whether it is a long strip of colours, such as the colormap of a field, and no picture. */
  readonly isRamp: boolean;
  readonly #mipmap: Mipmap;
  readonly #mode: NonNullable<Texture["apply"]>;
  readonly #background: readonly number[];
  readonly #wrapS: number;
  readonly #wrapT: number;
  readonly #linear: boolean;
  readonly #shrinks: boolean;
  readonly #blendsLevels: boolean;
  /** Texels in a unit of area of (s, t) before the matrix. */
  readonly #density: number;
  /** The s and t being looked up, and the weight of a level. As arguments they would be boxed. */
  readonly #place = new Float64Array(3);

  constructor(mipmap: Mipmap, texture: Texture, filters: Filters) {
    const m = texture.transform?.matrix ?? IDENTITY, { width, height } = mipmap.level(0);
    this.#mipmap = mipmap, this.isRamp = height <= 2 && width >= 64 && texture.clamp === "st";
    this.matrix = isIdentity(m) ? undefined : m;
    this.#mode = texture.apply ?? "modulate";
    this.#background = [0, 1, 2].map((k) => clamped(texture.background?.[k] ?? 0));
    this.#wrapS = wrapOf(texture, "s"), this.#wrapT = wrapOf(texture, "t");
    this.#linear = filters.linear, this.#shrinks = filters.mipmap;
    this.#blendsLevels = filters.mipinterp;
    this.#density = width * height * Math.abs((m[0] * m[5] - m[1] * m[4]) / (m[15] || 1) ** 2);
  }

  /** Combines the texture with the lit colour of a fragment. */
  apply(fragment: Float64Array): void {
    this.sample(fragment, UV);
    this.#combine(fragment);
  }

  /** Looks up the s and t at `from[at]`, which are followed by the area that a pixel covers. */
  sample(from: Float64Array, at: number): void {
    const m = this.matrix, place = this.#place, texel = this.texel;
    if (m) multiplyUvInto(place, 0, from, at, m);
    else place[0] = from[at], place[1] = from[at + 1];
    place[0] = wrapped(place[0], this.#wrapS), place[1] = wrapped(place[1], this.#wrapT);
    place[2] = 1,
      texel[0] =
        texel[1] =
        texel[2] =
        texel[3] =
          0;
    const texels = from[at + 2] * this.#density;
    if (!(this.#shrinks && texels > 1)) return this.#add(0, this.#linear);
    // Each level has a quarter as many.
    const exact = Math.min(Math.log2(texels) / 2, this.#mipmap.last);
    if (!this.#blendsLevels) return this.#add(Math.round(exact), true);
    const finer = exact | 0, share = exact - finer;
    place[2] = 1 - share, this.#add(finer, true);
    if (share > 0) place[2] = share, this.#add(finer + 1, true);
  }

  /** Adds the weighted texel of a level: the nearest, or the mix of four. */
  #add(level: number, isLinear: boolean): void {
    const { width, height, channels, data } = this.#mipmap.level(level), { values } = this.#mipmap;
    const place = this.#place, texel = this.texel;
    if (!isLinear) {
      const row = Math.min(place[1] * height | 0, height - 1);
      const at = channels * (row * width + Math.min(place[0] * width | 0, width - 1));
      for (let k = 0; k < 3; k++) texel[k] = values[data[at + k]] / 255;
      texel[3] = channels === 4 ? data[at + 3] / 255 : 1;
      return;
    }
    const x = place[0] * width + 0.5, y = place[1] * height + 0.5, scale = place[2] / 255;
    let right = x | 0, top = y | 0, left = right - 1, bottom = top - 1;
    const across = x - right, up = y - top;
    if (left < 0) left = this.#wrapS === REPEAT ? width - 1 : 0;
    if (right === width) right = this.#wrapS === REPEAT ? 0 : width - 1;
    if (bottom < 0) bottom = this.#wrapT === REPEAT ? height - 1 : 0;
    if (top === height) top = this.#wrapT === REPEAT ? 0 : height - 1;
    const a = channels * (bottom * width + left), b = channels * (bottom * width + right);
    const c = channels * (top * width + left), d = channels * (top * width + right);
    const ofD = scale * up * across, ofC = scale * up - ofD;
    const ofB = scale * across - ofD, ofA = scale - ofB - ofC - ofD;
    for (let k = 0; k < 3; k++) {
      texel[k] += ofA * values[data[a + k]] + ofB * values[data[b + k]] +
        ofC * values[data[c + k]] + ofD * values[data[d + k]];
    }
    // Taken as differences, an alpha that is 1 all round stays exactly 1.
    const alpha = channels === 4 ? data[a + 3] : 255;
    texel[3] += place[2] * (alpha / 255);
    if (channels === 3) return;
    texel[3] += ofB * (data[b + 3] - alpha) + ofC * (data[c + 3] - alpha) +
      ofD * (data[d + 3] - alpha);
  }

  #combine(fragment: Float64Array): void {
    const texel = this.texel, alpha = texel[3];
    switch (this.#mode) {
      case "modulate":
        for (let k = 0; k < 4; k++) fragment[k] *= texel[k];
        break;
      case "decal":
        for (let k = 0; k < 3; k++) fragment[k] += alpha * (texel[k] - fragment[k]);
        break;
      case "replace":
        for (let k = 0; k < 3; k++) fragment[k] = texel[k];
        if (this.#mipmap.hasAlpha) fragment[3] = alpha;
        break;
      case "blend":
        for (let k = 0; k < 3; k++) fragment[k] += texel[k] * (this.#background[k] - fragment[k]);
        fragment[3] *= alpha;
    }
  }
}

function samplerFor(
  texture: Texture,
  filters: Filters,
  isSrgb: boolean,
  options: WarningOptions,
): Sampler | undefined {
  const image = texture.image?.decoded;
  if (image?.data.length) return new Sampler(mipmapOf(image, isSrgb), texture, filters);
  if (texture.image?.layers?.some(({ bytes }) => bytes)) {
    warn(options, "undecoded-texture", "left out a texture whose image is not decoded");
  }
}

/** The sampler for the texture in force; none if `texturing` is off or no image was decoded. */
export function createSampler(
  { texturing, texture, linear = false, mipmap = false, mipinterp = false }: Appearance,
  options: WarningOptions = {},
): Sampler | undefined {
  if (!texturing || !texture) return undefined;
  return samplerFor(texture, { linear: linear || mipmap, mipmap, mipinterp }, false, options);
}

/** The same for a map of a physically based material. One of colours, `isSrgb`, gives linear light. */
export function createMapSampler(
  map: Texture | undefined,
  isSrgb: boolean,
  options: WarningOptions = {},
): Sampler | undefined {
  const { magnify, minify, mipmaps = minify ? undefined : "linear" } = map?.sampler ?? {};
  const linear = magnify !== "nearest", mipinterp = mipmaps === "linear";
  return map && samplerFor(map, { linear, mipmap: !!mipmaps, mipinterp }, isSrgb, options);
}
