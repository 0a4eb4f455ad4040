/** Picking in a conformal model: the ray meets the refined image, which remembers its source. */

import type { LimitOptions } from "../../core/limits.ts";
import { applyMatrix } from "../../geometry/transform/apply_matrix.ts";
import {
  cellCount,
  gather,
  joinCells,
  listSegments,
  noCells,
  sequence,
  uniformCells,
} from "../../geometry/model/cells.ts";
import type { Mesh, Space } from "../../geometry/model/geom.ts";
import { invert, type Matrix } from "../../geometry/math/matrix.ts";
import { refine } from "../../geometry/spaces/refine.ts";
import { filterFaces, vertexCount } from "../../geometry/model/select.ts";
import { curvatureOf, type Vec4 } from "../../geometry/spaces/space.ts";
import { multiplyPoint } from "../../geometry/math/vector.ts";
import { type Contact, isBefore, type Parts, RayTest } from "./ray.ts";
import { withPositiveW } from "../../geometry/spaces/project.ts";

/** Where a mesh stands, and how it is seen. */
export interface ConformalView extends LimitOptions {
  readonly space: Space;
  /** From the mesh to the space. */
  readonly matrix: Matrix;
  /** From the model to the ray's clip coordinates. */
  readonly toRay: Matrix;
}

const FACES: Parts = { faces: true, edges: false, lines: false };
const LINES: Parts = { faces: false, edges: false, lines: true };

/** The contact with the image of `mesh`; there, the point and the mean of the vertices' numbers. */
function meetImage(ray: RayTest, mesh: Mesh, view: ConformalView) {
  const placed = applyMatrix(mesh, view.matrix);
  const values = Float64Array.from(sequence(vertexCount(mesh)));
  const positive = view.space === "spherical" ? placed : withPositiveW(placed);
  const fields = [{ name: "source", on: "points", components: 1, values }] as const;
  const image = refine({ ...positive, fields }, { ...view, normals: false, outlines: false }).mesh;
  const contact = ray.meet(image, view.toRay, mesh.lines ? LINES : FACES);
  if (!contact) return undefined;
  const { vertices, weights } = contact;
  const mean = (of: (v: number) => number): number =>
    vertices.reduce((sum, v, i) => sum + weights[i] * of(v), 0);
  const point = [0, 1, 2].map((k) => mean((v) => image.positions[3 * v + k]));
  const source = mean((v) => image.fields![0].values[v]);
  return { contact, point, source, face: image.faceParts?.[contact.face] ?? -1 };
}

/** The point of the space that has this image. */
function sourceOf([x, y, z]: readonly number[], space: Space): Vec4 {
  const square = x * x + y * y + z * z, k = curvatureOf(space), scale = k < 0 ? 2 : -1 - k;
  return [scale * x, scale * y, scale * z, square - k];
}

/** The nearest of the arcs that join each pair of `ends`, or an end of it that is near enough. */
function onArcs(
  ray: RayTest,
  mesh: Mesh,
  ends: number[],
  view: ConformalView,
): Contact | undefined {
  const meet = (vertices: number[], size: number) => {
    const positions = gather(mesh.positions, 3, vertices),
      w = mesh.w && gather(mesh.w, 1, vertices);
    const lines = uniformCells(sequence(vertices.length), size);
    return meetImage(ray, { kind: "mesh", positions, w, faces: noCells(), lines }, view);
  };
  const arc = ends.length > 0 && meet(ends, 2);
  if (!arc) return undefined;
  const first = 2 * Math.floor((arc.source + 0.5) / 2), t = arc.source - first;
  const pair = ends.slice(first, first + 2), end = meet(pair, 1);
  return end
    ? { ...end.contact, vertices: [pair[end.source]], weights: [1] }
    : { ...arc.contact, vertices: pair, weights: [1 - t, t] };
}

function onPolygons(ray: RayTest, mesh: Mesh, view: ConformalView): Contact | undefined {
  const { positions, w, faces } = mesh, count = cellCount(faces);
  const back = invert(view.matrix);
  const bare: Mesh = {
    kind: "mesh",
    positions,
    w,
    faces,
    faceParts: Int32Array.from(sequence(count)),
  };
  // The edges between the pieces of a face are nothing to snap to.
  const inside = count > 0 && meetImage(new RayTest(0), bare, view);
  if (!inside || !back) return undefined;
  const { contact: { depth }, face } = inside;
  const own = multiplyPoint(sourceOf(inside.point, view.space), back);
  const point = own.map((x) => x / (w ? Math.abs(own[3]) || 1 : own[3]));
  const corners = [...faces.indices.subarray(faces.offsets[face], faces.offsets[face + 1])];
  const ends = corners.flatMap((v, k) => [v, corners[(k + 1) % corners.length]]);
  return {
    ...onArcs(ray, mesh, ends, view) ?? { vertices: [], weights: [], point },
    face,
    depth,
    gap: 0,
  };
}

/** As `RayTest.meet`, for the conformal image of `mesh`. */
export function meetConformal(
  ray: RayTest,
  mesh: Mesh,
  parts: Parts,
  view: ConformalView,
): Contact | undefined {
  const polygon = parts.faces || parts.edges ? onPolygons(ray, mesh, view) : undefined;
  if (!parts.lines) return polygon;
  const { offsets } = mesh.faces, thin = filterFaces(mesh, (f) => offsets[f + 1] - offsets[f] < 3);
  const { ends } = listSegments(joinCells([thin.faces, mesh.lines ?? noCells()]));
  const line = onArcs(ray, mesh, [...ends], view);
  return line && isBefore(line, polygon) ? line : polygon;
}
