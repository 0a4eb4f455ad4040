/** The draw list of a space as it is seen from inside: the virtual model. */

import { warn } from "../../core/warnings.ts";
import type { Light, Lighting } from "../../geometry/model/appearance.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom, Space } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { add, cross, scale, unit } from "../../geometry/math/vector.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import type { Size } from "../../image/resize.ts";
import { cached, type SetupOptions } from "../setup/options.ts";
import type { DrawList } from "../setup/draw_list.ts";
import { listThrough, warnOfNothingToFrame } from "../setup/euclidean.ts";
import { frontOf } from "../setup/framing.ts";
import { viewOf, withLens } from "../setup/view.ts";
import { statisticsOf } from "../setup/statistics.ts";
import { ownStyle, withLighting } from "../setup/style.ts";
import { attitudeOf, findViewpoint, isDisc, samplePoints } from "./framing.ts";
import { chooseUp, drawDistanceOf, isCameraIn, type SpaceModel } from "./model.ts";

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
  return add(add(scale(right, 0.33), scale(up, 0.2)), front);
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

function ownLighting({ focus = 1 }: Camera, space: Space): Lighting {
  const reach = KEY_OFFSET * (space === "euclidean" ? focus : Math.min(focus, 1));
  const lights: Light[] = [
    { color: [0.52, 0.53, 0.56], position: [0, 0, 0, 1], location: "camera" },
    { color: [0.37, 0.35, 0.32], position: [-reach, 1.5 * reach, 0, 1], location: "camera" },
  ];
  return { ambient: GLOW, lights };
}

function throughCamera(geom: Geom, size: Size, space: Space, options: SetupOptions): DrawList {
  let camera = withSpaceDefaults(options.camera!, space);
  if (!isCameraIn(camera, space)) {
    const text = `the camera's matrix is no isometry of ${space} space, so the view is distorted`;
    warn(options, "not-isometry", text);
  }
  if (options.turn) {
    const matrix = compose(
      viewOf(camera, 1, 1).cameraToWorld,
      rotation(options.up ?? Y, -options.turn),
    );
    camera = { ...camera, cameraToWorld: { matrix }, worldToCamera: undefined };
  }
  const isOwn = options.look === "own" && space !== "euclidean";
  const { background = isOwn && !camera.background ? NIGHT : undefined } = options;
  const { fog = isOwn ? FOG_IN_FLIGHT : undefined } = options;
  const list = listThrough(geom, size, camera, { ...options, background });
  if (fog === undefined) return list;
  const lighting = { ...isOwn && ownLighting(camera, space), attenconst: 1 + fog };
  return { ...withLighting(list, lighting), fog: true };
}

function framed(geom: Geom, size: Size, model: SpaceModel, options: SetupOptions): DrawList {
  const { direction, fov, turn = 0, background = NIGHT } = options;
  const { space, group } = model, up = chooseUp(geom, model, options);
  const viewpoint = cached(geom, ["viewpoint", space, direction, up, fov], options, () => {
    const sample = samplePoints(geom, options);
    const attitude = attitudeOf(direction ?? (isDisc(sample, space) ? Z : askew(unit(up))), up);
    if (sample.points.length === 0) warnOfNothingToFrame(options);
    return findViewpoint(sample, { space, group, attitude, axis: up, fov });
  });
  const camera = withLens(viewpoint.camera(turn), { ...options, fov: undefined });
  const { nearest, farthest, isTiling } = viewpoint;
  const reach = group ? drawDistanceOf(group) : Infinity;
  const depth = Math.max(Math.min(farthest, reach) - nearest, 2 * nearest);
  const { fog = (isTiling ? FOG_AMID : FOG_BEHIND) / depth } = options;
  const style = ownStyle(statisticsOf(geom, options, !group), size, { ...options, background });
  const lighting = { ...ownLighting(camera, space), attenconst: 1 + fog, attenmult2: nearest };
  return withLighting({ ...style, geom, camera, fog: true }, lighting);
}

export function listInside(
  geom: Geom,
  size: Size,
  model: SpaceModel,
  options: SetupOptions,
): DrawList {
  const { space } = model;
  const list = options.camera
    ? throughCamera(geom, size, space, options)
    : framed(geom, size, model, options);
  return { ...list, inside: space, longWay: options.longWay && space === "spherical" };
}
