/** Pieces of lines, put in order and joined into paths. */

import { remembered } from "../../geometry/model/remembered.ts";
import type { Size } from "../../image/resize.ts";
import { inUnits, type Strokes } from "./drawing.ts";
import { pieceOf, type Segment } from "./segments.ts";

/** The pixels along which a piece has one depth, and the cells across a picture in which pieces meet. */
const LONGEST = 24, CELLS = 400;

/** Joins pieces whose ends are written alike, and draws those that coincide once. */
function pathsOf(pieces: readonly Segment[]): number[][] {
  const keyOf = (x: number, y: number) => inUnits(x) * 2 ** 24 + inUnits(y);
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
export function grouped(pieces: readonly Segment[], levels: readonly number[] = []): Strokes[] {
  const groups = new Map<string, { level: number; members: Segment[] }>();
  pieces.forEach((piece, i) => {
    const level = levels[i] ?? 0, key = `${level} ${piece.color0} ${piece.width}`;
    remembered(groups, key, () => ({ level, members: [] })).members.push(piece);
  });
  return [...groups.values()].sort((a, b) => a.level - b.level).map(({ members }) => {
    const { x0, y0, x1, y1, color0: color, width } = members[0];
    const paths = members.length > 1 ? pathsOf(members) : [[x0, y0, x1, y1]];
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
