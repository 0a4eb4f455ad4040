/** The pictures that one run of `render` makes: a still, views around the model, or its history. */

import { OoglError } from "../../core/error.ts";
import type { Series } from "../../formats/read.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { sphereViews, steadyOptions } from "../../render/render.ts";
import { checkOptions, type RenderOptions } from "../../render/setup/options.ts";
import { withProgress } from "../io/progress.ts";
import { DEFAULT_FPS, MOST_FRAMES, type TurntableFlags } from "./turntable.ts";

/** Frames that a GIF's palette is taken from. */
const PALETTE_FRAMES = 3;
/** A few steps are shown slowly, to last this many seconds. */
const SHORTEST_HISTORY = 4;

export interface Still {
  readonly subject: Geom;
  readonly options: RenderOptions;
}

/** Pictures that are drawn as they are asked for. */
export interface Film {
  /** What tells each frame from the others: an angle, a view's number or a time. */
  readonly keys: readonly number[];
  /** The keys of a few typical ones. */
  readonly samples: readonly number[];
  shotAt(key: number): Still | Promise<Still>;
  readonly fps: number;
  /** Whether it is one picture, which takes no number. */
  readonly isStill?: boolean;
}

/** The views of `subject` that the flags ask for. */
export function filmAround(subject: Geom, options: RenderOptions, flags: TurntableFlags): Film {
  const count = flags.turntable ?? flags.views ?? 1, fps = DEFAULT_FPS;
  const steps = (length: number, first: number, span: number): number[] =>
    Array.from({ length }, (_, frame) => first + span * frame / length);
  const few = Math.min(count, PALETTE_FRAMES);
  if (flags.turntable) {
    const { turn = 0 } = checkOptions({ turn: options.turn });
    const shotAt = (turn: number): Still => ({ subject, options: { ...options, turn } });
    return { keys: steps(count, turn, 360), samples: steps(few, turn, 360), shotAt, fps };
  }
  const views = flags.views ? sphereViews(count) : [{}];
  return {
    keys: [...views.keys()],
    samples: steps(few, 0, count).map(Math.floor),
    shotAt: (view) => ({ subject, options: { ...options, ...views[view] } }),
    fps,
    isStill: !flags.views,
  };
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
export async function filmOfHistory(
  series: Series,
  options: RenderOptions,
  flags: TurntableFlags,
  view: (pose: Geom, options: RenderOptions) => [Geom, RenderOptions],
): Promise<Film> {
  const { continuous } = series;
  const times = continuous ? frameTimes(series.times, flags.fps ?? DEFAULT_FPS) : series.times;
  const count = times.length;
  async function* steps(): AsyncGenerator<Geom> {
    for (const time of withProgress(times, { total: count, unit: "steps", quiet: flags.quiet })) {
      yield await series.at(time);
    }
  }
  const steady = await steadyOptions(steps(), options);
  return {
    keys: times,
    samples: [...new Set([0, count >> 1, count - 1])].map((step) => times[step]),
    async shotAt(time): Promise<Still> {
      const step = await series.at(time);
      const [subject, options] = continuous ? view(step, steady) : [step, steady];
      return { subject, options };
    },
    fps: continuous ? DEFAULT_FPS : Math.max(1, Math.min(count / SHORTEST_HISTORY, DEFAULT_FPS)),
  };
}
