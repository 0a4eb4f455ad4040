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
