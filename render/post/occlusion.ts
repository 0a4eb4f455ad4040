/**
 * Ambient occlusion by rays, as the obscurance of Zhukov, Iones and Kronin, "An ambient light
 * illumination model" (1998). Rays leave a coarse grid of pixels in directions that repeat every four
 * cells (Keller and Heidrich, "Interleaved sampling", 2001). What they find is averaged over one
 * period along each surface, and spread to the pixels that lie on that surface.
 */

import { List } from "../../core/lists.ts";
import { dotAt, normalizeAt } from "../../geometry/math/packed.ts";
import { type Bounds, boundsOf } from "../../geometry/model/bounds.ts";
import type { Framebuffer } from "../raster/sample_buffer.ts";
import type { View } from "../setup/view.ts";
import { Occluders, type OccluderSource } from "./occluders.ts";

/** How far to look, as a share of the shorter side; and the most cells that side has. */
const RADIUS = 0.12, CELLS = 400;
/** From each cell; and the side of the square of cells that shares out a set of directions. */
const RAYS = 4, PERIOD = 4;
/** How fast occlusion darkens, and the most that it takes away. */
const GAIN = 2, DARKEST = 0.75;
/** The order of a 4×4 Bayer matrix, so that neighbours look in unlike directions. */
const TURNS = [0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5];
/** More darkness than this between two cells means an edge. */
const STEP = 0.05;
/** A few roundings of a depth. */
const DEPTH_ERROR = 2 ** -22;

/** Where a pixel at an edge is looked through, from its centre. */
const ROTATED_GRID = [[-1 / 8, -3 / 8], [3 / 8, -1 / 8], [1 / 8, 3 / 8], [-3 / 8, 1 / 8]];
/** A triangle that covers a cell. */
const SPLAT = [[-1.5, -1], [1.5, -1], [0, 1.5]];

const ray = new Float64Array(6);

/** Takes places in the picture back to the camera's coordinates. */
class Unprojector {
  /** x, y, z, and the width of a cell there. */
  readonly point = new Float64Array(4);
  /** Unit and towards the eye. */
  readonly normal = new Float64Array(3);
  readonly #m: Float64Array;

  constructor(readonly frame: Framebuffer, readonly view: View, readonly stride: number) {
    this.#m = Float64Array.from(view.projection);
  }

  /** Sets `point` to dx, dy from the centre of a pixel, at its depth, and tells whether anything is there. */
  move(x: number, y: number, dx: number = 0, dy: number = 0): boolean {
    const { width, height, depth } = this.frame, m = this.#m, { point, normal } = this;
    const q = depth[y * width + x] - DEPTH_ERROR;
    if (q === Infinity) return false;
    const z = point[2] = (m[14] - q * m[15]) / (q * m[11] - m[10]), w = m[11] * z + m[15];
    point[0] = (((2 * (x + dx) + 1) / width - 1) * w - m[8] * z - m[12]) / m[0];
    point[1] = (((2 * (y + dy) + 1) / height - 1) * w - m[9] * z - m[13]) / m[5];
    point[3] = 2 * w * this.stride / (width * m[0]);
    for (let k = 0; k < 3; k++) normal[k] = this.view.perspective ? -point[k] : +(k === 2);
    return normalizeAt(normal, 0) > 0 && point[3] > 0 && point[3] < Infinity;
  }

  /**
   * A depth is rounded, and may be from anywhere in its pixel. This moves the point onto the first face
   * within `cells` along its line of sight, takes the normal there, and tells how many cells it went.
   */
  settle(occluders: Occluders, cells: number): number {
    const { point, normal } = this;
    for (let k = 0; k < 3; k++) {
      ray[k] = point[k] + point[3] * normal[k], ray[3 + k] = -cells * point[3] * normal[k];
    }
    const clear = occluders.cast(ray);
    if (clear === 1) return Infinity;
    occluders.normalInto(normal, 0);
    const sign = dotAt(normal, 0, ray, 3) > 0 ? -1 : 1;
    for (let k = 0; k < 3; k++) point[k] = ray[k] + clear * ray[3 + k], normal[k] *= sign;
    return clear * cells;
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
  readonly points: Float64Array;
  /** Unit and towards the eye; then how many cells' widths above the point its rays start. */
  readonly normals: Float64Array;
}

function sampleGrid(source: Unprojector): Grid {
  const { frame, point, stride } = source;
  const radius = Math.max(2, RADIUS * Math.min(frame.width, frame.height) / stride);
  const width = Math.ceil(frame.width / stride), height = Math.ceil(frame.height / stride);
  const points = new Float64Array(4 * width * height);
  for (let cell = 0; cell < width * height; cell++) {
    const x = cell % width * stride, y = (cell / width | 0) * stride;
    if (source.move(x, y)) points.set(point, 4 * cell);
  }
  return { width, height, stride, radius, points, normals: new Float64Array(points.length) };
}

/** The box that no ray leaves; `null` if the grid is empty. */
function regionOf({ points: p, radius }: Grid): Bounds | null {
  const ends = new List(Float64Array);
  for (let at = 0; at < p.length; at += 4) {
    if (p[at + 3] === 0) continue;
    const reach = 3 * radius * p[at + 3];
    for (let k = 0; k < 6; k++) ends.push(p[at + k % 3] + (k < 3 ? -reach : reach));
  }
  return boundsOf(ends.array.subarray(0, ends.length));
}

/**
 * Puts each point on its face. Where there is none and `occluders` are not complete, a small triangle
 * that faces the eye stands for what is missing.
 */
function settleGrid(grid: Grid, source: Unprojector, occluders: Occluders): void {
  const { width, stride, points, normals } = grid, { point, normal } = source;
  const splats = new List(Float64Array);
  for (let cell = 0, at = 0; at < points.length; cell++, at += 4) {
    if (points[at + 3] === 0) continue;
    source.move(cell % width * stride, (cell / width | 0) * stride);
    const isOnFace = source.settle(occluders, grid.radius) < Infinity;
    if (!isOnFace && occluders.isComplete) point[3] = 0;
    else if (!isOnFace) {
      for (const [dx, dy] of SPLAT) {
        splats.push(point[0] + dx * point[3]), splats.push(point[1] + dy * point[3]);
        splats.push(point[2]);
      }
    }
    points.set(point, at), normals.set(normal, at), normals[at + 3] = isOnFace ? 1 / 16 : 2;
  }
  occluders.addTriangles(splats.array.subarray(0, splats.length));
}

/** For each cell of a period, `count` unit vectors. Seen from +z, all make one even spiral in a disc. */
function directionsFor(count: number): Float64Array {
  const golden = Math.PI * (3 - Math.sqrt(5));
  return Float64Array.from(TURNS.flatMap((turn) =>
    Array.from({ length: count }, (_, k) => {
      const i = count * turn + k, area = (i + 0.5) / (count * TURNS.length), r = Math.sqrt(area);
      return [r * Math.cos(i * golden), r * Math.sin(i * golden), Math.sqrt(1 - area)];
    }).flat()
  ));
}

/** The share of the sky that is hidden, by the cosine. A face at t of the reach counts 1 − t². */
function occludeRow(
  { width, radius, points: p, normals: n }: Grid,
  occluders: Occluders,
  directions: Float64Array,
  out: Float32Array,
  y: number,
): void {
  const count = directions.length / 3 / TURNS.length;
  for (let x = 0, at = 4 * y * width; x < width; x++, at += 4) {
    const size = p[at + 3], first = 3 * count * (y % PERIOD * PERIOD + x % PERIOD);
    if (size === 0) continue;
    for (let k = 0; k < 3; k++) ray[k] = p[at + k] + n[at + 3] * size * n[at + k];
    const nx = n[at], ny = n[at + 1], nz = n[at + 2], reach = radius * size;
    let sum = 0;
    for (let i = first; i < first + 3 * count; i += 3) {
      // The shortest turn from +z to the normal, which never points straight away from the eye.
      const u = directions[i], v = directions[i + 1], w = directions[i + 2];
      const along = u * nx + v * ny, lift = w - along / (1 + nz);
      ray[3] = reach * (u + lift * nx), ray[4] = reach * (v + lift * ny);
      ray[5] = reach * (w * nz - along);
      sum += 1 - occluders.cast(ray) ** 2;
    }
    out[at >> 2] = sum / count;
  }
}

/** 1 if the point `p[i]` with the normal `n[i]` is on the plane of the cell at `at`, falling to 0. */
function likeness(grid: Grid, at: number, p: Float64Array, n: Float64Array, i: number): number {
  const { points: q, normals: m } = grid, facing = dotAt(m, at, n, i);
  if (q[at + 3] === 0 || facing <= 0) return 0;
  const off = (p[i] - q[at]) * m[at] + (p[i + 1] - q[at + 1]) * m[at + 1] +
    (p[i + 2] - q[at + 2]) * m[at + 2];
  return facing * facing * Math.max(0, 1 - Math.abs(off) / (2 * q[at + 3]));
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
      const weight = likeness(grid, at, p, n, other) * (k * k === 4 ? 0.5 : 1);
      sum += weight * from[other >> 2];
      total += weight;
    }
    to[cell] = total > 0 ? sum / total : 0;
  }
}

/** The `k`th of the 3×3 cells around the one at x, y, kept within the grid. */
function neighbour({ width, height }: Grid, x: number, y: number, k: number): number {
  return Math.max(0, Math.min(y + (k / 3 | 0) - 1, height - 1)) * width +
    Math.max(0, Math.min(x + k % 3 - 1, width - 1));
}

/** The shade at x, y (in cells), from the cells that lie on the surface at the source's point. */
function shadeAt(
  grid: Grid,
  shade: Float32Array,
  source: Unprojector,
  x: number,
  y: number,
): number {
  const u = Math.round(x), v = Math.round(y);
  let sum = 0, total = 1e-6;
  for (let k = 0; k < 9; k++) {
    const cell = neighbour(grid, u, v, k);
    const tent = (1.51 - Math.abs(u + k % 3 - 1 - x)) * (1.51 - Math.abs(v + (k / 3 | 0) - 1 - y));
    const weight = tent * likeness(grid, 4 * cell, source.point, source.normal, 0);
    sum += weight * shade[cell], total += weight;
  }
  return sum / total;
}

/** 1 for each cell around which the shade steps, so that it cannot be interpolated. */
function findSteps(grid: Grid, shade: Float32Array): Uint8Array {
  const steps = new Uint8Array(shade.length);
  for (let cell = 0; cell < shade.length; cell++) {
    for (let k = 0; k < 9 && shade[cell] > STEP; k++) {
      const other = neighbour(grid, cell % grid.width, cell / grid.width | 0, k);
      if (shade[cell] - shade[other] > STEP) steps[cell] = steps[other] = 1;
    }
  }
  return steps;
}

/** The shade of the surfaces that show in a pixel. What is only a line in front of them gets none. */
function shadeOfEdge(
  grid: Grid,
  shade: Float32Array,
  source: Unprojector,
  occluders: Occluders,
  x: number,
  y: number,
): number {
  const { radius, stride } = grid;
  const look = (dx: number, dy: number): number =>
    source.move(x, y, dx, dy) ? source.settle(occluders, 16 * radius) : Infinity;
  let sum = 0, hits = 0, isNear = false;
  for (const [dx, dy] of ROTATED_GRID) {
    const gone = look(dx, dy);
    if (gone === Infinity) continue;
    sum += shadeAt(grid, shade, source, (x + dx) / stride, (y + dy) / stride);
    hits++, isNear ||= gone < radius;
  }
  // The depth may be of a face that only touches a corner of the pixel.
  for (let k = 0; k < 4 && hits > 0; k++) isNear ||= look(k % 2 - 0.5, (k >> 1) - 0.5) < radius;
  return isNear ? sum / hits : 0;
}

/** Darkens a row of pixels by the four cells around each, or by `atStep`. */
function shadeRow(
  { width, height, stride }: Grid,
  shade: Float32Array,
  steps: Uint8Array,
  atStep: (x: number, y: number) => number,
  y: number,
  out: Uint8Array,
): void {
  const row = y / stride | 0, up = y / stride - row;
  const lower = row * width, upper = Math.min(row + 1, height - 1) * width;
  for (let x = 0, at = 0; at < out.length; x++, at += 4) {
    const left = x / stride | 0, right = Math.min(left + 1, width - 1), across = x / stride - left;
    const cell = (up > 0.5 ? upper : lower) + (across > 0.5 ? right : left);
    const below = shade[lower + left] * (1 - across) + shade[lower + right] * across;
    const above = shade[upper + left] * (1 - across) + shade[upper + right] * across;
    const lost = steps[cell] ? atStep(x, y) : below * (1 - up) + above * up;
    if (lost > 0) { for (let k = 0; k < 3; k++) out[at + k] = out[at + k] * (1 - lost) + 0.5; }
  }
}

/**
 * The frame with its hollows and creases darkened. Flat and convex surfaces stay as they are. The
 * reach is a share of the picture, so the look depends on neither the model's scale nor the pixels.
 */
export function withOcclusion(frame: Framebuffer, drawn: OccluderSource): Framebuffer {
  const stride = Math.ceil(Math.min(frame.width, frame.height) / CELLS);
  const source = new Unprojector(frame, drawn.view, stride), grid = sampleGrid(source);
  const region = regionOf(grid), { width, height } = grid;
  if (!region) return frame;
  const occluders = new Occluders(drawn, region), color = Uint8Array.from(frame.color);
  // A picture that is too hurried to smooth its edges gets half the rays.
  const directions = directionsFor(drawn.list.samples === 1 ? RAYS / 2 : RAYS);
  const shade = new Float32Array(width * height), spare = new Float32Array(shade.length);
  const eachRow = (rows: number, run: (y: number) => void): void => {
    for (let y = 0; y < rows; y++) run(y);
  };
  settleGrid(grid, source, occluders);
  eachRow(height, (y) => occludeRow(grid, occluders, directions, shade, y));
  for (let pass = 0; pass < 2; pass++) {
    eachRow(height, (y) => blurRow(grid, shade, spare, y, true));
    eachRow(height, (y) => blurRow(grid, spare, shade, y, false));
  }
  eachRow(height, (y) => toDarkness(shade.subarray(y * width, (y + 1) * width)));
  const steps = findSteps(grid, shade), row = 4 * frame.width;
  const atStep = (x: number, y: number) => shadeOfEdge(grid, shade, source, occluders, x, y);
  eachRow(
    frame.height,
    (y) => shadeRow(grid, shade, steps, atStep, y, color.subarray(y * row, (y + 1) * row)),
  );
  return { ...frame, color };
}

/** Turns occlusion into the share of light that is lost. */
function toDarkness(row: Float32Array): void {
  for (let x = 0; x < row.length; x++) {
    if (row[x] > 0) row[x] = DARKEST * (1 - Math.exp(-GAIN * row[x]));
  }
}
