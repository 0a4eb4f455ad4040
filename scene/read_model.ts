import type { ByteSource } from "../formats/stream/feed.ts";
import { read, type ReadOptions } from "../formats/read.ts";
import { limitsOfScene, type Scene } from "./scene.ts";
import { type Added, addModel, type ModelOptions } from "./models.ts";

/** Options of {@linkcode readModel}. */
export interface ReadModelOptions extends ReadOptions {
  /** What the model has other than the defaults. */
  readonly model?: ModelOptions;
}

/**
 * The scene with the model in some text or bytes, and that model's id. No camera moves.
 *
 * @throws {OoglError} If the input is bad.
 */
export async function readModel(
  scene: Scene,
  data: ByteSource,
  { model, ...options }: ReadModelOptions = {},
): Promise<Added> {
  return addModel(scene, await read(data, { limits: limitsOfScene(scene), ...options }), model);
}
