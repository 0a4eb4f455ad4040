/** Geometry to vector figures. */

import { OoglError, quoted } from "../core/error.ts";
import { warningOnce, type WarningOptions } from "../core/warnings.ts";
import type { Geom } from "../geometry/model/geom.ts";
import { checkOptions, type RenderOptions, type SetupCache } from "../render/setup/options.ts";
import { drawFigure, type LineOptions } from "../render/vector/draw_figure.ts";
import type { Drawing } from "../render/vector/drawing.ts";
import { pdfOf } from "./pdf.ts";
import { postScriptOf } from "./postscript.ts";
import { svgOf } from "./svg.ts";

/** SVG, PDF, PostScript, or encapsulated PostScript. */
export type FigureFormat = "svg" | "pdf" | "ps" | "eps";

/** Options of {@linkcode renderFigure}: those of `render`, and those of lines. */
export interface FigureOptions extends RenderOptions, LineOptions {}

const WRITERS: Record<FigureFormat, (drawing: Drawing, options: WarningOptions) => Uint8Array> = {
  svg: svgOf,
  pdf: pdfOf,
  ps: (drawing, options) => postScriptOf(drawing, false, options),
  eps: (drawing, options) => postScriptOf(drawing, true, options),
};

/**
 * The file of a vector figure, which shows what `render` draws with the same options. Textures and
 * the insides of volumes are embedded as pixels, with a warning.
 *
 * @throws {OoglError} For a bad format or option, a singular camera, or a size or geometry past a limit.
 * @example The outline of a ball, with a label
 * ```ts
 * import { match } from "node:assert";
 * const ball = { kind: "sphere", radius: 1, center: [0, 0, 0] } as const;
 * const labels = [{ at: [0, 0, 2], text: "π" }] as const;
 * match(new TextDecoder().decode(renderFigure(ball, "svg", { lineDrawing: true, labels })), />π</);
 * ```
 */
export function renderFigure(
  geom: Geom,
  format: FigureFormat,
  options: FigureOptions = {},
): Uint8Array {
  const { lineDrawing, hiddenLines = "removed", ...rest } = warningOnce(options);
  if (!Object.hasOwn(WRITERS, format)) {
    throw new OoglError(`a figure is svg, pdf, ps or eps, not ${quoted(String(format))}`);
  }
  if (hiddenLines !== "removed" && hiddenLines !== "dashed") {
    throw new OoglError(`hidden lines are removed or dashed, not ${quoted(String(hiddenLines))}`);
  }
  const cache: SetupCache = new WeakMap(), isOpaqueOnly = format.endsWith("ps");
  const checked = { ...checkOptions(rest), cache, lineDrawing, hiddenLines, isOpaqueOnly };
  return WRITERS[format](drawFigure(geom, checked), checked);
}
