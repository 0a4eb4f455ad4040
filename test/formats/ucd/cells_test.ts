import { toUcdCells } from "../../../formats/ucd/cells.ts";
import { CELL, cellType } from "../../../geometry/volume/cell_types.ts";
import { sequence, uniformCells } from "../../../geometry/model/cells.ts";
import { deepEqual, equal, ok } from "../../assert.ts";

/** The pieces of one cell, each as its points, with their types and the warnings. */
function cut(type, points) {
  const warnings = [], { length } = points;
  const { cells: { offsets, indices }, cellTypes, sources } = toUcdCells({
    positions: Float64Array.from(points.flat()),
    cells: uniformCells(sequence(length), length),
    cellTypes: Uint8Array.of(type),
  }, { onWarning: ({ message }) => warnings.push(message) });
  ok(sources.every((source) => source === 0));
  const pieces = Array.from(
    cellTypes,
    (_, i) => [...indices.subarray(offsets[i], offsets[i + 1])].map((k) => points[k]),
  );
  return { pieces, types: [...cellTypes], warnings };
}

/** Positive if the first three points run anticlockwise, seen from +z. */
const area = ([[ax, ay], [bx, by], [cx, cy]]) =>
  ((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2;

Deno.test("a strip becomes triangles that all face one way", () => {
  const points = [[0, 1, 0], [0, 0, 0], [1, 1, 0], [1, 0, 0], [2, 1, 0], [2, 0, 0]];
  const { pieces, warnings } = cut(CELL.strip, points);
  deepEqual([pieces.map(area), warnings], [[0.5, 0.5, 0.5, 0.5], []]);
});

Deno.test("a concave polygon is cut within its outline, and a polyline into segments", () => {
  const points = [[0, 0, 0], [2, 0, 0], [2, 2, 0], [1, 1, 0], [0, 2, 0]];
  const areas = cut(CELL.polygon, points).pieces.map(area);
  equal(areas.reduce((sum, one) => sum + Math.abs(one), 0), 3);
  deepEqual(cut(CELL.polyline, points).pieces, [0, 1, 2, 3].map((k) => points.slice(k, k + 2)));
});

Deno.test("a prism becomes wedges that fill it, whose bases face away from their tops", () => {
  for (const [type, sides] of [[CELL.pentagonalPrism, 5], [CELL.hexagonalPrism, 6]]) {
    const step = 2 * Math.PI / sides;
    const ring = (z) =>
      Array.from({ length: sides }, (_, k) => [Math.cos(k * step), Math.sin(k * step), z]);
    const { pieces, types } = cut(type, [...ring(0), ...ring(1)]);
    deepEqual(types, Array(sides - 2).fill(CELL.wedge));
    for (const piece of pieces) {
      deepEqual(piece.slice(3), piece.slice(0, 3).map(([x, y]) => [x, y, 1]));
    }
    const total = pieces.reduce((sum, piece) => sum - area(piece), 0);
    ok(Math.abs(total - sides * Math.sin(step) / 2) < 1e-12);
  }
});

Deno.test("a curved cell keeps its corners, with a warning", () => {
  for (
    const [curved, plain] of [
      [CELL.quadraticEdge, CELL.line],
      [CELL.quadraticTriangle, CELL.triangle],
      [CELL.quadraticQuad, CELL.quad],
      [CELL.biquadraticQuad, CELL.quad],
      [CELL.quadraticTetrahedron, CELL.tetrahedron],
      [CELL.quadraticHexahedron, CELL.hexahedron],
      [CELL.triquadraticHexahedron, CELL.hexahedron],
      [CELL.quadraticWedge, CELL.wedge],
      [CELL.quadraticPyramid, CELL.pyramid],
    ]
  ) {
    const points = Array.from({ length: cellType(curved).size }, (_, k) => [k, 0, 0]);
    deepEqual(cut(curved, points), {
      pieces: [points.slice(0, cellType(plain).size)],
      types: [plain],
      warnings: ["kept only the corners of 1 curved cell"],
    });
  }
});
