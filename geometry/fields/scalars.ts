/** The data and the one number for each point or cell, by which contours and thresholds are found. */

import { finiteRange } from "../../core/arrays.ts";
import { counted, listed, OoglError, quoted } from "../../core/error.ts";
import { allFinite, arrayLike, type NumberArray } from "../../core/lists.ts";
import { suggestion } from "../../core/suggest.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { sequence } from "../model/cells.ts";
import type { Field, Geom } from "../model/geom.ts";
import { GHOST_FIELD, withoutHidden } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { checkLength, findField, positionsOf } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";
import { CellRange, type ValuedCells } from "./crossed_cells.ts";
import type { FieldOptions } from "./domain.ts";

/** The option of what works on one number for each point or cell. */
export interface ScalarOptions extends FieldOptions {
  /**
   * A field of single numbers, a component such as `U_0`, or `x`, `y` or `z`. By default the only
   * field of single numbers.
   */
  readonly field?: string;
}

/** The cells of any geometry that count, without the marks of those that do not. */
export function visibleCells(geom: Geom, options: FieldOptions): Volume {
  const whole = asVolume(geom, options);
  for (const field of whole.fields ?? []) checkLength(field, whole.layout);
  const { fields, ...rest } = withoutHidden(whole);
  return fields ? { ...rest, fields: fields.filter(({ name }) => name !== GHOST_FIELD) } : rest;
}

function componentOf(values: NumberArray, width: number, k: number): NumberArray {
  const part = arrayLike(values, values.length / width);
  for (let i = 0; i < part.length; i++) part[i] = values[width * i + k];
  return part;
}

/** @throws {OoglError} If there is no such field, or it has several components. */
export function chooseScalar({ fields = [], layout }: Volume, options: ScalarOptions): Field {
  const names = new Set(fields.map(({ name }) => name));
  const choices = names.size ? `the fields are ${listed(names)}` : "the data has no fields";
  const scalars = fields.filter(({ components }) => components === 1);
  const name = options.field ?? (scalars.length === 1 ? scalars[0].name : undefined);
  if (name === undefined) throw new OoglError(`name a field, or x, y or z; ${choices}`);
  const [, stem, digits] = names.has(name) ? [] : /^(.*)[:_[](\d+)\]?$/s.exec(name) ?? [];
  const field = findField(fields, stem ?? name), axis = ["x", "y", "z"].indexOf(name);
  if (!field && axis >= 0) {
    const values = componentOf(positionsOf(layout, options), 3, axis);
    return { name, on: "points", components: 1, values };
  }
  if (!field) {
    throw new OoglError(
      `no field is named ${quoted(name)}; ${choices}${suggestion(name, [...names])}`,
    );
  }
  const { on, components: width, values } = field, k = Number(digits);
  if (width === 1 && !k) return field;
  if (k < width) return { name, on, components: 1, values: componentOf(values, width, k) };
  const advice = `name one, from ${field.name}_0 to ${field.name}_${
    width - 1
  }, or calculate its mag()`;
  throw new OoglError(`${quoted(field.name)} has ${counted(width, "component")}: ${advice}`);
}

/** What a number that someone typed is in a field's own precision, so that 0.1 finds a float32 0.1. */
export function inPrecisionOf({ values }: Field, value: number): number {
  return values instanceof Float32Array && Number.isFinite(Math.fround(value))
    ? Math.fround(value)
    : value;
}

/** Such as `"p" runs from 0 to 3`. */
export function describeRange({ name, values }: Field): string {
  const [low, high] = finiteRange(values).map((x) => Number(x.toPrecision(7)));
  return `${quoted(name)} ${low <= high ? `runs from ${low} to ${high}` : "has no finite value"}`;
}

export function warnOfUndefined(count: number, name: string, options: WarningOptions): void {
  const text = `left out ${counted(count, "cell")} where ${quoted(name)} is NaN or infinite`;
  if (count) warn(options, "undefined-values", text);
}

/** The cells whose values are all finite, with a warning of the others. Absent if all values are. */
export function findDefinedCells(
  cells: Omit<ValuedCells, "fields">,
  name: string,
  options: WarningOptions,
): Uint32Array | undefined {
  if (allFinite(cells.values)) return undefined;
  const range = new CellRange(cells), count = cells.layout.cellTypes.length;
  const defined = sequence(count).filter((cell) => {
    range.atNodes(cell);
    return range.low > -Infinity && range.high < Infinity;
  });
  warnOfUndefined(count - defined.length, name, options);
  return defined;
}
