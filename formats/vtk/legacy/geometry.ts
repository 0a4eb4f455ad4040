/** The points and cells of the five kinds of legacy VTK data set. */

import { counted, OoglError, type SourceLocation } from "../../../core/error.ts";
import { limitError, limitOf } from "../../../core/limits.ts";
import { cellCount, noCells } from "../../../geometry/model/cells.ts";
import type { Floats } from "../../../geometry/model/geom.ts";
import { CELL, plainestTypes, type TypedCells } from "../../../geometry/volume/cell_types.ts";
import { joinTypedCells } from "../../../geometry/volume/layout_parts.ts";
import { byAxis } from "../../../geometry/math/vector.ts";
import type { Layout } from "../../../geometry/volume/volume.ts";
import { fillLines } from "../../oogl/read/numbers.ts";
import type { Parsing } from "../../stream/parsing.ts";
import type { Scanner } from "../../stream/scanner.ts";
import { withZeroZ } from "../arrays.ts";
import { fitSizes, POLYDATA_LISTS } from "../cells.ts";
import { withFaces } from "../details.ts";
import { CellList, checkIndices, readCells, readCellTypes } from "./cells.ts";
import { readNumbers, readTypeName, skipMetadata } from "./values.ts";
import { asFloats } from "../../../core/lists.ts";

export const AXES = ["X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"];

/** The keywords that give the geometry of each kind of data set. */
export const DATA_SETS: Readonly<Record<string, readonly string[]>> = {
  STRUCTURED_POINTS: ["DIMENSIONS", "EXTENT", "ORIGIN", "SPACING", "ASPECT_RATIO"],
  RECTILINEAR_GRID: ["DIMENSIONS", "EXTENT", ...AXES],
  STRUCTURED_GRID: ["DIMENSIONS", "EXTENT", "POINTS"],
  UNSTRUCTURED_GRID: ["POINTS", "CELLS", "CELL_TYPES"],
  POLYDATA: ["POINTS", ...POLYDATA_LISTS.map(({ legacy }) => legacy)],
};

/** Gathers the parts of a data set's geometry, which come in any order. */
export class Geometry {
  readonly #locations = new Map<string, SourceLocation>();
  readonly #coordinates = new Map<string, Floats>();
  readonly #lists = new Map<string, CellList>();
  #types: Uint8Array = new Uint8Array(0);
  #size?: number[];
  #first = [0, 0, 0];
  #origin = [0, 0, 0];
  #spacing = [1, 1, 1];

  constructor(readonly scan: Scanner, readonly dataSet: string) {}

  /** Reads what follows `keyword`, which stood at `location`. */
  *read(keyword: string, location: SourceLocation): Parsing<void> {
    const { scan } = this;
    if (this.#locations.has(keyword)) throw new OoglError(`${keyword} is given twice`, location);
    this.#locations.set(keyword, location);
    if (keyword === "DIMENSIONS" || keyword === "EXTENT") yield* this.#readSize(keyword, location);
    else if (keyword === "ORIGIN") this.#origin = yield* scan.tuple(3, "a coordinate of ORIGIN");
    else if (keyword === "SPACING" || keyword === "ASPECT_RATIO") {
      this.#spacing = yield* scan.tuple(3, `a step of ${keyword}`);
    } else if (keyword === "CELL_TYPES") this.#types = yield* readCellTypes(scan);
    else if (keyword === "POINTS" || AXES.includes(keyword)) yield* this.#readCoordinates(keyword);
    else {
      const list = new CellList(
        keyword,
        location,
        (this.#coordinates.get("POINTS")?.length ?? 0) / 3,
      );
      this.#lists.set(keyword, list);
      yield* readCells(scan, list);
    }
  }

  *#readSize(keyword: string, location: SourceLocation): Parsing<void> {
    const { scan } = this, size = this.#size = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      if (keyword === "EXTENT") {
        const first = this.#first[axis] = yield* scan.integer("an extent's start", -(2 ** 31));
        size[axis] = (yield* scan.integer("an extent's end", first - 1)) - first + 1;
      } else size[axis] = yield* scan.integer("a dimension");
    }
    const points = size[0] * size[1] * size[2];
    if (points > limitOf(scan.options, "elements")) {
      throw limitError(scan.options, "elements", `${points} points`, location);
    }
  }

  *#readCoordinates(keyword: string): Parsing<void> {
    const { scan } = this, width = keyword === "POINTS" ? 3 : 1;
    const count = yield* scan.integer(`the number of ${keyword}`);
    const type = yield* readTypeName(scan), mayLackZ = width === 3 && count > 1 && !scan.binary;
    const lacksZ = mayLackZ && (yield* scan.lookAhead(fillLines(scan, 2, count)));
    if (lacksZ) scan.warn("no-z", "the points have only x and y; took z as 0");
    const values = yield* readNumbers(scan, type, (width - +lacksZ) * count, keyword);
    this.#coordinates.set(keyword, asFloats(lacksZ ? withZeroZ(values) : values));
    yield* skipMetadata(scan, width);
  }

  /** The whole, checked. `end` is where the geometry stops. */
  layout(end: SourceLocation): Layout {
    if (this.dataSet === "POLYDATA") return this.#polydata(this.#given("POINTS", end));
    if (this.dataSet === "UNSTRUCTURED_GRID") return this.#unstructured(end);
    if (!this.#size) throw this.#missing("DIMENSIONS", end);
    const [nx, ny, nz] = this.#size, size = [nx, ny, nz] as const;
    if (this.dataSet === "STRUCTURED_GRID") {
      return { type: "structured", size, positions: this.#given("POINTS", end, nx * ny * nz) };
    }
    if (this.dataSet === "RECTILINEAR_GRID") {
      return { type: "rectilinear", size, axes: byAxis((k) => this.#given(AXES[k], end, size[k])) };
    }
    const origin = byAxis((k) => this.#origin[k] + this.#first[k] * this.#spacing[k]);
    return { type: "uniform", size, origin, spacing: byAxis((k) => this.#spacing[k]) };
  }

  #missing(keyword: string, end: SourceLocation): OoglError {
    return new OoglError(`the ${this.dataSet} ends without ${keyword}`, end);
  }

  #given(keyword: string, end: SourceLocation, count?: number): Floats {
    const values = this.#coordinates.get(keyword);
    if (!values) throw this.#missing(keyword, end);
    const found = values.length / (keyword === "POINTS" ? 3 : 1);
    if (count === undefined || found === count) return values;
    const reason = `${keyword} has ${counted(found, "item")}, but the dimensions need ${count}`;
    throw new OoglError(reason, this.#locations.get(keyword));
  }

  #unstructured(end: SourceLocation): Layout {
    const positions = this.#given("POINTS", end), cellTypes = this.#types;
    const list = this.#lists.get("CELLS"), typesLocation = this.#locations.get("CELL_TYPES");
    const given = list?.cells ?? noCells();
    if (cellCount(given) > 0 && !typesLocation) throw this.#missing("CELL_TYPES", end);
    const cells = fitSizes(given, cellTypes, typesLocation ?? end, this.scan.options);
    let typed: TypedCells = { cells, cellTypes };
    if (list && cellTypes.includes(CELL.polyhedron)) {
      const streamOf = (cell: number) =>
        cells.indices.subarray(cells.offsets[cell], cells.offsets[cell + 1]);
      typed = withFaces(typed, streamOf, false, list.location);
    }
    if (list) checkIndices(list, typed.cells, positions.length / 3);
    return { type: "unstructured", positions, ...typed };
  }

  #polydata(positions: Floats): Layout {
    const lists = POLYDATA_LISTS.flatMap(({ legacy, vtk }) => {
      const list = this.#lists.get(legacy);
      if (!list) return [];
      const { cells } = list;
      checkIndices(list, cells, positions.length / 3);
      return { cells, cellTypes: plainestTypes(vtk, cells) };
    });
    return { type: "unstructured", positions, ...joinTypedCells(lists) };
  }
}
