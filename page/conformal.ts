/** The conformal models: their map, and parts cut finely enough to bend under it wherever they go. */

import { List, type NumberArray } from "../core/lists.ts";
import type { Matrix } from "../geometry/math/matrix.ts";
import { multiplyPoint } from "../geometry/math/vector.ts";
import type { Column, Part } from "../render/page/types.ts";

/** Replaces the point at `p[at]` by its image at the curvature `k`, as the vertex shader does. */
export function mapConformally(p: NumberArray, at: number, k: number): void {
  const w = p[at + 3], length = lengthOf(p[at], p[at + 1], p[at + 2], w, k);
  const divisor = k < 0 ? w + Math.sign(w) * length : w - length;
  p[at] /= divisor, p[at + 1] /= divisor, p[at + 2] /= divisor, p[at + 3] = 1;
}

function lengthOf(x: number, y: number, z: number, w: number, k: number): number {
  return Math.sqrt(Math.max(w * w + k * (x * x + y * y + z * z), 0));
}

export function itemOf({ width, values }: Column, index: number): number[] {
  return Array.from(values.subarray(width * index, width * (index + 1)));
}

/** Each vertex in the space, and what scaled it there. One at infinity is taken to be merely far. */
function unitPoints({ positions }: Part, toSpace: Matrix, k: number) {
  return Array.from({ length: positions.values.length / positions.width }, (_, i) => {
    const point = multiplyPoint(itemOf(positions, i), toSpace), w = point[3];
    const length = Math.max(lengthOf(...point, k), 0.05 * Math.abs(w));
    const scale = (k < 0 && w < 0 ? -1 : 1) / length;
    return { point: point.map((x) => scale * x), scale };
  });
}

/** An edge bends by no more than about this, in radians, however long it is. */
const MOST_BEND = 3;

/** The length of a part's longest edge in the space, up to `MOST_BEND`. */
export function longestEdge(part: Part, toSpace: Matrix, k: number): number {
  const { width, values } = part.indices, points = unitPoints(part, toSpace, k);
  let gap = 0;
  for (let at = 0; at < values.length && width > 1; at++) {
    const p = points[values[at]].point,
      q = points[values[at - at % width + (at + 1) % width]].point;
    const cosine = p[3] * q[3] + k * (p[0] * q[0] + p[1] * q[1] + p[2] * q[2]);
    gap = Math.max(gap, k * (1 - cosine) || 0);
  }
  return Math.min(k < 0 ? Math.acosh(1 + gap) : Math.acos(Math.max(1 - gap, -1)), MOST_BEND);
}

/** The shares of its corners at each node of a segment or triangle cut in `steps`, and the pieces. */
function latticeOf(corners: number, steps: number): { nodes: number[][]; pieces: number[] } {
  const nodes: number[][] = [], pieces: number[] = [];
  for (let row = 0; row <= (corners === 3 ? steps : 0); row++) {
    for (let column = 0, last = steps - row; column <= last; column++) {
      const node = nodes.push([last - column, column, row].slice(0, corners)) - 1;
      const above = node + last + 1;
      if (column < last) pieces.push(...[node, node + 1, above].slice(0, corners));
      if (column < last - 1 && corners === 3) pieces.push(node + 1, above + 1, above);
    }
  }
  return { nodes, pieces };
}

/**
 * The part with each edge cut in `steps`. A node on an edge depends on its two ends alone, so
 * neighbours agree. The shares are raised to `power`: squares spread evenly between far points.
 */
export function subdivided(
  part: Part,
  steps: number,
  power: number,
  toSpace: Matrix,
  k: number,
): Part {
  const { width: corners, values: old } = part.indices, count = old.length / corners;
  if (steps === 1 || corners === 1) return part;
  const points = unitPoints(part, toSpace, k), { nodes, pieces } = latticeOf(corners, steps);
  const weights = new List(Float64Array), indices = new List(Uint32Array);
  for (let element = 0; element < count; element++) {
    for (const node of nodes) {
      const own = node.map((share, i) => share ** power * points[old[corners * element + i]].scale);
      const sum = own.reduce((total, weight) => total + Math.abs(weight), 0);
      for (const weight of own) weights.push(Math.abs(weight) / sum);
    }
    for (const node of pieces) indices.push(element * nodes.length + node);
  }
  const blended = <T extends Column>(column: T) => {
    const { width, values: from } = column, values = new Float32Array(width * count * nodes.length);
    for (let at = 0; at < weights.length; at++) {
      const node = Math.floor(at / corners), weight = weights.array[at];
      const vertex = old[corners * Math.floor(node / nodes.length) + at % corners];
      for (let i = 0; i < width; i++) values[width * node + i] += weight * from[width * vertex + i];
    }
    return { ...column, values };
  };
  const repeated = <T extends Column>(column: T) => {
    const { width, values } = column, each = width * pieces.length / corners;
    const valueAt = (_: unknown, at: number) => values[width * Math.floor(at / each) + at % width];
    return { ...column, values: Float64Array.from({ length: each * count }, valueAt) };
  };
  const { positions, normals, colors, uvs, fields } = part;
  return {
    ...part,
    indices: { width: corners, values: indices.toArray() },
    positions: blended(positions),
    normals: normals && blended(normals),
    colors: colors && blended(colors),
    uvs: uvs && blended(uvs),
    fields: fields.map((field) => field.on === "points" ? blended(field) : repeated(field)),
  };
}
