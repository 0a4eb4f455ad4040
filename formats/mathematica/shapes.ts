/** Gathers polygons into an OFF, and lines and points into a VECT. */

import { List } from "../../core/lists.ts";
import type { Geom, GeomBase, Mesh, Polylines } from "../../geometry/model/geom.ts";
import type { Color } from "./style.ts";

export const WHITE: Color = [1, 1, 1, 1], BLACK: Color = [0, 0, 0, 1];

/** Faces that are given the same object share the vertex. */
export interface Vertex {
  readonly position: readonly number[];
  /** Four numbers. */
  readonly color?: Color;
  readonly normal?: readonly number[];
}

/** Sets item `index` of an array in which NaN stands for the items that have none. */
function setItem(list: List<Float64Array>, index: number, item?: readonly number[]): void {
  if (!item) return;
  list.padTo(index * item.length, NaN);
  list.append(item);
}

function finished(list: List<Float64Array>, length: number): Float64Array {
  list.padTo(length, NaN);
  return list.toArray();
}

/** OOGL obeys alpha only where an appearance asks for that. */
function seeThrough(...colors: List<Float64Array>[]): GeomBase {
  const some = colors.some((list) => list.toArray().some((x, i) => i % 4 === 3 && x < 1));
  return some ? { appearance: { transparent: true } } : {};
}

export class Shapes {
  /** What is neither polygon nor line. */
  readonly others: Geom[] = [];
  readonly #positions = new List(Float64Array);
  readonly #colors = new List(Float64Array);
  readonly #normals = new List(Float64Array);
  readonly #faceColors = new List(Float64Array);
  readonly #indices = new List(Uint32Array);
  readonly #ends = new List(Uint32Array);
  readonly #numbers = new WeakMap<Vertex, number>();
  readonly #linePositions = new List(Float64Array);
  readonly #counts = new List(Int32Array);
  readonly #colorCounts = new List(Int32Array);
  readonly #palette = new List(Float64Array);

  #numberOf(vertex: Vertex): number {
    let number = this.#numbers.get(vertex);
    if (number === undefined) {
      this.#numbers.set(vertex, number = this.#positions.length / 3);
      this.#positions.append(vertex.position);
      setItem(this.#colors, number, vertex.color);
      setItem(this.#normals, number, vertex.normal);
    }
    return number;
  }

  polygon(vertices: readonly Vertex[], color?: Color): void {
    if (vertices.length === 0) return;
    for (const vertex of vertices) this.#indices.push(this.#numberOf(vertex));
    if (!vertices[0].color) setItem(this.#faceColors, this.#ends.length, color);
    this.#ends.push(this.#indices.length);
  }

  /** A line of one vertex is a point. */
  line(vertices: readonly Vertex[], color?: Color): void {
    if (vertices.length === 0) return;
    for (const { position } of vertices) this.#linePositions.append(position);
    // In a VECT a line without a colour would take that of the one before.
    const whole = color ?? (this.#palette.length > 0 ? BLACK : undefined);
    const colors = vertices[0].color ? vertices.map((v) => v.color ?? BLACK) : whole ? [whole] : [];
    for (const each of colors) this.#palette.append(each);
    this.#counts.push(vertices.length);
    this.#colorCounts.push(colors.length);
  }

  #mesh(): Mesh {
    const count = this.#positions.length / 3, offsets = new Uint32Array(this.#ends.length + 1);
    const colors = this.#colors, normals = this.#normals, faceColors = this.#faceColors;
    offsets.set(this.#ends.toArray(), 1);
    return {
      kind: "mesh",
      ...seeThrough(colors, faceColors),
      positions: this.#positions.toArray(),
      faces: { offsets, indices: this.#indices.toArray() },
      ...colors.length > 0 && { colors: finished(colors, 4 * count) },
      ...normals.length > 0 && { normals: finished(normals, 3 * count) },
      ...faceColors.length > 0 && { faceColors: finished(faceColors, 4 * this.#ends.length) },
    };
  }

  #polylines(): Polylines {
    return {
      kind: "polylines",
      positions: this.#linePositions.toArray(),
      counts: this.#counts.toArray(),
      colorCounts: this.#colorCounts.toArray(),
      palette: this.#palette.toArray(),
    };
  }

  toGeoms(): Geom[] {
    return [
      ...this.#ends.length > 0 ? [this.#mesh()] : [],
      ...this.#counts.length > 0 ? [this.#polylines()] : [],
      ...this.others,
    ];
  }
}
