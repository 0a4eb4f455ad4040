/** Stereo pairs: what each eye sees, and where its picture goes. */

import { OoglError } from "../../core/error.ts";
import { type Camera, focusOf } from "../../geometry/model/camera.ts";
import { IDENTITY, type Matrix, multiply } from "../../geometry/math/matrix.ts";
import type { Size } from "../../image/resize.ts";
import type { CheckedOptions } from "../setup/options.ts";
import { undone, type View, viewOf } from "../setup/view.ts";

/** The part of a picture that one eye fills. */
export interface Pane extends Size {
  /** Pixels from the left. */
  readonly x: number;
  /** Pixels from the bottom. */
  readonly y: number;
}

/** The two eyes are a thirtieth of the focal distance apart, which most people can fuse. */
const SEPARATION = 1 / 60;

/**
 * From the camera's coordinates to those of eye 0 (left) or 1. Without `eyes`, it steps aside and
 * shears, so that the eyes agree on the plane in focus and nothing differs in height.
 */
function eyeMatrix(camera: Camera, eye: number): Matrix {
  if (camera.eyes) {
    const { matrix = IDENTITY } = camera.eyes[eye];
    undone(matrix, "stereyes");
    return matrix;
  }
  const focus = focusOf(camera), { stereoSeparation = SEPARATION * focus, stereoAngle } = camera;
  const shear = stereoAngle === undefined ? stereoSeparation / focus : Math.tan(stereoAngle);
  if (!Number.isFinite(shear)) {
    throw new OoglError(`a stereo camera cannot have the focus ${focus}`);
  }
  const side = eye ? -1 : 1;
  return [1, 0, 0, 0, 0, 1, 0, 0, side * shear, 0, 1, 0, side * stereoSeparation, 0, 0, 1];
}

/** `view` as eye 0 (left) or 1 has it. Only the projection differs, so both eyes see one lighting. */
export function eyeView(view: View, camera: Camera, eye: number): View {
  return { ...view, projection: multiply(eyeMatrix(camera, eye), view.projection) };
}

/** The view in each pane. */
export function viewsOf(camera: Camera, panes: readonly Pane[]): View[] {
  const middle = viewOf(camera, panes[0].width, panes[0].height);
  if (panes.length === 2) return [0, 1].map((eye) => eyeView(middle, camera, eye));
  return [camera.stereo ? eyeView(middle, camera, camera.whichEye ? 1 : 0) : middle];
}

/** Light that goes the long way round spherical space is what this view sees, behind all else. */
export function antipodeOf(view: View): View {
  const worldToCamera = view.worldToCamera.map((value) => -value);
  return { ...view, worldToCamera, cameraToWorld: view.cameraToWorld.map((value) => -value) };
}

/** The one pane of a plain picture, or those of the left eye (left, below or red) and the right. */
export function panesOf(size: Size, { stereo, stereoGap }: CheckedOptions): Pane[] {
  const whole = { ...size, x: 0, y: 0 };
  if (stereo === "none") return [whole];
  if (stereo === "red-cyan") return [whole, whole];
  const [side, axis] = stereo === "stacked" ? ["height", "y"] as const : ["width", "x"] as const;
  const length = Math.floor((size[side] - stereoGap) / 2), first = { ...whole, [side]: length };
  if (length < 1) {
    throw new OoglError(
      `a ${side} of ${size[side]} has no room for two eyes and a gap of ${stereoGap}`,
    );
  }
  return [first, { ...first, [axis]: size[side] - length }];
}

/** Copies the values of a pane into those of a picture that is `width` pixels wide. */
export function paste<T extends Uint8Array | Int32Array | Float32Array>(
  picture: T,
  width: number,
  values: T,
  pane: Pane,
): void {
  const row = values.length / pane.height, channels = row / pane.width;
  for (let y = 0; y < pane.height; y++) {
    picture.set(
      values.subarray(y * row, (y + 1) * row),
      channels * ((pane.y + y) * width + pane.x),
    );
  }
}

/**
 * Makes `left` a red-cyan picture, with `channels` to a pixel. Its red is the left eye's brightness,
 * so that this eye sees blue things too.
 */
export function mergeRedCyan(left: Uint8Array, right: Uint8Array, channels: number): void {
  for (let at = 0; at < left.length; at += channels) {
    left[at] = 0.299 * left[at] + 0.587 * left[at + 1] + 0.114 * left[at + 2] + 0.5;
    left[at + 1] = right[at + 1], left[at + 2] = right[at + 2];
    if (channels === 4) left[at + 3] = Math.max(left[at + 3], right[at + 3]);
  }
}
