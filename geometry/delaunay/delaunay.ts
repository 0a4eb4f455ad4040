/** Joins points into Delaunay simplices. */

import { OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn } from "../../core/warnings.ts";
import { withAttributes } from "../volume/attribute_fields.ts";
import { noCells, uniformCells } from "../model/cells.ts";
import { triangulatePoints } from "./triangulation.ts";
import { carry } from "../model/carry.ts";
import type { FlattenOptions } from "../model/flatten.ts";
import type { Cells, Floats, Geom, Mesh } from "../model/geom.ts";
import { CELL } from "../volume/cell_types.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { asVolume } from "../volume/layout.ts";
import { pointCount, positionsOf } from "../volume/layout_parts.ts";
import type { Volume } from "../volume/volume.ts";

/** Options of {@linkcode delaunay}. */
export interface DelaunayOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** Triangulate from these two coordinates alone, as for terrain. The points keep the third. */
  readonly plane?: "xy" | "xz" | "yz";
}

function shadowOn(plane: string, positions: Floats): Floats {
  const axis = ["yz", "xz", "xy"].indexOf(plane);
  if (axis < 0) throw new OoglError(`the plane must be "xy", "xz" or "yz", not "${plane}"`);
  // Unlike a plain zero, the product keeps a point that is not finite so.
  return positions.map((x, at) => at % 3 === axis ? x * 0 : x);
}

/** Segments that follow each other, as one polyline. */
function chain(ends: Uint32Array): Cells {
  const indices = ends.filter((_, at) => at === 0 || at % 2 === 1);
  return uniformCells(indices, indices.length);
}

/**
 * The Delaunay triangulation of the vertices of `geom`, with their fields and colours. It fills their
 * convex hull: with a volume of right-handed tetrahedra, or with a mesh of triangles or one polyline
 * if they lie, up to rounding, in a plane or on a line. Of repeated points the first is kept.
 *
 * @throws {OoglError} If there are no points, or for a result past the limits.
 * @example Terrain from four heights
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 5, 1, 0, 6, 0, 1, 4, 1, 1, 9);
 * const terrain = delaunay({ kind: "quads", positions }, { plane: "xy" });
 * strictEqual(terrain.kind === "mesh" && terrain.faces.indices.length, 2 * 3);
 * ```
 */
export function delaunay(geom: Geom, options: DelaunayOptions = {}): Mesh | Volume {
  const { layout, name, notes = [], fields: given = [] } = withoutHidden(asVolume(geom, options));
  checkLimit(options, "elements", pointCount(layout), "points");
  const all = positionsOf(layout, options), { plane } = options;
  const { span: { dimension }, corners, sources } = triangulatePoints(
    plane === undefined ? all : shadowOn(plane, all),
    options,
  );
  const lost = [...given.filter(({ on }) => on === "cells"), ...dimension < 3 ? notes : []];
  if (lost.length > 0) {
    const names = lost.map(({ name }) => JSON.stringify(name)).join(", ");
    warn(options, "triangulation-fields", `dropped what is not given on points: ${names}`);
  }
  const onPoints = { positions: all, fields: given.filter(({ on }) => on === "points") };
  const { positions, fields } = carry(onPoints, { vertices: sources });
  const carried = { ...name !== undefined && { name }, ...fields.length > 0 && { fields } };
  if (dimension < 3) {
    const faces = dimension === 2 ? uniformCells(corners, 3) : noCells();
    const lines = dimension === 1 && { lines: chain(corners) };
    return withAttributes({ kind: "mesh", ...carried, positions, faces, ...lines });
  }
  const cellTypes = new Uint8Array(corners.length / 4).fill(CELL.tetrahedron);
  return {
    kind: "volume",
    ...carried,
    layout: { type: "unstructured", positions, cells: uniformCells(corners, 4), cellTypes },
    ...notes.length > 0 && { notes },
  };
}
