/** Moves the cameras and lights that a list holds in its own coordinates. */

import type { Light } from "../model/appearance.ts";
import { axesAlong, multiplyPoint } from "../math/vector.ts";
import { type Camera, CAMERA_DEFAULTS, placeCamera } from "../model/camera.ts";
import type { Draft, GeomList } from "../model/geom.ts";
import { isAffine, type Matrix, multiply } from "../math/matrix.ts";

/** The lengths of the lens follow `scale`, so that a model made larger gives the same picture. */
function rescaled(camera: Camera, scale: number): Camera {
  if (Math.abs(scale - 1) < 1e-12) return camera;
  const result: Draft<Camera> = { ...camera };
  for (const key of ["near", "far", "focus"] as const) {
    result[key] = scale * (camera[key] ?? CAMERA_DEFAULTS[key]);
  }
  if (camera.perspective !== false) return result;
  for (const key of ["fov", "halfYField"] as const) if (result[key]) result[key] *= scale;
  return result;
}

function movedCamera(camera: Camera, m: Matrix): Camera {
  const { worldToCamera: _, ...rest } = camera, own = placeCamera(camera);
  if (!own) return camera;
  const moved = multiply(own, m);
  if (!isAffine(moved)) return { ...rest, cameraToWorld: { matrix: moved } };
  // Axes that stretched or mirrored with the model would undo that in the picture.
  const back = moved.slice(8, 11), [x, y, z] = axesAlong(back, moved.slice(4, 7));
  const matrix = [...x, 0, ...y, 0, ...z, 0, ...moved.slice(12)];
  // A matrix that flattens the model may leave no direction to look in.
  if (!matrix.every(Number.isFinite)) return camera;
  return rescaled({ ...rest, cameraToWorld: { matrix } }, Math.hypot(...back));
}

function movedLight(light: Light, m: Matrix): Light {
  if (light.location !== "local") return light;
  const [x, y, z, w = 0] = light.position ?? [0, 0, 1];
  return { ...light, position: multiplyPoint([x, y, z, w], m) };
}

/** The list with its cameras and local lights moved by `m`, and its items as they were. */
export function moveViews(list: GeomList, m: Matrix): GeomList {
  const { cameras, appearance } = list, lighting = appearance?.lighting;
  const lights = lighting?.lights?.map((light) => movedLight(light, m));
  return {
    ...list,
    ...cameras && { cameras: cameras.map((camera) => movedCamera(camera, m)) },
    ...lights && { appearance: { ...appearance, lighting: { ...lighting, lights } } },
  };
}
