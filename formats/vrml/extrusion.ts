/** The Extrusion node: a cross-section swept along a spine (VRML97, 6.18). */

import { areEqual } from "../../core/arrays.ts";
import { List } from "../../core/lists.ts";
import type { Matrix, Vec3 } from "../../geometry/math/matrix.ts";
import {
  cross,
  dot,
  multiplyPoint,
  scale,
  subtract,
  unit,
  vectorAt,
} from "../../geometry/math/vector.ts";
import type { Mesh } from "../../geometry/model/geom.ts";
import { compose, scaling } from "../../geometry/transform/motions.ts";
import type { Node } from "./node.ts";
import { NO_TURN, turnMatrix } from "./placement.ts";

const SQUARE = [1, 1, 1, -1, -1, -1, -1, 1, 1, 1];

/** The items of a list of `width` numbers each, or those of `fallback` if it is empty. */
function itemsOf(
  node: Node,
  field: string,
  width: number,
  fallback: readonly number[],
): number[][] {
  const given = node.numbers(field, width), all = given.length ? [...given] : fallback;
  return Array.from(
    { length: all.length / width },
    (_, i) => all.slice(width * i, width * (i + 1)),
  );
}

function isLoop(points: readonly number[][]): boolean {
  return points.length > 2 && areEqual(points[0], points.at(-1)!);
}

/** Where a straight spine along `y` takes the z axis: by the least turn from +Y. */
function straightZ([x, y, z]: Vec3): Vec3 {
  const axis = x || z ? [z, 0, -x] : [1, 0, 0];
  return vectorAt(turnMatrix([...axis, Math.atan2(Math.hypot(x, z), y)]).slice(8), 0);
}

/** The spine-aligned cross-section plane of each point. Coincident points share one. */
function planesOf(spine: readonly number[][]): Matrix[] {
  const points: number[][] = [];
  const owners = spine.map((point, i) =>
    (i > 0 && areEqual(point, spine[i - 1]) ? points.length : points.push(point)) - 1
  );
  const last = points.length - 1, closed = isLoop(points);
  const axes = points.map((point, i) => {
    const before = points[i > 0 ? i - 1 : closed ? last - 1 : 0];
    const after = points[i < last ? i + 1 : closed ? 1 : last];
    const out = subtract(after, point), back = subtract(before, point), z = cross(out, back);
    const bends = Math.hypot(...z) > 1e-9 * Math.hypot(...out) * Math.hypot(...back);
    const y = areEqual(after, before) ? subtract(point, before) : subtract(after, before);
    return { y: last > 0 ? unit(y) : [0, 1, 0] as Vec3, z: bends ? unit(z) : undefined };
  });
  let z = axes.find((axis) => axis.z)?.z ?? straightZ(axes[0].y);
  const planes = axes.map(({ y, z: own = z }, i): Matrix => {
    z = dot(own, z) < 0 ? scale(own, -1) : own;
    return [...cross(y, z), 0, ...y, 0, ...z, 0, ...points[i], 1];
  });
  return owners.map((owner) => planes[owner]);
}

/** How far along the polyline each point is, from 0 to 1. */
function fractionsOf(points: readonly number[][]): number[] {
  let length = 0;
  return points
    .map((point, i) => length += i && Math.hypot(...point.map((x, k) => x - points[i - 1][k])))
    .map((distance) => distance / (length || 1));
}

/** A cap's texture spans the longer side of the cross-section. */
function capUvsOf(section: readonly number[][]): number[][] {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    section.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])])
  );
  const size = Math.max(high[0] - low[0], high[1] - low[1]) || 1;
  return section.map(([x, z]) => [(x - low[0]) / size, (z - low[1]) / size]);
}

/** Its faces, counter-clockwise. `spend` is told how many vertices there will be. */
export function extrusion(node: Node, textured: boolean, spend: (amount: number) => void): Mesh {
  const section = itemsOf(node, "crossSection", 2, SQUARE);
  const spine = itemsOf(node, "spine", 3, [0, 0, 0, 0, 1, 0]);
  const scales = itemsOf(node, "scale", 2, [1, 1]),
    turns = itemsOf(node, "orientation", 4, NO_TURN);
  spend(section.length * spine.length);
  const matrices = planesOf(spine).map((plane, i) => {
    const [x, z] = scales[i] ?? scales.at(-1);
    return compose(scaling([x, 1, z]), turnMatrix(turns[i] ?? turns.at(-1)), plane);
  });
  const columns = section.length - +isLoop(section), last = spine.length - 1;
  const [begins, ends] = ["beginCap", "endCap"].map((cap) => node.flag(cap, true) && columns > 2);
  const rows = last > 1 && !begins && !ends && areEqual(matrices[0], matrices[last])
    ? last
    : last + 1;
  const positions = new Float64Array(3 * rows * columns);
  for (let at = 0; at < rows * columns; at++) {
    const [x, z] = section[at % columns];
    positions.set(multiplyPoint([x, 0, z], matrices[Math.floor(at / columns)]).slice(0, 3), 3 * at);
  }
  const offsets = new List(Uint32Array),
    indices = new List(Uint32Array),
    uvs = new List(Float64Array);
  const [s, t] = [section, spine].map(fractionsOf), capUvs = capUvsOf(section);
  const corner = (row: number, column: number, uv?: readonly number[]): void => {
    indices.push(row % rows * columns + column % columns);
    if (textured) uvs.append(uv ?? [s[column], t[row]]);
  };
  const cap = (row: number, columnOf: (k: number) => number): void => {
    for (let k = 0; k < columns; k++) corner(row, columnOf(k), capUvs[columnOf(k)]);
    offsets.push(indices.length);
  };
  offsets.push(0);
  for (let i = 0; i < last; i++) {
    for (let j = 0; j + 1 < section.length; j++) {
      corner(i, j), corner(i, j + 1), corner(i + 1, j + 1), corner(i + 1, j);
      offsets.push(indices.length);
    }
  }
  if (begins) cap(0, (k) => columns - 1 - k);
  if (ends) cap(last, (k) => k);
  const faces = { offsets: offsets.toArray(), indices: indices.toArray() };
  return { kind: "mesh", positions, faces, ...textured && { cornerUvs: uvs.toArray() } };
}
