/** Between columns of numbers and the fields, normals and colours of points. */

import { arrayLike, type NumberArray } from "../../core/lists.ts";
import { noCells } from "../../geometry/model/cells.ts";
import type { Field, Floats, Mesh } from "../../geometry/model/geom.ts";

/** Slots `first` up to before `first + width` of each record of `stride` numbers. */
export function columnsOf<T extends NumberArray>(
  records: T,
  stride: number,
  first: number,
  width: number,
): T {
  if (width === stride) return records;
  const values = arrayLike(records, records.length / stride * width);
  for (let from = first, at = 0; at < values.length; from += stride) {
    for (let k = 0; k < width; k++) values[at++] = records[from + k];
  }
  return values;
}

/** The fields with these names in any letter case, if all are there and have one component. */
export function fieldsNamed(fields: readonly Field[], names: string): Field[] | undefined {
  const found = names.split(" ").map((wanted) =>
    fields.find(({ name, components }) => components === 1 && name.toLowerCase() === wanted)
  );
  return found.every((field) => field !== undefined) ? found : undefined;
}

/** Single numbers side by side as one array; of float32 only if they all are. */
export function interleaved(fields: readonly Field[], width: number = fields.length): Floats {
  const type = fields.every(({ values }) => values instanceof Float32Array)
    ? Float32Array
    : Float64Array;
  const joined = new type(width * fields[0].values.length);
  fields.forEach(({ values }, k) => {
    for (let i = 0; i < values.length; i++) joined[i * width + k] = values[i];
  });
  return joined;
}

/** Colours from 0 to 1, 255 or 65535, as the largest says; nothing if the numbers cannot be colours. */
function colorsOf(channels: readonly Field[], leastWhite: number): Floats | undefined {
  const colors = interleaved(channels, 4);
  let largest = 0, whole = true;
  for (const value of colors) {
    if (value < 0) return undefined;
    if (value > largest) largest = value;
    if (value % 1 > 0) whole = false;
  }
  if (largest > (whole ? 65535 : 1)) return undefined;
  const white = largest > 255 ? 65535 : largest > 1 ? 255 : whole ? leastWhite : 1;
  for (let i = 0; i < colors.length; i++) {
    if (i % 4 < channels.length) colors[i] /= white;
    else colors[i] = Number.isNaN(colors[i - 1]) ? NaN : 1;
  }
  return colors;
}

const COLOR_NAMES = ["red green blue alpha", "red green blue", "r g b a", "r g b"];

/**
 * Bare points, whose normals and colours are taken out of `fields` where the names say so. A format
 * may give the colours `packed`, or say what `white` is where they are whole numbers.
 */
export function pointCloud(
  positions: Floats,
  fields: readonly Field[],
  { packed, white = 1 }: { packed?: Floats; white?: number } = {},
): Mesh {
  const normals = fieldsNamed(fields, "nx ny nz") ??
    fieldsNamed(fields, "normal_x normal_y normal_z");
  const channels = packed ? undefined : COLOR_NAMES.map((names) => fieldsNamed(fields, names))
    .find((found) => found);
  const colors = packed ?? (channels && colorsOf(channels, white));
  const rest = fields.filter((field) =>
    !normals?.includes(field) && !(colors && channels?.includes(field))
  );
  return {
    kind: "mesh",
    positions,
    faces: noCells(),
    ...normals && { normals: interleaved(normals) },
    ...colors && { colors },
    ...rest.length > 0 && { fields: rest },
  };
}
