/** Appearances made ready for shading. */

import { type Appearance, inheritAppearance, isOverride } from "../../geometry/model/appearance.ts";
import { IDENTITY, type Matrix } from "../../geometry/math/matrix.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Sampler, Style } from "../raster/framebuffer.ts";
import { euclideanLight, type Lamp } from "./lighting.ts";
import { createSampler } from "./texture.ts";
import type { View } from "../setup/view.ts";
import { clamped } from "./output.ts";

/** All that an appearance says about faces, under one camera. */
export interface Finish {
  readonly face: boolean;
  readonly backcull: boolean;
  readonly transparent: boolean;
  /** Whether colours blend across a face. */
  readonly blends: boolean;
  /** Whether normals do. */
  readonly smooth: boolean;
  /** The material's red, green, blue and alpha. */
  readonly base: Float64Array;
  /** Whether these beat the colours of the mesh. */
  readonly forcesColor: boolean;
  readonly forcesAlpha: boolean;
  /** Absent if faces are not lit. */
  readonly lamp: Lamp | undefined;
  /** Absent if no texture is used. */
  readonly sampler: Sampler | undefined;
}

/** The finishes of one frame. */
export class Finishes {
  readonly #view: View;
  readonly #style: Style;
  readonly #known = new Map<Appearance, { finish: Finish; lightFrames?: readonly Matrix[] }>();
  readonly #inherited = new Map<Appearance, Map<Appearance, Appearance>>();

  constructor(view: View, style: Style) {
    this.#view = view, this.#style = style;
  }

  /** The finish under `outer`, of faces that have the material `own` or none. */
  of(outer: Appearance, own?: Appearance, lightFrames?: readonly Matrix[]): Finish {
    const appearance = own ? this.#inherit(outer, own) : outer, known = this.#known.get(appearance);
    if (known && known.lightFrames === lightFrames) return known.finish;
    const finish = this.#make(appearance, lightFrames);
    this.#known.set(appearance, { finish, lightFrames });
    return finish;
  }

  #inherit(outer: Appearance, own: Appearance): Appearance {
    const below = remembered(this.#inherited, outer, () => new Map<Appearance, Appearance>());
    return remembered(below, own, () => inheritAppearance(outer, own));
  }

  #make(appearance: Appearance, lightFrames: readonly Matrix[] = []): Finish {
    const { shading = "flat", material } = appearance;
    const lit = shading !== "constant" && shading !== "csmooth";
    return {
      face: appearance.face !== false,
      backcull: !!appearance.backcull,
      transparent: !!appearance.transparent,
      blends: shading !== "constant" && shading !== "flat",
      smooth: shading === "smooth",
      base: Float64Array.from([...material?.diffuse ?? [1, 1, 1], material?.alpha ?? 1], clamped),
      forcesColor: isOverride(material, "diffuse"),
      forcesAlpha: isOverride(material, "alpha"),
      lamp: lit ? this.#lamp(appearance, lightFrames) : undefined,
      sampler: createSampler(appearance, this.#style),
    };
  }

  #lamp(appearance: Appearance, lightFrames: readonly Matrix[]): Lamp {
    const view = this.#view, { lightModel = euclideanLight, perPixel = false } = this.#style;
    const lights = appearance.lighting?.lights ?? [];
    // `replacelights` drops lights from the front, so those in force have the last frames.
    let next = lightFrames.length - lights.filter((light) => light.location === "local").length;
    const frames = lights.map(({ location }) => {
      if (location === "local") return lightFrames[next++] ?? IDENTITY;
      return location === "camera" ? view.cameraToWorld : IDENTITY;
    });
    return lightModel({ appearance, view, frames, perPixel });
  }
}
