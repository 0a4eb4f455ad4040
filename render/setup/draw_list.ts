/** All that is settled before the first pixel, as plain data that can cross to a worker. */

import type { LimitOptions } from "../../core/limits.ts";
import type { WarningOptions } from "../../core/warnings.ts";
import type { Appearance, Shading } from "../../geometry/model/appearance.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import { bounds, type BoundsOptions } from "../../geometry/model/extent.ts";
import type { Geom, Space } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import type { DiceOptions } from "../../geometry/shapes/tessellate.ts";
import { type Leaf, walk, walkWithinLimits } from "../../geometry/model/walk.ts";
import { type Deferred, isPastDrawDistance, mapDeferred } from "../curved/model.ts";
import type { Crease } from "./surface.ts";
import { framesOf, type View } from "./view.ts";
import type { TransferFunction } from "./voxels.ts";

/** The appearance, material and lights with which Geomview starts. */
export const GEOMVIEW_APPEARANCE: Appearance = {
  face: true,
  vect: true,
  evert: true,
  edge: false,
  normal: false,
  transparent: false,
  backcull: false,
  concave: false,
  texturing: false,
  shading: "flat",
  linewidth: 1,
  normscale: 1,
  patchdice: [10, 10],
  material: {
    ka: 0.3,
    kd: 1,
    ks: 0.3,
    shininess: 15,
    alpha: 1,
    ambient: [1, 1, 1],
    diffuse: [1, 1, 1],
    specular: [1, 1, 1],
    edgecolor: [0, 0, 0],
    normalcolor: [1, 1, 1],
  },
  lighting: {
    ambient: [0.2, 0.2, 0.2],
    attenconst: 1,
    attenmult: 0,
    lights: [
      { color: [0.75, 0.75, 0.75], position: [0, 0, 10, 0] },
      { color: [0.6, 0.6, 0.6], position: [0, 1, -1, 0] },
      { color: [0.4, 0.4, 0.4], position: [1, -2, -1, 0] },
    ],
  },
};

/** How to draw. With no key set, the picture is Geomview's. */
export interface Style extends DiceOptions, LimitOptions {
  /** What the root inherits. Default `GEOMVIEW_APPEARANCE`. */
  readonly appearance?: Appearance;
  /** The colour that was asked for. Without it, the default material of glTF is white. */
  readonly color?: Vec3;
  /** Behind everything, and what fog fades to. */
  readonly background?: Vec3;
  /** Samples in a pixel, rounded up to a power of two, at most 64. Default 1: its centre. */
  readonly samples?: number;
  /** How far lines are pulled towards the eye, in 10⁻⁵ of the depth range. Default: to suit. */
  readonly linesCloser?: number;
  /** Whether to draw a box around the geometry, in the colour of edges. */
  readonly boundingBox?: boolean;
  /** Whether to leave out the marks that are no part of the model: normals, and edges on faces. */
  readonly unmarked?: boolean;
  /** The diameter of points in pixels. Default: the appearance's `linewidth`. */
  readonly pointSize?: number;
  /** In degrees. If set, computed normals are smooth only across edges that bend less. */
  readonly crease?: Crease;
  /** The shading that was asked for. Without it, a physically based material has glTF's. */
  readonly shading?: Shading;
  /** Light each pixel rather than each vertex, on both sides, with a highlight from every light. */
  readonly perPixel?: boolean;
  /** The space that the camera is inside. It lights by its geodesics, and culls far copies. */
  readonly inside?: Space;
  /** Whether lines and points are fogged, and Euclidean faces as those of a curved space are. */
  readonly fog?: boolean;
  /** The distance that light still has to go through fog once it reaches the camera. */
  readonly fogOffset?: number;
  /** Whether light that goes the long way round spherical space is drawn too. */
  readonly longWay?: boolean;
}

/** Copies stay shared in `geom`; {@linkcode listLeaves} gives them one by one. */
export interface DrawList extends Style {
  /** With its groups enumerated and its field coloured, in the model that is shown. */
  readonly geom: Geom;
  /** More to draw, which is too much to hold at once. */
  readonly deferred?: Deferred;
  /** If present, the volumes in `geom` are voxels, whose insides are drawn through this. */
  readonly transfer?: TransferFunction;
  readonly camera: Camera;
  readonly background: Vec3;
}

/** The box around the geometry as something to draw; nothing if it is empty. */
function boxAround(list: DrawList, options: BoundsOptions): Iterable<Leaf> {
  const box = bounds(list.geom, options);
  if (!box) return [];
  const { linewidth, material: { edgecolor } = {} } = list.appearance ?? {};
  const appearance = { vect: true, linewidth, material: { edgecolor } };
  return walk({ kind: "box", positions: Float64Array.of(...box.min, ...box.max) }, { appearance });
}

function withoutMarks(leaf: Leaf): Leaf {
  const { appearance } = leaf, edge = appearance.edge && appearance.face === false;
  if (!appearance.normal && edge === appearance.edge) return leaf;
  return { ...leaf, appearance: { ...appearance, edge, normal: false } };
}

/**
 * Each shape to draw, with its matrix and appearance. It can be iterated any number of times.
 *
 * @throws {OoglError} At once, if the geometry is past a limit.
 */
export function listLeaves(
  list: DrawList,
  view: View,
  { onWarning }: WarningOptions,
): Iterable<Leaf> {
  const { appearance = GEOMVIEW_APPEARANCE, dice, limits, deferred, inside } = list;
  const options = { appearance, dice, limits, onWarning, frames: framesOf(view), display: true };
  const leaves = walkWithinLimits(list.geom, options);
  const box = list.boundingBox ? boxAround(list, { dice, limits, onWarning }) : [];
  const shown = (leaf: Leaf): Leaf => list.unmarked ? withoutMarks(leaf) : leaf;
  return {
    *[Symbol.iterator]() {
      for (const leaf of leaves) {
        if (!inside || !isPastDrawDistance(leaf, view, inside)) yield shown(leaf);
      }
      for (const part of deferred ? mapDeferred(deferred, onWarning) : []) {
        for (const leaf of walk(part, options)) yield shown(leaf);
      }
      yield* box;
    },
  };
}
