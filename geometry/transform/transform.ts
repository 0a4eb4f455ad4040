/** Moves a hierarchy and keeps its form. */

import { OoglError } from "../../core/error.ts";
import type { LimitOptions } from "../../core/limits.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import type { Draft, Geom, GeomList, Instance } from "../model/geom.ts";
import { childrenOf, isShape, nodesOf } from "../model/hierarchy.ts";
import {
  determinant,
  IDENTITY,
  isAffine,
  isFiniteMatrix,
  isIdentity,
  isSingular,
  type Matrix,
  multiply,
} from "../math/matrix.ts";
import { axesAlong, multiplyPoint, unit } from "../math/vector.ts";
import { compose, type SpaceOptions } from "./motions.ts";
import { moveShape } from "./move_shape.ts";
import { leavesBall } from "../spaces/ball_cut.ts";
import { remembered } from "../model/remembered.ts";
import { isIsometry } from "../spaces/space.ts";
import type { Light } from "../model/appearance.ts";
import { type Camera, CAMERA_DEFAULTS, placeCamera } from "../model/camera.ts";

/** The lengths of the lens follow `scale`, so that a model made larger gives the same picture. */
function rescaled(camera: Camera, scale: number): Camera {
  if (Math.abs(scale - 1) < 1e-12) return camera;
  const result: Draft<Camera> = { ...camera };
  for (const key of ["near", "far", "focus"] as const) {
    result[key] = scale * (camera[key] ?? CAMERA_DEFAULTS[key]);
  }
  if (camera.perspective !== false) return result;
  for (const key of ["fov", "halfYField"] as const) if (result[key]) result[key] *= scale;
  return result;
}

function movedCamera(camera: Camera, m: Matrix): Camera {
  const { worldToCamera: _, ...rest } = camera, own = placeCamera(camera);
  if (!own) return camera;
  const moved = multiply(own, m);
  if (!isAffine(moved)) return { ...rest, cameraToWorld: { matrix: moved } };
  // Axes that stretched or mirrored with the model would undo that in the picture.
  const back = moved.slice(8, 11), [x, y, z] = axesAlong(back, moved.slice(4, 7));
  const matrix = [...x, 0, ...y, 0, ...z, 0, ...moved.slice(12)];
  // A matrix that flattens the model may leave no direction to look in.
  if (!matrix.every(Number.isFinite)) return camera;
  return rescaled({ ...rest, cameraToWorld: { matrix } }, Math.hypot(...back));
}

function movedLight(light: Light, m: Matrix): Light {
  if (light.location !== "local") return light;
  const [x, y, z, w = 0] = light.position ?? [0, 0, 1];
  const moved = { ...light, position: multiplyPoint([x, y, z, w], m) };
  if (!light.physical || !w) return moved;
  // Light falls off as the square of the distance, so a model made larger is lit as it was.
  const scale = Math.cbrt(Math.abs(determinant(m))) || 1, physical = { ...light.physical };
  if (Math.abs(scale - 1) > 1e-12) {
    physical.intensity *= scale * scale;
    if (physical.range) physical.range *= scale;
  }
  if (physical.spot) {
    const [a, b, c] = unit(multiplyPoint([...physical.spot.direction, 0], m).slice(0, 3));
    if (Number.isFinite(a + b + c)) physical.spot = { ...physical.spot, direction: [a, b, c] };
  }
  return { ...moved, physical };
}

/** The list with its cameras and local lights moved by `m`, and its items as they were. */
function moveViews(list: GeomList, m: Matrix): GeomList {
  const { cameras, appearance } = list, lighting = appearance?.lighting;
  const lights = lighting?.lights?.map((light) => movedLight(light, m));
  return {
    ...list,
    ...cameras && { cameras: cameras.map((camera) => movedCamera(camera, m)) },
    ...lights && { appearance: { ...appearance, lighting: { ...lighting, lights } } },
  };
}

/** Options of {@linkcode transform}. In a curved `space`, points keep w and its sign. */
export interface TransformOptions extends SpaceOptions, LimitOptions, WarningOptions {}

function placed(geom: Geom, matrix: Matrix): Instance {
  return { kind: "instance", geom, transform: { matrix } };
}

/** How the nodes of a hierarchy are used. */
interface Uses {
  /** Nodes that an instance or group depends on, and which must therefore stay as they are. */
  readonly fixed: Set<Geom>;
  /** Nodes that are held more than once. */
  readonly shared: Set<Geom>;
}

function usesOf(root: Geom, options: LimitOptions): Uses {
  const fixed = new Set<Geom>(), shared = new Set<Geom>(), seen = new Set<Geom>();
  for (const node of nodesOf(root, options).reverse()) {
    for (const child of childrenOf(node)) {
      if (node.kind !== "list" || fixed.has(node)) fixed.add(child);
      (seen.has(child) ? shared : seen).add(child);
    }
  }
  return { fixed, shared };
}

/** The instance with `m` after its own matrices, unless they have names or other users. */
function composed(instance: Instance, m: Matrix, shared: Set<Geom>): Instance | undefined {
  const { transform, transforms: list } = instance;
  if (!list) {
    if (transform?.name !== undefined) return undefined;
    return { ...instance, transform: { matrix: compose(transform?.matrix ?? IDENTITY, m) } };
  }
  if (list.kind !== "transforms" || shared.has(list)) return undefined;
  if ([list, ...list.transforms].some(({ name }) => name !== undefined)) return undefined;
  const transforms = list.transforms.map((own) => ({ matrix: compose(own.matrix ?? IDENTITY, m) }));
  return { ...instance, transforms: { ...list, transforms } };
}

/** An instance whose global location or origin has been moved by `m`. */
function reanchored(instance: Instance, m: Matrix): Instance {
  const { location, origin, name, ...content } = instance;
  let result: Draft<Instance> = { ...instance };
  if (location === "global") {
    // An origin says where the instance lies, so that only turning and stretching are left to do.
    const own = origin ? [...m.slice(0, 12), 0, 0, 0, m[15]] : m;
    result = composed(instance, own, new Set(childrenOf(instance))) ??
      { ...placed(content, own), location, ...origin && { origin }, ...name && { name } };
  }
  if (origin?.location === "global") {
    const [x, y, z, w] = multiplyPoint(origin.point, m).map((value) => value + 0);
    if (w !== 0) result.origin = { ...origin, point: [x / w, y / w, z / w] };
  }
  return result;
}

/** Moves what is placed in the world's coordinates, at any depth: no matrix above it has an effect. */
function withGlobalsMoved(root: Geom, m: Matrix, options: LimitOptions): Geom {
  const changed = new Map<Geom, Geom>(), latest = (geom: Geom): Geom => changed.get(geom) ?? geom;
  for (const node of nodesOf(root, options)) {
    if (node.kind === "list" && node.items.some((item) => changed.has(item))) {
      changed.set(node, { ...node, items: node.items.map(latest) });
    }
    if (node.kind !== "instance" && node.kind !== "group" || !node.geom) continue;
    let result = changed.has(node.geom) ? { ...node, geom: latest(node.geom) } : node;
    if (result.kind === "instance") {
      const global = result.location === "global" || result.origin?.location === "global";
      if (global) result = reanchored(result, m);
    }
    if (result !== node) changed.set(node, result);
  }
  return latest(root);
}

function moveHierarchy(root: Geom, m: Matrix, keepW: boolean, options: LimitOptions): Geom {
  const { fixed, shared } = usesOf(root, options), done = new Map<Geom, Geom>();
  const visit = (geom: Geom): Geom => remembered(done, geom, () => moved(geom) ?? placed(geom, m));
  const moved = (geom: Geom): Geom | undefined => {
    if (geom.kind === "comment" || geom.kind === "transforms") return geom;
    if (geom.kind === "instance" && !geom.origin && (geom.location ?? "local") !== "local") {
      return geom;
    }
    if (fixed.has(geom)) return undefined;
    if (isShape(geom)) return moveShape(geom, m, keepW);
    if (geom.kind === "list") return { ...moveViews(geom, m), items: geom.items.map(visit) };
    return geom.kind === "instance" && !geom.origin ? composed(geom, m, shared) : undefined;
  };
  return visit(root);
}

/** Whoever scales the contents of files chooses their size, so the units of those no longer hold. */
function withoutUnits(geom: Geom): Geom {
  if (geom.asset) return { ...geom, asset: { ...geom.asset, unit: undefined } };
  if (geom.kind !== "list" || !geom.items.some(({ asset }) => asset)) return geom;
  return { ...geom, items: geom.items.map((item) => item.asset ? withoutUnits(item) : item) };
}

function watchingBall(geom: Geom, options: TransformOptions): Geom {
  if (options.space === "hyperbolic" && options.onWarning && leavesBall(geom, options)) {
    const text = "points lie outside the unit ball, and so outside hyperbolic space";
    warn(options, "outside-ball", text);
  }
  return geom;
}

/** {@linkcode transform} as a function of the geometry alone, with the matrix checked once. */
export function transformer(matrix: Matrix, options: TransformOptions = {}): (geom: Geom) => Geom {
  if (!isFiniteMatrix(matrix)) {
    throw new OoglError("the matrix is not 16 finite numbers");
  }
  if (isSingular(matrix)) {
    warn(options, "singular-matrix", "the matrix is singular, so it flattens the geometry");
  }
  const keepW = (options.space ?? "euclidean") !== "euclidean";
  // In flat space all multiples of a matrix act alike, and the affine one needs no w.
  const affineMultiple = !keepW && matrix[15] !== 0 && !(matrix[3] || matrix[7] || matrix[11]);
  const m = affineMultiple ? matrix.map((value) => value / matrix[15] + 0) : matrix;
  const isRescaled = Math.abs(Math.abs(determinant(m)) - 1) > 1e-6;
  if (isIdentity(m)) return (geom) => watchingBall(geom, options);
  return (geom) => {
    const moved = isShape(geom)
      ? moveShape(geom, m, keepW) ?? placed(geom, m)
      : moveHierarchy(withGlobalsMoved(geom, m, options), m, keepW, options);
    return watchingBall(isRescaled ? withoutUnits(moved) : moved, options);
  };
}

/** Warns if a `space` is named and `matrix`, which the warning calls `what`, changes its distances. */
export function checkIsometry(matrix: Matrix, what: string, options: TransformOptions): void {
  const { space } = options;
  if (!space || isIsometry(matrix, { space })) return;
  warn(options, "not-isometry", `${what} is no isometry of ${space} space, so distances change`);
}

/**
 * The geometry moved by `matrix`, with its kinds, names and sharing kept and nothing expanded. Shapes
 * get new points and normals, instances new matrices, and what neither suits is put in an instance.
 * A list's cameras and local lights go with it. A mirror leaves solids outward.
 * Instances located on the camera or the screen stay there.
 * Given a `space`, it warns of a matrix that is no isometry, and of points outside the hyperbolic ball.
 *
 * @throws {OoglError} For a matrix that is not 16 finite numbers, or a cycle.
 * @example
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const doubled = [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1];
 * deepStrictEqual(
 *   transform({ kind: "sphere", radius: 1, center: [1, 0, 0] }, doubled),
 *   { kind: "sphere", radius: 2, center: [2, 0, 0] },
 * );
 * ```
 */
export function transform(geom: Geom, matrix: Matrix, options: TransformOptions = {}): Geom {
  const move = transformer(matrix, options);
  checkIsometry(matrix, "the matrix", options);
  return move(geom);
}
