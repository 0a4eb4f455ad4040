/** Where to stand in a space, when no camera is given. */

import { cross, unit } from "../../geometry/math/axes.ts";
import { movePoints } from "../../geometry/transform/apply_matrix.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import { isInWorld } from "../../geometry/model/extent.ts";
import type { DiscreteGroup, Geom, Mesh, Shape, Space } from "../../geometry/model/geom.ts";
import { IDENTITY, type Matrix, type Vec3 } from "../../geometry/math/matrix.ts";
import { compose, inverse, rotation, translation } from "../../geometry/transform/motions.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import { curvatureOf } from "../../geometry/spaces/space.ts";
import { toMesh } from "../../geometry/shapes/tessellate.ts";
import { walk } from "../../geometry/model/walk.ts";
import { distanceOut } from "./light.ts";
import type { CheckedOptions } from "../setup/options.ts";
import { halfTangent } from "../setup/view.ts";

type Point = readonly number[];

/** Some of the points of a scene, with their w, and where its copies are. */
export interface Scatter {
  readonly points: readonly Point[];
  readonly places: readonly Matrix[];
}

/** A camera, and the distances between which it sees the scene. */
export interface Outlook {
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
export function scatterOf(geom: Geom, { limits }: CheckedOptions): Scatter {
  const leaves = walk(geom, { limits, dice: 4 }), meshes = new Map<Shape, Mesh>();
  const share = Math.min(1, SAMPLED_COPIES / leaves.size.instances);
  const step = Math.ceil(share * leaves.size.vertices / SAMPLED_POINTS);
  const points: Point[] = [], places: Matrix[] = [];
  const moved = new Float64Array(3), weight = new Float64Array(1);
  let next = 0;
  for (const leaf of leaves) {
    if (!isInWorld(leaf)) continue;
    const mesh = remembered(meshes, leaf.shape, () => toMesh(leaf.shape, { dice: 4, limits }));
    for (; next < vertexCount(mesh); next += step) {
      const positions = mesh.positions.subarray(3 * next, 3 * next + 3);
      movePoints({ positions, w: mesh.w?.subarray(next, next + 1) }, leaf.matrix, moved, weight, 0);
      const size = Math.hypot(moved[0], moved[1], moved[2], weight[0]);
      if (size > 0 && size < Infinity) points.push([...moved, weight[0]].map((x) => x / size));
    }
    next -= vertexCount(mesh);
    if (places.at(-1) !== leaf.matrix && places.push(leaf.matrix) >= SAMPLED_COPIES) break;
  }
  return { points, places };
}

/** Whether all lies in the hyperbolic plane z = 0, which has no inside but is a disc from above. */
export function isDisc({ points }: Scatter, space: Space): boolean {
  return space === "hyperbolic" && points.every((point) => Math.abs(point[2]) < 1e-9);
}

function moved([x, y, z, w]: Point, m: Matrix): Point {
  return [0, 1, 2, 3].map((i) => x * m[i] + y * m[4 + i] + z * m[8 + i] + w * m[12 + i]);
}

function distanceTo([x, y, z, w]: Point, space: Space): number {
  return distanceOut(curvatureOf(space), Math.sqrt(x * x + y * y + z * z), w);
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
  const back = unit(direction), level = cross(up, back);
  const right = unit(
    Math.hypot(...level) > 1e-9 * Math.hypot(...up)
      ? level
      : cross(Math.abs(back[2]) > 0.7 ? [0, 1, 0] : [0, 0, -1], back),
  );
  return [...right, 0, ...cross(back, right), 0, ...back, 0, 0, 0, 0, 1];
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
function standoff(points: readonly Point[], slope: number, space: Space): number {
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

/** Of some places behind the origin and off its axis, the one with the most room before it. */
function clearing(points: readonly Point[], spacing: number, space: Space): Matrix {
  let best = IDENTITY, most = -1;
  const near = points.filter((point) => distanceTo(point, space) < 2 * spacing);
  for (const [x, y] of [[0.16, 0.1], [-0.16, 0.1], [0.16, -0.1], [-0.16, -0.1]]) {
    const place = translation([x * spacing, y * spacing, 0.42 * spacing], { space });
    const back = inverse(place);
    const room = near.reduce(
      (least, p) => Math.min(least, distanceTo(moved(p, back), space)),
      1e300,
    );
    if (room > 1.05 * most) best = place, most = room;
  }
  return best;
}

/** Of some distances back along z, the one from which most is in view and nothing is in the way. */
function vantage(points: readonly Point[], slope: number, space: Space): number {
  const some = points.filter((_, i) => i % Math.ceil(points.length / 500) === 0);
  let best = 1, most = 0;
  for (let distance = 0.125; distance < Math.PI; distance += 0.125) {
    const seen = some.map((point) => moved(point, translation([0, 0, -distance], { space })));
    const room = Math.min(0.4, ...seen.map((point) => distanceTo(point, space)));
    const score = room * seen.filter(([x, y, z]) => Math.hypot(x, y) < -slope * z).length;
    if (score > 1.05 * most) best = distance, most = score;
  }
  return best;
}

/** The distance from the middle to its nearest copy, or else to the scene. */
function spacingOf(
  { places }: Scatter,
  middle: Point,
  radii: readonly number[],
  space: Space,
): number {
  const back = inverse(slideTo(middle, space));
  const steps = places.map((m) => distanceTo(moved(moved(middle, m), back), space));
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
export function outlookOn(
  scatter: Scatter,
  setting: { space: Space; group?: DiscreteGroup; attitude: Matrix; axis: Vec3; fov?: number },
): Outlook {
  const { space, group, attitude, axis } = setting;
  const isTiling = !isDisc(scatter, space) && (!!group || scatter.places.length > FEW_COPIES);
  const middle = group ? group.center ?? [0, 0, 0, 1] : middleOf(scatter.points, space);
  const toMiddle = slideTo(middle, space), back = inverse(compose(attitude, toMiddle));
  const points = scatter.points.map((point) => moved(point, back));
  const radii = points.map((point) => distanceTo(point, space)).filter(Number.isFinite).sort((
    a,
    b,
  ) => a - b);
  const fovs = isTiling || points.length === 0 ? [] : setting.fov ? [setting.fov] : [NARROW, WIDE];
  const backs = fovs.map((fov) => standoff(points, 0.9 * halfTangent(fov), space));
  const chosen = backs.findIndex(Number.isFinite), radius = radii.at(-1) ?? 1;
  const fov = fovs[chosen] ?? setting.fov ?? (isTiling ? WIDE : WIDEST);
  const focus = isTiling
    ? spacingOf(scatter, middle, radii, space)
    : backs[chosen] ?? vantage(points, halfTangent(fov), space);
  const place = isTiling ? clearing(points, focus, space) : translation([0, 0, focus], { space });
  const near = Math.min(focus, 1e3 ** +(space === "euclidean")) / 20;
  const lens = {
    fov,
    focus,
    near,
    far: space === "spherical" ? -near : 1e6 * near,
  };
  return {
    isTiling,
    nearest: isTiling ? focus / 2 : Math.max(focus - radius, 0),
    farthest: isTiling ? radii[Math.floor(0.95 * radii.length)] ?? 1 : focus + radius,
    camera: (turn) => ({
      ...lens,
      cameraToWorld: { matrix: compose(place, attitude, rotation(axis, -turn), toMiddle) },
    }),
  };
}
