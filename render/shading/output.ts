/** The last stage of shading: colours as a framebuffer holds them. */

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
/** What the weights of {@linkcode mixLevels} add up to. */
export const WHOLE_WEIGHT = 1 << 20;

/** An opaque colour in 0..1 as a number that is never 0. It rounds to the same bytes as before. */
export function packLevels(color: Float64Array): number {
  return LEVELS * color[0] | LEVELS * color[1] << 10 | LEVELS * color[2] << 20 | 1 << 30;
}

export function unpackLevels(levels: number, color: Float64Array): void {
  for (let k = 0; k < 3; k++) color[k] = (levels >> 10 * k & 1023) / LEVELS;
  color[3] = 1;
}

/** The packed colour between three from {@linkcode packLevels}, given the weights of the last two. */
export function mixLevels(a: number, b: number, c: number, v: number, w: number): number {
  const u = WHOLE_WEIGHT - v - w | 0, { imul } = Math, half = 2 * WHOLE_WEIGHT;
  const red = imul(u, a & 1023) + imul(v, b & 1023) + imul(w, c & 1023) + half;
  const green = imul(u, a >> 10 & 1023) + imul(v, b >> 10 & 1023) + imul(w, c >> 10 & 1023) + half;
  const blue = imul(u, a >> 20 & 1023) + imul(v, b >> 20 & 1023) + imul(w, c >> 20 & 1023) + half;
  return red >> 22 | green >> 22 << 8 | blue >> 22 << 16 | 255 << 24;
}
