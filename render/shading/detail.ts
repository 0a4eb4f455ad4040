/** Finds the maps that hold more detail than a picture of the whole object can show. */

import type { LimitOptions } from "../../core/limits.ts";
import { dotAt, triangleNormalInto } from "../../geometry/math/packed.ts";
import { isIdentity } from "../../geometry/math/matrix.ts";
import type { Appearance, TextureMap } from "../../geometry/model/appearance.ts";
import { UV_SETS } from "../../geometry/model/attributes.ts";
import { bounds } from "../../geometry/model/extent.ts";
import type { Geom, Mesh } from "../../geometry/model/geom.ts";
import { appearancesOf, nodesOf } from "../../geometry/model/hierarchy.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { type Leaf, walk } from "../../geometry/model/walk.ts";
import type { Halving } from "../../image/types.ts";
import { checkOptions, type RenderOptions } from "../setup/options.ts";
import { FRAMED_SIZE } from "../setup/plan.ts";
import { ShadingKernel } from "./kernel.ts";
import { ROLES } from "./physical.ts";
import { isTrilinear } from "./texture.ts";

/** An image with fewer texels, in all or for each pixel of the picture, is not worth the survey. */
const LEAST_TEXELS = 2 ** 20, LEAST_RATIO = 6;
/** With so many texels to a pixel the finest level would count for a quarter, at the worst. */
const TEXELS_A_PIXEL = 2 ** 1.5;
/** The share of a material's area that may have fewer. */
const NEGLECTED = 0.02;
/** Area is counted in bins by the share of the image that a pixel covers, so many to a factor of 2. */
const BINS = 128, STEPS = 4;

interface Use {
  readonly appearance: Appearance;
  readonly map: TextureMap;
  readonly isSrgb: boolean;
}

function usesOf(appearance: Appearance): Use[] {
  const { texture, material } = appearance, maps = material?.physical?.maps ?? {};
  const all = [
    [texture, true] as const,
    ...ROLES.map((role) => [maps[role[0]], !!role[3]] as const),
  ];
  return all.flatMap(([map, isSrgb]) => map ? { appearance, map, isSrgb } : []);
}

/** Adds each triangle's area in pixels to its bin, among those of its material. */
function survey(
  { positions, faces: { offsets, indices }, faceMaterials }: Mesh,
  uvs: ArrayLike<number>,
  pixelsInArea: number,
  binsOf: (material: number) => Float64Array,
): void {
  const normal = new Float64Array(3);
  for (let face = 0, material = NaN, bins; face + 1 < offsets.length; face++) {
    const own = faceMaterials ? faceMaterials[face] : -1, at = offsets[face];
    if (own !== material) bins = binsOf(material = own);
    if (offsets[face + 1] - at < 3) continue;
    const a = indices[at],
      b = indices[at + 1],
      c = indices[at + 2],
      s = uvs[2 * a],
      t = uvs[2 * a + 1];
    triangleNormalInto(normal, 0, positions, a, b, c);
    const pixels = pixelsInArea * Math.sqrt(dotAt(normal, 0, normal, 0));
    const covered = (uvs[2 * b] - s) * (uvs[2 * c + 1] - t) -
      (uvs[2 * b + 1] - t) * (uvs[2 * c] - s);
    const bin = Math.ceil(STEPS * Math.log2(pixels / Math.abs(covered)));
    if (pixels > 0) bins![bin < BINS ? Math.max(bin, 0) : BINS - 1] += pixels;
  }
}

/** The most that a leaf's matrix does to an area, or nearly. */
function growthOf({ matrix: m }: Leaf): number {
  return Math.max(...[0, 4, 8].map((k) => m[k] ** 2 + m[k + 1] ** 2 + m[k + 2] ** 2)) / m[15] ** 2;
}

/** By a material's `physical` part, the bins for one set of coordinates. From any side, the picture spans the middle extent. */
function binsIn(
  geom: Geom,
  size: number,
  set: number,
  options: LimitOptions,
): Map<unknown, Float64Array> {
  const found = new Map<unknown, Float64Array>(), box = bounds(geom, options);
  const extent = box?.max.map((high, k) => high - box.min[k]).sort((a, b) => a - b)[1] ?? 0;
  for (const leaf of walk(geom, options)) {
    const { shape: mesh, appearance, textureMatrix } = leaf, { vertices, corners } = UV_SETS[set];
    if (mesh.kind !== "mesh" || mesh[corners] || !isIdentity(textureMatrix)) return new Map();
    const binsOf = (material: number) => {
      const key = mesh.materials?.[material]?.material?.physical ?? appearance.material?.physical;
      return remembered(found, key, () => new Float64Array(BINS));
    };
    if (mesh[vertices]) survey(mesh, mesh[vertices], growthOf(leaf) * (size / extent) ** 2, binsOf);
  }
  return found;
}

/** The pixels that the whole image would cover, on all but the most enlarged faces. */
function pixelsFor(bins: Float64Array | undefined, { transform }: TextureMap): number {
  const m = transform?.matrix, stretch = m ? Math.abs(m[0] * m[5] - m[1] * m[4]) / m[15] ** 2 : 1;
  let rest = NEGLECTED * (bins?.reduce((a, b) => a + b) ?? 0);
  const bin = bins?.findLastIndex((area) => (rest -= area) < 0) ?? BINS - 1;
  return bin < BINS - 1 ? 2 ** (bin / STEPS) / stretch : Infinity;
}

/** For a picture of `size` pixels a side. A scene with cameras has none, since they may look closely. */
function halvingsOf(geom: Geom, size: number, options: LimitOptions): Map<unknown, Halving> {
  const nodes = nodesOf(geom, options), surveys = new Map<number, Map<unknown, Float64Array>>();
  if (nodes.some((node) => node.kind === "list" && node.cameras?.length)) return new Map();
  const all = [...appearancesOf(nodes, { variants: false })].flatMap(usesOf);
  const neededBy = ({ appearance: { material }, map }: Use): number => {
    const set = map.uvSet ?? 0, physical = material?.physical;
    if (!physical || !UV_SETS[set] || !isTrilinear(map)) return Infinity;
    const bins = remembered(surveys, set, () => binsIn(geom, size, set, options)).get(physical);
    return TEXELS_A_PIXEL * pixelsFor(bins, map);
  };
  return new Map([...Map.groupBy(all, ({ map }) => map.image)].flatMap(([image, uses]) => {
    const [{ isSrgb, appearance }] = uses;
    if (!appearance.material?.physical || uses.some((use) => use.isSrgb !== isSrgb)) return [];
    const halving: Halving = (width, height) =>
      (width | height) % 2 === 0 &&
        width * height >= Math.max(LEAST_TEXELS, LEAST_RATIO * size ** 2) &&
        uses.every((use) => neededBy(use) <= width * height)
        ? ShadingKernel.for([]).rowHalver(width, isSrgb)
        : undefined;
    return [[image, halving]];
  }));
}

/**
 * A value for the option `textures` of `read` and `load`, if the result is only to be drawn with these
 * `options`, from any side. A large PNG or JPEG map of a physically based material is then decoded at half
 * its size where the picture could not show the rest.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { read, render } from "../../mod.ts";
 * const options = { size: [64, 64] };
 * const model = await read("SPHERE 1 0 0 0", { textures: detailFor(options) });
 * strictEqual(render(model, options).width, 64);
 * ```
 */
export function detailFor(
  options: RenderOptions = {},
): (geom: Geom) => ReadonlyMap<unknown, Halving> {
  const { camera, framed, fov, model, space, size = FRAMED_SIZE, zoom, limits } = checkOptions(
    options,
  );
  const mayBeClose = camera ?? framed ?? fov ?? model ?? space;
  return (geom) => mayBeClose ? new Map() : halvingsOf(geom, zoom * Math.max(...size), { limits });
}
