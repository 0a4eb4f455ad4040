/** The draw list of an ordinary picture: through a given camera, or through one that frames it. */

import { warn } from "../../core/warnings.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { multiplyPoint, scale } from "../../geometry/math/vector.ts";
import { compose, rotation, translation } from "../../geometry/transform/motions.ts";
import type { Size } from "../../image/resize.ts";
import { cached, type SetupOptions } from "./options.ts";
import type { DrawList } from "./draw_list.ts";
import { cameraOf, fit } from "./framing.ts";
import { viewOf, withLens } from "./view.ts";
import { statisticsOf } from "./statistics.ts";
import { ownStyle, styleWithCamera, withLighting } from "./style.ts";

export function warnOfNothingToFrame(options: SetupOptions): void {
  warn(options, "nothing-to-frame", "the geometry has no finite point to show");
}

/** The camera that shows all of `geom`. */
export function frameCamera(geom: Geom, { width, height }: Size, options: SetupOptions): Camera {
  const stats = statisticsOf(geom, options);
  if (!stats.box) warnOfNothingToFrame(options);
  if (stats.dimension > 3) {
    const text = `only the first 3 of ${stats.dimension} coordinates are drawn; ` +
      "project the geometry to see the others";
    warn(options, "hidden-dimensions", text);
  }
  const { direction, up, format, fov, turn, boundingBox, fitBall, projection } = options;
  const aspect = width / height, perspective = projection !== "orthographic";
  const framing = { aspect, direction, up, format, perspective, fov, boundingBox, fitBall };
  const make = () => fit(stats, { ...framing, turn });
  const fitted = cached(geom, ["fit", framing, turn === undefined], options, make);
  // Framing has allowed for the field of view already.
  return withLens(cameraOf(fitted, stats.center, turn), { ...options, fov: undefined });
}

/** The draw list through `camera`, but for the option `turn`. */
export function listThrough(
  geom: Geom,
  size: Size,
  camera: Camera,
  options: SetupOptions,
): DrawList {
  const style = styleWithCamera(geom, size, options);
  const unused = "is not used, since there is a camera";
  if (options.direction) warn(options, "unused-direction", `the view direction ${unused}`);
  if (options.up && options.turn === undefined) {
    warn(options, "unused-up", `the up direction ${unused} and no turn`);
  }
  return { ...style, geom, camera: withLens(camera, options) };
}

/** The camera and the lights go round the other way, so that the world stays the model's. */
function turned(list: DrawList, degrees: number, options: SetupOptions): DrawList {
  const { cameraToWorld: m } = viewOf(list.camera, 1, 1);
  const { center } = statisticsOf(list.geom, options);
  const spin = rotation(options.up ?? [m[4], m[5], m[6]], -degrees);
  const matrix = compose(m, translation(scale(center, -1)), spin, translation(center));
  const lights = list.appearance?.lighting?.lights?.map(({ position = [0, 0, 1, 0], ...light }) => (
    { ...light, position: light.location === "camera" ? position : multiplyPoint(position, spin) }
  ));
  const camera = { ...list.camera, cameraToWorld: { matrix }, worldToCamera: undefined };
  return { ...withLighting(list, { lights }), camera };
}

export function listEuclidean(geom: Geom, size: Size, options: SetupOptions): DrawList {
  if (options.camera) {
    const list = listThrough(geom, size, options.camera, options);
    return options.turn ? turned(list, options.turn, options) : list;
  }
  const camera = frameCamera(options.framed ?? geom, size, options);
  return { ...ownStyle(statisticsOf(geom, options), size, options), geom, camera };
}
