/** A shape as indexed triangles, segments and points, with the corners that the rasterizer shades. */

import { List, type NumberArray } from "../../core/lists.ts";
import { IDENTITY, type Matrix, multiply, type Vec3 } from "../../geometry/math/matrix.ts";
import { byAxis } from "../../geometry/math/vector.ts";
import { type Appearance, texturesOf } from "../../geometry/model/appearance.ts";
import { gather } from "../../geometry/model/cells.ts";
import type { Field, Vertices } from "../../geometry/model/geom.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { vertexCount } from "../../geometry/model/select.ts";
import type { Leaf } from "../../geometry/model/walk.ts";
import { resample } from "../../geometry/probe/resample.ts";
import { scaling } from "../../geometry/transform/motions.ts";
import type { RectilinearLayout, UniformLayout, Volume } from "../../geometry/volume/volume.ts";
import { END, START } from "../raster/line_rasterizer.ts";
import { drawLines, type Pen } from "../raster/lines.ts";
import type { Style } from "../setup/draw_list.ts";
import type { Surface } from "../setup/surface.ts";
import type { View } from "../setup/view.ts";
import { gridMatrix } from "../setup/voxels.ts";
import { clamped, COLOR, FRAGMENT_SIZE, NORMAL, POSITION, UV } from "../shading/fragment.ts";
import type { Materials } from "../shading/material.ts";
import { VertexShader } from "../shading/vertex_shader.ts";
import type { Batch, Column, PageCloud, PageField, Part } from "./types.ts";

/** What all the shapes of a page share. */
export interface Stage {
  readonly view: View;
  readonly style: Style;
  readonly materials: Materials;
  /** The number of the look of faces that have the appearance `own`, or none. */
  faceLook(leaf: Leaf, own: Appearance | undefined, hasUvs: boolean): number;
  /** That of lines and points. */
  readonly strokeLook: number;
}

/** Where the numbers of a vertex are in its row. */
const ROW = { position: 0, normal: 4, color: 8, uv: 12, size: 16 } as const;
/** Where the second set of texture coordinates is, past the end of a fragment. */
const UV1 = FRAGMENT_SIZE;
/** The latest vertices at one place that a corner is compared with; the apex of a cone has many. */
const SEARCHED = 8;
/** Steps in a unit of a normal: a tenth of a degree. They are stored 64 times as large. */
const NORMAL_STEPS = 511;

/** The middle of a shape and its size. */
type Frame = { readonly center: Vec3; readonly size: number };

function frameOf({ box, isUnbounded }: Surface): Frame {
  if (isUnbounded) return { center: [0, 0, 0], size: 1 };
  return { center: byAxis((k) => box[k]), size: Math.max(...box.subarray(3)) || 1 };
}

/** Floats in 32 bits, where those can hold them. */
function narrowed(values: NumberArray): NumberArray {
  if (!(values instanceof Float64Array)) return values;
  const narrow = Float32Array.from(values);
  const isLost = (x: number, i: number) =>
    Number.isInteger(x) ? narrow[i] !== x : Math.abs(narrow[i] - x) > 1e-7 * Math.abs(x);
  return values.some(isLost) ? values : narrow;
}

/** Gathers elements corner by corner. Corners that are alike share a vertex. */
class PartBuilder {
  readonly #surface: Surface;
  readonly #frame: Frame;
  /** For each vertex of the mesh, its latest row in any builder. */
  readonly #latest: Int32Array;
  readonly #rows = new List(Float32Array);
  /** For each row, the vertex of the mesh and the row of that vertex before it. */
  readonly #sources = new List(Int32Array);
  readonly #earlier = new List(Int32Array);
  readonly #indices = new List(Uint32Array);
  /** The face of each triangle. */
  readonly faces = new List(Uint32Array);

  constructor(surface: Surface, latest: Int32Array) {
    this.#surface = surface, this.#frame = frameOf(surface), this.#latest = latest;
  }

  /** Adds a corner, given as a fragment in the mesh's coordinates, of a `vertex` or −1. */
  add(fragment: Float64Array, vertex: number): void {
    const { center, size } = this.#frame, at = this.#rows.length, w = fragment[POSITION + 3];
    const rows = this.#rows.reserve(ROW.size), sources = this.#sources, earlier = this.#earlier;
    let offset = fragment[NORMAL + 3];
    for (let k = 0; k < 3; k++) {
      rows[at + k] = (fragment[POSITION + k] - center[k] * w) / size;
      rows[at + ROW.normal + k] = fragment[NORMAL + k], offset += fragment[NORMAL + k] * center[k];
    }
    rows[at + 3] = w, rows[at + ROW.normal + 3] = offset / size;
    for (let k = 0; k < 4; k++) rows[at + ROW.color + k] = 255 * clamped(fragment[COLOR + k]) + 0.5;
    for (let k = 0; k < 4; k++) rows[at + ROW.uv + k] = fragment[k < 2 ? UV + k : UV1 + k - 2] ?? 0;
    const latest = this.#latest[vertex] ?? -1;
    const first = latest < sources.length && sources.array[latest] === vertex ? latest : -1;
    for (let row = first, left = SEARCHED; row >= 0 && left--; row = earlier.array[row]) {
      let k: number = ROW.normal;
      while (k < ROW.size && rows[ROW.size * row + k] === rows[at + k]) k++;
      if (k === ROW.size) return this.#indices.push(row);
    }
    if (vertex >= 0) this.#latest[vertex] = sources.length;
    this.#indices.push(sources.length), sources.push(vertex), earlier.push(first);
    this.#rows.length += ROW.size;
  }

  #column<T extends NumberArray>(type: new (n: number) => T, from: number, width: number) {
    const count = this.#sources.length, values = new type(width * count), rows = this.#rows.array;
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < width; k++) values[width * i + k] = rows[ROW.size * i + from + k];
    }
    return { width, values };
  }

  #normals(): Column {
    if (this.#surface.mesh.w) return this.#column(Float32Array, ROW.normal, 4);
    const { values: exact } = this.#column(Float32Array, ROW.normal, 3);
    const values = new Int16Array(exact.length);
    for (let at = 0; at < exact.length; at += 3) {
      const scale = NORMAL_STEPS / Math.hypot(exact[at], exact[at + 1], exact[at + 2]);
      for (let k = at; k < at + 3; k++) values[k] = 64 * Math.round(scale * exact[k]);
    }
    return { width: 3, values };
  }

  #fields(): PageField[] {
    const vertices = Uint32Array.from(this.#sources.toArray()), faces = this.faces.toArray();
    if (this.#sources.array[0] < 0) return [];
    const isKnown = ({ on }: Field) => on === "points" || faces.length > 0;
    return (this.#surface.mesh.fields ?? []).filter(isKnown).map((field) => {
      const { name, on, components: width } = field, items = on === "points" ? vertices : faces;
      return { name, on, width, values: narrowed(gather(field.values, width, items)) };
    });
  }

  finish(corners: number, has: { normals?: boolean; uvs?: number }): Omit<Part, "look"> {
    const colors = this.#column(Uint8Array, ROW.color, 4), bytes = colors.values;
    return {
      indices: { width: corners, values: this.#indices.toArray() },
      positions: this.#column(Float32Array, ROW.position, this.#surface.mesh.w ? 4 : 3),
      normals: has.normals ? this.#normals() : undefined,
      colors: bytes.some((byte, at) => byte !== bytes[at & 3]) ? colors : undefined,
      color: [...bytes.subarray(0, 4)],
      uvs: has.uvs ? this.#column(Float32Array, ROW.uv, has.uvs) : undefined,
      fields: this.#fields(),
    };
  }
}

function isFiniteAt({ positions: p, w }: Vertices, vertex: number): boolean {
  return Number.isFinite(
    p[3 * vertex] + p[3 * vertex + 1] + p[3 * vertex + 2] + (w?.[vertex] ?? 0),
  );
}

/** One part for each material, and another for those of its faces that lack texture coordinates. */
function faceParts(surface: Surface, leaf: Leaf, stage: Stage, latest: Int32Array): Part[] {
  const { mesh } = surface, { vertices, corners, sources } = surface.triangles();
  const { crease, perPixel } = stage.style, shader = new VertexShader();
  const builders = new Map<number, PartBuilder>(), parts = new Map<PartBuilder, () => Part>();
  const fragments = [0, 1, 2].map(() => new Float64Array(UV1 + 2));
  const cornerAt = (at: number): number => corners ? corners[at] : at;
  let index = NaN, hasMaps = false, material = stage.materials.of(leaf.appearance);
  for (let first = 0; first < vertices.length; first += 3) {
    const face = sources ? sources[first / 3] : first / 3;
    if (index !== (index = mesh.faceMaterials?.[face] ?? -1)) {
      material = stage.materials.of(leaf.appearance, mesh.materials?.[index], leaf.lightFrames);
      shader.use(surface, leaf, material, crease);
      const looks = [leaf.appearance, mesh.materials?.[index] ?? {}];
      hasMaps = !!material.physical && looks.flatMap(texturesOf).length > 0;
    }
    let isDrawn = material.face, uvs = !!material.sampler || hasMaps;
    for (let k = 0; k < 3; k++) {
      isDrawn &&= isFiniteAt(mesh, vertices[first + k]);
      uvs &&= shader.writeUv(cornerAt(first + k), fragments[k]);
    }
    if (!isDrawn) continue;
    const normals = !!material.reflection, own = mesh.materials?.[index];
    const hasTwoSets = uvs && !!material.physical && !!(mesh.uvs1 ?? mesh.cornerUvs1);
    const builder = remembered(builders, 2 * index + +uvs, () => {
      const made = new PartBuilder(surface, latest), look = stage.faceLook(leaf, own, uvs);
      parts.set(
        made,
        () => ({ ...made.finish(3, { normals, uvs: hasTwoSets ? 4 : 2 * +uvs }), look }),
      );
      return made;
    });
    builder.faces.push(face);
    for (let k = 0; k < 3; k++) {
      const vertex = vertices[first + k], out = fragments[k];
      if (!uvs) out[UV] = out[UV + 1] = 0;
      if (!hasTwoSets || !shader.writeUv(cornerAt(first + k), out, 1, UV1)) out.fill(0, UV1);
      shader.writeColor(face, vertex, out);
      if (normals) {
        const isOwn = shader.writeNormal(face, cornerAt(first + k), vertex, out);
        if (perPixel || material.physical) shader.orientNormal(face, false, isOwn, out);
      } else out.fill(0, NORMAL, NORMAL + 4);
      shader.writePosition(normals ? face : -1, vertex, out);
      builder.add(out, vertex);
    }
  }
  return [...parts.values()].map((finish) => finish());
}

/** Keeps what is drawn with it. */
class Recorder implements Pen {
  readonly #builders = new Map<string, [PartBuilder, number, number, boolean]>();
  readonly #ends = [START, END].map(() =>
    new Float64Array(FRAGMENT_SIZE).fill(1, COLOR, COLOR + 4)
  );
  readonly #vertices = [-1, -1];
  readonly #newBuilder: () => PartBuilder;
  #width = 1;

  constructor(newBuilder: () => PartBuilder) {
    this.#newBuilder = newBuilder;
  }

  setWidth(pixels: number): void {
    this.#width = pixels;
  }

  setPoint(end: number, x: number, y: number, z: number, w: number, vertex = -1): void {
    if (end !== START && end !== END) return;
    const out = this.#ends[+(end === END)];
    out[POSITION] = x, out[POSITION + 1] = y, out[POSITION + 2] = z, out[POSITION + 3] = w;
    this.#vertices[+(end === END)] = vertex;
  }

  setVertex(end: number, { positions: p, w }: Vertices, i: number): void {
    this.setPoint(end, p[3 * i], p[3 * i + 1], p[3 * i + 2], w ? w[i] : 1, i);
  }

  setColor(end: number, colors: ArrayLike<number>, at: number): void {
    for (let k = 0; k < 3; k++) this.#ends[+(end === END)][COLOR + k] = colors[at + k];
  }

  isInView(): boolean {
    return true;
  }

  drawSegment(isEdge: boolean): void {
    this.#record(2, isEdge);
  }

  drawPoint(): void {
    this.#record(1, false);
  }

  #record(corners: number, isEdge: boolean): void {
    for (let k = 0; k < corners; k++) {
      const p = this.#ends[k];
      if (!Number.isFinite(p[POSITION] + p[POSITION + 1] + p[POSITION + 2] + p[POSITION + 3])) {
        return;
      }
    }
    const key = `${corners} ${this.#width} ${isEdge} ${this.#vertices[0] < 0}`;
    const make = (): [PartBuilder, number, number, boolean] => {
      return [this.#newBuilder(), corners, this.#width, isEdge];
    };
    const [builder] = remembered(this.#builders, key, make);
    for (let k = 0; k < corners; k++) builder.add(this.#ends[k], this.#vertices[k]);
  }

  parts(look: number): Part[] {
    return [...this.#builders.values()].map(([builder, corners, strokeWidth, isEdge]) => (
      { ...builder.finish(corners, {}), strokeWidth, isEdge, look }
    ));
  }
}

/** A cloud whose points are lit by their normals, as only our own style has it. */
function litCloud(
  surface: Surface,
  leaf: Leaf,
  stage: Stage,
  latest: Int32Array,
): Part | undefined {
  const { mesh } = surface, { perPixel, pointSize } = stage.style, { appearance } = leaf;
  const material = stage.materials.of(appearance, undefined, leaf.lightFrames);
  const isCloud = !mesh.faces.indices.length && !mesh.lines?.indices.length;
  if (!perPixel || !mesh.normals || !isCloud || !material.reflection) return undefined;
  const builder = new PartBuilder(surface, latest), shader = new VertexShader();
  const out = new Float64Array(FRAGMENT_SIZE);
  shader.use(surface, leaf, { ...material, reflection: undefined });
  for (let vertex = 0; vertex < latest.length; vertex++) {
    if (!isFiniteAt(mesh, vertex)) continue;
    shader.shadePoint(vertex, out), shader.writePosition(-1, vertex, out);
    builder.add(out, vertex);
  }
  const strokeWidth = pointSize ?? appearance.linewidth ?? 1;
  const look = stage.faceLook(leaf, undefined, false);
  return { ...builder.finish(1, { normals: true }), strokeWidth, look };
}

/** All that is drawn of a shape under the appearance of `placed`, whatever its matrix. */
export function partsOf(
  surface: Surface,
  placed: Leaf,
  stage: Stage,
): Pick<Batch, "parts" | "frame" | "extent"> {
  const { view, style: { pointSize } } = stage, { center, size } = frameOf(surface);
  const leaf = { ...placed, matrix: IDENTITY }, { appearance } = leaf;
  const latest = new Int32Array(vertexCount(surface.mesh)).fill(-1);
  const parts = faceParts(surface, leaf, stage, latest);
  const cloud = appearance.vect !== false && litCloud(surface, leaf, stage, latest);
  if (cloud) parts.push(cloud);
  const pen = new Recorder(() => new PartBuilder(surface, latest));
  const stroked = cloud ? { ...placed, appearance: { ...appearance, vect: false } } : placed;
  drawLines(pen, { surface, leaf: stroked, view, pointSize });
  parts.push(...pen.parts(stage.strokeLook));
  const frame: Matrix = [size, 0, 0, 0, 0, size, 0, 0, 0, 0, size, 0, ...center, 1];
  const isBoxed = !surface.isUnbounded && !appearance.normal;
  return {
    parts: parts.filter(({ indices }) => indices.values.length > 0),
    frame,
    extent: isBoxed ? byAxis((k) => surface.box[3 + k] / size) : undefined,
  };
}

/** The most voxels along a side. */
const MOST_VOXELS = 128;

/** A grid from `toVoxels` with even steps and values at its points, as a texture has them. */
export function cloudOf(voxels: Volume, limits: Style["limits"]): Omit<PageCloud, "copies"> {
  const layout = voxels.layout as UniformLayout | RectilinearLayout;
  const isEven = layout.type === "uniform" && voxels.fields!.every(({ on }) => on === "points");
  const size = byAxis((k) => Math.min((isEven ? 1 : 4) * (layout.size[k] - 1) + 1, MOST_VOXELS));
  const grid = isEven && size.every((n, k) => n === layout.size[k])
    ? voxels
    : resample(voxels, { size }, { method: "linear", fields: ["place"], limits }) as Volume;
  const places = grid.fields![0].values, values = new Uint8Array(places.length);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isNaN(places[i])) values[i] = 1.5 + 254 * clamped(places[i]);
  }
  const box = multiply(scaling(byAxis((k) => size[k] - 1)), gridMatrix(grid.layout)!);
  return { size, box, places: { width: 1, values } };
}
