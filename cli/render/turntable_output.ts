/** Writes the frames of `--turntable` and of `--time all`. */

import { OoglError } from "../../core/error.ts";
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
import { steadyOptions } from "../../render/render.ts";
import { print } from "../io/console.ts";
import { imageOutputCodec, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { outputFile } from "../io/outputs.ts";
import { Progress, withProgress } from "../io/progress.ts";
import {
  DEFAULT_FPS,
  frameName,
  isAnimation,
  MOST_FRAMES,
  type TurntableFlags,
} from "./turntable.ts";

/** Frames that a GIF's palette is taken from. */
const PALETTE_FRAMES = 3;
/** A few steps are shown slowly, to last this many seconds. */
const SHORTEST_HISTORY = 4;

type WritePicture = (image: Image, flags: ImageOutputFlags) => Promise<void>;

/** Pictures that are drawn as they are asked for. */
interface Film {
  /** The place of each frame: an angle, or a time. */
  readonly places: readonly number[];
  /** The places of a few typical ones. */
  readonly samples: readonly number[];
  shotAt(place: number): Shot | Promise<Shot>;
  readonly fps: number;
}

/** Each frame's image, or with an `encoding` the bytes of its file. */
async function* framesOf<Frame extends Image | Uint8Array>(
  film: Film,
  { onWarning }: RenderOptions,
  { jobs, quiet }: TurntableFlags,
  encoding?: Encoding,
): AsyncGenerator<Frame> {
  const count = film.places.length,
    progress = new Progress({ total: count, unit: "frames", quiet });
  async function* shots(): AsyncGenerator<Shot> {
    for (const place of film.places) yield { ...await film.shotAt(place), encoding };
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
  // The samples go first through the same threads, which keep what they have computed of the geometry.
  const places = [...film.samples, ...film.places], colorsFrom: Image[] = [];
  const frames = framesOf<Image>({ ...film, places }, options, flags);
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
  const count = film.places.length, source = frameName(file, 0, count);
  const encoding = isPortableFormat(format) ? { format, quality, source } : undefined;
  let number = 0;
  for await (const frame of framesOf(film, options, flags, encoding)) {
    // The first frame warns for all.
    const quiet = flags.quiet || number > 0, output = frameName(file, number++, count);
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
  const angles = (length: number): number[] =>
    Array.from({ length }, (_, frame) => turn + 360 * frame / length);
  const film: Film = {
    places: angles(count),
    samples: angles(Math.min(count, PALETTE_FRAMES)),
    shotAt: (turn) => ({ subject: geom, options: { ...options, turn } }),
    fps: DEFAULT_FPS,
  };
  return writeFilm(film, options, flags, write);
}

/** Even times from the first keyframe to the last, about `fps` of them in a second. */
function frameTimes(keyframes: readonly number[], fps: number): number[] {
  const first = keyframes[0], span = keyframes.at(-1)! - first;
  const gaps = span && Math.max(Math.round(span * fps), 1);
  if (gaps >= MOST_FRAMES) {
    throw new OoglError(`${span} seconds take more than ${MOST_FRAMES} frames; lower --fps`);
  }
  return Array.from({ length: gaps + 1 }, (_, frame) => first + span * (frame && frame / gaps));
}

/**
 * A frame for each step of a series; an animation plays at its own pace, each pose as `view` shows it.
 * The steps are read twice: first to find a range and a framing for them all.
 */
export async function writeHistory(
  series: Series,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
  view: (pose: Geom, options: RenderOptions) => [Geom, RenderOptions],
): Promise<void> {
  const { continuous } = series;
  const times = continuous ? frameTimes(series.times, flags.fps ?? DEFAULT_FPS) : series.times;
  const count = times.length;
  async function* steps(): AsyncGenerator<Geom> {
    for (const time of withProgress(times, { total: count, unit: "steps", quiet: flags.quiet })) {
      yield await series.at(time);
    }
  }
  const steady = await steadyOptions(steps(), options);
  const film: Film = {
    places: times,
    samples: [...new Set([0, count >> 1, count - 1])].map((step) => times[step]),
    async shotAt(time): Promise<Shot> {
      const step = await series.at(time);
      const [subject, options] = continuous ? view(step, steady) : [step, steady];
      return { subject, options };
    },
    fps: continuous ? DEFAULT_FPS : Math.max(1, Math.min(count / SHORTEST_HISTORY, DEFAULT_FPS)),
  };
  await writeFilm(film, options, flags, write);
}
