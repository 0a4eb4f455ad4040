/** The bare triangles on which repair works. Their attributes are looked up once, at the end. */

import { List } from "../../../core/lists.ts";
import { norm, triangleNormalInto } from "../../math/packed.ts";
import type { EdgeTable } from "../../mesh/edges.ts";
import { buildHalfEdges, type HalfEdges, labelComponents } from "../../mesh/half_edges.ts";
import { boundsOf } from "../../model/bounds.ts";
import { gather, sequence, uniformCells } from "../../model/cells.ts";
import type { Cells, Floats } from "../../model/geom.ts";
import { compact } from "../../model/unused.ts";

/** The flag of a triangle that closes a hole. */
export const PATCH = 1;
/** Of one that is not yet known to have area and to cross no other. */
export const UNCHECKED = 2;
/** Of one that was there before the mending in hand. */
export const OLD = 4;

/** The lengths by which a model is judged. */
export interface Scale {
  /** The diagonal of its box. */
  readonly size: number;
  /** The least step between coordinates that survives saving. */
  readonly grain: number;
  /** Rounds a coordinate as saving may. */
  readonly round: (x: number) => number;
}

const normal = /* @__PURE__ */ new Float64Array(3);

export function triangleArea(p: Floats, a: number, b: number, c: number): number {
  triangleNormalInto(normal, 0, p, a, b, c);
  return norm(normal[0], normal[1], normal[2]) / 2;
}

export function edgeLength(p: ArrayLike<number>, a: number, b: number): number {
  const x = p[3 * a] - p[3 * b], y = p[3 * a + 1] - p[3 * b + 1], z = p[3 * a + 2] - p[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

export function diagonalOf(positions: Floats): number {
  const { min, max } = boundsOf(positions)!;
  return norm(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
}

/** Single precision is worked in if its steps are below this share of the model's size. */
const COARSEST = 1e-5;

/** A power of two near the model's size, and the scale of the model when it is divided by that. */
export function findScale(
  { positions }: { readonly positions: Floats },
): { unit: number; scale: Scale } {
  const { min, max } = boundsOf(positions)!, reach = Math.max(...[...min, ...max].map(Math.abs));
  const unit = 2 ** Math.max(Math.min(Math.round(Math.log2(reach)), 1000), -1000);
  const size = diagonalOf(Float64Array.of(...min, ...max).map((x) => x / unit));
  const step = 2 ** -23 * reach / unit, isSingle = step < COARSEST * size;
  const grain = isSingle ? step : Math.max(2 ** -23 * size, 2 ** -28 * step);
  return { unit, scale: { size, grain, round: isSingle ? Math.fround : (x) => x } };
}

/** Whether each edge is used once in each direction. */
export function isClosed({ forward, backward }: EdgeTable): boolean {
  for (let edge = 0; edge < forward.length; edge++) {
    if (forward[edge] !== 1 || backward[edge] !== 1) return false;
  }
  return true;
}

/** Vertices are told apart by number, so two may lie at one position for a while. */
export class Skin {
  readonly positions: Float64Array;
  readonly triangles: Uint32Array;
  /** For each triangle, the one of the input whose attributes it takes. */
  readonly sources: Uint32Array;
  readonly flags: Uint8Array;
  #faces?: Cells;
  #table?: HalfEdges;
  #shells?: Uint32Array;

  constructor(
    positions: Float64Array,
    triangles: Uint32Array,
    sources: Uint32Array,
    flags: Uint8Array = new Uint8Array(sources.length).fill(UNCHECKED),
  ) {
    this.positions = positions, this.triangles = triangles;
    this.sources = sources, this.flags = flags;
  }

  get count(): number {
    return this.sources.length;
  }

  get vertexCount(): number {
    return this.positions.length / 3;
  }

  get faces(): Cells {
    return this.#faces ??= uniformCells(this.triangles, 3);
  }

  get table(): HalfEdges {
    return this.#table ??= buildHalfEdges(this);
  }

  /** For each triangle, the first of those that it is joined to by twins. */
  get shells(): Uint32Array {
    return this.#shells ??= labelComponents(this.table);
  }

  area(triangle: number): number {
    const t = this.triangles, at = 3 * triangle;
    return triangleArea(this.positions, t[at], t[at + 1], t[at + 2]);
  }

  /** At each number in `labels`, the area of the triangles that have it. */
  areasBy(labels: Uint32Array): Float64Array {
    const areas = new Float64Array(this.count);
    for (let t = 0; t < areas.length; t++) areas[labels[t]] += this.area(t);
    return areas;
  }

  totalArea(): number {
    let sum = 0;
    for (let t = 0; t < this.count; t++) sum += this.area(t);
    return sum;
  }

  /** The numbers of the triangles that pass `test`. */
  select(test: (triangle: number) => unknown): Uint32Array {
    const picks = new List(Uint32Array);
    for (let t = 0; t < this.count; t++) if (test(t)) picks.reserve(1)[picks.length++] = t;
    return picks.toArray();
  }

  /** Vertices stay. */
  filter(keep: (triangle: number) => unknown): Skin {
    const picks = this.select(keep);
    return picks.length === this.count ? this : this.#pick(picks);
  }

  /** The triangles in `picks`, with only their own vertices. */
  part(picks: Uint32Array): Skin {
    const { triangles, sources, flags } = this.#pick(picks);
    const { indices, picks: used } = compact(triangles, this.vertexCount);
    return new Skin(
      used ? gather(this.positions, 3, used) : this.positions,
      indices,
      sources,
      flags,
    );
  }

  #pick(picks: Uint32Array): Skin {
    const { positions, triangles, sources, flags } = this;
    const own = gather(triangles, 3, picks);
    return new Skin(positions, own, gather(sources, 1, picks), gather(flags, 1, picks));
  }

  /** With other vertices at its corners. Triangles that move are unchecked, and collapsed ones go. */
  reshaped(positions: Float64Array, triangles: Uint32Array = this.triangles): Skin {
    const flags = this.flags.slice(), old = this.positions;
    for (let h = 0; h < triangles.length; h++) {
      const a = 3 * this.triangles[h], b = 3 * triangles[h];
      if (
        old[a] !== positions[b] || old[a + 1] !== positions[b + 1] ||
        old[a + 2] !== positions[b + 2]
      ) flags[Math.floor(h / 3)] |= UNCHECKED;
    }
    return new Skin(positions, triangles, this.sources, flags).filter((t) => {
      const a = triangles[3 * t], b = triangles[3 * t + 1], c = triangles[3 * t + 2];
      return a !== b && b !== c && c !== a;
    });
  }

  /** The same triangles, with the flags that `change` gives. */
  flagged(change: (flags: number, triangle: number) => number): Skin {
    const skin = new Skin(this.positions, this.triangles, this.sources, this.flags.map(change));
    skin.#faces = this.#faces, skin.#table = this.#table, skin.#shells = this.#shells;
    return skin;
  }

  turned(turn: (triangle: number) => unknown = () => true): Skin {
    const picks = this.select(turn);
    if (picks.length === 0) return this;
    const t = this.triangles.slice();
    for (const i of picks) t[3 * i + 1] = t[3 * i + 2], t[3 * i + 2] = this.triangles[3 * i + 1];
    return new Skin(this.positions, t, this.sources, this.flags);
  }
}

/** Collects the vertices and triangles of a skin. */
export class SkinBuilder {
  readonly positions = new List(Float64Array);
  readonly #triangles = new List(Uint32Array);
  readonly #sources = new List(Uint32Array);
  readonly #flags = new List(Uint8Array);

  constructor(positions: ArrayLike<number> = []) {
    this.positions.append(positions);
  }

  addVertex(point: ArrayLike<number>): number {
    this.positions.append(point);
    return this.positions.length / 3 - 1;
  }

  addTriangle(a: number, b: number, c: number, source: number, flags: number = UNCHECKED): void {
    this.#triangles.push(a), this.#triangles.push(b), this.#triangles.push(c);
    this.#sources.push(source), this.#flags.push(flags);
  }

  addSkin({ positions, triangles, sources, flags }: Skin): this {
    const first = this.positions.length / 3;
    this.positions.append(positions);
    this.#triangles.append(first ? triangles.map((vertex) => vertex + first) : triangles);
    this.#sources.append(sources), this.#flags.append(flags);
    return this;
  }

  build(): Skin {
    const [triangles, sources] = [this.#triangles.toArray(), this.#sources.toArray()];
    return new Skin(this.positions.toArray(), triangles, sources, this.#flags.toArray());
  }
}

export function joinSkins(skins: readonly Skin[]): Skin {
  if (skins.length === 1) return skins[0];
  return skins.reduce((all, skin) => all.addSkin(skin), new SkinBuilder()).build();
}

/** `items`, grouped by the label that each has. */
export function groupBy(
  items: Iterable<number>,
  labelOf: (item: number) => number,
): Map<number, Uint32Array> {
  const groups = new Map<number, number[]>();
  for (const item of items) {
    const label = labelOf(item);
    groups.get(label)?.push(item) ?? groups.set(label, [item]);
  }
  return new Map([...groups].map(([label, group]) => [label, Uint32Array.from(group)]));
}

/** Each shell as a skin of its own. */
export function splitShells(skin: Skin): Skin[] {
  const { shells } = skin;
  return [...groupBy(sequence(skin.count), (t) => shells[t]).values()].map((own) => skin.part(own));
}

/** Fans the triangles over the vertices that `cuts` lists along some edges, from the lower end on. */
export function splitEdges(
  skin: Skin,
  cuts: ReadonlyMap<number, readonly number[]>,
  positions: Float64Array = skin.positions,
): Skin {
  const { triangles: t, sources, flags, table: { cornerEdges, low } } = skin;
  const out = new SkinBuilder(positions), none: readonly number[] = [];
  const along = (h: number): readonly number[] => {
    const between = cuts.get(cornerEdges[h]) ?? none;
    return between.length < 2 || t[h] === low[cornerEdges[h]] ? between : [...between].reverse();
  };
  const emit = (face: number, [a, b, c]: number[], [ab, bc, ca]: (readonly number[])[]): void => {
    if (ab.length > 0) {
      const row = [a, ...ab, b];
      for (let i = 0; i <= ab.length; i++) {
        emit(face, [row[i], row[i + 1], c], [none, i === ab.length ? bc : none, i ? none : ca]);
      }
    } else if (bc.length + ca.length > 0) emit(face, [b, c, a], [bc, ca, ab]);
    else if (a !== b && b !== c && c !== a) {
      out.addTriangle(a, b, c, sources[face], flags[face] | UNCHECKED);
    }
  };
  for (let face = 0, h = 0; face < skin.count; face++, h += 3) {
    if (along(h).length + along(h + 1).length + along(h + 2).length === 0) {
      out.addTriangle(t[h], t[h + 1], t[h + 2], sources[face], flags[face]);
    } else emit(face, [t[h], t[h + 1], t[h + 2]], [along(h), along(h + 1), along(h + 2)]);
  }
  return out.build();
}
