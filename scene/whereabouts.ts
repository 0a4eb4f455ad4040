/** Where the things of a scene are in the universe, and how much room they take. */

import { bounds } from "../geometry/model/extent.ts";
import type { Floats, Geom } from "../geometry/model/geom.ts";
import { type Matrix, multiply, type Vec3 } from "../geometry/math/matrix.ts";
import type { Vec4 } from "../geometry/spaces/space.ts";
import { Statistics } from "../render/setup/statistics.ts";
import { parentToUniverse, toUniverse, UNIVERSE } from "./ids.ts";
import { limitsOfScene } from "./limits.ts";
import { findObject, type Scene, type SceneObject, WORLD } from "./scene.ts";

/** The row vector `point` times a matrix. */
export function movePoint([x, y, z, w]: Vec4, m: Matrix): Vec4 {
  const part = (i: number): number => x * m[i] + y * m[4 + i] + z * m[8 + i] + w * m[12 + i];
  return [part(0), part(1), part(2), part(3)];
}

/** The origin of the coordinates of `id`, in the universe. */
export function originOf(scene: Scene, id: string): Vec4 {
  return movePoint([0, 0, 0, 1], toUniverse(scene, id));
}

/** The objects that `id` stands for or holds. A camera has none. */
function contentOf(scene: Scene, id: string): readonly SceneObject[] {
  if (id !== WORLD && id !== UNIVERSE) return [findObject(scene, id) ?? []].flat();
  return scene.objects.filter(({ hidden, alien }) => !hidden && (id === UNIVERSE || !alien));
}

function placed(objects: readonly SceneObject[], place: (object: SceneObject) => Matrix): Geom {
  const items = objects.map((object): Geom => (
    { kind: "instance", geom: object.geom, transform: { matrix: place(object) } }
  ));
  return { kind: "list", items };
}

/** The centre, in the universe, of the box that `id` has along the World's axes. */
export function boxCenter(scene: Scene, id: string): Vec4 | undefined {
  const geom = placed(
    contentOf(scene, id),
    (object) =>
      id === UNIVERSE
        ? toUniverse(scene, object.id)
        : multiply(object.normalizer, object.placement),
  );
  const box = bounds(geom, { limits: limitsOfScene(scene) });
  if (!box) return undefined;
  const [x, y, z] = box.min.map((low, k) => low / 2 + box.max[k] / 2);
  return movePoint(
    [x, y, z, 1],
    id === WORLD ? toUniverse(scene, id) : parentToUniverse(scene, id),
  );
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
  const geom = placed(contentOf(scene, id), (object) => toUniverse(scene, object.id));
  const stats = new Statistics(geom, { limits: limitsOfScene(scene) }), { center } = stats;
  if (!stats.box) return undefined;
  let radius = 0;
  for (const block of stats.blocks()) {
    radius = Math.max(radius, farthest(block, center, stats.radius));
  }
  return { center, radius: radius > 1e-3 * stats.radius ? radius : stats.radius };
}
