/** Draws and encodes the pictures of `snapshot`. */

import type { LimitOptions } from "../../core/limits.ts";
import { warningOnce, type WarningOptions } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { codecNamed } from "../../formats/image/detect.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { writeImage } from "../../formats/image/read_write.ts";
import { toBytes } from "../../formats/stream/text.ts";
import type { Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import { Renderer } from "../../render/render.ts";
import { drawScene } from "../../scene/draw.ts";
import type { Effect } from "../../scene/gcl/effects.ts";
import { SceneTextures } from "./textures.ts";

type Snapshot = Extract<Effect, { type: "snapshot" }>;

export interface SnapshotOptions extends LimitOptions, WarningOptions {
  readonly samples?: number;
}

/** About as much as stays in the processor's cache. */
const BAND_BYTES = 1 << 18;

/** A PPM, a band at a time through one buffer: a whole copy of each frame would wait to be freed. */
function* ppmChunks({ width, height, data }: Image): Generator<Uint8Array> {
  yield toBytes(`P6\n${width} ${height}\n255\n`);
  const stride = 3 * width, band = new Uint8Array(stride * Math.ceil(BAND_BYTES / stride));
  for (let y = height; y > 0;) {
    let used = 0;
    for (; used < band.length && y > 0; used += stride, y--) {
      band.set(data.subarray((y - 1) * stride, y * stride), used);
    }
    yield band.subarray(0, used);
  }
}

/** Keeps one renderer, and so its buffers, triangles and normals, from one picture to the next. */
export class Snapshots {
  #renderer?: Renderer;
  #textures?: SceneTextures;
  readonly #options: SnapshotOptions;

  constructor({ limits, onWarning, samples }: SnapshotOptions) {
    this.#options = warningOnce({ limits, onWarning, samples });
  }

  /** The bytes of the file. A chunk is valid until the next chunk or picture is asked for. */
  async take(snapshot: Snapshot): Promise<Iterable<Uint8Array>> {
    const { camera, file, format, width, height } = snapshot;
    const suffix = file.startsWith("|") ? "" : suffixOf(file), name = format ?? (suffix || "ppm");
    const codec = codecNamed(name, "encoder"), isPpm = /^\.?p[pn]m$/i.test(name);
    const scene = await (this.#textures ??= new SceneTextures(this.#options)).decoded(
      snapshot.scene,
    );
    const { image } = drawScene(scene, camera, this.#renderer ??= new Renderer(), {
      ...this.#options,
      size: [width, height],
      transient: true,
    });
    if (isPpm && image.channels === 3) return ppmChunks(image);
    const fitted = codec.types[0] === "float" ? convertImage(image, { type: "float" }) : image;
    return [await writeImage(fitted, { ...this.#options, format: name, codecs: NATIVE_CODECS })];
  }
}
