/** Draws the picture of `--sheet`. Each input is read, drawn and let go in turn. */

import { sceneView } from "../../scene/scene_view.ts";
import { withSource } from "../../core/error.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import type { Image } from "../../image/image.ts";
import { contactSheet, contactSheetSize } from "../../render/post/contact_sheet.ts";
import { checkOptions, type RenderOptions } from "../../render/setup/options.ts";
import { Renderer } from "../../render/render.ts";
import { filesUnder, forEachInput } from "../io/each_input.ts";
import { isFolder } from "../io/inputs.ts";
import { readSubject, type RenderFlags } from "./flags.ts";

export interface SheetFlags extends RenderFlags {
  readonly sceneCamera?: string;
  readonly columns?: number;
}

async function tileOf(
  name: string,
  renderer: Renderer,
  flags: SheetFlags,
  options: RenderOptions,
): Promise<Image> {
  const { geom, format } = await readSubject([name], flags, options);
  const onWarning = ({ kind, message }: Warning): void =>
    warn(options, kind, message, { source: name });
  try {
    return renderer.draw(
      ...sceneView(geom, { ...options, format, onWarning, sceneCamera: flags.sceneCamera }),
    ).image;
  } catch (error) {
    throw withSource(error, name);
  }
}

/** A file's path within its folder, or else its last part. */
function captionOf(file: string, folders: readonly string[]): string {
  const prefix = folders.map((folder) => folder.replace(/[\\/]+$/, ""))
    .find((folder) => file.startsWith(folder) && /[\\/]/.test(file[folder.length]));
  return prefix === undefined ? file.replace(/.*[\\/]/, "") : file.slice(prefix.length + 1);
}

/**
 * `options.size` is that of a tile. A bad file is reported and left out, and
 * the status is 1; there is no image if all are bad.
 */
export async function drawSheet(
  names: readonly string[],
  flags: SheetFlags,
  options: RenderOptions,
): Promise<{ image?: Image; status: number }> {
  const { size, background = [1, 1, 1], transparent, limits } = checkOptions(options);
  const layout = {
    columns: flags.columns,
    limits,
    background: [...background.map((c) => Math.min(c, 1)), transparent ? 0 : 1],
  };
  const folders = names.filter(isFolder), { files, status: listed } = filesUnder(names);
  contactSheetSize(files.length, { width: size![0], height: size![1] }, layout);
  const renderer = new Renderer(), tiles: { image: Image; caption: string }[] = [];
  const draw = (file: string): Promise<Image> => tileOf(file, renderer, flags, options);
  const add = (image: Image, file: string): void =>
    void tiles.push({ image, caption: captionOf(file, folders) });
  const status = await forEachInput(files, flags, draw, add);
  return {
    image: tiles.length > 0 ? contactSheet(tiles, layout) : undefined,
    status: status || listed,
  };
}
