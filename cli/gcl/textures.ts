/** Decodes the textures and background images that commands have put into a scene. */

import { areEqual } from "../../core/arrays.ts";
import { TextureDecoder, type TextureOptions } from "../../formats/image/textures.ts";
import type { Appearance } from "../../geometry/model/appearance.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Scene, SceneCamera, SceneObject } from "../../scene/scene.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";

/** `old` itself if nothing changes, since a renderer knows things by their identity. */
function updateFields<T extends object>(old: T, change: Partial<T>): T {
  const isSame = Object.entries(change).every(([key, value]) => old[key as keyof T] === value);
  return isSame ? old : { ...old, ...change };
}

async function each<T>(items: readonly T[], map: (item: T) => Promise<T>): Promise<readonly T[]> {
  const results: T[] = [];
  for (const item of items) results.push(await map(item));
  return areEqual(results, items) ? items : results;
}

/** Looks at each shape and image once, however many frames it is in. */
export class SceneTextures {
  readonly #decoder: TextureDecoder;
  readonly #known = new WeakMap<object, Promise<object>>();

  constructor({ limits, onWarning }: TextureOptions) {
    this.#decoder = new TextureDecoder({ limits, onWarning, codecs: NATIVE_CODECS });
  }

  /** The scene with all that a picture may show decoded. A bad image is a warning. */
  async decoded(scene: Scene): Promise<Scene> {
    return updateFields(scene, {
      world: await this.#object(scene.world),
      objects: await each(scene.objects, (object) => this.#object(object)),
      cameras: await each(scene.cameras, (view) => this.#camera(view)),
      baseAppearance: await this.#appearance(scene.baseAppearance),
      overrideAppearance: await this.#appearance(scene.overrideAppearance),
    });
  }

  #once<T extends object>(value: T, decode: () => Promise<T>): Promise<T> {
    return remembered(this.#known, value, decode) as Promise<T>;
  }

  #geom(geom: Geom): Promise<Geom> {
    return this.#once(geom, () => this.#decoder.geom(geom));
  }

  #appearance(appearance?: Appearance): Appearance | undefined | Promise<Appearance> {
    const image = appearance?.texture?.image;
    if (!image || image.decoded) return appearance;
    return this.#once(appearance, () => this.#decoder.appearance(appearance));
  }

  async #object(object: SceneObject): Promise<SceneObject> {
    const geom = await this.#geom(object.geom);
    return updateFields(object, { geom, appearance: await this.#appearance(object.appearance) });
  }

  async #camera(view: SceneCamera): Promise<SceneCamera> {
    const { camera, content } = view, image = camera.backgroundImage;
    const backgroundImage = image &&
      await this.#once(image, () => this.#decoder.image(image, true));
    return updateFields(view, {
      camera: updateFields(camera, { backgroundImage }),
      content: content && await this.#geom(content),
    });
  }
}
