/** Placements in N dimensions: of objects, and of the clusters to which cameras belong. */

import { OoglError } from "../core/error.ts";
import { checkLimit } from "../core/limits.ts";
import type { NTransform } from "../geometry/model/geom.ts";
import { entryOf, type Matrix, multiplyN, toNTransform } from "../geometry/math/matrix.ts";
import { IDENTITY_N, inverseN } from "./axes.ts";
import { parentOf, placementOf, resolveId, toParent, UNIVERSE } from "./ids.ts";
import {
  findCamera,
  findObject,
  limitsOfScene,
  objectOf,
  type Scene,
  withCamera,
  withObject,
} from "./scene.ts";
import { type Motion, motionMatrix, resolveMotion } from "./motion.ts";
import { withMembers } from "./objects.ts";

/** What a camera shows as x, y, z and the divisor until it is told otherwise. */
export const FIRST_AXES: readonly number[] = [1, 2, 3, 0];
/** The cluster of a camera that has been given no other. */
export const FIRST_CLUSTER = "default";

function square(size: number, entry: (i: number, j: number) => number): NTransform {
  const values = Array.from({ length: size * size }, (_, at) => entry(at / size | 0, at % size));
  return { rows: size, columns: size, values };
}

/** The product of `factors`, each cut or extended to the scene's dimension. The first applies first. */
export function productN(scene: Scene, ...factors: readonly NTransform[]): NTransform {
  const size = Math.max(scene.dimension, 3) + 1, options = { limits: limitsOfScene(scene) };
  return [IDENTITY_N, ...factors]
    .map((t) => square(size, (i, j) => entryOf(t, i, j)))
    .reduce((a, b) => multiplyN(a, b, options));
}

/** From the coordinates that `from` takes to the universe's, to those that `to` does. */
export function quotientN(scene: Scene, from: NTransform, to: NTransform): NTransform {
  return productN(scene, from, inverseN(to, Math.max(scene.dimension, 3)));
}

/** An object's ntransform, or that of a camera's cluster. */
export function placementN(scene: Scene, id: string): NTransform {
  if (id === UNIVERSE) return IDENTITY_N;
  const camera = findCamera(scene, id);
  if (camera) return scene.clusters.get(camera.cluster ?? FIRST_CLUSTER) ?? IDENTITY_N;
  return objectOf(scene, id).ntransform ?? IDENTITY_N;
}

/** The scene with an object's ntransform, or that of a camera's cluster, replaced. */
export function withPlacementN(scene: Scene, id: string, ntransform: NTransform): Scene {
  if (!ntransform.values.every(Number.isFinite)) {
    throw new OoglError("the ntransform would not be finite");
  }
  const camera = findCamera(scene, id);
  if (!camera) return withObject(scene, id, { ntransform });
  const { cluster = FIRST_CLUSTER } = camera;
  const clusters = new Map(scene.clusters).set(cluster, ntransform);
  return withMembers(withCamera(scene, id, { cluster }), { clusters });
}

/** The ntransform of an object followed by the World's, or that of a camera's cluster. */
export function toUniverseN(scene: Scene, id: string): NTransform {
  return productN(scene, placementN(scene, id), placementN(scene, parentOf(scene, id)));
}

/** A 4×4 matrix that acts on the three axes that `id` shows, and leaves the others alone. */
function embedded(scene: Scene, id: string, matrix: Matrix): NTransform {
  const [x, y, z, w = 0] = findCamera(scene, id)?.axes ?? FIRST_AXES, axes = [x, y, z, w];
  return square(scene.dimension + 1, (i, j) => {
    const row = axes.indexOf(i), column = axes.indexOf(j);
    return row < 0 || column < 0 ? +(i === j) : matrix[4 * row + column];
  });
}

/** All that follows the ntransform of `id` on the way to the universe. */
function outerN(scene: Scene, id: string): NTransform {
  const object = findObject(scene, id);
  if (!object) return IDENTITY_N;
  const placement = toNTransform(toParent(object));
  return productN(scene, placement, frameN(scene, parentOf(scene, id)));
}

/** From the coordinates of `id` to the universe's, by its placements of both kinds. */
function frameN(scene: Scene, id: string): NTransform {
  const inner = findCamera(scene, id) ? embedded(scene, id, placementOf(scene, id)) : IDENTITY_N;
  return productN(scene, inner, placementN(scene, id), outerN(scene, id));
}

/** As `move`, in N dimensions: x, y and z are the three axes that the frame shows. */
export function moveN(scene: Scene, mover: string, motion: Motion): Scene {
  const id = resolveId(scene, mover), { center, frame } = resolveMotion(scene, id, motion);
  const axes = frameN(scene, frame), outer = outerN(scene, id);
  const { rows, values } = quotientN(scene, frameN(scene, center), axes);
  const toCenter = square(rows, (i, j) => i === 0 ? values[j] / values[0] : +(i === j));
  const centered = productN(scene, toCenter, axes);
  const inFrame = quotientN(scene, productN(scene, placementN(scene, id), outer), centered);
  const step = embedded(scene, frame, motionMatrix(motion, "euclidean"));
  const placement = productN(scene, inFrame, step, centered);
  return withPlacementN(scene, id, quotientN(scene, placement, outer));
}

/** The scene viewed in `dimension` dimensions, or with 0 in the ordinary way. */
export function withDimension(scene: Scene, dimension: number): Scene {
  if (dimension !== 0 && !(Number.isInteger(dimension) && dimension >= 3)) {
    throw new OoglError(`the dimension must be 0, or 3 or more, not ${dimension}`);
  }
  const options = { limits: limitsOfScene(scene) };
  checkLimit(options, "elements", (dimension + 1) ** 3, "terms in a product of ntransforms");
  const ids = [scene.defaultCamera, ...scene.cameras].map(({ id }) => id);
  return ids.reduce(
    (now, id) =>
      withCamera(now, id, ({ cluster = FIRST_CLUSTER, axes = FIRST_AXES }) => {
        if (dimension === 0) return { cluster: undefined, axes: undefined };
        return { cluster, axes: Math.max(...axes) > dimension ? FIRST_AXES : axes };
      }),
    withMembers(scene, { dimension }),
  );
}
