/** Textures as glTF's images, samplers and transforms. */

import { isIdentity, type Matrix } from "../../../geometry/math/matrix.ts";
import type {
  Appearance,
  EncodedImage,
  Sampler,
  Texture,
} from "../../../geometry/model/appearance.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { compose } from "../../../geometry/transform/motions.ts";
import { FILTERS, FLIP, TEXTURE_TRANSFORM, WRAP } from "../materials.ts";
import type { Document, Json } from "./document.ts";
import type { Picture } from "./pictures.ts";

/** Without the noise that a conversion there and back leaves in the last digits. */
export function tidy(value: number): number {
  return Math.abs(value) < 1e-15 ? 0 : Number(value.toPrecision(14));
}

/** A matrix as a scale, a rotation and an offset; `undefined` if it shears. */
function transformOf(matrix: Matrix): Json | undefined {
  const m = compose(FLIP, matrix, FLIP), [a, b, , , c, d] = m;
  if (!(Math.abs(a * c + b * d) <= 1e-9 * Math.hypot(a, b) * Math.hypot(c, d))) return undefined;
  // A half turn is the same as two negative scales: take whichever needs fewer of both.
  const sign = a < 0 && (b === 0 || a * d < b * c) ? -1 : 1;
  const angle = a || b ? Math.atan2(-sign * b, sign * a) : Math.atan2(c, d);
  const cos = Math.cos(angle), sin = Math.sin(angle);
  const scale = [a * cos - b * sin, c * sin + d * cos].map(tidy);
  const offset = [m[12], m[13]].map((value) => Number(value.toFixed(14)) + 0);
  return {
    offset: offset.some(Boolean) ? offset : undefined,
    rotation: tidy(angle) || undefined,
    scale: scale.some((value) => value !== 1) ? scale : undefined,
  };
}

function filterOf({ minify, mipmaps }: Sampler): number | undefined {
  for (const [number, filter] of FILTERS) {
    if (filter.minify === minify && filter.mipmaps === mipmaps) return number;
  }
}

/** The sampler of an appearance's texture, with what its switches say. */
export function baseSampler({ texture, linear, mipmap }: Appearance): Sampler {
  const sampler = { ...texture?.sampler };
  if (linear === false || linear && sampler.magnify) {
    sampler.magnify = linear ? "linear" : "nearest";
  }
  if (mipmap === false) sampler.mipmaps = undefined;
  else if (mipmap && sampler.minify) sampler.mipmaps ??= "linear";
  return sampler;
}

/** Makes each distinct image, sampler and texture once. */
export class Textures {
  readonly #document: Document;
  readonly #pictures: ReadonlyMap<EncodedImage, Picture>;
  readonly #lost: Set<string>;
  readonly #images = new Map<Uint8Array, number>();

  constructor(document: Document, pictures: ReadonlyMap<EncodedImage, Picture>, lost: Set<string>) {
    this.#document = document;
    this.#pictures = pictures;
    this.#lost = lost;
  }

  pictureOf(texture: Texture | undefined): Picture | undefined {
    return texture?.image && this.#pictures.get(texture.image);
  }

  /** What a material says to use `texture`, which has a picture, with the coordinates `TEXCOORD_set`. */
  use(texture: Texture, set: number): Json {
    const matrix = texture.transform?.matrix, isMoved = matrix && !isIdentity(matrix);
    const transform = isMoved && transformOf(matrix);
    if (transform) this.#document.useExtension(TEXTURE_TRANSFORM);
    else if (isMoved) this.#lost.add("the shear of textures");
    return {
      index: this.#texture(texture),
      texCoord: set || undefined,
      extensions: transform ? { [TEXTURE_TRANSFORM]: transform } : undefined,
    };
  }

  #texture(texture: Texture): number {
    const { name, extras } = texture;
    const made: Json = { name, sampler: this.#sampler(texture), extras }, others: Json = {};
    for (const image of [texture.image!, ...Object.values(texture.alternatives ?? {})]) {
      const picture = this.#pictures.get(image);
      if (!picture) continue;
      if (picture.extension) others[picture.extension] ??= { source: this.#image(image, picture) };
      else made.source ??= this.#image(image, picture);
    }
    for (const name of Object.keys(others)) {
      this.#document.useExtension(name, { required: made.source === undefined });
      made.extensions = others;
    }
    return this.#document.addOnce("textures", made);
  }

  #image({ name, extras }: EncodedImage, picture: Picture): number {
    return remembered(this.#images, picture.bytes, () => {
      const image = { name, mimeType: picture.mimeType, extras };
      this.#document.images.push([image, picture]);
      return this.#document.add("images", image);
    });
  }

  #sampler({ clamp = "none", sampler = {} }: Texture): number {
    const wrap = (axis: string): number =>
      WRAP[clamp.includes(axis) ? "clamp" : sampler.mirror?.includes(axis) ? "mirror" : "repeat"];
    return this.#document.addOnce("samplers", {
      magFilter: filterOf({ minify: sampler.magnify }),
      minFilter: filterOf(sampler),
      wrapS: wrap("s"),
      wrapT: wrap("t"),
    });
  }
}
