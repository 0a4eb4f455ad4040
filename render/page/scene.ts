/** What a page's script is told of a picture's plan: its shapes, their looks, and the camera. */

import { List } from "../../core/lists.ts";
import { isAffine, type Matrix } from "../../geometry/math/matrix.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import {
  alphaModeOf,
  type Appearance,
  type EncodedImage,
  inheritAppearance,
  type TextureMap,
} from "../../geometry/model/appearance.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import { bounds, isInWorld } from "../../geometry/model/extent.ts";
import type { DiscreteGroup, Geom, Shape } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import {
  areIsometries,
  groupSpace,
  lettersOf,
  wordsIn,
} from "../../geometry/spaces/group_elements.ts";
import { curvatureOf } from "../../geometry/spaces/space.ts";
import type { Volume } from "../../geometry/volume/volume.ts";
import { convertImage } from "../../image/pixels.ts";
import { encodePng } from "../../image/png.ts";
import { colormapTable, parseColormap } from "../../options/colormap.ts";
import { drawDistanceOf } from "../curved/model.ts";
import type { ColorBarOptions } from "../post/color_bar.ts";
import { Rasterizer } from "../raster/rasterizer.ts";
import { logTicks, roundTicks } from "../setup/color_scale.ts";
import { type DrawList, listLeaves } from "../setup/draw_list.ts";
import type { SetupOptions } from "../setup/options.ts";
import type { PicturePlan } from "../setup/plan.ts";
import { statisticsOf } from "../setup/statistics.ts";
import { type View, viewOf } from "../setup/view.ts";
import { LEVELS } from "../setup/voxels.ts";
import { positionOf } from "../shading/curved_lighting.ts";
import { lightMatrices, Materials } from "../shading/material.ts";
import { factorsOf, ROLES, TRANSMISSION } from "../shading/physical.ts";
import { illuminationOf, ownLights } from "../shading/studio.ts";
import { cloudOf, partsOf, type Stage } from "./parts.ts";
import type {
  Anchor,
  Batch,
  Column,
  Look,
  PageColorBar,
  PageLabel,
  PageLight,
  PageScene,
  PageTexture,
} from "./types.ts";

/** The PNG or JPEG file that an image came from, or else a new PNG. */
function fileOf({ layers = [], decoded }: EncodedImage): Uint8Array {
  const [{ bytes, mask } = { mask: "" }] = layers, start = bytes && bytes[0] << 8 | bytes[1];
  if (layers.length === 1 && mask === "AUTO" && (start === 0x8950 || start === 0xffd8)) {
    return bytes!;
  }
  return encodePng(convertImage(decoded!, { type: "byte" }));
}

/** Numbers the looks of a page and their images, each of which is stored once. */
class Looks implements Stage {
  readonly looks: Look[] = [];
  readonly images: Column<Uint8Array>[] = [];
  readonly materials: Materials;
  readonly strokeLook: number;
  readonly geodesicLight: boolean;
  readonly #numbers = new Map<unknown, number>();
  readonly view: View;
  readonly style: DrawList;
  readonly #isTiling: boolean;
  #extent?: Bounds | null;

  constructor(style: DrawList, view: View, isTiling: boolean) {
    this.style = style, this.view = view, this.#isTiling = isTiling;
    this.materials = new Materials(view, style);
    this.geodesicLight = curvatureOf(style.inside) !== 0 || !!style.fog;
    const { lights: _, ...lighting } = style.appearance?.lighting ?? {};
    this.strokeLook = this.looks.push(style.fog ? { lighting } : {}) - 1;
  }

  faceLook(leaf: Leaf, own: Appearance | undefined, hasUvs: boolean): number {
    const appearance = own ? inheritAppearance(leaf.appearance, own) : leaf.appearance;
    const { evert, backcull, linear, mipmap, lighting: { lights: _, ...lighting } = {} } =
      appearance;
    const { ka, kd, ks, shininess, ambient, specular, emission } = appearance.material ?? {};
    const { reflection, physical, transparent } = this.materials.of(
      leaf.appearance,
      own,
      leaf.lightFrames,
    );
    const frames = lightMatrices(appearance, leaf.lightFrames ?? [], this.view);
    const look: Look = {
      ...{ evert, transparent, backcull },
      ...reflection && {
        lighting,
        lights: physical ? [] : this.#lights(appearance, frames),
        material: { ka, kd, ks, shininess, ambient, specular, emission },
      },
      ...physical && this.#physical(appearance, frames),
      maps: !hasUvs
        ? undefined
        : physical
        ? this.#maps(appearance)
        : [this.#texture(appearance.texture, { linear: linear || mipmap, mipmap })],
    };
    return remembered(this.#numbers, JSON.stringify(look), () => this.looks.push(look) - 1);
  }

  #physical(appearance: Appearance, frames: readonly Matrix[]): Look {
    const { view, style: { geom, dice, limits, appearance: root = {} } } = this;
    const extent = () => this.#extent ??= bounds(geom, { dice, limits });
    const light = illuminationOf(ownLights(appearance, frames, root), view.cameraToWorld, extent);
    const factors = [...factorsOf(appearance)];
    const alphaMode = alphaModeOf(appearance), cutoff = appearance.material!.physical!.alphaCutoff;
    return {
      transparent: alphaMode === "blend" || factors[TRANSMISSION] > 0,
      physical: { factors, lamps: [...light.lights], studioLevel: light.level, alphaMode, cutoff },
    };
  }

  #maps({ texture, material }: Appearance): (PageTexture | null)[] {
    const textureOf = (map: TextureMap | undefined) => {
      const { magnify, minify, mipmaps = !minify } = map?.sampler ?? {};
      return this.#texture(map, { linear: magnify !== "nearest", mipmap: !!mipmaps });
    };
    const others = ROLES.flatMap(([name, place, count, isSrgb]) => {
      const found = textureOf(material!.physical!.maps?.[name]);
      return found ? [{ ...found, varies: { place, count, isSrgb } }] : [];
    });
    return [textureOf(texture), ...others];
  }

  /** A model turns under the lights of the world, as in Geomview, while a flight passes them. */
  #lights(appearance: Appearance, frames: readonly Matrix[]): PageLight[] {
    const { inside } = this.style;
    return (appearance.lighting?.lights ?? []).map((light, i) => ({
      color: light.color ?? [1, 1, 1],
      position: this.geodesicLight
        ? positionOf(light, frames[i], curvatureOf(inside))
        : multiplyPoint([...light.position ?? [0, 0, 1], 0], frames[i]),
      follows: light.location === "camera" || this.#isTiling ||
        !inside && light.location !== "local" && !light.physical,
    }));
  }

  #texture(map: TextureMap | undefined, { linear, mipmap }: Appearance): PageTexture | null {
    const { image, apply, background, clamp, transform, sampler, uvSet = 0, scale, strength } =
      map ?? {};
    if (!image?.decoded?.data.length || uvSet > 1) return null;
    const add = () => this.images.push({ width: 1, values: fileOf(image) }) - 1;
    return {
      ...{ apply, background, clamp, linear, mipmap, uvSet, amount: scale ?? strength },
      image: remembered(this.#numbers, image.decoded, add),
      hasAlpha: image.decoded.channels % 2 === 0,
      matrix: transform?.matrix,
      mirror: sampler?.mirror,
    };
  }
}

/** The group that the scene is, if its tiles go on for ever, with the elements that lead to the next. */
function symmetriesOf(geom: Geom): PageScene["symmetries"] {
  while (geom.kind === "list" && geom.items.length === 1) geom = geom.items[0];
  if (geom.kind !== "group" || geom.elements) return undefined;
  const letters = lettersOf(geom), space = groupSpace(geom);
  if (!areIsometries(letters, space)) return undefined;
  const near = wordsIn(letters, { space, depth: 3, distance: Infinity, most: 200 }).toArray();
  return { center: geom.center ?? [0, 0, 0, 1], near };
}

function groupAround({ path }: Leaf): DiscreteGroup | undefined {
  while (path && path.geom.kind !== "group") path = path.parent;
  return path?.geom as DiscreteGroup | undefined;
}

/** Each shape with what it moves with. The script maps a curved space to its model by itself. */
function* anchoredLeaves(
  list: DrawList,
  unmapped: Geom | undefined,
  view: View,
  options: SetupOptions,
): Generator<[Leaf, Anchor]> {
  const whole = { ...list, inside: undefined }, flat = { ...whole, deferred: undefined };
  const own = unmapped ? { ...flat, geom: unmapped, boundingBox: false } : whole;
  const shapes = new Set<Shape>();
  for (const leaf of listLeaves(own, view, options)) {
    shapes.add(leaf.shape);
    yield [leaf, isInWorld(leaf) ? "space" : "view"];
  }
  if (!unmapped) return;
  // What was mapped is meshes; the rest was added to it, as axes are.
  for (const leaf of listLeaves(flat, view, options)) {
    const isAdded = leaf.shape.kind !== "mesh" && !shapes.has(leaf.shape) && isInWorld(leaf);
    if (isAdded) yield [leaf, "model"];
  }
}

/** Gathers the copies of each shape that look alike. */
function batchesOf(leaves: Iterable<[Leaf, Anchor]>, looks: Looks, isTiling: boolean): Batch[] {
  const rasterizer = new Rasterizer(), { style } = looks, numbers = new Map<unknown, number>();
  const batches = new Map<string, [Omit<Batch, "copies">, List<Float64Array>]>();
  const numberOf = (value: unknown) => remembered(numbers, value, () => numbers.size);
  for (const [leaf, anchor] of leaves) {
    if (style.transfer && leaf.shape.kind === "volume") continue;
    const { appearance, textureMatrix, lightFrames, name } = leaf, group = groupAround(leaf);
    const surface = rasterizer.surfaceOf(leaf, style);
    const key = [surface, appearance, textureMatrix, lightFrames, name, anchor, group].map(
      numberOf,
    );
    const [, copies] = remembered(batches, key.join(), () => [{
      ...partsOf(surface, leaf, looks),
      name,
      anchor: isTiling && group && anchor === "space" ? "tiles" : anchor,
      reach: group && style.inside ? drawDistanceOf(group) : undefined,
    }, new List(Float64Array)]);
    for (const entry of leaf.matrix) copies.push(entry);
  }
  return [...batches.values()].filter(([{ parts }]) => parts.length > 0)
    .map(([batch, copies]) => ({ ...batch, copies: { width: 16, values: copies.toArray() } }));
}

function volumesOf(list: DrawList, view: View, options: SetupOptions): PageScene["volumes"] {
  const { transfer, limits } = list, copies = new Map<Volume, Matrix[]>();
  if (!transfer) return undefined;
  for (const { shape, matrix, ntransform } of listLeaves(list, view, options)) {
    if (shape.kind === "volume" && !ntransform && isAffine(matrix)) {
      remembered(copies, shape, () => []).push(matrix);
    }
  }
  const entryAt = (_: unknown, at: number) =>
    transfer[4 * Math.round((at >> 2) / 255 * (LEVELS - 1)) + at % 4];
  return {
    clouds: [...copies].map(([voxels, copies]) => ({ ...cloudOf(voxels, limits), copies })),
    transfer: { width: 4, values: Float32Array.from({ length: 4 * 256 }, entryAt) },
  };
}

function colorBarOf({ colormap, range, log, label = "" }: ColorBarOptions): PageColorBar {
  const table = colormapTable(colormap ?? parseColormap("viridis"), 256);
  const values = Uint8Array.from(table, (level) => Math.round(255 * level));
  return { label, ticks: (log ? logTicks : roundTicks)(range, 8), colors: { width: 3, values } };
}

/** The plan has the labels where the model puts them, but they move with the space. */
function labelsOf(
  { annotations }: PicturePlan,
  isMapped: boolean,
  options: SetupOptions,
): PageLabel[] {
  const own = annotations.find(({ centered }) => !centered), { labels = [] } = options;
  const numbers = annotations.filter(({ centered }) => centered);
  return [
    ...numbers.map((number): PageLabel => ({ ...number, anchor: isMapped ? "model" : "space" })),
    ...own ? labels.map(({ at, text }): PageLabel => ({ ...own, at, text, anchor: "space" })) : [],
  ];
}

/** All that the script is told of `geom`, for which this is the plan. */
export function pageScene(geom: Geom, plan: PicturePlan, options: SetupOptions): PageScene {
  const { list, panes: [{ width, height }], colorBar } = plan, { inside, background } = list;
  const outside = plan.outside?.space === "euclidean" ? undefined : plan.outside;
  const view = viewOf(list.camera, width, height), space = inside ?? outside?.space ?? "euclidean";
  const symmetries = inside || space === "hyperbolic" ? symmetriesOf(geom) : undefined;
  const looks = new Looks(list, view, !!symmetries);
  const batches = batchesOf(
    anchoredLeaves(list, outside?.geom, view, options),
    looks,
    !!symmetries,
  );
  const isFree = !inside && !outside && options.near === undefined && options.far === undefined;
  const stats = isFree ? statisticsOf(list.geom, options) : undefined;
  const { perspective, fov, halfYField, aspect, focus, near, far } = list.camera;
  const lens = { perspective, fov, halfYField, aspect, focus, near, far };
  return {
    ...{ space, symmetries, background, batches, up: options.up },
    size: [width, height],
    camera: { ...lens, worldToCamera: { matrix: view.worldToCamera } },
    model: inside ? "virtual" : outside?.model ?? "ordinary",
    ball: stats?.box && !stats.isUnbounded
      ? { center: stats.center, radius: stats.radius }
      : undefined,
    geodesicLight: looks.geodesicLight,
    perPixel: list.perPixel,
    longWay: list.longWay,
    looks: looks.looks,
    images: looks.images,
    volumes: volumesOf(list, view, options),
    labels: labelsOf(plan, !!outside, options),
    colorBar: colorBar && colorBarOf(colorBar),
  };
}
