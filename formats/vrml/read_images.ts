/** The pictures of texture nodes. */

import { concatenate } from "../../core/lists.ts";
import type { EncodedImage, ImageLayer } from "../../geometry/model/appearance.ts";
import { dataUriBytes } from "../companions.ts";
import { toBytes } from "../stream/text.ts";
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
