/** The farthest depths in tiles of the band, which tell that something is hidden without a scan. */

import { colors, depths, firstRow, lastRow, sampleAt, shift, TILE, tiles, width } from "./band";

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
export function isHidden(box: v128, nearest: f32): bool {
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
