/** The words that name objects and cameras, and the coordinates that belong to them. */

import { OoglError, quoted } from "../core/error.ts";
import type { Transform } from "../geometry/model/geom.ts";
import {
  IDENTITY,
  invert,
  isFiniteMatrix,
  type Matrix,
  multiply,
} from "../geometry/math/matrix.ts";
import { suggestion } from "../core/suggest.ts";
import { undone } from "../render/setup/view.ts";
import { omitUndefined } from "../core/lists.ts";
import {
  DEFAULT_CAMERA,
  findCamera,
  findObject,
  objectOf,
  type Scene,
  type SceneObject,
  withCamera,
  withObject,
  WORLD,
} from "./scene.ts";
import { objectNamed } from "./objects.ts";
import { placeCamera } from "../geometry/model/camera.ts";

/** The id of the coordinates that hold the World and the cameras. */
export const UNIVERSE = "universe";

const idsOf = (items: readonly { id: string }[]) => items.map(({ id }) => id);

const FIXED_WORDS = new Map<string, (scene: Scene) => string[]>([
  ["world", () => [WORLD]],
  ["World", () => [WORLD]],
  ["worldgeom", () => [WORLD]],
  ["allgeoms", ({ objects }) => idsOf(objects)],
  ["g*", ({ objects }) => idsOf(objects)],
  ["allcams", ({ cameras }) => idsOf(cameras)],
  ["c*", ({ cameras }) => idsOf(cameras)],
  ["focus", ({ focus }) => [focus]],
  ["target", ({ target }) => [target]],
  ["targetgeom", ({ targetGeom }) => [targetGeom]],
  ["targetcam", ({ targetCamera, focus }) => [targetCamera ?? focus]],
  ["center", ({ center, target }) => [center ?? target]],
  ["default", () => [DEFAULT_CAMERA]],
  ["defaultcam", () => [DEFAULT_CAMERA]],
]);

/** Words that name coordinates rather than things, and stand for themselves. */
const COORDINATES = [UNIVERSE, "self", "primitive", "bbox-center"];

/** Whether the word stands for all objects or all cameras, of which there may be none. */
export function isPlural(word: string): boolean {
  return ["allgeoms", "g*", "allcams", "c*"].includes(word);
}

/**
 * The ids that a word stands for: an id, a name, or a word such as `world`, `target`, `focus` or
 * `allgeoms`. `universe`, `self`, `primitive` and `bbox-center` stand for themselves. An unknown
 * word gives none.
 */
export function resolveIds(scene: Scene, word: string): string[] {
  if (COORDINATES.includes(word)) return [word];
  const fixed = FIXED_WORDS.get(word);
  if (fixed) {
    const ids = fixed(scene);
    return isPlural(word) ? ids : ids.filter((id) => nameOf(scene, id) !== undefined);
  }
  const hasName = ({ name }: { name: string }) => name === word;
  const found = findObject(scene, word) ?? findCamera(scene, word) ??
    objectNamed(scene, word) ?? scene.cameras.find(hasName) ?? [scene.world].find(hasName);
  return found ? [found.id] : [];
}

/** As {@linkcode resolveIds}. @throws {OoglError} For an unknown word. */
export function requireIds(scene: Scene, word: string): string[] {
  const ids = resolveIds(scene, word);
  if (ids.length > 0 || isPlural(word)) return ids;
  const names = [...scene.objects, ...scene.cameras].map(({ name }) => name);
  throw new OoglError(`there is no object or camera ${quoted(word)}${suggestion(word, names)}`);
}

/** The one id that a word stands for. @throws {OoglError} If it stands for none or several. */
export function resolveId(scene: Scene, word: string): string {
  const ids = requireIds(scene, word);
  if (ids.length === 1) return ids[0];
  throw new OoglError(`${quoted(word)} stands for ${ids.length} things, where one is needed`);
}

/** The World's models, or any other object itself. */
export function membersOf({ objects }: Scene, id: string): string[] {
  return id === WORLD ? objects.filter(({ alien }) => !alien).map((object) => object.id) : [id];
}

/** The name of the object or camera that has this id. */
export function nameOf(scene: Scene, id: string): string | undefined {
  return (findObject(scene, id) ?? findCamera(scene, id))?.name;
}

/** An object's placement, or a camera's `cameraToWorld`. */
export function placementOf(scene: Scene, id: string): Matrix {
  const camera = findCamera(scene, id)?.camera;
  if (!camera) return objectOf(scene, id).placement;
  if (camera.worldToCamera?.matrix) return undone(camera.worldToCamera.matrix, "worldtocam");
  return placeCamera(camera)!;
}

/** The scene with an object's placement, or a camera's `cameraToWorld`, replaced. */
export function withPlacement(scene: Scene, id: string, matrix: Matrix): Scene {
  return withTransform(scene, id, { matrix });
}

/** As {@linkcode withPlacement}. A transform with a name goes on following that handle. */
export function withTransform(scene: Scene, id: string, transform: Transform): Scene {
  const { name, matrix = IDENTITY } = transform;
  if (!isFiniteMatrix(matrix)) {
    throw new OoglError(`the placement of ${quoted(nameOf(scene, id) ?? id)} would not be finite`);
  }
  if (!findCamera(scene, id)) {
    return withObject(scene, id, ({ placementHandle }) => (
      { placement: matrix, ...placementHandle !== name && { placementHandle: name } }
    ));
  }
  return withCamera(scene, id, ({ camera: { worldToCamera: _, ...camera } }) => ({
    camera: { ...camera, cameraToWorld: omitUndefined({ name, matrix }) },
  }));
}

/** From an object's own coordinates to those in which it is placed. */
export function toParent({ normalizer, placement }: SceneObject): Matrix {
  return multiply(normalizer, placement);
}

/** The World for one of its models, and else the universe. */
export function parentOf(scene: Scene, id: string): string {
  return id !== WORLD && findObject(scene, id)?.alien === false ? WORLD : UNIVERSE;
}

/** From the coordinates in which `id` is placed to the universe's. */
export function parentToUniverse(scene: Scene, id: string): Matrix {
  return parentOf(scene, id) === WORLD ? scene.world.placement : IDENTITY;
}

/**
 * From the own coordinates of an object or camera to the universe's: normalization, then placement,
 * then the World's placement.
 */
export function toUniverse(scene: Scene, id: string): Matrix {
  if (id === UNIVERSE) return IDENTITY;
  const object = findObject(scene, id);
  if (!object || id === WORLD) return placementOf(scene, id);
  return multiply(toParent(object), parentToUniverse(scene, id));
}

function invertNamed(matrix: Matrix, name: string): Matrix {
  const inverse = invert(matrix);
  if (!inverse) throw new OoglError(`the coordinates of ${quoted(name)} are singular`);
  return inverse;
}

/** The inverse of {@linkcode toUniverse}. @throws {OoglError} If there is none. */
export function fromUniverse(scene: Scene, id: string): Matrix {
  return invertNamed(toUniverse(scene, id), nameOf(scene, id) ?? id);
}

/** The scene in which {@linkcode toUniverse} gives `matrix`, by a change of placement alone. */
export function withToUniverse(scene: Scene, id: string, matrix: Matrix): Scene {
  const object = findObject(scene, id);
  if (!object || id === WORLD) return withPlacement(scene, id, matrix);
  const inParent = multiply(matrix, invertNamed(parentToUniverse(scene, id), scene.world.name));
  return withPlacement(scene, id, multiply(invertNamed(object.normalizer, object.name), inParent));
}
