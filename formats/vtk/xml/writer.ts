/** Writes VTK's XML files, as text or with each array compressed in base 64. */

import { OoglError } from "../../../core/error.ts";
import { cellCount } from "../../../geometry/model/cells.ts";
import type { Cells, Field, Floats, Geom } from "../../../geometry/model/geom.ts";
import { CELL } from "../../../geometry/volume/cell_types.ts";
import { asVolume } from "../../../geometry/volume/layout.ts";
import { pointCount, positionsOf, unstructured } from "../../../geometry/volume/layout_parts.ts";
import type { Layout, Volume } from "../../../geometry/volume/volume.ts";
import type { Chunks, SerializeOptions, Writer } from "../../format.ts";
import { warnOfLosses } from "../../losses.ts";
import { TYPES } from "../arrays.ts";
import { POLYDATA_LISTS, toPolydata } from "../cells.ts";
import { HOLDS, withDistinctNames } from "../roles.ts";
import { listStreams, toWritableTypes, withDegreeField } from "../details.ts";
import { ZLIB } from "./bytes.ts";
import { type Attributes, XmlOutput } from "./output.ts";

/** What tells one type of file from another. */
interface DataSet {
  readonly type: string;
  readonly version?: string;
  readonly attributes?: Attributes;
  readonly piece: Attributes;
  /** In place of the volume's own, if cells change their order or need their degrees told. */
  readonly fields?: readonly Field[];
  readonly geometry?: (out: XmlOutput) => Chunks;
}

/** What each layout is, and the formats that hold it. */
const ADVICE = {
  uniform: "a uniform grid that is turned; use vti, vts or vtu",
  rectilinear: "a rectilinear grid; use vtr, vts or vtu",
  structured: "a bent grid; use vts or vtu",
  unstructured: "cells that are no grid; use vtu, or resample them onto a grid",
};

function cannotHold(format: string, { type }: Layout): OoglError {
  return new OoglError(`${format} cannot hold ${ADVICE[type]}`);
}

function* printPoints(out: XmlOutput, positions: Floats): Chunks {
  out.open("Points");
  yield* out.array("Points", positions, 3);
  out.close();
}

function* printCells(
  out: XmlOutput,
  tag: string,
  cells: Cells,
  types?: Uint8Array,
  faces?: Cells,
): Chunks {
  const type = cells.indices.length < 2 ** 31 ? TYPES.Int32 : TYPES.Int64;
  out.open(tag);
  yield* out.array("connectivity", cells.indices, 1, type);
  yield* out.array("offsets", cells.offsets.subarray(1), 1, type);
  if (types) yield* out.array("types", types);
  if (faces) {
    const { offsets, indices } = faces,
      ends = Int32Array.from(offsets.subarray(1), (end, cell) => end > offsets[cell] ? end : -1);
    yield* out.array("faces", indices, 1, TYPES.Int64);
    yield* out.array("faceoffsets", ends, 1, TYPES.Int64);
  }
  out.close();
}

function unstructuredGrid(volume: Volume, options: SerializeOptions): DataSet {
  const layout = unstructured(volume.layout, options), { positions, cells } = layout;
  const types = toWritableTypes(layout, options);
  const faces = types.includes(CELL.polyhedron)
    ? listStreams({ ...layout, cellTypes: types }, false)
    : undefined;
  return {
    type: "UnstructuredGrid",
    // Under an older version, VTK takes the nodes of these in another order.
    ...types.includes(CELL.lagrangeHexahedron) && { version: "2.2" },
    fields: withDegreeField(layout, volume.fields ?? []),
    piece: { NumberOfPoints: positions.length / 3, NumberOfCells: types.length },
    *geometry(out) {
      yield* printPoints(out, positions);
      yield* printCells(out, "Cells", cells, types, faces);
    },
  };
}

function polyData(volume: Volume, options: SerializeOptions): DataSet {
  const layout = unstructured(volume.layout, options);
  const data = toPolydata(layout, volume.fields ?? []);
  if (!data) throw new OoglError("vtp cannot hold solid or curved cells; use vtu");
  const counts = POLYDATA_LISTS.map(({ xml }, i) => [`NumberOf${xml}`, cellCount(data.lists[i])]);
  return {
    type: "PolyData",
    piece: { NumberOfPoints: pointCount(layout), ...Object.fromEntries(counts) },
    fields: data.fields,
    *geometry(out) {
      yield* printPoints(out, layout.positions);
      for (const [i, cells] of data.lists.entries()) {
        if (cellCount(cells) > 0) yield* printCells(out, POLYDATA_LISTS[i].xml, cells);
      }
    },
  };
}

function grid(type: string, size: readonly number[], more: Attributes = {}): DataSet {
  const extent = size.flatMap((n) => [0, n - 1]);
  return { type, attributes: { WholeExtent: extent, ...more }, piece: { Extent: extent } };
}

function imageData({ layout }: Volume): DataSet {
  if (layout.type !== "uniform") throw cannotHold("vti", layout);
  const { size, origin, spacing, direction } = layout;
  return grid("ImageData", size, { Origin: origin, Spacing: spacing, Direction: direction });
}

function axesOf(layout: Layout): readonly Floats[] {
  if (layout.type === "rectilinear") return layout.axes;
  if (layout.type !== "uniform") throw cannotHold("vtr", layout);
  if (layout.direction?.some((entry, i) => i % 4 && entry)) throw cannotHold("vtr", layout);
  return layout.size.map((length, axis) => {
    const step = layout.spacing[axis] * (layout.direction?.[4 * axis] ?? 1);
    return Float64Array.from({ length }, (_, i) => layout.origin[axis] + i * step);
  });
}

function rectilinearGrid({ layout }: Volume): DataSet {
  const axes = axesOf(layout);
  return {
    ...grid("RectilinearGrid", axes.map((axis) => axis.length)),
    *geometry(out) {
      out.open("Coordinates");
      for (const [i, axis] of axes.entries()) yield* out.array("xyz"[i], axis);
      out.close();
    },
  };
}

function structuredGrid({ layout }: Volume, options: SerializeOptions): DataSet {
  if (layout.type === "unstructured") throw cannotHold("vts", layout);
  const positions = positionsOf(layout, options);
  return {
    ...grid("StructuredGrid", layout.size),
    geometry: (out) => printPoints(out, positions),
  };
}

function writer(
  format: string,
  arrange: (volume: Volume, options: SerializeOptions) => DataSet,
): Writer {
  return function* (geom: Geom, options: SerializeOptions) {
    const volume = asVolume(geom, options), out = new XmlOutput(options);
    const set = arrange(volume, options),
      { type, version = "0.1", attributes, piece, geometry } = set;
    warnOfLosses(geom, undefined, format, HOLDS, options);
    out.text('<?xml version="1.0"?>\n');
    const compressor = options.binary ? ZLIB : undefined;
    out.open("VTKFile", { type, version, byte_order: "LittleEndian", compressor });
    out.open(type, attributes);
    yield* out.notes(volume.notes ?? []);
    out.open("Piece", piece);
    const named = withDistinctNames(set.fields ?? volume.fields ?? [], options);
    yield* out.fields(named, "points");
    yield* out.fields(named, "cells");
    if (geometry) yield* geometry(out);
    for (let open = 3; open > 0; open--) out.close();
    yield out.flush();
  };
}

/** Writes any geometry as an unstructured grid. */
export const writeVtu: Writer = writer("vtu", unstructuredGrid);

/** Writes points, lines, polygons and strips, in that order. */
export const writeVtp: Writer = writer("vtp", polyData);

/** Writes a uniform grid. */
export const writeVti: Writer = writer("vti", imageData);

/** Writes a rectilinear grid, or a uniform one that lies along the axes. */
export const writeVtr: Writer = writer("vtr", rectilinearGrid);

/** Writes any grid, with the position of each point. */
export const writeVts: Writer = writer("vts", structuredGrid);
