/** Reads legacy `.vtk` files, versions 2.0 to 5.1. */

import { counted, OoglError, quoted } from "../../../core/error.ts";
import type { Field } from "../../../geometry/model/geom.ts";
import { cellTotal, pointCount } from "../../../geometry/volume/layout_parts.ts";
import type { Layout, Note } from "../../../geometry/volume/volume.ts";
import type { Reader } from "../../format.ts";
import { emit, type Parsing } from "../../stream/parsing.ts";
import { END, isDigit, type Scanner, WHITE_SPACE } from "../../stream/scanner.ts";
import { finishDataSet } from "../data_set.ts";
import { DATA_SETS, Geometry } from "./geometry.ts";
import {
  expectKeyword,
  follows,
  isText,
  OWN_FILES,
  OWN_TITLE,
  readColors,
  readKeyword,
  readLine,
  readName,
  readNumbers,
  readRawName,
  readStrings,
  readTypeName,
  readVariants,
  skipMetadata,
} from "./values.ts";
import { type Mark, withRoles } from "../roles.ts";
import { percentDecoded } from "../../stream/text.ts";

/** A `POINT_DATA` or `CELL_DATA` section. */
interface Section {
  readonly on: Field["on"];
  /** How many points or cells there are. */
  readonly count: number;
}

/** For each kind of attribute its components, or 0 where its line gives them, and its use. */
const ATTRIBUTES: ReadonlyMap<string, readonly [components: number, mark?: Mark]> = new Map([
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
function* readAttribute(scan: Scanner, keyword: string, section: Section): Parsing<Note> {
  const name = yield* readName(scan);
  let components = ATTRIBUTES.get(keyword)![0] || (yield* scan.integer(COMPONENTS, 1));
  const type = keyword === "COLOR_SCALARS" ? "color" : yield* readTypeName(scan);
  if (keyword === "SCALARS") components = yield* readScalarsTail(scan);
  return yield* readArray(scan, name, type, components, section.count);
}

/** Passes what follows a `LOOKUP_TABLE` that stands on its own. */
function* skipLookupTable(scan: Scanner): Parsing<void> {
  const what = `the lookup table ${quoted(yield* readName(scan))}`;
  scan.warn("lost-table", `left out ${what}`);
  yield* readColors(scan, 4 * (yield* scan.integer("the size of the table")), what);
  yield* skipMetadata(scan, 4);
}

/** Reads what follows `FIELD`. Outside a section, arrays may have any length. */
function* readFieldBlock(scan: Scanner, section: Section | undefined): Parsing<Note[]> {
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

const SECTIONS = ["POINT_DATA", "CELL_DATA"];

/** Reads up to the kind of data set, and gives that. */
function* readHeader(scan: Scanner): Parsing<string> {
  let version = "";
  while (!version && (yield* scan.has(1))) version = (yield* readLine(scan)).trim();
  if (!/^#\s*vtk\s+datafile/i.test(version)) {
    const reason = `expected "# vtk DataFile Version", found ${quoted(version)}`;
    throw new OoglError(reason, { source: scan.options.source, line: 1, column: 1, offset: 0 });
  }
  const title = (yield* readLine(scan)).trim().toUpperCase();
  if (title === OWN_TITLE.toUpperCase()) OWN_FILES.add(scan);
  // Tools that drop empty lines take an empty title with them.
  const untitled = /^(ASCII|BINARY)$/.test(title) &&
    (yield* scan.peekWord(WHITE_SPACE)).toUpperCase() === "DATASET";
  const encoding = untitled ? title : yield* expectKeyword(scan, "ASCII", "BINARY");
  yield* expectKeyword(scan, "DATASET");
  const dataSet = yield* expectKeyword(scan, ...Object.keys(DATA_SETS));
  scan.binary = encoding === "BINARY";
  return dataSet;
}

/** The next word in upper case, without taking it; empty at the end. */
function* peekKeyword(scan: Scanner): Parsing<string> {
  return (yield* scan.peek()) === END ? "" : (yield* scan.peekWord(WHITE_SPACE)).toUpperCase();
}

function unexpected(scan: Scanner, word: string, example: string): OoglError {
  return /^[-+.]?\d/.test(word)
    ? scan.error(`found ${quoted(word)} after all the numbers that were announced`)
    : scan.expected(`a keyword such as ${example}`);
}

/** Reads up to the first section, and adds the data set's own arrays to `notes`. */
function* readLayout(scan: Scanner, dataSet: string, notes: Note[]): Parsing<Layout> {
  const geometry = new Geometry(scan, dataSet), keywords = DATA_SETS[dataSet];
  for (let word; (word = yield* peekKeyword(scan)) && !SECTIONS.includes(word);) {
    if (word !== "FIELD" && !keywords.includes(word)) {
      throw unexpected(scan, word, `${keywords.join(", ")} or POINT_DATA`);
    }
    const location = scan.location();
    yield* readKeyword(scan, word);
    if (word !== "FIELD") yield* geometry.read(word, location);
    else for (const note of yield* readFieldBlock(scan, undefined)) notes.push(note);
  }
  return geometry.layout(scan.location());
}

function* startSection(scan: Scanner, keyword: string, layout: Layout): Parsing<Section> {
  const on = keyword === "POINT_DATA" ? "points" : "cells";
  const count = on === "points" ? pointCount(layout) : cellTotal(layout);
  const claimed = yield* scan.integer(`the number of ${on}`);
  if (claimed === count) return { on, count };
  const items = counted(claimed, on.slice(0, -1));
  throw scan.error(`${keyword} is for ${items}, but the data set has ${count}`);
}

/** The fields with roles from the keywords that brought them. The first of each kind counts. */
function marked(fields: readonly Field[], keywords: ReadonlyMap<Field, string>): Field[] {
  const result = new Map<Field, Field>();
  for (const items of ["points", "cells"]) {
    const own = fields.filter(({ on }) => on === items), marks = new Map<Mark, Field>();
    for (const field of own) {
      const mark = ATTRIBUTES.get(keywords.get(field) ?? "")?.[1];
      if (mark && !marks.has(mark)) marks.set(mark, field);
    }
    const painted = new Set(own.filter((field) => keywords.get(field) === "COLOR_SCALARS"));
    withRoles(own, marks, painted).forEach((field, i) => result.set(own[i], field));
  }
  return fields.map((field) => result.get(field)!);
}

function* readFields(scan: Scanner, layout: Layout): Parsing<Field[]> {
  const fields: Field[] = [], keywords = new Map<Field, string>();
  let section!: Section; // The geometry ended at the start of one.
  const add = ({ name, components, values }: Note): void => {
    if (ArrayBuffer.isView(values)) fields.push({ name, on: section.on, components, values });
    else scan.warn(`lost-text ${name}`, `left out ${quoted(name)}, as fields hold only numbers`);
  };
  for (let word; (word = yield* peekKeyword(scan));) {
    if (!ATTRIBUTES.has(word) && ![...SECTIONS, "FIELD", "LOOKUP_TABLE"].includes(word)) {
      throw unexpected(scan, word, "SCALARS, VECTORS or FIELD");
    }
    yield* readKeyword(scan, word);
    if (SECTIONS.includes(word)) section = yield* startSection(scan, word, layout);
    else if (word === "LOOKUP_TABLE") yield* skipLookupTable(scan);
    else if (word === "FIELD") (yield* readFieldBlock(scan, section)).forEach(add);
    else {
      const array = yield* readAttribute(scan, word, section);
      add(array);
      if (ArrayBuffer.isView(array.values)) keywords.set(fields.at(-1)!, word);
    }
  }
  return marked(fields, keywords);
}

/** Reads a legacy VTK file, text or binary, with any of the five kinds of data set. */
export const readLegacyVtk: Reader = function* (scan) {
  const dataSet = yield* readHeader(scan), notes: Note[] = [];
  const layout = yield* readLayout(scan, dataSet, notes);
  const fields = yield* readFields(scan, layout);
  yield* emit(finishDataSet(scan, { layout, fields, notes, polygonal: dataSet === "POLYDATA" }));
};
