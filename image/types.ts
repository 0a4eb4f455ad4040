/** What a sample is: 0 to 255, 0 to 65535, or any 32-bit float. */
export type ChannelType = "byte" | "short" | "float";

/** The samples of a byte, short or float image. */
export type Samples = Uint8Array | Uint16Array | Float32Array;

/** A picture as plain data. No gamma or colour profile is implied, and alpha is not premultiplied. */
export interface Image {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** Samples in a pixel: 1 for grey, 2 for grey and alpha, 3 for RGB, 4 for RGBA. */
  readonly channels: number;
  /** What a sample is. */
  readonly type: ChannelType;
  /** Interleaved samples, **bottom row first**. */
  readonly data: Samples;
  /** Text by key. Of the file formats, only PNG keeps it. */
  readonly metadata: Readonly<Record<string, string>>;
}

/**
 * Gives a function if a picture of this size may be decoded at half its width and height. That takes
 * rows of bytes, and for every second gives one of red, green, blue and alpha.
 *
 * @ignore
 */
export type Halving = (
  width: number,
  height: number,
) => ((row: Uint8Array) => Uint8Array | undefined) | undefined;

export const ARRAY_OF = { byte: Uint8Array, short: Uint16Array, float: Float32Array } as const;

/** The sample that stands for full intensity. */
export const FULL_SCALE = { byte: 255, short: 65535, float: 1 } as const;

/** The sRGB value of an amount of light. */
export function toSrgb(linear: number): number {
  if (linear === 1) return 1;
  return linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
}

/** The amount of light, from 0 to 1, for which an sRGB value stands. */
export function toLinear(value: number): number {
  if (value > 0.04045) return ((Math.min(value, 1) + 0.055) / 1.055) ** 2.4;
  return value > 0 ? value / 12.92 : 0;
}
