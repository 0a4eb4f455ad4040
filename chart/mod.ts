/**
 * Line charts, such as of a field along a line or over time, as an image or as SVG.
 *
 * @module
 */

export type { ChartOptions, Curve } from "./layout.ts";
export { drawChart, serializeChart } from "./chart.ts";
