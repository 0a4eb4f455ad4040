/** Closes cracks: open edges that all but lie on each other. */

import { dot, subtract, vectorAt } from "../../math/vector.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import { gather, previousCorner, sequence } from "../../model/cells.ts";
import { buildBvh, type Bvh } from "../../spatial/bvh.ts";
import { visitRegion } from "../../spatial/bvh_overlap.ts";
import { weldMap } from "../../spatial/nearby.ts";
import type { Report } from "./report.ts";
import { edgeLength, type Scale, type Skin, splitEdges } from "./skin.ts";

/** Widths of cracks as shares of the model's size. The narrow are closed first, so as not to chain. */
const WIDTHS = [0, 1e-5, 1e-4, 1e-3];
/** A gap above this share of an open edge beside it is a feature. */
const GAP_SHARE = 0.2;
/** The same two for a vertex beside an edge. */
const JOINT_WIDTH = 1e-4, JOINT_SHARE = 0.01;

/** A tree of single points. */
export function buildPointTree(positions: Float64Array, vertices: Uint32Array): Bvh {
  return buildBvh(positions, sequence(3 * vertices.length).map((i) => vertices[Math.floor(i / 3)]));
}

/** The open edges, their vertices, and for every vertex the shortest of them that it is on. */
function findBoundary(
  skin: Skin,
): { edges: Uint32Array; vertices: Uint32Array; spans: Float64Array } {
  const { low, high } = skin.table, edges = edgesOfKind(skin.table, "open");
  const spans = new Float64Array(skin.vertexCount), vertices: number[] = [];
  for (const edge of edges) {
    const length = edgeLength(skin.positions, low[edge], high[edge]);
    for (const end of [low[edge], high[edge]]) {
      if (spans[end] === 0) vertices.push(end), spans[end] = length;
      else spans[end] = Math.min(spans[end], length);
    }
  }
  return { edges, vertices: Uint32Array.from(vertices).sort(), spans };
}

/** Merges vertices that face each other across a crack. */
export function weldCracks(skin: Skin, { size, grain }: Scale, report: Report): Skin {
  let boundary = findBoundary(skin);
  for (const width of WIDTHS) {
    const { vertices, spans } = boundary, { positions } = skin, target = sequence(skin.vertexCount);
    if (vertices.length === 0) break;
    const { map, firsts } = weldMap(gather(positions, 3, vertices), width * size + 4 * grain);
    let welded = 0, moved = 0;
    vertices.forEach((vertex, i) => {
      const first = vertices[firsts[map[i]]], gap = edgeLength(positions, vertex, first);
      const widest = Math.min(GAP_SHARE * Math.min(spans[vertex], spans[first]), 2 * width * size);
      if (first === vertex || gap > widest + 8 * grain) return;
      target[vertex] = first, welded++, moved = Math.max(moved, gap);
    });
    if (welded === 0) continue;
    report.add("welded", welded, moved > 8 * grain ? moved : 0);
    skin = skin.reshaped(positions, gather(target, 1, skin.triangles)),
      boundary = findBoundary(skin);
  }
  return skin;
}

/** Splits open edges at the vertices of other open edges that lie on them. */
export function closeJoints(skin: Skin, { size, grain }: Scale, report: Report): Skin {
  const { positions: p, triangles, table: { low, high, halfEdge } } = skin;
  const { edges, vertices } = findBoundary(skin), tree = buildPointTree(p, vertices);
  const cuts = new Map<number, number[]>(), joints = new Set<number>();
  for (const edge of edges) {
    const start = vectorAt(p, low[edge]), along = subtract(vectorAt(p, high[edge]), start);
    const length = Math.hypot(...along), found: [number, number][] = [];
    const reach = Math.min(JOINT_WIDTH * size, JOINT_SHARE * length) + 2 * grain;
    const passes = (boxes: Float64Array, at: number): boolean => {
      let from = 0, to = 1;
      for (let k = 0; k < 3; k++) {
        const s = (boxes[at + k] - reach - start[k]) / along[k];
        const t = (boxes[at + 3 + k] + reach - start[k]) / along[k];
        from = Math.max(from, Math.min(s, t)), to = Math.min(to, Math.max(s, t));
      }
      return !(from > to);
    };
    visitRegion(tree, passes, (i) => {
      const offset = subtract(vectorAt(p, vertices[i]), start), foot = dot(offset, along) / length;
      const isBetween = foot > 2 * reach && foot < length - 2 * reach;
      if (isBetween && vertices[i] !== triangles[previousCorner(halfEdge[edge])]) {
        found.push([foot, vertices[i]]), joints.add(vertices[i]);
      }
    });
    if (found.length > 0) cuts.set(edge, found.sort((a, b) => a[0] - b[0]).map(([, v]) => v));
  }
  report.add("joints", joints.size);
  return cuts.size > 0 ? splitEdges(skin, cuts) : skin;
}
