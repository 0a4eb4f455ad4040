/** The light that physically based materials stand in. */

import type { Appearance, Light } from "../../geometry/model/appearance.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import { cross, multiplyPoint, scale, subtract, vectorAt } from "../../geometry/math/vector.ts";
import { toLinear } from "../../image/types.ts";
import { unitOrZero } from "./lighting.ts";

/** A rectangle far away, which adds to the room's radiance or takes from it. */
export interface SoftBox {
  /** Towards its middle, from the subject; the camera looks down −z with +y up. */
  readonly direction: Vec3;
  /** Half its width and height, in radians. */
  readonly size: readonly [number, number];
  readonly radiance: number;
}

/** Colourless light from all round, fixed to the camera. */
export interface Room {
  /** The radiance below and above the horizon. */
  readonly floor: number;
  readonly ceiling: number;
  /** At most eight. */
  readonly boxes: readonly SoftBox[];
}

/**
 * A key, a fill, a light overhead, one behind and a glow by the camera; and dark walls, which give
 * polished metal its contrast. What faces the eye shows its own colour.
 */
export const STUDIO: Room = {
  floor: 0.36,
  ceiling: 0.42,
  boxes: [
    { direction: [-0.55, 0.55, 0.63], size: [0.19, 0.16], radiance: 16 },
    { direction: [0.8, 0.15, 0.58], size: [0.1, 0.3], radiance: 7 },
    { direction: [0.2, 0.88, -0.42], size: [0.45, 0.16], radiance: 4 },
    { direction: [-0.8, 0.1, -0.6], size: [0.12, 0.4], radiance: 3.5 },
    { direction: [0.05, 0.15, 1], size: [0.55, 0.5], radiance: 0.55 },
    { direction: [-1, -0.3, 0.1], size: [0.7, 0.3], radiance: -0.32 },
    { direction: [1, -0.1, -0.3], size: [0.6, 0.5], radiance: -0.32 },
    { direction: [0.1, -1, -0.25], size: [0.6, 0.5], radiance: -0.26 },
  ],
};

/** Numbers for a box: its three axes, the cosine and sine of each half size, and two strengths. */
export const BOX_SIZE = 15;

/** The numbers by which the kernel knows a room in the world, with its light times `level`. */
export function placeRoom(
  { floor, ceiling, boxes }: Room,
  cameraToWorld: Matrix,
  level: number,
): Pick<Illumination, "room" | "boxes"> {
  const inWorld = (v: Vec3): Vec3 =>
    unitOrZero(vectorAt(multiplyPoint([...v, 0], cameraToWorld), 0));
  const mean = level * (ceiling + floor) / 2;
  return {
    room: [...inWorld([0, 1, 0]), mean, level * ceiling - mean],
    boxes: boxes.flatMap(({ direction, size, radiance }) => {
      const right = cross([0, 1, 0], direction), [w, h] = size.map(Math.sin);
      const solidAngle = 4 * Math.asin(w * h), strength = level * radiance;
      return [
        ...[direction, right, cross(direction, right)].flatMap(inWorld),
        ...[Math.cos(size[0]), w, Math.cos(size[1]), h],
        ...[strength / 4, strength * solidAngle / Math.PI],
      ];
    }),
  };
}

/**
 * Where the numbers of a punctual light are: its position and 1, or the direction to it and 0; its
 * colour; the fourth power of 1 / range; its axis, with the scale and offset of its cone.
 */
export const LIGHT_COLOR = 4, RANGE = 7, CONE = 8, LIGHT_SIZE = 13;

/** The light on a physically based surface. */
export interface Illumination {
  /** Up, the mean radiance of floor and ceiling, and how much more the ceiling has. */
  readonly room: readonly number[];
  readonly boxes: readonly number[];
  readonly lights: Float64Array;
  /** The share of the studio's light that the environment has. */
  readonly level: number;
}

/** The illuminance at which white is shown as white, and the part of the studio's that then stays. */
const FULL = Math.PI, FILL = 0.3;

/** As KHR_lights_punctual defines it. An OOGL light gives its colour to a white face. */
function punctual(light: Light, frame: Matrix): number[] {
  const { physical, color = [1, 1, 1], position = [0, 0, 1] } = light;
  const [x, y, z, w] = multiplyPoint([...position, 0], frame), spot = physical?.spot;
  const place = w === 0 ? [...unitOrZero([x, y, z]), 0] : [x / w, y / w, z / w, 1];
  const strength = physical
    ? scale(physical.color, Math.max(physical.intensity, 0))
    : color.map((level) => FULL * toLinear(level));
  const fading = physical?.range ? physical.range ** -4 : 0;
  if (!spot) return [...place, ...strength, fading, 0, 0, 0, 0, 1];
  const axis = unitOrZero(vectorAt(multiplyPoint([...spot.direction, 0], frame), 0));
  const outer = Math.cos(spot.outer), slope = 1 / Math.max(0.001, Math.cos(spot.inner) - outer);
  return [...place, ...strength, fading, ...axis, slope, -outer * slope];
}

/**
 * The studio and the `own` lights of a scene, each with the matrix to the world. Files leave the
 * exposure open: a sun is taken for the key light, and lamps are dimmed if they would burn the
 * subject out. The more light they give, the less the studio does.
 */
export function illuminationOf(
  own: readonly (readonly [Light, Matrix])[],
  cameraToWorld: Matrix,
  extent: () => Bounds | null,
): Illumination {
  const lights = own.map(([light, frame]) => punctual(light, frame));
  const received = lights.map((light) => {
    const strongest = Math.max(...vectorAt(light.slice(LIGHT_COLOR), 0));
    const box = light[3] ? extent() : null;
    if (!box) return strongest;
    const radius = Math.hypot(...subtract(box.max, box.min)) / 2;
    const away = box.min.map((low, k) => light[k] - (low + box.max[k]) / 2);
    return strongest / Math.max(Math.hypot(...away), radius / 2) ** 2 || 0;
  });
  // About half of the lights reach any one face.
  const sum = received.reduce((a, b) => a + b, 0);
  const total = received.reduce((a, b) => Math.max(a, b), sum / 2), key = (1 - FILL / 2) * FULL;
  const hasSun = lights.some((light, i) => !light[3] && received[i] > total / 4);
  const exposure = hasSun || total > key ? key / total : 1;
  for (const light of lights) for (let k = 0; k < 3; k++) light[LIGHT_COLOR + k] *= exposure;
  const level = 1 - (1 - FILL) * exposure * total / key;
  return {
    ...placeRoom(STUDIO, cameraToWorld, level),
    lights: Float64Array.from(lights.flat()),
    level,
  };
}

/** Those of an appearance's lights that come with the geometry. The studio replaces the `root`'s. */
export function ownLights(
  { lighting }: Appearance,
  frames: readonly Matrix[],
  root: Appearance,
): [Light, Matrix][] {
  const all = (lighting?.lights ?? []).map((light, i): [Light, Matrix] => [light, frames[i]]);
  const punctual = all.filter(([light]) => light.physical);
  return punctual.length
    ? punctual
    : all.filter(([light]) => !root.lighting?.lights?.includes(light));
}
