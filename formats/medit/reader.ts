/** Reads Medit's `.mesh` in text, as Mmg, TetGen, CGAL and FreeFEM write it. See INRIA's libMeshb. */

import { counted, listed, quoted } from "../../core/error.ts";
import { checkLimit } from "../../core/limits.ts";
import { List } from "../../core/lists.ts";
import { warn } from "../../core/warnings.ts";
import type { Field } from "../../geometry/model/geom.ts";
import { CELL, cellType } from "../../geometry/volume/cell_types.ts";
import type { Reader } from "../format.ts";
import { emit, type Parsing } from "../stream/parsing.ts";
import { END, type Scanner } from "../stream/scanner.ts";

/** The nodes of each are in VTK's order. */
const CELL_KEYWORDS = new Map<string, number>([
  ["edges", CELL.line],
  ["triangles", CELL.triangle],
  ["quadrilaterals", CELL.quad],
  ["tetrahedra", CELL.tetrahedron],
  ["pyramids", CELL.pyramid],
  ["prisms", CELL.wedge],
  ["pentahedra", CELL.wedge],
  ["hexahedra", CELL.hexahedron],
  ["edgesp2", CELL.quadraticEdge],
  ["trianglesp2", CELL.quadraticTriangle],
  ["quadrilateralsq2", CELL.biquadraticQuad],
  ["tetrahedrap2", CELL.quadraticTetrahedron],
]);
/** To skip these would leave holes, or misplace nodes. */
const OTHER_CELLS = /^[a-z]+[pq]\d(ordering)?$/;
const QUOTE = 34;

/** The records that a count announces, each of one of `widths` numbers. */
function* readRecords(
  scan: Scanner,
  keyword: string,
  widths: readonly number[],
): Parsing<{ count: number; width: number; numbers: Float64Array }> {
  const count = yield* scan.integer(`the count of ${keyword}`), location = scan.location();
  checkLimit(scan.options, "elements", count, keyword);
  const list = new List(Float64Array, scan.plausible(count * widths[0], 2));
  const found = yield* scan.numbers(list, Infinity),
    width = widths.find((n) => n * count === found);
  if (width) return { count, width, numbers: list.toArray() };
  const needed = `${count} ${keyword} need ${counted(count * widths[0], "number")}`;
  throw scan.error(`the ${needed} after line ${location.line}, but there are ${found}`);
}

/** Gives a volume. References that are not all 0 are the fields `ref` of cells and `vertex_ref`. */
export const readMedit: Reader = function* (scan) {
  const positions = new List(Float64Array), vertexRefs = new List(Int32Array);
  const offsets = new List(Uint32Array), indices = new List(Uint32Array);
  const types = new List(Uint8Array), refs = new List(Int32Array), skipped = new Set<string>();
  let dimension = 3;
  offsets.push(0);

  function* readVertices(keyword: string): Parsing<void> {
    // Some programs write a z in two dimensions too.
    const { count, width, numbers } = yield* readRecords(scan, keyword, [dimension + 1, 4]);
    const xyz = positions.reserve(3 * count);
    for (let at = 0; at < numbers.length; at += width) {
      for (let k = 0; k < 3; k++) xyz[positions.length++] = k < width - 1 ? numbers[at + k] : 0;
      vertexRefs.push(numbers[at + width - 1]);
    }
  }

  function* readCells(keyword: string, named: number): Parsing<void> {
    // Gmsh 4.8 writes quadratic cells under the keywords of linear ones.
    const kinds = [named, CELL_KEYWORDS.get(`${keyword.toLowerCase()}p2`) ?? named];
    const widths = kinds.map((vtk) => cellType(vtk).size + 1);
    const { count, width, numbers } = yield* readRecords(scan, keyword, widths);
    const vtk = kinds[widths.indexOf(width)], size = width - 1;
    const out = indices.reserve(size * count), points = vertexRefs.length;
    for (let cell = 0, at = 0; cell < count; cell++) {
      for (let k = 0; k < size; k++) {
        const vertex = numbers[at++];
        if (!(vertex >= 1 && vertex <= points && Number.isInteger(vertex))) {
          const cause = `names the vertex ${vertex}, but they run from 1 to ${points}`;
          throw scan.error(`number ${cell + 1} of the ${keyword} above ${cause}`);
        }
        out[indices.length++] = vertex - 1;
      }
      offsets.push(indices.length);
      refs.push(numbers[at++]);
    }
    types.padTo(types.length + count, vtk);
  }

  if ((yield* scan.peekWord()).toLowerCase() !== "meshversionformatted") {
    throw scan.expected("MeshVersionFormatted");
  }
  while ((yield* scan.peek()) !== END) {
    const keyword = yield* scan.word("a keyword"), name = keyword.toLowerCase();
    const vtk = CELL_KEYWORDS.get(name);
    if (name === "end") break;
    else if (name === "meshversionformatted") yield* scan.integer("a version");
    else if (name === "dimension") dimension = yield* scan.integer("the dimension", 2, 3);
    else if (name === "vertices") yield* readVertices(keyword);
    else if (vtk) yield* readCells(keyword, vtk);
    else if (OTHER_CELLS.test(name)) throw scan.error(`cannot read the cells ${quoted(keyword)}`);
    else if ((yield* scan.peek()) === QUOTE) yield* scan.restOfLine();
    else if ((yield* scan.numbers(new List(Float64Array), Infinity)) > 1) skipped.add(keyword);
  }
  if (skipped.size > 0) {
    warn(scan.options, "lost-data", `left out ${listed(skipped)}`, { source: scan.options.source });
  }
  const references: Field[] = [
    { name: "ref", on: "cells", components: 1, values: refs.toArray() },
    { name: "vertex_ref", on: "points", components: 1, values: vertexRefs.toArray() },
  ];
  const fields = references.filter(({ values }) => values.some((ref) => ref !== 0));
  const cells = { offsets: offsets.toArray(), indices: indices.toArray() };
  yield* emit({
    kind: "volume",
    layout: {
      type: "unstructured",
      positions: positions.toArray(),
      cells,
      cellTypes: types.toArray(),
    },
    ...fields.length > 0 && { fields },
  });
};
