import { warningOnce } from "../../core/warnings.ts";
import { isColors } from "../volume/attribute_fields.ts";
import { type Bounds, boundsOf } from "./bounds.ts";
import { type Defect, MOST_PLACES } from "../mesh/defects.ts";
import { bounds, unionOf } from "./extent.ts";
import { flatten, type FlattenOptions } from "./flatten.ts";
import type { Field, Floats, Geom, Mesh, Shape } from "./geom.ts";
import { mapShapes, nodesOf } from "./hierarchy.ts";
import { withoutHidden } from "../volume/hidden.ts";
import { asElements } from "../fields/elements.ts";
import { weighElements } from "../fields/weights.ts";
import { CELL } from "../volume/cell_types.ts";
import { warnOfBadCells } from "../volume/handedness.ts";
import { asVolume } from "../volume/layout.ts";
import { outerCells } from "../volume/outer_surface.ts";
import { measureBend } from "../fields/straighten.ts";
import { sequence } from "./cells.ts";
import { pointCount, solidCount } from "../volume/layout_parts.ts";
import type { Vec3 } from "../math/matrix.ts";
import { measureLines, measureSurface } from "../mesh/measures.ts";
import { remembered } from "./remembered.ts";
import { vertexCount } from "./select.ts";
import { survey, type Topology } from "../mesh/topology.ts";
import { diceOf, meshSize } from "../shapes/tessellate.ts";
import { countFaces } from "../mesh/triangulate.ts";
import { walk } from "./walk.ts";

/** Options of {@linkcode describe}. */
export type DescribeOptions = Omit<FlattenOptions, "infinite" | "homogeneous">;

/** A field, and the range of its finite values. With several components, that of their length. */
export interface FieldSummary extends Omit<Field, "values"> {
  /** `null` if no value is finite. */
  readonly min: number | null;
  /** `null` if no value is finite. */
  readonly max: number | null;
}

/** What `oogl info --json` prints. Points at infinity are counted, but not bounded or measured. */
export interface Description {
  /** As stored: nothing is welded. */
  readonly vertices: number;
  /** Polygons of three or more vertices. */
  readonly faces: number;
  /** The sum of n − 2 over those. */
  readonly triangles: number;
  /** Polylines of two or more vertices; a face of two vertices is one. */
  readonly polylines: number;
  /** The segments of the polylines. */
  readonly segments: number;
  /** The total length of the polylines. */
  readonly length: number;
  /** Solid cells; the faces are then their outer surface. */
  readonly cells: number;
  /** Around all stored vertices; `null` if there are none. */
  readonly bounds: Bounds | null;
  /** Of the faces, each within its outline. */
  readonly area: number;
  /** Negative if the faces point inward; `null` unless they are closed and oriented. */
  readonly volume: number | null;
  /** The centre of mass of that volume; `null` if there is none. */
  readonly centroid: Vec3 | null;
  /** What has colours. */
  readonly colors: "none" | "vertex" | "face" | "both";
  /** Red, green, blue and alpha: the mean over coloured faces, else over coloured vertices. */
  readonly meanColor: readonly [number, number, number, number] | null;
  /** Of the faces, after exact welding. */
  readonly topology: Topology;
  /** Why the faces are not watertight, and where: one entry for each kind of faulty edge. */
  readonly defects: readonly Defect[];
  /**
   * If no edge is faulty, the shells that face the wrong way, and a vertex of each of the first few.
   * A shell faces outward, or into its cavity if it lies in a solid.
   */
  readonly inverted: { readonly shells: number; readonly places: readonly Vec3[] };
  /** In file order. */
  readonly fields: readonly FieldSummary[];
}

/**
 * Counts, bounds, measures, topology and fields of any geometry, with instances expanded and
 * patches and spheres diced.
 *
 * @throws {OoglError} If expanding would pass a limit.
 * @example
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 3, 0, 0, 3, 2, 0, 0, 2, 0);
 * const { area, topology } = describe({ kind: "quads", positions });
 * strictEqual(area, 6);
 * strictEqual(topology.boundaryEdges, 4);
 * ```
 */
export function describe(geom: Geom, options: DescribeOptions = {}): Description {
  if (!nodesOf(geom, options).some(({ kind }) => kind === "volume")) {
    return describeSurface(geom, options);
  }
  options = warningOnce(options);
  geom = mapShapes(
    geom,
    (shape) => shape.kind === "volume" ? withoutHidden(shape) : shape,
    options,
  );
  let isCurved = false;
  const skin = mapShapes(geom, (shape) => {
    if (shape.kind !== "volume") return shape;
    const plain = { ...shape, fields: shape.fields?.filter(isColors) };
    const { layout } = shape;
    if (
      layout.type !== "unstructured" || !layout.cellTypes.some((vtk) => vtk >= CELL.quadraticEdge)
    ) return plain;
    const outer = outerCells(plain, options);
    isCurved ||= measureBend(outer.layout, sequence(outer.layout.cellTypes.length)) > 1e-12;
    return { ...plain, ...outer };
  }, options);
  const surface = describeSurface(skin, options);
  const box = unionOf(surface.bounds, bounds(geom, { ...options, onWarning: undefined }));
  const measures = isCurved ? measureCurved(skin, surface, options) : {};
  return { ...surface, ...measures, ...describeData(geom, options), bounds: box };
}

/** By the faces' own shape functions, where the `diced` ones fall short. A volume is a third of the flux of x. */
function measureCurved(
  geom: Geom,
  diced: Description,
  options: DescribeOptions,
): Partial<Description> {
  const { layout } = outerCells(asVolume(geom, { ...options, onWarning: undefined }));
  const { width, points, cells } = weighElements(asElements(layout), layout);
  if (width === 1) return {};
  const origin = diced.centroid ?? [0, 0, 0];
  let area = 0, volume = 0;
  for (let at = 0; at < cells.length; at += 4) area += cells[at];
  for (let point = 0; 4 * point < points.length; point++) {
    for (let k = 0; k < 3; k++) {
      volume += points[4 * point + 1 + k] * (layout.positions[3 * point + k] - origin[k]) / 3 || 0;
    }
  }
  return Number.isFinite(area) ? { area, volume: diced.volume === null ? null : volume } : {};
}

/** What the surface does not tell of geometry with volumes in it. */
function describeData(
  geom: Geom,
  options: DescribeOptions,
): Pick<Description, "vertices" | "cells" | "fields"> {
  const solids = new Map<Shape, number>(), fields = new Map<string, FieldSummary>();
  let vertices = 0, cells = 0;
  const visit = (shape: Shape): number => {
    for (const field of "fields" in shape && shape.fields || []) {
      const own = summarize(field), key = `${own.on} ${own.components} ${own.name}`;
      const { min, max } = fields.get(key) ?? own;
      const both = own.min === null
        ? { min, max }
        : { min: Math.min(own.min, min ?? Infinity), max: Math.max(own.max!, max ?? -Infinity) };
      fields.set(key, { ...own, ...both });
    }
    if (shape.kind !== "volume") return 0;
    if (shape.layout.type === "unstructured") warnOfBadCells(shape.layout, options);
    return solidCount(shape.layout);
  };
  for (const { shape, appearance } of walk(geom, { ...options, onWarning: undefined })) {
    cells += remembered(solids, shape, () => visit(shape));
    vertices += shape.kind === "volume"
      ? pointCount(shape.layout)
      : meshSize(shape, diceOf(appearance, options)).vertices;
  }
  return { vertices, cells, fields: [...fields.values()] };
}

function describeSurface(geom: Geom, options: DescribeOptions): Description {
  const mesh = flatten(geom, { ...options, infinite: "keep", homogeneous: false });
  const { polygons, triangles } = countFaces(mesh.faces);
  const { topology, defects, inverted } = survey(mesh, { shells: true });
  const solid = topology.closed && topology.oriented;
  const { area, volume, centroid } = measureSurface(mesh);
  return {
    vertices: vertexCount(mesh),
    faces: polygons,
    triangles,
    ...measureLines(mesh),
    cells: 0,
    bounds: boundsOf(mesh.positions),
    area,
    volume: solid ? volume : null,
    centroid: solid ? centroid : null,
    ...describeColors(mesh),
    topology,
    defects,
    inverted: {
      shells: inverted.length,
      places: inverted.slice(0, MOST_PLACES).map(({ place }) => place),
    },
    fields: (mesh.fields ?? []).map(summarize),
  };
}

function describeColors(mesh: Mesh): Pick<Description, "colors" | "meanColor"> {
  const face = meanOf(mesh.faceColors), vertex = meanOf(mesh.colors);
  const colors = face ? (vertex ? "both" : "face") : (vertex ? "vertex" : "none");
  return { colors, meanColor: face ?? vertex };
}

function meanOf(colors: Floats | undefined): Description["meanColor"] {
  if (!colors) return null;
  let red = 0, green = 0, blue = 0, alpha = 0, count = 0;
  for (let at = 0; at < colors.length; at += 4) {
    if (!Number.isFinite(colors[at] + colors[at + 1] + colors[at + 2] + colors[at + 3])) continue;
    red += colors[at], green += colors[at + 1], blue += colors[at + 2], alpha += colors[at + 3];
    count++;
  }
  return count ? [red / count, green / count, blue / count, alpha / count] : null;
}

function summarize({ name, on, components, values }: Field): FieldSummary {
  let min = Infinity, max = -Infinity;
  for (let at = 0; at < values.length; at += components) {
    let value = values[at];
    if (components > 1) {
      let square = 0;
      for (let k = 0; k < components; k++) square += values[at + k] * values[at + k];
      value = Math.sqrt(square);
    }
    if (!Number.isFinite(value)) continue;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { name, on, components, ...min <= max ? { min, max } : { min: null, max: null } };
}
