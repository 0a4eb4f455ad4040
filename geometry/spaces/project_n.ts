/** From N dimensions to three. */

import { counted, OoglError } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import { higherCount, withoutNormals } from "../model/attributes.ts";
import { checkAxes, type DimensionOptions, finitePart, placedMeshes } from "./dimensions.ts";
import { flatten } from "../model/flatten.ts";
import type { Draft, Field, Geom, Mesh } from "../model/geom.ts";
import { project, type ProjectOptions } from "./project.ts";
import { filterVertices, vertexCount } from "../model/select.ts";
import { wireframe } from "../mesh/wireframe.ts";
import { asScene } from "../model/hierarchy.ts";

/** Options of {@linkcode projectN}. Those shared with `project` refine stereographic arcs. */
export interface ProjectNOptions extends DimensionOptions, Omit<ProjectOptions, "space" | "model"> {
  /**
   * The axes that become x, y and z, and for a perspective or stereographic projection the one along
   * which it looks, by default the lowest that is left. Default: 0, 1, 2.
   */
  readonly axes?: readonly number[];
  /** Project from the point this far along the fourth of the axes. */
  readonly perspective?: number;
  /** Push everything onto the unit 3-sphere, and project from its pole on the fourth of the axes. */
  readonly stereographic?: boolean;
  /** First turn faces into their edges, each once. */
  readonly wireframe?: boolean;
  /** The axes to keep as fields of vertices, named `axis3` and so on. Default: all hidden ones. */
  readonly fieldAxes?: readonly number[];
}

/** The name of the field that holds a coordinate. */
export function axisField(axis: number): string {
  return `axis${axis}`;
}

/** The three axes that are shown and the one that is looked along. */
export function viewAxes(
  { axes = [0, 1, 2], perspective, stereographic }: ProjectNOptions,
): number[] {
  checkAxes(axes);
  const central = perspective !== undefined || stereographic;
  if (axes.length !== 3 && !(central && axes.length === 4)) {
    throw new OoglError(`the projection takes ${central ? "3 or 4" : 3} axes, not ${axes.length}`);
  }
  if (perspective !== undefined && stereographic) {
    throw new OoglError("a projection cannot be both perspective and stereographic");
  }
  if (perspective !== undefined && !(perspective > 0 && perspective < Infinity)) {
    throw new OoglError(`the distance of the eye must be a number above 0, not ${perspective}`);
  }
  return [...axes, ...[0, 1, 2, 3].filter((axis) => !axes.includes(axis))].slice(0, 4);
}

function dimensionOf(mesh: Mesh): number {
  return 3 + higherCount(mesh);
}

/** One coordinate of each vertex, divided by w. It is 0 beyond the mesh's dimension. */
function coordinate(mesh: Mesh, axis: number): Float64Array {
  const values = new Float64Array(vertexCount(mesh)), further = dimensionOf(mesh) - 3;
  if (axis >= 3 + further) return values;
  for (let i = 0; i < values.length; i++) {
    const x = axis < 3 ? mesh.positions[3 * i + axis] : mesh.higher![further * i + axis - 3];
    values[i] = x / (mesh.w?.[i] ?? 1) + 0;
  }
  return values;
}

/** The mesh in the four coordinates `axes`, with no w and no normals, and with the new fields. */
function seenAlong(mesh: Mesh, axes: readonly number[], kept: readonly number[]): Mesh {
  const { w: _, ...rest } = mesh, [x, y, z, higher] = axes.map((axis) => coordinate(mesh, axis));
  const shown = [x, y, z];
  const positions = new Float64Array(3 * x.length).map((_, at) => shown[at % 3][at / 3 | 0]);
  const result: Draft<Mesh> = { ...withoutNormals(rest), positions, dimension: 4, higher };
  const added = kept.map((axis): Field => (
    { name: axisField(axis), on: "points", components: 1, values: coordinate(mesh, axis) }
  ));
  const names = new Set(added.map(({ name }) => name));
  if (added.length) {
    result.fields = [...mesh.fields?.filter((f) => !names.has(f.name)) ?? [], ...added];
  }
  return result;
}

function without(
  mesh: Mesh,
  bad: (i: number) => boolean,
  where: string,
  options: ProjectNOptions,
): Mesh {
  const rest = filterVertices(mesh, (i) => !bad(i)), lost = vertexCount(mesh) - vertexCount(rest);
  if (lost === 0) return mesh;
  const text = `left out ${counted(lost, "vertex", "vertices")} ${where}`;
  warn(options, "unprojected-vertices", `${text}, and any faces and lines there`);
  return rest;
}

function inPerspective(mesh: Mesh, distance: number, options: ProjectNOptions): Mesh {
  const behind = (i: number): boolean => mesh.higher![i] >= distance;
  const { dimension: _, higher, ...rest } = without(mesh, behind, "at or behind the eye", options);
  return { ...rest, w: higher!.map((depth) => 1 - depth / distance) };
}

function stereographically(mesh: Mesh, options: ProjectNOptions): Geom {
  const lengthAt = ({ positions: p, higher }: Mesh, i: number): number =>
    Math.hypot(p[3 * i], p[3 * i + 1], p[3 * i + 2], higher![i]);
  const kept = without(mesh, (i) => lengthAt(mesh, i) === 0, "at the sphere's centre", options);
  const { dimension: _, higher, ...rest } = kept,
    lengths = higher!.map((_, i) => lengthAt(kept, i));
  // The conformal model divides by w − 1, and this projection by 1 − w.
  const positions = kept.positions.map((x, at) => 0 - x / lengths[at / 3 | 0]);
  const w = higher!.map((x, i) => x / lengths[i]);
  return project({ ...rest, positions, w }, { ...options, space: "spherical", model: "conformal" });
}

function projectMesh(
  source: Mesh,
  axes: number[],
  kept: readonly number[],
  options: ProjectNOptions,
): Geom {
  const { appearance, ...bare } = source, { perspective } = options;
  checkLimit(options, "elements", kept.length * vertexCount(bare), "values of hidden coordinates");
  const seen = seenAlong(options.wireframe ? wireframe(bare, options) : bare, axes, kept);
  const mesh = finitePart(seen, options);
  if (options.stereographic) return stereographically({ ...mesh, appearance }, options);
  const result = flatten(perspective ? inPerspective(mesh, perspective, options) : mesh, options);
  return appearance ? { ...result, appearance } : result;
}

/**
 * N-dimensional geometry as ordinary 3-D meshes: by dropping axes, in perspective, or
 * stereographically, with edges as arcs. Appearances stay, normals go, and hidden coordinates become
 * fields. What has no image is left out with a warning.
 *
 * @throws {OoglError} For bad axes or a bad distance, or a result past the limits.
 * @example A point halfway to the eye appears twice as far out
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(1, 2, 3), higher = Float64Array.of(5);
 * const point = { kind: "grid", nu: 1, nv: 1, dimension: 4, positions, higher } as const;
 * const image = projectN(point, { perspective: 10 });
 * deepStrictEqual(image.kind === "mesh" && image.positions, Float64Array.of(2, 4, 6));
 * ```
 */
export function projectN(geom: Geom, options: ProjectNOptions = {}): Geom {
  const axes = viewAxes(options), once = warningOnce(options), meshes = placedMeshes(geom, once);
  checkAxes(options.fieldAxes ?? []);
  const dimension = meshes.reduce((most, mesh) => Math.max(most, dimensionOf(mesh)), 3);
  const used = axes.slice(0, options.perspective || options.stereographic ? 4 : 3);
  const missing = [...used, ...options.fieldAxes ?? []].find((axis) => axis >= dimension);
  if (missing !== undefined && meshes.length > 0) {
    const hint = meshes.some(({ w }) => w) ? "; w counts as an axis only on request" : "";
    const text = `the geometry has ${dimension} dimensions, so it is 0 along axis ${missing}`;
    warn(once, "missing-axis", text + hint);
  }
  const kept = options.fieldAxes ??
    Array.from({ length: dimension }, (_, axis) => axis).filter((axis) =>
      !axes.slice(0, 3).includes(axis)
    );
  return asScene(meshes.map((mesh) => projectMesh(mesh, axes, kept, once)));
}
