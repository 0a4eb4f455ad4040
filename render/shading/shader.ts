/** Colours the triangles of a placed mesh. Nothing is lit until a sample of it is seen. */

import type { Floats } from "../../geometry/model/geom.ts";
import {
  cofactors,
  determinant,
  IDENTITY,
  isAffine,
  type Matrix,
} from "../../geometry/math/matrix.ts";
import { areaVector } from "../../geometry/mesh/normals.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { facePlane, lastOfPlane } from "../curved/planes.ts";
import type { Finish } from "./material.ts";
import type { Style } from "../raster/framebuffer.ts";
import { NORMAL, POINT_SIZE, POSITION } from "./lighting.ts";
import type { Batch, SmallTriangles } from "../raster/small_triangles.ts";
import type { Surface, Triangles } from "../setup/surface.ts";
import type { Brush } from "../raster/triangles.ts";
import type { View } from "../setup/view.ts";
import { clamped, packColor } from "./output.ts";

/** A corner is a point for a lamp, and then s and t. */
const UV = POINT_SIZE, CORNER = POINT_SIZE + 2;

/** Steps in a kept colour. Being 4 × 255, it holds bytes exactly. */
const LEVELS = 1020;

function packLevels(color: Float64Array): number {
  return LEVELS * color[0] + 0.5 | LEVELS * color[1] + 0.5 << 10 | LEVELS * color[2] + 0.5 << 20 |
    1 << 30;
}

/** Writes the matrix that takes tangent planes along with points, and says whether `m` mirrors. */
function planeMatrix(m: Matrix, out: Float64Array): boolean {
  let volume = 0;
  if (isAffine(m)) {
    for (let k = 0; k < 9; k++) {
      const row = k / 3 | 0, i = 4 * ((row + 1) % 3), j = 4 * ((row + 2) % 3);
      const u = (k + 1) % 3, v = (k + 2) % 3;
      out[4 * row + k % 3] = m[i + u] * m[j + v] - m[i + v] * m[j + u];
    }
    for (let i = 0; i < 12; i += 4) {
      out[i + 3] = -(out[i] * m[12] + out[i + 1] * m[13] + out[i + 2] * m[14]);
    }
    out[12] = out[13] = out[14] = 0;
    out[15] = volume = m[0] * out[0] + m[1] * out[1] + m[2] * out[2];
  } else out.set(cofactors(m)), volume = determinant(m);
  let size = 0;
  for (let k = 0; k < 11; k++) if ((k & 3) < 3) size = Math.max(size, Math.abs(out[k]));
  const scale = (volume < 0 ? -1 : 1) / (size || 1);
  for (let k = 0; k < 16; k++) out[k] *= scale;
  return volume < 0;
}

/** Copies a normal into a corner, unless it is missing, zero or not finite. */
function takeNormal(normals: Floats | undefined, index: number, corner: Float64Array): boolean {
  if (!normals) return false;
  const x = corner[NORMAL] = normals[3 * index], y = corner[NORMAL + 1] = normals[3 * index + 1];
  const z = corner[NORMAL + 2] = normals[3 * index + 2], square = x * x + y * y + z * z;
  return square > 0 && square < Infinity;
}

/** Copies a colour into a corner, unless it is missing. */
function takeColor(colors: Floats | undefined, index: number, corner: Float64Array): boolean {
  if (!colors || Number.isNaN(colors[4 * index])) return false;
  for (let k = 0; k < 4; k++) corner[k] = colors[4 * index + k];
  return true;
}

/** The brush for faces. */
export class Shader implements Brush {
  isPlain = false;
  blend: readonly Float64Array[] | undefined = undefined;
  face = -1;
  /** The triangle being drawn. */
  #triangle = 0;
  /** While what clipping left of it is drawn, three weights for each corner of that polygon. */
  #cut: Float64Array | undefined = undefined;
  /** The same for the corners of one triangle of that polygon's fan. */
  readonly #part = new Float64Array(9);
  #surface!: Surface;
  #triangles!: Triangles;
  #finish!: Finish;
  #toWorld = IDENTITY;
  #textureMatrix = IDENTITY;
  #crease: Style["crease"] = undefined;
  #perPixel = false;
  #cameraMirrors = false;
  /** Whether the fields below are set for this mesh and finish. */
  #ready = false;
  #mirrors = false;
  #lightsPixels = false;
  /** Whether a vertex has one colour in all its faces, which is then kept. */
  #shares = false;
  readonly #points = new Float64Array(16);
  readonly #planes = new Float64Array(16);
  /** For each vertex 0, or ten bits each of red, green and blue, and bit 30. */
  #kept = new Int32Array(0);
  /** While `#shares`, the normals of the vertices, if lighting one needs nothing of its face. */
  #plainNormals: Floats | undefined = undefined;
  #textured = false;
  /** The face whose normal is in `#faceNormal`. */
  #normalOf = -1;
  readonly #faceNormal = new Float64Array(4);
  readonly #corners = [0, 1, 2].map(() => new Float64Array(CORNER));
  readonly #fragment = new Float64Array(CORNER);

  start(view: View, { crease, perPixel = false }: Style): void {
    this.#crease = crease, this.#perPixel = perPixel;
    this.#cameraMirrors = determinant(view.worldToCamera) < 0;
  }

  use(surface: Surface, leaf: Leaf, finish: Finish): void {
    this.#surface = surface, this.#triangles = surface.triangles(), this.#finish = finish;
    this.#toWorld = leaf.matrix, this.#textureMatrix = leaf.textureMatrix;
    this.#ready = false;
  }

  #prepare(): void {
    const { mesh } = this.#surface, { lamp, smooth, forcesColor, transparent } = this.#finish;
    const count = mesh.positions.length / 3;
    this.#ready = true, this.#normalOf = -1;
    this.#lightsPixels = this.#perPixel && !!lamp;
    for (let k = 0; k < 16; k++) this.#points[k] = this.#toWorld[k];
    this.#mirrors = planeMatrix(this.#toWorld, this.#planes) !== this.#cameraMirrors;
    this.#shares = smooth && !this.#perPixel && !transparent && !mesh.faceMaterials &&
      (!mesh.faceColors || forcesColor) && !mesh.cornerNormals &&
      (!!mesh.normals || !this.#surface.smoothNormals(this.#crease).byCorner);
    if (!this.#shares) return;
    this.#plainNormals = this.#surface.isUnbounded
      ? undefined
      : mesh.normals ?? this.#surface.smoothNormals(this.#crease).values;
    if (this.#kept.length < count) {
      this.#kept = new Int32Array(Math.max(count, 2 * this.#kept.length));
    }
    this.#kept.fill(0, 0, count);
  }

  /** Has `begin` number the fan of a polygon within `triangle`; with no `weights`, the mesh again. */
  narrow(triangle: number, weights?: Float64Array): void {
    this.#triangle = triangle, this.#cut = weights;
  }

  vertexColors(
    { vertices }: Batch,
    { triangles, count }: SmallTriangles,
  ): Int32Array | undefined {
    if (!this.#ready) this.#prepare();
    if (!this.#shares || this.#cut || this.#finish.sampler) return undefined;
    const kept = this.#kept, { corners, sources } = this.#triangles, corner = this.#corners[0];
    const normals = this.#plainNormals, { lamp } = this.#finish;
    for (let i = 0; i < count; i++) {
      const triangle = triangles[i], first = Math.imul(triangle, 3);
      for (let at = first; at < first + 3; at++) {
        const vertex = vertices[at];
        if (kept[vertex] !== 0) continue;
        if (normals !== undefined && takeNormal(normals, vertex, corner)) {
          this.#paintVertex(vertex, corner), this.#move(vertex, corner), lamp!.light(corner);
          kept[vertex] = packLevels(corner);
          continue;
        }
        this.face = sources ? sources[triangle] : triangle;
        this.#keep(vertex, corners ? corners[at] : at, corner);
        if (kept[vertex] === 0) return undefined;
      }
    }
    return kept;
  }

  /** What `#paint` does where a vertex has one colour. */
  #paintVertex(vertex: number, corner: Float64Array): void {
    const { base, forcesColor } = this.#finish;
    if (!forcesColor && takeColor(this.#surface.mesh.colors, vertex, corner)) return;
    corner[0] = base[0], corner[1] = base[1], corner[2] = base[2];
  }

  begin(triangle: number, clockwise: boolean): boolean {
    if (!this.#ready) this.#prepare();
    const cut = this.#cut;
    if (!cut) this.#triangle = triangle;
    else for (let k = 0; k < 9; k++) this.#part[k] = cut[k < 3 ? k : 3 * triangle + k];
    const { vertices, corners: places, sources } = this.#triangles, first = 3 * this.#triangle;
    const finish = this.#finish, corners = this.#corners, a = corners[0];
    this.face = sources ? sources[this.#triangle] : this.#triangle;
    const once = !finish.blends && !this.#lightsPixels;
    if (once) {
      const { leadingCorner, mesh: { faces } } = this.#surface;
      this.#shade(faces.offsets[this.face] + leadingCorner, a, clockwise);
    }
    for (let k = 0; k < 3; k++) {
      const corner = corners[k], place = places ? places[first + k] : first + k;
      if (this.#shares) this.#recall(vertices[first + k], place, corner);
      else if (!once) this.#shade(place, corner, clockwise);
      else for (let i = 0; i < 4; i++) corner[i] = a[i];
    }
    this.#textured = finish.sampler !== undefined && this.#placeTexture();
    this.isPlain = once && !this.#textured;
    const simple = !cut && !this.#textured && !this.#lightsPixels && !finish.transparent;
    this.blend = simple ? corners : undefined;
    return !(clockwise && finish.backcull) || a[3] + corners[1][3] + corners[2][3] < 3;
  }

  #recall(vertex: number, place: number, corner: Float64Array): void {
    const kept = this.#kept[vertex] || this.#keep(vertex, place, corner);
    corner[0] = (kept & 1023) * (1 / LEVELS), corner[1] = (kept >> 10 & 1023) * (1 / LEVELS);
    corner[2] = (kept >> 20 & 1023) * (1 / LEVELS), corner[3] = 1;
  }

  #keep(vertex: number, place: number, corner: Float64Array): number {
    const isOwn = this.#shade(place, corner, false);
    const kept = packLevels(corner);
    if (isOwn) this.#kept[vertex] = kept;
    return kept;
  }

  /** Fills in the corner at `place` among those of the faces. False if it took its face's normal. */
  #shade(place: number, corner: Float64Array, clockwise: boolean): boolean {
    const vertex = this.#surface.mesh.faces.indices[place], { lamp, smooth } = this.#finish;
    this.#paint(vertex, corner);
    if (!lamp) {
      for (let k = 0; k < 3; k++) corner[k] = clamped(corner[k]);
      return true;
    }
    const isOwn = smooth && this.#takeSmoothNormal(place, vertex, corner);
    if (!isOwn) takeNormal(this.#normalOfFace(), 0, corner);
    if (this.#lightsPixels) this.#turnToViewer(corner, clockwise);
    this.#move(vertex, corner);
    if (!this.#lightsPixels) lamp.light(corner);
    return isOwn;
  }

  #paint(vertex: number, corner: Float64Array): void {
    const { mesh: { colors, faceColors, faces }, leadingCorner } = this.#surface, { face } = this;
    const { base, blends, forcesColor, forcesAlpha, transparent } = this.#finish;
    const hasOwn = blends
      ? takeColor(colors, vertex, corner) || takeColor(faceColors, face, corner)
      : takeColor(faceColors, face, corner) ||
        takeColor(colors, faces.indices[faces.offsets[face] + leadingCorner], corner);
    if (!hasOwn || forcesColor) corner[0] = base[0], corner[1] = base[1], corner[2] = base[2];
    corner[3] = !transparent ? 1 : hasOwn && !forcesAlpha ? clamped(corner[3]) : base[3];
  }

  #takeSmoothNormal(place: number, vertex: number, corner: Float64Array): boolean {
    const { cornerNormals, normals } = this.#surface.mesh;
    if (takeNormal(cornerNormals, place, corner) || takeNormal(normals, vertex, corner)) {
      return true;
    }
    if (this.#surface.isUnbounded) return false;
    const { values, byCorner } = this.#surface.smoothNormals(this.#crease);
    return takeNormal(values, byCorner ? place : vertex, corner) && !(byCorner && this.#shares);
  }

  #normalOfFace(): Float64Array {
    const normal = this.#faceNormal;
    if (this.#normalOf === this.face) return normal;
    const { places, mesh, isUnbounded } = this.#surface;
    if (isUnbounded) facePlane(mesh, this.face, normal);
    else areaVector(places, mesh.faces, this.face, normal, 0);
    const scale = 1 / (Math.abs(normal[0]) + Math.abs(normal[1]) + Math.abs(normal[2]));
    normal[0] *= scale, normal[1] *= scale, normal[2] *= scale, normal[3] *= scale;
    this.#normalOf = this.face;
    return normal;
  }

  /** Makes a normal unit, on the side of its face that is seen. Unlike `evert`, this leaves no seam. */
  #turnToViewer(corner: Float64Array, clockwise: boolean): void {
    const x = corner[NORMAL], y = corner[NORMAL + 1], z = corner[NORMAL + 2];
    const n = this.#normalOfFace(), behind = clockwise !== this.#mirrors;
    const sign = x * n[0] + y * n[1] + z * n[2] < 0 === behind ? 1 : -1;
    const scale = sign / Math.sqrt(x * x + y * y + z * z);
    corner[NORMAL] = x * scale, corner[NORMAL + 1] = y * scale, corner[NORMAL + 2] = z * scale;
  }

  /** Puts the vertex in the corner, and takes it and the corner's normal to the world. */
  #move(vertex: number, corner: Float64Array): void {
    const { positions: p, w: ws } = this.#surface.mesh, m = this.#points, n = this.#planes;
    const x = p[3 * vertex], y = p[3 * vertex + 1], z = p[3 * vertex + 2], w = ws ? ws[vertex] : 1;
    const a = corner[NORMAL], b = corner[NORMAL + 1], c = corner[NORMAL + 2];
    const height = a * x + b * y + c * z;
    const d = w === 1
      ? -height
      : this.#surface.isUnbounded
      ? lastOfPlane(corner, this.#normalOfFace())
      : -height / w;
    if (this.#toWorld === IDENTITY) {
      corner[POSITION] = x, corner[POSITION + 1] = y, corner[POSITION + 2] = z;
      corner[POSITION + 3] = w, corner[NORMAL + 3] = d;
      return;
    }
    for (let k = 0; k < 4; k++) {
      corner[POSITION + k] = x * m[k] + y * m[4 + k] + z * m[8 + k] + w * m[12 + k];
      corner[NORMAL + k] = a * n[k] + b * n[4 + k] + c * n[8 + k] + d * n[12 + k];
    }
  }

  /** Gives the corners their s and t; false if one has none. */
  #placeTexture(): boolean {
    const { uvs, cornerUvs, faces } = this.#surface.mesh, m = this.#textureMatrix;
    for (let k = 0, at = 3 * this.#triangle; k < 3; k++, at++) {
      const place = this.#triangles.corners?.[at] ?? at, corner = this.#corners[k];
      const byCorner = cornerUvs !== undefined && !Number.isNaN(cornerUvs[2 * place]);
      const values = byCorner ? cornerUvs : uvs, i = 2 * (byCorner ? place : faces.indices[place]);
      if (!values || !Number.isFinite(values[i] + values[i + 1])) return false;
      const s = values[i], t = values[i + 1], w = s * m[3] + t * m[7] + m[15];
      corner[UV] = (s * m[0] + t * m[4] + m[12]) / w;
      corner[UV + 1] = (s * m[1] + t * m[5] + m[13]) / w;
    }
    return true;
  }

  colorAt(weights: Float64Array): number {
    if (this.#cut) widen(weights, this.#part);
    const a = this.#corners[0], b = this.#corners[1], c = this.#corners[2];
    const u = weights[0], v = weights[1], w = weights[2];
    if (this.#lightsPixels || this.#textured) return this.#detailAt(weights);
    return packColor(
      u * a[0] + v * b[0] + w * c[0],
      u * a[1] + v * b[1] + w * c[1],
      u * a[2] + v * b[2] + w * c[2],
      u * a[3] + v * b[3] + w * c[3],
    );
  }

  #detailAt(weights: Float64Array): number {
    const a = this.#corners[0], b = this.#corners[1], c = this.#corners[2], out = this.#fragment;
    const u = weights[0], v = weights[1], w = weights[2], finish = this.#finish;
    for (let k = 0, end = this.#lightsPixels ? POINT_SIZE : 4; k < end; k++) {
      out[k] = u * a[k] + v * b[k] + w * c[k];
    }
    if (this.#lightsPixels) finish.lamp!.light(out);
    if (this.#textured) {
      const bs = b[UV] - a[UV], bt = b[UV + 1] - a[UV + 1];
      const cs = c[UV] - a[UV], ct = c[UV + 1] - a[UV + 1];
      out[4] = a[UV] + v * bs + w * cs, out[5] = a[UV + 1] + v * bt + w * ct;
      out[6] = weights[3] * Math.abs(bs * ct - bt * cs) / 2;
      finish.sampler!.apply(out);
    }
    const alpha = finish.transparent ? clamped(out[3]) : 1;
    return packColor(clamped(out[0]), clamped(out[1]), clamped(out[2]), alpha);
  }
}

/** Turns weights in a part of a triangle into weights in the whole. */
function widen(weights: Float64Array, p: Float64Array): void {
  const u = weights[0], v = weights[1], w = weights[2];
  for (let k = 0; k < 3; k++) weights[k] = u * p[k] + v * p[3 + k] + w * p[6 + k];
  weights[3] *= Math.abs((p[3] - p[0]) * (p[7] - p[1]) - (p[4] - p[1]) * (p[6] - p[0]));
}
