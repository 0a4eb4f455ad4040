/** A look as the switches and the uniforms of the fragment shader. */

import { IDENTITY } from "../geometry/math/matrix.ts";
import { cross, multiplyPoint, unit } from "../geometry/math/vector.ts";
import type { Look, PageLight, PagePhysical, PageScene } from "../render/page/types.ts";
import {
  COAT,
  COAT_ROUGHNESS,
  EMISSION,
  GLOSS,
  METALNESS,
  REFLECTANCE,
  ROUGHNESS,
  SHEEN,
  SPECULAR,
  TRANSMISSION,
} from "../render/shading/physical.ts";
import { CONE, LIGHT_COLOR, LIGHT_SIZE, RANGE, STUDIO } from "../render/shading/studio.ts";
import type { Frame } from "./frame.ts";
import type { Switches, Uniforms } from "./program.ts";

const APPLY = ["modulate", "decal", "blend", "replace"], WHITE = [1, 1, 1];

const MAPS = [0, 1, 2, 3, 4, 5, 6], BUMPS = 1, OCCLUSION = 3;

export function switchesOf(look: Look, scene: PageScene): Switches {
  const { lights, lighting, evert, physical, maps = [] } = look,
    texture = physical ? null : maps[0];
  const uvOf = (i: number) => `placed(${i},vUvs.${maps[i]!.uvSet ? "zw" : "xy"})`;
  const lookUps = MAPS.map((
    i,
  ) => [`MAP${i}(none)`, maps[i] ? `texture(maps[${i}],${uvOf(i)})` : "none"]);
  return {
    ...Object.fromEntries(lookUps),
    ...maps[BUMPS] && { BUMP_UV: uvOf(BUMPS) },
    ...physical && {
      BOXES: STUDIO.boxes.length,
      LAMPS: physical.lamps.length / LIGHT_SIZE,
      MASKED: physical.alphaMode === "mask",
      BLENDED: physical.alphaMode === "blend",
      COATED: physical.factors[COAT] > 0,
      CULLS: !!look.backcull,
    },
    PHYSICAL: !!physical,
    LIT: !!lights,
    LIGHTS: lights?.length ?? 0,
    GEODESIC: scene.geodesicLight,
    TWO_SIDED: !!(scene.perPixel || physical),
    EVERT: !!evert,
    LOCAL_VIEWER: !!lighting?.localviewer,
    APPLY: texture ? 1 + APPLY.indexOf(texture.apply ?? "modulate") : 0,
    HAS_ALPHA: !!texture?.hasAlpha,
  };
}

function placeLight(
  { position, follows }: Omit<PageLight, "color">,
  { routes, scene }: Frame,
): number[] {
  const point = multiplyPoint(position, routes[follows ? "view" : "model"].before);
  if (scene.geodesicLight) return point;
  const divisor = point[3] || Math.hypot(...point) || 1;
  return point.map((x) => x / divisor);
}

/** Four vectors for each lamp, in the camera's coordinates and the frame's unit. */
function lampsOf({ lamps }: PagePhysical, frame: Frame): number[] {
  return Array.from({ length: lamps.length / LIGHT_SIZE }, (_, i) => {
    const lamp = lamps.slice(LIGHT_SIZE * i), length = lamp[3] ? frame.unit : 1;
    const place = (position: number[]) => placeLight({ position, follows: false }, frame);
    return [
      ...place(lamp.slice(0, 4)),
      ...lamp.slice(LIGHT_COLOR, RANGE).map((level) => level / length ** 2),
      lamp[RANGE] * length ** 4,
      ...place([...lamp.slice(CONE, CONE + 3), 0]).slice(0, 3),
      ...[lamp[CONE + 3], lamp[CONE + 4], 0, 0, 0],
    ];
  }).flat();
}

function physicalUniforms({ physical, maps = [] }: Look, frame: Frame): Uniforms {
  const { factors, studioLevel: level, cutoff = 0 } = physical!;
  const factor = (at: number, count = 1) => factors.slice(at, at + count);
  return {
    boxes: STUDIO.boxes.flatMap(({ direction, size, radiance }) => {
      const right = cross([0, 1, 0], direction), [wide, tall] = size.map(Math.tan);
      return [
        ...unit(direction),
        level * radiance,
        ...unit(right),
        wide,
        ...unit(cross(direction, right)),
        tall,
      ];
    }),
    room: [level * STUDIO.floor, level * STUDIO.ceiling],
    lamps: lampsOf(physical!, frame),
    emission: factor(EMISSION, 3),
    reflectance: factor(REFLECTANCE, 3),
    sheen: factor(SHEEN, 3),
    roughness: [factors[ROUGHNESS] - factors[GLOSS]],
    metalness: factor(METALNESS),
    transmission: factor(TRANSMISSION),
    specularWeight: factor(SPECULAR),
    coat: factor(COAT),
    coatRoughness: factor(COAT_ROUGHNESS),
    cutoff: [cutoff],
    bumpScale: [maps[BUMPS]?.amount ?? 1],
    occlusionStrength: [maps[OCCLUSION]?.amount ?? 1],
  };
}

/** `fogOffset` is how far light has still to go once it reaches the camera. */
export function uniformsOf(look: Look, frame: Frame, fogOffset: number): Uniforms {
  const { lights = [], lighting = {}, material = {}, maps = [] } = look, { scene } = frame;
  const { attenconst = 1, attenmult = 0, attenmult2 = 0, ambient: around = [0, 0, 0] } = lighting;
  const { ka = 0, kd = 1, ks = 0, shininess = 15, ambient = WHITE, specular = WHITE } = material;
  const allShine = scene.perPixel || scene.geodesicLight;
  return {
    lightPositions: lights.flatMap((light) => placeLight(light, frame)),
    diffuse: lights.flatMap(({ color }) => color.map((level) => kd * level)),
    specular: lights.flatMap(({ color }, i) =>
      color.map((level, k) => ks * specular[k] * (allShine ? level : +(i === 0)))
    ),
    ambient: ambient.map((level, k) => ka * level * around[k] + (material.emission?.[k] ?? 0)),
    shininess: [shininess],
    attenuation: [attenconst, attenmult * frame.unit],
    fog: [Math.max(attenconst - 1, 0), attenmult2 - fogOffset],
    background: scene.background,
    blendColor: maps[0]?.background?.slice(0, 3) ?? [0, 0, 0],
    perspective: [+(scene.camera.perspective !== false)],
    maps: MAPS,
    mapMatrices: MAPS.flatMap((i) => maps[i]?.matrix ?? IDENTITY),
    ...look.physical && physicalUniforms(look, frame),
  };
}
