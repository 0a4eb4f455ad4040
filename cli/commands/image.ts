import { type ChannelType, withMetadata } from "../../image/image.ts";
import { channelMeans, convertImage } from "../../image/pixels.ts";
import { type Command, UsageError } from "../args/command.ts";
import { printJson } from "../io/console.ts";
import {
  IMAGE_FROM_FLAG,
  IMAGE_OUTPUT_FLAGS,
  imageOutputCodec,
  type ImageOutputFlags,
  readImageInput,
  warnOfIdleQuality,
  writeImageOutput,
} from "../io/images.ts";
import { LIMIT_FLAG, QUIET_FLAG } from "../io/inputs.ts";
import { BATCH_FLAGS, outputFile } from "../io/outputs.ts";
import { showImage } from "../io/show_image.ts";

interface Flags extends ImageOutputFlags {
  readonly json?: boolean;
  readonly type?: ChannelType;
  readonly channels?: number;
  readonly metadata?: readonly (readonly [string, string])[];
}

function channelCount(text: string): number {
  if (/^[1-4]$/.test(text)) return +text;
  throw new UsageError("Expected 1 (grey), 2 (grey and alpha), 3 (RGB) or 4 (RGBA).");
}

function entry(text: string): [string, string] {
  const at = text.indexOf("=");
  if (at < 1) throw new UsageError("Expected KEY=VALUE.");
  return [text.slice(0, at), text.slice(at + 1)];
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "With none of -o, --to and --json, the image is shown as coloured text. A format that " +
    "cannot hold the image's type or channels is refused: convert with --type and --channels.",
  flags: [
    ...IMAGE_OUTPUT_FLAGS,
    { spec: "--json", help: "Print the size, type, channel means and metadata" },
    {
      spec: "--type <type>",
      help: "Convert the samples; floats are clamped to 0..1",
      choices: ["byte", "short", "float"],
    },
    {
      spec: "--channels <n>",
      help: "Convert to 1 (grey), 2 (grey and alpha), 3 (RGB) or 4 (RGBA)",
      parse: channelCount,
    },
    {
      spec: "--metadata <key=value>",
      help: "Set a key, or remove it with an empty value (may be repeated)",
      parse: entry,
      repeats: true,
    },
    IMAGE_FROM_FLAG,
    LIMIT_FLAG,
    QUIET_FLAG,
    ...BATCH_FLAGS.filter(({ spec }) => !spec.startsWith("--group-by")),
  ],
  examples: [
    "oogl image photo.jpg",
    "oogl image scan.tif --json",
    "oogl image logo.png --channels 3 --quality 85 -o logo.jpg",
    "oogl image sky.hdr --type short --metadata scene=sky -o sky.png",
  ],
  async run([name = "-", ...others], flags) {
    if (others.length > 0) {
      throw new UsageError("too many arguments; several images need --out-dir");
    }
    const writes = flags.output !== undefined || flags.to !== undefined;
    if (writes && flags.json && outputFile(flags) === undefined) {
      throw new UsageError("--json and the image cannot both go to standard output; add -o FILE");
    }
    if (writes) imageOutputCodec(flags);
    const converted = convertImage(await readImageInput(name, flags), flags);
    const image = withMetadata(converted, Object.fromEntries(flags.metadata ?? []));
    if (writes) await writeImageOutput(image, flags);
    else warnOfIdleQuality(flags, "an image that is not written");
    if (flags.json) {
      const { width, height, channels, type, metadata } = image;
      printJson({ width, height, channels, type, mean: channelMeans(image), metadata });
    } else if (!writes) await showImage(image);
  },
};
