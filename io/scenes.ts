/** Models from files and URLs into a scene. */

import { OoglError, quoted } from "../core/error.ts";
import { resolveId } from "../scene/ids.ts";
import { limitsOfScene, objectOf, type Scene } from "../scene/scene.ts";
import { type Added, addModel, type ModelOptions, replaceModel } from "../scene/models.ts";
import { load } from "../io.ts";
import type { LoadOptions } from "./sources.ts";

/** Options of {@linkcode loadModel}. */
export interface LoadModelOptions extends LoadOptions {
  /** What the model has other than the defaults. It is named after its file. */
  readonly model?: ModelOptions;
}

/**
 * The scene with the model in a file or at a URL, and that model's id. No camera moves.
 *
 * @throws {OoglError} If the input cannot be read, or is bad.
 */
export async function loadModel(
  scene: Scene,
  where: string | URL,
  { model, ...options }: LoadModelOptions = {},
): Promise<Added> {
  const geom = await load(where, { limits: limitsOfScene(scene), ...options });
  const source = String(where), name = source.split(/[/\\]/).at(-1) || undefined;
  return addModel(scene, geom, { name, source, ...model });
}

/**
 * The scene with the model of this id or name read again from its file. Nothing moves.
 *
 * @throws {OoglError} If the model came from no file, or that cannot be read.
 */
export async function reloadModel(
  scene: Scene,
  model: string,
  options: LoadOptions = {},
): Promise<Scene> {
  const { id, name, source } = objectOf(scene, resolveId(scene, model));
  if (source === undefined) throw new OoglError(`${quoted(name)} did not come from a file`);
  return replaceModel(scene, id, await load(source, { limits: limitsOfScene(scene), ...options }));
}
