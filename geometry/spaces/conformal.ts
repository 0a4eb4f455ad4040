/** Points of a space with their conformal images, and the middles of the arcs between them. */

import { List } from "../../core/lists.ts";
import type { Space, Vertices } from "../model/geom.ts";
import { curvatureOf } from "./space.ts";
import { crossInto, dotAt } from "../math/packed.ts";

/** How finely arcs are cut. */
export interface ArcOptions {
  /** An arc is halved while the cosine of its angle is at most this. Default 0.98, or 11.5°. */
  readonly cosine?: number;
  /**
   * An arc that is this close to its chord stays whole, which spares the small, far tiles of a
   * tiling. The default is (1 − `cosine`) / 20, and 0 in Euclidean space, which has no unit.
   */
  readonly tolerance?: number;
}

/** The numbers of a point: x, y, z, w; its image; and the divisor that gave the image. */
export const ROW = 8, IMAGE = 4;
const DIVISOR = 7;

/** A point this close to the origin is at it. */
const AT_POLE = 1e-9;
/** An edge or face that misses the origin by this part of its size meets it: files have six digits. */
const THROUGH_POLE = 1e-5;

const normal = new Float64Array(3), span = new Float64Array(3);

/** (p × q) · `normal`, for the vectors p at `r[i]` and q at `r[j]`. */
function areaAlongNormal(r: Float64Array, i: number, j: number): number {
  crossInto(span, 0, r, i, r, j);
  return dotAt(span, 0, normal, 0);
}

const arcMiddle = new Float64Array(3), product = new Float64Array(3);

/** |u × v|², for the vectors at `u[i]` and `v[j]`. */
function crossSquared(u: Float64Array, i: number, v: Float64Array, j: number): number {
  crossInto(product, 0, u, i, v, j);
  return dotAt(product, 0, product, 0);
}

/**
 * The vertices of a mesh, followed by points between them. Whether and where an arc is split depends
 * on its two ends alone, in either order, so all faces that meet along it agree without knowing
 * of each other. The image of the "pole", the origin of spherical or Euclidean space, is NaN.
 */
export class ConformalPoints {
  rows: Float64Array;
  count: number;
  /** Each added point lies the part `t` of the way between two earlier ones. */
  readonly from = new List(Uint32Array);
  readonly to = new List(Uint32Array);
  readonly t = new List(Float64Array);
  readonly #k: number;
  readonly #halfCosine: number;
  readonly #tolerance: number;
  #weightA = 0;
  #weightB = 0;
  #meetsPole = false;

  /** Outside spherical space, w must not be negative. */
  constructor({ positions, w }: Vertices, space: Space, options: ArcOptions) {
    const { cosine = 0.98, tolerance = space === "euclidean" ? 0 : (1 - cosine) / 20 } = options;
    this.#k = curvatureOf(space);
    this.#halfCosine = Math.sqrt((1 + cosine) / 2);
    this.#tolerance = tolerance;
    this.count = positions.length / 3;
    this.rows = new Float64Array(ROW * (2 * this.count + 16));
    for (let i = 0; i < this.count; i++) {
      this.#set(i, positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], w ? w[i] : 1);
    }
  }

  #set(point: number, x: number, y: number, z: number, w: number): void {
    const { rows } = this, at = ROW * point, k = this.#k, square = x * x + y * y + z * z;
    let divisor: number;
    if (k < 0) divisor = w + Math.sqrt(Math.max(w * w - square, 0));
    else if (w >= 0 && square <= (AT_POLE * w) ** 2) divisor = NaN;
    // A direction stays a hair from the centre, so that arcs still know how to arrive there.
    else if (k === 0) divisor = square / (w ||= 1e-12 * Math.sqrt(square));
    else {
      const length = Math.sqrt(w * w + square);
      divisor = w > 0 ? square / (length + w) : length - w;
    }
    const scale = k < 0 ? divisor : -divisor;
    rows[at] = x, rows[at + 1] = y, rows[at + 2] = z, rows[at + 3] = w;
    rows[at + 4] = x / scale + 0, rows[at + 5] = y / scale + 0, rows[at + 6] = z / scale + 0;
    rows[at + DIVISOR] = divisor;
  }

  isFinite(point: number): boolean {
    return Number.isFinite(this.rows[ROW * point + IMAGE]);
  }

  /** Adds the weighted mean of two points, or with `pole` the pole that it nearly is. */
  #add(a: number, b: number, weightA: number, weightB: number, pole: boolean): number {
    if (ROW * this.count === this.rows.length) {
      const old = this.rows;
      (this.rows = new Float64Array(2 * old.length)).set(old);
    }
    const r = this.rows, i = ROW * a, j = ROW * b, keep = pole ? 0 : 1;
    const s = weightA / (weightA + weightB), t = weightB / (weightA + weightB);
    this.from.push(a), this.to.push(b), this.t.push(t);
    this.#set(
      this.count,
      keep * (s * r[i] + t * r[j]),
      keep * (s * r[i + 1] + t * r[j + 1]),
      keep * (s * r[i + 2] + t * r[j + 2]),
      s * r[i + 3] + t * r[j + 3],
    );
    return this.count++;
  }

  /** Forgets the latest points, so that `count` are left. */
  truncate(count: number): void {
    this.from.length = this.to.length = this.t.length -= this.count - count;
    this.count = count;
  }

  /** The length of p, or with `k` = 1 of (p, w). */
  #length(at: number, k: number): number {
    const r = this.rows;
    return Math.sqrt(r[at] ** 2 + r[at + 1] ** 2 + r[at + 2] ** 2 + k * r[at + 3] ** 2);
  }

  /** |m × a|² + (k + m·a)², for the vector at `m[i]` and the image a in the row at `at`. */
  #reach(m: Float64Array, i: number, at: number): number {
    const r = this.rows;
    return crossSquared(m, i, r, at + 4) + (this.#k + dotAt(m, i, r, at + 4)) ** 2;
  }

  /**
   * Whether the arc between two points needs splitting. Half its angle has the tangent
   * |a × b| / ±(k + a·b), which needs no centre, and so holds for ends in line with the origin too.
   */
  bends(a: number, b: number): boolean {
    const r = this.rows, i = ROW * a, j = ROW * b, k = this.#k, sign = k < 0 ? -1 : 1;
    const ax = r[i + 4], ay = r[i + 5], az = r[i + 6], bx = r[j + 4], by = r[j + 5], bz = r[j + 6];
    const across = crossSquared(r, i + 4, r, j + 4);
    const along = sign * (k + dotAt(r, i + 4, r, j + 4));
    const whole = Math.sqrt(across + along * along);
    if (along > whole * this.#halfCosine) return false;
    this.#meetsPole = k >= 0 && along < 0 && across <= (THROUGH_POLE * along) ** 2;
    if (this.#meetsPole) {
      this.#weightA = this.#length(j, 0), this.#weightB = this.#length(i, 0);
      return true;
    }
    if (Number.isNaN(whole)) {
      // A ray to infinity is followed by halving the distance to the pole.
      this.#weightA = k ? this.#length(j, 1) : r[j + 3];
      this.#weightB = k ? this.#length(i, 1) : r[i + 3];
      return this.isFinite(a) || this.isFinite(b);
    }
    const dx = bx - ax, dy = by - ay, dz = bz - az, chord = dx * dx + dy * dy + dz * dz;
    const sum = along < 0 ? across / (whole - along) : whole + along;
    if (!(chord * across > (2 * this.#tolerance * sum) ** 2 && across > 0)) return false;
    const cx = (ax + bx) / 2, cy = (ay + by) / 2, cz = (az + bz) / 2;
    const slide = cx * dx + cy * dy + cz * dz, bulge = sign / (2 * sum);
    arcMiddle[0] = cx + bulge * (cx * chord - dx * slide);
    arcMiddle[1] = cy + bulge * (cy * chord - dy * slide);
    arcMiddle[2] = cz + bulge * (cz * chord - dz * slide);
    // The point of the segment whose image is m: attributes are linear in these weights.
    this.#weightA = Math.sqrt(this.#reach(arcMiddle, 0, j)) / r[i + DIVISOR];
    this.#weightB = Math.sqrt(this.#reach(arcMiddle, 0, i)) / r[j + DIVISOR];
    return true;
  }

  /** Whether an arc near the pole turns by more than 60°, so that its chord is nothing like it. */
  sweeps(a: number, b: number): boolean {
    const r = this.rows, i = ROW * a, j = ROW * b, along = this.#k + dotAt(r, i + 4, r, j + 4);
    return this.#k >= 0 && along < Math.sqrt(0.75 * this.#reach(r, i + 4, j));
  }

  /** Adds the middle of the arc of which {@linkcode bends} has just said yes. */
  addMiddle(a: number, b: number): number {
    return this.#add(a, b, this.#weightA, this.#weightB, this.#meetsPole);
  }

  /** If the pole is inside a triangle, adds a point of ab and then the pole, and returns that; or −1. */
  addPoleWithin(a: number, b: number, c: number): number {
    if (this.#k < 0) return -1;
    const r = this.rows, i = ROW * a, j = ROW * b, l = ROW * c;
    for (let k = 0; k < 3; k++) normal[k] = r[j + k] - r[i + k], span[k] = r[l + k] - r[i + k];
    crossInto(normal, 0, normal, 0, span, 0);
    const square = dotAt(normal, 0, normal, 0), height = dotAt(normal, 0, r, i);
    if (!(height * height <= square * (THROUGH_POLE * this.#length(i, 0)) ** 2)) return -1;
    // The barycentric weights of the pole, times `square`.
    const s = areaAlongNormal(r, j, l), t = areaAlongNormal(r, l, i), u = square - s - t;
    if (!(Math.min(s, t, u) > AT_POLE * square)) return -1;
    if (!(s * r[i + 3] + t * r[j + 3] + u * r[l + 3] > 0)) return -1;
    return this.#add(this.#add(a, b, s, t, false), c, s + t, u, true);
  }

  /** Writes the plane through a point that has the normal at `normals[from]`; false if there is none. */
  tangentPlane(
    point: number,
    normals: ArrayLike<number>,
    from: number,
    out: Float64Array,
    to: number,
  ): boolean {
    const r = this.rows, at = ROW * point, w = r[at + 3];
    const x = normals[from], y = normals[from + 1], z = normals[from + 2];
    const offset = -(x * r[at] + y * r[at + 1] + z * r[at + 2]);
    const size = Math.sqrt(w * w * (x * x + y * y + z * z) + (this.#k > 0 ? offset * offset : 0));
    if (!(size > 1e-12 * this.#length(at, 1))) return false;
    out[to] = w * x / size, out[to + 1] = w * y / size, out[to + 2] = w * z / size;
    out[to + 3] = offset / size;
    return true;
  }

  /** Writes the unit normal, at the image of a point, of the sphere that a plane becomes; or zeros. */
  normal(point: number, planes: Float64Array, from: number, out: Float32Array, to: number): void {
    const r = this.rows, at = ROW * point + IMAGE, sign = this.#k < 0 ? 1 : -1;
    const offset = planes[from + 3] * (this.#k ? 1 : 2);
    const x = sign * planes[from] + offset * r[at];
    const y = sign * planes[from + 1] + offset * r[at + 1];
    const z = sign * planes[from + 2] + offset * r[at + 2];
    const length = Math.sqrt(x * x + y * y + z * z);
    out[to] = x / length || 0, out[to + 1] = y / length || 0, out[to + 2] = z / length || 0;
  }
}
