/** Writes a film as images: one GIF, or a file for each frame. */

import { writeAnimation } from "../../formats/image/read_write.ts";
import type { Image } from "../../image/image.ts";
import { saveEncoded } from "../../io/images.ts";
import { isPortableFormat, release, shootAll, type Shot } from "../../io/pool/frames.ts";
import type { Passes } from "../../render/passes.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { print } from "../io/console.ts";
import { imageOutputCodec, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { outputFile } from "../io/outputs.ts";
import { Progress } from "../io/progress.ts";
import type { Film } from "./film.ts";
import { frameName, isAnimation, type TurntableFlags, warnOfIdleFps } from "./turntable.ts";

type WritePicture = (image: Image, flags: ImageOutputFlags) => Promise<void>;

/** Each frame's image, or what else is `wanted` of it: the bytes of its file, or arrays. */
export async function* framesOf<Frame extends Image | Uint8Array | Passes>(
  film: Film,
  { onWarning }: RenderOptions,
  { jobs, quiet }: TurntableFlags,
  wanted?: Pick<Shot, "encoding" | "passes">,
): AsyncGenerator<Frame> {
  const count = film.keys.length,
    progress = new Progress({ total: count, unit: "frames", quiet });
  async function* shots(): AsyncGenerator<Shot> {
    for (const key of film.keys) yield { ...await film.shotAt(key), ...wanted };
  }
  try {
    for await (const frame of shootAll<Frame>(shots(), { jobs, count, onWarning })) {
      yield frame;
      progress.advance(1);
    }
  } finally {
    progress.finish();
  }
}

async function animation(
  film: Film,
  options: RenderOptions,
  flags: TurntableFlags,
): Promise<Uint8Array> {
  warnOfIdleQuality(flags, "gif");
  // The samples go first through the same threads, which keep what they have computed of the geometry.
  const keys = [...film.samples, ...film.keys], colorsFrom: Image[] = [];
  const frames = framesOf<Image>({ ...film, keys }, options, flags);
  try {
    while (colorsFrom.length < film.samples.length) colorsFrom.push((await frames.next()).value);
    return await writeAnimation(frames, {
      colorsFrom,
      fps: flags.fps ?? film.fps,
      // Nearly every lit picture has more than 256 colours, so that is no news.
      onWarning: (warning) => warning.kind !== "colors" && options.onWarning?.(warning),
    });
  } finally {
    await frames.return(undefined);
  }
}

/** Writes one GIF, or else a file for each frame. `write` takes those that no worker can encode. */
export async function writeFilm(
  film: Film,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
): Promise<void> {
  const file = outputFile(flags);
  if (file === undefined) return print(await animation(film, options, flags));
  const codec = imageOutputCodec(flags), format = codec.name;
  if (isAnimation(file, format)) {
    return await saveEncoded(file, await animation(film, options, flags));
  }
  warnOfIdleFps(flags);
  if (!codec.quality) warnOfIdleQuality(flags, format);
  const quality = codec.quality ? flags.quality : undefined;
  const count = film.keys.length, source = frameName(file, 0, count);
  const encoding = isPortableFormat(format) ? { format, quality, source } : undefined;
  let number = 0;
  for await (const frame of framesOf<Image | Uint8Array>(film, options, flags, { encoding })) {
    // The first frame warns for all.
    const quiet = flags.quiet || number > 0, output = frameName(file, number++, count);
    if ("data" in frame) await write(frame, { ...flags, quiet, output });
    else await saveEncoded(output, frame), release(frame);
  }
}
