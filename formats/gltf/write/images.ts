/** Textures as the PNG or JPEG files that glTF allows. */

import type { EncodedImage } from "../../../geometry/model/appearance.ts";
import type { Geom } from "../../../geometry/model/geom.ts";
import type { Image } from "../../../image/types.ts";
import type { SerializeOptions } from "../../format.ts";
import { latin1 } from "../../stream/text.ts";
import { ByteCursor } from "../../image/bytes.ts";
import { TextureDecoder, textureImagesOf } from "../../image/textures.ts";

export interface Picture {
  readonly bytes: Uint8Array;
  readonly mimeType: string;
  readonly hasAlpha: boolean;
}

function hasPngSize(file: ByteCursor): boolean {
  return latin1(file.take(14)) === "NG\r\n\x1a\n\0\0\0\rIHDR" && file.u32() > 0 && file.u32() > 0;
}

/** Passes over the segments before a baseline or progressive frame header. */
function hasJpegSize(file: ByteCursor): boolean {
  for (let marker; (marker = file.u16()) < 0xffc0 || marker > 0xffc2; file.skip(file.u16() - 2)) {
    if (marker < 0xff00) return false;
  }
  file.skip(3);
  return file.u16() > 0 && file.u16() > 0;
}

/** The image's one file, if that is a PNG or JPEG which is used whole. */
function reused({ layers = [] }: EncodedImage): Picture | undefined {
  const { bytes, mask } = layers[0] ?? {};
  if (layers.length !== 1 || !bytes || (mask !== "AUTO" && mask !== "RGB" && mask !== "RGBA")) {
    return;
  }
  try {
    const file = new ByteCursor(bytes, { littleEndian: false }), start = file.u16();
    if (start === 0xffd8 && hasJpegSize(file)) {
      return { bytes, mimeType: "image/jpeg", hasAlpha: false };
    }
    if (start !== 0x8950 || !hasPngSize(file)) return undefined;
    // In a PNG's colour type, 4 is the bit for an alpha channel.
    return { bytes, mimeType: "image/png", hasAlpha: (bytes[25] & 4) !== 0 };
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
  const pictures = new Map<EncodedImage, Picture>(), made = new Map<Image, Picture>();
  const decoder = new TextureDecoder(options);
  for (const image of textureImagesOf(nodes)) {
    let picture = reused(image);
    if (!picture) {
      const { decoded } = await decoder.image(image);
      if (!decoded) continue;
      made.set(decoded, picture = made.get(decoded) ?? await encoded(decoded));
    }
    pictures.set(image, picture);
  }
  return pictures;
}
