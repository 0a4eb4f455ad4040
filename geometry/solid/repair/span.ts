/** Triangles that span a loop in space, on its own vertices. */

import { dotAt, normalizeAt, polygonNormalInto, triangleNormalInto } from "../../math/packed.ts";
import { sequence } from "../../model/cells.ts";
import { triangulateLoops } from "../../polygon/loops.ts";
import { edgeLength } from "./skin.ts";

/** The boundary of a hole, with its vertices numbered in the direction that the patch runs. */
export interface Boundary {
  readonly points: Float64Array;
  /** For each vertex, the unit normal of the face beyond the edge that leaves it. */
  readonly normals: Float64Array;
  /** Whether the surface has an edge between two vertices. */
  readonly isJoined: (a: number, b: number) => boolean;
}

/** Longer loops are not searched in full, which takes cubic time. */
const MOST_SEARCHED = 48;
/** Bends, as 1 − cos, that differ by less are equal, so that area decides. */
const SAME_BEND = 1e-3;
/** Above any bend: of a triangle without area, and of one that repeats an edge. */
const SLIVER = 3, REPEAT = 4;

const normal = /* @__PURE__ */ new Float64Array(6);

/** The least greatest dihedral angle, and then the least area (Liepa, "Filling holes in meshes", 2003). */
function search(
  { points, normals: beyond, isJoined }: Boundary,
  loop: Uint32Array,
  out: number[],
): void {
  const n = loop.length, count = points.length / 3, bends = new Float64Array(n * n);
  const areas = new Float64Array(n * n), normals = new Float64Array(3 * n * n);
  const apexes = new Uint8Array(n * n);
  const bendAt = (i: number, j: number): number => {
    if (j > i + 1) return 1 - dotAt(normal, 0, normals, 3 * (i * n + j));
    return (loop[i] + 1) % count === loop[j] ? 1 - dotAt(normal, 0, beyond, 3 * loop[i]) : 0;
  };
  for (let gap = 2; gap < n; gap++) {
    for (let i = 0, j = gap; j < n; i++, j++) {
      const at = i * n + j, least = 1e-7 * edgeLength(points, loop[i], loop[j]) ** 2;
      const repeats = gap < n - 1 && isJoined(loop[i], loop[j]) ? REPEAT : 0;
      bends[at] = Infinity;
      for (let m = i + 1; m < j; m++) {
        triangleNormalInto(normal, 0, points, loop[i], loop[m], loop[j]);
        const own = normalizeAt(normal, 0), area = own + areas[i * n + m] + areas[m * n + j];
        const bend = Math.max(
          own > least ? repeats : SLIVER + repeats,
          Math.max(bendAt(i, m), bendAt(m, j), gap === n - 1 ? bendAt(j, i) : 0),
          Math.max(bends[i * n + m], bends[m * n + j]),
        );
        if (bend < bends[at] - SAME_BEND || bend < bends[at] + SAME_BEND && area < areas[at]) {
          bends[at] = bend, areas[at] = area, apexes[at] = m;
          for (let k = 0; k < 3; k++) normals[3 * at + k] = normal[k];
        }
      }
    }
  }
  const emit = (i: number, j: number): void => {
    if (j < i + 2) return;
    const m = apexes[i * n + j];
    out.push(loop[i], loop[m], loop[j]), emit(i, m), emit(m, j);
  };
  emit(0, n - 1);
}

/** Fills the loop as it is seen along its mean normal, unless it then crosses itself. */
function project({ points, isJoined }: Boundary, loop: Uint32Array, out: number[]): boolean {
  const t = triangulateLoops(points, { offsets: Uint32Array.of(0, loop.length), indices: loop });
  if (t.length !== 3 * (loop.length - 2)) return false;
  const count = points.length / 3;
  const repeats = (a: number, b: number): boolean => (a + 1) % count !== b && isJoined(a, b);
  polygonNormalInto(normal, 3, points, loop, 0, loop.length);
  for (let at = 0; at < t.length; at += 3) {
    const a = t[at], b = t[at + 1], c = t[at + 2];
    triangleNormalInto(normal, 0, points, a, b, c);
    if (!(dotAt(normal, 0, normal, 3) > 0) || repeats(a, b) || repeats(b, c) || repeats(c, a)) {
      return false;
    }
  }
  for (const vertex of t) out.push(vertex);
  return true;
}

/** The chord that is shortest for the length of boundary that it cuts off, among some that cut off much. */
function findNeck({ points, isJoined }: Boundary, loop: Uint32Array): [number, number] {
  const n = loop.length, step = Math.ceil(n / 64), least = Math.ceil(n / 5);
  let neck: [number, number] = [0, n >> 1], best = Infinity;
  for (let i = 0; i < n; i += step) {
    for (let j = i + least; j < n && j - i <= n - least; j += step) {
      const ratio = edgeLength(points, loop[i], loop[j]) / Math.min(j - i, n - j + i);
      if (ratio < best && !isJoined(loop[i], loop[j])) best = ratio, neck = [i, j];
    }
  }
  return neck;
}

/** Three vertices of the boundary for each triangle of a disc that it bounds. */
export function spanBoundary(boundary: Boundary): number[] {
  const out: number[] = [], loops = [sequence(boundary.points.length / 3)];
  for (let loop; (loop = loops.pop());) {
    if (loop.length <= MOST_SEARCHED) search(boundary, loop, out);
    else if (!project(boundary, loop, out)) {
      const [i, j] = findNeck(boundary, loop);
      loops.push(loop.slice(i, j + 1), loop.filter((_, at) => at <= i || at >= j));
    }
  }
  return out;
}
