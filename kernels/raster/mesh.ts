/** Finds which triangles of a mesh are seen, and where. A triangle's mark is its number plus one. */

import { colors, depths, firstRow, lastRow, sampleAt, shift, TILE, tiles, width } from "./band";
import { BOXED, QUEUE } from "./memory";
import { blend, cover, find, mix } from "./scan";
import { boxOf, extentOf, fits, hasSamples, setLevels } from "./triangle";

/** The low bits of an entry in `drawn`, above which is its triangle. */
const CLOCKWISE = 1, TINY = 2, FLAGS = 2;
/** Bits of a vertex's code, as in `render/raster/clip.ts`. */
const OUTSIDE = 63, CUT = 16 | 32 | 64, BROKEN = 128;
/** The longest side, in subpixels, of the box of a tiny triangle. */
const TINY_SIDE = 8 << 8;
/** More than a depth loses by being interpolated and stored. */
const SLACK: f64 = 3e-7;

let points: usize, planes: usize, codes: usize, triangles: usize, drawn: usize, behind: usize;
let drawnCount = 0, behindCount = 0;
let levels: usize = 0, frontSign = 0;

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

/**
 * Says where the colours from `lightVertices` are, or 0. A triangle between such vertices is coloured at
 * once. With a `sign`, it must be tiny too, and they must have that sign, or if it runs clockwise the other.
 */
export function setLit(colors: usize, sign: i32): void {
  levels = colors, frontSign = sign;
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

/** Draws the triangles of `BOXED` up to before `end`. */
function drawBoxed(end: usize): void {
  for (let at = BOXED; at < end; at += 4) {
    const entry = load<u32>(at), triangle = entry >> FLAGS;
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    if (levels && (entry & TINY || !frontSign)) {
      const sign = frontSign ? entry & CLOCKWISE ? -frontSign : frontSign : 1;
      const ofA = sign * load<i32>(levels + (a << 2)), ofB = sign * load<i32>(levels + (b << 2));
      const ofC = sign * load<i32>(levels + (c << 2));
      if ((ofA - 1 | ofB - 1 | ofC - 1) >= 0) {
        setLevels(ofA, ofB, ofC), blend(points, planes, a, b, c);
        continue;
      }
    }
    const witness = cover(points, planes, a, b, c, triangle + 1), to = drawn + (drawnCount << 3);
    store<u32>(to, entry), store<usize>(to, witness, 4);
    drawnCount += i32(witness != 0);
  }
}

function entryOf(triangle: u32, extent: v128, side: i32): u32 {
  return triangle << FLAGS | i32(inline.always(fits(extent, TINY_SIDE, TINY_SIDE))) * TINY | side;
}

/**
 * Draws the mesh's triangles from `from` up to before `to`, and returns where it stopped: at one
 * that must be cut, if not at the end. Those that run clockwise are drawn, put off or left out, as
 * `backs` is 0, 1 or 2; with 4, the others are left out.
 */
export function markTriangles(from: u32, to: u32, backs: i32, areInView: bool): u32 {
  let end = BOXED, later = behind + (behindCount << 2), triangle = from;
  // Entries are stored in any case, and kept by counting them: a branch would often be guessed wrong.
  for (; triangle < to; triangle++) {
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    if (!areInView) {
      const p = load<u8>(codes + a), q = load<u8>(codes + b), r = load<u8>(codes + c);
      if (p & q & r & OUTSIDE | (p | q | r) & BROKEN) continue;
      if ((p | q | r) & CUT) break;
    }
    const side = i32(inline.always(isClockwise(a, b, c)));
    const extent = inline.always(extentOf(points, a, b, c));
    const size = usize(hasSamples(inline.always(boxOf(extent)))) << 2;
    if (side != backs >> 2 && backs) store<u32>(later, triangle), later += size * (backs & 1);
    else store<u32>(end, inline.always(entryOf(triangle, extent, side))), end += size;
  }
  behindCount = i32(later - behind >> 2);
  drawBoxed(end);
  return triangle;
}

/** The farthest depth in a tile, found when first asked for. It stays valid as more is drawn. */
function measureTile(x: i32, y: i32): f32 {
  const start = firstRow + (y << TILE + shift), end = min(start + (1 << TILE + shift), lastRow + 1);
  let farthest = f32x4.splat(-1);
  for (let row = start; row < end; row++) {
    farthest = f32x4.pmax(farthest, v128.load(sampleAt(x << TILE, row) - colors + depths));
  }
  farthest = f32x4.pmax(farthest, f32x4.shuffle(farthest, farthest, 2, 3, 0, 1));
  return max(f32x4.extract_lane(farthest, 0), f32x4.extract_lane(farthest, 1));
}

/** Whether a depth is behind every tile that a box reaches (Greene, Kass and Miller, 1993). */
function isHidden(box: v128, nearest: f32): bool {
  const left = i32x4.extract_lane(box, 0) >> TILE, right = i32x4.extract_lane(box, 2) - 1 >> TILE;
  const bottom = i32x4.extract_lane(box, 1) - firstRow >> TILE + shift;
  const top = i32x4.extract_lane(box, 3) - 1 - firstRow >> TILE + shift, step = (width >> TILE) + 1;
  // Most reach no more than three tiles each way, which takes no loop. One not yet measured is NaN.
  if (right - left < 4 && top - bottom < 3) {
    const depth = f32x4.splat(nearest),
      first = tiles + (left << 2),
      wanted = (2 << right - left) - 1;
    let isBehind = f32x4.gt(depth, v128.load(first + (bottom * step << 2)));
    isBehind = v128.and(isBehind, f32x4.gt(depth, v128.load(first + (top * step << 2))));
    isBehind = v128.and(
      isBehind,
      f32x4.gt(depth, v128.load(first + ((bottom + top >> 1) * step << 2))),
    );
    if ((i32x4.bitmask(isBehind) & wanted) == wanted) return true;
  }
  for (let y = bottom; y <= top; y++) {
    for (let x = left; x <= right; x++) {
      const tile = tiles + (y * step + x << 2);
      if (isNaN(load<f32>(tile))) store<f32>(tile, measureTile(x, y));
      if (!(nearest > load<f32>(tile))) return false;
    }
  }
  return true;
}

/** Draws some of the triangles that were put off; false once none is left. */
export function markBehind(from: i32, to: i32): bool {
  let end = BOXED;
  for (let i = from, stop = min(to, behindCount); i < stop; i++) {
    const triangle = load<u32>(behind + (i << 2));
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    const both = f64x2.pmin(v128.load(planes + (a << 4)), v128.load(planes + (b << 4)));
    const nearest = f64x2.extract_lane(f64x2.pmin(both, v128.load(planes + (c << 4))), 0) - SLACK;
    const extent = inline.always(extentOf(points, a, b, c));
    if (inline.always(isHidden(inline.always(boxOf(extent)), f32(nearest)))) continue;
    store<u32>(end, entryOf(triangle, extent, CLOCKWISE)), end += 4;
  }
  drawBoxed(end);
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

/** Colours the marks of the first `count` triangles of `QUEUE`. */
export function mixTriangles(count: i32): void {
  for (let at = QUEUE; at < QUEUE + (count << 4); at += 16) {
    const triangle = load<u32>(at);
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    setLevels(load<i32>(at, 4), load<i32>(at, 8), load<i32>(at, 12));
    mix(points, planes, a, b, c, triangle + 1);
  }
}
