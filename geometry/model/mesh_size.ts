import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { cellTotal, pointCount, solidCount } from "../volume/layout_parts.ts";
import type { Layout } from "../volume/volume.ts";

/** Upper bounds on what a mesh holds. */
export interface MeshSize {
  /** Vertices. */
  readonly vertices: number;
  /** Faces and polylines. */
  readonly faces: number;
  /** Indices in the faces and polylines. */
  readonly corners: number;
}

/** The size of the outer surface of a volume; an estimate if that is unstructured. */
export function surfaceSize(layout: Layout): MeshSize {
  const points = pointCount(layout);
  if (layout.type === "unstructured") {
    const { length } = layout.cells.indices;
    return { vertices: points, faces: length, corners: 4 * length };
  }
  const solid = solidCount(layout) > 0, [x, y, z] = layout.size.map((n) => n - 1);
  const faces = solid ? 2 * (x * y + y * z + z * x) : cellTotal(layout);
  return { vertices: solid ? faces + 2 : points, faces, corners: 4 * faces };
}

/** Refuses a mesh of this size if it is past the limit `elements`. */
export function checkMeshSize(size: MeshSize, options: LimitOptions): void {
  checkLimit(options, "elements", size.vertices, "vertices");
  checkLimit(options, "elements", size.faces, "faces and polylines");
  checkLimit(options, "elements", Math.ceil(size.corners / 4), "quadrilaterals' worth of corners");
}
