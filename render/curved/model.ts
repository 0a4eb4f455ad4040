/** The space that geometry is in, and the model in which it is shown. */

import { warn } from "../../core/warnings.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { DiscreteGroup, Geom, Space } from "../../geometry/model/geom.ts";
import type { Vec3 } from "../../geometry/math/matrix.ts";
import { leavesBall } from "../../geometry/spaces/outside_ball.ts";
import { isIsometry } from "../../geometry/spaces/space.ts";
import { cached, type SetupOptions } from "../setup/options.ts";
import { upOf } from "../setup/framing.ts";
import { statisticsOf } from "../setup/statistics.ts";
import { viewOf } from "../setup/view.ts";
import { declaredBy } from "./groups.ts";

export interface SpaceModel {
  readonly space: Space;
  readonly model: NonNullable<SetupOptions["model"]>;
  /** The first discrete group, if there is one. */
  readonly group?: DiscreteGroup;
}

export function isCameraIn(camera: Camera, space: Space): boolean {
  return isIsometry(viewOf(camera, 1, 1).cameraToWorld, { space, tolerance: 1e-3 });
}

/** The space and the model; none for an ordinary Euclidean picture. */
export function chooseModel(geom: Geom, options: SetupOptions): SpaceModel | undefined {
  const declared = declaredBy(geom, options), { group } = declared;
  const { camera, dice, limits } = options;
  const { space = declared.space ?? "euclidean", model = "virtual" } = options;
  // Only a tiling has an inside to be seen from in Euclidean space.
  if (space === "euclidean" && model === "virtual" && !(options.model && group)) return undefined;
  if (!options.space && !options.model && camera && !isCameraIn(camera, space)) return undefined;
  // The conformal map cuts such points away, and says so itself.
  const mayStray = space === "hyperbolic" && model !== "conformal";
  if (mayStray && cached(geom, ["strays"], options, () => leavesBall(geom, { dice, limits }))) {
    warn(options, "outside-ball", "some vertices are outside the unit ball of hyperbolic space");
  }
  return { space, model, group };
}

/** The up of an object. In a model it is y for a tiling, which has none, and for a figure in z = 0. */
export function chooseUp(geom: Geom, model: SpaceModel | undefined, options: SetupOptions): Vec3 {
  if (options.up || model?.group) return options.up ?? [0, 1, 0];
  const stats = statisticsOf(geom, options), { box, radius } = stats;
  const isFlat = !(box && box.max[2] - box.min[2] > 1e-9 * radius);
  return model && isFlat ? [0, 1, 0] : upOf(stats, options.format);
}
