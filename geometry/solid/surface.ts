/** How the functions on solids take their input. */

import { isSameItem } from "../../core/arrays.ts";
import { counted, OoglError } from "../../core/error.ts";
import { allFinite } from "../../core/lists.ts";
import type { ProgressOptions } from "../../core/progress.ts";
import { warn, type Warning } from "../../core/warnings.ts";
import { countFaces } from "../mesh/triangulate.ts";
import { weld, type WeldOptions } from "../mesh/weld.ts";
import { dropColumns, fillGaps } from "../model/attributes.ts";
import { cellCount, gather } from "../model/cells.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import type { Cells, Geom, Mesh } from "../model/geom.ts";
import { filterFaces, vertexCount } from "../model/select.ts";
import { withoutUnused } from "../model/unused.ts";
import { samePosition } from "../spatial/same_position.ts";
import { withColorLayers } from "./color_layers.ts";

/** What every function on solids takes: limits, dicing, and where warnings and progress go. */
export interface SolidOptions
  extends Omit<FlattenOptions, "infinite" | "homogeneous">, ProgressOptions {}

function toFiniteMesh(geom: Geom, options: SolidOptions): Mesh {
  const mesh = flatten(geom, { ...options, infinite: "keep", homogeneous: false });
  const { positions } = mesh;
  if (!allFinite(positions)) {
    const vertex = Math.floor(positions.findIndex((x) => !Number.isFinite(x)) / 3);
    const place = positions.subarray(3 * vertex, 3 * vertex + 3).join(", ");
    throw new OoglError(`vertex ${vertex} is at (${place}), which is not finite`);
  }
  return mesh;
}

/**
 * Any geometry as one mesh of finite points in three dimensions, with or without faces.
 *
 * @throws {OoglError} If a coordinate is NaN or infinite, or there is no vertex.
 */
export function toPoints(geom: Geom, options: SolidOptions = {}): Mesh {
  const mesh = toFiniteMesh(geom, options);
  if (vertexCount(mesh) === 0) throw new OoglError("the input is empty, but points are needed");
  return mesh;
}

/**
 * Any geometry as one mesh of finite points in three dimensions, which has polygons. Nothing is
 * welded or left out, so vertices and faces keep their numbers.
 *
 * @throws {OoglError} If a coordinate is NaN or infinite, or there is no polygon.
 */
export function toSurface(geom: Geom, options: SolidOptions = {}): Mesh {
  const mesh = toFiniteMesh(geom, options), { faces, lines } = mesh, count = vertexCount(mesh);
  if (countFaces(faces).polygons > 0) return mesh;
  if (count === 0) throw new OoglError("the input is empty, but a surface is needed");
  const hasLines = [faces, lines].some((cells) => cells && cells.indices.length > cellCount(cells));
  const what = hasLines ? "only lines" : `a cloud of ${counted(count, "point")}`;
  throw new OoglError(`the input is ${what}, but a surface with faces is needed`);
}

/** Faces of one colour each are often stored with colours on split vertices, which welding would blur. */
function withBordersOnFaces(mesh: Mesh): Mesh {
  const { colors, faces: { offsets, indices } } = mesh;
  if (!colors) return mesh;
  const leaders = offsets.subarray(0, -1).map((corner) => indices[corner]);
  for (let face = 0; face < leaders.length; face++) {
    for (let at = offsets[face] + 1; at < offsets[face + 1]; at++) {
      if (!isSameItem(colors, 4, leaders[face], indices[at])) return mesh;
    }
  }
  const { map, firsts } = samePosition(mesh.positions);
  if (map.every((group, vertex) => isSameItem(colors, 4, vertex, firsts[group]))) return mesh;
  const own = gather(colors, 4, leaders);
  const faceColors = mesh.faceColors ? fillGaps(own, 4, mesh.faceColors) : own;
  return { ...dropColumns(mesh, ({ key }) => key === "colors"), faceColors };
}

function onlyPolygons(mesh: Mesh, options: SolidOptions): Mesh {
  const { offsets } = mesh.faces, { others } = countFaces(mesh.faces);
  const strays = others + cellCount(mesh.lines);
  if (strays === 0) return mesh;
  const text = `left out ${counted(strays, "line or point", "lines and points")}`;
  warn(options, "lost-lines", `${text}: only faces bound a solid`);
  const { lines: _, ...rest } = dropColumns(mesh, ({ on }) => on === "lines");
  return filterFaces(rest, (face) => offsets[face + 1] - offsets[face] >= 3);
}

function hasRepeatedCorner({ offsets, indices }: Cells): boolean {
  for (let face = 0; face + 1 < offsets.length; face++) {
    const start = offsets[face], end = offsets[face + 1];
    if (end - start > 3 && indices[start] === indices[start + 2]) return true;
    for (let at = start, before = end - 1; at < end; before = at++) {
      if (indices[at] === indices[before]) return true;
    }
  }
  return false;
}

/**
 * The polygons of any geometry, in order and with all their attributes, over one vertex for each
 * position that they use. Normals and texture coordinates that differ at a position move to the
 * corners. Lines and points are left out with a warning. Repeated corners, and polygons with under
 * three distinct vertices, have no area and go in silence, unless `collapsed` is `"keep"`. With
 * `layers`, colours that differ at a position are kept until `withoutColorLayers` brings them back.
 *
 * @throws {OoglError} As {@linkcode toSurface} does, or if no polygon is left.
 */
export function toWeldedSurface(
  geom: Geom,
  options: SolidOptions & Pick<WeldOptions, "collapsed"> & { readonly layers?: boolean } = {},
): Mesh {
  const given = withBordersOnFaces(onlyPolygons(toSurface(geom, options), options));
  const polygons = options.layers ? withColorLayers(given) : given;
  const onWarning = (warning: Warning): void => {
    if (warning.kind !== "collapsed-faces") options.onWarning?.(warning);
  };
  // To drop faces copies every attribute, so it is done only where there is one to drop.
  const { mesh: welded } = weld(polygons, { limits: options.limits, onWarning });
  const drops = options.collapsed !== "keep" && hasRepeatedCorner(welded.faces);
  const mesh = drops ? weld(welded, { collapsed: "drop" }).mesh : welded;
  if (cellCount(mesh.faces) === 0) throw new OoglError("every face is a mere line or point");
  return withoutUnused(mesh);
}
