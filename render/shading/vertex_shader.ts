/** Gathers the colour, normal and texture coordinates of a corner, and takes it to the world. */

import { UV_SETS } from "../../geometry/model/attributes.ts";
import type { Floats } from "../../geometry/model/geom.ts";
import { determinant, IDENTITY } from "../../geometry/math/matrix.ts";
import {
  dotAt,
  multiplyPointInto,
  multiplyUvInto,
  polygonNormalInto,
} from "../../geometry/math/packed.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import type { CreasedNormals } from "../../geometry/mesh/normals.ts";
import type { SampleBuffer } from "../raster/sample_buffer.ts";
import type { CornerNormals, Crease, Surface } from "../setup/surface.ts";
import { clamped, NORMAL, POSITION, UV } from "./fragment.ts";
import type { ShadingMaterial } from "./material.ts";
import { facePlane, planeMatrix } from "../../geometry/spaces/planes.ts";

/** Copies a normal into a fragment, unless it is missing, zero or not finite. */
function takeNormal(normals: Floats | undefined, index: number, out: Float64Array): boolean {
  if (!normals) return false;
  const x = out[NORMAL] = normals[3 * index], y = out[NORMAL + 1] = normals[3 * index + 1];
  const z = out[NORMAL + 2] = normals[3 * index + 2], square = x * x + y * y + z * z;
  return square > 0 && square < Infinity;
}

/** Copies a colour into a fragment, unless it is missing. */
function takeColor(colors: Floats | undefined, index: number, out: Float64Array): boolean {
  if (!colors || Number.isNaN(colors[4 * index])) return false;
  for (let k = 0; k < 4; k++) out[k] = colors[4 * index + k];
  return true;
}

/** Writes the parts of a fragment, for one copy of a mesh at a time. */
export class VertexShader {
  /** Whether the copy is a mirror image. */
  mirrors = false;
  /** How much a physically based copy is enlarged, on the whole. */
  scale = 1;
  #surface!: Surface;
  #leaf!: Leaf;
  #material!: ShadingMaterial;
  #crease: Crease | undefined;
  #computed: CreasedNormals | undefined;
  #creased: CornerNormals | undefined;
  /** For each set of texture coordinates: those of vertices, and those of corners. */
  readonly #uvs: (Floats | undefined)[] = [];
  /** To the world, for points and for tangent planes. */
  readonly #pointMatrix = new Float64Array(16);
  readonly planeMatrix: Float64Array = new Float64Array(16);
  /** The plane of the face `#planeFace`. */
  readonly #plane = new Float64Array(4);
  #planeFace = -1;

  use(
    surface: Surface,
    leaf: Leaf,
    material: ShadingMaterial,
    crease?: Crease,
  ): void {
    this.#surface = surface, this.#leaf = leaf, this.#material = material, this.#crease = crease;
    this.#planeFace = -1, this.#computed = this.#creased = undefined;
    for (let k = 0; k < 16; k++) this.#pointMatrix[k] = leaf.matrix[k];
    this.mirrors = planeMatrix(leaf.matrix, this.planeMatrix);
    if (material.physical) this.scale = Math.cbrt(Math.abs(determinant(leaf.matrix)));
    for (let set = 0; set < (material.physical ? UV_SETS.length : 1); set++) {
      const { vertices, corners } = UV_SETS[set];
      this.#uvs[2 * set] = surface.mesh[vertices], this.#uvs[2 * set + 1] = surface.mesh[corners];
    }
  }

  /** Whether a vertex has the same colour in all its faces, and unless on a crease the same normal. */
  isSeamless(): boolean {
    const { mesh } = this.#surface, { smooth, forcesColor } = this.#material;
    return smooth && !mesh.faceMaterials && (!mesh.faceColors || forcesColor) &&
      !mesh.cornerNormals;
  }

  /** The normals of vertices, where they are smooth. Any that must be computed are, in `buffers`. */
  vertexNormals(buffers?: SampleBuffer): CreasedNormals | undefined {
    const surface = this.#surface, { normals, cornerNormals } = surface.mesh;
    const { smooth, smoothsFacets, reflection } = this.#material;
    if (!smooth || !reflection || cornerNormals || surface.isUnbounded) return undefined;
    if (normals) return { values: normals };
    return smoothsFacets
      ? this.#computed ??= surface.smoothNormals(this.#crease, buffers)
      : undefined;
  }

  /** Whether the mesh gives a vertex a normal on the back of a face, where no computed one is. */
  pointsBack(face: number, vertex: number): boolean {
    const { normals } = this.#surface.mesh;
    return normals !== undefined && dotAt(normals, 3 * vertex, this.#planeOf(face), 0) < 0;
  }

  /** The base colour of a vertex in a face. */
  writeColor(face: number, vertex: number, out: Float64Array): void {
    const { mesh: { colors, faceColors, faces }, provokingCorner } = this.#surface;
    const { base, blends, forcesColor, forcesAlpha, transparent } = this.#material;
    const hasOwn = blends
      ? takeColor(colors, vertex, out) || takeColor(faceColors, face, out)
      : takeColor(faceColors, face, out) ||
        takeColor(colors, faces.indices[faces.offsets[face] + provokingCorner], out);
    if (!hasOwn || forcesColor) out[0] = base[0], out[1] = base[1], out[2] = base[2];
    out[3] = !transparent ? 1 : hasOwn && !forcesAlpha ? clamped(out[3]) : base[3];
  }

  /** The normal at a corner, in the mesh's coordinates. Returns whether it is the vertex's own. */
  writeNormal(face: number, corner: number, vertex: number, out: Float64Array): boolean {
    const surface = this.#surface, { cornerNormals, normals } = surface.mesh;
    if (this.#material.smooth) {
      if (takeNormal(cornerNormals, corner, out)) return false;
      if (takeNormal(normals, vertex, out)) return true;
      if (!surface.isUnbounded && this.#material.smoothsFacets) {
        const { values, rough } = this.#computed ??= surface.smoothNormals(this.#crease);
        const isRough = rough !== undefined && rough[vertex] === 1;
        const creased = isRough && (this.#creased ??= surface.cornerNormals(this.#crease));
        if (creased && takeNormal(creased.values, creased.find(face, corner), out)) return false;
        if (takeNormal(values, vertex, out)) return !isRough;
      }
    }
    takeNormal(this.#planeOf(face), 0, out);
    return false;
  }

  /**
   * Makes the normal unit, on one side of its face. Unlike `evert`, this leaves no seam. `isOwn` is
   * what `writeNormal` returned.
   */
  orientNormal(face: number, toBack: boolean, isOwn: boolean, out: Float64Array): void {
    const isFront = isOwn && this.#surface.mesh.normals === undefined;
    const sign = (!isFront && dotAt(out, NORMAL, this.#planeOf(face), 0) < 0) === toBack ? 1 : -1;
    const scale = sign / Math.sqrt(dotAt(out, NORMAL, out, NORMAL));
    out[NORMAL] *= scale, out[NORMAL + 1] *= scale, out[NORMAL + 2] *= scale;
  }

  /** Writes the position of a vertex, and takes it and the normal to the world. `face` may be −1. */
  writePosition(face: number, vertex: number, out: Float64Array): void {
    const { positions: p, w: ws } = this.#surface.mesh;
    const x = p[3 * vertex], y = p[3 * vertex + 1], z = p[3 * vertex + 2], w = ws ? ws[vertex] : 1;
    const a = out[NORMAL], b = out[NORMAL + 1], c = out[NORMAL + 2];
    let d = -(a * x + b * y + c * z);
    if (w !== 1 && this.#surface.isUnbounded && face >= 0) {
      // Where w may be 0, d is to the normal as that of the face's plane is to its own.
      const plane = this.#planeOf(face);
      d = plane[3] * dotAt(out, NORMAL, plane, 0) / dotAt(plane, 0, plane, 0);
    } else if (w !== 1) d /= w;
    if (this.#leaf.matrix === IDENTITY) {
      out[POSITION] = x, out[POSITION + 1] = y, out[POSITION + 2] = z, out[POSITION + 3] = w;
      out[NORMAL + 3] = d;
    } else {
      out[POSITION + 3] = multiplyPointInto(out, POSITION, x, y, z, w, this.#pointMatrix);
      out[NORMAL + 3] = multiplyPointInto(out, NORMAL, a, b, c, d, this.planeMatrix);
    }
  }

  /** Writes the texture coordinates of a corner, from one of the mesh's sets; false if it has none. */
  writeUv(corner: number, out: Float64Array, set = 0, to: number = UV): boolean {
    const { mesh } = this.#surface, m = this.#leaf.textureMatrix;
    const uvs = this.#uvs[2 * set], cornerUvs = this.#uvs[2 * set + 1];
    const byCorner = cornerUvs !== undefined && !Number.isNaN(cornerUvs[2 * corner]);
    const values = byCorner ? cornerUvs : uvs;
    const i = 2 * (byCorner ? corner : mesh.faces.indices[corner]);
    if (!values || !Number.isFinite(values[i] + values[i + 1])) return false;
    multiplyUvInto(out, to, values, i, m);
    return true;
  }

  /** Writes a corner's unit tangent in the world, and its bitangent's sign; false if it has none. */
  writeTangent(corner: number, out: Float64Array, to: number): boolean {
    const { tangents, cornerTangents, faces } = this.#surface.mesh;
    const byCorner = cornerTangents !== undefined && !Number.isNaN(cornerTangents[4 * corner]);
    const t = byCorner ? cornerTangents : tangents;
    if (!t) return false;
    const i = 4 * (byCorner ? corner : faces.indices[corner]);
    multiplyPointInto(out, to, t[i], t[i + 1], t[i + 2], 0, this.#pointMatrix);
    const unit = 1 / Math.sqrt(dotAt(out, to, out, to));
    for (let k = 0; k < 3; k++) out[to + k] *= unit;
    out[to + 3] = t[i + 3] < 0 === this.mirrors ? 1 : -1;
    return unit < Infinity;
  }

  /** Colours a point of a cloud, as the bit of surface that its normal makes it if it has one. */
  shadePoint(vertex: number, out: Float64Array): void {
    const { colors, normals } = this.#surface.mesh;
    const { base, forcesColor, reflection } = this.#material;
    if (forcesColor || !takeColor(colors, vertex, out)) out.set(base);
    if (!takeNormal(normals, vertex, out)) return;
    this.writePosition(-1, vertex, out);
    reflection?.shade(out);
  }

  #planeOf(face: number): Float64Array {
    const plane = this.#plane;
    if (this.#planeFace === face) return plane;
    const { points, mesh, isUnbounded } = this.#surface, { offsets, indices } = mesh.faces;
    if (isUnbounded) facePlane(mesh, face, plane);
    else polygonNormalInto(plane, 0, points, indices, offsets[face], offsets[face + 1]);
    // The plane w = 0 is tilted unseen, so that three numbers can carry its normal.
    if (isUnbounded && plane[0] === 0 && plane[1] === 0) plane[2] ||= 1e-12 * plane[3];
    const scale = 1 / (Math.abs(plane[0]) + Math.abs(plane[1]) + Math.abs(plane[2]));
    for (let k = 0; k < 4; k++) plane[k] *= scale;
    this.#planeFace = face;
    return plane;
  }
}
