/** Frames a scene as `render` frames geometry that comes without a camera. */

import { areEqual } from "../core/arrays.ts";
import { cross, scale, unit, vectorAt } from "../geometry/math/vector.ts";
import type { Vec3 } from "../geometry/math/matrix.ts";
import { chooseModel, chooseUp, enumerateGroups } from "../render/curved/model.ts";
import { framingAnnotations } from "../render/setup/annotations.ts";
import { checkOptions, type SetupOptions } from "../render/setup/options.ts";
import { frontOf } from "../render/setup/framing.ts";
import { buildDrawList } from "../render/setup/plan.ts";
import { renderOptionsFor, sceneGeom } from "./hierarchy.ts";
import { placementOf } from "./ids.ts";
import { paneAspect, resetCamera } from "./aim.ts";
import { spaceOf } from "./motion.ts";
import { cameraOf, DEFAULT_CAMERA, type Scene, windowSize, withCamera, WORLD } from "./scene.ts";

/** The sides from which a model can be seen. */
export const SIDES = ["front", "back", "left", "right", "top", "bottom"] as const;

/** Options of {@linkcode fitCamera}. */
export interface FitOptions {
  /** If absent, the option `render.direction`, or else a three-quarter view. */
  readonly side?: (typeof SIDES)[number];
  /** Whether a camera that has been placed goes on looking the same way, with the same up. */
  readonly keepDirection?: boolean;
  /** The ids of the objects to frame; all that are shown if absent. */
  readonly objects?: readonly string[];
}

/** How much nearer and farther than its focus a fitted camera sees, so that it can move. */
const DEPTH = 30;

function directionOf(side: (typeof SIDES)[number], up: Vec3): Vec3 {
  const front = frontOf(up), right = cross(up, front);
  const [back, left, bottom] = [front, right, up].map((axis) => scale(axis, -1));
  return { front, back, left, right, top: up, bottom }[side];
}

/** The way that a camera faces, unless it still stands where new cameras do. */
function bearingOf(scene: Scene, id: string): { up: Vec3; direction: Vec3 } | undefined {
  const placement = placementOf(scene, id), start = placementOf(scene, DEFAULT_CAMERA);
  if (areEqual(placement, start)) return undefined;
  const axis = (start: number): Vec3 => unit(vectorAt(placement.slice(start), 0));
  return { up: axis(4), direction: axis(8) };
}

/** The scene with a camera placed so that what is shown fills its window, in any space and model. */
export function fitCamera(scene: Scene, id: string, asked: FitOptions = {}): Scene {
  const { side, objects, keepDirection } = asked;
  const view = cameraOf(scene, id), { halfYField: _, worldToCamera: __, ...old } = view.camera;
  const framed = scene.objects.filter((object) =>
    !object.hidden && (!objects || objects.includes(WORLD) || objects.includes(object.id))
  );
  if (framed.length === 0 && !view.content) return resetCamera(scene, id);
  const alone = withCamera({ ...scene, objects: framed }, id, { drawCameras: false });
  const isFlat = spaceOf(scene, id) === "euclidean", set = renderOptionsFor(scene, view);
  const checked = checkOptions({
    ...set,
    // These are applied to the camera each time it draws.
    ...{ zoom: 1, near: undefined, far: undefined, turn: undefined },
    projection: set.projection ??
      (isFlat && old.perspective === false ? "orthographic" : undefined),
    format: framed[0]?.source?.replace(/\.gz$/i, "").split(".").pop(),
    onWarning: () => {},
  });
  let options: SetupOptions = { ...checked, cache: new WeakMap() };
  const geom = enumerateGroups(sceneGeom(alone, id), options), model = chooseModel(geom, options);
  if (side) {
    const up = chooseUp(geom, model, options);
    options = { ...options, up, direction: directionOf(side, unit(up)) };
  } else if (keepDirection && isFlat) options = { ...options, ...bearingOf(scene, id) };
  const [width, height] = windowSize(view);
  options = framingAnnotations(geom, { width, height }, model, options);
  const { camera } = buildDrawList(geom, { width: paneAspect(view), height: 1 }, model, options);
  const { perspective = true, focus = 1, near = focus, far = focus } = camera;
  const room = isFlat && { near: Math.min(near, focus / DEPTH), far: Math.max(far, focus * DEPTH) };
  return withCamera(scene, id, { camera: { ...old, ...camera, perspective, ...room } });
}
