/**
 * Pictures of geometry, drawn with no display or GPU.
 *
 * @module
 */

export type { Picks } from "./raster/sample_buffer.ts";
export {
  type CamelCase,
  type RenderContext,
  type RenderOptions,
  type RenderRows,
} from "./setup/options.ts";
export type { Label } from "./post/labels.ts";
export type { Picture } from "./post/compositor.ts";
export {
  render,
  Renderer,
  sphereViews,
  steadyOptions,
  turntable,
  type TurntableOptions,
} from "./render.ts";
export { contactSheet, type ContactSheetOptions, type Tile } from "./post/contact_sheet.ts";
export { detailFor } from "./shading/detail.ts";
export type { NdArray } from "../core/lists.ts";
export {
  type CameraCalibration,
  type Pass,
  type Passes,
  type PassOptions,
  renderPasses,
} from "./passes.ts";
