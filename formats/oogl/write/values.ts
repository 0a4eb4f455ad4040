/** OOGL's objects other than geometry: transforms, appearances, images, cameras and windows. */

import {
  type Appearance,
  APPEARANCE_FLAGS,
  type EncodedImage,
  type ImageLayer,
  type Inheritable,
  type Lighting,
  type Material,
  type Texture,
} from "../../../geometry/model/appearance.ts";
import type { Camera, CameraWindow } from "../../../geometry/model/camera.ts";
import type { NTransform, Transform } from "../../../geometry/model/geom.ts";
import { IDENTITY } from "../../../geometry/math/matrix.ts";
import { remembered } from "../../../geometry/model/remembered.ts";
import { isChosenName } from "../../losses.ts";
import { formatNumber, Printer } from "../../stream/printer.ts";
import { latin1 } from "../../stream/text.ts";
import { type Change, Handles, token } from "./names.ts";
import { isForeign } from "../../companions.ts";

type Value = number | boolean | string | readonly number[];

const MATERIAL_KEYS = [
  ...["ka", "kd", "ks", "shininess", "alpha", "ambient", "diffuse", "specular"],
  ...["emission", "edgecolor", "normalcolor", "backdiffuse"],
];
const LIGHTING_KEYS = ["ambient", "localviewer", "attenconst", "attenmult", "attenmult2"];

/** Geomview runs any other word of a filter as a program. */
const SAFE_FILTER = /^((raw|png|tiff|gif|jpeg|gz|z|zlib|bz2)(\.(?!$)|$))+$/i;

/** Geomview does not look at embedded bytes to tell their format, so the filter must name it. */
const SIGNATURES: readonly (readonly [string, string])[] = [
  ["\x89PNG", "png"],
  ["\xff\xd8", "jpeg"],
  ["GIF8", "gif"],
  ["II*\0", "tiff"],
  ["MM\0*", "tiff"],
  ["\x1f\x8b", "gz"],
  ["\x1f\x9d", "z"],
  ["BZh", "bz2"],
];

function filterOf({ filter, bytes }: ImageLayer): string | undefined {
  if (filter && SAFE_FILTER.test(filter)) return filter;
  const head = bytes ? latin1(bytes.subarray(0, 4)) : "";
  return SIGNATURES.find(([signature]) => head.startsWith(signature))?.[1];
}

function valueText(value: Value): string {
  if (typeof value === "string") return token(value);
  return typeof value === "object" ? value.map(formatNumber).join(" ") : formatNumber(+value);
}

function star(owner: Inheritable, key: string): string {
  return owner.overrides?.includes(key) ? "*" : "";
}

/** Prints indented lines and blocks, and keeps the handles of the values among them. */
export class ValuePrinter {
  readonly out: Printer;
  /** Images that get a handle even without a name, so that their bytes are written once. */
  readonly sharedImages: Set<EncodedImage> = new Set();
  /** Gathers what had to be changed. */
  readonly changes: Set<Change> = new Set();
  readonly #handles = new Map<string, Handles>();
  #depth = 0;

  constructor(out: Printer = new Printer()) {
    this.out = out;
  }

  handles(kind: string): Handles {
    return remembered(this.#handles, kind, () => new Handles());
  }

  indent(): void {
    this.out.text("  ".repeat(Math.min(this.#depth, 16)));
  }

  /** Prints the words that are there as a line. */
  line(...words: (string | undefined)[]): void {
    this.indent();
    this.out.text(`${words.filter((word) => word).join(" ")}\n`);
  }

  open(...words: string[]): void {
    this.line(...words);
    this.#depth++;
  }

  close(bracket: string = "}"): void {
    this.#depth--;
    this.line(bracket);
  }

  /** Prints `word` and its value, if it has one. */
  entry(word: string, value: Value | undefined): void {
    if (value !== undefined) this.line(word, valueText(value));
  }

  rows(values: readonly number[], width: number): void {
    if (!values.every(Number.isFinite)) this.changes.add("not-finite");
    for (let at = 0; at < values.length; at += width) {
      this.indent();
      this.out.numbers(values, at, width);
      this.out.endLine();
    }
  }

  /** Prints `word { ... }`: a reference if it can be, and else what `body` prints. */
  #block(
    word: string,
    kind: string,
    value: { name?: string },
    body: () => void,
    name = value.name,
  ) {
    const handles = this.handles(kind);
    const bare = Object.entries(value).every(([key, part]) =>
      key === "name" || part === undefined || kind === "ntransform" && !(value as NTransform).rows
    );
    const { words, isReference } = name && bare
      ? handles.unbound(name)
      : handles.mention(value, name);
    if (isReference) return this.line(word, "{", words, "}");
    this.open(word, "{", words);
    body();
    this.close();
  }

  transform(word: string, transform: Transform | undefined): void {
    if (!transform) return;
    this.#block(word, "transform", transform, () => this.rows(transform.matrix ?? IDENTITY, 4));
  }

  ntransform(transform: NTransform): void {
    this.#block("ntransform", "ntransform", transform, () => {
      this.line(`${transform.rows} ${transform.columns}`);
      this.rows(transform.values, transform.columns);
    });
  }

  #attributes(owner: Inheritable, keys: readonly string[]): void {
    for (const key of keys) {
      if (owner.unset?.includes(key)) this.line(`!${key}`);
      this.entry(star(owner, key) + key, (owner as Record<string, Value | undefined>)[key]);
    }
  }

  appearance(appearance: Appearance): void {
    this.#block("appearance", "appearance", appearance, () => {
      // This word turns transparency on, so it comes before the switch that may turn it off.
      const { translucency } = appearance;
      if (translucency) this.line(star(appearance, "translucency") + translucency);
      for (const flag of APPEARANCE_FLAGS) {
        if (appearance.unset?.includes(flag)) this.line(`!${flag}`);
        if (appearance[flag] === undefined) continue;
        this.line(`${star(appearance, flag)}${appearance[flag] ? "+" : "-"}${flag}`);
      }
      this.#attributes(appearance, ["shading", "linewidth", "normscale", "patchdice"]);
      this.#material("material", appearance.material);
      this.#material("backmaterial", appearance.backmaterial);
      if (appearance.lighting) this.#lighting(appearance.lighting);
      if (appearance.texture) this.#texture(star(appearance, "texture"), appearance.texture);
    });
  }

  #material(word: string, material: Material | undefined): void {
    if (!material) return;
    if (isChosenName(material.name)) this.changes.add("lost-material-name");
    this.open(word, "{");
    this.#attributes(material, MATERIAL_KEYS);
    this.close();
  }

  #lighting(lighting: Lighting): void {
    if (lighting.name) this.changes.add("lost-material-name");
    this.open("lighting {");
    this.#attributes(lighting, LIGHTING_KEYS);
    if (lighting.unset?.includes("replacelights")) this.line("!replacelights");
    if (lighting.replacelights) this.line(`${star(lighting, "replacelights")}replacelights`);
    for (const light of lighting.lights ?? []) {
      this.open("light {");
      for (const key of ["ambient", "color", "position", "location"] as const) {
        this.entry(key, light[key]);
      }
      this.close();
    }
    this.close();
  }

  #texture(prefix: string, texture: Texture): void {
    // Geomview can neither define a texture's handle nor read a texture that says nothing.
    const { name, ...content } = texture;
    const empty = Object.values(content).every((value) => value === undefined);
    if (empty && !name) return;
    if (name && !empty) this.changes.add("lost-texture-name");
    this.#block(`${prefix}texture`, "texture", empty ? texture : content as Texture, () => {
      for (const key of ["clamp", "apply", "background"] as const) this.entry(key, texture[key]);
      this.transform("transform", texture.transform);
      const { layers = [], ...sizes } = texture.image ?? {};
      const onlyFiles = Object.values(sizes).every((value) => value === undefined) &&
        layers.every(({ mask, filter, file, bytes }, i) =>
          file && !filter && !bytes && mask === ["AUTO", "ALPHA"][i]
        );
      if (!onlyFiles) return this.image("image", texture.image!);
      layers.forEach(({ file }, i) => this.entry(i ? "alphafile" : "file", file));
    });
  }

  image(word: string, image: EncodedImage): void {
    this.#block(word, "image", image, () => {
      for (const key of ["width", "height", "channels", "maxval"] as const) {
        this.entry(key, image[key]);
      }
      for (const layer of image.layers ?? []) this.#layer(layer);
    }, image.name ?? (this.sharedImages.has(image) ? "image" : undefined));
  }

  #layer(layer: ImageLayer): void {
    const { bytes, file } = layer, mask = /^\w+$/.test(layer.mask) ? layer.mask : "AUTO";
    if (layer.filter && !SAFE_FILTER.test(layer.filter)) this.changes.add("lost-filter");
    if (isForeign(layer)) this.changes.add("not-an-image");
    if (bytes && !isForeign(layer)) {
      this.line("data", mask, filterOf(layer), `${bytes.length} {`);
      this.out.raw(bytes);
      this.out.text("\n");
      this.line("}");
    } else if (file) this.line("data", mask, filterOf(layer), "{ <", token(file), "}");
  }

  camera(camera: Camera): void {
    this.#block("camera", "camera", camera, () => {
      this.transform("camtoworld transform", camera.cameraToWorld);
      this.transform("worldtocam transform", camera.worldToCamera);
      // The field of view is read in the light of the projection and the aspect.
      this.entry("perspective", camera.perspective);
      this.entry("frameaspect", camera.aspect);
      for (const key of ["focus", "fov", "near", "far", "stereo", "hyperbolic"] as const) {
        this.entry(key, camera[key]);
      }
      this.entry("halfyfield", camera.halfYField);
      this.entry("stereo_sep", camera.stereoSeparation);
      this.entry("stereo_angle", camera.stereoAngle);
      this.transform("stereyes transform", camera.eyes?.[0]);
      this.transform("transform", camera.eyes?.[1]);
      this.entry("whicheye", camera.whichEye);
      this.entry("bgcolor", camera.background);
      if (camera.backgroundImage) this.image("bgimage", camera.backgroundImage);
    });
  }

  window(window: CameraWindow): void {
    this.#block("window", "window", window, () => {
      for (const key of ["size", "position", "viewport"] as const) this.entry(key, window[key]);
      this.entry("curpos", window.currentPosition);
      this.entry("pixelaspect", window.pixelAspect);
      if (window.border !== undefined) this.line(window.border ? "border" : "noborder");
      if (window.resize) this.line("resize");
      this.entry("title", window.title);
    });
  }
}

function printed(print: (printer: ValuePrinter) => void): Uint8Array {
  const printer = new ValuePrinter();
  print(printer);
  return printer.out.flush();
}

/** `camera { ... }`. */
export function cameraText(camera: Camera): Uint8Array {
  return printed((printer) => printer.camera(camera));
}

/** `window { ... }`. */
export function windowText(window: CameraWindow): Uint8Array {
  return printed((printer) => printer.window(window));
}

/** `transform { ... }`. */
export function transformText(transform: Transform): Uint8Array {
  return printed((printer) => printer.transform("transform", transform));
}

/** `ntransform { ... }`. */
export function ntransformText(transform: NTransform): Uint8Array {
  return printed((printer) => printer.ntransform(transform));
}

/** `appearance { ... }`. */
export function appearanceText(appearance: Appearance): Uint8Array {
  return printed((printer) => printer.appearance(appearance));
}
