/** Textures as the PNG or JPEG files that glTF allows. */

import type { EncodedImage } from "../../../geometry/model/appearance.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import type { Image } from "../../../image/types.ts";
import type { SerializeOptions } from "../../format.ts";
import { ImageUtils } from "../library.ts";

export interface Picture {
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly hasAlpha: boolean;
}

/** The image's one file, if that is a PNG or JPEG which is used whole. */
function reused({ layers = [] }: EncodedImage): Picture | undefined {
  const { bytes, mask } = layers[0] ?? {};
  if (layers.length !== 1 || !bytes || (mask !== "AUTO" && mask !== "RGB" && mask !== "RGBA")) {
    return;
  }
  try {
    const mimeType = ImageUtils.getMimeType(bytes);
    if (mimeType !== "image/png" && mimeType !== "image/jpeg") return;
    if (!ImageUtils.getSize(bytes, mimeType)?.every((side) => side > 0)) return;
    // In a PNG's colour type, 4 is the bit for an alpha channel.
    return { bytes, mimeType, hasAlpha: mimeType === "image/png" && (bytes[25] & 4) !== 0 };
  } catch {
    return undefined; // The header is damaged; decoding will say how.
  }
}

async function encoded(image: Image): Promise<Picture> {
  const { writeImage } = await import("../../image/read_write.ts");
  const { convertImage } = await import("../../../image/pixels.ts");
  const whole = image.type === "float" ? convertImage(image, { type: "byte" }) : image;
  const bytes = await writeImage(whole, { format: "png" });
  return { bytes, mimeType: "image/png", hasAlpha: image.channels % 2 === 0 };
}

/** A picture for each image of `nodes` whose pixels are known. */
export async function picturesOf(
  nodes: readonly Geom[],
  options: SerializeOptions,
): Promise<Map<EncodedImage, Picture>> {
  const images = nodes
    .flatMap((node) => [node.appearance, ...node.kind === "mesh" ? node.materials ?? [] : []])
    .flatMap((appearance) => appearance?.texture?.image ?? []);
  const pictures = new Map<EncodedImage, Picture>(), made = new Map<Image, Picture>();
  let decoder;
  for (const image of new Set(images)) {
    let picture = reused(image);
    if (!picture) {
      decoder ??= new (await import("../../image/textures.ts")).TextureDecoder(options);
      const { decoded } = await decoder.image(image);
      if (!decoded) continue;
      made.set(decoded, picture = made.get(decoded) ?? await encoded(decoded));
    }
    pictures.set(image, picture);
  }
  return pictures;
}
