/** Finds open and faulty edges. */

import { OoglError, quoted } from "../../core/error.ts";
import { List } from "../../core/lists.ts";
import { gather, splitLines, uniformCells } from "../model/cells.ts";
import { EDGE_KINDS, type EdgeKind, edgesOfKind } from "./defects.ts";
import { type EdgeTable, edgeTable, weldedSurface } from "./edges.ts";
import type { Cells, Floats, Geom, Polylines } from "../model/geom.ts";
import { nearBoundary } from "./near_boundary.ts";
import { weldMap } from "../spatial/nearby.ts";
import { flatten, type FlattenOptions } from "../model/flatten.ts";
import { appendFaces } from "../model/merge.ts";

/** Adds a segment from `hub` to each vertex of odd degree, so that every degree is even. */
function evenDegrees(ends: Uint32Array, hub: number): Uint32Array {
  const odd = new Uint8Array(hub);
  for (let end = 0; end < ends.length; end++) odd[ends[end]] ^= 1;
  if (!odd.includes(1)) return ends;
  const all = new List(Uint32Array, ends.length);
  all.append(ends);
  for (let vertex = 0; vertex < hub; vertex++) if (odd[vertex]) all.append([hub, vertex]);
  return all.toArray();
}

/** The ends at each vertex as a linked list, in which those that arrive come first. */
function linkEnds(ends: Uint32Array, vertexCount: number): { heads: Int32Array; next: Int32Array } {
  const heads = new Int32Array(vertexCount).fill(-1), next = new Int32Array(ends.length);
  for (let arrives = 0; arrives < 2; arrives++) {
    for (let end = arrives; end < ends.length; end += 2) {
      next[end] = heads[ends[end]];
      heads[ends[end]] = end;
    }
  }
  return { heads, next };
}

/**
 * The fewest polylines that use each segment once: one for each two vertices of odd degree, and a
 * closed one for each piece that has none. `segments` has two vertices each. A simple loop whose
 * segments all run one way keeps that direction.
 */
export function trails(segments: Uint32Array, vertexCount: number): Cells {
  const hub = vertexCount,
    ends = evenDegrees(segments, hub),
    { heads, next } = linkEnds(ends, hub + 1);
  const used = new Uint8Array(ends.length / 2), stack = new Uint32Array(used.length + 1);
  const offsets = new List(Uint32Array), indices = new List(Uint32Array, stack.length + 8);
  const finish = (): void => {
    if (indices.length > offsets.array[offsets.length - 1]) offsets.push(indices.length);
  };
  offsets.push(0);
  for (let start = hub; start >= 0; start--) {
    if (heads[start] < 0) continue;
    stack[0] = start;
    // The walk goes against the segments, since vertices leave the stack in reverse.
    for (let top = 0; top >= 0;) {
      const vertex = stack[top], end = heads[vertex];
      if (end >= 0) {
        heads[vertex] = next[end];
        if (!used[end >> 1]) stack[++top] = ends[end ^ 1];
        used[end >> 1] = 1;
        continue;
      }
      top--;
      if (vertex === hub) finish();
      else indices.reserve(1)[indices.length++] = vertex;
    }
    finish();
  }
  return { offsets: offsets.toArray(), indices: indices.toArray() };
}

/** Options of {@linkcode boundary}. */
export interface BoundaryOptions extends Omit<FlattenOptions, "infinite" | "homogeneous"> {
  /** Vertices no farther apart than this are one; 0 by default. */
  readonly precision?: number;
  /** Give each edge as a polyline of its own, as Geomview does. */
  readonly segments?: boolean;
  /** Which edges to find; `"open"` by default. For the other kinds, lines do not count. */
  readonly edges?: EdgeKind;
}

/** Each edge runs as most of its uses do. */
function endsOf({ low, high, forward, backward }: EdgeTable, edges: Uint32Array): Uint32Array {
  const ends = new Uint32Array(2 * edges.length);
  for (let i = 0; i < edges.length; i++) {
    const edge = edges[i], turned = backward[edge] > forward[edge] ? 1 : 0;
    ends[2 * i + turned] = low[edge];
    ends[2 * i + 1 - turned] = high[edge];
  }
  return ends;
}

function blackPolylines(positions: Floats, { offsets, indices }: Cells): Polylines {
  const counts = new Int32Array(offsets.length - 1), picks = new List(Uint32Array, indices.length);
  for (let line = 0; line < counts.length; line++) {
    const start = offsets[line], end = offsets[line + 1];
    const closed = indices[start] === indices[end - 1], stop = closed ? end - 1 : end;
    counts[line] = closed ? start - stop : stop - start;
    for (let at = start; at < stop; at++) picks.push(indices[at]);
  }
  return {
    kind: "polylines",
    positions: gather(positions, 3, picks.toArray()),
    counts,
    colorCounts: new Int32Array(counts.length).fill(1, 0, 1),
    palette: Float64Array.from(counts.length ? [0, 0, 0, 1] : []),
  };
}

/**
 * The edges used exactly once after flattening and welding, as the fewest black polylines, with
 * loops closed. A line segment counts as one use.
 *
 * @throws {OoglError} For a bad option, or if expanding would pass a limit.
 * @example The boundary of a square is one closed loop
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * const positions = Float64Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0);
 * deepStrictEqual([...boundary({ kind: "quads", positions }).counts], [-4]);
 * ```
 */
export function boundary(geom: Geom, options: BoundaryOptions = {}): Polylines {
  const { edges = "open", precision = 0 } = options, open = edges === "open";
  if (!EDGE_KINDS.includes(edges)) {
    throw new OoglError(`edges must be one of ${EDGE_KINDS.join(", ")}, not ${quoted(`${edges}`)}`);
  }
  const mesh = flatten(geom, { ...options, homogeneous: false, infinite: "drop" });
  const segments = open && mesh.lines ? splitLines(mesh.lines, 2).cells() : undefined;
  const whole = appendFaces(
    { kind: "mesh", positions: mesh.positions, faces: mesh.faces },
    segments,
  );
  const part = open && precision === 0 && nearBoundary(whole) || whole;
  const surface = weldedSurface(part, weldMap(part.positions, precision)), { positions } = surface;
  const table = edgeTable(surface, { segments: open }),
    ends = endsOf(table, edgesOfKind(table, edges));
  const lines = options.segments ? uniformCells(ends, 2) : trails(ends, positions.length / 3);
  return blackPolylines(positions, lines);
}
