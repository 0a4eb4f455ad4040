/**
 * Colours the triangles of a mesh. Nothing is lit until a sample of it is seen, and a colour depends
 * only on the triangle, the side that is seen and the barycentric weights, in whatever order asked.
 */

import { determinant, isAffine } from "../../geometry/math/matrix.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import type { CreasedNormals } from "../../geometry/mesh/normals.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { SampleBuffer } from "../raster/sample_buffer.ts";
import type { Style } from "../setup/draw_list.ts";
import type { Surface, Triangles } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { BlinnPhong } from "./blinn_phong.ts";
import {
  clamped,
  COLOR,
  FOOTPRINT,
  FRAGMENT_SIZE,
  mixLevels,
  NORMAL,
  packColor,
  packLevels,
  POSITION,
  unpackLevels,
  UV,
} from "./fragment.ts";
import type { ShadingMaterial } from "./material.ts";
import type { PhysicalShader } from "./physical_shader.ts";
import { VertexShader } from "./vertex_shader.ts";

/** The low bits of an entry in the list of drawn triangles, above which is its number. */
export const CLOCKWISE = 1, TINY = 2, FLAGS = 2;

/** More than a weight loses as a single, so that pixels on the border of two texels all take the same. */
const NUDGE = 1e-6;

/** What the kernel needs to light a triangle at each pixel. */
export interface Phong {
  readonly lamps: Float32Array;
  /** At each corner: the normal, then red, green and blue. */
  readonly corners: Float32Array;
  /** As a byte. Absent if `colorAt` has still to find it, or to put a texture on the lit colour. */
  readonly alpha: number | undefined;
}

/** What it needs to light all the vertices of a copy. */
export interface VertexLighting extends CreasedNormals {
  readonly lamps: Float32Array;
  readonly points: Floats;
  readonly colors: Floats | undefined;
  readonly base: Float64Array;
  /** To the world, for tangent planes. */
  readonly planeMatrix: Float64Array;
  /** In the mesh's coordinates, scaled so that the mesh is about 1 away; absent if normals are not turned. */
  readonly eye: Float64Array | undefined;
  /** 1 or −1 as a triangle that runs counter-clockwise shows its front or back, if that matters; else 0. */
  readonly sign: number;
}

/** What the rasterizer asks for colours, once a sample of a triangle turns out to be seen. */
export interface Shader {
  /** Gets ready for the triangle of this number, which may be only a few pixels wide; false drops it. */
  begin(triangle: number, clockwise: boolean, isTiny: boolean): boolean;
  /**
   * The packed colour at a point. It has three weights that sum to 1, then the share of the
   * triangle that a pixel covers there. `lit` is the packed colour that came of `phong`.
   */
  colorAt(weights: Float64Array, lit?: number): number;
  /** How much more than its alpha says that colour lets through of red, green and blue, packed; for glass. */
  lastTint?(): number;
  /** After `begin`, whether no colour is translucent. */
  readonly isOpaque?: boolean;
  /** After `begin`, what `colorAt` lights by, if the kernel can do that. */
  readonly phong?: Phong;
  /** After `begin`, the face being drawn, or -1. */
  readonly face: number;
  /** After `begin`, whether `colorAt` is the same everywhere. */
  readonly isUniform: boolean;
  /** After `begin`, three colours from `packLevels`, if `colorAt` only mixes them (Gouraud, 1971). */
  readonly gouraud?: Int32Array;
}

/** The shader for faces. */
export class SurfaceShader implements Shader {
  face = -1;
  isUniform = false;
  gouraud: Int32Array | undefined = undefined;
  isOpaque = true;
  phong: Phong | undefined = undefined;
  readonly #vertexShader = new VertexShader();
  #style: Style = {};
  #view!: View;
  #cameraMirrors = false;
  #surface!: Surface;
  #triangles!: Triangles;
  #leaf!: Leaf;
  #material!: ShadingMaterial;
  #lamps: Float32Array | undefined;
  readonly #phong = {
    lamps: new Float32Array(0) as Float32Array,
    corners: new Float32Array(18),
    alpha: undefined as number | undefined,
  };
  readonly #eye = new Float64Array(4);
  /** Whether normals are turned to the side that is seen, and all but tiny triangles lit at each pixel. */
  #isTwoSided = false;
  #lightsPixels = false;
  /** Whether a vertex with its own normal has one lit colour in all its faces, kept in `#cache`. */
  #cachesVertices = false;
  /** For each vertex 0, or its colour from `packLevels`, negated if its normal was reversed. */
  #cache = new Int32Array(0);
  #isCacheStale = true;
  #isTextured = false;
  readonly #levels = new Int32Array(3);
  readonly #corners = [0, 1, 2].map(() => new Float64Array(FRAGMENT_SIZE));
  /** Which corners of the faces those are. */
  readonly #numbers = new Int32Array(3);
  readonly #fragment = new Float64Array(FRAGMENT_SIZE);

  start(view: View, style: Style): void {
    this.#style = style,
      this.#view = view,
      this.#cameraMirrors = determinant(view.worldToCamera) < 0;
  }

  use(surface: Surface, leaf: Leaf, material: ShadingMaterial): void {
    this.#surface = surface, this.#triangles = surface.triangles();
    this.#leaf = leaf, this.#material = material, this.#isCacheStale = true;
    const { perPixel = false, crease } = this.#style,
      { reflection, physical, transparent } = material;
    this.#vertexShader.use(surface, leaf, material, crease);
    this.#isTwoSided = perPixel && !!reflection;
    this.#cachesVertices = !transparent && !physical && this.#vertexShader.isSeamless();
    this.#lamps = reflection instanceof BlinnPhong && !physical ? reflection.lamps : undefined;
    this.isOpaque = !transparent;
  }

  /** Whether culling drops what runs clockwise. In glTF, unlike OOGL, a mirror swaps front and back. */
  cullsClockwise(): boolean {
    return !this.#material.keepsFront || this.#showsBack(true);
  }

  /** Absent unless a vertex has one colour that the kernel can find. `buffers` must hold no mesh. */
  vertexLighting(buffers: SampleBuffer): VertexLighting | undefined {
    const normals = this.#vertexShader.vertexNormals(buffers), lamps = this.#lamps;
    const { sampler, forcesColor, base, reflection } = this.#material,
      { points, mesh } = this.#surface;
    if (!normals || !lamps || !this.#cachesVertices || sampler || !isAffine(this.#leaf.matrix)) {
      return;
    }
    const sign = this.#isTwoSided ? this.#showsBack(false) ? -1 : 1 : 0;
    const eye = sign || (reflection as BlinnPhong).evert ? this.#eyeInMesh() : undefined;
    const { values, rough } = normals, { planeMatrix } = this.#vertexShader;
    const colors = forcesColor ? undefined : mesh.colors;
    return { values, rough, lamps, points, colors, base, planeMatrix, eye, sign };
  }

  /** Geomview turns normals to the camera's position even in an orthographic view. */
  #eyeInMesh(): Float64Array {
    const { cameraToWorld: m, perspective } = this.#view,
      row = perspective || !this.#isTwoSided ? 12 : 8;
    const { planeMatrix: planes } = this.#vertexShader, { box } = this.#surface, eye = this.#eye;
    const sign = m[15] < 0 ? -1 : 1;
    for (let k = 0; k < 4; k++) {
      eye[k] = 0;
      for (let i = 0; i < 4; i++) eye[k] += sign * planes[4 * k + i] * m[row + i];
    }
    let size = 0;
    for (let k = 0; k < 3; k++) {
      size += Math.abs(eye[k] - eye[3] * box[k]) + Math.abs(eye[3]) * box[3 + k];
    }
    for (let k = 0; k < 4; k++) eye[k] /= size;
    return eye;
  }

  begin(triangle: number, clockwise: boolean, isTiny: boolean): boolean {
    const { sources } = this.#triangles,
      first = Math.imul(triangle, 3),
      levels = this.#levels;
    const { blends, transparent, sampler, backcull, physical } = this.#material;
    this.face = sources ? sources[triangle] : triangle;
    this.phong = undefined;
    if (physical) return this.#beginPhysical(physical, first, clockwise);
    // Vertices that lie as close as pixels do may stand for them, as in Reyes (Cook et al., 1987).
    const lightsPixels = this.#lightsPixels = this.#isTwoSided && !isTiny;
    const isTextured = this.#isTextured = sampler !== undefined && this.#writeUvs(first);
    this.isUniform = !lightsPixels && !isTextured && !blends;
    this.gouraud = lightsPixels || isTextured || transparent ? undefined : levels;
    if (lightsPixels || !this.#cachesVertices) return this.#shadeCorners(first, clockwise);
    if (this.#isCacheStale) this.#emptyCache();
    for (let k = 0; k < 3; k++) levels[k] = this.#levelsAt(first + k, clockwise);
    if (isTextured) { for (let k = 0; k < 3; k++) unpackLevels(levels[k], this.#corners[k]); }
    return !(backcull && clockwise === this.cullsClockwise());
  }

  #beginPhysical(physical: PhysicalShader, first: number, clockwise: boolean): boolean {
    const { indices } = this.#surface.mesh.faces, showsBack = this.#showsBack(clockwise);
    if (showsBack && this.#material.backcull) return false;
    this.#lightsPixels = true, this.isUniform = false, this.gouraud = undefined;
    const { face } = this, shader = this.#vertexShader;
    for (let k = 0; k < 3; k++) {
      const corner = this.#numbers[k] = this.#cornerAt(first + k), vertex = indices[corner];
      const out = this.#corners[k];
      shader.writeColor(face, vertex, out), shader.writeNormal(face, corner, vertex, out);
      shader.writePosition(face, vertex, out);
      // Only the side decides: the normals of foliage, say, may well point behind their faces.
      if (showsBack) { for (let i = NORMAL; i < NORMAL + 3; i++) out[i] = -out[i]; }
    }
    physical.begin(this.#corners, this.#numbers, shader, showsBack);
    return true;
  }

  #emptyCache(): void {
    const count = this.#surface.mesh.positions.length / 3;
    if (this.#cache.length >= count) this.#cache.fill(0, 0, count);
    else this.#cache = new Int32Array(Math.max(count, 2 * this.#cache.length));
    this.#isCacheStale = false;
  }

  #setPhong(lamps: Float32Array): void {
    const phong = this.phong = this.#phong, out = phong.corners;
    const corners = this.#corners, alpha = this.isOpaque ? 1 : corners[0][3];
    const isEven = this.isOpaque || alpha === corners[1][3] && alpha === corners[2][3];
    phong.lamps = lamps;
    phong.alpha = isEven && !this.#isTextured
      ? packColor(0, 0, 0, clamped(alpha)) >>> 24
      : undefined;
    for (let k = 0; k < 3; k++) {
      const corner = corners[k];
      for (let i = 0; i < 3; i++) {
        out[6 * k + i] = corner[NORMAL + i], out[6 * k + 3 + i] = corner[i];
      }
    }
  }

  /** Whether the side that is seen of a triangle is the back of its face. */
  #showsBack(clockwise: boolean): boolean {
    return clockwise !== (this.#vertexShader.mirrors !== this.#cameraMirrors);
  }

  /** The number among the corners of the faces, of one among those of the triangles. */
  #cornerAt(at: number): number {
    const { corners } = this.#triangles;
    return corners ? corners[at] : at;
  }

  #writeUvs(first: number): boolean {
    for (let k = 0; k < 3; k++) {
      if (!this.#vertexShader.writeUv(this.#cornerAt(first + k), this.#corners[k])) return false;
    }
    return true;
  }

  /** The lit colour of a corner, from the cache if it is there. */
  #levelsAt(at: number, clockwise: boolean): number {
    const vertex = this.#triangles.vertices[at];
    const isReversed = this.#isTwoSided &&
      this.#showsBack(clockwise) !== this.#vertexShader.pointsBack(this.face, vertex);
    const sign = isReversed ? -1 : 1, known = Math.imul(sign, this.#cache[vertex]);
    if (known > 0) return known;
    const out = this.#fragment;
    const isOwn = this.#shadeCorner(this.#cornerAt(at), vertex, clockwise, out);
    const levels = packLevels(out, COLOR, 0.5);
    if (isOwn) this.#cache[vertex] = sign * levels;
    return levels;
  }

  /** False if the triangle is culled. */
  #shadeCorners(first: number, clockwise: boolean): boolean {
    const { provokingCorner, mesh: { faces } } = this.#surface, corners = this.#corners;
    const isFlat = !this.#material.blends && !this.#lightsPixels;
    for (let k = 0; k < 3; k++) {
      const corner = isFlat
        ? faces.offsets[this.face] + provokingCorner
        : this.#cornerAt(first + k);
      if (k === 0 || !isFlat) {
        this.#shadeCorner(corner, faces.indices[corner], clockwise, corners[k]);
      } else for (let i = 0; i < 4; i++) corners[k][i] = corners[0][i];
      if (this.gouraud) this.#levels[k] = packLevels(corners[k], COLOR);
    }
    if (this.#lightsPixels && this.#lamps) this.#setPhong(this.#lamps);
    // The back of a translucent face shows through its front.
    return !(this.#material.backcull && clockwise === this.cullsClockwise()) ||
      corners[0][3] + corners[1][3] + corners[2][3] < 3;
  }

  /** Fills in a corner, and lights it unless its pixels will be. True if it has its vertex's normal. */
  #shadeCorner(corner: number, vertex: number, clockwise: boolean, out: Float64Array): boolean {
    const { face } = this, { reflection } = this.#material, shader = this.#vertexShader;
    shader.writeColor(face, vertex, out);
    if (!reflection) {
      for (let k = 0; k < 3; k++) out[k] = clamped(out[k]);
      return true;
    }
    const isOwn = shader.writeNormal(face, corner, vertex, out);
    if (this.#isTwoSided) shader.orientNormal(face, this.#showsBack(clockwise), isOwn, out);
    shader.writePosition(face, vertex, out);
    if (!this.#lightsPixels) reflection.shade(out);
    return isOwn;
  }

  colorAt(weights: Float64Array, lit?: number): number {
    if (this.gouraud) return mixLevels(this.gouraud, weights[1], weights[2]);
    if (this.#material.physical) return this.#material.physical.colorAt(weights);
    const u = weights[0], v = weights[1], w = weights[2];
    const a = this.#corners[0], b = this.#corners[1], c = this.#corners[2], out = this.#fragment;
    const { reflection, sampler, transparent } = this.#material;
    for (let k = 0; k < 4; k++) out[k] = u * a[k] + v * b[k] + w * c[k];
    if (lit !== undefined) { for (let k = 0; k < 3; k++) out[k] = (lit >> 8 * k & 255) / 255; }
    if (this.#lightsPixels && lit === undefined) {
      for (let k = POSITION; k < FRAGMENT_SIZE; k++) out[k] = u * a[k] + v * b[k] + w * c[k];
      reflection!.shade(out);
    }
    if (this.#isTextured) {
      const bs = b[UV] - a[UV], bt = b[UV + 1] - a[UV + 1];
      const cs = c[UV] - a[UV], ct = c[UV + 1] - a[UV + 1];
      out[UV] = a[UV] + v * bs + w * cs + NUDGE * (Math.abs(bs) + Math.abs(cs));
      out[UV + 1] = a[UV + 1] + v * bt + w * ct + NUDGE * (Math.abs(bt) + Math.abs(ct));
      out[FOOTPRINT] = weights[3] * Math.abs(bs * ct - bt * cs) / 2;
      sampler!.apply(out);
    }
    const alpha = transparent ? clamped(out[3]) : 1;
    return packColor(clamped(out[0]), clamped(out[1]), clamped(out[2]), alpha);
  }

  lastTint(): number {
    return this.#material.physical?.lastTint() ?? 0;
  }
}

/** Numbers for each corner of a polygon to fill: x, y, Z/W, 1/W, red, green, blue. */
export const CORNER_SIZE = 7, CORNER_COLOR = 4;

/** Mixes the colours of a fan's corners. */
export class UnlitShader implements Shader {
  readonly face = -1;
  isUniform = false;
  readonly gouraud = new Int32Array(3);
  corners: Float64Array = new Float64Array(0);

  begin(triangle: number): boolean {
    const { corners, gouraud } = this, second = CORNER_SIZE * (triangle + 1) + CORNER_COLOR;
    gouraud[0] = packLevels(corners, CORNER_COLOR), gouraud[1] = packLevels(corners, second);
    gouraud[2] = packLevels(corners, second + CORNER_SIZE);
    this.isUniform = gouraud[0] === gouraud[1] && gouraud[0] === gouraud[2];
    return true;
  }

  colorAt(weights: Float64Array): number {
    return mixLevels(this.gouraud, weights[1], weights[2]);
  }
}

/** Shades the fan that clipping left of a triangle, by asking for the same points of the whole. */
export class ClippedShader implements Shader {
  face = -1;
  isUniform = false;
  isOpaque = false;
  phong: Phong | undefined = undefined;
  /** The number of the whole triangle. */
  triangle = 0;
  readonly #whole: Shader;
  readonly #cutWeights: Float64Array;
  /** Where the weights of the second corner are; those of the third follow. */
  #second = 0;
  readonly #corners = new Float32Array(18);

  /** `cutWeights` will have three weights in the whole for each corner of the fan. */
  constructor(whole: Shader, cutWeights: Float64Array) {
    this.#whole = whole, this.#cutWeights = cutWeights;
  }

  begin(part: number, clockwise: boolean): boolean {
    const isDrawn = this.#whole.begin(this.triangle, clockwise, false);
    this.face = this.#whole.face,
      this.isUniform = this.#whole.isUniform,
      this.#second = 3 * part + 3;
    const { phong, isOpaque = false } = this.#whole;
    this.isOpaque = isOpaque, this.phong = phong && { ...phong, corners: this.#cut(phong.corners) };
    return isDrawn;
  }

  /** The numbers of `Phong` at the corners of the part. */
  #cut(whole: Float32Array): Float32Array {
    const p = this.#cutWeights;
    for (let k = 0; k < 3; k++) {
      const at = k === 0 ? 0 : this.#second + 3 * (k - 1);
      for (let i = 0; i < 6; i++) {
        this.#corners[6 * k + i] = p[at] * whole[i] + p[at + 1] * whole[6 + i] +
          p[at + 2] * whole[12 + i];
      }
    }
    return this.#corners;
  }

  colorAt(weights: Float64Array, lit?: number): number {
    const p = this.#cutWeights, i = this.#second, j = i + 3, u = weights[0], v = weights[1];
    const w = weights[2];
    for (let k = 0; k < 3; k++) weights[k] = u * p[k] + v * p[i + k] + w * p[j + k];
    weights[3] *= Math.abs((p[i] - p[0]) * (p[j + 1] - p[1]) - (p[i + 1] - p[1]) * (p[j] - p[0]));
    return this.#whole.colorAt(weights, lit);
  }

  lastTint(): number {
    return this.#whole.lastTint?.() ?? 0;
  }
}
