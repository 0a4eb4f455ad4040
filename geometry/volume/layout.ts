/** Any geometry as cells with fields. */

import { checkLimit } from "../../core/limits.ts";
import { attributeFields } from "./attribute_fields.ts";
import { CELL, plainestTypes } from "./cell_types.ts";
import { cellCount, sequence, uniformCells } from "../model/cells.ts";
import { flatten, type FlattenOptions, pieceMaker } from "../model/flatten.ts";
import type { Field, Geom, Mesh } from "../model/geom.ts";
import { nodesOf } from "../model/hierarchy.ts";
import { pointCount, unstructured } from "./layout_parts.ts";
import { isIdentity } from "../math/matrix.ts";
import { mergePieces } from "../model/merge.ts";
import { moveVolume } from "../transform/move_volume.ts";
import { remembered } from "../model/remembered.ts";
import { vertexCount } from "../model/select.ts";
import { checkMeshSize } from "../model/mesh_size.ts";
import type { Volume } from "./volume.ts";
import { walk } from "../model/walk.ts";

/** The mesh with its polylines listed after its faces, as if they were faces. */
function withLinesAsFaces({ lines, lineColors, ...mesh }: Mesh, options: FlattenOptions): Mesh {
  if (!lines || !cellCount(lines)) return mesh;
  const positions = new Float64Array(0), { faces, faceColors, faceNormals } = mesh;
  const on = (items: Field["on"]) => mesh.fields?.filter((field) => field.on === items) ?? [];
  const { positions: _, fields = [], ...joined } = mergePieces([
    { mesh: { kind: "mesh", positions, faces, faceColors, faceNormals, fields: on("cells") } },
    { mesh: { kind: "mesh", positions, faces: lines, faceColors: lineColors } },
  ], options);
  return { ...mesh, ...joined, fields: [...on("points"), ...fields] };
}

function meshVolume(mesh: Mesh, options: FlattenOptions): Volume {
  const { positions, name, lines } = mesh, all = withLinesAsFaces(mesh, options);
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
  const cellTypes = new Uint8Array(cellCount(cells));
  let at = 0;
  for (const layout of layouts) cellTypes.set(layout.cellTypes, at), at += layout.cellTypes.length;
  const named = new Map(volumes.flatMap(({ notes = [] }) => notes).map((n) => [n.name, n]));
  return {
    kind: "volume",
    layout: { type: "unstructured", positions, cells, cellTypes },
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
  const leaves = walk(geom, options), pieceOf = pieceMaker(options);
  checkMeshSize(leaves.size, options);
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
