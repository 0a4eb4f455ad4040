/** Keyframes, morph targets and linear blend skinning (glTF 2.0, sections 3.7 and 3.11, appendix C). */

import { areEqual, lastUpTo } from "../../core/arrays.ts";
import { type Matrix, multiply } from "../math/matrix.ts";
import { crossInto, dotAt, normalizeAt } from "../math/packed.ts";
import { axesOfQuaternion, quaternionOf } from "../math/quaternion.ts";
import { cross, dot, unit } from "../math/vector.ts";
import { splitVertices } from "../mesh/seams.ts";
import { isDirection, mapColumns } from "../model/attributes.ts";
import { carry } from "../model/carry.ts";
import { gather } from "../model/cells.ts";
import type { Draft, Floats, Mesh } from "../model/geom.ts";
import type { Channel, Deformation, MorphTarget, NodeTransform, Skin } from "../model/rig.ts";
import { reverseFaces, vertexCount } from "../model/select.ts";

/** In the order in which they are composed, each with the value that does nothing. */
export const IDLE: Required<NodeTransform> = {
  translation: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
};

export function composeNode(parts: NodeTransform): Matrix {
  const { translation = IDLE.translation, rotation = IDLE.rotation, scale = IDLE.scale } = parts;
  const rows = axesOfQuaternion(rotation).flatMap((row, k) => [...row.map((x) => x * scale[k]), 0]);
  return [...rows, ...translation, 1].map((x) => x + 0);
}

/** Right-handed unit axes, of which number `i` runs along its row, and `j` as nearly as it can. */
function rowsAlong(rows: readonly number[][], i: number, j: number): number[][] {
  const first = rows[i].some(Boolean) ? unit(rows[i]) : [1, 0, 0], axes = [first, first, first];
  const across = [rows[j], [0, 1, 0], [0, 0, 1]].map((hint) => cross(first, hint))
    .find((normal, k) => dot(normal, normal) > (k ? 0.1 : 1e-24 * dot(rows[i], rows[i])))!;
  axes[j] = [...cross(unit(across), first)];
  const k = 3 - i - j;
  axes[k] = [...cross(axes[(k + 1) % 3], axes[(k + 2) % 3])];
  return axes;
}

/** The inverse of `composeNode`, for a matrix without shear. */
export function decomposeNode(m: Matrix): Required<NodeTransform> {
  const rows = [0, 4, 8].map((at) => m.slice(at, at + 3));
  // The two longest rows fix the rotation, even where a scale of 0 has flattened the others.
  const [i, j] = [0, 1, 2].sort((a, b) => dot(rows[b], rows[b]) - dot(rows[a], rows[a]));
  const axes = rowsAlong(rows, i, j), scale = rows.map((row, k) => dot(row, axes[k]));
  const rotation = quaternionOf([...axes.flatMap((axis) => [...axis, 0]), 0, 0, 0, 1]);
  return { translation: m.slice(12, 15), rotation, scale };
}

/** A quaternion of any length as one of length 1; zero turns nothing. */
export function unitRotation(quaternion: readonly number[]): readonly number[] {
  return quaternion.some(Boolean) ? unit(quaternion) : IDLE.rotation;
}

/** Along the shorter arc (Shoemake 1985, "Animating rotation with quaternion curves"). */
function slerp(a: readonly number[], b: readonly number[], t: number): number[] {
  const cosine = a.reduce((sum, x, k) => sum + x * b[k], 0);
  const angle = Math.acos(Math.min(Math.abs(cosine), 1));
  const share = (s: number): number => angle < 1e-6 ? s : Math.sin(s * angle) / Math.sin(angle);
  return a.map((x, k) => share(1 - t) * x + (cosine < 0 ? -1 : 1) * share(t) * b[k]);
}

/** The value of a channel at `time`. Before its first keyframe and after its last, it stands still. */
export function sampleChannel(channel: Omit<Channel, "node">, time: number): readonly number[] {
  const { times, values, interpolation, path } = channel, isCubic = interpolation === "CUBICSPLINE";
  const width = values.length / times.length / (isCubic ? 3 : 1);
  const item = (i: number): number[] => [...values.subarray(width * i, width * (i + 1))];
  const valueAt = (key: number): number[] => item(isCubic ? 3 * key + 1 : key);
  // The keyframe at 0.1 is stored a little later than that.
  const rounded = Math.fround(time), key = lastUpTo(times, rounded), next = key + 1;
  const a = valueAt(key);
  if (next === times.length || interpolation === "STEP" || times[key] >= rounded) return a;
  const b = valueAt(next), span = times[next] - times[key], t = (time - times[key]) / span;
  if (!isCubic && path === "rotation") return slerp(unitRotation(a), unitRotation(b), t);
  if (!isCubic) return a.map((x, k) => x + t * (b[k] - x));
  const leaving = item(3 * key + 2), arriving = item(3 * next), u = 1 - t;
  return a.map((x, k) =>
    x + t * t * (3 - 2 * t) * (b[k] - x) + span * t * u * (u * leaving[k] - t * arriving[k])
  );
}

/** What a mesh is bent by. */
export interface Pose {
  /** Of the morph targets. */
  readonly weights?: readonly number[];
  /** For each joint 16 numbers: from the mesh at rest to its place. */
  readonly palette?: Float64Array;
}

/** `places` has the matrix of each joint, to the coordinates of the rig. */
export function paletteOf({ inverseBindMatrices }: Skin, places: readonly Matrix[]): Float64Array {
  const palette = new Float64Array(16 * places.length);
  places.forEach((place, j) => palette.set(multiply(inverseBindMatrices[j], place), 16 * j));
  return palette;
}

type Quantity = keyof MorphTarget;

/** The quantity at rest plus its weighted targets; the same array if none has any weight. */
function morphed(rest: Deformation, key: Quantity, { weights = [] }: Pose): Floats | undefined {
  const base = rest[key], width = key === "tangents" ? 4 : 3;
  let sum = base;
  rest.targets.forEach(({ [key]: shifts }, target) => {
    const weight = weights[target];
    if (!base || !shifts || !weight) return;
    const out = sum = sum === base ? new Float64Array(base) : sum!;
    for (let from = 0, at = 0; at < out.length; from += 3, at += width) {
      for (let k = 0; k < 3; k++) out[at + k] += weight * shifts[from + k];
    }
  });
  return sum;
}

/** The matrix of one vertex at a time, as the weighted sum of those of its joints. */
class Blender {
  readonly matrix: Float64Array = new Float64Array(16);
  /** Laid out like `matrix`. They move normals. */
  readonly cofactors: Float64Array = new Float64Array(12);
  determinant = 1;
  readonly #joints: Uint16Array;
  readonly #weights: Float32Array;
  readonly #palette: Float64Array;
  readonly #width: number;

  constructor({ influences, positions }: Deformation, palette: Float64Array) {
    this.#joints = influences!.joints;
    this.#weights = influences!.weights;
    this.#palette = palette;
    this.#width = 3 * this.#joints.length / positions.length;
  }

  /** Fills both matrices, and gives −1 if they mirror and else 1. */
  blend(vertex: number): number {
    const { matrix: m, cofactors } = this, palette = this.#palette, weights = this.#weights;
    const start = this.#width * vertex, end = start + this.#width;
    let total = 0;
    for (let at = start; at < end; at++) total += weights[at];
    for (let k = 0; k < 15; k++) m[k] = 0;
    for (let at = start; at < end; at++) {
      if (weights[at] === 0) continue;
      const weight = weights[at] / total, from = 16 * this.#joints[at];
      for (let k = 0; k < 15; k++) m[k] += weight * palette[from + k];
    }
    for (let k = 0; k < 12; k += 4) crossInto(cofactors, k, m, (k + 4) % 12, m, (k + 8) % 12);
    this.determinant = dotAt(m, 0, cofactors, 0);
    return this.determinant < 0 ? -1 : 1;
  }
}

/** Multiplies the vector at `at` by the upper left of `m` and by `factor`, in place. */
function turn(v: Floats, at: number, m: Float64Array, factor: number): void {
  const x = factor * v[at], y = factor * v[at + 1], z = factor * v[at + 2];
  for (let k = 0; k < 3; k++) v[at + k] = x * m[k] + y * m[4 + k] + z * m[8 + k];
}

/** Likewise by the transpose. */
function turnBack(v: Floats, at: number, m: Float64Array, factor: number): void {
  const x = factor * v[at], y = factor * v[at + 1], z = factor * v[at + 2];
  for (let k = 0; k < 3; k++) v[at + k] = x * m[4 * k] + y * m[4 * k + 1] + z * m[4 * k + 2];
}

/** The vertices in a pose. It `mirrors` if the joints of most vertices do. */
function poseVertices(rest: Deformation, pose: Pose): MorphTarget & {
  readonly positions: Floats;
  readonly mirrors: boolean;
} {
  const [positions, normals, tangents] = (["positions", "normals", "tangents"] as const).map(
    (key) => {
      const values = morphed(rest, key, pose);
      return values && values === rest[key] && pose.palette ? new Float64Array(values) : values;
    },
  ) as [Floats, Floats?, Floats?];
  const blender = pose.palette && new Blender(rest, pose.palette);
  let vote = 0;
  for (let i = 0; 3 * i < positions.length; i++) {
    if (blender) {
      const sign = blender.blend(i), { matrix, cofactors } = blender;
      vote += sign;
      turn(positions, 3 * i, matrix, 1);
      for (let k = 0; k < 3; k++) positions[3 * i + k] += matrix[12 + k];
      if (normals) turn(normals, 3 * i, cofactors, sign);
      if (tangents) turn(tangents, 4 * i, matrix, 1), tangents[4 * i + 3] *= sign;
    }
    if (normals !== rest.normals) normalizeAt(normals!, 3 * i);
    if (tangents !== rest.tangents) normalizeAt(tangents!, 4 * i);
  }
  return { positions, normals, tangents, mirrors: vote < 0 };
}

/** A mesh whose vertices are those of its `deformation`, in a pose. A mirror leaves solids outward. */
export function poseMesh(mesh: Mesh, pose: Pose): Mesh {
  const { positions, normals, tangents, mirrors } = poseVertices(mesh.deformation!, pose);
  if (positions === mesh.positions && normals === mesh.normals && tangents === mesh.tangents) {
    return mesh;
  }
  const posed: Draft<Mesh> = { ...mesh, positions };
  if (normals) posed.normals = normals;
  if (tangents) posed.tangents = tangents;
  return mirrors ? reverseFaces(posed) : posed;
}

/**
 * The normals or tangents at rest that `pose` makes into `posed`. Each belongs to one of the
 * `vertices` of `rest`, which gives its own where the pose has flattened it.
 */
function unposeDirections(
  rest: Deformation,
  key: "normals" | "tangents",
  pose: Pose,
  vertices: ArrayLike<number>,
  posed: ArrayLike<number>,
): Float32Array {
  const base = rest[key], bent = morphed(rest, key, pose), width = key === "normals" ? 3 : 4;
  const blender = pose.palette && new Blender(rest, pose.palette), out = Float64Array.from(posed);
  const shift = new Float64Array(3);
  for (let i = 0, at = 0; i < vertices.length; i++, at += width) {
    const from = width * vertices[i];
    if (blender) {
      const sign = blender.blend(vertices[i]);
      if (key === "normals") turnBack(out, at, blender.matrix, 1);
      else turnBack(out, at, blender.cofactors, sign), out[at + 3] *= sign;
    }
    if (normalizeAt(out, at) > 0 && bent !== base) {
      // The unit vector which, with the shift of the targets added, has this direction.
      for (let k = 0; k < 3; k++) shift[k] = bent![from + k] - base![from + k];
      const along = dotAt(out, at, shift, 0), isBehind = dotAt(out, at, base!, from) < 0;
      const root = Math.sqrt(Math.max(1 + along * along - dotAt(shift, 0, shift, 0), 0));
      const length = isBehind && along > root ? along - root : along + root;
      for (let k = 0; k < 3; k++) out[at + k] = length * out[at + k] - shift[k];
    }
    // A joint scaled to nothing, which is how parts are hidden, leaves no direction to turn back.
    if (base && blender?.determinant === 0) out.set(base.subarray(from, from + 3), at);
    normalizeAt(out, at);
  }
  return new Float32Array(out);
}

/** Whether `positions` are those that `posed` has at `vertices`, as far as 32 bits can tell. */
function liesAt(positions: Floats, posed: Floats, vertices: Uint32Array): boolean {
  let error = 0, size = 0;
  for (let i = 0, at = 0; i < vertices.length; i++) {
    for (let k = 0; k < 3; k++, at++) {
      error = Math.max(error, Math.abs(positions[at] - posed[3 * vertices[i] + k]));
      size = Math.max(size, Math.abs(positions[at]));
    }
  }
  return error <= 2e-7 * size;
}

/** `mesh` with vertices parted again where they move apart. */
function parted({ cornerRestVertices: values, ...mesh }: Mesh): Mesh {
  if (!values || !mesh.restVertices) return mesh;
  const split = splitVertices(mesh.faces.indices, vertexCount(mesh), [{ values, width: 1 }]);
  const { indices } = split, restVertices = gather(mesh.restVertices, 1, split.vertices);
  indices.forEach((vertex, corner) => restVertices[vertex] = values[corner]);
  const faces = { ...mesh.faces, indices };
  return { ...carry(mesh, { vertices: split.vertices }), faces, restVertices };
}

/**
 * The mesh at rest that `pose` makes into `given`, which may since have lost vertices or got new faces
 * and normals; `undefined` if its vertices are no longer where the pose puts them.
 */
export function unposeMesh(given: Mesh, pose: Pose): Mesh | undefined {
  const mesh = parted(given), { deformation: rest, restVertices } = mesh;
  if (!rest || !restVertices || mesh.w || pose.palette && !rest.influences) return undefined;
  const vertices = new Uint32Array(restVertices), posed = poseVertices(rest, pose);
  if (!liesAt(mesh.positions, posed.positions, vertices)) return undefined;
  const upright = posed.mirrors ? reverseFaces(mesh) : mesh, { offsets, indices } = upright.faces;
  const deformation = pose.palette ? rest : { ...rest, influences: undefined };
  return mapColumns({ ...upright, deformation }, (column) => {
    const { on, values } = column, key = column.moves === "normal" ? "normals" : "tangents";
    if (column.moves === "point") return new Float32Array(gather(rest.positions, 3, vertices));
    if (!isDirection(column)) return values;
    const own = on === "vertices" ? posed[key] : undefined;
    if (own && areEqual(own, values)) return rest[key];
    const corners = on === "faces" ? gather(indices, 1, offsets.subarray(0, -1)) : indices;
    const owners = on === "vertices" ? vertices : gather(vertices, 1, corners);
    return unposeDirections(rest, key, pose, owners, values);
  });
}
