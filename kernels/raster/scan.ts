/** What is done with the samples of one triangle. Each job picks the scan that suits its size. */

import { scanBlocks } from "./blocks";
import { listFrom, scanSpans } from "./spans";
import { boxOf, COVER, extentOf, FIND, fits, hasSamples, LIST, MIX, PAINT } from "./triangle";
import { setLevels } from "./triangle";

/** Up to this many subpixels, testing each sample of the box beats dividing for each row. */
const NARROW = 16 << 8, LOW = 128 << 8;

export function isSmall(extent: v128): bool {
  return inline.always(fits(extent, NARROW, LOW));
}

function scan(job: i32, xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): usize {
  const extent = inline.always(extentOf(xy, a, b, c)), box = inline.always(boxOf(extent));
  if (!hasSamples(box)) return 0;
  return isSmall(extent)
    ? inline.always(scanBlocks(job, xy, zq, a, b, c, mark, box))
    : inline.always(scanSpans(job, xy, zq, a, b, c, mark, box));
}

/**
 * Gives the samples in front their depth and `mark`, which may be a colour. Returns 0 if there are none,
 * and else the address of a sample, most likely one of them.
 */
export function cover(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): usize {
  return inline.always(scan(COVER, xy, zq, a, b, c, mark));
}

/** 0 unless some sample still holds `mark`. */
export function find(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): usize {
  return inline.always(scan(FIND, xy, zq, a, b, c, mark));
}

/** Colours the samples that hold `mark`, between the colours of `setLevels` (Gouraud, 1971). */
export function mix(xy: usize, zq: usize, a: u32, b: u32, c: u32, mark: i32): void {
  inline.always(scan(MIX, xy, zq, a, b, c, mark));
}

/** The same for the samples in front, which get their depth too. */
export function blend(xy: usize, zq: usize, a: u32, b: u32, c: u32): void {
  inline.always(scan(PAINT, xy, zq, a, b, c, 0));
}

/** Draws a triangle at once, between three colours. */
export function paint(
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  ofA: i32,
  ofB: i32,
  ofC: i32,
): void {
  if (ofA == ofB && ofA == ofC) {
    const red = (ofA & 1023) + 2 >> 2, green = (ofA >> 10 & 1023) + 2 >> 2;
    cover(xy, zq, a, b, c, red | green << 8 | (ofA >> 20 & 1023) + 2 >> 2 << 16 | 255 << 24);
  } else setLevels(ofA, ofB, ofC), blend(xy, zq, a, b, c);
}

/** Lists the next samples, in whole rows of pixels, and returns how many. */
export function list(
  xy: usize,
  zq: usize,
  a: u32,
  b: u32,
  c: u32,
  mark: i32,
  isFirst: bool,
): usize {
  const box = boxOf(extentOf(xy, a, b, c));
  if (isFirst) listFrom(0);
  return hasSamples(box) ? inline.always(scanSpans(LIST, xy, zq, a, b, c, mark, box)) : 0;
}
