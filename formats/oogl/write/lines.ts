/** Polylines as VECT and OFF can hold them. */

import { List } from "../../../core/lists.ts";
import { cellCount, CellPieces, gather, splitLines } from "../../../geometry/model/cells.ts";
import type { Cells, Floats, Mesh, Polylines, Skeleton } from "../../../geometry/model/geom.ts";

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
  return { kind, positions: gather(positions, 3, picks), ...w && { w: gather(w, 1, picks) } };
}

/** The same lines, each with vertices of its own. */
export function asPolylines(skeleton: Skeleton): Polylines {
  const { lines: { offsets, indices }, colors, lineColors } = skeleton;
  const counts = new Int32Array(cellCount(skeleton.lines)), colorCounts = counts.slice();
  const picks = new List(Uint32Array), palette = new List(Float64Array);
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

/** Gathers cells, each with the colour of the cell that it came from. */
class ColoredCells {
  readonly #pieces = new CellPieces();
  readonly #colors?: List<Floats>;

  constructor({ faceColors, lineColors }: Mesh) {
    const model = faceColors ?? lineColors;
    if (model) {
      this.#colors = new List<Floats>(model instanceof Float32Array ? Float32Array : Float64Array);
    }
  }

  /** Adds all of `cells`; with `close`, each polygon gets its first vertex again. */
  add({ offsets, indices }: Cells, colors: Floats | undefined, close: boolean): void {
    for (let cell = 0; cell + 1 < offsets.length; cell++) {
      const start = offsets[cell], end = offsets[cell + 1];
      for (let at = start; at < end; at++) this.#pieces.indices.push(indices[at]);
      if (close && end - start > 2) this.#pieces.indices.push(indices[start]);
      if (end === start) continue;
      this.#pieces.end(cell);
      for (let k = 0; k < 4; k++) this.#colors?.push(colors ? colors[4 * cell + k] : NaN);
    }
  }

  result(): [Cells, Floats | undefined] {
    return [this.#pieces.cells(), this.#colors?.toArray()];
  }
}

/** The mesh with a two-vertex face for each segment of its lines. Only colours stay on faces. */
export function withLinesAsFaces(mesh: Mesh): Mesh {
  if (!mesh.lines || !cellCount(mesh.lines)) return mesh;
  const { lineColors } = mesh, segments = splitLines(mesh.lines), cells = new ColoredCells(mesh);
  cells.add(mesh.faces, mesh.faceColors, false);
  cells.add(
    segments.cells(),
    lineColors && gather(lineColors, 4, segments.sources.toArray()),
    false,
  );
  const [faces, faceColors] = cells.result();
  return { ...mesh, faces, faceColors, lines: undefined, lineColors: undefined };
}

/** The outlines of the mesh's faces, and then its lines. */
export function asSkeleton(mesh: Mesh): Skeleton {
  const { positions, w, dimension, higher, colors } = mesh, cells = new ColoredCells(mesh);
  cells.add(mesh.faces, mesh.faceColors, true);
  if (mesh.lines) cells.add(mesh.lines, mesh.lineColors, false);
  const [lines, lineColors] = cells.result();
  return { kind: "skeleton", positions, w, dimension, higher, colors, lines, lineColors };
}
