/** Pieces of lines, put in order and joined into paths. */

import { remembered } from "../../geometry/model/remembered.ts";
import type { Size } from "../../image/resize.ts";
import { type Strokes, UNITS } from "./drawing.ts";
import { PolygonGrid } from "./lattice.ts";
import { merged, pieceOf, type Segment, type Span } from "./segments.ts";

/** Hidden lines are this much thinner; their dashes and gaps are so many of the whole width long. */
const HIDDEN_WIDTH = 0.6, DASH = 3.5, GAP = 3;
/** Lines that keep within so many pixels of each other are one. */
const ALONG = 0.02;
/** A silhouette doubles back on itself by less than this, and must still be one path to be dashed. */
const HIDDEN_SNAP = 0.75;
/** The pixels along which a piece has one depth, and the cells across a picture in which pieces meet. */
const LONGEST = 24, CELLS = 400;

/** Joins pieces whose ends agree to `snap` pixels, and draws those that coincide once. */
function pathsOf(pieces: readonly Segment[], snap: number): number[][] {
  const keyOf = (x: number, y: number) => Math.round(x / snap) * 2 ** 24 + Math.round(y / snap);
  // End 2 i is the start of piece i. Those at one point form a list.
  const lasts = new Map<number, number>(), keys = new Float64Array(2 * pieces.length);
  const earlier = new Int32Array(keys.length), isUsed = new Uint8Array(pieces.length);
  pieces.forEach(({ x0, y0, x1, y1 }, i) => {
    const start = keys[2 * i] = keyOf(x0, y0), finish = keys[2 * i + 1] = keyOf(x1, y1);
    // Only so many are compared, since a pole may have thousands.
    for (let end = lasts.get(start) ?? -1, n = 0; end >= 0 && n < 16; end = earlier[end], n++) {
      if (keys[end ^ 1] === finish) return isUsed[i] = 1;
    }
    earlier[2 * i] = lasts.get(start) ?? -1, lasts.set(start, 2 * i);
    earlier[2 * i + 1] = lasts.get(finish) ?? -1, lasts.set(finish, 2 * i + 1);
  });
  /** The ends that are reached by going on from `end`, with itself. */
  const walk = (end: number): number[] => {
    for (const ends = [end];; ends.push(end ^= 1)) {
      const key = keys[end];
      for (end = lasts.get(key)!; end >= 0 && isUsed[end >> 1];) end = earlier[end];
      lasts.set(key, end);
      if (end < 0) return ends;
      isUsed[end >> 1] = 1;
    }
  };
  const paths: number[][] = [];
  for (let i = 0; i < pieces.length; i++) {
    if (isUsed[i]) continue;
    isUsed[i] = 1;
    const forward = walk(2 * i + 1), path: number[] = [];
    for (const end of walk(2 * i).reverse().concat(forward)) {
      const { x0, y0, x1, y1 } = pieces[end >> 1];
      path.push(end & 1 ? x1 : x0, end & 1 ? y1 : y0);
    }
    paths.push(path);
  }
  return paths;
}

/** Without the dots that have a nearer one, as wide, in almost the same place. `pieces` end with the nearest. */
function withoutCoveredDots(pieces: Segment[]): Segment[] {
  const widths = new Map<number, number>();
  return pieces.reverse().filter(({ x0, y0, x1, y1, width }) => {
    if (x0 !== x1 || y0 !== y1) return true;
    const key = Math.round(3 * x0 / width) * 2 ** 16 + Math.round(3 * y0 / width);
    return widths.get(key) !== width && widths.set(key, width);
  }).reverse();
}

/** In pieces short enough to have one depth each, the farthest first. */
function byDepth(segments: readonly Segment[]): Segment[] {
  const pieces = segments.flatMap((s) => {
    const length = Math.ceil(Math.hypot(s.x1 - s.x0, s.y1 - s.y0) / LONGEST);
    return length < 2
      ? s
      : Array.from({ length }, (_, i) => pieceOf(s, i / length, (i + 1) / length, s.color0));
  });
  const depths = Float32Array.from(pieces, ({ z0, z1 }) => z0 + z1);
  return pieces.map((_, i) => i).sort((a, b) => depths[b] - depths[a]).map((i) => pieces[i]);
}

/** For each piece a level, above those of the earlier pieces of other colours that it may touch. */
function levelsOf(pieces: readonly Segment[], { width, height }: Size): number[] {
  const side = Math.max(width, height) / CELLS, stride = CELLS + 1;
  const levels = new Int32Array(stride * stride), colors = new Int32Array(levels.length);
  const cellOf = (pixels: number): number => Math.max(0, Math.min(pixels / side, CELLS)) | 0;
  return pieces.map(({ x0, y0, x1, y1, width, color0: color }) => {
    const half = Math.min(width / 2, LONGEST);
    const left = cellOf(Math.min(x0, x1) - half), right = cellOf(Math.max(x0, x1) + half);
    const bottom = cellOf(Math.min(y0, y1) - half), top = cellOf(Math.max(y0, y1) + half);
    let level = 0;
    for (let row = bottom * stride; row <= top * stride; row += stride) {
      for (let at = row + left; at <= row + right; at++) {
        level = Math.max(level, levels[at] + +(colors[at] !== color));
      }
    }
    for (let row = bottom * stride; row <= top * stride; row += stride) {
      for (let at = row + left; at <= row + right; at++) levels[at] = level, colors[at] = color;
    }
    return level;
  });
}

/** One for each level, colour and width, in the order of the levels. */
function grouped(
  pieces: readonly Segment[],
  levels: readonly number[] = [],
  snap = 1 / UNITS,
): Strokes[] {
  const groups = new Map<string, { level: number; members: Segment[] }>();
  pieces.forEach((piece, i) => {
    const level = levels[i] ?? 0, key = `${level} ${piece.color0} ${piece.width}`;
    remembered(groups, key, () => ({ level, members: [] })).members.push(piece);
  });
  return [...groups.values()].sort((a, b) => a.level - b.level).map(({ members }) => {
    const { x0, y0, x1, y1, color0: color, width } = members[0];
    const paths = members.length > 1 ? pathsOf(members, snap) : [[x0, y0, x1, y1]];
    return { kind: "strokes", paths, color, width };
  });
}

/** The strokes that draw pieces of one colour each. Where two cross, the nearer is on top. */
export function strokesOf(pieces: Segment[], size: Size): Strokes[] {
  if (pieces.every(({ color0 }) => color0 === pieces[0].color0)) {
    return grouped(withoutCoveredDots(pieces));
  }
  const sorted = withoutCoveredDots(byDepth(pieces));
  return grouped(sorted, levelsOf(sorted, size));
}

function lengthOf(path: readonly number[]): number {
  let sum = 0;
  for (let i = 2; i < path.length; i += 2) {
    sum += Math.hypot(path[i] - path[i - 2], path[i + 1] - path[i - 1]);
  }
  return sum;
}

/** Where `other` runs along `s`, if it does. */
function overlapOf(s: Segment, other: Segment): Span[] {
  const dx = s.x1 - s.x0, dy = s.y1 - s.y0, square = dx * dx + dy * dy;
  const ax = other.x0 - s.x0, ay = other.y0 - s.y0, bx = other.x1 - s.x0, by = other.y1 - s.y0;
  const a = (ax * dx + ay * dy) / square, b = (bx * dx + by * dy) / square;
  const from = Math.max(Math.min(a, b), 0), to = Math.min(Math.max(a, b), 1);
  const aside = (t: number): number =>
    Math.abs((ax * dy - ay * dx) * (b - t) + (bx * dy - by * dx) * (t - a)) / Math.abs(b - a);
  const isAlong = Math.max(aside(from), aside(to)) < ALONG * Math.sqrt(square);
  return to - from > 1e-6 && isAlong ? [{ from, to }] : [];
}

/** What does not run along a line that is seen or an earlier one, whose gaps its dashes would fill. */
function withoutOverlaps(
  hidden: readonly Segment[],
  seen: readonly Segment[],
  size: Size,
): Segment[] {
  const grid = new PolygonGrid(size, seen.length + hidden.length), drawn: Segment[] = [];
  const endsOf = ({ x0, y0, x1, y1 }: Segment) => [x0, y0, x1, y1];
  const add = (s: Segment): void => void (grid.add(endsOf(s)), drawn.push(s));
  seen.forEach(add);
  for (const s of hidden) {
    const spans = grid.near(endsOf(s)).flatMap((index) => overlapOf(s, drawn[index]));
    let start = 0;
    for (const { from, to } of merged([...spans, { from: 1, to: 1 }], 0)) {
      if (from - start > 1e-6) add(pieceOf(s, start, from, s.color0));
      start = to;
    }
  }
  return drawn.slice(seen.length);
}

/** Dashed strokes for hidden pieces. What has no room for a dash and a gap is left out. */
export function dashedStrokesOf(
  hidden: readonly Segment[],
  seen: readonly Segment[],
  size: Size,
): Strokes[] {
  if (hidden.length === 0) return [];
  return grouped(withoutOverlaps(hidden, seen, size), [], HIDDEN_SNAP).map((strokes) => {
    const unit = Math.max(strokes.width, 1), dashes = [DASH * unit, GAP * unit] as const;
    const paths = strokes.paths.filter((path) => lengthOf(path) > dashes[0] + dashes[1]);
    return { ...strokes, paths, width: HIDDEN_WIDTH * strokes.width, dashes };
  }).filter(({ paths }) => paths.length > 0);
}
