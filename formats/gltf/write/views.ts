/** Cameras and lights in glTF's terms. */

import type { Light } from "../../../geometry/model/appearance.ts";
import type { Camera } from "../../../geometry/model/camera.ts";
import { IDENTITY, invert, type Matrix, multiply } from "../../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../../geometry/math/vector.ts";
import type { Json } from "./document.ts";
import { toLinear } from "./materials.ts";
import { aimed, type Placement } from "./placement.ts";

/** A light of the extension `KHR_lights_punctual`. */
export interface PunctualLight {
  readonly type: "directional" | "point";
  readonly color: number[];
  readonly intensity: number;
}

function lensOf(camera: Camera): Json | undefined {
  const { name, perspective = true, aspect = 4 / 3, focus = 3, near = 0.07, far = 100 } = camera;
  const tangent = Math.tan((camera.fov ?? 40) * Math.PI / 360);
  const shorter = perspective
    ? tangent
    : camera.fov === undefined
    ? tangent * focus
    : camera.fov / 2;
  const half = camera.halfYField ?? shorter / Math.min(aspect, 1);
  const znear = perspective ? near : Math.max(near, 0);
  if (!(half > 0 && aspect > 0 && half * aspect < Infinity && far > znear)) return undefined;
  if (!perspective) {
    const zfar = Math.min(far, 1e38),
      orthographic = { xmag: half * aspect, ymag: half, znear, zfar };
    return { name, type: "orthographic", orthographic };
  }
  if (!(znear > 0)) return undefined;
  const zfar = far < Infinity ? far : undefined, yfov = 2 * Math.atan(half);
  return { name, type: "perspective", perspective: { yfov, aspectRatio: aspect, znear, zfar } };
}

/** The camera under `matrix`; `undefined` if it has no view that glTF can hold. */
export function cameraOf(camera: Camera, matrix: Matrix): [Json, Placement] | undefined {
  const inverse = camera.worldToCamera?.matrix, lens = lensOf(camera);
  const own = inverse
    ? invert(inverse)
    : camera.cameraToWorld?.matrix ?? [...IDENTITY.slice(0, 14), camera.focus ?? 3, 1];
  if (!own || !lens) return undefined;
  const m = multiply(own, matrix), position = m.slice(12, 15).map((value) => value / m[15]);
  const placement = aimed(position, m.slice(8, 11), m.slice(4, 7));
  return placement && [lens, placement];
}

/** The light under `matrix`; `undefined` if it has no direction or place. */
export function lightOf(light: Light, matrix: Matrix): [PunctualLight, Placement] | undefined {
  const { color = [1, 1, 1], position: [a, b, c, d = 0] = [0, 0, 1] } = light;
  const [x, y, z, w] = multiplyPoint([a, b, c, d], matrix), intensity = Math.max(1, ...color);
  const placement = w ? aimed([x / w, y / w, z / w], [0, 0, 1]) : aimed([0, 0, 0], [x, y, z]);
  if (!placement || !Number.isFinite(intensity)) return undefined;
  const linear = color.map((value) => toLinear(value / intensity));
  return [{ type: w ? "point" : "directional", color: linear, intensity }, placement];
}
