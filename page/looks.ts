/** A look as the switches and the uniforms of the fragment shader. */

import { IDENTITY } from "../geometry/math/matrix.ts";
import { cross, multiplyPoint, unit } from "../geometry/math/vector.ts";
import type {
  Look,
  PageLight,
  PagePhysical,
  PageScene,
  PageTexture,
} from "../render/page/types.ts";
import {
  COAT,
  COAT_NORMAL_MAP,
  COAT_ROUGHNESS,
  EMISSION,
  FILTER,
  GLOSS,
  METALNESS,
  NORMAL_MAP,
  OCCLUSION,
  REFLECTANCE,
  ROUGHNESS,
  SHEEN,
  SHEEN_ROUGHNESS,
  SPECULAR,
  TRANSMISSION,
} from "../render/shading/physical.ts";
import { CONE, LIGHT_COLOR, LIGHT_SIZE, RANGE, STUDIO } from "../render/shading/studio.ts";
import type { Frame } from "./frame.ts";
import type { Switches, Uniforms } from "./program.ts";

const APPLY = ["modulate", "decal", "blend", "replace"], WHITE = [1, 1, 1];

/** `count` of the shader's factors, from `place` on. */
function lanes(place: number, count: number = 1, vector: string = `f[${place >> 2}]`): string {
  return `${vector}.${"xyzw".slice(place & 3, (place & 3) + count)}`;
}

/** What the shader calls them. */
const FACTORS = Object.fromEntries([
  ...Object.entries({
    OCCLUSION,
    ROUGHNESS,
    METALNESS,
    GLOSS,
    SPECULAR,
    TRANSMISSION,
    COAT,
    COAT_ROUGHNESS,
    SHEEN_ROUGHNESS,
  })
    .map(([name, place]) => [name, lanes(place)]),
  ...Object.entries({ EMISSION, REFLECTANCE, SHEEN, FILTER })
    .map(([name, place]) => [name, lanes(place, 3)]),
]);

function uvOf({ uvSet }: PageTexture, unit: number): string {
  return `placed(${unit},vUvs.${uvSet ? "zw" : "xy"})`;
}

/** The statement by which a map varies a factor or a normal. */
function variation(map: PageTexture | null, unit: number): string {
  if (!map?.varies) return "";
  const { place, count, isSrgb } = map.varies, uv = uvOf(map, unit), amount = `amounts[${unit}]`;
  const texel = `texture(maps[${unit}],${uv})`;
  if (place >= NORMAL_MAP) {
    const normal = place === COAT_NORMAL_MAP ? "outer" : "n";
    return `${normal}=bumped(${normal},p,${uv},${texel}.xyz,${amount});`;
  }
  const factor = `mix(vec4(1),${isSrgb ? `toLinear(${texel})` : texel},${amount})`;
  return `${lanes(place, count)}*=${lanes(place, count, factor)};`;
}

export function switchesOf(look: Look, scene: PageScene): Switches {
  const { lights, lighting, evert, physical, maps = [] } = look,
    texture = physical ? null : maps[0];
  return {
    MAPS: maps.length || 1,
    TEXEL: maps[0] ? `texture(maps[0],${uvOf(maps[0], 0)})` : "vec4(1)",
    ...physical && {
      ...FACTORS,
      VARIATIONS: maps.map(variation).join(""),
      BOXES: STUDIO.boxes.length,
      LAMPS: physical.lamps.length / LIGHT_SIZE,
      MASKED: physical.alphaMode === "mask",
      BLENDED: physical.alphaMode === "blend",
      COATED: physical.factors[COAT] > 0,
      FUZZY: physical.factors.slice(SHEEN, SHEEN_ROUGHNESS).some(Boolean),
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
    factors,
    cutoff: [cutoff],
    amounts: maps.map((map) => map?.amount ?? 1),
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
    maps: [...maps.keys()],
    mapMatrices: maps.flatMap((map) => map?.matrix ?? IDENTITY),
    ...look.physical && physicalUniforms(look, frame),
  };
}
