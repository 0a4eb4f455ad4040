/** Changes the lens and the window of a scene's camera. */

import { OoglError } from "../core/error.ts";
import {
  type Camera,
  CAMERA_DEFAULTS,
  type CameraWindow,
  focusOf,
} from "../geometry/model/camera.ts";
import { halfField, undone } from "../render/setup/view.ts";
import { omitUndefined } from "../core/lists.ts";
import { paneAspect, resetCamera, withHalfField } from "./aim.ts";
import { cameraOf, type Scene, type SceneCamera, windowSize, withCamera } from "./scene.ts";

/** Half the shorter side of the merged camera. A change of projection keeps what is in focus. */
function mergedField(old: Camera, change: Camera, merged: Camera): number {
  const { fov, halfYField } = change, was = old.perspective ?? true;
  if ((fov ?? halfYField) !== undefined) return halfField({ ...merged, fov, halfYField });
  if (was === (merged.perspective ?? true)) return halfField(old);
  return halfField(old) * (was ? focusOf(merged) : 1 / focusOf(merged));
}

/**
 * The scene with those members of a camera changed that `change` has.
 *
 * @throws {OoglError} If the camera would have no field of view, no depth or no finite place.
 */
export function mergeCamera(scene: Scene, id: string, change: Camera): Scene {
  const { name: _, ...old } = cameraOf(scene, id).camera;
  const { name: __, worldToCamera, ...rest } = omitUndefined(change), merged = { ...old, ...rest };
  if (worldToCamera || rest.cameraToWorld) delete merged.worldToCamera;
  if (worldToCamera?.matrix) {
    merged.cameraToWorld = { matrix: undone(worldToCamera.matrix, "worldtocam") };
  }
  const isSame = merged.perspective === old.perspective && change.halfYField === undefined &&
    old.halfYField === undefined;
  const camera = isSame ? merged : withHalfField(merged, mergedField(old, change, merged));
  return withCamera(scene, id, { camera });
}

/** The scene with another camera in the place of one. The window and its background stay. */
export function replaceCamera(scene: Scene, id: string, camera: Camera): Scene {
  const view = cameraOf(scene, id), { background, backgroundImage } = view.camera;
  const { cameraToWorld } = cameraOf(resetCamera(scene, id), id).camera, aspect = paneAspect(view);
  const kept = omitUndefined({ cameraToWorld, aspect, background, backgroundImage });
  const blank = withCamera(scene, id, {
    camera: { ...CAMERA_DEFAULTS, perspective: true, ...kept },
  });
  const result = mergeCamera(blank, id, camera), { name } = camera;
  return name ? withCamera(result, id, (now) => ({ camera: { ...now.camera, name } })) : result;
}

/** The scene with a camera's window or its panes changed, and with the lens shaped to fit. */
export function reshape(scene: Scene, id: string, change: Partial<SceneCamera>): Scene {
  const view = { ...cameraOf(scene, id), ...change }, size = windowSize(view);
  if (!size.every((length) => Number.isInteger(length) && length > 0)) {
    throw new OoglError(`a window cannot be ${size.join(" by ")} pixels`);
  }
  const aspect = paneAspect(view), { camera } = view;
  if (!(aspect > 0)) throw new OoglError(`a pixel's aspect cannot be ${view.window.pixelAspect}`);
  const lens = camera.halfYField === undefined ? camera : withHalfField(camera, halfField(camera));
  return withCamera(scene, id, { ...change, camera: { ...lens, aspect } });
}

/** The scene with those members of a camera's window changed that `change` has. */
export function mergeWindow(scene: Scene, id: string, change: CameraWindow): Scene {
  const view = cameraOf(scene, id), { name: _, ...old } = view.window;
  const window = { ...old, ...omitUndefined(change) },
    [left, , bottom] = window.position ?? [0, 0, 0];
  const size = windowSize({ ...view, window: change.position ? change : window });
  const position = [left, left + size[0] - 1, bottom, bottom + size[1] - 1];
  return reshape(scene, id, { window: { ...window, size, position } });
}
