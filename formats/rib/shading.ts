/** Appearances as RenderMan's standard shaders. */

import { type Appearance, isOverride, type Light } from "../../geometry/model/appearance.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { type Argument, ribArray } from "./requests.ts";

const WHITE = [1, 1, 1], BLACK = [0, 0, 0];

/** For geometry that says nothing of its look: matt grey, lit from beside the camera. */
export const PLAIN_APPEARANCE: Appearance = {
  transparent: true,
  material: { ka: 1, kd: 1, ks: 0.2, shininess: 15, diffuse: [0.8, 0.8, 0.8] },
  lighting: {
    ambient: [0.2, 0.2, 0.2],
    lights: [
      { color: [0.7, 0.7, 0.7], position: [-1, 2, 3, 0], location: "camera" },
      { color: [0.25, 0.25, 0.25], position: [2, -1, 2, 0], location: "camera" },
    ],
  },
};

/** The colour and opacity of faces, or of lines, that have none of their own. */
export function baseColor({ material = {}, transparent }: Appearance, lines = false): number[] {
  if (lines) return [...material.edgecolor ?? BLACK, 1];
  return [...material.diffuse ?? WHITE, transparent ? material.alpha ?? 1 : 1];
}

/** The requests that give faces their material. */
export function surfaceRequests(appearance: Appearance): string[] {
  const { ka = 1, kd = 1, ks = 0, shininess = 15, specular = WHITE } = appearance.material ?? {};
  const [red, green, blue, alpha] = baseColor(appearance), { shading } = appearance;
  const plastic = `"plastic" "Ka" [${ka}] "Kd" [${kd}] "Ks" [${ks}] ` +
    `"roughness" [${1 / Math.max(shininess, 1)}] "specularcolor" ${ribArray(specular)}`;
  return [
    `Surface ${shading === "constant" || shading === "csmooth" ? `"constant"` : plastic}`,
    `Color [${red} ${green} ${blue}]`,
    ...alpha < 1 ? [`Opacity [${alpha} ${alpha} ${alpha}]`] : [],
  ];
}

/** `Cs`, and `Os` if needed, from four numbers an item. NaN stands for the appearance's colour. */
export function colorArguments(
  storage: string,
  colors: Floats,
  appearance: Appearance,
  lines = false,
): Argument[] {
  const base = baseColor(appearance, lines), { material, transparent } = appearance;
  const rgb = new Float32Array(colors.length / 4 * 3), opacity = new Float32Array(rgb.length);
  for (let i = 0; i < rgb.length; i++) {
    const k = i % 3, at = (i - k) / 3 * 4, own = Number.isFinite(colors[at + k] + colors[at + 3]);
    rgb[i] = own ? colors[at + k] : base[k];
    opacity[i] = own ? colors[at + 3] : base[3];
  }
  const hasColor = !isOverride(material, lines ? "edgecolor" : "diffuse");
  const hasAlpha = transparent && !isOverride(material, "alpha") &&
    opacity.some((alpha) => alpha !== Math.fround(base[3]));
  return [
    ...hasColor ? [{ name: `${storage} color Cs`, values: rgb, width: 3 }] : [],
    ...hasAlpha ? [{ name: `${storage} color Os`, values: opacity, width: 3 }] : [],
  ];
}

/** A light's shader and its parameters. */
export type LightSource = readonly [shader: string, parameters: string];

function sourceOf(light: Light, m: Matrix, leaf: Leaf): LightSource {
  const [x, y, z, w = 0] = light.position ?? [0, 0, 1, 0];
  const moved = [0, 1, 2, 3].map((k) => x * m[k] + y * m[4 + k] + z * m[8 + k] + w * m[12 + k]);
  const from = moved.slice(0, 3).map((value) => value / (moved[3] || 1));
  const common = `"lightcolor" ${ribArray(light.color ?? WHITE)} "from" ${ribArray(from)}`;
  if (moved[3] === 0) return ["distantlight", `${common} "to" [0 0 0]`];
  // The standard point light fades with the square of distance: make it right at the object.
  const { matrix, appearance } = leaf, { attenconst = 1, attenmult = 0 } = appearance.lighting!;
  const distance = Math.hypot(...from.map((value, k) => value - matrix[12 + k])) || 1;
  const intensity = distance ** 2 / (attenconst + attenmult * distance || 1);
  return ["pointlight", `${common} "intensity" [${intensity.toPrecision(2)}]`];
}

/** The lights on a leaf, in the world's coordinates. */
export function lightsOn(leaf: Leaf, cameraToWorld: Matrix): LightSource[] {
  const { ambient, lights = [] } = leaf.appearance.lighting ?? {};
  // Lights that were replaced come first among the frames.
  const frames = leaf.lightFrames ?? [];
  let local = frames.length - lights.filter(({ location }) => location === "local").length;
  const sources = lights.map((light) => {
    if (light.location === "local") return sourceOf(light, frames[local++] ?? IDENTITY, leaf);
    return sourceOf(light, light.location === "camera" ? cameraToWorld : IDENTITY, leaf);
  });
  return ambient ? [["ambientlight", `"lightcolor" ${ribArray(ambient)}`], ...sources] : sources;
}
