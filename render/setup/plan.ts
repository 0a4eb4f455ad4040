/** From geometry and options to a draw list. */

import { warn } from "../../core/warnings.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import { checkPixels } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import { chooseModel, enumerateGroups, type SpaceModel } from "../curved/model.ts";
import { listInside } from "../curved/inside.ts";
import { listOutside } from "../curved/outside.ts";
import { type ColorBarOptions, colorBarWidth } from "../post/color_bar.ts";
import { warnOfMissingGlyphs } from "../post/font.ts";
import type { Annotation } from "../post/labels.ts";
import { type Pane, panesOf } from "../post/stereo.ts";
import { annotate, framingAnnotations } from "./annotations.ts";
import { cached, type SetupOptions, warnOfIdleOptions } from "./options.ts";
import type { DrawList } from "./draw_list.ts";
import { listEuclidean } from "./euclidean.ts";
import { showFields } from "./fields.ts";
import { statisticsOf } from "./statistics.ts";
import { applyNTransform, movePoints } from "../../geometry/transform/apply_matrix.ts";
import { type BoundsOptions, isInWorld } from "../../geometry/model/extent.ts";
import { isAffine } from "../../geometry/math/matrix.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { diceOf, toMesh } from "../../geometry/shapes/tessellate.ts";
import { type Leaf, walkWithinLimits } from "../../geometry/model/walk.ts";

/** The eye is on the w axis, this many times as far out as the furthest vertex. */
const DISTANCE = 2.5;

type Moved = Mesh & { readonly positions: Float64Array; readonly w: Float64Array };

/** Whether w says more than a weight, as which patches and spheres have it. */
function hasFourth({ shape, matrix, ntransform }: Leaf): boolean {
  const isWeighted = shape.kind === "patches" || shape.kind === "sphere";
  return !isAffine(matrix) || !!ntransform || !isWeighted && "w" in shape && !!shape.w;
}

/** The leaf's mesh in the world, with arrays of its own and without normals. */
function movedMesh(leaf: Leaf, options: BoundsOptions): Moved {
  const { shape, matrix, ntransform, appearance, name } = leaf;
  const own = toMesh(shape, { ...options, dice: diceOf(appearance, options) });
  const mesh = ntransform ? applyNTransform(own, ntransform, options) : own;
  const w = new Float64Array(vertexCount(mesh)), positions = new Float64Array(3 * w.length);
  movePoints(mesh, matrix, positions, w, 0);
  return { ...mesh, positions, w, normals: undefined, cornerNormals: undefined, appearance, name };
}

/** Makes every w positive. The space w = 1, where plain vertices are, stays as it is. */
function project(meshes: readonly Moved[]): void {
  let low = 0, high = -Infinity;
  for (const { w } of meshes) {
    for (const value of w) {
      if (Number.isFinite(value)) low = Math.min(low, value), high = Math.max(high, value);
    }
  }
  const eye = DISTANCE * Math.max(1, high, -low);
  for (const { positions, w } of meshes) {
    // With one sign throughout, these are ordinary points.
    if (high < 0) { for (const part of [positions, w]) part.forEach((x, i) => part[i] = -x); }
    else w.forEach((x, i) => w[i] = (eye - x) / (eye - 1));
  }
}

/**
 * `geom` as seen in perspective from far along the w axis: a hypercube is a cube within a cube.
 *
 * @throws {OoglError} If the geometry is past a limit.
 */
export function seenFromFourSpace(geom: Geom, options: BoundsOptions = {}): Geom {
  const leaves = walkWithinLimits(geom, { ...options, display: true }), moved: Moved[] = [];
  const items = Array.from(leaves, (leaf): Geom => {
    if (isInWorld(leaf) && hasFourth(leaf)) return moved[moved.push(movedMesh(leaf, options)) - 1];
    const { shape, matrix, ntransform, appearance, location, name } = leaf;
    const placed = { transform: { matrix }, ntransform, location };
    return { kind: "instance", geom: shape, ...placed, appearance, name };
  });
  project(moved);
  return { kind: "list", items };
}

/** What a picture is made of. It is plain data. */
export interface PicturePlan {
  readonly size: Size;
  readonly list: DrawList;
  /** The geometry of the list, without the lines of axes. */
  readonly bare?: Geom;
  /** Where the list is drawn: once, or once for each eye. */
  readonly panes: readonly Pane[];
  readonly colorBar?: ColorBarOptions;
  /** Labels, and the numbers of axes, whose lines are in the list. */
  readonly annotations: readonly Annotation[];
  /** In a model of a space that is seen from outside, the geometry before it was mapped. */
  readonly outside?: Omit<SpaceModel, "group"> & { readonly geom: Geom };
}

/** What to draw in a picture of `size`, from where and how. No `model` is an ordinary view. */
export function buildDrawList(
  geom: Geom,
  size: Size,
  model: SpaceModel | undefined,
  options: SetupOptions,
): DrawList {
  if (!model) return listEuclidean(geom, size, options);
  return (model.model === "virtual" ? listInside : listOutside)(geom, size, model, options);
}

/** `geom`, or if it is to be framed and runs to infinity, a view of it that does not. */
function finiteView(geom: Geom, options: SetupOptions): Geom {
  const { camera, dice, limits } = options;
  if (camera || geom.kind === "volume" || !statisticsOf(geom, options).isUnbounded) return geom;
  const text = "some vertices have w ≤ 0, so the model is shown as seen from 4-D space; " +
    "with a camera, w is a divisor";
  warn(options, "four-dimensional", text);
  return cached(geom, ["finite"], options, () => seenFromFourSpace(geom, { dice, limits }));
}

/** The size of a picture that has no camera, unless one is asked for. */
export const FRAMED_SIZE: readonly number[] = [800, 600];

/** @throws {OoglError} For a singular camera, or a size or geometry past a limit. */
export function planPicture(source: Geom, options: SetupOptions): PicturePlan {
  const { camera } = options;
  const [width, height] = options.size ?? (camera ? [450, 450] : FRAMED_SIZE);
  const size = { width, height };
  checkPixels(width, height, options);
  const model = chooseModel(source, options);
  warnOfIdleOptions(options, model);
  const enumerated = enumerateGroups(source, options);
  const geom = model ? enumerated : finiteView(enumerated, options);
  const { geom: subject, field, legend, transfer } = showFields(geom, options, !!model);
  const colorBar = options.colorBar ? legend : undefined;
  const barWidth = colorBar && colorBarWidth(size, colorBar);
  if (barWidth) warnOfMissingGlyphs(colorBar.label, options);
  if (barWidth === 0) warn(options, "no-color-bar", "left out the colour bar, which has no room");
  const panes = panesOf({ width: width - (camera ? 0 : barWidth ?? 0), height }, options);
  const shown = options.arrange?.(subject) ?? subject;
  const framing = framingAnnotations(shown, panes[0], model, options);
  const bare = buildDrawList(shown, panes[0], model, { ...framing, field, subject });
  const { list, annotations } = annotate(bare, panes[0], model, options);
  const outside = model && !list.inside
    ? { space: model.space, model: model.model, geom: shown }
    : undefined;
  return {
    size,
    list: { ...list, transfer },
    bare: bare.geom,
    panes,
    colorBar,
    annotations,
    outside,
  };
}
