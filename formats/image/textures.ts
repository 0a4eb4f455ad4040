/** Attaches decoded pixels to the images that geometry, appearances and cameras hold. */

import { OoglError, quoted } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, warningOnce, type WarningOptions } from "../../core/warnings.ts";
import type {
  Appearance,
  EncodedImage,
  ImageLayer,
  Texture,
} from "../../geometry/model/appearance.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { appearancesOf, nodesOf } from "../../geometry/model/hierarchy.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import type { Halving, Image } from "../../image/types.ts";
import type { CodecOptions } from "./detect.ts";
import type { DecodedLayer } from "./layers.ts";

/**
 * Finds the images of an object that may be decoded at half their size.
 *
 * @ignore
 */
export type TextureDetail = (geom: Geom) => ReadonlyMap<unknown, Halving>;

/** Options of {@linkcode TextureDecoder}. */
export interface TextureOptions extends LimitOptions, WarningOptions, CodecOptions {
  /** The input's name, for messages. */
  readonly source?: string;
  /** As for `read`. */
  readonly textures?: boolean | TextureDetail;
}

/** The maps of extensions that are kept but not drawn. */
const UNDRAWN =
  /^(?!KHR_materials_(clearcoat|transmission|specular|sheen|pbrSpecularGlossiness)\/).*\//;

function drawnTextures({ texture, material }: Appearance): (Texture | undefined)[] {
  const maps = Object.entries(material?.physical?.maps ?? {});
  return [texture, ...maps.map(([key, map]) => UNDRAWN.test(key) ? undefined : map)];
}

/** The images with which `nodes` are drawn: those of their textures and maps. */
function textureImagesOf(nodes: readonly Geom[]): Set<EncodedImage> {
  const textures = [...appearancesOf(nodes, { variants: false })].flatMap(drawnTextures);
  return new Set(textures.flatMap((texture) => texture?.image ?? []));
}

/** The keys under which one object holds others on the way to an image. */
const LINKS = [
  ...["items", "geom", "cameraGeom", "transforms", "textureTransforms", "inner"],
  ...["appearance", "materials", "material", "physical", "maps", "texture", "image"],
];

/** `value` with `replacements` made throughout. What was shared stays shared. */
function replaced<T>(value: T, replacements: Map<unknown, unknown>, keys: string[] = LINKS): T {
  if (typeof value !== "object" || value === null) return value;
  return remembered(replacements, value, () => {
    if (Array.isArray(value)) return value.map((item) => replaced(item, replacements));
    const holder = value as Record<string, unknown>;
    const links = keys.filter((key) => holder[key] !== undefined).map((key) => {
      const inner = key === "maps" ? Object.keys(holder.maps!) : LINKS;
      return [key, replaced(holder[key], replacements, inner)] as const;
    });
    const isSame = links.every(([key, linked]) => linked === holder[key]);
    return isSame ? value : { ...value, ...Object.fromEntries(links) };
  }) as T;
}

/**
 * Gives copies in which each image has `decoded`; one that cannot be decoded is a warning. Bytes
 * that several images or objects share are decoded once.
 */
export class TextureDecoder {
  readonly #options: TextureOptions;
  readonly #pictures = new WeakMap<object, Map<string, Image | undefined>>();
  /** The poses of an animation share their images. */
  readonly #images = new WeakMap<EncodedImage, EncodedImage>();
  #halvings?: ReadonlyMap<unknown, Halving>;

  constructor({ limits, onWarning, codecs, source, textures }: TextureOptions) {
    this.#options = warningOnce({ limits, onWarning, codecs, source, textures });
  }

  /** The geometry with its textures, those of mesh materials too. */
  async geom(geom: Geom): Promise<Geom> {
    const replacements = new Map<unknown, unknown>(), { textures } = this.#options;
    const images = textureImagesOf(nodesOf(geom, this.#options));
    if (typeof textures === "function" && images.size > 0) this.#halvings = textures(geom);
    for (const image of images) {
      const result = this.#images.get(image) ?? await this.image(image);
      this.#images.set(image, result);
      if (result !== image) replacements.set(image, result);
    }
    return replacements.size > 0 ? replaced(geom, replacements) : geom;
  }

  /** The appearance with its texture. */
  async appearance(appearance: Appearance): Promise<Appearance> {
    const { texture } = appearance;
    if (!texture?.image) return appearance;
    return { ...appearance, texture: { ...texture, image: await this.image(texture.image) } };
  }

  /** The camera with its background image. */
  async camera(camera: Camera): Promise<Camera> {
    const { backgroundImage } = camera;
    if (!backgroundImage) return camera;
    return { ...camera, backgroundImage: await this.image(backgroundImage, true) };
  }

  /**
   * The image with what its layers give. The reader has warned of files that are missing. Texture
   * coordinates address pixels as they are stored, so only a backdrop asks for its `exif` orientation.
   */
  async image(image: EncodedImage, exif: boolean = false): Promise<EncodedImage> {
    if (image.decoded) return image;
    const layers: DecodedLayer[] = [];
    for (const layer of image.layers ?? []) {
      const picture = layer.bytes && await this.#picture(layer.bytes, layer, image, exif);
      if (picture) layers.push({ mask: layer.mask, picture });
      else if (layer.mask !== "ALPHA") return image;
    }
    if (layers.length === 0) return image;
    const { composeLayers } = await import("./layers.ts");
    const decoded = await this.#attempt(undefined, () => composeLayers(layers, image.channels));
    return decoded ? { ...image, decoded } : image;
  }

  async #picture(
    bytes: Uint8Array,
    layer: ImageLayer,
    image: EncodedImage,
    exif: boolean,
  ): Promise<Image | undefined> {
    // A picture that may be halved suits this image alone.
    const halving = this.#halvings?.get(image);
    const known = remembered(this.#pictures, halving ?? bytes, () => new Map());
    const { width, height, channels, maxval } = image;
    const key = [layer.mask, layer.filter, width, height, channels, maxval, exif].join();
    if (!known.has(key)) {
      const { decodeLayer } = await import("./layers.ts");
      const decode = () => decodeLayer(bytes, layer, image, { ...this.#options, exif, halving });
      known.set(key, await this.#attempt(layer.file ?? image.name, decode));
    }
    return known.get(key);
  }

  async #attempt(
    file: string | undefined,
    step: () => Image | Promise<Image>,
  ): Promise<Image | undefined> {
    try {
      return await step();
    } catch (error) {
      if (!(error instanceof OoglError)) throw error;
      const what = file === undefined ? "an embedded image" : `the image ${quoted(file)}`;
      const { source } = this.#options;
      warn(this.#options, "bad-texture", `cannot decode ${what}: ${error.reason}`, { source });
    }
  }
}
