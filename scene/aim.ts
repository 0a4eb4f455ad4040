/** Aims, fits, zooms and resets cameras. */

import { OoglError } from "../core/error.ts";
import { type Camera, CAMERA_DEFAULTS, focusOf } from "../geometry/model/camera.ts";
import { determinant, type Matrix } from "../geometry/math/matrix.ts";
import { compose, scaling, translation } from "../geometry/transform/motions.ts";
import { orthonormalize } from "../geometry/spaces/space.ts";
import { halfField } from "../render/setup/view.ts";
import { multiplyPoint } from "../geometry/math/vector.ts";
import { fromUniverse, toUniverse, withPlacement } from "./ids.ts";
import { type Landmark, positionAt, positionToward, spaceOf } from "./motion.ts";
import { cameraOf, type Scene, type SceneCamera, windowSize, withCamera } from "./scene.ts";
import { sphereAround } from "./bounds.ts";

/** How {@linkcode lookEncompass} fits an object. */
export interface EncompassOptions {
  /** The share of the picture that the object's sphere fills. Default 1. */
  readonly fraction?: number;
  /** The far clipping distance over the near, for a camera inside the sphere. Default 1000. */
  readonly clipRatio?: number;
  /** The near clipping distance over that to the sphere's front. Default 0.1. */
  readonly nearMargin?: number;
  /** The far clipping distance over that to the sphere's back. Default 3. */
  readonly farMargin?: number;
}

/** What {@linkcode lookEncompass} has where it is not told. */
export const ENCOMPASS_DEFAULTS: Required<EncompassOptions> = {
  fraction: 1,
  clipRatio: 1000,
  nearMargin: 0.1,
  farMargin: 3,
};

/** The width over the height of what one eye of a camera sees. */
export function paneAspect(view: SceneCamera): number {
  const [width, height] = windowSize(view), { stereo, stereoGap, window } = view;
  const share = (length: number, layout: string): number =>
    stereo === layout ? Math.max(Math.floor((length - stereoGap) / 2), 1) : length;
  return (window.pixelAspect ?? 1) * share(width, "horizontal") / share(height, "vertical");
}

/** `camera` with `half` as half its shorter side, which in perspective is a tangent. */
export function withHalfField({ halfYField: _, ...camera }: Camera, half: number): Camera {
  const perspective = camera.perspective ?? true;
  const fov = perspective ? Math.atan(half) * 360 / Math.PI : 2 * half;
  if (fov > 0 && fov < (perspective ? 180 : Infinity)) return { ...camera, fov };
  throw new OoglError(`the camera's field of view would be ${fov}`);
}

/** The scene with a camera's field divided by `factor`, so that things look that much larger. */
export function zoom(scene: Scene, id: string, factor: number): Scene {
  if (!(factor > 0)) throw new OoglError(`a zoom must be above 0, not ${factor}`);
  return withCamera(scene, id, ({ camera }) => (
    { camera: withHalfField(camera, halfField(camera) / factor) }
  ));
}

/** The lens that a camera has after a reset, and how far along z it then stands. */
function homeOf(scene: Scene, id: string): Camera & { readonly focus: number } {
  const { fov, focus, near, far } = CAMERA_DEFAULTS, space = spaceOf(scene, id);
  if (space === "spherical") return { fov: 90, focus: 0.5, near: 0.05, far: -0.05 };
  if (space === "hyperbolic") return { fov, focus: 2.5, near, far };
  const isWide = scene.space === "spherical" && cameraOf(scene, id).model === "conformal";
  return { fov, focus: isWide ? 13 : focus, near, far };
}

/** The scene with a camera back where it starts in its space and model. It keeps its projection. */
export function resetCamera(scene: Scene, id: string): Scene {
  const { halfYField: _, ...kept } = cameraOf(scene, id).camera, home = homeOf(scene, id);
  const camera = { ...kept, ...home, ...kept.perspective === false && { fov: 2.2 } };
  const placement = translation([0, 0, home.focus], { space: spaceOf(scene, id) });
  return withPlacement(withCamera(scene, id, { camera }), id, placement);
}

/** The scene with a camera given the shortest turn that points it at an object. */
export function lookToward(scene: Scene, object: string, id: string, landmark?: Landmark): Scene {
  return positionToward(scene, cameraOf(scene, id).id, object, landmark);
}

/**
 * The scene with a camera slid along its axis until it sees all of an object, and with its focus and
 * clipping set to suit. An orthographic camera changes its field instead. Nothing changes in a
 * curved space, or if the object is empty.
 */
export function lookEncompass(
  scene: Scene,
  object: string,
  id: string,
  options: EncompassOptions = {},
): Scene {
  const view = cameraOf(scene, id), aspect = paneAspect(view);
  const sphere = scene.space === "euclidean" && sphereAround(scene, object);
  if (!sphere) return scene;
  const { fraction, clipRatio, nearMargin, farMargin } = { ...ENCOMPASS_DEFAULTS, ...options };
  const back = fromUniverse(scene, id), center = multiplyPoint([...sphere.center, 1], back);
  const [x, y, z] = center.map((value) => value / center[3]);
  const r = sphere.radius * Math.cbrt(Math.abs(determinant(back) / center[3] ** 4));
  const wide = Math.max(aspect, 1), tall = Math.max(1 / aspect, 1);
  let { camera } = view, focus: number;
  if (camera.perspective ?? true) {
    const half = halfField(camera), aside = Math.max(Math.abs(x) / wide, Math.abs(y) / tall);
    focus = r / (fraction * Math.sin(Math.atan(half))) + aside / half;
  } else {
    const half = Math.max((r + Math.abs(x)) / wide, (r + Math.abs(y)) / tall);
    camera = withHalfField(camera, half / fraction);
    // It moves only if the object is not wholly in front, which changes nothing else that it sees.
    focus = -z > r ? -z : 3 * r;
  }
  const far = farMargin * (focus + r),
    near = focus > r ? nearMargin * (focus - r) : far / clipRatio;
  const placement = compose(translation([0, 0, focus + z]), toUniverse(scene, id));
  const fitted = withCamera(scene, id, { camera: { ...camera, focus, near, far } });
  return withPlacement(fitted, id, placement);
}

/** {@linkcode lookToward}, then {@linkcode lookEncompass}. */
export function look(scene: Scene, object: string, id: string, options?: EncompassOptions): Scene {
  return lookEncompass(lookToward(scene, object, id), object, id, options);
}

/** The motion nearest to a placement. A camera that took on a mirror would show no mirroring. */
function rigidPart(scene: Scene, placement: Matrix): Matrix {
  const proper = determinant(placement) < 0 ? compose(scaling([-1, 1, 1]), placement) : placement;
  return orthonormalize(proper, { space: scene.space });
}

/** The scene with a camera that has an object's axes, and stands back along z to see all of it. */
export function lookRecenter(
  scene: Scene,
  object: string,
  id: string,
  options?: EncompassOptions,
): Scene {
  const space = spaceOf(scene, id), { camera } = cameraOf(scene, id);
  const away = scene.space === "euclidean" ? focusOf(camera) : homeOf(scene, id).focus;
  const retreat = translation([0, 0, away], { space });
  if (space !== scene.space) return withPlacement(scene, id, retreat);
  const turned = withPlacement(scene, id, rigidPart(scene, toUniverse(scene, object)));
  const inside = toUniverse(positionAt(turned, id, object), id);
  return lookEncompass(withPlacement(scene, id, compose(retreat, inside)), object, id, options);
}
