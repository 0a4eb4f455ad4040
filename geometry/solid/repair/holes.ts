/** Fills the holes of a manifold skin. */

import { DisjointSets } from "../../math/disjoint_sets.ts";
import { normalizeAt, triangleNormalInto, tripleProduct } from "../../math/packed.ts";
import { dot, vectorAt } from "../../math/vector.ts";
import { edgesOfKind } from "../../mesh/defects.ts";
import { rotate } from "../../mesh/half_edges.ts";
import { CellPieces, gather, nextCorner, previousCorner, sequence } from "../../model/cells.ts";
import { triangulateLoops } from "../../polygon/loops.ts";
import { NearestSearch } from "../../spatial/nearest.ts";
import { fairPatch } from "./fair.ts";
import { findLoops, groupLoops, type Loop } from "./loops.ts";
import { refinePatch } from "./refine.ts";
import type { Report } from "./report.ts";
import { PATCH, type Scale, type Skin } from "./skin.ts";
import { SkinBuilder, triangleArea, UNCHECKED } from "./skin.ts";
import { type Boundary, spanBoundary } from "./span.ts";

/** A surface is a mere sheet if its holes have this share of its own area, unless it is a tray. */
const SHEET = 0.7;
/** A tray has flat holes, and is on average deeper than this share of its width. */
const TRAY = 1e-3;
/** A surface with flat holes of this many times its own area is a band, and no tray. */
const BAND = 2;
/** A hole that is warped less than this, and whose walls are steep, is a cut: it gets no dome. */
const CUT_WARP = 0.03, CUT_COSINE = 0.5;

interface Hole {
  readonly loops: readonly Loop[];
  /** Set if it is curved. */
  readonly boundary?: Boundary;
  /** The vertices of its loops, and the half-edges along them. */
  readonly vertices: number[];
  readonly halfEdges: number[];
  /** Three indices into `vertices` for each triangle. */
  readonly corners: number[];
}

/** The half-edges that leave the start of `halfEdge`, which is on a boundary. */
function fanAt({ table }: Skin, halfEdge: number): number[] {
  const fan = [];
  for (let h = nextCorner(halfEdge); h >= 0; h = rotate(table, h)) fan.push(h);
  return fan;
}

function boundaryOf(skin: Skin, { halfEdges, vertices, points }: Loop): Boundary {
  const { positions, triangles: t } = skin, normals = new Float64Array(points.length);
  halfEdges.forEach((h, i) => {
    triangleNormalInto(normals, 3 * i, positions, t[h], t[nextCorner(h)], t[previousCorner(h)]);
    normalizeAt(normals, 3 * i);
  });
  const neighbours = Array.from(
    halfEdges,
    (halfEdge) => new Set(fanAt(skin, halfEdge).map((h) => t[nextCorner(h)])),
  );
  const isJoined = (a: number, b: number): boolean =>
    neighbours[a].has(vertices[b]) || neighbours[b].has(vertices[a]);
  return { points, normals, isJoined };
}

function spanHole(skin: Skin, loops: readonly Loop[]): Hole {
  const vertices = loops.flatMap((loop) => [...loop.vertices]), [outline] = loops;
  const halfEdges = loops.flatMap((loop) => [...loop.halfEdges]), cells = new CellPieces();
  if (outline.slack === 0) {
    const boundary = boundaryOf(skin, outline);
    return { loops, boundary, vertices, halfEdges, corners: spanBoundary(boundary) };
  }
  for (const loop of loops) {
    loop.vertices.forEach(() => cells.indices.push(cells.indices.length)), cells.end(0);
  }
  const points = gather(skin.positions, 3, vertices);
  const corners = [...triangulateLoops(points, cells.cells(), outline.normal)];
  return { loops, vertices, halfEdges, corners };
}

/** The holes that it makes sense to fill: those of surfaces that then enclose something. */
function withoutSheets(skin: Skin, holes: readonly Hole[]): Hole[] {
  const { positions: p, triangles: t, shells, table } = skin, bodies = new DisjointSets(skin.count);
  for (const { loops, halfEdges } of holes) {
    for (const loop of loops) {
      bodies.join(shells[table.face[halfEdges[0]]], shells[table.face[loop.halfEdges[0]]]);
    }
  }
  const labels = shells.map((shell) => bodies.find(shell)), areas = skin.areasBy(labels);
  const [missing, volumes] = [new Float64Array(skin.count), new Float64Array(skin.count)];
  const bodyOf = ({ halfEdges }: Hole): number => labels[table.face[halfEdges[0]]];
  const curved = new Set(holes.filter(({ boundary }) => boundary).map(bodyOf));
  const oneSided = new Set(
    edgesOfKind(table, "flipped").map((edge) => labels[table.face[table.halfEdge[edge]]]),
  );
  for (const hole of holes) {
    const body = bodyOf(hole), own = hole.corners.map((corner) => hole.vertices[corner]);
    for (let h = 0; h < own.length; h += 3) {
      missing[body] += triangleArea(p, own[h], own[h + 1], own[h + 2]);
      volumes[body] += tripleProduct(p, t[3 * body], own[h], own[h + 1], own[h + 2]) / 6;
    }
  }
  const isSparse = (body: number): boolean => missing[body] > SHEET * areas[body];
  labels.forEach((body, i) => {
    if (!isSparse(body)) return;
    volumes[body] += tripleProduct(p, t[3 * body], t[3 * i], t[3 * i + 1], t[3 * i + 2]) / 6;
  });
  const isTray = (body: number): boolean =>
    !curved.has(body) && missing[body] < BAND * areas[body] &&
    Math.abs(volumes[body]) > TRAY * missing[body] ** 1.5;
  return holes.filter((hole) => {
    const body = bodyOf(hole);
    return !oneSided.has(body) && (!isSparse(body) || isTray(body));
  });
}

function isCut({ warp, normal, halfEdges }: Loop, { normals }: Boundary): boolean {
  const cosines = halfEdges.reduce((sum, _, i) => sum + dot(vectorAt(normals, i), normal), 0);
  return warp < CUT_WARP && cosines < CUT_COSINE * halfEdges.length;
}

/** The `points` of a refined patch, bent to meet the faces round its boundary. */
function fair(
  skin: Skin,
  { vertices, halfEdges }: Hole,
  points: number[],
  corners: number[],
): number[] {
  const numbers = new Map(vertices.map((vertex, i) => [vertex, i])), end = points.length / 3;
  const all = [...points], collar = [...corners];
  for (
    const t of new Set(halfEdges.flatMap((h) => fanAt(skin, h).map((g) => skin.table.face[g])))
  ) {
    for (const vertex of skin.triangles.subarray(3 * t, 3 * t + 3)) {
      if (!numbers.has(vertex)) {
        numbers.set(vertex, all.push(...vectorAt(skin.positions, vertex)) / 3 - 1);
      }
      collar.push(numbers.get(vertex)!);
    }
  }
  const faired = Float64Array.from(all);
  fairPatch(faired, collar, vertices.length, end);
  return [...faired.subarray(0, 3 * end)];
}

/** Each triangle takes its attributes from the face beyond the nearest edge of the hole. */
function addPatch(out: SkinBuilder, skin: Skin, hole: Hole, scale: Scale, isFair: boolean): void {
  const { boundary, halfEdges, loops } = hole,
    vertices = [...hole.vertices],
    count = vertices.length;
  const boundaryPoints = gather(skin.positions, 3, vertices);
  let { points, corners } = { points: [...boundaryPoints], corners: hole.corners };
  if (boundary) ({ points, corners } = refinePatch(boundary, corners));
  if (boundary && isFair && points.length > 3 * count && !isCut(loops[0], boundary)) {
    points = fair(skin, hole, points, corners);
  }
  for (let i = count; 3 * i < points.length; i++) {
    vertices.push(out.addVertex(vectorAt(points, i).map(scale.round)));
  }
  const middles = boundaryPoints.map((x, at) =>
    (x + skin.positions[3 * skin.triangles[halfEdges[Math.floor(at / 3)]] + at % 3]) / 2
  );
  const search = new NearestSearch(middles);
  for (let h = 0; h < corners.length; h += 3) {
    const [a, b, c] = corners.slice(h, h + 3),
      mean = (k: number): number => (points[3 * a + k] + points[3 * b + k] + points[3 * c + k]) / 3;
    const halfEdge = halfEdges[search.find([mean(0), mean(1), mean(2)])!.index];
    const source = skin.sources[skin.table.face[halfEdge]];
    out.addTriangle(vertices[a], vertices[b], vertices[c], source, PATCH | UNCHECKED);
  }
}

/** Options of {@linkcode fillHoles}. */
export interface FillOptions {
  /** Whether curved patches continue the curvature round them, or stay taut. */
  readonly isFair: boolean;
  readonly report?: Report;
}

/** Flat holes get flat patches, and others refined ones. Sheets that enclose nothing stay open. */
export function fillHoles(skin: Skin, scale: Scale, { isFair, report }: FillOptions): Skin {
  const { loops, merges } = findLoops(skin, scale);
  if (loops.length + merges.length === 0) return skin;
  const spanned = groupLoops(skin.positions, loops).map((group) => spanHole(skin, group));
  const holes = withoutSheets(skin, spanned), out = new SkinBuilder().addSkin(skin);
  for (const hole of holes) addPatch(out, skin, hole, scale, isFair);
  report?.add("holes", holes.length);
  const filled = out.build();
  if (merges.length === 0) return filled;
  const same = new DisjointSets(filled.vertexCount);
  for (const [a, b] of merges) same.join(a, b);
  const targets = sequence(filled.vertexCount).map((vertex) => same.find(vertex));
  return filled.reshaped(filled.positions, gather(targets, 1, filled.triangles));
}
