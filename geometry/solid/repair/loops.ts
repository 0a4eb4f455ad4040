/** The boundary loops of a manifold skin, and which of them bound one flat hole together. */

import type { Vec3 } from "../../math/matrix.ts";
import { normalizeAt, polygonNormalInto } from "../../math/packed.ts";
import { dominantAxis, dot, subtract, vectorAt } from "../../math/vector.ts";
import { traceBoundaryLoops } from "../../mesh/half_edges.ts";
import { boundsOf } from "../../model/bounds.ts";
import { gather, nextCorner, sequence } from "../../model/cells.ts";
import { boxesMeet, visitRegion } from "../../spatial/bvh_overlap.ts";
import { samePosition } from "../../spatial/same_position.ts";
import { isEnclosed, type Spot } from "./plane_graph.ts";
import { diagonalOf, type Scale, type Skin } from "./skin.ts";
import { buildPointTree } from "./stitch.ts";

/** A loop runs as its patch will: against the half-edges of the surface. */
export interface Loop {
  /** For each vertex, the half-edge along the edge that leaves it. */
  readonly halfEdges: Uint32Array;
  readonly vertices: Uint32Array;
  readonly points: Float64Array;
  readonly normal: Vec3;
  readonly area: number;
  /** The greatest distance from its plane, as a share of its diagonal. */
  readonly warp: number;
  /** The distance within which a point is in its plane; 0 unless it is flat. */
  readonly slack: number;
}

/** A loop is flat if it leaves its plane by no more than this share of its diagonal. */
const FLAT = 1e-4;

function measureLoop(skin: Skin, halfEdges: Uint32Array, { grain }: Scale): Loop {
  const vertices = halfEdges.map((h) => skin.triangles[nextCorner(h)]),
    vector = new Float64Array(3);
  const points = gather(skin.positions, 3, vertices), size = diagonalOf(points);
  polygonNormalInto(vector, 0, skin.positions, vertices, 0, vertices.length);
  const area = normalizeAt(vector, 0) / 2, normal = vectorAt(vector, 0);
  const origin = vectorAt(points, 0), slack = FLAT * size + 4 * grain;
  const height = vertices.reduce(
    (most, _, i) => Math.max(most, Math.abs(dot(subtract(vectorAt(points, i), origin), normal))),
    0,
  );
  const isFlat = area > 0 && height <= slack;
  return {
    halfEdges,
    vertices,
    points,
    normal,
    area,
    warp: height / size,
    slack: isFlat ? slack : 0,
  };
}

/**
 * The closed loops. One that comes to a position twice is two holes that touch: `merges` pairs the
 * vertices there, which are one again when both are filled.
 */
export function findLoops(skin: Skin, scale: Scale): { loops: Loop[]; merges: [number, number][] } {
  const { triangles: t, positions } = skin, { offsets, indices } = traceBoundaryLoops(skin.table);
  const loops: Loop[] = [], merges: [number, number][] = [];
  for (let i = 0; i + 1 < offsets.length; i++) {
    const halfEdges = indices.slice(offsets[i], offsets[i + 1]).reverse();
    if (t[nextCorner(halfEdges[0])] !== t[halfEdges.at(-1)!]) continue;
    const { map } = samePosition(gather(positions, 3, halfEdges.map((h) => t[nextCorner(h)])));
    const path: number[] = [], depths = new Map<number, number>();
    const close = (own: number[]): void => {
      if (own.length < 3) return;
      loops.push(measureLoop(skin, Uint32Array.from(own, (at) => halfEdges[at]), scale));
    };
    halfEdges.forEach((h, at) => {
      const depth = depths.get(map[at]);
      if (depth !== undefined && map[path[depth]] === map[at]) {
        merges.push([t[nextCorner(h)], t[nextCorner(halfEdges[path[depth]])]]);
        close(path.splice(depth));
      }
      depths.set(map[at], path.push(at) - 1);
    });
    close(path);
  }
  return { loops, merges };
}

/** A test of whether another loop lies within this flat one. */
function enclosureOf({ points: p, normal, slack }: Loop): (inner: Loop) => boolean {
  const origin = vectorAt(p, 0), u = (dominantAxis(normal) + 1) % 3, v = (u + 1) % 3;
  const outline = Array.from(
    { length: p.length / 3 },
    (_, i): Spot => [p[3 * i + u], p[3 * i + v]],
  );
  return ({ points: q, vertices }) =>
    vertices.every((_, i) =>
      Math.abs(dot(subtract(vectorAt(q, i), origin), normal)) <= 2 * slack
    ) &&
    isEnclosed(outline, [(q[u] + q[3 + u]) / 2, (q[v] + q[3 + v]) / 2]);
}

/** Each hole as its outline and then its islands: flat loops just inside it that run the other way. */
export function groupLoops(positions: Float64Array, loops: readonly Loop[]): Loop[][] {
  const flat = loops.filter(({ slack }) => slack > 0).sort((a, b) => a.area - b.area);
  const tree = buildPointTree(positions, sequence(flat.length).map((i) => flat[i].vertices[0]));
  const parents = new Map<Loop, Loop>(), holes = new Map<Loop, Loop[]>();
  for (const outer of flat) {
    const { min, max } = boundsOf(outer.points)!,
      margin = 2 * outer.slack,
      encloses = enclosureOf(outer);
    const box = Float64Array.of(...min.map((x) => x - margin), ...max.map((x) => x + margin));
    visitRegion(tree, (boxes, at) => boxesMeet(boxes, at, box, 0), (i) => {
      const inner = flat[i], isFree = inner.area < (1 - FLAT) * outer.area && !parents.has(inner);
      if (isFree && encloses(inner)) parents.set(inner, outer);
    });
  }
  for (const loop of [...flat.reverse(), ...loops.filter(({ slack }) => slack === 0)]) {
    const parent = parents.get(loop);
    if (parent && holes.has(parent) && dot(parent.normal, loop.normal) < 0) {
      holes.get(parent)!.push(loop);
    } else holes.set(loop, [loop]);
  }
  return [...holes.values()];
}
