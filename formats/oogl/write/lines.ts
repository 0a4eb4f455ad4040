/** Polylines as VECT and SKEL can hold them. */

import { List } from "../../../core/lists.ts";
import { cellCount, gather, isSequence } from "../../../geometry/model/cells.ts";
import type { Floats, Mesh, Polylines, Skeleton } from "../../../geometry/model/geom.ts";
import { appendFaces } from "../../../geometry/model/merge.ts";
import { outlineFaces } from "../../../geometry/model/select.ts";

/** Geomview counts the vertices of a VECT's line in 16 bits. */
const LONGEST_LINE = 32767;

/** The same drawing, with each overlong line cut into pieces that share their ends. */
export function withShortLines(vect: Polylines): Polylines {
  if (vect.counts.every((count) => Math.abs(count) <= LONGEST_LINE)) return vect;
  const counts = new List(Int32Array), colorCounts = new List(Int32Array);
  const vertices = new List(Uint32Array), colors = new List(Uint32Array);
  for (let line = 0, vertex = 0, color = 0; line < vect.counts.length; line++) {
    const count = vect.counts[line], size = Math.abs(count), given = vect.colorCounts[line];
    const whole = size <= LONGEST_LINE, last = count < 0 && !whole ? size : size - 1;
    for (let start = 0; start === 0 || start < last; start += LONGEST_LINE - 1) {
      const length = Math.min(LONGEST_LINE, last - start + 1);
      const colored = given === size ? length : Math.min(given, 1);
      for (let i = 0; i < length; i++) vertices.push(vertex + (start + i) % size);
      for (let i = 0; i < colored; i++) colors.push(color + (start + i) % given);
      counts.push(whole ? count : length);
      colorCounts.push(colored);
    }
    vertex += size;
    color += given;
  }
  return {
    ...pickedVertices(vect, vertices.toArray()),
    counts: counts.toArray(),
    colorCounts: colorCounts.toArray(),
    palette: gather(vect.palette, 4, colors.toArray()),
  };
}

function pickedVertices({ positions, w }: Polylines | Skeleton, picks: Uint32Array) {
  const kind = "polylines" as const;
  if (3 * picks.length === positions.length && isSequence(picks)) {
    return { kind, positions, ...w && { w } };
  }
  return { kind, positions: gather(positions, 3, picks), ...w && { w: gather(w, 1, picks) } };
}

/** The same lines, each with vertices of its own. */
export function asPolylines(skeleton: Skeleton): Polylines {
  const { lines: { offsets, indices }, colors, lineColors } = skeleton;
  const counts = new Int32Array(cellCount(skeleton.lines)), colorCounts = counts.slice();
  const picks = new List(Uint32Array, indices.length), palette = new List(Float64Array);
  for (let line = 0; line < counts.length; line++) {
    const start = offsets[line], end = offsets[line + 1], before = palette.length;
    const closed = end - start > 3 && indices[start] === indices[end - 1];
    const own = indices.subarray(start, closed ? end - 1 : end);
    picks.append(own);
    counts[line] = closed ? -own.length : own.length;
    if (hasColor(lineColors, line)) palette.append(lineColors!.subarray(4 * line, 4 * line + 4));
    else if (hasColor(colors, own[0])) palette.append(gather(colors!, 4, own));
    // With no colour, a line would take that of the one before.
    else if (before > 0) palette.append([0, 0, 0, 1]);
    colorCounts[line] = (palette.length - before) / 4;
  }
  const single = (lineColors ?? colors) instanceof Float32Array;
  const all = single ? Float32Array.from(palette.toArray()) : palette.toArray();
  return { ...pickedVertices(skeleton, picks.toArray()), counts, colorCounts, palette: all };
}

function hasColor(colors: Floats | undefined, item: number): boolean {
  return colors !== undefined && !Number.isNaN(colors[4 * item]);
}

/** The outlines of the mesh's faces, and then its lines. */
export function asSkeleton(mesh: Mesh): Skeleton {
  const { positions, w, dimension, higher, colors } = mesh, closed = outlineFaces(mesh);
  const { faces: lines, faceColors: lineColors } = appendFaces(closed, mesh.lines, mesh.lineColors);
  return { kind: "skeleton", positions, w, dimension, higher, colors, lines, lineColors };
}
