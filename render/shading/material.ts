/** Appearances made ready for shading. */

import type { WarningOptions } from "../../core/warnings.ts";
import { type Appearance, isOverride } from "../../geometry/model/appearance.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { rememberingInheritance } from "../../geometry/model/walk.ts";
import type { Style } from "../setup/draw_list.ts";
import type { View } from "../setup/view.ts";
import { BlinnPhong } from "./blinn_phong.ts";
import { CurvedLights } from "./curved_lighting.ts";
import { EuclideanLights, Fog } from "./lighting.ts";
import { clamped, COLOR, DISTANCE } from "./fragment.ts";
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
  readonly transparent: boolean;
  /** Whether colours blend across a face. */
  readonly blends: boolean;
  /** Whether normals do. */
  readonly smooth: boolean;
  /** Red, green, blue and alpha. */
  readonly base: Float64Array;
  /** Whether these beat the colours of the mesh. */
  readonly forcesColor: boolean;
  readonly forcesAlpha: boolean;
  /** Absent if faces are not lit. */
  readonly reflection: Reflection | undefined;
  /** Absent if no texture is used. */
  readonly sampler: Sampler | undefined;
}

/** For each light in force, the matrix from its coordinates to the world's. */
function lightMatrices({ lighting }: Appearance, locals: readonly Matrix[], view: View): Matrix[] {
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

/** The materials of one view, each made once. */
export class Materials {
  readonly #view: View;
  readonly #style: Style & WarningOptions;
  readonly #known = new Map<Appearance, { made: ShadingMaterial; lightFrames?: unknown }>();
  readonly #inherit = rememberingInheritance();

  constructor(view: View, style: Style & WarningOptions) {
    this.#view = view, this.#style = style;
  }

  /** The material under `outer`, of faces that have the appearance `own` or none. */
  of(outer: Appearance, own?: Appearance, lightFrames?: readonly Matrix[]): ShadingMaterial {
    const appearance = own ? this.#inherit(outer, own) : outer, known = this.#known.get(appearance);
    if (known && known.lightFrames === lightFrames) return known.made;
    const made = this.#make(appearance, lightFrames);
    this.#known.set(appearance, { made, lightFrames });
    return made;
  }

  #make(appearance: Appearance, lightFrames: readonly Matrix[] = []): ShadingMaterial {
    const { shading = "flat", material } = appearance, view = this.#view, style = this.#style;
    const isLit = shading !== "constant" && shading !== "csmooth";
    const frames = lightMatrices(appearance, lightFrames, view);
    return {
      face: appearance.face !== false,
      backcull: !!appearance.backcull,
      transparent: !!appearance.transparent,
      blends: shading !== "constant" && shading !== "flat",
      smooth: shading === "smooth",
      base: Float64Array.from([...material?.diffuse ?? [1, 1, 1], material?.alpha ?? 1], clamped),
      forcesColor: isOverride(material, "diffuse"),
      forcesAlpha: isOverride(material, "alpha"),
      reflection: isLit ? reflectionOf(appearance, frames, view, style) : undefined,
      sampler: createSampler(appearance, style),
    };
  }
}
