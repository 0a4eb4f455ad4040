/** Moves objects and cameras about any centre and in any frame, in all three spaces. */

import { OoglError } from "../core/error.ts";
import type { Space } from "../geometry/model/geom.ts";
import { determinant, IDENTITY, type Matrix, type Vec3 } from "../geometry/math/matrix.ts";
import { compose, inverse, rotation, scaling, translation } from "../geometry/transform/motions.ts";
import { distance, type Vec4 } from "../geometry/spaces/space.ts";
import { multiplyPoint, scale } from "../geometry/math/vector.ts";
import { boxCenter, originOf, sphereAround } from "./bounds.ts";
import { fromUniverse, resolveId, toUniverse, withToUniverse } from "./ids.ts";
import { findCamera, type Scene } from "./scene.ts";
import { focusOf } from "../geometry/model/camera.ts";

/**
 * `translate` is the translation of the mover's space, and `e-`, `h-` or `s-` force a Euclidean,
 * hyperbolic or spherical one. A Euclidean one that is `-scaled` grows with the mover's distance.
 */
export type MotionType =
  | "rotate"
  | "scale"
  | `${"" | "e-" | "h-" | "s-"}translate${"" | "-scaled"}`;

/** A motion, as {@linkcode move} takes it. */
export interface Motion {
  /** What kind it is. */
  readonly type: MotionType;
  /** In the frame: an axis whose length is the angle in radians, a step, or three factors. */
  readonly vector: Vec3;
  /** What it is about: an id, a name, `bbox-center` or by default `self`. */
  readonly center?: string;
  /** Which point of `center` it is about. Default: the origin. */
  readonly landmark?: Landmark;
  /** Whose axes and units it uses: an id, a name, `universe` or by default `self`. */
  readonly frame?: string;
  /** The share of the frame's size that a scaled translation adds to the distance. Default 0.03. */
  readonly motionScale?: number;
}

/** Which point of an object is meant: the centre of its box, or the origin of its coordinates. */
export type Landmark = "center" | "origin";

const FORCED: Readonly<Record<string, Space>> = {
  "e-": "euclidean",
  "h-": "hyperbolic",
  "s-": "spherical",
};

/** The space in which something moves. A camera that looks at a model from outside is Euclidean. */
export function spaceOf(scene: Scene, id: string): Space {
  return (findCamera(scene, id)?.model ?? "virtual") === "virtual" ? scene.space : "euclidean";
}

/** The translation that takes the origin to a point. */
function translationTo(point: Vec4, space: Space): Matrix {
  const [x, y, z, w] = point, length = Math.hypot(x, y, z);
  if (space === "euclidean") return translation([x / w, y / w, z / w]);
  const reach = distance([0, 0, 0], point, { space });
  // Every direction leads to the antipode.
  if (length === 0) return translation([0, 0, reach], { space });
  const step = (space === "hyperbolic" && w < 0 ? -reach : reach) / length;
  return translation(scale(point, step), { space });
}

/** From the coordinates in which a motion in `space` is given to the universe's. */
function motionFrame(scene: Scene, frame: string, space: Space, center?: Vec4): Matrix {
  const whole = toUniverse(scene, frame), isOutside = spaceOf(scene, frame) !== space;
  const isMoved = isOutside && space !== "euclidean";
  const axes = isMoved ? [...whole.slice(0, 12), 0, 0, 0, 1] : whole;
  if (!center) return axes;
  const back = isMoved ? inverse(axes) : fromUniverse(scene, frame);
  return compose(translationTo(multiplyPoint(center, back), space), axes);
}

/** The motion of `id` with ids for its centre and frame, and with its landmark said. */
export function resolveMotion(
  scene: Scene,
  id: string,
  motion: Motion,
): Motion & Required<Pick<Motion, "center" | "frame" | "landmark">> {
  const [center, frame] = [motion.center, motion.frame].map((word = "self") =>
    ["self", "primitive", "bbox-center"].includes(word) ? id : resolveId(scene, word)
  );
  const point = motion.center === "center" ? scene.centerOrigin : motion.center;
  const landmark = motion.landmark ?? (point === "bbox-center" ? "center" : "origin");
  return { ...motion, center, frame, landmark };
}

/** A camera's focal distance, or the radius of an object in its own units. */
function sizeOf(scene: Scene, id: string): number {
  const camera = findCamera(scene, id)?.camera;
  if (camera) return focusOf(camera);
  const radius = sphereAround(scene, id)?.radius;
  return radius ? radius / Math.cbrt(Math.abs(determinant(toUniverse(scene, id)))) : 1;
}

/** The matrix of a motion about the origin of `space`. */
export function motionMatrix({ type, vector }: Motion, space: Space): Matrix {
  if (type === "scale") {
    const [x, y, z] = vector.map((factor) => factor > 0 ? factor : 1);
    return scaling([x, y, z]);
  }
  if (type === "rotate") {
    const angle = Math.hypot(...vector);
    return angle === 0 ? IDENTITY : rotation(vector, angle * 180 / Math.PI);
  }
  if (!/^([ehs]-)?translate(-scaled)?$/.test(type)) {
    throw new OoglError(`a motion is rotate, translate or scale, not "${type}"`);
  }
  return translation(vector, { space: FORCED[type.slice(0, 2)] ?? space });
}

/**
 * The scene with an object or camera moved, by a change of its placement alone.
 *
 * @throws {OoglError} For an unknown name, a singular frame, or a centre that is not in the space.
 * @example The camera orbits the World
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { toUniverse } from "./ids.ts";
 * import { createScene } from "./scene.ts";
 * const quarter = { type: "rotate", vector: [0, Math.PI / 2, 0], center: "world" } as const;
 * strictEqual(toUniverse(move(createScene(), "c0", quarter), "c0")[12], 3);
 * ```
 */
export function move(scene: Scene, mover: string, motion: Motion): Scene {
  const id = resolveId(scene, mover), { type, vector, motionScale = 0.03 } = motion;
  const { center, frame, landmark } = resolveMotion(scene, id, motion);
  const space = spaceOf(scene, id), placement = toUniverse(scene, id);
  const isCentered = center === frame && landmark === "origin";
  const pivot = isCentered ? undefined : landmarkOf(scene, center, landmark);
  const axes = motionFrame(scene, frame, space, pivot);
  // Far out in hyperbolic space, a matrix times its inverse is nothing like the identity.
  const inFrame = axes === placement ? IDENTITY : compose(placement, inverse(axes));
  let factor = 1;
  if (type.endsWith("-scaled") && (FORCED[type.slice(0, 2)] ?? space) === "euclidean") {
    const away = Math.hypot(...inFrame.slice(12, 15)) / Math.abs(inFrame[15]);
    factor = away + motionScale * sizeOf(scene, frame);
  }
  const step = motionMatrix({ type, vector: scale(vector, factor) }, space);
  return withToUniverse(scene, id, compose(inFrame, step, axes));
}

/** A point of an object or camera in the universe. A curved space has no boxes, only origins. */
function landmarkOf(scene: Scene, id: string, landmark: Landmark = "center"): Vec4 {
  const hasBox = landmark === "center" && scene.space === "euclidean";
  return hasBox && boxCenter(scene, id) || originOf(scene, id);
}

/** The scene in which `id` has the coordinates of `other`. */
export function position(scene: Scene, id: string, other: string): Scene {
  return withToUniverse(scene, id, toUniverse(scene, other));
}

/** The scene with `id` carried, without turning, to a point of `other`. */
export function positionAt(scene: Scene, id: string, other: string, landmark?: Landmark): Scene {
  const point = multiplyPoint(landmarkOf(scene, other, landmark), fromUniverse(scene, id));
  const step = translationTo(point, spaceOf(scene, id));
  return withToUniverse(scene, id, compose(step, toUniverse(scene, id)));
}

/** The scene with `id` given the shortest turn that points its −z axis at a point of `other`. */
export function positionToward(
  scene: Scene,
  id: string,
  other: string,
  landmark?: Landmark,
): Scene {
  const point = multiplyPoint(landmarkOf(scene, other, landmark), fromUniverse(scene, id));
  const side = point[3] < 0 && spaceOf(scene, id) !== "spherical" ? -1 : 1;
  const [x, y, z, w] = point.map((value) => side * value), aside = Math.hypot(x, y);
  if (Math.hypot(aside, z) <= 1e-12 * Math.abs(w)) return scene;
  const axis: Vec3 = aside > 1e-12 * Math.abs(z) ? [y, -x, 0] : [0, 1, 0];
  const turn = rotation(axis, Math.atan2(aside, -z) * 180 / Math.PI);
  return withToUniverse(scene, id, compose(turn, toUniverse(scene, id)));
}
