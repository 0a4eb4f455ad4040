/** Makes the records of cells that have more nodes than corners, or faces of their own. */

import { remembered } from "../model/remembered.ts";
import { LATTICES } from "./lattices.ts";
import {
  type CellType,
  faceOn,
  listLoops,
  type Nodes,
  UNKNOWN_CELL,
  weightsAt,
} from "./reference_cell.ts";
import { heightOver, lagrange, pyramidal, serendipity } from "./shape_functions.ts";

/** Between evenly spaced nodes, polynomials of a higher degree have few digits left. */
export const HIGHEST_DEGREE = 20;

/** Names the type of a face that has `size` nodes, and so many steps from its first corner each way. */
type ChooseFace = (corners: number, size: number, degrees: number[]) => CellType;

/**
 * The cell `linear` with these `nodes`, of which its own come first. Nodes are matched by their
 * weights of the corners, which mean the same in a cell and in its face.
 */
function addNodes(linear: CellType, nodes: number[][], chooseFace: ChooseFace): CellType {
  const cornerWeights = nodes.map((node) => weightsAt(linear, node));
  const keyOf = (weights: number[]): string => weights.map((w) => Math.round(w * 1000003)).join();
  /** The nodes that lie between `corners`, by their weights of those. */
  const between = (corners: Nodes): Map<string, number> =>
    new Map(cornerWeights.flatMap((all, node) => {
      const own = corners.map((corner) => all[corner]);
      return own.reduce((a, b) => a + b) > 1 - 1e-9 ? [[keyOf(own), node]] : [];
    }));
  const faces = linear.faces.map((face) => {
    const corners = face.nodes, own = between(corners);
    if (own.size === corners.length) return face;
    const degrees = [1, -1].map((k) => between([corners[0], corners.at(k)!]).size - 1);
    const type = chooseFace(corners.length, own.size, degrees);
    return faceOn(type, type.cornerWeights!.map((weights) => own.get(keyOf(weights))!));
  });
  const mirrored = between(linear.mirror);
  return {
    ...linear,
    ucd: undefined,
    size: nodes.length,
    nodes,
    faces,
    mirror: cornerWeights.map((weights) => mirrored.get(keyOf(weights))!),
    cornerWeights,
    substitute: { vtk: linear.vtk, cells: [[...linear.nodes.keys()]] },
  };
}

/** The greatest Σ |Nᵢ| past the corners, from samples and with a margin for what lies between. */
function sampleLebesgue(type: CellType): number {
  let most = 0;
  for (let at = 0; at < 7 ** type.dimension; at++) {
    const point = [1, 7, 49].map((stride) => Math.floor(at / stride) % 7 / 6);
    if (type.bounds.some((bound) => heightOver(bound, point) < -1e-9)) continue;
    const weights = weightsAt(type, point).slice(type.corners.length);
    most = Math.max(most, weights.reduce((sum, weight) => sum + Math.abs(weight), 0));
  }
  return 1.2 * most;
}

/** A cell of the type `base` with `more` nodes amid its edges, faces or body, but no whole lattice. */
export function serendipityCell(
  base: CellType,
  more: number[][],
  chooseFace: ChooseFace,
  order: number = 2,
): CellType {
  const { bounds, nodes: corners, dimension } = base, nodes = [...corners, ...more];
  const shapeFunctions = corners.length === 5 ? pyramidal(nodes) : serendipity(bounds, nodes);
  const type = { ...addNodes(base, nodes, chooseFace), order, shapeFunctions };
  const lastIsInside = bounds.every((bound) => heightOver(bound, nodes.at(-1)!) > 1e-9);
  return {
    ...type,
    degrees: [2, 2, 2],
    parts: dimension === 3 ? [type.faces.flatMap(({ polygons }) => polygons)] : [],
    apex: nodes.length - +lastIsInside,
    lebesgue: sampleLebesgue(type),
  };
}

/** A cell like `plain` whose nodes are a whole lattice, given by their steps along r, s, t. */
export function latticeCell(plain: CellType, steps: number[][], chooseFace: ChooseFace): CellType {
  const degrees = [0, 1, 2].map((k) => steps.reduce((most, step) => Math.max(most, step[k]), 1));
  const nodes = steps.map((step) => step.map((n, k) => n / degrees[k]));
  const { cut, lebesgue } = LATTICES[plain.vtk], cells = cut(steps);
  return {
    ...addNodes(plain, nodes, chooseFace),
    order: Math.max(...degrees),
    degrees,
    polygons: plain.dimension < 3 ? cells : [],
    parts: plain.dimension < 3
      ? []
      : cells.map((cell) => plain.parts[0].map((face) => face.map((corner) => cell[corner]))),
    shapeFunctions: lagrange(plain.bounds, nodes),
    lebesgue: lebesgue(degrees),
  };
}

/**
 * The Lagrange cells of the type `base`. Without degrees in its details, a cell has the same one each
 * way. One of a size that is `special` is no lattice.
 */
export function lagrangeCells(
  vtk: number,
  base: CellType,
  chooseFace: ChooseFace,
  special?: [number, () => CellType],
): CellType {
  const { dimension } = base, { count, order, free } = LATTICES[base.vtk];
  const made = new Map<number, CellType | null>();
  const make = (size: number, given: number[]): CellType | undefined => {
    const even = Array.from({ length: HIGHEST_DEGREE }, (_, k) => [k + 1, k + 1, k + 1]);
    const degrees = (given[0] ? [given] : even).find((degrees) => count(degrees) === size);
    if (!degrees) return size === special?.[0] ? special[1]() : undefined;
    return degrees.includes(0) ? undefined : latticeCell(base, order(degrees), chooseFace);
  };
  const variant = (size: number, details: Uint32Array): CellType | undefined => {
    const given = free.map((k) => details[k] ?? 0);
    if (given.some((degree) => degree > HIGHEST_DEGREE)) return undefined;
    return remembered(made, given.reduce((key, degree) => 32 * key + degree, size), () => {
      const type = make(size, given);
      return type ? { ...type, vtk } : null;
    }) ?? undefined;
  };
  return { ...UNKNOWN_CELL, dimension, variant };
}

/** Its corners come first, and then a node amid each side. */
export function quadraticPolygon(vtk: number, size: number): CellType | undefined {
  if (size < 6 || size % 2) return undefined;
  const n = size / 2, corners = Array.from({ length: n }, (_, k) => k);
  return {
    ...UNKNOWN_CELL,
    vtk,
    dimension: 2,
    size,
    corners,
    polygons: [corners.flatMap((k) => [k, n + k])],
    mirror: [...corners.map((k) => (n - k) % n), ...corners.map((k) => size - 1 - k)],
  };
}

/** Its faces are listed in its `details`, and are of the type `polygon`. */
export function polyhedron(
  vtk: number,
  polygon: CellType,
  size: number,
  details: Uint32Array,
): CellType | undefined {
  const loops = listLoops(details);
  if (loops.length === 0 || loops.some((loop) => loop.some((node) => node >= size))) return;
  turnAlike(loops, size);
  const faces = loops.map((loop) => faceOn(polygon, loop));
  return { ...UNKNOWN_CELL, vtk, dimension: 3, size, faces, parts: [loops], apex: size };
}

/** Turns the loops around a solid, in place, until all agree with the first. */
function turnAlike(loops: number[][], size: number): void {
  // Where they agree each edge is passed once each way, so any odd function of its ends cancels.
  let sum = 0;
  for (const loop of loops) {
    for (let k = 0, a = loop[loop.length - 1]; k < loop.length; a = loop[k++]) {
      const b = loop[k], mixed = Math.imul(a * b + 31 * (a + b), 0x9e3779b1);
      sum = sum + Math.sign(a - b) * (mixed ^ mixed >>> 15) | 0;
    }
  }
  if (sum === 0) return;
  const edgesOf = (loop: number[]) => loop.map((b, k) => [loop.at(k - 1)!, b]);
  const passing = new Map<number, number[][]>(), keyOf = ([a, b]: number[]) => a * size + b;
  for (const loop of loops) {
    for (const edge of edgesOf(loop)) remembered(passing, keyOf(edge), () => []).push(loop);
  }
  const settled = new Set(loops.slice(0, 1));
  for (const loop of settled) {
    for (const edge of edgesOf(loop)) {
      for (const other of passing.get(keyOf(edge.toReversed())) ?? []) settled.add(other);
      for (const other of passing.get(keyOf(edge)) ?? []) {
        if (!settled.has(other)) settled.add(other), other.reverse();
      }
    }
  }
}
