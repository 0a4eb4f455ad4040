/** Writes the frames of `--turntable` and of `--time all`. */

import { warningOnce } from "../../core/warnings.ts";
import type { Series } from "../../formats/read.ts";
import { writeAnimation } from "../../formats/image/read_write.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Image } from "../../image/image.ts";
import { saveEncoded } from "../../io/images.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { render, Renderer, steadyOptions, turntable } from "../../render/render.ts";
import { print } from "../io/console.ts";
import { imageOutputCodec, type ImageOutputFlags, warnOfIdleQuality } from "../io/images.ts";
import { outputFile } from "../io/outputs.ts";
import { withProgress } from "../io/progress.ts";
import { DEFAULT_FPS, frameName, isAnimation, type TurntableFlags } from "./turntable.ts";

/** Frames that a GIF's palette is taken from. */
const PALETTE_FRAMES = 3;
/** A few steps are shown slowly, to last this many seconds. */
const SHORTEST_HISTORY = 4;

type WritePicture = (image: Image, flags: ImageOutputFlags) => Promise<void>;

/** Pictures that are drawn as they are asked for. */
interface Film {
  readonly count: number;
  readonly frames: Iterable<Image> | AsyncIterable<Image>;
  /** A few typical ones, drawn in silence. */
  samples(): Iterable<Image> | Promise<Image[]>;
  readonly fps: number;
}

async function animation(
  film: Film,
  options: RenderOptions,
  flags: TurntableFlags,
): Promise<Uint8Array> {
  warnOfIdleQuality(flags, "gif");
  return await writeAnimation(film.frames, {
    colorsFrom: await film.samples(),
    fps: flags.fps ?? film.fps,
    // Nearly every lit picture has more than 256 colours, so that is no news.
    onWarning: (warning) => warning.kind !== "colors" && options.onWarning?.(warning),
  });
}

/** Writes one GIF, or else hands each frame to `write` with the name of its own file. */
async function writeFilm(
  film: Film,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
): Promise<void> {
  const file = outputFile(flags);
  if (file === undefined) return print(await animation(film, options, flags));
  if (isAnimation(file, imageOutputCodec(flags).name)) {
    return await saveEncoded(file, await animation(film, options, flags));
  }
  let frame = 0;
  for await (const image of film.frames) {
    // The first frame warns for all.
    const quiet = flags.quiet || frame > 0;
    await write(image, { ...flags, quiet, output: frameName(file, frame++, film.count) });
  }
}

export function writeTurntable(
  geom: Geom,
  options: RenderOptions,
  flags: TurntableFlags,
  write: WritePicture,
): Promise<void> {
  const count = flags.turntable!, bar = { total: count, unit: "frames", quiet: flags.quiet };
  const frames = withProgress(turntable(geom, { ...options, frames: count }), bar);
  const few = { ...options, onWarning: undefined, frames: Math.min(count, PALETTE_FRAMES) };
  const film = { count, frames, samples: () => turntable(geom, few), fps: DEFAULT_FPS };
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
  async function* steps(unit: string): AsyncGenerator<Geom> {
    for (const time of withProgress(times, { total: count, unit, quiet: flags.quiet })) {
      yield await series.at(time);
    }
  }
  const steady = warningOnce(await steadyOptions(steps("steps"), options));
  async function* frames(renderer: Renderer): AsyncGenerator<Image> {
    for await (const step of steps("frames")) yield renderer.draw(step, steady).image;
  }
  async function samples(): Promise<Image[]> {
    const images: Image[] = [], silent = { ...steady, onWarning: undefined };
    for (const step of new Set([0, count >> 1, count - 1])) {
      images.push(render(await series.at(times[step]), silent));
    }
    return images;
  }
  const fps = Math.max(1, Math.min(count / SHORTEST_HISTORY, DEFAULT_FPS));
  await writeFilm({ count, frames: frames(new Renderer()), samples, fps }, options, flags, write);
}
