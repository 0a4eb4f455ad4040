/** The farthest depths in tiles of the band, which tell that something is hidden without a scan. */

import {
  colors,
  depths,
  firstRow,
  lastRow,
  sampleAt,
  shift,
  stride,
  TILE,
  tiles,
  tileStride,
} from "./band";
import { lanesOf } from "./vector";

/** For four tiles in a row, from the address of their first depth. */
function farthestOf(at: usize, rows: i32): v128 {
  let a = f32x4.splat(-1), b = a, c = a, d = a;
  for (const step = usize(stride) << 2, end = at + usize(rows) * step; at < end; at += step) {
    a = f32x4.pmax(a, v128.load(at)), b = f32x4.pmax(b, v128.load(at, 16));
    c = f32x4.pmax(c, v128.load(at, 32)), d = f32x4.pmax(d, v128.load(at, 48));
  }
  const left = f32x4.pmax(
    inline.always(lanesOf(0, a, b, c, d)),
    inline.always(lanesOf(1, a, b, c, d)),
  );
  const right = f32x4.pmax(
    inline.always(lanesOf(2, a, b, c, d)),
    inline.always(lanesOf(3, a, b, c, d)),
  );
  return f32x4.pmax(left, right);
}

/** Eight tiles are measured when one is first asked for. They stay valid as more is drawn. */
function measureTiles(x: i32, y: i32): void {
  const start = firstRow + (y << TILE + shift), rows = min(1 << TILE + shift, lastRow + 1 - start);
  const at = sampleAt(x << TILE, start) - colors + depths, to = tiles + (y * tileStride + x << 2);
  v128.store(to, inline.always(farthestOf(at, rows)));
  v128.store(to, inline.always(farthestOf(at + 64, rows)), 16);
}

function isBehindEach(left: i32, bottom: i32, right: i32, top: i32, nearest: f32): bool {
  for (let y = bottom; y <= top; y++) {
    for (let x = left; x <= right; x++) {
      const tile = tiles + (y * tileStride + x << 2);
      if (isNaN(load<f32>(tile))) measureTiles(x & -8, y);
      if (!(nearest > load<f32>(tile))) return false;
    }
  }
  return true;
}

/** Whether a depth is behind every tile that a box reaches (Greene, Kass and Miller, 1993). */
export function isHidden(box: v128, nearest: f32): bool {
  const left = i32x4.extract_lane(box, 0) >> TILE, right = i32x4.extract_lane(box, 2) - 1 >> TILE;
  const bottom = i32x4.extract_lane(box, 1) - firstRow >> TILE + shift;
  const top = i32x4.extract_lane(box, 3) - 1 - firstRow >> TILE + shift, step = tileStride << 2;
  // Most reach no more than four tiles each way, which takes no loop. One not yet measured is NaN.
  if ((right - left | top - bottom) < 4) {
    const first = tiles + (left << 2) + bottom * step, last = first + (top - bottom) * step;
    const inward = top > bottom ? step : 0, depth = f32x4.splat(nearest);
    const ends = v128.and(f32x4.gt(depth, v128.load(first)), f32x4.gt(depth, v128.load(last)));
    const second = f32x4.gt(depth, v128.load(first + inward));
    const all = v128.and(ends, v128.and(second, f32x4.gt(depth, v128.load(last - inward))));
    if ((~i32x4.bitmask(all) & (2 << right - left) - 1) == 0) return true;
  }
  return isBehindEach(left, bottom, right, top, nearest);
}
