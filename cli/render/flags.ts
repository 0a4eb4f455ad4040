/** The flags of a command that draws geometry. */

import type { Warning } from "../../core/warnings.ts";
import { NATIVE_CODECS } from "../../formats/image/native.ts";
import { readCamera } from "../../formats/values.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import type { LoadOptions } from "../../io/sources.ts";
import type { Row } from "../../options/row.ts";
import { ROWS } from "../../options/schema.ts";
import { optionValue } from "../../options/settings.ts";
import { checkOptions, type RenderOptions, renderOptionsOf } from "../../render/setup/options.ts";
import { detailFor } from "../../render/shading/detail.ts";
import { type Flag, keyOf } from "../args/command.ts";
import { readingToDraw } from "../io/images.ts";
import { type InputFlags, libraryOptions, openInput, readScene } from "../io/inputs.ts";
import { type SettingsFlags, settingsOf } from "../args/settings.ts";
import { asUsage, pixelSize } from "../args/values.ts";

/** Besides these, there is one for each `render.*` row of the schema that names a flag. */
export interface RenderFlags extends InputFlags, SettingsFlags {
  readonly camera?: string;
}

const PLACEHOLDERS: Readonly<Record<string, string>> = {
  size: "WxH",
  range: "min,max",
  field: "name",
  arrows: "field",
  "volume-opacity": "a,b,...",
  shading: "kind",
  space: "name",
  model: "name",
  stereo: "layout",
  opacity: "a",
  int: "n",
  double: "x",
};

const FLAGGED_ROWS = Object.entries(ROWS).filter(([name, row]) =>
  name.startsWith("render.") && row.flag
);

function flagOf([name, { flag, type, choices, description }]: [string, Row]): Flag {
  const help = description.replace(/; unset, (.*)/, " (default: $1)");
  if (type === "bool") return { spec: `--${flag}`, help };
  const spec = `--${flag} <${PLACEHOLDERS[flag!] ?? PLACEHOLDERS[type] ?? type}>`;
  if (choices) return { spec, help, choices };
  const parse = flag === "size"
    ? pixelSize
    : (text: string) => asUsage(() => optionValue(name, text));
  return { spec, help, parse };
}

export const RENDER_FLAGS: readonly Flag[] = [
  { spec: "--camera <file>", help: "Look through this OOGL camera, with Geomview's defaults" },
  ...FLAGGED_ROWS.map(flagOf),
];

/** Options by their names in the schema: flags, over `--set`, over `--config`. */
export function renderSettings(flags: RenderFlags): Record<string, unknown> {
  const settings: Record<string, unknown> = { ...settingsOf(flags) };
  for (const [name, { flag }] of FLAGGED_ROWS) {
    settings[name] = Reflect.get(flags, keyOf(`--${flag}`)) ?? settings[name];
  }
  return settings;
}

/** Whether the warning calls idle an option that only a configuration file gave, as a default. */
function isOfDefault({ kind }: Warning, { set, configured = {}, standing }: RenderFlags): boolean {
  const name = kind.replace(/^unused-/, "render."), flag = ROWS[name]?.flag;
  if (flag) return !!standing?.includes(keyOf(`--${flag}`));
  return name in configured && !(name in settingsOf({ set }));
}

/** The renderer's options. Reads the camera's file. */
export async function renderOptions(flags: RenderFlags): Promise<RenderOptions> {
  const set = renderOptionsOf(renderSettings(flags)), library = libraryOptions(flags);
  const { enumDepth = set.enumDepth, enumDistance = set.enumDistance } = library;
  const onWarning = (warning: Warning): void => {
    if (!isOfDefault(warning, flags)) library.onWarning?.(warning);
  };
  const options = { ...set, ...library, enumDepth, enumDistance, onWarning };
  asUsage(() => checkOptions(options));
  if (flags.camera === undefined) return options;
  const input = await openInput(flags.camera, flags);
  const camera = await readCamera(input.data, { ...input.options, codecs: NATIVE_CODECS });
  return { ...options, camera };
}

/** The inputs as one scene, and the format of the first, which hints at its up. Its maps need only suit the `picture`. */
export async function readSubject(
  names: readonly string[],
  flags: InputFlags,
  picture?: RenderOptions,
): Promise<{ geom: Geom; format?: string }> {
  const [geom, format] = await withFormat(readScene, names, flags, picture);
  return { geom, format };
}

/** What `read` makes of the inputs, to be drawn, and the format of the first. */
export async function withFormat<T>(
  read: (names: readonly string[], flags: InputFlags, options: LoadOptions) => Promise<T>,
  names: readonly string[],
  flags: InputFlags,
  picture?: RenderOptions,
): Promise<[T, string | undefined]> {
  let format = flags.from;
  const result = await read(names, flags, {
    ...readingToDraw(libraryOptions(flags)),
    ...picture && { textures: detailFor(picture) },
    onFormat(name, content = name): void {
      if (format === undefined || format === "zip") format = content;
    },
  });
  return [result, format];
}
