/** Finds which triangles of a mesh are seen, and where. A triangle's mark is its number plus one. */

import { binShift, firstRow, lastRow, PICTURE, shift } from "./band";
import { BATCH, BOXED, QUEUE } from "./memory";
import { blend, cover, find, mix } from "./scan";
import { isHidden } from "./tiles";
import { boxOf, extentOf, fits, hasSamples, setLevels } from "./triangle";

/** The low bits of an entry in `drawn`, above which is its triangle. */
const CLOCKWISE = 1, TINY = 2, FLAGS = 2;
/**
 * A triangle's record has 16 bits. Its low byte has its first bin above those flags. Its high byte has 63
 * less its last bin, above the turn in which it is drawn. With all bits set, it is never drawn.
 */
const CLIPPED = 1, DEFERRED = 2, NEVER = 0xffff;
/** So many triangles in a row have a record for them all too, with the least of their bytes. */
const GROUP = 32;
/** Bits of a vertex's code, as in `render/raster/clip.ts`. */
export const OUTSIDE = 63, CUT = 16 | 32 | 64, BROKEN = 128;
/** The longest side, in subpixels, of the box of a tiny triangle. */
const TINY_SIDE = 8 << 8;
/** More than a depth loses by being interpolated and stored. */
export const SLACK: f64 = 3e-7;

export let points: usize, planes: usize, codes: usize;
let triangles: usize, records: usize, drawn: usize;
let groups: usize, boxedEnd: usize, drawnCount = 0;
let levels: usize = 0, frontSign = 0;

/** Says where the arrays of a mesh are, and forgets the triangles drawn. */
export function setMesh(
  xy: usize,
  zq: usize,
  code: usize,
  vertices: usize,
  sorted: usize,
  grouped: usize,
  marked: usize,
): void {
  points = xy, planes = zq, codes = code, triangles = vertices, records = sorted, drawn = marked;
  groups = grouped, drawnCount = 0;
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

/** Draws the triangles of `BOXED`. */
export function drawBoxed(): void {
  for (let at = BOXED, end = boxedEnd; at < end; at += 4) {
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

/**
 * Makes the records of the triangles from `from` up to before `to`, which serve for every band. Those
 * that run clockwise are drawn, put off or left out, as `backs` is 0, 1 or 2; with 4, the others are left out.
 */
export function sortTriangles(from: u32, to: u32, backs: i32, areInView: bool): void {
  const clockwise = backs == 1 ? DEFERRED << 8 : backs == 2 ? NEVER : 0,
    other = backs == 4 ? NEVER : 0;
  const toBins = shift + binShift;
  for (let triangle = from; triangle < to; triangle++) {
    const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
    const at = records + (triangle << 1);
    if (!areInView) {
      const p = load<u8>(codes + a), q = load<u8>(codes + b), r = load<u8>(codes + c);
      const isLost = (p & q & r & OUTSIDE | (p | q | r) & BROKEN) != 0;
      store<u16>(at, isLost ? NEVER : CLIPPED << 8);
      if (isLost || (p | q | r) & CUT) continue;
    }
    // With no branch, which would often be guessed wrong.
    const side = i32(inline.always(isClockwise(a, b, c)));
    const extent = inline.always(extentOf(points, a, b, c)),
      box = inline.always(boxOf(extent, PICTURE));
    const bins = i32x4.extract_lane(box, 1) >> toBins << FLAGS |
      63 - (i32x4.extract_lane(box, 3) - 1 >> toBins) << 8 + FLAGS;
    const flags = i32(inline.always(fits(extent, TINY_SIDE, TINY_SIDE))) * TINY | side;
    store<u16>(at, bins | flags | -side & clockwise | side - 1 & other | i32(hasSamples(box)) - 1);
  }
  memory.fill(records + (to << 1), 255, (-to & GROUP - 1) << 1);
  for (let first = from; first < to; first += GROUP) {
    const at = records + (first << 1), pair = i8x16.min_u(v128.load(at), v128.load(at, 16));
    let least = i8x16.min_u(pair, i8x16.min_u(v128.load(at, 32), v128.load(at, 48)));
    least = i8x16.min_u(least, i64x2.shuffle(least, least, 1, 1));
    least = i8x16.min_u(least, i64x2.shr_u(least, 32));
    v128.store16_lane(groups + (first / GROUP << 1), i8x16.min_u(least, i32x4.shr_u(least, 16)), 0);
  }
}

/** A bit for each of the eight records at `at` that is within `most`, and whose `turn` bits are `wanted`. */
function matches(at: usize, most: v128, turn: v128, wanted: v128): u32 {
  const eight = v128.load(at), otherTurn = v128.xor(v128.and(eight, turn), wanted);
  return i16x8.bitmask(i16x8.eq(v128.or(i8x16.sub_sat_u(eight, most), otherTurn), i16x8.splat(0)));
}

function isBehind(triangle: u32): bool {
  const a = vertexOf(triangle, 0), b = vertexOf(triangle, 1), c = vertexOf(triangle, 2);
  const both = f64x2.pmin(v128.load(planes + (a << 4)), v128.load(planes + (b << 4)));
  const nearest = f64x2.extract_lane(f64x2.pmin(both, v128.load(planes + (c << 4))), 0) - SLACK;
  const box = inline.always(boxOf(inline.always(extentOf(points, a, b, c))));
  return !hasSamples(box) || inline.always(isHidden(box, f32(nearest)));
}

/**
 * Puts in `BOXED` the band's triangles from `from` on: those that were put off, or else the others. Returns
 * where it stopped, which is `to` or after a batch; or the complement of one that must be clipped next.
 */
export function boxTriangles(from: u32, to: u32, areDeferred: bool): i32 {
  const toBins = shift + binShift, turns = i16x8.splat(i16(DEFERRED << 8));
  const most = i16x8.splat(
    i16(lastRow >> toBins << FLAGS | 63 - (firstRow >> toBins) << 8 + FLAGS | 0x303),
  );
  const none = i16x8.splat(0), wanted = areDeferred ? turns : none;
  let end = BOXED, first = from & -GROUP;
  for (let tested = 0; first < to && tested < BATCH; first += GROUP, tested += GROUP) {
    let near = matches(groups + (first / GROUP << 1), most, none, none);
    for (
      ;
      near == 0 && first < to;
      near = matches(groups + (first / GROUP << 1), most, none, none)
    ) {
      first += 8 * GROUP;
    }
    if ((first += GROUP * ctz(near)) >= to) break;
    const at = records + (first << 1);
    let bits = matches(at, most, turns, wanted) | matches(at + 16, most, turns, wanted) << 8 |
      matches(at + 32, most, turns, wanted) << 16 | matches(at + 48, most, turns, wanted) << 24;
    for (bits &= -1 << max<i32>(from - first, 0); bits != 0; bits &= bits - 1) {
      const triangle = first + ctz(bits), record: u32 = load<u16>(records + (triangle << 1));
      if (record & CLIPPED << 8) {
        if (areDeferred) continue;
        boxedEnd = end;
        return ~triangle;
      }
      if (areDeferred && inline.always(isBehind(triangle))) continue;
      store<u32>(end, triangle << FLAGS | record & (CLOCKWISE | TINY)), end += 4;
    }
  }
  boxedEnd = end;
  return min(first, to);
}

export function countBoxed(): i32 {
  return i32(boxedEnd - BOXED >> 2);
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
