/**
 * Typed options: their schema, and values from text and back.
 *
 * @module
 */

export type { Color } from "./color.ts";
export { type Colormap, COLORMAP_NAMES } from "./colormap.ts";
export type { Direction } from "./values.ts";
export type { Folders } from "./values.ts";
export type { Row, RowOf } from "./row.ts";
export { SCHEMA } from "./schema.ts";
export {
  type CheckedSettings,
  checkSettings,
  type DefaultedName,
  type FullSettings,
  type OptionName,
  type RowValue,
  type Settings,
  withDefaults,
} from "./settings.ts";
export {
  formatValue,
  parseValue,
  type ScalarValues,
  type Value,
  type ValueType,
} from "./values.ts";
