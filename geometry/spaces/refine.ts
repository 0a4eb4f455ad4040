/** Cuts the faces and lines of a mesh until they follow their conformal images. */

import { limitError, limitOf, type LimitOptions } from "../../core/limits.ts";
import { allFinite, List } from "../../core/lists.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { type Column, columnsOf, dropColumns, withoutNormals } from "../model/attributes.ts";
import { Blends, carry } from "../model/carry.ts";
import { cellCount, CellPieces, nextCorner, noCells } from "../model/cells.ts";
import { EdgeNumbers } from "../spatial/edge_numbers.ts";
import { type ArcOptions, ConformalPoints, IMAGE, ROW } from "./conformal.ts";
import type { Cells, Draft, Mesh, Space } from "../model/geom.ts";
import { filterVertices, vertexCount } from "../model/select.ts";
import { cutFace } from "../mesh/triangulate.ts";
import { facePlane } from "./planes.ts";
import { shareCorners } from "../mesh/seams.ts";

/** How finely faces and lines are cut. */
export interface RefineOptions extends ArcOptions {
  /** The most times that an edge is halved, from 0 to 30. Default 6. */
  readonly depth?: number;
}

interface Options extends RefineOptions, LimitOptions, WarningOptions {
  readonly space: Space;
  /** Whether to give the faces normals. */
  readonly normals: boolean;
  /** Whether to trace the borders of the polygons. */
  readonly outlines: boolean;
}

/** Past this many pieces, the rest are counted before any more are stored. */
const UNCOUNTED = 1 << 21;

class Refiner {
  readonly points: ConformalPoints;
  readonly faces = new CellPieces();
  readonly lines = new CellPieces();
  readonly outlines = new CellPieces();
  readonly normals?: List<Float32Array>;
  /** The columns on corners, normals aside, each with its values on the new corners. */
  readonly cornerColumns: { column: Column; refined: List<Float64Array> }[];
  lostPieces = false;
  readonly #mesh: Mesh;
  readonly #options: Options;
  readonly #depth: number;
  /** The edges that have been halved, so that neighbours share their middles. Absent while pieces are only counted. */
  readonly #halved?: EdgeNumbers;
  readonly #middles = new List(Uint32Array);
  readonly #first: number;
  readonly #plane = new Float64Array(4);
  /** What each point has within the face in hand: a tangent plane, then the values of a corner. */
  #locals: Float64Array;
  readonly #stride: number;
  #corners = new Uint32Array(48);
  readonly #limit: number;
  #spent = 0;
  #spentBefore = 0;
  #cell = 0;
  #source = 0;

  constructor(mesh: Mesh, options: Options, stores: boolean) {
    this.#mesh = mesh, this.#options = options, this.#limit = limitOf(options, "elements");
    this.#depth = options.depth ?? 6;
    this.#first = vertexCount(mesh);
    this.points = new ConformalPoints(mesh, options.space, options);
    if (stores) this.#halved = new EdgeNumbers();
    if (stores && options.normals) this.normals = new List(Float32Array);
    this.cornerColumns = columnsOf(withoutNormals(mesh))
      .filter(({ on }) => stores && on === "corners")
      .map((column) => ({ column, refined: new List(Float64Array) }));
    this.#stride = this.cornerColumns.reduce((sum, { column }) => sum + column.width, 4);
    this.#locals = new Float64Array(
      this.normals || this.#stride > 4 ? this.#stride * this.#first : 0,
    );
  }

  /** Refines the faces and then the lines, from the one numbered `first` among them all. */
  run(first: number = 0): this {
    const { faces, lines } = this.#mesh, count = cellCount(faces), end = count + cellCount(lines);
    for (this.#cell = first; this.#cell < end; this.#cell++) {
      this.#spentBefore = this.#spent;
      if (this.#cell < count) this.#face(this.#cell);
      else this.#line(lines!, this.#cell - count, this.lines);
    }
    return this;
  }

  /** Counts one piece, and tells whether to store it. */
  #spend(): boolean {
    if (++this.#spent > this.#limit) {
      throw limitError(this.#options, "elements", "the refined faces and segments");
    }
    if (!this.#halved) return false;
    if (this.#spent === UNCOUNTED) this.#countRest();
    return true;
  }

  /** Counts what is still to come, which meets the limit before the memory is taken. */
  #countRest(): void {
    const counter = new Refiner(this.#mesh, this.#options, false);
    counter.#spent = this.#spentBefore;
    counter.run(this.#cell);
  }

  #blendLocals(point: number): void {
    if (!this.#locals.length) return;
    if (this.#stride * point >= this.#locals.length) {
      const old = this.#locals;
      (this.#locals = new Float64Array(2 * this.#stride * point)).set(old);
    }
    const locals = this.#locals, { from, to, t } = this.points, added = point - this.#first;
    const a = this.#stride * from.array[added],
      b = this.#stride * to.array[added],
      part = t.array[added];
    for (let k = 0; k < this.#stride; k++) {
      locals[this.#stride * point + k] = locals[a + k] + part * (locals[b + k] - locals[a + k]);
    }
  }

  /** The point at which an edge is split, or −1. */
  #middle(a: number, b: number, level: number): number {
    const low = Math.min(a, b), high = Math.max(a, b);
    if (level >= this.#depth || !this.points.bends(low, high)) return -1;
    const edge = this.#halved?.numberOf(low, high), middles = this.#middles;
    const isKnown = edge !== undefined && edge < middles.length;
    const point = isKnown ? middles.array[edge] : this.points.addMiddle(low, high);
    if (edge === middles.length) middles.push(point);
    this.#blendLocals(point);
    return point;
  }

  #corner(point: number): void {
    const { normals } = this, { indices } = this.faces, at = this.#stride * point;
    indices.reserve(1)[indices.length++] = point;
    if (normals) {
      this.points.normal(point, this.#locals, at, normals.reserve(3), normals.length);
      normals.length += 3;
    }
    let from = at + 4;
    for (const { column, refined } of this.cornerColumns) {
      for (let k = 0; k < column.width; k++) refined.push(this.#locals[from++]);
    }
  }

  #triangle(a: number, b: number, c: number, level: number): void {
    const count = this.points.count, next = level + 1;
    const ab = this.#middle(a, b, level), bc = this.#middle(b, c, level);
    const ca = this.#middle(c, a, level);
    if (ab >= 0 && bc >= 0 && ca >= 0) {
      this.#triangle(a, ab, ca, next), this.#triangle(ab, b, bc, next);
      this.#triangle(ca, bc, c, next), this.#triangle(ab, bc, ca, next);
    } else if (ab >= 0 && ca < 0) this.#partly(a, b, c, ab, bc, next);
    else if (bc >= 0 && ab < 0) this.#partly(b, c, a, bc, ca, next);
    else if (ca >= 0) this.#partly(c, a, b, ca, ab, next);
    else if (this.#runsAway(a, b, c, level)) this.lostPieces = true;
    else if (this.#spend()) {
      this.#corner(a), this.#corner(b), this.#corner(c), this.faces.end(this.#source, 3);
    }
    if (!this.#halved) this.points.truncate(count);
  }

  /**
   * Three halvings bring any arc under 45°, so a piece that still sweeps wide has closed in on the
   * pole. Its image is far out, and a flat triangle in its place would cut through the middle.
   */
  #runsAway(a: number, b: number, c: number, level: number): boolean {
    const { points } = this;
    return level >= this.#depth && level >= 3 &&
      (points.sweeps(a, b) || points.sweeps(b, c) || points.sweeps(c, a));
  }

  /** A triangle whose edge ab is split, ca is not, and bc may be. */
  #partly(a: number, b: number, c: number, ab: number, bc: number, level: number): void {
    if (bc < 0) return this.#triangle(a, ab, c, level), this.#triangle(ab, b, c, level);
    this.#triangle(ab, b, bc, level);
    if (this.#gap(a, bc) < this.#gap(ab, c)) {
      this.#triangle(a, ab, bc, level), this.#triangle(a, bc, c, level);
    } else this.#triangle(a, ab, c, level), this.#triangle(ab, bc, c, level);
  }

  #gap(a: number, b: number): number {
    const r = this.points.rows, i = ROW * a + IMAGE, j = ROW * b + IMAGE;
    return (r[i] - r[j]) ** 2 + (r[i + 1] - r[j + 1]) ** 2 + (r[i + 2] - r[j + 2]) ** 2;
  }

  /** Continues the latest of `parts` from a to b. Among faces, each step is a face. */
  #arc(a: number, b: number, level: number, parts: CellPieces): void {
    const count = this.points.count, middle = this.#middle(a, b, level);
    if (middle >= 0) {
      this.#arc(a, middle, level + 1, parts), this.#arc(middle, b, level + 1, parts);
      if (!this.#halved) this.points.truncate(count);
    } else if (!this.#spend()) return;
    else if (parts === this.faces) this.#corner(a), this.#corner(b), parts.end(this.#source, 2);
    else if (this.points.isFinite(b)) parts.indices.push(b);
    else parts.end(this.#source, 2);
  }

  #line({ offsets, indices }: Cells, cell: number, parts: CellPieces): void {
    const start = offsets[cell], end = offsets[cell + 1], first = indices[start];
    if (start === end) return;
    this.#source = cell;
    if (this.#halved && this.points.isFinite(first)) parts.indices.push(first);
    for (let at = start + 1; at < end; at++) this.#arc(indices[at - 1], indices[at], 0, parts);
    if (parts === this.outlines) this.#arc(indices[end - 1], first, 0, parts);
    parts.end(cell, Math.min(end - start, 2));
  }

  /** Gives the vertices of a face what they have within it. */
  #enter(face: number, start: number, end: number): void {
    const { faces: { indices }, normals, cornerNormals } = this.#mesh;
    const { points } = this, plane = this.#plane, locals = this.#locals;
    facePlane(this.#mesh, face, plane);
    const size = Math.sqrt(plane[0] ** 2 + plane[1] ** 2 + plane[2] ** 2 + plane[3] ** 2) || 1;
    for (let at = start; at < end; at++) {
      const point = indices[at], to = this.#stride * point;
      const given =
        cornerNormals && points.tangentPlane(point, cornerNormals, 3 * at, locals, to) ||
        normals && points.tangentPlane(point, normals, 3 * point, locals, to);
      for (let k = 0; k < 4 && !given; k++) locals[to + k] = plane[k] / size;
      let next = to + 4;
      for (const { column: { values, width } } of this.cornerColumns) {
        for (let k = 0; k < width; k++) locals[next++] = values[width * at + k];
      }
    }
  }

  /** Cuts a polygon into `#corners`, and tells whether any edge or diagonal bends. */
  #cut(face: number, start: number, end: number): boolean {
    const { indices } = this.#mesh.faces, length = 3 * (end - start - 2);
    if (length > this.#corners.length) this.#corners = new Uint32Array(2 * length);
    const corners = this.#corners;
    cutFace(this.#mesh, face, corners, 0);
    for (let at = 0; at < length; at++) corners[at] = indices[corners[at]];
    for (let at = 0; at < length; at++) {
      if (this.points.bends(corners[at], corners[nextCorner(at)])) return true;
    }
    return false;
  }

  #face(face: number): void {
    const { faces } = this.#mesh, { indices } = faces;
    const start = faces.offsets[face], end = faces.offsets[face + 1], size = end - start;
    this.#source = face;
    if (this.#locals.length) this.#enter(face, start, end);
    if (size === 2) this.#arc(indices[start], indices[start + 1], 0, this.faces);
    else if (size > 2 && this.#cut(face, start, end)) {
      for (let at = 0, corners = this.#corners; at < 3 * (size - 2); at += 3) {
        const a = corners[at], b = corners[at + 1], c = corners[at + 2];
        const pole = this.points.addPoleWithin(a, b, c);
        if (pole < 0) this.#triangle(a, b, c, 0);
        else {
          this.#blendLocals(pole - 1), this.#blendLocals(pole);
          this.#triangle(a, b, pole, 0), this.#triangle(b, c, pole, 0);
          this.#triangle(c, a, pole, 0);
        }
      }
    } else if (this.#spend()) {
      for (let at = start; at < end; at++) this.#corner(indices[at]);
      this.faces.end(face, 0);
    }
    if (size > 2 && this.#options.outlines) this.#line(faces, face, this.outlines);
  }
}

function imagesOf({ rows, count }: ConformalPoints): Float64Array {
  const positions = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 3; k++) positions[3 * i + k] = rows[ROW * i + IMAGE + k];
  }
  return positions;
}

function assemble(source: Mesh, { points, faces, lines, normals, cornerColumns }: Refiner): Mesh {
  const added = new Blends(), { from, to, t } = points;
  for (let i = 0; i < t.length; i++) added.between(from.array[i], to.array[i], t.array[i]);
  // The refiner has made positions, normals and the values of corners itself.
  const rest = dropColumns(
    withoutNormals(source),
    ({ key, on }) => key === "positions" || key === "w" || on === "corners",
  );
  const mesh: Draft<Mesh> = carry(rest, {
    vertices: t.length ? { ...added.stencils(), appended: true } : undefined,
    faces: faces.sources.toArray(),
    lines: lines.sources.toArray(),
  });
  mesh.positions = imagesOf(points);
  mesh.faces = faces.cells();
  for (const { column, refined } of cornerColumns) {
    Object.assign(mesh, { [column.key!]: refined.toArray() });
  }
  if (mesh.lines) mesh.lines = lines.cells();
  if (!normals) return mesh;
  const values = normals.toArray(), room = new Float32Array(mesh.positions.length);
  const shared = shareCorners(mesh.faces.indices, { values, width: 3 }, room, 1e-6);
  return shared ? { ...mesh, normals: shared } : { ...mesh, cornerNormals: values };
}

/**
 * The conformal image of a mesh in world coordinates, and if asked the borders of its polygons as
 * lines. Edges become arcs and faces pieces of spheres; a polygon that hardly bends stays whole.
 * All three maps keep orientation. Outside spherical space, w must not be negative.
 *
 * @throws {OoglError} If the pieces would pass the limit `elements`.
 */
export function refine(source: Mesh, options: Options): { mesh: Mesh; outlines?: Mesh } {
  const refiner = new Refiner(source, options, true).run(), mesh = assemble(source, refiner);
  const { positions } = mesh, lines = refiner.outlines.cells();
  const outlines: Mesh | undefined = cellCount(lines)
    ? { kind: "mesh", positions, faces: noCells(), lines }
    : undefined;
  if (allFinite(positions) && !refiner.lostPieces) return { mesh, outlines };
  const text =
    "cut away what is at or near the origin, which the conformal model sends to infinity";
  warn(options, "conformal-infinity", text);
  const finite = (whole: Mesh): Mesh => filterVertices(whole, (i) => refiner.points.isFinite(i));
  return { mesh: finite(mesh), outlines: outlines && finite(outlines) };
}
