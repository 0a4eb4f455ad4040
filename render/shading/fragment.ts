/** A point of a surface: as shading hands it on in one `Float64Array`, and as a packed colour. */

/** Red, green, blue and alpha: the base colour at first, and the shaded one in the end. */
export const COLOR = 0;
/** s and t, before the texture's own matrix; and the area in (s, t) that a pixel covers there. */
export const UV = 4, FOOTPRINT = 6;
/** To the eye, where lighting has measured it for the sake of fog. */
export const DISTANCE = 7;
/** x, y, z, w in the world. */
export const POSITION = 8;
/** The tangent plane (a, b, c, d) in the world, of any length, with a x + b y + c z + d w = 0. */
export const NORMAL = 12;
export const FRAGMENT_SIZE = 16;

/** The value within 0..1; 0 for NaN. */
export function clamped(value: number): number {
  return value > 0 ? value < 1 ? value : 1 : 0;
}

/** Four channels in 0..1 as the bytes of a signed 32-bit number, red lowest. */
export function packColor(red: number, green: number, blue: number, alpha: number): number {
  return (255 * red + 0.5) | (255 * green + 0.5) << 8 | (255 * blue + 0.5) << 16 |
    (255 * alpha + 0.5) << 24;
}

/** Steps in a channel of a vertex colour: ten bits, and four to each step of a byte. */
const LEVELS = 1020;
/** Weights in whole numbers add up to this. */
const ONE = 1 << 20;

/**
 * The opaque colour in 0..1 at `c[at]`, as a number that is never 0. Truncated, it gives its own bytes
 * back; rounded, with a `bias` of 0.5, it mixes without darkening.
 */
export function packLevels(c: Float64Array, at: number, bias = 0): number {
  const red = LEVELS * c[at] + bias, green = LEVELS * c[at + 1] + bias;
  return red | green << 10 | LEVELS * c[at + 2] + bias << 20 | 1 << 30;
}

/** Channel `k` of such a colour, as a number that is rounded to its byte by truncation. */
export function byteOf(levels: number, k: number): number {
  return (levels >> 10 * k & 1023) / 4 + 0.5;
}

export function unpackLevels(levels: number, color: Float64Array): void {
  for (let k = 0; k < 3; k++) color[k] = (levels >> 10 * k & 1023) / LEVELS;
  color[3] = 1;
}

/** The packed colour between three from {@linkcode packLevels}, given the weights of the last two. */
export function mixLevels(levels: Int32Array, ofB: number, ofC: number): number {
  const a = levels[0], b = levels[1], c = levels[2], { imul } = Math, half = 2 * ONE;
  const v = ofB * ONE | 0, w = ofC * ONE | 0, u = ONE - v - w | 0;
  const red = imul(u, a & 1023) + imul(v, b & 1023) + imul(w, c & 1023) + half;
  const green = imul(u, a >> 10 & 1023) + imul(v, b >> 10 & 1023) + imul(w, c >> 10 & 1023) + half;
  const blue = imul(u, a >> 20 & 1023) + imul(v, b >> 20 & 1023) + imul(w, c >> 20 & 1023) + half;
  return red >> 22 | green >> 22 << 8 | blue >> 22 << 16 | 255 << 24;
}

/** Red, green and blue of any size as `packColor` has them, with no alpha. */
export function packRgb(color: ArrayLike<number>): number {
  return packColor(clamped(color[0]), clamped(color[1]), clamped(color[2]), 0);
}
