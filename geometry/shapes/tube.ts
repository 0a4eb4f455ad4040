/** Lines and edges as solids. */

import { spanOf } from "../../core/arrays.ts";
import { OoglError } from "../../core/error.ts";
import { allFinite, List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import { carry } from "../model/carry.ts";
import { CellPieces, gather, noCells } from "../model/cells.ts";
import { flatten } from "../model/flatten.ts";
import type { Cells, Draft, Floats, Geom, Mesh } from "../model/geom.ts";
import { weldMap } from "../spatial/nearby.ts";
import { checkMeshSize } from "../model/mesh_size.ts";
import { surfaceSize, sweep, type TubeSurface } from "./tube_sweep.ts";
import { distinctSegments, type Segments, type WireframeOptions } from "../mesh/wireframe.ts";

/** Segments whose ends have been welded. End `e` of a segment is opposite to end `e ^ 1`. */
export interface Network extends Segments {
  /** The welded vertex, or node, of each end. */
  readonly nodes: Uint32Array;
  /** x, y, z for each node. */
  readonly points: Floats;
  /** Four numbers for each vertex. */
  readonly vertexColors?: Floats;
}

/** The pieces to build. */
export interface Plan {
  /** For each tube, the ends at which it enters its segments. */
  readonly paths: Cells;
  /** For each end, the end by which the tube goes on, or `FREE` or `IN_BALL`. */
  readonly onward: Int32Array;
  /** One end at each ball. */
  readonly balls: Uint32Array;
}

export const FREE = -1, IN_BALL = -2;

/** The cosine of the sharpest mitred bend, which widens the tube by 7%. */
const GENTLE = Math.cos(41 * Math.PI / 180);
/** The share of a segment that a mitre may take on its inner side, so that two never cross. */
const MITRE_ROOM = 0.45;

/** Channel `k` of the colour at an end: that of its segment, else of its vertex, else NaN. */
function channelAt({ colors, vertexColors, ends }: Network, end: number, k: number): number {
  const own = colors ? colors[4 * (end >> 1) + k] : NaN;
  return Number.isNaN(own) && vertexColors ? vertexColors[4 * ends[end] + k] : own;
}

function canMitre(network: Network, a: number, b: number, radius: number): boolean {
  for (let k = 0; k < 4; k++) {
    if (!Object.is(channelAt(network, a, k), channelAt(network, b, k))) return false;
  }
  const { nodes, points } = network;
  let before = 0, after = 0, dot = 0;
  for (let k = 0; k < 3; k++) {
    const here = points[3 * nodes[a] + k];
    const u = (here - points[3 * nodes[a ^ 1] + k]) / radius;
    const v = (points[3 * nodes[b ^ 1] + k] - here) / radius;
    before += u * u;
    after += v * v;
    dot += u * v;
  }
  const cos = Math.min(dot / Math.sqrt(before * after), 1);
  return cos >= GENTLE && (1 - cos) / (1 + cos) <= MITRE_ROOM ** 2 * Math.min(before, after);
}

function joints(network: Network, radius: number): Omit<Plan, "paths"> {
  const { nodes } = network, count = network.points.length / 3;
  const degrees = new Uint32Array(count), firsts = new Uint32Array(count);
  const seconds = new Uint32Array(count), balls = new List(Uint32Array);
  for (let end = 0; end < nodes.length; end++) {
    (degrees[nodes[end]]++ === 0 ? firsts : seconds)[nodes[end]] = end;
  }
  const onward = new Int32Array(nodes.length).fill(IN_BALL);
  for (let node = 0; node < count; node++) {
    const a = firsts[node], b = seconds[node], degree = degrees[node];
    if (degree === 1) onward[a] = FREE;
    else if (degree === 2 && b !== (a ^ 1) && canMitre(network, a, b, radius)) {
      onward[a] = b;
      onward[b] = a;
    } else if (degree > 0) balls.push(a);
  }
  return { onward, balls: balls.toArray() };
}

/** Joins segments into paths through the gentle bends where just two of one colour meet. */
function planTubes(network: Network, radius: number): Plan {
  const { onward, balls } = joints(network, radius), { nodes } = network;
  const used = new Uint8Array(nodes.length / 2);
  const paths = new CellPieces();
  // Once the open paths are taken, only loops are left.
  for (const loops of [false, true]) {
    for (let start = 0; start < nodes.length; start++) {
      if (used[start >> 1] || nodes[start] === nodes[start ^ 1]) continue;
      if (!loops && onward[start] >= 0) continue;
      for (let end = start; end >= 0 && !used[end >> 1]; end = onward[end ^ 1]) {
        used[end >> 1] = 1;
        paths.indices.push(end);
      }
      paths.end(start);
    }
  }
  return { paths: paths.cells(), onward, balls };
}

/** Options of {@linkcode tube}. */
export interface TubeOptions extends WireframeOptions {
  /** From a line to the corners of its tube. Default: 1/100 of the longest side of the bounds. */
  readonly radius?: number;
  /** Faces around a tube, 3 or more. Default: 12. */
  readonly sides?: number;
}

/** Points are one if closer than this share of the extent and this share of the radius. */
const NEAR_IN_EXTENT = 1e-5, NEAR_IN_RADIUS = 0.1;
/** Below this share of the largest coordinate, a step between vertices may vanish in float32. */
const SINGLE_PRECISION = 1e-6;

function checkOptions({ radius = 1, sides = 3 }: TubeOptions): void {
  if (!(radius > 0 && radius < Infinity)) {
    throw new OoglError(`the radius of a tube must be a number above 0, not ${radius}`);
  }
  if (!(Number.isInteger(sides) && sides >= 3)) {
    throw new OoglError(`a tube needs a whole number of sides, 3 or more, not ${sides}`);
  }
}

function networkOf(mesh: Mesh, precision: number): Network {
  const { map, firsts } = weldMap(mesh.positions, precision);
  const segments = distinctSegments(mesh, map), points = gather(mesh.positions, 3, firsts);
  return { ...segments, nodes: gather(map, 1, segments.ends), points, vertexColors: mesh.colors };
}

function colorsAt(network: Network, ends: Uint32Array): Floats {
  const colors = new Float64Array(4 * ends.length);
  for (let at = 0; at < colors.length; at++) colors[at] = channelAt(network, ends[at >> 2], at & 3);
  return colors;
}

/** The surface as a mesh, with the colours and fields of the lines that it surrounds. */
function dressed(surface: TubeSurface, network: Network, source: Mesh): Mesh {
  const { positions, normals, offsets, indices, sources } = surface;
  const mesh: Draft<Mesh> = { kind: "mesh", positions, normals, faces: { offsets, indices } };
  if (network.vertexColors) mesh.colors = colorsAt(network, sources);
  else if (network.colors) {
    mesh.faceColors = colorsAt(network, offsets.subarray(0, -1).map((at) => sources[indices[at]]));
  }
  const fields = source.fields?.filter(({ on }) => on === "points");
  if (!fields?.length) return mesh;
  return { ...mesh, ...carry({ fields }, { vertices: gather(network.ends, 1, sources) }) };
}

function warnOfLosses(mesh: Mesh, step: number, options: TubeOptions): void {
  if (mesh.fields?.some(({ on }) => on === "cells")) {
    warn(options, "lost-fields", "left out the fields of faces, which tubes do not have");
  }
  let largest = 0;
  for (const x of mesh.positions) largest = Math.max(largest, Math.abs(x));
  if (step >= SINGLE_PRECISION * largest) return;
  const text = "the tubes are too thin, this far from the origin, for single precision as in STL";
  warn(options, "thin-tubes", text);
}

/**
 * A solid tube around each polyline and each edge of a face, once however many have it. Gentle
 * bends are mitred; sharp bends, junctions, changes of colour and lone points get a ball; free ends
 * are round. Each tube and ball is closed and faces outward. They overlap, and are not united.
 * Colours and the fields of vertices are kept, and normals are smooth.
 *
 * @throws {OoglError} For a bad radius or number of sides, or a result past the limits.
 * @example A segment becomes a capsule
 * ```ts
 * import { strictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 0, 0, 1);
 * const capsule = tube({ kind: "grid", nu: 2, nv: 1, positions }, { radius: 0.1, sides: 4 });
 * strictEqual(capsule.positions.length / 3, 4 + 4 + 2);
 * ```
 */
export function tube(geom: Geom, options: TubeOptions = {}): Mesh {
  checkOptions(options);
  const mesh = flatten(geom, options), { extent } = spanOf(mesh.positions, 3);
  const { radius = (extent || 1) / 100, sides = 12 } = options;
  const network = networkOf(mesh, Math.min(NEAR_IN_EXTENT * extent, NEAR_IN_RADIUS * radius));
  if (network.ends.length === 0) {
    warn(options, "no-edges", "there are no lines or edges to make tubes of");
    return { kind: "mesh", positions: new Float64Array(0), faces: noCells() };
  }
  const plan = planTubes(network, radius);
  checkMeshSize(surfaceSize(plan, sides), options);
  const surface = sweep(network, plan, radius, sides);
  if (!allFinite(surface.positions)) throw new OoglError("the tubes are too large to hold");
  warnOfLosses(mesh, radius * Math.sin(Math.PI / sides), options);
  return dressed(surface, network, mesh);
}
