/** Any geometry as cells with fields, and polygon data as a mesh again. */

import { checkLimit } from "../../core/limits.ts";
import { attributeFields, withAttributes } from "./attribute_fields.ts";
import { CELL, plainestTypes } from "./cell_types.ts";
import { cellCount, noCells, sequence, uniformCells } from "../model/cells.ts";
import { flatten, type FlattenOptions, pieceMaker } from "../model/flatten.ts";
import type { Geom, Mesh } from "../model/geom.ts";
import { nodesOf } from "../model/hierarchy.ts";
import { joinTypes, pointCount, unstructured } from "./layout_parts.ts";
import { findHiddenCells } from "./hidden.ts";
import { isIdentity } from "../math/matrix.ts";
import { appendFaces, mergePieces } from "../model/merge.ts";
import { moveVolume } from "../transform/move_volume.ts";
import { remembered } from "../model/remembered.ts";
import { filterFaces, filterLines, vertexCount } from "../model/select.ts";
import type { Volume } from "./volume.ts";
import { walkWithinLimits } from "../model/walk.ts";

function meshVolume(mesh: Mesh, options: FlattenOptions): Volume {
  const { positions, name, lines } = mesh, all = appendFaces(mesh, lines, mesh.lineColors, options);
  const bare = cellCount(all.faces) === 0;
  const cells = bare ? uniformCells(sequence(vertexCount(mesh)), 1) : all.faces;
  const cellTypes = plainestTypes(CELL.polygon, cells);
  if (lines) cellTypes.set(plainestTypes(CELL.polyline, lines), cellCount(mesh.faces));
  const fields = attributeFields(all).filter(({ on }) => !bare || on === "points");
  return {
    kind: "volume",
    ...name !== undefined && { name },
    layout: { type: "unstructured", positions, cells, cellTypes },
    ...fields.length > 0 && { fields },
  };
}

function joined(volumes: readonly Volume[], options: FlattenOptions): Volume {
  const layouts = volumes.map(({ layout }) => unstructured(layout, options));
  const pieces = layouts.map(({ positions, cells }, i) => ({
    mesh: { kind: "mesh", positions, faces: cells, fields: volumes[i].fields } as const,
  }));
  const { positions, faces: cells, fields } = mergePieces(pieces, options);
  const named = new Map(volumes.flatMap(({ notes = [] }) => notes).map((n) => [n.name, n]));
  return {
    kind: "volume",
    layout: { type: "unstructured", positions, cells, ...joinTypes(layouts) },
    ...fields && { fields },
    ...named.size > 0 && { notes: [...named.values()] },
  };
}

/**
 * Any geometry as cells with fields. A volume is returned as it is, and several are joined. Of other
 * geometry the faces and then the polylines become cells, or else each point does; its colours,
 * normals and texture coordinates become the fields `RGBA` (in 0..1), `Normals` and `TCoords`,
 * unless it has fields for them already.
 *
 * @throws {OoglError} For a cycle, or a result past the limits.
 */
export function asVolume(geom: Geom, options: FlattenOptions = {}): Volume {
  if (geom.kind === "volume") return geom;
  if (!nodesOf(geom, options).some(({ kind }) => kind === "volume")) {
    return meshVolume(flatten(geom, options), options);
  }
  const leaves = walkWithinLimits(geom, options), pieceOf = pieceMaker(options);
  let points = 0;
  for (const { shape } of leaves) points += shape.kind === "volume" ? pointCount(shape.layout) : 0;
  checkLimit(options, "elements", points, "points");
  const converted = new Map<Mesh, Volume>();
  const volumes = Array.from(leaves, (leaf) => {
    let volume = leaf.shape;
    if (volume.kind !== "volume") {
      const { mesh } = pieceOf(leaf);
      volume = remembered(converted, mesh, () => meshVolume(flatten(mesh, options), options));
    }
    return isIdentity(leaf.matrix) ? volume : moveVolume(volume, leaf.matrix, options);
  });
  return volumes.length === 1 ? volumes[0] : joined(volumes, options);
}

/**
 * Polygon data as a mesh if that loses nothing, with the arrays named as colours, normals or texture
 * coordinates put to use; otherwise the volume itself.
 */
export function surfaceData(volume: Volume): Mesh | Volume {
  const { layout, notes, kind: _, polygonal: __, ...rest } = volume;
  if (layout.type !== "unstructured" || notes?.length || findHiddenCells(volume)) return volume;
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
