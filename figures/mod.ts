/**
 * Vector figures of geometry, as SVG, PDF and PostScript, and web pages in which it turns.
 *
 * @module
 */

export { type FigureFormat, type FigureOptions, renderFigure } from "./figure.ts";
export type { LineOptions } from "../render/vector/draw_figure.ts";
export { type Page, type PageOptions, renderPage } from "../render/page/page.ts";
