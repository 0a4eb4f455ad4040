/** A picture as marks to paint in order. Lengths are pixels from the bottom left. */

import type { Image } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import type { PlacedText } from "../post/font.ts";
import type { Polygon } from "./convex.ts";
import type { Paint } from "./paint.ts";

export interface Fill {
  readonly polygon: Polygon;
  readonly paint: Paint;
}

/** Outlines this wide close the hairlines between fills. */
export const SEAM = 0.5;

/** Unless `seam` is 0, each is opaque, has one colour and is also outlined so wide. */
export interface Fills {
  readonly kind: "fills";
  readonly fills: readonly Fill[];
  readonly seam: number;
}

/** Lines of a round pen through x, y, x, y, ... One that ends where it starts is a dot. */
export interface Strokes {
  readonly kind: "strokes";
  readonly paths: readonly (readonly number[])[];
  /** From `packColor`. */
  readonly color: number;
  readonly width: number;
  /** The lengths of a dash and of a gap. */
  readonly dashes?: readonly [number, number];
}

export interface Text extends PlacedText {
  readonly kind: "text";
}

/** RGBA bytes, stretched over a rectangle. */
export interface Raster extends Size {
  readonly kind: "raster";
  readonly image: Image;
  readonly x: number;
  readonly y: number;
}

export type Mark = Fills | Strokes | Text | Raster;

/** Marks whose origin is at `x`, `y`. */
export interface Layer {
  readonly x: number;
  readonly y: number;
  readonly marks: readonly Mark[];
}

export interface Drawing extends Size {
  /** From `packColor`; absent if clear. */
  readonly background?: number;
  readonly layers: readonly Layer[];
}

/** Coordinates are written as whole numbers, this many to a pixel. */
export const UNITS = 20;

export function inUnits(pixels: number): number {
  return Math.round(UNITS * pixels) | 0;
}
