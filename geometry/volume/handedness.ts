/** Which way solid cells turn, which of them are inverted, and from where they are seen whole. */

import { counted } from "../../core/error.ts";
import { warn, type WarningOptions } from "../../core/warnings.ts";
import { dotAt, normalizeAt, triangleNormalInto, tripleProduct } from "../math/packed.ts";
import type { Floats } from "../model/geom.ts";
import { remembered } from "../model/remembered.ts";
import { CELL, detailsOf, recordOf } from "./cell_types.ts";
import { type CellType, listLoops } from "./reference_cell.ts";
import type { UnstructuredLayout } from "./volume.ts";

/** Of the cells in `picks`, or all: warns once of those of no known type or size, and once of the inverted. */
export function warnOfBadCells(
  layout: UnstructuredLayout,
  options: WarningOptions,
  picks?: Uint32Array,
): void {
  if (!options.onWarning) return;
  const isInverted = invertedTest(layout);
  let unknown = 0, inverted = 0;
  for (let i = 0, count = (picks ?? layout.cellTypes).length; i < count; i++) {
    const cell = picks ? picks[i] : i, type = recordOf(layout, cell);
    if (type.dimension < 0) unknown += +(layout.cellTypes[cell] !== CELL.empty);
    else inverted += +isInverted(cell, type);
  }
  warnOfUnknown(unknown, options);
  warnOfInverted(inverted, options);
}

export function warnOfUnknown(count: number, options: WarningOptions): void {
  const text = `left out ${counted(count, "cell")} of an unknown type or a wrong size`;
  if (count) warn(options, "skipped-cells", text);
}

export function warnOfInverted(count: number, options: WarningOptions): void {
  const text = `${counted(count, "inverted cell")}: folded, or turned against the others`;
  if (count) warn(options, "inverted-cells", `the data has ${text}`);
}

/** How many cells are asked which way a mesh's cells turn. */
const SAMPLE = 1000;

/** The cells of the type `vtk`; of many, some that are spread over the whole list. */
function* sampleCells({ cellTypes }: UnstructuredLayout, vtk: number): Generator<number> {
  const stride = Math.max(1, cellTypes.length / SAMPLE);
  for (let k = 0, cell = -1;; k++) {
    // Uneven steps, since cells often repeat a pattern.
    const from = Math.floor((k + k * Math.SQRT2 % 1) * stride);
    if ((cell = cellTypes.indexOf(vtk, Math.max(cell + 1, from))) < 0) return;
    yield cell;
  }
}

/** Whether the faces of a polyhedron all turn one way as they are listed, which its record makes them do. */
function isListedAlike(layout: UnstructuredLayout, cell: number, { faces }: CellType): boolean {
  const listed = listLoops(detailsOf(layout, cell));
  return faces.every(({ nodes }, face) => nodes[0] === listed[face][0]);
}

/** The handedness of most cells of a type; 0 for polyhedra whose faces are listed either way round. */
function commonSign(layout: UnstructuredLayout, vtk: number): number {
  let sum = 0;
  for (const cell of sampleCells(layout, vtk)) {
    const type = recordOf(layout, cell);
    if (vtk === CELL.polyhedron && !isListedAlike(layout, cell, type)) return 0;
    if (type.dimension === 3) sum += handednessOf(layout, cell, type) || 0;
  }
  return sum < 0 ? -1 : 1;
}

/**
 * Solvers differ in handedness, even from type to type. So a solid counts as inverted if it turns
 * against most of its type, or against itself.
 */
export function invertedTest(
  layout: UnstructuredLayout,
): (cell: number, type: CellType) => boolean {
  const common = new Int8Array(256).fill(2);
  return (cell, type) => {
    if (type.dimension !== 3) return false;
    if (common[type.vtk] === 2) common[type.vtk] = commonSign(layout, type.vtk);
    return common[type.vtk] !== 0 && handednessOf(layout, cell, type) * common[type.vtk] <= 0;
  };
}

/** Up to this share of the greatest, a volume of the other sign is rounding, or a straight angle. */
const SLIGHT = 1e-6;

/** The sign of a solid's volume: 0 if it differs from corner to corner, and NaN if there is none. */
function handednessOf(layout: UnstructuredLayout, cell: number, type: CellType): number {
  const { positions, cells: { offsets, indices } } = layout, start = offsets[cell];
  // The corners of a prism may well be concave.
  if (type.domain === 0) return Math.sign(volumeOf(layout, start, type)) || NaN;
  const frames = FRAMES.get(type) ?? remembered(FRAMES, type, () => listFrames(type));
  let low = 0, high = 0;
  for (let at = 0; at < frames.length; at += 4) {
    const o = indices[start + frames[at]], a = indices[start + frames[at + 1]];
    const b = indices[start + frames[at + 2]], c = indices[start + frames[at + 3]];
    const volume = tripleProduct(positions, o, a, b, c);
    low = Math.min(low, volume), high = Math.max(high, volume);
  }
  return high > low ? +(high > -SLIGHT * low) - +(-low > SLIGHT * high) : NaN;
}

const FRAMES = new WeakMap<CellType, number[]>();

/** Each corner where three edges meet, and the next node along each. One serves a tetrahedron. */
function listFrames({ faces, corners, size }: CellType): number[] {
  const loops = faces.map(({ type, nodes }) =>
    type.faces.map((edge) => edge.polygons[0].map((node) => nodes[node]))
  );
  return corners.slice(0, size === 4 ? 1 : undefined).flatMap((corner) => {
    // At this corner, for each face: the node by which its boundary arrives, and by which it leaves.
    const turns = new Map(loops.flatMap((edges) => {
      const leaving = edges.find((edge) => edge[0] === corner);
      return leaving ? [[leaving[1], edges.find((edge) => edge.at(-1) === corner)!.at(-2)!]] : [];
    }));
    const [[a, b]] = turns;
    return turns.size === 3 ? [corner, b, a, turns.get(b)!] : [];
  });
}

/** Six times the volume of the solid listed from `start` on: negative if its faces turn inward. */
function volumeOf(
  { cells: { indices }, positions }: UnstructuredLayout,
  start: number,
  { faces }: CellType,
): number {
  let volume = 0;
  for (const { polygons } of faces) {
    for (const loop of polygons) {
      // A quadrilateral is cut both ways, so that a warped one favours no diagonal.
      const n = loop.length, fans = n === 4 ? 2 : 1;
      for (let k = 0; k < fans; k++) {
        const a = indices[start + loop[k]];
        for (let j = 1; j + 1 < n; j++) {
          const b = indices[start + loop[(k + j) % n]], c = indices[start + loop[(k + j + 1) % n]];
          volume += tripleProduct(positions, indices[start], a, b, c) / fans;
        }
      }
    }
  }
  return volume;
}

/** A cell with less than this share of the cube of its width is flat: rounding may have turned it. */
const FLAT = 1e-3;

function isFlat(
  { cells, positions: p }: UnstructuredLayout,
  cell: number,
  volume: number,
): boolean {
  const { offsets, indices } = cells, first = 3 * indices[offsets[cell]];
  let width = 0;
  for (let at = offsets[cell] + 1; at < offsets[cell + 1]; at++) {
    for (let k = 0; k < 3; k++) {
      width = Math.max(width, Math.abs(p[3 * indices[at] + k] - p[first + k]));
    }
  }
  return !(Math.abs(volume) > FLAT * width * width * width);
}

/** The sign of the volumes of the cells of type `vtk` that are not flat; 0 if they disagree. */
function usualSign(layout: UnstructuredLayout, vtk: number): number {
  const signs = new Set<number>();
  for (const cell of sampleCells(layout, vtk)) {
    const volume = volumeOf(layout, layout.cells.offsets[cell], recordOf(layout, cell));
    if (!isFlat(layout, cell, volume)) signs.add(Math.sign(volume));
  }
  return signs.size === 1 ? [...signs][0] : 0;
}

/** Tells whether the faces of a solid turn inward. A flat one is taken to turn as the others do. */
export function inwardTest(layout: UnstructuredLayout): (cell: number, type: CellType) => boolean {
  const usual = new Map<number, number>();
  return (cell, type) => {
    const volume = volumeOf(layout, layout.cells.offsets[cell], type);
    if (!isFlat(layout, cell, volume)) return volume < 0;
    return (remembered(usual, type.vtk, () => usualSign(layout, type.vtk)) || volume) < 0;
  };
}

const KERNEL_STEPS = 200;
let planes = new Float64Array(0);

/**
 * Weights of the `points` of a solid for an apex behind all of its `triangles`: their mean, or else
 * where steps of Frank and Wolfe's method lead, up a smoothed least depth. If there is no such apex
 * the best is given, which `seesAll` denies: the cones from it add up to the solid only with their signs.
 */
export function findKernel(
  xyz: Floats,
  points: Uint32Array,
  triangles: Uint32Array,
): { weights: Float64Array; seesAll: boolean } {
  const count = triangles.length / 3,
    weights = new Float64Array(points.length).fill(1 / points.length);
  if (planes.length < 4 * count + 6) planes = new Float64Array(8 * count + 6);
  // After the normal and the depth of each triangle come the apex, and the way uphill.
  const apex = 4 * count, uphill = apex + 3;
  let volume = 0, area = 0, best = weights, deepest = -Infinity;
  planes.fill(0, apex, uphill);
  for (const point of points) {
    for (let k = 0; k < 3; k++) planes[apex + k] += xyz[3 * point + k] / points.length;
  }
  const heightOf = (t: number): number =>
    dotAt(planes, 4 * t, xyz, 3 * triangles[3 * t]) - dotAt(planes, 4 * t, planes, apex);
  for (let t = 0; t < count; t++) {
    triangleNormalInto(
      planes,
      4 * t,
      xyz,
      triangles[3 * t],
      triangles[3 * t + 1],
      triangles[3 * t + 2],
    );
    volume += heightOf(t), area += normalizeAt(planes, 4 * t);
  }
  const sign = Math.sign(volume), thickness = Math.abs(volume) / area;
  for (let step = 0; step < KERNEL_STEPS; step++) {
    let least = Infinity;
    for (let t = 0; t < count; t++) {
      const hasArea = dotAt(planes, 4 * t, planes, 4 * t) > 0;
      least = Math.min(least, planes[4 * t + 3] = hasArea ? sign * heightOf(t) : Infinity);
    }
    if (!(least < 0.01 * thickness)) return { weights, seesAll: true };
    if (least > deepest) deepest = least, best = weights.slice();
    planes.fill(0, uphill, uphill + 3);
    for (let t = 0; t < count; t++) {
      const pull = sign * Math.exp((least - planes[4 * t + 3]) / thickness * (4 + step / 4));
      for (let k = 0; k < 3; k++) planes[uphill + k] -= pull * planes[4 * t + k];
    }
    const gain = (i: number): number => dotAt(xyz, 3 * points[i], planes, uphill),
      share = 1 / (step + 8);
    let target = 0;
    for (let i = 0; i < points.length; i++) {
      weights[i] *= 1 - share;
      if (gain(i) > gain(target)) target = i;
    }
    weights[target] += share;
    for (let k = 0; k < 3; k++) {
      planes[apex + k] += share * (xyz[3 * points[target] + k] - planes[apex + k]);
    }
  }
  return { weights: best, seesAll: !(deepest < -SLIGHT * thickness) };
}
