/** Writes the frames of `--turntable` and of `--time all`. */

import type { Series } from "../../formats/read.ts";
import { writeAnimation } from "../../formats/image/read_write.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Image } from "../../image/image.ts";
import { saveEncoded } from "../../io/images.ts";
import {
  type Encoding,
  isPortableFormat,
  release,
  shootAll,
  type Shot,
} from "../../io/pool/frames.ts";
import { checkOptions, type RenderOptions } from "../../render/setup/options.ts";
import { render, steadyOptions, turntable } from "../../render/render.ts";
import { print } from "../io/console.ts";
import { imageOutputCodec, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { outputFile } from "../io/outputs.ts";
import { Progress, withProgress } from "../io/progress.ts";
import { DEFAULT_FPS, frameName, isAnimation, type TurntableFlags } from "./turntable.ts";

/** Frames that a GIF's palette is taken from. */
const PALETTE_FRAMES = 3;
/** A few steps are shown slowly, to last this many seconds. */
const SHORTEST_HISTORY = 4;

type WritePicture = (image: Image, flags: ImageOutputFlags) => Promise<void>;

/** Pictures that are drawn as they are asked for. */
interface Film {
  readonly count: number;
  readonly shots: Iterable<Shot> | AsyncIterable<Shot>;
  /** A few typical ones, drawn in silence. */
  samples(): Iterable<Image> | Promise<Image[]>;
  readonly fps: number;
}

/** Each frame's image, or with an `encoding` the bytes of its file. */
async function* framesOf<Frame extends Image | Uint8Array>(
  film: Film,
  { onWarning }: RenderOptions,
  { jobs, quiet }: TurntableFlags,
  encoding?: Encoding,
): AsyncGenerator<Frame> {
  const { count } = film, progress = new Progress({ total: count, unit: "frames", quiet });
  async function* shots(): AsyncGenerator<Shot> {
    for await (const shot of film.shots) yield { ...shot, encoding };
  }
  try {
    for await (const frame of shootAll(shots(), { jobs, count, onWarning })) {
      yield frame as Frame;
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
  return await writeAnimation(framesOf<Image>(film, options, flags), {
    colorsFrom: await film.samples(),
    fps: flags.fps ?? film.fps,
    // Nearly every lit picture has more than 256 colours, so that is no news.
    onWarning: (warning) => warning.kind !== "colors" && options.onWarning?.(warning),
  });
}

/** Writes one GIF, or else a file for each frame. `write` takes those that no worker can encode. */
async function writeFilm(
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
  if (!codec.quality) warnOfIdleQuality(flags, format);
  const quality = codec.quality ? flags.quality : undefined;
  const source = frameName(file, 0, film.count);
  const encoding = isPortableFormat(format) ? { format, quality, source } : undefined;
  let number = 0;
  for await (const frame of framesOf(film, options, flags, encoding)) {
    // The first frame warns for all.
    const quiet = flags.quiet || number > 0, output = frameName(file, number++, film.count);
    if ("data" in frame) await write(frame, { ...flags, quiet, output });
    else await saveEncoded(output, frame), release(frame);
  }
}

export function writeTurntable(
  geom: Geom,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
): Promise<void> {
  const count = flags.turntable!, { turn = 0 } = checkOptions({ turn: options.turn });
  function* shots(): Generator<Shot> {
    for (let frame = 0; frame < count; frame++) {
      yield { subject: geom, options: { ...options, turn: turn + 360 * frame / count } };
    }
  }
  const few = { ...options, onWarning: undefined, frames: Math.min(count, PALETTE_FRAMES) };
  const film = { count, shots: shots(), samples: () => turntable(geom, few), fps: DEFAULT_FPS };
  return writeFilm(film, options, flags, write);
}

/** A frame for each step. The steps are read twice: first to find a range and a view for them all. */
export async function writeHistory(
  series: Series,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
): Promise<void> {
  const { times } = series, count = times.length;
  async function* steps(): AsyncGenerator<Geom> {
    for (const time of withProgress(times, { total: count, unit: "steps", quiet: flags.quiet })) {
      yield await series.at(time);
    }
  }
  const steady = await steadyOptions(steps(), options);
  async function* shots(): AsyncGenerator<Shot> {
    for (const time of times) yield { subject: await series.at(time), options: steady };
  }
  async function samples(): Promise<Image[]> {
    const images: Image[] = [], silent = { ...steady, onWarning: undefined };
    for (const step of new Set([0, count >> 1, count - 1])) {
      images.push(render(await series.at(times[step]), silent));
    }
    return images;
  }
  const fps = Math.max(1, Math.min(count / SHORTEST_HISTORY, DEFAULT_FPS));
  await writeFilm({ count, shots: shots(), samples, fps }, options, flags, write);
}
