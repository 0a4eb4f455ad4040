/**
 * Ambient occlusion from the depth buffer, after McGuire, Mara and Luebke, "Scalable Ambient
 * Obscurance" (2012). It is estimated on a coarse grid with a pattern that repeats every four cells,
 * averaged over one period along each surface, and spread to the pixels that lie on that surface.
 */

import { crossInto, normalizeAt } from "../../geometry/math/packed.ts";
import type { Framebuffer } from "../raster/sample_buffer.ts";
import type { View } from "../setup/view.ts";

/** How far to look, as a share of the shorter side; and about how many cells that side has. */
const RADIUS = 0.085, CELLS = 384;
const TAPS = 20, PERIOD = 4;
/** Occluders below this sine over the tangent plane are facets or rounding, and do not count. */
const BIAS = 0.12;
/** How fast occlusion darkens, and the most that it takes away. */
const GAIN = 5, DARKEST = 0.75;
/** The order of a 4×4 Bayer matrix, so that neighbours look in unlike directions. */
const TURNS = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];

/** Takes pixels back to the camera's coordinates, in a unit that does not depend on the scene's. */
class Unprojector {
  /** x, y, z, and the width of a pixel there. */
  readonly point = new Float64Array(4);
  readonly #m: Float64Array;
  readonly #unit: number;

  constructor(readonly frame: Framebuffer, { projection, perspective, near }: View) {
    this.#m = Float64Array.from(projection);
    this.#unit = perspective ? 1 / near : projection[0];
  }

  /** Sets `point` from a pixel, and tells whether anything is there. */
  move(x: number, y: number): boolean {
    const { width, height, depth } = this.frame, m = this.#m, unit = this.#unit, { point } = this;
    const q = depth[y * width + x];
    if (q === Infinity) return false;
    const z = (m[14] - q * m[15]) / (q * m[11] - m[10]), w = m[11] * z + m[15];
    point[0] = (((2 * x + 1) / width - 1) * w - m[8] * z - m[12]) / m[0] * unit;
    point[1] = (((2 * y + 1) / height - 1) * w - m[9] * z - m[13]) / m[5] * unit;
    point[2] = z * unit;
    point[3] = 2 * w / (width * m[0]) * unit;
    return point[3] > 0 && point[3] < Infinity;
  }
}

/** Every `stride`th pixel of every `stride`th row. */
interface Grid {
  readonly width: number;
  readonly height: number;
  readonly stride: number;
  /** In cells. */
  readonly radius: number;
  /** x, y, z and the width of a cell there; 0 for an empty cell. */
  readonly points: Float32Array;
  /** Unit and towards the eye; then how far to trust it, from 0 to 1. */
  readonly normals: Float32Array;
}

function unprojectRow({ width, stride, points }: Grid, source: Unprojector, y: number): void {
  const { point } = source;
  for (let x = 0, at = 4 * y * width; x < width; x++, at += 4) {
    if (!source.move(x * stride, y * stride)) continue;
    for (let k = 0; k < 3; k++) points[at + k] = point[k];
    points[at + 3] = point[3] * stride;
  }
}

/**
 * How badly the two cells before `at` predict it; `room` counts the cells on that side. A slope must
 * be taken on the side that has no silhouette or crease.
 */
function roughness(points: Float32Array, at: number, step: number, room: number): number {
  if (room < 1 || points[at + step + 3] === 0) return Infinity;
  const rise = points[at + step + 2] - points[at + 2];
  if (room < 2 || points[at + 2 * step + 3] === 0) return Math.abs(rise);
  return Math.abs(points[at + 2 * step + 2] - points[at + step + 2] - rise) + Math.abs(rise) / 16;
}

/** How far the cell at `at` and its neighbours by `u`, `v` and both are from lying in a plane. */
function twist(points: Float32Array, at: number, u: number, v: number): number {
  if (points[at + u + v + 3] === 0) return points[at + 3];
  return Math.abs(
    points[at + u + v + 2] - points[at + u + 2] - points[at + v + 2] + points[at + 2],
  );
}

const slopes = new Float64Array(6);

/** Takes each normal from the smoothest of the four quadrants around its cell. */
function orientRow({ width, height, points: p, normals }: Grid, y: number): void {
  for (let x = 0, at = 4 * y * width, row = 4 * width; x < width; x++, at += 4) {
    if (p[at + 3] === 0) continue;
    const left = roughness(p, at, -4, x), right = roughness(p, at, 4, width - 1 - x);
    const below = roughness(p, at, -row, y), above = roughness(p, at, row, height - 1 - y);
    let u = 0, v = 0, rough = Infinity;
    for (let k = 0; k < 4; k++) {
      const across = k & 1 ? 4 : -4, up = k & 2 ? row : -row;
      const sides = (k & 1 ? right : left) + (k & 2 ? above : below);
      const total = sides < rough ? sides + twist(p, at, across, up) : Infinity;
      if (total < rough) u = across, v = up, rough = total;
    }
    const isRightHanded = u < 0 === v < 0;
    for (let k = 0; k < 3; k++) {
      slopes[k] = p[at + u + k] - p[at + k], slopes[3 + k] = p[at + v + k] - p[at + k];
    }
    crossInto(normals, at, slopes, isRightHanded ? 0 : 3, slopes, isRightHanded ? 3 : 0);
    if (normalizeAt(normals, at) === 0) normals[at + 2] = 1;
    normals[at + 3] = 1 / (1 + (4 * rough / p[at + 3]) ** 2);
  }
}

/** For each cell of a period, x, y of its taps. Together they make one even spiral. */
function tapOffsets(radius: number): Int32Array {
  const offsets = new Int32Array(2 * TAPS * TURNS.length), golden = Math.PI * (3 - Math.sqrt(5));
  TURNS.forEach((turn, cell) => {
    for (let tap = 0, at = 2 * TAPS * cell; tap < TAPS; tap++) {
      // Taps crowd near the middle, so that small holes darken too.
      const distance = 1.5 + radius * ((tap + (turn * 7 % 16 + 0.5) / 16) / TAPS) ** 1.35;
      const angle = tap * golden + 2 * Math.PI * turn / 16;
      offsets[at++] = Math.round(distance * Math.cos(angle));
      offsets[at++] = Math.round(distance * Math.sin(angle));
    }
  });
  return offsets;
}

function occludeRow(grid: Grid, offsets: Int32Array, out: Float32Array, y: number): void {
  const { width, height, radius, points: p, normals } = grid;
  for (let x = 0, at = 4 * y * width; x < width; x++, at += 4) {
    if (p[at + 3] === 0) continue;
    const px = p[at], py = p[at + 1], pz = p[at + 2], reach = (radius * p[at + 3]) ** 2;
    const nx = normals[at], ny = normals[at + 1], nz = normals[at + 2], slack = p[at + 3] / 4;
    const first = 2 * TAPS * (y % PERIOD * PERIOD + x % PERIOD);
    let sum = 0;
    for (let tap = first; tap < first + 2 * TAPS; tap += 2) {
      const u = x + offsets[tap], v = y + offsets[tap + 1], other = 4 * (v * width + u);
      if (u < 0 || v < 0 || u >= width || v >= height || p[other + 3] === 0) continue;
      const dx = p[other] - px, dy = p[other + 1] - py, dz = p[other + 2] - pz;
      const rise = dx * nx + dy * ny + dz * nz - slack, squared = dx * dx + dy * dy + dz * dz;
      // What is far in front hides nothing, so silhouettes cast no halo.
      if (rise <= 0 || squared >= 2 * reach) continue;
      sum += Math.max(0, rise / Math.sqrt(squared) - BIAS) * (1 - squared / (2 * reach));
    }
    out[at >> 2] = sum / TAPS;
  }
}

/** 1 for a point in the tangent plane of the cell at `at`, falling to 0 a few cells off it. */
function nearness(
  { points: p, normals: n }: Grid,
  at: number,
  x: number,
  y: number,
  z: number,
): number {
  if (p[at + 3] === 0) return 0;
  const off = (x - p[at]) * n[at] + (y - p[at + 1]) * n[at + 1] + (z - p[at + 2]) * n[at + 2];
  return Math.max(0, 1 - Math.abs(off) / (2 * p[at + 3]));
}

/** The mean over one period, along the row or across it: five cells, the outer two by half. */
function blurRow(
  grid: Grid,
  from: Float32Array,
  to: Float32Array,
  y: number,
  along: boolean,
): void {
  const { width, height, points: p, normals: n } = grid, step = along ? 1 : width;
  for (let x = 0, cell = y * width; x < width; x++, cell++) {
    const at = 4 * cell;
    if (p[at + 3] === 0) continue;
    const index = along ? x : y, last = Math.min(2, (along ? width : height) - 1 - index);
    let sum = 0, total = 0;
    for (let k = Math.max(-2, -index); k <= last; k++) {
      const other = at + 4 * k * step;
      const facing = n[at] * n[other] + n[at + 1] * n[other + 1] + n[at + 2] * n[other + 2];
      if (facing <= 0) continue;
      const weight = facing * n[other + 3] *
        nearness(grid, at, p[other], p[other + 1], p[other + 2]) *
        (k * k === 4 ? 0.5 : 1);
      sum += weight * from[other >> 2];
      total += weight;
    }
    to[cell] = total > 0 ? sum / total : 0;
  }
}

/** Darkens a row of pixels by the four cells around each, as far as they lie on its surface. */
function shadeRow(
  grid: Grid,
  shade: Float32Array,
  source: Unprojector,
  y: number,
  out: Uint8Array,
): void {
  const { width, height, stride } = grid, { point, frame } = source;
  const row = Math.floor(y / stride), up = y / stride - row;
  const lower = row * width, upper = Math.min(row + 1, height - 1) * width;
  for (let x = 0, at = 4 * y * frame.width; x < frame.width; x++, at += 4) {
    const left = x / stride | 0, right = Math.min(left + 1, width - 1), across = x / stride - left;
    const most = shade[lower + left] + shade[lower + right] + shade[upper + left] +
      shade[upper + right];
    if (most < 1 / 512 || !source.move(x, y)) continue;
    let sum = 0, total = 1e-4;
    for (let k = 0; k < 4; k++) {
      const cell = (k & 2 ? upper : lower) + (k & 1 ? right : left);
      const weight = ((k & 2 ? up : 1 - up) * (k & 1 ? across : 1 - across) + 0.01) *
        nearness(grid, 4 * cell, point[0], point[1], point[2]);
      sum += weight * shade[cell];
      total += weight;
    }
    for (let k = 0; k < 3; k++) out[at + k] = out[at + k] * (1 - sum / total) + 0.5;
  }
}

function gridFor(frame: Framebuffer): Grid {
  const shorter = Math.min(frame.width, frame.height);
  const stride = Math.max(1, Math.round(shorter / CELLS));
  const width = Math.ceil(frame.width / stride), height = Math.ceil(frame.height / stride);
  const points = new Float32Array(4 * width * height), normals = new Float32Array(points.length);
  return { width, height, stride, radius: Math.max(2, RADIUS * shorter / stride), points, normals };
}

/**
 * The frame with its hollows and creases darkened. Flat and convex surfaces stay as they are. The
 * reach is a share of the picture, so the look depends on neither the model's scale nor the pixels.
 */
export function withOcclusion(frame: Framebuffer, view: View): Framebuffer {
  const grid = gridFor(frame), source = new Unprojector(frame, view), { width, height } = grid;
  const offsets = tapOffsets(grid.radius), color = Uint8Array.from(frame.color);
  const shade = new Float32Array(width * height), spare = new Float32Array(shade.length);
  const eachRow = (rows: number, run: (y: number) => void): void => {
    for (let y = 0; y < rows; y++) run(y);
  };
  eachRow(height, (y) => unprojectRow(grid, source, y));
  eachRow(height, (y) => orientRow(grid, y));
  eachRow(height, (y) => occludeRow(grid, offsets, shade, y));
  eachRow(height, (y) => blurRow(grid, shade, spare, y, true));
  eachRow(height, (y) => blurRow(grid, spare, shade, y, false));
  eachRow(height, (y) => toDarkness(shade.subarray(y * width, (y + 1) * width)));
  eachRow(frame.height, (y) => shadeRow(grid, shade, source, y, color));
  return { ...frame, color };
}

/** Turns occlusion into the share of light that is lost. */
function toDarkness(row: Float32Array): void {
  for (let x = 0; x < row.length; x++) {
    if (row[x] > 0) row[x] = DARKEST * (1 - Math.exp(-GAIN * row[x]));
  }
}
