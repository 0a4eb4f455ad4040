/** From geometry and options to a draw list. */

import { warn } from "../../core/warnings.ts";
import type { Geom } from "../../geometry/model/geom.ts";
import { checkPixels } from "../../image/image.ts";
import type { Size } from "../../image/resize.ts";
import { enumerateGroups } from "../curved/groups.ts";
import { listInside } from "../curved/inside.ts";
import { chooseModel, type SpaceModel } from "../curved/model.ts";
import { listOutside } from "../curved/outside.ts";
import { type ColorBarOptions, colorBarWidth } from "../post/color_bar.ts";
import { warnOfMissingGlyphs } from "../post/font.ts";
import { type Pane, panesOf } from "../post/stereo.ts";
import { cached, type SetupOptions } from "./cache.ts";
import { colorByField, type ValueRange } from "./color_by.ts";
import { defaultField } from "./default_field.ts";
import type { DrawList } from "./draw_list.ts";
import { listEuclidean } from "./euclidean.ts";
import { seenFromFourSpace } from "./four_space.ts";
import { warnOfIdleOptions } from "./options.ts";
import { statisticsOf } from "./statistics.ts";

/** What a picture is made of. It is plain data. */
export interface PicturePlan {
  readonly size: Size;
  readonly list: DrawList;
  /** Where the list is drawn: once, or once for each eye. */
  readonly panes: readonly Pane[];
  readonly colorBar?: ColorBarOptions;
}

/** What to draw in a picture of `size`, from where and how. No `model` is an ordinary view. */
export function buildDrawList(
  geom: Geom,
  size: Size,
  model: SpaceModel | undefined,
  options: SetupOptions,
): DrawList {
  if (!model) return listEuclidean(geom, size, options);
  return (model.model === "virtual" ? listInside : listOutside)(geom, size, model, options);
}

/** `geom`, or if it is to be framed and runs to infinity, a view of it that does not. */
function finiteView(geom: Geom, options: SetupOptions): Geom {
  const { camera, dice, limits } = options;
  if (camera || geom.kind === "volume" || !statisticsOf(geom, options).isUnbounded) return geom;
  const text = "some vertices have w ≤ 0, so the model is shown as seen from 4-D space; " +
    "with a camera, w is a divisor";
  warn(options, "four-dimensional", text);
  return cached(geom, ["finite"], options, () => seenFromFourSpace(geom, { dice, limits }));
}

/** @throws {OoglError} For a singular camera, or a size or geometry past a limit. */
export function planPicture(source: Geom, options: SetupOptions): PicturePlan {
  const { camera, colormap, dice, limits, onWarning } = options;
  const [width, height] = options.size ?? (camera ? [450, 450] : [800, 600]);
  const size = { width, height };
  checkPixels(width, height, options);
  const { field = options.color ? undefined : defaultField(source, options) } = options;
  const model = chooseModel(source, options);
  warnOfIdleOptions(options, model);
  const enumerated = enumerateGroups(source, options);
  const geom = model ? enumerated : finiteView(enumerated, options);
  const range = options.range as ValueRange | undefined;
  const colored = field === undefined ? undefined : cached(
    geom,
    ["colors", field, colormap, range],
    options,
    () => colorByField(geom, { field, colormap, range, dice, limits, onWarning }),
  );
  const colorBar = colored && options.colorBar
    ? { colormap, range: colored.range, label: colored.label }
    : undefined;
  const barWidth = colorBar && colorBarWidth(size, colorBar);
  if (barWidth) warnOfMissingGlyphs(colorBar.label, options);
  if (barWidth === 0) warn(options, "no-color-bar", "left out the colour bar, which has no room");
  const panes = panesOf({ width: width - (camera ? 0 : barWidth ?? 0), height }, options);
  const subject = colored?.geom ?? geom, shown = options.arrange?.(subject) ?? subject;
  const list = buildDrawList(shown, panes[0], model, { ...options, field, subject });
  return { size, list, panes, colorBar };
}
