/** Writes legacy `.vtk` files, as version 4.2 if that serves: every VTK reads that, and it is the smaller form. */

import { quoted } from "../../../core/error.ts";
import { allFinite, type NumberArray } from "../../../core/lists.ts";
import { warn, type WarningOptions } from "../../../core/warnings.ts";
import { isColors } from "../../../geometry/volume/attribute_fields.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type { Cells, Field, Floats } from "../../../geometry/model/geom.ts";
import { nodesOf } from "../../../geometry/model/hierarchy.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { asVolume } from "../../../geometry/volume/layout.ts";
import {
  cellTotal,
  isTurned,
  pointCount,
  positionsOf,
} from "../../../geometry/volume/layout_parts.ts";
import type { Layout, Note } from "../../../geometry/volume/volume.ts";
import type { Chunks, SerializeOptions, Writer } from "../../format.ts";
import { warnOfLosses } from "../../losses.ts";
import { formatNumber, NUMBER_BYTES, Printer, putBinaryCells } from "../../stream/printer.ts";
import { encodeNumbers, type NumberType, typeOf, TYPES } from "../arrays.ts";
import { POLYDATA_LISTS, toPolydata } from "../cells.ts";
import { listStreams, toWritableTypes, withDegreeField } from "../details.ts";
import { AXES } from "./geometry.ts";
import { OWN_TITLE } from "./values.ts";
import { findMarks, HOLDS, type Mark, withDistinctNames } from "../roles.ts";
import { latin1, toBytes } from "../../stream/text.ts";

/** Numbers, or cells, written at a time. */
const BLOCK = 8192;

/** Text as one word. It cannot begin like a comment, or like a word that may stand for an array. */
function encodeName(text: string): string {
  return latin1(toBytes(text)).replace(
    /[^!-~]|["%#]|^(n(?=ull_array)|m(?=etadata))/gi,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

/** A printer for one of the two encodings. */
class LegacyOutput extends Printer {
  constructor(readonly binary: boolean) {
    super();
  }

  line(text: string): void {
    this.text(`${text}\n`);
  }

  /** Puts in `values`: in text `width` to a line, in binary as `type`. */
  *array(
    values: NumberArray,
    width: number,
    type: NumberType = typeOf(values),
  ): Generator<Uint8Array> {
    if (!this.binary) return yield* this.table(values, width);
    for (let at = 0; at < values.length; at += BLOCK) {
      this.raw(encodeNumbers(values.subarray(at, at + BLOCK), type, false));
      if (this.full) yield this.flush();
    }
    this.line("");
  }

  *strings(texts: readonly string[]): Generator<Uint8Array> {
    for (const text of texts) {
      if (this.binary) {
        const bytes = toBytes(text), { length } = bytes, view = this.reserve(4);
        // The top two bits of a length tell how wide it is.
        if (length < 64) view.setUint8(this.length++, 0xc0 | length);
        else view.setUint32(this.length, 2 ** 30 + length), this.length += 4;
        this.raw(bytes);
      } else this.line(encodeName(text));
      if (this.full) yield this.flush();
    }
    this.line("");
  }

  /** Puts in a list of cells under `keyword`, as records of a length and indices. */
  *cellList(keyword: string, cells: Cells): Generator<Uint8Array> {
    const { offsets, indices } = cells, count = cellCount(cells);
    this.line(`${keyword} ${count} ${count + indices.length}`);
    if (!this.binary) return yield* this.cells(cells);
    for (let at = 0; at < count; at += BLOCK) {
      const last = Math.min(at + BLOCK, count), numbers = last - at + offsets[last] - offsets[at];
      const view = this.reserve(4 * numbers + NUMBER_BYTES);
      this.length = putBinaryCells(view, this.length, cells, at, last, 0);
      if (this.full) yield this.flush();
    }
    this.line("");
  }
}

function* writePoints(out: LegacyOutput, positions: Floats): Chunks {
  out.line(`POINTS ${positions.length / 3} ${typeOf(positions).legacy}`);
  yield* out.array(positions, 3);
}

function dataSetOf(layout: Layout): string {
  if (layout.type !== "uniform") return `${layout.type.toUpperCase()}_GRID`;
  return isTurned(layout) ? "STRUCTURED_GRID" : "STRUCTURED_POINTS";
}

/** Under an older version, VTK takes the nodes of a Lagrange hexahedron in another order. */
function needsVersion5(layout: Layout): boolean {
  return layout.type === "unstructured" && layout.cellTypes.includes(CELL.lagrangeHexahedron);
}

function* writeLayout(out: LegacyOutput, layout: Layout, options: SerializeOptions): Chunks {
  if (layout.type === "unstructured") {
    const types = toWritableTypes(layout, options);
    const cells = types.includes(CELL.polyhedron)
      ? listStreams({ ...layout, cellTypes: types }, true)
      : layout.cells;
    yield* writePoints(out, layout.positions);
    if (needsVersion5(layout)) {
      out.line(`CELLS ${cells.offsets.length} ${cells.indices.length}\nOFFSETS int`);
      yield* out.array(cells.offsets, 1, TYPES.Int32);
      out.line("CONNECTIVITY int");
      yield* out.array(cells.indices, 1, TYPES.Int32);
    } else yield* out.cellList("CELLS", cells);
    out.line(`CELL_TYPES ${types.length}`);
    return yield* out.array(types, 1, TYPES.Int32);
  }
  out.line(`DIMENSIONS ${layout.size.join(" ")}`);
  if (layout.type === "rectilinear") {
    for (const [axis, values] of layout.axes.entries()) {
      out.line(`${AXES[axis]} ${values.length} ${typeOf(values).legacy}`);
      yield* out.array(values, 1);
    }
  } else if (layout.type === "uniform" && !isTurned(layout)) {
    out.line(`ORIGIN ${layout.origin.map(formatNumber).join(" ")}`);
    out.line(`SPACING ${layout.spacing.map(formatNumber).join(" ")}`);
  } else yield* writePoints(out, positionsOf(layout, options));
}

function* writeFieldBlock(out: LegacyOutput, arrays: readonly Note[]): Chunks {
  if (arrays.length > 0) out.line(`FIELD FieldData ${arrays.length}`);
  for (const { name, components, values } of arrays) {
    const head = `${encodeName(name || "unnamed")} ${components} ${values.length / components}`;
    const numeric = ArrayBuffer.isView(values);
    out.line(`${head} ${numeric ? typeOf(values).legacy : "string"}`);
    yield* numeric ? out.array(values, components) : out.strings(values);
  }
}

/** Whether `COLOR_SCALARS`, which are bytes in binary, can hold `values` as they are. */
function fitsColors(values: NumberArray, binary: boolean): boolean {
  if (!(values instanceof Float32Array || values instanceof Float64Array)) return false;
  const stored = values instanceof Float32Array ? Math.fround : Number;
  return values.every((x) => x >= 0 && x <= 1 && (!binary || stored(toByte(x) / 255) === x));
}

function toByte(part: number): number {
  return Math.round(255 * part);
}

function keywordOf(mark: Mark, field: Field, binary: boolean): string {
  if (mark === "TCoords") return "TEXTURE_COORDINATES";
  const paints = mark === "Scalars" && isColors(field) && fitsColors(field.values, binary);
  return paints ? "COLOR_SCALARS" : mark.toUpperCase();
}

function* writeAttribute(out: LegacyOutput, keyword: string, field: Field): Chunks {
  const { components, values } = field, type = typeOf(values).legacy;
  const tail = {
    SCALARS: `${type} ${components}\nLOOKUP_TABLE default`,
    COLOR_SCALARS: components,
    TEXTURE_COORDINATES: `${components} ${type}`,
  }[keyword];
  out.line(`${keyword} ${encodeName(field.name || "unnamed")} ${tail ?? type}`);
  if (keyword !== "COLOR_SCALARS" || !out.binary) yield* out.array(values, components);
  else yield* out.array(values.map(toByte), components, TYPES.UInt8);
}

/** VTK reads only the first attribute of each kind by default, so the rest go in `FIELD` blocks. */
function* writeFields(out: LegacyOutput, fields: readonly Field[]): Chunks {
  const marks = new Map(Array.from(findMarks(fields), ([mark, field]) => [field, mark]));
  let done = 0;
  for (const [i, field] of fields.entries()) {
    const mark = marks.get(field);
    if (!mark) continue;
    yield* writeFieldBlock(out, fields.slice(done, i));
    yield* writeAttribute(out, keywordOf(mark, field, out.binary), field);
    done = i + 1;
  }
  yield* writeFieldBlock(out, fields.slice(done));
}

function warnOfNonFinite(arrays: readonly Note[], options: WarningOptions): void {
  const odd = options.onWarning &&
    arrays.find(({ values }) => ArrayBuffer.isView(values) && !allFinite(values));
  if (!odd) return;
  const text = `${quoted(odd.name)} has nan or inf, which VTK 9.1 reads only from binary files`;
  warn(options, "not-finite", text);
}

/** Writes a volume as its own kind of data set, and other geometry as `POLYDATA`. */
export const writeLegacyVtk: Writer = function* (geom, options) {
  const volume = asVolume(geom, options), { layout, notes = [] } = volume;
  const own = volume.fields ?? [];
  const named = withDistinctNames(
    layout.type === "unstructured" ? withDegreeField(layout, own) : own,
    options,
  );
  const out = new LegacyOutput(options.binary ?? false);
  const isMesh = layout.type === "unstructured" &&
    nodesOf(geom, options).every((node) => node.kind !== "volume" || node.polygonal);
  const polydata = isMesh ? toPolydata(layout, named) : undefined,
    fields = polydata?.fields ?? named;
  warnOfLosses(geom, undefined, "VTK", HOLDS, options);
  if (!out.binary) warnOfNonFinite([...fields, ...notes], options);
  const version = needsVersion5(layout) ? "5.1" : "4.2";
  out.line(
    `# vtk DataFile Version ${version}\n${OWN_TITLE}\n${out.binary ? "BINARY" : "ASCII"}`,
  );
  out.line(`DATASET ${polydata ? "POLYDATA" : dataSetOf(layout)}`);
  yield* writeFieldBlock(out, notes);
  if (polydata) {
    yield* writePoints(out, positionsOf(layout));
    for (const [i, cells] of polydata.lists.entries()) {
      if (cellCount(cells) > 0) yield* out.cellList(POLYDATA_LISTS[i].legacy, cells);
    }
  } else yield* writeLayout(out, layout, options);
  for (const section of new Set(fields.map(({ on }) => on))) {
    out.line(
      section === "points" ? `POINT_DATA ${pointCount(layout)}` : `CELL_DATA ${cellTotal(layout)}`,
    );
    yield* writeFields(out, fields.filter(({ on }) => on === section));
  }
  yield out.flush();
};
