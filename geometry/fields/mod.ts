/**
 * Fields: questions about data on cells, such as a simulation's. Each function takes any geometry,
 * and leaves out ghost, hidden and blanked cells.
 *
 * @module
 */

export { type ArrowOptions, arrows } from "../shapes/arrows.ts";
export { calc } from "./calc.ts";
export { contour, type ContourOptions, sliceVolume } from "./contour.ts";
export type { FieldOptions } from "./domain.ts";
export { type Integrals, integrate } from "./integrate.ts";
export { type StreamlineOptions, streamlines } from "./streamlines.ts";
export type { ScalarOptions } from "./scalars.ts";
export { cutVolume, threshold, type ThresholdOptions } from "./threshold.ts";
export type { PlotFunction } from "../plot/formula.ts";
export { plot, type PlotOptions, type PlotRange } from "../plot/plot.ts";
