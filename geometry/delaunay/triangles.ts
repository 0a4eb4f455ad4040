import Delaunator from "npm:delaunator@^5.1.0";
import { area } from "../math/predicates.ts";
import { type Simplices, tetrahedralize } from "./tetrahedra.ts";

function swept(points: Float64Array): Simplices {
  const xy = new Float64Array(points.length / 3 * 2);
  // Delaunator turns clockwise, so it is given the mirror image.
  for (let i = 0; 2 * i < xy.length; i++) {
    xy[2 * i] = points[3 * i];
    xy[2 * i + 1] = -points[3 * i + 1];
  }
  const { triangles, halfedges } = new Delaunator(xy);
  const neighbors = halfedges.map((_, corner) =>
    Math.floor(halfedges[corner % 3 === 2 ? corner - 2 : corner + 1] / 3)
  );
  return { corners: triangles, neighbors };
}

/** Whether every point is used and no triangle is flat or turned over. */
function isSound(points: Float64Array, { corners }: Simplices): boolean {
  const used = new Uint8Array(points.length / 3);
  for (let at = 0; at < corners.length; at += 3) {
    const a = corners[at], b = corners[at + 1], c = corners[at + 2];
    if (!(area(points, a, b, c) > 0)) return false;
    used[a] = used[b] = used[c] = 1;
  }
  return !used.includes(0);
}

/** With one more point above the plane, the Delaunay tetrahedra stand on the Delaunay triangles. */
function exact(points: Float64Array): Simplices {
  const apex = points.length / 3, raised = new Float64Array(points.length + 3);
  raised.set(points);
  raised[3 * apex + 2] = 1;
  const cones = tetrahedralize(raised, {}), size = cones.corners.length / 4 * 3;
  const corners = new Uint32Array(size), neighbors = new Int32Array(size);
  for (let to = 0, top = -1; to < size;) {
    top = cones.corners.indexOf(apex, top + 1);
    for (let k = 3; k > 0; k--, to++) {
      corners[to] = cones.corners[top ^ k];
      neighbors[to] = cones.neighbors[top ^ k];
    }
  }
  return { corners, neighbors };
}

/**
 * The Delaunay triangles of distinct points with z = 0; none if they are collinear. Delaunator sorts
 * and flips by rounded distances, and where that costs it a point the slower, exact way is taken.
 */
export function triangulatePlane(points: Float64Array): Simplices {
  const quick = swept(points);
  return isSound(points, quick) ? quick : exact(points);
}
