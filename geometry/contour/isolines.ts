/** The level sets of values on a surface, as joined polylines. */

import type { LimitOptions } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import type { ProgressOptions } from "../../core/progress.ts";
import { triangleCorners } from "../mesh/triangulate.ts";
import { columnsOf, withoutNormals } from "../model/attributes.ts";
import { Blends, carryColumn, carryToVertices } from "../model/carry.ts";
import { gather, isUniform, noCells } from "../model/cells.ts";
import type { Cells, Field, Mesh } from "../model/geom.ts";
import { VertexHash } from "../spatial/same_position.ts";
import { type Crossings, findCrossings, type Relief } from "./crossings.ts";
import { cancelOpposites, joinSegments } from "./segments.ts";

/** Options of {@linkcode contourSurface}. */
export interface IsolineOptions
  extends Pick<Relief, "values" | "levels" | "tolerance">, LimitOptions, ProgressOptions {}

/** What {@linkcode contourSurface} finds. */
export interface Isolines {
  /** Only lines, level by level. */
  readonly mesh: Mesh;
  /** The first vertex of each level; then the number of all. */
  readonly starts: Uint32Array;
}

/** Where in the old polygons the end of a segment lies. */
interface EdgeCrossing {
  readonly face: number;
  readonly low: number;
  readonly high: number;
  readonly share: number;
}

/**
 * Joins the segments of each level in turn, and leaves the lines' vertices at the start of the points.
 * Ends meet by position, so the surface need not be welded.
 */
class Joiner {
  /** The end of a segment that each vertex was. */
  readonly picks: List<Uint32Array>;
  readonly #offsets = new List(Uint32Array);
  readonly #indices: List<Uint32Array>;
  /** Room for one level: the group of each end, the first end and the vertex of each group, and their points. */
  readonly #map = new List(Uint32Array);
  readonly #firsts = new List(Uint32Array);
  readonly #numbers = new List(Int32Array);
  readonly #held = new List(Float64Array);
  readonly #crossings: Crossings;
  readonly #isSpare?: (end: number) => boolean;

  /** Lines are drawn straight past the ends that pass `isSpare`. */
  constructor(crossings: Crossings, isSpare?: (end: number) => boolean) {
    this.#crossings = crossings, this.#isSpare = isSpare;
    this.picks = new List(Uint32Array, crossings.points.length / 3);
    this.#indices = new List(Uint32Array, crossings.points.length / 3);
    this.#offsets.push(0);
  }

  add(level: number): void {
    const { starts, points, meetsVertex } = this.#crossings, from = 2 * starts[level];
    const count = 2 * starts[level + 1] - from;
    const map = this.#map.reserve(count).subarray(0, count), firsts = this.#firsts.reserve(count);
    // The hash expects six corners at a point, where there are two ends.
    const hash = new VertexHash(3 * count, firsts);
    hash.add(points, from, map);
    const segments = meetsVertex[level] ? cancelOpposites(map, hash.count) : map;
    const { offsets, indices } = joinSegments(segments, points, firsts.subarray(0, hash.count));
    const firstVertex = this.picks.length, isSpare = this.#isSpare;
    this.#numbers.reserve(count).fill(-1, 0, hash.count);
    for (let line = 0; line + 1 < offsets.length; line++) {
      const groups = indices.subarray(offsets[line], offsets[line + 1]);
      this.#addLine(isSpare ? without(groups, (group) => isSpare(firsts[group])) : groups);
    }
    this.#moveDown(firstVertex);
  }

  #addLine(groups: Uint32Array): void {
    const { picks } = this, start = this.#indices.length;
    const firsts = this.#firsts.array, numbers = this.#numbers.array;
    const indices = this.#indices.reserve(groups.length), ends = picks.reserve(groups.length);
    for (let k = 0; k < groups.length; k++) {
      const group = groups[k];
      if (numbers[group] < 0) ends[numbers[group] = picks.length++] = firsts[group];
      indices[start + k] = numbers[group];
    }
    this.#offsets.push(this.#indices.length += groups.length);
  }

  /** There are no more vertices than ends, so they take the room of the ends that are done with. */
  #moveDown(firstVertex: number): void {
    const { points } = this.#crossings, { array: ends, length } = this.picks;
    const size = 3 * (length - firstVertex), held = this.#held.reserve(size);
    for (let vertex = firstVertex, at = 0; vertex < length; vertex++, at += 3) {
      const from = 3 * ends[vertex];
      held[at] = points[from], held[at + 1] = points[from + 1], held[at + 2] = points[from + 2];
    }
    points.set(held.subarray(0, size), 3 * firstVertex);
  }

  lines(): Cells {
    return { offsets: this.#offsets.toArray(), indices: this.#indices.toArray() };
  }
}

/** A closed line stays closed. */
function without(line: Uint32Array, drop: (vertex: number) => boolean): Uint32Array {
  const kept = line.filter((vertex) => !drop(vertex));
  if (kept.length < 2) return line;
  return line[0] === line.at(-1) && drop(line[0]) ? Uint32Array.from([...kept, kept[0]]) : kept;
}

/** Lines have no faces, so what those held moves to the vertices. */
function carryToLines(
  mesh: Mesh,
  picks: Uint32Array,
  crossingOf: (end: number) => EdgeCrossing,
): Partial<Mesh> {
  const vertices = new Blends(), corners = new Blends(), { indices } = mesh.faces;
  const faces = picks.map((end) => {
    const { face, low, high, share } = crossingOf(end);
    corners.between(low, high, share), vertices.between(indices[low], indices[high], share);
    return face;
  });
  const origins = { vertices: vertices.stencils(), corners: corners.stencils(), faces };
  const fields = columnsOf(mesh).filter(({ field }) => field).map((column): Field => ({
    ...column.field!,
    on: "points",
    values: carryColumn(column, column.on === "faces" ? faces : origins.vertices),
  }));
  return { ...carryToVertices(mesh, origins), ...fields.length > 0 && { fields } };
}

/**
 * The lines on the polygons of `surface` along which values pass each level. Higher values lie to the
 * left, seen from the front of the faces. Where they are flat at a level the lines are those just
 * below, or at the least value just above. Colours, texture coordinates and fields come along on the
 * vertices.
 *
 * @throws {OoglError} If the lines would pass the limit on elements.
 */
export function contourSurface(surface: Mesh, options: IsolineOptions): Isolines {
  const mesh = withoutNormals(surface),
    { positions, faces } = mesh,
    { values, levels, tolerance } = options;
  const pieces = isUniform(faces, 3) ? undefined : triangleCorners(mesh);
  const triangles = pieces ? gather(faces.indices, 1, pieces.corners) : faces.indices;
  const carries = columnsOf(mesh).length > 1,
    relief = { positions, triangles, values, levels, tolerance };
  const crossings = findCrossings(relief, { limits: options.limits, edges: carries || !!pieces });
  const crossingOf = (end: number): EdgeCrossing => {
    const { corners, shares } = crossings.edges!,
      low = corners[2 * end],
      high = corners[2 * end + 1];
    const face = Math.floor(low / 3), share = shares[end];
    if (!pieces) return { face, low, high, share };
    return {
      face: pieces.sources[face],
      low: pieces.corners[low],
      high: pieces.corners[high],
      share,
    };
  };
  const isOnDiagonal = (end: number): boolean => {
    const { face, low, high, share } = crossingOf(end), apart = Math.abs(high - low);
    return share > 0 && share < 1 && apart > 1 &&
      apart < faces.offsets[face + 1] - faces.offsets[face] - 1;
  };

  const joiner = new Joiner(crossings, pieces && isOnDiagonal);
  const starts = new Uint32Array(levels.length + 1);
  for (let level = 0; level < levels.length; level++) {
    options.onProgress?.(level / levels.length);
    if (crossings.starts[level] < crossings.starts[level + 1]) joiner.add(level);
    starts[level + 1] = joiner.picks.length;
  }
  const picks = joiner.picks.toArray(),
    carried = carries ? carryToLines(mesh, picks, crossingOf) : {};
  const lines = {
    positions: crossings.points.subarray(0, 3 * picks.length),
    faces: noCells(),
    lines: joiner.lines(),
  };
  return { mesh: { ...carried, kind: "mesh", ...lines }, starts };
}
