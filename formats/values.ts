/** Readers of the OOGL values that are not geometry. */

import type { Appearance } from "../geometry/model/appearance.ts";
import type { Camera, CameraWindow } from "../geometry/model/camera.ts";
import type { NTransform } from "../geometry/model/geom.ts";
import type { Matrix } from "../geometry/math/matrix.ts";
import { type ReadOptions, readWith } from "./stream/drive.ts";
import type { ByteSource } from "./stream/feed.ts";
import { TextureDecoder } from "./image/textures.ts";

const parsers = (): Promise<typeof import("./oogl/values.ts")> => import("./oogl/values.ts");

/**
 * An OOGL camera.
 *
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * strictEqual((await readCamera("camera { fov 25 }")).fov, 25);
 * ```
 */
export async function readCamera(data: ByteSource, options: ReadOptions = {}): Promise<Camera> {
  const camera = await readWith((await parsers()).cameraFile, data, options);
  return options.textures === false ? camera : new TextureDecoder(options).camera(camera);
}

/** An OOGL window. */
export async function readWindow(
  data: ByteSource,
  options: ReadOptions = {},
): Promise<CameraWindow> {
  return readWith((await parsers()).windowFile, data, options);
}

/** An OOGL transform: 16 numbers, row by row. */
export async function readTransform(data: ByteSource, options: ReadOptions = {}): Promise<Matrix> {
  return readWith((await parsers()).transformFile, data, options);
}

/** An OOGL ntransform: its size, then its numbers row by row. */
export async function readNTransform(
  data: ByteSource,
  options: ReadOptions = {},
): Promise<NTransform> {
  return readWith((await parsers()).ntransformFile, data, options);
}

/** An OOGL appearance. */
export async function readAppearance(
  data: ByteSource,
  options: ReadOptions = {},
): Promise<Appearance> {
  const appearance = await readWith((await parsers()).appearanceFile, data, options);
  return options.textures === false
    ? appearance
    : new TextureDecoder(options).appearance(appearance);
}
