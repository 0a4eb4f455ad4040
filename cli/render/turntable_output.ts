/** Writes the frames of `--turntable`. */

import { writeAnimation } from "../../formats/image/read_write.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Image } from "../../image/image.ts";
import { saveEncoded } from "../../io/images.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { turntable } from "../../render/render.ts";
import { print } from "../io/console.ts";
import { imageOutputCodec, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { outputFile } from "../io/outputs.ts";
import { withProgress } from "../io/progress.ts";
import { DEFAULT_FPS, frameName, isAnimation, type TurntableFlags } from "./turntable.ts";

/** Frames that a GIF's palette is taken from. */
const PALETTE_FRAMES = 3;

function framesOf(
  geom: Geom,
  options: RenderOptions,
  flags: TurntableFlags,
): Iterable<Image> {
  const frames = flags.turntable!, bar = { total: frames, unit: "frames", quiet: flags.quiet };
  return withProgress(turntable(geom, { ...options, frames }), bar);
}

function animation(
  geom: Geom,
  options: RenderOptions,
  flags: TurntableFlags,
): Promise<Uint8Array> {
  const frames = flags.turntable!, silent = { ...options, onWarning: undefined };
  warnOfIdleQuality(flags, "gif");
  return writeAnimation(framesOf(geom, options, flags), {
    colorsFrom: turntable(geom, { ...silent, frames: Math.min(frames, PALETTE_FRAMES) }),
    fps: flags.fps ?? DEFAULT_FPS,
    // Nearly every lit picture has more than 256 colours, so that is no news.
    onWarning: (warning) => warning.kind !== "colors" && options.onWarning?.(warning),
  });
}

/** Writes one GIF, or else hands each frame to `write` with the name of its own file. */
export async function writeTurntable(
  geom: Geom,
  options: RenderOptions,
  flags: TurntableFlags,
  write: (image: Image, flags: ImageOutputFlags) => Promise<void>,
): Promise<void> {
  const file = outputFile(flags), frames = flags.turntable!;
  if (file === undefined) return print(await animation(geom, options, flags));
  if (isAnimation(file, imageOutputCodec(flags).name)) {
    return await saveEncoded(file, await animation(geom, options, flags));
  }
  let frame = 0;
  for (const image of framesOf(geom, options, flags)) {
    // The first frame warns for all.
    const quiet = flags.quiet || frame > 0;
    await write(image, { ...flags, quiet, output: frameName(file, frame++, frames) });
  }
}
