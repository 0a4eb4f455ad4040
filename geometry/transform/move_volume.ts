/** Moves a volume, and keeps the simplest layout that suits its image. */

import type { LimitOptions } from "../../core/limits.ts";
import { applyMatrix, divideByW } from "./apply_matrix.ts";
import { isNormals } from "../volume/attribute_fields.ts";
import { CELL, detailsOf, recordOf } from "../volume/cell_types.ts";
import { noCells } from "../model/cells.ts";
import type { Field, Floats } from "../model/geom.ts";
import { isTurned, positionsOf, stepsOf, withoutBoxes } from "../volume/layout_parts.ts";
import { determinant, isAffine, isUpright, type Matrix } from "../math/matrix.ts";
import { byAxis, dot, multiplyPoint } from "../math/vector.ts";
import type { Layout, UniformLayout, UnstructuredLayout, Volume } from "../volume/volume.ts";

/** The cells turned over, so that surfaces stay outward and solids keep their handedness. */
function mirrored(layout: UnstructuredLayout): UnstructuredLayout {
  const { cells, cellTypes } = layout;
  const details = layout.details && { ...layout.details, indices: layout.details.indices.slice() };
  const offsets = new Uint32Array(cells.offsets.length), old = cells.indices;
  const indices = new Uint32Array(old.length + cellTypes.length);
  let at = 0;
  for (let cell = 0; cell < cellTypes.length; cell++) {
    const start = cells.offsets[cell], size = cells.offsets[cell + 1] - start;
    const type = cellTypes[cell], { mirror } = recordOf(layout, cell);
    if (type === CELL.polyhedron) reverseLoops(detailsOf({ ...layout, details }, cell));
    const polygon = type === CELL.polygon;
    // A strip turns over if its first point is repeated; one of odd length, if it is reversed.
    const strip = type === CELL.strip && size > 2, backwards = strip && size % 2 === 1;
    if (strip && !backwards) indices[at++] = old[start];
    for (let k = 0; k < size; k++) {
      const from = mirror[k] ?? (polygon ? (size - k) % size : backwards ? size - 1 - k : k);
      indices[at++] = old[start + from];
    }
    offsets[cell + 1] = at;
  }
  return {
    ...layout,
    cells: { offsets, indices: indices.subarray(0, at) },
    ...details && { details },
  };
}

function reverseLoops(faces: Uint32Array): void {
  for (let at = 0; at < faces.length; at += faces[at] + 1) {
    faces.subarray(at + 2, at + 1 + faces[at]).reverse();
  }
}

function movedPositions(positions: Floats, m: Matrix): Floats {
  return divideByW(applyMatrix({ kind: "mesh", positions, faces: noCells() }, m)).positions;
}

/** The image under an affine `m`, if its axes are still at right angles, as VTK requires. */
function movedUniform(layout: UniformLayout, m: Matrix): UniformLayout | undefined {
  const steps = stepsOf(layout).map((step) => multiplyPoint([...step, 0], m).slice(0, 3));
  const spacing = byAxis((axis) => Math.hypot(...steps[axis]));
  const units = steps.map((step, axis) => step.map((x) => x / spacing[axis] + 0));
  if (!units.every((unit, k) => Math.abs(dot(unit, units[(k + 1) % 3])) < 1e-6)) return undefined;
  const [x, y, z] = movedPositions(Float64Array.from(layout.origin), m);
  const direction = [0, 1, 2].flatMap((row) => units.map((unit) => unit[row]));
  const { size } = layout, turned = isTurned({ direction });
  return { type: "uniform", size, origin: [x, y, z], spacing, ...turned && { direction } };
}

function movedLayout(layout: Layout, m: Matrix, options: LimitOptions): Layout {
  if (layout.type === "unstructured") {
    const positions = movedPositions(layout.positions, m);
    const moved = { ...determinant(m) < 0 ? mirrored(layout) : layout, positions };
    // Pixels and voxels must lie along the axes.
    return isUpright(m) ? moved : withoutBoxes(moved);
  }
  const uniform = layout.type === "uniform" && isAffine(m) && movedUniform(layout, m);
  if (uniform) return uniform;
  if (layout.type === "rectilinear" && isUpright(m)) {
    const along = (k: number) => Float64Array.from(layout.axes[k], (x) => x * m[5 * k] + m[12 + k]);
    return { ...layout, axes: byAxis(along) };
  }
  const positions = movedPositions(positionsOf(layout, options), m);
  return { type: "structured", size: layout.size, positions };
}

function movedNormals(field: Field, layout: Layout, m: Matrix): Field {
  // Only under a projective map does a normal depend on where it is.
  const normals = Float64Array.from(field.values), located = !isAffine(m) && field.on === "points";
  const positions = located ? positionsOf(layout) : new Float64Array(normals.length);
  const { normals: values } = applyMatrix(
    { kind: "mesh", positions, faces: noCells(), normals },
    m,
  );
  return { ...field, values: values! };
}

/** The image of a volume under `m`. Of its fields, only normals change. */
export function moveVolume(volume: Volume, m: Matrix, options: LimitOptions = {}): Volume {
  const layout = movedLayout(volume.layout, m, options);
  const fields = volume.fields?.map((f) => isNormals(f) ? movedNormals(f, volume.layout, m) : f);
  return { ...volume, layout, ...fields && { fields } };
}
