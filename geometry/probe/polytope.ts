/** Cells that are known by their boundaries or faces: whether they hold a position, and with what weights. */

import { crossInto, dotAt, normalizeAt, polygonNormalInto } from "../math/packed.ts";
import { cutFace } from "../mesh/triangulate.ts";
import { findNearestOn } from "../spatial/bvh_nearest.ts";
import type { CellType, Nodes } from "../volume/reference_cell.ts";

/** An angle that is none but for rounding. */
const SLIGHT = 1e-12;
const ORIGIN = new Float64Array(3);

/** Call `take`, fill `nodes`, and ask. The position is the origin. */
export class Polytope {
  /** x, y, z of each node, measured from the position. */
  readonly nodes: Float64Array;
  #loops: readonly Nodes[] = [];
  #size = 0;
  #isSolid = false;
  /** The nodes of all the triangles of the loops, once they are needed. */
  #triangles: Uint32Array | undefined;
  /** The weights in one loop, and its nodes as they are seen along `#axis`. */
  #shares = new Float64Array(0);
  #shadows = new Float64Array(0);
  readonly #axis = new Float64Array(3);
  readonly #cross = new Float64Array(3);
  readonly #hit = { triangle: 0, u: 0, v: 0, distance: 0 };

  constructor(nodes: Float64Array) {
    this.nodes = nodes;
  }

  /** Starts on a cell of `size` nodes. */
  take(type: CellType, size: number): void {
    this.#isSolid = type.dimension === 3;
    this.#loops = this.#isSolid
      ? type.parts[0]
      : type.size
      ? type.polygons
      : [[...Array(size).keys()]];
    this.#size = size;
    this.#triangles = undefined;
    const longest = this.#loops.reduce((most, { length }) => Math.max(most, length), 0);
    if (longest <= this.#shares.length) return;
    this.#shares = new Float64Array(longest), this.#shadows = new Float64Array(3 * longest);
  }

  /** Whether the faces of a solid wind around the position. `points` number its nodes, from `start` on. */
  encloses(points: Uint32Array, start: number): boolean {
    let angle = 0;
    for (const loop of this.#loops) {
      // Both cells at a warped face must cut it alike.
      const n = loop.length;
      let first = 0;
      if (n === 4) first = this.#chooseDiagonal(loop[0], loop[1], loop[2], loop[3]);
      else {for (let k = 1; k < n; k++) {
          if (points[start + loop[k]] < points[start + loop[first]]) first = k;
        }}
      for (let k = first + 1; k < first + n - 1; k++) {
        angle += this.#halfSolidAngle(loop[first], loop[k % n], loop[(k + 1) % n]);
      }
    }
    return Math.abs(angle) > Math.PI;
  }

  /** The corner whose fan is on the same side of the position as the bilinear face of a hexahedron. */
  #chooseDiagonal(a: number, b: number, c: number, d: number): number {
    return +(this.#volume(b, c, d) * this.#volume(a, b, d) >
      this.#volume(a, c, d) * this.#volume(a, b, c));
  }

  #volume(a: number, b: number, c: number): number {
    crossInto(this.#cross, 0, this.nodes, 3 * b, this.nodes, 3 * c);
    return dotAt(this.#cross, 0, this.nodes, 3 * a);
  }

  #dot(a: number, b: number): number {
    return dotAt(this.nodes, 3 * a, this.nodes, 3 * b);
  }

  /** Van Oosterom and Strackee, "The solid angle of a plane triangle" (1983). */
  #halfSolidAngle(a: number, b: number, c: number): number {
    const p = Math.sqrt(this.#dot(a, a)),
      q = Math.sqrt(this.#dot(b, b)),
      r = Math.sqrt(this.#dot(c, c));
    const cosine = p * q * r + this.#dot(a, b) * r + this.#dot(b, c) * p + this.#dot(c, a) * q;
    return Math.atan2(this.#volume(a, b, c), cosine);
  }

  /** How far the position is from a polygon, or from the faces of a solid. */
  distance(): number {
    const triangles = this.#triangles ??= Uint32Array.from(this.#loops.flatMap((loop) => {
      const faces = { offsets: Uint32Array.of(0, loop.length), indices: Uint32Array.from(loop) };
      const out = new Uint32Array(3 * loop.length),
        end = cutFace({ positions: this.nodes, faces }, 0, out, 0);
      return Array.from(out.subarray(0, end), (corner) => loop[corner]);
    }));
    const surface = { positions: this.nodes, triangles, order: triangles };
    let least = Infinity;
    for (let slot = 0; 3 * slot < triangles.length; slot++) {
      findNearestOn(surface, slot, ORIGIN, 0, this.#hit);
      least = Math.min(least, this.#hit.distance);
    }
    return least;
  }

  /**
   * Writes the mean value coordinates of the position. In a solid each face adds the mean of its
   * directions, shared among its nodes as in the polygon seen along that mean (Langer, Belyaev and
   * Seidel, "Spherical barycentric coordinates", 2006).
   */
  weigh(out: Float64Array): void {
    const axis = this.#axis, shares = this.#shares, { nodes } = this, size = this.#size;
    out.fill(0, 0, size);
    for (const loop of this.#loops) {
      const mean = this.#isSolid ? this.#findMean(loop) : NaN;
      if (mean < SLIGHT) continue;
      if (Number.isNaN(mean)) {
        polygonNormalInto(axis, 0, nodes, Uint32Array.from(loop), 0, loop.length);
      }
      normalizeAt(axis, 0);
      this.#share(loop);
      let height = 0, reach = 0;
      for (let k = 0; k < loop.length; k++) {
        height += shares[k] * dotAt(nodes, 3 * loop[k], axis, 0);
        reach += Math.abs(shares[k]) * Math.sqrt(this.#dot(loop[k], loop[k]));
      }
      const isOn = Number.isNaN(mean) || Math.abs(height) <= SLIGHT * reach;
      if (isOn) out.fill(0, 0, size);
      for (let k = 0; k < loop.length; k++) out[loop[k]] += shares[k] * (isOn ? 1 : mean / height);
      if (isOn) break;
    }
    let sum = 0;
    for (let i = 0; i < size; i++) sum += out[i];
    for (let i = 0; i < size; i++) out[i] /= sum;
  }

  /** Sets the axis to twice the sum of the directions to a face, and gives its length; NaN on its boundary. */
  #findMean(loop: Nodes): number {
    const axis = this.#axis.fill(0), cross = this.#cross;
    for (let k = 0, a = loop[loop.length - 1]; k < loop.length; a = loop[k++]) {
      crossInto(cross, 0, this.nodes, 3 * a, this.nodes, 3 * loop[k]);
      const sine = normalizeAt(cross, 0), cosine = this.#dot(a, loop[k]);
      // So close to the boundary, the normal of the arc has lost more digits than the face's own weights.
      if (sine <= -1e-9 * cosine) return NaN;
      const angle = Math.atan2(sine, cosine);
      for (let i = 0; i < 3; i++) axis[i] += angle * cross[i];
    }
    return Math.sqrt(dotAt(axis, 0, axis, 0));
  }

  /**
   * The weights, not yet scaled, in the polygon as it is seen along the axis (Hormann and Floater,
   * "Mean value coordinates for arbitrary planar polygons", 2006).
   */
  #share(loop: Nodes): void {
    const { nodes } = this, axis = this.#axis, p = this.#shadows, n = loop.length;
    const shares = this.#shares.fill(0, 0, n);
    for (let k = 0; k < n; k++) {
      const along = dotAt(nodes, 3 * loop[k], axis, 0);
      for (let i = 0; i < 3; i++) p[3 * k + i] = nodes[3 * loop[k] + i] - along * axis[i];
    }
    for (let b = 0, a = n - 1; b < n; a = b++) {
      crossInto(this.#cross, 0, p, 3 * a, p, 3 * b);
      const sine = dotAt(this.#cross, 0, axis, 0), cosine = dotAt(p, 3 * a, p, 3 * b);
      const toA = Math.sqrt(dotAt(p, 3 * a, p, 3 * a)), toB = Math.sqrt(dotAt(p, 3 * b, p, 3 * b));
      if (Math.abs(sine) <= -SLIGHT * cosine || Math.min(toA, toB) <= SLIGHT * (toA + toB)) {
        shares.fill(0, 0, n); // On this edge
        shares[a] = toB || +!toA, shares[b] = toA;
        return;
      }
      const halfTangent = cosine > 0 ? sine / (toA * toB + cosine) : (toA * toB - cosine) / sine;
      shares[a] += halfTangent / toA, shares[b] += halfTangent / toB;
    }
  }
}
