/** The inputs of a command as a series, for `--time`. */

import { OoglError } from "../../core/error.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { suffixOf } from "../../formats/detect/detect.ts";
import { numberedSeries, readSeries, type Series } from "../../formats/read.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { asScene } from "../../geometry/model/hierarchy.ts";
import { numbersIn, sharedTimes } from "../../formats/series.ts";
import type { LoadOptions } from "../../io/sources.ts";
import {
  type InputFlags,
  inputNames,
  libraryOptions,
  openInput,
  withGroupFlags,
} from "./inputs.ts";

function together(all: readonly Series[]): Series {
  return {
    times: sharedTimes(all.map(({ times }) => times)),
    continuous: all.every(({ times, continuous }) => continuous || times.length === 0),
    async at(time): Promise<Geom> {
      const scenes: Geom[] = [];
      for (const series of all) scenes.push(await series.at(time));
      return asScene(scenes);
    },
  };
}

/**
 * Files whose names differ in just one number are the steps of one series. Other inputs are one
 * scene, in which those without times stand still.
 */
export async function seriesOf(
  operands: readonly string[],
  flags: InputFlags,
  extra?: LoadOptions,
): Promise<Series> {
  const names = inputNames(operands), all: Series[] = [], options = libraryOptions(flags);
  const { onWarning } = warningOnce({ ...options, ...extra });
  const reading = { format: flags.from, textures: false, ...extra, onWarning };
  const read = async (name: string): Promise<Series> => {
    const input = await openInput(name, flags, reading);
    return await readSeries(input.data, input.options);
  };
  const areSeries = [".pvd", ".series"].includes(suffixOf(names[0]));
  const numbered = !areSeries && numbersIn(names) && await numberedSeries(names, read, options);
  if (numbered) all.push(numbered);
  else for (const name of names) all.push(await read(name));
  const { times, continuous, at } = together(all);
  if (times.length > 0) extra?.onTimes?.(times);
  else if (!flags.standing?.includes("time")) {
    const location = { source: names.length === 1 && names[0] !== "-" ? names[0] : undefined };
    if (flags.time === "all") {
      throw new OoglError(
        "--time all needs a series: .pvd, .series, numbered files or an animated glTF",
        location,
      );
    }
    warn(options, "unused-time", "--time has no effect on an input without times", location);
  }
  return { times, continuous, at: async (time) => withGroupFlags(await at(time), flags) };
}
