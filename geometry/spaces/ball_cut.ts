/** Finds geometry outside the unit ball, and cuts it off, keeping what passes through the ball. */

import { cellCount, CellPieces } from "../model/cells.ts";
import { implicitFunction } from "../mesh/clip.ts";
import { Blends } from "../model/carry.ts";
import { assemble, cutMesh } from "../mesh/cut.ts";
import type { Floats, Geom, Mesh, Vertices } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { vertexCount } from "../model/select.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import { isShape, nodesOf } from "../model/hierarchy.ts";
import { isIsometry } from "./space.ts";

/** Ideal vertices lie on the unit sphere, and rounding in a file puts them a little past it. */
const SLACK = 1 + 1e-4;

function hasVertexOutside({ positions: p, w }: Vertices): boolean {
  for (let i = 0, at = 0; at < p.length; i++, at += 3) {
    const square = p[at] * p[at] + p[at + 1] * p[at + 1] + p[at + 2] * p[at + 2];
    if (square > SLACK * (w ? w[i] * w[i] : 1)) return true;
  }
  return false;
}

function keepsBall(node: Geom): boolean {
  if (node.kind === "instance" && (node.ntransform || node.origin)) return false;
  const own = node.kind === "instance" ? [node.transform] : [];
  return (node.kind === "transforms" ? node.transforms : own)
    .every((each) => !each?.matrix || isIsometry(each.matrix, { space: "hyperbolic" }));
}

/** Whether a vertex, where its instances place it, is outside the unit ball. */
export function leavesBall(geom: Geom, { limits, dice }: FlattenOptions = {}): boolean {
  const nodes = nodesOf(geom, { limits });
  // Under isometries one copy of each shape speaks for all, and nothing need be expanded.
  const parts = nodes.every(keepsBall) ? nodes.filter(isShape) : [geom];
  return parts.some((part) => hasVertexOutside(flatten(part, { limits, dice })));
}

const RADIUS = 1 + 1e-14;

/** How far along an edge is the middle of its chord; 0 if it has none, or has an end inside. */
function dipOf(p: Floats, from: number, to: number): number {
  let aa = 0, ab = 0, bb = 0;
  for (let k = 0; k < 3; k++) {
    const a = p[3 * from + k], b = p[3 * to + k];
    aa += a * a, ab += a * b, bb += b * b;
  }
  const t = (aa - ab) / (aa - 2 * ab + bb);
  return Math.min(aa, bb) > RADIUS ** 2 && t > 0 && t < 1 && aa - t * (aa - ab) < 1 ? t : 0;
}

/** The same mesh, with a vertex inside the ball on each edge that enters and leaves it. */
function withChordMiddles(mesh: Mesh): Mesh {
  const vertices = new Blends(), corners = new Blends();
  const faces = new CellPieces(), lines = new CellPieces();
  const count = vertexCount(mesh), middles = new Map<number, number>();
  const middleOf = (a: number, b: number): number => {
    const low = Math.min(a, b), high = Math.max(a, b), t = dipOf(mesh.positions, low, high);
    if (!t) return -1;
    return remembered(middles, low * count + high, () => count + vertices.between(low, high, t));
  };
  for (let face = 0, { offsets, indices } = mesh.faces; face < cellCount(mesh.faces); face++) {
    const start = offsets[face], end = offsets[face + 1];
    for (let at = start; at < end; at++) {
      faces.indices.push(indices[at]), corners.copy(at);
      if (end - start === 2 && at > start) continue;
      const next = at + 1 < end ? at + 1 : start, middle = middleOf(indices[at], indices[next]);
      if (middle < 0) continue;
      const t = dipOf(mesh.positions, indices[at], indices[next]);
      faces.indices.push(middle), corners.between(at, next, t);
      // A face of two vertices is a segment, and becomes two.
      if (end - start === 2) {
        faces.end(face), faces.indices.push(middle), corners.between(at, next, t);
      }
    }
    faces.end(face);
  }
  for (let line = 0; line < cellCount(mesh.lines); line++) {
    const { offsets, indices } = mesh.lines!;
    for (let at = offsets[line]; at < offsets[line + 1]; at++) {
      const middle = at > offsets[line] ? middleOf(indices[at - 1], indices[at]) : -1;
      if (middle >= 0) lines.indices.push(middle);
      lines.indices.push(indices[at]);
    }
    lines.end(line);
  }
  if (middles.size === 0) return mesh;
  return assemble(mesh, { ...vertices.stencils(), appended: true }, { corners, faces, lines });
}

/** What is in the unit ball, of a flattened mesh. Faces end at chords between their cut edges. */
export function cutToBall(mesh: Mesh): Mesh {
  const radius = { ...implicitFunction({ by: "sphere" }), keepsConvex: true };
  return cutMesh(withChordMiddles(mesh), radius, RADIUS, -1);
}
