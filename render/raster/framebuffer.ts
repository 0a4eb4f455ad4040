/** What the rasterizer is told, what it gives back, and what its parts hand each other. */

import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Floats, Geom, Mesh } from "../../geometry/model/geom.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import type { DiceOptions } from "../../geometry/shapes/tessellate.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { LightModel } from "../shading/lighting.ts";
import type { Crease } from "../setup/creases.ts";
import type { View } from "../setup/view.ts";

/** How to draw. With no key set, the picture is Geomview's. */
export interface Style extends DiceOptions, LimitOptions, WarningOptions {
  /** What the root inherits. Default `GEOMVIEW_APPEARANCE`. */
  readonly appearance?: Appearance;
  /** Samples in a pixel, rounded up to a power of two, at most 64. Default 1: its centre. */
  readonly samples?: number;
  /** How far lines are pulled towards the eye, in 10⁻⁵ of the depth range. Default: to suit. */
  readonly linesCloser?: number;
  /** Whether to draw a box around the geometry. */
  readonly boundingBox?: boolean;
  /** The colour of that box. Default black. */
  readonly boundingBoxColor?: Vec3;
  /** The diameter of points in pixels. Default: the appearance's `linewidth`. */
  readonly pointSize?: number;
  /** In degrees. If set, computed normals are smooth only across edges that bend less. */
  readonly crease?: Crease;
  /** Light each pixel rather than each vertex, on both sides, with a highlight from every light. */
  readonly perPixel?: boolean;
  /** Whether to fill in {@linkcode Framebuffer.picks}. */
  readonly picks?: boolean;
  /** Replaces the Euclidean lighting equation. */
  readonly lightModel?: LightModel;
  /** Fog on lines and points, which no lamp sees. */
  readonly haze?: Haze;
  /** Of the space that the camera is in: −1, 0 or 1. Default 0. */
  readonly curvature?: number;
  /** More to draw, of which one piece at a time is held. It may be iterated several times. */
  readonly rest?: Iterable<Geom>;
  /** Whether to leave out a placed shape. */
  readonly skips?: (leaf: Leaf, worldToCamera: Matrix) => boolean;
}

/** Fog. */
export interface Haze {
  /** What it fades to. */
  readonly color: readonly number[];
  /** The share of its own colour that is left to the point whose X, Y, Z, W begin at `clip[at]`. */
  clarityAt(view: View, clip: Float64Array, at: number): number;
}

/** What lies under each pixel, translucent or not. Both arrays have -1 where nothing does. */
export interface Picks {
  /** The placed shapes that `leaf` refers to. */
  readonly leaves: readonly Leaf[];
  /** An index into `leaves`. */
  readonly leaf: Int32Array;
  /** A face of that shape's mesh; -1 on a line or point. */
  readonly face: Int32Array;
}

/** A picture with no background, bottom row first. The next `draw` reuses its arrays. */
export interface Framebuffer {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** Red, green, blue and coverage. The colours are **already multiplied** by the coverage. */
  readonly color: Uint8Array;
  /** Z/W of the nearest opaque sample, from -1 (near) to 1 (far); `Infinity` where there is none. */
  readonly depth: Float32Array;
  /** Present if the style asked for it. */
  readonly picks?: Picks;
}

/** Numbers for each corner in {@linkcode Target.fill}: x, y, Z/W, 1/W, red, green, blue, alpha. */
export const CORNER_SIZE = 8;

/** The samples being drawn into. A large picture is drawn band by band, everything once for each. */
export interface Target {
  /** Of the whole picture, in pixels. */
  readonly width: number;
  /** Of the whole picture, in pixels. */
  readonly height: number;
  /** Samples in a pixel. */
  readonly samples: number;
  /** For each sample of the band, a colour as from {@linkcode packColor}, multiplied by its alpha. */
  readonly color: Uint32Array;
  /** For each sample of the band, Z/W; `Infinity` where nothing opaque was drawn. */
  readonly depth: Float32Array;
  /**
   * Fills a convex polygon of either winding, unlit, with depth test and anti-aliasing. `corners`
   * has {@linkcode CORNER_SIZE} numbers for each of `count` corners, 64 at most. x and y are in
   * pixels from the bottom left (centres at 0.5), and must be within 16384 of the picture; depth is
   * not clipped. Colours are in 0..1; an alpha below 1 is translucent.
   */
  fill(corners: Float64Array, count: number): void;
}

/** One placed mesh, as `drawLines(target, piece, style)` gets it. Valid during that call only. */
export interface Piece {
  /** In its own coordinates; the same object for each copy and each frame. */
  readonly mesh: Mesh;
  /** All that is in force. */
  readonly appearance: Appearance;
  /** The camera. */
  readonly view: View;
  /** From the mesh's coordinates to the world's. */
  readonly toWorld: Matrix;
  /** From the mesh's coordinates to X, Y, Z, W, of which -W ≤ X, Y, Z ≤ W is seen. */
  readonly toClip: Matrix;
  /** x, y, z for each vertex, in the mesh's coordinates: its own, else computed on first use. */
  normals(): Floats;
}

/** Translucent fragments, kept for each sample until all that is opaque has been drawn. */
export interface FragmentSink {
  /** Forgets all fragments, and makes room for a band of `size` samples. */
  reset(size: number): void;
  /** `color` is from {@linkcode packColor}, and **not** multiplied by its alpha. */
  add(sample: number, depth: number, color: number): void;
  /** Lays those nearer than `target.depth` over `target.color`, from back to front. */
  resolve(target: Pick<Target, "color" | "depth">): void;
}

/** A texture that is ready for use. */
export interface Sampler {
  /**
   * `fragment` holds the lit red, green, blue and alpha, which are replaced; then s and t, before
   * the texture's own matrix; then the area in (s, t) that a pixel covers there.
   */
  apply(fragment: Float64Array): void;
}
