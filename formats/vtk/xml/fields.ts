/** Points, fields and the data set's own arrays in VTK's XML files, joined across pieces. */

import { quoted } from "../../../core/error.ts";
import { arrayLike, asFloats, type NumberArray } from "../../../core/lists.ts";
import type { Field, Floats } from "../../../geometry/model/geom.ts";
import { GHOST_FIELD } from "../../../geometry/volume/hidden.ts";
import type { Note } from "../../../geometry/volume/volume.ts";
import { withZeroZ } from "../arrays.ts";
import { MARKS, withRoles } from "../roles.ts";
import { arraysIn, childrenNamed, type Element, labelOf, type VtkDocument } from "./document.ts";

/** The mark of a point or cell that another piece owns. */
export const DUPLICATE = 1;

/** The points, or the cells, of one piece. */
export interface Share {
  readonly piece: Element;
  readonly count: number;
  /** Copies the piece's `values`, `width` for each item, to where they belong in `whole`. */
  readonly put: (whole: NumberArray, values: NumberArray, width: number) => void;
}

/** The points, or the cells, of all pieces that have some. */
export interface Items {
  readonly total: number;
  readonly shares: readonly Share[];
}

/** One array from those of the pieces, in doubles if their types differ. */
export function joined({ total, shares }: Items, parts: NumberArray[], width: number): NumberArray {
  if (parts.length === 1) return parts[0];
  const alike = parts.length > 0 &&
    parts.every((part) => part.constructor === parts[0].constructor);
  const whole = alike ? arrayLike(parts[0], total * width) : new Float64Array(total * width);
  shares.forEach(({ put }, i) => put(whole, parts[i], width));
  return whole;
}

export function readPositions(file: VtkDocument, points: Items): Floats {
  const parts = points.shares.map(({ piece, count }) => {
    const array = file.child(file.child(piece, "Points"), "DataArray");
    const isFlat = componentsOf(file, array) === 2;
    return isFlat ? withZeroZ(file.numbers(array, 2 * count)) : file.numbers(array, 3 * count);
  });
  return asFloats(joined(points, parts, 3));
}

function componentsOf(file: VtkDocument, array: Element): number {
  return file.count(array, "NumberOfComponents", 1, 1);
}

function isText(array: Element): boolean {
  return array.attributes.get("type") === "String";
}

function readValues(file: VtkDocument, array: Element, count?: number): NumberArray {
  const values = file.numbers(array, count);
  if ([...array.attributes.keys()].some((key) => key.startsWith("ComponentName"))) {
    array.file.warn("lost-data", "left out the names of components", array.offset);
  }
  if (/int64/i.test(array.attributes.get("type")!) && !values.every(Number.isSafeInteger)) {
    const text = `${labelOf(array)} has integers beyond 2^53, which are rounded`;
    array.file.warn("lost-precision", text, array.offset);
  }
  return values;
}

/** The arrays of numbers in a `section` of the piece, by name. */
function namedArrays(piece: Element, section: string): Map<string, Element> {
  const named = new Map<string, Element>();
  childrenNamed(piece, section).flatMap(arraysIn).forEach((array, i) => {
    const name = array.attributes.get("Name") ?? `array${i}`;
    if (isText(array)) {
      array.file.warn(
        "text-field",
        `left out fields of text, such as ${quoted(name)}`,
        array.offset,
      );
    } else if (named.has(name)) {
      array.file.warn(
        "repeated-field",
        `left out later fields named ${quoted(name)}`,
        array.offset,
      );
    } else named.set(name, array);
  });
  return named;
}

export function readFields(file: VtkDocument, on: Field["on"], items: Items): Field[] {
  const section = on === "points" ? "PointData" : "CellData", { shares } = items;
  const tables = shares.map(({ piece }) => namedArrays(piece, section));
  const fields: Field[] = [];
  for (const name of new Set(tables.flatMap((table) => [...table.keys()]))) {
    const lacking = tables.findIndex((table) => !table.has(name));
    // A piece that has no ghosts need not say so.
    if (lacking >= 0 && name !== GHOST_FIELD) {
      const { piece } = shares[lacking];
      const text = `left out fields that some pieces lack, such as ${quoted(name)}`;
      piece.file.warn("partial-field", text, piece.offset);
      continue;
    }
    const arrays = tables.map((table) => table.get(name));
    const components = componentsOf(file, arrays.find((array) => array)!);
    const parts = shares.map(({ count }, i) =>
      arrays[i] ? readValues(file, arrays[i], count * components) : new Uint8Array(count)
    );
    fields.push({ name, on, components, values: joined(items, parts, components) });
  }
  const tag = shares.flatMap(({ piece }) => childrenNamed(piece, section)).at(0);
  const marked = (mark: string) => fields.find(({ name }) => name === tag?.attributes.get(mark));
  return withRoles(fields, new Map(MARKS.map((mark) => [mark, marked(mark)])));
}

export function readNotes(file: VtkDocument, parents: Element[]): Note[] {
  const arrays = parents.flatMap((parent) => childrenNamed(parent, "FieldData")).flatMap(arraysIn);
  return arrays.map((array, i) => {
    const components = componentsOf(file, array);
    const count = array.attributes.has("NumberOfTuples")
      ? file.count(array, "NumberOfTuples") * components
      : undefined;
    const values = isText(array) ? file.strings(array) : readValues(file, array, count);
    if (values.length !== (count ?? values.length - values.length % components)) {
      const rule = count ?? `a multiple of ${components}`;
      throw file.error(
        `${labelOf(array)} has ${values.length} values, but should have ${rule}`,
        array,
      );
    }
    return { name: array.attributes.get("Name") ?? `array${i}`, components, values };
  });
}
