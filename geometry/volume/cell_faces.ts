/** The faces of each type of cell, as numbers of its nodes. */

import { CELL } from "./cell_types.ts";

type Nodes = readonly number[];

/** A face of a solid, or the whole of a flat cell. All the faces of a solid turn the same way. */
export interface CellFace {
  readonly corners: Nodes;
  /** The face as polygons, through its other nodes too if it is curved. */
  readonly polygons: readonly Nodes[];
}

/** `"012 23"` as `[[0, 1, 2], [2, 3]]`. */
function lists(text: string): number[][] {
  return text.split(" ").map((word) => [...word].map((digit) => parseInt(digit, 16)));
}

function straight(faces: string): CellFace[] {
  return lists(faces).map((corners) => ({ corners, polygons: [corners] }));
}

/** After the corners, nodes lie on each of `edges` in turn and then, if `centred`, on each face. */
function curved(faces: string, edges: string, centered = false): CellFace[] {
  const ends = lists(edges), first = Math.max(...ends.flat()) + 1;
  return lists(faces).map((corners, face) => {
    const middles = corners.map((a, k) =>
      first + ends.findIndex((edge) => edge.includes(a) && edge.includes(corners.at(k - 1)!))
    );
    const center = centered ? [first + ends.length + face] : [];
    const tips = corners.map((
      a,
      k,
    ) => [a, middles[(k + 1) % corners.length], ...center, middles[k]]);
    return { corners, polygons: centered ? tips : [...tips, middles] };
  });
}

const TETRAHEDRON = "013 123 203 021", HEXAHEDRON = "0473 1265 0154 3762 0321 4567";
const WEDGE = "012 354 0341 1452 2530", PYRAMID = "0321 014 124 234 304";
const HEXAHEDRON_EDGES = "01 12 23 30 45 56 67 74 04 15 26 37";

/** The faces by type number, for the solid and flat types with a fixed number of nodes. */
export function cellFaces(): (readonly CellFace[] | undefined)[] {
  return Object.assign(new Array(256).fill(undefined), {
    [CELL.triangle]: straight("012"),
    [CELL.pixel]: straight("0132"),
    [CELL.quad]: straight("0123"),
    [CELL.tetrahedron]: straight(TETRAHEDRON),
    [CELL.voxel]: straight("0462 1375 0154 2673 0231 4576"),
    [CELL.hexahedron]: straight(HEXAHEDRON),
    [CELL.wedge]: straight(WEDGE),
    [CELL.pyramid]: straight(PYRAMID),
    [CELL.pentagonalPrism]: straight("04321 56789 0165 1276 2387 3498 4059"),
    [CELL.hexagonalPrism]: straight("054321 6789ab 0176 1287 2398 34a9 45ba 506b"),
    [CELL.quadraticTriangle]: curved("012", "01 12 20"),
    [CELL.quadraticQuad]: curved("0123", "01 12 23 30"),
    [CELL.biquadraticQuad]: curved("0123", "01 12 23 30", true),
    [CELL.quadraticTetrahedron]: curved(TETRAHEDRON, "01 12 20 03 13 23"),
    [CELL.quadraticHexahedron]: curved(HEXAHEDRON, HEXAHEDRON_EDGES),
    [CELL.triquadraticHexahedron]: curved(HEXAHEDRON, HEXAHEDRON_EDGES, true),
    [CELL.quadraticWedge]: curved(WEDGE, "01 12 20 34 45 53 03 14 25"),
    [CELL.quadraticPyramid]: curved(PYRAMID, "01 12 23 30 04 14 24 34"),
  });
}
