/** Adding, replacing and removing objects and cameras. None of it moves a camera. */

import { OoglError, quoted } from "../core/error.ts";
import { bounds, unionOf } from "../geometry/model/extent.ts";
import type { Geom, Space } from "../geometry/model/geom.ts";
import { IDENTITY } from "../geometry/math/matrix.ts";
import { fitting, type NormalizeMode } from "../geometry/transform/normalize.ts";
import { omitUndefined } from "../core/lists.ts";
import { membersOf, requireIds, resolveId, resolveIds, withPlacement } from "./ids.ts";
import {
  cameraOf,
  checkCamera,
  limitsOfScene,
  NEW_OBJECT,
  objectOf,
  type Scene,
  type SceneCamera,
  type SceneObject,
  withCamera,
  withObject,
  WORLD,
} from "./scene.ts";
import { freeObjectId, swapObject, withMembers } from "./objects.ts";

/** A scene, and the id of what has just been added to it. */
export interface Added {
  /** The new scene. */
  readonly scene: Scene;
  /** The id of the new object or camera. */
  readonly id: string;
}

/** What a new model has other than the defaults. A taken `name` becomes `name<N>`, N its number. */
export type ModelOptions = Partial<Omit<SceneObject, "id" | "geom">>;

function freeName(scene: Scene, name: string, id: string): string {
  while (resolveIds(scene, name).some((other) => other !== id)) name += `<${id.slice(1)}>`;
  return name;
}

/** The object with its `normalizer` brought up to date. */
function renormalize(scene: Scene, object: SceneObject): SceneObject {
  const { normalization: mode, normalizedBox: before, geom } = object;
  if (mode === "keep" || object.id === WORLD) return object;
  const own = mode === "none" ? null : bounds(geom, { limits: limitsOfScene(scene) });
  const box = unionOf(mode === "all" ? before ?? null : null, own);
  return { ...object, normalizedBox: box ?? undefined, normalizer: box ? fitting(box) : IDENTITY };
}

/**
 * The scene with one more model, and that model's id.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * import { createScene } from "./scene.ts";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * strictEqual(addModel(createScene(), ball, { name: "ball" }).id, "g1");
 * ```
 */
export function addModel(scene: Scene, geom: Geom, options: ModelOptions = {}): Added {
  const id = freeObjectId(scene);
  const { normalization, drawBox, boxColor } = scene.world;
  const object = renormalize(scene, {
    ...NEW_OBJECT,
    ...options.alien ? { boxColor } : { normalization, drawBox, boxColor },
    ...omitUndefined(options),
    id,
    name: freeName(scene, options.name ?? geom.name ?? id, id),
    geom,
  });
  return { scene: swapObject(scene, undefined, object), id };
}

/** The scene with another shape for the model of this id or name, which keeps its placement. */
export function replaceModel(scene: Scene, model: string, geom: Geom): Scene {
  const id = resolveId(scene, model);
  if (id === WORLD) throw new OoglError("the World holds the models and has no shape of its own");
  return withObject(scene, id, (object) => renormalize(scene, { ...object, geom }));
}

/** The scene with an object normalized in another way. The World's is the pattern for new ones. */
export function withNormalization(scene: Scene, id: string, normalization: NormalizeMode): Scene {
  return withObject(scene, id, (object) => renormalize(scene, { ...object, normalization }));
}

/** The scene with every object unplaced. A curved space has no normalization and no boxes either. */
export function resetObjects(scene: Scene, space: Space = "euclidean"): Scene {
  return [scene.world, ...scene.objects].reduce((now, { id }) => {
    now = withPlacement(now, id, IDENTITY);
    if (space === "euclidean") return now;
    return withObject(withNormalization(now, id, "none"), id, { drawBox: false });
  }, scene);
}

/** The scene in which no role is held by something that has gone. */
function withoutRoles(scene: Scene, gone: ReadonlySet<string>): Scene {
  const { target, targetGeom, targetCamera, center, focus, cameras } = scene;
  return withMembers(scene, {
    target: gone.has(target) ? WORLD : target,
    targetGeom: gone.has(targetGeom) ? WORLD : targetGeom,
    targetCamera: targetCamera && gone.has(targetCamera) ? undefined : targetCamera,
    center: center && gone.has(center) ? undefined : center,
    focus: gone.has(focus) ? cameras[0]?.id ?? "c0" : focus,
  });
}

/** The scene without the model of this id or name. The World stays, but loses all its models. */
export function removeModel(scene: Scene, model: string): Scene {
  const ids = requireIds(scene, model).map((id) => objectOf(scene, id).id);
  const gone = new Set(ids.includes(WORLD) ? membersOf(scene, WORLD) : ids);
  return withoutRoles(
    [...gone].reduce((now, id) => swapObject(now, objectOf(now, id)), scene),
    gone,
  );
}

function withHidden(scene: Scene, model: string, hidden: boolean): Scene {
  return requireIds(scene, model).reduce((now, id) => withObject(now, id, { hidden }), scene);
}

/** The scene in which the model of this id or name is left out of pictures. */
export function hideModel(scene: Scene, model: string): Scene {
  return withHidden(scene, model, true);
}

/** Undoes {@linkcode hideModel}. */
export function showModel(scene: Scene, model: string): Scene {
  return withHidden(scene, model, false);
}

/** The scene with one more camera, made after `defaultCamera`, and that camera's id. */
export function addCamera(scene: Scene, options: Partial<Omit<SceneCamera, "id">> = {}): Added {
  const gap = scene.cameras.findIndex(({ id }, number) => id !== `c${number}`);
  const index = gap < 0 ? scene.cameras.length : gap, id = `c${index}`;
  const name = freeName(scene, options.name ?? "Camera", id);
  const camera = { ...scene.defaultCamera, ...options, id, name };
  checkCamera(camera.camera);
  return { scene: withMembers(scene, { cameras: scene.cameras.toSpliced(index, 0, camera) }), id };
}

/** The scene without the camera of this id. */
export function removeCamera(scene: Scene, id: string): Scene {
  const camera = cameraOf(scene, id);
  if (camera === scene.defaultCamera) throw new OoglError(`cannot remove ${quoted(id)}`);
  const cameras = scene.cameras.filter((other) => other !== camera);
  return withoutRoles(withMembers(scene, { cameras }), new Set([id]));
}

/** The scene with an object or camera renamed. A taken name becomes `name<N>`, N its number. */
export function withName(scene: Scene, id: string, name: string): Scene {
  const change = { name: freeName(scene, name, id) };
  return id.startsWith("g") ? withObject(scene, id, change) : withCamera(scene, id, change);
}

/** The scene with an object or a camera as its target. */
export function withTarget(scene: Scene, id: string): Scene {
  if (id.startsWith("g")) {
    return withMembers(scene, { target: id, targetGeom: objectOf(scene, id).id });
  }
  return withMembers(scene, { target: id, targetCamera: cameraOf(scene, id).id });
}
