import { type Camera, focusOf } from "../../geometry/model/camera.ts";
import type { CheckedOptions } from "./options.ts";
import { halfField, halfTangent } from "./view.ts";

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
