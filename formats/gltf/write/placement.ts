/** Matrices as glTF's nodes hold them (scale, rotate, translate), and the cameras and lights so placed. */

import {
  determinant,
  IDENTITY,
  invert,
  isAffine,
  type Matrix,
  multiply,
} from "../../../geometry/math/matrix.ts";
import { quaternionOf } from "../../../geometry/math/quaternion.ts";
import { axesAlong, dot, multiplyPoint, unit } from "../../../geometry/math/vector.ts";
import type { Light } from "../../../geometry/model/appearance.ts";
import { type Camera, CAMERA_DEFAULTS, placeCamera } from "../../../geometry/model/camera.ts";
import type { Draft } from "../../../geometry/model/geom.ts";
import type { NodeTransform } from "../../../geometry/model/rig.ts";
import { decomposeNode } from "../../../geometry/transform/pose.ts";
import { toLinear } from "../../../image/types.ts";
import { ENDLESS } from "../components.ts";
import type { Json } from "./document.ts";
import { omitUndefined } from "../../../core/lists.ts";

/** A node's transform. What changes nothing is absent. */
export type Placement = Draft<NodeTransform>;

/** Files round their rotations to some six digits, which leaves less shear than this. */
const SLIGHT_SHEAR = 5e-6;

const rowsOf = (m: Matrix): number[][] => [0, 4, 8].map((at) => m.slice(at, at + 3));

function linearMatrix([x, y, z]: number[][]): Matrix {
  return [...x, 0, ...y, 0, ...z, 0, 0, 0, 0, 1];
}

function placementOf(translation: number[], axes?: number[][], scale?: number[]): Placement {
  const placement: Placement = {};
  if (translation.some((value) => value !== 0)) placement.translation = translation;
  if (axes?.some((axis, k) => axis.some((value, j) => value !== +(j === k)))) {
    placement.rotation = quaternionOf(linearMatrix(axes));
  }
  if (scale?.some((value) => Math.abs(value - 1) > 1e-15)) placement.scale = scale;
  return placement;
}

/** `m` as a `rest` that a node cannot hold, followed by a `placement` that it can. */
export function splitMatrix(m: Matrix): { rest: Matrix; placement: Placement } {
  if (m === IDENTITY || !isAffine(m) || !m.every(Number.isFinite)) {
    return { rest: m, placement: {} };
  }
  const rows = rowsOf(m), translation = m.slice(12, 15), linear = linearMatrix(rows);
  const [x, y, z] = rows.map(unit);
  const shear = Math.max(Math.abs(dot(x, y)), Math.abs(dot(y, z)), Math.abs(dot(z, x)));
  if (!(shear < SLIGHT_SHEAR)) return { rest: linear, placement: placementOf(translation) };
  const axes = axesAlong(z, y), scale = rows.map((row, k) => dot(row, axes[k]));
  const placement = placementOf(translation, axes, scale);
  if (shear < 1e-14) return { rest: IDENTITY, placement };
  const undo = invert(linearMatrix(axes.map((axis, k) => axis.map((value) => value * scale[k]))));
  return undo && determinant(undo)
    ? { rest: multiply(linear, undo), placement }
    : { rest: linear, placement: placementOf(translation) };
}

/**
 * Any affine `m` as one node, or two from the outside in. Its rows are turned in pairs until they are
 * square to each other, which leaves the shear to a rotation (Hestenes 1958, "Inversion of matrices by
 * biorthogonalization").
 */
export function nestedPlacements(m: Matrix): Placement[] {
  const { rest, placement } = splitMatrix(m);
  if (isSlight(rest)) return [placement];
  const rows = rowsOf(m), turn = rowsOf(IDENTITY);
  for (let step = 0; step < 30; step++) {
    const i = step % 3, j = (i + 1) % 3, [p, q] = [rows[i], rows[j]];
    const angle = Math.atan(2 * dot(p, q) / (dot(p, p) - dot(q, q))) / 2 || 0;
    const c = Math.cos(angle), s = Math.sin(angle);
    for (const pair of [rows, turn]) {
      const [a, b] = [pair[i], pair[j]];
      pair[i] = a.map((x, k) => c * x + s * b[k]), pair[j] = b.map((x, k) => c * x - s * a[k]);
    }
  }
  const outer = decomposeNode([...linearMatrix(rows).slice(0, 12), ...m.slice(12)]);
  const [x, y, z, w] = quaternionOf(linearMatrix(turn));
  return [outer, { rotation: [-x, -y, -z, w] }];
}

/** Whether `m` changes a shape too little to be worth a copy of its vertices. */
export function isSlight(m: Matrix): boolean {
  return m === IDENTITY ||
    isAffine(m) && m.every((value, i) => Math.abs(value - IDENTITY[i]) <= 2 * SLIGHT_SHEAR);
}

/** Stands at `position` and looks away from `back`; `undefined` if that makes no sense. */
function aimed(position: number[], back: number[], up?: number[]): Placement | undefined {
  up ??= back[0] || back[2] ? [0, 1, 0] : [0, 0, 1];
  const axes = axesAlong(back, up);
  const isSound = [...position, ...axes.flat()].every(Number.isFinite);
  return isSound ? placementOf(position, axes) : undefined;
}

/** A light of the extension `KHR_lights_punctual`. */
export interface PunctualLight {
  readonly name?: string;
  readonly type: "directional" | "point" | "spot";
  readonly color: readonly number[];
  readonly intensity: number;
  readonly range?: number;
  readonly spot?: Json;
  readonly extras?: unknown;
}

function lensOf(camera: Camera): Json | undefined {
  const { extras, perspective = true } = camera,
    name = camera.holder ? camera.ownName : camera.name;
  const { fov, aspect, focus, near, far } = { ...CAMERA_DEFAULTS, ...omitUndefined(camera) };
  const tangent = Math.tan(fov * Math.PI / 360);
  const shorter = perspective ? tangent : camera.fov === undefined ? tangent * focus : fov / 2;
  const half = camera.halfYField ?? shorter / Math.min(aspect, 1);
  const znear = perspective ? near : Math.max(near, 0);
  if (!(half > 0 && aspect > 0 && half * aspect < Infinity && far > znear)) return undefined;
  if (!perspective) {
    const zfar = Math.min(far, 1e38),
      orthographic = { xmag: half * aspect, ymag: half, znear, zfar };
    return { name, type: "orthographic", orthographic, extras };
  }
  if (!(znear > 0)) return undefined;
  const isEndless = far > 1e38 || Math.abs(far / znear / ENDLESS - 1) < 1e-6;
  const zfar = isEndless ? undefined : far, yfov = 2 * Math.atan(half);
  // With only its height given, a view is as wide as the window.
  const aspectRatio = camera.halfYField === undefined ? aspect : camera.aspect;
  return { name, type: "perspective", perspective: { yfov, aspectRatio, znear, zfar }, extras };
}

/** The camera under `matrix`; `undefined` if it has no view that glTF can hold. */
export function cameraOf(camera: Camera, matrix: Matrix): [Json, Placement] | undefined {
  const own = placeCamera(camera), lens = lensOf(camera);
  if (!own || !lens) return undefined;
  const m = multiply(own, matrix), position = m.slice(12, 15).map((value) => value / m[15]);
  const placement = aimed(position, m.slice(8, 11), m.slice(4, 7));
  return placement && [lens, placement];
}

/** The light under `matrix`; `undefined` if it has no direction or place. */
export function lightOf(light: Light, matrix: Matrix): [PunctualLight, Placement] | undefined {
  const { color = [1, 1, 1], position: [a, b, c, d = 0] = [0, 0, 1] } = light;
  const [x, y, z, w] = multiplyPoint([a, b, c, d], matrix), intensity = Math.max(1, ...color);
  const cone = w ? light.physical?.spot : undefined;
  const back = cone
    ? multiplyPoint([...cone.direction, 0], matrix).map((value) => -value)
    : [0, 0, 1];
  const placement = w
    ? aimed([x / w, y / w, z / w], back.slice(0, 3))
    : aimed([0, 0, 0], [x, y, z]);
  if (!placement || !Number.isFinite(intensity)) return undefined;
  if (light.physical) {
    const spot = cone && { innerConeAngle: cone.inner, outerConeAngle: cone.outer };
    const type = spot ? "spot" : w ? "point" : "directional";
    const { holder: _, ...own } = light.physical;
    return [{ ...own, type, spot }, placement];
  }
  const linear = color.map((value) => toLinear(value / intensity));
  return [{ type: w ? "point" : "directional", color: linear, intensity }, placement];
}
