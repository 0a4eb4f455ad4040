/** Images and textures. Pixels stay encoded, and a filter is only ever a word. */

import { warn } from "../../../core/warnings.ts";
import type { EncodedImage, ImageLayer, Texture } from "../../../geometry/model/appearance.ts";
import { type Parsing, requestFile } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import type { Context, ValueReader } from "./context.ts";
import { alike, type Attribute, blockReader, readThreeOrFour } from "./value.ts";
import { readTransform } from "./matrices.ts";
import {
  closeBrace,
  LESS_THAN,
  OPEN_BRACE,
  readChoice,
  readName,
  startsNumber,
  takeLineEnd,
} from "./words.ts";

const MASK = /^(LUMINANCE(_ALPHA)?|RGBA?|ALPHA|AUTO|\d+|0x[\da-f]+)$/i;

/** Takes a file's name and fetches it. The same name gives the same object. */
function* readImageFile(
  scan: Scanner,
  context: Context,
): Parsing<Pick<ImageLayer, "file" | "bytes">> {
  yield* scan.peek();
  const location = scan.location(), file = yield* readName(scan, "the name of an image file");
  const key = JSON.stringify(["pixels", location.source, file]);
  if (!context.files.has(key)) {
    const found = yield* requestFile(file, location.source, { unpack: false });
    if (!found) warn(scan.options, "missing-texture", `cannot find the image "${file}"`, location);
    context.files.set(key, found ? { file, bytes: found.bytes } : { file });
  }
  return context.files.get(key)!;
}

/** Reads `SIZE {`, a line end, the bytes and `}`. */
function* readInlineBytes(scan: Scanner): Parsing<Uint8Array> {
  const size = yield* scan.integer("the size of the image data");
  if (!(yield* scan.accept("{"))) throw scan.expected('"{" before the image data');
  const opening = scan.location();
  yield* takeLineEnd(scan, "before the image data");
  const bytes = yield* scan.take(size, "the image data");
  yield* closeBrace(scan, opening);
  return bytes;
}

function* readLayer(scan: Scanner, context: Context): Parsing<ImageLayer> {
  const mask = yield* scan.peekWord();
  if (!MASK.test(mask)) throw scan.expected("a channel mask, such as RGB or AUTO");
  scan.pos += mask.length;
  const next = yield* scan.peek();
  const filtered = !startsNumber(next) && next !== OPEN_BRACE && next !== LESS_THAN;
  const layer = {
    mask: /^\d/.test(mask) ? mask : mask.toUpperCase(),
    ...filtered && { filter: yield* readName(scan, "image data") },
  };
  if (startsNumber(yield* scan.peek())) return { ...layer, bytes: yield* readInlineBytes(scan) };
  const opening = (yield* scan.accept("{")) && scan.location();
  if (!(yield* scan.accept("<"))) throw scan.expected('"<" and a file, or the size of the data');
  const file = yield* readImageFile(scan, context);
  if (opening) yield* closeBrace(scan, opening);
  return { ...layer, ...file };
}

/** Reads an image. */
export const readImage: ValueReader<EncodedImage> = blockReader("image", {
  ...alike<EncodedImage>(["width", "height"], (scan) => scan.integer("the size of an image")),
  channels: { key: "channels", read: (scan) => scan.integer("the number of channels", 1, 4) },
  maxval: { key: "maxval", read: (scan) => scan.integer("maxval", 1, 65535) },
  data: {
    key: "layers",
    *read(scan, context, _on, image) {
      const layers = (image.layers ?? []) as ImageLayer[];
      layers.push(yield* readLayer(scan, context));
      return layers;
    },
  },
});

/** `file` and `alphafile` each give one layer of a texture's image, in either order. */
function fileLayer(mask: "AUTO" | "ALPHA"): Attribute<Texture> {
  return {
    key: "image",
    *read(scan, context, _on, { image }) {
      const layer = { mask, ...yield* readImageFile(scan, context) };
      const others = image?.layers ?? [];
      const alpha = others.filter((other) => other.mask === "ALPHA");
      if (mask === "AUTO") return { layers: [layer, ...alpha] };
      const { name: _name, ...rest } = image ?? {};
      return { ...rest, layers: [...others.filter((other) => other.mask !== "ALPHA"), layer] };
    },
  };
}

/** Reads a texture. */
export const readTexture: ValueReader<Texture> = blockReader("texture", {
  clamp: { key: "clamp", read: (scan) => readChoice(scan, ["none", "s", "t", "st"]) },
  apply: {
    key: "apply",
    read: (scan) => readChoice(scan, ["modulate", "decal", "blend", "replace"]),
  },
  background: { key: "background", read: readThreeOrFour },
  transform: { key: "transform", read: readTransform },
  image: { key: "image", read: readImage },
  file: fileLayer("AUTO"),
  alphafile: fileLayer("ALPHA"),
});
