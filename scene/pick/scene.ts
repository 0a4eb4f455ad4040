/** Picking among the objects of a scene. */

import type { WarningOptions } from "../../core/warnings.ts";
import type { Path } from "../../geometry/model/walk.ts";
import { viewOf } from "../../render/setup/view.ts";
import { idOfLeaf, sceneGeom } from "../hierarchy.ts";
import { cameraOf, limitsOfScene, objectOf, type Scene, windowSize } from "../scene.ts";
import { type Hit, pick } from "./pick.ts";

/** Options of {@linkcode pickScene}. */
export interface ScenePickOptions extends WarningOptions {
  /** How near a vertex, edge, line or point must be, where the picture runs from −1 to 1. Default 0.02. */
  readonly tolerance?: number;
  /** Whether what its appearance hides can be picked. Default true. */
  readonly invisible?: boolean;
  /** The picture's width and height; if absent, those of the camera's window. */
  readonly size?: readonly number[];
}

/** A hit on an object. Its `path` starts at the object's shape; `leaf.matrix` leads to the universe. */
export interface SceneHit extends Hit {
  /** The object. */
  readonly id: string;
}

/**
 * The nearest pickable object that a camera shows at (x, y), in pixels from the picture's lower
 * left corner. Boxes, other cameras and a camera's own `content` are never hit.
 *
 * @throws {OoglError} For an unknown or singular camera, or geometry past a limit.
 */
export function pickScene(
  scene: Scene,
  cameraId: string,
  [x, y]: readonly [number, number],
  options: ScenePickOptions = {},
): SceneHit | undefined {
  const camera = cameraOf(scene, cameraId), [width, height] = options.size ?? windowSize(camera);
  if (camera.content) return undefined;
  const objects = scene.objects
    .filter(({ pickable, alien }) => pickable && (alien || scene.world.pickable))
    .map((object) => ({ ...object, drawBox: false }));
  const geom = sceneGeom(
    { ...scene, objects, cameras: [{ ...camera, axisColors: undefined }] },
    cameraId,
  );
  const view = viewOf(camera.camera, width, height);
  const hit = pick(geom, view, [2 * x / width - 1, 2 * y / height - 1], {
    ...options,
    conformal: camera.model === "conformal" ? scene.space : undefined,
    dice: scene.options["geometry.dice"],
    limits: limitsOfScene(scene),
  });
  const id = hit && idOfLeaf(hit.leaf);
  if (!id) return undefined;
  const shape = objectOf(scene, id).geom, steps: Path[] = [];
  for (let step = hit.leaf.path; step; step = step.parent) steps.push(step);
  const depth = steps.findLastIndex((step) => step.geom === shape) + 1;
  return { ...hit, id, path: hit.path.slice(hit.path.length - depth) };
}
