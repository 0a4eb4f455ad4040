import { withAttributes } from "./attribute_fields.ts";
import { CELL } from "./cell_types.ts";
import { noCells } from "../model/cells.ts";
import type { Mesh } from "../model/geom.ts";
import { filterFaces, filterLines, vertexCount } from "../model/select.ts";
import type { Volume } from "./volume.ts";

/**
 * Polygon data as a mesh if that loses nothing, with the arrays named as colours, normals or texture
 * coordinates put to use; otherwise the volume itself.
 */
export function surfaceData(volume: Volume): Mesh | Volume {
  const { layout, notes, kind: _, polygonal: __, ...rest } = volume;
  if (layout.type !== "unstructured" || notes?.length) return volume;
  const { positions, cells, cellTypes } = layout;
  let faces = 0, points = 0;
  for (let i = 0; i < cellTypes.length; i++) {
    const type = cellTypes[i];
    if (type === CELL.triangle || type === CELL.quad || type === CELL.polygon) faces++;
    else if (type === CELL.vertex) points++;
    else if (type !== CELL.line && type !== CELL.polyline) return volume;
  }
  const mesh = withAttributes({ kind: "mesh", ...rest, positions, faces: cells });
  if (faces === cellTypes.length) return mesh;
  // Of all that a face can have, a polyline can have only a colour.
  if (mesh.faceNormals || mesh.fields?.some(({ on }) => on === "cells")) return volume;
  const { faceColors } = mesh, cloud = points === cellTypes.length && points === vertexCount(mesh);
  if (cloud && !faceColors && cells.indices.every((point, i) => point === i)) {
    return { ...mesh, faces: noCells() };
  }
  const both = { ...mesh, lines: cells, ...faceColors && { lineColors: faceColors } };
  const isFace = (cell: number): boolean => cellTypes[cell] >= CELL.triangle;
  return filterLines(filterFaces(both, isFace), (cell) => !isFace(cell));
}
