/**
 * Where colours by vertex jump, as round a drilled hole, a mesh has several vertices at one position, and
 * welding would keep only one colour. So the others travel in layers: fields on the vertices, and one on
 * the faces that says which layer each shows. Whatever carries fields then carries them.
 */

import { isSameItem } from "../../core/arrays.ts";
import { listCornerFaces } from "../mesh/half_edges.ts";
import { splitVertices } from "../mesh/seams.ts";
import { dropColumns, mapColumns } from "../model/attributes.ts";
import { cellCount, gather } from "../model/cells.ts";
import type { Field, Mesh } from "../model/geom.ts";
import { vertexCount } from "../model/select.ts";
import { samePosition } from "../spatial/same_position.ts";

/** The name of the field on faces; with a number, that of a layer. No file can give it. */
const LAYER = "\0colour layer";
/** A mesh that needs more is left to be welded, with a warning. */
const MOST_LAYERS = 12;

/** `mesh` with one colour at each position, and the others in layers. */
export function withColorLayers(mesh: Mesh): Mesh {
  const { colors, faces: { offsets, indices } } = mesh;
  if (!colors) return mesh;
  const { map, firsts } = samePosition(mesh.positions);
  if (map.every((group, vertex) => isSameItem(colors, 4, vertex, firsts[group]))) return mesh;
  // For each layer and position, the vertex whose colour it has, or −1.
  const layers: Int32Array[] = [], shown = new Float32Array(cellCount(mesh.faces));
  const fits = (layer: Int32Array, face: number): boolean => {
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      const other = layer[map[indices[at]]];
      if (other >= 0 && !isSameItem(colors, 4, other, indices[at])) return false;
    }
    return true;
  };
  for (let face = 0; face < shown.length; face++) {
    let k = 0;
    while (k < layers.length && !fits(layers[k], face)) k++;
    if (k === MOST_LAYERS) return mesh;
    const layer = layers[shown[face] = k] ??= new Int32Array(firsts.length).fill(-1);
    for (let at = offsets[face]; at < offsets[face + 1]; at++) {
      layer[map[indices[at]]] = indices[at];
    }
  }
  const [first, ...others] = layers.map((layer) =>
    gather(colors, 4, map.map((group) => layer[group] < 0 ? firsts[group] : layer[group]))
  );
  const fields: Field[] = [
    ...mesh.fields ?? [],
    { name: LAYER, on: "cells", components: 1, values: shown },
    ...others.map((values, k) => (
      { name: LAYER + (k + 1), on: "points", components: 4, values } as const
    )),
  ];
  return { ...mesh, colors: first, fields };
}

/** `mesh` without layers, and with a vertex for each colour that its faces show at a position. */
export function withoutColorLayers(mesh: Mesh): Mesh {
  const valuesOf = (name: string) => mesh.fields?.find((field) => field.name === name)?.values;
  const shown = valuesOf(LAYER), { colors, faces } = mesh;
  if (!shown || !colors) return mesh;
  const layers = Array.from({ length: MOST_LAYERS }, (_, k) => valuesOf(LAYER + k));
  const values = gather(colors, 4, faces.indices);
  listCornerFaces(faces).forEach((face, corner) => {
    const layer = layers[shown[face]], from = 4 * faces.indices[corner];
    for (let k = 0; layer && k < 4; k++) values[4 * corner + k] = layer[from + k];
  });
  const split = splitVertices(faces.indices, vertexCount(mesh), [{ values, width: 4 }]);
  const { fields, ...rest } = mapColumns(
    dropColumns(mesh, ({ field }) => !!field?.name.startsWith(LAYER)),
    ({ on, values, width }) => on === "vertices" ? gather(values, width, split.vertices) : values,
  );
  return {
    ...rest,
    ...fields?.length && { fields },
    colors: gather(values, 4, split.corners),
    faces: { ...faces, indices: split.indices },
  };
}
