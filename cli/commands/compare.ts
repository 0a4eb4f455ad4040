import { warn } from "../../core/warnings.ts";
import { compareImages, differenceImage, mismatch } from "../../image/compare.ts";
import { type Command, UsageError } from "../args/command.ts";
import { print, printJson } from "../io/console.ts";
import { imageOutputCodec, readImageInput, writeImageOutput } from "../io/images.ts";
import {
  type InputFlags,
  inputNames,
  libraryOptions,
  LIMIT_FLAG,
  QUIET_FLAG,
} from "../io/inputs.ts";
import { outputFile } from "../io/outputs.ts";
import { finiteNumber } from "../args/values.ts";

interface Flags extends InputFlags {
  readonly threshold?: number;
  readonly diff?: string;
  readonly json?: boolean;
}

const DEFAULT_THRESHOLD = 0.04;

function threshold(text: string): number {
  const value = finiteNumber(text);
  if (value < 0) throw new UsageError("Expected an error of 0 or more.");
  return value;
}

export const command: Command<Flags> = {
  operands: "<a> <b>",
  details: `The error is F3D's, built on SSIM. The exit status is 1 if it is above the threshold.

  1e-14  every pixel is the same
  0.04   the eye cannot tell them apart
  0.1    a slight difference shows
  0.5    they still resemble each other
  1      also given if the size, type or channel count differ
  2      the most`,
  flags: [
    {
      spec: "--threshold <error>",
      help: `The largest error that passes (default: ${DEFAULT_THRESHOLD})`,
      parse: threshold,
    },
    { spec: "--diff <file>", help: "Write a picture with the differences in red to yellow" },
    { spec: "--json", help: "Print JSON" },
    LIMIT_FLAG,
    QUIET_FLAG,
  ],
  examples: [
    "oogl compare expected.png actual.png",
    "oogl compare expected.png actual.png --threshold 0.1 --diff where.png --json",
  ],
  async run(operands, flags) {
    const { diff, threshold = DEFAULT_THRESHOLD } = flags, names = inputNames(operands);
    if (diff !== undefined && outputFile({ output: diff }) === undefined) {
      throw new UsageError("--diff needs a file: the error goes to standard output");
    }
    if (diff !== undefined) imageOutputCodec({ output: diff });
    const a = await readImageInput(names[0], flags), b = await readImageInput(names[1], flags);
    const error = compareImages(a, b), reason = mismatch(a, b), fails = error > threshold;
    if (reason) {
      const lost = diff === undefined ? "" : `; ${diff} is not written`;
      warn(libraryOptions(flags), "images-mismatch", reason + lost);
    } else if (diff !== undefined) {
      await writeImageOutput(differenceImage(a, b), { ...flags, output: diff });
    }
    const verdict = `${fails ? "above" : "within"} the threshold of ${threshold}`;
    if (flags.json) printJson({ error });
    else print(`error ${Number(error.toPrecision(6))}, ${verdict}\n`);
    return fails ? 1 : 0;
  },
};
