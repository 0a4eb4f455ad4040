/** Moves the vertices of a mesh, and its normals and texture coordinates. */

import { checkLimit, type LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import {
  type Column,
  columnsOf,
  higherCount,
  isDirection,
  mapColumns,
  withoutNormals,
} from "../model/attributes.ts";
import type { Floats, Mesh, NTransform, Vertices } from "../model/geom.ts";
import {
  cofactors,
  determinant,
  imageSize,
  isAffine,
  isIdentity,
  type Matrix,
  toMatrix,
  transformPoint,
} from "../math/matrix.ts";
import { multiplyPointInto, multiplyUvInto, normalizeAt } from "../math/packed.ts";
import { reverseFaces, vertexCount } from "../model/select.ts";

/** Writes the moved vertices into `xyz`, and `ws` if given, from vertex `first` on. */
export function movePoints(
  { positions, w }: Vertices,
  m: Matrix,
  xyz: Floats,
  ws: Floats | undefined,
  first: number,
): void {
  for (let i = 0, from = 0, to = 3 * first; from < positions.length; i++, from += 3, to += 3) {
    const x = positions[from], y = positions[from + 1], z = positions[from + 2];
    const movedW = multiplyPointInto(xyz, to, x, y, z, w ? w[i] : 1, m);
    if (ws) ws[first + i] = movedW;
  }
}

const moved = /* @__PURE__ */ new Float64Array(6);

/**
 * Writes one column of normals or tangents of `mesh`, moved and made unit, into `out` from element
 * `first` on. Planes move by the cofactors (Turkowski, "Properties of surface-normal
 * transformations", 1990). Under a projective map, both turn by where they are.
 */
export function moveDirections(
  mesh: Mesh,
  { on, values, width, moves }: Column,
  m: Matrix,
  out: Floats,
  first: number,
): void {
  const { positions, w, faces: { offsets, indices } } = mesh;
  const c = cofactors(m), handedness = determinant(m) < 0 ? -1 : 1, affine = isAffine(m);
  for (let i = 0, x = 0, y = 0, z = 0, W = 1; width * i < values.length; i++) {
    const from = width * i, to = width * (first + i);
    const a = values[from], b = values[from + 1], d = values[from + 2];
    if (!affine) {
      const v = on === "vertices" ? i : indices[on === "faces" ? offsets[i] : i], h = w?.[v] || 1;
      x = positions[3 * v] / h, y = positions[3 * v + 1] / h, z = positions[3 * v + 2] / h;
      W = multiplyPointInto(moved, 3, x, y, z, 1, m);
    }
    if (moves === "normal") {
      multiplyPointInto(moved, 0, a, b, d, affine ? 0 : -(a * x + b * y + d * z), c);
    } else {
      // (P / W)′ runs along P′ W − P W′.
      const slope = multiplyPointInto(moved, 0, a, b, d, 0, m);
      for (let k = 0; k < 3 && !affine; k++) moved[k] = moved[k] * W - moved[3 + k] * slope;
    }
    normalizeAt(moved, 0);
    const sign = moves !== "normal" ? 1 : W < 0 ? -handedness : handedness;
    for (let k = 0; k < 3; k++) out[to + k] = sign * moved[k] + 0;
    if (width > 3) out[to + 3] = handedness * values[from + 3];
  }
}

/**
 * The mesh moved by `matrix`. Points are not divided by w, which is kept unless it is 1 throughout.
 * A mirror reverses the faces, so that solids stay outward.
 */
export function applyMatrix(mesh: Mesh, matrix: Matrix): Mesh {
  if (isIdentity(matrix)) return mesh;
  const count = vertexCount(mesh), positions = new Float64Array(3 * count);
  const w = mesh.w || !isAffine(matrix) ? new Float64Array(count) : undefined;
  movePoints(mesh, matrix, positions, w, 0);
  const result = mapColumns(withPoints(mesh, positions, w), (column) => {
    if (!isDirection(column)) return column.values;
    const turned = new Float64Array(column.values.length);
    moveDirections(mesh, column, matrix, turned, 0);
    return turned;
  });
  return determinant(matrix) < 0 ? reverseFaces(result) : result;
}

/** The vertices divided by w, which they lose. */
export function divideByW<T extends Vertices>({ w, ...shape }: T): T {
  if (!w?.some((value) => value !== 1)) return shape as T;
  return mapColumns(shape as T, ({ moves, values, width }) => {
    if (moves !== "point") return values;
    const divided = new Float64Array(values.length);
    for (let i = 0, at = 0; i < w.length; i++) {
      for (let k = 0; k < width; k++, at++) divided[at] = values[at] / w[i] + 0;
    }
    return divided;
  });
}

function withPoints(mesh: Mesh, positions: Floats, w?: Floats): Mesh {
  if (w?.some((value) => value !== 1)) return { ...mesh, positions, w };
  if (!("w" in mesh)) return { ...mesh, positions };
  const { w: _, ...rest } = mesh;
  return { ...rest, positions };
}

/**
 * The mesh moved by an N-dimensional transform, which may change its dimension. Normals are
 * dropped, with a warning, if the mesh has more than three dimensions.
 */
export function applyNTransform(
  mesh: Mesh,
  t: NTransform,
  options: LimitOptions & WarningOptions = {},
): Mesh {
  if (t.rows === 0) return mesh;
  const count = vertexCount(mesh), before = higherCount(mesh);
  const point = new Float64Array(4 + before), size = imageSize(t, point.length);
  const image = new Float64Array(Math.max(size, 4)), after = image.length - 4;
  checkLimit(options, "elements", count * after, "coordinates beyond the third");
  const positions = new Float64Array(3 * count), w = new Float64Array(count);
  const higher = new Float64Array(after * count);
  for (let i = 0; i < count; i++) {
    point[0] = mesh.w ? mesh.w[i] : 1;
    for (let k = 0; k < 3; k++) point[1 + k] = mesh.positions[3 * i + k];
    for (let k = 0; k < before; k++) point[4 + k] = mesh.higher![before * i + k];
    transformPoint(point, t, image);
    w[i] = image[0];
    for (let k = 0; k < 3; k++) positions[3 * i + k] = image[1 + k];
    for (let k = 0; k < after; k++) higher[after * i + k] = image[4 + k];
  }
  const { dimension: _, higher: __, ...rest } = before ? mesh : applyMatrix(mesh, toMatrix(t));
  const result = withPoints(before ? withoutNormals(rest) : rest, positions, w);
  if (before && columnsOf(mesh).some(isDirection)) {
    const text = "left out normals, which cannot follow an ntransform of more than 3 dimensions";
    warn(options, "lost-normals", text);
  }
  return after ? { ...result, dimension: 3 + after, higher } : result;
}

/** The mesh with its texture coordinates, as points (s, t, 0, 1), moved by `m`. */
export function applyTextureMatrix(mesh: Mesh, m: Matrix): Mesh {
  if (isIdentity(m) || !columnsOf(mesh).some(({ moves }) => moves === "texture")) return mesh;
  return mapColumns(mesh, ({ moves, values: uvs }) => {
    if (moves !== "texture") return uvs;
    const image = new Float64Array(uvs.length);
    for (let i = 0; i < uvs.length; i += 2) multiplyUvInto(image, i, uvs, i, m);
    return image;
  });
}
