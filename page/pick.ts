/** What lies under a point of the view, with its position and the values of its fields there. */

import { multiplyPointInto } from "../geometry/math/packed.ts";
import { multiplyPoint, unit } from "../geometry/math/vector.ts";
import type { Anchor, Column, Part } from "../render/page/types.ts";
import { itemOf } from "./conformal.ts";
import { eyePoints, INSTANCE_SIZE, type Instances, matrixOf } from "./copies.ts";
import type { Frame } from "./frame.ts";

export interface Picked {
  readonly name?: string;
  readonly anchor: Anchor;
  /** x, y, z in the world; and w, in spherical space. */
  readonly position: readonly number[];
  /** The size of what was hit, against which digits count. */
  readonly size: number;
  readonly fields: readonly { readonly name: string; readonly values: readonly number[] }[];
}

/** A line or a point is hit from this many pixels beside it. */
const SLACK = 3;

/**
 * The share of each corner in the point of an element that is nearest to the line of sight, if that is
 * within `reach`. The rows of `p` are X, Y, Z, W, with that line at X = Y = 0.
 */
function sharesOf(
  p: Float32Array,
  indices: Uint32Array,
  at: number,
  corners: number,
  reach: number,
) {
  const a = 4 * indices[at],
    b = 4 * indices[at + (corners >> 1)],
    c = 4 * indices[at + corners - 1];
  if (corners === 3) {
    const u = p[b] * p[c + 1] - p[c] * p[b + 1], v = p[c] * p[a + 1] - p[a] * p[c + 1];
    const w = p[a] * p[b + 1] - p[b] * p[a + 1], sum = u + v + w;
    return sum !== 0 && u / sum >= 0 && v / sum >= 0 && w / sum >= 0
      ? [u / sum, v / sum, w / sum]
      : undefined;
  }
  const dx = p[b] - p[a], dy = p[b + 1] - p[a + 1];
  const t = Math.max(0, Math.min(-(p[a] * dx + p[a + 1] * dy) / (dx * dx + dy * dy) || 0, 1));
  const gap = Math.sqrt((p[a] + t * dx) ** 2 + (p[a + 1] + t * dy) ** 2);
  return gap <= reach * (p[a + 3] + t * (p[b + 3] - p[a + 3]))
    ? [1 - t, t].slice(0, corners)
    : undefined;
}

function blend(column: Column, vertices: Uint32Array, shares: readonly number[]): number[] {
  const { width, values } = column;
  return Array.from(
    { length: width },
    (_, k) => shares.reduce((sum, share, i) => sum + share * values[width * vertices[i] + k], 0),
  );
}

function describe(
  { batch, copies }: Instances,
  index: number,
  part: Part,
  at: number,
  shares: number[],
  frame: Frame,
): Picked {
  const { width, values } = part.indices, vertices = values.subarray(at, at + width);
  const matrix = matrixOf(batch, copies[index]);
  const point = multiplyPoint(blend(part.positions, vertices, shares), matrix);
  return {
    name: batch.name,
    anchor: batch.anchor,
    position: frame.curvature > 0 ? unit(point) : point.slice(0, 3).map((x) => x / point[3]),
    size: frame.curvature ? 1 : Math.hypot(...matrix.slice(0, 3)),
    fields: part.fields.map((field) => ({
      name: field.name,
      values: field.on === "points" ? blend(field, vertices, shares) : itemOf(field, at / width),
    })),
  };
}

/** The nearest thing at (x, y), which are pixels from the top left. */
export function pick(
  shown: readonly Instances[],
  frame: Frame,
  x: number,
  y: number,
): Picked | undefined {
  const { width, height, scene } = frame, across = x - width / 2, up = height / 2 - y;
  let nearest = Infinity, picked: Picked | undefined;
  for (const instances of shown.filter(({ batch }) => batch.anchor !== "model")) {
    const { projection } = instances.route;
    for (let index = 0; index < instances.copies.length; index++) {
      for (const part of instances.parts) {
        const p = eyePoints(part, instances, index, frame),
          { width: corners, values } = part.indices;
        for (let at = 0; at < p.length; at += 4) {
          const w = p[at + 3] = multiplyPointInto(
            p,
            at,
            p[at],
            p[at + 1],
            p[at + 2],
            p[at + 3],
            projection,
          );
          p[at] = p[at] * width / 2 - across * w, p[at + 1] = p[at + 1] * height / 2 - up * w;
        }
        const { backcull, physical } = scene.looks[part.look];
        const reach = SLACK + (part.strokeWidth ?? 0) / 2,
          culls = corners === 3 && backcull;
        const isTurned = !!physical && instances.values[INSTANCE_SIZE * (index + 1) - 1] < 0;
        // An edge tells less than its faces do, so it counts only where there are none.
        const isSpare = part.isEdge && instances.parts[0].indices.width === 3;
        for (let at = 0; at < values.length && !isSpare; at += corners) {
          const shares = sharesOf(p, values, at, corners, reach);
          if (!shares) continue;
          const vertices = values.subarray(at, at + corners);
          const [, , z, w] = blend({ width: 4, values: p }, vertices, shares);
          if (
            !(Math.abs(z) <= w && z / w < nearest) || culls && isClockwise(p, vertices) !== isTurned
          ) continue;
          nearest = z / w, picked = describe(instances, index, part, at, shares, frame);
        }
      }
    }
  }
  return picked;
}

function isClockwise(p: Float32Array, vertices: Uint32Array): boolean {
  const [a, b, c] = Array.from(vertices, (vertex) => 4 * vertex);
  return (p[b] - p[a]) * (p[c + 1] - p[a + 1]) < (p[c] - p[a]) * (p[b + 1] - p[a + 1]);
}
