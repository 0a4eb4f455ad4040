/** A camera that shows all of some geometry, as large as the picture allows. */

import { cross, dot, multiplyPoint, subtract, unit, vectorAt } from "../../geometry/math/vector.ts";
import { OoglError } from "../../core/error.ts";
import { cellCount } from "../../geometry/model/cells.ts";
import type { Bounds } from "../../geometry/model/bounds.ts";
import type { Camera } from "../../geometry/model/camera.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import { determinant, type Vec3 } from "../../geometry/math/matrix.ts";
import { rotation } from "../../geometry/transform/motions.ts";
import { cornersOf, type Statistics } from "./statistics.ts";
import { halfTangent } from "./view.ts";

/** Options of {@linkcode fit}. */
export interface Framing {
  /** The picture's width over its height. */
  readonly aspect: number;
  /** From the model towards the eye. */
  readonly direction?: Vec3;
  /** The model's up. */
  readonly up?: Vec3;
  /** The format that it came from, which hints at `up`. */
  readonly format?: string;
  /** Orthographic if false. */
  readonly perspective?: boolean;
  /** Degrees across the shorter side. */
  readonly fov?: number;
  /** Degrees that the model is turned about its up. If given, the frame fits every turn. */
  readonly turn?: number;
  /** Whether the corners of the bounding box must show too. */
  readonly boundingBox?: boolean;
  /** Whether the frame fits the ball around the model, and so is alike from every direction. */
  readonly fitBall?: boolean;
}

/** In degrees. */
const FOV = 30, ELEVATION = 27;
/** Degrees to the right of the front. A later one is taken if the model is clearly wider from it. */
const AZIMUTHS = [32, -58, 58];
/** The share of the picture's width or height that the model takes. */
const FILL = 0.9;
/** A model is flat if its spread across some plane is under this share of the least along it. */
const FLAT = 0.04;
/** So many vertices are enough to tell. */
const SAMPLED = 20_000;
const Y: Vec3 = [0, 1, 0], Z: Vec3 = [0, 0, 1];

/** The sum of vectors, each times its factor. */
function sum(...terms: (readonly [number, Vec3])[]): Vec3 {
  const part = (k: number) => terms.reduce((total, [factor, v]) => total + factor * v[k], 0);
  return [part(0), part(1), part(2)];
}

function turned(v: Vec3, axis: Vec3, degrees: number): Vec3 {
  return vectorAt(multiplyPoint(v, rotation(axis, degrees)), 0);
}

/** Where no format is named, physically based materials suggest one. */
function likelyFormat({ surfaces }: Statistics): string {
  const isPhysical = surfaces.some(({ mesh, appearance }) =>
    appearance.material?.physical || mesh.materials?.some(({ material }) => material?.physical)
  );
  return isPhysical ? "gltf" : "";
}

/** Of y and z, the one on whose zero alone the model stands; else what its format tends to have. */
export function upOf(stats: Statistics, format: string = likelyFormat(stats)): Vec3 {
  const { box, center, radius } = stats;
  if (box) {
    const [x, y, z] = box.min.map((low, k) => -low / (box.max[k] - low));
    const stands = (share: number) => Math.abs(share) < 0.01;
    const straddles = (share: number) => share > 0.2 && share < 0.8;
    if (straddles(x) && stands(y) && straddles(z)) return Y;
    if (straddles(x) && straddles(y) && stands(z)) return Z;
  }
  if (/^(gltf|glb|vrml\d?|wrl|x3d|dae|fbx)$/i.test(format)) return Y;
  // Eastings and northings put a survey of land far out along both x and y.
  const [east, north, height] = center.map(Math.abs);
  const isMap = Math.min(east, north) > 10 * Math.max(radius, height);
  return /^(obj|off|ply)$/i.test(format) && !isMap ? Y : Z;
}

/** Adds to `sums` the count, x, y, z, xx, yy, zz, xy, yz and zx, in radii from the centre. */
function addMoments(block: Floats, index: number, stats: Statistics, sums: Float64Array): void {
  const { center: [cx, cy, cz], radius, vertices } = stats;
  // A sample will do. It begins elsewhere in each block, so that it is not all on one line of a grid.
  const step = Math.min(vertices / SAMPLED | 1, 31);
  let count = 0, sx = 0, sy = 0, sz = 0, xx = 0, yy = 0, zz = 0, xy = 0, yz = 0, zx = 0;
  for (let at = 3 * (index % step); at < block.length; at += 3 * step) {
    const x = (block[at] - cx) / radius, y = (block[at + 1] - cy) / radius;
    const z = (block[at + 2] - cz) / radius;
    if (!Number.isFinite(x + y + z)) continue;
    count++, sx += x, sy += y, sz += z;
    xx += x * x, yy += y * y, zz += z * z, xy += x * y, yz += y * z, zx += z * x;
  }
  [count, sx, sy, sz, xx, yy, zz, xy, yz, zx].forEach((part, k) => sums[k] += part);
}

/** The normal of the plane in which the vertices nearly lie, if any, and their spread across it. */
function planeOf(stats: Statistics): { normal: Vec3; thickness: number } | undefined {
  const sums = new Float64Array(10);
  let index = 0;
  for (const block of stats.blocks()) addMoments(block, index++, stats, sums);
  const [, x, y, z, xx, yy, zz, xy, yz, zx] = sums.map((total) => total / sums[0]);
  const a: Vec3 = [xx - x * x, xy - x * y, zx - z * x], b: Vec3 = [a[1], yy - y * y, yz - y * z];
  const c: Vec3 = [a[2], b[2], zz - z * z];
  // The covariance's adjugate stretches most along the direction of least spread.
  const rows = [cross(b, c), cross(c, a), cross(a, b)];
  const times = (v: Vec3, m: Vec3[]) => sum([v[0], m[0]], [v[1], m[1]], [v[2], m[2]]);
  const longest = rows.reduce((p, q) => dot(p, p) >= dot(q, q) ? p : q);
  const normal = unit(times(unit(longest), rows));
  const least = dot(normal, times(normal, [a, b, c])), product = dot(normal, times(normal, rows));
  const thickness = Math.sqrt(Math.abs(least) * (a[0] + b[1] + c[2]) / product);
  return product > 1e-12 && thickness < FLAT ? { normal, thickness } : undefined;
}

/** The side from which a model with this up is usually seen: +z for y-up, and −y for z-up. */
export function frontOf(up: Vec3): Vec3 {
  const toward = Math.abs(up[2]) > 0.7 ? sum([-Math.sign(up[2]), Y]) : Z;
  return unit(sum([1, toward], [-dot(toward, up), up]));
}

/** From `front`, some degrees to the right and then some upward. */
function oblique(front: Vec3, up: Vec3, azimuth: number, elevation: number): Vec3 {
  const level = turned(front, up, azimuth);
  return turned(level, cross(level, up), elevation);
}

/** `up`, or where the view runs along it, what a plan has at its top. */
function topFor(direction: Vec3, up: Vec3): Vec3 {
  const along = dot(direction, up);
  return Math.abs(along) < 1 - 1e-9 ? up : sum([-Math.sign(along), frontOf(up)]);
}

/** The faces of a mesh that are looked at to tell which way it faces. */
const SAMPLED_FACES = 16;

/** Whether an eye in that direction would see only the culled backs of glTF's one-sided faces. */
function seesNothing({ surfaces }: Statistics, back: Vec3): boolean {
  return surfaces.length > 0 && surfaces.every(({ mesh, appearance, matrix }) => {
    const { offsets, indices } = mesh.faces, count = cellCount(mesh.faces);
    const inWorld = (corner: number): Vec3 =>
      vectorAt(multiplyPoint([...vectorAt(mesh.positions, indices[corner]), 1], matrix), 0);
    for (let face = 0; face < count; face += Math.ceil(count / SAMPLED_FACES)) {
      const { backcull, material } = mesh.materials?.[mesh.faceMaterials?.[face] ?? -1] ??
        appearance;
      if (!backcull || !material?.physical) return false;
      const [a, b, c] = [0, 1, 2].map((k) => inWorld(offsets[face] + k));
      if (determinant(matrix) * dot(cross(subtract(b, a), subtract(c, a)), back) > 0) return false;
    }
    return true;
  });
}

/** The direction to the eye and the axis of a turn, as given or else to suit the model. */
function attitudeOf(stats: Statistics, options: Framing): { back: Vec3; up: Vec3 } {
  const up = unit(options.up ?? upOf(stats, options.format));
  if (options.direction) return { back: unit(options.direction), up };
  const front = frontOf(up), right = cross(up, front), plane = planeOf(stats);
  if (plane) {
    const usual = dot(plane.normal, sum([1, up], [0.9, front], [0.8, right])) < 0 ? -1 : 1;
    const side = seesNothing(stats, sum([usual, plane.normal])) ? -usual : usual;
    const normal = sum([side, plane.normal]), lying = Math.abs(dot(normal, up)) > 0.95;
    const top = lying ? sum([-1, front]) : up;
    // A drawing is not distorted; a plate shows that it has a thickness.
    const back = plane.thickness < 1e-4 ? normal : oblique(normal, top, 12, lying ? -20 : 12);
    return { back, up: lying && options.up && options.turn !== undefined ? up : top };
  }
  const sides = AZIMUTHS.flatMap((degrees) => [0, 180].map((k) => turned(right, up, degrees + k)));
  const most = reaches(stats, {}, sides, up), width = (i: number) => most[2 * i] + most[2 * i + 1];
  const best = AZIMUTHS.reduce((best, _, i) => width(i) > 1.15 * width(best) ? i : best, 0);
  return { back: oblique(front, up, AZIMUTHS[best], ELEVATION), up };
}

/** The greatest of `v · p` over a block, with p measured from `center`. */
function reach(block: Floats, [cx, cy, cz]: Vec3, [x, y, z]: Vec3): number {
  let most = -Infinity;
  for (let i = 0; i < block.length; i += 3) {
    const along = (block[i] - cx) * x + (block[i + 1] - cy) * y + (block[i + 2] - cz) * z;
    if (along > most && along < Infinity) most = along;
  }
  return most;
}

/** No point of a box reaches further than this. */
function boxReach({ min, max }: Bounds, center: Vec3, v: Vec3): number {
  return v.reduce((total, part, k) => total + ((part < 0 ? min : max)[k] - center[k]) * part, 0);
}

/** The same as `reach` over every turn about `axis`, in which each point sweeps a circle. */
function sweptReach(block: Floats, { center, radius }: Statistics, v: Vec3, axis: Vec3): number {
  const [cx, cy, cz] = center, [ax, ay, az] = axis;
  const rise = dot(v, axis), spread = Math.hypot(...cross(v, axis));
  let most = -Infinity;
  for (let i = 0; i < block.length; i += 3) {
    const x = (block[i] - cx) / radius, y = (block[i + 1] - cy) / radius;
    const z = (block[i + 2] - cz) / radius, height = x * ax + y * ay + z * az;
    const out = Math.sqrt(Math.abs(x * x + y * y + z * z - height * height));
    const along = rise * height + spread * out;
    if (along > most && along < Infinity) most = along;
  }
  return most * radius;
}

function reaches(
  stats: Statistics,
  options: Partial<Framing>,
  vectors: Vec3[],
  axis: Vec3,
): number[] {
  const { box, center, radius } = stats, most = vectors.map(() => -Infinity);
  if (!box) return vectors.map(() => radius);
  if (options.fitBall) {
    const ball = options.boundingBox ? radius : stats.ballRadius();
    return vectors.map((v) => ball * Math.hypot(...v));
  }
  const boxes = options.boundingBox || options.turn !== undefined ? undefined : stats.blockBoxes;
  let index = 0;
  for (const block of options.boundingBox ? [cornersOf(box)] : stats.blocks()) {
    const around = boxes?.get(index++);
    vectors.forEach((v, k) => {
      if (around && boxReach(around, center, v) < most[k]) return;
      const own = options.turn === undefined
        ? reach(block, center, v)
        : sweptReach(block, stats, v, axis);
      most[k] = Math.max(most[k], own);
    });
  }
  return most;
}

/** A camera before it is turned. */
export interface Fit {
  /** The axis of a turn, through the model's centre. */
  readonly axis: Vec3;
  /** The camera's x, y and z axes, and its position from the model's centre. */
  readonly rows: readonly Vec3[];
  /** All but its placement. */
  readonly lens: Camera;
}

/**
 * The nearest camera from which every vertex shows: each side of the view's pyramid is slid until
 * it touches the model.
 *
 * @throws {OoglError} If the model is too large for its distances to be numbers.
 */
export function fit(stats: Statistics, options: Framing): Fit {
  const { aspect, perspective = true, fov = FOV } = options, { radius } = stats;
  const { back, up } = attitudeOf(stats, options);
  const right = unit(cross(topFor(back, up), back)), top = cross(back, right);
  const wide = FILL * Math.max(aspect, 1), tall = FILL * Math.max(1 / aspect, 1);
  const tangent = halfTangent(fov), slope = perspective ? tangent : 0;
  const sides = ([[1, right, wide], [-1, right, wide], [1, top, tall], [-1, top, tall]] as const)
    .map(([sign, axis, share]) => sum([sign, axis], [slope * share, back]));
  const [east, west, north, south, nearest] = reaches(stats, options, [...sides, back], up);
  const needed = Math.max((east + west) / 2 / wide, (north + south) / 2 / tall);
  const half = needed > 1e-9 * radius ? needed : radius;
  const distance = Math.max(half / tangent, nearest + radius / 4);
  const far = distance + 2 * radius;
  if (!Number.isFinite(2 * far)) throw new OoglError("the geometry is too large to be framed");
  // Where there is room to spare, narrow the pyramid until it touches: its axis is then the middle.
  const middle = (axis: Vec3, high: number, low: number, share: number): number => {
    const room = share * slope * distance, least = high - room, most = room - low;
    for (let step = 0; step < 2 && most - least > 0.02 * room && perspective; step++) {
      const pair = [1, -1].map((sign) => sum([sign, axis], [(high + low) / 2 / distance, back]));
      [high, low] = reaches(stats, options, pair, up);
    }
    return least < most ? Math.max(least, Math.min((high - low) / 2, most)) : (high - low) / 2;
  };
  const across = middle(right, east, west, wide), above = middle(top, north, south, tall);
  const eye = sum([across, right], [above, top], [distance, back]);
  // Faces that run to infinity are cut away before the rest, which they would hide.
  const near = stats.isUnbounded ? distance - nearest - radius / 10 : (distance - nearest) / 2;
  const lens = {
    perspective,
    fov: perspective ? fov : 2 * half,
    aspect,
    focus: distance,
    near,
    far,
  };
  return { axis: up, rows: [right, top, back, eye], lens };
}

/** The camera of a fit, carried round so that the model seems turned by `turn` degrees. */
export function cameraOf({ axis, rows, lens }: Fit, center: Vec3, turn = 0): Camera {
  const [x, y, z, eye] = rows.map((row) => turned(row, axis, -turn));
  const matrix = [...x, 0, ...y, 0, ...z, 0, ...sum([1, center], [1, eye]), 1];
  return { ...lens, cameraToWorld: { matrix } };
}
