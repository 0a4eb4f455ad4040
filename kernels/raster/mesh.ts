/** Finds which triangles of a mesh are seen, and where. A triangle's mark is its number plus one. */

import { depths, firstRow, lastRow, shift, stride, tiles, width } from "./band";
import { corner, cover, find, fits, mix, setLevels } from "./scan";

/** The low bits of an entry in `drawn`, above which is its triangle. */
const CLOCKWISE = 1, TINY = 2, FLAGS = 2;
/** Bits of a vertex's code, as in `render/raster/clip.ts`. */
const OUTSIDE = 63, CUT = 16 | 32 | 64, BROKEN = 128;
/** The longest side, in subpixels, of the box of a tiny triangle. */
const TINY_SIDE = 8 << 8;
/** A tile has 2 to this power of samples along each side. */
const TILE = 3;
/** More than a depth loses by being interpolated and stored. */
const SLACK: f64 = 3e-7;

let points: usize, planes: usize, codes: usize, triangles: usize, drawn: usize, behind: usize;
let drawnCount = 0, behindCount = 0;

/** Says where the arrays of a mesh are, and forgets the triangles drawn. */
export function setMesh(
  xy: usize,
  zq: usize,
  code: usize,
  vertices: usize,
  front: usize,
  back: usize,
): void {
  points = xy, planes = zq, codes = code, triangles = vertices, drawn = front, behind = back;
  drawnCount = behindCount = 0;
}

function vertexOf(triangle: u32, k: u32): u32 {
  return load<u32>(triangles + 12 * triangle + 4 * k);
}

function isClockwise(a: u32, b: u32, c: u32): bool {
  const pa = points + (a << 3), pb = points + (b << 3), pc = points + (c << 3);
  const ax = load<i32>(pa), ay = load<i32>(pa, 4);
  return i64(load<i32>(pb) - ax) * (load<i32>(pc, 4) - ay) <
    i64(load<i32>(pb, 4) - ay) * (load<i32>(pc) - ax);
}

/** Whether the box of a triangle has no sample of the band. */
function isEmpty(a: u32, b: u32, c: u32): bool {
  const low = inline.always(corner(false, points, a, b, c)),
    high = inline.always(corner(true, points, a, b, c));
  const half = 128 >> shift;
  const bottom = max(i32x4.extract_lane(low, 1) + half - 1 >> 8 - shift, firstRow);
  const top = min(i32x4.extract_lane(high, 1) - half - 1 >> 8 - shift, lastRow);
  const left = i32x4.extract_lane(low, 0) + half - 1 >> 8;
  return (top - bottom | (i32x4.extract_lane(high, 0) - half - 1 >> 8) - left) < 0;
}

function mark(triangle: u32, a: u32, b: u32, c: u32, side: i32): void {
  const tiny = inline.always(fits(points, a, b, c, TINY_SIDE, TINY_SIDE)) ? TINY : 0;
  const witness = cover(points, planes, a, b, c, triangle + 1), entry = drawn + (drawnCount << 3);
  store<i32>(entry, triangle << FLAGS | tiny | side);
  store<i32>(entry, witness, 4);
  drawnCount += i32(witness != 0);
}

/**
 * Marks the samples of the mesh's triangles from `from` up to before `to`, and returns where it
 * stopped: at one that must be cut, if not at the end. Those that run clockwise are drawn, put off
 * or left out, as `backs` is 0, 1 or 2; with 4, the others are left out.
 */
export function markTriangles(from: u32, to: u32, backs: i32, areInView: bool): u32 {
  for (let triangle = from; triangle < to; triangle++) {
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    if (!areInView) {
      const p = load<u8>(codes + a), q = load<u8>(codes + b), r = load<u8>(codes + c);
      if (p & q & r & OUTSIDE | (p | q | r) & BROKEN) continue;
      if ((p | q | r) & CUT) return triangle;
    }
    const side = inline.always(isClockwise(a, b, c)) ? CLOCKWISE : 0,
      empty = inline.always(isEmpty(a, b, c));
    if (side != backs >> 2 && backs) {
      store<u32>(behind + (behindCount << 2), triangle);
      behindCount += i32(!empty) & backs;
    } else if (!empty) inline.always(mark(triangle, a, b, c, side));
  }
  return to;
}

/** The farthest depth in a tile, found when first asked for. It stays valid as more is drawn. */
function measureTile(x: i32, y: i32): f32 {
  const end = min(y + 1 << TILE, lastRow + 1 - firstRow);
  let farthest = f32x4.splat(-1);
  for (let row = y << TILE; row < end; row++) {
    const at = depths + (usize(row * stride + (x << TILE)) << 2);
    farthest = f32x4.pmax(farthest, f32x4.pmax(v128.load(at), v128.load(at, 16)));
  }
  farthest = f32x4.pmax(farthest, f32x4.shuffle(farthest, farthest, 2, 3, 0, 1));
  return max(f32x4.extract_lane(farthest, 0), f32x4.extract_lane(farthest, 1));
}

/** Whether a triangle is behind every tile that it reaches (Greene, Kass and Miller, 1993). */
function isHidden(a: u32, b: u32, c: u32): bool {
  const low = inline.always(corner(false, points, a, b, c)),
    high = inline.always(corner(true, points, a, b, c));
  const left = max(i32x4.extract_lane(low, 0) >> 8, 0) >> TILE;
  const right = min(i32x4.extract_lane(high, 0) >> 8, width - 1) >> TILE;
  const bottom = max((i32x4.extract_lane(low, 1) >> 8 - shift) - firstRow, 0) >> TILE;
  const top = min(i32x4.extract_lane(high, 1) >> 8 - shift, lastRow) - firstRow >> TILE;
  const both = f64x2.pmin(v128.load(planes + (a << 4)), v128.load(planes + (b << 4)));
  const nearest = f64x2.extract_lane(f64x2.pmin(both, v128.load(planes + (c << 4))), 0) - SLACK;
  for (let y = bottom; y <= top; y++) {
    for (let x = left; x <= right; x++) {
      const tile = tiles + (y * ((width >> TILE) + 1) + x << 2);
      if (load<f32>(tile) < -1) store<f32>(tile, measureTile(x, y));
      if (!(nearest > load<f32>(tile))) return false;
    }
  }
  return true;
}

/** Marks the samples of some of the triangles that were put off; false once none is left. */
export function markBehind(from: i32, to: i32): bool {
  for (let i = from; i < min(to, behindCount); i++) {
    const triangle = load<u32>(behind + (i << 2));
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    if (!inline.always(isHidden(a, b, c))) inline.always(mark(triangle, a, b, c, CLOCKWISE));
  }
  return to < behindCount;
}

/** How many triangles have marked a sample. */
export function countDrawn(): i32 {
  return drawnCount;
}

/**
 * An entry of `drawn` is followed by a sample that it marked. This packs the entries that still have
 * a mark, without those, from `kept` on, and returns where they end.
 */
export function keepSeen(from: i32, to: i32, kept: i32): i32 {
  for (let i = from; i < to; i++) {
    const entry = load<u32>(drawn + (i << 3)), triangle = entry >> FLAGS;
    if (load<u32>(load<usize>(drawn + (i << 3), 4)) != triangle + 1) {
      const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
      if (!find(points, planes, a, b, c, triangle + 1)) continue;
    }
    store<u32>(drawn + (kept++ << 2), entry);
  }
  return kept;
}

/** Colours the marks of `count` triangles, each given as its number and three colours. */
export function mixTriangles(queue: usize, count: i32): void {
  for (let at = queue; at < queue + (count << 4); at += 16) {
    const triangle = load<u32>(at);
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    setLevels(load<i32>(at, 4), load<i32>(at, 8), load<i32>(at, 12));
    mix(points, planes, a, b, c, triangle + 1);
  }
}
