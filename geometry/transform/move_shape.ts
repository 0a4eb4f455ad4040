/** Moves one shape and keeps its kind. */

import { applyMatrix, divideByW } from "./apply_matrix.ts";
import { boundsOf } from "../model/bounds.ts";
import { gather, noCells, sequence } from "../model/cells.ts";
import type { Box, Grid, Mesh, Patch, Shape, Sphere, Vertices } from "../model/geom.ts";
import { determinant, isAffine, isUpright, keepsAxes, type Matrix } from "../math/matrix.ts";
import { multiplyPointInto } from "../math/packed.ts";
import { dot, multiplyPoint } from "../math/vector.ts";
import { moveVolume } from "./move_volume.ts";
import { carry } from "../model/carry.ts";
import { vertexCount } from "../model/select.ts";

/** The vertices divided by w, unless some are at infinity or on either side of it. */
function divided<T extends Vertices>(shape: T): T {
  return shape.w?.every((value, _, w) => value * Math.sign(w[0]) > 0) ? divideByW(shape) : shape;
}

/** Points of one or two dimensions that have left their line or plane become ordinary ones. */
function withRoom<T extends Vertices>(shape: T): T {
  if (!(shape.dimension! < 3)) return shape;
  const { dimension, ...rest } = shape;
  return shape.positions.some((value, i) => i % 3 >= dimension! && value !== 0) ? rest as T : shape;
}

const NO_FACES = /* @__PURE__ */ noCells();

function movedAsMesh(shape: Shape & Vertices, m: Matrix): Vertices & Pick<Shape, "kind"> {
  const { faces: _, ...vertices } = applyMatrix({ ...shape, kind: "mesh", faces: NO_FACES }, m);
  return { ...vertices, kind: shape.kind };
}

/** Moves points and normals, and turns the faces of a mesh over if `m` mirrors. */
function moveVertices<T extends Shape & Vertices>(shape: T, m: Matrix, keepW: boolean): T {
  const moved = (shape.kind === "mesh" ? applyMatrix(shape, m) : movedAsMesh(shape, m)) as T;
  if (!shape.w) return withRoom(keepW ? moved : divided(moved));
  return withRoom(moved.w ? moved : { ...moved, w: new Float64Array(shape.w.length).fill(1) });
}

/**
 * The order that exchanges u and v. That turns each cell over and keeps its first corner, and so the
 * diagonal along which a warped one is cut; running u backwards would not.
 */
export function transposed(nu: number, nv: number): Uint32Array {
  return sequence(nu * nv).map((i) => i % nv * nu + Math.floor(i / nv));
}

function moveGrid({ heightField, ...grid }: Grid, m: Matrix, keepW: boolean): Grid {
  const { nu, nv, textureDepth } = grid;
  let moved = moveVertices(grid, m, keepW);
  if (nu > 1 && nv > 1 && determinant(m) < 0) {
    const picks = transposed(nu, nv), { wrapU, wrapV, ...rest } = carry(moved, { vertices: picks });
    moved = { ...rest, nu: nv, nv: nu, ...wrapV && { wrapU: true }, ...wrapU && { wrapV: true } };
    if (textureDepth) moved = { ...moved, textureDepth: gather(textureDepth, 1, picks) };
  }
  const stayed = (value: number, i: number): boolean => i % 3 === 2 || value === grid.positions[i];
  return heightField && !moved.w && moved.positions.every(stayed)
    ? { ...moved, heightField }
    : moved;
}

/** A projective image of a patch is the rational patch on the images of its control points. */
export function movePatch(patch: Patch, m: Matrix): Patch {
  const rational = patch.rational || !isAffine(m), old = patch.points;
  const before = patch.rational ? 4 : 3, after = rational ? 4 : 3, count = old.length / before;
  const points = new Float64Array(after * count);
  for (let i = 0, at = 0; i < count; i++, at += before) {
    const x = old[at], y = old[at + 1], z = old[at + 2], w = patch.rational ? old[at + 3] : 1;
    const movedW = multiplyPointInto(points, after * i, x, y, z, w, m);
    if (rational) points[4 * i + 3] = movedW;
  }
  if (!(determinant(m) < 0)) return { ...patch, rational, points };
  const { degreeU, degreeV } = patch, corners = transposed(2, 2);
  return {
    ...patch,
    rational,
    degreeU: degreeV,
    degreeV: degreeU,
    points: gather(points, after, transposed(degreeU + 1, degreeV + 1)),
    ...patch.uvs && { uvs: gather(patch.uvs, 2, corners) },
    ...patch.colors && { colors: gather(patch.colors, 4, corners) },
  };
}

/** The factor by which `m` stretches every length, if there is one. */
function similarityRatio(m: Matrix): number | undefined {
  const [x, y, z] = [0, 4, 8].map((row) => m.slice(row, row + 3)), square = dot(x, x);
  const errors = [dot(y, y) - square, dot(z, z) - square, dot(x, y), dot(x, z), dot(y, z)];
  if (!isAffine(m) || !errors.every((error) => Math.abs(error) < 1e-14 * square)) return undefined;
  // A rotation leaves a radius as it was, to the last digit.
  return Math.abs(square - 1) < 1e-14 ? 1 : Math.hypot(...x);
}

function moveSphere(sphere: Sphere, m: Matrix): Sphere | undefined {
  const ratio = similarityRatio(m), { space = "euclidean", mapping, radius } = sphere;
  // A texture has to turn with its sphere, whose poles are always on z.
  if (!ratio || space !== "euclidean" || mapping && !isUpright(m)) return undefined;
  const [x, y, z] = multiplyPoint(sphere.center, m);
  return { ...sphere, radius: radius * ratio, center: [x, y, z] };
}

function moveBox(box: Box, m: Matrix): Box | undefined {
  if (isUpright(m)) return moveVertices(box, m, true);
  if (!keepsAxes(m) || box.w || box.dimension !== undefined) return undefined;
  const corners = boundsOf(moveVertices(box, m, true).positions);
  return corners ? { ...box, positions: Float64Array.of(...corners.min, ...corners.max) } : box;
}

const VOLUME = "KHR_materials_volume";

/** A volume's thickness is in the mesh's own coordinates, so it must follow when `world` is applied to them. */
export function withThickness(shape: Mesh, world: Matrix): Mesh {
  const scale = Math.cbrt(Math.abs(determinant(world)));
  if (!shape.materials || Math.abs(scale - 1) < 1e-6) return shape;
  const materials = shape.materials.map((look) => {
    const physical = look.material?.physical, volume = physical?.extensions?.[VOLUME];
    if (typeof volume?.thicknessFactor !== "number") return look;
    const thicker = { ...volume, thicknessFactor: scale * volume.thicknessFactor };
    const extensions = { ...physical!.extensions, [VOLUME]: thicker };
    return { ...look, material: { ...look.material, physical: { ...physical!, extensions } } };
  });
  return { ...shape, materials };
}

/**
 * The image of a shape under `m`, or `undefined` if that is no shape of the same kind. Points that had
 * no w are divided by the w they get, unless `keepW` is set. A mirror leaves solids outward.
 */
export function moveShape(shape: Shape, m: Matrix, keepW: boolean): Shape | undefined {
  switch (shape.kind) {
    case "sphere":
      return moveSphere(shape, m);
    case "volume":
      return moveVolume(shape, m);
    case "box":
      return moveBox(shape, m);
    case "grid":
      return moveGrid(shape, m, keepW);
    case "patches":
      return { ...shape, patches: shape.patches.map((patch) => movePatch(patch, m)) };
    case "quads": {
      const moved = moveVertices(shape, m, keepW);
      if (!(determinant(m) < 0)) return moved;
      // The second and fourth vertices change places.
      return carry(moved, { vertices: sequence(vertexCount(shape)).map((i) => i & 1 ? i ^ 2 : i) });
    }
    case "mesh":
      return withThickness(moveVertices(shape, m, keepW), m);
    default:
      return moveVertices(shape, m, keepW);
  }
}
