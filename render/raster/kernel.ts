/** What `kernels/raster/` exports, where each is explained. Arrays are given by their addresses. */

/** The arrays whose place is fixed, and where the rest may begin. */
export type Fixed =
  | "MATRIX"
  | "LAMPS"
  | "CORNERS"
  | "OFFSETS"
  | "QUEUE"
  | "BOXED"
  | "POINTS"
  | "WEIGHTS"
  | "NORMALS"
  | "COLORS"
  | "ROUGH"
  | "HEAP";

/** The arrays of a screen, and three of its vertices. */
type Triangle = [xy: number, zq: number, a: number, b: number, c: number];

export interface Kernel extends Record<Fixed, { readonly value: number }> {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  setBuffers(
    color: number,
    depth: number,
    tiles: number,
    listed: number,
    width: number,
    height: number,
    stride: number,
    shift: number,
  ): void;
  clear(bottom: number, top: number): void;
  setAside(bytes: number): void;
  averageRow(y: number): void;
  addBackground(first: number, count: number, packed: number): void;

  project(
    count: number,
    areDoubles: number,
    hasWeights: number,
    xy: number,
    zq: number,
    codes: number,
  ): number;
  lightVertices(
    count: number,
    areDoubles: number,
    hasColors: number,
    turns: number,
    out: number,
  ): void;

  setMesh(
    xy: number,
    zq: number,
    codes: number,
    triangles: number,
    records: number,
    groups: number,
    drawn: number,
  ): void;
  setLit(levels: number, sign: number): void;
  sortTriangles(from: number, to: number, backs: number, areInView: number): void;
  boxTriangles(from: number, to: number, areDeferred: number): number;
  countBoxed(): number;
  drawBoxed(): void;
  countDrawn(): number;
  keepSeen(from: number, to: number, kept: number): number;
  mixTriangles(count: number): void;
  siftEdges(count: number, half: number, scale: number, term: number): number;

  cover(...all: [...Triangle, mark: number]): number;
  paint(...all: [...Triangle, ofA: number, ofB: number, ofC: number]): void;
  list(...all: [...Triangle, mark: number, isFirst: number]): number;
  listPixels(...all: [...Triangle, mark: number, isFirst: number]): number;
  lightPixels(count: number, alpha: number): void;
  fillPixels(count: number, mark: number): void;

  startNormals(
    points: number,
    areDoubles: number,
    sums: number,
    spreads: number,
    count: number,
    scale: number,
    byAngle: number,
  ): void;
  addFaces(offsets: number, indices: number, count: number): void;
  listOpen(from: number, to: number, list: number): number;
  joinVertices(pairs: number, count: number, adds: number): void;
  finishNormals(from: number, to: number, chord: number): void;
}
