import { RIB_SIZE, ribChunks, type RibOptions } from "../../formats/rib/writer.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { writeFile } from "../../io/output.ts";
import { outputPath } from "../../io/save.ts";
import { type Command, UsageError } from "../args/command.ts";
import { print } from "../io/console.ts";
import { type InputFlags, libraryOptions, readScene } from "../io/inputs.ts";
import { vector, wholeNumberFrom } from "../args/values.ts";

function color(text: string): readonly number[] {
  const values = vector(text);
  if (values.every((value) => value >= 0 && value <= 1)) return values;
  throw new UsageError("Each number must be from 0 to 1.");
}

/** The scene's own first camera, if it has one. */
async function ownView(geom: Geom, [width, height]: readonly number[]): Promise<RibOptions> {
  const camera = geom.kind === "list" ? geom.cameras?.[0] : undefined;
  return camera ? (await import("../../scene/rib_camera.ts")).seenBy(camera, width, height) : {};
}

interface Flags extends InputFlags {
  readonly n?: string;
  readonly B?: readonly number[];
  readonly w?: number;
  readonly h?: number;
  readonly f?: true;
  readonly g?: true;
  readonly b?: true;
}

export const command: Command<Flags> = {
  legacy: true,
  operands: "[input [output]]",
  details: "Writes a whole RenderMan file, with lights and a camera that frames the geometry.",
  flags: [
    { spec: "-n <name>", help: "The picture's file or title (geom.tiff)" },
    { spec: "-B <r,g,b>", parse: color, help: "The background, from 0 to 1 (clear)" },
    { spec: "-w <width>", parse: wholeNumberFrom(1), help: `In pixels (${RIB_SIZE[0]})` },
    { spec: "-h <height>", parse: wholeNumberFrom(1), help: `In pixels (${RIB_SIZE[1]})` },
    { spec: "-f", help: "Render to a window, not to a TIFF file" },
    { spec: "-g", help: "Write only the geometry, to be included in another file" },
    { spec: "-b", help: "Write only the world block: the geometry and its lights" },
  ],
  examples: [
    "oogl oogl2rib -n pot.tiff -w 800 -h 600 teapot.bez pot.rib",
    "oogl oogl2rib -g < a.off",
  ],
  async run([input, output = "-"], flags) {
    const geom = await readScene(input === undefined ? [] : [input], flags);
    const size = [flags.w ?? RIB_SIZE[0], flags.h ?? RIB_SIZE[1]];
    const chunks = ribChunks(geom, {
      ...libraryOptions(flags),
      ...await ownView(geom, size),
      size,
      name: flags.n,
      background: flags.B,
      display: flags.f ? "framebuffer" : "tiff",
      part: flags.b ? "world" : flags.g && "geometry",
    });
    if (output !== "-") await writeFile(outputPath(output), () => chunks);
    else for (const chunk of chunks) print(chunk);
  },
};
