/** Where the viewer is, and what turning, sliding and zooming do to that in each space and model. */

import { IDENTITY, invert, type Matrix, type Vec3 } from "../geometry/math/matrix.ts";
import { multiplyPoint, scale, unit, vectorAt } from "../geometry/math/vector.ts";
import { focusOf } from "../geometry/model/camera.ts";
import { curvatureOf, distanceFromOrigin, orthonormalize } from "../geometry/spaces/space.ts";
import { compose, rotation, translation } from "../geometry/transform/motions.ts";
import type { PageScene } from "../render/page/types.ts";
import { halfField } from "../render/setup/view.ts";

/** A point goes by `space` or `tiles`, then into the model, then by `eye` to the camera. */
export interface Pose {
  /** An isometry. Inside a space it leads to the camera, and `eye` is the identity. */
  readonly space: Matrix;
  /** The same after the element of the group that keeps the first tile nearest. */
  readonly tiles: Matrix;
  readonly eye: Matrix;
  /** How far ahead of the camera the point lies about which it turns. */
  readonly distance: number;
  /** The magnification of the lens. */
  readonly zoom: number;
}

/** From this far off, doubles can still lead back in hyperbolic space. */
const FARTHEST = 12;
/** How far the view may be enlarged and shrunk. */
const MOST_ZOOM = 1e5, LEAST_ZOOM = 1e-2;
const AXES: readonly Vec3[] = [[0, 0, 1], [0, 1, 0], [1, 0, 0], [0, 0, -1], [0, -1, 0], [-1, 0, 0]];

const directionBy = (v: Vec3, m: Matrix): Vec3 => vectorAt(multiplyPoint([...v, 0], m), 0);

/** Offsets across the view are in halves of its shorter side, with y up. */
export class Navigator {
  pose: Pose;
  readonly #scene: PageScene;
  readonly #home: Pose;
  /** The world's axis of turning, if the first view stands upright on one. */
  readonly #up: Vec3 | undefined;

  constructor(scene: PageScene) {
    const { camera, ball, model, up } = this.#scene = scene, first = camera.worldToCamera!.matrix!;
    const [space, eye] = model === "virtual" ? [first, IDENTITY] : [IDENTITY, first];
    const depth = ball ? -multiplyPoint(ball.center, first)[2] : 0;
    const distance = ball && depth > ball.radius / 4 ? depth : focusOf(camera);
    this.pose = this.#home = { space, tiles: space, eye, distance, zoom: 1 };
    this.#up = [...up ? [up] : [], ...AXES].find((axis) => {
      const [x, y] = unit(directionBy(axis, first));
      return Math.abs(x) < 1e-6 && y > 0.7;
    });
  }

  reset(): void {
    this.pose = this.#home;
  }

  /** Turns the model by degrees to the right and upward; amid a tiling, the view about the eye. */
  turn(right: number, upward: number): void {
    const { model, space, symmetries } = this.#scene, { eye, distance } = this.pose;
    const about = (turn: Matrix, options = {}) =>
      compose(
        translation([0, 0, distance], options),
        turn,
        translation([0, 0, -distance], options),
      );
    if (model !== "virtual") {
      const up = this.#up ? directionBy(this.#up, eye) : [0, 1, 0] as const;
      const turn = compose(rotation(up, up[1] < 0 ? -right : right), rotation("x", -upward));
      this.pose = { ...this.pose, eye: compose(eye, about(turn)) };
    } else if (symmetries) {
      this.#moveSpace(compose(rotation("y", -right / 2), rotation("x", upward / 2)));
    } else this.#moveSpace(about(compose(rotation("y", right), rotation("x", -upward)), { space }));
  }

  /** Slides the scene across the view and towards the eye, by an isometry of its space. */
  slide(offset: Vec3): void {
    const { model, space } = this.#scene, { eye } = this.pose;
    const step = scale(offset, this.#halfSide());
    if (model === "ordinary") this.pose = { ...this.pose, eye: compose(eye, translation(step)) };
    else {
      // The conformal models halve lengths at their middle.
      const along = scale(directionBy(step, invert(eye)!), model === "conformal" ? 2 : 1);
      this.#moveSpace(translation(along, { space }));
    }
  }

  /** Enlarges the view about the point (x, y). Inside a space, it flies towards that point. */
  zoom(factor: number, x: number = 0, y: number = 0): void {
    const { model, ball, camera } = this.#scene, { eye, distance, zoom } = this.pose;
    if (model === "virtual") {
      const slope = halfField(camera);
      return this.slide(scale(unit([-x * slope, -y * slope, 1]), Math.log(factor)));
    }
    const total = zoom * this.#home.distance / distance;
    factor = Math.max(LEAST_ZOOM / total, Math.min(factor, MOST_ZOOM / total));
    const across = this.#halfSide() * (1 / factor - 1),
      comesNearer = ball && camera.perspective !== false;
    const next = comesNearer
      ? { distance: distance / factor, zoom }
      : { distance, zoom: zoom * factor };
    const step = translation([x * across, y * across, distance - next.distance]);
    this.pose = { ...this.pose, ...next, eye: compose(eye, step) };
  }

  /** Brings a point to the middle of the view, to be turned about. A curved model keeps its centre. */
  centerOn(point: readonly number[]): void {
    const { eye } = this.pose, [x, y, z] = multiplyPoint(point, eye);
    if (this.#scene.model !== "ordinary" || !(z < 0)) return;
    this.pose = { ...this.pose, eye: compose(eye, translation([-x, -y, 0])), distance: -z };
  }

  /** The length that half the view's shorter side stands for, at the point of turning. */
  #halfSide(): number {
    const { camera, model, space } = this.#scene, { distance, zoom } = this.pose;
    if (model === "virtual") return space === "euclidean" ? distance : Math.min(distance, 1);
    return halfField(camera) * (camera.perspective === false ? 1 : distance) / zoom;
  }

  #moveSpace(motion: Matrix): void {
    const space = compose(this.pose.space, motion), k = curvatureOf(this.#scene.space);
    const tiles = this.#scene.symmetries
      ? this.#recentered(compose(this.pose.tiles, motion))
      : space;
    const isTooFar = k < 0 && Math.abs(tiles[15]) > Math.cosh(FARTHEST) &&
      Math.abs(tiles[15]) > 1.001 * Math.abs(this.pose.tiles[15]);
    if (!isTooFar) this.pose = { ...this.pose, space, tiles };
  }

  /** A tiling looks the same from each of its tiles, so a flight never leaves the first. */
  #recentered(tiles: Matrix): Matrix {
    const { space, symmetries } = this.#scene, { center, near } = symmetries!;
    const gap = (element: Matrix): number =>
      distanceFromOrigin(multiplyPoint(multiplyPoint(center, element), tiles), curvatureOf(space));
    for (;;) {
      const gaps = near.map(gap), least = Math.min(...gaps);
      if (!(least < 0.999 * gap(IDENTITY))) return tiles;
      tiles = orthonormalize(compose(near[gaps.indexOf(least)], tiles), { space });
    }
  }
}
