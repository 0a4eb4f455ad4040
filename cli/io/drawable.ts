/** The reading end of a command that draws. Apart from `inputs.ts`, since it leads to the codecs. */

import type { Warning, WarningOptions } from "../../core/warnings.ts";
import { gathered, parseObjects } from "../../formats/stream/drive.ts";
import { TextureDecoder } from "../../formats/image/textures.ts";
import { asScene } from "../../formats/stream/parse.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { inputCodecs } from "./images.ts";
import {
  type InputFlags,
  inputNames,
  libraryOptions,
  openInput,
  withGroupFlags,
  withReadingBar,
} from "./inputs.ts";
import { importFormat } from "../importer.ts";

/** All the inputs as one scene, with their textures decoded. `onFormat` is told the format of each. */
export async function readDrawableScene(
  operands: readonly string[],
  flags: InputFlags,
  onFormat?: (name: string, content?: string) => void,
  warnings: WarningOptions = {},
): Promise<Geom> {
  const scenes: Geom[] = [];
  const options = { ...libraryOptions(flags), ...warnings, codecs: inputCodecs() };
  // A picture finds its own creases.
  const onWarning = (warning: Warning): void => {
    if (warning.kind !== "obj-smoothing") options.onWarning?.(warning);
  };
  for (const name of inputNames(operands)) {
    const source = name === "-" ? "<stdin>" : name;
    const decoder = new TextureDecoder({ ...options, source }, importFormat);
    const opened = await openInput(name, flags, { format: flags.from, onFormat, onWarning });
    // A caller that takes the warnings, such as the viewer, has the screen to itself.
    const input = warnings.onWarning ? opened : await withReadingBar(opened, flags);
    const objects = withGroupFlags(parseObjects(input.data, input.options, importFormat), flags);
    scenes.push(await decoder.geom(await gathered(objects)));
  }
  return asScene(scenes);
}
