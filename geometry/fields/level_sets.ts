/** The level sets of values at the points of any cells, with every field carried onto them. */

import { finiteRange } from "../../core/arrays.ts";
import { counted, OoglError, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import type { NumberArray } from "../../core/lists.ts";

import { warn } from "../../core/warnings.ts";
import { contourGrid, type LevelSet } from "../contour/flying_edges.ts";
import { contourSurface } from "../contour/isolines.ts";
import { contourCells } from "../contour/marching_cells.ts";
import { MOST_MARGIN, singleMargin, snapToPoints } from "../contour/snap.ts";
import { tripleProduct } from "../math/packed.ts";
import { byAxis, cross, dot } from "../math/vector.ts";
import { columnsOf } from "../model/attributes.ts";
import { carry, carryColumn } from "../model/carry.ts";
import { cellCount, gather, noCells, sequence, uniformCells } from "../model/cells.ts";
import type { Field, Mesh } from "../model/geom.ts";
import { mergePieces } from "../model/merge.ts";
import { isNormals, withAttributes } from "../volume/attribute_fields.ts";
import { CELL, cellType, recordOf } from "../volume/cell_types.ts";
import { inwardTest, warnOfBadCells } from "../volume/handedness.ts";
import {
  isTurned,
  pickCells,
  positionsAt,
  solidCount,
  stepsOf,
  unstructured,
  withoutBoxes,
} from "../volume/layout_parts.ts";
import type {
  Layout,
  RectilinearLayout,
  UniformLayout,
  UnstructuredLayout,
  Volume,
} from "../volume/volume.ts";
import { pickCrossed, type ValuedCells } from "./crossed_cells.ts";
import type { FieldOptions } from "./domain.ts";
import { straighten } from "./straighten.ts";

/** What to find the level sets of. */
export interface Relief {
  /** One for each point, and finite in every cell. */
  readonly values: NumberArray;

  /** Rising. */
  readonly levels: readonly number[];
  /** May change a level's mesh in place, or make another. `sources` has the cell of each triangle. */
  readonly finish?: (mesh: Mesh, level: number, sources?: Uint32Array) => Mesh;
}

export interface LevelSets {
  readonly mesh: Mesh;
  /** The levels at which there is nothing. */
  readonly empty: ReadonlySet<number>;
}

/** Finds the level sets of one data set. */
interface Finder {
  readonly layout: Layout;
  readonly fields: readonly Field[];
  /** The cell that each of the layout's comes of, unless they are the same. */
  readonly sources?: Uint32Array;
  find(level: number): LevelSet;
}

/** Turns and shifts positions that were measured along the axes of a grid, in steps. */
function leaveGrid(layout: UniformLayout, { positions: p, triangles }: LevelSet): void {
  const [a, b, c] = stepsOf(layout);
  for (let at = 0; at < p.length; at += 3) {
    const i = p[at], j = p[at + 1], k = p[at + 2];
    for (let d = 0; d < 3; d++) p[at + d] = layout.origin[d] + (i * a[d] + j * b[d] + k * c[d]);
  }
  for (let at = dot(a, cross(b, c)) < 0 ? 0 : Infinity; at < triangles.length; at += 3) {
    const first = triangles[at];
    triangles[at] = triangles[at + 1], triangles[at + 1] = first;
  }
}

/** Absent if an axis stalls or turns back, so that the cells must be taken one by one. */
function gridFinder(
  layout: UniformLayout | RectilinearLayout,
  fields: readonly Field[],
  values: NumberArray,
  { limits }: FieldOptions,
): Finder | undefined {
  const turned = layout.type === "uniform" && isTurned(layout);
  const axes = layout.type === "rectilinear"
    ? layout.axes
    : byAxis((axis) =>
      new Float64Array(layout.size[axis])
        .map((_, i) => turned ? i : layout.origin[axis] + i * layout.spacing[axis])
    );
  let margin = 0;
  for (const x of axes) {
    for (let i = 1; i < x.length; i++) {
      const step = (x[i] - x[i - 1]) * Math.sign(x[1] - x[0]);
      if (!(step > 0)) return undefined;
      margin = Math.max(margin, singleMargin(Math.abs(x[i]) + step, step));
    }
  }
  const origins = !(fields.length === 1 && fields[0].values === values);
  // Float32 values place a vertex no better than float32 coordinates do, unless the grid lies far out.
  const single = values instanceof Float32Array && margin < MOST_MARGIN && !turned;
  const find = (level: number): LevelSet => {
    const set = contourGrid({ axes, values }, level, { limits, margin, origins, single });
    if (turned) leaveGrid(layout, set);
    return set;
  };
  return { layout, fields, find };
}

/** Six times the signed volume of each of `picks`, if all are tetrahedra. */
function measureTetrahedra(
  layout: UnstructuredLayout,
  picks: Uint32Array,
): Float64Array | undefined {
  const { positions, cells: { offsets, indices: v }, cellTypes } = layout;
  const volumes = new Float64Array(picks.length);
  for (let i = 0; i < picks.length; i++) {
    const at = offsets[picks[i]];
    if (cellTypes[picks[i]] !== CELL.tetrahedron || offsets[picks[i] + 1] !== at + 4) return;
    volumes[i] = tripleProduct(positions, v[at], v[at + 1], v[at + 2], v[at + 3]);
  }
  return volumes;
}

/** 1 for each tetrahedron that turns inward. Rounding may have turned the least, so those are asked anew. */
function orientTetrahedra(
  layout: UnstructuredLayout,
  picks: Uint32Array,
  volumes: Float64Array,
  options: FieldOptions,
): Uint8Array {
  const [low, high] = finiteRange(volumes),
    least = 1e-4 * Math.max(-low, high),
    isInward = inwardTest(layout);
  const inward = new Uint8Array(picks.length), type = cellType(CELL.tetrahedron);
  let count = 0;
  for (let i = 0; i < picks.length; i++) {
    count += inward[i] =
      +(Math.abs(volumes[i]) > least ? volumes[i] < 0 : isInward(picks[i], type));
  }
  const inverted = Math.min(count, picks.length - count);
  const text = `found ${counted(inverted, "inverted cell")} on the way: turned against the others`;
  if (inverted) warn(options, "inverted-cells", text);
  return inward;
}

/** Those of `picks` that have a dimension, with a warning of the bad ones among all. */
function keepDimension(
  layout: UnstructuredLayout,
  picks: Uint32Array,
  dimension: number,
  options: FieldOptions,
): Uint32Array {
  warnOfBadCells(layout, options, picks);
  return picks.filter((cell) => recordOf(layout, cell).dimension === dimension);
}

function hasSolids(layout: Layout): boolean {
  if (layout.type !== "unstructured") return solidCount(layout) > 0;
  return layout.cellTypes.some((vtk) => cellType(vtk).dimension === 3);
}

function cellFinder(cells: ValuedCells, levels: readonly number[], options: FieldOptions): Finder {
  const { layout } = cells,
    all = pickCrossed(cells, levels),
    volumes = measureTetrahedra(layout, all);
  if (volumes) {
    const scalars = {
      ...cells,
      picks: all,
      inward: orientTetrahedra(layout, all, volumes, options),
    };
    return { ...cells, find: (level) => contourCells(scalars, level, options) };
  }
  const crossed = keepDimension(layout, all, 3, options), isInward = inwardTest(layout);
  const inward = new Uint8Array(layout.cellTypes.length);
  for (const cell of crossed) inward[cell] = +isInward(cell, recordOf(layout, cell));
  // A face that one cell cuts into triangles must be cut so by its neighbour too.
  const plain = crossed.every((cell) => layout.cellTypes[cell] <= CELL.pyramid);
  const straight = plain ? undefined : straighten(cells, crossed, options), own = straight ?? cells;
  const picks = straight ? sequence(straight.sources.length) : crossed;
  const scalars = { ...own, picks, inward: gather(inward, 1, straight?.sources ?? crossed) };
  // The field that is contoured is told by its array.
  const fields = own.fields.map((field, k) =>
    cells.fields[k].values === cells.values ? cells.fields[k] : field
  );
  return { ...own, fields, find: (level) => contourCells(scalars, level, options) };
}

function findSurface(finder: Finder, { values, finish }: Relief, level: number): Mesh {
  let found = finder.find(level);
  // A value on a level counts as above it, unless nothing would then be below.
  if (found.triangles.length === 0) {
    found = finder.find(level + Math.max(Math.abs(level) * Number.EPSILON, Number.MIN_VALUE));
  }
  const set = snapToPoints(found, (points) => positionsAt(finder.layout, points));
  const { positions, triangles, origins } = set, count = positions.length / 3;
  const sources = finder.sources ? gather(finder.sources, 1, set.sources!) : set.sources;
  const fields = columnsOf({ positions, fields: finder.fields }).slice(1).map((column): Field => ({
    ...column.field!,
    values: column.values === values
      ? new (values instanceof Float32Array ? Float32Array : Float64Array)(count).fill(level)
      : carryColumn(column, column.on === "faces" ? sources! : origins!),
  }));
  const faces = uniformCells(triangles, 3);
  const mesh: Mesh = { kind: "mesh", positions, faces, ...fields.length > 0 && { fields } };
  return finish?.(mesh, level, sources) ?? mesh;
}

/** The flat cells that may reach a level, as polygons, and the values at their vertices. */
function flatPolygons(
  cells: ValuedCells,
  levels: readonly number[],
  options: FieldOptions,
): { surface: Mesh; values: NumberArray } {
  const picks = keepDimension(cells.layout, pickCrossed(cells, levels), 2, options),
    { cellTypes } = cells.layout;
  const plain = picks.every((cell) =>
    cellTypes[cell] <= CELL.quad && cellTypes[cell] !== CELL.strip
  );
  const { layout, fields, values, sources } = plain
    ? { ...cells, layout: withoutBoxes(pickCells(cells.layout, picks)), sources: picks }
    : straighten(cells, picks, options);
  const surface = {
    kind: "mesh",
    positions: layout.positions,
    faces: layout.cells,
    fields,
  } as const;
  return { surface: carry(surface, { faces: sources }), values };
}

function findLines(cells: ValuedCells, relief: Relief, options: FieldOptions): LevelSets {
  const { cellTypes } = cells.layout;
  if (cellTypes.length > 0 && !cellTypes.some((vtk) => cellType(vtk).dimension === 2)) {
    throw new OoglError("the input is only points or lines, but faces or solid cells are needed");
  }
  const { surface, values } = flatPolygons(cells, relief.levels, options),
    [low, high] = finiteRange(values);
  const { mesh, starts } = contourSurface(surface, {
    limits: options.limits,
    // Points that no cell uses may have no value.
    values: Float64Array.from(values, (value) => Number.isFinite(value) ? value : high),
    levels: Float64Array.from(relief.levels),
    tolerance: 2 ** -50 * Math.max(Math.abs(low), Math.abs(high)) || Number.MIN_VALUE,
  });
  relief.levels.forEach((level, k) => {
    const positions = mesh.positions.subarray(3 * starts[k], 3 * starts[k + 1]);
    relief.finish?.({ kind: "mesh", positions, faces: noCells() }, level);
  });
  return { mesh, empty: new Set(relief.levels.filter((_, k) => starts[k] === starts[k + 1])) };
}

function findSurfaces(finder: Finder, relief: Relief, options: FieldOptions): LevelSets {
  let faces = 0;
  const pieces = relief.levels.map((level) => {
    const mesh = findSurface(finder, relief, level);
    checkLimit(options, "elements", faces += cellCount(mesh.faces), "faces in level sets");
    return { mesh };
  });
  return {
    mesh: pieces.length === 1 ? pieces[0].mesh : mergePieces(pieces, options),
    empty: new Set(relief.levels.filter((_, k) => cellCount(pieces[k].mesh.faces) === 0)),
  };
}

/** Surfaces if there are solid cells, and otherwise lines. Colours are put to use; normals go. */
export function findLevelSets(volume: Volume, relief: Relief, options: FieldOptions): LevelSets {
  const { layout } = volume, { values, levels } = relief;
  const fields = (volume.fields ?? []).filter((field) => !isNormals(field));
  const normals = volume.fields?.find(isNormals);
  if (normals) {
    const text = `left out ${
      quoted(normals.name)
    }: the input's normals are not those of the result`;
    warn(
      options,
      "dropped-normals",
      `${text}; to keep the values, calculate a copy of another name`,
    );
  }
  const listed = (): ValuedCells => ({ layout: unstructured(layout, options), fields, values });
  const finder = (): Finder =>
    ("positions" in layout ? undefined : gridFinder(layout, fields, values, options)) ??
      cellFinder(listed(), levels, options);
  const { mesh, empty } = hasSolids(layout)
    ? findSurfaces(finder(), relief, options)
    : findLines(listed(), relief, options);
  return { mesh: withAttributes(mesh), empty };
}
