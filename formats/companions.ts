/** The files that go with a mesh, such as textures: how they are found, and how they are named. */

import { type Parsing, requestFile, type ResolvedFile } from "./stream/parsing.ts";
import { latin1 } from "./stream/text.ts";
import { IMAGE_CODECS } from "./image/table.ts";
import { quoted } from "../core/error.ts";
import { warn, type WarningOptions } from "../core/warnings.ts";
import type { ImageLayer } from "../geometry/model/appearance.ts";

/** A file's name without quotes, and with `/` where Windows has `\`. */
export function plainPath(name: string): string {
  return name.replace(/^"(.*)"$/, "$1").replace(/\\+/g, "/");
}

/** The bytes in a `data:` URI (RFC 2397); `undefined` if its base 64 is not valid. */
export function dataUriBytes(uri: string): Uint8Array | undefined {
  const comma = uri.indexOf(","), body = uri.slice(comma + 1);
  let text = body.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  try {
    if (/;base64$/i.test(uri.slice(0, comma))) text = atob(text);
  } catch {
    return undefined;
  }
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Finds `path` as given, or else beside `from`: exporters often write their own machine's folders. */
export function* findFile(
  path: string,
  from: string | undefined,
  options: { unpack: boolean },
): Parsing<ResolvedFile | undefined> {
  const base = path.slice(path.lastIndexOf("/") + 1);
  const found = yield* requestFile(path, from, options);
  return found ?? (base && base !== path ? yield* requestFile(base, from, options) : undefined);
}

/** The steps of a path, with `.` and `..` worked out. An absolute one starts with an empty step. */
function stepsOf(path: string): string[] {
  const steps: string[] = [];
  plainPath(path).split("/").forEach((step, i) => {
    if (step === ".." && steps.length > 0 && steps.at(-1) !== "..") steps.pop();
    else if (step !== "." && (step || i === 0)) steps.push(step);
  });
  return steps;
}

/** Whether `path` is in the folder of the file `from` or below it, and not hidden there. */
export function isBeside(path: string, from: string): boolean {
  const folder = stepsOf(from).slice(0, -1), steps = stepsOf(path);
  return steps.every((step, i) =>
    i < folder.length ? step === folder[i] : /^[^.](?!:$)/.test(step)
  );
}

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG/, ".png"],
  [/^\xff\xd8/, ".jpg"],
  [/^P[1-6]\s/, ".pnm"],
  [/^(II\*|MM.\*)/, ".tif"],
  [/^GIF8/, ".gif"],
  [/^BM/, ".bmp"],
  [/^RIFF/, ".webp"],
  [/^[^]{4}ftypavi/, ".avif"],
  [/^\xabKTX 20/, ".ktx2"],
  [/^DDS /, ".dds"],
];

const IMAGE_SUFFIX =
  /\.(png|jpe?g|tiff?|tga|bmp|gif|webp|dds|sgi|rgba?|p[bgpn]m|exr|hdr)(\.gz|\.z)?$/i;

/** Formats of textures that have no codec here: DDS, KTX, Photoshop and JPEG 2000. */
const OTHER_IMAGE = /^(DDS \||\xabKTX |8BPS|[^]{4}jP {2})/;
/** gzip and compress. */
// deno-lint-ignore no-control-regex
const PACKED = /^\x1f[\x8b\x9d]/;

/** Where the first bytes prove little, the name must agree. A MetaImage is text that names more files. */
function isImageFile(bytes: Uint8Array, file: string): boolean {
  const head = latin1(bytes.subarray(0, 64)),
    name = IMAGE_CODECS.find((row) => row.sniff?.(head))?.name;
  if (name === "tga" || name === "hdr" || PACKED.test(head)) return IMAGE_SUFFIX.test(file);
  return name ? name !== "mha" : OTHER_IMAGE.test(head);
}

/** Whether `layer` holds a file that is no image. A model may name any file, but not carry it off. */
export function isForeign({ file, bytes }: ImageLayer): boolean {
  return file !== undefined && bytes !== undefined && !isImageFile(bytes, file);
}

/** The bytes of `layer`, if a writer may copy or embed them. */
export function bytesToCarry(layer: ImageLayer, options: WarningOptions): Uint8Array | undefined {
  if (!isForeign(layer)) return layer.bytes;
  warn(
    options,
    "not-an-image",
    `the texture ${quoted(layer.file!)} is no image, and is not copied`,
  );
}

/**
 * The suffix under which to write an image: by its content, else that of its old name `file` if
 * that is an image's. A name in the input must not decide what kind of file is written.
 */
export function imageSuffix(bytes: Uint8Array, file: string = ""): string {
  const head = latin1(bytes.subarray(0, 12));
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1] ??
    IMAGE_SUFFIX.exec(file)?.[0] ?? ".img";
}

/** The layer that is a picture file with the colours, if there is one. */
export function pictureLayer(layers: readonly ImageLayer[]): ImageLayer | undefined {
  return layers.find(({ mask, filter }) => mask !== "ALPHA" && !filter?.startsWith("raw"));
}
