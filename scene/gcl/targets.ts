/** The objects, cameras and parts that a command applies to. */

import { OoglError, quoted } from "../../core/error.ts";
import { type List, numberOf } from "../../formats/gcl/values.ts";
import { membersOf, requireIds, resolveId } from "../ids.ts";
import {
  cameraOf,
  type Change,
  findCamera,
  findObject,
  type Scene,
  type SceneCamera,
  type SceneObject,
  withObject,
  WORLD,
} from "../scene.ts";

/** The ids of the objects and cameras that a word stands for. */
export function thingIds(scene: Scene, word: string): string[] {
  const ids = requireIds(scene, word);
  if (ids.every((id) => findObject(scene, id) ?? findCamera(scene, id))) return ids;
  throw new OoglError(`${quoted(word)} is not an object or a camera`);
}

/** Whether the word stands for all objects. */
function isAllGeoms(word: string): boolean {
  return word === "allgeoms" || word === "g*";
}

/** The word for what is looked at or moved as a whole. All objects together are the World. */
export function asWhole(word: string): string {
  return isAllGeoms(word) ? WORLD : word;
}

/** The ids whose placements a word stands for. All objects are the World and its members. */
export function placedIds(scene: Scene, word: string): string[] {
  if (!isAllGeoms(word)) return thingIds(scene, word);
  return [WORLD, ...membersOf(scene, WORLD)];
}

/** The ids of the cameras that a word stands for. */
export function cameraIds(scene: Scene, word: string): string[] {
  const ids = requireIds(scene, word);
  if (ids.every((id) => findCamera(scene, id))) return ids;
  throw new OoglError(`${quoted(word)} is not a camera`);
}

/** The one camera that a word stands for. */
export function resolveCamera(scene: Scene, word: string): SceneCamera {
  return cameraOf(scene, resolveId(scene, word));
}

type Step = (scene: Scene, id: string) => Scene;

function forEach(
  idsOf: typeof thingIds,
): (scene: Scene, word: string, step: Step) => { scene: Scene } {
  return (scene, word, step) => ({
    scene: idsOf(scene, word).reduce((now, id) => step(now, id), scene),
  });
}

/** These apply a step to each id that a word stands for. */
export const eachThing = forEach(thingIds);
export const eachPlaced = forEach(placedIds);
export const eachCamera = forEach(cameraIds);

/** As {@linkcode eachThing}, but all objects include the World, which new ones follow. */
export function eachSetting(scene: Scene, word: string, step: Step): { scene: Scene } {
  return eachThing(isAllGeoms(word) ? step(scene, WORLD) : scene, word, step);
}

/** Changes members of each object that `word` stands for. */
export function changeObjects(
  scene: Scene,
  word: string,
  change: Change<SceneObject>,
): { scene: Scene } {
  return eachSetting(scene, word, (now, id) => withObject(now, id, change));
}

/** The indices in a path to a part of an object. */
export function pathOf(list: List): number[] {
  return list.map((item) => {
    const index = numberOf(item) ?? NaN;
    if (Number.isInteger(index) && index >= 0) return index;
    throw new OoglError("a path is a list of whole numbers from 0");
  });
}
