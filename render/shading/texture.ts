/** Looks up textures, and combines them with the lit colour. */

import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Appearance, Texture } from "../../geometry/model/appearance.ts";
import { IDENTITY, isIdentity, type Matrix } from "../../geometry/math/matrix.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Image, Samples } from "../../image/types.ts";
import { FOOTPRINT, UV } from "./fragment.ts";
import { multiplyUvInto } from "../../geometry/math/packed.ts";

/** Red, green, blue and alpha bytes, bottom row first. */
interface Level {
  readonly width: number;
  readonly height: number;
  readonly data: Samples;
}

/** Half the size. Each texel is the mean of the two or three rows and columns that it covers. */
function halved(from: Level): Level {
  const width = Math.max(from.width >> 1, 1), height = Math.max(from.height >> 1, 1);
  const level = { width, height, data: new Uint8Array(4 * width * height) };
  for (let y = 0; y < height; y++) halveRow(from, level, y);
  return level;
}

function halveRow(from: Level, { width, height, data }: Level, y: number): void {
  const bottom = Math.floor(y * from.height / height), source = from.data;
  const top = Math.floor((y + 1) * from.height / height);
  for (let x = 0, left = 0, to = 4 * y * width; x < width; x++, to += 4) {
    const right = Math.floor((x + 1) * from.width / width), count = (top - bottom) * (right - left);
    let red = 0, green = 0, blue = 0, alpha = 0;
    for (let row = bottom; row < top; row++) {
      const start = 4 * row * from.width;
      for (let at = start + 4 * left; at < start + 4 * right; at += 4) {
        red += source[at], green += source[at + 1], blue += source[at + 2], alpha += source[at + 3];
      }
    }
    data[to] = red / count + 0.5, data[to + 1] = green / count + 0.5;
    data[to + 2] = blue / count + 0.5, data[to + 3] = alpha / count + 0.5;
    left = right;
  }
}

/** An image and its ever smaller copies (Williams, "Pyramidal Parametrics"), made when first used. */
class Mipmap {
  /** The number of the level that is one texel. */
  readonly last: number;
  readonly hasAlpha: boolean;
  readonly #levels: Level[];

  constructor(image: Image) {
    const { width, height, data } = convertImage(image, { type: "byte", channels: 4 });
    this.#levels = [{ width, height, data }];
    this.last = 31 - Math.clz32(Math.max(width, height));
    this.hasAlpha = image.channels % 2 === 0;
  }

  level(number: number): Level {
    const levels = this.#levels;
    while (levels.length <= number) levels.push(halved(levels[levels.length - 1]));
    return levels[number];
  }
}

/** A coordinate brought into 0..1; 0 for one that is no number. */
function wrapped(value: number, clamp: boolean): number {
  const inside = clamp ? value : value - Math.floor(value);
  return inside > 0 ? Math.min(inside, 1) : 0;
}

/** A texture that is ready for use. */
export class Sampler {
  readonly #mipmap: Mipmap;
  readonly #matrix: Matrix | undefined;
  readonly #mode: NonNullable<Texture["apply"]>;
  readonly #background: readonly number[];
  readonly #clampS: boolean;
  readonly #clampT: boolean;
  readonly #linear: boolean;
  readonly #shrinks: boolean;
  readonly #blendsLevels: boolean;
  /** Texels in a unit of area of (s, t) before the matrix. */
  readonly #density: number;
  readonly #texel = new Float64Array(4);

  constructor(mipmap: Mipmap, texture: Texture, appearance: Appearance) {
    const m = texture.transform?.matrix ?? IDENTITY, { width, height } = mipmap.level(0);
    this.#mipmap = mipmap;
    this.#matrix = isIdentity(m) ? undefined : m;
    this.#mode = texture.apply ?? "modulate";
    this.#background = [0, 1, 2].map((k) => wrapped(texture.background?.[k] ?? 0, true));
    this.#clampS = texture.clamp === "s" || texture.clamp === "st";
    this.#clampT = texture.clamp === "t" || texture.clamp === "st";
    this.#shrinks = appearance.mipmap ?? false;
    this.#linear = appearance.linear || this.#shrinks;
    this.#blendsLevels = appearance.mipinterp ?? false;
    this.#density = width * height * Math.abs((m[0] * m[5] - m[1] * m[4]) / (m[15] || 1) ** 2);
  }

  /** Combines the texture with the lit colour of a fragment. */
  apply(fragment: Float64Array): void {
    const m = this.#matrix, st = m ? this.#texel : fragment;
    if (m) multiplyUvInto(st, 0, fragment, UV, m);
    const s = wrapped(st[m ? 0 : UV], this.#clampS), t = wrapped(st[m ? 1 : UV + 1], this.#clampT);
    if (this.#linear) this.#filter(s, t, fragment[FOOTPRINT] * this.#density);
    else this.#nearest(s, t);
    this.#combine(fragment);
  }

  #nearest(s: number, t: number): void {
    const { width, height, data } = this.#mipmap.level(0), texel = this.#texel;
    const at = 4 *
      (Math.min(t * height | 0, height - 1) * width + Math.min(s * width | 0, width - 1));
    for (let k = 0; k < 4; k++) texel[k] = data[at + k] / 255;
  }

  /** `texels` is how many of them the pixel covers; each level has a quarter as many. */
  #filter(s: number, t: number, texels: number): void {
    for (let k = 0; k < 4; k++) this.#texel[k] = 0;
    if (!(this.#shrinks && texels > 1)) return this.#addLinear(0, s, t, 1);
    const exact = Math.min(Math.log2(texels) / 2, this.#mipmap.last);
    if (!this.#blendsLevels) return this.#addLinear(Math.round(exact), s, t, 1);
    const finer = Math.floor(exact), share = exact - finer;
    this.#addLinear(finer, s, t, 1 - share);
    if (share > 0) this.#addLinear(finer + 1, s, t, share);
  }

  #addLinear(level: number, s: number, t: number, weight: number): void {
    const { width, height, data } = this.#mipmap.level(level), texel = this.#texel;
    const x = s * width + 0.5, y = t * height + 0.5;
    let right = x | 0, top = y | 0, left = right - 1, bottom = top - 1;
    const across = x - right, up = y - top;
    if (left < 0) left = this.#clampS ? 0 : width - 1;
    if (right === width) right = this.#clampS ? width - 1 : 0;
    if (bottom < 0) bottom = this.#clampT ? 0 : height - 1;
    if (top === height) top = this.#clampT ? height - 1 : 0;
    const a = 4 * (bottom * width + left), b = 4 * (bottom * width + right);
    const c = 4 * (top * width + left), d = 4 * (top * width + right), scale = weight / 255;
    for (let k = 0; k < 4; k++) {
      const below = data[a + k] + across * (data[b + k] - data[a + k]);
      const above = data[c + k] + across * (data[d + k] - data[c + k]);
      texel[k] += scale * (below + up * (above - below));
    }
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
        if (this.#mipmap.hasAlpha) fragment[3] = alpha;
        break;
      case "blend":
        for (let k = 0; k < 3; k++) fragment[k] += texel[k] * (this.#background[k] - fragment[k]);
        fragment[3] *= alpha;
    }
  }
}

/** Texels are kept for as long as the caller holds their image. */
const mipmaps = new WeakMap<Image, Mipmap>();

/** The sampler for the texture in force; none if `texturing` is off or no image was decoded. */
export function createSampler(
  appearance: Appearance,
  options: WarningOptions = {},
): Sampler | undefined {
  const { texturing, texture } = appearance, image = texture?.image?.decoded;
  if (!texturing || !texture) return undefined;
  if (!image?.data.length) {
    if (texture.image?.layers?.some(({ bytes }) => bytes)) {
      warn(options, "undecoded-texture", "left out a texture whose image is not decoded");
    }
    return undefined;
  }
  if (!mipmaps.has(image)) mipmaps.set(image, new Mipmap(image));
  return new Sampler(mipmaps.get(image)!, texture, appearance);
}
