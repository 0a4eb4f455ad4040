/**
 * Vector figures of geometry: SVG, PDF and PostScript.
 *
 * @module
 */

export { type FigureFormat, type FigureOptions, renderFigure } from "./figure.ts";
export type { LineOptions } from "../render/vector/draw_figure.ts";
