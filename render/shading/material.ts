/** Appearances made ready for shading. */

import type { WarningOptions } from "../../core/warnings.ts";
import { type Appearance, isOverride } from "../../geometry/model/appearance.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import { bounds } from "../../geometry/model/extent.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { rememberingInheritance } from "../../geometry/model/walk.ts";
import { type DrawList, GEOMVIEW_APPEARANCE, type Style } from "../setup/draw_list.ts";
import type { View } from "../setup/view.ts";
import { BlinnPhong } from "./blinn_phong.ts";
import { CurvedLights } from "./curved_lighting.ts";
import { EuclideanLights, Fog, isLit } from "./lighting.ts";
import { clamped, COLOR, DISTANCE } from "./fragment.ts";
import { PhysicalShader } from "./physical_shader.ts";
import { type Illumination, illuminationOf, ownLights } from "./studio.ts";
import { createSampler, type Sampler } from "./texture.ts";

/** A model of how a surface reflects its lights. */
export interface Reflection {
  /** Replaces the base colour of a fragment by its lit one, in 0..1. */
  shade(fragment: Float64Array): void;
}

/** All that an appearance says about faces, in one view. */
export interface ShadingMaterial {
  readonly face: boolean;
  readonly backcull: boolean;
  /** Whether a face's front is still that in a mirror, where it runs clockwise. */
  readonly keepsFront: boolean;
  /** Whether any pixel may be less than opaque. */
  readonly transparent: boolean;
  /** Whether colours blend across a face. */
  readonly blends: boolean;
  /** Whether normals do. */
  readonly smooth: boolean;
  /** Whether they do so where the mesh has none. */
  readonly smoothsFacets: boolean;
  /** Red, green, blue and alpha. */
  readonly base: Float64Array;
  /** Whether these beat the colours of the mesh. */
  readonly forcesColor: boolean;
  readonly forcesAlpha: boolean;
  /** Absent if faces are not lit. */
  readonly reflection: Reflection | undefined;
  /** Absent if no texture is used. */
  readonly sampler: Sampler | undefined;
  /** If present, it colours faces in place of those two. */
  readonly physical: PhysicalShader | undefined;
}

/** For each light in force, the matrix from its coordinates to the world's. */
export function lightMatrices(
  { lighting }: Appearance,
  locals: readonly Matrix[],
  view: View,
): Matrix[] {
  const lights = lighting?.lights ?? [];
  // `replacelights` drops lights from the front, so those in force have the last frames.
  let next = locals.length - lights.filter((light) => light.location === "local").length;
  return lights.map(({ location }) => {
    if (location === "local") return locals[next++] ?? IDENTITY;
    return location === "camera" ? view.cameraToWorld : IDENTITY;
  });
}

function reflectionOf(
  appearance: Appearance,
  frames: Matrix[],
  view: View,
  style: Style,
): Reflection {
  const { inside = "euclidean", perPixel = false } = style;
  if (inside === "euclidean" && !style.fog) {
    // Normals that are lit at each pixel have been turned to the viewer already.
    const evert = appearance.evert && !perPixel;
    const lights = new EuclideanLights({ ...appearance, evert }, frames, view);
    return new BlinnPhong(appearance, lights, { fromAll: perPixel, fade: true });
  }
  const lights = new CurvedLights(appearance, frames, view, inside);
  const clear = new BlinnPhong(appearance, lights, { fromAll: true, fade: false });
  const fog = Fog.of(appearance.lighting, style);
  if (!fog) return clear;
  return {
    shade(fragment): void {
      clear.shade(fragment);
      fog.apply(fragment, COLOR, fragment[DISTANCE]);
    },
  };
}

const NO_FRAMES: readonly Matrix[] = [];

/** The materials of one view, each made once. */
export class Materials {
  readonly #view: View;
  readonly #style: DrawList & WarningOptions;
  readonly #known = new Map<Appearance, { made: ShadingMaterial; lightFrames?: unknown }>();
  #extent?: Bounds | null;
  /** The last that was made, since the materials of a scene have the same. */
  #lit?: { lights: unknown; lightFrames: unknown; illumination: Illumination };
  readonly #inherit = rememberingInheritance();

  constructor(view: View, style: DrawList & WarningOptions) {
    this.#view = view, this.#style = style;
  }

  /** The material under `outer`, of faces that have the appearance `own` or none. */
  of(outer: Appearance, own?: Appearance, lightFrames?: readonly Matrix[]): ShadingMaterial {
    const appearance = own ? this.#inherit(outer, own) : outer, known = this.#known.get(appearance);
    if (known && known.lightFrames === lightFrames) return known.made;
    const made = this.#make(appearance, own, lightFrames);
    this.#known.set(appearance, { made, lightFrames });
    return made;
  }

  #illumination(appearance: Appearance, lightFrames: readonly Matrix[]): Illumination {
    const lights = appearance.lighting?.lights, view = this.#view, last = this.#lit;
    if (last && last.lights === lights && last.lightFrames === lightFrames) {
      return last.illumination;
    }
    const { geom, dice, limits, appearance: root = GEOMVIEW_APPEARANCE } = this.#style;
    const own = ownLights(appearance, lightMatrices(appearance, lightFrames, view), root);
    const extent = () => this.#extent ??= bounds(geom, { dice, limits });
    const illumination = illuminationOf(own, view.cameraToWorld, extent);
    this.#lit = { lights, lightFrames, illumination };
    return illumination;
  }

  /** None in fog, or for faces that a file gave no material and whose colour is overridden, as by a field. */
  #physical(
    appearance: Appearance,
    own: Appearance | undefined,
    lightFrames: readonly Matrix[],
  ): PhysicalShader | undefined {
    const { physical } = appearance.material ?? {}, { inside = "euclidean", fog } = this.#style;
    const isColored = isOverride(appearance.material, "diffuse");
    if (!physical || physical.isDefault && isColored || inside !== "euclidean" || fog) {
      return undefined;
    }
    const illumination = this.#illumination(appearance, lightFrames);
    return new PhysicalShader(appearance, own ?? appearance, illumination, this.#view, this.#style);
  }

  #make(
    appearance: Appearance,
    own: Appearance | undefined,
    lightFrames: readonly Matrix[] = NO_FRAMES,
  ): ShadingMaterial {
    const { material } = appearance, view = this.#view, style = this.#style;
    const physical = this.#physical(appearance, own, lightFrames), lit = isLit(appearance);
    // In glTF, colours and normals always blend, and a mesh without normals is faceted.
    const isGltf = physical !== undefined && style.shading === undefined;
    const shading = isGltf ? "smooth" : appearance.shading ?? "flat";
    const frames = lightMatrices(appearance, lightFrames, view);
    const diffuse = physical && material!.physical!.isDefault ? style.color : material?.diffuse;
    return {
      face: appearance.face !== false,
      backcull: !!appearance.backcull,
      keepsFront: !!material?.physical,
      transparent: physical ? !physical.isOpaque : !!appearance.transparent,
      blends: shading !== "constant" && shading !== "flat",
      smooth: shading === "smooth",
      smoothsFacets: !isGltf,
      base: Float64Array.from([...diffuse ?? [1, 1, 1], material?.alpha ?? 1], clamped),
      forcesColor: isOverride(material, "diffuse"),
      forcesAlpha: isOverride(material, "alpha"),
      reflection: lit ? reflectionOf(appearance, frames, view, style) : undefined,
      sampler: createSampler(appearance, style),
      physical,
    };
  }
}
