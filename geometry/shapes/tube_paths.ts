/** Decides where tubes run on and where they meet in a ball. */

import { List } from "../../core/lists.ts";
import type { Cells, Floats } from "../model/geom.ts";
import type { Segments } from "../mesh/wireframe.ts";
import { CellPieces } from "../model/cells.ts";

/** Segments whose ends have been welded. End `e` of a segment is opposite to end `e ^ 1`. */
export interface Network extends Segments {
  /** The welded vertex, or node, of each end. */
  readonly nodes: Uint32Array;
  /** x, y, z for each node. */
  readonly points: Floats;
  /** Four numbers for each vertex. */
  readonly vertexColors?: Floats;
}

/** The pieces to build. */
export interface Plan {
  /** For each tube, the ends at which it enters its segments. */
  readonly paths: Cells;
  /** For each end, the end by which the tube goes on, or `FREE` or `IN_BALL`. */
  readonly onward: Int32Array;
  /** One end at each ball. */
  readonly balls: Uint32Array;
}

export const FREE = -1, IN_BALL = -2;

/** The cosine of the sharpest mitred bend, which widens the tube by 7%. */
const GENTLE = Math.cos(41 * Math.PI / 180);
/** The share of a segment that a mitre may take on its inner side, so that two never cross. */
const MITRE_ROOM = 0.45;

/** Channel `k` of the colour at an end: that of its segment, else of its vertex, else NaN. */
export function channelAt({ colors, vertexColors, ends }: Network, end: number, k: number): number {
  const own = colors ? colors[4 * (end >> 1) + k] : NaN;
  return Number.isNaN(own) && vertexColors ? vertexColors[4 * ends[end] + k] : own;
}

function canMitre(network: Network, a: number, b: number, radius: number): boolean {
  for (let k = 0; k < 4; k++) {
    if (!Object.is(channelAt(network, a, k), channelAt(network, b, k))) return false;
  }
  const { nodes, points } = network;
  let before = 0, after = 0, dot = 0;
  for (let k = 0; k < 3; k++) {
    const here = points[3 * nodes[a] + k];
    const u = (here - points[3 * nodes[a ^ 1] + k]) / radius;
    const v = (points[3 * nodes[b ^ 1] + k] - here) / radius;
    before += u * u;
    after += v * v;
    dot += u * v;
  }
  const cos = Math.min(dot / Math.sqrt(before * after), 1);
  return cos >= GENTLE && (1 - cos) / (1 + cos) <= MITRE_ROOM ** 2 * Math.min(before, after);
}

function joints(network: Network, radius: number): Omit<Plan, "paths"> {
  const { nodes } = network, count = network.points.length / 3;
  const degrees = new Uint32Array(count), firsts = new Uint32Array(count);
  const seconds = new Uint32Array(count), balls = new List(Uint32Array);
  for (let end = 0; end < nodes.length; end++) {
    (degrees[nodes[end]]++ === 0 ? firsts : seconds)[nodes[end]] = end;
  }
  const onward = new Int32Array(nodes.length).fill(IN_BALL);
  for (let node = 0; node < count; node++) {
    const a = firsts[node], b = seconds[node], degree = degrees[node];
    if (degree === 1) onward[a] = FREE;
    else if (degree === 2 && b !== (a ^ 1) && canMitre(network, a, b, radius)) {
      onward[a] = b;
      onward[b] = a;
    } else if (degree > 0) balls.push(a);
  }
  return { onward, balls: balls.toArray() };
}

/** Joins segments into paths through the gentle bends where just two of one colour meet. */
export function planTubes(network: Network, radius: number): Plan {
  const { onward, balls } = joints(network, radius), { nodes } = network;
  const used = new Uint8Array(nodes.length / 2);
  const paths = new CellPieces();
  // Once the open paths are taken, only loops are left.
  for (const loops of [false, true]) {
    for (let start = 0; start < nodes.length; start++) {
      if (used[start >> 1] || nodes[start] === nodes[start ^ 1]) continue;
      if (!loops && onward[start] >= 0) continue;
      for (let end = start; end >= 0 && !used[end >> 1]; end = onward[end ^ 1]) {
        used[end >> 1] = 1;
        paths.indices.push(end);
      }
      paths.end(start);
    }
  }
  return { paths: paths.cells(), onward, balls };
}
