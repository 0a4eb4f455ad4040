// Tilings of curved space by regular dodecahedra, for the three scripts that draw them.
import {
  curvatureOf,
  distance,
  type Point,
  pointBetween,
  reflection,
  rotationAbout,
  translationBetween,
  unitPoint,
} from "../geometry/mod.ts";
import {
  compose,
  type Geom,
  type Grid,
  type Matrix,
  scaling,
  type Space,
  type Vec3,
} from "../mod.ts";

const ORIGIN: Vec3 = [0, 0, 0], GOLDEN = (1 + Math.sqrt(5)) / 2;

/** Faces point at the vertices of an icosahedron; neighbours' normals have the product 1/√5. */
const NORMALS = [1, -1].flatMap((a) => [GOLDEN, -GOLDEN].map((b) => [0, a, b]))
  .flatMap(([x, y, z]) => [[x, y, z], [y, z, x], [z, x, y]])
  .map((v) => v.map((x) => x / Math.hypot(1, GOLDEN)));

const dot = (a: readonly number[], b: readonly number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const moved = (p: Point, m: Matrix) =>
  [0, 1, 2, 3].map((j) =>
    p[0] * m[j] + p[1] * m[4 + j] + p[2] * m[8 + j] + (p[3] ?? 1) * m[12 + j]
  ) as unknown as Point;
const key = (p: Point) => p.map((x) => Math.round(1000 * x)).join();

/** The cell of which `around` fit about an edge: 4 in hyperbolic space, 3 in spherical. */
function dodecahedron(space: Space, around: number) {
  // Planes n·p = h meet at the angle whose cosine is −(n·n' + k h²) / (1 + k h²).
  const cos = Math.cos(2 * Math.PI / around);
  const h = Math.sqrt(-(cos + 1 / Math.sqrt(5)) / (1 + cos) / curvatureOf(space));
  const later = (i: number) =>
    [...NORMALS.keys()].filter((j) => j > i && dot(NORMALS[i], NORMALS[j]) > 0);
  const corners = NORMALS.flatMap((_, i) =>
    later(i).flatMap((j) => later(j).filter((k) => later(i).includes(k)).map((k) => [i, j, k]))
  );
  const vertices = corners.map((faces) => {
    const [x, y, z] = [0, 1, 2].map((axis) => faces.reduce((sum, f) => sum + NORMALS[f][axis], 0));
    return unitPoint([x, y, z, dot([x, y, z], NORMALS[faces[0]]) / h], { space });
  });
  const edges = corners.flatMap((a, i) =>
    corners.flatMap((b, j) =>
      j > i && a.filter((f) => b.includes(f)).length === 2 ? [[vertices[i], vertices[j]]] : []
    )
  );
  return {
    vertices,
    edges,
    mirrors: NORMALS.map(([x, y, z]) => reflection([x, y, z, h], { space })),
  };
}

export interface Design {
  space: Space;
  /** Cells about an edge. */
  around: number;
  /** Whether the cell with this centre is wanted. */
  keep(center: Point): boolean;
  /** Of the beams, measured in the space. */
  radius: number;
  /** Vertices around and along a beam. */
  detail: [number, number];
  /** The colour of a beam, by its middle and by which of the five inscribed cubes it is parallel to. */
  color(middle: Point, cube: number): Vec3;
  /** The colour of a joint. */
  jointColor(center: Point): Vec3;
}

/** The points at `radius` from the geodesic between `a` and `b`. */
function beam(a: Point, b: Point, design: Design): Grid {
  const [nu, nv] = design.detail, middle = pointBetween(a, b, 0.5, design);
  const onSurface = pointBetween(
    middle,
    ORIGIN,
    design.radius / distance(middle, ORIGIN, design),
    design,
  );
  const points = Array.from({ length: nu * nv }, (_, i) => {
    const along = pointBetween(a, b, Math.floor(i / nu) / (nv - 1), design);
    const turn = rotationAbout(a, b, 360 * i / nu, design);
    return moved(onSurface, compose(turn, translationBetween(middle, along, design)));
  });
  const positions = Float64Array.from(points.flatMap((p) => p.slice(0, 3).map((x) => x / p[3]!)));
  return { kind: "grid", nu, nv, wrapU: true, positions };
}

/** A beam on every edge and a ball on every vertex of the tiling. */
export function honeycomb(design: Design): Geom {
  const { space } = design, { vertices, edges, mirrors } = dodecahedron(space, design.around);
  const seen = new Set([key([...ORIGIN, 1])]), cells = [scaling(1)];
  const isNew = (p: Point) => seen.size < seen.add(key(p)).size;
  for (const cell of cells) {
    for (const next of mirrors.map((mirror) => compose(mirror, cell))) {
      if (isNew(moved(ORIGIN, next)) && design.keep(moved(ORIGIN, next))) cells.push(next);
    }
  }

  // One instance for each colour of a part, with a matrix for each copy that no other cell has made.
  const copies = (geom: Geom, at: Point, color: (p: Point) => Vec3): Geom[] => {
    const byColor = new Map<string, Matrix[]>();
    for (const cell of cells.filter((m) => isNew(moved(at, m)))) {
      const name = color(moved(at, cell)).map((x) => x.toFixed(3)).join();
      (byColor.get(name) ?? byColor.set(name, []).get(name)!).push(cell);
    }
    return [...byColor].map(([name, matrices]) => ({
      kind: "instance",
      geom,
      appearance: { material: { diffuse: name.split(",").map(Number) as unknown as Vec3 } },
      transforms: { kind: "transforms", transforms: matrices.map((matrix) => ({ matrix })) },
    }));
  };
  const middles = edges.map(([a, b]) => pointBetween(a, b, 0.5, design));
  const cubes = middles.map((p) =>
    middles.findIndex((q) =>
      Math.abs(Math.sin(2 * Math.acos(Math.max(-1, Math.min(1, dot(p, q) / dot(p, p)))))) < 1e-6
    )
  );
  const beams = edges.flatMap(([a, b], i) =>
    copies(
      beam(a, b, design),
      middles[i],
      (p) => design.color(p, [...new Set(cubes)].indexOf(cubes[i])),
    )
  );
  const radius = (space === "hyperbolic" ? Math.tanh : Math.tan)(1.7 * design.radius);
  const ball: Geom = { kind: "sphere", radius, center: ORIGIN };
  const joints = vertices.flatMap((p) => {
    const transform = { matrix: translationBetween(ORIGIN, p, design) };
    return copies({ kind: "instance", geom: ball, transform }, p, design.jointColor);
  });
  const dice = Math.ceil(design.detail[0] / 4) + 1;
  return {
    kind: "list",
    items: [...beams, ...joints],
    appearance: { shading: "smooth", patchdice: [dice, dice] },
  };
}

/** The colour at `t`, from 0 to 1, of a ramp through `stops`. */
export function ramp(stops: Vec3[], t: number): Vec3 {
  const at = Math.max(0, Math.min(0.9999, t)) * (stops.length - 1), i = Math.floor(at);
  const [r, g, b] = stops[i].map((x, k) => x + (at - i) * (stops[i + 1][k] - x));
  return [r, g, b];
}
