/** Cuts triangles along the curves in which they cross, so that they meet only in edges. */

import { volume } from "../../math/predicates.ts";
import { byAxis } from "../../math/vector.ts";
import { remembered } from "../../model/remembered.ts";
import { crossSegments, type Spot, triangulateGraph } from "./plane_graph.ts";
import { edgeLength, type Skin, SkinBuilder, UNCHECKED } from "./skin.ts";

/** A vertex on a curve: where an edge passes through a triangle, or a corner that two triangles share. */
interface End {
  readonly vertex: number;
  /** Its barycentric weights in a triangle that it is on. */
  readonly weightsIn: (triangle: number) => number[];
}

/** What a triangle has in common with the `other`. */
interface Segment {
  readonly other: number;
  readonly ends: readonly End[];
}

/** With more points where three triangles meet than this many for each that is cut, and a few, it is a tangle. */
const TANGLE = 4, FEW = 2000;

class Dicer {
  readonly #skin: Skin;
  readonly #out: SkinBuilder;
  readonly #piercings = new Map<string, End | undefined>();
  /** The vertices in which three triangles meet. */
  readonly #junctions = new Map<string, number>();
  /** For each edge its new vertices, with how far they are from its lower end. */
  readonly #stops = new Map<number, [number, End][]>();
  readonly #segments = new Map<number, Segment[]>();

  constructor(skin: Skin) {
    this.#skin = skin, this.#out = new SkinBuilder(skin.positions);
  }

  #cornersOf(triangle: number): number[] {
    return byAxis((k) => this.#skin.triangles[3 * triangle + k]);
  }

  #addBetween(a: number, b: number, share: number): number {
    const p = this.#out.positions.array;
    return this.#out.addVertex(byAxis((k) => p[3 * a + k] + share * (p[3 * b + k] - p[3 * a + k])));
  }

  #pierce(edge: number, triangle: number): End | undefined {
    const { positions: p, table } = this.#skin, low = table.low[edge], high = table.high[edge];
    const [a, b, c] = this.#cornersOf(triangle);
    const from = volume(p, a, b, c, low), to = volume(p, a, b, c, high);
    const parts = [
      volume(p, low, high, b, c),
      volume(p, low, high, c, a),
      volume(p, low, high, a, b),
    ];
    const sum = parts[0] + parts[1] + parts[2], share = from / (from - to);
    if (!(from * to < 0 && parts.every((part) => part * sum > 0))) return;
    const weightsIn = (own: number): number[] =>
      own === triangle
        ? parts.map((part) => part / sum)
        : this.#cornersOf(own).map((vertex) =>
          vertex === low ? 1 - share : vertex === high ? share : 0
        );
    const end = { vertex: this.#addBetween(low, high, share), weightsIn };
    remembered(this.#stops, edge, () => []).push([share, end]);
    return end;
  }

  cross(first: number, second: number): void {
    const shared = this.#cornersOf(first).filter((vertex) =>
      this.#cornersOf(second).includes(vertex)
    );
    const ends: End[] = shared.map((vertex) => ({
      vertex,
      weightsIn: (own) => this.#cornersOf(own).map((corner) => +(corner === vertex)),
    }));
    for (const [own, other] of [[first, second], [second, first]]) {
      for (const edge of this.#skin.table.cornerEdges.subarray(3 * own, 3 * own + 3)) {
        const end = remembered(
          this.#piercings,
          `${edge} ${other}`,
          () => this.#pierce(edge, other),
        );
        if (end) ends.push(end);
      }
    }
    if (ends.length !== 2 || shared.length === 2) return;
    remembered(this.#segments, first, () => []).push({ other: second, ends });
    remembered(this.#segments, second, () => []).push({ other: first, ends });
  }

  /** Three vertices for each piece of a triangle. */
  #cut(triangle: number, segments: readonly Segment[]): number[] {
    const { positions: p, table: { cornerEdges, low } } = this.#skin,
      corners = this.#cornersOf(triangle);
    const [ab, bc, ca] = byAxis((k) => edgeLength(p, corners[k], corners[(k + 1) % 3]));
    const x = (ab * ab + ca * ca - bc * bc) / (2 * ab),
      y = Math.max(2 * this.#skin.area(triangle) / ab, ab / 1e3);
    const spots: Spot[] = [[0, 0], [ab, 0], [x, y]],
      numbers = new Map(corners.map((v, k) => [v, k]));
    const numberOf = ({ vertex, weightsIn }: End): number =>
      remembered(numbers, vertex, () => {
        const [, u, v] = weightsIn(triangle);
        return spots.push([u * ab + v * x, v * y]) - 1;
      });
    const outline = corners.flatMap((corner, k) => {
      const edge = cornerEdges[3 * triangle + k];
      const stops = (this.#stops.get(edge) ?? []).sort((s, t) => s[0] - t[0]).map(([, end]) =>
        numberOf(end)
      );
      return [k, ...corner === low[edge] ? stops : stops.reverse()];
    });
    const lines = segments.map(({ other, ends }) => {
      const [from, to] = ends.map(numberOf), xs = [spots[from][0], spots[to][0]];
      return {
        other,
        ends,
        from,
        to,
        left: Math.min(...xs),
        right: Math.max(...xs),
        stops: [[0, from], [1, to]],
      };
    }).sort((s, t) => s.left - t.left);
    lines.forEach((s, i) => {
      for (let j = i + 1; j < lines.length && lines[j].left <= s.right; j++) {
        const t = lines[j], a = spots[s.from], b = spots[s.to];
        if (s.from === t.from || s.from === t.to || s.to === t.from || s.to === t.to) continue;
        const shares = crossSegments(a, b, spots[t.from], spots[t.to]);
        if (!shares) continue;
        const key = Uint32Array.of(triangle, s.other, t.other).sort().join(), [share] = shares;
        const vertex = remembered(
          this.#junctions,
          key,
          () => this.#addBetween(s.ends[0].vertex, s.ends[1].vertex, share),
        );
        const number = remembered(
          numbers,
          vertex,
          () => spots.push([a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]) - 1,
        );
        s.stops.push([share, number]), t.stops.push([shares[1], number]);
      }
    });
    const edges = lines.flatMap(({ stops }) =>
      stops.sort((s, t) => s[0] - t[0]).slice(1).map(([, to], i) => [stops[i][1], to])
    );
    const vertices = [...numbers.keys()];
    return triangulateGraph(spots, outline, edges).map((spot) => vertices[spot]);
  }

  build(): Skin | undefined {
    const { triangles: t, flags, count } = this.#skin, out = this.#out;
    const most = TANGLE * this.#segments.size + FEW;
    for (let i = 0; i < count; i++) {
      if (this.#junctions.size > most) return;
      const segments = this.#segments.get(i), pieces = segments ? this.#cut(i, segments) : [];
      if (!segments) out.addTriangle(t[3 * i], t[3 * i + 1], t[3 * i + 2], i, flags[i]);
      for (let h = 0; h < pieces.length; h += 3) {
        out.addTriangle(pieces[h], pieces[h + 1], pieces[h + 2], i, flags[i] | UNCHECKED);
      }
    }
    return out.build();
  }
}

/**
 * `pairs` has two triangles for each crossing, and they must be in general position. The old vertices
 * come first in the result, and its `sources` are triangles of `skin`. Which triangles cross, and where,
 * is settled exactly; the order of crossings within one is not, so rounding may leave a tiny gap.
 * Gives nothing for a tangle, whose pieces grow as the cube of its triangles.
 */
export function dice(skin: Skin, pairs: readonly number[]): Skin | undefined {
  const dicer = new Dicer(skin);
  for (let i = 0; i < pairs.length; i += 2) dicer.cross(pairs[i], pairs[i + 1]);
  return dicer.build();
}
