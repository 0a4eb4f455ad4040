/** Where to stand in a space, when no camera is given. */

import { axesAlong, cross, multiplyPoint, unit, vectorAt } from "../../geometry/math/vector.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import { isInWorld } from "../../geometry/model/extent.ts";
import type { DiscreteGroup, Geom, Mesh, Shape, Space } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix, type Vec3 } from "../../geometry/math/matrix.ts";
import { compose, inverse, rotation, translation } from "../../geometry/transform/motions.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { curvatureOf, distanceFromOrigin } from "../../geometry/spaces/space.ts";
import { toMesh } from "../../geometry/shapes/tessellate.ts";
import { walk } from "../../geometry/model/walk.ts";
import type { CheckedOptions } from "../setup/options.ts";
import { halfTangent } from "../setup/view.ts";

type Point = readonly number[];

/** Some of the points of a scene, with their w, and the matrices of its copies. */
export interface PointSample {
  readonly points: readonly Point[];
  readonly copies: readonly Matrix[];
}

/** A camera, and the distances between which it sees the scene. */
export interface Viewpoint {
  /** Whether the scene is of many copies, all around. */
  readonly isTiling: boolean;
  readonly nearest: number;
  readonly farthest: number;
  /** The camera, carried round so that the scene seems turned by `turn` degrees. */
  camera(turn: number): Camera;
}

/** Degrees across the shorter side: before an object, amid a tiling, and for what no view holds. */
const NARROW = 40, WIDE = 85, WIDEST = 115;
/** More copies than this are a tiling. */
const FEW_COPIES = 12;
const SAMPLED_POINTS = 20_000, SAMPLED_COPIES = 2000;
/** The farthest that the camera stands back from an object. */
const STANDOFF = { hyperbolic: 6, spherical: Math.PI / 2, euclidean: 0 };

/** Samples the first copies, which in a group are the nearest. */
export function samplePoints(geom: Geom, { limits }: CheckedOptions): PointSample {
  const leaves = walk(geom, { limits, dice: 4 }), meshes = new Map<Shape, Mesh>();
  const share = Math.min(1, SAMPLED_COPIES / leaves.size.instances);
  const step = Math.ceil(share * leaves.size.vertices / SAMPLED_POINTS);
  const points: Point[] = [], copies: Matrix[] = [];
  let next = 0;
  for (const leaf of leaves) {
    if (!isInWorld(leaf)) continue;
    const mesh = remembered(meshes, leaf.shape, () => toMesh(leaf.shape, { dice: 4, limits }));
    for (; next < vertexCount(mesh); next += step) {
      const point = multiplyPoint(
        [...vectorAt(mesh.positions, next), mesh.w?.[next] ?? 1],
        leaf.matrix,
      );
      const size = Math.hypot(...point);
      if (size > 0 && size < Infinity) points.push(unit(point));
    }
    next -= vertexCount(mesh);
    if (copies.at(-1) !== leaf.matrix && copies.push(leaf.matrix) >= SAMPLED_COPIES) break;
  }
  return { points, copies };
}

/** Whether all lies in the hyperbolic plane z = 0, which has no inside but is a disc from above. */
export function isDisc({ points }: PointSample, space: Space): boolean {
  return space === "hyperbolic" && points.every((point) => Math.abs(point[2]) < 1e-9);
}

function distanceTo(point: Point, space: Space): number {
  return distanceFromOrigin(point, curvatureOf(space));
}

/** The translation from the origin to a point; none if it is not in the space. */
function slideTo(point: Point, space: Space): Matrix {
  const [x, y, z, w] = point, side = space !== "spherical" && w < 0 ? -1 : 1;
  const scale = side * distanceTo(point, space) / Math.hypot(x, y, z);
  return Number.isFinite(scale)
    ? translation([x * scale, y * scale, z * scale], { space })
    : IDENTITY;
}

/** The rotation that turns +z to `direction`, keeping +y as near to `up` as it can. */
export function attitudeOf(direction: Vec3, up: Vec3): Matrix {
  const back = unit(direction), isAlongUp = !(Math.hypot(...cross(unit(up), back)) > 1e-9);
  if (isAlongUp) up = Math.abs(back[2]) > 0.7 ? [0, 1, 0] : [0, 0, -1];
  return [...axesAlong(back, up).flatMap((axis) => [...axis, 0]), 0, 0, 0, 1];
}

function middleOf(points: readonly Point[], space: Space): Point {
  const sum = [0, 0, 0, 0];
  for (const point of points) {
    const side = space !== "spherical" && point[3] < 0 ? -1 : 1;
    for (let i = 0; i < 4; i++) sum[i] += side * point[i];
  }
  return Math.hypot(...sum) > 0.2 * points.length ? sum : [0, 0, 0, 1];
}

/** The least distance back along z from which all points are within `slope` of the axis. */
function findStandoff(points: readonly Point[], slope: number, space: Space): number {
  const fits = (distance: number): boolean => {
    const m = translation([0, 0, -distance], { space });
    return points.every(([x, y, z, w]) => {
      const side = space === "hyperbolic" && w < 0 ? -1 : 1;
      return Math.sqrt(x * x + y * y) <= -slope * side * (z * m[10] + w * m[14]);
    });
  };
  let low = 0, high = STANDOFF[space];
  if (!fits(high)) return Infinity;
  for (let i = 0; i < 40 && high - low > 0.01 * high; i++) {
    if (fits((low + high) / 2)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return Math.max(high, 1e-9);
}

/** Of some positions behind the origin and off its axis, the one with the most room before it. */
function findClearing(points: readonly Point[], spacing: number, space: Space): Matrix {
  let best = IDENTITY, most = -1;
  const near = points.filter((point) => distanceTo(point, space) < 2 * spacing);
  for (const [x, y] of [[0.16, 0.1], [-0.16, 0.1], [0.16, -0.1], [-0.16, -0.1]]) {
    const position = translation([x * spacing, y * spacing, 0.42 * spacing], { space });
    const back = inverse(position);
    const room = near.reduce(
      (least, p) => Math.min(least, distanceTo(multiplyPoint(p, back), space)),
      1e300,
    );
    if (room > 1.05 * most) best = position, most = room;
  }
  return best;
}

/** Of some distances back along z, the one from which most is in view and nothing is in the way. */
function findVantage(points: readonly Point[], slope: number, space: Space): number {
  const some = points.filter((_, i) => i % Math.ceil(points.length / 500) === 0);
  let best = 1, most = 0;
  for (let distance = 0.125; distance < Math.PI; distance += 0.125) {
    const seen = some.map((point) =>
      multiplyPoint(point, translation([0, 0, -distance], { space }))
    );
    const room = Math.min(0.4, ...seen.map((point) => distanceTo(point, space)));
    const score = room * seen.filter(([x, y, z]) => Math.hypot(x, y) < -slope * z).length;
    if (score > 1.05 * most) best = distance, most = score;
  }
  return best;
}

/** The distance from the middle to its nearest copy, or else to the scene. */
function spacingOf(
  { copies }: PointSample,
  middle: Point,
  radii: readonly number[],
  space: Space,
): number {
  const back = inverse(slideTo(middle, space));
  const steps = copies.map((m) => distanceTo(multiplyPoint(multiplyPoint(middle, m), back), space));
  const extent = radii[radii.length >> 1] || 1;
  const least = Math.min(...steps.filter((step) => step > 0.01 * extent));
  return least < Infinity
    ? least
    : Math.min(radii[radii.length >> 6] || 1, space === "euclidean" ? Infinity : 1.5);
}

/**
 * Stands back until an object fills the picture, or shows as much as any view can; stands amid a
 * tiling, with a wide view. `attitude` turns the camera, and `axis` is that of a turn.
 */
export function findViewpoint(
  sample: PointSample,
  options: { space: Space; group?: DiscreteGroup; attitude: Matrix; axis: Vec3; fov?: number },
): Viewpoint {
  const { space, group, attitude, axis } = options;
  const isTiling = !isDisc(sample, space) && (!!group || sample.copies.length > FEW_COPIES);
  const middle = group ? group.center ?? [0, 0, 0, 1] : middleOf(sample.points, space);
  const toMiddle = slideTo(middle, space), back = inverse(compose(attitude, toMiddle));
  const points = sample.points.map((point) => multiplyPoint(point, back));
  const radii = points.map((point) => distanceTo(point, space)).filter(Number.isFinite);
  radii.sort((a, b) => a - b);
  const fovs = isTiling || points.length === 0 ? [] : options.fov ? [options.fov] : [NARROW, WIDE];
  const backs = fovs.map((fov) => findStandoff(points, 0.9 * halfTangent(fov), space));
  const chosen = backs.findIndex(Number.isFinite), radius = radii.at(-1) ?? 1;
  const fov = fovs[chosen] ?? options.fov ?? (isTiling ? WIDE : WIDEST);
  const focus = isTiling
    ? spacingOf(sample, middle, radii, space)
    : backs[chosen] ?? findVantage(points, halfTangent(fov), space);
  const position = isTiling
    ? findClearing(points, focus, space)
    : translation([0, 0, focus], { space });
  const near = Math.min(focus, 1e3 ** +(space === "euclidean")) / 20;
  const lens = { fov, focus, near, far: space === "spherical" ? -near : 1e6 * near };
  return {
    isTiling,
    nearest: isTiling ? focus / 2 : Math.max(focus - radius, 0),
    farthest: isTiling ? radii[Math.floor(0.95 * radii.length)] ?? 1 : focus + radius,
    camera: (turn) => ({
      ...lens,
      cameraToWorld: { matrix: compose(position, attitude, rotation(axis, -turn), toMiddle) },
    }),
  };
}
