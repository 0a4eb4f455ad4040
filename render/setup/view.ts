/** A camera made definite for a picture of some size. */

import { OoglError } from "../../core/error.ts";
import { type Camera, CAMERA_DEFAULTS, focusOf, placeCamera } from "../../geometry/model/camera.ts";
import {
  IDENTITY,
  invert,
  isFiniteMatrix,
  isSingular,
  type Matrix,
  multiply,
} from "../../geometry/math/matrix.ts";
import type { CheckedOptions } from "./options.ts";

/** Where a picture is seen from, and how it is projected. Matrices act on row vectors. */
export interface View {
  /** Pixels in a row. */
  readonly width: number;
  /** Rows. */
  readonly height: number;
  /** To the camera's coordinates, in which it looks down −z with +y up. */
  readonly worldToCamera: Matrix;
  /** The inverse of `worldToCamera`. */
  readonly cameraToWorld: Matrix;
  /** From the camera's coordinates to (X, Y, Z, W), of which −W ≤ X, Y, Z ≤ W is seen. */
  readonly projection: Matrix;
  /** Orthographic if false. */
  readonly perspective: boolean;
  /** The distance to the near clipping plane. */
  readonly near: number;
  /** The distance to the far clipping plane; negative for a view past infinity. */
  readonly far: number;
}

/** The tangent of half an angle in degrees. */
export function halfTangent(degrees: number): number {
  return Math.tan(degrees * Math.PI / 360);
}

/** Half the view's shorter side: at unit distance if in perspective. */
export function halfField(camera: Camera): number {
  const { perspective = true, fov, halfYField, aspect = CAMERA_DEFAULTS.aspect } = camera;
  if (halfYField !== undefined) return halfYField * Math.min(aspect, 1);
  if (fov === undefined) {
    return halfTangent(CAMERA_DEFAULTS.fov) * (perspective ? 1 : focusOf(camera));
  }
  if (perspective && !(fov > 0 && fov < 180)) {
    throw new OoglError(`the camera's field of view is ${fov}, not between 0 and 180 degrees`);
  }
  return perspective ? halfTangent(fov) : fov / 2;
}

/** The inverse of one of a camera's matrices, which an error calls `what`. */
export function undone(matrix: Matrix, what: string): Matrix {
  if (!isFiniteMatrix(matrix)) {
    throw new OoglError(`the camera's ${what} matrix must be 16 finite numbers`);
  }
  const inverse = isSingular(matrix) ? undefined : invert(matrix);
  if (!inverse) throw new OoglError(`the camera's ${what} matrix is singular`);
  return inverse;
}

function placementOf(camera: Camera): Pick<View, "worldToCamera" | "cameraToWorld"> {
  const worldToCamera = camera.worldToCamera?.matrix;
  if (worldToCamera) return { worldToCamera, cameraToWorld: undone(worldToCamera, "worldtocam") };
  const cameraToWorld = placeCamera(camera)!;
  return { cameraToWorld, worldToCamera: undone(cameraToWorld, "camtoworld") };
}

/**
 * What `camera` sees in a picture of this size, with Geomview's defaults for what it leaves out.
 * Its field of view spans the shorter side.
 *
 * @throws {OoglError} If the camera is singular, or has no field of view or no depth.
 */
export function viewOf(camera: Camera, width: number, height: number): View {
  const { perspective = true, near = CAMERA_DEFAULTS.near, far = CAMERA_DEFAULTS.far } = camera;
  const half = halfField(camera), shorter = Math.min(width, height);
  if (!(half > 0 && half < Infinity)) {
    throw new OoglError("the camera's field of view must be positive and finite");
  }
  const x = shorter / width / half, y = shorter / height / half, depth = near - far;
  if (!Number.isFinite(depth) || depth === 0 || perspective && !(near > 0 && far !== 0)) {
    throw new OoglError(`a camera cannot see from near ${near} to far ${far}`);
  }
  const middle = (far + near) / depth;
  const projection = perspective
    ? [x, 0, 0, 0, 0, y, 0, 0, 0, 0, middle, -1, 0, 0, 2 * near * (far / depth), 0]
    : [x, 0, 0, 0, 0, y, 0, 0, 0, 0, 2 / depth, 0, 0, 0, middle, 1];
  return { width, height, ...placementOf(camera), projection, perspective, near, far };
}

/** A Z/W as a distance along the line of sight, by solving the projection `m` for −z. */
export function distanceOf(depth: number, m: Matrix): number {
  return depth === Infinity ? depth : (depth * m[15] - m[14]) / (depth * m[11] - m[10]);
}

/** The matrices to the world's coordinates from those of each location that is fixed to the view. */
export function framesOf(
  { cameraToWorld, projection, width, height }: View,
): { camera: Matrix; ndc: Matrix; screen: Matrix } {
  const ndc = multiply(invert(projection) ?? IDENTITY, cameraToWorld);
  const fromPixels = [2 / width, 0, 0, 0, 0, 2 / height, 0, 0, 0, 0, 1, 0, -1, -1, 0, 1];
  return { camera: cameraToWorld, ndc, screen: multiply(fromPixels, ndc) };
}

/**
 * `camera` with the projection, field of view, zoom and clipping of the options. A change of
 * projection keeps the size of what is in focus.
 */
export function withLens(
  camera: Camera,
  options: Pick<CheckedOptions, "projection" | "fov" | "zoom" | "near" | "far">,
): Camera {
  const { projection, fov, zoom, near = camera.near, far = camera.far } = options;
  const was = camera.perspective ?? true, focus = focusOf(camera);
  const perspective = projection ? projection === "perspective" : was;
  if (perspective === was && fov === undefined && zoom === 1) return { ...camera, near, far };
  const own = halfField(camera) * (was ? focus : 1);
  const half = (fov === undefined ? own : halfTangent(fov) * focus) / zoom;
  const field = perspective ? Math.atan(half / focus) * 360 / Math.PI : 2 * half;
  return { ...camera, perspective, fov: field, halfYField: undefined, near, far };
}
