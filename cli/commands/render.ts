import { warn } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { Image } from "../../image/image.ts";
import { convertImage } from "../../image/pixels.ts";
import type { Label } from "../../render/post/labels.ts";
import { defaultField } from "../../render/setup/color_by.ts";
import type { RenderOptions } from "../../render/setup/options.ts";
import { renderBands } from "../../io/pool/bands.ts";
import { statOf } from "../../io/system.ts";
import { sceneView } from "../../scene/scene_view.ts";
import { type Command, UsageError } from "../args/command.ts";
import { imageOutputCodec, writeImageOutput } from "../io/images.ts";
import { INPUT_FLAGS, inputNames, isAsked, readInputSeries } from "../io/inputs.ts";
import { BATCH_FLAGS } from "../io/outputs.ts";
import {
  DOCUMENT_FLAGS,
  type DocumentFlags,
  documentOf,
  isArrays,
} from "../render/document_flags.ts";
import { type Film, filmAround, filmOfHistory } from "../render/film.ts";
import {
  readSubject,
  RENDER_FLAGS,
  type RenderFlags,
  renderOptions,
  withFormat,
} from "../render/flags.ts";
import { checkTurntable, frameName, TURNTABLE_FLAGS } from "../render/turntable.ts";
import { vector, wholeNumberFrom } from "../args/values.ts";

interface Flags extends RenderFlags, DocumentFlags {
  readonly sceneCamera?: string;
  readonly label?: readonly Label[];
  readonly sheet?: boolean;
  readonly columns?: number;
  readonly colormap?: unknown;
  readonly range?: unknown;
  readonly log?: boolean;
  readonly volumeOpacity?: unknown;
  readonly arrowCount?: number;
  readonly arrowScale?: number;
}

const TILE_SIZE = [320, 240] as const;

function label(given: string): Label {
  const colon = given.indexOf(":");
  if (colon < 0) throw new UsageError("Expected X,Y,Z:TEXT.");
  return { at: vector(given.slice(0, colon)), text: given.slice(colon + 1) };
}

/** Refuses a format that cannot hold the picture, before anything is read. */
function checkOutput(flags: Flags, { transparent }: RenderOptions): void {
  const { name, channels } = imageOutputCodec(flags);
  if (channels.length === 0 || channels.includes(transparent ? 4 : 3)) return;
  const lacks = channels.includes(3) ? "transparency" : "colour";
  throw new UsageError(`${name} holds no ${lacks}; write another format, such as png`);
}

/** Warns of flags that need something else. A sheet has no one `geom`. */
function warnOfIdleFlags(flags: Flags, options: RenderOptions, geom?: Geom): void {
  const idle = (flag: keyof Flags, lacks: string): void => {
    if (!isAsked(flags, flag)) return;
    const name = flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    warn(options, `unused-${name}`, `--${name} has no effect without ${lacks}`);
  };
  if (!flags.turntable && !flags.views && flags.time !== "all") {
    idle("fps", "--turntable or --time all");
  }
  if (flags.time === undefined) idle("animation", "--time");
  if (!options.volume) idle("volumeOpacity", "--volume");
  if (options.arrows === undefined) idle("arrowCount", "--arrows"), idle("arrowScale", "--arrows");
  if (!geom) return;
  idle("columns", "--sheet");
  if ((flags.colormap ?? flags.range ?? flags.log) === undefined || options.field !== undefined) {
    return;
  }
  if (
    options.volume ||
    !options.color && (options.arrows ?? defaultField(geom, options)) !== undefined
  ) return;
  idle("colormap", "--field");
  idle("range", "--field");
  idle("log", "--field");
}

/** Radiance holds only floats, which lose nothing of a byte. */
function writePicture(image: Image, flags: Flags): Promise<void> {
  const floats = imageOutputCodec(flags).types[0] === "float";
  return writeImageOutput(floats ? convertImage(image, { type: "float" }) : image, flags);
}

async function writeSheet(
  names: readonly string[],
  flags: Flags,
  options: RenderOptions,
): Promise<number> {
  warnOfIdleFlags(flags, options);
  const { drawSheet } = await import("../render/sheet.ts");
  const { image, status } = await drawSheet(names, flags, {
    ...options,
    size: options.size ?? TILE_SIZE,
  });
  if (image) await writePicture(image, flags);
  return status;
}

async function filmOf(
  names: readonly string[],
  flags: Flags,
  options: RenderOptions,
): Promise<Film> {
  const sceneCamera = flags.sceneCamera ?? (flags.turntable || flags.views ? null : undefined);
  if (flags.time === "all") {
    warnOfIdleFlags(flags, options);
    const [series, format] = await withFormat(readInputSeries, names, flags);
    return await filmOfHistory(
      series,
      options,
      flags,
      (pose, steady) => sceneView(pose, { ...steady, format, sceneCamera }),
    );
  }
  const { geom, format } = await readSubject(names, flags, documentOf(flags) ? undefined : options);
  warnOfIdleFlags(flags, options, geom);
  return filmAround(...sceneView(geom, { ...options, format, sceneCamera }), flags);
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Without --camera, the model is framed and lit to suit; with it, the picture is " +
    "Geomview's. A scene such as glTF is drawn with its own lights, and through its first camera " +
    "unless --direction, --up or --turntable asks for a view. Without -o, a terminal shows the picture and a pipe gets a PNG. " +
    '"oogl options" lists more settings, for --set.',
  flags: [
    ...DOCUMENT_FLAGS,
    {
      spec: "--scene-camera <name>",
      help: "Look through the input's camera of this name, or number from 1 (default: its first)",
      conflicts: ["camera", "geometryOnly"],
    },
    ...RENDER_FLAGS,
    {
      spec: "--label <x,y,z:text>",
      help: "Write text at a point, unless the model hides it; may be repeated",
      parse: label,
      repeats: true,
    },
    ...TURNTABLE_FLAGS,
    {
      spec: "--sheet",
      help: `Draw each input, or file of a folder, as a captioned tile of --size or ${
        TILE_SIZE.join("x")
      }`,
      conflicts: ["turntable", "views", "pass", "cameras"],
    },
    { spec: "--columns <n>", help: "Tiles in a row of the sheet", parse: wholeNumberFrom(1) },
    ...INPUT_FLAGS,
    ...BATCH_FLAGS,
  ],
  examples: [
    "oogl render model.off -o model.png",
    "oogl render part.stl --edges --direction +X --size 1600x1200 -o side.png",
    "oogl render scene.list --camera view.cam --samples 1 -o scene.ppm",
    "oogl render model.obj --turntable 36 -o spin.gif",
    "oogl render flow.vtu --volume --field pressure -o cloud.png",
    "oogl render run.pvd --time all --field pressure -o run.gif",
    "oogl render model.glb --views 50 --pass color,depth --cameras cameras.json -o views.npz",
    "oogl render parts/ --sheet -o parts.png",
  ],
  async run(operands, flags) {
    const names = inputNames(operands);
    if (flags.camera === "-" && names.includes("-")) {
      throw new UsageError("the camera and the geometry cannot both come from standard input");
    }
    const isHistory = flags.time === "all",
      isMany = !!(flags.turntable ?? flags.views) || isHistory;
    if (isHistory && (flags.turntable || flags.views || flags.sheet)) {
      throw new UsageError("--turntable, --views and --sheet take one time, not --time all");
    }
    const document = documentOf(flags);
    if (document && flags.sheet) throw new UsageError(`a sheet is an image, not ${document}`);
    if (isMany && !isArrays(document)) checkTurntable(flags);
    const options: RenderOptions = { ...await renderOptions(flags), labels: flags.label };
    if (!document) checkOutput(flags, options);
    if (flags.sheet) return await writeSheet(names, flags, options);
    // Our own look joins the facets of an STL anyway, and the reader does that soonest.
    const shareVertices = !document && !options.camera && !options.normals;
    const film = await filmOf(
      names,
      { ...flags, shareVertices },
      isArrays(document) ? { colorBar: false, ...options } : options,
    );
    const { length } = film.keys;
    if (flags.skipExisting && isHistory && statOf(frameName(flags.output!, length - 1, length))) {
      return;
    }
    if (document || flags.cameras) {
      const { writeDocuments } = await import("../render/document_output.ts");
      await writeDocuments(film, document, flags, names);
      if (document) return;
    }
    if (isMany) {
      const { writeFilm } = await import("../render/turntable_output.ts");
      return await writeFilm(film, options, flags, writePicture);
    }
    const still = await film.shotAt(0);
    const image = await renderBands(
      still.subject,
      { ...still.options, transient: true },
      flags.jobs,
    );
    await writePicture(image, flags);
  },
};
