/** The reading end of a command that handles images. */

import { readImage } from "../../formats/image/read_write.ts";
import type { Image } from "../../image/image.ts";
import { inputCodecs } from "./images.ts";
import { type InputFlags, openInput } from "./inputs.ts";

/** Reads a path or a URL, or standard input for `-`. `flags.from` must name an image format. */
export async function readImageInput(name: string, flags: InputFlags): Promise<Image> {
  const { data, options } = await openInput(name, flags, { format: flags.from });
  return await readImage(data, { ...options, codecs: inputCodecs() });
}
