/** Pieces of lines, put in order and joined into paths. */

import { inUnits, type Strokes } from "./drawing.ts";
import type { Piece } from "./hidden_lines.ts";

/** Hidden lines are this much thinner; their dashes and gaps are so many of the whole width long. */
const HIDDEN_WIDTH = 0.6, DASH = 3.5, GAP = 3;

function keyOf(x: number, y: number): number {
  return inUnits(x) * 2 ** 24 + inUnits(y);
}

/** Joins pieces end to end, and draws those that coincide once. */
function pathsOf(pieces: readonly Piece[]): number[][] {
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
function withoutCoveredDots(pieces: Piece[]): Piece[] {
  const widths = new Map<number, number>();
  return pieces.reverse().filter(({ x0, y0, x1, y1, width }) => {
    if (x0 !== x1 || y0 !== y1) return true;
    const key = Math.round(3 * x0 / width) * 2 ** 16 + Math.round(3 * y0 / width);
    return widths.get(key) !== width && widths.set(key, width);
  }).reverse();
}

/** The strokes that draw `pieces`, the farthest first where they differ in colour. */
export function strokesOf(pieces: Piece[]): Strokes[] {
  const isPlain = pieces.every(({ color }) => color === pieces[0].color), strokes: Strokes[] = [];
  const sorted = withoutCoveredDots(
    pieces.sort(isPlain ? (a, b) => a.width - b.width : (a, b) => b.depth - a.depth),
  );
  for (let from = 0, to = 0; from < sorted.length; from = to) {
    const first = sorted[from], { color, width } = first;
    while (sorted[to]?.color === color && sorted[to].width === width) to++;
    const paths = to - from > 1
      ? pathsOf(sorted.slice(from, to))
      : [[first.x0, first.y0, first.x1, first.y1]];
    strokes.push({ kind: "strokes", paths, color, width });
  }
  return strokes;
}

function lengthOf(path: readonly number[]): number {
  let sum = 0;
  for (let i = 2; i < path.length; i += 2) {
    sum += Math.hypot(path[i] - path[i - 2], path[i + 1] - path[i - 1]);
  }
  return sum;
}

/** Dashed strokes for hidden pieces. What has no room for a dash and a gap is left out. */
export function dashedStrokesOf(pieces: Piece[]): Strokes[] {
  return strokesOf(pieces.map((piece) => ({ ...piece, depth: piece.color }))).map((strokes) => {
    const unit = Math.max(strokes.width, 1), dashes = [DASH * unit, GAP * unit] as const;
    const paths = strokes.paths.filter((path) => lengthOf(path) > dashes[0] + dashes[1]);
    return { ...strokes, paths, width: HIDDEN_WIDTH * strokes.width, dashes };
  }).filter(({ paths }) => paths.length > 0);
}
