/** The flags of `--turntable`, and the files that they name. */

import { warn } from "../../core/warnings.ts";
import { type Flag, UsageError } from "../args/command.ts";
import { isTerminal } from "../io/console.ts";
import type { ImageOutputFlags } from "../io/images.ts";
import { isAsked, libraryOptions } from "../io/inputs.ts";
import { outputFile } from "../io/outputs.ts";
import { finiteNumber, wholeNumberFrom } from "../args/values.ts";

export interface TurntableFlags extends ImageOutputFlags {
  readonly turntable?: number;
  readonly views?: number;
  readonly fps?: number;
  readonly jobs?: number;
}

/** Where a frame's number goes in a file's name, as in ffmpeg: `%d` or `%03d`. */
const NUMBER = /%(?:0(\d))?d/;
const SUFFIX = /(\.[^./\\]+)?(\.gz)?$/i;
export const DEFAULT_FPS = 20;

/** Browsers slow down a GIF that is any faster than 50. */
function fps(text: string): number {
  const value = finiteNumber(text);
  if (value >= 0.01 && value <= 50) return value;
  throw new UsageError("Expected from 0.01 to 50 frames a second.");
}

/** Over half an hour at the highest rate. */
export const MOST_FRAMES = 100_000;

function frameCount(text: string): number {
  const value = wholeNumberFrom(1)(text);
  if (value <= MOST_FRAMES) return value;
  throw new UsageError(`Expected at most ${MOST_FRAMES} frames, which is the limit.`);
}

export const TURNTABLE_FLAGS: readonly Flag[] = [
  {
    spec: "--turntable <n>",
    help: "Draw N frames of one turn: an animated GIF, or numbered files such as f-%03d.png",
    parse: frameCount,
  },
  {
    spec: "--views <n>",
    help: "Draw N views spread evenly over a sphere, to files as --turntable does",
    parse: frameCount,
    conflicts: ["turntable", "direction", "camera", "sceneCamera"],
  },
  {
    spec: "--fps <n>",
    help:
      `Frames a second in a GIF, or of an animation (default: ${DEFAULT_FPS}, or fewer for a short series)`,
    parse: fps,
  },
];

/** The file of a frame. Without a `%d`, the number goes before the suffix, padded so that they sort. */
export function frameName(file: string, frame: number, frames: number): string {
  const padded = (width: number): string => String(frame).padStart(width, "0");
  if (NUMBER.test(file)) return file.replace(NUMBER, (_, width = 0) => padded(Number(width)));
  return file.replace(SUFFIX, `-${padded(Math.max(3, String(frames - 1).length))}$&`);
}

export function isAnimation(file: string, format: string): boolean {
  return format === "gif" && !NUMBER.test(file);
}

/** The files that a turntable writes, in order. */
export function turntableFiles(file: string, format: string, frames: number): string[] {
  if (isAnimation(file, format)) return [file];
  return Array.from({ length: frames }, (_, frame) => frameName(file, frame, frames));
}

/** For frames that go into no GIF. Only in an animation does the rate choose the frames too. */
export function warnOfIdleFps(flags: TurntableFlags): void {
  if (!(flags.turntable ?? flags.views) || !isAsked(flags, "fps")) return;
  warn(
    libraryOptions(flags),
    "unused-fps",
    "--fps has no effect on views that are not written as one GIF",
  );
}

/** Refuses an output that cannot take the frames. Call it before the work. */
export function checkTurntable(flags: TurntableFlags): void {
  if (outputFile(flags) !== undefined) return;
  if (isTerminal(1) || (flags.to ?? "gif") !== "gif") {
    const flag = flags.turntable ? "--turntable" : flags.views ? "--views" : "--time all";
    throw new UsageError(`${flag} needs -o FILE, or a pipe that takes a GIF`);
  }
}
