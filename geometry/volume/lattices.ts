/** Lattices of any degree in the six shapes: VTK's order of their nodes, and the cells between those. */

/** A node, by its whole steps along r, s and t. */
type Step = number[];

interface Lattice {
  /** Which of the degrees that a file gives holds along r, s and t; none if the size tells all. */
  readonly free: readonly number[];
  readonly count: (degrees: number[]) => number;
  /** The nodes: at the corners, then within the edges, the faces and the body. */
  readonly order: (degrees: number[]) => Step[];
  /** Linear cells of the same shape and handedness that fill it, by their nodes. A line is one path. */
  readonly cut: (steps: Step[]) => number[][];
  /** A bound on Σ |Nᵢ| (the Lebesgue constant). */
  readonly lebesgue: (degrees: number[]) => number;
}

const inner = (n: number): number[] => Array.from({ length: Math.max(n - 1, 0) }, (_, k) => k + 1);

/** Every choice from the three lists, the first running fastest. */
function block(rs: number[], ss: number[], ts: number[]): Step[] {
  return ts.flatMap((t) => ss.flatMap((s) => rs.map((r) => [r, s, t])));
}

/** From `a`, `k` of `n` steps towards each of the `others` in turn. */
function walk(a: Step, n: number, ...others: [b: Step, k: number][]): Step {
  return a.map((x, axis) => others.reduce((sum, [b, k]) => sum + (b[axis] - x) / n * k, x));
}

/** The corners of the simplex that lies one step within this one. */
function shrink(corners: Step[], n: number): Step[] {
  return corners.map((a) => walk(a, n, ...corners.map((b): [Step, number] => [b, 1])));
}

const EDGES = [[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]];
const SIDES = [[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]];

/** A triangle or a tetrahedron of degree `n`, shell by shell. */
function simplex(corners: Step[], n: number): Step[] {
  if (n <= 0) return n === 0 ? [corners[0]] : [];
  const solid = corners.length === 4;
  const edges = EDGES.slice(0, solid ? 6 : 3)
    .flatMap(([a, b]) => inner(n).map((k) => walk(corners[a], n, [corners[b], k])));
  const sides = (solid ? SIDES : [])
    .flatMap((side) => simplex(shrink(side.map((k) => corners[k]), n), n - 3));
  return [...corners, ...edges, ...sides, ...simplex(shrink(corners, n), n - corners.length)];
}

const corner = (n: number): Step[] => [[0, 0, 0], [n, 0, 0], [0, n, 0], [0, 0, n]];

function squareCorners([p, q]: number[], t: number): Step[] {
  return [[0, 0, t], [p, 0, t], [p, q, t], [0, q, t]];
}

function squareEdges([p, q]: number[], t: number): Step[] {
  const rs = inner(p), ss = inner(q);
  return [[rs, [0]], [[p], ss], [rs, [q]], [[0], ss]].flatMap(([r, s]) => block(r, s, [t]));
}

function cube(degrees: number[]): Step[] {
  const [p, q, n] = degrees, [rs, ss, ts] = degrees.map(inner);
  return [
    ...[0, n].flatMap((t) => squareCorners(degrees, t)),
    ...[0, n].flatMap((t) => squareEdges(degrees, t)),
    ...squareCorners(degrees, 0).flatMap(([r, s]) => block([r], [s], ts)),
    ...[0, p].flatMap((r) => block([r], ss, ts)),
    ...[0, q].flatMap((s) => block(rs, [s], ts)),
    ...block(rs, ss, [0, n, ...ts]),
  ];
}

function wedge([p, , n]: number[]): Step[] {
  const base = simplex(corner(p).slice(0, 3), p), ts = inner(n), corners = base.slice(0, 3);
  const raise = (steps: Step[], to: number[]) =>
    to.flatMap((t) => steps.map(([r, s]) => [r, s, t]));
  const edges = [0, 1, 2].map((k) => base.slice(3 + k * (p - 1), 3 + (k + 1) * (p - 1)));
  const within = block(inner(p), inner(p), [0]).filter(([r, s]) => r + s < p);
  return [
    ...raise(corners, [0, n]),
    ...raise(edges.flat(), [0, n]),
    ...corners.flatMap((step) => raise([step], ts)),
    ...raise(within, [0, n]),
    ...edges.flatMap((edge) => raise(edge, ts)),
    ...raise(within, ts),
  ];
}

/** Lays each of the `patterns`, which give the steps to its corners, wherever it fits. */
function tile(...patterns: string[]): Lattice["cut"] {
  return (steps) => {
    const numbers = new Map(steps.map((step, node) => [step.join(), node]));
    const moves = patterns.map((pattern) => pattern.split(" "));
    return steps.flatMap((from) =>
      moves.map((pattern) =>
        pattern.map((move) => numbers.get(from.map((x, k) => x + +move[k]).join()) ?? -1)
      )
    ).filter((cell) => !cell.includes(-1));
  };
}

const ofLine = (n: number): number => 2 ** n / (n + 1), ofSimplex = (n: number) => 2 ** (n - 1);
const triangular = (n: number): number => (n + 1) * (n + 2) / 2;

/** By VTK's number for the linear cell. */
export const LATTICES: Readonly<Record<number, Lattice>> = {
  3: {
    free: [],
    count: ([n]) => n + 1,
    order: ([n]) => block([0, n, ...inner(n)], [0], [0]),
    cut: (steps) => [[...steps.keys()].sort((a, b) => steps[a][0] - steps[b][0])],
    lebesgue: ([n]) => ofLine(n),
  },
  5: {
    free: [],
    count: ([n]) => triangular(n),
    order: ([n]) => simplex(corner(n).slice(0, 3), n),
    cut: tile("000 100 010", "100 110 010"),
    lebesgue: ([n]) => ofSimplex(n),
  },
  9: {
    free: [0, 1],
    count: ([p, q]) => (p + 1) * (q + 1),
    order: (degrees) => [
      ...squareCorners(degrees, 0),
      ...squareEdges(degrees, 0),
      ...block(inner(degrees[0]), inner(degrees[1]), [0]),
    ],
    cut: tile("000 100 110 010"),
    lebesgue: ([p, q]) => ofLine(p) * ofLine(q),
  },
  10: {
    free: [],
    count: ([n]) => triangular(n) * (n + 3) / 3,
    order: ([n]) => simplex(corner(n), n),
    // One upright, four that fill an octahedron, and one upside down.
    cut: tile(
      "000 100 010 001",
      "100 011 110 010",
      "100 011 101 110",
      "100 011 001 101",
      "100 011 010 001",
      "110 101 111 011",
    ),
    lebesgue: ([n]) => ofSimplex(n),
  },
  12: {
    free: [0, 1, 2],
    count: ([p, q, n]) => (p + 1) * (q + 1) * (n + 1),
    order: cube,
    cut: tile("000 100 110 010 001 101 111 011"),
    lebesgue: ([p, q, n]) => ofLine(p) * ofLine(q) * ofLine(n),
  },
  13: {
    free: [0, 0, 2],
    count: ([p, , n]) => triangular(p) * (n + 1),
    order: wedge,
    cut: tile("000 100 010 001 101 011", "100 110 010 101 111 011"),
    lebesgue: ([p, , n]) => ofSimplex(p) * ofLine(n),
  },
};
