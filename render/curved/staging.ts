/** Staging in a space and a model: from inside, or as Euclidean geometry in the unit sphere. */

import { warn } from "../../core/warnings.ts";
import type { Light, Lighting } from "../../geometry/model/appearance.ts";
import { cross, unit } from "../../geometry/math/axes.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { DiscreteGroup, Geom, Space } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import { leavesBall } from "../../geometry/spaces/outside_ball.ts";
import { curvatureOf, isIsometry } from "../../geometry/spaces/space.ts";
import type { Size } from "../../image/resize.ts";
import { type Mapped, mappedScene } from "./conformal_scene.ts";
import { CREASE } from "../setup/creases.ts";
import { attitudeOf, isDisc, type Outlook, outlookOn, type Scatter, scatterOf } from "./framing.ts";
import { type Air, curvedLight, hazeOf } from "./light.ts";
import {
  type Declared,
  declaredBy,
  drawDistanceOf,
  tooFar,
  unitSphere,
  withGroupsSettled,
} from "./scene.ts";
import type { Style } from "../raster/framebuffer.ts";
import { frontOf, upOf } from "../setup/framing.ts";
import { withLens } from "../setup/lens.ts";
import { type Look, ownLook } from "../setup/style.ts";
import type { CheckedOptions } from "../setup/options.ts";
import { Latest, type Stage, type Stager } from "../setup/staging.ts";
import { Statistics } from "../setup/statistics.ts";
import { viewOf } from "../setup/view.ts";

/** The space that geometry is in, and how it is shown. */
export interface Setting {
  readonly space: Space;
  readonly model: NonNullable<CheckedOptions["model"]>;
  /** The first discrete group, if there is one. */
  readonly group?: DiscreteGroup;
}

/** A stage with what stands on it. */
export interface Scene extends Stage {
  readonly geom: Geom;
  /** Present if light that goes the long way round is drawn too, and how. */
  readonly farStyle?: Style;
}

const Y: Vec3 = [0, 1, 0], Z: Vec3 = [0, 0, 1];
const NIGHT: Vec3 = [0.07, 0.08, 0.13], GLOW: Vec3 = [0.3, 0.3, 0.32];
/** Fog leaves e to the minus this of what is farthest: in a tiling, and in any other scene. */
const FOG_AMID = 1.9, FOG_BEHIND = 0.5;
/** The density of fog around a camera that may be anywhere. */
const FOG_IN_FLIGHT = 0.3;
/** A light at the eye, and a warm one above and to the left of it at this share of the focus. */
const KEY_OFFSET = 0.3;

/** From the middle towards the eye: along no axis of symmetry of the common tilings. */
function askew(up: Vec3): Vec3 {
  const front = frontOf(up), right = cross(up, front);
  const part = (k: number) => 0.33 * right[k] + 0.2 * up[k] + front[k];
  return [part(0), part(1), part(2)];
}

/** The unit sphere, with its poles along `up`. */
function globe(up: Vec3): Geom {
  if (up[1] === 1) return unitSphere();
  return {
    kind: "instance",
    geom: unitSphere(),
    transform: { matrix: attitudeOf(frontOf(up), up) },
  };
}

function isPlacedIn(camera: Camera, space: Space): boolean {
  return isIsometry(viewOf(camera, 1, 1).cameraToWorld, { space, tolerance: 1e-3 });
}

/** `camera`, with what Geomview has in a curved space for what it leaves out. */
function withSpaceDefaults(camera: Camera, space: Space): Camera {
  if (space === "euclidean") return camera;
  const isRound = space === "spherical", { near = isRound ? 0.05 : undefined } = camera;
  const { fov = isRound && camera.halfYField === undefined ? 90 : undefined } = camera;
  const { far = isRound ? -near! : undefined } = camera;
  const matrix = translation([0, 0, isRound ? 0.5 : 2.5], { space });
  const isPlaced = camera.cameraToWorld?.matrix ?? camera.worldToCamera?.matrix;
  return { ...camera, fov, near, far, ...!isPlaced && { cameraToWorld: { matrix } } };
}

function lightsFor({ focus = 1 }: Camera, space: Space): Light[] {
  const reach = KEY_OFFSET * (space === "euclidean" ? focus : Math.min(focus, 1));
  return [
    { color: [0.52, 0.53, 0.56], position: [0, 0, 0, 1], location: "camera" },
    { color: [0.37, 0.35, 0.32], position: [-reach, 1.5 * reach, 0, 1], location: "camera" },
  ];
}

/** `style` lit within the space, with the fog of its lighting on lines too if `isHazy`. */
function within(style: Style, air: Air, isHazy: boolean): Style {
  const haze = isHazy ? hazeOf(air, style.appearance?.lighting ?? {}) : undefined;
  const curvature = curvatureOf(air.space);
  return { ...style, lightModel: curvedLight(air), haze, curvature, skips: tooFar(air.space) };
}

function relit({ style, background }: Look, lighting: Lighting): Look {
  const appearance = {
    ...style.appearance,
    lighting: { ...style.appearance?.lighting, ...lighting },
  };
  return { background, style: { ...style, appearance } };
}

/** The radius to frame, if a few points are so far out that framing all would shrink the rest. */
function coreRadius({ points }: Scatter): number | undefined {
  const radii = points.filter((p) => p[3] > 0).map(([x, y, z, w]) => Math.hypot(x, y, z) / w);
  radii.sort((a, b) => a - b);
  const core = Math.max(1, 1.5 * (radii[Math.floor(0.6 * radii.length)] ?? 0));
  return radii.length < points.length || radii.at(-1)! > 2 * core ? Math.min(core, 6) : undefined;
}

/** Stages geometry in its space, and remembers what it found for as long as that geometry lives. */
export class CurvedStager {
  readonly #stager: Stager;
  readonly #declared = new Latest<Declared>();
  readonly #enumerated = new Latest<Geom>();
  readonly #mapped = new Latest<Mapped>();
  readonly #shown = new Latest<{ geom: Geom; subject: Geom }>();
  readonly #strays = new Latest<boolean>();
  readonly #surveys = new Latest<Statistics>();
  readonly #outlooks = new Latest<Outlook>();

  constructor(stager: Stager) {
    this.#stager = stager;
  }

  /** `geom`, with its groups enumerated as far as the options say. */
  enumerated(geom: Geom, options: CheckedOptions): Geom {
    if (this.#declaredBy(geom, options).groups.length === 0) return geom;
    const inputs = [options.enumDepth, options.enumDistance, options.limits];
    return this.#enumerated.get(geom, inputs, () => withGroupsSettled(geom, options));
  }

  #declaredBy(geom: Geom, options: CheckedOptions): Declared {
    return this.#declared.get(geom, [options.limits], () => declaredBy(geom, options));
  }

  /** The space and the model; none for an ordinary Euclidean picture. */
  settingOf(geom: Geom, options: CheckedOptions): Setting | undefined {
    const setting = this.#chosen(geom, options), { dice, limits } = options;
    // The conformal map cuts such points away, and says so itself.
    const mayStray = setting?.space === "hyperbolic" && setting.model !== "conformal";
    if (
      mayStray && this.#strays.get(geom, [dice, limits], () => leavesBall(geom, { dice, limits }))
    ) {
      warn(options, "outside-ball", "some vertices are outside the unit ball of hyperbolic space");
    }
    return setting;
  }

  #chosen(geom: Geom, options: CheckedOptions): Setting | undefined {
    const declared = this.#declaredBy(geom, options);
    const { space = declared.space ?? "euclidean", model, camera } = options,
      [group] = declared.groups;
    if (model && model !== "virtual") return { space, model, group };
    // Only a tiling has an inside to be seen from in Euclidean space.
    if (space === "euclidean") return model && group ? { space, model, group } : undefined;
    const isAsked = options.space !== undefined || model !== undefined;
    if (!isAsked && camera && !isPlacedIn(camera, space)) return undefined;
    return { space, model: "virtual", group };
  }

  /** The up of an object, as in Euclidean space. A tiling has none, nor has a figure in z = 0. */
  upOf(geom: Geom, { group }: Setting, options: CheckedOptions): Vec3 {
    if (options.up || group) return options.up ?? Y;
    const survey = this.#stager.survey(geom, options), { box, radius } = survey;
    return box && box.max[2] - box.min[2] > 1e-9 * radius ? upOf(survey, options.format) : Y;
  }

  /** What to draw in a picture of `size`, from where and how. */
  stage(geom: Geom, size: Size, setting: Setting, options: CheckedOptions): Scene {
    if (setting.model !== "virtual") return this.#outside(geom, size, setting, options);
    const { space } = setting, { camera } = options;
    const stage = camera
      ? this.#given(geom, size, camera, space, options)
      : this.#framed(geom, size, setting, options);
    const air = { space, color: stage.background },
      isHazy = !camera || options.fog !== undefined ||
        options.look === "own" && space !== "euclidean";
    const isFlat = space === "euclidean" && !isHazy;
    const style = isFlat
      ? { ...stage.style, skips: tooFar(space) }
      : within(stage.style, air, isHazy);
    const farStyle = options.longWay && space === "spherical"
      ? { ...within(stage.style, { ...air, beyond: Math.PI }, isHazy), picks: false }
      : undefined;
    return { ...stage, geom, style, farStyle };
  }

  #given(geom: Geom, size: Size, given: Camera, space: Space, options: CheckedOptions): Stage {
    let camera = withSpaceDefaults(given, space);
    if (!isPlacedIn(camera, space)) {
      warn(
        options,
        "not-isometry",
        `the camera's matrix is no isometry of ${space} space, so the view is distorted`,
      );
    }
    if (options.turn) {
      const { cameraToWorld: placed } = viewOf(camera, 1, 1);
      const matrix = compose(placed, rotation(options.up ?? Y, -options.turn));
      camera = { ...camera, cameraToWorld: { matrix }, worldToCamera: undefined };
    }
    const isOwn = options.look === "own" && space !== "euclidean";
    const { background = isOwn && !camera.background ? NIGHT : undefined } = options;
    const stage = this.#stager.stage(geom, size, {
      ...options,
      camera,
      background,
      turn: undefined,
      up: options.turn === undefined ? options.up : undefined,
    });
    if (isOwn) {
      const attenconst = 1 + (options.fog ?? FOG_IN_FLIGHT);
      const lighting = { ambient: GLOW, lights: lightsFor(camera, space), attenconst };
      return { ...stage, ...relit(stage, lighting) };
    }
    return options.fog === undefined
      ? stage
      : { ...stage, ...relit(stage, { attenconst: 1 + options.fog }) };
  }

  #framed(geom: Geom, size: Size, setting: Setting, options: CheckedOptions): Stage {
    const { direction, fov, turn = 0, background = NIGHT } = options;
    const { space, group } = setting, up = this.upOf(geom, setting, options);
    const outlook = this.#outlooks.get(geom, [space, direction, up, fov], () => {
      const scatter = scatterOf(geom, options);
      const attitude = attitudeOf(direction ?? (isDisc(scatter, space) ? Z : askew(unit(up))), up);
      if (scatter.points.length === 0) {
        warn(options, "nothing-to-frame", "the geometry has no finite point to show");
      }
      return outlookOn(scatter, { space, group, attitude, axis: up, fov });
    });
    const camera = withLens(outlook.camera(turn), { ...options, fov: undefined });
    const { nearest, isTiling } = outlook, reach = group ? drawDistanceOf(group) : Infinity;
    const depth = Math.max(Math.min(outlook.farthest, reach) - nearest, 2 * nearest);
    const { fog = (isTiling ? FOG_AMID : FOG_BEHIND) / depth } = options;
    const look = ownLook(this.#survey(geom, group, options), size, { ...options, background });
    const lighting = {
      ambient: GLOW,
      lights: lightsFor(camera, space),
      attenconst: 1 + fog,
      attenmult2: nearest,
    };
    return { ...relit(look, lighting), camera };
  }

  /** A tiling's look does not depend on its extent, which would take a pass over every copy. */
  #survey(geom: Geom, group: DiscreteGroup | undefined, options: CheckedOptions): Statistics {
    const { dice, limits } = options;
    if (!group) return this.#stager.survey(geom, options);
    return this.#surveys.get(
      geom,
      [dice, limits],
      () => new Statistics(geom, { dice, limits, extent: false }),
    );
  }

  #outside(source: Geom, size: Size, setting: Setting, options: CheckedOptions): Scene {
    const { space, model, group } = setting, { sphere } = options;
    const look = options.camera
      ? this.#stager.lookThrough(source, size, options)
      : ownLook(this.#survey(source, group, options), size, options);
    const { geom: mapped, rest }: Mapped = model === "conformal"
      ? this.#conformal(source, space, look.style, options)
      : { geom: source };
    const up = options.camera ? Y : unit(this.upOf(source, setting, options));
    const shown = { ...look, style: { ...look.style, rest } };
    const { geom, subject } = this.#shown.get(
      mapped,
      [space, model, sphere, !options.camera, up],
      () => {
        const geom: Geom = sphere ? { kind: "list", items: [mapped, globe(up)] } : mapped;
        if (options.camera || space === "euclidean" && model === "projective") {
          return {
            geom,
            subject: geom,
          };
        }
        const radius = space !== "hyperbolic"
          ? coreRadius(scatterOf(mapped, options))
          : sphere || group || rest
          ? 1
          : undefined;
        return { geom, subject: radius ? { kind: "sphere", radius, center: [0, 0, 0] } : geom };
      },
    );
    if (options.camera) {
      const stage = this.#stager.stage(geom, size, options);
      return { ...stage, style: { ...stage.style, rest }, geom };
    }
    const { camera } = this.#stager.stage(subject, size, { ...options, up });
    if (subject === geom || subject.kind !== "sphere") return { ...shown, geom, camera };
    // What reaches out of the framed ball is cut away in front, and shown behind.
    const { focus = 1 } = camera,
      { near = Math.max(focus - 1.6 * subject.radius, focus / 10), far = 1e3 * focus } = options;
    return { ...shown, geom, camera: { ...camera, near, far } };
  }

  #conformal(
    source: Geom,
    space: Space,
    { appearance = {} }: Style,
    options: CheckedOptions,
  ): Mapped {
    const { shading, edge, patchdice } = appearance, { dice, limits, onWarning } = options;
    const { refineCosine: cosine, refineDepth: depth, innerEdges } = options;
    // Of the look, only what shapes the result is baked in, so that lights can move for free.
    const inputs = {
      space,
      cosine,
      depth,
      innerEdges,
      crease: CREASE,
      dice,
      limits,
      appearance: { shading, edge, patchdice },
    };
    return this.#mapped.get(
      source,
      inputs,
      () => mappedScene(source, { ...inputs, model: "conformal", onWarning }),
    );
  }
}
