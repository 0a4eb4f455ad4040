/** The attributes and `FIELD` blocks of a legacy VTK file. */

import { counted, quoted } from "../../../core/error.ts";
import type { Field } from "../../../geometry/model/geom.ts";
import type { Note } from "../../../geometry/volume/volume.ts";
import type { Parsing } from "../../stream/parsing.ts";
import { isDigit, type Scanner } from "../../stream/scanner.ts";
import { percentDecoded } from "../../stream/text.ts";
import type { Mark } from "../roles.ts";
import {
  expectKeyword,
  follows,
  isText,
  readColors,
  readName,
  readNumbers,
  readRawName,
  readStrings,
  readTypeName,
  readVariants,
  skipMetadata,
} from "./values.ts";

/** A `POINT_DATA` or `CELL_DATA` section. */
export interface Section {
  readonly on: Field["on"];
  /** How many points or cells there are. */
  readonly count: number;
}

/** For each kind of attribute its components, or 0 where its line gives them, and its use. */
export const ATTRIBUTES: ReadonlyMap<string, readonly [components: number, mark?: Mark]> = new Map([
  ["SCALARS", [1, "Scalars"]],
  ["VECTORS", [3, "Vectors"]],
  ["NORMALS", [3, "Normals"]],
  ["TENSORS", [9, "Tensors"]],
  ["TENSORS6", [6]],
  ["GLOBAL_IDS", [1]],
  ["PEDIGREE_IDS", [1]],
  ["EDGE_FLAGS", [1]],
  ["TEXTURE_COORDINATES", [0, "TCoords"]],
  ["COLOR_SCALARS", [0, "Scalars"]],
]);

const COMPONENTS = "the number of components";

function* readArray(
  scan: Scanner,
  name: string,
  type: string,
  components: number,
  tuples: number,
): Parsing<Note> {
  const count = components * tuples, what = `the array ${quoted(name)}`;
  const values = isText(type)
    ? yield* readStrings(scan, count, what)
    : type === "variant"
    ? yield* readVariants(scan, count, what)
    : type === "color"
    ? yield* readColors(scan, count, what)
    : yield* readNumbers(scan, type, count, what);
  yield* skipMetadata(scan, components);
  return { name, components, values };
}

/** Takes what follows the type of `SCALARS`, all of it optional, and gives the components. */
function* readScalarsTail(scan: Scanner): Parsing<number> {
  const counts = isDigit(yield* scan.peekInLine()) ||
    (yield* follows(scan, /^\s*\d+\s+lookup_table\s/i));
  const components = counts ? yield* scan.integer(COMPONENTS, 1) : 1;
  if (yield* follows(scan, /^\s*lookup_table\s/i)) {
    yield* expectKeyword(scan, "LOOKUP_TABLE");
    yield* readName(scan);
  }
  return components;
}

/** Reads what follows one of the `ATTRIBUTES`. */
export function* readAttribute(scan: Scanner, keyword: string, section: Section): Parsing<Note> {
  const name = yield* readName(scan);
  let components = ATTRIBUTES.get(keyword)![0] || (yield* scan.integer(COMPONENTS, 1));
  const type = keyword === "COLOR_SCALARS" ? "color" : yield* readTypeName(scan);
  if (keyword === "SCALARS") components = yield* readScalarsTail(scan);
  return yield* readArray(scan, name, type, components, section.count);
}

/** Passes what follows a `LOOKUP_TABLE` that stands on its own. */
export function* skipLookupTable(scan: Scanner): Parsing<void> {
  const what = `the lookup table ${quoted(yield* readName(scan))}`;
  scan.warn("lost-table", `left out ${what}`);
  yield* readColors(scan, 4 * (yield* scan.integer("the size of the table")), what);
  yield* skipMetadata(scan, 4);
}

/** Reads what follows `FIELD`. Outside a section, arrays may have any length. */
export function* readFieldBlock(scan: Scanner, section: Section | undefined): Parsing<Note[]> {
  yield* readName(scan);
  const arrays: Note[] = [];
  for (let left = yield* scan.integer("the number of arrays"); left > 0; left--) {
    const word = yield* readRawName(scan), name = percentDecoded(word);
    if (word === "NULL_ARRAY") continue;
    const components = yield* scan.integer(`${COMPONENTS} of ${quoted(name)}`, 1);
    const tuples = yield* scan.integer(`the length of ${quoted(name)}`);
    if (section && tuples !== section.count) {
      const items = counted(section.count, section.on.slice(0, -1));
      throw scan.error(`the array ${quoted(name)} has ${counted(tuples, "value")} for ${items}`);
    }
    arrays.push(yield* readArray(scan, name, yield* readTypeName(scan), components, tuples));
  }
  return arrays;
}
