/** The types of cell, by VTK's numbers. */

/** VTK's number for each type of cell that is understood. */
export const CELL = {
  empty: 0,
  vertex: 1,
  polyVertex: 2,
  line: 3,
  polyline: 4,
  triangle: 5,
  strip: 6,
  polygon: 7,
  pixel: 8,
  quad: 9,
  tetrahedron: 10,
  voxel: 11,
  hexahedron: 12,
  wedge: 13,
  pyramid: 14,
  pentagonalPrism: 15,
  hexagonalPrism: 16,
  quadraticEdge: 21,
  quadraticTriangle: 22,
  quadraticQuad: 23,
  quadraticTetrahedron: 24,
  quadraticHexahedron: 25,
  quadraticWedge: 26,
  quadraticPyramid: 27,
  biquadraticQuad: 28,
  triquadraticHexahedron: 29,
} as const;

// deno-fmt-ignore
const DIMENSIONS = [
  -1, 0, 0, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, -1, -1, -1, -1, 1, 2, 2, 3, 3, 3, 3, 2, 3,
];
// deno-fmt-ignore
const NODES = [
  0, 1, 0, 2, 0, 3, 0, 0, 4, 4, 4, 8, 8, 6, 5, 10, 12, 0, 0, 0, 0, 3, 6, 8, 10, 20, 15, 13, 9, 27,
];

/** By type number: 0 for points up to 3 for solids; -1 if the type is empty or not understood. */
export const CELL_DIMENSIONS: Int8Array = new Int8Array(256).fill(-1);
CELL_DIMENSIONS.set(DIMENSIONS);

/** By type number: how many points a cell has; 0 if that varies or is not known. */
export const CELL_NODES: Uint8Array = new Uint8Array(256);
CELL_NODES.set(NODES);
