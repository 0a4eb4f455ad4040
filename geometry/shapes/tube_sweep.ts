/** Builds tubes and balls out of rings of vertices. */

import { crossInto, edgeInto, normalizeAt } from "../math/packed.ts";
import { dot } from "../math/vector.ts";
import type { MeshSize } from "../model/mesh_size.ts";
import { FREE, type Network, type Plan } from "./tube.ts";

/** The surface of all pieces. */
export interface TubeSurface {
  readonly positions: Float64Array;
  readonly normals: Float32Array;
  readonly offsets: Uint32Array;
  readonly indices: Uint32Array;
  /** For each vertex, the end of a segment from which it takes its colour and fields. */
  readonly sources: Uint32Array;
}

const TURN = 2 * Math.PI, GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Steps of latitude from the equator to a pole. */
const stepsOf = (sides: number): number => Math.ceil(sides / 4);
const ballSides = (sides: number): number => Math.max(sides, 8);

/** The exact size of the surface. */
export function surfaceSize({ paths, onward, balls }: Plan, sides: number): MeshSize {
  const { offsets, indices } = paths;
  let open = 0, domes = 0;
  for (let path = 0; path + 1 < offsets.length; path++) {
    const head = onward[indices[offsets[path]]], tail = onward[indices[offsets[path + 1] - 1] ^ 1];
    if (head < 0) open++;
    domes += Number(head === FREE) + Number(tail === FREE);
  }
  const bands = indices.length + domes * (stepsOf(sides) - 1), lids = 2 * open - domes;
  const around = ballSides(sides), rings = 2 * stepsOf(around) - 1;
  return {
    vertices: (bands + open) * sides + domes + balls.length * (rings * around + 2),
    faces: (bands + domes) * sides + lids + balls.length * (rings + 1) * around,
    corners: (4 * bands + 3 * domes + lids) * sides + balls.length * (4 * rings + 2) * around,
  };
}

/**
 * A direction `t` and a unit vector `u` across it, carried along a path without turning about it
 * (Bishop, "There is more than one way to frame a curve", 1975).
 */
class BishopFrame {
  readonly t = new Float64Array(3);
  readonly u = new Float64Array(3);
  /** t × u. */
  readonly v = new Float64Array(3);

  start(direction: Float64Array): void {
    const { t, u } = this, axis = Math.abs(direction[0]) < 0.6 ? 0 : 1;
    t.set(direction);
    u.fill(0)[axis] = 1;
    this.#square();
  }

  /** Applies the least rotation that takes `t` to `next`. */
  bend(next: Float64Array): void {
    const { t, u } = this, share = dot(u, next) / (1 + dot(t, next));
    for (let k = 0; k < 3; k++) u[k] -= share * (t[k] + next[k]);
    t.set(next);
    this.#square();
  }

  roll(angle: number): void {
    const { u, v } = this, cos = Math.cos(angle), sin = Math.sin(angle);
    for (let k = 0; k < 3; k++) u[k] = cos * u[k] + sin * v[k];
    this.#square();
  }

  #square(): void {
    const { t, u, v } = this, along = dot(u, t);
    for (let k = 0; k < 3; k++) u[k] -= along * t[k];
    normalizeAt(u, 0);
    crossInto(v, 0, t, 0, u, 0);
  }
}

/** Rings of one size, and the cosine and sine of each of their vertices. */
interface Profile {
  readonly sides: number;
  readonly radius: number;
  readonly circle: Float64Array;
}

function profileOf(sides: number, radius: number): Profile {
  const circle = new Float64Array(2 * sides)
    .map((_, i) => (i & 1 ? Math.sin : Math.cos)(TURN * (i >> 1) / sides));
  return { sides, radius, circle };
}

/** Writes pieces into a surface. Rings run counter-clockwise about the frame's direction. */
class Sweeper {
  readonly #frame = new BishopFrame();
  readonly #center = new Float64Array(3);
  readonly #next = new Float64Array(3);
  readonly #network: Network;
  readonly #out: TubeSurface;
  #source = 0;
  #vertices = 0;
  #faces = 0;
  #corners = 0;

  constructor(network: Network, out: TubeSurface) {
    this.#network = network;
    this.#out = out;
  }

  /** Sets `#next` to the direction of a segment, and returns its length. */
  #aim(end: number): number {
    const { points, nodes } = this.#network;
    edgeInto(this.#next, 0, points, nodes[end], nodes[end ^ 1]);
    return normalizeAt(this.#next, 0);
  }

  #moveTo(end: number, ahead: number = 0): void {
    const { points, nodes } = this.#network, { t } = this.#frame;
    for (let k = 0; k < 3; k++) this.#center[k] = points[3 * nodes[end] + k] + ahead * t[k];
    this.#source = end;
  }

  /** A ring at a latitude of the sphere about the centre; at a pole, `count` is 1. */
  #ring({ sides, radius, circle }: Profile, latitude: number = 0, count: number = sides): number {
    const { t, u, v } = this.#frame, { positions, normals, sources } = this.#out;
    const first = this.#vertices, cos = Math.cos(latitude), sin = Math.sin(latitude);
    for (let i = 0, at = 3 * first; i < count; i++) {
      for (let k = 0; k < 3; k++, at++) {
        const normal = cos * (circle[2 * i] * u[k] + circle[2 * i + 1] * v[k]) + sin * t[k];
        normals[at] = normal;
        positions[at] = this.#center[k] + radius * normal;
      }
      sources[this.#vertices++] = this.#source;
    }
    return first;
  }

  /** The ellipse in which the tube meets the plane that halves the bend towards `#next`. */
  #mitre({ sides, radius, circle }: Profile): number {
    const { t, u, v } = this.#frame, { positions, normals, sources } = this.#out, next = this.#next;
    const first = this.#vertices, sum = 1 + dot(t, next);
    const slopeU = dot(u, next) / sum, slopeV = dot(v, next) / sum;
    for (let i = 0, at = 3 * first; i < sides; i++) {
      const cos = circle[2 * i], sin = circle[2 * i + 1], slope = cos * slopeU + sin * slopeV;
      const length = Math.sqrt(1 - slope * slope * sum / 2);
      for (let k = 0; k < 3; k++, at++) {
        const across = cos * u[k] + sin * v[k];
        normals[at] = (across - slope * (t[k] + next[k]) / 2) / length;
        positions[at] = this.#center[k] + radius * (across - slope * t[k]);
      }
      sources[this.#vertices++] = this.#source;
    }
    return first;
  }

  #corner(vertex: number): void {
    this.#out.indices[this.#corners++] = vertex;
  }

  #endFace(): void {
    this.#out.offsets[++this.#faces] = this.#corners;
  }

  /** Joins each vertex of ring `back` to the one `shift` further round in ring `front`. */
  #band(sides: number, back: number, front: number, shift: number = 0): void {
    for (let i = 0; i < sides; i++) {
      this.#corner(back + i);
      this.#corner(back + (i + 1) % sides);
      this.#corner(front + (i + 1 + shift) % sides);
      this.#corner(front + (i + shift) % sides);
      this.#endFace();
    }
  }

  /** Closes `ring` with half a ball, ahead of it if `way` is 1 and behind it if -1. */
  #dome(profile: Profile, ring: number, way: number): void {
    const { sides } = profile, steps = stepsOf(sides);
    for (let step = 1; step < steps; step++) {
      const outer = this.#ring(profile, way * step / steps * TURN / 4);
      this.#band(sides, way > 0 ? ring : outer, way > 0 ? outer : ring);
      ring = outer;
    }
    const pole = this.#ring(profile, way * TURN / 4, 1);
    for (let i = 0; i < sides; i++) {
      this.#corner(ring + i);
      this.#corner(ring + (i + sides + way) % sides);
      this.#corner(pole);
      this.#endFace();
    }
  }

  /** The first or last ring of an open tube, with its cap. */
  #end(profile: Profile, end: number, free: boolean, way: number): number {
    const { sides, radius } = profile;
    // Inside a ball each tube stops short by a different amount: caps that coincided would weld.
    const inset = Math.min(radius, this.#aim(end)) * 0.05 * (1 + end * GOLDEN % 1);
    this.#moveTo(end, free ? 0 : -way * inset);
    const ring = this.#ring(profile);
    if (free) this.#dome(profile, ring, way);
    else {
      for (let i = 0; i < sides; i++) this.#corner(ring + (way > 0 ? i : sides - 1 - i));
      this.#endFace();
    }
    return ring;
  }

  /** Sweeps on from `ring` through the bends of `path`, rolling by `twist` a unit of length. */
  #bends(profile: Profile, path: Uint32Array, ring: number, twist: number): number {
    let length = this.#aim(path[0]);
    for (let i = 1; i < path.length; i++) {
      if (twist) this.#frame.roll(twist * length);
      length = this.#aim(path[i]);
      this.#moveTo(path[i]);
      this.#band(profile.sides, ring, ring = this.#mitre(profile));
      this.#frame.bend(this.#next);
    }
    return ring;
  }

  open(profile: Profile, path: Uint32Array, onward: Int32Array): void {
    const head = path[0], tail = path[path.length - 1] ^ 1;
    this.#aim(head);
    this.#frame.start(this.#next);
    const first = this.#end(profile, head, onward[head] === FREE, -1);
    const ring = this.#bends(profile, path, first, 0);
    this.#band(profile.sides, ring, this.#end(profile, tail, onward[tail] === FREE, 1));
  }

  /** A frame comes back turned. Whole sides of that are taken up at the seam, the rest evenly. */
  loop(profile: Profile, path: Uint32Array): void {
    const frame = this.#frame, { sides } = profile, last = path[path.length - 1];
    this.#aim(last);
    frame.start(this.#next);
    let length = 0;
    for (const end of path) {
      length += this.#aim(end);
      frame.bend(this.#next);
    }
    const returned = frame.u.slice();
    frame.start(this.#next);
    const angle = Math.atan2(dot(returned, frame.v), dot(returned, frame.u));
    const shift = Math.round(angle * sides / TURN);
    this.#aim(path[0]);
    this.#moveTo(path[0]);
    const first = this.#mitre(profile);
    frame.bend(this.#next);
    const ring = this.#bends(profile, path, first, (shift * TURN / sides - angle) / length);
    this.#band(sides, ring, first, shift + sides);
  }

  ball(profile: Profile, end: number): void {
    this.#next.fill(0)[2] = 1;
    this.#frame.start(this.#next);
    this.#moveTo(end);
    const equator = this.#ring(profile);
    this.#dome(profile, equator, 1);
    this.#dome(profile, equator, -1);
  }
}

/** The tubes and balls of a plan. Each is a closed, outward surface that shares no vertex. */
export function sweep(network: Network, plan: Plan, radius: number, sides: number): TubeSurface {
  const { vertices, faces, corners } = surfaceSize(plan, sides), { offsets, indices } = plan.paths;
  const surface = {
    positions: new Float64Array(3 * vertices),
    normals: new Float32Array(3 * vertices),
    offsets: new Uint32Array(faces + 1),
    indices: new Uint32Array(corners),
    sources: new Uint32Array(vertices),
  };
  const sweeper = new Sweeper(network, surface), profile = profileOf(sides, radius);
  for (let i = 0; i + 1 < offsets.length; i++) {
    const path = indices.subarray(offsets[i], offsets[i + 1]);
    if (plan.onward[path[0]] >= 0) sweeper.loop(profile, path);
    else sweeper.open(profile, path, plan.onward);
  }
  // A ball is just so large that its flat faces hide the caps of the tubes.
  const around = ballSides(sides);
  const ball = profileOf(around, 1.01 * radius / Math.cos(Math.PI / around) ** 2);
  for (const end of plan.balls) sweeper.ball(ball, end);
  return surface;
}
