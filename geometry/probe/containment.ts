/** Whether one piece holds one position, and with what weights. */

import type { Field } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { CELL } from "../volume/cell_types.ts";
import { invertedTest } from "../volume/handedness.ts";
import { type CellType, type Face, listBoundary, UNKNOWN_CELL } from "../volume/reference_cell.ts";
import { type ProbeBatch, Stencil } from "./method.ts";
import { Newton } from "./newton.ts";
import { Polytope } from "./polytope.ts";
import { isPolytope, measureTolerance, type Pieces, TOLERANCE, typeOfPiece } from "./pieces.ts";

/** What `classify` finds. A position that is `NEAR` may be within the tolerance. */
export const FAR = 0, NEAR = 1, INSIDE = 2;

/** Up to this share of a cell, a miss is rounding. */
const ROUNDING = 1e-12;
/**
 * Up to this far out of their range, parameters are extrapolated, as in VTK. The tolerance can be
 * many times the thickness of a cell, and there the closest point gives the value instead.
 */
const EXTRAPOLATED = 0.05;

/** A position is given as an array and the index of its x, which spares boxing three numbers. */
export class Containment {
  readonly pieces: Pieces;
  /** The inverted pieces that have given values, if it was asked to look out for those. */
  readonly inverted: Set<number> = new Set();
  readonly #isInverted?: ReturnType<typeof invertedTest>;
  #written = -1;
  readonly #stencil: Stencil;
  readonly #boundaries = new Map<CellType, Face[]>();
  readonly #newton: Newton;
  readonly #polytope: Polytope;
  /** The piece that was last taken, its record and its tolerance. */
  #taken = -1;
  #type = UNKNOWN_CELL;
  #tolerance = NaN;

  constructor(pieces: Pieces, fields: readonly Field[], findsInverted: boolean = false) {
    this.pieces = pieces;
    if (findsInverted) this.#isInverted = invertedTest(pieces.typed);
    this.#stencil = new Stencil(fields, pieces.largest);
    this.#newton = new Newton(pieces.largest);
    this.#polytope = new Polytope(this.#newton.nodes);
  }

  /** After `INSIDE`, the weights are ready for `write`. */
  classify(piece: number, xyz: Float64Array, at: number): number {
    return this.pieces.types[piece] === CELL.tetrahedron
      ? this.#classifyTetrahedron(piece, xyz, at)
      : isPolytope(this.pieces, piece)
      ? this.#classifyPolytope(piece, xyz, at)
      : this.#classifyAny(piece, xyz, at);
  }

  /** How far away a `NEAR` position is; Infinity past the tolerance. Readies the weights. */
  distance(piece: number, xyz: Float64Array, at: number): number {
    const newton = this.#newton, type = this.#take(piece), tolerance = this.#tolerance;
    if (isPolytope(this.pieces, piece)) {
      const distance = this.#loadPolytope(piece, xyz, at).distance();
      return distance <= tolerance && this.#weighPolytope() ? distance : Infinity;
    }
    this.#solve(piece, type, undefined, xyz, at);
    if (this.#isFar()) return Infinity;
    const extrapolated = newton.settled && newton.excess <= EXTRAPOLATED;
    this.#keep(type);
    let least = newton.excess <= 0 && newton.distance <= tolerance ? newton.distance : Infinity;
    if (least < Infinity && newton.settled) return least;
    for (const part of remembered(this.#boundaries, type, () => listBoundary(type))) {
      this.#solve(piece, part.type, part.nodes, xyz, at);
      if (!(newton.excess <= 0 && newton.distance < least)) continue;
      least = newton.distance;
      if (!extrapolated) this.#keep(type, part);
    }
    return least <= tolerance ? least : Infinity;
  }

  /** Answers position number `index` from the weights that were last readied for `piece`. */
  write(piece: number, batch: ProbeBatch, index: number): void {
    const { offsets, indices, cells } = this.pieces, stencil = this.#stencil;
    const start = offsets[piece], count = offsets[piece + 1] - start;
    for (let i = 0; i < count; i++) stencil.nodes[i] = indices[start + i];
    stencil.write(batch, index, count, cells ? cells[piece] : piece);
    if (piece === this.#written) return;
    this.#written = piece;
    if (this.#isInverted?.(piece, typeOfPiece(this.pieces, piece))) this.inverted.add(piece);
  }

  #classifyAny(piece: number, xyz: Float64Array, at: number): number {
    const newton = this.#newton, type = this.#take(piece);
    this.#loadNodes(piece, type.size, undefined, xyz, at);
    newton.guess(type);
    if (newton.excess <= ROUNDING && newton.distance <= this.#tolerance * (ROUNDING / TOLERANCE)) {
      this.#keep(type);
      return INSIDE;
    }
    // The search for a second root waits until it is known that no other cell holds the position.
    return !type.cornerWeights && this.#isFar() ? FAR : NEAR;
  }

  /** Twice the tolerance, since in a bent cell these lengths are only estimates. */
  #isFar(): boolean {
    const { settled, overshoot, distance } = this.#newton;
    return settled && Math.max(overshoot, distance) > 2 * this.#tolerance;
  }

  /** Gives the record of a piece, and readies its tolerance. Positions come to one piece in runs. */
  #take(piece: number): CellType {
    if (piece === this.#taken) return this.#type;
    const { positions, indices, offsets, tolerances } = this.pieces;
    const start = offsets[piece], end = offsets[piece + 1];
    this.#taken = piece, this.#type = typeOfPiece(this.pieces, piece);
    this.#tolerance = tolerances?.[piece] ?? measureTolerance(positions, indices, start, end);
    if (isPolytope(this.pieces, piece)) this.#polytope.take(this.#type, end - start);
    return this.#type;
  }

  #classifyPolytope(piece: number, xyz: Float64Array, at: number): number {
    const polytope = this.#loadPolytope(piece, xyz, at), { offsets, indices } = this.pieces;
    if (this.#type.dimension === 3) {
      return polytope.encloses(indices, offsets[piece]) && this.#weighPolytope() ? INSIDE : NEAR;
    }
    const distance = polytope.distance(), tolerance = this.#tolerance;
    if (distance <= tolerance * (ROUNDING / TOLERANCE) && this.#weighPolytope()) return INSIDE;
    return distance <= tolerance ? NEAR : FAR;
  }

  #loadPolytope(piece: number, xyz: Float64Array, at: number): Polytope {
    const { offsets } = this.pieces, size = offsets[piece + 1] - offsets[piece];
    this.#take(piece);
    this.#loadNodes(piece, size, undefined, xyz, at);
    return this.#polytope;
  }

  /** A prism has shape functions, and the others mean value coordinates. False if it is collapsed. */
  #weighPolytope(): boolean {
    const type = this.#type, newton = this.#newton, { weights } = this.#stencil;
    if (type.shapeFunctions) newton.solve(type);
    if (type.shapeFunctions && newton.settled) this.#keep(type);
    else this.#polytope.weigh(weights);
    return Number.isFinite(weights[0]);
  }

  /**
   * Cramer's rule on the edges a, b, c; u, v and w are the normals of the faces opposite them. With
   * `crossInto`, whose vectors pass through memory, a whole probe takes a tenth longer.
   */
  #classifyTetrahedron(piece: number, xyz: Float64Array, at: number): number {
    const { positions: p, indices, offsets } = this.pieces, start = offsets[piece];
    const o = 3 * indices[start], a = 3 * indices[start + 1];
    const b = 3 * indices[start + 2], c = 3 * indices[start + 3];
    const ox = p[o], oy = p[o + 1], oz = p[o + 2];
    const ax = p[a] - ox, ay = p[a + 1] - oy, az = p[a + 2] - oz;
    const bx = p[b] - ox, by = p[b + 1] - oy, bz = p[b + 2] - oz;
    const cx = p[c] - ox, cy = p[c + 1] - oy, cz = p[c + 2] - oz;
    const x = xyz[at] - ox, y = xyz[at + 1] - oy, z = xyz[at + 2] - oz;
    const ux = by * cz - bz * cy, uy = bz * cx - bx * cz, uz = bx * cy - by * cx;
    const vx = cy * az - cz * ay, vy = cz * ax - cx * az, vz = cx * ay - cy * ax;
    const wx = ay * bz - az * by, wy = az * bx - ax * bz, wz = ax * by - ay * bx;
    const volume = ax * ux + ay * uy + az * uz;
    const r = (x * ux + y * uy + z * uz) / volume, s = (x * vx + y * vy + z * vz) / volume;
    const t = (x * wx + y * wy + z * wz) / volume, q = 1 - r - s - t;
    const excess = 0.5 *
      (Math.abs(q) - q + (Math.abs(r) - r) + (Math.abs(s) - s) + (Math.abs(t) - t));
    // Bounds from above: on the diagonal squared, and on the square of any face's normal.
    const size = 2 * (ax * ax + ay * ay + az * az + bx * bx + by * by + bz * bz + cx * cx +
      cy * cy + cz * cz);
    const normal = 3 * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz + wx * wx +
      wy * wy + wz * wz);
    // In a flat cell the weights are noise.
    if (!(volume * volume > ROUNDING * ROUNDING * size * size * size)) return NEAR;
    if (excess <= ROUNDING) {
      const { weights } = this.#stencil;
      weights[0] = q, weights[1] = r, weights[2] = s, weights[3] = t;
      return INSIDE;
    }
    const miss = excess * volume;
    return miss * miss > TOLERANCE * TOLERANCE * size * normal ? FAR : NEAR;
  }

  /** Solves in the whole piece, or in the part of it that has the nodes `only`. */
  #solve(
    piece: number,
    type: CellType,
    only: readonly number[] | undefined,
    xyz: Float64Array,
    at: number,
  ): void {
    this.#loadNodes(piece, type.size, only, xyz, at);
    this.#newton.solve(type);
  }

  #loadNodes(
    piece: number,
    size: number,
    only: readonly number[] | undefined,
    xyz: Float64Array,
    at: number,
  ): void {
    const { positions: p, indices, offsets } = this.pieces, { nodes } = this.#newton;
    const start = offsets[piece], x = xyz[at], y = xyz[at + 1], z = xyz[at + 2];
    for (let i = 0; i < size; i++) {
      const from = 3 * indices[start + (only ? only[i] : i)];
      nodes[3 * i] = p[from] - x,
        nodes[3 * i + 1] = p[from + 1] - y,
        nodes[3 * i + 2] = p[from + 2] - z;
    }
  }

  #keep(type: CellType, part?: Face): void {
    const from = this.#newton.weights, to = this.#stencil.weights;
    for (let i = 0; i < type.size; i++) to[i] = part ? 0 : from[4 * i];
    if (part) { for (let i = 0; i < part.nodes.length; i++) to[part.nodes[i]] = from[4 * i]; }
  }
}
