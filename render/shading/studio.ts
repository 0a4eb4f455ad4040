/** The light that physically based materials stand in, and how its amounts are shown. */

import type { Appearance, Light } from "../../geometry/model/appearance.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import { cross, multiplyPoint, scale, subtract, vectorAt } from "../../geometry/math/vector.ts";
import { toLinear } from "../../image/types.ts";
import { unitOrZero } from "./lighting.ts";

/** A glowing rectangle, far away. */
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
  readonly boxes: readonly SoftBox[];
}

/** A key, a fill, a light overhead and one behind. What faces the eye shows its own colour. */
export const STUDIO: Room = {
  floor: 0.2,
  ceiling: 0.42,
  boxes: [
    { direction: [-0.58, 0.5, 0.64], size: [0.24, 0.2], radiance: 11 },
    { direction: [0.85, 0.05, 0.52], size: [0.13, 0.42], radiance: 4 },
    { direction: [0.2, 0.88, -0.42], size: [0.45, 0.16], radiance: 3 },
    { direction: [-0.8, -0.1, -0.6], size: [0.12, 0.4], radiance: 3.5 },
    { direction: [0.08, -0.12, 1], size: [0.42, 0.3], radiance: 0.6 },
  ],
};

/** Numbers for a box: its three axes, the cosine and sine of each half size, and two strengths. */
const BOX_SIZE = 15;
/** Where {@linkcode Environment.look} finds a unit direction and GGX's α, and leaves its answer. */
export const ALPHA = 3, RADIANCE = 4;

/**
 * A room as rough mirrors see it, in closed form. Blurred by GGX, the edge of a half space follows the
 * distribution of slopes, x / √(x² + α²) (Heitz, "Understanding the Masking-Shadowing Function", 2014).
 * The horizon is one such edge, and a box has four.
 */
export class Environment {
  readonly #room: Float64Array;
  readonly #boxes: Float64Array;

  constructor({ floor, ceiling, boxes }: Room, cameraToWorld: Matrix, level = 1) {
    const inWorld = (v: Vec3): Vec3 =>
      unitOrZero(vectorAt(multiplyPoint([...v, 0], cameraToWorld), 0));
    const mean = level * (ceiling + floor) / 2;
    this.#room = Float64Array.of(...inWorld([0, 1, 0]), mean, level * ceiling - mean);
    this.#boxes = Float64Array.from(boxes.flatMap(({ direction, size, radiance }) => {
      const right = cross([0, 1, 0], direction), [w, h] = size.map(Math.sin);
      const solidAngle = 4 * Math.asin(w * h), strength = level * radiance;
      return [
        ...[direction, right, cross(direction, right)].flatMap(inWorld),
        ...[Math.cos(size[0]), w, Math.cos(size[1]), h],
        ...[strength / 4, strength * solidAngle / Math.PI],
      ];
    }));
  }

  /** The mean radiance in the lobe about a direction. At α = 1 that is the irradiance over π. */
  look(ray: Float64Array): void {
    const x = ray[0],
      y = ray[1],
      z = ray[2],
      alpha = ray[ALPHA],
      room = this.#room,
      b = this.#boxes;
    // A reflection turns twice as far as the normal does.
    const blur = 2 * alpha / (1 + alpha), soft = blur * blur + 2e-4, hard = 1 - blur * blur;
    const height = x * room[0] + y * room[1] + z * room[2];
    let sharp = 0, broad = 0;
    for (let i = 0; i < b.length; i += BOX_SIZE) {
      const ahead = x * b[i] + y * b[i + 1] + z * b[i + 2];
      // A box sets gradually, by its size.
      broad += b[i + 14] * (ahead > 0.3 ? ahead : ahead > -0.3 ? (ahead + 0.3) ** 2 / 1.2 : 0);
      if (ahead <= 0 || alpha === 1) continue;
      const u = (x * b[i + 3] + y * b[i + 4] + z * b[i + 5]) * b[i + 9], w = ahead * b[i + 10];
      const v = (x * b[i + 6] + y * b[i + 7] + z * b[i + 8]) * b[i + 11], h = ahead * b[i + 12];
      const across = edge(w + u, hard, soft) + edge(w - u, hard, soft);
      sharp += b[i + 13] * across * (edge(h + v, hard, soft) + edge(h - v, hard, soft));
    }
    // The product of edges holds for narrow lobes, and the cosine law for the widest.
    ray[RADIANCE] = room[3] + room[4] * edge(height, hard, soft) + sharp + alpha * (broad - sharp);
  }
}

function edge(sine: number, hard: number, soft: number): number {
  return sine / Math.sqrt(sine * sine * hard + soft);
}

/**
 * Where the numbers of a punctual light are: its position and 1, or the direction to it and 0; its
 * colour; the fourth power of 1 / range; its axis, with the scale and offset of its cone.
 */
export const LIGHT_COLOR = 4, RANGE = 7, CONE = 8, LIGHT_SIZE = 13;

/** The light on a physically based surface. */
export interface Illumination {
  readonly environment: Environment;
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
    environment: new Environment(STUDIO, cameraToWorld, level),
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

/** Brings red, green and blue into 0..1 by Khronos's "PBR Neutral Tone Mapper" (2024). */
export function toneMap(color: Float64Array): void {
  const knee = 0.76, room = 1 - knee, least = Math.min(color[0], color[1], color[2]);
  const offset = least < 0.08 ? least - 6.25 * least * least : 0.04;
  const peak = Math.max(color[0], color[1], color[2]) - offset;
  const shown = peak < knee ? peak : 1 - room * room / (peak + room - knee);
  const kept = 1 / (0.15 * (peak - shown) + 1), gain = peak < knee ? 1 : kept * shown / peak;
  for (let k = 0; k < 3; k++) color[k] = (color[k] - offset) * gain + (1 - kept) * shown;
}
