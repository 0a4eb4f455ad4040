/** Geometry of a space as ordinary Euclidean geometry, in one of its models. */

import { counted, OoglError } from "../../core/error.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { Appearance } from "../model/appearance.ts";
import { cutToBall } from "./ball_cut.ts";
import { cutMesh } from "../mesh/cut.ts";
import { flatten, type FlattenOptions, pieceMaker } from "../model/flatten.ts";
import type { Draft, Geom, GeomList, Mesh, Space } from "../model/geom.ts";
import { mergePieces, type Piece } from "../model/merge.ts";
import { cornerNormals, vertexNormals } from "../mesh/normals.ts";
import { refine, type RefineOptions } from "./refine.ts";
import { remembered } from "../model/remembered.ts";
import { vertexCount } from "../model/select.ts";
import { countFaces } from "../mesh/triangulate.ts";
import { withoutUnused } from "../model/unused.ts";
import { type Leaf, type WalkOptions, walkWithinLimits } from "../model/walk.ts";
import { asScene } from "../model/hierarchy.ts";

/** Options of {@linkcode project}. */
export interface ProjectOptions
  extends RefineOptions, Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** The space in which the geometry lies; Euclidean if absent. */
  readonly space?: Space;
  /**
   * `"projective"`, the default, divides by w. `"conformal"` is the Poincaré ball, stereographic
   * projection, or in Euclidean space inversion.
   */
  readonly model?: "projective" | "conformal";
  /**
   * In the conformal model `"add"`, the default, gives faces without normals those of the spheres
   * on which they lie. `"keep"` only maps the normals that there are.
   */
  readonly normals?: "add" | "keep";
  /** Whether `+edge` also outlines the pieces into which polygons are cut. */
  readonly innerEdges?: boolean;
}

/** Options of {@linkcode projectScene}. */
export interface SceneOptions extends ProjectOptions, Pick<WalkOptions, "appearance" | "matrix"> {
  /** Under smooth shading, edges that bend by more degrees than this stay sharp; none if absent. */
  readonly crease?: number;
}

/** A point this far past the unit sphere is on it: files have six digits. */
const ON_SPHERE = 1 + 5e-5;
/** The projective model of spherical space is cut off at about this radius. */
const HORIZON = 1000;

function checkOptions({ space, model, cosine = 0, depth = 0, tolerance = 0 }: ProjectOptions) {
  if (![undefined, "euclidean", "hyperbolic", "spherical"].includes(space)) {
    throw new OoglError(`the space must be euclidean, hyperbolic or spherical, not ${space}`);
  }
  if (![undefined, "projective", "conformal"].includes(model)) {
    throw new OoglError(`the model must be projective or conformal, not ${model}`);
  }
  if (!(Math.abs(cosine) <= 1)) throw new OoglError(`${cosine} is not a cosine`);
  if (!(tolerance >= 0)) throw new OoglError(`the tolerance cannot be ${tolerance}`);
  if (!(Number.isInteger(depth) && depth >= 0 && depth <= 30)) {
    throw new OoglError(`the depth must be a whole number from 0 to 30, not ${depth}`);
  }
}

/** The same points of projective space, with no w below 0. */
export function withPositiveW(mesh: Mesh): Mesh {
  const { w, positions } = mesh;
  if (!w?.some((value) => value < 0)) return mesh;
  const turned = positions.map((x, i) => w[Math.floor(i / 3)] < 0 ? 0 - x : x);
  return { ...mesh, positions: turned, w: w.map(Math.abs) };
}

function withinBall(mesh: Mesh, options: ProjectOptions): Mesh {
  const p = mesh.positions, count = vertexCount(mesh);
  let w = mesh.w, outside = 0;
  for (let i = 0; i < count; i++) {
    const length = Math.sqrt(p[3 * i] ** 2 + p[3 * i + 1] ** 2 + p[3 * i + 2] ** 2);
    const own = w ? w[i] : 1;
    if (length < own) continue;
    if (length >= ON_SPHERE * own) outside++;
    else {
      if (w === mesh.w) w = w ? new Float64Array(w) : new Float64Array(count).fill(1);
      w![i] = length;
    }
  }
  const snapped = w === mesh.w ? mesh : { ...mesh, w };
  if (!outside) return snapped;
  const lost = counted(outside, "vertex", "vertices");
  warn(options, "outside-ball", `cut away ${lost} outside the unit ball of hyperbolic space`);
  return cutToBall(flatten(snapped, options));
}

function nearHemisphere(mesh: Mesh, options: ProjectOptions): Mesh {
  const { w, normals } = mesh;
  if (!w) return mesh;
  const at = (p: ArrayLike<number>, i: number): number =>
    HORIZON * w[i] - Math.sqrt(p[3 * i] ** 2 + p[3 * i + 1] ** 2 + p[3 * i + 2] ** 2);
  if (w.every((_, i) => at(mesh.positions, i) >= 0)) return mesh;
  const text = `the projective model shows only w > 0; cut away the rest, at radius ${HORIZON}`;
  warn(options, "far-hemisphere", text);
  // Seen from the near half, normals of the far half point the other way.
  const turned = normals && { normals: normals.map((x, i) => w[Math.floor(i / 3)] < 0 ? -x : x) };
  return cutMesh({ ...mesh, ...turned }, { at }, 0, 1);
}

/** The part of a mesh in world coordinates that the model shows, w still kept. */
function shown(whole: Mesh, options: ProjectOptions): Mesh {
  const { dimension = 3, higher: _, ...rest } = whole, { space, model } = options;
  if (dimension > 3) warn(options, "higher-dimensions", "left out coordinates beyond the third");
  const mesh = flatten(rest, { ...options, homogeneous: true });
  if (space === "hyperbolic") return withinBall(withPositiveW(mesh), options);
  if (space !== "spherical") return withPositiveW(mesh);
  return model === "conformal" ? mesh : nearHemisphere(mesh, options);
}

const isFaceted = ({ shading }: Appearance): boolean => shading === "flat" || shading === "vcflat";

/** The mesh with the normals by which it is lit; where it has none, faces will get their own. */
function withShadingNormals(
  mesh: Mesh,
  appearance: Appearance,
  { crease, normals }: SceneOptions,
): Mesh {
  if (normals === "keep") return mesh;
  if (isFaceted(appearance)) return { ...mesh, normals: undefined, cornerNormals: undefined };
  if (appearance.shading !== "smooth" || mesh.normals || mesh.cornerNormals) return mesh;
  if (!countFaces(mesh.faces).polygons || mesh.w?.some((w) => w <= 0)) return mesh;
  return crease === undefined
    ? { ...mesh, normals: vertexNormals(mesh) }
    : { ...mesh, cornerNormals: cornerNormals(mesh, { crease }) };
}

/** Turns the leaves under one appearance into pieces, without colouring them. */
function collector(appearance: Appearance, pieceOf: (leaf: Leaf) => Piece, options: SceneOptions) {
  const pieces: Piece[] = [], dicing = { patchdice: appearance.patchdice };
  const known = new Map<Mesh, Mesh>(), curved = options.model === "conformal";
  const add = (leaf: Leaf): void => {
    const { mesh, matrix, part } = pieceOf({ ...leaf, appearance: dicing });
    const lit = curved
      ? remembered(known, mesh, () => withShadingNormals(mesh, appearance, options))
      : mesh;
    pieces.push({ mesh: lit, matrix, part });
  };
  return { pieces, add };
}

function withAppearance<T extends Geom>(geom: T, appearance: Appearance): T {
  return Object.values(appearance).some((x) => x !== undefined) ? { ...geom, appearance } : geom;
}

function conformalMeshes(source: Mesh, appearance: Appearance, options: SceneOptions): Mesh[] {
  const given = !!(source.normals ?? source.cornerNormals ?? source.faceNormals);
  const normals = (given || options.normals !== "keep") && countFaces(source.faces).polygons > 0;
  const { mesh, outlines } = refine(source, {
    ...options,
    space: options.space ?? "euclidean",
    normals,
    outlines: !!appearance.edge && !options.innerEdges,
  });
  const own: Draft<Appearance> = { ...appearance };
  if (normals && options.normals !== "keep" && isFaceted(own)) own.shading = "smooth";
  if (!outlines) return [withAppearance(mesh, own)];
  own.edge = false;
  const borders = withAppearance(withoutUnused(outlines), {
    ...own,
    vect: true,
    shadelines: false,
  });
  return [withAppearance(mesh, own), borders];
}

/** A leaf that is fixed to the camera or the screen is not in the space. */
function unmapped({ shape, matrix, location }: Leaf, appearance: Appearance): Geom {
  const { appearance: _, ...geom } = shape;
  return withAppearance({ kind: "instance", geom, transform: { matrix }, location }, appearance);
}

/**
 * {@linkcode project} for drawing: always a list, with one mesh for each appearance in force and one
 * for its outlines. Each has its whole appearance, including `options.appearance`, and can be drawn
 * under that again. Flat shading becomes smooth shading with the normals of the curved faces.
 */
export function projectScene(geom: Geom, given: SceneOptions = {}): GeomList {
  checkOptions(given);
  const options = warningOnce(given);
  return projectLeaves(walkWithinLimits(geom, options), options);
}

/** {@linkcode projectScene} for some of the leaves of a walk. */
export function projectLeaves(leaves: Iterable<Leaf>, options: SceneOptions): GeomList {
  const pieceOf = pieceMaker(options);
  const complete = (appearance: Appearance): Appearance =>
    options.appearance?.lighting
      ? { ...appearance, lighting: { ...appearance.lighting, replacelights: true } }
      : appearance;
  const groups = new Map<Appearance, ReturnType<typeof collector>>(), fixed: Geom[] = [];
  for (const leaf of leaves) {
    const { appearance, location } = leaf;
    if (location === "local" || location === "global") {
      remembered(groups, appearance, () => collector(appearance, pieceOf, options)).add(leaf);
    } else fixed.push(unmapped(leaf, complete(appearance)));
  }
  const items = [...groups].flatMap(([appearance, { pieces }]) => {
    const mesh = shown(mergePieces(pieces, options), options);
    return options.model === "conformal"
      ? conformalMeshes(mesh, complete(appearance), options)
      : [withAppearance(flatten(mesh, options), complete(appearance))];
  });
  return { kind: "list", items: [...items, ...fixed] };
}

/**
 * Geometry as it looks in a model of its space, mapped after all of its matrices: a mesh, or a list
 * with one for each appearance. In the conformal model edges become arcs and faces pieces of spheres,
 * without cracks. What lies outside the model, or goes to infinity, is cut away with a warning.
 *
 * @throws {OoglError} If an option is out of range.
 * @throws {OoglError} For a result past the limits, before memory is taken.
 * @example 0.8 in the Klein ball is 0.5 in the Poincaré ball
 * ```ts
 * import { ok } from "node:assert";
 * const ball = { kind: "sphere", radius: 0.8, center: [0, 0, 0] } as const;
 * const image = project(ball, { space: "hyperbolic", model: "conformal" });
 * ok(image.kind === "mesh" && Math.abs(Math.max(...image.positions) - 0.5) < 1e-12);
 * ```
 */
export function project(geom: Geom, options: ProjectOptions = {}): Geom {
  return asScene(projectScene(geom, options).items);
}
