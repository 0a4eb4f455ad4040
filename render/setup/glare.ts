/** Tells whether faces come out pure white, and so would be lost on a white background. */

import { cross, subtract, vectorAt } from "../../geometry/math/vector.ts";
import { type Appearance, inheritAppearance, isOverride } from "../../geometry/model/appearance.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { FULL_SCALE } from "../../image/types.ts";
import type { Statistics } from "./statistics.ts";

const SAMPLES = 16;
/** The light, ambient and direct, that falls on the brightest side of a model in our own style. */
const AMBIENT = 0.25, DIRECT = 0.87;
/** Below this exponent a highlight covers a whole face. */
const BROAD = 10;

/** The mean of a few of the texture's samples, in 0..1; 1 without a texture. */
function textureLevel({ texture, texturing }: Appearance): number {
  const image = texturing && texture?.image?.decoded;
  if (!image) return 1;
  const { data, type } = image, step = data.length / SAMPLES;
  let sum = 0;
  for (let i = 0; i < SAMPLES; i++) sum += data[Math.floor(i * step) + i % 3] ?? data[0];
  return sum / SAMPLES / FULL_SCALE[type];
}

function glares(mesh: Mesh, face: number, outer: Appearance): boolean {
  const appearance = inheritAppearance(outer, mesh.materials?.[mesh.faceMaterials?.[face] ?? -1]);
  const { material = {}, shading } = appearance;
  const { ka = 0, kd = 1, ks = 0, shininess = BROAD, ambient, specular, emission } = material;
  const { faceColors, colors, faces: { indices, offsets } } = mesh;
  const at = 4 * (faceColors ? face : indices[offsets[face]]);
  const own = [...(faceColors ?? colors)?.subarray(at, at + 3) ?? []];
  const color = own[0] >= 0 && !isOverride(material, "diffuse") ? own : material.diffuse!;
  const isLit = shading !== "constant" && shading !== "csmooth", texture = textureLevel(appearance);
  return appearance.face !== false && color.every((level, k) => {
    const highlight = shininess < BROAD ? ks * specular![k] : 0;
    const lit = AMBIENT * ka * ambient![k] + DIRECT * kd * level + highlight + (emission?.[k] ?? 0);
    return (isLit ? Math.min(lit, 1) : level) * texture > 0.97;
  });
}

/** Of the parallelogram on its first three corners, which is enough to weigh a face by. */
function roughArea({ positions, faces: { offsets, indices } }: Mesh, face: number): number {
  if (offsets[face + 1] - offsets[face] < 3) return 0;
  const [a, b, c] = [0, 1, 2].map((k) => vectorAt(positions, indices[offsets[face] + k]));
  return Math.hypot(...cross(subtract(b, a), subtract(c, a))) || 0;
}

/** Whether most of the area is such, going by a few faces. `base` has a whole material. */
export function isMostlyGlare({ surfaces }: Statistics, base: Appearance): boolean {
  let balance = 0;
  for (const { mesh, appearance } of surfaces) {
    const count = cellCount(mesh.faces), step = Math.ceil(count / SAMPLES);
    const outer = inheritAppearance(base, appearance);
    for (let face = 0; face < count; face += step) {
      balance += step * roughArea(mesh, face) * (glares(mesh, face, outer) ? 1 : -1);
    }
  }
  return balance > 0;
}
