/** The files that go with a mesh, such as textures: how they are found, and how they are named. */

import { type Parsing, requestFile, type ResolvedFile } from "./stream/parsing.ts";
import { latin1 } from "./stream/text.ts";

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

const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\x89PNG/, ".png"],
  [/^\xff\xd8/, ".jpg"],
  [/^P[1-6]\s/, ".pnm"],
  [/^(II\*|MM.\*)/, ".tif"],
  [/^GIF8/, ".gif"],
  [/^BM/, ".bmp"],
  [/^RIFF/, ".webp"],
];

const IMAGE_SUFFIX =
  /\.(png|jpe?g|tiff?|tga|bmp|gif|webp|dds|sgi|rgba?|p[bgpn]m|exr|hdr)(\.gz|\.z)?$/i;

/**
 * The suffix under which to write an image: by its content, else that of its old name `file` if
 * that is an image's. A name in the input must not decide what kind of file is written.
 */
export function imageSuffix(bytes: Uint8Array, file: string = ""): string {
  const head = latin1(bytes.subarray(0, 4));
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1] ??
    IMAGE_SUFFIX.exec(file)?.[0] ?? ".img";
}
