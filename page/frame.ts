/** A pose made definite for a canvas: its matrices, and where they put a point. */

import { IDENTITY, type Matrix, multiply } from "../geometry/math/matrix.ts";
import { multiplyPoint } from "../geometry/math/vector.ts";
import { curvatureOf } from "../geometry/spaces/space.ts";
import { scaling } from "../geometry/transform/motions.ts";
import type { Anchor, PageScene } from "../render/page/types.ts";
import { viewOf } from "../render/setup/view.ts";
import { mapConformally } from "./conformal.ts";
import type { Pose } from "./navigation.ts";

/** The way from the world to the picture: by `before`, by the conformal map and `after`, by `projection`. */
export interface Route {
  readonly before: Matrix;
  /** Absent if nothing is mapped. */
  readonly after?: Matrix;
  readonly projection: Matrix;
}

export interface Frame {
  readonly scene: PageScene;
  /** In the pixels of CSS. */
  readonly width: number;
  readonly height: number;
  readonly curvature: number;
  /** The length that is 1 for the shaders, whose floats would not hold the squares of any. */
  readonly unit: number;
  readonly routes: Readonly<Record<Anchor, Route>>;
}

function depthRange({ ball, camera }: PageScene, { eye, distance }: Pose) {
  if (!ball) return {};
  const depth = -multiplyPoint(ball.center, eye)[2];
  const radius = 1.2 * ball.radius * Math.hypot(eye[2], eye[6], eye[10]) || distance / 2;
  const near = Math.max(depth - radius, camera.perspective === false ? -Infinity : distance / 100);
  return { near, far: Math.max(depth, near) + radius };
}

/** Whatever the shape of the canvas, it shows all that the still picture does. */
export function frameOf(scene: PageScene, pose: Pose, width: number, height: number): Frame {
  const { camera, size, model } = scene, isInside = model === "virtual";
  const unit = isInside ? 1 : pose.distance, toUnits = scaling(1 / unit);
  const fit = Math.min(width / size[0], height / size[1]) * Math.min(...size) /
    Math.min(width, height);
  const projectionBy = (changes: object, zoom: number): Matrix => {
    const lens = { ...camera, ...changes, worldToCamera: { matrix: IDENTITY } };
    const { projection, perspective } = viewOf(lens, width, height),
      factor = isInside ? 1 : fit * zoom;
    const scaled = multiply(multiply(scaling(unit), projection), scaling([factor, factor, 1]));
    return perspective ? scaled.map((entry) => entry / unit) : scaled;
  };
  const projection = projectionBy(depthRange(scene, pose), pose.zoom);
  const eye = multiply(pose.eye, toUnits);
  const through = (motion: Matrix): Route =>
    model === "conformal"
      ? { before: motion, after: eye, projection }
      : { before: multiply(motion, eye), projection };
  const first = multiply(camera.worldToCamera!.matrix!, toUnits);
  const routes = {
    space: through(pose.space),
    tiles: through(pose.tiles),
    model: { before: isInside ? pose.space : eye, projection },
    view: { before: first, projection: projectionBy({}, 1) },
  };
  return { scene, width, height, unit, routes, curvature: curvatureOf(scene.space) };
}

/** A point of the world as X, Y, Z, W. */
export function projected(point: readonly number[], anchor: Anchor, frame: Frame): number[] {
  const { before, after, projection } = frame.routes[anchor],
    moved = Float64Array.from(multiplyPoint(point, before));
  if (after) mapConformally(moved, 0, frame.curvature);
  return multiplyPoint(after ? multiplyPoint(moved, after) : moved, projection);
}
