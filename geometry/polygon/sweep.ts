/** Triangulates the inside of loops in a plane, in n log n time. */

import { area } from "../math/predicates.ts";
import { nextCorner } from "../model/cells.ts";
import { endOfPoint, linkOutline, type Outline } from "./outline.ts";
import { Sequence, type TreapNode } from "./sequence.ts";

const NO_TWIN = -1;

/** Points this near to one circle are left as they are, so that rounding cannot flip for ever. */
const TIE = 1e-9;

/**
 * Flips diagonals toward the constrained Delaunay triangulation (Lawson, "Software for C¹ Surface
 * Interpolation", 1977). Reaching it can take n² flips, so all diagonals take turns at n log n.
 * Half-edge i leaves `corners[i]`, and is opposite to `twins[i]`.
 */
function flipToDelaunay(points: Float64Array, corners: number[], twins: number[]): void {
  let budget = 64 + corners.length * Math.log2(corners.length) / 8, waiting: number[] = [];
  const pair = (edge: number, twin: number): void => {
    twins[edge] = twin;
    if (twin !== NO_TWIN) twins[twin] = edge;
  };
  for (let edge = 0; edge < twins.length; edge++) if (twins[edge] > edge) waiting.push(edge);
  while (waiting.length > 0 && budget > 0) {
    const round = waiting;
    waiting = [];
    for (const ab of round) {
      const ba = twins[ab];
      if (ba === NO_TWIN) continue;
      const bc = nextCorner(ab), ca = nextCorner(bc), ad = nextCorner(ba), db = nextCorner(ad);
      const c = corners[ca], d = corners[db];
      if (!gainsByFlip(points, corners[ab], corners[ba], c, d)) continue;
      corners[ab] = d, corners[ba] = c;
      pair(ab, twins[db]), pair(ba, twins[ca]), pair(ca, db);
      waiting.push(ab, bc, ba, ad);
      budget--;
    }
  }
}

/** Whether the angles at `c` and `d`, left and right of `ab`, add up to more than half a turn. */
function gainsByFlip(p: Float64Array, a: number, b: number, c: number, d: number): boolean {
  const ax = p[3 * a], ay = p[3 * a + 1], bx = p[3 * b], by = p[3 * b + 1];
  const cx = p[3 * c], cy = p[3 * c + 1], dx = p[3 * d], dy = p[3 * d + 1];
  const cosC = (ax - cx) * (bx - cx) + (ay - cy) * (by - cy);
  const sinC = (ax - cx) * (by - cy) - (ay - cy) * (bx - cx);
  const cosD = (bx - dx) * (ax - dx) + (by - dy) * (ay - dy);
  const sinD = (bx - dx) * (ay - dy) - (by - dy) * (ax - dx);
  const first = sinC * cosD, second = cosC * sinD;
  return first + second < -TIE * (Math.abs(first) + Math.abs(second)) &&
    area(p, d, b, c) > 0 && area(p, c, a, d) > 0;
}

/** A corner on the upper border of the triangles made so far. */
interface Front {
  readonly corner: number;
  left: Front | undefined;
  right: Front | undefined;
  /** The diagonal that leads to `right`, or `SIDE`. */
  edge: number;
}

/** A stretch of the sweep line that is inside. Its front rises from both ends to its peak. */
interface Span {
  first: Front;
  peak: Front;
  last: Front;
  node: TreapNode<Span> | undefined;
}

/** In place of a diagonal's number: a side of the outline. */
const SIDE = -1;
/** Only where loops overlap can other spans begin between a hole and the left side of its own. */
const MOST_OVERLAPS = 16;

/**
 * Three corners for each triangle inside the loops that `offsets` divide `points` (x, y, unused) into.
 * The inside is on the left of every loop. The triangles' sides cancel but for the loops, whatever
 * those are like; where they cross, some triangles overlap or face backward.
 */
export function triangulateOutline(points: Float64Array, offsets: ArrayLike<number>): number[] {
  const outline = linkOutline(points, offsets), { corners, twins } = new Sweep(outline).run();
  flipToDelaunay(points, corners, twins);
  for (const corner of outline.flat) corners.push(corner);
  return corners;
}

function frontAt(corner: number): Front {
  return { corner, left: undefined, right: undefined, edge: SIDE };
}

function join(left: Front, right: Front, edge: number): void {
  left.right = right, right.left = left, left.edge = edge;
}

/**
 * Hertel and Mehlhorn, "Fast Triangulation of Simple Polygons", 1983: the monotone pieces are cut
 * up as the line passes. Spans follow the loops' links, and geometry only chooses among valid steps.
 */
class Sweep {
  readonly corners: number[] = [];
  readonly twins: number[] = [];
  /** For each diagonal, the half-edge of the first triangle on it. */
  readonly #diagonals: number[] = [];
  readonly #spans = new Sequence<Span>();
  /** The span that each side bounds, by the corner that the side leaves. */
  readonly #spanOf: (Span | undefined)[];
  readonly #outline: Outline;

  constructor(outline: Outline) {
    this.#outline = outline;
    this.#spanOf = new Array(outline.next.length);
  }

  run(): this {
    const { points, order, next, previous } = this.#outline;
    const valleys: number[] = [], notches: number[] = [];
    for (let start = 0, end = 0; start < order.length; start = end) {
      end = endOfPoint(this.#outline, start);
      for (let i = start; i < end; i++) {
        const v = order[i], onLeft = this.#spanOf[previous[v]], onRight = this.#spanOf[v];
        if (onLeft && onLeft === onRight) this.#close(onLeft, v);
        else if (onLeft && onRight) this.#merge(onLeft, onRight, v);
        else if (onLeft) this.#advanceRight(onLeft, v, SIDE);
        else if (onRight) this.#advanceLeft(onRight, v, SIDE);
        else (area(points, previous[v], v, next[v]) > 0 ? valleys : notches).push(v);
      }
      // At one point, a valley may lie in a notch or, if the inside has no width, a notch in a valley.
      let outside = 0;
      for (const v of notches) if (!this.#split(v)) notches[outside++] = v;
      while (notches.length > outside) notches.pop();
      while (valleys.length > 0) this.#open(valleys.pop()!);
      for (let v; (v = notches.pop()) !== undefined;) if (!this.#split(v)) this.#open(v);
    }
    return this;
  }

  /** Positive if corner `v` is left of the line from `a` to `b`. If it is on it, its sides decide. */
  #sideOf(v: number, a: number, b: number): number {
    const { points, next, previous } = this.#outline;
    return area(points, a, b, v) || area(points, a, b, next[v]) || area(points, a, b, previous[v]);
  }

  #spanLeftOf(v: number): TreapNode<Span> | undefined {
    const { previous } = this.#outline;
    return this.#spans.findLast(({ first: { corner } }) =>
      this.#sideOf(v, previous[corner], corner) >= 0
    );
  }

  #insert(span: Span, after: TreapNode<Span> | undefined): void {
    span.node = this.#spans.insert(span, after);
    this.#spanOf[this.#outline.previous[span.first.corner]] = this.#spanOf[span.last.corner] = span;
  }

  #open(v: number): void {
    const front = frontAt(v);
    this.#insert({ first: front, peak: front, last: front, node: undefined }, this.#spanLeftOf(v));
  }

  /** Divides the span that holds `v`, if there is one, by a diagonal to its peak. */
  #split(v: number): boolean {
    let node = this.#spanLeftOf(v);
    for (let tries = 0; node; node = this.#spans.before(node)) {
      const { corner } = node.value.last;
      if (this.#sideOf(v, corner, this.#outline.next[corner]) >= 0) break;
      if (++tries > MOST_OVERLAPS) return false;
    }
    if (!node) return false;
    const span = node.value, { peak, last } = span, copy = frontAt(peak.corner);
    if (peak !== last) join(copy, peak.right!, peak.edge);
    const right = { first: copy, peak: copy, last: peak === last ? copy : last, node: undefined };
    const diagonal = this.#newDiagonal();
    span.last = peak;
    this.#advanceRight(span, v, diagonal);
    this.#advanceLeft(right, v, diagonal);
    this.#insert(right, node);
    return true;
  }

  /** Makes `v` the left end of the front, and cuts off all that it sees. */
  #advanceLeft(span: Span, v: number, edge: number): void {
    const front = frontAt(v), { points, previous } = this.#outline;
    join(front, span.first, edge);
    for (let b = span.first, rising = true; b !== span.last; b = b.right!) {
      rising &&= b !== span.peak;
      if (!rising && !(area(points, v, b.corner, b.right!.corner) > 0)) break;
      this.#clip(b, this.#newDiagonal());
    }
    span.first = span.peak = front;
    this.#spanOf[previous[v]] = span;
  }

  #advanceRight(span: Span, v: number, edge: number): void {
    const front = frontAt(v), { points } = this.#outline;
    join(span.last, front, edge);
    for (let b = span.last, rising = true; b !== span.first; b = b.left!) {
      rising &&= b !== span.peak;
      if (!rising && !(area(points, b.left!.corner, b.corner, v) > 0)) break;
      this.#clip(b, this.#newDiagonal());
    }
    span.last = span.peak = front;
    this.#spanOf[v] = span;
  }

  #merge(left: Span, right: Span, v: number): void {
    this.#advanceRight(left, v, SIDE);
    this.#advanceLeft(right, v, SIDE);
    join(left.last, right.first.right!, right.first.edge);
    left.last = right.last;
    this.#spanOf[left.last.corner] = left;
    this.#spans.remove(right.node!);
  }

  #close(span: Span, v: number): void {
    join(frontAt(v), span.first, SIDE);
    for (let b = span.first; b !== span.last; b = b.right!) {
      this.#clip(b, b.right === span.last ? SIDE : this.#newDiagonal());
    }
    this.#spans.remove(span.node!);
  }

  #newDiagonal(): number {
    return this.#diagonals.push(NO_TWIN) - 1;
  }

  /** Takes `b` off its front as a triangle, whose third side is `edge`. */
  #clip(b: Front, edge: number): void {
    const a = b.left!, c = b.right!;
    this.#addHalfEdge(a.corner, a.edge);
    this.#addHalfEdge(b.corner, b.edge);
    this.#addHalfEdge(c.corner, edge);
    join(a, c, edge);
  }

  #addHalfEdge(corner: number, edge: number): void {
    const twin = edge === SIDE ? NO_TWIN : this.#diagonals[edge], made = this.corners.length;
    this.corners.push(corner), this.twins.push(twin);
    if (twin !== NO_TWIN) this.twins[twin] = made;
    else if (edge !== SIDE) this.#diagonals[edge] = made;
  }
}
