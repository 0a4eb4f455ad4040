/** Smoothing by Taubin, "A signal processing approach to fair surface design" (1995). */

import { OoglError } from "../../../core/error.ts";
import { List } from "../../../core/lists.ts";
import { DisjointSets } from "../../math/disjoint_sets.ts";
import { tripleProduct } from "../../math/packed.ts";
import { buildHalfEdges, type HalfEdges } from "../../mesh/half_edges.ts";
import type { Cells, Geom, Mesh } from "../../model/geom.ts";
import { withoutColorLayers } from "../color_layers.ts";
import { toWeldedSurface } from "../surface.ts";
import {
  CORNER,
  type Creases,
  findCreases,
  FREE,
  ON_CREASE,
  type RoundingOptions,
  withNormalsLike,
} from "./creases.ts";

/** Options of {@linkcode smooth}. */
export interface SmoothingOptions extends RoundingOptions {
  /** Pairs of steps, one inward and one outward; 10 by default. More take out wider bumps. */
  readonly iterations?: number;
  /** Whether boundaries stay where they are, as by default, or are smoothed as curves. */
  readonly boundary?: "fixed" | "smooth";
}

/** 1/λ + 1/μ is the pass band, which the paper puts at 0.01 to 0.1. Frequencies below it grow a little. */
const LAMBDA = 0.5, MU = 1 / (0.05 - 1 / LAMBDA);
/** In this many iterations no shell shrinks so far that it loses digits. */
const BETWEEN_RESCALINGS = 10;

/** For each vertex, those that it moves toward. */
function listNeighbours({ low, high }: HalfEdges, { edges, vertices }: Creases): Cells {
  const offsets = new Uint32Array(vertices.length + 1);
  const follows = (v: number, edge: number): boolean =>
    vertices[v] === FREE || vertices[v] === ON_CREASE && edges[edge] === 1;
  for (let edge = 0; edge < edges.length; edge++) {
    if (follows(low[edge], edge)) offsets[low[edge] + 1]++;
    if (follows(high[edge], edge)) offsets[high[edge] + 1]++;
  }
  for (let v = 0; v < vertices.length; v++) offsets[v + 1] += offsets[v];
  const indices = new Uint32Array(offsets[vertices.length]), ends = offsets.slice();
  for (let edge = 0; edge < edges.length; edge++) {
    if (follows(low[edge], edge)) indices[ends[low[edge]]++] = high[edge];
    if (follows(high[edge], edge)) indices[ends[high[edge]]++] = low[edge];
  }
  return { offsets, indices };
}

/** Moves each vertex the share `step` of the way to the mean of its neighbours. */
function relax(
  { offsets, indices }: Cells,
  p: Float64Array,
  out: Float64Array,
  step: number,
): void {
  for (let v = 0; v + 1 < offsets.length; v++) {
    const x = p[3 * v],
      y = p[3 * v + 1],
      z = p[3 * v + 2],
      start = offsets[v],
      end = offsets[v + 1];
    let dx = 0, dy = 0, dz = 0;
    for (let at = start; at < end; at++) {
      const other = 3 * indices[at];
      dx += p[other] - x, dy += p[other + 1] - y, dz += p[other + 2] - z;
    }
    const weight = end > start ? step / (end - start) : 0;
    out[3 * v] = x + weight * dx,
      out[3 * v + 1] = y + weight * dy,
      out[3 * v + 2] = z + weight * dz;
  }
}

/** For each vertex, the number of its shell if that is closed, oriented and has no corner; else −1. */
function findFreeShells(
  table: HalfEdges,
  { vertices }: Creases,
): { shells: Int32Array; anchors: Uint32Array } {
  const { low, high, forward, backward } = table, sets = new DisjointSets(vertices.length);
  const held = new Uint8Array(vertices.length), shells = new Int32Array(vertices.length);
  for (let edge = 0; edge < low.length; edge++) sets.join(low[edge], high[edge]);
  for (let edge = 0; edge < low.length; edge++) {
    if (forward[edge] !== backward[edge]) held[sets.find(low[edge])] = 1;
  }
  for (let v = 0; v < vertices.length; v++) if (vertices[v] === CORNER) held[sets.find(v)] = 1;
  const anchors = new List(Uint32Array);
  for (let v = 0; v < vertices.length; v++) {
    const first = sets.find(v);
    shells[v] = held[first] ? -1 : first === v ? anchors.length : shells[first];
    if (first === v && !held[v]) anchors.push(v);
  }
  return { shells, anchors: anchors.toArray() };
}

/**
 * The filter keeps the size of a shape only if that spans many edges: a cube would dwindle to a point.
 * So closed shells are scaled back to their volumes (Desbrun and others, "Implicit fairing", 1999).
 */
function volumeKeeper(table: HalfEdges, creases: Creases, p: Float64Array): () => void {
  const { shells, anchors } = findFreeShells(table, creases), { offsets, indices } = table.faces;
  const measure = (): Float64Array => {
    const volumes = new Float64Array(anchors.length);
    for (let face = 0; face + 1 < offsets.length; face++) {
      const first = indices[offsets[face]], shell = shells[first];
      for (let at = offsets[face] + 2; shell >= 0 && at < offsets[face + 1]; at++) {
        volumes[shell] += tripleProduct(p, anchors[shell], first, indices[at - 1], indices[at]);
      }
    }
    return volumes;
  };
  const wanted = measure(), sizes = new Uint32Array(anchors.length);
  for (const shell of shells) if (shell >= 0) sizes[shell]++;
  return () => {
    const scales = measure().map((volume, shell) => Math.cbrt(wanted[shell] / volume));
    const centres = new Float64Array(3 * anchors.length);
    for (let v = 0; v < shells.length; v++) {
      for (let k = 0, s = shells[v]; s >= 0 && k < 3; k++) {
        centres[3 * s + k] += p[3 * v + k] / sizes[s];
      }
    }
    for (let v = 0; v < shells.length; v++) {
      const s = shells[v];
      if (s < 0 || !(scales[s] > 0 && scales[s] < Infinity)) continue;
      for (let k = 0; k < 3; k++) {
        p[3 * v + k] += (scales[s] - 1) * (p[3 * v + k] - centres[3 * s + k]);
      }
    }
  };
}

/**
 * Any geometry as one welded mesh with its noise smoothed away. It does not shrink: a closed shell with no
 * fixed corner keeps its volume exactly. Only positions change, and normals are computed again. Vertices on
 * a crease move along it, and those at its corners stay.
 *
 * @throws {OoglError} For a bad option, a coordinate that is not finite, or input with no faces.
 * @example A spike in a sheet sinks
 * ```ts
 * import { ok } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 1, 2, 1, 0, 0, 2, 0, 1, 2, 0, 2, 2, 0);
 * ok(smooth({ kind: "grid", nu: 3, nv: 3, positions }).positions[14] < 0.1);
 * ```
 */
export function smooth(geom: Geom, options: SmoothingOptions = {}): Mesh {
  const { iterations = 10, boundary = "fixed", crease, onProgress } = options;
  if (!(Number.isInteger(iterations) && iterations >= 0)) {
    throw new OoglError(`the iterations must be a whole number from 0 up, not ${iterations}`);
  }
  if (boundary !== "fixed" && boundary !== "smooth") {
    throw new OoglError(`a boundary is "fixed" or "smooth", not "${boundary}"`);
  }
  const mesh = toWeldedSurface(geom, { ...options, layers: true }), table = buildHalfEdges(mesh);
  const creases = findCreases(mesh, table, crease), { low, high, forward, backward } = table;
  for (let edge = 0; boundary === "fixed" && edge < low.length; edge++) {
    if (forward[edge] + backward[edge] === 1) {
      creases.vertices[low[edge]] = creases.vertices[high[edge]] = CORNER;
    }
  }
  const neighbours = listNeighbours(table, creases);
  const positions = new Float64Array(mesh.positions), between = new Float64Array(positions.length);
  const keepVolumes = volumeKeeper(table, creases, positions);
  for (let i = 1; i <= iterations; i++) {
    relax(neighbours, positions, between, LAMBDA), relax(neighbours, between, positions, MU);
    if (i % BETWEEN_RESCALINGS === 0 || i === iterations) keepVolumes();
    onProgress?.(i / iterations);
  }
  return withoutColorLayers(withNormalsLike(mesh, { ...mesh, positions }, crease));
}
