/** Data on cells, as VTK has it. What draws or measures surfaces takes a volume by its outer one. */

import type { Cells, Field, Floats, GeomBase } from "../model/geom.ts";
import type { Vec3 } from "../math/matrix.ts";

/** Cells with fields on their points or on themselves. */
export interface Volume extends GeomBase {
  /** The tag. */
  readonly kind: "volume";
  /** Where the points are, and how they form cells. */
  readonly layout: Layout;
  /** In file order. Those on `"cells"` have an item for every cell, flat ones too. */
  readonly fields?: readonly Field[];
  /** Arrays that belong to the whole, such as its time. They are carried along and never probed. */
  readonly notes?: readonly Note[];
  /** Whether it came as VTK's polygon data, and so is to be `POLYDATA` in a legacy file. */
  readonly polygonal?: boolean;
}

/** An array that belongs to a whole data set. */
export interface Note extends Pick<Field, "name" | "components"> {
  /** Numbers, or texts. */
  readonly values: Field["values"] | readonly string[];
}

/** In a grid x runs fastest, `size` counts points, and a size of 1 makes the cells flat. */
export type Layout = UniformLayout | RectilinearLayout | StructuredLayout | UnstructuredLayout;

/** Point (i, j, k) is at `origin + direction · (i sx, j sy, k sz)`. */
export interface UniformLayout {
  /** The tag. */
  readonly type: "uniform";
  /** Points along each axis. */
  readonly size: Vec3;
  /** Where point (0, 0, 0) is. */
  readonly origin: Vec3;
  /** sx, sy, sz. */
  readonly spacing: Vec3;
  /** A 3×3 matrix, row by row, whose columns are the axes; the identity if absent. */
  readonly direction?: readonly number[];
}

/** A grid along the axes, with uneven steps. */
export interface RectilinearLayout {
  /** The tag. */
  readonly type: "rectilinear";
  /** Points along each axis. */
  readonly size: Vec3;
  /** The coordinates along x, y and z. */
  readonly axes: readonly [Floats, Floats, Floats];
}

/** A bent grid. */
export interface StructuredLayout {
  /** The tag. */
  readonly type: "structured";
  /** Points along each axis. */
  readonly size: Vec3;
  /** x, y, z for each point. */
  readonly positions: Floats;
}

/** Cells of any types. */
export interface UnstructuredLayout {
  /** The tag. */
  readonly type: "unstructured";
  /** x, y, z for each point. */
  readonly positions: Floats;
  /** The points of each cell, in VTK's order. */
  readonly cells: Cells;
  /** VTK's number for the type of each cell: 5 a triangle, 10 a tetrahedron, 12 a hexahedron. */
  readonly cellTypes: Uint8Array;
  /**
   * For each cell, what its type and its points leave open; for most that is nothing. A polyhedron
   * has its faces, each as a count and then so many places in the cell's own list of points. A
   * Lagrange cell may have its degrees along r, s and t.
   */
  readonly details?: Cells;
}
