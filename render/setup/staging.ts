/** What is to be drawn, from where and how: all that is settled before the first pixel. */

import { warn } from "../../core/warnings.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import type { Size } from "../../image/resize.ts";
import { seenFromFourSpace } from "./four_space.ts";
import { cameraOf, type Fit, fit } from "./framing.ts";
import { withLens } from "./lens.ts";
import { geomviewLook, type Look, ownLook } from "./style.ts";
import type { CheckedOptions } from "./options.ts";
import { Statistics } from "./statistics.ts";
import { viewOf } from "./view.ts";

/** A look and a camera. */
export interface Stage extends Look {
  readonly camera: Camera;
}

/** The last value made for each geometry, which is made anew when its inputs change. */
export class Latest<T> {
  readonly #entries = new WeakMap<Geom, { key: string; value: T }>();

  get(geom: Geom, inputs: unknown, make: () => T): T {
    const key = JSON.stringify(inputs), known = this.#entries.get(geom);
    if (known && known.key === key) return known.value;
    const value = make();
    this.#entries.set(geom, { key, value });
    return value;
  }
}

/** Stages geometry, and remembers what it found for as long as that geometry lives. */
export class Stager {
  readonly #finite = new Latest<Geom>();
  readonly #surveys = new Latest<Statistics>();
  readonly #counts = new Latest<Statistics>();
  readonly #fits = new Latest<Fit>();

  /** `geom`, or if it is to be framed and runs to infinity, a view of it that does not. */
  finite(geom: Geom, options: CheckedOptions): Geom {
    const { camera, dice, limits } = options;
    if (camera || geom.kind === "volume" || !this.survey(geom, options).isUnbounded) return geom;
    const text = "some vertices have w ≤ 0, so the model is shown as seen from 4-D space; " +
      "with a camera, w is a divisor";
    warn(options, "four-dimensional", text);
    return this.#finite.get(geom, [dice, limits], () => seenFromFourSpace(geom, { dice, limits }));
  }

  /** The look and the camera for a picture of `size`. */
  stage(geom: Geom, size: Size, options: CheckedOptions): Stage {
    const { camera } = options;
    const stage = camera
      ? this.#given(geom, size, camera, options)
      : this.#framed(geom, size, options);
    // Framing has allowed for the field of view already.
    return { ...stage, camera: withLens(stage.camera, { ...options, fov: camera && options.fov }) };
  }

  /** What framing and the look need to know of `geom`. */
  survey(geom: Geom, { dice, limits }: CheckedOptions): Statistics {
    return this.#surveys.get(geom, [dice, limits], () => new Statistics(geom, { dice, limits }));
  }

  #framed(geom: Geom, size: Size, options: CheckedOptions): Stage {
    const survey = this.survey(geom, options);
    if (!survey.box) warn(options, "nothing-to-frame", "the geometry has no finite point to show");
    if (survey.dimension > 3) {
      const text = `only the first 3 of ${survey.dimension} coordinates are drawn; ` +
        "project the geometry to see the others";
      warn(options, "hidden-dimensions", text);
    }
    const { direction, up, format, fov, turn, boundingBox, projection, dice } = options;
    const aspect = size.width / size.height, perspective = projection !== "orthographic";
    const framing = { aspect, direction, up, format, perspective, fov, boundingBox };
    const inputs = [framing, turn === undefined, dice];
    const fitted = this.#fits.get(geom, inputs, () => fit(survey, { ...framing, turn }));
    return { ...ownLook(survey, size, options), camera: cameraOf(fitted, survey.center, turn) };
  }

  /** The look of a picture through a given camera. */
  lookThrough(geom: Geom, size: Size, options: CheckedOptions): Look {
    if (options.look !== "own") return geomviewLook(options);
    const { subject = geom, dice, limits } = options, given = options.camera?.background;
    // Only the length of normals depends on the extent, which takes a pass over every copy.
    const survey = options.normals
      ? this.survey(subject, options)
      : this.#counts.get(subject, [dice, limits], () =>
        new Statistics(subject, { dice, limits, extent: false }));
    const { background = given && [given[0], given[1], given[2]] } = options;
    return ownLook(survey, size, { ...options, background });
  }

  #given(geom: Geom, size: Size, camera: Camera, options: CheckedOptions): Stage {
    const look = this.lookThrough(geom, size, options), { turn, up } = options;
    if (options.direction) {
      warn(options, "unused-direction", "the view direction is not used, since there is a camera");
    }
    if (up && turn === undefined) {
      warn(
        options,
        "unused-up",
        "the up direction is not used, since there is a camera and no turn",
      );
    }
    if (!turn) return { ...look, camera };
    // The camera and the lights go round the other way, so that the world stays the model's.
    const { cameraToWorld: placed } = viewOf(camera, 1, 1),
      { center } = this.survey(geom, options);
    const spin = rotation(up ?? [placed[4], placed[5], placed[6]], -turn);
    const toOrigin = translation([-center[0], -center[1], -center[2]]);
    const matrix = compose(placed, toOrigin, spin, translation(center));
    const { appearance } = look.style, lighting = appearance?.lighting;
    const lights = lighting?.lights?.map(({ position: p = [0, 0, 1, 0], ...light }) => {
      if (light.location === "camera") return { ...light, position: p };
      const part = (k: number) => p[0] * spin[k] + p[1] * spin[4 + k] + p[2] * spin[8 + k];
      return { ...light, position: [part(0), part(1), part(2), 0] };
    });
    return {
      background: look.background,
      style: { ...look.style, appearance: { ...appearance, lighting: { ...lighting, lights } } },
      camera: { ...camera, cameraToWorld: { matrix }, worldToCamera: undefined },
    };
  }
}
