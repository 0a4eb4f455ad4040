/** The pictures of texture nodes. */

import { concatenate } from "../../core/lists.ts";
import type { EncodedImage, ImageLayer } from "../../geometry/model/appearance.ts";
import { dataUriBytes } from "../companions.ts";
import { latin1, toBytes } from "../stream/text.ts";
import type { Node } from "./node.ts";

/** The picture in the field `image`, as PNM layers. VRML lists the bottom row first. */
export function pixelImage(node: Node): EncodedImage | undefined {
  const values = node.numbers("image"), [width, height, channels] = values;
  if (!width || !height) return undefined;
  const isWhole = width >>> 0 === width && height >>> 0 === height &&
    [1, 2, 3, 4].includes(channels);
  if (!isWhole || values.length !== 3 + width * height) {
    throw node.error(
      "image",
      "must be a width, a height, 1 to 4 channels and a number for each pixel",
    );
  }
  const layer = (mask: string, first: number, count: number): ImageLayer => {
    const samples = new Uint8Array(width * height * count);
    for (let y = height - 1, at = 0; y >= 0; y--) {
      for (let x = 0; x < width; x++) {
        for (let k = first; k < first + count; k++) {
          samples[at++] = values[3 + y * width + x] >>> 8 * (channels - 1 - k);
        }
      }
    }
    return {
      mask,
      bytes: concatenate([toBytes(`P${count === 1 ? 5 : 6} ${width} ${height} 255\n`), samples]),
    };
  };
  const colors = layer("AUTO", 0, channels > 2 ? 3 : 1);
  return { layers: channels % 2 ? [colors] : [colors, layer("ALPHA", channels - 1, 1)] };
}

/** The bytes in a base64 `data:` URL; nothing for any other. */
export function embeddedBytes(url: string, node: Node): Uint8Array | undefined {
  if (!/^data:[^,]*;base64,/.test(url)) return undefined;
  const bytes = dataUriBytes(url);
  if (!bytes) throw node.error("the data URL", "is not base64");
  return bytes;
}

/** Whether a picture has colours rather than greys, and whether it has alpha. */
export interface Channels {
  readonly hasColor: boolean;
  readonly hasAlpha: boolean;
}

function pngChannels(bytes: Uint8Array, view: DataView): Channels {
  const type = bytes[25];
  let hasColor = (type & 2) !== 0, hasAlpha = (type & 4) !== 0;
  for (let at = 8; at + 8 <= bytes.length; at += 12 + view.getUint32(at)) {
    const name = latin1(bytes.subarray(at + 4, at + 8));
    const data = bytes.subarray(at + 8, at + 8 + view.getUint32(at));
    if (name === "IDAT") break;
    if (name === "tRNS") hasAlpha = true;
    if (name === "PLTE" && type === 3) hasColor = data.some((byte, i) => byte !== data[i - i % 3]);
  }
  return { hasColor, hasAlpha };
}

function jpegComponents(bytes: Uint8Array, view: DataView): number {
  for (let at = 2; at + 10 <= bytes.length; at += 2 + view.getUint16(at + 2)) {
    if (bytes[at + 1] >= 0xc0 && bytes[at + 1] <= 0xc2) return bytes[at + 9];
  }
  return 3;
}

/** As the header tells; a format that VRML does not name counts as RGB. Nothing if the file is missing. */
export function channelsOf({ layers = [] }: EncodedImage = {}): Channels | undefined {
  const bytes = layers[0]?.bytes;
  if (!bytes) return undefined;
  const head = latin1(bytes.subarray(0, 4));
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (head === "\x89PNG") return pngChannels(bytes, view);
  const isGrey = head.startsWith("\xff\xd8")
    ? jpegComponents(bytes, view) === 1
    : /^P[1245]\s/.test(head);
  return { hasColor: !isGrey, hasAlpha: layers.length > 1 };
}
