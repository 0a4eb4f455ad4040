/** The edges of a line drawing: boundaries, creases and silhouettes. */

import { cross, dot, subtract, unit, vectorAt } from "../../geometry/math/vector.ts";
import { edgeTable } from "../../geometry/mesh/edges.ts";
import type { Shape } from "../../geometry/model/geom.ts";
import { weldMap } from "../../geometry/spatial/nearby.ts";
import { creaseFor, type Surface } from "../setup/surface.ts";
import type { TriangleProjector } from "./projection.ts";

/** Vertices within this share of a shape's size are one, as at the seam of a grid. */
const WELD = 1e-7;
/** A triangle whose picture is this much smaller than its neighbour's is seen edge on. */
const EDGE_ON = 1e-3;

/** The edges of a surface's triangles, wherever its faces meet. */
export class Outlines {
  /** For each edge its ends, then the third corners of the triangles beside it. */
  readonly #edges: Uint32Array;
  /** 1 for a boundary or a crease. */
  readonly #isSharp: Uint8Array;

  constructor(surface: Surface, kind: Shape["kind"]) {
    const { points, box } = surface, { vertices, sources } = surface.triangles();
    const { map, firsts } = weldMap(points, WELD * Math.max(...box.subarray(3)));
    const kept: number[] = [], faces: number[] = [];
    for (let at = 0; at < vertices.length; at += 3) {
      const a = map[vertices[at]], b = map[vertices[at + 1]], c = map[vertices[at + 2]];
      if (a === b || b === c || c === a) continue;
      kept.push(firsts[a], firsts[b], firsts[c]), faces.push(sources?.[at / 3] ?? at / 3);
    }
    const indices = Uint32Array.from(kept);
    const offsets = Uint32Array.from({ length: faces.length + 1 }, (_, face) => 3 * face);
    const table = edgeTable({ positions: points, faces: { indices, offsets } }, {
      cornerEdges: true,
    });
    const count = table.low.length, edges = this.#edges = new Uint32Array(4 * count);
    const firstFaces = new Int32Array(count).fill(-1);
    const limit = Math.cos(creaseFor(kind, points, surface.mesh.faces, "auto") * Math.PI / 180);
    this.#isSharp = Uint8Array.from(table.forward, (n, edge) => +(n + table.backward[edge] !== 2));
    table.cornerEdges!.forEach((edge, corner) => {
      const triangle = corner / 3 | 0, at = 4 * edge, isFirst = firstFaces[edge] < 0;
      edges[at] = table.low[edge], edges[at + 1] = table.high[edge];
      edges[at + (isFirst ? 2 : 3)] = indices[3 * triangle + (corner + 2) % 3];
      if (isFirst) firstFaces[edge] = faces[triangle];
      else if (firstFaces[edge] !== faces[triangle] && cosineAt(points, edges, at) < limit) {
        this.#isSharp[edge] = 1;
      }
    });
  }

  /** Calls `draw` with the ends of each edge to draw. `projector` has the mesh in use. */
  forEach(projector: TriangleProjector, draw: (from: number, to: number) => void): void {
    const edges = this.#edges;
    for (let at = 0; at < edges.length; at += 4) {
      const a = edges[at], b = edges[at + 1];
      if (this.#isSharp[at / 4]) draw(a, b);
      else if (isFold(projector.turn(a, b, edges[at + 2]), projector.turn(a, b, edges[at + 3]))) {
        draw(a, b);
      }
    }
  }
}

/**
 * Whether two triangles with these signed areas lie on one side of their edge, however they are wound.
 * One that is seen edge on counts, since only its nearer side shows.
 */
function isFold(left: number, right: number): boolean {
  return left * right > -EDGE_ON * (left * left + right * right);
}

/** Of the angle by which the surface bends at an edge. */
function cosineAt(points: ArrayLike<number>, edges: Uint32Array, at: number): number {
  const start = vectorAt(points, edges[at]);
  const to = (k: number) => unit(subtract(vectorAt(points, edges[at + k]), start));
  const along = to(1), left = cross(along, to(2)), right = cross(to(3), along);
  // Three points on a line have no plane.
  const size = Math.sqrt(dot(left, left) * dot(right, right));
  return size > 1e-9 ? dot(left, right) / size : 1;
}
