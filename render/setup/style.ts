/** How things look before their own appearances have a say: as in Geomview, or to suit them. */

import {
  type Appearance,
  inheritAppearance,
  isOverride,
  type Light,
  type Lighting,
} from "../../geometry/model/appearance.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { cross, subtract, vectorAt } from "../../geometry/math/vector.ts";
import type { Size } from "../../image/resize.ts";
import type { CheckedOptions, SetupOptions } from "./options.ts";
import { type DrawList, GEOMVIEW_APPEARANCE, type Style } from "./draw_list.ts";
import { luminanceAt, type Statistics, statisticsOf } from "./statistics.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import { FULL_SCALE } from "../../image/types.ts";

/** A style that has a background. */
type FullStyle = Omit<DrawList, "geom" | "camera">;

const gray = (level: number): Vec3 => [level, level, level];

function light(color: Vec3, x: number, y: number, z: number): Light {
  return { color, position: [x, y, z, 0], location: "camera" };
}

/** A warm key from above, a cool fill from the right and a headlight: a box shows three tones. */
const LIGHTS: readonly Light[] = [
  light([0.62, 0.6, 0.56], -0.38, 0.8, 0.46),
  light([0.17, 0.19, 0.22], 0.9, 0.15, 0.1),
  light(gray(0.43), -0.1, -0.15, 1),
];
/** White, and summing to 1 on what faces the eye, so that a field has the colours of its bar. */
const EVEN_LIGHTS: readonly Light[] = [
  light(gray(1), 0, 0, 1),
  light(gray(0.35), 0, 1, 0),
  light(gray(0.25), -1, 0, 0),
  light(gray(0.2), 1, 0, 0),
  light(gray(0.15), 0, -1, 0),
];
const SURFACE: Vec3 = [0.72, 0.84, 1], DARK_LINE: Vec3 = [0.1, 0.13, 0.2];
/** Both black and white lines show against this. */
const SLATE: Vec3 = [0.55, 0.58, 0.64];

/** `base`, with what the options say in place of its values. */
function appearanceOf(base: Appearance, options: CheckedOptions): Appearance {
  const { color = base.material?.diffuse, lineColor = base.material?.edgecolor } = options;
  const { opacity: alpha } = options, isForced = alpha !== undefined;
  return {
    ...base,
    ...isForced && { transparent: alpha < 1, overrides: ["transparent"] },
    edge: options.edges,
    normal: options.normals,
    evert: options.evert,
    backcull: options.cull,
    shading: options.shading ?? base.shading,
    linewidth: options.lineWidth ?? base.linewidth,
    material: {
      ...base.material,
      diffuse: color,
      edgecolor: lineColor,
      ...isForced && { alpha, overrides: ["alpha"] },
    },
  };
}

function styleOf(base: Appearance, options: CheckedOptions): Style {
  const { samples = 4, linesCloser, boundingBox, pointSize, dice, limits, shading } = options;
  const appearance = appearanceOf(base, options), { color } = options;
  return { appearance, color, samples, linesCloser, boundingBox, pointSize, dice, limits, shading };
}

/** White, unless the picture is largely of faces, lines or points that would be lost on it. */
function backgroundFor(stats: Statistics, base: Appearance): Vec3 {
  const { strokes: { pale, all }, vertices } = stats;
  const isLost = pale > 0.05 * all && pale > 0.01 * vertices || isMostlyGlare(stats, base);
  return isLost ? SLATE : gray(1);
}

/** Our own style, for such geometry in a picture of this size. */
export function ownStyle(
  stats: Statistics,
  { width, height }: Size,
  options: CheckedOptions,
): FullStyle {
  const { strokes, vertices } = stats;
  const isDark = options.background && luminanceAt(options.background, 0) < 0.4;
  const isPlot = options.field !== undefined;
  const scale = Math.min(width, height) / 600;
  // As fine as stays within some 200,000 vertices.
  const dice = Math.max(10, Math.min(32, Math.floor(10 * Math.sqrt(2e5 / vertices))));
  const base: Appearance = {
    ...GEOMVIEW_APPEARANCE,
    shading: "smooth",
    texturing: true,
    linear: true,
    mipmap: true,
    linewidth: Math.max(1, scale * (options.edges || strokes.all > 2e4 ? 1 : 1.6)),
    normscale: stats.radius / 15,
    patchdice: options.edges || options.normals ? [10, 10] : [dice, dice],
    material: {
      ...GEOMVIEW_APPEARANCE.material,
      ka: isPlot ? 0 : 0.3,
      ks: isPlot ? 0 : 0.17,
      shininess: 40,
      diffuse: stats.hasBareTexture ? gray(0.95) : SURFACE,
      edgecolor: isDark ? gray(0.9) : DARK_LINE,
      normalcolor: [0.85, 0.25, 0.15],
    },
    lighting: {
      ...GEOMVIEW_APPEARANCE.lighting,
      ambient: gray(0.25),
      lights: isPlot ? EVEN_LIGHTS : LIGHTS,
    },
  };
  const spacing = Math.max(1.5, scale * Math.min(8, 250 / Math.sqrt(strokes.points)));
  const { pointSize = strokes.sized ? undefined : spacing } = options;
  const { samples = vertices < 2e5 ? 8 : 4 } = options;
  const shading = { samples, perPixel: true, crease: "auto" } as const;
  const style = styleOf(base, options);
  const { background = backgroundFor(stats, style.appearance!) } = options;
  return { ...style, ...shading, pointSize, background };
}

/** The style of a picture through a given camera: Geomview's, unless our own is asked for. */
export function styleWithCamera(geom: Geom, size: Size, options: SetupOptions): FullStyle {
  const given = options.camera?.background, { background = given && vectorAt(given, 0) } = options;
  if (options.look !== "own") {
    return { ...styleOf(GEOMVIEW_APPEARANCE, options), background: background ?? gray(1 / 3) };
  }
  // Only the length of normals depends on the extent.
  const stats = statisticsOf(options.subject ?? geom, options, !!options.normals);
  return ownStyle(stats, size, { ...options, background });
}

/** The draw list with some of its root's lighting replaced. */
export function withLighting(list: DrawList, changes: Lighting): DrawList {
  const lighting = { ...list.appearance?.lighting, ...changes };
  return { ...list, appearance: { ...list.appearance, lighting } };
}

/** The faces and texels that are looked at to tell whether a model glares. */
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
function isMostlyGlare({ surfaces }: Statistics, base: Appearance): boolean {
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
