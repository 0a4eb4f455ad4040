/** What a page holds: written by `render/page/`, and read by the script in `page/`. */

import type { NumberArray } from "../../core/lists.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import type { Appearance, Lighting, Material, Texture } from "../../geometry/model/appearance.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Field, Space } from "../../geometry/model/geom.ts";
import type { Annotation } from "../post/labels.ts";
import type { Tick } from "../setup/color_scale.ts";

/** `width` numbers for each item. */
export interface Column<T extends NumberArray = NumberArray> {
  readonly width: number;
  readonly values: T;
}

/** A column in the JSON of a page, whose bytes follow that JSON from `at` on. */
export interface StoredColumn {
  readonly width: number;
  readonly type: string;
  readonly at: number;
  readonly length: number;
}

export interface PageField extends Column, Pick<Field, "name" | "on"> {}

/** Triangles, segments or points of one shape. */
export interface Part {
  /** Three, two or one for each element. */
  readonly indices: Column<Uint32Array>;
  /** x, y, z and perhaps w. */
  readonly positions: Column<Float32Array>;
  /** On the front of each face. With a w they are tangent planes, of four numbers. */
  readonly normals?: Column;
  /** Four bytes for each vertex; absent if all have `color`. */
  readonly colors?: Column;
  readonly color: readonly number[];
  /** One or two sets. */
  readonly uvs?: Column;
  /** For each vertex, or for each element. */
  readonly fields: readonly PageField[];
  /** Of segments and points, in pixels. */
  readonly strokeWidth?: number;
  /** Whether the segments are edges of faces. */
  readonly isEdge?: boolean;
  /** An index into the scene's looks. */
  readonly look: number;
}

/**
 * What a thing moves with: the space; the space, up to the scene's `symmetries`; the model in which
 * the space is shown, as its axes do; or the view.
 */
export type Anchor = "space" | "tiles" | "model" | "view";

/** A shape and its copies. */
export interface Batch {
  readonly parts: readonly Part[];
  /** From the coordinates of the parts, which are near 1 so that 32 bits hold them, to the shape's. */
  readonly frame: Matrix;
  /** The half sizes of a box about the origin that holds the parts, if one does. */
  readonly extent?: Vec3;
  /** From the shape's coordinates to the world's. */
  readonly copies: Column<Float64Array>;
  readonly name?: string;
  readonly anchor: Anchor;
  /** How far from the camera copies are drawn. */
  readonly reach?: number;
}

export interface PageTexture
  extends Pick<Texture, "apply" | "background" | "clamp">, Pick<Appearance, "linear" | "mipmap"> {
  /** An index into the scene's images. */
  readonly image: number;
  readonly hasAlpha: boolean;
  readonly matrix?: Matrix;
  readonly mirror?: string;
  readonly uvSet?: number;
  /** The scale of normals, or the strength of occlusion. */
  readonly amount?: number;
  /** Which of a physical material's factors or normals, as its `Role` says. */
  readonly varies?: { readonly place: number; readonly count: number; readonly isSrgb?: boolean };
}

/** What makes a look physically based. */
export interface PagePhysical {
  /** As `factorsOf` gives them. */
  readonly factors: readonly number[];
  /** As the lights of an `Illumination`, and the share of the studio's light that stays beside them. */
  readonly lamps: readonly number[];
  readonly studioLevel: number;
  readonly alphaMode: "opaque" | "mask" | "blend";
  readonly cutoff?: number;
}

export interface PageLight {
  readonly color: Vec3;
  /** In the world, as it is in the first view. */
  readonly position: readonly number[];
  /** Whether it moves with the camera. */
  readonly follows: boolean;
}

/** How parts are coloured. */
export interface Look extends Pick<Appearance, "evert" | "transparent" | "backcull"> {
  /** Absent if nothing is lit. */
  readonly lights?: readonly PageLight[];
  readonly lighting?: Omit<Lighting, "lights">;
  readonly material?: Material;
  readonly physical?: PagePhysical;
  /** The texture, and then the other maps of a physical material. */
  readonly maps?: readonly (PageTexture | null)[];
}

export interface PageLabel extends Annotation {
  readonly anchor: Anchor;
}

export interface PageColorBar {
  readonly label: string;
  readonly ticks: readonly Tick[];
  /** Red, green and blue bytes at even steps. */
  readonly colors: Column<Uint8Array>;
}

/** The inside of a volume, on an even grid. */
export interface PageCloud {
  readonly size: Vec3;
  /** 0 where there is no value, else from 1 to 255 across the colour range. */
  readonly places: Column<Uint8Array>;
  /** From the unit cube to the grid, in the volume's coordinates; and from those to the world's. */
  readonly box: Matrix;
  readonly copies: readonly Matrix[];
}

export interface PageScene {
  /** Of the picture that the camera frames. */
  readonly size: readonly [number, number];
  readonly camera: Camera;
  /** The space whose isometries move the scene, and how it is shown. */
  readonly space: Space;
  readonly model: "ordinary" | "virtual" | "projective" | "conformal";
  /** The axis of turning from side to side, if one was asked for. */
  readonly up?: Vec3;
  /** A ball that holds everything, if the clipping planes may follow it. */
  readonly ball?: { readonly center: Vec3; readonly radius: number };
  /** The nearest elements of the group whose tiles these are, and the middle of its first tile. */
  readonly symmetries?: { readonly center: readonly number[]; readonly near: readonly Matrix[] };
  /** Whether light runs along geodesics, rather than as in OpenGL. */
  readonly geodesicLight: boolean;
  /** As in a draw list. */
  readonly perPixel?: boolean;
  readonly longWay?: boolean;
  readonly background: Vec3;
  readonly batches: readonly Batch[];
  readonly looks: readonly Look[];
  /** PNG or JPEG files. */
  readonly images: readonly Column<Uint8Array>[];
  /** `transfer` is a transfer function of 256 levels. */
  readonly volumes?: {
    readonly clouds: readonly PageCloud[];
    readonly transfer: Column<Float32Array>;
  };
  readonly labels: readonly PageLabel[];
  readonly colorBar?: PageColorBar;
}
