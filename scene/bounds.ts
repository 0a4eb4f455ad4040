/** The origins, boxes and bounding spheres of a scene's objects, in the universe. */

import { centerOf } from "../geometry/model/bounds.ts";
import { bounds } from "../geometry/model/extent.ts";
import type { Floats, Geom } from "../geometry/model/geom.ts";
import type { Matrix, Vec3 } from "../geometry/math/matrix.ts";
import type { Vec4 } from "../geometry/spaces/space.ts";
import { Statistics } from "../render/setup/statistics.ts";
import { multiplyPoint } from "../geometry/math/vector.ts";
import { parentToUniverse, toParent, toUniverse, UNIVERSE } from "./ids.ts";
import { findObject, limitsOfScene, type Scene, type SceneObject, WORLD } from "./scene.ts";

/** The origin of the coordinates of `id`, in the universe. */
export function originOf(scene: Scene, id: string): Vec4 {
  return multiplyPoint([0, 0, 0, 1], toUniverse(scene, id));
}

/** The objects that `id` stands for or holds, each under its matrix. A camera has none. */
function contentOf(scene: Scene, id: string, matrixOf: (object: SceneObject) => Matrix): Geom {
  const objects = id === WORLD || id === UNIVERSE
    ? scene.objects.filter(({ hidden, alien }) => !hidden && (id === UNIVERSE || !alien))
    : [findObject(scene, id) ?? []].flat();
  const items = objects.map((object): Geom => (
    { kind: "instance", geom: object.geom, transform: { matrix: matrixOf(object) } }
  ));
  return { kind: "list", items };
}

/** The centre, in the universe, of the box that `id` has along the World's axes. */
export function boxCenter(scene: Scene, id: string): Vec4 | undefined {
  const matrixOf = id === UNIVERSE ? ({ id }: SceneObject) => toUniverse(scene, id) : toParent;
  const box = bounds(contentOf(scene, id, matrixOf), { limits: limitsOfScene(scene) });
  if (!box) return undefined;
  const matrix = id === WORLD ? toUniverse(scene, id) : parentToUniverse(scene, id);
  return multiplyPoint(centerOf(box), matrix);
}

function farthest(points: Floats, [x, y, z]: Vec3, unit: number): number {
  let most = 0;
  for (let i = 0; i < points.length; i += 3) {
    const a = (points[i] - x) / unit, b = (points[i + 1] - y) / unit;
    const c = (points[i + 2] - z) / unit, square = a * a + b * b + c * c;
    if (square > most && square < Infinity) most = square;
  }
  return unit * Math.sqrt(most);
}

/** A sphere around `id` in the universe, unless it is empty. A lone point gets some room. */
export function sphereAround(
  scene: Scene,
  id: string,
): { readonly center: Vec3; readonly radius: number } | undefined {
  const geom = contentOf(scene, id, (object) => toUniverse(scene, object.id));
  const stats = new Statistics(geom, { limits: limitsOfScene(scene) }), { center } = stats;
  if (!stats.box) return undefined;
  let radius = 0;
  for (const block of stats.blocks()) {
    radius = Math.max(radius, farthest(block, center, stats.radius));
  }
  return { center, radius: radius > 1e-3 * stats.radius ? radius : stats.radius };
}
